"""The caution on degrees is given where the data shows them to differ, and only there."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import netevalues as ne


def cautioned(result):
    return any("Unequal degrees" in caution for caution in result.cautions)


def hubs_and_the_rest():
    degrees = np.random.default_rng(0).choice([2, 4, 20], 400, p=[0.5, 0.4, 0.1])
    graph = nx.Graph(nx.configuration_model(degrees.tolist(), seed=0))
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    return graph, {node: int(degree > 4) for node, degree in graph.degree}


def test_groups_sorted_by_degree():
    graph, labels = hubs_and_the_rest()
    result = ne.community_test(graph, labels)
    assert result.reject()
    assert cautioned(result)
    assert result.to_dict()["cautions"] == list(result.cautions)
    assert " ".join(str(result).split()).count("--null degree") == 1
    assert cautioned(ne.community_test(graph, seed=0))
    assert not ne.community_test(graph, labels, null="degree", seed=0, effort=2).cautions


def test_streamed_links():
    dd = pytest.importorskip("dask.dataframe")
    hubs, by_degree = hubs_and_the_rest()
    planted = nx.planted_partition_graph(2, 200, 0.08, 0.005, seed=0)
    halves = {node: node // 200 for node in planted}
    for graph, labels in ((hubs, by_degree), (planted, halves)):
        links = dd.from_pandas(pd.DataFrame(list(graph.edges), columns=["source", "target"]), 2)
        for inferred in (False, True):
            result = ne.community_test(links, labels, inferred=inferred)
            assert result.reject()
            assert cautioned(result) == (graph is hubs)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(
    ("groups", "size", "inside", "between"),
    [(2, 100, 0.15, 0.01), (40, 15, 0.4, 0.001), (2, 60, 0.02, 0.3), (3, 20, 1.0, 0.0)],
)
def test_groups_of_equal_degree(groups, size, inside, between, directed):
    for seed in range(3):
        graph = nx.planted_partition_graph(groups, size, inside, between, seed, directed)
        for inferred in (False, True):
            result = ne.community_test(graph, "block", inferred=inferred)
            assert result.reject()
            assert not result.cautions


def test_hubs_inside_like_groups_matter_only_to_a_search():
    half = nx.barabasi_albert_graph(200, 4, seed=0)
    graph, labels = nx.disjoint_union(half, half), {node: node // 200 for node in range(400)}
    assert not ne.community_test(graph, labels).cautions
    assert cautioned(ne.community_test(graph, labels, inferred=True))


def test_senders_and_receivers_of_equal_total_degree():
    graph = nx.stochastic_block_model([50, 50], [[0.05, 0.2], [0, 0.05]], seed=0, directed=True)
    assert cautioned(ne.community_test(graph, "block"))


def test_no_caution_without_evidence():
    graph = nx.star_graph(6)
    result = ne.community_test(graph, [0, 0, 0, 1, 1, 1, 1], inferred=True)
    assert result.log_evalue < 0
    assert not result.cautions
