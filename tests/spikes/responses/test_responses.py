"""What `response_test` finds and says, the forms of events, and batches of trials."""

import json

import numpy as np
import pytest
from trial_cases import box, event_times, rhythmic, train

import netevalues as ne

RNG = np.random.default_rng(0)
EVENTS = event_times(RNG, 60)
SHAPES = {"brief": 8 * box(0.05, 0.1), "off": -box(0.1, 0.4), "long": 2 * box(0.04, 1)}
TRAINS = {name: train(RNG, EVENTS, 15, shape=shape) for name, shape in SHAPES.items()}
TRAINS |= {"bursty": train(RNG, EVENTS, 10, burst=10, length=0.2), "silent": []}
BRIEF = TRAINS["brief"]


@pytest.fixture(scope="module")
def result():
    return ne.response_test(TRAINS, EVENTS, start=-0.5, stop=1)


def test_units_give_direction_latency_and_size(result):
    units = result.units()
    assert units["reject"].tolist() == [True, True, True, False, False]
    found = units.iloc[:3]
    assert found["direction"].tolist() == ["rise", "fall", "rise"]
    assert found["latency"].tolist() == pytest.approx([0.05, 0.1, 0.04], abs=0.02)
    assert found["duration"].tolist() == pytest.approx([0.05, 0.3, 0.96], abs=0.03)
    assert found["ratio"].tolist() == pytest.approx([9, 0, 3], rel=0.25, abs=0.05)
    assert units.iloc[3:][["direction", "latency"]].isna().all(axis=None)
    assert result.evalue == pytest.approx(np.exp(units["log_evalue"]).mean())
    assert "3 of 5 units respond" in result.summary()
    assert not result.cautions
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["units"][4]["ratio"] is None


def test_a_response_that_lasts_is_not_cut_short_by_noise():
    rng = np.random.default_rng(1)
    trains = [train(rng, EVENTS, 40, shape=0.5 * box(0, 1)) for _ in range(20)]
    units = ne.response_test(trains, EVENTS, start=-0.5, stop=1).units()
    assert (units["latency"] + units["duration"] > 0.995).sum() >= 18


def test_the_frame_is_the_histogram_of_the_spikes(result):
    rate = result.to_frame()["off"]
    lags = TRAINS["off"][:, None] - EVENTS
    counts, _ = np.histogram(lags, np.append(rate.index, rate.index[-1] + 0.006))
    assert rate.to_numpy() == pytest.approx(counts / (60 * 0.006))


def test_the_figure_shades_the_response_of_the_chosen_unit(result):
    pyplot = pytest.importorskip("matplotlib.pyplot")
    shaded, plain = result.plot(unit="off"), result.plot(unit="silent")
    assert shaded.get_title().startswith("Unit off: ln e")
    assert (len(shaded.patches), len(plain.patches)) == (1, 0)
    pyplot.close("all")


def test_a_plain_response_needs_few_trials():
    spikes = train(np.random.default_rng(0), EVENTS[:7], shape=30 * box(0.05, 0.1))
    assert ne.response_test(spikes, EVENTS[:7], stop=1).reject()


@pytest.mark.parametrize(
    ("trials", "background", "shape"),
    [
        (40, {"rate": 20, "gain": 0.4}, 0.7 * box(0.2, 0.32)),
        (100, {"rate": 5}, -0.37 * box(0.15, 0.5)),
    ],
)
def test_weak_responses_are_mostly_found(trials, background, shape):
    rng = np.random.default_rng(5)
    events = event_times(rng, trials)
    trains = [train(rng, events, shape=shape, **background) for _ in range(100)]
    logs = ne.response_test(trains, events, stop=1).units()["log_evalue"]
    assert (logs >= np.log(20)).mean() > 0.5


def test_forms_of_the_same_data_agree():
    expected = ne.response_test(BRIEF, EVENTS, stop=1).log_evalue
    cut = [BRIEF[(x <= BRIEF) & (x + 1 > BRIEF)] - x for x in EVENTS]
    forms = [
        ne.response_test(BRIEF, [np.nan, *EVENTS[::-1]], stop=1),
        ne.response_test(BRIEF * 1000, EVENTS[:, None], stop=1, time_unit="ms"),
        ne.response_test(TRAINS, EVENTS, stop=1, unit="brief"),
        ne.response_test(cut, None, stop=1),
    ]
    assert [x.log_evalue for x in forms] == pytest.approx([expected] * 4)
    binned = ne.response_test(ne.bin_spikes(BRIEF, 0.002), EVENTS, stop=1)
    assert binned.log_evalue == pytest.approx(expected, rel=0.1)


def test_events_from_neo_and_pynapple():
    neo, nap = pytest.importorskip("neo"), pytest.importorskip("pynapple")
    expected = ne.response_test(BRIEF, EVENTS, stop=1).log_evalue
    for events in (
        neo.Event(EVENTS * 1000, units="ms"),
        neo.Epoch(EVENTS, np.ones(60), units="s"),
        nap.Ts(EVENTS),
        nap.Tsd(EVENTS, np.ones(60)),
        nap.IntervalSet(EVENTS, EVENTS + 1),
    ):
        assert ne.response_test(BRIEF, events, stop=1).log_evalue == pytest.approx(expected)


def test_overlapping_trials_are_refused_or_skipped():
    events = np.r_[EVENTS, EVENTS + 0.4]
    with pytest.raises(ne.InputError, match=r"overlap.*skip_overlaps.*within 400 ms"):
        ne.response_test(BRIEF, events, stop=1)
    skipped = ne.response_test(BRIEF, events, stop=1, skip_overlaps=True)
    assert skipped.log_evalue == ne.response_test(BRIEF, EVENTS, stop=1).log_evalue
    assert "Skipped 60 of 120 events" in " ".join(skipped.notes)


def test_trials_cut_by_the_ends_of_observation_are_left_out():
    steady = train(np.random.default_rng(0), EVENTS, 30)
    seen = np.column_stack([EVENTS - 0.1, EVENTS + np.tile([0.5, 1.1], 30)])
    kept = steady[np.searchsorted(seen.ravel(), steady) % 2 == 1]
    assert ne.response_test(kept, EVENTS, stop=1).reject()
    result = ne.response_test(kept, EVENTS, stop=1, intervals=seen)
    assert (result.reject(), result.units()["trials"].item()) == (False, 30)
    assert (
        "No unit ever fires before"
        in ne.response_test(kept, EVENTS, start=-0.4, stop=0.5).cautions[0]
    )


def test_cautions_name_a_step_a_rhythm_and_another_clock():
    rng = np.random.default_rng(2)
    even = event_times(rng, 100, (0, 0))
    for spikes, events, words in [
        (TRAINS["long"], EVENTS, "one step"),
        (rhythmic(rng, even, 10, 0.005), even, "rhythmically"),
        (rhythmic(rng, even, 1, 0.03), even, "rhythmically"),
        (BRIEF, EVENTS * 3, "one clock"),
    ]:
        assert words in " ".join(ne.response_test(spikes, events, stop=1).cautions)
    assert not ne.response_test(train(rng, even, shape=SHAPES["brief"]), even, stop=1).cautions


def test_a_response_before_its_event_gets_a_caution():
    [caution] = ne.response_test(BRIEF, EVENTS + 0.09, start=-0.5, stop=0.5).cautions
    assert "40 ms before the event" in caution
    assert not ne.response_test(BRIEF, EVENTS + 0.05, start=-0.5, stop=0.5).cautions


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"events": []}, "at least one time"),
        ({"events": "events.csv"}, "read_events"),
        ({"events": np.ones((4, 2))}, "one time per trial"),
        ({"events": [5, 5]}, "list that event once"),
        ({"events": EVENTS * 1000}, "one clock"),
        ({"start": 1}, "must come before"),
        ({"unit": "x"}, "not among the units"),
        ({"prior": "uniform"}, "no choice of prior"),
        ({"bin_size": 0.5}, "at least 3 bins"),
        ({"intervals": [0, 1]}, "no trial was observed"),
    ],
)
def test_bad_input_is_refused(settings, words):
    with pytest.raises(ne.InputError, match=words):
        ne.response_test(BRIEF, **{"events": EVENTS, "stop": 1} | settings)


def test_learning_through_a_ledger_pays_for_the_search_once(tmp_path):
    rng = np.random.default_rng(3)
    events = event_times(rng, 120)
    trains = [train(rng, events, shape=size * box(0.3, 0.4)) for size in (2.5, 0, 0, 0, 0, 0)]
    afresh, path = ne.SequentialTest(), tmp_path / "ledger.json"
    each = np.zeros(len(trains))
    for batch in events.reshape(-1, 15):
        afresh.update(ne.response_test(trains, batch, stop=1))
        with ne.SequentialTest.open(path) as ledger:
            result = ne.response_test(trains, batch, stop=1, prior=ledger.learned_prior())
            ledger.update(result)
        each += result.units()["log_evalue"]
    assert ledger.evalue == pytest.approx(np.exp(each).mean(), rel=1e-9)
    whole = ne.response_test(trains, events, stop=1).log_evalue
    assert ledger.log_evalue > 0.85 * whole
    assert ledger.log_evalue > afresh.log_evalue + 10
    path.write_text(path.read_text().replace('"trials": [15.0]', '"trials": ["x"]'))
    with pytest.raises(ne.InputError, match="damaged"):
        ne.SequentialTest.load(path)


def test_trials_of_unequal_length_get_a_caution():
    rng = np.random.default_rng(0)
    trials = [rng.uniform(0, end, rng.poisson(20 * end)) for end in rng.uniform(0.6, 1, 100)]
    result = ne.response_test(trials, None, stop=1)
    assert result.reject()
    assert "some trials end sooner" in result.cautions[0]


@pytest.mark.parametrize("null", ["shift", "rotation"])
def test_the_onset_is_that_of_the_first_response_and_not_of_the_strongest(null):
    rng = np.random.default_rng(4)
    on_and_off = train(rng, EVENTS, 5, shape=5 * box(0.05, 0.1) + 20 * box(0.8, 0.85))
    late = [
        train(rng, EVENTS, 10, shape=15 * box(0.8, 0.85), burst=5, length=0.01) for _ in "abcde"
    ]
    units = ne.response_test([on_and_off, *late], EVENTS, start=-0.5, stop=1, null=null).units()
    assert units["latency"].tolist() == pytest.approx([0.8] * 6, abs=0.025)
    assert units["onset"].tolist() == pytest.approx([0.05, *[0.8] * 5], abs=0.025)


def test_rates_count_spikes_that_share_a_bin():
    spikes = (EVENTS[:, None] + [-0.25, -0.2499, 0.101, 0.102, 0.103, 0.111, 0.112]).ravel()
    unit = ne.response_test(spikes, EVENTS, start=0, stop=1, bin_size=0.01).units().iloc[0]
    assert (unit["duration"], unit["rate"]) == pytest.approx((0.02, 250))
