"""The results of `degree_heterogeneity_test`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netevalues._utils.arrays import Floats
from netevalues._utils.wording import count_of, first_names
from netevalues.engine import e_bh
from netevalues.engine.resampling import monte_carlo_pvalue
from netevalues.results import report
from netevalues.results.effect import Contrast, Effect
from netevalues.results.plotting.saving import Draw
from netevalues.results.table_evidence import TableEvidence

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
        logs, is_more = self._node_evidence()
        columns = {"degree": self.table.ones, "direction": np.where(is_more, "more", "fewer")}
        index = pd.Index(list(self.table.labels), name="node", tupleize_cols=False)
        return pd.DataFrame(columns | {"log_evalue": logs, "reject": e_bh(logs, alpha)}, index)

    def _node_evidence(self) -> tuple[Floats, NDArray[np.bool_]]:
        more, fewer = node_log_evalues(self.table, self._undirected)
        return np.logaddexp(more, fewer) - np.log(2), self.table.ones >= self.table.ones.mean()

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the degrees against the null's band, and name those that stand out."""
        from .plot import plot_degrees

        return plot_degrees(self.table, self.log_evalue, ax, e_bh(self._node_evidence()[0]))

    def contrast(self) -> Contrast | None:
        return None if self._undirected else super().contrast()

    def _null_deviation(self) -> float:
        """The root of the null's mean variance across nodes, that of one hypergeometric count."""
        table = self.table
        pairs = table.size // 2 if self._undirected else table.size
        variance = table.ones.mean() * (1 - table.total / table.size)
        return float(variance * (pairs - table.sizes[0]) / (pairs - 1)) ** 0.5

    def _effect(self, alpha: float) -> Effect:
        if contrast := self.contrast():
            return contrast.effect(alpha)
        null = self._null_deviation() if self.table.discriminates else np.nan
        return Effect("spread of the degrees over the null's", float(self.table.ones.std() / null))

    def _exact_pvalue(self, resamples: int, rng: np.random.Generator) -> float:
        if not self._undirected:
            return super()._exact_pvalue(resamples, rng)
        degrees, links = self.table.ones.astype(float), self.table.total // 2
        drawn = (random_squares(len(degrees), links, rng) for _ in range(resamples))
        return monte_carlo_pvalue(degrees @ degrees, drawn) if links else 1.0

    def _figures(self) -> dict[str, Draw]:
        return {"The degrees in falling order, beside their range under the null.": self.plot}

    def _tables(self, alpha: float) -> dict[str, pd.DataFrame]:
        return {"Nodes, with those that stand out marked by e-BH": self.nodes(alpha)}

    def _title(self) -> str:
        return "Degree heterogeneity test"

    def _finding(self, alpha: float) -> str | None:
        degrees = self.table.ones
        if not self.table.discriminates:
            return super()._finding(alpha)
        lead = "differ by more than chance" if self.reject(alpha) else "are not shown to differ"
        hub = str(self.table.labels[int(degrees.argmax())])
        hub = f"node {hub}" if hub.isdecimal() else hub
        return (
            f"The degrees of the {count_of(len(degrees), 'node')} {lead}: from {degrees.min():,} "
            f"to {degrees.max():,} ({hub}), with standard "
            f"deviation {degrees.std():,.2f} where the null expects {self._null_deviation():,.2f}."
        )

    def _details(self, alpha: float) -> list[report.Row]:
        logs, is_more = self._node_evidence()
        marked, parts = e_bh(logs, alpha), []
        for words, side in (("more", is_more), ("fewer", ~is_more)):
            if len(found := np.flatnonzero(marked & side)):
                falling = found[np.argsort(-logs[found], kind="stable")]
                names = first_names(self.table.labels[int(at)] for at in falling)
                parts.append(f"{len(found):,} with {words} links than the rest ({names})")
        return [("Stand out", "; ".join(parts))] if parts else []
