"""The result of a test that compares the groups of one 2×k table."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from netevalues._utils.arrays import density
from netevalues._utils.wording import quoted
from netevalues.engine import Prior, Table
from netevalues.engine.resampling import table_pvalue

from .account import Account
from .effect import Contrast, Effect
from .evidence import Evidence
from .report import percent_words

_SPREAD = "spread of the groups over the null's"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class TableEvidence(Evidence):
    """An `Evidence` whose `table` is all of its data, with groups that were fixed beforehand."""

    table: Table
    _prior: Prior

    def contrast(self) -> Contrast | None:
        return Contrast(self.table) if len(self.table) == 2 else None

    def _effect(self, alpha: float) -> Effect | None:
        if (effect := super()._effect(alpha)) or not self.table.discriminates:
            return effect or Effect(_SPREAD, np.nan)
        return Effect(_SPREAD, _dispersion(self.table) ** 0.5)

    def _exact_pvalue(self, resamples: int, rng: np.random.Generator) -> float:
        prior = self._prior.for_member(self.members[0].name)
        statistic = partial(prior.log_evalues, sizes=self.table.sizes, labels=self.table.labels)
        return table_pvalue(self.table, statistic, resamples, rng)

    def _account(self, alpha: float) -> Account:
        return super()._account(alpha)._replace(finding=_finding(self.table, self.reject(alpha)))


def _finding(table: Table, rejected: bool) -> str | None:
    if not table.discriminates:
        return None
    shares = density(table.ones, table.sizes)
    high, low = int(np.nanargmax(shares)), int(np.nanargmin(shares))
    if high == low:
        return f"Every group has the same share of ones, {percent_words(shares[high])}."
    most, least = _group(table, high), _group(table, low)
    if not rejected:
        return f"No difference is shown: the shares run from {least} to {most}."
    if len(table) == 2:
        return f"The share is higher in {most} than in {least}."
    return f"The {len(table):,} groups differ: their shares run from {least} to {most}."


def _group(table: Table, index: int) -> str:
    ones, size, numbered = table.ones[index], table.sizes[index], type(table.labels) is range
    name = f"group {index}" if numbered else quoted(table.labels[index])
    return f"{name} ({ones:,} of {size:,}, {percent_words(ones / size)})"


def _dispersion(table: Table) -> float:
    """Pearson's chi-square over its exact mean under the null, (k − 1) n / (n − 1)."""
    used = table.sizes > 0
    variances = table.expected[used] * ((table.size - table.total) / table.size)
    chi_square = ((table.ones - table.expected)[used] ** 2 / variances).sum()
    return float(chi_square / (used.sum() - 1) * (table.size - 1) / table.size)
