"""Spikes that were kept only within trials of unequal length."""

import numpy as np
import pandas as pd
import pytest
from trial_cases import box, event_times, train

import netevalues as ne

RNG = np.random.default_rng(0)
CUES = event_times(RNG, 150, (2, 3))
STARTS, STOPS = CUES - RNG.uniform(0.1, 0.6, 150), CUES + RNG.uniform(0.5, 1.4, 150)
TRAINS = [train(RNG, CUES, 10) for _ in range(3)]
SPAN = {"start": -0.5, "stop": 1}


def kept(starts, stops, trains=TRAINS):
    edges = np.column_stack([starts, stops]).ravel()
    return [x[np.searchsorted(edges, x) % 2 == 1] for x in trains]


@pytest.fixture(params=["csv", "nwb"])
def events(request, tmp_path):
    columns = {"start_time": STARTS, "stop_time": STOPS, "cue": CUES}
    path = tmp_path / f"trials.{request.param}"
    if request.param == "csv":
        pd.DataFrame(columns).to_csv(path, index=False)
    else:
        with pytest.importorskip("h5py").File(path, "w") as file:
            file.create_group("intervals/trials").update(columns)
    return ne.read_events(path, "cue")


def test_the_table_of_trials_tells_which_spans_were_observed(events):
    spikes = kept(STARTS, STOPS)
    assert ne.response_test(spikes, CUES, **SPAN).reject()
    result = ne.response_test(spikes, events, **SPAN)
    whole = ((STARTS <= CUES - 0.499) & (STOPS >= CUES + 0.999)).sum()
    assert not result.reject()
    assert result.units()["trials"].tolist() == [whole] * 3
    assert f"Left out {150 - whole} of 150 events" in result.cautions[0]
    with pytest.raises(ne.InputError, match=r"none spans.*within -0\.1\d* to 0\.5\d* s"):
        ne.response_test(spikes, events, start=-1, stop=1)


def test_conditions_that_end_their_trials_sooner_are_not_told_apart_by_that(events):
    spikes, quick = kept(STARTS, STOPS), STOPS - CUES < 1.1
    assert ne.selectivity_test(spikes, CUES, quick, stop=1, seed=0).reject()
    result = ne.selectivity_test(spikes, events, quick, stop=1, seed=0)
    assert not result.reject()
    assert [x.code for x in result.cautions] == ["kept-within-trials"]


def test_the_table_changes_nothing_for_whole_recordings_or_spans_that_fit(events):
    for spikes, span in ((TRAINS, SPAN), (kept(STARTS, STOPS), {"start": -0.1, "stop": 0.5})):
        result = ne.response_test(spikes, events, **span)
        assert result.units()["trials"].tolist() == [150] * 3
        assert not result.cautions


@pytest.mark.parametrize(
    ("starts", "stops", "words"),
    [(STARTS, CUES + 2, "trials start later"), (CUES - 1, STOPS, "trials end sooner")],
)
def test_without_a_table_ragged_ends_get_a_caution(starts, stops, words):
    spikes = kept(starts, stops)
    [caution] = ne.response_test(spikes, CUES, **SPAN).cautions
    assert words in caution
    trials = ne.bin_spikes(spikes, 0.005, events=CUES, t_start=-0.5, t_stop=1)
    assert words in ne.stationarity_test(trials, null="shift").cautions[0]


def test_one_unit_that_is_silent_between_trials_shows_their_ends():
    spikes = [TRAINS[0], TRAINS[1], *kept(CUES - 1, STOPS, TRAINS[2:])]
    [caution] = ne.response_test(spikes, CUES, **SPAN).cautions
    assert "unit 2 stops early" in caution


def test_sparse_trials_tested_past_their_end_get_a_caution():
    rng = np.random.default_rng(1)
    trials = [rng.uniform(0, 1, rng.poisson(3)) for _ in range(50)]
    assert "No unit ever fires after" in ne.response_test(trials, None, stop=1.2).cautions[0]


@pytest.mark.parametrize("shape", [30 * box(0.05, 0.4), 3 * box(0.04, 1), -0.7 * box(0.1, 1)])
@pytest.mark.parametrize("background", [{}, {"burst": 6, "length": 0.05}, {"gain": 0.6}])
def test_true_responses_get_no_caution(shape, background):
    rng = np.random.default_rng(2)
    spikes = [train(rng, CUES, 15, shape=shape, **background)]
    for trains in (spikes, kept(CUES - 0.5, CUES + 1, spikes)):
        result = ne.response_test(trains, CUES, **SPAN)
        assert result.reject()
        assert not result.cautions


def test_a_long_response_that_begins_before_its_event_gets_a_caution():
    spikes = train(np.random.default_rng(3), CUES, 10, shape=2 * box(0, 1))
    [caution] = ne.response_test(spikes, CUES + 0.15, start=-0.5, stop=0.85).cautions
    assert "ms before the event" in caution
