"""The laws of the groups' counts and of their total, of which every diagnostic is a sum."""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from netevalues._utils.arrays import Floats, Ints, weighted_sum
from netevalues._utils.errors import InputError
from netevalues.engine import PriorLike, ProductPrior, as_counts, as_product_prior, log_sum
from netevalues.engine.normalizers.laws import log_convolve
from netevalues.engine.special import log_choose

T = TypeVar("T")

MAX_OBSERVATIONS = 200_000  # the law of the total takes time quadratic in this

_SPAN = 300.0  # nats within one piece of a law, so that a product of two stays a normal float


def _pieces(logs: Floats) -> list[tuple[int, float, Floats]]:
    """Cut a law into runs of like magnitude: the start, log scale and values of each."""
    levels = np.floor((logs.max() - logs) / _SPAN)
    edges = [0, *((levels[1:] != levels[:-1]).nonzero()[0] + 1), len(logs)]
    runs = ((start, logs[start:stop]) for start, stop in pairwise(edges))
    return [(start, run[0], np.exp(run - run[0])) for start, run in runs if run[0] > -math.inf]


def convolve(left: Floats, right: Floats) -> Floats:
    """`log_convolve` for long laws, in plain floats piece by piece. No tail loses its digits."""
    lefts, rights = _pieces(left), _pieces(right)
    if 100 * len(lefts) * len(rights) > len(left) * len(right):
        return log_convolve(left, right)
    result = np.full(len(left) + len(right) - 1, -np.inf)
    for start, scale, values in lefts:
        for shift, other_scale, others in rights:
            logs = np.log(np.convolve(values, others)) + (scale + other_scale)
            window = result[start + shift : start + shift + len(logs)]
            np.logaddexp(window, logs, out=window)
    return result


def gaussian_like(log_law: Floats) -> Floats:
    """The log of the discrete Gaussian on the same counts, from the law's mean and variance."""
    law, counts = np.exp(log_law), np.arange(len(log_law))
    squares = (counts - weighted_sum(law, counts) / law.sum()) ** 2
    logs = -(squares - squares.min()) / (2 * max(weighted_sum(law, squares), 1e-200))
    return logs - log_sum(logs)


def code_lengths(log_law: Floats) -> Floats:
    """−ln P(x) for each count, where x is uniform given its count and the count has this law."""
    return log_choose(len(log_law) - 1, np.arange(len(log_law))) - log_law


def mean_under(log_law: Floats, values: Floats) -> float:
    """The mean of `values`, which may be infinite where the law has no weight."""
    law = np.exp(log_law)
    return float(weighted_sum(values[law > 0], law[law > 0]) / law.sum())


@dataclass(frozen=True, eq=False)
class Marginals:
    """Group sizes and a product prior. Groups with the same law are of one kind."""

    sizes: Ints
    prior: ProductPrior

    @classmethod
    def of(cls, sizes: ArrayLike, prior: PriorLike) -> "Marginals":
        """Check what a user gave."""
        checked = as_counts(sizes, "sizes")
        if not checked.any():
            raise InputError("sizes holds no observations; give the size of each group")
        if (size := checked.sum(dtype=float)) > MAX_OBSERVATIONS:
            raise InputError(
                f"the sizes add up to {size:,.0f} and diagnostics stop at {MAX_OBSERVATIONS:,}; "
                "study smaller groups (contingency_test itself works at any size)"
            )
        chosen = as_product_prior(prior, "a diagnostic")
        chosen.check(checked)
        return cls(checked, chosen)

    @cached_property
    def size(self) -> int:
        return int(self.sizes.sum())

    @cached_property
    def kinds(self) -> dict[int, list[int]]:
        """The groups that are not empty, listed by kind under the first of that kind."""
        alike = defaultdict(list)
        for group in self.sizes.nonzero()[0].tolist():
            alike[group if self.prior.per_group else self.sizes[group]].append(group)
        return {groups[0]: groups for groups in alike.values()}

    def add_up(self, law: Callable[[int], T], add: Callable[[T, T], T]) -> T:
        """The law of a sum over the groups, from each one's `law` and a way to `add` two."""

        def multiple(one: T, count: int) -> T:
            if count == 1:
                return one
            half = multiple(one, count // 2)
            return add(add(half, half), one) if count % 2 else add(half, half)

        def total(kinds: list[int]) -> T:
            if cut := len(kinds) // 2:
                return add(total(kinds[:cut]), total(kinds[cut:]))
            return multiple(law(kinds[0]), len(self.kinds[kinds[0]]))

        return total(list(self.kinds))

    def log_pmf(self, group: int) -> Floats:
        """ln Wᵢ(0), …, ln Wᵢ(nᵢ)."""
        return self._log_pmfs[group if self.prior.per_group else int(self.sizes[group])]

    @cached_property
    def _log_pmfs(self) -> dict[int, Floats]:
        if self.prior.per_group:
            return dict(enumerate(self.prior.log_pmfs(self.sizes)))
        distinct = np.unique(self.sizes)
        return dict(zip(distinct.tolist(), self.prior.log_pmfs(distinct), strict=True))

    @cached_property
    def log_total(self) -> Floats:
        """ln W₀*(0), …, ln W₀*(n)."""
        logs = self.add_up(self.log_pmf, convolve)
        return logs - math.log(np.exp(logs).sum())  # k roundings add up
