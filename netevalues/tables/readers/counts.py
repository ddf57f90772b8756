"""Tables of counts: ones and sizes, or ones and zeros, with the groups in rows or in columns."""

import re
from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import compress
from typing import NamedTuple

import numpy as np
import pandas as pd

from netevalues._utils.arrays import Ints
from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note, caution
from netevalues._utils.wording import listed, quoted
from netevalues.io.columns import cells
from netevalues.io.columns.cells import Cells, Column
from netevalues.io.columns.totals import TOTAL_WORDS
from netevalues.io.tabular.delimited import Sheet, as_cells
from netevalues.io.tabular.header import settle_header
from netevalues.provenance.repeats import Fingerprint

from .choices import GroupsIn, TableFormat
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
        raise InputError(
            f"line {column.index[at]} has {quoted(text[at])} where a count is expected: "
            "a whole number from 0 to 2**53"
        )
    return values.astype(np.int64)


@dataclass(frozen=True)
class _Cells:
    """A table below its headings, which are "" where it has none, with each cell's line."""

    names: list[str]
    cells: Cells
    lines: Ints

    def numeric(self) -> list[int]:
        """The columns that hold mostly numbers. A stray word is left for `as_counts` to name."""
        numbers = ([cells.is_number(cell.replace(" ", "")) for cell in c] for c in self.cells.T)
        return [at for at, found in enumerate(numbers) if np.mean(found) >= 0.5]

    def counts(self, at: int, decimal: str | None) -> Ints:
        return as_counts(pd.Series(self.cells[:, at], self.lines[:, at], dtype=object), decimal)

    def describe(self, at: int) -> str:
        return quoted(self.names[at]) if self.names[at] else f"number {at + 1}"


def read_counts(
    sheet: Sheet,
    header: bool | None,
    format: TableFormat | None,
    groups: GroupsIn | None,
    group: Column | None,
    ones_column: Column | None,
    decimal: str | None,
) -> TableReading:
    """Read two counts for each group."""
    table, header_note, groups, could_turn = _oriented(sheet, header, groups)
    label = _label_column(table, group)
    one = None
    if ones_column is not None:
        one = cells.find_column(table.names, ones_column, "outcome_column")
    numeric = _without_statistics(sheet, table, [at for at in table.numeric() if at != label], one)
    table = _with_zeros(table, numeric, decimal)
    one, other, format = _two_counts(table, numeric, one, format, decimal, could_turn)
    if could_turn:
        turned = np.array([table.counts(at, decimal) for at in (one, other)]).T
        doubt = format == "sizes" and (
            (turned[0] <= turned[1]).all() or (turned[0] >= turned[1]).all()
        )
        words = "Each row was read as a group. " if doubt else ""
        words += "If the groups are the columns, give {how}."
        sheet.source.note(Note("groups-in-rows", words, caution=bool(doubt), how=_IN_COLUMNS))
    ones, sizes = table.counts(one, decimal), table.counts(other, decimal)
    sizes = sizes + ones if format == "counts" else sizes
    labels: list[Hashable] = list(
        range(1, len(ones) + 1) if label is None else map(cells.unescaped, table.cells[:, label])
    )
    kept, notes = without_totals(labels, np.column_stack([ones, sizes]))
    ones, sizes, labels = ones[kept], sizes[kept], list(compress(labels, kept))
    sheet.source.note(*notes)
    if (over := ones > sizes).any():
        at = int(over.argmax())
        raise InputError(
            f"group {quoted(labels[at])} has {ones[at]} ones but size {sizes[at]}; if the two "
            f"counts are ones and zeros, give ",
            Option("format", "counts"),
        )
    if len(set(labels)) < len(labels):
        sheet.source.note(
            Note("groups-share-name", "Some groups share a name, and were kept apart.")
        )
    how = (
        f"counts ({sheet.kind}, {header_note}, groups in {groups}, "
        f"ones in {table.describe(one)}, {'zeros' if format == 'counts' else 'sizes'} in "
        f"{table.describe(other)})"
    )
    return TableReading(ones, sizes, labels, how)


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


def _oriented(
    sheet: Sheet, header: bool | None, groups: GroupsIn | None
) -> tuple[_Cells, str, GroupsIn, bool]:
    """The table with a row for each group, its header in words, and where the groups were.

    Last comes whether nothing spoke against their being the columns instead.
    """
    top = settle_header(sheet, header, lambda: _has_header(sheet))
    frame = sheet.frame(top.header)
    texts = as_cells(frame)
    used = [at for at in range(len(sheet.first)) if any(texts[:, at])]
    names = [top.names[at] for at in used]
    texts = texts[:, used]
    table = _Cells(names, texts, np.broadcast_to(frame.index.to_numpy()[:, None], texts.shape))
    numeric = table.numeric()
    stub = next((at for at in range(len(used)) if at not in numeric), None)
    stub = 0 if top.header and not names[0] else stub
    numeric = [at for at in numeric if at != stub]
    if not numeric:
        raise InputError(
            "no column holds counts; for a row per observation give ",
            Option("format", "observations"),
        )
    headings = [""] * len(texts) if stub is None else list(texts[:, stub])
    could_turn = False
    if groups is None:
        across = named_outcomes(headings)
        outcomes = [name for name in headings if cells.word(name) not in TOTAL_WORDS]
        counts = [at for at in numeric if cells.word(names[at]) not in TOTAL_WORDS]
        wide = len(outcomes) == 2 and len(counts) > 2
        sized = not across and find_sizes([names[at] for at in counts]) is not None
        unnamed = not (sized or named_outcomes(names))
        groups = "columns" if unnamed and (across or wide) else "rows"
        could_turn = unnamed and groups == "rows" and len(outcomes) == 2
        if could_turn and (at := find_sizes(outcomes)) is not None:
            cause = f"the row {quoted(outcomes[at])} may hold the sizes, or be a group; give "
            raise InputError(cause, _IN_COLUMNS, " or ", Option("groups", "rows"))
    if groups == "rows":
        return table, top.header_note, groups, could_turn
    turned, lines = texts[:, numeric].T, table.lines[:, numeric].T
    if top.header:
        turned = np.column_stack([np.array(names, dtype=object)[numeric], turned])
        lines, headings = np.column_stack([lines[:, :1], lines]), ["group", *headings]
    return _Cells(headings, turned, lines), top.header_note, groups, False


def _label_column(table: _Cells, wanted: Column | None) -> int | None:
    if wanted is not None:
        return cells.find_column(table.names, wanted, "group_column")
    numeric = table.numeric()
    headed = cells.find_word(table.names, (*GROUP_WORDS, "label", "name", "id"))
    if headed is not None:
        return headed
    texts = [at for at in range(len(table.names)) if at not in numeric]
    if texts:
        return texts[0]
    is_count = cells.word(table.names[0]) in ONES + SIZES or 0 in (opposites(table.names) or ())
    unnamed = any(table.names) and not table.names[0]
    distinct = len(set(table.cells[:, 0])) == len(table.cells)
    spare = any(table.names) and len(numeric) > 2 and distinct and not is_count
    return 0 if unnamed or spare else None


def _without_statistics(
    sheet: Sheet, table: _Cells, numeric: list[int], one: int | None
) -> list[int]:
    """The columns that may hold counts. That of the ones may be called anything."""
    counts = {one, *(opposites(table.names) or ())}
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


def _with_zeros(table: _Cells, numeric: list[int], decimal: str | None) -> _Cells:
    """A pivot table leaves a zero blank, which its totals then bear out."""
    size, texts = find_sizes(table.names), table.cells.copy()
    parts = [at for at in numeric if at != size]
    texts[:, parts] = np.where(texts[:, parts] == "", "0", texts[:, parts])
    filled = replace(table, cells=texts)
    with suppress(InputError):  # columns that hold no counts bear nothing out
        if size is not None and _adds_up(filled, parts, size, decimal):
            return filled
    return table


def _two_counts(
    table: _Cells,
    numeric: list[int],
    one: int | None,
    format: TableFormat | None,
    decimal: str | None,
    could_turn: bool,
) -> tuple[int, int, TableFormat]:
    """The column of ones, the column of sizes or of zeros, and which of those it is."""
    names = [name if at in numeric else "" for at, name in enumerate(table.names)]
    pair, size = opposites(names), find_sizes(names)
    if pair and format != "sizes" and one in (None, *pair):
        if size is not None and size not in pair:
            parts = table.counts(pair[0], decimal) + table.counts(pair[1], decimal)
            if (wrong := parts != table.counts(size, decimal)).any():
                raise InputError(
                    f"in line {table.lines[wrong.argmax(), size]} the two counts do not add up to "
                    f"{table.describe(size)}; correct it, or give ",
                    Option("format", "sizes"),
                )
        return (pair[1], pair[0], "counts") if one == pair[1] else (*pair, "counts")
    rest = [at for at in numeric if at != size]
    if size is not None and format != "counts":
        one = cells.find_word(names, ONES) if one is None else one
        if one is None and (len(rest) == 1 or _adds_up(table, rest, size, decimal)):
            one = rest[0]
        if one is not None:
            return one, size, "sizes"
        raise InputError(
            f"{table.describe(size)} may hold the sizes: then name the ones with ",
            Option("outcome_column"),
            "; if it says how often each row occurred, give ",
            Option("format", "observations"),
        )
    candidates = numeric if len(numeric) == 2 else rest
    if len(candidates) != 2 or one not in (None, *candidates):
        raise InputError(
            f"expected two counts for each group, but found {len(numeric)}; head two columns "
            f"'ones' and 'size', or give ",
            Option("format", "observations"),
        )
    first, second = sorted(candidates, key=lambda at: at != one)
    left, right = table.counts(first, decimal), table.counts(second, decimal)
    if format is None and not ((left > right).any() and (left < right).any()):
        raise InputError(
            f"the counts in {table.describe(first)} and {table.describe(second)} may be ones and "
            f"sizes, or ones and zeros; give ",
            Option("format", "sizes"),
            " or ",
            Option("format", "counts"),
            *((", and if the groups are the columns also ", _IN_COLUMNS) if could_turn else ()),
        )
    if format == "sizes" and one is None and (left >= right).all() and (left > right).any():
        return second, first, format
    return first, second, format or "counts"


def _adds_up(table: _Cells, parts: Sequence[int], size: int, decimal: str | None) -> bool:
    total = sum(table.counts(at, decimal) for at in parts) if len(parts) == 2 else -1
    return bool((table.counts(size, decimal) == total).all())
