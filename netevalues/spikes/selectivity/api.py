"""The test of which units tell conditions apart."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note, without_code
from netevalues._utils.optional import is_instance
from netevalues._utils.progress import progress_bar
from netevalues._utils.seeds import Seed, choose_seed
from netevalues.engine import PriorLike
from netevalues.engine.dealing.design import design_of, labels_for
from netevalues.provenance.repeats import Provenance
from netevalues.results import dealt
from netevalues.results.learning import adaptive_or_learned
from netevalues.spikes.data.events import Events, as_events, without_overlaps
from netevalues.spikes.data.time_units import TimeUnit
from netevalues.spikes.data.times import as_times
from netevalues.spikes.responses.trials import (
    as_timed,
    only_unit,
    position_of,
    trial_raster,
    trial_span,
)

from .counts import compare, count_spikes
from .result import SelectivityEvidence
from .trials import blocked_conditions, fingerprint_of, observed_trials


@progress_bar("Testing")
def selectivity_test(
    spikes: Any,
    events: Any,
    conditions: Any = None,
    *,
    stop: float,
    start: float = 0,
    given: Any = None,
    unit: Hashable = None,
    skip_overlaps: bool = False,
    prior: PriorLike = "adaptive",
    seed: Seed = None,
    bin_size: float | None = None,
    sample_rate: float | None = None,
    time_unit: TimeUnit | None = None,
    intervals: Any = None,
    exclude: Any = None,
) -> SelectivityEvidence:
    """Test which units tell the conditions of trials apart, by spike count or by timing.

    Parameters
    ----------
    spikes, events
        As in `response_test`. `events` is None if the spikes are cut into trials already.
    conditions
        A label for each event or trial, of two or more kinds. None takes those that `read_events`
        found with `condition_column`.
    stop, start
        The span of a trial, in seconds from its event. No baseline is needed.
    given
        A further label for each trial, such as its block or session. Conditions are exchanged
        only among trials that share it.
    unit, skip_overlaps, bin_size, sample_rate, time_unit, intervals, exclude
        As in `response_test`.
    prior
        "adaptive", or a `SequentialTest`'s `learned_prior()`, to bet on the tuning that its
        earlier batches showed for the same units.
    seed
        For the random dealings; by default a fresh one.

    Returns
    -------
    SelectivityEvidence
        The evidence that some unit is selective, with `units()` and `plot()`.

    Raises
    ------
    InputError
        If a condition is missing, none can be exchanged, trials overlap, or one is given twice.

    Notes
    -----
    The null hypothesis is that every dealing of the conditions to the trials, within `given`, was
    equally likely whatever the spikes. If they were dealt at random, bursts and drift are allowed.

    Examples
    --------
    >>> import numpy as np, netevalues as ne
    >>> rng = np.random.default_rng(0)
    >>> events, sides = np.arange(40) * 2.5, rng.permutation(["left", "right"] * 20)
    >>> extra = np.repeat(events[sides == "left"], 8) + rng.uniform(0, 1, 160)
    >>> spikes = {"a": np.append(rng.uniform(0, 100, 500), extra), "b": rng.uniform(0, 100, 500)}
    >>> units = ne.selectivity_test(spikes, events, sides, stop=1, seed=0).units()
    >>> units["reject"].tolist(), units.loc["a", "preferred"]
    ([True, False], 'left')
    """
    first, last = trial_span(start, stop)
    chosen, conditions = adaptive_or_learned(prior, "conditions"), _conditions(conditions, events)
    data = as_timed(spikes, bin_size, sample_rate, time_unit)
    onsets = None
    if events is not None:
        onsets, count = _numbered(events)
        onsets = without_overlaps(onsets, last - first, skip_overlaps)
    raster = trial_raster(data, onsets, first, last, bin_size, intervals, exclude)
    if unit is not None:
        raster = only_unit(raster, position_of(unit, raster.units))
    names = pd.RangeIndex(raster.trials if onsets is None else count)
    places = np.asarray(names if onsets is None else onsets.conditions)
    labels = labels_for(conditions, names, "conditions", "trial")
    kept, notes = observed_trials(raster, labels[places])
    places = places[kept]
    groups = None if given is None else labels_for(given, names, "given", "trial")[places]
    design = design_of(labels[places], groups, names[places], "trial")
    fingerprint = fingerprint_of(raster, cut_already=onsets is None)
    counts = count_spikes(raster, kept, design)
    comparison, families = compare(counts, design, choose_seed(seed))
    notes += [*dealt.design_notes(comparison), *blocked_conditions(design, comparison.seed)]
    words = "Each trial was tested whole, and in up to {parts:#part}."
    notes.append(Note("trial-parts", words, parts=counts.scales[-1]))
    who = "The spikes" if unit is None else f"The spikes of unit {raster.units[0]}"
    within = "" if given is None else " within each given group"
    result = SelectivityEvidence(
        test="selectivity",
        null=f"{who} do not depend on the conditions, which are exchangeable{within}.",
        alternative="The number or the timing of some unit's spikes differs between conditions.",
        notes=(*without_code(raster.notes, "kinds-pooled"), *notes),
        _counts=counts,
        **dealt.shared_fields(comparison),
    )
    key = dealt.digest_of([*raster.units, float(first), float(last)])
    named = {f"{name} of {key}": family for name, family in families.items()}
    source = Provenance(result.test, raster.origin, fingerprint)
    return dealt.with_learning(result, named, source, chosen)


def _conditions(conditions: Any, events: Any) -> Any:
    if conditions is None and (not isinstance(events, Events) or events.conditions is None):
        raise InputError(
            "the trials have no conditions; give a label for each, or read the events with ",
            Option("condition_column"),
        )
    return events.conditions if conditions is None else conditions


def _numbered(events: Any) -> tuple[Events, int]:
    """The events in order of time, with their first places as conditions, and how many were given.

    The labels can then follow them wherever they are sorted or left out.
    """
    if not isinstance(events, Events):
        rising = as_events(events)
        in_order = any(is_instance(events, "pynapple", x) for x in ("Ts", "Tsd", "IntervalSet"))
        events = rising if in_order else Events(as_times(events, "events").ravel())
    count = len(events.times)
    return as_events(replace(events, conditions=np.arange(count))), count
