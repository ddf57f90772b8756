"""Which item has which condition, and the other dealings that were as likely."""

import math
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import gammaln

from netevalues._utils.arrays import Floats, Ints
from netevalues._utils.errors import InputError, Option
from netevalues._utils.names import as_array, as_index, canonical_order, check_unique, locate
from netevalues._utils.wording import count_of, listed, show

Split = tuple[range, range]


@dataclass(frozen=True, eq=False)
class Design:
    """For each item, its place among the `conditions` in `codes`, and its stratum in `strata`.

    Under the null hypothesis, every order of the codes within each stratum is equally likely.
    `noun` is what an item is called.
    """

    conditions: tuple[Hashable, ...]
    codes: Ints
    strata: Ints
    noun: str

    @cached_property
    def counts(self) -> Ints:
        """The number of items by stratum and condition."""
        counts = np.zeros((self.strata.max() + 1, len(self.conditions)), dtype=np.int64)
        np.add.at(counts, (self.strata, self.codes), 1)
        return counts

    @cached_property
    def blocks(self) -> list[Ints]:
        """The items of each stratum that holds more than one condition."""
        mixed = np.flatnonzero(np.count_nonzero(self.counts, axis=1) > 1)
        return [np.flatnonzero(self.strata == stratum) for stratum in mixed]

    @property
    def log_count(self) -> float:
        """ln of the number of dealings."""
        return float(gammaln(self.counts.sum(axis=1) + 1).sum() - gammaln(self.counts + 1).sum())

    def means(self, values: Floats) -> Floats:
        """The mean under each condition of `values`, whose first axis runs over the items."""
        return np.array([values[self.codes == x].mean(axis=0) for x in range(len(self.conditions))])

    def dealings(self, draws: int, rng: np.random.Generator) -> Ints:
        """The observed codes in the first row, then so many `draws`, or all others if fewer."""
        if self.log_count < math.log(draws + 1.5):
            rows = self._every_dealing()
            return rows[np.argsort((rows != self.codes).any(axis=1), kind="stable")]
        rows = np.tile(self.codes, (draws + 1, 1))
        for block in self.blocks:
            rows[1:, block] = rng.permuted(rows[1:, block], axis=1)
        return rows

    def _every_dealing(self) -> Ints:
        rows = self.codes[None].copy()
        for block in self.blocks:
            left = np.tile(self.counts[self.strata[block[0]]], (len(rows), 1))
            for item in block:
                parents, codes = left.nonzero()
                rows, left = rows[parents], left[parents]
                rows[:, item] = codes
                left[np.arange(len(codes)), codes] -= 1
        return rows

    def splits(self) -> Iterator[Split]:
        """The conditions cut in two, then each part cut in two, down to single conditions."""
        parts = [range(len(self.conditions))]
        while parts:
            if middle := len(part := parts.pop()) // 2:
                yield part[:middle], part[middle:]
                parts += [part[:middle], part[middle:]]


def labels_for(labels: Any, names: pd.Index, what: str, noun: str) -> np.ndarray:
    """A label for each of the items' `names`: by name from a mapping, and otherwise in order."""
    if isinstance(labels, str | bytes) or not hasattr(labels, "__iter__"):
        raise InputError(f"{what}={show(labels)} is no list; give a label for each {noun}")
    named = isinstance(labels, pd.Series) and not isinstance(names, pd.RangeIndex)
    if isinstance(labels, Mapping) or (named and not isinstance(labels.index, pd.RangeIndex)):
        known = check_unique(as_index(labels.keys()), f"{noun}s of {what}")
        values = as_array(label for _, label in labels.items()).astype(object)
        return np.append(values, np.array(None))[locate(names, known, text=True)]
    values = np.atleast_1d(as_array(labels).squeeze())
    if values.shape != (len(names),):
        found = count_of(len(values), "label") if values.ndim == 1 else f"shape {values.shape}"
        raise InputError(
            f"there are {count_of(len(names), noun)} but {what} has {found}; give one label each"
        )
    return values


def _numbered(labels: np.ndarray, names: pd.Index, what: str) -> tuple[Ints, tuple[Hashable, ...]]:
    try:
        codes, found = pd.factorize(labels)
    except TypeError:
        raise InputError(f"each {what} must be a word, a number or a tuple of those") from None
    kinds = [x.item() if isinstance(x, np.generic) else x for x in found]
    if (missing := np.isin(codes, [-1, *(at for at, x in enumerate(kinds) if x == "")])).any():
        raise InputError(f"there is no {what} {listed(names[missing])}; give one, or leave it out")
    kinds = [int(x) if isinstance(x, float) and x.is_integer() else x for x in kinds]
    order = canonical_order(kinds)
    return np.argsort(order)[codes], tuple(kinds[at] for at in order)


def design_of(conditions: Any, given: Any, names: pd.Index, noun: str) -> Design:
    """The design of the items with these `names`, which must leave something to exchange."""
    labels = labels_for(conditions, names, "conditions", noun)
    codes, kinds = _numbered(labels, names, f"condition for the {noun}")
    strata = np.zeros_like(codes)
    if given is not None:
        groups = labels_for(given, names, "given", noun)
        strata = _numbered(groups, names, f"given group for the {noun}")[0]
    if len(kinds) < 2:
        raise InputError(f"every {noun} has the condition {listed(kinds)}; give two or more")
    if len(kinds) == len(codes) > 2 and given is None:
        raise InputError(
            f"no two {noun}s have the same condition ({listed(kinds)}); give groups, not names "
            "or measurements"
        )
    design = Design(kinds, codes, strata, noun)
    if not design.blocks:
        raise InputError(
            f"each given group holds one condition only, so no {noun}s can be exchanged, and the "
            "conditions cannot be told from the groups; use wider groups in ",
            Option("given"),
        )
    return design
