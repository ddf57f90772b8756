import itertools
import json

import numpy as np
import pytest

import netevalues as ne

EVENTS = 1 + 2.0 * np.arange(40)
SIDES = np.random.default_rng(0).permutation(["left", "right"] * 20)


def train(rng, counts, events=EVENTS, start=0.0, stop=1.0):
    onsets = np.repeat(events, counts)
    return np.sort(onsets + rng.uniform(start, stop, len(onsets)))


def recording(seed=1):
    rng, left = np.random.default_rng(seed), SIDES == "left"
    early, late = train(rng, 6 * left, stop=0.3), train(rng, 6 * ~left, start=0.6)
    return {
        "count": train(rng, rng.poisson(np.where(left, 25, 12))),
        "timing": np.append(early, late),
        "bursty": np.repeat(train(rng, rng.poisson(1, 40)), 8),
        "silent": [],
    }


def codes(notes):
    return [note.code for note in notes]


def test_the_null_mean_is_one_over_all_dealings_of_drifting_bursts():
    events = EVENTS[:6]
    spikes = {"a": train(np.random.default_rng(0), [0, 1, 2, 9, 40, 200], events), "b": [1.5]}
    results = [
        ne.selectivity_test(spikes, events, np.isin(range(6), chosen), stop=1, seed=0)
        for chosen in itertools.combinations(range(6), 2)
    ]
    logs = [[x.log_evalue, *x.units().log_evalue] for x in results]
    np.testing.assert_allclose(np.exp(logs).mean(axis=0), 1, rtol=1e-6)


def test_units_are_named_by_count_or_by_timing_with_their_rates():
    spikes = recording()
    result = ne.selectivity_test(spikes, EVENTS, SIDES, stop=1, seed=0)
    for exact in (False, True):
        assert result.units(exact=exact)["reject"].tolist() == [True, True, False, False]
    units = result.units()
    assert units["by"].tolist()[:2] == ["count", "timing"]
    assert units.loc["count", "preferred"] == "left"
    assert units.loc["silent", "log_evalue"] == pytest.approx(0)
    for name, times in spikes.items():  # every spike counts, also in a bin that holds several
        left = (SIDES[(np.array(times) // 2).astype(int)] == "left").sum() / 20
        assert units.loc[name, "rate left"] == pytest.approx(left)
    assert not result.cautions
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["units"][3]["by"] is None


def test_labels_follow_events_that_are_sorted_or_left_out():
    spikes, blocks = recording(), np.arange(40) // 10
    expected = ne.selectivity_test(spikes, EVENTS, SIDES, given=blocks, stop=1, seed=0)
    order = np.random.default_rng(0).permutation(42)
    times = np.append(EVENTS, [np.nan, EVENTS[3] + 0.5])[order]
    sides, blocks = np.append(SIDES, [None, "left"])[order], np.append(blocks, [0, 0])[order]
    for arguments in ((times, sides), (ne.Events(times, conditions=sides), None)):
        result = ne.selectivity_test(
            spikes, *arguments, given=blocks, stop=1, skip_overlaps=True, seed=0
        )
        assert result.log_evalue == expected.log_evalue


def test_a_unit_is_judged_on_the_trials_in_which_it_was_observed():
    spikes = recording()
    result = ne.selectivity_test(spikes, EVENTS, SIDES, stop=1, exclude={"count": [(0, 20)]})
    unit = result.units().loc["count"]
    assert (unit["trials"], unit["reject"]) == (30, True)
    assert unit["rate left"] == pytest.approx(25, abs=3)


def test_trials_that_one_condition_loses_are_no_evidence():
    rng, right = np.random.default_rng(0), EVENTS[SIDES == "right"]
    spikes, gaps = {x: train(rng, rng.poisson(8, 40)) for x in "ab"}, np.c_[right, right + 0.1]
    result = ne.selectivity_test(spikes, EVENTS, SIDES, stop=1, exclude={"a": gaps}, seed=0)
    assert result.units().loc["a", "log_evalue"] <= 0
    result = ne.selectivity_test(spikes, EVENTS, SIDES, stop=1, exclude=gaps[:14], seed=0)
    kept = ~np.isin(EVENTS, right[:14])
    alone = ne.selectivity_test(spikes, EVENTS[kept], SIDES[kept], stop=1, seed=0)
    assert (result.log_evalue, result.conditions) == (alone.log_evalue, {"left": 20, "right": 6})
    assert "trials-unobserved" in codes(result.notes)
    with pytest.raises(ne.InputError, match="only trials of 'left' were observed"):
        ne.selectivity_test(spikes, EVENTS, SIDES, stop=1, exclude=gaps)


def test_a_unit_that_was_never_observed_does_not_set_the_number_of_trials():
    spikes = {"lost": [], "steady": train(np.random.default_rng(1), 8)}
    options = {"stop": 1, "exclude": {"lost": [(0, 100)]}}
    assert "in 40 trials" in ne.selectivity_test(spikes, EVENTS, SIDES, seed=0, **options).summary()
    assert "in 40 trials" in ne.response_test(spikes, EVENTS, **options).summary()


def test_conditions_given_beside_their_file_are_not_called_pooled(tmp_path):
    path = tmp_path / "events.csv"
    path.write_text("onset,side\n" + "\n".join(map("{},{}".format, EVENTS, SIDES)))
    events = ne.read_events(path, "onset")
    assert codes(events.cautions) == ["kinds-pooled"]
    assert not ne.selectivity_test(recording(), events, SIDES, stop=1, seed=0).cautions


@pytest.mark.parametrize("length", [20, 5])
def test_conditions_in_blocks_get_a_caution(length):
    drifting = train(np.random.default_rng(0), 5 + np.arange(40))
    result = ne.selectivity_test(drifting, EVENTS, np.arange(40) // length % 2, stop=1, seed=0)
    assert codes(result.cautions) == ["blocked-conditions"]


def test_given_stretches_allow_for_drift_under_shifting_shares():
    rng = np.random.default_rng(0)
    drifting, halves = train(rng, np.repeat([10, 30], 20)), np.arange(40) // 20
    sides = np.concatenate([rng.permutation(20) < count for count in (2, 18)])
    assert ne.selectivity_test(drifting, EVENTS, sides, stop=1, seed=0).reject()
    result = ne.selectivity_test(drifting, EVENTS, sides, given=halves, stop=1, seed=0)
    assert not result.reject()
    assert not result.cautions


def cut(trials):
    times = recording()["count"]
    return [times[times // 2 == trial] - EVENTS[trial] for trial in trials]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"conditions": None}, "condition_column"),
        ({"conditions": SIDES[:39]}, "40 trials but conditions has 39 labels"),
        ({"conditions": [*SIDES[:39], None]}, "no condition for the trial '39'"),
        ({"conditions": ["left"] * 40}, "every trial has the condition 'left'"),
        ({"given": SIDES}, "no trials can be exchanged"),
        ({"events": np.append(EVENTS[:39], EVENTS[0])}, "overlap"),
        ({"spikes": cut([*range(39), 7]), "events": None}, "trials 7 and 39 .* very same spikes"),
        ({"start": 2}, "must come before"),
    ],
)
def test_bad_input(arguments, words):
    usual = {"spikes": recording(), "events": EVENTS, "conditions": SIDES, "stop": 1}
    with pytest.raises(ne.InputError, match=words):
        ne.selectivity_test(**usual | arguments)


@pytest.mark.parametrize("cut_already", [False, True])
def test_a_ledger_takes_interleaved_trials_but_refuses_one_twice(cut_already, tmp_path):
    def batch(trials):
        data = (cut(trials), None) if cut_already else (recording(), EVENTS[trials])
        return ne.selectivity_test(*data, SIDES[trials], stop=1, seed=0)

    ne.SequentialTest().update(batch([*range(0, 40, 2)])).save(tmp_path / "ledger.json")
    sequence = ne.SequentialTest.load(tmp_path / "ledger.json")
    with pytest.raises(ne.InputError, match="already in the sequence"):
        sequence.update(batch([*range(1, 40, 2), 6]))
    assert len(sequence.update(batch([*range(1, 40, 2)]))) == 2


def test_learning_gains_from_single_pairs_of_trials():
    spikes, plain, learning = recording(), ne.SequentialTest(), ne.SequentialTest()
    for trials in np.column_stack([np.flatnonzero(x == SIDES) for x in ("left", "right")]):
        data = spikes, EVENTS[trials], SIDES[trials]
        plain.update(ne.selectivity_test(*data, stop=1))
        learning.update(ne.selectivity_test(*data, stop=1, prior=learning.learned_prior()))
    assert plain.log_evalue == pytest.approx(0)  # one trial of each cannot tell which is higher
    assert learning.rejected


@pytest.mark.parametrize("kinds", [2, 8])
def test_the_plot_shows_each_condition(kinds):
    plt = pytest.importorskip("matplotlib.pyplot")
    labels = [f"_$\\{x % kinds}$" for x in range(40)]
    result = ne.selectivity_test(recording(), EVENTS, labels, stop=1, seed=0)
    ax = result.plot(unit="count")
    ax.figure.canvas.draw()
    np.testing.assert_allclose(ax.lines[1].get_ydata(), result.to_frame()["count"], rtol=1e-6)
    plt.close("all")


@pytest.mark.slow
def test_most_v1_units_are_tuned_and_none_to_shuffled_directions(real_data):
    found = next(real_data.rglob("nds_cl_4_spiketimes.csv"), None) or pytest.skip("no V1 data")
    spikes = ne.read_spikes(found, time_unit="ms")
    gratings = ne.read_events(
        found.with_name("nds_cl_4_stimulus.csv"),
        "StimOnset",
        time_unit="ms",
        condition_column="Dir",
    )
    assert ne.selectivity_test(spikes, gratings, stop=2, seed=0).units()["reject"].sum() >= 35
    shuffled = np.random.default_rng(0).permutation(gratings.conditions)
    assert not ne.selectivity_test(spikes, gratings, shuffled, stop=2, seed=0).units().reject.any()
