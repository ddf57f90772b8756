"""The null mean of the shift e-value, by enumeration, and its level on data without a response."""

from itertools import product

import numpy as np
import pytest
from trial_cases import event_times, rhythmic, train

import netevalues as ne
from netevalues.spikes.adapters.activity import as_raster
from netevalues.spikes.responses.bets import betting
from netevalues.spikes.responses.bets.betting import log_wealth
from netevalues.spikes.responses.bets.shares import excess_shares
from netevalues.spikes.responses.bets.templates import templates_for
from netevalues.spikes.responses.cells import cells_of
from netevalues.spikes.responses.evidence import against
from netevalues.spikes.responses.trials import as_trials


def markov(row, begin, end):
    """The chance of a 0/1 `row` when bursts `begin` and `end` with these chances in each bin."""
    moves = np.array([[1 - begin, begin], [end, 1 - end]])
    return (begin if row[0] else end) / (begin + end) * moves[row[:-1], row[1:]].prod()


def evalue(rows):
    raster = as_trials(as_raster(np.array(rows, dtype=float)))
    return np.exp(against("shift", raster, cells_of(raster)).log_evalue)


@pytest.mark.parametrize("hidden", [None, 1])
def test_mean_is_one_with_bursts_and_a_gain_that_follows_the_last_trial(hidden):
    mean = 0.0
    for first, second in product(product((0, 1), repeat=4), repeat=2):
        rows = np.array([first, second], dtype=float)
        if hidden:
            rows[1, hidden] = np.nan
        chance = markov(first, 0.1, 0.3) * markov(second, 0.1 + 0.2 * sum(first), 0.4)
        mean += chance * evalue(rows)
    assert mean == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize(("cells", "event", "before"), [(41, 7, 3), (26, None, 100), (3, 0, 1)])
def test_every_bet_is_fair_over_the_phases_of_a_cycle_longer_than_the_trial(cells, event, before):
    rng = np.random.default_rng(cells)
    templates, past = templates_for(cells, event), rng.poisson(0.4, (before, cells))
    # A sawtooth burst: the worst case for a circular shift, whose seam it breaks.
    cycle = np.r_[np.arange(cells // 2, 0, -1), rng.poisson(0.3, cells + 5)]

    def wealth(counts):
        return log_wealth(counts, 0 * counts, templates, 50)

    trials = (np.vstack([past, np.roll(cycle, phase)[:cells]]) for phase in range(len(cycle)))
    factors = np.exp([wealth(counts) - wealth(past) for counts in trials])
    assert factors.std() > 0.01
    assert factors.mean(axis=0) == pytest.approx(1, abs=1e-10)
    assert np.exp(templates.log_weights).sum() == pytest.approx(1)


@pytest.mark.parametrize("usual", [0, 1])
def test_each_cell_s_share_is_fair_and_bounded_whether_or_not_the_caps_bind(usual):
    past = np.full((3, 7), usual)
    rows = np.array(list(product((0, 1), repeat=7)))
    chances = np.array([markov(row, 0.1, 0.3) for row in rows])
    excess = np.array([excess_shares(np.vstack([past, 3 * row]))[0][-1] for row in rows])
    assert chances @ excess == pytest.approx(0, abs=1e-12)
    assert excess.min() == -1
    assert excess.max() > 1


@pytest.mark.parametrize(
    ("make", "gap", "settings"),
    [
        (train, (0.5, 1.5), {"rate": 10, "burst": 20, "length": 0.5}),
        (train, (0, 0), {"rate": 10, "burst": 20, "length": 0.5}),
        (train, (0.5, 1.5), {"rate": 20, "drift": 0.9, "gain": 0.8}),
        (rhythmic, (0.5, 1.5), {"jitter": 0.02}),
    ],
)
def test_data_without_a_response_is_seldom_rejected(make, gap, settings):
    rng = np.random.default_rng(0)
    events = event_times(rng, 60, gap)
    trains = [make(rng, events, **settings) for _ in range(60)]
    logs = ne.response_test(trains, events, stop=1).units()["log_evalue"]
    assert (logs >= np.log(20)).mean() <= 0.05


@pytest.mark.parametrize("tick", [1 / 30, 0.01, 0.0008])
def test_a_clock_shared_with_the_events_is_no_response(tick):
    rng = np.random.default_rng(1)
    events = event_times(rng, 400)
    spikes = train(rng, events, 20 if tick > 0.001 else 150)
    spikes, events = ((np.round(x / tick) * tick).round(4) for x in (spikes, events))
    assert not ne.response_test(spikes, events, stop=0.5).reject()
    assert ne.response_test(spikes, events, stop=0.2, bin_size=0.001).reject()


@pytest.mark.slow
@pytest.mark.parametrize("blank", [None, (-0.002, 0.01), (-0.498, 0.9)])
def test_the_compiled_bets_win_the_same(blank, monkeypatch):
    pytest.importorskip("numba")
    rng = np.random.default_rng(2)
    events = event_times(rng, 203)
    trains = [train(rng, events, 30, burst=8, length=0.05, gain=0.5), train(rng, events, 0.2)]
    found = []
    for least in (np.inf, 0):
        monkeypatch.setattr(betting, "_WORTH_COMPILING", least)
        found.append(ne.response_test(trains, events, start=-0.5, stop=1, blank=blank))
    for key, won in found[0].learnable_scores().items():
        assert found[1].learnable_scores()[key] == pytest.approx(won, abs=1e-9)
