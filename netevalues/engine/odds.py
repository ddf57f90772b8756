"""Intervals for the odds ratio ω of two groups, by inverting e-values.

Given its total, a 2×2 table follows Fisher's noncentral hypergeometric law P_ω, whatever the
baseline probability. So Q / P_ω is an e-value for ω under any law Q, and the ω at which it stays
below 1/α are a confidence set. ln P_ω is concave in θ = ln ω, so that set is an interval.
"""

from collections.abc import Sequence

import numpy as np

from netevalues._utils.arrays import Floats, Ints

from .merging import log_sum, log_threshold
from .priors.choice import as_prior
from .roots import root
from .special import log_binomial_pmf
from .table import Table

_FARTHEST = 100.0  # |θ|; the cells of a table of 2**53 cannot show more than 74
# P_ω is normalised over this many steps either side of its mode, each of one count or at most half
# a standard deviation. That spans 16 deviations, and wider steps change the sum by under 1e-13.
_STEPS = 64
# Where the mixture's integral is cut, as shares of the way from its peak to where it has fallen by
# `_FALL` nats. Any cuts are valid; these lose about 0.01 nats.
_CUTS, _FALL = np.linspace(0, 1, 13), 8.0


class _Likelihood:
    """The conditional log likelihood of θ from some 2×2 tables, all of which discriminate."""

    def __init__(self, tables: Sequence[Table]) -> None:
        rows = np.array([[*table.ones, *table.sizes] for table in tables])
        rows, self._repeats = np.unique(rows, axis=0, return_counts=True)
        self._count, other, self._first, self._second = rows.T[:, :, None]
        self._total = self._count + other
        self._least = np.maximum(0, self._total - self._second)
        self._most = np.minimum(self._first, self._total)
        # Two binomials near the data stand in for the coefficients, whose logs would be huge.
        cells = (
            np.array([self._count, self._first - self._count, other, self._second - other]) + 0.5
        )
        self._shares = cells / (np.repeat([self._first, self._second], 2, axis=0) + 1.0)
        self._base = np.log(cells[0] / cells[1] * (cells[3] / cells[2]))
        self._observed = self._log_weight(self._count)

    def _log_weight(self, count: Ints) -> Floats:
        other = self._total - count
        first = log_binomial_pmf(count, self._first - count, *self._shares[:2])
        return first + log_binomial_pmf(other, self._second - other, *self._shares[2:])

    def _cells(self, count: Ints) -> Floats:
        other = self._total - count
        return np.array([count, self._second - other, self._first - count + 1, other + 1], float)

    def _mode(self, theta: float) -> Ints:
        """The last count that is likelier than the one before it: a quadratic's root.

        Both the discriminant and the root are written so that no terms cancel.
        """
        odds, first, total = np.exp(theta), self._first + 1.0, self._total + 1.0
        rest = (self._second - self._total).astype(float)
        linear = rest + odds * (first + total)
        mixed = first * (self._second + 1.0) + total * (first + rest)
        radical = np.sqrt(rest**2 + 2 * odds * mixed + (odds * (first - total)) ** 2)
        above = np.where(linear > 0, 2 * odds * first * total, radical - linear)
        count = above / np.where(linear > 0, radical + linear, 2 * (1 - odds))
        return count.astype(np.int64).clip(self._least, self._most)

    def _law(self, theta: float) -> tuple[Ints, Floats]:
        """Counts as offsets from the observed one, and their log weights relative to it."""
        mode = self._mode(theta)
        deviation = (1 / (self._cells(mode) + 1)).sum(axis=0) ** -0.5
        step = np.maximum(deviation // 2, 1).astype(np.int64)
        reach = min(_STEPS, int((self._most - self._least).max()))
        counts = mode + step * np.arange(-reach, reach + 1)
        possible = counts.clip(self._least, self._most)
        offsets = possible - self._count
        logs = self._log_weight(possible) - self._observed + (theta - self._base) * offsets
        return offsets, np.where(counts == possible, logs + np.log(step), -np.inf)

    def __call__(self, theta: float) -> float:
        return -float(np.logaddexp.reduce(self._law(theta)[1], axis=1) @ self._repeats)

    def _slope(self, theta: float) -> float:
        offsets, logs = self._law(theta)
        weights = np.exp(logs - logs.max(axis=1, keepdims=True))
        return -float(np.average(offsets, axis=1, weights=weights) @ self._repeats)

    def peak(self) -> float:
        """The conditional maximum likelihood estimate, or ±`_FARTHEST` if there is none."""
        if (self._count == self._most).all():
            return _FARTHEST
        if (self._count == self._least).all():
            return -_FARTHEST
        return root(self._slope, -_FARTHEST, _FARTHEST)

    def above(self, level: float, peak: float) -> tuple[float, float]:
        """The interval of θ about `peak` in which the log likelihood is at least `level`."""
        low, high = (
            end if self(end) >= level else root(lambda x: self(x) - level, peak, end)
            for end in (-_FARTHEST, _FARTHEST)
        )
        return low, high


def _as_ratio(theta: float) -> float:
    return 0.0 if theta == -_FARTHEST else np.inf if theta == _FARTHEST else float(np.exp(theta))


def odds_ratio(table: Table, alpha: float, penalty: float = 0.0) -> tuple[float, float, float]:
    """The sample odds ratio of the first group to the second, and an interval for the true one.

    Q is that of the adaptive prior, so the interval excludes 1 just when that prior rejects.
    `penalty` nats are paid for a table that was picked after seeing the data.
    """
    threshold = log_threshold(alpha)
    if not table.discriminates:
        return np.nan, 0.0, np.inf
    (a, c), (b, d) = table.ones.tolist(), (table.sizes - table.ones).tolist()
    likelihood = _Likelihood([table])
    peak = likelihood.peak()
    log_q = min(as_prior("adaptive").log_evalue(table) + likelihood(0.0), likelihood(peak))
    low, high = map(_as_ratio, likelihood.above(log_q - penalty - threshold, peak))
    return a * d / (b * c) if b * c else np.inf, low, high


def _log_mixture(likelihood: _Likelihood, peak: float) -> float:
    """A lower bound on the log mean of the likelihood under a standard logistic prior on θ.

    The log of the integrand is concave, so it lies above its chords, which integrate exactly.
    """
    low, high = likelihood.above(likelihood(peak) - _FALL, peak)
    # Where the likelihood stays flat to one side, the prior falls by 2 `_FALL` within this reach.
    low, high = max(low, min(high, 0) - 2 * _FALL), min(high, max(low, 0) + 2 * _FALL)
    middle = peak if low < peak < high else (low + high) / 2
    cuts = np.unique([middle + _CUTS * (end - middle) for end in (low, high)])
    logs = np.array([likelihood(x) for x in cuts]) + cuts - 2 * np.logaddexp(0, cuts)
    fall = np.abs(np.diff(logs)) + 1e-12
    return log_sum(
        np.maximum(logs[1:], logs[:-1]) + np.log(-np.expm1(-fall) / fall * np.diff(cuts))
    )


def common_odds_ratio(
    tables: Sequence[Table], alpha: float, penalty: float = 0.0
) -> tuple[float, float, float]:
    """The estimate of an odds ratio that all `tables` share, and a confidence sequence for it.

    By Robbins's method of mixtures: the mean over θ' of Π P_θ' / P_θ is a martingale under θ, so
    by Ville's inequality the intervals of all looks cover θ together with probability 1 − α.
    """
    threshold, tables = log_threshold(alpha), [table for table in tables if table.discriminates]
    if not tables:
        return np.nan, 0.0, np.inf
    likelihood = _Likelihood(tables)
    peak = likelihood.peak()
    low, high = likelihood.above(_log_mixture(likelihood, peak) - penalty - threshold, peak)
    return _as_ratio(peak), _as_ratio(low), _as_ratio(high)
