"""A row for each event: what every format of events is read into, and tables of text as that."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netevalues._utils.arrays import Floats
from netevalues._utils.errors import InputError, Option
from netevalues._utils.wording import listed
from netevalues.io.columns import cells
from netevalues.io.columns.cells import Column, DecimalMark
from netevalues.io.source import Source
from netevalues.io.tabular.header import settle_header
from netevalues.io.tabular.sheets import open_sheet
from netevalues.spikes.data.time_units import ANY_UNIT, TimeUnit
from netevalues.spikes.detect.roles import columns_for, unit_of_header

from .margins import without_margins

COLUMN = Option("column", flag="--events-column")
UNIT, RATE = Option("time_unit", flag="--events-unit"), Option("sample_rate", flag="--events-rate")

_ONSET = rf"(?:event|stim|stimulus)?(?:onsets?|start|times?)(?:times?)?(?:{ANY_UNIT})?"
_TRIAL_ENDS = ("(?:trial)?start(?:time)?", "(?:trial)?(?:stop|end)(?:time)?")


@dataclass(frozen=True)
class EventOptions:
    """The arguments of `read_events` that a format needs. `ticks` make one second."""

    column: Column | None
    ticks: float | None
    decimal: DecimalMark | None
    separator: str | None
    sheet: str | int | None


@dataclass(frozen=True)
class EventTable:
    """The `times` under their `name`, all `columns` under their `names`, and any stated `unit`."""

    times: Floats
    name: str
    names: list[str]
    columns: list[Any]
    unit: TimeUnit | None = None
    trials: Floats | None = None
    decimal: DecimalMark | None = None

    def labels(self, wanted: Column, keyword: str) -> NDArray[Any]:
        """The column that `keyword` asks for: as numbers if it holds only those, else as words."""
        column = pd.Series(self.columns[cells.find_column(self.names, wanted, keyword)])
        if column.dtype.kind == "b":
            return column.to_numpy()
        if column.dtype.kind not in "iuf":
            text = cells.each_distinct(column, as_text)
            if not cells.are_numbers(text):
                return np.where(np.isin(text, ("", "NA", "n/a", "NaN")), np.array(None), text)
            column = pd.Series(text, column.index)
        numbers = cells.as_numbers(column, self.decimal)
        return numbers.astype(np.int64) if (numbers % 1 == 0).all() else numbers


def as_text(value: object) -> str:
    """A value as a table of text would spell it. HDF5 gives words as bytes."""
    return value.decode(errors="replace") if isinstance(value, bytes) else cells.as_cell(value)


def _names_times(headings: Sequence[str]) -> bool:
    return any(re.fullmatch(_ONSET, cells.word(x)) or columns_for("time", [x]) for x in headings)


def read_table(source: Source, options: EventOptions) -> EventTable:
    """A table of text, a spreadsheet or a Parquet file."""
    sheet = open_sheet(source, options.separator, options.sheet, is_header=_names_times)
    column, decimal = options.column, options.decimal
    words = not any(cells.is_number(x) for x in sheet.first)
    header = settle_header(sheet, None, lambda: words or cells.is_heading(column)).header
    commented = sheet.commented_header(lambda x: len(x) == 1 and _names_times(x))
    names = sheet.first if header else commented or [""] * len(sheet.first)
    frame, names = without_margins(sheet, header, names)
    if frame.empty:
        raise InputError("it holds no event times")
    if column is None and len(frame) == 1 < len(names) and not header:  # all the times on one line
        frame, names = frame.iloc[0].set_axis([1] * len(names)).to_frame(), [""]
    at = _onsets(names) if column is None else cells.find_column(names, column, "events_column")
    columns = [each for _, each in frame.items()]
    times, trials = cells.as_numbers(columns[at], decimal), _trials(columns, names, decimal)
    return EventTable(times, names[at], names, columns, unit_of_header(names[at]), trials, decimal)


def _onsets(names: list[str]) -> int:
    timed = [at for at, name in enumerate(names) if _names_times([name])]
    if len(names) > 1 and len(timed) != 1:
        choices = f"one of {listed(names)}" if any(names) else f"a number from 1 to {len(names)}"
        raise InputError("cannot tell which column holds the events; give ", COLUMN, f" {choices}")
    return timed[0] if timed else 0


def _trials(columns: list[Any], names: list[str], decimal: DecimalMark | None) -> Floats | None:
    """The start and stop of each trial, if the table has them as numbers."""
    words = [cells.word(name) for name in names]
    found = [[at for at, x in enumerate(words) if re.fullmatch(end, x)] for end in _TRIAL_ENDS]
    if any(len(places) != 1 for places in found):
        return None
    try:
        return np.column_stack([cells.as_numbers(columns[at], decimal) for (at,) in found])
    except InputError:  # such as times of day
        return None
