"""The bet that one group differs from all the others, in closed form at any size."""

import numpy as np

from netevalues._utils.arrays import Floats, Ints
from netevalues.engine.special import log_binomial_pmf

# Widths of the two bets, in standard deviations of the count under the null. The logistic one
# has most density near 3 to 4, where the verdict is decided; the Cauchy one reaches far out.
# Each law is normalised over the possible counts, so any widths and any share are valid.
_LOGISTIC_WIDTH, _CAUCHY_WIDTH = 2.0, 8.0
_LOGISTIC_SHARE = 0.75


def _log_logistic_mass(centre: Floats, half: Floats) -> Floats:
    """ln P(|X − centre| < half) for a standard logistic X."""
    away = np.abs(centre)
    ends = np.logaddexp(0, away - half) + np.logaddexp(0, -away - half)
    return np.log(-np.expm1(-2 * half)) - ends


def _log_cauchy_mass(centre: Floats, half: Floats) -> Floats:
    """ln [π P(|X − centre| < half)] for a standard Cauchy X."""
    return np.log(np.arctan2(2 * half, 1 + (centre - half) * (centre + half)))


def against_the_rest(
    ones: Ints, sizes: Ints | int, total: Ints | int, size: int
) -> tuple[Floats, Floats]:
    """Two ln e-values for each group against the rest pooled: a local bet and the uniform one.

    Each is a law on the counts that the total allows, over the hypergeometric law of that count.
    Needs 0 < total < size and 0 < sizes < size.
    """
    zeros, others, outside = sizes - ones, total - ones, size - sizes
    rest = size - total
    p, q = total / size, rest / size
    # The group, the others and the whole table.
    all_ones = np.array([ones, others, ones + others])
    all_zeros = np.array([zeros, outside - others, zeros + outside - others])
    logs = log_binomial_pmf(all_ones, all_zeros, p, q)
    log_null = logs[0] + logs[1] - logs[2]
    down, up = np.minimum(ones, outside - others), np.minimum(zeros, others)
    excess = ones * q - zeros * p
    sigma = np.sqrt(p * q * sizes * (outside / size) + 0.125)  # kept from 0 where ones are rare
    # The observed count, then the whole range of counts, as intervals about the mean.
    centre = np.array([excess, excess + (up - down) / 2]) / sigma
    half = np.array([np.ones(ones.shape), up + down + 1]) / (2 * sigma)
    near = _log_logistic_mass(centre / _LOGISTIC_WIDTH, half / _LOGISTIC_WIDTH)
    far = _log_cauchy_mass(centre / _CAUCHY_WIDTH, half / _CAUCHY_WIDTH)
    logistic = near[0] - near[1] + np.log(_LOGISTIC_SHARE)
    local = np.logaddexp(logistic, far[0] - far[1] + np.log(1 - _LOGISTIC_SHARE))
    return local - log_null, -np.log1p(up + down) - log_null
