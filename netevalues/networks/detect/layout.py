"""Whether a table is an edge list, a matrix or a sheet of nominations, and a matrix's names.

The rules see a table as text: its `first` row, and a sample of the `rows` below. The first rule
that applies decides, and where none does the user is asked.
"""

from collections.abc import Sequence
from itertools import combinations, starmap
from typing import Literal

import numpy as np

from netevalues._utils.errors import Option
from netevalues.io.columns.cells import Cells, are_numbers, is_number, value_of, word, words_of
from netevalues.io.columns.profile import Profile, profiles
from netevalues.io.columns.readings import which_of

from . import headings
from .end_columns import share_names, starts_with_time

Layout = Literal["edges", "matrix", "adjacency"]

WIDEST_EDGE_LIST = 4  # in columns of numbers: two ends, a weight and a time

_ROW_NAME_WORDS = ("", "id", "site", "plot", "row", "name")
_WIDE = 10  # columns of numbers, more than an edge list would waste
_COLUMNS_COMPARED = 100
_SPARSE = 0.15  # a share of zeros that counts reach and ids do not
_ALIKE = 1.4  # the ratio of two columns' means
_UNLIKE = 0.35  # a share of values that two columns have in common
_ENOUGH_ROWS = 8  # for the values of two columns to be compared


def find_layout(first: Sequence[str], rows: Cells, *, square: bool) -> Layout:
    """How the table holds its links. A graph's matrix is `square`."""
    order = column_order(first, rows)
    first, rows = [first[at] for at in order], rows[:, order]
    if not len(rows) or len(first) < 2:
        return "edges"
    columns = profiles(rows[:, :_COLUMNS_COMPARED], first[:_COLUMNS_COMPARED])
    if _lists_neighbours(columns, square):
        return "adjacency"
    is_matrix = _is_matrix(first, rows, columns, square)
    if is_matrix is None:
        raise which_of(
            "this",
            {"an edge list": [Option("format", "edges")], "a matrix": [Option("format", "matrix")]},
        )
    return "matrix" if is_matrix else "edges"


def _lists_neighbours(columns: list[Profile], square: bool) -> bool:
    """Whether each row has a node of its own and then others of those nodes, each at most once."""
    nodes, *named = columns
    has_ends = headings.opposite_ends([each.heading for each in columns])
    if len(named) < 2 or not nodes.is_unique or has_ends:
        return False
    cells = np.column_stack([each.texts for each in named])
    listed = set().union(*(each.distinct for each in named)) - ({"0"} - nodes.distinct)
    if len(listed) < 4 or len(listed & nodes.distinct) < 0.8 * len(listed):
        return False
    filled = np.vectorize(listed.__contains__, [bool])(cells)
    if (filled[:, 1:] > filled[:, :-1]).any():  # a gap before a name
        return False
    once = sum(len(set(row[used])) == used.sum() for row, used in zip(cells, filled, strict=True))
    usual = headings.series([each.heading for each in named])
    numbered = square and usual not in (None, "#", headings.pattern(nodes.heading))
    return bool(once >= 0.95 * len(cells)) and (numbered or len(set(filled.sum(axis=1))) > 2)


def _is_matrix(
    first: Sequence[str], rows: Cells, columns: list[Profile], square: bool
) -> bool | None:
    block = [each for each in columns[1:] if not each.is_text]
    if len(block) < min(WIDEST_EDGE_LIST, 0.7 * (len(columns) - 1)):
        return False
    if len(first) == 2:
        return not square and not first[0]
    if has_same_names(first, rows):
        return True
    if not first[0] and first[1:3] == ["0", "1"] and len(first) <= WIDEST_EDGE_LIST:
        return _are_binary(rows[:, 1:])  # pandas heads unnamed columns so, after its index
    if first[0] and not columns[0].is_text:
        if are_numbers(first):
            return _numbers_are_matrix(np.vstack([np.array(first, object), rows]), square)
        block = columns[:1] + block if columns[0].repeats else block  # these name no rows
    if _has_ends(columns, block):
        return False
    fills_square = square and len(rows) == len(first) > 3 and not columns[0].is_text
    return fills_square or _holds_cells(columns, block, square)


def _has_ends(columns: list[Profile], block: list[Profile]) -> bool:
    """Whether two columns are plainly the ends of links, by their headings or by their names."""
    names = [each.heading for each in columns]
    if opposite := headings.opposite_ends(names):
        source, target = (columns[at] for at in opposite)
        in_alphabet = len(source.heading) == 1 and len(block) >= _WIDE
        return len(block) <= WIDEST_EDGE_LIST or (
            _could_be_ends(source, target) and not in_alphabet
        )
    if any(starmap(share_names, combinations([x for x in columns if x.is_text][:3], 2))):
        return True
    if len(block) >= _WIDE:
        return False
    pair = headings.headed_ends(names) or headings.node_headings(names)[:2]
    if len(pair) == 2 and headings.series(names) != headings.pattern(names[pair[0]]):
        source, target = (columns[at] for at in pair)
        if _could_be_ends(source, target) and (source.repeats or not _is_sparse(block)):
            return True
    return bool(columns[0].repeats) and not _are_alike(block) and _has_ids(columns)


def _holds_cells(columns: list[Profile], block: list[Profile], square: bool) -> bool | None:
    """Whether the `block` of numbers is a matrix, in a table without plain ends."""
    names, words = columns[0], [each for each in columns if each.is_text]
    if len(block) >= _WIDE:
        return True
    if len(words) > 1 and not any(each.is_unique for each in [names, *words]):  # no row has a name
        return None if _is_sparse(block) and len(block) >= WIDEST_EDGE_LIST else False
    if _is_sparse(block):
        return True
    measured = any(headings.names_measure(each.heading) for each in [names, *block])
    if measured and len(block) <= WIDEST_EDGE_LIST + 1:
        return False
    if not names.heading and names.is_text and names.is_unique:
        return True
    if _has_ids(columns) and not _are_alike(block):
        return False
    return _is_full_matrix(columns, block, square)


def _is_full_matrix(columns: list[Profile], block: list[Profile], square: bool) -> bool | None:
    """Judge a few columns of numbers with hardly a zero."""
    names, numbered = columns[0], headings.series([each.heading for each in block])
    if not names.heading or (numbered and names.is_unique and names.is_text):
        return True
    if len(block) < WIDEST_EDGE_LIST:
        return _is_narrow_matrix(columns, block, square)
    if names.is_unique or (not square and (numbered or _are_alike(block) or len(block) > 6)):
        return True
    return False if (square or names.is_text) and _could_be_ends(*block[:2]) else None


def _is_narrow_matrix(columns: list[Profile], block: list[Profile], square: bool) -> bool | None:
    names = columns[0]
    if not square and len(columns) > 3 and _are_alike(columns):
        return True
    if square or names.repeats or (names.is_numeric and not names.rises):
        return False
    return (len(block) == 3 and any(each.zero_share for each in block[1:])) or None


def _are_alike(block: list[Profile]) -> bool:
    """Whether three or more columns hold numbers of one size, as cells do and ids seldom."""
    if len(block) < 3 or not all(each.is_numeric for each in block):
        return False
    means = [np.nanmean(each.numbers) for each in block]
    return bool(max(means) <= _ALIKE * min(means))


def _is_sparse(block: list[Profile]) -> bool:
    """Whether most of the columns have absences."""
    zeros = np.array([each.zero_share for each in block])
    if all(each.is_binary for each in block):
        return bool(zeros.any())
    return len(block) > 2 and bool(zeros.mean() >= _SPARSE and np.mean(zeros > 0) >= 0.5)


def _could_be_ends(source: Profile, target: Profile) -> bool:
    """Whether two columns lack the gaps, fractions, zeros and ties that counts would have."""
    if source.is_text or target.is_text:
        return True
    if any(each.kind != "whole" or each.missing for each in (source, target)):
        return False
    few = min(len(source.distinct), len(target.distinct)) < len(source) / 2
    ties = len(source) >= _ENOUGH_ROWS and few and source.agreement(target) > 0.2
    return not ties and min(source.zero_share, target.zero_share) <= 2 * _SPARSE


def _has_ids(columns: list[Profile]) -> bool:
    """Whether two columns hold many whole numbers that recur, unlike those of any other."""
    whole = [each for each in columns if each.kind == "whole" and each.repeats]
    ids = [
        each
        for each in whole
        if not (each.holds_times or len(each.distinct) < 5)
        and each.zero_share < _SPARSE + 1 / len(each.distinct)
    ]
    return len(columns[0]) >= _ENOUGH_ROWS and any(
        one.agreement(other) <= 0.1
        and all(min(x.overlap(one), x.overlap(other)) < _UNLIKE for x in {*whole} - {one, other})
        for one, other in combinations(ids[:3], 2)
    )


def _numbers_are_matrix(cells: Cells, square: bool) -> bool | None:
    """Judge a table of numbers only, which has no names to go by."""
    count, width = cells.shape
    if _are_binary(cells) or _numbers_head(cells[0], cells[1:]):
        return True
    zero = np.nan_to_num(Profile(cells.ravel()).numbers).reshape(cells.shape) == 0
    if count == width and square:
        return bool(zero.diagonal().all() or (cells == cells.T).all() or width > 5)
    if starts_with_time(profiles(cells[:, :3])) and not zero[:, 1:3].all(axis=1).any():
        return False
    if width > WIDEST_EDGE_LIST and zero[:, :2].mean() > 0.25 and zero[:, 2:].any():
        return True
    if width > _WIDE:
        return True if zero.mean() >= _SPARSE and not square else None
    return None if not square and (width > WIDEST_EDGE_LIST or zero.any(axis=0).all()) else False


def _are_binary(cells: Cells) -> bool:
    return Profile(cells.ravel()).is_binary


def _are_serial(cells: Sequence[str] | Cells) -> bool:
    """Whether the cells are whole numbers that rise, as years or the numbers of plots do."""
    line = Profile(cells)
    return len(line) > 1 and all(map(str.isdecimal, cells)) and line.is_unique and line.rises


def _numbers_head(first: Sequence[str] | Cells, rows: Cells) -> bool:
    """Whether the first row is the 0, 1, 2, ... that pandas puts above an unnamed matrix."""
    counting = list(first) == list(map(str, range(len(first))))
    return counting and len(first) > 2 and (_are_binary(rows) or len(rows) == len(first) > 3)


def has_same_names(first: Sequence[str], rows: Cells) -> bool:
    """Whether the first row and the first column name the same nodes."""
    is_square = len(rows) == len(first) - 1 and not is_number(first[0])
    return is_square and set(first[1:]) == set(rows[:, 0])


def column_order(first: Sequence[str], rows: Cells) -> list[int]:
    """The columns, without empty ones or row numbers before row names. Names come first."""
    filled = [at for at, cell in enumerate(first) if cell or any(rows[:, at])]
    headed = not any(map(is_number, first))
    used = filled if headed else list(range(filled[-1] + 1))
    if len(used) <= 3:
        return used
    start, second, last = (Profile(rows[:, used[at]], first[used[at]]) for at in (0, 1, -1))
    are_nodes = second.is_text or second.distinct == {first[at] for at in used[2:]}
    if len(rows) > 1 and not start.heading and start.counts_rows and second.is_unique and are_nodes:
        return used[1:]
    named_last = (headed or not last.heading) and last.is_text and last.is_unique
    return used[-1:] + used[:-1] if named_last and start.heading and not start.is_text else used


def has_header(first: Sequence[str], sample: Cells) -> bool:
    """Whether the first row of a matrix names its columns."""
    if not len(sample) or Profile(first[1:]).words:
        return bool(len(sample))
    if not first[0]:
        return len(set(first[1:])) == len(first) - 1 and all(sample[:, 0])
    if value_of(first[0]) is not None:
        return _numbers_head(first, sample)
    years = _are_serial(first[1:]) and not any(_are_serial(row[1:]) for row in sample)
    return are_numbers(sample[:, 0]) or (
        years and first[1] != "0" and (len(first) > 3 or _are_binary(sample[:, 1:]))
    )


def has_row_names(first: Sequence[str], sample: Cells, *, header: bool, square: bool) -> bool:
    """Whether the first column of a matrix names its rows."""
    column = Profile(sample[:, 0] if header else np.append(sample[:, 0], first[0]))
    if column.is_text or (header and not first[0]):
        return True
    if not header or not column.is_unique:
        return False
    if square:
        return len(column) != len(first)
    if word(first[0]) in _ROW_NAME_WORDS or words_of(first[0])[-1:] == ["id"]:
        return True
    serial = _are_serial(column.texts) and len(column) > 3
    return not column.is_binary and (serial or _are_binary(sample[:, 1:]))
