"""The result of `structure_test`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import pandas as pd

from netevalues._utils.arrays import Floats
from netevalues.results import report
from netevalues.results.account import Account
from netevalues.results.effect import Effect
from netevalues.results.evidence import Evidence

from .statistics import STATISTICS, StatisticName

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FIGURES = ("observed", "null_mean", "null_sd", "z", "direction")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class StructureEvidence(Evidence):
    """Evidence that a statistic departs from what the degrees imply. It has no `table`.

    Attributes
    ----------
    statistic, observed
        Its name and its value.
    null_values
        Its values on random networks with the same degrees; empty if there is no other network.
    """

    statistic: StatisticName
    observed: float
    null_values: Floats
    _layer: str = "rows"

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
        return plot_structure(values, self.observed, self._name, self.log_evalue, ax)

    @property
    def _name(self) -> str:
        return STATISTICS[self.statistic].title

    def _account(self, alpha: float) -> Account:
        figure = {
            "The observed value, among those of random networks with these degrees.": self.plot
        }
        tables = {"The statistic beside its null": self.to_frame}
        return Account(_finding(self, alpha, self._layer), figures=figure, tables=tables)

    def _effect(self, alpha: float) -> Effect:
        ratio = self.observed / self.null_mean if self.null_mean else np.inf if self.z else np.nan
        return Effect(f"{self._name} over the null mean", ratio)


def _finding(result: StructureEvidence, alpha: float, layer: str) -> str:
    statistic = STATISTICS[result.statistic]
    if not len(result.null_values):
        return (
            "No other network has these degrees, so they already say it all, and e = 1 "
            f"({statistic.title} {result.observed:,.4g})."
        )
    figures = f"{statistic.title} {_words(result.observed)} against {_words(result.null_mean)}"
    figures += f", z = {result.z:.1f}" if np.isfinite(result.z) else ""
    if not result.reject(alpha):
        return f"No departure from what the degrees imply is shown: {figures}."
    departure = (statistic.more if result.z > 0 else statistic.less).format(layer=layer)
    return f"The network {departure} than its degrees imply: {figures}."


def _words(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"
