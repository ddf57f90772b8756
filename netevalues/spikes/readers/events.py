"""Reading the times of events from files."""

import shlex
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note, caution
from netevalues._utils.progress import progress_bar
from netevalues._utils.wording import listed, quoted
from netevalues.io.columns import cells
from netevalues.io.columns.cells import Column, DecimalMark
from netevalues.io.columns.preview import SAMPLE_ROWS
from netevalues.io.columns.profile import Profile
from netevalues.io.registry import Format, Registry
from netevalues.io.skipping import SkipRows
from netevalues.io.source import Source, opened
from netevalues.io.variables import HDF5_MAGIC, NUMPY_MAGIC
from netevalues.provenance.origin import PathLike
from netevalues.spikes.data.events import Events
from netevalues.spikes.data.time_units import TimeUnit
from netevalues.spikes.data.times import all_whole, ticks_per_second
from netevalues.spikes.data.trains import unit_unknown
from netevalues.spikes.detect.roles import mentions

from .event_tables import COLUMN, RATE, UNIT, EventOptions, EventTable, as_text

_ARRAYS = (NUMPY_MAGIC, b"MATLAB")
_FORMATS = Registry[Callable[[Source, EventOptions], EventTable]](
    "netevalues.spikes.readers",
    Format("arrays", "event_variables:read_variables", (".npy", ".npz", ".mat"), _ARRAYS),
    Format("nwb", "nwb:read_nwb_events", (".nwb",), magic=(HDF5_MAGIC,)),
    Format("table", "event_tables:read_table"),
)
_LARGE = 10_000  # whole-numbered times from here on are more likely samples or ms than seconds
_LONG_GAP = 200  # seconds, which few experiments wait before every event


@progress_bar("Reading")
def read_events(
    path: PathLike,
    column: Column | None = None,
    *,
    condition_column: Column | None = None,
    where: Mapping[Column, Any] | None = None,
    time_unit: TimeUnit | None = None,
    sample_rate: float | None = None,
    decimal: DecimalMark | None = None,
    skip_rows: SkipRows | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> Events:
    """Read the times of events for `response_test`.

    Parameters
    ----------
    path
        A table (text, Excel, Parquet or R), or a .npy, .npz, .mat or NWB file.
    column
        A heading, or a number from 1. By default the only column, or the only one with a heading
        such as "onset" or "time". For NWB, a column of the trials table, by default "start_time",
        or "table/column" for another table of intervals or events. For .mat and .npz, a variable,
        or "variable/1" for a column of a matrix; by default the only one that fits.
    condition_column
        The column, or the variable, that gives each event its condition.
    where
        Keep only the events with these values, as in {"side": "left", "contrast": [0.5, 1]}.
    time_unit, sample_rate
        As in `bin_spikes`. By default seconds, or what a heading such as "onset_ms" says.
    decimal, skip_rows, separator, encoding, sheet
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
        raise InputError("give ", UNIT, " or ", RATE, ", not both")
    if not isinstance(where, Mapping | None):
        raise InputError(Option("where"), ' takes a dict, such as {"side": "left"}')
    ticks = ticks_per_second(sample_rate, time_unit)
    options = EventOptions(column, ticks, decimal, separator, sheet)
    with opened(path, encoding, skip_rows=skip_rows) as source:
        table = _FORMATS.reader(_FORMATS.recognise(source) or "table")(source, options)
        if np.isinf(table.times).any():
            place = np.isinf(table.times).argmax() + 1
            raise InputError(f"event {place} has no finite time; remove it")
        if column is None and mentions(table.name, "no events"):
            words = (
                "The events are taken from {name!r}, which is named for spikes; if that is meant, "
                "name it in {option}."
            )
            source.note(caution("events-named-for-spikes", words, name=table.name, option=COLUMN))
        kept = _chosen(table, where or {}, source)
        known = table.times[kept & ~np.isnan(table.times)]
        if not len(known):
            raise InputError("it holds no event times" + (" with those values" if where else ""))
        conditions = None
        if condition_column is None:
            source.note(*_pooled(table, kept))
        else:
            conditions = _labels(table, condition_column, "condition_column", source)
        ticks = ticks or ticks_per_second(None, table.unit) or _seconds(known, source)
        origin = f"{table.name!r} of {source.path.name}" if table.name else source.path.name
        words = "Read {count:#event} in {where}, from {first:.6g} to {last:.6g} s."
        first, last = known.min() / ticks, known.max() / ticks
        note = Note("read", words, count=len(known), where=origin, first=first, last=last)
        trials = None if table.trials is None else table.trials / ticks
        return Events(table.times / ticks, (note, *source.notes), trials, conditions).subset(kept)


def _seconds(times: np.ndarray, source: Source) -> float:
    """The ticks in a second for times without a unit, which must pass for seconds."""
    if all_whole(times) and times.max() >= _LARGE:
        raise unit_unknown(times.max(), RATE, UNIT)
    if len(times) > 2 and (gap := np.median(np.diff(np.sort(times)))) > _LONG_GAP:
        words = (
            "The events are taken as seconds, {gap:,.6g} s apart; if not, give {unit} or {rate}."
        )
        source.note(caution("unusual-times", words, gap=gap, unit=UNIT, rate=RATE))
    return 1.0


def _pooled(table: EventTable, kept: np.ndarray) -> list[Note]:
    """A caution on a column of a few values: responses of opposite sign cancel when pooled."""
    for at, column in enumerate(table.columns):
        profile = Profile(map(as_text, np.asarray(column)[kept][:SAMPLE_ROWS].tolist()))
        if len(profile.distinct) > 1 and profile.is_category:
            words = (
                "Events of different kinds in column {name!r} ({kinds:listed}) are taken together, "
                "which may hide a response; {option} keeps one kind."
            )
            name, kinds = table.names[at] or str(at + 1), sorted(profile.distinct)
            flag = f"--where {shlex.quote(f'{name}={kinds[0]}')}"
            option = Option("where", {name: kinds[0]}, flag)
            return [caution("kinds-pooled", words, name=name, kinds=kinds, option=option)]
    return []


def _labels(table: EventTable, wanted: Column, keyword: str, source: Source) -> np.ndarray:
    labels = table.labels(wanted, keyword)
    if labels.dtype == object:
        source.note(*cells.odd_names(pd.Series(labels).dropna().unique(), "values", caution=True))
    return labels


def _chosen(table: EventTable, where: Mapping[Column, Any], source: Source) -> np.ndarray:
    """Which events have the wanted values. Numbers match as numbers, so 0.50 is 0.5."""
    kept = np.ones(len(table.times), dtype=bool)
    for name, wanted in where.items():
        codes, labels = pd.factorize(_labels(table, name, "where", source), sort=True)
        keys, places = [_key(label) for label in labels], []
        for value in wanted if pd.api.types.is_list_like(wanted) else [wanted]:
            if _key(value) not in keys:
                values = listed(map(cells.as_cell, labels))
                cause = f"no event has {quoted(value)} in {quoted(name)}; for "
                raise InputError(cause, Option("where"), f" give one of {values}")
            places += [at for at, key in enumerate(keys) if key == _key(value)]
        kept &= np.isin(codes, places)
    if where:
        words = "Kept {count:,} of {events:#event}, by {names:listed}."
        source.note(Note("events-chosen", words, count=kept.sum(), events=len(kept), names=where))
    return kept


def _key(value: Any) -> float | str:
    """Six digits of a fraction, since files often hold them in single precision."""
    text = {"true": "1", "false": "0"}.get(str(value).casefold(), str(value).strip())
    try:
        number = float(text)
    except ValueError:
        return text
    return number if number.is_integer() else float(f"{number:.6g}")
