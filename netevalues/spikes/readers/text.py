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
from netevalues.io.columns.totals import totals_note
from netevalues.io.source import Source
from netevalues.io.tabular.delimited import Sheet, TextSheet, UnevenRows
from netevalues.io.tabular.header import settle_header
from netevalues.io.tabular.sheets import open_sheet
from netevalues.spikes.adapters.recognition import looks_binned
from netevalues.spikes.data.raster import Raster
from netevalues.spikes.data.trains import Spikes
from netevalues.spikes.detect import roles
from netevalues.spikes.detect.order import evenly_spaced, rises, zero_padding
from netevalues.spikes.detect.unit_columns import find_trains, holds_labels

from . import layouts
from .layouts import SHAPE, TIMING, SpikeOptions, holds_counts, layout_of_matrix


def read_text(source: Source, options: SpikeOptions) -> tuple[Spikes | Raster, str]:
    """The spikes, and the format in words."""
    options.allow(
        "a table", *TIMING, *SHAPE, "skip_columns", "header", "separator", "decimal", "sheet"
    )
    if options.layout == "trials":
        raise InputError(
            "a table has its trials in a column headed trial; leave out ", Option("layout")
        )
    sheet = _open(source, options)
    try:
        if (table := _unfolded(sheet)) is not None:
            sheet, options = table, replace(options, layout="wide")
        header = settle_header(sheet, options.header, lambda: _guess_header(sheet, options)).header
        frame = sheet.frame(header)
    except UnevenRows as error:
        hint = "; for a line of times per unit, give "
        raise InputError(*error.parts, hint, Option("layout", "rows")) from None
    frame = _without_footer(frame, sheet) if header else frame
    frame, headings = _without_margins(frame.rename_axis("line"), sheet, header)
    if options.skip_columns is not None:
        frame = frame.drop(
            columns=cells.find_several(headings, options.skip_columns, "skip_columns")
        )
    frame = frame[[at for at in frame.columns if not _is_idle(frame[at], sheet.first[at], header)]]
    if frame.empty:
        raise InputError("it holds no spikes")
    names: list[Hashable] = [headings[at] or at + 1 for at in frame.columns]
    columns = [column for _, column in frame.items()]
    if options.layout in ("wide", "rows", "raster"):
        columns, names = _without_remarks(columns, names, source, options.layout)
    return _interpret(columns, names, header, options), sheet.kind


def _open(source: Source, options: SpikeOptions) -> Sheet:
    if options.layout == "rows" and not source.start.startswith((b"PAR1", b"PK\x03\x04")):
        return TextSheet(source, options.separator, ragged=True)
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
    trains = [cells.as_numbers(pd.Series(column[column != ""])) for column in table.sample.T]
    if not all(rises(train[None]) for train in trains):
        raise InputError(
            f"the names {listed(names)} and all numbers are on one line; restore its line ends"
        )
    words = "The file's one line was cut into rows of {columns}, a column for each name."
    sheet.source.note(caution("line-unfolded", words, columns=len(names)))
    table.kind = sheet.kind
    return table


def _without_footer(frame: pd.DataFrame, sheet: Sheet) -> pd.DataFrame:
    """Drop another table that follows a blank line, and has no numbers under the times."""
    if not (times := roles.columns_for("time", sheet.first)):
        return frame
    column = frame[sheet.first.index(str(times[0]))]
    if column.dtype != object:
        return frame
    for start in np.flatnonzero(np.diff(frame.index) > 1) + 1:
        if not cells.is_number(column.iloc[start]):
            rest = column.iloc[start:]
            if sum(map(cells.is_number, rest)) >= len(rest) / 2:
                break
            words = "Skipped {count:#row} below the spikes, from line {line}."
            has_numbers, line = any(map(cells.is_number, rest)), int(rest.index[0])
            sheet.source.note(
                Note("footer", words, caution=has_numbers, count=len(rest), line=line)
            )
            return frame.iloc[:start]
    return frame


def _guess_header(sheet: Sheet, options: SpikeOptions) -> bool:
    first = sheet.first
    if roles.names_a_role(first):
        return True
    if not any(map(cells.is_number, first)):
        return options.layout != "rows" or sheet.has_text_over_numbers()
    # Distinct whole numbers over columns of fractions or of 0s and 1s number those columns.
    corner = int(not cells.is_number(first[0]))
    first, below = first[corner:], sheet.sample[:, corner:]
    if len(first) < 2 or not cells.are_whole(first) or len(set(first)) < len(first):
        return False
    fractions = not any(cells.are_whole(column) for column in below.T if any(column))
    if below.size and (fractions or (len(first) > 3 and set(below.ravel()) <= {"0", "1"})):
        words = "The first row, {row:listed}, is taken as a header; if it is data, give {option}."
        sheet.source.note(
            Note("numbers-as-header", words, row=first, option=Option("header", False))
        )
        return True
    return False


def _commented_headings(sheet: Sheet) -> list[str]:
    """The headings of a long table in a comment, as `np.savetxt` writes them, if they fit it."""
    names = sheet.commented_header(roles.names_a_role) or []
    times = roles.columns_for("time", names)
    if len(times) == 1 and (len(names) == 1 or roles.columns_for("unit", names)):
        column = sheet.sample[:, names.index(str(times[0]))]
        if not cells.are_whole(column) or 2 * len(set(column)) > len(column):  # no labels
            return names
    return [""] * len(sheet.first)


def _without_margins(
    frame: pd.DataFrame, sheet: Sheet, header: bool
) -> tuple[pd.DataFrame, list[str]]:
    """Drop a last row of totals, and move a row of units of measure up into the headings."""
    headings = sheet.first if header else _commented_headings(sheet)
    top, bottom = (list(cells.as_text(frame.iloc[at].astype(str))) for at in (0, -1))
    notes = [note for label in bottom[:2] if (note := totals_note(label, "row"))]
    if len(frame) > 1 and notes:
        sheet.source.note(notes[0])
        frame = frame.iloc[:-1]
    if header and all(roles.unit_of_header(x) or not cells.word(x) for x in top):
        words = "Line {line} is taken as part of the header."
        sheet.source.note(Note("units-in-header", words, line=frame.index[0]))
        pairs = zip(headings, top, strict=True)
        headings = [
            name if roles.unit_of_header(x) in (None, roles.unit_of_header(name)) else f"{name} {x}"
            for name, x in pairs
        ]
        frame = frame.iloc[1:]
    return frame, headings


def _without_remarks(
    columns: list[pd.Series], names: list[Hashable], source: Source, layout: str
) -> tuple[list[pd.Series], list[Hashable]]:
    """Drop the columns of text, but for a first one that names the rows."""
    kept = [at for at, x in enumerate(columns) if _is_numeric(x) or (at == 0 and layout != "wide")]
    if not 0 < len(kept) < len(columns):
        return columns, names
    unused = (name for at, name in enumerate(names) if at not in kept)
    words = "Columns of text were not used: {names:listed}."
    source.note(Note("text-columns", words, names=unused))
    return [columns[at] for at in kept], [names[at] for at in kept]


def _is_idle(column: pd.Series, heading: str, header: bool) -> bool:
    """Whether a column is empty and unnamed, or holds the row numbers that R and pandas write."""
    if heading:
        return False
    text = cells.as_text(column.iloc[:1000])
    if header and column.name == 0 and cells.are_whole(text) and len(set(text)) == len(text):
        return True
    return not text.any() and not cells.as_text(column).any()


def _is_numeric(column: pd.Series) -> bool:
    """Whether most cells are numbers, so that any other is an error and not a name."""
    text = [cell for cell in cells.as_text(column.iloc[:200]) if not cells.is_missing(cell)]
    return 2 * sum(map(cells.is_number, text)) >= len(text)


def _labels(column: pd.Series) -> np.ndarray:
    """Names as typed, but whole numbers as integers. An empty cell is None."""
    text = cells.as_text(column)
    distinct = set(text)
    if "" not in distinct and cells.are_whole(distinct):
        return cells.each_distinct(text, lambda cell: int(float(cell)), np.int64)
    return cells.each_distinct(text, lambda cell: cell or None)


def _interpret(
    columns: list[pd.Series], names: list[Hashable], header: bool, options: SpikeOptions
) -> Spikes | Raster:
    layout = "long" if options.long else options.layout
    texts = [at for at, column in enumerate(columns) if not _is_numeric(column)]
    named_rows = texts == [0] and len(columns) > 1 and columns[0].is_unique
    if layout is None and named_rows and len(columns) > 2 and not roles.columns_for("time", names):
        matrix = _numbers(columns[1:], options)
        layout = "raster" if holds_counts(matrix) else "rows" if rises(matrix) else None
    looks_long = texts or roles.names_a_role(names) or len(names) == 1
    if layout == "long" or (layout is None and looks_long):
        frame = _typed(columns, names, options)
        return _timed_raster(frame, options) or _long_or_column(frame, options)
    if named_rows and layout != "wide":
        matrix, units = _numbers(columns[1:], options), list(_labels(columns[0]))
        if layout == "rows":
            return layouts.read_padded(matrix, units, options, "row")
        return layouts.read_raster(matrix, options, names[1:] if options.transpose else units)
    matrix = _numbers(columns, options)
    frame = pd.DataFrame(matrix, index=columns[0].index).set_axis(names, axis=1)
    if not header and layout is None and len(matrix) > 2 and layout_of_matrix(matrix) == "long":
        return layouts.read_long(frame, options)
    if not header or layout == "rows":
        return layouts.read_matrix(matrix, options)
    if layout == "raster" or (layout is None and holds_counts(matrix)):
        if all(cells.is_number(str(name)) for name in names) or len(names) > len(matrix):
            return layouts.read_raster(matrix, options)
        return layouts.read_raster(matrix, replace(options, transpose=True), names)
    each = (column for _, column in frame.items())
    if layout is None and not rises(matrix.T) and any(map(holds_labels, each)):
        return layouts.read_long(frame, options)
    kept, cautions = list(range(len(names))), tuple[Note, ...]()
    if options.skip_columns is None:
        kept, cautions = find_trains(frame.mask(zero_padding(matrix.T).T))
    names = [names[at] for at in kept]
    if options.sample_rate is None and options.time_unit is None:
        options = replace(options, time_unit=roles.unit_of_headers(names))
    return layouts.read_padded(matrix.T[kept], names, options, "column").noting(*cautions)


def _numbers(columns: list[pd.Series], options: SpikeOptions) -> np.ndarray:
    """All the cells at once, so that they share one decimal mark."""
    if all(column.dtype != object for column in columns):
        return np.column_stack(columns).astype(float)
    text = np.column_stack([cells.as_text(column) for column in columns])
    flat = pd.Series(text.ravel(), index=columns[0].index.repeat(len(columns)), dtype=object)
    return cells.as_numbers(flat, options.decimal).reshape(text.shape)


def _typed(columns: list[pd.Series], names: list[Hashable], options: SpikeOptions) -> pd.DataFrame:
    """Numbers in the column of times or, if that is unknown, in each that may be it."""
    chosen = options.time(names)
    times = roles.columns_for("time", names)[:1] if chosen is None else [chosen]
    if not times and len(names) == 1:
        times = names
    if not times:
        labels = roles.columns_for("unit", names) + roles.columns_for("trial", names)
        pairs = zip(names, columns, strict=True)
        times = [name for name, column in pairs if name not in labels and _is_numeric(column)]
    values = [
        cells.as_numbers(column, options.decimal) if name in times else _labels(column)
        for name, column in zip(names, columns, strict=True)
    ]
    return pd.DataFrame(dict(enumerate(values)), index=columns[0].index).set_axis(names, axis=1)


def _long_or_column(frame: pd.DataFrame, options: SpikeOptions) -> Spikes | Raster:
    if frame.shape[1] == 1 and not options.long and looks_binned(frame.to_numpy()):
        return layouts.read_matrix(frame.to_numpy(), options)
    return layouts.read_long(frame, options)


def _timed_raster(frame: pd.DataFrame, options: SpikeOptions) -> Raster | None:
    """Evenly spaced times beside columns of 0s and 1s are bins, with a column per unit."""
    times = roles.columns_for("time", frame.columns)[:1]
    if options.long or not times or len(frame) < 10 or not frame.columns.is_unique:
        return None
    rest, steps = frame.drop(columns=times), frame[times[0]].diff().to_numpy()[1:]
    if rest.empty or roles.columns_for("unit", rest.columns) or not looks_binned(rest.to_numpy()):
        return None
    if not (steps[0] > 0 and evenly_spaced(frame[times[0]].to_numpy(), 1)):
        return None
    raster = layouts.read_raster(rest.to_numpy(), replace(options, transpose=True), list(rest))
    words = "Column {column!r} steps by {step:.6g}, so each row is taken as one time bin."
    note = Note("rows-as-bins", words, column=times[0], step=steps[0])
    return raster.noting(note)
