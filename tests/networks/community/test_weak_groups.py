"""Groups that no single partition can pay for, and what a search says of them."""

import json
import math

import networkx as nx
import numpy as np
import pytest

import netevalues as ne
from netevalues._utils import compilation
from netevalues.engine.monte_carlo import rank_log_evalue
from netevalues.networks.adapters.conversion import as_graph
from netevalues.networks.community.search import blockmodel, evidence
from netevalues.networks.community.summing import estimate, rewiring, spectrum
from netevalues.networks.community.summing.expected import Expected

KARATE = ne.datasets.load_karate()


def parts(result):
    return {x["name"]: x for x in result.to_dict()["search"]["parts"]}


def agreement(result, truth):
    same = np.mean([result.partition[node] == group for node, group in enumerate(truth)])
    return max(same, 1 - same)


@pytest.fixture(scope="module")
def karate():
    return ne.community_test(KARATE, null="all", seed=0)


def test_the_karate_club_has_its_two_factions(karate):
    assert karate.reject(0.01) and karate.nulls["er"].reject(0.01)
    assert agreement(karate, [KARATE.nodes[x]["club"] == "Officer" for x in KARATE]) > 0.9
    certainty = karate.memberships()["certainty"]
    assert certainty.idxmin() in (2, 9) and certainty[[0, 33]].min() > 0.99  # 9 has a tie to each
    assert karate.numbers_of_groups()["share"].idxmax() == 2
    assert "are no test" in " ".join(str(karate).split())


def test_the_evidence_is_the_mean_of_its_parts(karate):
    json.dumps(karate.to_dict(), allow_nan=False)
    known = [x for x in parts(karate).values() if x["log_evalue"] is not None]
    assert sum(x["weight"] * math.exp(x["log_evalue"]) for x in known) == pytest.approx(
        karate.evalue
    )
    for weights in (evidence._ALL_PARTS, evidence._NO_REWIRING, evidence._BEST_ALONE):
        assert sum(weights.values()) == pytest.approx(1)


def test_the_report_and_the_picture_show_the_certainty(karate):
    tables = [x for x in karate.as_page().tables.values() if "certainty" in x]
    assert tables[0]["certainty"].is_monotonic_increasing
    figure = pytest.importorskip("matplotlib.figure").Figure()
    ax = karate.plot_adjacency(figure.add_subplot())
    order = [int(label.get_text()) for label in ax.get_yticklabels()]
    sure = karate.memberships()["certainty"][order].to_numpy()
    links = nx.to_numpy_array(KARATE, order, weight=None)
    assert np.allclose(ax.images[0].get_array(), links * np.minimum.outer(sure, sure))


def test_a_given_partition_has_no_such_figures():
    given = ne.community_test(KARATE, "club")
    assert given.to_dict()["search"] is None
    with pytest.raises(ne.InputError, match="only a search"):
        given.memberships()


@pytest.mark.parametrize("null", ["er", "degree"])
def test_weak_groups_are_found_and_serve_the_next_batch(null):
    pytest.importorskip("numba")
    first, second = (nx.planted_partition_graph(2, 200, 0.0365, 0.0135, seed) for seed in (0, 1))
    found, truth = ne.community_test(first, null=null, seed=0), np.arange(400) // 200
    assert found.log_evalue > max(parts(found)["best partition"]["log_evalue"], 0) + 10
    right = found.memberships().groupby(truth)["group"].transform(lambda x: x == x.mode()[0])
    assert found.memberships()["certainty"].mean() == pytest.approx(right.mean(), abs=0.06)
    later = ne.community_test(second, ne.SequentialTest().update(found).partition)
    assert not later.inferred and later.log_evalue > 20


def test_strong_groups_leave_only_a_node_between_them_in_doubt():
    graph = nx.disjoint_union_all([nx.complete_graph(15)] * 4)
    graph.add_edges_from([(60, 0), (60, 1), (60, 15), (60, 16)])
    found = ne.community_test(graph, null="degree", seed=0, effort=5)
    certainty = found.memberships()["certainty"]
    assert certainty[60] == pytest.approx(0.5, abs=0.1) and certainty[:60].min() > 0.99
    numbers = found.numbers_of_groups()
    assert numbers["share"].idxmax() == 4 and {3, 5} <= set(numbers.index)


def test_a_rejection_that_rests_on_rewiring_claims_no_groups():
    found = ne.community_test(nx.planted_partition_graph(4, 10, 0.4, 0.08, seed=3), seed=0)
    assert found.reject() and parts(found)["best partition"]["log_evalue"] < 0
    assert "so would triangles or geometry" in found.to_dict()["finding"]


@pytest.mark.parametrize(("rank", "best", "capped"), [(1, 0, True), (2, 0, False), (1, 20, False)])
def test_the_cap_is_stated_where_it_limits_the_evidence(rank, best, capped):
    logs = {"rewiring": rank_log_evalue(rank / 1000, 999), "best partition": best}
    notes = evidence.Parts(evidence._ALL_PARTS, logs, 999, rank / 1000).notes()
    assert [x.values["cap"] for x in notes] == [100] * capped


@pytest.mark.parametrize("directed", [False, True])
def test_the_search_looks_beyond_known_groups(directed):
    known, hidden = np.arange(90) // 30, np.arange(90) % 2
    results = []
    for ratio in (1, 5):
        chances = np.where(known[:, None] == known, 0.15, 0.01) * np.where(
            hidden[:, None] == hidden, ratio, 1
        )
        links = np.random.default_rng(1).random((90, 90)) < chances
        links = links if directed else np.triu(links, 1) | np.triu(links, 1).T
        results.append(ne.community_test(links, null="degree", given=known, seed=0, effort=20))
    assert not results[0].reject() and results[0].exact_pvalue(99, seed=0) > 0.05
    assert results[1].log_evalue > 20 and results[1].exact_pvalue(99, seed=0) == 0.01
    assert agreement(results[1], hidden[:30]) > 0.9


def test_strong_nodes_with_another_law_of_links_do_not_stand_out(monkeypatch):
    monkeypatch.setattr(rewiring, "planned_draws", lambda graph: 9)
    rng, pvalues = np.random.default_rng(0), []
    for _ in range(8):
        strengths = rng.lognormal(0, 1, 80)
        links = np.triu(rng.poisson(2 * np.outer(strengths, strengths)) > 0, 1)
        pvalues.append(rewiring.rewired_pvalue(as_graph(links | links.T), rng))
    assert np.mean(pvalues) > 0.35


def test_lanczos_finds_the_outer_eigenvalues(monkeypatch):
    model = Expected(as_graph(nx.planted_partition_graph(3, 40, 0.2, 0.04, seed=0)), "degree")
    every = spectrum.Spectrum(model, np.random.default_rng(0)).of(model.links)
    monkeypatch.setattr(spectrum, "MOST_DENSE", 0)
    outer = spectrum.Spectrum(model, np.random.default_rng(0)).of(model.links)
    assert outer[[0, -1]] == pytest.approx(every[[0, -1]], abs=1e-4)


def test_without_numba_the_karate_club_is_still_found(monkeypatch):
    for module in (compilation, blockmodel, evidence, estimate, rewiring):
        monkeypatch.setattr(module, "has_numba", lambda: False)
    assert ne.community_test(KARATE, null="all", seed=0, effort=20).reject()


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["mexican_power.paj", "quaker-edges.csv", "out.moreno_seventh_seventh"]
)
def test_small_published_graphs_are_found(name, real_data):
    graph = ne.read_graph(real_data / "graphs" / name, directed=False)
    assert ne.community_test(graph, null="all", seed=0).reject()
