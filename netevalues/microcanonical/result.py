"""The result of `microcanonical_test`."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from netevalues._utils.arrays import Floats
from netevalues.results import report
from netevalues.results.account import Account
from netevalues.results.evidence import Evidence

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ModelEvidence(Evidence):
    """Evidence for one maximum entropy model against another. Its `table` is None.

    Attributes
    ----------
    names, observed
        The names of the null's and the alternative's statistics, and their values on the data.
    values
        The values of the alternative's statistic that can occur with the null's observed one.
    log_null, log_alternative
        The log probability of each under either model, given the null's statistic.
    """

    names: tuple[str, str]
    observed: tuple[Hashable, Hashable]
    values: tuple[Hashable, ...]
    log_null: Floats
    log_alternative: Floats

    def to_frame(self) -> "pd.DataFrame":
        """A row for each of `values`: its two probabilities, and the ln e that it would give."""
        import pandas as pd

        return pd.DataFrame(
            {
                "null": np.exp(self.log_null),
                "alternative": np.exp(self.log_alternative),
                "log_evalue": self.log_alternative - self.log_null,
                "observed": [value == self.observed[1] for value in self.values],
            },
            index=pd.Index(list(self.values), name=self.names[1], tupleize_cols=False),
        )

    def to_dict(self, alpha: float = 0.05) -> dict[str, Any]:
        roles = zip(("null", "alternative"), self.names, self.observed, strict=True)
        statistics = {role: {"name": name, "value": report.plain(x)} for role, name, x in roles}
        return super().to_dict(alpha) | {"statistics": statistics}

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the law of the alternative's statistic under both models. Needs matplotlib."""
        from .plot import plot_statistic

        return plot_statistic(
            self.values,
            np.exp(self.log_null),
            np.exp(self.log_alternative),
            self.values.index(self.observed[1]),
            (self.names[1], self._observation(0)),
            self.log_evalue,
            ax,
        )

    def _observation(self, index: int) -> str:
        return f"{self.names[index]} = {self.observed[index]}"

    def _account(self, alpha: float) -> Account:
        return Account(
            rows=[("Observed", f"{self._observation(0)}; {self._observation(1)}")],
            figures={"The law of the statistic under both models.": self.plot},
            tables={"Values of the statistic": self.to_frame},
        )
