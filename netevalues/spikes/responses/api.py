"""The test of responses to events."""

from collections.abc import Hashable
from functools import partial
from typing import Any

import numpy as np

from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note
from netevalues._utils.progress import progress_bar
from netevalues.engine import Prior, PriorLike, as_prior
from netevalues.engine.priors.learned import LearnedPrior
from netevalues.provenance.repeats import Provenance
from netevalues.results.learning import unless_learned_from
from netevalues.spikes.adapters.activity import as_raster
from netevalues.spikes.adapters.recognition import as_spikes
from netevalues.spikes.data.events import START, STOP, Events, as_events, without_overlaps
from netevalues.spikes.data.raster import Raster
from netevalues.spikes.data.time_units import TimeUnit
from netevalues.spikes.data.times import as_seconds
from netevalues.spikes.data.trains import Spikes

from .cautions import before_event, locked_rhythm, no_baseline, recording_cautions
from .kept_spikes import silences_between, within_trials
from .own_spikes import own_spikes
from .result import ResponseEvidence
from .shift import ALTERNATIVE, NULL, WORTH_A_CAUTION, ShiftOutcome, against_shift
from .trials import coverage_cautions, only_unit, position_of, trial_raster, without_units


@progress_bar("Testing")
def response_test(
    spikes: Any,
    events: Any,
    *,
    stop: float,
    start: float = 0,
    unit: Hashable = None,
    skip_overlaps: bool = False,
    prior: PriorLike = "adaptive",
    bin_size: float | None = None,
    sample_rate: float | None = None,
    time_unit: TimeUnit | None = None,
    intervals: Any = None,
    exclude: Any = None,
) -> ResponseEvidence:
    """Test which units respond to some events.

    Parameters
    ----------
    spikes
        Spike times in any form that `bin_spikes` takes, or a `Raster`.
    events
        Times in seconds: a list or array, a neo Event or Epoch, a pynapple Ts, Tsd or IntervalSet,
        or the result of `read_events`. None if the rows of `spikes` are trials already, each timed
        from its event.
    stop, start
        The span of a trial, in seconds from its event. A response is a change within it, so one
        that may last throughout needs a `start` before the event.
    unit
        Test only the unit of this name, which must not be picked by looking at these trials.
    skip_overlaps
        Leave out each event whose trial overlaps an earlier one that is kept.
    prior
        "adaptive", or a `SequentialTest`'s `learned_prior()`, to bet on the units and the spans
        that did well in its earlier batches.
    bin_size
        By default 1 ms, or a whole number of the ticks that the spike times step by.
    sample_rate, time_unit, intervals, exclude
        As in `bin_spikes`; they describe the spikes. A trial counts for a unit only if all of it
        was observed. Without `intervals`, the trials that `read_events` found serve, if no spike
        lies between them.

    Returns
    -------
    ResponseEvidence
        The mean of the units' e-values, with `units()` and `plot()`.

    Raises
    ------
    InputError
        If trials overlap, none was observed, or the events all lie outside the recording or are
        the tested spikes themselves.

    Notes
    -----
    A unit's e-value is a weighted mean over bets of Π (1 + λD) over its trials, where D ≥ −1
    compares the spikes in one span of a trial with those in the rest. If each trial is stationary
    given the earlier ones, D has mean 0, and so the product has mean 1.

    References
    ----------
    Waudby-Smith and Ramdas (2024), "Estimating means of bounded random variables by betting",
    Journal of the Royal Statistical Society B 86, 1–27.

    Examples
    --------
    >>> import numpy as np, netevalues as ne
    >>> rng = np.random.default_rng(0)
    >>> events = np.arange(1, 41) * 2.5
    >>> times = np.append(rng.uniform(0, 105, 500), events + rng.uniform(0.05, 0.1, 40))
    >>> result = ne.response_test(times, events, start=-0.5, stop=1)
    >>> result.reject(), result.units()["direction"].tolist()
    (True, ['rise'])
    """
    first, last = as_seconds(start, START), as_seconds(stop, STOP)
    if first >= last:
        raise InputError(START, " must come before ", STOP, "; both are seconds from the event")
    chosen = as_prior(prior)
    if not isinstance(chosen, LearnedPrior) and chosen.name != "adaptive":
        raise InputError("responses have no choice of prior; leave out ", Option("prior"))
    onsets = None if events is None else as_events(events)
    data: Spikes | Raster
    if isinstance(spikes, Raster):
        data = spikes if spikes.bin_size else as_raster(spikes, bin_size)
    else:
        data = as_spikes(spikes, sample_rate, time_unit)
    own, cautions = np.empty(0, dtype=np.int64), list[Note]()
    if onsets:
        own, cautions = own_spikes(
            data, onsets, None if unit is None else position_of(unit, data.units)
        )
        onsets = without_overlaps(onsets, last - first, skip_overlaps)
    if onsets and isinstance(data, Spikes) and data.trials == 1:
        cautions += coverage_cautions(data, onsets, first, last)
        if intervals is None:
            data, raised = within_trials(data, onsets, first, last)
            cautions += raised
    raster = trial_raster(data, onsets, first, last, bin_size, intervals=intervals, exclude=exclude)
    raster = without_units(raster, own)
    if unit is not None:
        raster = only_unit(raster, position_of(unit, raster.units))
    test = partial(_test, data, raster, onsets, cautions, unit is not None)
    source = Provenance("response", raster.origin, raster.fingerprint())
    return unless_learned_from(source, chosen, test)


def _cautions(
    outcome: ShiftOutcome, data: Spikes | Raster, raster: Raster, onsets: Events | None
) -> list[Note]:
    """Other causes of what looks like a response."""
    clearest = int(np.argmax(outcome.log_evalues))
    found = recording_cautions(outcome, raster, START, STOP)
    all_observed = outcome.observed_trials[clearest] == outcome.trials
    if not found and onsets and all_observed and isinstance(data, Spikes):
        found = silences_between(data, outcome.units[clearest], onsets.times, raster)
    found = found or no_baseline(outcome, clearest) or before_event(outcome, clearest, raster)
    return found + (locked_rhythm(outcome, clearest, raster, onsets.times) if onsets else [])


def _test(
    data: Spikes | Raster,
    raster: Raster,
    onsets: Events | None,
    raised: list[Note],
    one_unit: bool,
    prior: Prior,
) -> ResponseEvidence:
    earlier, cautions = prior.scores if isinstance(prior, LearnedPrior) else {}, list(raised)
    outcome = against_shift(raster, event_at_zero=True, earlier=earlier)
    if not outcome.observed_trials.any():
        raise InputError("no trial was observed throughout; bring ", START, " nearer to ", STOP)
    if outcome.log_evalue > WORTH_A_CAUTION:
        cautions += _cautions(outcome, data, raster, onsets)
    return ResponseEvidence(
        log_evalue=outcome.log_evalue,
        test="response",
        null_name="shift",
        null=f"Unit {raster.units[0]} does not respond. {NULL}" if one_unit else NULL,
        alternative=ALTERNATIVE,
        method=outcome.method + ("; units averaged" if len(outcome.units) > 1 else ""),
        notes=(*raster.notes, *outcome.notes, *cautions),
        _outcome=outcome,
        _raster=raster,
    )
