"""A table with its equal groups folded together, so that work follows the distinct ones."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from netevalues._utils.arrays import Floats, Ints, tally, weighted_sum

from .special import log_binomial_pmf
from .table import Table


@dataclass(frozen=True)
class Cells:
    """The distinct (size, ones) pairs of a table, without its empty groups.

    `sizes` are the distinct sizes in rising order, each shared by `repeats` groups.
    `count[j]` groups have size `sizes[kind[j]]` and hold `ones[j]` ones.
    """

    sizes: Ints
    repeats: Ints
    kind: Ints
    ones: Ints
    count: Ints
    total: int
    size: int

    @classmethod
    def of(cls, table: Table) -> "Cells":
        """Fold `table`, which has at least one one."""
        sizes, repeats = tally(table.sizes)
        if sizes[0] == 0:
            sizes, repeats = sizes[1:], repeats[1:]
        occupied = table.ones.nonzero()[0]
        kind, ones = np.searchsorted(sizes, table.sizes[occupied]), table.ones[occupied]
        vacant = repeats - np.bincount(kind, minlength=len(sizes))
        stride = int(ones.max()) + 1
        if stride * len(sizes) < 2**63:
            keys, count = tally(kind * stride + ones)
            kind, ones = np.divmod(keys, stride)
        else:
            count = np.ones_like(ones)
        extra = vacant.nonzero()[0]
        kind, count = np.concatenate([kind, extra]), np.concatenate([count, vacant[extra]])
        ones = np.concatenate([ones, np.zeros_like(extra)])
        return cls(sizes, repeats, kind, ones, count, table.total, table.size)

    def mirrored(self) -> "Cells":
        """The cells with 0 and 1 swapped."""
        return replace(self, ones=self.zeros, total=self.size - self.total)

    @cached_property
    def zeros(self) -> Ints:
        """The zeros beside each entry of `ones`."""
        return self.sizes[self.kind] - self.ones

    @cached_property
    def log_null(self) -> float:
        """ln of the table's hypergeometric probability, Π C(nᵢ, cᵢ) / C(n, t)."""
        rest = self.size - self.total
        ones, zeros = np.append(self.ones, self.total), np.append(self.zeros, rest)
        logs = log_binomial_pmf(ones, zeros, self.total / self.size, rest / self.size)
        return float((self.count * logs[:-1]).sum() - logs[-1])


@dataclass(frozen=True)
class CellRows:
    """`Cells` for many tables with the same sizes and total: `counts` has a row for each."""

    sizes: Ints
    repeats: Ints
    kind: Ints
    ones: Ints
    counts: Ints
    total: int
    size: int

    @classmethod
    def of(cls, rows: Ints, sizes: Ints, most: int) -> "CellRows | None":
        """Fold `rows`, whose groups are not empty, unless over `most` cells are distinct."""
        distinct, repeats = tally(sizes)
        stride = int(rows.max()) + 1
        if stride * len(distinct) >= 2**63:
            return None
        keys = np.searchsorted(distinct, sizes) * stride + rows
        cells, _ = tally(keys.ravel())
        if len(cells) > most:
            return None
        places = np.searchsorted(cells, keys) + len(cells) * np.arange(len(rows))[:, None]
        counts = np.bincount(places.ravel(), minlength=len(rows) * len(cells))
        kind, ones = np.divmod(cells, stride)
        total, size = int(rows[0].sum()), int(sizes.sum())
        return cls(distinct, repeats, kind, ones, counts.reshape(len(rows), -1), total, size)

    def mirrored(self) -> "CellRows":
        """The cells with 0 and 1 swapped."""
        return replace(self, ones=self.sizes[self.kind] - self.ones, total=self.size - self.total)

    @cached_property
    def log_nulls(self) -> Floats:
        """ln of each table's hypergeometric probability."""
        rest = self.size - self.total
        ones = np.append(self.ones, self.total)
        zeros = np.append(self.sizes[self.kind] - self.ones, rest)
        logs = log_binomial_pmf(ones, zeros, self.total / self.size, rest / self.size)
        return weighted_sum(logs[:-1], self.counts) - logs[-1]
