"""Exact p-values of the search and of the degree null."""

from collections import Counter
from dataclasses import replace
from itertools import islice

import networkx as nx
import numpy as np
import pytest
from scipy import stats
from small_graphs import with_degrees

import netevalues as ne
from netevalues.networks.community import exact
from netevalues.networks.community.summing.rewiring import rewired
from netevalues.networks.data.graph import simple_graph
from netevalues.networks.data.partition import Partition

KARATE = ne.datasets.load_karate()


def graph_of(links, nodes, directed=False):
    return simple_graph(range(nodes), *np.array(links).T, directed=directed)


def key(graph):
    kind = tuple if graph.directed else frozenset
    return frozenset(map(kind, zip(graph.source.tolist(), graph.target.tolist(), strict=True)))


@pytest.mark.parametrize(
    ("graph", "count"),
    [
        (graph_of([(0, 1), (1, 2)], 4), 15),
        (graph_of([(0, 1)], 5), 10),
        (graph_of([(0, 1), (1, 2)], 3, True), 15),
        (replace(graph_of([(0, 2), (1, 3)], 5, True), in_rows=np.arange(5) < 2), 15),
        (replace(graph_of([(0, 1), (2, 3)], 5), given=Partition(np.arange(5) // 3, (0, 1))), 18),
    ],
)
def test_uniform_graphs_are_all_equally_likely(graph, count):
    drawn = Counter(map(key, islice(exact._uniform(graph, np.random.default_rng(0)), 600)))
    assert len(drawn) == count and {len(links) for links in drawn} == {len(graph.source)}
    assert stats.chisquare(list(drawn.values())).pvalue > 0.001


def test_rewired_graphs_are_exchangeable_with_the_data_even_after_one_step(monkeypatch):
    monkeypatch.setattr("netevalues.networks.community.summing.rewiring._STEPS_PER_LINK", 0.01)
    graphs, rng = [graph_of(x, 6) for x in with_degrees([1] * 6)], np.random.default_rng(0)
    equal = []
    for graph in graphs * 40:
        data, first, second = map(key, [graph, *islice(rewired(graph, 0, rng), 2)])
        equal.append([data == first, data == second, first == second])
    shares = np.mean(equal, axis=0)
    assert shares.min() > 2 / len(graphs) and np.ptp(shares) < 0.07  # far from mixed, yet alike


def test_the_degree_nulls_pvalue_is_a_share_of_all_graphs():
    codes, graphs = [0, 0, 0, 1, 1, 1], with_degrees([2] * 6)
    inside = np.array([sum(codes[a] == codes[b] for a, b in links) for links in graphs])
    far = np.abs(inside - inside.mean())
    for at in (far.argmax(), inside.argmin()):
        result = ne.community_test(graph_of(graphs[at], 6), codes, null="degree", effort=1)
        assert result.exact_pvalue(600, seed=0) == pytest.approx(np.mean(far >= far[at]), abs=0.03)


@pytest.mark.parametrize("kind", ["er", "degree", "partition"])
def test_noise_gives_uniform_pvalues(kind, monkeypatch):
    monkeypatch.setattr(exact, "_PILOTS", 3)
    rng, pvalues = np.random.default_rng(0), []
    for seed in range(100):
        graph = graph_of(list(nx.gnm_random_graph(20, 40, seed=seed).edges), 20)
        pvalues.append(
            exact.degree_pvalue(graph, np.arange(20) % 3, ("pairs", "planted"), 4, rng)
            if kind == "partition"
            else exact.search_pvalue(graph, kind, 4, rng)
        )
    assert np.mean(pvalues) == pytest.approx(0.6, abs=0.09)
    assert np.mean(np.array(pvalues) <= 0.2) < 0.32


@pytest.mark.parametrize("null", ["er", "degree"])
def test_groups_of_either_sign_get_the_least_pvalue(null):
    avoiding = nx.stochastic_block_model([15] * 3, 0.5 - 0.48 * np.eye(3), seed=0)
    for graph in (KARATE, avoiding):
        assert ne.community_test(graph, null=null, seed=0, effort=0).exact_pvalue(99, 0) == 0.01


def test_hubs_count_against_erdos_renyi_alone():
    hubs = nx.barabasi_albert_graph(200, 3, seed=0)
    nx.double_edge_swap(hubs, 3000, 10**6, seed=0)
    er, degree = (ne.community_test(hubs, null=x, seed=0, effort=0) for x in ("er", "degree"))
    assert er.exact_pvalue(99, seed=0) == 0.01 and degree.exact_pvalue(99, seed=0) > 0.05


def test_links_that_were_not_kept_are_refused():
    result = ne.community_test(nx.path_graph(3001), np.arange(3001) % 2, null="degree", effort=0)
    with pytest.raises(ne.InputError, match="at most 3,000 nodes"):
        result.exact_pvalue()
