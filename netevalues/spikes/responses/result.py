"""The result of `response_test`: which units respond, which way, when and how strongly."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from netevalues._utils.arrays import Floats, density
from netevalues._utils.progress import progress_bar
from netevalues._utils.seeds import Seed
from netevalues.engine import log_threshold
from netevalues.results import report
from netevalues.results.account import Account
from netevalues.results.discoveries import discovery_table
from netevalues.results.effect import Effect
from netevalues.results.evidence import Evidence

from .account import account
from .evidence import TrialOutcome
from .rotation.bets import RotationBets
from .rotation.pvalues import exact_pvalue
from .trials import only_unit, position_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FIGURES = ["latency", "duration", "baseline", "rate", "ratio", "onset"]
# The most rotations of a unit: enough for Benjamini–Hochberg to name one alone at level 0.01.
_DRAWS, _DRAWS_PER_UNIT = 4999, 120
_SEED = 0


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ResponseEvidence(Evidence):
    """An `Evidence` that some unit responds, which also tells which, when and how strongly.

    Times are seconds from the event, and rates are in Hz.
    """

    _outcome: TrialOutcome
    _drawn: dict[tuple[int, int], Floats] = field(default_factory=dict)

    def units(self, alpha: float = 0.05, exact: bool = False) -> pd.DataFrame:
        """A row per unit, with e-BH marking those that respond at false discovery rate `alpha`.

        Parameters
        ----------
        alpha
            The false discovery rate, which holds however the units depend on each other.
        exact
            For one planned look: add each unit's exact `pvalue`, and mark by Benjamini–Hochberg,
            which names more units, and allows them to depend positively on each other. Whichever
            null was tested, the p-values are those of "rotation", the one that can be drawn from.
            The same data always gives the same ones.

        Returns
        -------
        pandas.DataFrame
            `log_evalue`, `reject` and the `trials` observed. A unit with e ≥ 1/α, or an exact
            p ≤ α, also has the `direction` ("rise" or "fall"), `latency` and `duration` of the
            span that departs most, its `rate` there, its `baseline`, their `ratio`, and the
            `onset` at which its response begins. These are descriptions: the span is chosen from
            the data, so a weak response looks larger than it is.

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
        shown, pvalues = logs >= log_threshold(alpha), {}
        if exact:
            shown, pvalues = shown | (self._pvalues <= alpha), {"pvalue": self._pvalues}
        directions = np.full(len(logs), None)
        figures = np.full((len(logs), len(_FIGURES)), np.nan)
        for unit in np.flatnonzero(shown).tolist():
            x = outcome.response(unit)
            duration, onset = round(x.stop - x.start, 9), outcome.onset(unit)
            directions[unit] = x.direction
            figures[unit] = x.start, duration, x.baseline, x.rate, x.ratio, onset
        columns = {
            "log_evalue": logs,
            **pvalues,
            "trials": outcome.observed_trials,
            "direction": directions,
            **dict(zip(_FIGURES, figures.T, strict=True)),
        }
        return discovery_table("unit", outcome.units, columns, alpha)

    def exact_pvalue(self, resamples: int = 999, seed: Seed = None) -> float:
        """The least of the units' exact p-values times their number, for one planned look.

        Parameters
        ----------
        resamples
            The most rotations of a unit, if that is more than `units(exact=True)` takes.
        seed
            For those rotations; by default that of `units(exact=True)`.

        Returns
        -------
        float
            A p-value against the rotation null, however the units depend on each other.
        """
        return super().exact_pvalue(resamples, _SEED if seed is None else seed)

    def _exact_pvalue(self, resamples: int, rng: np.random.Generator) -> float:
        pvalues = self._rotated(max(resamples, self._draws), int(rng.integers(2**63)))
        return min(float(pvalues.min()) * len(pvalues), 1.0)

    @property
    def _draws(self) -> int:
        return max(_DRAWS, _DRAWS_PER_UNIT * len(self._outcome.units))

    @property
    def _pvalues(self) -> Floats:
        return self._rotated(self._draws, int(np.random.default_rng(_SEED).integers(2**63)))

    def _rotated(self, draws: int, seed: int) -> Floats:
        """Each unit's exact p-value. They are kept, since they take long."""
        if (draws, seed) not in self._drawn:
            outcome, rng, found = self._outcome, np.random.default_rng(seed), []
            bets = RotationBets(outcome.cells)
            with progress_bar("Rotating trials", len(outcome.units), "unit") as bar:
                for unit in range(len(outcome.units)):
                    found.append(exact_pvalue(bets, outcome.counts(unit, "rotation"), draws, rng))
                    bar.update()
            self._drawn[draws, seed] = np.array(found)
        return self._drawn[draws, seed]

    def to_frame(self) -> pd.DataFrame:
        """The peristimulus time histogram: a row per cell by its start, and a rate per unit."""
        outcome = self._outcome
        rates = density(outcome.spikes, outcome.sizes) / outcome.step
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

        outcome, raster = self._outcome, self._outcome.raster
        at = outcome.clearest if unit is None else position_of(unit, outcome.units)
        trials, bins = np.divmod(only_unit(raster, at).active, raster.n_bins)
        log_evalue = float(outcome.log_evalues[at])
        found = outcome.response(at) if log_evalue >= log_threshold(0.05) else None
        return plot_response(
            trials,
            raster.t_start + (bins + 0.5) * outcome.step,
            raster.trials,
            outcome.times,
            outcome.spikes[at],
            outcome.sizes[at] * outcome.step,
            (found.start, found.stop, found.baseline) if found else None,
            f"Unit {outcome.units[at]}: {report.evidence_words(log_evalue)}",
            ax,
        )

    def _effect(self, alpha: float) -> Effect | None:
        if not self.reject(alpha):
            return None
        outcome = self._outcome
        name = f"rate of unit {outcome.units[outcome.clearest]} there over its baseline"
        return Effect(name, outcome.response(outcome.clearest).ratio)

    def _account(self, alpha: float) -> Account:
        return account(self, self._outcome, alpha)
