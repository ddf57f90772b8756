"""Reading the times of events from files."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from netevalues._utils.arrays import Floats
from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note, caution
from netevalues._utils.optional import require
from netevalues._utils.wording import listed
from netevalues.io.columns import cells
from netevalues.io.columns.cells import Column, DecimalMark
from netevalues.io.columns.totals import totals_note
from netevalues.io.source import Source, opened, parsing
from netevalues.io.tabular.delimited import Sheet
from netevalues.io.tabular.header import settle_header
from netevalues.io.tabular.sheets import open_sheet
from netevalues.io.variables import HDF5_MAGIC, NUMPY_MAGIC, load_dataset, load_npy, load_variables
from netevalues.provenance.origin import PathLike
from netevalues.spikes.data.events import Events
from netevalues.spikes.data.time_units import ANY_UNIT, TimeUnit
from netevalues.spikes.data.times import all_whole, ticks_per_second
from netevalues.spikes.data.trains import unit_unknown
from netevalues.spikes.detect.roles import columns_for, unit_of_header

from .event_variables import COLUMN, from_array, from_variables, names_spikes

_UNIT = Option("time_unit", flag="--events-unit")
_RATE = Option("sample_rate", flag="--events-rate")
_ONSET = rf"(?:event|stim|stimulus)?(?:onsets?|start|times?)(?:times?)?(?:{ANY_UNIT})?"
_LARGE = 10_000  # whole-numbered times from here on are more likely samples or ms than seconds
_LARGE_VARIABLE = 1000  # the same in a .mat or .npz file, as for its spikes
_TRIAL_ENDS = ("(?:trial)?start(?:time)?", "(?:trial)?(?:stop|end)(?:time)?")


def read_events(
    path: PathLike,
    column: Column | None = None,
    *,
    time_unit: TimeUnit | None = None,
    sample_rate: float | None = None,
    decimal: DecimalMark | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> Events:
    """Read the times of events for `response_test`.

    Parameters
    ----------
    path
        A table (text, .xlsx or Parquet), or a .npy, .npz, .mat or NWB file.
    column
        A heading, or a number from 1. By default the only column, or the only one with a heading
        such as "onset" or "time". For NWB, a column of the trials table, by default "start_time",
        or "table/column" for another table of intervals. For .mat and .npz, a variable, or
        "variable/1" for a column of a matrix; by default the only one that fits.
    time_unit, sample_rate
        As in `bin_spikes`. By default seconds, or what a heading such as "onset_ms" says.
    decimal, separator, encoding, sheet
        For tables, as in `read_spikes`. By default each is found from the file.

    Returns
    -------
    Events
        The times in seconds, in the file's order, with NaN for an empty cell. A table with the
        start and stop of each trial gives those too.

    Raises
    ------
    InputError
        If the file is damaged, or the column or the unit of time is in doubt.

    Examples
    --------
    >>> import pathlib, tempfile, netevalues as ne
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "events.csv")
    ...     _ = path.write_text("tone,onset_ms\\nhigh,1500\\nlow,4250\\n")
    ...     ne.read_events(path).times.tolist()
    [1.5, 4.25]
    """
    if time_unit is not None and sample_rate is not None:
        raise InputError("give ", _UNIT, " or ", _RATE, ", not both")
    ticks = ticks_per_second(sample_rate, time_unit)
    with opened(path, encoding) as source:
        kind, large, trials = "column", _LARGE, None
        if source.start.startswith(HDF5_MAGIC):
            if ticks not in (None, 1):
                raise InputError(
                    "NWB times are seconds; leave out ", _RATE if sample_rate else _UNIT
                )
            (times, name, trials), ticks = _from_nwb(source, str(column or "start_time")), 1.0
        elif source.start.startswith(NUMPY_MAGIC):
            times, name = from_array(load_npy(source), column), ""
        elif source.start.startswith(b"MATLAB") or source.suffix == ".npz":
            (times, name), kind, large = _from_variable(source, column), "variable", _LARGE_VARIABLE
        else:
            table = open_sheet(source, separator, sheet, is_header=_names_times)
            times, name, trials = _from_table(table, column, decimal)
        known = times[~np.isnan(times)]
        if not len(known):
            raise InputError("it holds no event times")
        if np.isinf(known).any():
            raise InputError(f"event {np.isinf(times).argmax() + 1} has no finite time; remove it")
        if column is None and names_spikes(name):
            words = (
                "The events are taken from {name!r}, which is named for spikes; if that is meant, "
                "name it in {option}."
            )
            source.note(caution("events-named-for-spikes", words, name=name, option=COLUMN))
        heading = name if kind == "column" else _as_heading(name)
        ticks = ticks or ticks_per_second(None, unit_of_header(heading))
        if ticks is None and all_whole(known) and known.max() >= large:
            raise unit_unknown(known.max(), _RATE, _UNIT)
        where = f"{kind} {name!r} of {source.path.name}" if name else source.path.name
        first, last = (x / (ticks or 1) for x in (known.min(), known.max()))
        words = "Read {count:#event} in {where}, from {first:.6g} to {last:.6g} s."
        note = Note("read", words, count=len(known), where=where, first=first, last=last)
        trials = None if trials is None else trials / (ticks or 1)
        return Events(times / (ticks or 1), (note, *source.notes), trials)


def _as_heading(variable: str) -> str:
    """A name such as "stim.onsetMs" as words. One word alone, such as "h", states no unit."""
    words = cells.words_of(variable.rpartition(".")[2])
    return " ".join(words) if len(words) > 1 else ""


def _from_nwb(source: Source, wanted: str) -> tuple[Floats, str, Floats | None]:
    h5py = require("h5py", "Reading an NWB file")
    with parsing("NWB"), h5py.File(source.binary(), "r") as file:
        columns = {
            f"{title}/{name}".removeprefix("trials/"): values
            for title, table in file.get("intervals", {}).items()
            for name, values in table.items()
            if getattr(values, "ndim", 0) == 1
            and values.dtype.kind in "iuf"
            and not re.fullmatch("id|.*_index", name)
        }
        if not columns:
            raise InputError("it has no trials table; give the events in a file of their own")
        if (name := wanted.removeprefix("trials/")) not in columns:
            raise InputError(f"it has no column of times {wanted!r}; use one of {listed(columns)}")
        ends = [
            load_dataset(columns[x], source) for x in ("start_time", "stop_time") if x in columns
        ]
        trials = np.column_stack(ends).astype(float) if len(ends) == 2 else None
        return np.asarray(load_dataset(columns[name], source), dtype=float), name, trials


def _from_variable(source: Source, column: Column | None) -> tuple[Floats, str]:
    variables = load_variables(source)
    times, name = from_variables(variables, column)
    if column is None and (others := [other for other in variables if other != name]):
        words = "The events are not taken from {others:listed}; {option} picks a variable."
        source.note(Note("events-variable-chosen", words, others=others, option=COLUMN))
    return times, name


def _names_times(headings: Sequence[str]) -> bool:
    return any(re.fullmatch(_ONSET, cells.word(x)) or columns_for("time", [x]) for x in headings)


def _from_table(
    sheet: Sheet, column: Column | None, decimal: DecimalMark | None
) -> tuple[Floats, str, Floats | None]:
    words = not any(cells.is_number(x) for x in sheet.first)
    header = settle_header(sheet, None, lambda: words or cells.is_heading(column)).header
    frame, names = sheet.frame(header), sheet.first if header else [""] * len(sheet.first)
    if not header:
        names = sheet.commented_header(lambda x: len(x) == 1 and _names_times(x)) or names
    totals = [note for label in frame.iloc[-1, :2] if (note := totals_note(label, "row"))]
    if totals and len(frame) > 1:
        sheet.source.note(totals[0])
        frame = frame.iloc[:-1]
    if column is None and len(frame) == 1 < len(names) and not header:  # all the times on one line
        return cells.as_numbers(frame.iloc[0].set_axis([1] * len(names)), decimal), "", None
    if column is not None:
        at = cells.find_column(names, column, "events_column")
    else:
        timed = [x for x in names if _names_times([x])]
        if len(names) > 1 and len(timed) != 1:
            choices = f"one of {listed(names)}" if header else f"a number from 1 to {len(names)}"
            raise InputError(
                "cannot tell which column holds the events; give ", COLUMN, f" {choices}"
            )
        at = names.index(timed[0]) if timed else 0
    return cells.as_numbers(frame.iloc[:, at], decimal), names[at], _trials(frame, names, decimal)


def _trials(
    frame: pd.DataFrame, names: Sequence[str], decimal: DecimalMark | None
) -> Floats | None:
    """The start and stop of each trial, if the table has them as numbers."""
    words = [cells.word(name) for name in names]
    found = [[at for at, x in enumerate(words) if re.fullmatch(end, x)] for end in _TRIAL_ENDS]
    if any(len(places) != 1 for places in found):
        return None
    try:
        return np.column_stack([cells.as_numbers(frame.iloc[:, at], decimal) for (at,) in found])
    except InputError:  # such as times of day
        return None
