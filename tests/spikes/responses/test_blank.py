"""A span around the event that is unobserved in every trial."""

from itertools import product

import numpy as np
import pytest
from command_line import run_json
from trial_cases import box, event_times, train

import netevalues as ne
from netevalues.spikes.responses.bets import betting
from netevalues.spikes.responses.cells import Cells, TrialCounts

RNG = np.random.default_rng(0)
EVENTS, BLANK = event_times(RNG, 60), (-0.002, 0.01)


def blanked(times):
    return times[np.searchsorted((EVENTS[:, None] + BLANK).ravel(), times) % 2 == 0]


STEADY = [blanked(train(RNG, EVENTS, 60)) for _ in range(3)]


@pytest.mark.parametrize("null", ["shift", "rotation"])
@pytest.mark.parametrize("start", [-0.1, 0])
def test_a_shared_silence_is_named_and_a_blank_leaves_it_out(null, start):
    span = {"start": start, "stop": 0.2, "null": null}
    [caution] = ne.response_test(STEADY, EVENTS, **span).cautions
    assert (caution.code, caution.values["until"]) == ("silent-at-event", 10)
    artefacts = [np.r_[x, EVENTS, EVENTS + 0.0095] for x in STEADY]
    clean, dirty = (ne.response_test(x, EVENTS, blank=BLANK, **span) for x in (STEADY, artefacts))
    assert (clean.reject(), clean.cautions, dirty.cautions) == (False, (), ())
    assert dirty.log_evalue == clean.log_evalue
    assert clean.to_frame().mean().tolist() == pytest.approx([60] * 3, rel=0.1)


@pytest.mark.parametrize("null", ["shift", "rotation"])
def test_a_trial_that_lacks_only_the_blank_counts(null):
    span = {"start": -0.1, "stop": 0.2, "null": null, "blank": BLANK}
    gaps = EVENTS[:, None] + BLANK
    gaps[0, 1] += 0.005
    result = ne.response_test(STEADY, EVENTS, exclude=gaps, **span)
    assert result.units()["trials"].tolist() == [59] * 3
    assert not result.reject()


@pytest.mark.parametrize(
    "coarse",
    [
        lambda x: ne.bin_spikes(x, 0.02, t_start=0),
        lambda x: np.round(x / 0.02) * 0.02,
        lambda x: np.floor(x / 0.02) * 0.02,
    ],
)
def test_coarse_times_carry_no_artefact_out_of_the_blank(coarse):
    rng = np.random.default_rng(1)
    events = event_times(rng, 200)
    spikes = coarse(np.r_[train(rng, events, 10), events + 0.001, events + 0.019])
    span = {"start": -0.2, "stop": 0.4, "null": "rotation"}
    assert ne.response_test(spikes, events, **span).reject()
    assert not ne.response_test(spikes, events, blank=(0, 0.02), **span).reject()


@pytest.mark.parametrize("null", ["shift", "rotation"])
@pytest.mark.parametrize("shape", [15 * box(0.01, 0.02), box(0.01, 1)])
def test_a_response_right_after_the_blank_is_found(null, shape):
    spikes = blanked(train(np.random.default_rng(1), EVENTS, 10, shape=shape))
    result = ne.response_test(spikes, EVENTS, start=-0.5, stop=1, null=null, blank=BLANK)
    assert (result.reject(), result.cautions) == (True, ())
    assert result.units()["onset"].item() == pytest.approx(0.01, abs=0.04)


def test_every_shift_bet_is_fair_around_a_blank_in_a_train_that_bursts():
    cells, moves = Cells(np.arange(9), 4, (3, 4)), np.array([[0.9, 0.1], [0.3, 0.7]])
    bets, mean = betting.ShiftBets(cells), 0
    for row in product((0, 1), repeat=8):
        ones = np.array([row]) * (cells.blanked == 0)
        chance = (0.25 if row[0] else 0.75) * moves[row[:-1], row[1:]].prod()
        wealth = np.exp(bets.log_wealth(TrialCounts(ones, ones), 1))
        mean += chance * np.array([wealth, wealth**2])
    assert mean[0] == pytest.approx(1, abs=1e-12)
    assert (mean[1] > 1.01).mean() > 0.5


@pytest.mark.parametrize(
    ("blank", "words"),
    [((-2, 10), "leaves too little"), ((0.01, 0), "earlier time first"), (0.01, "one .* pair")],
)
def test_a_bad_blank_is_refused(blank, words):
    with pytest.raises(ne.InputError, match=words):
        ne.response_test(STEADY, EVENTS, stop=1, blank=blank)


def test_the_command_takes_a_blank_a_null_and_exact_p_values(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savetxt("spikes.txt", STEADY[0], "%.6f")
    np.savetxt("events.txt", EVENTS, "%.6f")
    command = "response spikes.txt --events events.txt --start -0.1s --stop 0.2s --null rotation"
    assert run_json(command)["reject"]
    found = run_json(f"{command} --blank -2ms 10ms --exact-pvalue")
    assert (found["null_name"], found["reject"]) == ("rotation", False)
    assert found["units"][0]["pvalue"] == found["exact_pvalue"] > 0.05
