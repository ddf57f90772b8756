"""The result of `structure_test`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import pandas as pd

from netevalues._utils.arrays import Floats
from netevalues.engine.monte_carlo import monte_carlo_pvalue
from netevalues.results import report
from netevalues.results.account import Account
from netevalues.results.effect import Effect
from netevalues.results.evidence import Evidence

from .abundance import Web, distances
from .account import account, kept
from .statistics import STATISTICS, StatisticName

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FIGURES = ("observed", "null_mean", "null_sd", "z", "direction")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class StructureEvidence(Evidence):
    """Evidence that a statistic departs from what the degrees or the abundances imply.

    It has no `table`.

    Attributes
    ----------
    statistic, observed
        Its name and its value.
    null_values
        Its values on random networks from the null; empty if there is no other network.
    """

    statistic: StatisticName
    observed: float
    null_values: Floats
    _layer: str = "rows"
    _given: int = 0  # known groups
    _web: Web | None = None  # under the abundance null

    @property
    def null_mean(self) -> float:
        """The mean of `null_values`."""
        return float(self.null_values.mean()) if len(self.null_values) else self.observed

    @property
    def null_sd(self) -> float:
        """Their standard deviation."""
        varies = len(self.null_values) and not np.allclose(
            self.null_values, self.null_values[0], rtol=1e-12
        )
        return float(self.null_values.std(ddof=1)) if varies else 0.0

    @property
    def z(self) -> float:
        """The standardised effect size, (observed − null mean) / null sd. It is not the test."""
        if np.isclose(self.observed, self.null_mean, rtol=1e-12):
            return 0.0
        excess = self.observed - self.null_mean
        return float(excess / self.null_sd) if self.null_sd else float(np.copysign(np.inf, excess))

    @property
    def direction(self) -> Literal["higher", "lower", "none"]:
        """Where the observed value lies beside the null mean."""
        return "higher" if self.z > 0 else "lower" if self.z < 0 else "none"

    def to_frame(self) -> pd.DataFrame:
        """One row: the statistic beside its null."""
        row = {name: getattr(self, name) for name in (*_FIGURES, "log_evalue")}
        return pd.DataFrame(row, pd.Index([self.statistic], name="statistic"))

    def to_dict(self, alpha: float = 0.05) -> dict[str, Any]:
        """The result as strict JSON types, with the statistic beside its null."""
        figures = {name: report.plain(getattr(self, name)) for name in ("statistic", *_FIGURES)}
        return super().to_dict(alpha) | figures

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the observed value against those of random networks. Needs matplotlib."""
        from .plot import plot_structure

        values = self.null_values if len(self.null_values) else np.array([self.observed])
        names = self._name, kept(self.null_name, self._given)
        return plot_structure(values, self.observed, *names, self.log_evalue, ax)

    @property
    def _name(self) -> str:
        return STATISTICS[self.statistic].title

    def _account(self, alpha: float) -> Account:
        return account(self, alpha, self._layer, self._given)

    def _exact_pvalue(self, resamples: int, rng: np.random.Generator) -> float:
        if self._web is None:
            return super()._exact_pvalue(resamples, rng)
        values, _ = self._web.sample(STATISTICS[self.statistic], resamples, rng)
        return float(monte_carlo_pvalue(*distances(self.observed, values)))

    def _effect(self, alpha: float) -> Effect:
        ratio = self.observed / self.null_mean if self.null_mean else np.inf if self.z else np.nan
        return Effect(f"{self._name} over the null mean", ratio)
