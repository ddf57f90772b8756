"""A certified bound on the largest null mean of a function g ≥ 0 of the total.

The mean f(p) = Σₜ g(t) Binomial(t; n, p) is a polynomial, and its second derivative is
n(n − 1) Σₜ Δ²g(t) Binomial(t; n − 2, p). If f″ ≥ −K between a and b, then f stays below
max(f(a), f(b)) + K (b − a)² / 8 there. Intervals are halved until that is close to a value seen.
Validity rests on `_ROUNDING`. The other constants set only how tight the bound is.
"""

import math

import numpy as np

from netevalues._utils.arrays import Floats
from netevalues.engine.special import log_binomial_peak

from .binomial import Binomials, density_grid

_ROUNDING = 1e-14  # per observation: five times the error of a Binomial term
_SLACK = 1e-11  # how far above the largest value seen the bound may lie,
_SLACK_SHARE = 1e-3  # or this share of that value's distance from 1
_MOST_INTERVALS = 8192  # that are halved at once; past this the bound is left looser


def _concavity(values: Floats, grid: Floats) -> Floats:
    """For each interval of `grid`, a K such that f″ ≥ −K on it."""
    size = len(values) - 3
    if size < 0:
        return np.zeros(len(grid) - 1)
    bends = np.maximum(-np.diff(values, 2), 0) * (size + 1) * (size + 2)
    # On an interval, each Binomial term is largest at one end, or at its mode if that is inside.
    ends = Binomials(size, grid).means(bends)
    counts = np.arange(size + 1)
    peaks = bends * np.exp(log_binomial_peak(counts, size - counts))
    homes = np.searchsorted(grid[1:-1], counts / max(size, 1))
    return ends[:-1] + ends[1:] + np.bincount(homes, peaks, len(grid) - 1)


def log_null_mean_bound(log_values: Floats) -> float:
    """No less than ln f(p) for any p in [0, 1], where g = exp(log_values), and barely more."""
    size, scale = len(log_values) - 1, float(log_values.max())
    values = np.exp(log_values - scale)
    grid = density_grid(size, 0.5)
    means = Binomials(size, grid).means(values)
    # A column for each interval: its ends, the means there, and its K.
    cells = np.array([grid[:-1], grid[1:], means[:-1], means[1:], _concavity(values, grid)])
    seen = bound = float(means.max())
    while True:
        a, b, at_a, at_b, concavity = cells
        ceilings = np.maximum(at_a, at_b) + concavity * (b - a) ** 2 / 8
        slack = max(_SLACK, _SLACK_SHARE * min(abs(math.log(seen) + scale), 1e-3))
        loose = ceilings > seen * (1 + slack)
        if not 0 < loose.sum() <= _MOST_INTERVALS:
            return math.log(max(bound, ceilings.max())) + scale + _ROUNDING * (size + 100)
        bound = ceilings[~loose].max(initial=bound)
        a, b, at_a, at_b, concavity = cells[:, loose]
        middle = (a + b) / 2
        means = Binomials(size, middle).means(values)
        seen = max(seen, float(means.max()))
        halves = [a, middle, at_a, means, concavity], [middle, b, means, at_b, concavity]
        cells = np.stack(halves, axis=-1).reshape(len(cells), -1)
