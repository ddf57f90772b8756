"""The result of `selectivity_test`: which units tell the conditions apart, and how."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from netevalues._utils.arrays import Floats
from netevalues._utils.names import as_array, as_index
from netevalues.engine import log_threshold
from netevalues.results import report
from netevalues.results.account import Account
from netevalues.results.dealt import DealtEvidence
from netevalues.results.discoveries import discovery_table
from netevalues.spikes.responses.trials import position_of

from .account import account
from .counts import Counts

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SelectivityEvidence(DealtEvidence):
    """An `Evidence` that some unit tells the conditions apart, which also tells which and how."""

    _counts: Counts

    def units(self, alpha: float = 0.05, exact: bool = False) -> pd.DataFrame:
        """A row per unit, with e-BH marking the selective ones at false discovery rate `alpha`.

        Parameters
        ----------
        alpha
            The false discovery rate, which holds however the units depend on each other.
        exact
            For one planned look: add the exact `pvalue`, and mark by Benjamini–Hochberg. That
            names more, and assumes that the units are independent or positively dependent.

        Returns
        -------
        pandas.DataFrame
            `log_evalue`, `reject`, the `trials` observed, the rate in Hz under each condition, and
            the `preferred` condition, whose rate is highest. For a marked unit, `by` is "timing"
            if only parts of the trial show the difference, and otherwise "count".

        Raises
        ------
        InputError
            If `alpha` is not between 0 and 1.
        """
        comparison, rates = self._comparison, self.to_frame().to_numpy()
        logs = comparison.feature_log_evalues.reshape(len(self._counts.units), -1)
        timed = logs[:, 0] < np.minimum(
            log_threshold(alpha), logs.max(axis=1) - log_threshold(alpha)
        )
        preferred = as_array(self.conditions)[np.nan_to_num(rates).argmax(axis=0)].astype(object)
        columns = {
            "log_evalue": comparison.group_log_evalues,
            **({"pvalue": comparison.group_pvalues} if exact else {}),
            "trials": np.isfinite(self._counts.rates()).sum(axis=0),
            "by": np.where(timed, "timing", "count").astype(object),
            "preferred": np.where((rates > 0).any(axis=0), preferred, np.array(None)),
            **self._per_condition("rate", rates),
        }
        table = discovery_table("unit", self._counts.units, columns, alpha)
        return table.assign(by=np.where(table["reject"], columns["by"], np.array(None)))

    def _by_condition(self, values: Floats) -> Any:
        return pd.DataFrame(values, dtype=float).groupby(self._comparison.design.codes)

    def to_frame(self) -> pd.DataFrame:
        """The tuning curves: a row per condition, and each unit's mean rate in Hz."""
        rates = self._by_condition(self._counts.rates()).mean().to_numpy()
        return pd.DataFrame(
            rates, as_index(self.conditions).rename("condition"), self._counts.units
        )

    def to_dict(self, alpha: float = 0.05) -> dict[str, Any]:
        """The result as strict JSON types, with the `units`."""
        return super().to_dict(alpha) | report.plain_records(self.units(alpha), "unit")

    def plot(self, ax: "Axes | None" = None, *, unit: Hashable = None) -> "Axes":
        """Draw the tuning of `unit`, by default the clearest, over each condition's PSTH."""
        from .plot import plot_selectivity

        counts, logs = self._counts, self._comparison.group_log_evalues
        at = int(logs.argmax()) if unit is None else position_of(unit, counts.units)
        psth = self._by_condition(counts.spikes[:, at]).mean().to_numpy() / np.diff(counts.edges)
        title = f"Unit {counts.units[at]}: {report.evidence_words(float(logs[at]))}"
        return plot_selectivity(
            self._comparison.design, counts.rates()[:, at], counts.edges, psth, title, ax
        )

    def _account(self, alpha: float) -> Account:
        return account(self, alpha)
