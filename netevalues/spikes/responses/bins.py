"""Bins that each hold the same number of ticks of the spikes' clock.

Otherwise, if the trials begin on ticks too, some bins hold more ticks in every trial, and so more
spikes. With whole ticks, a process that is stationary from tick to tick is so from bin to bin.
"""

from dataclasses import dataclass

import numpy as np

from netevalues._utils.arrays import Floats
from netevalues._utils.errors import InputError
from netevalues._utils.notes import Note
from netevalues.spikes.data.events import START, STOP, Events
from netevalues.spikes.data.raster import Raster
from netevalues.spikes.data.time_units import duration_words
from netevalues.spikes.data.trains import Spikes
from netevalues.spikes.detect.clock import SAMPLE, between_ticks, clock_tick

_BIN = 0.001  # seconds: a unit seldom fires twice in it
_FEWEST_BINS = 20  # shorter trials get finer bins
_FINE_TICKS = 50  # with so many ticks in a bin, one more hardly changes it
_COARSE = 2 * _BIN  # longer ticks are worth a note
_SHORT = 0.05  # of a tick, by which a trial may fall short of a whole number: the tick is estimated
_EARLIEST = 0.6  # of a tick; a tick on an edge, give or take rounding, begins that edge's bin


@dataclass(frozen=True)
class Bins:
    """Bins of `width` from `start` to `stop`, which are cut so much `early`: between two ticks."""

    width: float
    start: float
    stop: float
    early: float = 0.0
    notes: tuple[Note, ...] = ()


def _lags(spikes: Spikes, events: Events | None, start: float, stop: float) -> Floats:
    """How long after the start of its trial each of some spikes comes."""
    lags = spikes.times[:: 1 + len(spikes) // SAMPLE] - start
    if events is not None:
        lags = lags - events.times[np.maximum(np.searchsorted(events.times, lags, "right") - 1, 0)]
    return lags[(lags >= 0) & (lags < stop - start)]


def _tick(spikes: Spikes) -> float | None:
    """Sample indices may themselves step by more than 1."""
    tick, rate = clock_tick(spikes), spikes.sample_rate
    return max(round((tick or 0) * rate), 1) / rate if rate else tick


def blur(data: Spikes | Raster, events: Events, start: float, stop: float) -> float:
    """How far coarse times may move a spike from its event, if events fall between their steps."""
    if isinstance(data, Raster):
        step = data.bin_size or 1
        places = (events.times - data.t_start) / step
        return 0.0 if np.abs(places - places.round()).max() < _SHORT else step / 2
    if (tick := _tick(data)) is None or tick < _BIN / 2:
        return 0.0
    return tick if between_ticks(_lags(data, events, start, stop), tick) is None else 0.0


def default_bins(spikes: Spikes, events: Events | None, start: float, stop: float) -> Bins:
    """The bins for trials from `start` to `stop`, which `spikes` are already without `events`."""
    width, tick = _BIN if stop - start >= _FEWEST_BINS * _BIN else _BIN / 10, _tick(spikes)
    if tick is None or (ticks := width / tick) > _FINE_TICKS or abs(ticks - round(ticks)) < 1e-6:
        return Bins(width, start, stop)
    width = max(round(ticks), 1) * tick
    between = between_ticks(_lags(spikes, events, start, stop), tick)
    early = 0.0 if between is None else (_EARLIEST - (between + _EARLIEST) % 1) * tick
    if tick <= _COARSE:
        return Bins(width, start, stop, early)
    step = duration_words(float(f"{tick:.6g}"))
    notes = [Note("coarse-clock", "The spike times step by {step}, so the bins do too.", step=step)]
    first, last = 0, int((stop - start) / tick + _SHORT)
    if events is None:
        # Rounding gives the first and last tick of a trial only part of a tick's time.
        reach = (np.array([spikes.times.min(), spikes.times.max()]) + early - start) / tick
        first, spare = int(reach[0] >= 0), int(reach[1] < last)
        last -= spare
        if ends := " and ".join(["first"] * first + ["last"] * spare):
            words = "Left out the {ends} step of each trial, which rounding may cut short."
            notes.append(Note("end-steps", words, ends=ends))
    if last - first < 3:
        raise InputError(
            f"the spike times step by {step}, too few in a trial; move ",
            START,
            " and ",
            STOP,
            " apart",
        )
    return Bins(tick, start + first * tick, start + last * tick, early, tuple(notes))
