"""Sets of half-open intervals, as (n, 2) arrays of rising, disjoint starts and stops."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from netevalues._utils.arrays import Ints

Intervals = NDArray[Any]

ALWAYS = np.array([[-np.inf, np.inf]])
NO_CELLS = np.empty((0, 2), dtype=np.int64)


def union(pairs: NDArray[Any], slack: float = 0) -> Intervals:
    """The set covered by (start, stop) `pairs`, closing gaps of up to `slack`."""
    pairs = pairs[pairs[:, 0] < pairs[:, 1]]
    if len(pairs) < 2:
        return pairs
    pairs = pairs[np.argsort(pairs[:, 0], kind="stable")]
    reach = np.maximum.accumulate(pairs[:, 1])
    gap = pairs[1:, 0] - reach[:-1] > slack
    return np.column_stack([pairs[np.append(True, gap), 0], reach[np.append(gap, True)]])


def complement(intervals: Intervals, start: float = -np.inf, stop: float = np.inf) -> Intervals:
    """What `intervals` leave of [start, stop)."""
    edges = np.concatenate([[start], np.clip(intervals, start, stop).ravel(), [stop]])
    pairs = edges.reshape(-1, 2)
    return pairs[pairs[:, 0] < pairs[:, 1]]


def runs_of(cells: Ints) -> Intervals:
    """The intervals that hold exactly the rising integers `cells`."""
    return union(np.column_stack([cells, cells + 1]))


def covered_below(intervals: Intervals, points: Ints) -> Ints:
    """How many integers of `intervals` lie below each point."""
    begun = np.searchsorted(intervals[:, 0], points)
    lengths = np.append(0, np.cumsum(intervals[:, 1] - intervals[:, 0]))
    return lengths[begun] - np.maximum(np.append(0, intervals[:, 1])[begun] - points, 0)


def outside(intervals: Intervals, rising: Ints) -> NDArray[np.bool_]:
    """Mark the values of `rising` that lie in none of `intervals`."""
    cuts = np.searchsorted(rising, intervals.ravel())
    lengths = np.diff(cuts, prepend=0, append=len(rising))
    return np.repeat(np.arange(len(lengths)) % 2 == 0, lengths)
