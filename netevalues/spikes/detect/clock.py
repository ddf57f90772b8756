"""The tick of the clock that spike times were taken with, such as a frame of a camera."""

import numpy as np

from netevalues._utils.arrays import Floats
from netevalues._utils.notes import Note, caution
from netevalues.spikes.data.raster import Raster
from netevalues.spikes.data.time_units import BIN_SIZE, duration_words
from netevalues.spikes.data.trains import Spikes

SAMPLE = 20_000  # spikes
_FEWEST_GAPS = 20  # so many do not fall near multiples of one number by chance
_JITTER = 0.22  # of a tick: what printing 30 Hz frames to 10 ms moves a gap by
_STRAYS = 0.05  # of the gaps may be further off, where the ticks themselves jitter
_SKIPPING = 0.1  # of the gaps must then span several ticks, unlike those of a pacemaker
_FIRST_REACH = 4  # ticks; each round refines the tick, which lets it count twice as far
_SHORTEST = (1, 2, 3)  # the ticks in the shortest gap, which refractoriness may keep above 1
_CLEAR = 0.2  # of a tick; a gap so wide in the phases of all spikes shows that trials share ticks
_MANY_TICKS = 10  # with more in a bin, one more changes it little


def _common_step(gaps: Floats, tick: float, strays: float = 0) -> float | None:
    """`tick`, refined, if all `gaps` but a share of `strays` are near whole multiples of it."""
    reach = _FIRST_REACH
    while True:
        near = gaps[gaps < (reach + 0.5) * tick]
        ticks = np.round(near / tick)
        tick = float(near.sum() / ticks.sum())
        if (np.abs(near / tick - ticks) > _JITTER).mean() > strays:
            return None
        if len(near) == len(gaps):
            # Gaps that are all alike come from a pacemaker.
            return tick if (ticks != np.median(ticks)).mean() > _SKIPPING * bool(strays) else None
        reach *= 2


def clock_tick(spikes: Spikes, *, jittered: bool = False) -> float | None:
    """The step of which all gaps between spikes are near whole multiples, if there is one.

    The gaps within each row come first: together, many rows fill every tick, and each may have an
    offset or a rounding of its own. Sparse rows need each other to show the step. A clock that is
    `jittered` is worth a caution, but a rhythm may pass for one, so no bins should follow it.
    """
    times, rows = spikes.times[:SAMPLE], spikes.rows[:SAMPLE]
    order = np.lexsort((times, rows))
    within = np.diff(times[order])[np.diff(rows[order]) == 0]
    for gaps in (within, np.diff(np.sort(times))):
        gaps = gaps[gaps > 1e-6]  # shorter ones are rounding, and finer than any bin
        if len(gaps) >= _FEWEST_GAPS:
            steps = (_common_step(gaps, gaps.min() / ticks) for ticks in _SHORTEST)
            if tick := next(filter(None, steps), None):
                return tick
            shortest = gaps[gaps < 1.5 * np.quantile(gaps, _STRAYS / 5)]
            if jittered and (tick := _common_step(gaps, float(np.median(shortest)), _STRAYS)):
                return tick
    return None


def between_ticks(lags: Floats, tick: float) -> float | None:
    """The share of a `tick` that lies furthest from all `lags`; None if they fall anywhere."""
    phases = np.sort(lags / tick % 1)
    gaps = np.diff(phases, append=phases[:1] + 1)
    if gaps.max(initial=0) < _CLEAR:
        return None
    return float(phases[gaps.argmax()] + gaps.max() / 2) % 1


def uneven_raster(trials: Raster) -> list[Note]:
    """`uneven_bins` for trials that came binned."""
    rows, bins = np.divmod(trials.active[:SAMPLE], trials.n_bins)
    width = trials.bin_size or 1.0
    spikes = Spikes(times=(bins + 0.5) * width, rows=rows, units=trials.units)
    return uneven_bins(spikes, clock_tick(spikes, jittered=True), 0, width, bool(trials.bin_size))


def uneven_bins(
    trials: Spikes, tick: float | None, start: float, width: float, in_seconds: bool = True
) -> list[Note]:
    """A caution if the same bins of every trial hold more of the clock's ticks than others."""
    if tick is None or (ticks := width / tick) > _MANY_TICKS:
        return []
    lags = trials.times[:SAMPLE] - start
    lags = lags[lags >= 0]
    if between_ticks(lags, tick) is None:
        return []
    whole = abs(ticks - round(ticks)) < 0.01 * ticks
    if whole and (between := between_ticks(lags, width / round(ticks))) is not None:
        # The bins hold whole ticks, unless rounding puts times on both sides of their edges.
        phases = (lags * round(ticks) / width + 1e-6) % 1
        if (phases < between).all() or (phases > between).all():
            return []
    length = duration_words if in_seconds else "{:g} bins".format
    words = (
        "The spike times step by {tick}, so in every trial the same bins hold more steps than "
        "others, which alone looks like a response. If the steps are frames, time each spike and "
        "event by its frame's number over the frame rate, and use response_test (netevalues "
        "response) without {option}."
    )
    return [caution("uneven-bins", words, tick=length(float(f"{tick:.3g}")), option=BIN_SIZE)]
