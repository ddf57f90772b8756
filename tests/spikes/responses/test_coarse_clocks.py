"""Times on a coarse clock are tested tick by tick, or else get a caution."""

import numpy as np
import pytest
from trial_cases import box, event_times, train

import netevalues as ne
from netevalues.spikes.adapters.activity import as_raster

RNG = np.random.default_rng(0)
EVENTS = event_times(RNG, 150)
STEADY = train(RNG, EVENTS, 10)


def on_frames(times, digits=9):
    return (np.floor(times * 30) / 30).round(digits)


def cut(times, events, start=0.0):
    return [times[(x + start <= times) & (times < x + 1)] - x for x in events]


@pytest.mark.parametrize(
    ("hertz", "offset", "digits"), [(30, 0, 9), (30, 0, 2), (30, 0.5, 3), (100, 0, 2), (10, 0, 1)]
)
def test_the_e_value_is_that_of_the_raster_of_frames_whose_null_mean_is_one(hertz, offset, digits):
    frames = np.random.default_rng(1).random((200, 2 * hertz)) < 3 / hertz
    trials = [((np.flatnonzero(x) + offset) / hertz - 0.5).round(digits) for x in frames]
    found = ne.response_test(trials, None, start=0, stop=1)
    tested = as_raster(frames[:, hertz // 2 :][:, :hertz], 1 / hertz)
    expected = ne.response_test(tested, None, stop=1)
    assert found.log_evalue == pytest.approx(expected.log_evalue)
    assert not found.reject()
    assert not found.cautions


@pytest.mark.parametrize("rounded", [np.floor, np.round, np.ceil])
def test_the_ticks_at_the_ends_of_a_trial_may_be_partial(rounded):
    rng = np.random.default_rng(2)
    trials = [rounded(rng.uniform(0, 10, rng.poisson(5))) / 10 for _ in range(600)]
    result = ne.response_test(trials, None, stop=1)
    assert not result.reject()
    assert "Left out the first" in " ".join(result.notes)
    with pytest.raises(ne.InputError, match="step by 100 ms, too few"):
        ne.response_test(trials, None, stop=0.2)


def test_frames_in_other_forms_are_no_response():
    spikes, events = on_frames(STEADY, 3), on_frames(EVENTS, 3)
    scanned = [on_frames(train(RNG, EVENTS, 10)) + line / 300 for line in range(10)]
    in_ms = [np.floor(x * 100) * 10 for x in cut(STEADY, EVENTS)]
    for result in (
        ne.response_test(cut(spikes, events, -0.25), None, start=-0.25, stop=1),
        ne.response_test(scanned, on_frames(EVENTS), stop=1),
        ne.response_test(in_ms, None, stop=1, sample_rate=1000),
        ne.response_test(on_frames(STEADY), on_frames(EVENTS), stop=1, bin_size=0.1),
    ):
        assert not result.reject()
        assert not result.cautions


def test_a_response_on_frames_is_found_where_it_is():
    spikes = on_frames(train(RNG, EVENTS, shape=4 * box(0.2, 0.3)))
    result = ne.response_test(cut(spikes, on_frames(EVENTS)), None, stop=1)
    assert result.units()["latency"].item() == pytest.approx(0.2, abs=0.034)
    assert not result.cautions


def test_bins_that_do_not_follow_the_clock_get_a_caution():
    spikes, events = on_frames(STEADY), on_frames(EVENTS)
    for width in (0.005, 0.05):
        trials = ne.bin_spikes(spikes, width, events=events, t_start=0, t_stop=1)
        assert "step by 33.3 ms" in ne.stationarity_test(trials, null="all").cautions[0]
    for times, onsets in ((STEADY, events), (spikes, EVENTS)):
        trials = ne.bin_spikes(times, 0.005, events=onsets, t_start=0, t_stop=1)
        assert "step by" not in " ".join(trials.notes)
    rows = ne.bin_spikes(cut(spikes, events), 0.005, t_stop=1)
    assert "step by 33.3 ms" in ne.stationarity_test(rows, null="shift").cautions[0]


def test_frames_that_jitter_get_a_caution_and_a_sharp_response_does_not():
    frames = np.arange(10_000) / 30 + RNG.normal(0, 0.002, 10_000)
    spikes, events = (frames[(x * 30).astype(int)] for x in (STEADY, EVENTS))
    assert "step by 33" in ne.response_test(spikes, events, stop=1).cautions[0]
    sharp = np.append(EVENTS + RNG.normal(0.2, 0.002, 150), STEADY[::200])
    result = ne.response_test(sharp, EVENTS, stop=1)
    assert result.reject()
    assert not result.cautions
