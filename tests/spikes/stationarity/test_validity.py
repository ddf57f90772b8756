"""Null means by enumeration, and reference values from plain formulas."""

import math
from itertools import combinations, permutations, product

import numpy as np
import pytest
from scipy.stats import kendalltau, kstest, norm, rankdata

import netevalues as ne
from netevalues.engine import as_prior
from netevalues.spikes.stationarity.across_units import over_units
from netevalues.spikes.stationarity.permutations import bets, ranks, states
from netevalues.spikes.stationarity.permutations.trend import trend
from netevalues.spikes.stationarity.windows import TimeAxis

ROUNDING = 1e-9


def placements(cells, ones):
    for chosen in combinations(range(cells), ones):
        yield np.isin(np.arange(cells), chosen).astype(float)


def mean_evalue(activities, **options):
    return np.mean([ne.stationarity_test(activity, **options).evalue for activity in activities])


def with_counts(counts, width):
    """Windows of `width` bins that hold these counts."""
    return (np.arange(width) < np.asarray(counts)[..., None]).reshape(*np.shape(counts)[:-1], -1)


@pytest.mark.parametrize("window", ["auto", 1, 2, 4])
def test_pooled_null_mean_is_one_with_a_masked_bin(window):
    rasters = [np.insert(cells, 3, np.nan).reshape(2, 5) for cells in placements(9, 3)]
    assert mean_evalue(rasters, window=window, prior="uniform") == pytest.approx(1, abs=ROUNDING)
    assert mean_evalue(rasters, window=window) <= 1 + ROUNDING


def test_pooled_value_is_the_papers_formula():
    # Windows of sizes 4 and 4 with 4 and 1 ones: C(8, 5) / (C(4, 4) C(4, 1)) over 4 tables.
    result = ne.stationarity_test([[1, 1, 0, 0], [1, 1, 1, 0]], window=2, prior="uniform")
    assert result.evalue == pytest.approx(56 / 4 / 4)


@pytest.mark.parametrize("independent", [False, True])
def test_units_null_mean_is_one_for_independent_units(independent):
    rasters = product(placements(5, 1), placements(5, 3))
    mean = mean_evalue(rasters, null="units", prior="uniform", independent_units=independent)
    assert mean == pytest.approx(1, abs=ROUNDING)


def test_only_the_default_is_valid_for_synchronous_units():
    rasters = [[row] * 8 for row in placements(6, 3)]
    assert mean_evalue(rasters, null="units", prior="uniform") == pytest.approx(1, abs=ROUNDING)
    assert mean_evalue(rasters, null="units", prior="uniform", independent_units=True) > 1.2


def test_merged_independent_units_have_mean_one():
    logs = np.log([0.25, 1.75])
    merged = [over_units(np.array(each), True) for each in product(logs, repeat=9)]
    assert np.exp(merged).mean() == pytest.approx(1, abs=ROUNDING)


def test_an_end_taken_from_the_last_spike_keeps_the_null_mean():
    # Given that the last spike is in bin 8, the others fall anywhere before it.
    trains = [np.append(np.flatnonzero(cells), 8) + 0.5 for cells in placements(8, 2)]
    options = {"window": 4, "prior": "uniform"}
    rasters = [ne.bin_spikes(train, 1) for train in trains]
    assert mean_evalue(rasters, **options) == pytest.approx(1, abs=ROUNDING)
    rebinned = [ne.bin_spikes(raster, 1) for raster in rasters]
    assert mean_evalue(rebinned, **options) == pytest.approx(1, abs=ROUNDING)
    assert mean_evalue([ne.bin_spikes(train, 1, t_stop=9) for train in trains], **options) > 1.2


def test_a_start_taken_from_the_first_spike_keeps_the_null_mean():
    trains = [np.append(np.flatnonzero(cells), -1) - 3.5 for cells in placements(6, 2)]
    rasters = [ne.bin_spikes(train, 1, t_stop=2) for train in trains]
    assert mean_evalue(rasters, prior="uniform") == pytest.approx(1, abs=ROUNDING)


@pytest.mark.parametrize("counts", [(0, 1), (0, 1, 2, 3, 5, 9), (0, 0, 0, 0, 1, 1, 7)])
def test_rank_evidence_has_mean_one(counts):
    orders = np.array(list(set(permutations(counts))))
    inflation = np.full(len(orders), 3.0)
    for bet in (lambda *x: ranks.scan(*x)[0], trend):
        assert np.exp(bet(orders)).mean() == pytest.approx(1, abs=ROUNDING)
        assert np.exp(bet(orders, inflation)).mean() < 1


def test_trend_evidence_is_a_tilt_of_kendalls_statistic():
    counts, pairs = (3, 1, 4, 5, 9), 10
    s, *others = (pairs * kendalltau(range(5), x)[0] for x in [counts, *permutations(counts)])
    tilts = np.array([2.8, 4.2, 9.0]) / np.std(others)
    expected = np.cosh(tilts * s) / np.exp(np.outer(others, tilts)).mean(axis=0)
    assert trend(np.array([counts]))[0] == pytest.approx(math.log(expected.mean()))


def test_rank_evidence_matches_sums_over_subsets():
    counts = np.array([4, 9, 9, 7, 1, 0, 2])
    scores = norm.ppf((rankdata(counts) - 0.5) / len(counts))
    scores = (scores - scores.mean()) / scores.std()
    expected = 0.0
    for first, last in combinations(range(len(counts)), 2):
        share = ranks._shares(len(counts))[last - first - 1, first]
        for tilt in ranks._TILTS.ravel():
            each = [math.exp(tilt * sum(some)) for some in combinations(scores, last - first)]
            expected += share * math.exp(tilt * scores[first:last].sum()) / np.mean(each)
    [log_evalue], [(first, last)] = ranks.scan(counts[None])
    assert log_evalue == pytest.approx(math.log(expected / ranks._TILTS.size))
    assert (first, last) == (0, 4)


def test_rank_evidence_stays_finite_at_the_extremes():
    for counts in (np.arange(128), np.arange(128) // 64, np.arange(128) // 127):
        assert 0 < ranks.scan(counts[None])[0][0] < math.log(math.comb(128, 64))


@pytest.mark.parametrize("most_positions", [128, 3])
def test_exchangeable_null_mean_is_one(monkeypatch, most_positions):
    monkeypatch.setattr(bets, "_SHORTEST_BLOCK", 2)
    monkeypatch.setattr(bets, "MOST_POSITIONS", most_positions)
    columns = [(0, 0)] * 5 + [(1, 3)] + [(3, 0)] * 1 + [(0, 0)]
    rasters = []
    for order in set(permutations(columns)):
        raster = with_counts(np.transpose(order), 3).astype(float)
        # A partly masked window and a short last one, always as full as they can be.
        raster = np.insert(raster, [6] * 3, [1, np.nan, 1], axis=1)
        rasters.append(np.hstack([raster, np.ones((2, 2))]))
    options = {"null": "exchangeable", "window": 3}
    assert len(ne.stationarity_test(rasters[0], **options).members) == 4
    assert mean_evalue(rasters, prior="uniform", **options) == pytest.approx(1, abs=ROUNDING)
    assert mean_evalue(rasters, **options) <= 1 + ROUNDING


def test_the_automatic_window_has_mean_one_until_states_lower_it(monkeypatch):
    axis, prior = TimeAxis(0, 24, None, 0), as_prior("uniform")
    test = bets.Bets(axis, 1, np.ones(24, dtype=bool), prior, automatic=True)
    orders = np.array(list(placements(24, 4)), dtype=np.int64)[:, None]
    guarded = test(orders, [str])
    monkeypatch.setattr(states, "FEWEST_WINDOWS", 25)
    plain = test(orders, [str])
    assert np.exp(plain.log_evalues).mean() == pytest.approx(1, abs=ROUNDING)
    assert (guarded.logs <= plain.logs + ROUNDING).all()
    assert np.exp(guarded.log_evalues).mean() < 1 - ROUNDING


def test_exact_pooled_pvalue_is_the_tail_over_all_placements():
    logs = np.array([ne.stationarity_test(cells).log_evalue for cells in placements(10, 3)])
    result = ne.stationarity_test([1, 1, 0, 1, 0, 0, 0, 0, 0, 0])
    assert result.exact_pvalue() == pytest.approx(np.mean(logs >= result.log_evalue - ROUNDING))


def test_exact_exchangeable_pvalue_is_the_tail_over_all_orders():
    counts, options = np.array([[0, 1, 0, 3, 2], [1, 0, 2, 2, 3]]), {"null": "exchangeable"}

    def test(order):
        raster = with_counts(counts[:, order], 3).astype(float)
        return ne.stationarity_test(np.insert(raster, [6] * 3, np.nan, 1), window=3, **options)

    logs = np.array([test(list(order)).log_evalue for order in permutations(range(5))])
    tail = np.mean(logs >= logs[0] - ROUNDING)
    drawn = test(list(range(5))).exact_pvalue(9999, seed=0)
    assert drawn == pytest.approx(tail, abs=4 * math.sqrt(tail / 9999))


def test_exact_pvalues_with_the_automatic_window_are_uniform():
    rng = np.random.default_rng(0)
    results = [ne.stationarity_test(rng.random(400) < 0.4, null="exchangeable") for _ in range(50)]
    assert kstest([x.exact_pvalue(99, seed=n) for n, x in enumerate(results)], "uniform")[1] > 0.01


def test_exact_pvalues_that_are_refused():
    activity = np.random.default_rng(0).random((3, 3000)) < 0.1
    for null in ("pooled", "exchangeable"):
        with pytest.raises(ne.InputError, match="over the limit"):
            ne.stationarity_test(activity, null=null).exact_pvalue(10**7)
    with pytest.raises(ne.InputError, match="no exact p-value"):
        ne.stationarity_test(activity, null="units").exact_pvalue()


def test_a_unit_that_is_no_longer_observed_is_no_change():
    activity = np.tile([[1.0, 0], [1, 1]], 200)
    activity[1, 200:] = np.nan
    for null in ("units", "exchangeable"):
        assert ne.stationarity_test(activity, null=null, window=4).log_evalue <= 0
        assert ne.stationarity_test(np.nan_to_num(activity), null=null, window=4).reject()
