"""The null of abundance, and the cautions that lead from each null to the other."""

import itertools
import math
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from command_line import refused, run_json
from scipy import sparse, stats

import netevalues as ne
from netevalues.networks.structure import api
from netevalues.networks.structure.abundance import Web, counts_of, log_evalue
from netevalues.networks.structure.statistics import STATISTICS

SPARSE = np.array([[2, 0, 0, 0], [0, 1, 1, 0], [0, 0, 0, 1], [0, 0, 1, 0]])
DENSE = np.array([[3, 1, 0], [1, 2, 1], [0, 1, 2]])
SIDES = np.array([0, 0, 1, 1]), np.array([0, 1, 0, 1])


def by_abundance(rng, rows=30, columns=45, odds=1.0):
    return rng.poisson(np.outer(rng.lognormal(0, 1, rows), rng.lognormal(0, 1, columns)) * odds)


def web_of(table, given):
    graph = api._read(table, STATISTICS["nestedness"], "rows", given)
    return Web(graph, counts_of(graph))


def law(table, given):
    """Every table with these totals, and its chance: in proportion to 1 / Π count!."""

    def totals(x):
        blocks = [] if given is None else [x[given[0] == 0][:, given[1] == 0].sum()]
        return [*x.sum(axis=0), *blocks]

    rows = [
        [x for x in itertools.product(range(n + 1), repeat=table.shape[1]) if sum(x) == n]
        for n in table.sum(axis=1)
    ]
    tables = [x for x in itertools.product(*rows) if totals(np.array(x)) == totals(table)]
    weights = np.array([1 / math.prod(map(math.factorial, np.ravel(x))) for x in tables])
    return dict(zip(tables, weights / weights.sum(), strict=True))


@pytest.mark.parametrize("known", [False, True], ids=["totals", "known groups"])
@pytest.mark.parametrize("table", [SPARSE, DENSE], ids=["visits shuffled", "Patefield"])
def test_webs_are_drawn_from_the_law_of_all_tables(table, known):
    given = tuple(x[: len(table)] for x in SIDES) if known else None
    chances, web, rng = law(table, given), web_of(table, given), np.random.default_rng(0)
    drawn = Counter()
    for _ in range(1500):
        other = web.dealt(rng)
        cells = other.graph.source, other.graph.target - len(table)
        drawn[tuple(map(tuple, sparse.coo_matrix((other.counts, cells)).toarray()))] += 1
    assert len(chances) > 10
    assert drawn.keys() <= chances.keys()
    seen, expected = np.array([(drawn[x], 1500 * chance) for x, chance in chances.items()]).T
    pools = np.where(expected < 5, -1, np.arange(len(seen))) + 1
    seen, expected = (np.bincount(pools, x)[np.unique(pools)] for x in (seen, expected))
    assert stats.chisquare(seen, expected).pvalue > 0.001


@pytest.mark.parametrize("known", [False, True], ids=["totals", "known groups"])
def test_the_null_mean_is_one_over_all_tables_and_draws(known):
    given, values = tuple(x[:3] for x in SIDES) if known else None, Counter()
    for table, chance in law(DENSE, given).items():
        present = np.array(table) > 0
        pairs = itertools.combinations(present, 2)
        values[np.mean([(a & ~b).sum() * (b & ~a).sum() for a, b in pairs])] += chance
    logs, chances = [], []
    for draws in itertools.product(values, repeat=4):
        logs.append(log_evalue(draws[0], np.array(draws[1:]))[0])
        chances.append(math.prod(values[x] for x in draws))
    assert max(logs) > 1
    assert np.exp(logs) @ chances == pytest.approx(1, abs=1e-12)


def test_abundance_alone_rejects_only_the_binary_null_which_then_names_the_other():
    pytest.importorskip("numba")
    web = by_abundance(np.random.default_rng(0), 100, 200, 0.2)
    binary = ne.structure_test(web, "cooccurrence", seed=0, effort=10)
    assert binary.reject()
    assert [x.code for x in binary.cautions] == ["binary-null-on-counts"]
    assert "null='abundance'" in binary.cautions[0]
    result = ne.structure_test(web, "cooccurrence", null="abundance", seed=0, effort=10)
    assert (result.reject(), result.cautions, result.observed) == (False, (), binary.observed)
    assert len(result.null_values) == 99
    assert "weights-ignored" not in [x.code for x in result.notes]


@pytest.mark.parametrize("scale", [1, 3, np.linspace(0.5, 2, 45)], ids=["0/1", "0/3", "rates"])
def test_weights_that_are_no_counts_get_no_caution(scale):
    web = (by_abundance(np.random.default_rng(0)) > 0) * scale
    assert ne.structure_test(web, "nestedness", seed=0, effort=0.1).cautions == ()


def test_modules_are_found_unless_they_are_known():
    given = np.arange(30) // 10, np.arange(45) // 15
    web = by_abundance(
        np.random.default_rng(0), odds=np.where(given[0][:, None] == given[1], 1, 0.05)
    )
    options = {"null": "abundance", "seed": 0, "effort": 10}
    found = ne.structure_test(web, "nestedness", **options)
    assert "less nested than its abundances imply" in found.to_dict()["finding"]
    assert found.exact_pvalue(49, seed=0) == 1 / 50
    assert "monte-carlo-cap" in [x.code for x in found.notes]
    for layer in ("rows", "columns"):
        known = ne.structure_test(web, "cooccurrence", given=given, layer=layer, **options)
        assert abs(known.z) < 2.5


def test_visits_in_bouts_get_a_caution():
    bouts = 4 * by_abundance(np.random.default_rng(0), odds=0.3)
    result = ne.structure_test(bouts, "nestedness", null="abundance", seed=0, effort=5)
    assert result.reject()
    assert [x.code for x in result.cautions] == ["links-unlike-abundance"]


def test_a_list_of_visits_is_counted_and_a_large_sparse_web_is_not_filled_in():
    visits = np.random.default_rng(0).integers(100_000, size=(20_000, 2))[np.r_[:20_000, :9]]
    result = ne.structure_test(visits, "nestedness", null="abundance", seed=0, effort=0.5)
    assert result._web.counts.sum() == 20_009


@pytest.mark.parametrize(
    ("network", "options", "message"),
    [
        (DENSE > 0, {}, "no cell holds a count above 1"),
        (np.zeros((3, 4)), {}, "no cell holds a count above 1"),
        (DENSE / 2, {}, "holds 1.5, but"),
        (-DENSE, {}, "holds -3.0, but"),
        (DENSE * 10**7, {}, "past the limit"),
        (DENSE, {"effort": 1e9}, "past the limit"),
        (DENSE, {"statistic": "triangles"}, "is for two layers"),
        (DENSE, {"null": "er"}, "'degree', 'abundance'"),
    ],
)
def test_bad_input(network, options, message):
    with pytest.raises(ne.InputError, match=message):
        ne.structure_test(network, **{"statistic": "nestedness", "null": "abundance", **options})


def test_the_command_with_known_groups_a_report_and_a_ledger(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rng = np.random.default_rng(0)
    rows, columns = [f"plant {x}" for x in range(30)], [f"bee {x}" for x in range(45)]
    sites = pd.Series(np.r_[np.arange(30) % 2, np.arange(45) % 2], rows + columns, name="site")
    sites.to_csv("sites.csv", index_label="species")
    webs = [pd.DataFrame(by_abundance(rng), rows, columns) for _ in range(2)]
    flags = "--statistic nestedness --null abundance --given sites.csv --seed 1 --effort 2"
    total = 0.0
    for year, web in enumerate(webs):
        web.to_csv(f"{year}.csv")
        printed = run_json(f"structure {year}.csv {flags} --ledger study.json --report page.html")
        options = {"null": "abundance", "given": sites, "seed": 1, "effort": 2}
        total += ne.structure_test(web, "nestedness", **options).log_evalue
    assert printed["ledger"]["log_evalue"] == pytest.approx(total)
    assert "2 known groups" in (tmp_path / "page.html").read_text(encoding="utf-8")
    assert "only --null abundance" in refused(
        "structure 0.csv --statistic nestedness --exact-pvalue"
    )
