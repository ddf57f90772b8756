"""What earlier batches say about each group of one kind of table."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from netevalues._utils.arrays import Floats, Ints
from netevalues.engine.special import log_beta_binomial_pmf, log_binomial_pmf
from netevalues.engine.table import Table

# The grid of an empirical Bayes fit. It sees earlier batches only, so any grid is valid.
_WIDEST = 4.0  # variance of the groups' log odds
_RATIO = 2.0  # between neighbouring variances
_FAINTEST = 0.3  # nats that the narrowest variance would have gained so far, were it right

_RECENT = 8  # tables that a new one is compared with
_ALIKE = 14.0  # nats in Chernoff's bound: new data is so alike less than once in a million


def _key(label: Hashable) -> Hashable:
    """Labels match as text, so that they survive a ledger file and a change of file format."""
    return tuple(map(_key, label)) if isinstance(label, tuple) else str(label)


def _too_alike(ones: Floats, sizes: Floats, old_ones: Ints, old_sizes: Ints) -> bool:
    """Whether the chi-square for equal densities in each group is improbably small."""
    total, size = ones + old_ones, sizes + old_sizes
    free = (sizes > 0) & (total > 0) & (total < size)
    variances = (sizes * old_sizes * total * (size - total))[free] / (size**2 * (size - 1))[free]
    excess = (ones - sizes * total / size)[free]
    if not len(excess):
        return False
    ratio = np.mean((excess**2 + 1 / 12) / variances)  # a count stands for a range of width 1
    return bool(ratio < 1 and len(excess) * (ratio - 1 - np.log(ratio)) / 2 > _ALIKE)


@dataclass(frozen=True)
class History:
    """Running sums for each label: ones, zeros, and how many of each the null expected.

    Each batch is compared with its own pooled density, so that density may change freely.
    `recent` holds the columns, ones and sizes of the last few tables.
    """

    positions: dict[Hashable, int] = field(default_factory=dict)
    sums: Floats = field(default_factory=lambda: np.zeros((4, 0)))
    batches: int = 0
    recent: tuple[tuple[Ints, Ints, Ints], ...] = ()

    def including(self, table: Table) -> "History":
        """The history after one more table."""
        if not table.discriminates:
            return self
        used = table.sizes.nonzero()[0]
        positions = dict(self.positions)
        keys = (_key(table.labels[i]) for i in used.tolist())
        columns = [positions.setdefault(key, len(positions)) for key in keys]
        ones, sizes = table.ones[used], table.sizes[used]
        p, q = table.total / table.size, (table.size - table.total) / table.size
        news = (ones, sizes - ones, sizes * p, sizes * q)
        sums = np.array([np.bincount(columns, row, len(positions)) for row in news])
        sums[:, : len(self.positions)] += self.sums
        recent = (*self.recent[1 - _RECENT :], (np.array(columns), ones, sizes))
        return History(positions, sums, self.batches + 1, recent)

    def resembles(self, table: Table) -> bool:
        """Whether `table` is closer to a recent one than new data would be."""
        used = table.sizes.nonzero()[0]
        new = np.zeros((2, len(self.positions) + 1))  # the last column takes the unknown labels
        new[:, self.columns(table, used)] = table.ones[used], table.sizes[used]
        return any(_too_alike(*new[:, columns], *old) for columns, *old in self.recent)

    def columns(self, table: Table, groups: Ints) -> Ints:
        """Where the `groups` of `table` stand in the sums; −1 for a label not seen before."""
        return np.array([self.positions.get(_key(table.labels[i]), -1) for i in groups.tolist()])

    def _prior_counts(self, variance: float) -> tuple[Floats, Floats]:
        """The Beta prior about each group's expected density whose log odds have `variance`."""
        _, _, ones, zeros = self.sums
        return (ones + zeros) / (zeros * variance), (ones + zeros) / (ones * variance)

    @cached_property
    def fit(self) -> tuple[Floats, Floats]:
        """Candidate variances of the log odds, and ln (prior × Bayes factor) of each, roughly."""
        ones, zeros, expected_ones, expected_zeros = self.sums
        sizes = ones + zeros
        null = log_binomial_pmf(ones, zeros, expected_ones / sizes, expected_zeros / sizes).sum()
        information = expected_ones * expected_zeros / sizes
        variances: list[float] = []
        factors: list[float] = []
        variance = _WIDEST
        while True:
            excess = information * variance
            each = (excess - np.log1p(excess)) / 2
            if len(variances) > 3 and each.sum() - each.max() < _FAINTEST:
                return np.array(variances), np.array(factors) - np.log(len(factors))
            bet = log_beta_binomial_pmf(ones, zeros, *self._prior_counts(variance)).sum()
            # Conditioning on the total removes the part of the Occam factor that is due to it.
            conditioning = np.log1p((information * excess).sum() / information.sum()) / 2
            variances.append(variance)
            factors.append(bet - null + conditioning)
            variance /= _RATIO

    def posterior(self, variance: float, columns: Ints) -> tuple[Floats, Floats]:
        """Each group's log odds against the pooled density, and the variance of that figure."""
        a, b = self._prior_counts(variance)
        after_a, after_b = a + self.sums[0], b + self.sums[1]
        effects = np.append(np.log(after_a / a) - np.log(after_b / b), 0.0)
        return effects[columns], np.append(1 / after_a + 1 / after_b, variance)[columns]
