"""Events that are spike times."""

import numpy as np
import pytest
from trial_cases import event_times, train

import netevalues as ne

RNG = np.random.default_rng(0)
EVENTS = event_times(RNG, 100)
TRAINS = {name: train(RNG, EVENTS) for name in "ab"}
SPAN = {"start": -0.2, "stop": 0.4}


@pytest.mark.parametrize(
    ("spikes", "events", "unit"),
    [
        (TRAINS["a"], TRAINS["a"], None),
        (TRAINS["a"], TRAINS["a"].round(3), None),
        (ne.bin_spikes(TRAINS["a"], 0.005), TRAINS["a"], None),
        (TRAINS, np.concatenate([*TRAINS.values()]), None),
        (TRAINS, TRAINS["a"], "a"),
    ],
)
def test_the_tested_spikes_are_refused_as_events_before_their_overlaps(spikes, events, unit):
    with pytest.raises(ne.InputError, match="events are the spike times of unit"):
        ne.response_test(spikes, events, unit=unit, **SPAN)


def test_other_units_may_respond_to_the_spikes_of_one():
    result = ne.response_test(TRAINS, TRAINS["a"], skip_overlaps=True, **SPAN)
    assert not result.reject()
    assert "spike times of unit 'a'" in result.cautions[0]
    assert (result.units()["trials"] > 0).tolist() == [False, True]


def test_events_among_a_units_spikes_get_a_caution():
    result = ne.response_test(TRAINS, TRAINS["b"][::12], skip_overlaps=True, **SPAN)
    assert "1 unit ('b') fired" in result.cautions[0]


def test_a_prompt_and_unfailing_response_is_no_event():
    result = ne.response_test(np.append(TRAINS["a"], EVENTS + 0.002), EVENTS, **SPAN)
    assert result.reject()
    assert not result.cautions
