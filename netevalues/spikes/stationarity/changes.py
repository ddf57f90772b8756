"""Where a unit's rate changes, and its longest span without a change. These are descriptions."""

from itertools import pairwise

import numpy as np
from scipy.special import xlogy

from netevalues._utils.arrays import Ints

from .counts import UnitCounts
from .permutations.bets import scan_with_states

_SILENT = 0.1  # of a unit's mean rate; a span below this is where the unit was lost


def _likeliest_step(counts: Ints) -> int:
    """Where one step of a Poisson rate fits at least two counts best."""
    before, lengths = np.cumsum(counts)[:-1], np.arange(1, len(counts))
    after = counts.sum() - before
    fit = xlogy(before, before / lengths) + xlogy(after, after / lengths[::-1])
    return int(fit.argmax()) + 1


def sharpened(counts: Ints, ends: Ints) -> list[int]:
    """Cuts from 0 to the end, with the `ends` of a scan's interval moved to the likeliest steps."""
    cuts = sorted({0, *ends.tolist(), len(counts)})
    for at in range(1, len(cuts) - 1):
        cuts[at] = cuts[at - 1] + _likeliest_step(counts[cuts[at - 1] : cuts[at + 1]])
    return cuts


def _segments(counts: Ints, needed: float, known: bool = False) -> list[int]:
    """The lengths of the parts left by cutting while ln e ≥ `needed`, or a change is `known`."""
    logs, ends, _ = scan_with_states(counts[None, None], guarded=True)
    cuts = sharpened(counts, ends[0, 0])
    if len(cuts) < 3 or not (known or logs[0, 0] >= needed):
        return [len(counts)]
    needed += np.log(len(cuts) - 1)  # the parts share the chance of a false cut
    return [n for first, last in pairwise(cuts) for n in _segments(counts[first:last], needed)]


def stable_span(counts: UnitCounts, row: int, changes: bool, needed: float) -> tuple[float, float]:
    """The times of a unit's longest span of activity that binary segmentation leaves whole."""
    windows = np.flatnonzero(counts.whole[row])
    if not len(windows):
        return np.nan, np.nan
    if changes:
        ones = counts.ones[row, windows]
        parts = np.split(windows, np.cumsum(_segments(ones, needed, known=True))[:-1])
        active = (x for x in parts if counts.ones[row, x].mean() >= _SILENT * ones.mean())
        windows = max(active, key=len)
    edges = counts.axis.edges(counts.width)
    # A short window at an end of the recording goes with its neighbour.
    short = (np.diff(edges) < counts.width) & (counts.sizes[row] >= np.diff(edges))
    first = 0 if windows[0] == 1 and short[0] else windows[0]
    last = len(short) if windows[-1] == len(short) - 2 and short[-1] else windows[-1] + 1
    start, stop = counts.axis.times(edges[[first, last]])
    return start, stop
