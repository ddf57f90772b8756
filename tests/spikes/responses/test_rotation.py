"""The rotation null: its null mean and exact p-values by enumeration, its power, and ledgers."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from trial_cases import GRID, box, event_times, train

import netevalues as ne
from netevalues.spikes.adapters.activity import as_raster
from netevalues.spikes.responses.cells import Cells, TrialCounts
from netevalues.spikes.responses.rotation import bets as rotation
from netevalues.spikes.responses.rotation.pvalues import exact_pvalue

SPAN = {"start": -0.5, "stop": 1, "null": "rotation"}


def orbit(rows, cells, groups):
    """Every way to rotate each of the `groups` of rows, with the cells outside the blank joined."""
    circle = np.flatnonzero(cells.blanked == 0)
    for turns in product(range(len(circle)), repeat=max(groups) + 1):
        turned = rows.copy()
        for row, group in enumerate(groups):
            turned[row, circle] = np.roll(rows[row, circle], turns[group])
        yield TrialCounts(turned, turned)


@pytest.mark.parametrize(
    ("count", "blank", "groups", "trials"),
    [(6, (0, 0), [0, 1, 2], 3), (9, (3, 5), [0, 1], 40), (7, (0, 0), [0, 0, 1, 1, 1], 5)],
)
def test_every_bet_has_mean_one_over_all_rotations(count, blank, groups, trials, monkeypatch):
    monkeypatch.setattr(rotation, "_MOST_ROWS", max(groups) + 1)
    cells = Cells(np.arange(count + 1), 2, blank)
    rows = np.random.default_rng(count).geometric(0.4, (len(groups), count)) - 1
    bets = rotation.RotationBets(cells)
    wealth = np.exp([bets.log_wealth(x, trials) for x in orbit(rows, cells, groups)])
    assert wealth.std(axis=0).min() > 1e-3
    assert wealth.mean(axis=0) == pytest.approx(1, abs=1e-10)
    assert np.exp(bets.log_weights).sum() == pytest.approx(1)


def test_exact_p_values_are_uniform_over_all_rotations():
    cells, rng = Cells(np.arange(7), 1), np.random.default_rng(0)
    rows = np.array([[4, 1, 0, 0, 2, 0], [0, 3, 1, 0, 0, 0], [5, 0, 0, 1, 1, 2]])
    bets = rotation.RotationBets(cells)
    found = np.sort([exact_pvalue(bets, x, 499, rng) for x in orbit(rows, cells, [0, 1, 2])])
    ranks = np.arange(1, 217) / 216
    assert found == pytest.approx(ranks, abs=0.06)
    assert found[:20].mean() == pytest.approx(ranks[:20].mean(), rel=0.2)


def test_one_unit_of_a_hundred_is_found_in_twelve_trials():
    rng = np.random.default_rng(0)
    events = event_times(rng, 12)
    trains = [train(rng, events, 10, shape=9 * (x == 7) * box(0.05, 0.55)) for x in range(100)]
    default = ne.response_test(trains, events, start=-0.5, stop=1)
    assert not default.units()["reject"].any()
    assert "null='rotation' (--null" in " ".join(default.summary().split())
    result = ne.response_test(trains, events, **SPAN)
    units = result.units().query("reject")
    assert (units.index.tolist(), result.null_name, result.cautions) == ([7], "rotation", ())
    assert units["onset"].item() == pytest.approx(0.05, abs=0.015)
    assert "few-trials" not in [note.code for note in result.notes]


def test_a_wave_that_no_span_fits_is_learned():
    rng = np.random.default_rng(1)
    events = event_times(rng, 15)
    trains = [train(rng, events, 15, shape=0.9 * np.sin(50 * GRID)) for _ in range(10)]
    assert ne.response_test(trains, events, **SPAN).units()["reject"].sum() >= 8


@pytest.mark.parametrize("settings", [{"burst": 10, "length": 0.15}, {"drift": 0.9, "gain": 0.8}])
def test_data_without_a_response_is_seldom_rejected(settings):
    rng = np.random.default_rng(2)
    events = event_times(rng, 15)
    trains = [train(rng, events, 15, **settings) for _ in range(100)]
    logs = ne.response_test(trains, events, **SPAN).units()["log_evalue"]
    assert (logs >= np.log(20)).mean() <= 0.05


@pytest.mark.slow
def test_exact_p_values_name_more_units_and_are_the_same_under_either_null():
    rng = np.random.default_rng(3)
    events = event_times(rng, 12)
    trains = [*(train(rng, events, 10, shape=box(0.05, 0.25)) for _ in range(5)), []]
    result = ne.response_test(trains, events, **SPAN)
    units = result.units(exact=True)
    assert units["reject"].sum() > result.units()["reject"].sum()
    assert units.loc[units["reject"], "direction"].notna().all()
    assert units["pvalue"].iloc[-1] == 1
    assert "pvalue" not in result.units()
    assert result.exact_pvalue() == 6 * units["pvalue"].min()
    default = ne.response_test(trains, events, start=-0.5, stop=1)
    assert default.units(exact=True)["pvalue"].equals(units["pvalue"])


def test_a_trial_that_lacks_some_time_is_not_rotated():
    rows = (np.random.default_rng(4).random((12, 50)) < 0.3).astype(float)
    rows[:4, 30:] = np.nan
    settings = {"stop": 0.5, "bin_size": 0.01, "null": "rotation"}
    part, whole = (ne.response_test(as_raster(x), None, **settings) for x in (rows, rows[4:]))
    assert (part.units()["trials"].item(), part.log_evalue) == (8, whole.log_evalue)


def test_learning_through_a_ledger_pays_for_the_search_once(tmp_path):
    rng = np.random.default_rng(5)
    events = event_times(rng, 80)
    trains = [train(rng, events, shape=size * box(0.3, 0.4)) for size in (2.5, 0, 0, 0, 0, 0)]
    afresh, each = ne.SequentialTest(), np.zeros(len(trains))
    for batch in events.reshape(-1, 10):
        afresh.update(ne.response_test(trains, batch, **SPAN))
        with ne.SequentialTest.open(tmp_path / "ledger.json") as ledger:
            result = ne.response_test(trains, batch, prior=ledger.learned_prior(), **SPAN)
            ledger.update(result)
        each += result.units()["log_evalue"]
    assert ledger.evalue == pytest.approx(np.exp(each).mean(), rel=1e-9)
    assert ledger.log_evalue > 0.7 * ne.response_test(trains, events, **SPAN).log_evalue
    assert ledger.log_evalue > afresh.log_evalue + 10
    bets = "rotation: unit 0: shares and boxes on 249 cells from -0.5 to 1 s"
    assert {"rotation: trials", "rotation: unit 0", bets} <= set(result.learnable_scores())


def test_v1_units_are_named_in_few_trials(real_data):
    if not (found := list(real_data.parent.rglob("nds_cl_4_spiketimes.csv"))):
        pytest.skip("the V1 recording is not beside the real data")
    spikes = ne.read_spikes(found[0], time_unit="ms")
    stimuli = pd.read_csv(found[0].with_name("nds_cl_4_stimulus.csv"))
    events = stimuli["StimOnset"] / 1000
    for chosen, least in ((events[:32], 18), (events[stimuli["Dir"] == 0], 8)):
        result = ne.response_test(spikes, chosen, start=-0.5, stop=2.5, null="rotation")
        assert result.units()["reject"].sum() >= least
