"""Silences of all units that stand apart from their usual ones, as when a recording is paused.

Bursty cultures and sleep have many silences, of graded lengths. Pauses are few, far longer than
any other silence, and lie between long stretches of firing.
"""

import numpy as np

from netevalues._utils.arrays import Ints, density
from netevalues._utils.errors import Option
from netevalues._utils.notes import Note, caution
from netevalues.spikes.data.intervals import Intervals, runs_of
from netevalues.spikes.data.raster import span_words
from netevalues.spikes.data.time_units import T_START
from netevalues.spikes.responses.kept_spikes import MISSED_SPIKES

from .counts import Activity, UnitCounts

_MOST_PAUSES = 10
_MOST_STEPS = 200_000  # in which the edges of a silence are sought
_DIP = 0.6  # of the mean rate; a silence as long as a window halves the rate in one
_STRETCH = 10  # windows of firing for each stretch between pauses
# A pause is so many times as long as the other silences: if those may be chance, and if not.
_APART, _APART_FROM_STATES = 3, 10


def _abrupt(runs: Intervals, ones: Ints, sizes: Ints, stretch: int) -> Intervals:
    """The silent `runs` that are no accident at the rate just beside them, unlike a slow fade."""
    spikes, bins = (np.append(0, np.cumsum(x)) for x in (ones, sizes))
    around = np.searchsorted(bins, bins[runs] + [-stretch, stretch]).clip(max=len(ones))
    lengths = np.diff(bins[runs]).ravel()
    rates = density(np.diff(spikes[around]).ravel(), np.diff(bins[around]).ravel() - lengths)
    return runs[rates * lengths >= MISSED_SPIKES]


def _pauses(ones: Ints, sizes: Ints, stretch: int) -> Intervals:
    """The pauses among steps with these counts, if each leaves a `stretch` of observed bins."""
    last = np.flatnonzero(ones)[-1]
    runs, below = runs_of(np.flatnonzero(ones[:last] == 0)), np.append(0, np.cumsum(sizes[:last]))
    lengths = np.diff(below[runs]).ravel()
    longest = np.argsort(-lengths, kind="stable")[: _MOST_PAUSES + 1]
    lengths = np.append(lengths[longest], 0)
    for count in range(min(len(longest), _MOST_PAUSES), 0, -1):
        firing = below[-1] - lengths[:count].sum()
        if firing < (count + 1) * stretch:
            continue
        missed, other = lengths[count - 1 : count + 1] * (ones.sum() / firing)
        apart = _APART if other < MISSED_SPIKES else _APART_FROM_STATES
        if missed >= max(MISSED_SPIKES, apart * other):
            return _abrupt(runs[np.sort(longest[:count])], ones, sizes, stretch)
    return runs[:0]


def silent_pauses(activity: Activity, counts: UnitCounts) -> list[Note]:
    """Every unit is silent for long at the start that was given, or in mid-recording."""
    axis, ones, sizes = counts.axis, counts.ones.sum(axis=0), counts.sizes.sum(axis=0)
    if activity.trials > 1 or not (ones < _DIP * sizes * density(ones.sum(), sizes.sum())).any():
        return []
    edges = axis.edges(-(-axis.last // _MOST_STEPS))
    (fine_ones,), (fine_sizes,) = activity.counts(edges, by_unit=False)
    pauses = _pauses(fine_ones, fine_sizes, _STRETCH * int(np.median(sizes[sizes > 0])))
    spans, found = axis.times(edges[pauses]).tolist(), []
    if spans and pauses[0, 0] == 0:
        first = spans.pop(0)[1]
        when = f"{first:.13g} s" if axis.bin_size else f"bin {first:.0f}"
        words = "No unit fires before {when}. If the recording began there, raise {option}."
        found.append(caution("silent-start", words, when=when, option=T_START))
    if spans:
        when = ", nor from ".join(span_words(start, stop, axis.bin_size) for start, stop in spans)
        flags = " ".join(f"--exclude {start:.13g} {stop:.13g}" for start, stop in spans)
        words = (
            "No unit fires from {when}, far longer than at any other time. If the recording was "
            "paused, that alone looks like a change: "
        ) + ("give {option}." if axis.bin_size else "set those bins to NaN.")
        found.append(caution("pause", words, when=when, option=Option("exclude", spans, flags)))
    return found
