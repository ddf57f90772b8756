"""The columns and rows round a matrix that are not its cells: names, remarks and bookkeeping."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, takewhile

import numpy as np

from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note, caution
from netevalues._utils.wording import listed
from netevalues.io.columns.cells import Cells, Column, find_several, word, words_of
from netevalues.io.columns.preview import Preview
from netevalues.io.columns.profile import Profile, profiles
from netevalues.io.columns.readings import UnclearTable
from netevalues.io.columns.totals import TOTAL_WORDS

from . import headings
from .layout import WIDEST_EDGE_LIST

_ENOUGH_ROWS = 4  # for a pattern down a column to be more than chance
_WITH_UNIT = re.compile(r"\d+([.,]\d+)?(\s?%|\s[^\W\d]+\.?)")
_KEEP_ALL = Option("skip_columns", "none")


@dataclass(frozen=True)
class MatrixColumns:
    """The position of the rows' names, if any, those of the cells, and notes on the others."""

    names: int | None
    cells: list[int]
    notes: tuple[Note, ...]


def find_cells(
    table: Preview,
    order: list[int],
    *,
    named: bool,
    square: bool,
    skip: str | Sequence[Column] | None = None,
) -> MatrixColumns:
    """Sort the columns in `order`, of which the first holds the rows' names if they are `named`.

    `skip` are the columns that the user leaves out, in place of this rule's choice of numbers.
    """
    columns = profiles(_plain_rows(table, order), table.names)
    first, rest = columns[order[0]], order[1:] if named else order
    skipped = [] if skip is None else find_several(table.names, skip, "skip_columns")
    remarks = [at for at in rest if at not in skipped and _is_remark(columns[at], table)]
    numbers, notes = sorted(set(rest) - {*remarks, *skipped}), list[Note]()
    if len(numbers) <= min(len(remarks), WIDEST_EDGE_LIST):
        raise InputError(
            "too few columns hold numbers for a matrix; write 0 or nothing where there is no link"
        )
    names = order[0] if named and order[0] not in skipped else None
    unnamed = names is None or _names_nothing(first, is_last=order[0] > order[-1])
    is_graph = square and len(numbers) in (len(first), len(table.rows))
    if skip is None and table.header and not is_graph:
        skipped, notes = _bookkeeping(table, columns, numbers, unnamed)
    if unnamed or not first.is_unique:
        spare = sorted({*remarks, *(set(skipped) & set(rest[:1]))})
        names = next(filter(lambda at: columns[at].is_unique, spare), names)
    notes += _skipped_text([columns[at] for at in remarks if at != names])
    if skip is None:
        notes += _rather_links(table, remarks, numbers)
    return MatrixColumns(names, sorted(set(numbers) - set(skipped)), tuple(notes))


def _names_nothing(column: Profile, is_last: bool) -> bool:
    """Whether a column holds mere row numbers, or the dates that end each row."""
    return (column.counts_rows and not column.heading) or (is_last and column.holds_times)


def _plain_rows(table: Preview, order: list[int]) -> Cells:
    """The rows that show a pattern: neither the totals, nor those with just a name."""
    rows = table.rows
    if len(rows) > 1 and any(word(rows[-1, at]) in TOTAL_WORDS for at in order[:2]):
        rows = rows[:-1]
    filled = rows[:, order[1:]].astype(bool).any(axis=1)
    return rows[filled] if filled.any() else rows


def _is_remark(column: Profile, table: Preview) -> bool:
    """Whether a column under a header holds words and no number."""
    has_words = bool(column.words) or column.texts[0].casefold() == "none"
    return table.header and has_words and len(column.words) == len(column.distinct)


def _skipped_text(remarks: list[Profile]) -> list[Note]:
    names = [each.heading for each in remarks]
    words = "Skipped the text in {names:listed}."
    notes = [Note("text-skipped", words, names=names)] if names else []
    if names := [x.heading for x in remarks if x.words and all(map(_WITH_UNIT.fullmatch, x.words))]:
        words = "Skipped {names:listed}, whose numbers have units; if they are links, write the "
        notes.append(caution("units-skipped", words + "numbers alone.", names=names))
    return notes


def _rather_links(table: Preview, remarks: list[int], numbers: list[int]) -> list[Note]:
    """A caution if words repeat in two columns, and most numbers are never 0, as traits are."""
    repeating = [at for at in remarks if table.columns[at].repeats]
    if len(repeating) < 2 or np.median([table.columns[at].zero_share for at in numbers]):
        return []
    words = "The numbers were read as a matrix, though few are 0."
    advice = "If each row is a link, give {source} and {target}, or other columns."
    source, target = map(table.option, ("source_column", "target_column"), repeating)
    return [caution("unused-counts", words, advice, source=source, target=target)]


def _bookkeeping(
    table: Preview, columns: Sequence[Profile], numbers: list[int], unnamed: bool
) -> tuple[list[int], list[Note]]:
    """The columns at either side that have no absences and are unlike the cells between them."""
    sides, inner = _outer_and_inner(columns, numbers)
    if not sides or len(inner) < 2:
        return [], []
    cells = np.nan_to_num([each.numbers for each in inner])
    total = cells.sum(axis=0) + sum(columns[at].numbers for at in sides)
    series = headings.series([each.heading for each in inner])
    others = [at for at in sides if headings.pattern(table.names[at]) != series]
    if len(total) < _ENOUGH_ROWS:  # too few rows to be sure
        return [], _kept(table, [at for at in others if _is_constant(columns[at])], [])
    skipped = _with_those_between(
        [at for at in sides if _is_no_cell(columns[at], cells, total)], sides
    )
    start = columns[sides[0]]
    ids = sides[:1] if unnamed and sides[0] == numbers[0] and _could_name_rows(start) else []
    if series or headings.node_headings([start.heading]):
        skipped = sorted({*skipped, *set(ids).intersection(others)})
    return skipped, _doubts(
        table, columns, skipped, sorted({*others} - {*skipped}), ids, cells.max()
    )


def _with_those_between(skipped: list[int], sides: list[int]) -> list[int]:
    """A margin is in one piece, so a full column between two of its columns is part of it."""
    gaps = [range(first, last) for first, last in pairwise(skipped)]
    return sorted({*skipped}.union(*(gap for gap in gaps if set(gap) <= set(sides))))


def _outer_and_inner(
    columns: Sequence[Profile], numbers: list[int]
) -> tuple[list[int], list[Profile]]:
    def is_full(at: int) -> bool:
        return not columns[at].words and (not columns[at].zero_share or columns[at].counts_rows)

    if columns[numbers[-1]].key in TOTAL_WORDS:  # checked against the sums later
        numbers = numbers[:-1]
    numbers = [at for at in numbers if columns[at].distinct]
    sides = {*takewhile(is_full, numbers), *takewhile(is_full, reversed(numbers))}
    return sorted(sides), [columns[at] for at in numbers if at not in sides]


def _doubts(
    table: Preview,
    columns: Sequence[Profile],
    skipped: list[int],
    others: list[int],
    ids: list[int],
    largest: float,
) -> list[Note]:
    """Ask about the `others` that lie wholly above the cells, and caution on the rest."""
    if above := [at for at in others if columns[at].numbers.min() > largest or at in ids]:
        raise UnclearTable(
            f"the numbers in {listed(table.names[at] for at in above)} are unlike the matrix's "
            "cells, so they may describe the rows and be no links",
            "; give ",
            table.option("skip_columns", *sorted(skipped + above)),
            ", or to keep them ",
            table.option("skip_columns", *skipped) if skipped else _KEEP_ALL,
        )
    notes = _kept(table, [at for at in others if np.median(columns[at].numbers) > largest], skipped)
    if skipped:
        words = "Skipped the numbers in {names:listed}, which are unlike the matrix's cells."
        advice, names = "To keep them, give {how}.", [table.names[at] for at in skipped]
        doubt = not all(_is_constant(columns[at]) for at in skipped)
        note = Note("columns-skipped", words, advice, caution=doubt, names=names, how=_KEEP_ALL)
        notes.insert(0, note)
    return notes


def _kept(table: Preview, odd: list[int], skipped: list[int]) -> list[Note]:
    words = "Read {names:listed} as links, though unlike the other cells."
    how = table.option("skip_columns", *sorted(skipped + odd))
    names = [table.names[at] for at in odd]
    note = caution("odd-columns", words, "If not, give {how}.", names=names, how=how)
    return [note] if odd else []


def _is_constant(column: Profile) -> bool:
    return len(column.distinct) == 1 < len(column) and column.numbers[0] != 1


def _could_name_rows(column: Profile) -> bool:
    return column.kind == "whole" and column.is_unique and len(column) >= 2 * _ENOUGH_ROWS


def _is_no_cell(column: Profile, cells: np.ndarray, total: np.ndarray) -> bool:
    return (
        _is_constant(column)
        or column.counts_rows
        or (column.holds_times and cells.max() < column.numbers.min())
        or (column.kind == "number" and not (cells % 1).any() and cells.min() >= 0)
        or np.array_equal(2 * column.numbers, total)
        or headings.names_measure(column.heading)
        or words_of(column.heading)[-1:] == ["id"]
    )


def gaps_note(count: int, shape: tuple[int, ...], *, writes_zeros: bool) -> tuple[Note, ...]:
    """The note on a matrix's empty cells. Beside zeros they may mean "not observed".

    A graph's diagonal or one of its triangles is often left empty, and means no such thing.
    """
    words, side = "Read {count:#empty or NA cell} as no link.", shape[0]
    usual = (side, side * (side - 1) // 2, side * (side + 1) // 2) if side == shape[1] else ()
    if count and writes_zeros and count not in usual:
        words += (
            " If they were not observed, that alone can cause evidence: leave out the rows or "
            "columns that have them."
        )
        return (caution("gaps-beside-zeros", words, count=count),)
    return (Note("gaps", words, count=count),) if count else ()
