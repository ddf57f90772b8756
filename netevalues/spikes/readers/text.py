"""Spikes in a table of text, a spreadsheet or a Parquet file."""

import csv
import io
from collections.abc import Hashable
from dataclasses import replace
from itertools import takewhile

import numpy as np
import pandas as pd

from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note, caution
from netevalues._utils.wording import listed
from netevalues.io.columns import cells
from netevalues.io.columns.profile import Profile
from netevalues.io.source import Source
from netevalues.io.tabular.delimited import Sheet, TextSheet, UnevenRows, as_cells
from netevalues.io.tabular.header import settle_header
from netevalues.io.tabular.sheets import is_binary_table, open_sheet
from netevalues.spikes.data.raster import Raster
from netevalues.spikes.data.trains import Spikes
from netevalues.spikes.detect import numbers, roles

from .layouts import layout_of, read_long, read_matrix
from .margins import without_margins
from .options import SHAPE, SpikeOptions

_BIN_STEMS = ("t", "", "time", "bin", "frame")  # of numbered bins; "t" may also number tetrodes
_FEWEST_BINS = 10


def read_text(source: Source, options: SpikeOptions) -> tuple[Spikes | Raster, str]:
    """The spikes, and the format in words."""
    options.allow(
        "a table", *SHAPE, "skip_columns", "header", "skip_rows", "separator", "decimal", "sheet"
    )
    sheet = _open(source, options)
    try:
        if (table := _unfolded(sheet)) is not None:
            sheet, options = table, replace(options, layout="wide")
        header = settle_header(sheet, options.header, lambda: _guess_header(sheet, options)).header
        frame, names = without_margins(sheet, header, sheet.first if header else _commented(sheet))
    except UnevenRows as error:
        ways = "; for a line of times per unit, give ", Option("layout", "rows")
        raise InputError(*error.parts, *ways, ", or 'trials' for a line per trial") from None
    if header and options.layout in ("rows", "trials") and names[1:] and not any(names[1:]):
        header, names = False, [""] * len(names)  # it was a title
    skipped = cells.find_several(names, options.skip_columns or (), "skip_columns")
    kept = [
        at for at in frame if at not in skipped and not _is_idle(frame[at], sheet.first[at], header)
    ]
    if frame.empty or not kept:
        raise InputError("it holds no spikes")
    frame = frame[kept].set_axis([names[at] or at + 1 for at in kept], axis=1)
    if options.layout == "trials" and not header and not is_binary_table(source):
        frame = _with_blank_lines(frame, source)
    return _interpret(frame, header, options), sheet.kind


def _open(source: Source, options: SpikeOptions) -> Sheet:
    if options.layout in ("rows", "trials") and not is_binary_table(source):
        return TextSheet(source, options.separator, is_header=roles.names_a_role, ragged=True)
    return open_sheet(source, options.separator, options.sheet, is_header=roles.names_a_role)


def _unfolded(sheet: Sheet) -> Sheet | None:
    """The table, if its line ends were lost, so that its times follow its names on one line."""
    first = sheet.first
    names = list(takewhile(lambda cell: cell and not cells.is_number(cell), first))
    if len(names) < 2 or not cells.are_numbers(first[len(names) :]) or len(sheet.sample):
        return None
    rows = [first[at : at + len(names)] for at in range(0, len(first), len(names))]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    table = TextSheet(sheet.source, ",", text=text.getvalue())
    if not all(column.rises for column in table.columns if column.distinct):
        cause = f"the names {listed(names)} and all numbers are on one line"
        raise InputError(cause, "; restore its line ends")
    words = "The file's one line was cut into rows of {columns}, a column for each name."
    sheet.source.note(caution("line-unfolded", words, columns=len(names)))
    table.kind = sheet.kind
    return table


def _guess_header(sheet: Sheet, options: SpikeOptions) -> bool:
    """Words are a header. So are distinct numbers that are unlike those below them."""
    if roles.names_a_role(sheet.first):
        return True
    words = len(list(takewhile(lambda cell: not cells.is_number(cell), sheet.first)))
    if words == len(sheet.first):
        return options.layout not in ("rows", "trials") or sheet.has_text_over_numbers()
    first, below = sheet.first[words:], sheet.sample[:, words:]
    if not below.size or len(set(first)) < max(len(first), 2) or not _numbers_columns(first, below):
        return False
    text = "The first row, {row:listed}, is taken as a header; if it is data, give {option}."
    sheet.source.note(Note("numbers-as-header", text, row=first, option=Option("header", False)))
    return True


def _numbers_columns(first: list[str], below: np.ndarray) -> bool:
    """Whether these are whole numbers above fractions or 0s and 1s, or even steps above counts."""
    if len(first) > 4 and numbers.evenly_spaced(Profile(first).numbers, 1):
        top = Profile(below[:20].ravel())
        if top.kind == "whole" and not numbers.mostly_rises(top.numbers):
            return True
    fractions = not any(cells.are_whole(column) for column in below.T if any(column))
    binary = len(first) > 3 and Profile(below.ravel()).is_binary
    return cells.are_whole(first) and (fractions or binary)


def _commented(sheet: Sheet) -> list[str]:
    """The headings of a long table in a comment, as `np.savetxt` writes them, if they fit it."""
    names = sheet.commented_header(roles.names_a_role) or []
    times = roles.columns_for("time", names)
    if len(times) == 1 and (len(names) == 1 or roles.columns_for("unit", names)):
        column = sheet.columns[names.index(str(times[0]))]
        if column.kind != "whole" or 2 * column.repeats < len(column):  # no labels
            return names
    return [""] * len(sheet.first)


def _with_blank_lines(frame: pd.DataFrame, source: Source) -> pd.DataFrame:
    """A blank line among lines of trials is one without spikes, unless all lines stand apart."""
    lines = source.text().split("\n")[: frame.index[-1]]
    blank = [at for at, x in enumerate(lines, 1) if at > frame.index[0] and not x.strip(" \t,;")]
    blank = [at for at in blank if not any(at in rows for rows in source.skipped_rows or ())]
    if not blank or frame.shape[1] < 2 or not (np.diff(frame.index) == 1).any():
        return frame
    words = "Took {count:#blank line} for trials without spikes; if they are none, give {option}."
    source.note(caution("empty-trials", words, count=len(blank), option=Option("skip_rows")))
    return frame.astype(str).astype(object).reindex(frame.index.union(blank), fill_value="")


def _is_idle(column: pd.Series, heading: str, header: bool) -> bool:
    """Whether a column is empty and unnamed, or holds the row numbers that R and pandas write."""
    if heading:
        return False
    top = Profile(cells.as_text(column.iloc[:1000]))
    if header and column.name == 0 and top.kind == "whole" and top.is_unique:
        return True
    return top.kind == "empty" and not cells.as_text(column).any()


def _holds_words(column: pd.Series) -> bool:
    """Whether most cells are words, so that they are names and no faulty numbers."""
    profile = Profile(cells.as_text(column.iloc[:200]) if column.dtype == object else ())
    return not profile.is_numeric and profile.kind != "empty"


def _labels(column: pd.Series) -> np.ndarray:
    """Names as typed, but whole numbers as integers. An empty cell is None."""
    if column.dtype.kind == "i" and column.min() >= 0:
        return column.to_numpy(np.int64)
    text = cells.as_text(column)
    distinct = set(text)
    if "" not in distinct and cells.are_whole(distinct):
        return cells.each_distinct(text, lambda cell: int(float(cell)), np.int64)
    return cells.each_distinct(text, lambda cell: cell or None)


def _numbers(frame: pd.DataFrame, options: SpikeOptions) -> np.ndarray:
    """All the cells at once, so that they share one decimal mark."""
    if all(kind.kind in "iuf" for kind in frame.dtypes):
        return frame.to_numpy(float)
    text = as_cells(frame)
    flat = pd.Series(text.ravel(), index=frame.index.repeat(frame.shape[1]), dtype=object)
    return cells.as_numbers(flat, options.decimal).reshape(text.shape)


def _interpret(frame: pd.DataFrame, header: bool, options: SpikeOptions) -> Spikes | Raster:
    """A long table, or else a block of numbers with any columns of labels beside it."""
    names, layout = list(frame), options.stated_layout
    words = np.array([_holds_words(column) for _, column in frame.items()])
    timed = bool(roles.columns_for("time", names)) and not _has_bin_times(frame, words, options)
    if len(names) == 1 and not words[0] and not layout:
        timed = timed and not numbers.holds_counts(_numbers(frame, options))
    if layout == "long" or (timed and layout in (None, "trials")) or (words.all() and not layout):
        return read_long(_typed(frame, words, options), options)
    labels = words | _bin_labels(names, header, options)
    labels &= not labels.all()
    matrix = _numbers(frame.iloc[:, ~labels], options)
    if layout is None and not numbers.holds_counts(matrix):
        if (labels != words).any():
            labels, matrix = words, _numbers(frame.iloc[:, ~words], options)
        if _is_long(frame, words, matrix, header, options):
            return read_long(_typed(frame, words, options), options)
    return _read_block(frame, labels, matrix, header, options)


def _has_bin_times(frame: pd.DataFrame, words: np.ndarray, options: SpikeOptions) -> bool:
    """Whether the times are evenly spaced beside counts, so that each row is a bin."""
    at = list(frame).index(roles.columns_for("time", frame)[0])
    is_small = len(frame) < _FEWEST_BINS or frame.shape[1] < 2
    if words.any() or is_small or roles.columns_for("unit", frame):
        return False
    times = cells.as_numbers(frame.iloc[: 10 * _FEWEST_BINS, at], options.decimal)
    if not (times[1] > times[0] and numbers.evenly_spaced(times, 1)):
        return False
    return numbers.holds_counts(np.delete(_numbers(frame, options), at, axis=1))


def _bin_labels(names: list[Hashable], header: bool, options: SpikeOptions) -> np.ndarray:
    """The columns that a raster would not count: times, and those before a series of bins."""
    if not header or options.layout in ("wide", "rows") or options.skip_columns == "none":
        return np.zeros(len(names), dtype=bool)
    stem, odd = roles.series_of(names)
    leading = np.logical_and.accumulate(odd) & (stem in _BIN_STEMS)
    return leading | pd.Index(names).isin(roles.columns_for("time", names)[: len(names) > 1])


def _is_long(
    frame: pd.DataFrame, words: np.ndarray, matrix: np.ndarray, header: bool, options: SpikeOptions
) -> bool:
    """Whether a table that is no raster, and has no heading for times, has a row per spike."""
    if words.any():
        named_rows = not words[1:].any() and frame.iloc[:, 0].is_unique and matrix.shape[1] > 1
        return not (named_rows and numbers.rises(matrix))
    if roles.names_a_role(frame) or matrix.shape[1] == 1:
        return True
    if not header:
        return len(matrix) > 2 and layout_of(matrix, options) == "long"
    return not numbers.rises(matrix.T) and any(numbers.holds_labels(pd.Series(x)) for x in matrix.T)


def _read_block(
    frame: pd.DataFrame, labels: np.ndarray, matrix: np.ndarray, header: bool, options: SpikeOptions
) -> Spikes | Raster:
    """A first column of distinct labels names the rows. Any others are left out, with a note."""
    columns, unused, rows = list(frame.columns[~labels]), list(frame.columns[labels]), None
    stem, timed = roles.series_of(columns)[0], bool(roles.columns_for("time", unused))
    name, notes = " ".join(map(str, [*unused, stem])), []
    if labels[0] and not timed and options.layout != "wide":
        named = frame.iloc[:, 0].is_unique
        rows = list(_labels(frame.iloc[:, 0]) if named else range(len(frame)))
        unused = unused[named:]
    if unused:
        text = "Took {names:listed} for labels, and not for spikes; {option} chooses the columns."
        doubt, option = options.layout is None and not timed, Option("skip_columns")
        notes.append(Note("columns-skipped", text, caution=doubt, names=unused, option=option))
    if header and layout_of(matrix, options, "wide") == "raster":
        by_unit = rows is None and stem not in _BIN_STEMS[1:] and len(columns) <= len(matrix)
        by_column = roles.mentions(stem, "trials") if options.layout == "trials" else by_unit
        options = replace(options, transpose=options.transpose or timed or by_column)
    return read_matrix(
        matrix, options, name, rows, columns if header and frame.shape[1] > 1 else None
    ).noting(*notes)


def _typed(frame: pd.DataFrame, words: np.ndarray, options: SpikeOptions) -> pd.DataFrame:
    """Numbers in the column of times or, if that is unknown, in each that may be it."""
    names = list(frame)
    times = options.columns("time_column", names) or roles.columns_for("time", names)[:1]
    times = times or [
        name
        for name, is_text in zip(names, words, strict=True)
        if len(names) == 1 or not (is_text or roles.names_a_role([name]))
    ]
    values = [
        cells.as_numbers(x, options.decimal) if name in times else _labels(x)
        for name, x in frame.items()
    ]
    return pd.DataFrame(dict(enumerate(values)), index=frame.index).set_axis(names, axis=1)
