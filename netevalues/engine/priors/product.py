"""The priors of the paper: independent weights W₁, …, W_k on the groups' counts."""

import math
from abc import abstractmethod
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from netevalues._utils.arrays import Floats, Ints, weighted_sum
from netevalues._utils.errors import InputError
from netevalues.engine.cells import Cells
from netevalues.engine.memo import by_margins
from netevalues.engine.merging import log_sum
from netevalues.engine.normalizers.convolution import log_null_weight
from netevalues.engine.normalizers.counting import log_table_count
from netevalues.engine.special import log_beta_binomial_pmf, log_binomial_peak
from netevalues.engine.table import Table

from .base import Prior


def log_uniform_evalue(cells: Cells) -> float:
    """The uniform prior bets equally on every table with the observed total."""
    total = min(cells.total, cells.size - cells.total)
    return -cells.log_null - log_table_count(cells.sizes, cells.repeats, total)


class ProductPrior(Prior):
    """A prior W₁ × … × W_k. It provides the `Weights` that the convolution needs."""

    @abstractmethod
    def log_weight(self, groups: Ints, sizes: Ints, ones: Ints) -> Floats:
        """ln W(ones), up to a constant for each group."""

    def log_run(self, groups: Ints, sizes: Ints, ones: Ints) -> Floats:
        """The same, for columns of groups and sizes and rows of consecutive `ones`."""
        return self.log_weight(groups, sizes, ones)

    def log_peak(self, groups: Ints, sizes: Ints, low: Ints, high: Ints) -> Floats:
        """The largest ln W from `low` to `high`; as given here, for a W with no inner peak."""
        return np.maximum(self.log_weight(groups, sizes, low), self.log_weight(groups, sizes, high))

    def mirrored(self) -> "ProductPrior":
        """The same prior, for a table with 0 and 1 swapped."""
        return self

    def check(self, sizes: Ints) -> None:
        """Raise `InputError` unless the prior fits groups of these sizes."""

    def log_pmfs(self, sizes: Ints) -> list[Floats]:
        """ln Wᵢ(0), …, ln Wᵢ(nᵢ) for each group, normalised."""
        self.check(sizes)
        logs = (self.log_weight(np.array([i]), n, np.arange(n + 1)) for i, n in enumerate(sizes))
        return [row - log_sum(row) for row in logs]

    def log_evalue(self, table: Table) -> float:
        self.check(table.sizes)
        return super().log_evalue(table)

    def _log_evalue(self, table: Table) -> float:
        if 2 * table.total > table.size:
            zeros = Table(table.sizes - table.ones, table.sizes, table.labels)
            return self.mirrored()._log_evalue(zeros)
        cells = Cells.of(table)
        if self.per_group:
            groups = table.by_size()
            sizes, repeats = table.sizes[groups], np.ones_like(groups)
            bet = self.log_weight(groups, sizes, table.ones[groups]).sum()
            null = log_null_weight(self, groups, sizes, repeats, table.total)
        else:
            logs = self.log_weight(cells.kind, cells.sizes[cells.kind], cells.ones)
            bet = weighted_sum(logs, cells.count)
            null = _shared_null_weight(cells.sizes, cells.repeats, table.total, self)
        # A prior that rules out the total places no bet there, which keeps the null mean at 1.
        return 0.0 if null == -math.inf else float(bet - null - cells.log_null)

    def _check_count(self, count: int, sizes: Ints) -> None:
        if count != len(sizes):
            raise InputError(
                f"the {self.name} prior is for {count} groups but the table has {len(sizes)}; "
                "give one entry per group, and fix the layout with blocks= or window="
            )


@by_margins
def _shared_null_weight(sizes: Ints, repeats: Ints, total: int, prior: ProductPrior) -> float:
    return log_null_weight(prior, np.arange(len(sizes)), sizes, repeats, total)


def _accumulate(first: Floats, steps: Floats) -> Floats:
    """Rows that start at `first` and go on by `steps`."""
    logs = np.zeros((len(steps), steps.shape[1] + 1))
    np.cumsum(steps, axis=1, out=logs[:, 1:])
    return logs + first


class Beta(ProductPrior):
    """Independent Beta(a, b) priors on the groups' densities.

    A count then has the beta-binomial law W(c) = C(n, c) B(c + a, n − c + b) / B(a, b), and a
    table with total t has Q = Π Wᵢ(cᵢ) / (W₁ * … * W_k)(t).

    Parameters
    ----------
    a, b
        Positive numbers, each either shared by all groups or one per group.

    Raises
    ------
    InputError
        If a value lies outside 1e-100 to 1e100, or the lists differ in length.

    References
    ----------
    Giuffrida, Garlaschelli and Grünwald, "Testing maximum entropy models with e-values",
    arXiv:2509.01064.

    Examples
    --------
    >>> import netevalues as ne
    >>> round(ne.contingency_test([3, 5], [8, 10], prior=ne.Beta(3, 3)).log_evalue, 4)
    -0.4502
    """

    def __init__(self, a: ArrayLike, b: ArrayLike) -> None:
        try:
            self.a, self.b = (np.array(x, dtype=float) for x in np.broadcast_arrays(a, b))
        except (TypeError, ValueError):
            raise InputError("Beta takes numbers, or lists of numbers of one length") from None
        if self.a.ndim > 1:
            raise InputError(f"Beta takes one value per group, not shape {self.a.shape}")
        for name, values in (("a", self.a), ("b", self.b)):
            values.flags.writeable = False
            if (bad := values[~((values >= 1e-100) & (values <= 1e100))]).size:
                raise InputError(f"Beta has {name} = {bad[0]}; use a value from 1e-100 to 1e100")
        self.per_group = self.a.ndim == 1
        self.name = "per-group Beta" if self.per_group else f"Beta({self.a:g}, {self.b:g})"

    def __repr__(self) -> str:
        return f"Beta({self.a}, {self.b})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Beta) and np.array_equal([self.a, self.b], [other.a, other.b])

    def __hash__(self) -> int:
        return hash((self.a.tobytes(), self.b.tobytes()))

    def _shapes(self, groups: Ints) -> tuple[Floats, Floats]:
        return (self.a[groups], self.b[groups]) if self.per_group else (self.a, self.b)

    def check(self, sizes: Ints) -> None:
        if self.per_group:
            self._check_count(len(self.a), sizes)

    def mirrored(self) -> "Beta":
        mirror = Beta(self.b, self.a)
        mirror.name = self.name
        return mirror

    def log_weight(self, groups: Ints, sizes: Ints, ones: Ints) -> Floats:
        return log_beta_binomial_pmf(ones, sizes - ones, *self._shapes(groups))

    def log_run(self, groups: Ints, sizes: Ints, ones: Ints) -> Floats:
        a, b = self._shapes(groups)
        after = np.maximum(ones[:, 1:], 1).astype(float)
        zeros = sizes - after
        steps = np.log((after - 1 + a) * (zeros + 1) / (after * (zeros + b)))
        return _accumulate(self.log_weight(groups, sizes, ones[:, :1]), steps)

    def log_peak(self, groups: Ints, sizes: Ints, low: Ints, high: Ints) -> Floats:
        a, b = self._shapes(groups)
        mode = np.floor((sizes + 1) * (a - 1) / np.where(a + b > 2, a + b - 2, 1))
        inner = self.log_weight(groups, sizes, np.clip(mode, low, high).astype(np.int64))
        return np.maximum(inner, super().log_peak(groups, sizes, low, high))

    def _log_evalue(self, table: Table) -> float:
        if self.per_group and np.ptp(self.a) == np.ptp(self.b) == 0:
            return Beta(self.a[0], self.b[0])._log_evalue(table)
        if (self.a == 1).all() and (self.b == 1).all():
            return log_uniform_evalue(Cells.of(table))
        return super()._log_evalue(table)


class NML(ProductPrior):
    """The counts' law under the canonical normalised maximum likelihood distribution."""

    name = "NML"

    def log_weight(self, groups: Ints, sizes: Ints, ones: Ints) -> Floats:
        return log_binomial_peak(ones, sizes - ones)

    def log_run(self, groups: Ints, sizes: Ints, ones: Ints) -> Floats:
        def gain(x: Floats) -> Floats:
            """x ln(1 + 1/x), which is 0 at x = 0; by its series where that is exact and faster."""
            if x.min() < 1e4:
                return x * np.log1p(1 / np.maximum(x, 1))
            return 1 - (1 / 2 - (1 / 3 - 0.25 / x) / x) / x

        after = np.maximum(ones[:, 1:], 1).astype(float)
        alike = (ones[:, 0] == ones[0, 0]).all()  # then the longest row serves for all
        steps = gain((after[after[:, -1].argmax()] if alike else after) - 1) - gain(sizes - after)
        return _accumulate(self.log_weight(groups, sizes, ones[:, :1]), steps)


class DiscretePrior(ProductPrior):
    """Independent priors on the groups' counts, given in full.

    A table with total t has Q = Π Wᵢ(cᵢ) / (W₁ * … * W_k)(t). A prior that rules out the total
    gives e = 1, and one that rules out only the observed counts gives e = 0.

    Parameters
    ----------
    pmfs
        For each group of size n, the probabilities of 0, …, n ones. Each must sum to 1.

    Raises
    ------
    InputError
        If `pmfs` is empty or an entry is not a list of probabilities that sum to 1.

    References
    ----------
    Giuffrida, Garlaschelli and Grünwald, "Testing maximum entropy models with e-values",
    arXiv:2509.01064.

    Examples
    --------
    >>> import netevalues as ne
    >>> prior = ne.DiscretePrior([[0.1, 0.9], [0.9, 0.1]])
    >>> round(ne.contingency_test([1, 0], [1, 1], prior=prior).evalue, 4)
    1.9756
    """

    name = "discrete"
    per_group = True

    def __init__(self, pmfs: Iterable[ArrayLike]) -> None:
        try:
            self.pmfs = tuple(np.array(pmf, dtype=float) for pmf in pmfs)
        except (TypeError, ValueError):
            raise InputError("DiscretePrior takes a list of probabilities per group") from None
        if not self.pmfs:
            raise InputError("DiscretePrior is empty; give a list of probabilities per group")
        for index, pmf in enumerate(self.pmfs):
            pmf.flags.writeable = False
            if pmf.ndim != 1 or not (pmf >= 0).all():
                raise InputError(f"pmfs[{index}] must be a list of probabilities, none negative")
            if abs(pmf.sum() - 1) > 1e-6:  # wide enough for float32
                raise InputError(f"pmfs[{index}] sums to {pmf.sum():g}; divide it by its sum")
        self._lengths = np.array([len(pmf) for pmf in self.pmfs])
        self._starts = np.cumsum(self._lengths) - self._lengths
        with np.errstate(divide="ignore"):
            self._logs = np.log(np.concatenate(self.pmfs))

    def __repr__(self) -> str:
        return f"<DiscretePrior for {len(self.pmfs)} groups>"

    def check(self, sizes: Ints) -> None:
        self._check_count(len(self.pmfs), sizes)
        if (wrong := (self._lengths != sizes + 1).nonzero()[0]).size:
            index = wrong[0]
            raise InputError(
                f"pmfs[{index}] has {self._lengths[index]} entries but its group has size "
                f"{sizes[index]}; give the probabilities of 0 to {sizes[index]} ones"
            )

    def mirrored(self) -> "DiscretePrior":
        return DiscretePrior(pmf[::-1] for pmf in self.pmfs)

    def log_weight(self, groups: Ints, sizes: Ints, ones: Ints) -> Floats:
        return self._logs[self._starts[groups] + ones]

    def log_peak(self, groups: Ints, sizes: Ints, low: Ints, high: Ints) -> Floats:
        starts = self._starts[groups]
        bounds = np.column_stack([starts + low, starts + high + 1])[np.argsort(groups)]
        peaks = np.maximum.reduceat(np.append(self._logs, 0.0), bounds.ravel())[::2]
        return peaks[np.argsort(np.argsort(groups))]
