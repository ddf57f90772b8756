"""Links that are heavier inside groups."""

import itertools

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import netevalues as ne

GROUPS = np.arange(60) // 20


def symmetric(matrix):
    return np.triu(matrix, 1) + np.triu(matrix, 1).T


def heavier_inside(factor, seed=0):
    scales = np.where(GROUPS[:, None] == GROUPS, factor, 1)
    return symmetric(np.random.default_rng(seed).gamma(2, scales))


@pytest.mark.parametrize("weights", [(1, 2, 2, 4, 5), (1, 1, 1, 7, 7)])
def test_null_mean_over_all_links_and_orders_of_the_weights(weights):
    pairs, values = list(itertools.combinations(range(4), 2)), []
    for links in itertools.combinations(pairs, 5):
        for order in sorted(set(itertools.permutations(weights))):
            rows = [(*link, weight) for link, weight in zip(links, order, strict=True)]
            values.append(
                ne.community_test(rows, list("aabb"), weight=True, blocks="groups").evalue
            )
    assert max(values) > 1.2
    assert 0.9 < np.mean(values) <= 1 + 1e-9


@pytest.mark.parametrize("null", ["er", "degree"])
def test_a_complete_graph_shows_its_groups_only_by_weight(null):
    matrix = heavier_inside(3)
    ignored = ne.community_test(matrix, GROUPS, null=null)
    assert ignored.log_evalue == 0
    assert "weight=True" in ignored.cautions[0]
    found = ne.community_test(matrix, weight=True, null=null, seed=0, effort=30)
    assert found.log_evalue > 100
    assert len(set(zip(found.partition.values(), GROUPS, strict=True))) == 3
    assert "weights-ignored" not in [note.code for note in found.notes]


def test_only_the_order_of_the_weights_counts_in_any_form():
    matrix = heavier_inside(1.5) * (symmetric(np.random.default_rng(1).random((60, 60))) > 0.5)
    graph = nx.from_numpy_array(matrix)
    nx.set_edge_attributes(graph, {(a, b): w**9 for a, b, w in graph.edges(data="weight")}, "calls")
    frame = nx.to_pandas_edgelist(graph).assign(weight=1)
    halves = [(*ends, w / 2) for a, b, w in graph.edges(data="weight") for ends in ((a, b), (b, a))]
    forms = (graph, True), (graph, "calls"), (frame, "calls"), (halves, True)
    expected = ne.community_test(matrix, GROUPS, weight=True)
    assert expected.reject()
    assert "heavier inside" in str(expected)
    for form, weight in forms:
        result = ne.community_test(form, GROUPS, weight=weight)
        assert result.log_evalue == pytest.approx(expected.log_evalue)


def test_repeats_are_weights_and_unlabelled_nodes_take_theirs_away():
    contacts = [(0, 1)] * 3 + [(2, 3)] * 3 + [(0, 2), (1, 3)] + [(3, 4)] * 9
    labels = dict(enumerate("aabb"))
    result = ne.community_test(contacts, labels, weight=True, drop_unlabelled=True)
    assert result.groups()[["heavy_inside", "heavy_cut"]].to_numpy().tolist() == [[1, 0], [1, 0]]


@pytest.mark.parametrize("null", ["er", "degree"])
def test_two_layers(null):
    rows, columns = np.arange(30) % 3, np.arange(45) % 3
    visits = np.random.default_rng(0).poisson(np.where(rows[:, None] == columns, 9, 6))
    test = ne.community_test(pd.DataFrame(visits), (rows, columns), weight=True, null=null, seed=0)
    assert test.log_evalue > 50


def test_heavy_tails_are_no_groups():
    matrix = symmetric(np.random.default_rng(0).pareto(0.5, (60, 60)))
    for partition in (GROUPS, None):
        result = ne.community_test(matrix, partition, weight=True, null="all", seed=0, effort=20)
        assert not any(rung.reject() for rung in result.nulls.values())


@pytest.mark.parametrize("law", ["gamma", "poisson"])
def test_strong_nodes_are_no_groups(law):
    pytest.importorskip("numba")
    rng = np.random.default_rng(0)
    strengths = np.sort(rng.lognormal(0, 1, 300))
    means = np.outer(strengths, strengths)
    matrix = symmetric(rng.gamma(2, means) if law == "gamma" else rng.poisson(2 * means))
    result = ne.community_test(
        matrix, np.arange(300) // 150, weight=True, null="all", seed=0, effort=20
    )
    assert not result.reject()
    assert result.nulls["er"].reject()
    assert "alone can cause" in result.nulls["er"].cautions[0]
    assert "no more than strong nodes explain" in " ".join(str(result).split())


@pytest.mark.parametrize("weight", [None, True])
def test_negative_weights_are_never_links_unsaid(weight):
    result = ne.community_test([(0, 1, 2), (1, 2, -1), (2, 3, 1)], list("aabb"), weight=weight)
    assert "1 link of negative weight" in result.cautions[0]


@pytest.mark.parametrize(
    ("graph", "weight", "message"),
    [
        (nx.path_graph(4), True, "no weights"),
        (nx.path_graph(4), "calls", "no attribute 'calls'"),
        (nx.Graph([(0, 1, {"weight": 2}), (2, 3)]), True, "weight None"),
        (np.ones((4, 4)), "calls", "weight=True"),
        (ne.LinkChunks(lambda: [([0], [1])]), True, "into memory"),
    ],
)
def test_bad_weights(graph, weight, message):
    with pytest.raises(ne.InputError, match=message):
        ne.community_test(graph, list("aabb"), weight=weight)


def test_correlations_get_a_caution_against_erdos_renyi():
    rng, groups = np.random.default_rng(0), np.arange(30) // 15
    matrix = np.corrcoef(rng.normal(size=(30, 100)) + 0.5 * rng.normal(size=(2, 100))[groups])
    for weights, expected in ((matrix, True), (matrix + 1, False)):
        result = ne.community_test(weights, groups, weight=True, directed=False)
        assert result.reject()
        assert any("look like correlations" in text for text in result.cautions) == expected


@pytest.mark.parametrize(("inside", "words"), [(1, "not shown to differ"), (3, "they differ")])
def test_the_summary_says_what_the_weights_show_by_themselves(inside, words):
    graph, rng = nx.planted_partition_graph(2, 30, 0.5, 0.1, seed=0), np.random.default_rng(0)
    for a, b, data in graph.edges(data=True):
        data["weight"] = rng.gamma(2, inside if a // 30 == b // 30 else 1)
    result = ne.community_test(graph, "block", weight=True, null="all", seed=0, effort=5)
    assert result.reject()
    assert words in dict(result.summary_rows())["Weights"]
