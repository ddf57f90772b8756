"""Degrees in undirected graphs, the nodes that stand out, and trimmed matrices."""

import itertools
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from command_line import ROOT, run_json
from scipy import stats

import netevalues as ne
from netevalues.engine import Table
from netevalues.networks.degrees import undirected
from netevalues.networks.degrees.nodes import node_log_evalues


@pytest.mark.parametrize(
    ("graph", "least"), [(nx.karate_club_graph(), 14), (nx.les_miserables_graph(), 100)]
)
def test_published_graphs_and_their_complements(graph, least):
    for each in (graph, nx.complement(graph)):
        assert ne.degree_heterogeneity_test(each, seed=0).log_evalue >= least
    assert not ne.degree_heterogeneity_test(ne.datasets.load_football()).reject()


@pytest.mark.parametrize(("nodes", "links", "refresh"), [(4, 3, 32), (4, 4, 1), (5, 3, 32)])
def test_null_mean_over_all_graphs_and_orders(nodes, links, refresh, monkeypatch):
    monkeypatch.setattr(undirected, "_REFRESH", refresh)
    orders = np.array(list(itertools.permutations(itertools.combinations(range(nodes), 2), links)))
    bets = np.exp([undirected.log_bets(*order.T, nodes) for order in orders])
    assert bets.max() > 2
    assert bets.mean(axis=0) == pytest.approx(1, abs=1e-10)
    whole = np.array([len(np.unique(order)) == nodes for order in orders])
    assert (bets[whole].mean(axis=0) <= 1 + 1e-10).all()  # as an edge list would show them


@pytest.mark.parametrize("links", [150, 1000, 3000])
def test_missing_isolated_nodes_cause_no_rejection(links):
    edges = list(nx.gnm_random_graph(2000, links, seed=0).edges)
    assert ne.degree_heterogeneity_test(edges, undirected=True, seed=0).log_evalue < 0


@pytest.mark.parametrize("nodes", [4, 5])
def test_the_exact_pvalue_draws_uniform_graphs(nodes):
    graphs = itertools.combinations(itertools.combinations(range(nodes), 2), 3)
    law = Counter(int((np.bincount(np.ravel(x)) ** 2).sum()) for x in graphs)
    rng = np.random.default_rng(0)
    seen = Counter(undirected.random_squares(nodes, 3, rng) for _ in range(2000))
    expected = [2000 * count / law.total() for count in law.values()]
    assert stats.chisquare([seen[value] for value in law], expected).pvalue > 0.01
    assert ne.degree_heterogeneity_test(nx.karate_club_graph()).exact_pvalue(99) == 0.01


@pytest.mark.parametrize(
    ("chances", "side"),
    [([0.3] * 3, 0), ([0.3] * 3, 1), ([0.9] * 3, 1), ([0.4, 0.1, 0.7], 0), ([0.1, 0.1, 1], 1)],
)
def test_a_nodes_null_mean_whatever_the_others_are_like(chances, side):
    rows = np.array(list(itertools.product(range(7), repeat=3)))
    logs = [node_log_evalues(Table(row, np.full(3, 6), range(3)), False)[side][0] for row in rows]
    assert max(logs) > 2
    assert stats.binom.pmf(rows, 6, chances).prod(axis=1) @ np.exp(logs) <= 1 + 1e-12


@pytest.mark.parametrize("density", [0.2, 0.5, 0.9])
def test_a_nodes_null_mean_in_an_undirected_graph(density):
    pairs, mean = np.array(list(itertools.combinations(range(5), 2))), np.zeros(2)
    chances = Counter()
    for present in map(np.array, itertools.product((False, True), repeat=10)):
        degrees = np.bincount(pairs[present].ravel(), minlength=5)
        chances[degrees[0], *sorted(degrees[1:])] += np.where(present, density, 1 - density).prod()
    for degrees, chance in chances.items():
        logs = node_log_evalues(Table(np.array(degrees), np.full(5, 4), range(5)), True)
        mean += chance * np.exp(logs)[:, 0]
    assert (mean <= 1 + 1e-12).all()


def test_one_hub_does_not_make_the_others_stand_out():
    matrix = np.random.default_rng(0).random((8, 4000)) < 0.02
    matrix[0], matrix[1] = True, False
    nodes = ne.degree_heterogeneity_test(matrix).nodes()
    assert nodes.loc[nodes["reject"], "direction"].to_dict() == {0: "more", 1: "fewer"}
    graph = nx.gnp_random_graph(300, 0.02, seed=0)
    graph.add_edges_from((0, node) for node in range(1, 300))
    assert np.flatnonzero(ne.degree_heterogeneity_test(graph).nodes()["reject"]).tolist() == [0]


def test_the_plot_names_the_nodes_that_stand_out():
    pytest.importorskip("matplotlib")
    ax = ne.degree_heterogeneity_test(nx.les_miserables_graph(), seed=0).plot()
    assert "Valjean (36)" in ax.texts[0].get_text()


def test_a_trimmed_matrix_with_few_rows_gets_a_caution():
    def cautions(rows, trim):
        matrix = np.random.default_rng(0).random((rows, 1000)) < 0.05
        return ne.degree_heterogeneity_test(matrix[:, matrix.any(axis=0) | (not trim)]).cautions

    assert "put them back" in cautions(2, trim=True)[0]
    assert cautions(2, trim=False) == cautions(25, trim=True) == ()
    assert ne.degree_heterogeneity_test(ne.datasets.load_davis()).cautions == ()


def test_hidden_layers_get_a_caution():
    assert (
        "two layers"
        in ne.degree_heterogeneity_test(
            nx.Graph(nx.complete_bipartite_graph(3, 30).edges)
        ).cautions[0]
    )


def test_the_command():
    printed = run_json(f"degrees {ROOT}/datasets/karate-edges.csv --undirected --per-node --seed 0")
    assert printed["log_evalue"] >= 14
    assert [row["node"] for row in printed["nodes"] if row["reject"]] == [0, 33]


def test_a_graphs_edge_list_that_is_read_as_two_layers_gets_a_caution():
    def cautioned(links, **options):
        result = ne.degree_heterogeneity_test(links, **options)
        return any("the same nodes" in text for text in result.cautions)

    links = nx.to_pandas_edgelist(nx.gnp_random_graph(200, 0.04, seed=0))
    assert cautioned(links) and cautioned(links.astype(str))
    assert not cautioned(links, undirected=True)
    assert not cautioned(np.random.default_rng(0).integers(100, size=(800, 2)))
