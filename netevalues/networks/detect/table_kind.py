"""The one rule for whether a table is a matrix or an edge list, and for a matrix's margins.

It sees a table as text: its `first` row, and a sample of the `rows` below.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from netevalues._utils.errors import Option
from netevalues.io.columns.cells import Cells, are_numbers, each_distinct, is_number, word, words_of
from netevalues.io.columns.content import Content, contents
from netevalues.io.columns.readings import Reading, clearly_best

from . import headings
from .end_columns import starts_with_time

ROW_NAME_WORDS = ("", "id", "site", "plot", "row", "name")
WIDEST_EDGE_LIST = 4  # in columns of numbers: two ends, a weight and a time

_MOSTLY = 0.7  # the share of numbers among the filled cells of a matrix with stray words
_WIDTHS = (WIDEST_EDGE_LIST, 10, 20)  # each one reached makes an edge list waste more numbers
_SPARSE = 0.15  # a share of zeros that counts reach and ids do not
_MANY_LOOPS = 0.1  # a share of rows
_ALIKE, _UNLIKE = 0.5, 0.35  # shares of values that two columns have in common
_ENOUGH_ROWS = 8  # for the values of two columns to be compared
_FEWEST_IDS = 5
_STAMP_DIGITS = 9  # of a Unix time
_ZERO = re.compile(r"|false|na|-|0([.,]0*)?(e\+0+)?", re.IGNORECASE)
_ONE = re.compile(r"true|1([.,]0*)?(e\+0+)?", re.IGNORECASE)


def is_matrix(first: Sequence[str], rows: Cells, *, square: bool) -> bool:
    """Whether the table is a matrix and not an edge list. A graph's matrix is `square`."""
    order = column_order(first, rows)
    first, rows = [first[at] for at in order], rows[:, order]
    if not len(rows) or len(first) < 2:
        return False
    numeric = [at for at in range(1, len(first)) if not all_words(rows[:, at])]
    if not _mostly_numbers(
        rows[:, numeric if len(numeric) >= WIDEST_EDGE_LIST else slice(1, None)]
    ):
        return False
    if len(first) == 2:
        return not square and not first[0]
    if _same_names(first, rows) and not is_number(first[0]):
        return True
    if not first[0] and first[1:3] == ["0", "1"] and len(first) <= WIDEST_EDGE_LIST:
        return _binary(rows[:, 1:])  # pandas heads unnamed columns so, after its index
    if first[0] and are_numbers(first) and _mostly_numbers(rows[:, :1]):
        return _numbers_are_matrix(np.vstack([np.array(first, object), rows]), square)
    columns = contents(rows)
    if first[0] and not columns[0].is_text and columns[0].repeats:
        numeric.insert(0, 0)  # these name no rows
    return _likelier(
        _for_matrix(first, rows, columns, numeric, square),
        _for_edge_list(first, columns, numeric, square),
    )


def _likelier(matrix: float, edge_list: float) -> bool:
    return clearly_best(
        [
            Reading(False, edge_list, "an edge list", (Option("format", "edges"),)),
            Reading(True, matrix, "a matrix", (Option("format", "matrix"),)),
        ]
    )


def _for_matrix(
    first: Sequence[str], rows: Cells, columns: list[Content], numeric: list[int], square: bool
) -> int:
    """The worth of the signs that the `numeric` columns are all cells of one kind."""
    block, (count, width) = [columns[at] for at in numeric], rows.shape
    zeros = np.array([column.zero_share for column in block])
    sparse = len(block) > 2 and zeros.mean() >= _SPARSE and np.mean(zeros > 0) >= 0.5
    comparable = len(block) > 2 and count >= _ENOUGH_ROWS
    stems = Counter(re.sub(r"\d+$", "#", word(first[at])) for at in numeric)
    zero_diagonal = count + 2 == width and bool(_zeros(rows[:, 2:].diagonal()).all())
    signs = [
        (2, sparse),
        (2, _binary(rows[:, numeric]) and zeros.any()),
        (1, comparable and all(a.overlap(b) >= _ALIKE for a, b in pairwise(block))),
        *((1, len(block) >= each) for each in _WIDTHS),
        (1, not columns[0].repeats and not (columns[0].counts_rows and not first[0])),
        (1, not first[0]),
        (
            1,
            any(stem.endswith("#") and size > 2 for stem, size in stems.items())
            and not are_numbers(first[1:]),
        ),
        (
            1,
            not square
            and width == WIDEST_EDGE_LIST
            and not sparse
            and zeros[1:].any()
            and not columns[0].repeats
            and bool(first[0]),
        ),
        (3, square and (zero_diagonal or (count == width > 3 and not columns[0].is_text))),
    ]
    return sum(worth for worth, holds in signs if holds)


def _for_edge_list(
    first: Sequence[str], columns: list[Content], numeric: list[int], square: bool
) -> int:
    """The worth of the signs that two columns hold the ends of links."""
    nodes, opposite = headings.node_headings(first), headings.opposite_ends(first)
    headed = headings.headed_ends(first) or (tuple(nodes[:2]) if len(nodes) > 1 else None)
    repeating = [
        at
        for at, column in enumerate(columns)
        if column.repeats and not (column.has_fractions or column.holds_times)
    ]
    places = headed or (repeating[:2] if len(repeating) > 1 else (0, 1))
    source, target = (columns[at] for at in places)
    others = [columns[at] for at in numeric if at not in places]
    credible = not _hold_counts(source, target) and not (headed and _in_series(first, headed[0]))
    words = source.is_text and target.is_text and 0 in places
    narrow = len(first) <= WIDEST_EDGE_LIST and bool(first[0]) and len(numeric) < WIDEST_EDGE_LIST
    measured = len(numeric) <= WIDEST_EDGE_LIST + 1 and any(
        headings.names_measure(first[at]) for at in numeric
    )
    stamps = all(cell.isdecimal() and len(cell) >= _STAMP_DIGITS for cell in columns[0].distinct)
    signs = [
        (2, headed is not None and credible),
        (4, opposite is not None and (credible or len(numeric) <= WIDEST_EDGE_LIST)),
        (1, words and source.repeats > 0),
        (3, words and source.overlap(target) > 0),
        (2, credible and _stand_out_as_ids(source, target, others)),
        (1, columns[0].repeats > 0 and credible),
        (1, columns[0].repeats > 0 and columns[0].is_text),
        (2, measured or (len(first) == 3 and headings.names_measure(first[0]) and stamps)),
        (2, len(source.texts) >= _ENOUGH_ROWS and _all_differ([columns[at] for at in numeric])),
        (1, narrow),
        (1, narrow and square),
    ]
    return sum(worth for worth, holds in signs if holds)


def _all_differ(block: list[Content]) -> bool:
    """Whether columns of numbers have no zeros and few values in common, unlike cells."""
    full = not any(column.zero_share > _SPARSE or column.has_fractions for column in block[:2])
    whole = [column for column in block if column.is_whole and column.repeats]
    no_gaps = np.mean([column.zero_share > 0 for column in block]) < 0.5
    return (
        bool(full and no_gaps)
        and len(whole) > 1
        and any(a.overlap(b) == 0 for a, b in pairwise(whole))
    )


def _hold_counts(first: Content, second: Content) -> bool:
    """Whether two columns have the gaps, fractions, zeros or ties that ids would not have."""
    if first.is_text or second.is_text:
        return False
    if not (first.is_whole and second.is_whole):
        return True
    few = min(len(first.distinct), len(second.distinct)) < len(first.texts) / 2
    ties = len(first.texts) >= _ENOUGH_ROWS and few and first.agreement(second) > 2 * _MANY_LOOPS
    return ties or min(first.zero_share, second.zero_share) > 2 * _SPARSE


def _in_series(first: Sequence[str], at: int) -> bool:
    """Whether a heading starts a series such as sp1, sp2, sp3."""
    stems = [word(cell)[:-1] for cell in first]
    return stems[at] != "" and stems.count(stems[at]) > 2


def _stand_out_as_ids(source: Content, target: Content, others: list[Content]) -> bool:
    """Whether two columns hold many whole numbers, unlike those of any other column."""
    ends = source, target
    return (
        len(source.texts) >= _ENOUGH_ROWS
        and all(end.is_whole and len(end.distinct) >= _FEWEST_IDS for end in ends)
        and all(end.zero_share < _SPARSE + 1 / len(end.distinct) for end in ends)
        and source.repeats > 0
        and source.agreement(target) <= _MANY_LOOPS
        and all(min(other.overlap(end) for end in ends) < _UNLIKE for other in others)
    )


def _zeros(cells: Cells) -> NDArray[np.bool_]:
    return each_distinct(cells.ravel(), _ZERO.fullmatch, bool).reshape(cells.shape)


def _rising(cells: Sequence[str] | Cells) -> bool:
    """Whether the cells are whole numbers that rise, as years or the numbers of plots do."""
    numbers = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 19]
    return len(numbers) == len(cells) > 1 and numbers == sorted(set(numbers))


def _numbers_head(first: Sequence[str] | Cells, rows: Cells) -> bool:
    """Whether the first row is the 0, 1, 2, ... that pandas puts above an unnamed matrix."""
    counting = list(first) == list(map(str, range(len(first))))
    return counting and len(first) > 2 and (_binary(rows) or len(rows) == len(first) > 3)


def column_order(first: Sequence[str], rows: Cells) -> list[int]:
    """The columns, without empty ones or row numbers before row names. Names come first."""
    filled = [at for at, cell in enumerate(first) if cell or any(rows[:, at])]
    used = filled if not any(map(is_number, first)) else list(range(filled[-1] + 1))
    if (
        len(used) > 3
        and len(rows) > 1
        and not first[used[0]]
        and Content(rows[:, used[0]]).counts_rows
    ):
        names = rows[:, used[1]]
        if len(set(names)) == len(rows) and (
            all_words(names) or set(names) == {first[at] for at in used[2:]}
        ):
            return used[1:]
    headed = not first[used[-1]] or not any(map(is_number, first))
    if len(used) > 3 and headed and all_words(rows[:, used[-1]]):
        distinct = len(set(rows[:, used[-1]])) == len(rows)
        if distinct and first[used[0]] and _mostly_numbers(rows[:, used[:1]]):
            return used[-1:] + used[:-1]
    return used


def all_words(column: Cells) -> bool:
    """Whether a column holds words and no numbers."""
    cells = set(column) - {""}
    return bool(cells) and not any(is_number(cell) or _is_mark(cell) for cell in cells)


def _mostly_numbers(cells: Cells) -> bool:
    """A stray word does not count, so that the matrix reader gets to name it."""
    filled = [cell for cell in cells.ravel() if cell]
    distinct = {cell: is_number(cell) or _is_mark(cell) for cell in set(filled)}
    return sum(map(distinct.__getitem__, filled)) >= _MOSTLY * len(filled)


def _is_mark(cell: str) -> bool:
    return cell.casefold() in ("true", "false", "na", "nan", "-")


def _binary(cells: Cells) -> bool:
    return all(_ZERO.fullmatch(cell) or _ONE.fullmatch(cell) for cell in set(cells.ravel()))


def _same_names(first: Sequence[str], rows: Cells) -> bool:
    return len(rows) == len(first) - 1 and set(first[1:]) == set(rows[:, 0])


def _numbers_are_matrix(cells: Cells, square: bool) -> bool:
    """Judge a table of numbers only, which has no names to go by."""
    count, width = cells.shape
    if _binary(cells) or _numbers_head(cells[0], cells[1:]):
        return True
    zero = _zeros(cells)
    if count == width and square:
        return bool(zero.diagonal().all() or (cells == cells.T).all() or width > 5)
    if starts_with_time(contents(cells[:, :3])) and not zero[:, 1:3].all(axis=1).any():
        return False
    if width > WIDEST_EDGE_LIST and zero[:, :2].mean() > 0.25 and zero[:, 2:].any():
        return True
    if width > 10 or (not square and (width > WIDEST_EDGE_LIST or zero.any(axis=0).all())):
        return _likelier(matrix=0, edge_list=0)
    return False


def has_header(first: Sequence[str], sample: Cells) -> bool:
    """Whether the first row of a matrix names its columns."""
    if not len(sample):
        return False
    if not all(is_number(cell) or _is_mark(cell) or not cell for cell in first[1:]):
        return True
    distinct = len(set(first[1:])) == len(first) - 1
    if not first[0]:
        return distinct and all(sample[:, 0])
    if is_number(first[0]) or _is_mark(first[0]):
        return _numbers_head(first, sample)
    years = _rising(first[1:]) and not any(_rising(row[1:]) for row in sample)
    return are_numbers(sample[:, 0]) or (
        years and first[1] != "0" and (len(first) > 3 or _binary(sample[:, 1:]))
    )


def has_row_names(first: Sequence[str], sample: Cells, *, header: bool, square: bool) -> bool:
    """Whether the first column of a matrix names its rows."""
    column = sample[:, 0] if header else np.append(sample[:, 0], first[0])
    if not _mostly_numbers(column) or (header and not first[0]):
        return True
    if not header or len(set(column)) < len(column):
        return False
    if square:
        return len(column) != len(first)
    if word(first[0]) in ROW_NAME_WORDS or words_of(first[0])[-1:] == ["id"]:
        return True
    return not _binary(column) and (_binary(sample[:, 1:]) or (_rising(column) and len(column) > 3))
