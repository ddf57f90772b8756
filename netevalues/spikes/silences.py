"""The one detector of silences that were probably not recorded.

A silence is suspect when many spikes are missing from it, at the rate just beside it, and the data
has none like it elsewhere. Bursty cultures and sleep have many silences, of graded lengths. Pauses
are few, far longer than any other silence, and lie between long stretches of firing. Where trials
begin or end unevenly, the silences are short, and only all the trials together show them.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from netevalues._utils.arrays import Floats, Ints, density
from netevalues.spikes.data.intervals import runs_of
from netevalues.spikes.data.raster import Raster

MISSED_SPIKES = 20  # a silence that should have held so many is no accident; half where suspected
_MOST_SILENCES = 10  # that a caution offers to exclude
_MOST_STEPS = 200_000  # in which the edges of a silence are sought
# A silence is so many times as long as the others: if those may be chance, and if not.
_APART, _APART_FROM_STATES = 3, 10
_ERRORS = 3.0  # standard errors by which some trials must lag behind the others
_FEWEST_TRIALS = 10
_PARTS = 5  # of half a trial, in which rates are compared
_RESPONSE = 2  # times the usual rate; lost spikes never raise a rate


class Silence(NamedTuple):
    """No unit fires from bin `first` up to `last`; if `ragged`, in only some of the trials."""

    first: int
    last: int
    ragged: bool = False


def steps_of(first: int, last: int) -> Ints:
    """The edges of the steps, from bin `first` to `last`, in which to count for `unrecorded`."""
    return np.append(np.arange(first, last, -(-last // _MOST_STEPS)), last)


def unrecorded(
    edges: Ints,
    ones: Ints,
    sizes: Ints,
    stretch: int,
    suspects: Sequence[tuple[int, int]] = (),
    trials: Raster | None = None,
) -> list[Silence]:
    """The silences in the active and observed bins between `edges`, summed over units and trials.

    Each must leave a `stretch` of observed bins that fire. One that overlaps a span of bins among
    the `suspects` need be only half as clear. The ends of any `trials` are looked at too.
    """
    runs = runs_of(np.flatnonzero(ones == 0))
    spikes, bins = (np.append(0, np.cumsum(x)) for x in (ones, sizes))
    lengths = np.diff(bins[runs]).ravel()
    before, after = np.searchsorted(bins, bins[runs] + [-stretch, stretch]).clip(max=len(ones)).T
    sides = ((before, runs[:, 0]), (runs[:, 1], after))
    rates = (density(spikes[b] - spikes[a], bins[b] - bins[a]) for a, b in sides)
    missed, spans = lengths * np.nan_to_num(np.fmin(*rates)), edges[runs]
    found = np.isin(np.arange(len(runs)), _apart(lengths, spikes[-1], bins[-1], stretch))
    found &= missed >= MISSED_SPIKES
    suspect = np.zeros(len(runs), dtype=bool)
    for first, last in suspects:
        suspect |= (spans[:, 0] < last) & (first < spans[:, 1])
    if bins[-1] - lengths[suspect].sum() >= 2 * stretch:
        longest = lengths > _APART / 2 * lengths[~suspect & ~found].max(initial=0)
        found |= suspect & longest & (missed >= MISSED_SPIKES / 2)
    shared = [Silence(*span) for span in spans[found].tolist()]
    return shared + (_ragged_ends(trials) if trials else [])


def _apart(lengths: Ints, spikes: int, bins: int, stretch: int) -> Ints:
    """The few silences that are far longer than the rest, among so many `spikes` and `bins`."""
    longest = np.argsort(-lengths, kind="stable")[: _MOST_SILENCES + 1]
    lengths = np.append(lengths[longest], 0)
    for count in range(min(len(longest), _MOST_SILENCES), 0, -1):
        firing = bins - lengths[:count].sum()
        if firing < max((count + 1) * stretch, 1):
            continue
        missed, other = lengths[count - 1 : count + 1] * (spikes / firing)
        apart = _APART if other < MISSED_SPIKES else _APART_FROM_STATES
        if missed >= max(MISSED_SPIKES, apart * other):
            return longest[:count]
    return longest[:0]


def _ragged_ends(raster: Raster) -> list[Silence]:
    """The first half of the trials if some begin late, and the last if some end early."""
    rows, bins = np.divmod(raster.active, raster.n_bins)
    trials, count = rows % raster.trials, raster.n_bins
    usual = float(np.median(_rates(np.bincount(bins, minlength=count), 2 * _PARTS)))
    before, half = round(-raster.t_start / (raster.bin_size or 1)), count // 2
    first = before if count / (2 * _PARTS) <= before < half else half
    sides = {Silence(0, first, True): bins, Silence(count - half, count, True): count - 1 - bins}
    return [x for x, lags in sides.items() if _begin_late(trials, lags, x.last - x.first, usual)]


def _begin_late(trials: Ints, bins: Ints, length: int, usual: float) -> bool:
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
