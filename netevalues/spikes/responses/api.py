"""The test of responses to events."""

from collections.abc import Hashable
from functools import partial
from typing import Any

import numpy as np

from netevalues._utils.errors import InputError, Option, check_choice
from netevalues._utils.notes import Note, without_code
from netevalues._utils.progress import progress_bar
from netevalues.engine import Prior, PriorLike, e_bh
from netevalues.engine.priors.learned import LearnedPrior
from netevalues.provenance.repeats import Provenance
from netevalues.results.learning import adaptive_or_learned, unless_learned_from
from netevalues.spikes.data.events import START, STOP, Events, as_events, without_overlaps
from netevalues.spikes.data.raster import Raster
from netevalues.spikes.data.time_units import TimeUnit

from .bins import blur
from .cautions import before_event, locked_rhythm, no_baseline, recording_cautions
from .cells import BLANK, NO_BLANK, Cells, as_blank, cells_of, without_blank
from .evidence import WORTH_A_CAUTION, TrialOutcome, against
from .nulls import ALTERNATIVE, NULLS, ResponseNull
from .own_spikes import own_spikes
from .result import ResponseEvidence
from .trials import as_timed, only_unit, position_of, trial_raster, trial_span, without_units

_FEW_TRIALS = 60  # up to which a result that leaves a unit unnamed points to the rotation null


@progress_bar("Testing")
def response_test(
    spikes: Any,
    events: Any,
    *,
    stop: float,
    start: float = 0,
    null: ResponseNull = "shift",
    blank: tuple[float, float] | None = None,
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
    null
        "shift": each trial is a stretch of a stationary process, which may burst for any length
        of time. "rotation": each trial could have been shifted circularly, which finds far more
        in up to about 60 trials, and allows bursts of up to a quarter of a trial.
    blank
        (from, to) in seconds from each event: a span that is unobserved in every trial, as where
        a stimulus artefact was removed. It is widened by as much as coarse times blur its edges.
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
    Under "shift", a unit's e-value is a mean over bets of Π (1 + λD) over its trials, where D ≥ −1
    compares the spikes in one span of a trial with those in the rest. If each trial is stationary
    given the earlier ones, D has mean 0, and so the product has mean 1. Under "rotation", each
    factor is exp(f) over its mean in all rotations of the trial, where f scores a span or a shape.

    References
    ----------
    Waudby-Smith and Ramdas (2024), "Estimating means of bounded random variables by betting",
    Journal of the Royal Statistical Society B 86, 1–27.
    Koning (2023), "Measuring evidence against exchangeability and group invariance with
    e-values", arXiv:2310.01153.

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
    first, last = trial_span(start, stop)
    check_choice("null", null, ResponseNull)
    unseen = None if blank is None else as_blank(blank)
    chosen = adaptive_or_learned(prior, "responses")
    onsets = None if events is None else as_events(events)
    data = as_timed(spikes, bin_size, sample_rate, time_unit)
    own, cautions = np.empty(0, dtype=np.int64), list[Note]()
    if onsets:
        own, cautions = own_spikes(
            data, onsets, None if unit is None else position_of(unit, data.units)
        )
        if unseen and unseen[0] <= 0 < unseen[1]:
            cautions = list(without_code(cautions, "spikes-at-events"))
        onsets = without_overlaps(onsets, last - first, skip_overlaps)
        if unseen:
            margin = blur(data, onsets, first, last)
            unseen = unseen[0] - margin, unseen[1] + margin
    raster = trial_raster(data, onsets, first, last, bin_size, intervals, exclude, unseen)
    raster = without_units(raster, own)
    if unit is not None:
        raster = only_unit(raster, position_of(unit, raster.units))
    source = Provenance("response", raster.origin, raster.fingerprint())
    raster, bins = without_blank(raster, unseen) if unseen else (raster, NO_BLANK)
    cells = cells_of(raster, event_at_zero=True, blank=bins)
    test = partial(
        _test, null, raster.noting(*cells.notes, *cautions), cells, onsets, unit is not None
    )
    return unless_learned_from(source, chosen, test)


def _cautions(outcome: TrialOutcome, onsets: Events | None) -> list[Note]:
    """Other causes of what looks like a response."""
    unit, found = outcome.clearest, recording_cautions(outcome, START, STOP)
    found = found or no_baseline(outcome, unit) or before_event(outcome, unit)
    return found + (locked_rhythm(outcome, unit, onsets.times) if onsets else [])


def _few_trials(outcome: TrialOutcome) -> list[Note]:
    """The shift null's bet on a trial is bounded, so few trials may leave a clear unit unnamed."""
    unnamed = outcome.ones.any(axis=1) & ~e_bh(outcome.log_evalues)
    trials = int(outcome.observed_trials.max())
    if outcome.null != "shift" or trials > _FEW_TRIALS or not unnamed.any():
        return []
    words = (
        "With {trials:#trial}, this null can miss even a strong response. {option} finds more, "
        "and suits units whose bursts are much shorter than a trial."
    )
    return [Note("few-trials", words, trials=trials, option=Option("null", "rotation"))]


def _test(
    null: ResponseNull,
    raster: Raster,
    cells: Cells,
    onsets: Events | None,
    one_unit: bool,
    prior: Prior,
) -> ResponseEvidence:
    earlier = prior.scores if isinstance(prior, LearnedPrior) else {}
    outcome = against(null, raster, cells, earlier)
    if not outcome.observed_trials.any():
        way = ("; bring ", START, " nearer to ", STOP, ", or give a span that all lack as ", BLANK)
        raise InputError("no trial was observed throughout", *way)
    notes, words = [*raster.notes, *([] if earlier else _few_trials(outcome))], NULLS[null].words
    if null == "rotation" and len(raster.unobserved):
        notes.append(Note("whole-trials", "A trial is rotated only if all of it was observed."))
    if outcome.log_evalue > WORTH_A_CAUTION:
        notes += _cautions(outcome, onsets)
    return ResponseEvidence(
        log_evalue=outcome.log_evalue,
        test="response",
        null_name=null,
        null=f"Unit {raster.units[0]} does not respond. {words}" if one_unit else words,
        alternative=ALTERNATIVE,
        method=outcome.method + ("; units averaged" if len(outcome.units) > 1 else ""),
        notes=tuple(notes),
        _outcome=outcome,
    )
