"""Each cell's spikes less its share of its trial's, made fair under every stationary process.

Let h(u) be the mean of min(K, the spikes in u cells). Put one cell in front of the u that follow
it, and that capped count grows by h(u + 1) − h(u) on average. Over u < L this sums to h(L), the
mean capped count of the L cells that follow. So the sum of the growths, less that count, has mean 0
and is at least −K. The same holds backwards in time, and nothing wraps around.
"""

import numpy as np

from netevalues._utils.arrays import Floats, Ints
from netevalues.spikes.responses.cells import Span

from .past import earlier

# The cap, from the usual spikes in a trial. A higher one wastes fewer spikes but limits the stake.
HEADROOM, SPARE = 1.3, 2


def _forwards(counts: Ints, caps: Ints) -> Floats:
    """The growths less the capped count, for each cell and all that follow it in its trial."""
    cells = counts.shape[1]
    places = np.repeat(np.arange(counts.size), counts.ravel())
    # A spike adds to the capped count until K others have followed it.
    kth = np.minimum(np.arange(len(places)) + caps.take(places), len(places))
    waits = np.minimum(np.append(places, counts.size)[kth] - places, cells - 1 - places % cells)
    growths = np.bincount(places, waits, counts.size).reshape(counts.shape)
    following = counts.sum(axis=1, keepdims=True) - np.cumsum(counts, axis=1)
    return growths - np.minimum(following, caps)


def excess_shares(counts: Ints) -> tuple[Floats, Floats]:
    """D ≥ −1 for each trial and cell, and a variance for each trial.

    Below the caps, D is (cells × the cell's count − the trial's count) / (the sum of both caps).
    The variance is that of the last term, the trial's count over the caps, for Poisson spikes.
    """
    cells, totals = counts.shape[1], counts.sum(axis=1)
    usual = (earlier(totals) + 2) / (earlier(np.ones_like(totals)) + 0.5)
    per_cell = (HEADROOM * usual + SPARE) / cells
    caps = np.ceil(np.outer(per_cell, np.arange(cells)[::-1])).astype(np.int64)
    excess = _forwards(counts, caps) + _forwards(counts[:, ::-1], caps)[:, ::-1]
    both = caps + caps[:, ::-1]
    return excess / both, usual / both.mean(axis=1) ** 2


def sides_of(hole: Span, cells: int) -> list[Span]:
    """The spans on either side of a `hole` that have shares, the longer last."""
    sides = [(0, hole[0]), (hole[1], cells)]
    return sorted((x for x in sides if x[1] - x[0] > 1), key=lambda x: x[1] - x[0])


def shares_around(counts: Ints, hole: Span) -> tuple[Floats, Floats]:
    """`excess_shares` of each side of a `hole` of cells on its own, and 0 within it.

    The variance is that of the longer side, as if it filled the trial.
    """
    cells, excess, noise = counts.shape[1], np.zeros(counts.shape), np.zeros(len(counts))
    for first, last in sides_of(hole, cells):
        excess[:, first:last], variance = excess_shares(counts[:, first:last])
        noise[:] = variance * ((last - first) / cells)
    return excess, noise
