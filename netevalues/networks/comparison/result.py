"""The result of `network_comparison_test`: whether the conditions differ, and where."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from netevalues._utils.arrays import Floats
from netevalues._utils.names import as_array
from netevalues.results import report
from netevalues.results.account import Account
from netevalues.results.dealt import DealtEvidence
from netevalues.results.discoveries import discovery_table

from .account import account
from .cohort import Cohort

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ComparisonEvidence(DealtEvidence):
    """An `Evidence` that networks differ between conditions, which also tells where."""

    _cohort: Cohort

    def links(self, alpha: float = 0.05, exact: bool = False) -> pd.DataFrame:
        """A row for each link that any subject has, with e-BH marking those that differ.

        Parameters
        ----------
        alpha
            The false discovery rate, which holds however the links depend on each other.
        exact
            For one planned look: add the exact `pvalue`, and mark by Benjamini–Hochberg. That
            names more, and assumes that the links are independent or positively dependent.

        Returns
        -------
        pandas.DataFrame
            By `source` and `target`: `log_evalue`, `reject`, the mean weight under each condition
            (without weights, the share of subjects with the link), and which is `highest`.

        Raises
        ------
        InputError
            If `alpha` is not between 0 and 1.
        """
        cohort, comparison, count = self._cohort, self._comparison, len(self._cohort.source)
        ends = [cohort.source, cohort.target]
        names = pd.MultiIndex([cohort.nodes] * 2, ends, names=["source", "target"])
        columns = {
            "log_evalue": comparison.feature_log_evalues[:count],
            **({"pvalue": comparison.feature_pvalues[:count]} if exact else {}),
            **self._described("mean", self._means),
        }
        return discovery_table("link", names, columns, alpha)

    def nodes(self, alpha: float = 0.05, exact: bool = False) -> pd.DataFrame:
        """A row for each node, with e-BH marking those whose links differ.

        Parameters
        ----------
        alpha, exact
            As in `links`.

        Returns
        -------
        pandas.DataFrame
            `log_evalue`, `reject`, the mean strength under each condition (without weights, the
            degree), and which is `highest`. A node's links may differ while its strength does not.

        Raises
        ------
        InputError
            If `alpha` is not between 0 and 1.
        """
        cohort, comparison = self._cohort, self._comparison
        ends = np.append(cohort.source, cohort.target)
        strengths = [np.bincount(ends, np.tile(x, 2), len(cohort.nodes)) for x in self._means]
        columns = {
            "log_evalue": comparison.group_log_evalues,
            **({"pvalue": comparison.group_pvalues} if exact else {}),
            **self._described("strength", np.array(strengths)),
        }
        return discovery_table("node", cohort.nodes, columns, alpha)

    @property
    def _means(self) -> Floats:
        return self._comparison.design.means(self._cohort.values)

    def _described(self, heading: str, values: Floats) -> dict[str, Any]:
        highest = as_array(self.conditions)[values.argmax(axis=0)]
        return {"highest": highest, **self._per_condition(heading, values)}

    def to_frame(self) -> pd.DataFrame:
        """A row per subject: its condition, its number of links and their total weight."""
        values, codes = self._cohort.values, self._comparison.design.codes
        columns = {
            "condition": as_array(self.conditions)[codes],
            "links": np.count_nonzero(values, axis=1),
            "weight": values.sum(axis=1),
        }
        return pd.DataFrame(columns, self._cohort.subjects.rename("subject"))

    def to_dict(self, alpha: float = 0.05) -> dict[str, Any]:
        """The result as strict JSON types, with all `nodes` and with the `links` that differ."""
        links = report.plain_records(self.links(alpha).query("reject"), "link")
        return super().to_dict(alpha) | links | report.plain_records(self.nodes(alpha), "node")

    def plot(self, ax: "Axes | None" = None, *, alpha: float = 0.05) -> "Axes":
        """Draw where the networks differ, as a matrix over each node's evidence."""
        from .plot import plot_comparison

        return plot_comparison(self, alpha, ax)

    def _account(self, alpha: float) -> Account:
        return account(self, alpha)
