"""The columns and rows round a matrix that are not its cells: names, remarks and bookkeeping."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile

import numpy as np
import pandas as pd
from scipy import sparse

from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note, caution
from netevalues._utils.wording import listed
from netevalues.io.columns.cells import Column, find_several, word, words_of
from netevalues.io.columns.content import Content, contents
from netevalues.io.columns.preview import Preview
from netevalues.io.columns.readings import UnclearTable
from netevalues.io.columns.totals import TOTAL_WORDS

from . import headings, table_kind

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

    `skip` are the columns of numbers that the user leaves out, in place of this rule's choice.
    """
    rows = table.rows
    if len(rows) > 1 and any(word(rows[-1, at]) in TOTAL_WORDS for at in order[:2]):
        rows = rows[:-1]
    filled = rows[:, order[1:]].astype(bool).any(axis=1)
    rows = rows[filled] if filled.any() else rows  # a row with just a name shows no pattern
    columns, rest = contents(rows), order[1:] if named else order
    remarks = [at for at in rest if table.header and table_kind.all_words(rows[:, at])]
    numbers, notes = [at for at in rest if at not in remarks], list[Note]()
    if len(numbers) <= min(len(remarks), table_kind.WIDEST_EDGE_LIST):
        raise InputError(
            "too few columns hold numbers for a matrix; write 0 or nothing where there is no link"
        )
    first = columns[order[0]]
    is_index = first.counts_rows and not table.names[order[0]]
    unnamed = not named or is_index or (order[0] > order[-1] and first.holds_times)
    if skip is not None:
        skipped = find_several(table.names, skip, "skip_columns")
    elif (
        table.header
        and len(rows) >= _ENOUGH_ROWS
        and not (square and len(numbers) in (len(rows), len(table.rows)))
    ):
        skipped, notes = _bookkeeping(table, columns, numbers, unnamed)
    else:
        skipped = []
    names = order[0] if named else None
    if unnamed or first.repeats:
        spare = [at for at in rest if at in remarks or (at in skipped and at == rest[0])]
        unique = [at for at in spare if not columns[at].repeats and "" not in columns[at].distinct]
        if unique:
            remarks, names = [at for at in remarks if at != unique[0]], unique[0]
    if remarks:
        skipped_names = [table.names[at] for at in remarks]
        notes.append(
            Note("text-skipped", "Skipped the text in {names:listed}.", names=skipped_names)
        )
    if measured := [
        at for at in remarks if all(map(_WITH_UNIT.fullmatch, filter(None, rows[:, at])))
    ]:
        words = (
            "Skipped {names:listed}, whose numbers have units; if they are links, write the "
            "numbers alone."
        )
        notes.append(caution("units-skipped", words, names=[table.names[at] for at in measured]))
    if not (kept := sorted(set(numbers) - set(skipped))):
        raise InputError("no column is left after ", Option("skip_columns"))
    return MatrixColumns(names, kept, tuple(notes))


def _bookkeeping(
    table: Preview, columns: Sequence[Content], numbers: list[int], unnamed: bool
) -> tuple[list[int], list[Note]]:
    """The columns at either side that have no absences and are unlike the cells between them."""

    def is_full(at: int) -> bool:
        column = columns[at]
        return not column.is_text and (not column.zero_share or column.counts_rows)

    if word(table.names[numbers[-1]]) in TOTAL_WORDS:  # checked against the sums later
        numbers = numbers[:-1]
    numbers = [at for at in numbers if columns[at].distinct != {""}]
    sides = {*takewhile(is_full, numbers), *takewhile(is_full, reversed(numbers))}
    values = {at: np.nan_to_num(x) for at in numbers if (x := columns[at].numbers) is not None}
    inner = [at for at in values if at not in sides]
    if len(inner) < 2 or not sides:
        return [], []
    largest = max(values[at].max() for at in inner)
    are_counts = not any(columns[at].has_fractions for at in inner)
    total = np.sum(list(values.values()), axis=0)

    start = columns[numbers[0]]
    could_name = (
        unnamed and start.is_whole and not start.repeats and len(start.texts) >= 2 * _ENOUGH_ROWS
    )
    ids = numbers[:1] if could_name else []

    series = _series([table.names[at] for at in inner])

    def is_no_cell(at: int) -> bool:
        column, name = columns[at], table.names[at]
        constant = len(column.distinct) == 1 and values[at][0] != 1
        return (
            constant
            or column.counts_rows
            or (column.holds_times and largest < values[at].min())
            or (column.has_fractions and are_counts)
            or np.array_equal(2 * values[at], total)
            or (at in ids and _heads_names(name, series))
            or headings.names_measure(name)
            or words_of(name)[-1:] == ["id"]
        )

    skipped = sorted(filter(is_no_cell, sides))
    others = sorted(at for at in sides - set(skipped) if _pattern(table.names[at]) != series)
    if above := [at for at in others if values[at].min() > largest or at in ids]:
        raise UnclearTable(
            f"the numbers in {listed(table.names[at] for at in above)} are unlike the matrix's "
            "cells, so they may describe the rows and be no links",
            "; give ",
            table.option("skip_columns", *sorted(skipped + above)),
            ", or to keep them ",
            table.option("skip_columns", *skipped) if skipped else _KEEP_ALL,
        )
    notes: list[Note] = []
    if skipped:
        words = "Skipped the numbers in {names:listed}, which are unlike the matrix's cells."
        advice, names = "To keep them, give {how}.", [table.names[at] for at in skipped]
        notes.append(caution("numbers-skipped", words, advice, names=names, how=_KEEP_ALL))
    if high := [at for at in others if np.median(values[at]) > largest]:
        words = "Read {names:listed} as links, though far above the other cells."
        how = table.option("skip_columns", *sorted(skipped + high))
        names = [table.names[at] for at in high]
        notes.append(caution("high-columns", words, "If not, give {how}.", names=names, how=how))
    return skipped, notes


def _pattern(name: str) -> str:
    return re.sub(r"\d+", "#", name)


def _series(names: list[str]) -> str | None:
    """The pattern of most headings, if they are numbered as sp1, sp2, sp3 are."""
    pattern, size = Counter(map(_pattern, names)).most_common(1)[0]
    return pattern if size > len(names) / 2 and "#" in pattern else None


def _heads_names(name: str, series: str | None) -> bool:
    """Whether a heading is that of nodes, or stands outside the others' series."""
    return (series is not None and "#" not in _pattern(name)) or bool(
        headings.node_headings([name])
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


def without_measures(
    entries: sparse.spmatrix, rows: pd.Index | None, columns: pd.Index | None
) -> tuple[sparse.csr_matrix, pd.Index | None, pd.Index | None, tuple[Note, ...]]:
    """Drop a first or last row or column of measures, such as Web of Life's abundances."""
    if rows is not None and columns is not None and rows.equals(columns):  # all are nodes
        return entries.tocsr(), rows, columns, ()
    notes: list[Note] = []
    turned, rows = _without_measure(entries.tocsr(), rows, "row", notes)
    turned, columns = _without_measure(turned.T.tocsr(), columns, "column", notes)
    return turned.T.tocsr(), rows, columns, tuple(notes)


def _without_measure(
    entries: sparse.csr_matrix, names: pd.Index | None, side: str, notes: list[Note]
) -> tuple[sparse.csr_matrix, pd.Index | None]:
    """It is named as a measure, and has a value for every node but perhaps a corner."""
    if names is None or len(names) < 3:
        return entries, names
    for at in (0, len(names) - 1):
        key, values = word(str(names[at])), entries[at]
        is_named = len(key) > 1 and key in headings.WEIGHT_WORDS + headings.CELL_WORDS
        if is_named and values.nnz >= max(entries.shape[1] - 1, 2) and values.max() > 1:
            words = "Dropped the {side} {name:quoted} as no node; if it is one, rename it."
            notes.append(caution("measure-dropped", words, side=side, name=str(names[at])))
            return entries[np.arange(len(names)) != at], names.delete(at)
    return entries, names
