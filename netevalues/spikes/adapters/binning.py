"""From spike times to a raster."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from netevalues._utils.arrays import Ints, spans, without_repeats
from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note, caution, without_code
from netevalues._utils.progress import progress_bar
from netevalues.spikes.data.intervals import (
    NO_CELLS,
    Intervals,
    complement,
    outside,
    runs_of,
    union,
)
from netevalues.spikes.data.raster import Raster, merged_note, span_words, unobserved_note
from netevalues.spikes.data.recording import Recording, of_times
from netevalues.spikes.data.time_units import (
    BIN_SIZE,
    T_START,
    T_STOP,
    TIME_UNIT,
    TimeUnit,
    duration_words,
)
from netevalues.spikes.data.times import ROUNDING, as_bin_size, as_seconds
from netevalues.spikes.data.trains import Spikes
from netevalues.spikes.detect.clock import clock_tick, uneven_bins

from .activity import as_raster
from .from_elephant import is_elephant
from .observation import cut_trials, narrowed
from .recognition import as_spikes

_EDGE = 1e-8  # of a bin: a time this close below an edge was meant to be on it
_MOST_SLACK = 0.01  # of a bin: with more rounding error than this, spikes land in wrong bins
_MOST_CELLS = 2**53  # a float holds every whole number up to here
_LEAD_IN_CHANCE = 1e-4  # a silence this unlikely at the observed rate is no part of the recording
_FEWEST_FOR_RATE = 10  # spikes; fewer may be one burst, and tell nothing of the rate
_NEARLY_ALL = 0.95  # of the spikes of trials, outside the window
_USUAL_GAPS = 3  # unless this many later gaps are as long, as between bursts


@progress_bar("Binning")
def bin_spikes(
    spikes: Any,
    bin_size: float,
    *,
    t_start: float | None = None,
    t_stop: float | None = None,
    sample_rate: float | None = None,
    time_unit: TimeUnit | None = None,
    intervals: Any = None,
    exclude: Any = None,
    events: Any = None,
) -> Raster:
    """Mark the half-open time bins in which each unit fired.

    Parameters
    ----------
    spikes
        The times of one unit; a list or dict with the times of each unit or trial; a (times, units)
        pair, array or DataFrame; neo SpikeTrains; a pynapple TsGroup; a SpikeInterface sorting of
        one segment; or the result of `read_spikes`. A `Raster` or Elephant's BinnedSpikeTrain is
        binned again, at a multiple of its bin size.
    bin_size
        In seconds, like every time below. Each may also carry its own unit.
    t_start, t_stop
        The span to bin; a part bin at its end is left out. By default the span of the
        observation intervals, and without those from 0 to the last spike. A silence before the
        first spike that is improbable at the observed rate is left out, with a caution.
    sample_rate
        In Hz, if the spike times are sample indices.
    time_unit
        "s", "ms", "us", "ns", "min" or "h": the unit of the spike times. By default seconds.
    intervals, exclude
        (start, stop) pairs in which the units were observed, and pairs to mask, such as
        artefacts. Either may be a dict by unit. A bin counts only if all of it was observed.
    events
        Cut a trial from `t_start` to `t_stop` around each of these times.

    Returns
    -------
    Raster
        Bin j of a row is active if a spike lies in [t_start + j·bin_size, t_start +
        (j + 1)·bin_size). Its `notes` count the spikes that were merged or left out.

    Raises
    ------
    InputError
        If the input is not spike times, their unit is in doubt, no whole bin fits, the bins are
        finer than the times can resolve, or trials overlap.

    Examples
    --------
    >>> import netevalues as ne
    >>> ne.bin_spikes({"a": [0.01, 0.52], "b": [0.3]}, 0.005, t_stop=1)
    <Raster: 2 units × 200 bins of 5 ms, 3 active>
    >>> ne.bin_spikes([9.9, 10.2, 20.3], 0.1, events=[10, 20], t_start=-0.5, t_stop=0.5)
    <Raster: 1 unit in 2 trials × 10 bins of 100 ms, 3 active>
    """
    width = as_bin_size(bin_size)
    start = None if t_start is None else as_seconds(t_start, T_START)
    stop = None if t_stop is None else as_seconds(t_stop, T_STOP)
    cropped = (start, stop) != (None, None) or intervals is not None
    recording = None
    if isinstance(spikes, Raster) or is_elephant(spikes):
        binned = as_raster(spikes)
        if binned.bin_size is None and binned.origin and binned.origin.span:
            cropped = True  # its span counts bins, and must now count seconds
        binned = as_raster(binned, binned.bin_size or width)
        if events is None:
            start = binned.t_start if start is None else start
            binned = binned.noting(*_misplaced(binned, start, stop))
        recording, spikes = binned.whole_recording(), _unbinned(binned, width, start)
    data = narrowed(as_spikes(spikes, sample_rate, time_unit), intervals, exclude)
    data = data.noting(*_sampling_notes(data.sample_rate, width))
    if not len(data.units):
        raise InputError("there are no spikes and no units; give at least one train")
    if events is not None and None in (start, stop):
        raise InputError("events needs ", T_START, " and ", T_STOP, ": the span of each trial")
    raster = _on_grid(data, _grid(data, width, start, stop), events, recording)
    if events is not None or not cropped:
        return raster
    first, last = np.clip(_observed_span(data), raster.t_start, raster.t_stop).tolist()
    return raster.spanning(first, last)


def _misplaced(raster: Raster, start: float, stop: float | None) -> list[Note]:
    """Check a window on an array, whose first column is at 0 only for want of another time."""
    unplaced = raster.first_bin is None and raster.recording is None and raster.t_start == 0
    if not unplaced or stop is None or stop > raster.t_stop - (raster.bin_size or 1):
        return []
    if start < 0:
        raise InputError(
            f"the window from {start:g} s begins before the raster, whose first column is taken to "
            "start at 0, and leaves out its end; say when that column starts, as in ",
            Option("first_bin", start),
        )
    words = (
        "The first column of each trial is taken to start at 0, so all after {stop:g} s is left "
        "out. If the trials begin before their event, give {option}."
    )
    note = caution("trials-cut-short", words, stop=stop, option=Option("first_bin"))
    return [note] if raster.trials > 1 else []


def _on_grid(data: Spikes, grid: "_Grid", events: Any, recording: Recording | None) -> Raster:
    recording = recording or of_times(data.times)
    if data.intervals is not None:
        recording = recording.within(union(np.concatenate(data.intervals)))
    tick = clock_tick(data, jittered=True) if events is not None or data.trials > 1 else None
    if events is not None:
        data, whole, onsets = cut_trials(data, events, grid.start, grid.stop)
    data = data.noting(*uneven_bins(data, tick, grid.start, grid.width))
    if events is not None:
        trials = _fill(data, grid, runs_of(np.flatnonzero(~whole)) * grid.count)
        return replace(trials, recording=replace(recording, onsets=onsets))
    return replace(_fill(data, grid, _unobserved(data, grid)), recording=recording)


@dataclass(frozen=True)
class _Grid:
    """Bins of `width` from `start`, as many as fit before `stop`."""

    start: float
    stop: float
    width: float
    ends_on_spikes: tuple[bool, bool] = (False, False)
    notes: tuple[Note, ...] = ()

    @property
    def slack(self) -> float:
        """The rounding error of a position, in bins."""
        return _EDGE + ROUNDING * max(abs(self.start), abs(self.stop)) / self.width

    @property
    def count(self) -> int:
        if self.slack > _MOST_SLACK:
            cause = f" is too fine, at {self.width:g} s, for {self.start:g} to {self.stop:g} s"
            raise InputError(BIN_SIZE, cause, "; widen it, check the unit or subtract the start")
        return int(self.floor(self.stop))

    def floor(self, times: Any) -> Any:
        return np.floor((times - self.start) / self.width + self.slack)

    def ceil(self, times: Any) -> Any:
        return np.ceil((times - self.start) / self.width - self.slack)


def _observed_span(spikes: Spikes) -> tuple[float, float]:
    """The ends of the observation intervals, infinite where they are not known."""
    if spikes.intervals is None:
        return -math.inf, math.inf
    edges = np.concatenate(spikes.intervals)
    if not edges.size:
        raise InputError("no unit is observed at any time; check intervals and ", Option("exclude"))
    return float(edges.min()), float(edges.max())


def _starts_late(spikes: Spikes, stop: float | None) -> bool:
    """Whether the silence from 0 to the first spike is too long to be part of a steady recording.

    Trials keep theirs, since it may be the baseline of a response.
    """
    times = spikes.times
    if stop is not None and times.max(initial=-math.inf) >= stop:
        times = times[times < stop]
    if spikes.trials > 1 or len(times) < _FEWEST_FOR_RATE:
        return False
    first = silence = float(times.min())
    if spikes.intervals is not None:
        silence = max(np.diff(np.clip(seen, 0, first)).sum() for seen in spikes.intervals)
    later = (float(times.max()) if stop is None else stop) - first
    if not later or (len(times) - 1) * math.log1p(silence / later) < -math.log(_LEAD_IN_CHANCE):
        return False
    return int((np.diff(np.sort(times)) >= silence).sum()) < _USUAL_GAPS


def _grid(spikes: Spikes, width: float, start: float | None, stop: float | None) -> _Grid:
    known_start, known_stop = _observed_span(spikes)
    first_is_spike = last_is_spike = False
    notes: list[Note] = []
    if start is None:
        first = float(spikes.times.min(initial=math.inf))
        start = known_start if math.isfinite(known_start) else 0.0
        first_is_spike = first == start != 0
        if math.isinf(known_start) and (first < 0 or _starts_late(spikes, stop)):
            start, first_is_spike = float(_Grid(0, first, width).count * width), True
            if first > 0:
                words = (
                    "Nothing fires before {first:.13g} s, which is improbable at this rate, so the "
                    "recording is taken to start there; if that silence was recorded, give "
                    "{option}."
                )
                notes.append(caution("late-start", words, first=first, option=T_START))
        elif math.isinf(known_start) and len(spikes) and first > spikes.times.max() / 10:
            words = (
                "The recording is taken to start at 0, so the {silence} before the first spike "
                "count as silence; if it started later, give {option}."
            )
            notes.append(
                Note("start-at-zero", words, silence=duration_words(first), option=T_START)
            )
    if stop is None and math.isfinite(known_stop):
        stop = known_stop
    if stop is None:
        if not len(spikes):
            raise InputError("there are no spikes to tell the length by; give ", T_STOP)
        last = float(spikes.times.max())
        stop, last_is_spike = start + (_Grid(start, last, width).count + 1) * width, True
    grid = _Grid(start, stop, width, (first_is_spike, last_is_spike), tuple(notes))
    if grid.count < 1:
        cause = f"no whole bin of {duration_words(width)} fits from {start:g} to {stop:g} s; check "
        raise InputError(cause, BIN_SIZE, ", ", T_START, " and ", T_STOP, ", given in seconds")
    return grid


def _sampling_notes(sample_rate: float | None, width: float) -> list[Note]:
    """Bins that hold unequal numbers of samples are unequally likely to be active."""
    samples = width * (sample_rate or 0)
    # Past 100 samples, one more changes a bin by under 1 %.
    if samples > 100 or math.isclose(samples, round(samples), rel_tol=1e-9):
        return []
    if samples < 1:
        raise InputError(BIN_SIZE, f" is shorter than one sample, {width / samples:g} s; widen it")
    words = (
        "A bin spans {samples:.6g} samples, so some hold one more than others, which very short "
        "windows can show; a whole number of samples avoids that."
    )
    return [Note("uneven-samples", words, samples=samples)]


def _unobserved(spikes: Spikes, grid: _Grid) -> Intervals:
    """The cells that are not wholly inside an observation interval."""
    if spikes.intervals is None:
        return NO_CELLS
    lengths = [len(observed) for observed in spikes.intervals]
    pairs = np.concatenate(spikes.intervals)
    bins = np.column_stack([grid.ceil(pairs[:, 0]), grid.floor(pairs[:, 1])])
    first_rows = np.repeat(np.arange(len(lengths)), lengths) * spikes.trials
    rows = first_rows[:, None, None] + np.arange(spikes.trials)[:, None]
    cells = rows * grid.count + np.clip(bins, 0, grid.count).astype(np.int64)[:, None]
    return complement(union(cells.reshape(-1, 2)), 0, len(lengths) * spikes.trials * grid.count)


def _cells(spikes: Spikes, grid: _Grid) -> tuple[Ints, int]:
    """The rising cells of the spikes on the grid, and how many others lie in its part bin."""
    cells, filled, in_part, count = np.empty(len(spikes), dtype=np.int64), 0, 0, grid.count
    for span in spans(len(spikes), 2):
        times, rows = spikes.times[span], spikes.rows[span]
        bins = grid.floor(times)
        if bins.min() < 0 or bins.max() >= count:
            if grid.ceil(grid.stop) > count:
                in_part += int(((bins == count) & (times < grid.stop)).sum())
            inside = (bins >= 0) & (bins < count)
            bins, rows = bins[inside], rows[inside]
        cells[filled : filled + len(bins)] = rows.astype(np.int64) * count + bins.astype(np.int64)
        filled += len(bins)
    cells = cells[:filled]
    if (cells[1:] < cells[:-1]).any():
        cells.sort()
    return cells, in_part


def _fill(spikes: Spikes, grid: _Grid, gaps: Intervals) -> Raster:
    size = len(spikes.units) * spikes.trials * grid.count
    if size > _MOST_CELLS:
        raise InputError(f"the raster would have {size:.3g} bins, over 2**53; raise ", BIN_SIZE)
    cells, in_part = _cells(spikes, grid)
    notes = [*spikes.notes, *grid.notes]
    if beyond := len(spikes) - len(cells) - in_part:
        span = span_words(grid.start, grid.stop, grid.width)
        most = spikes.trials > 1 and beyond > _NEARLY_ALL * len(spikes)
        words = "Left out {count:#spike} outside {span}."
        words += " That is nearly all; if the times are not seconds, give {unit}." * most
        notes.append(
            Note("spikes-outside", words, caution=most, count=beyond, span=span, unit=TIME_UNIT)
        )
    if grid.ceil(grid.stop) > grid.count:
        span = span_words(grid.start + grid.count * grid.width, grid.stop, grid.width)
        words = "Left out the part bin from {span}, with {count:#spike}."
        notes.append(Note("part-bin", words, span=span, count=in_part))
    if len(gaps):
        on_grid, cells = len(cells), cells[outside(gaps, cells)]
        notes += unobserved_note(int(np.diff(gaps).sum()), size)
        if on_grid > len(cells):
            words = "Left out {count:#spike} in unobserved bins."
            notes.append(Note("spikes-unobserved", words, count=on_grid - len(cells)))
    repeated, surplus = np.unique(cells[1:][cells[1:] == cells[:-1]], return_counts=True)
    active = without_repeats(cells)
    return Raster(
        active=active,
        surplus=np.column_stack([repeated, surplus]),
        unobserved=gaps,
        units=spikes.units,
        trials=spikes.trials,
        n_bins=grid.count,
        bin_size=grid.width,
        t_start=grid.start,
        ends_on_spikes=grid.ends_on_spikes,
        notes=tuple(dict.fromkeys([*notes, *merged_note(len(cells) - len(active), len(cells))])),
        origin=spikes.origin,
    )


def _unbinned(raster: Raster, width: float, start: float | None) -> Spikes:
    """Each spike in the middle of its bin, for a new grid whose edges are old ones."""
    if raster.trials > 1 and len(raster.unobserved):
        raise InputError("trials with unobserved time cannot be binned again; bin the spike times")
    step, count = raster.bin_size or width, raster.n_bins
    raster.whole_bins(width, BIN_SIZE)
    if start is not None:
        raster.whole_bins(round(start - raster.t_start, 12), T_START)
    # A bin that holds the spike which set an end is no fair sample, whatever its new width.
    first, last = (int(on_spike) for on_spike in raster.ends_on_spikes)
    intervals = []
    for row in range(0, raster.shape[0], raster.trials):
        seen = complement(raster.unobserved, row * count + first, (row + 1) * count - last)
        intervals.append(raster.t_start + (seen - row * count) * step)
    rows, bins = np.divmod(raster.spike_cells(), count)
    return Spikes(
        times=raster.t_start + (bins + 0.5) * step,
        rows=rows,
        units=raster.units,
        trials=raster.trials,
        intervals=tuple(intervals),
        notes=without_code(raster.notes, "spikes-merged"),  # the new grid counts them again
        origin=raster.origin,
    )
