"""Files that keep only the spikes within trials, and so look silent between them."""

import math
from collections.abc import Hashable, Iterable
from itertools import compress

import numpy as np

from netevalues._utils.arrays import Floats, Ints
from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note, caution
from netevalues.spikes.adapters.observation import narrowed
from netevalues.spikes.data.events import START, STOP, Events
from netevalues.spikes.data.intervals import ALWAYS, complement, union
from netevalues.spikes.data.raster import Raster
from netevalues.spikes.data.trains import Spikes

from .trials import position_of

MISSED_SPIKES = 20  # a silence that should have held so many is no accident
_ROUNDED = 0.001  # seconds by which a spike may lie outside its trial
_ERRORS = 3.0  # standard errors by which some trials must lag behind the others
_FEWEST_TRIALS = 10
_PARTS = 5  # of half a trial, in which rates are compared
_RESPONSE = 2  # times the usual rate; lost spikes never raise a rate
_SPARED = 10  # times as many long silences must cover the stop as cover the event
_LONG = 8  # mean intervals; a steady Poisson train spends 0.3 % of its time in longer silences


def within_trials(
    spikes: Spikes, events: Events, start: float, stop: float
) -> tuple[Spikes, list[Note]]:
    """Mark the time between the file's own trials as unobserved, if it holds no spike at all.

    Nothing changes unless some span from `start` to `stop` around an event reaches into it.
    """
    if events.trials is None or spikes.trials > 1:
        return spikes, []
    pairs = events.trials[np.isfinite(events.trials).all(axis=1)]
    kept = union(pairs + np.array([-_ROUNDED, _ROUNDED]))
    if len(kept) < 2:
        return spikes, []
    place = np.searchsorted(kept[:, 0], events.times + _ROUNDED, side="right") - 1
    lags = kept[np.maximum(place, 0)] - events.times[:, None]
    whole = (lags[:, 0] <= start) & (stop <= lags[:, 1])
    if whole.all():
        return spikes, []
    places = np.searchsorted(kept.ravel(), spikes.times)
    counts = np.bincount(places, minlength=kept.size + 1)[1:-1]  # trials and gaps in turn
    unseen = complement(union(np.concatenate(spikes.intervals or [ALWAYS])))
    gaps = complement(union(np.concatenate([kept, unseen])), kept[0, 0], kept[-1, 1])
    missed = counts.sum() * np.diff(gaps).sum() / np.diff(kept).sum()
    if counts[1::2].any() or missed < MISSED_SPIKES:
        return spikes, []
    cause = f"spikes were kept only within the file's {len(kept):,} trials, as none lies between"
    # The kept spans reach a millisecond beyond the trials.
    first = math.ceil(lags[:, 0].max() * 1000 - 1e-6) + 1
    last = math.floor(lags[:, 1].min() * 1000 + 1e-6) - 1
    span = f"{first / 1000:g} to {last / 1000:g} s"
    way: tuple[str | Option, ...] = ("keep ", START, " and ", STOP, f" within {span}")
    if last - first < 3:
        way = ("bring ", START, " nearer to ", STOP)
    if not whole.any():
        raise InputError(f"{cause}, and none spans {start:g} to {stop:g} s from its event; ", *way)
    note = caution(
        "kept-within-trials",
        "The spikes were kept only within the file's {trials:,} trials, as none lies "
        "between. Left out {count:,} of {events:#event}, whose span overruns their "
        "trial; to use more, {way}.",
        trials=len(kept),
        count=int((~whole).sum()),
        events=len(whole),
        way="".join(map(str, way)),
    )
    return narrowed(spikes, kept, None), [note]


def _begin_unevenly(trials: Ints, bins: Ints, length: int, usual: float) -> bool:
    """Whether some trials begin with a silence that the mean rate in `length` bins cannot explain.

    Time is counted in spikes of all the trials, which makes that rate constant. A trial then waits
    as long for its first spike as after its last, even with bursts, unless a response far above
    the `usual` spikes in a bin stretches them.
    """
    trials, bins = trials[bins < length], bins[bins < length]
    if length < _PARTS or np.count_nonzero(np.bincount(trials)) < _FEWEST_TRIALS:
        return False
    ones = np.bincount(bins, minlength=length)
    rates = _rates(ones, _PARTS)
    if rates[0] >= ones.mean() or rates.max() > _RESPONSE * usual:
        return False
    ranks = ((np.cumsum(ones) - ones / 2) / len(bins))[bins]
    first, last = np.full(trials.max() + 1, np.inf), np.zeros(trials.max() + 1)
    np.minimum.at(first, trials, ranks)
    np.maximum.at(last, trials, ranks)
    waits = (first - (1 - last))[first < np.inf]
    return bool(waits.mean() > _ERRORS * waits.std(ddof=1) / np.sqrt(len(waits)) + 1e-9)


def _rates(ones: Ints, parts: int) -> Floats:
    return np.array([part.mean() for part in np.array_split(ones, min(parts, len(ones)))])


def _cautions(seen: Iterable[bool], who: str, start: Option, stop: Option) -> list[Note]:
    """For the start and the end of the trials, if that was `seen`."""
    late = (
        "In some trials {who} begins late. If some trials start later than others, and spikes were "
        "not kept beyond them, that alone looks like a response: raise {option} to the latest."
    )
    early = (
        "In some trials {who} stops early. If some trials end sooner than others, and spikes were "
        "not kept beyond them, that alone looks like a response: lower {option} to the shortest."
    )
    sides = compress(((late, start), (early, stop)), seen)
    return [caution("ragged-trials", words, who=who, option=option) for words, option in sides]


def ragged_ends(raster: Raster, start: Option, stop: Option) -> list[Note]:
    """All units together begin late in some trials, or end early. The options set those ends."""
    rows, bins = np.divmod(raster.active, raster.n_bins)
    trials, count = rows % raster.trials, raster.n_bins
    usual = float(np.median(_rates(np.bincount(bins, minlength=count), 2 * _PARTS)))
    before = round(-raster.t_start / (raster.bin_size or 1))
    first = before if count / (2 * _PARTS) <= before < count // 2 else count // 2
    sides = ((bins, first), (count - 1 - bins, count // 2))
    seen = (_begin_unevenly(trials, lags, length, usual) for lags, length in sides)
    return _cautions(seen, "all firing", start, stop)


def _silence_enters(times: Floats, events: Floats, stop: float, length: float) -> bool:
    """Whether long silences, which spare the events, begin well before the `stop` of some trials.

    Had they begun at the stop, the last spike would come one interval before it: as long as the
    mean one, or as that trial's last if rates differ between trials.
    """
    outer = length / (2 * _PARTS)
    last, early = (np.searchsorted(times, events + x) for x in (stop, stop - outer))
    rate = (last - early).mean() / outer
    if not rate:
        return False
    padded = np.r_[-np.inf, times, np.inf]
    gaps = np.diff(padded)
    long = np.isfinite(gaps) & (gaps > _LONG / rate)
    entered = long[last] & (last > 1)
    if entered.sum() < max(_FEWEST_TRIALS, _SPARED * long[np.searchsorted(times, events)].sum()):
        return False
    lengths = (events + stop - padded[last])[entered], gaps[last[entered] - 1]
    waits, intervals = np.minimum(rate * np.array(lengths), _LONG)
    root, excess = np.sqrt(len(waits)), waits - intervals
    return bool(waits.mean() > 1 + _ERRORS / root and excess.mean() > 2 * excess.std() / root)


def silences_between(spikes: Spikes, name: Hashable, events: Floats, raster: Raster) -> list[Note]:
    """A unit is silent between trials, and from within some of those in `raster`."""
    times = np.sort(spikes.times[spikes.rows == position_of(name, spikes.units)])
    sides = ((-times[::-1], -events, -raster.t_start), (times, events, raster.t_stop))
    seen = (_silence_enters(*side, raster.t_stop - raster.t_start) for side in sides)
    return _cautions(seen, f"the firing of unit {name}", START, STOP)
