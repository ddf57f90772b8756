"""The results of `degree_heterogeneity_test`."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from netevalues._utils.arrays import Floats
from netevalues.engine import e_bh
from netevalues.engine.monte_carlo import monte_carlo_pvalue
from netevalues.results import report
from netevalues.results.account import Account
from netevalues.results.discoveries import discovery_table
from netevalues.results.effect import Contrast, Effect
from netevalues.results.table_evidence import TableEvidence

from .account import account
from .nodes import node_log_evalues
from .undirected import random_squares

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DegreeEvidence(TableEvidence):
    """The result of `degree_heterogeneity_test`. Its table has each node's degree as `ones`."""

    _undirected: bool = False

    def nodes(self, alpha: float = 0.05) -> pd.DataFrame:
        """Which nodes stand out: a row for each, with its own e-value and the verdict of e-BH.

        A node's null is that it links no more readily than the other nodes on average, and no
        less readily than they do without their best-linked tenth. So hubs do not make ordinary
        nodes look poor. Links are taken as independent.

        Parameters
        ----------
        alpha
            The false discovery rate among the rows marked `reject`.

        Returns
        -------
        pandas.DataFrame
            Indexed by node: `degree`, `direction` ("more" or "fewer"), `log_evalue` and `reject`.

        Raises
        ------
        InputError
            If `alpha` is not between 0 and 1.

        Examples
        --------
        >>> import netevalues as ne
        >>> nodes = ne.degree_heterogeneity_test(ne.datasets.load_karate(), seed=0).nodes()
        >>> nodes.index[nodes["reject"]].tolist()
        [0, 33]
        """
        degrees = self.table.ones
        columns = {
            "degree": degrees,
            "direction": np.where(degrees >= degrees.mean(), "more", "fewer"),
            "log_evalue": self._node_logs,
        }
        return discovery_table("node", self.table.labels, columns, alpha)

    @cached_property
    def _node_logs(self) -> Floats:
        return np.logaddexp(*node_log_evalues(self.table, self._undirected)) - np.log(2)

    def to_dict(self, alpha: float = 0.05) -> dict[str, Any]:
        """The result as strict JSON types, with the `nodes`."""
        return super().to_dict(alpha) | report.plain_records(self.nodes(alpha), "node")

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the degrees against the null's band, and name those that stand out."""
        from .plot import plot_degrees

        return plot_degrees(self.table, self.log_evalue, ax, e_bh(self._node_logs))

    def contrast(self) -> Contrast | None:
        return None if self._undirected else super().contrast()

    def _null_deviation(self) -> float:
        """The root of the null's mean variance across nodes, that of one hypergeometric count."""
        if not (table := self.table).discriminates:
            return np.nan
        pairs = table.size // 2 if self._undirected else table.size
        variance = table.ones.mean() * (1 - table.total / table.size)
        return float(variance * (pairs - table.sizes[0]) / (pairs - 1)) ** 0.5

    def _effect(self, alpha: float) -> Effect:
        if contrast := self.contrast():
            return contrast.effect(alpha)
        null = self._null_deviation()
        return Effect("spread of the degrees over the null's", float(self.table.ones.std() / null))

    def _exact_pvalue(self, resamples: int, rng: np.random.Generator) -> float:
        if not self._undirected:
            return super()._exact_pvalue(resamples, rng)
        degrees, links = self.table.ones.astype(float), self.table.total // 2
        drawn = (random_squares(len(degrees), links, rng) for _ in range(resamples))
        return float(monte_carlo_pvalue(degrees @ degrees, list(drawn))) if links else 1.0

    def _account(self, alpha: float) -> Account:
        return account(self, alpha, self._node_logs, self._null_deviation())
