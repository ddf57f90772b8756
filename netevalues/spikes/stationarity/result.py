"""The result of `stationarity_test`: when the rate departs, and in which units."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from netevalues._utils.arrays import Floats, Ints
from netevalues._utils.errors import InputError, Option
from netevalues.engine import Table, e_bh, log_threshold
from netevalues.results import report
from netevalues.results.account import Account
from netevalues.results.discoveries import discovery_table
from netevalues.results.effect import Effect
from netevalues.results.evidence import Evidence

from .account import account
from .changes import stable_span
from .counts import UnitCounts
from .outcome import Outcome, RateHistogram
from .rate_ratio import rate_ratios
from .windows import Bools, TimeAxis

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PLOT_ALPHA = 0.05
_UNITS, _EXCHANGEABLE = Option("null", "units"), Option("null", "exchangeable")
_EFFECT = "rate of the second half over the first"


@dataclass(frozen=True)
class RasterSample:
    """Every `stride`th active bin of a raster, kept for drawing it."""

    rows: Ints
    bins: Ints
    stride: int
    trials: int


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class StationarityEvidence(Evidence):
    """An `Evidence` that also tells when the rate departs, and which units change.

    Rates are spikes per second and unit, and times are seconds. For an array given without
    a `bin_size`, both count bins.
    """

    table: Table
    _outcome: Outcome
    _axis: TimeAxis
    _units: pd.Index
    _sample: RasterSample
    _counts: UnitCounts | None  # None for trials, which have no halves or spans to keep

    def units(self, alpha: float = 0.05) -> pd.DataFrame:
        """A row per unit, with e-BH marking those that change at false discovery rate `alpha`.

        With the K e-values in falling order, e-BH rejects the first k for the largest k at which
        the kth is at least K / (αk). That holds the rate however the units depend on each other.

        Parameters
        ----------
        alpha
            The false discovery rate, between 0 and 1.

        Returns
        -------
        pandas.DataFrame
            `log_evalue`, `reject`, the unit's `rate`, its `strongest` member, and the `start`,
            `stop` and `rate_there` of the window that departs most at that scale.
            `stable_start` and `stable_stop` bound its longest span of activity without a detected
            change: a description, which proves no stability. `ratio`, `ratio_low` and
            `ratio_high` are its own `effect(alpha)`. These five are NaN for trials.

        Raises
        ------
        InputError
            For the pooled null, which has no evidence per unit.

        References
        ----------
        Wang and Ramdas (2022), "False discovery rate control with e-values", Journal of the Royal
        Statistical Society B 84, 822–852.

        Examples
        --------
        >>> import netevalues as ne
        >>> activity = [[1, 0] * 50, [1, 0] * 25 + [0] * 50]
        >>> ne.stationarity_test(activity, null="units").units()["reject"].tolist()
        [False, True]
        """
        found = self._outcome.units
        if not found:
            cause = "the pooled null has no evidence per unit; use "
            raise InputError(cause, _UNITS, " or ", _EXCHANGEABLE)
        logs = [unit.log_evalue for unit in found]
        spans = self._axis.times(np.array([unit.departure.edges for unit in found]))
        stable = self._stable_spans(alpha)
        ratios = np.full((len(found), 3), np.nan)
        if self._counts:
            ratios = rate_ratios(self._counts, alpha)
        columns = {
            "log_evalue": logs,
            "rate": self._rate([unit.rate for unit in found]),
            "strongest": [unit.strongest for unit in found],
            "start": spans[:, 0],
            "stop": spans[:, 1],
            "rate_there": self._rate([unit.departure.rate for unit in found]),
            "stable_start": stable[:, 0],
            "stable_stop": stable[:, 1],
            "ratio": ratios[:, 0],
            "ratio_low": ratios[:, 1],
            "ratio_high": ratios[:, 2],
        }
        return discovery_table("unit", self._units, columns, alpha)

    def _named(self, alpha: float) -> Bools:
        return e_bh([unit.log_evalue for unit in self._outcome.units], alpha)

    def _stable_spans(self, alpha: float) -> Floats:
        if not self._counts:
            return np.full((len(self._outcome.units), 2), np.nan)
        counts, needed = self._counts, log_threshold(alpha)
        units = enumerate(self._named(alpha).tolist())
        return np.array([stable_span(counts, row, changes, needed) for row, changes in units])

    def _effect(self, alpha: float) -> Effect | None:
        if not self._counts:
            return None
        return Effect(_EFFECT, *rate_ratios(self._counts.summed(), alpha)[0].tolist())

    def _exact_pvalue(self, resamples: int, rng: np.random.Generator) -> float:
        return (self._outcome.exact_pvalue or super()._exact_pvalue)(resamples, rng)

    def learnable_tables(self) -> dict[str, Table]:
        """The coarser tables, of the population and of each unit that was tested."""
        return dict(self._outcome.learnable)

    def to_frame(self) -> pd.DataFrame:
        """A row per window of the strongest member, with its `start`, `stop` and `rate` added."""
        histogram = self._outcome.histogram
        times = self._axis.times(histogram.edges)
        rate = self._rate(histogram.rates)
        return super().to_frame().assign(start=times[:-1], stop=times[1:], rate=rate)

    def to_dict(self, alpha: float = 0.05) -> dict[str, Any]:
        """The result as strict JSON types, with the windows' `edges` and the `units`."""
        result = super().to_dict(alpha)
        result["bin_size"] = self._axis.bin_size
        result["edges"] = self._axis.times(self._outcome.histogram.edges).tolist()
        result["time_scale"] = self._outcome.time_scale
        if self._outcome.units:
            result |= report.plain_records(self.units(alpha), "unit")
        return result

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the raster over its rate at the strongest scale. Needs matplotlib.

        If e-BH names any unit at 0.05, each unit's longest span without a change is shaded.
        If the exchangeable null stands, the rate is the population's in the automatic windows.
        """
        from netevalues.spikes.plotting import plot_activity

        (histogram, shown), sample = self._shown(), self._sample
        labels, rows = list(self._units), "Unit"
        if sample.trials > 1:
            rows = "Unit, trial" if len(labels) > 1 else "Trial"
            owners = [f"{unit}, " for unit in labels] if len(labels) > 1 else [""]
            labels = [f"{owner}{n + 1}" for owner in owners for n in range(sample.trials)]
        title = f"ln e = {self.log_evalue:.1f} against the {self.null_name} null\n{shown}"
        title += f"; 1 in {sample.stride} spikes drawn" if sample.stride > 1 else ""
        stable = None
        if self._named(_PLOT_ALPHA).any():
            stable = self._stable_spans(_PLOT_ALPHA)
        return plot_activity(
            sample.rows,
            self._axis.times(sample.bins),
            labels,
            self._axis.times(histogram.edges),
            self._rate(histogram.rates),
            float(self._rate(histogram.rate)),
            title,
            ax,
            in_seconds=self._axis.bin_size is not None,
            stable=stable,
            rows=rows,
        )

    @property
    def _everyone(self) -> str:
        return "the population" if len(self._units) > 1 else "the unit"

    @property
    def _subject(self) -> str:
        return self._outcome.subject or self._everyone

    def _shown(self) -> tuple[RateHistogram, str]:
        """The rate to draw, and what it is.

        The best step of the best unit looks like a change even in steady data, so it is drawn
        only if there is evidence of one.
        """
        outcome, counts = self._outcome, self._counts
        changes = self.reject(_PLOT_ALPHA) or self._named(_PLOT_ALPHA).any()
        if self.null_name == "exchangeable" and not changes and counts and counts.whole.any():
            sums = (x.sum(axis=0, where=counts.whole) for x in counts.tallies)
            words = f"rate of {self._everyone} in {counts.axis.words(counts.width)} windows"
            return RateHistogram(counts.axis.edges(counts.width), *sums), words
        chosen = self.strongest if len(outcome.members) > 1 else None
        words = f"rate of {self._subject}" + (f"; strongest: {chosen.name}" if chosen else "")
        return outcome.histogram, words

    def _rate(self, per_bin: Floats | list[float] | float) -> Floats:
        return np.asarray(per_bin, dtype=float) / (self._axis.bin_size or 1)

    def _account(self, alpha: float) -> Account:
        return account(self, alpha, self._outcome, self._axis, self._units, self._subject)
