"""Tables of counts: ones and sizes, or ones and zeros, with the groups in rows or in columns."""

import re
from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from netevalues._utils.arrays import Ints
from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note, caution
from netevalues._utils.wording import listed, quoted
from netevalues.io.columns import cells
from netevalues.io.columns.cells import Cells
from netevalues.io.columns.preview import Preview
from netevalues.io.columns.totals import TOTAL_WORDS
from netevalues.io.tabular.delimited import Sheet, as_cells
from netevalues.io.tabular.header import settle_header
from netevalues.provenance.repeats import Fingerprint

from .choices import GroupsIn, TableFormat, TableOptions
from .headings import (
    GROUP_WORDS,
    ONES,
    SIZES,
    find_sizes,
    heads_statistic,
    named_outcomes,
    opposites,
)
from .subtotals import without_totals

_MAX_COUNT = 2**53
_YEARS = range(1900, 2100)
_UNLIKE = 3  # the factor by which a first row of codes differs from every row of counts
_IN_COLUMNS = Option("groups", "columns")


class TableReading(NamedTuple):
    """The table, how it was read in words, and the fingerprint of any single observations."""

    ones: Ints
    sizes: Ints
    labels: Sequence[Hashable]
    how: str
    fingerprint: Fingerprint | None = None


def as_counts(column: pd.Series, decimal: str | None) -> Ints:
    """The cells as whole numbers from 0. The index holds the line numbers, for errors."""
    text = cells.as_text(column)
    for cell in text if decimal is None else ():
        if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", cell):
            raise cells.unclear_mark(cell)
    values = cells.as_numbers(pd.Series(text, column.index, dtype=object), decimal)
    good = (values >= 0) & (values < _MAX_COUNT) & (values == np.floor(values))
    if not good.all():
        at = int(good.argmin())
        cause = f"line {column.index[at]} has {quoted(text[at])} where a count is expected; write "
        raise InputError(cause + "a whole number from 0 to 2**53", *cells.or_skip(column.index[at]))
    return values.astype(np.int64)


@dataclass(frozen=True, eq=False)
class _Cells(Preview):
    """All rows of a table, with each cell's line."""

    lines: Ints
    decimal: str | None

    @cached_property
    def numeric(self) -> list[int]:
        return [at for at, column in enumerate(self.columns) if column.is_numeric]

    def counts(self, at: int) -> Ints:
        column = pd.Series(self.rows[:, at], self.lines[:, at], dtype=object)
        return as_counts(column, self.decimal)

    def add_up(self, parts: Sequence[int], size: int) -> bool:
        return len(parts) == 2 and not self.missing_from(parts, size).any()

    def sum_among(self, places: list[int]) -> int | None:
        """The one of three columns that is the sum of the others, whatever its heading."""
        with suppress(InputError):  # columns that hold no counts bear nothing out
            return next((at for at in places[:3] if self.add_up([*{*places} - {at}], at)), None)
        return None

    def missing_from(self, parts: Sequence[int], size: int) -> Ints:
        return self.counts(size) - self.counts(parts[0]) - self.counts(parts[1])


def read_counts(sheet: Sheet, options: TableOptions) -> TableReading:
    """Read two counts for each group. Rows of one group are pooled if the user named its column."""
    top = settle_header(sheet, options.header, lambda: _has_header(sheet))
    table, groups, could_turn = _oriented(sheet, top, options)
    label = table.find(options.group_column, "group_column")
    names = _label_columns(table) if label is None else [label]
    one = table.find(options.outcome_column or options.success, "outcome_column")
    size = table.find(options.size_column, "size_column")
    numeric = [
        at
        for at in table.numeric
        if at not in names and (at or table.names[0] or not names or not any(table.names))
    ]
    if one is None or size is None:
        numeric = _without_statistics(sheet, table, numeric, {one, size})
    table = _with_zeros(table, numeric)
    one, other, format = _two_counts(table, numeric, one, size, options.format, could_turn)
    ones, others = table.counts(one), table.counts(other)
    if could_turn:
        turned = np.array([ones, others]).T
        doubt = format == "sizes" and len({*np.sign(turned[0] - turned[1])} - {0}) < 2
        words = "Each row was read as a group. " if doubt else ""
        words += "If the groups are the columns, give {how}."
        sheet.source.note(Note("groups-in-rows", words, caution=doubt, how=_IN_COLUMNS))
    counts = np.column_stack([ones, others + ones if format == "counts" else others])
    labels, counts = _groups(sheet, table.rows[:, names], counts, pooled=label is not None)
    how = (
        f"counts ({sheet.kind}, {top.header_note}, groups in {groups}, "
        f"ones in {table.describe(one)}, {'zeros' if format == 'counts' else 'sizes'} in "
        f"{table.describe(other)})"
    )
    return TableReading(counts[:, 0], counts[:, 1], labels, how)


def _groups(sheet: Sheet, names: Cells, counts: Ints, pooled: bool) -> tuple[list[Hashable], Ints]:
    """The label, the ones and the size of each group, from those of the rows."""
    rows = [", ".join(map(cells.unescaped, filter(None, row))) for row in names]
    kept, notes = without_totals(rows, counts)
    labels = (np.array(rows, object) if names.size else np.arange(len(rows)) + 1)[kept].tolist()
    counts = counts[kept]
    sheet.source.note(*notes, *cells.odd_groups(dict.fromkeys(labels)))
    if (over := counts[:, 0] > counts[:, 1]).any():
        at = int(over.argmax())
        raise InputError(
            f"group {quoted(labels[at])} has {counts[at, 0]} ones but size {counts[at, 1]}; if the "
            "two counts are ones and zeros, give ",
            Option("format", "counts"),
        )
    if len(set(labels)) == len(labels):
        return labels, counts
    if not pooled:
        words = "Some groups share a name, and were kept apart; to pool them, give {how}."
        sheet.source.note(caution("groups-share-name", words, how=Option("group_column")))
        return labels, counts
    sheet.source.note(Note("rows-pooled", "The rows of each group were added up."))
    sums = pd.DataFrame(counts).groupby(np.array(labels, object), sort=False).sum()
    return sums.index.tolist(), sums.to_numpy()


def _has_header(sheet: Sheet) -> bool:
    """Groups called 1, 2, 3 may head the rows of successes and failures."""
    first, rows = sheet.first, sheet.sample
    outcomes_below = len(rows) > 1 and named_outcomes(rows[:, 0])
    above = outcomes_below and not named_outcomes([first[0], rows[0, 0]])
    corner = not first[0] or (cells.word(first[0]) in GROUP_WORDS and set(first[1:]) == {"0", "1"})
    if corner or above or sheet.has_text_over_numbers():
        return True
    if _may_be_codes(first, rows):
        cause = f"the first row ({listed(first)}) may be a header of codes, or a group; give "
        raise InputError(cause, Option("header", True), " or ", Option("header", False))
    return False


def _may_be_codes(first: list[str], rows: Cells) -> bool:
    """Whether a name is followed by 0, 1 or 1, 2 or years, unlike the counts of any other row."""
    texts = np.vstack([np.array(first, dtype=object), rows])[:, 1:]
    if cells.is_number(first[0]) or len(rows) < 2 or not all(map(str.isdecimal, texts.ravel())):
        return False
    codes, *_ = numbers = texts.astype(float)
    is_run = (np.diff(codes) == 1).all() and (codes[0] <= 1 or codes[0] in _YEARS)
    sums = numbers.sum(axis=1)
    unlike = (sums[1:] > _UNLIKE * sums[0]) | (_UNLIKE * sums[1:] < sums[0])
    return bool(len(codes) > 1 and is_run and unlike.all())


def _oriented(sheet: Sheet, top: Preview, options: TableOptions) -> tuple[_Cells, GroupsIn, bool]:
    """The table with a row for each group, and where the groups were.

    Last comes whether nothing spoke against their being the columns instead.
    """
    frame = sheet.frame(top.header)
    texts = as_cells(frame)
    used = np.flatnonzero(texts.astype(bool).any(axis=0))
    names, texts = [top.names[at] for at in used], texts[:, used]
    lines = np.broadcast_to(frame.index.to_numpy()[:, None], texts.shape)
    table = _Cells(top.header, names, texts, lines, options.decimal)
    stub = next((at for at in range(len(used)) if at not in table.numeric), None)
    stub = 0 if top.header and not names[0] else stub
    if not (numeric := [at for at in table.numeric if at != stub]):
        cause = "no column holds counts; for a row per observation give "
        raise InputError(cause, Option("format", "observations"))
    side = [""] * len(texts) if stub is None else list(texts[:, stub])
    groups, could_turn = options.groups, False
    if groups is None:
        is_said = options.size_column in names or options.outcome_column in names
        groups, could_turn = ("rows", False) if is_said else _groups_in(names, numeric, side)
    if groups == "rows":
        return table, groups, could_turn
    turned, lines = texts[:, numeric].T, lines[:, numeric].T
    if top.header:
        turned = np.column_stack([np.array(names, dtype=object)[numeric], turned])
        lines, side = np.column_stack([lines[:, :1], lines]), ["group", *side]
    return _Cells(True, side, turned, lines, options.decimal), groups, False


def _groups_in(names: list[str], numeric: list[int], side: list[str]) -> tuple[GroupsIn, bool]:
    """The groups lie across the outcomes, which are named as such, or else are just two."""
    down = [name for name in side if cells.word(name) not in TOTAL_WORDS]
    across = [names[at] for at in numeric if cells.word(names[at]) not in TOTAL_WORDS]
    if named_outcomes(names):
        return "rows", False
    if named_outcomes(side):
        return "columns", False
    if len(down) != 2 or find_sizes(across) is not None:
        return "rows", False
    if len(across) > 2:
        return "columns", False
    if (at := find_sizes(down)) is not None:
        cause = f"the row {quoted(down[at])} may hold the sizes, or be a group; give "
        raise InputError(cause, _IN_COLUMNS, " or ", Option("groups", "rows"))
    return "rows", True


def _label_columns(table: _Cells) -> list[int]:
    """The column that names the groups, and more columns of text while its names repeat."""
    texts = [at for at in range(len(table.names)) if at not in table.numeric]
    headed = cells.find_word(table.names, (*GROUP_WORDS, "label", "name", "id"))
    if places := list(dict.fromkeys(texts if headed is None else [headed, *texts])):
        sizes = [len(set(map(tuple, table.rows[:, places[: n + 1]]))) for n in range(len(places))]
        needed = sizes.index(len(table.rows)) if len(table.rows) in sizes else 0
        return sorted(places[: needed + 1])
    is_count = cells.word(table.names[0]) in ONES + SIZES or 0 in (opposites(table.names) or ())
    spare = len(table.numeric) > 2 and len(set(table.rows[:, 0])) == len(table.rows)
    return [0] if any(table.names) and (not table.names[0] or (spare and not is_count)) else []


def _without_statistics(
    sheet: Sheet, table: _Cells, numeric: list[int], given: set[int | None]
) -> list[int]:
    """The columns that may hold counts. Those that the user gave may be called anything."""
    counts = {*given, *(opposites(table.names) or ())}
    others = [at for at in numeric if at not in counts and heads_statistic(table.names[at])]
    if not others or len(numeric) - len(others) >= 2:
        return [at for at in numeric if at not in others]
    name, how = table.names[others[0]], Option("outcome_column", table.names[others[0]])
    if len(numeric) != 2 or re.search("%|perc|pct", name.casefold()):
        raise InputError(
            f"{table.describe(others[0])} is headed as a share or a mean, and the test needs "
            "counts; add the number of ones, or if that column is it give ",
            how,
        )
    words = (
        "{name:quoted} is headed as a share or a mean, but was read as counts. If it is none, "
        "this result is void; if it is the number of ones, give {how}."
    )
    sheet.source.note(caution("statistic-as-counts", words, name=name, how=how))
    return numeric


def _with_zeros(table: _Cells, numeric: list[int]) -> _Cells:
    """A pivot table leaves a zero blank, which its totals then bear out."""
    size, texts = find_sizes(table.names), table.rows.copy()
    parts = [at for at in numeric if at != size]
    texts[:, parts] = np.where(texts[:, parts] == "", "0", texts[:, parts])
    filled = replace(table, rows=texts)
    with suppress(InputError):  # columns that hold no counts bear nothing out
        if size is not None and filled.add_up(parts, size):
            return filled
    return table


def _two_counts(
    table: _Cells,
    numeric: list[int],
    one: int | None,
    given: int | None,
    format: TableFormat | None,
    could_turn: bool,
) -> tuple[int, int, TableFormat]:
    """The column of ones, the column of sizes or of zeros, and which of those it is."""
    names = [name if at in numeric else "" for at, name in enumerate(table.names)]
    pair, size = opposites(names), find_sizes(names) if given is None else given
    if pair and given is None and format != "sizes" and one in (None, *pair):
        if size is not None and size not in pair:
            _check_sum(table, pair, size)
        return (pair[1], pair[0], "counts") if one == pair[1] else (*pair, "counts")
    size = table.sum_among(numeric) if size is None else size
    rest = [at for at in numeric if at != size]
    if size is not None and (given is not None or format != "counts"):
        return _ones(table, rest, size) if one is None else one, size, format or "sizes"
    return _unnamed_counts(table, numeric if len(numeric) == 2 else rest, one, format, could_turn)


def _check_sum(table: _Cells, pair: tuple[int, int], size: int) -> None:
    if (wrong := table.missing_from(pair, size) != 0).any():
        raise InputError(
            f"in line {table.lines[wrong.argmax(), size]} the two counts do not add up to "
            f"{table.describe(size)}; correct it, or give ",
            Option("format", "sizes"),
        )


def _ones(table: _Cells, rest: list[int], size: int) -> int:
    """The column of ones beside that of the sizes."""
    if (at := cells.find_word([table.names[at] for at in rest], ONES)) is not None:
        return rest[at]
    if len(rest) == 1 or table.add_up(rest, size):
        return rest[0]
    raise InputError(
        f"{table.describe(size)} may hold the sizes: then name the ones with ",
        Option("outcome_column"),
        "; if it says how often each row occurred, give ",
        Option("format", "observations"),
    )


def _unnamed_counts(
    table: _Cells, numeric: list[int], one: int | None, format: TableFormat | None, could_turn: bool
) -> tuple[int, int, TableFormat]:
    if len(numeric) != 2 or one not in (None, *numeric):
        raise InputError(
            f"expected two counts for each group, but found {len(numeric)}; give ",
            *(Option("outcome_column"), " and ", Option("size_column"), ", or "),
            Option("format", "observations"),
        )
    first, second = sorted(numeric, key=lambda at: at != one)
    signs = {*np.sign(table.counts(first) - table.counts(second))} - {0}
    if format is None and len(signs) < 2:
        raise InputError(
            f"the counts in {table.describe(first)} and {table.describe(second)} may be ones and "
            f"sizes, or ones and zeros; give ",
            *(Option("format", "sizes"), " or ", Option("format", "counts")),
            *((", and if the groups are the columns also ", _IN_COLUMNS) if could_turn else ()),
        )
    if format == "sizes" and one is None and signs == {1}:
        return second, first, format
    return first, second, format or "counts"
