"""Log probabilities that stay accurate for sizes up to 2**53.

Differences of `gammaln` lose all their digits there. In Loader's saddle-point form [1], each
factorial is split into Stirling's leading terms, which cancel on paper, and a small remainder.

References
----------
[1] C. Loader, "Fast and accurate computation of binomial probabilities" (2000).
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln

from netevalues._utils.arrays import Floats

_SERIES_FROM = 32.0  # the first omitted term, 1 / (1188 x**9), is below 1e-16 from here


def stirling_rest(x: ArrayLike) -> Floats:
    """ln x! − (x ln x − x), for real x ≥ 0."""
    x = np.asarray(x, dtype=float)
    small = x < _SERIES_FROM
    large = np.where(small, _SERIES_FROM, x)
    inverse = 1 / large
    square = inverse * inverse
    series = inverse * (1 / 12 - square * (1 / 360 - square * (1 / 1260 - square / 1680)))
    rest = np.asarray(0.5 * np.log(2 * math.pi * large) + series)
    if small.any():
        few = x[small]
        rest[small] = gammaln(few + 1) - few * np.log(few + (few == 0)) + few
    return rest


def _deviance(count: Floats, mean: Floats, excess: Floats) -> Floats:
    """count · ln(count / mean) − excess, where excess = count − mean is known accurately."""
    with np.errstate(divide="ignore", invalid="ignore"):
        log_ratio = np.where(2 * count < mean, np.log(count / mean), np.log1p(excess / mean))
        return np.where(count > 0, count * log_ratio, 0.0) - excess


def log_binomial_peak(ones: ArrayLike, zeros: ArrayLike) -> Floats:
    """ln Binomial(ones; ones + zeros, p) at the p that fits best."""
    return stirling_rest(np.add(ones, zeros)) - stirling_rest(ones) - stirling_rest(zeros)


def binomial_deviance(ones: ArrayLike, zeros: ArrayLike, p: ArrayLike, q: ArrayLike) -> Floats:
    """How far ln Binomial at `p` = 1 − `q` lies below its peak."""
    x, y = np.asarray(ones, dtype=float), np.asarray(zeros, dtype=float)
    p, q = np.asarray(p, dtype=float), np.asarray(q, dtype=float)
    excess = x * q - y * p
    return _deviance(x, (x + y) * p, excess) + _deviance(y, (x + y) * q, -excess)


def log_binomial_pmf(ones: ArrayLike, zeros: ArrayLike, p: ArrayLike, q: ArrayLike) -> Floats:
    """ln Binomial(ones; ones + zeros, p) for real counts. `q` is 1 − p, given to keep digits."""
    return log_binomial_peak(ones, zeros) - binomial_deviance(ones, zeros, p, q)


def log_choose(n: ArrayLike, k: ArrayLike) -> Floats:
    """ln C(n, k), to a relative error near 1e-15."""
    n, k, rest = np.asarray(n, dtype=float), np.asarray(k, dtype=float), np.subtract(n, k)
    entropy = k * np.log1p(rest / np.where(k > 0, k, 1))
    entropy = entropy + rest * np.log1p(k / np.where(rest > 0, rest, 1))
    return log_binomial_peak(k, rest) + entropy


def log_beta_binomial_pmf(ones: ArrayLike, zeros: ArrayLike, a: ArrayLike, b: ArrayLike) -> Floats:
    """ln BetaBinomial(ones; ones + zeros, a, b), as likelihood × prior / posterior at one p."""
    a, b = np.asarray(a, dtype=float), np.asarray(b, dtype=float)
    after_a, after_b = a + np.asarray(ones), b + np.asarray(zeros)
    p, q = after_a / (after_a + after_b), after_b / (after_a + after_b)
    joint = log_binomial_pmf(ones, zeros, p, q) + log_binomial_pmf(a, b, p, q)
    scale = np.log(a / (a + b)) + np.log(b) - np.log(after_a * q)
    return joint - log_binomial_peak(after_a, after_b) + scale
