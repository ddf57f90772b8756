"""The units and the events of a Neurodata Without Borders file."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note
from netevalues._utils.optional import require
from netevalues._utils.wording import listed
from netevalues.io.columns.cells import text_as_names
from netevalues.io.columns.readings import choose, passed_over
from netevalues.io.source import Source, parsing
from netevalues.io.variables import load_dataset
from netevalues.spikes.adapters.observation import narrowed
from netevalues.spikes.data.times import as_intervals
from netevalues.spikes.data.trains import Spikes, from_trains, in_seconds

from .event_tables import COLUMN, RATE, UNIT, EventOptions, EventTable, as_text
from .options import SpikeOptions
from .sorters.quality import by_quality

_QUALITY = ("quality", "KSLabel")


def read_nwb(source: Source, options: SpikeOptions) -> tuple[Spikes, str]:
    """The units' spikes, observed in their `obs_intervals` and outside the `invalid_times`."""
    options.allow("an NWB file, whose times are in seconds", "good_only", "variable")
    h5py = require("h5py", "Reading an NWB file")
    with parsing("NWB"), h5py.File(source.binary(), "r") as file:
        table = file[_choose_table(file, source, options.variable)]
        ids = load_dataset(table["id"], source).tolist()
        if "unit_name" in table:
            ids = _names(load_dataset(table["unit_name"], source), ids)
        trains = _ragged(table, "spike_times", len(ids), source)
        spikes = in_seconds(from_trains(trains, ids), None, "s")
        if "obs_intervals" in table:
            observed = _ragged(table, "obs_intervals", len(ids), source)
            intervals = tuple(as_intervals(pairs, "obs_intervals") for pairs in observed)
            spikes = replace(spikes, intervals=intervals)
            words = "Each unit counts as observed in its obs_intervals."
            source.note(Note("observed-intervals", words))
        if (invalid := file.get("intervals/invalid_times")) is not None:
            ends = [load_dataset(invalid[end], source) for end in ("start_time", "stop_time")]
            spikes = narrowed(spikes, None, np.column_stack(ends))
            words = "Masked {count:#span} of invalid_times."
            source.note(Note("invalid-times", words, count=len(ends[0])))
        texts = [x for x in _QUALITY if x in table and h5py.check_string_dtype(table[x].dtype)]
        labels = [x.decode() for x in load_dataset(table[texts[0]], source)] if texts else None
    where = f"the column {(texts or _QUALITY)[0]!r}"
    return by_quality(spikes, labels, where, options.good_only), "NWB"


def read_nwb_events(source: Source, options: EventOptions) -> EventTable:
    """A column of the trials table, or "table/column" of another table of intervals or events."""
    if options.ticks not in (None, 1):
        raise InputError("NWB times are seconds; leave out ", UNIT, " and ", RATE)
    h5py = require("h5py", "Reading an NWB file")
    with parsing("NWB"), h5py.File(source.binary(), "r") as file:
        tables = {
            title: {
                name: values
                for name, values in table.items()
                if getattr(values, "ndim", 0) == 1
                and values.dtype.kind in "biufOS"
                and not re.fullmatch("id|.*_index", name)
                and f"{name}_index" not in table  # which holds a list for each row
            }
            for group in ("events", "intervals")
            for title, table in file.get(group, {}).items()
            if title != "invalid_times" and hasattr(table, "items")
        }
        title, name = _choose_events(tables, options.column)
        columns = {each: load_dataset(x, source) for each, x in tables[title].items()}
        trials = tables.get("trials", {})
        ends = [load_dataset(trials[x], source) for x in ("start_time", "stop_time") if x in trials]
    return EventTable(
        columns[name].astype(float),
        f"{title}/{name}".removeprefix("trials/"),
        list(columns),
        list(columns.values()),
        "s",
        np.column_stack(ends).astype(float) if len(ends) == 2 else None,
    )


def _choose_events(tables: dict[str, dict[str, Any]], wanted: object) -> tuple[str, str]:
    """The table and its column. By default the trials' starts, or the only table's onsets."""
    places = {
        f"{title}/{name}".removeprefix("trials/"): (title, name)
        for title, table in tables.items()
        for name, values in table.items()
        if values.dtype.kind in "iuf"
    }
    if not places:
        raise InputError("it has no table of trials or events; give them in a file of their own")
    onsets = {title: (title, x) for title, x in places.values() if x in ("start_time", "timestamp")}
    if wanted is None and ("trials" in onsets or len(onsets) == 1):
        return onsets.get("trials", next(iter(onsets.values())))
    if found := (onsets | places).get(re.sub("^trials/", "", str(wanted))):
        return found
    cause = f"it has no column of times {wanted!r}" if wanted else "it has several tables of events"
    raise InputError(f"{cause}; for ", COLUMN, f" give one of {listed(places)}")


def _choose_table(file: Any, source: Source, wanted: str | None) -> str:
    """The path of the units table. Besides the main one, processing modules may have theirs."""
    paths: list[str] = []
    file.visit(lambda path: paths.append(path) if path.endswith("/spike_times") else None)
    tables = [path.rpartition("/")[0] for path in paths]
    tables = [table for table in tables if f"{table}/id" in file]
    if not tables:
        raise InputError("there is no units table with spike_times in this HDF5 file")
    option, name = Option("variable"), wanted.strip("/") if wanted else None
    name = name or ("units" if "units" in tables else None)
    chosen = tables[choose(tables, name, "units table", option)]
    source.note(*([] if wanted else passed_over([chosen], tables, option, doubt=True)))
    return chosen


def _names(values: np.ndarray, ids: list[Any]) -> list[Any]:
    """The units' own names, if each has one."""
    texts = list(map(as_text, values))
    usable = len(texts) == len(set(texts)) == len(ids) and all(texts)
    return text_as_names(np.array(texts, dtype=object)).tolist() if usable else ids


def _ragged(table: Any, column: str, units: int, source: Source) -> list[np.ndarray]:
    """One array per unit, from a flat column and the index of where each unit's part ends."""
    values = load_dataset(table[column], source)
    ends = load_dataset(table[f"{column}_index"], source).astype(np.int64)
    if len(ends) != units or (np.diff(ends, prepend=0) < 0).any() or ends[-1:].sum() != len(values):
        raise InputError(f"{column}_index does not fit {column} and the {units} units' ids")
    return np.split(values, ends)[:-1]
