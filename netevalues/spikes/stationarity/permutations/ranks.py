"""A permutation e-value for one interval of higher or lower counts: a rank scan statistic.

Let a be the van der Waerden (normal) scores of n counts. For an interval I of c positions and an
exponential tilt θ,

    e(I, θ) = exp(θ Σ_I a) / mean over all subsets S of size c of exp(θ Σ_S a).

Under exchangeability the scores in I are a uniformly drawn subset, so E[e] = 1 exactly. The
denominator is the elementary symmetric polynomial of degree c in exp(θa), over C(n, c), and one
recursion gives it for every c. Where the classical scan statistic takes the maximum over
intervals, this takes a weighted mean over I and θ, which is again an e-value. Any fixed tilts and
weights are valid; those below decide power alone.

References
----------
van der Waerden (1952), "Order tests for the two-sample problem and their power", Indagationes
Mathematicae 14, 453–458.
Chan and Walther (2013), "Detection with the scan and the average likelihood ratio", Statistica
Sinica 23, 409–428.
"""

from functools import lru_cache

import numpy as np
from scipy.special import comb, ndtri

from netevalues._utils.arrays import Floats, Ints, spans

# Standardized scores have |Σ_I a| ≤ n/2, so at the largest tilt every term is within exp(±256).
MOST_POSITIONS = 128
# The best θ is about the shift in standard deviations. These rise by about √3, in both directions.
_TILTS = np.outer([1, -1], [0.45, 0.75, 1.3, 2.3, 4.0]).reshape(-1, 1)
_STEP_SHARE = 0.6  # for intervals that begin at the start, which also stand for a steady drift
_SHORT = 6  # positions; a shorter interval can show very little, so it gets no extra weight


def tie_spans(counts: Ints) -> tuple[Ints, Ints]:
    """For each count, how many of its row are lower, and how many are no higher."""
    order = np.argsort(counts, axis=1)
    rising = np.take_along_axis(counts, order, axis=1)
    places = np.arange(counts.shape[1])
    begins = np.diff(rising, axis=1, prepend=-1) > 0
    lower = np.maximum.accumulate(np.where(begins, places, 0), axis=1)
    ends = np.where(np.roll(begins, -1, axis=1), places + 1, len(places))
    no_higher = np.minimum.accumulate(ends[:, ::-1], axis=1)[:, ::-1]
    found = np.empty((2, *counts.shape), dtype=np.int64)
    np.put_along_axis(found, order[None], np.stack([lower, no_higher]), axis=2)
    return found[0], found[1]


def normal_scores(counts: Ints) -> Floats:
    """Each row's scores in the rankit form Φ⁻¹((mid-rank − ½) / n), standardized; 0 if all tie."""
    halves = 2 * counts.shape[1]
    scores = ndtri(np.arange(halves) / halves)[np.add(*tie_spans(counts))]
    scores -= scores.mean(axis=1, keepdims=True)
    spread = scores.std(axis=1, keepdims=True)
    return scores / np.where(spread > 0, spread, 1)


@lru_cache(MOST_POSITIONS)
def _shares(positions: int) -> Floats:
    """The share of the mean for the interval of each length (rows, from 1) and first position."""
    length, first = np.ogrid[1:positions, : positions - 1]
    # A weight of 1 / length, shared among the intervals of that length, makes octaves count alike.
    inside = (first > 0) & (first + length < positions)  # one that reaches the end mirrors a step
    inner = np.where(inside, 1 / (np.maximum(length, _SHORT) * (positions - length)), 0)
    steps = np.where(first == 0, 1 / (positions - 1), 0)
    if not inner.any():
        return steps
    return _STEP_SHARE * steps + (1 - _STEP_SHARE) * inner / inner.sum()


def _subset_means(factors: Floats) -> Floats:
    """For each c along the first axis, the mean product of c of the factors along it."""
    count = len(factors)
    sums = np.zeros((count + 1, *factors.shape[1:]))
    sums[0] = 1
    for done, factor in enumerate(factors, 1):
        sums[1 : done + 1] += sums[:done] * factor
    return sums / comb(count, np.arange(count + 1))[:, None, None]


def scan(counts: Ints, inflation: Floats | None = None) -> tuple[Floats, Ints]:
    """ln e for each row of at most `MOST_POSITIONS` counts, and the ends of its best interval.

    With `inflation`, each e(I, θ) of a row is raised to the power of 1 over it.
    """
    logs, ends = np.zeros(len(counts)), np.tile([0, counts.shape[1]], (len(counts), 1))
    if counts.shape[1] < 2:
        return logs, ends
    varying = np.flatnonzero(np.ptp(counts, axis=1))
    for span in spans(len(varying), counts.shape[1] * len(_TILTS)):
        rows = varying[span]
        power = 1.0 if inflation is None else 1 / inflation[rows]
        logs[rows], ends[rows] = _scan(normal_scores(counts[rows]), power)
    return logs, ends


def _scan(scores: Floats, power: Floats | float) -> tuple[Floats, Ints]:
    count, positions = scores.shape
    tilted = np.ascontiguousarray(scores.T)[:, None] * _TILTS  # positions × tilts × rows
    running = np.exp((np.cumsum(tilted, axis=0) - tilted) * power)
    inverse, scales = 1 / running, _subset_means(np.exp(tilted)) ** -power
    each = np.zeros((positions - 1, positions - 1, count))
    for length in range(1, positions):
        factors = running[length:], inverse[:-length], scales[length]
        np.einsum("ftr,ftr,tr->fr", *factors, out=each[length - 1, : positions - length])
    terms = each.reshape(-1, count)
    terms *= _shares(positions).reshape(-1, 1) / len(_TILTS)
    shorter, first = np.divmod(terms.argmax(axis=0), positions - 1)
    return np.log(terms.sum(axis=0)), np.column_stack([first, first + shorter + 1])
