"""Graphs that have no groups but a geometry or a periphery, and labels that are no groups."""

import tracemalloc

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from scipy.spatial import cKDTree

import netevalues as ne
from netevalues.networks.adapters.conversion import as_graph
from netevalues.networks.community import geometry


def codes(result):
    return [caution.code for caution in result.cautions]


def nearest(nodes, dimensions, neighbours):
    """Arcs to the nearest neighbours in one cloud, with the nodes in order along an axis."""
    points = np.random.default_rng(0).normal(size=(nodes, dimensions))
    points = points[points[:, 0].argsort()]
    heads = cKDTree(points).query(points, neighbours + 1)[1][:, 1:].ravel()
    cells = np.arange(nodes).repeat(neighbours), heads
    return sparse.csr_matrix((np.ones(len(heads)), cells), (nodes, nodes))


def projection():
    members = np.random.default_rng(0).random((200, 100)) < 0.025
    return nx.from_numpy_array(np.triu(members @ members.T, 1))


def numbered(graph):
    return nx.convert_node_labels_to_integers(graph, ordering="sorted")


def asked(count=100, nodes=500):
    graph = nx.gnp_random_graph(nodes, 10 / nodes, seed=0)
    graph.remove_edges_from([(a, b) for a, b in graph.edges if min(a, b) >= count])
    return graph


@pytest.mark.parametrize(
    ("make", "expected"),
    [
        (lambda: nearest(300, 2, 6), True),
        (lambda: nearest(300, 10, 10), True),
        (lambda: numbered(nx.grid_2d_graph(15, 15)), True),
        (lambda: numbered(nx.hexagonal_lattice_graph(12, 12)), True),
        (lambda: nx.watts_strogatz_graph(120, 8, 0.1, seed=0), True),
        (projection, True),
        (lambda: nx.planted_partition_graph(6, 10, 0.9, 0.05, seed=0), False),
        (lambda: nx.planted_partition_graph(20, 25, 0.15, 0.001, seed=0), False),
        (lambda: nx.relaxed_caveman_graph(10, 8, 0.1, seed=0), False),
        (lambda: nx.barabasi_albert_graph(300, 3, seed=0), False),
        (lambda: nx.disjoint_union_all([nx.complete_graph(5)] * 4), False),
        (ne.datasets.load_football, False),
        (ne.datasets.load_karate, False),
        (nx.les_miserables_graph, False),
    ],
)
def test_geometry_is_told_from_groups(make, expected):
    graph = as_graph(make())
    whole = np.zeros(len(graph.nodes), dtype=int)
    assert (geometry.overlap_excess(graph, whole, inferred=True) is not None) == expected


@pytest.mark.parametrize("null", ["er", "all"])
@pytest.mark.parametrize("inferred", [False, True])
def test_the_caution_points_to_the_null_of_labels(null, inferred):
    options = {"null": null, "inferred": inferred, "seed": 0, "effort": 5}
    result = ne.community_test(nearest(200, 2, 8), np.arange(200) // 100, **options)
    (caution,) = (x for x in result.cautions if x.code == "geometry")
    assert "null='labels'" in caution
    assert ("fixed in advance" in caution) == inferred


def test_labels_that_miss_the_real_groups_are_no_sign_of_geometry():
    graph, nodes = nx.planted_partition_graph(10, 20, 0.6, 0.01, seed=0), np.arange(200)
    labels = (nodes >= 100) ^ (nodes % 5 == 0)
    assert geometry._excess(as_graph(graph), labels, np.random.default_rng(0)) > 1.5
    result = ne.community_test(graph, labels)
    assert (result.reject(), codes(result)) == (True, [])


def test_a_large_graph_is_sampled(monkeypatch):
    monkeypatch.setattr(geometry, "Louvain", None)
    stripes = np.arange(30_000) // 3000
    assert "geometry" in codes(ne.community_test(nearest(30_000, 2, 8), stripes))
    tails, heads = np.random.default_rng(0).integers(30_000, size=(2, 240_000))
    heads = np.where(heads % 2, heads, tails // 3000 * 3000 + heads // 10)
    heads[:5000] = 0  # a hub
    assert "geometry" not in codes(ne.community_test(np.column_stack([tails, heads]), stripes))


def test_the_neighbours_of_a_hub_are_not_listed_for_every_walk():
    leaves = np.arange(1, 250_000)
    star = as_graph(np.column_stack([0 * leaves, leaves]))
    tracemalloc.start()
    try:
        assert geometry.overlap_excess(star, np.arange(250_000) % 2, inferred=False) is None
        assert tracemalloc.get_traced_memory()[1] < 1e8
    finally:
        tracemalloc.stop()


def test_a_large_graph_without_triangles_shows_its_geometry_at_the_second_step():
    rows, columns = np.random.default_rng(0).random((2, 20_000, 2))
    heads = 20_000 + cKDTree(columns).query(rows, 12)[1].ravel()
    links = np.column_stack([np.arange(20_000).repeat(12), heads])
    stripes = (np.append(rows[:, 0], columns[:, 0]) * 10).astype(int)
    assert geometry.overlap_excess(as_graph(links), stripes, inferred=False) > 10


def test_geometry_in_the_weights_alone():
    points = np.random.default_rng(0).random((120, 2))
    closeness = np.exp(-np.linalg.norm(points - points[:, None], axis=2))
    result = ne.community_test(closeness, points[:, 0] > 0.5, weight=True)
    assert any("heavy links cross" in caution for caution in result.cautions)


def test_thresholded_correlations_are_told_from_groups_with_such_weights():
    rng, halves = np.random.default_rng(0), np.arange(100) // 50
    noise = np.triu(np.corrcoef(rng.normal(size=(100, 60))), 1)
    planted = np.triu(rng.random((100, 100)) - np.where(halves[:, None] == halves, 0.5, 0.8), 1)
    for weights, expected in ((noise, ["geometry"]), (planted, [])):
        kept = (weights + weights.T) * (weights + weights.T > 0.1)
        result = ne.community_test(kept, null="degree", seed=0, effort=5)
        assert (result.reject(), codes(result)) == (True, expected)


@pytest.mark.parametrize(
    ("noise", "attraction", "expected"),
    [("counts", 1, ["zero-counts"]), ("counts", 3, []), ("amounts", 1, [])],
)
def test_weak_nodes_that_count_zero_get_a_caution(noise, attraction, expected):
    rng, halves = np.random.default_rng(0), np.arange(200) // 100
    strengths = np.sort(rng.lognormal(size=200))
    met = rng.random((200, 200)) < 0.1 * np.where(halves[:, None] == halves, attraction, 1)
    weights = np.triu(met * rng.poisson(2 * np.outer(strengths, strengths)), 1)
    weights = weights * (1 if noise == "counts" else rng.uniform(1, 1.1, weights.shape))
    options = {"null": "degree", "weight": True, "seed": 0, "effort": 10}
    result = ne.community_test(weights + weights.T, halves, **options)
    assert (result.reject(), codes(result)) == (True, expected)


def test_a_core_with_a_periphery_is_called_that():
    roles = np.where(np.arange(500) < 100, "asked", "named")
    given = ne.community_test(asked(), roles, null="all", seed=0, effort=5)
    assert "a core of 100 nodes and a periphery of 400 ('named'), not" in given.to_dict()["finding"]
    assert codes(given) == ["unlinked-periphery"]
    assert given.cautions[0].values["links"] == 0
    assert "given=" in given.cautions[0]
    found = ne.community_test(asked(), null="all", seed=0, effort=5)
    assert "a periphery of" in found.to_dict()["finding"]


def test_a_snowball_sample_is_called_so_too_and_its_waves_are_no_full_remedy():
    graph = nx.gnp_random_graph(1000, 0.008, seed=0)
    waves = nx.multi_source_dijkstra_path_length(graph, set(range(10)), cutoff=2)
    ties = [(a, b) for a, b in graph.edges if min(waves.get(a, 2), waves.get(b, 2)) < 2]
    last = {node: wave == 2 for node, wave in waves.items()}
    result = ne.community_test(ties, last, null="degree", seed=0, effort=5)
    assert "not communities" in result.to_dict()["finding"]
    seeds = {node: wave == 0 for node, wave in waves.items()}
    result = ne.community_test(ties, seeds, given=last, null="degree", seed=0, effort=5)
    assert "because it was named" in result.cautions[0]


def test_a_periphery_is_seen_behind_labels_that_only_lean_on_it():
    labels = (np.arange(500) < 100) ^ (np.arange(500) % 10 == 0)
    result = ne.community_test(asked(), labels, null="degree", seed=0, effort=5)
    assert codes(result) == ["unlinked-periphery"]


def test_communities_with_peripheries_and_groups_that_avoid_themselves_are_not_called_so():
    graph = nx.disjoint_union(asked(50, 250), asked(50, 250))
    graph.add_edges_from((x, x + 250) for x in range(20))
    labels = 2 * (np.arange(500) >= 250) + (np.arange(500) % 250 < 50)
    result = ne.community_test(graph, labels, inferred=True)
    assert "periphery" not in result.to_dict()["finding"]
    assert "unlinked-periphery" in codes(result)
    graph = nx.stochastic_block_model([30, 90], [[0.01, 0.2], [0.2, 0.001]], seed=0)
    result = ne.community_test(graph, "block", null="degree", seed=0, effort=5)
    assert ("avoid" in result.to_dict()["finding"], codes(result)) == (True, [])


@pytest.mark.parametrize(
    ("label", "expected"),
    [
        (lambda node: 18 + node * 0.37, True),
        (lambda node: f"{18 + node * 0.37:.2f}", True),
        (lambda node: 18 + node % 40, True),
        (lambda node: 1 + node % 40, False),
        (lambda node: node % 3 / 2, False),
        (lambda node: f"class {node % 40}", False),
        (lambda node: (node % 40, 1), False),
    ],
)
def test_labels_that_look_like_a_measurement(label, expected):
    graph = nx.gnm_random_graph(150, 600, seed=0)
    result = ne.community_test(graph, {node: label(node) for node in graph})
    assert ("measured-labels" in codes(result)) == expected


def test_room_numbers_that_show_groups_are_no_measurement():
    graph = nx.planted_partition_graph(12, 10, 0.7, 0.02, seed=0)
    assert codes(ne.community_test(graph, 101 + np.arange(120) // 10)) == []


def test_three_unequal_groups_that_avoid_themselves_are_no_core_and_periphery():
    graph = nx.stochastic_block_model([50, 50, 100], 0.4 * (1 - np.eye(3)), seed=0)
    result = ne.community_test(graph, "block")
    assert result.to_dict()["finding"].startswith("Links are sparser inside groups")
