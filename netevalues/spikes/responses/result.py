"""The result of `response_test`: which units respond, which way, when and how strongly."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from netevalues._utils.arrays import Floats, density
from netevalues.engine import log_threshold
from netevalues.results import report
from netevalues.results.account import Account
from netevalues.results.discoveries import discovery_table
from netevalues.results.effect import Effect
from netevalues.results.evidence import Evidence
from netevalues.spikes.data.raster import Raster

from .account import account
from .shift import ShiftOutcome
from .trials import only_unit, position_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FIGURES = ["latency", "duration", "baseline", "rate", "ratio"]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ResponseEvidence(Evidence):
    """An `Evidence` that some unit responds, which also tells which, when and how strongly.

    Times are seconds from the event, and rates are in Hz.
    """

    _outcome: ShiftOutcome
    _raster: Raster

    def units(self, alpha: float = 0.05) -> pd.DataFrame:
        """A row per unit, with e-BH marking those that respond at false discovery rate `alpha`.

        Parameters
        ----------
        alpha
            The false discovery rate, which holds however the units depend on each other.

        Returns
        -------
        pandas.DataFrame
            `log_evalue`, `reject` and the `trials` observed. A unit with e ≥ 1/α also has the
            `direction` ("rise" or "fall"), `latency` and `duration` of the span that departs
            most, its `rate` there, its `baseline`, and their `ratio`. These are descriptions:
            the span is chosen from the data, so a weak response looks larger than it is.

        Raises
        ------
        InputError
            If `alpha` is not between 0 and 1.

        Examples
        --------
        >>> import numpy as np, netevalues as ne
        >>> events = np.arange(20) * 2.5
        >>> units = ne.response_test({"a": events + 0.1005, "b": []}, events, stop=1).units()
        >>> units["reject"].tolist(), units.loc["a", "direction"], float(units.loc["a", "latency"])
        ([True, False], 'rise', 0.1)
        """
        outcome, logs = self._outcome, self._outcome.log_evalues
        directions = np.full(len(logs), None)
        figures = np.full((len(logs), len(_FIGURES)), np.nan)
        for unit in np.flatnonzero(logs >= log_threshold(alpha)).tolist():
            x = outcome.response(unit)
            directions[unit] = x.direction
            figures[unit] = x.start, round(x.stop - x.start, 9), x.baseline, x.rate, x.ratio
        columns = {
            "log_evalue": logs,
            "trials": outcome.observed_trials,
            "direction": directions,
            **dict(zip(_FIGURES, figures.T, strict=True)),
        }
        return discovery_table("unit", outcome.units, columns, alpha)

    def to_frame(self) -> pd.DataFrame:
        """The peristimulus time histogram: a row per cell by its start, and a rate per unit."""
        outcome = self._outcome
        rates = density(outcome.ones, outcome.sizes) / (outcome.bin_size or 1)
        return pd.DataFrame(rates.T, pd.Index(outcome.times[:-1], name="time"), outcome.units)

    def to_dict(self, alpha: float = 0.05) -> dict[str, Any]:
        """The result as strict JSON types, with the `units`."""
        return super().to_dict(alpha) | report.plain_records(self.units(alpha), "unit")

    def learnable_scores(self) -> dict[str, Floats]:
        """What each unit, and each bet on the strongest units, has won."""
        return dict(self._outcome.scores)

    def plot(self, ax: "Axes | None" = None, *, unit: Hashable = None) -> "Axes":
        """Draw the trials of `unit`, by default the clearest, over its rate. Needs matplotlib."""
        from .plot import plot_response

        outcome, raster = self._outcome, self._raster
        at = self._strongest if unit is None else position_of(unit, outcome.units)
        trials, bins = np.divmod(only_unit(raster, at).active, raster.n_bins)
        log_evalue = float(outcome.log_evalues[at])
        found = outcome.response(at) if log_evalue >= log_threshold(0.05) else None
        return plot_response(
            trials,
            raster.t_start + (bins + 0.5) * (raster.bin_size or 1),
            raster.trials,
            outcome.times,
            outcome.ones[at],
            outcome.sizes[at] * (raster.bin_size or 1.0),
            (found.start, found.stop, found.baseline) if found else None,
            f"Unit {outcome.units[at]}: {report.evidence_words(log_evalue)}",
            ax,
        )

    @property
    def _strongest(self) -> int:
        return int(self._outcome.log_evalues.argmax())

    def _effect(self, alpha: float) -> Effect | None:
        if not self.reject(alpha):
            return None
        name = f"rate of unit {self._outcome.units[self._strongest]} there over its baseline"
        return Effect(name, self._outcome.response(self._strongest).ratio)

    def _account(self, alpha: float) -> Account:
        return account(self, self._outcome, alpha)
