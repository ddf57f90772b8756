"""From spike times and events to a raster of trials."""

from bisect import bisect_left
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from netevalues._utils.arrays import Ints
from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note, caution, with_code, without_code
from netevalues._utils.wording import listed
from netevalues.spikes.adapters.activity import as_raster
from netevalues.spikes.adapters.binning import bin_spikes
from netevalues.spikes.adapters.observation import narrowed
from netevalues.spikes.adapters.recognition import as_spikes
from netevalues.spikes.data.events import START, STOP, Events
from netevalues.spikes.data.intervals import outside, union
from netevalues.spikes.data.raster import Raster, span_words
from netevalues.spikes.data.time_units import BIN_SIZE, TimeUnit
from netevalues.spikes.data.times import as_seconds
from netevalues.spikes.data.trains import Spikes

from .bins import Bins, default_bins
from .kept_spikes import within_trials

_MANY_OUTSIDE = 0.1  # of the events
_ROUNDING = 1e-6  # seconds by which a gap may overrun the blank


def trial_span(start: float, stop: float) -> tuple[float, float]:
    """The ends of a trial, in seconds from its event."""
    first, last = as_seconds(start, START), as_seconds(stop, STOP)
    if first >= last:
        raise InputError(START, " must come before ", STOP, "; both are seconds from the event")
    return first, last


def as_timed(
    spikes: Any, bin_size: float | None, sample_rate: float | None, time_unit: TimeUnit | None
) -> Spikes | Raster:
    """Spike times, or a raster, whose bins take `bin_size` if they have no width."""
    if isinstance(spikes, Raster):
        return spikes if spikes.bin_size else as_raster(spikes, bin_size)
    return as_spikes(spikes, sample_rate, time_unit)


def position_of(unit: Hashable, units: pd.Index) -> int:
    """Where `unit` stands among `units`. Its name may be given as text."""
    for spell in (repr, str):
        if spell(unit) in (names := list(map(spell, units.tolist()))):
            return names.index(spell(unit))
    raise InputError(Option("unit", unit), f" is not among the units ({listed(units)})")


def as_trials(raster: Raster) -> Raster:
    """A raster without trials as the trials of one unit, with a note that says so."""
    rows = len(raster.units)
    if raster.trials > 1 or rows == 1:
        return raster
    words = "The {count:,} rows are taken as the trials of one unit, in order of time."
    note = Note("rows-as-trials", words, count=rows)
    return replace(raster, units=pd.RangeIndex(1), trials=rows).noting(note)


def only_unit(raster: Raster, at: int) -> Raster:
    """The trials of the unit at one position."""
    size = raster.trials * raster.n_bins
    ends = [at * size, (at + 1) * size]
    begin, end = np.searchsorted(raster.active, ends)
    surplus = raster.surplus[slice(*(bisect_left(raster.surplus[:, 0], x) for x in ends))]
    first, last = np.searchsorted(raster.unobserved.ravel(), ends, side="right").tolist()
    gaps = raster.unobserved[first // 2 : (last + 1) // 2]
    return replace(
        raster,
        active=raster.active[begin:end] - at * size,
        surplus=surplus - np.array([at * size, 0]),
        unobserved=union(np.clip(gaps - at * size, 0, size)),
        units=raster.units[[at]],
    )


def without_units(raster: Raster, places: Ints) -> Raster:
    """The raster with the units at these positions unobserved."""
    if not len(places):
        return raster
    lost = union(np.column_stack([places, places + 1]) * raster.trials * raster.n_bins)
    return replace(
        raster,
        active=raster.active[outside(lost, raster.active)],
        surplus=raster.surplus[outside(lost, raster.surplus[:, 0])],
        unobserved=union(np.concatenate([raster.unobserved, lost])),
    )


def _coverage_cautions(spikes: Spikes, events: Events, start: float, stop: float) -> list[Note]:
    """Refuse events that all miss the recording, and warn if many do: the clocks may differ."""
    if len(spikes) < len(events.times):  # too few to mark the ends of the recording
        return []
    first, last, times = spikes.times.min(), spikes.times.max(), events.times
    outside = int(((times + start > last) | (times + stop < first)).sum())
    note = caution(
        "events-outside",
        "{count:,} of {events:#event} ({first_event:.6g} to {last_event:.6g} s) lie "
        "outside the spikes ({first_spike:.6g} to {last_spike:.6g} s); check that both "
        "have one clock and unit.",
        count=outside,
        events=len(times),
        first_event=times[0],
        last_event=times[-1],
        first_spike=first,
        last_spike=last,
    )
    if outside == len(times):
        raise InputError(note.removesuffix("."))
    return [note] if outside > _MANY_OUTSIDE * len(times) else []


def trial_raster(
    data: Any,
    events: Events | None,
    start: float,
    stop: float,
    bin_size: float | None,
    intervals: Any,
    exclude: Any,
    blank: tuple[float, float] | None = None,
) -> Raster:
    """Bin `data`, which is `Spikes` or a `Raster`, from `start` to `stop` around the `events`.

    A trial that lacks nothing but the `blank` counts as observed.
    """
    cautions: list[Note] = []
    if events and isinstance(data, Spikes) and data.trials == 1:
        cautions = _coverage_cautions(data, events, start, stop)
        if intervals is None:
            data, raised = within_trials(data, events, start, stop)
            cautions += raised
        data, intervals, exclude = narrowed(data, intervals, exclude), None, None
        if blank and data.intervals:
            blanks = events.times[:, None] + np.clip(blank, start, stop) + [-_ROUNDING, _ROUNDING]
            data = replace(data, intervals=tuple(union(np.r_[x, blanks]) for x in data.intervals))
    if isinstance(data, Raster) and not (bin_size := bin_size or data.bin_size):
        raise InputError("the raster's bins have no width; give ", BIN_SIZE)
    bins = (
        default_bins(data, events, start, stop) if bin_size is None else Bins(bin_size, start, stop)
    )
    settings = {
        "t_start": bins.start,
        "t_stop": bins.stop,
        "intervals": intervals,
        "exclude": exclude,
    }
    if events is None:
        if bins.early:
            data = replace(data, times=data.times + bins.early)
        return as_trials(bin_spikes(data, bins.width, **settings).noting(*bins.notes))
    raster = bin_spikes(data, bins.width, events=events.times - bins.early, **settings)
    first, last = events.times[0] + start, events.times[-1] + stop
    words = span_words(first, last, bins.width)
    origin = raster.origin and raster.origin.during(first, last, words)
    read, others = with_code(raster.notes, "read"), without_code(raster.notes, "read")
    return replace(
        raster, origin=origin, notes=(*read, *events.notes, *others, *bins.notes, *cautions)
    )
