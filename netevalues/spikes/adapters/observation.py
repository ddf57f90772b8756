"""When each unit was observed, and trials cut from that time."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from netevalues._utils.arrays import Floats
from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note
from netevalues._utils.optional import is_instance
from netevalues._utils.wording import listed
from netevalues.spikes.data.intervals import ALWAYS, Intervals, complement, union
from netevalues.spikes.data.time_units import T_START, T_STOP
from netevalues.spikes.data.times import ROUNDING, as_intervals, as_times
from netevalues.spikes.data.trains import Spikes


def _per_unit(value: Any, name: str | Option, spikes: Spikes) -> list[Intervals | None]:
    """Intervals for all units, or for those that a mapping names."""
    if not isinstance(value, Mapping):
        return [None if value is None else as_intervals(value, name)] * len(spikes.units)
    known = set(spikes.units)
    if unknown := [unit for unit in value if unit not in known]:
        cause = f" names unit {unknown[0]!r}, which is not among the units ({listed(spikes.units)})"
        raise InputError(name, cause, "; give a silent unit an empty train")
    return [as_intervals(value[unit], name) if unit in value else None for unit in spikes.units]


def narrowed(spikes: Spikes, intervals: Any, exclude: Any) -> Spikes:
    """The spikes, observed only within `intervals` and outside `exclude`."""
    if intervals is None and exclude is None:
        return spikes
    observed = []
    for own, within, gaps in zip(
        spikes.intervals or [ALWAYS] * len(spikes.units),
        _per_unit(intervals, "intervals", spikes),
        _per_unit(exclude, Option("exclude"), spikes),
        strict=True,
    ):
        lost = [complement(own), None if within is None else complement(within), gaps]
        observed.append(complement(union(np.concatenate([x for x in lost if x is not None]))))
    return replace(spikes, intervals=tuple(observed))


def _event_times(events: Any, length: float) -> Floats:
    times = as_times(events.t if is_instance(events, "pynapple", "Ts") else events, "events")
    if times.ndim != 1 or not times.size or not np.isfinite(times).all():
        raise InputError("events must be a flat list of finite times in seconds, one per trial")
    rising = np.sort(times)
    close = np.diff(rising) < length - ROUNDING * (np.abs(rising).max() + length)
    if close.any():
        first, second = rising[close.argmax() :][:2]
        cause = f"the trials at {first:g} and {second:g} s overlap, so spikes would count twice"
        raise InputError(cause, "; leave out one event, or bring ", T_START, " nearer to ", T_STOP)
    return times


def cut_trials(
    spikes: Spikes, events: Any, start: float, stop: float
) -> tuple[Spikes, NDArray[np.bool_], Floats]:
    """The spikes from `start` to `stop` around each event, the observed rows, and the events.

    A trial counts for a unit only if all of it was observed, so that every window of the unit
    sums the same trials.
    """
    if spikes.trials > 1:
        raise InputError("these spikes are cut into trials already; leave out events")
    onsets = _event_times(events, stop - start)
    slack = ROUNDING * (np.abs(onsets).max() + abs(start) + abs(stop))
    order = np.argsort(onsets)
    nudged = spikes.times + slack
    place = np.searchsorted(onsets[order] + start, nudged, side="right") - 1
    trial = order[place]
    kept = (place >= 0) & (nudged < onsets[trial] + stop)
    words = "Cut {trials:#trial} around the events, leaving out {spikes:#spike} between them."
    notes = [Note("trials-cut", words, trials=len(onsets), spikes=len(kept) - int(kept.sum()))]
    if spikes.intervals is None and len(spikes):
        idle = (onsets + start > spikes.times.max()) | (onsets + stop < spikes.times.min())
        if idle.any():
            words = (
                "Before the first spike or after the last: {count:#trial}, counted as silent; give "
                "intervals if the recording did not cover them."
            )
            notes.append(Note("trials-beyond-spikes", words, count=int(idle.sum())))
    whole = []
    for observed in spikes.intervals or [ALWAYS] * len(spikes.units):
        begun = np.searchsorted(observed[:, 0], onsets + start + slack, side="right")
        whole.append(np.append(-np.inf, observed[:, 1])[begun] >= onsets + stop - slack)
    cut = replace(
        spikes,
        times=np.maximum(nudged[kept] - onsets[trial[kept]], start),
        rows=spikes.rows[kept].astype(np.int64) * len(onsets) + trial[kept],
        trials=len(onsets),
        intervals=None,
    )
    return cut.noting(*notes), np.concatenate(whole), onsets
