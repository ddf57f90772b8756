"""Array types, and small array tools."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.int64]

_CHUNK = 2**17  # entries; temporaries of this size stay in the processor's cache


def tally(values: Ints) -> tuple[Ints, Ints]:
    """The distinct non-negative `values` in rising order, and how often each occurs."""
    if values.size and values.max() <= 4 * values.size + 256:
        counts = np.bincount(values)
        distinct = counts.nonzero()[0]
        return distinct, counts[distinct]
    return np.unique(values, return_counts=True)


def spans(rows: int, width: int) -> Iterator[slice]:
    """Cut `rows` rows of `width` entries into slices of a handy size."""
    step = max(1, _CHUNK // max(width, 1))
    return (slice(start, min(start + step, rows)) for start in range(0, rows, step))


def density(ones: Floats | Ints, sizes: Floats | Ints) -> Floats:
    """ones / sizes, and NaN where the size is 0."""
    return ones / np.where(sizes > 0, sizes, np.nan)


def weighted_sum(values: Floats, weights: Floats | Ints) -> Any:
    """Σ values · weights over the last axis: pairwise, so it keeps digits that `@` loses."""
    return (values * weights).sum(axis=-1)


def sums_by(codes: Ints, values: ArrayLike, count: int = 0) -> Floats:
    """The sum of the `values` that have each code, for at least `count` codes."""
    return np.bincount(codes, values, count).astype(float, copy=False)


def thin(repeats: Ints, count: int) -> tuple[Ints, Ints]:
    """About `count` rows that stand for all, and their pooled repeats. The last rows stay apart."""
    rows = len(repeats)
    if rows <= count:
        return np.arange(rows), repeats
    from_end = np.r_[np.linspace(0, rows, count // 2), np.geomspace(1, rows, count // 2)]
    edges = np.unique(rows - from_end.round().astype(np.int64))
    return (edges[:-1] + edges[1:]) // 2, np.add.reduceat(repeats, edges[:-1])


def as_floats(values: ArrayLike) -> Floats:
    """`values` as floats, or an empty array if they are not numbers."""
    try:
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        return np.zeros(0)


def ranges(starts: Ints, stops: Ints) -> Ints:
    """The whole numbers from each start up to its stop, one range after another."""
    lengths = stops - starts
    return np.arange(lengths.sum()) + np.repeat(stops - np.cumsum(lengths), lengths)


def places_of(wanted: Ints, rising: Ints) -> Ints:
    """Every place in `rising` that holds one of the rising whole numbers `wanted`."""
    bounds = np.column_stack([wanted, wanted + 1]).astype(rising.dtype)  # side by side is quicker
    return ranges(*rising.searchsorted(bounds).T)


def without_repeats(rising: Ints) -> Ints:
    """Drop the repeats from `rising` in place, which needs no second array of its size."""
    filled = min(len(rising), 1)
    for span in spans(len(rising), 2):
        part = rising[span]
        fresh = part[np.append(part[0] != rising[filled - 1], part[1:] != part[:-1])]
        rising[filled : filled + len(fresh)] = fresh
        filled += len(fresh)
    return rising[:filled]
