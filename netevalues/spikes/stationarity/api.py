"""The test of stationarity."""

from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any, Literal

import numpy as np

from netevalues._utils.errors import InputError, Option, check_choice
from netevalues._utils.notes import Note
from netevalues._utils.progress import progress_bar
from netevalues.engine import Mixture, Prior, PriorLike, as_prior
from netevalues.provenance.repeats import Provenance
from netevalues.results.learning import unless_learned_from
from netevalues.results.nulls import nested
from netevalues.results.summary import CANNOT_DISCRIMINATE
from netevalues.spikes.adapters.activity import as_raster
from netevalues.spikes.adapters.from_dask_array import DaskActivity, is_dask_array
from netevalues.spikes.data.raster import Raster
from netevalues.spikes.data.time_units import T_START, T_STOP
from netevalues.spikes.responses.nulls import ALTERNATIVE, NULLS

from .cautions import dependence_cautions, silence_cautions
from .constant_rate import against_pooled, against_units
from .counts import Activity, UnitCounts, automatic_counts
from .exchangeable import PermutationTest
from .outcome import Outcome
from .result import RasterSample, StationarityEvidence
from .trials import against_shifts, trials_of
from .windows import TimeAxis

StationarityNull = Literal["pooled", "units", "exchangeable", "shift", "all"]
Window = int | Literal["auto"]

_MOST_DOTS = 200_000  # spikes kept for the plot, which shows no more detail than that
_HYPOTHESES = {
    "pooled": (
        "Every bin of every unit is active independently, with one constant probability.",
        "The probability differs between time windows.",
    ),
    "units": (
        "Each unit's bins are active independently, with a constant probability of its own.",
        "For some unit the probability differs between time windows.",
    ),
    "exchangeable": (
        "The time windows could have come in any order; within one, units may burst and fire "
        "together.",
        "The activity of the population, or of some unit, changes over many windows.",
    ),
    "shift": (NULLS["shift"].words, ALTERNATIVE),
}


@progress_bar("Testing")
def stationarity_test(
    activity: Any,
    *,
    null: StationarityNull = "pooled",
    window: Window = "auto",
    prior: PriorLike = "adaptive",
    independent_units: bool = False,
    bin_size: float | None = None,
) -> StationarityEvidence:
    """Test whether the activity of some units stays the same over time.

    Parameters
    ----------
    activity
        A `Raster`, Elephant's BinnedSpikeTrain, or a units × time array of 0s and 1s: numpy,
        scipy sparse, pandas or Dask. One dimension is one unit. NaN and masked entries are
        unobserved.
    null
        "pooled": all bins are independent with one probability. "units": each unit has its own.
        "exchangeable": the windows could have come in any order, which allows bursts,
        refractoriness and synchrony much shorter than a window. "shift": each trial could have
        been shifted in time; if `activity` has no trials, its rows are the trials of one unit.
        "all": "pooled", "units", and then "shift" for trials or else "exchangeable". The result
        is that of the last, and its `nulls` hold each.
    window
        Bins per window. "auto" averages over widths of 1, 2, 5, 10, … bins. For the exchangeable
        null it is one width, of at least a second if that leaves 30 windows and fits the observed
        intervals; it then also allows for slower states and bets on a trend. "shift" has none.
    prior
        As in `contingency_test`.
    independent_units
        Multiply the units' e-values, which is valid only if they fire independently of each
        other. By default they are averaged, which is always valid.
    bin_size
        The seconds in a column of an array, so that the result can give times and rates.

    Returns
    -------
    StationarityEvidence
        The e-value, when the rate departs most, `effect()` and, unless pooled, `units()`.

    Raises
    ------
    InputError
        If `activity` is not binned activity, a choice is not known, or `window` is not a whole
        number of bins or makes over 50 million windows.

    Notes
    -----
    For "pooled" and "units", let window i have cᵢ active bins of nᵢ, with totals c and n. Then
    e = P₁(c₁, …, cₖ | c) / P₀(c₁, …, cₖ | c), where P₀ = Π C(nᵢ, cᵢ) / C(n, c) and P₁ comes from
    `prior`. For "exchangeable", e is a mean of permutation e-values, T(counts) over the mean of T
    in all orders of the windows. Each has mean at most 1 under its null.

    References
    ----------
    Giuffrida, Garlaschelli and Grünwald, "Testing maximum entropy models with e-values",
    arXiv:2509.01064.
    Koning (2023), "Measuring evidence against exchangeability and group invariance with
    e-values", arXiv:2310.01153.

    Examples
    --------
    >>> import numpy as np, netevalues as ne
    >>> rng = np.random.default_rng(0)
    >>> times = np.append(rng.uniform(0, 100, 500), rng.uniform(60, 100, 200))
    >>> result = ne.stationarity_test(ne.bin_spikes(times, 0.005, t_stop=100), null="exchangeable")
    >>> result.reject()
    True
    """
    check_choice("null", null, StationarityNull)
    width, chosen = _width(window), as_prior(prior)
    if not isinstance(independent_units, bool | np.bool_):
        raise InputError(Option("independent_units", independent_units), " must be True or False")
    convert = DaskActivity if is_dask_array(activity) else as_raster
    data: Activity = convert(activity, bin_size)
    if null == "shift":
        if width:
            raise InputError(Option("null", null), " has no windows; leave out ", Option("window"))
        data = trials_of(data)
    return unless_learned_from(
        lambda: Provenance("stationarity", data.origin, data.fingerprint()),
        chosen,
        lambda x: _Analysis(data, width, x, independent_units).against(null),
    )


@dataclass(frozen=True)
class _Analysis:
    """The data and the settings, with what the tests of several nulls share."""

    data: Activity
    width: int | None
    prior: Prior
    independent: bool

    @cached_property
    def axis(self) -> TimeAxis:
        data = self.data
        first, last = map(int, data.ends_on_spikes)
        return TimeAxis(first, max(first, data.n_bins - last), data.bin_size, data.t_start)

    @cached_property
    def counts(self) -> UnitCounts:
        return automatic_counts(self.data, self.axis)

    @cached_property
    def silences(self) -> list[Note]:
        return silence_cautions(self.data, self.counts)

    def _outcome(self, null: StationarityNull) -> Outcome:
        data, axis, width = self.data, self.axis, self.width
        if null == "pooled":
            return against_pooled(data, axis, width, self.prior)
        if null == "units":
            return against_units(data, axis, width, self.prior, self.independent)
        if null == "shift":
            return against_shifts(trials_of(data), axis, self.independent)
        counts = UnitCounts.of(data, axis, width) if width else self.counts
        test = PermutationTest(counts, data.units, self.prior, self.independent, width is None)
        return test.outcome()

    def against(self, null: StationarityNull) -> StationarityEvidence:
        if null == "all":
            # A trial's windows need not be exchangeable under "shift", so no ladder holds both.
            widest: StationarityNull = "shift" if self.data.trials > 1 else "exchangeable"
            return nested([self.against(name) for name in ("pooled", "units", widest)])
        data, outcome = self.data, self._outcome(null)
        mixture = Mixture(outcome.members)
        notes = [*data.notes, *_end_notes(*data.ends_on_spikes), *outcome.notes]
        bursts, synchrony = null in ("pooled", "units"), null == "pooled" or self.independent
        if mixture.log_evalue > 0 and (bursts or synchrony):
            notes += dependence_cautions(data, self.counts, bursts=bursts, synchrony=synchrony)
        notes += self.silences if mixture.log_evalue > 0 else []
        return StationarityEvidence(
            log_evalue=mixture.log_evalue if outcome.discriminates else 0.0,
            table=mixture.strongest.table,
            members=mixture.members,
            test="stationarity",
            null_name=null,
            null=_HYPOTHESES[null][0],
            alternative=_HYPOTHESES[null][1],
            method=outcome.method,
            notes=tuple(notes if outcome.discriminates else [*notes, CANNOT_DISCRIMINATE]),
            _outcome=outcome,
            _axis=self.axis,
            _units=data.units,
            _sample=_sample(data),
            _counts=self.counts if data.trials == 1 else None,
        )


def _width(window: Any) -> int | None:
    """The bins in a window, or None for "auto"."""
    if isinstance(window, str) and window == "auto":
        return None
    number = isinstance(window, Real) and not isinstance(window, bool)
    if not number or not 1 <= window < 2**62 or window % 1:
        need = " must be 'auto' or a whole number of bins from 1; divide a time by the bin size"
        raise InputError(Option("window", window), need)
    return int(window)


def _end_notes(first: bool, last: bool) -> list[Note]:
    ends = (("start", "first", T_START), ("end", "last", T_STOP))
    words = (
        "The {end} of the recording was taken from its {spike} spike, so the test leaves out that "
        "bin and sees no silence beyond it; give {option} if it is known."
    )
    return [
        Note("end-on-spike", words, end=end, spike=spike, option=keyword)
        for on_spike, (end, spike, keyword) in zip((first, last), ends, strict=True)
        if on_spike
    ]


def _sample(data: Activity) -> RasterSample:
    """A Dask array's spikes stay on the cluster, so its plot shows the rate alone."""
    active = data.active if isinstance(data, Raster) else np.empty(0, dtype=np.int64)
    stride = max(1, -(-len(active) // _MOST_DOTS))
    rows, bins = np.divmod(active[::stride], data.n_bins)
    return RasterSample(rows, bins, stride, data.trials)
