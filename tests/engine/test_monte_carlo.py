import itertools

import numpy as np
import pytest
from scipy import stats

from netevalues.engine.merging import bh
from netevalues.engine.monte_carlo import (
    cap_note,
    monte_carlo_log_evalue,
    monte_carlo_pvalue,
    rank_log_evalue,
    sequential_pvalue,
)


@pytest.mark.parametrize("values", [(0, 1, 5), (0.3, 0.3, 1e6), (-1e9, 1e-9, 2e-9), (7, 7, 7)])
def test_null_mean_and_level_over_all_data_and_draws(values):
    chances = np.array([0.7, 0.25, 0.05])
    picks = np.array(list(itertools.product(range(3), repeat=6))).T
    statistics, law = np.array(values)[picks], chances[picks].prod(axis=0)
    logs = monte_carlo_log_evalue(statistics[0], statistics[1:])
    assert law @ np.exp(logs) == pytest.approx(1)
    pvalues = monte_carlo_pvalue(statistics[0], statistics[1:])
    assert all(law[pvalues <= k / 6].sum() <= k / 6 + 1e-12 for k in range(1, 7))


def test_a_far_statistic_reaches_the_cap_and_a_central_one_shows_nothing():
    drawn = np.random.default_rng(0).normal(size=199)
    far, central = (float(monte_carlo_log_evalue(x, drawn)) for x in (50.0, 0.0))
    assert far == pytest.approx(np.log(200), abs=1e-6) and central < 0
    assert [x.code for x in cap_note(far, 199)] == ["monte-carlo-cap"] and not cap_note(
        central, 199
    )


def test_stopping_early_keeps_the_level(monkeypatch):
    monkeypatch.setattr("netevalues.engine.monte_carlo._ENOUGH", 2)
    pvalues = np.array(
        [sequential_pvalue(x[0], x[1:], 5) for x in itertools.permutations(range(6))]
    )
    assert set(pvalues) == {1 / 6, 2 / 6, 2 / 5, 2 / 4, 2 / 3, 1}
    assert all(np.mean(pvalues <= p) == pytest.approx(p) for p in set(pvalues))
    assert sequential_pvalue(1, itertools.repeat(1), 10**9) == 1


@pytest.mark.parametrize("draws", [199, 999])
def test_the_evalue_of_a_rank_has_mean_one(draws):
    logs = [rank_log_evalue(rank / (draws + 1), draws) for rank in range(1, draws + 2)]
    assert np.exp(logs).mean() == pytest.approx(1)


@pytest.mark.skipif(not hasattr(stats, "false_discovery_control"), reason="needs scipy 1.11")
def test_benjamini_hochberg_agrees_with_scipy():
    pvalues = np.random.default_rng(0).random(200) ** 3
    assert bh(pvalues, 0.1).tolist() == (stats.false_discovery_control(pvalues) <= 0.1).tolist()
