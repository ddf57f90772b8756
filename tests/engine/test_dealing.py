"""Null means over every dealing, which are listed here without the engine's help."""

import itertools
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import sparse, stats

from netevalues.engine.dealing import learning, tilts
from netevalues.engine.dealing.comparison import Comparison, squares
from netevalues.engine.dealing.design import design_of

DESIGNS = {
    "unequal": ("aabbbbb", None),
    "three": ("aabbc", None),
    "four": ("abcdd", None),
    "pairs": ("ababab", "112233"),
    "sites, one of them idle": ("aababcaa", "11122233"),
}


def design(conditions, given=None):
    return design_of(
        list(conditions), given and list(given), pd.RangeIndex(len(conditions)), "item"
    )


def every_dealing(observed):
    strata = [np.flatnonzero(observed.strata == x) for x in np.unique(observed.strata)]
    orders = (sorted(set(itertools.permutations(observed.codes[x]))) for x in strata)
    for parts in itertools.product(*orders):
        codes = np.empty_like(observed.codes)
        codes[np.concatenate(strata)] = np.concatenate(parts)
        yield replace(observed, codes=codes)


def awkward(items, seed=0):
    """Heavy tails, an outlier, drift, ties, a rare link, a constant and a missing value."""
    rng, first = np.random.default_rng(seed), np.arange(items) == 0
    columns = [rng.standard_cauchy(items), rng.normal(size=items) + 1e9 * first, np.arange(items)]
    columns += [rng.poisson(1, items), first, np.ones(items)]
    return np.column_stack([*columns, np.where(first, np.nan, rng.normal(size=items))])


def comparison(dealt, scores):
    def patterns(z):
        each = np.sqrt(squares(z))
        return np.column_stack([each.max(axis=1), each.sum(axis=1)]), each[..., None]

    return Comparison(dealt, scores, sparse.identity(scores.shape[1], format="csr"), patterns, 0)


@pytest.mark.parametrize("name", DESIGNS)
def test_evalues_have_mean_one_and_pvalues_hold_their_level(name):
    observed = design(*DESIGNS[name])
    values, dealings = awkward(len(observed.codes)), list(every_dealing(observed))
    assert len(dealings) == round(np.exp(observed.log_count))
    results = [comparison(x, tilts.scores_of(values, x)) for x in dealings]
    for figure in ("log_evalue", "group_log_evalues", "feature_log_evalues"):
        means = np.exp([getattr(x, figure) for x in results]).mean(axis=0)
        np.testing.assert_allclose(means, 1, rtol=1e-6)
    rng = np.random.default_rng(0)
    pvalues = np.array(
        [[x.pvalue(999, rng), *x.group_pvalues, *x.feature_pvalues] for x in results]
    )
    for level in np.unique(pvalues):
        assert (pvalues <= level).mean(axis=0).max() <= level + 1e-9


@pytest.mark.parametrize("name", DESIGNS)
def test_learned_bets_have_mean_one_whatever_the_past(name, monkeypatch):
    monkeypatch.setattr(learning, "MOST_KEPT", 12)  # so that features share places
    observed = design(*DESIGNS[name])
    past, new = (
        {"x": learning.Family.whole(tilts.scores_of(awkward(len(observed.codes), x), observed))}
        for x in (1, 2)
    )
    earlier = {key: 5 * x for key, x in learning.sums_to_keep(past, observed).items()}
    assert sum(len(x) - 1 for x in earlier.values()) <= 12
    earlier |= learning.continued(0.0, past, observed, earlier)[1]
    logs = [learning.continued(0.0, new, x, earlier)[0] for x in every_dealing(observed)]
    assert np.ptp(logs) > 0.3
    assert np.exp(logs).mean() == pytest.approx(1)


def test_random_dealings_keep_the_strata_and_are_uniform():
    observed = design("aabbab" * 3, "111122" * 3)
    rows = observed.dealings(3000, np.random.default_rng(0))
    assert (rows[0] == observed.codes).all()
    assert (rows[:, observed.strata == 1].sum(axis=1) == 3).all()
    np.testing.assert_allclose(rows.mean(axis=0), 0.5, atol=0.04)


@pytest.mark.parametrize(("items", "chosen", "marked"), [(22, 11, 11), (60, 12, 3), (90, 70, 40)])
def test_the_bound_for_large_groups_is_safe_and_close(items, chosen, marked):
    """For a feature of 0s and 1s the sum is hypergeometric, so all dealings can be weighed."""
    law, observed = (
        stats.hypergeom(items, marked, chosen),
        design("a" * chosen + "b" * (items - chosen)),
    )
    hits, place = np.arange(law.support()[0], law.support()[1] + 1), np.arange(items)[:, None]
    values = (place < hits) | ((place >= chosen) & (place < chosen + marked - hits))
    logs = tilts.feature_log_evalues(tilts.scores_of(values, observed), observed)
    assert 0.9 < law.pmf(hits) @ np.exp(logs) <= 1


def test_the_bound_exceeds_the_exact_sum_for_any_weights():
    weights = np.exp(np.random.default_rng(0).standard_t(3, (30, 200)) * np.linspace(0, 3, 200))
    exact = np.log([np.poly(-column)[14] for column in weights.T])
    excess = tilts._log_total(weights, 14) - exact
    assert excess.min() >= 0
    assert np.median(excess) < 0.1


def test_exact_pvalues_agree_with_scipy():
    values, observed = np.random.default_rng(1).normal(size=(10, 1)), design("aaaabbbbbb")
    scores = tilts.scores_of(values, observed)
    reference = stats.permutation_test(
        (scores[:4, 0], scores[4:, 0]), lambda a, b: abs(a.mean() - b.mean()), alternative="greater"
    )
    assert comparison(observed, scores).feature_pvalues[0] == pytest.approx(reference.pvalue)
