import itertools
import json
import math
import pickle
from collections import defaultdict

import exact
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graph_cases import cells, said
from scipy import sparse

import netevalues as ne

VISITS = pd.DataFrame(
    [[3, 1, 0, 2], [0, 0, 0, 0], [0, 5, 0, 0]], index=["bee", "moth", "fly"], columns=list("wxyz")
)
PAIRS = [("bee", "w"), ("bee", "x"), ("bee", "z"), ("fly", "x"), ("bee", "x")]
DAVIS = nx.davis_southern_women_graph()


def degrees(network, **options):
    return cells(ne.degree_heterogeneity_test(network, **options).table)


@pytest.mark.parametrize(
    "form",
    [np.asarray, sparse.csr_matrix, sparse.coo_array, lambda x: x > 0, lambda x: x.tolist()],
)
def test_matrices_keep_empty_rows_and_columns(form):
    matrix = form(VISITS.to_numpy())
    assert degrees(matrix) == {0: (3, 4), 1: (0, 4), 2: (1, 4)}
    assert degrees(matrix, layer="columns") == {0: (1, 3), 1: (2, 3), 2: (0, 3), 3: (1, 3)}


def test_a_labelled_frame_with_counts():
    result = ne.degree_heterogeneity_test(VISITS)
    assert cells(result.table) == {"bee": (3, 4), "moth": (0, 4), "fly": (1, 4)}
    assert said(result, "Found 3 weights")
    assert degrees(VISITS[["w", "x"]]) == {"bee": (2, 2), "moth": (0, 2), "fly": (1, 2)}


@pytest.mark.parametrize(
    "links",
    [
        PAIRS,
        np.array(PAIRS),
        pd.DataFrame(PAIRS, columns=["insect", "plant"]),
        pd.DataFrame(PAIRS, columns=["insect", "plant"]).assign(visits=2),
        pd.DataFrame(PAIRS, columns=["source", "target"]).assign(day=1, site="north"),
    ],
)
def test_edge_lists(links):
    result = ne.degree_heterogeneity_test(links)
    assert cells(result.table) == {"bee": (3, 3), "fly": (1, 3)}
    assert said(result, "1 repeated link") and said(result, "only nodes that have a link")


@pytest.mark.parametrize("form", [list, np.array, pd.DataFrame])
def test_the_two_columns_may_share_ids(form):
    for layer in ("rows", "columns"):
        found = degrees(form([(1, 2), (2, 3), (3, 1)]), layer=layer)
        assert found == {1: (1, 3), 2: (1, 3), 3: (1, 3)}


def test_two_columns_of_zeros_and_ones_are_a_matrix():
    assert degrees(np.array([[1, 1], [0, 1], [0, 0]])) == {0: (2, 2), 1: (1, 2), 2: (0, 2)}


def test_a_square_matrix_is_bipartite_unless_directed():
    matrix = np.triu(np.ones((4, 4)))
    assert list(degrees(matrix).values()) == [(4, 4), (3, 4), (2, 4), (1, 4)]
    assert list(degrees(matrix, directed=True).values()) == [(3, 3), (2, 3), (1, 3), (0, 3)]


def test_the_sides_of_a_networkx_graph():
    women, events = DAVIS.graph["top"], DAVIS.graph["bottom"]
    is_event = [node in events for node in DAVIS]
    assert degrees(DAVIS) == {woman: (DAVIS.degree[woman], 14) for woman in women}
    for layer in ("columns", events, set(events), iter(events), is_event):
        assert degrees(DAVIS, layer=layer) == {e: (DAVIS.degree[e], 18) for e in events}
    assert degrees(DAVIS.to_directed()) == degrees(DAVIS)
    assert said(ne.degree_heterogeneity_test(DAVIS), "bipartite=0")


def test_a_directed_graph_has_groups_of_n_minus_one():
    graph = nx.MultiDiGraph([(0, 1), (0, 1), (0, 2), (1, 2), (3, 3)])
    assert degrees(graph) == {0: (2, 3), 1: (1, 3), 2: (0, 3), 3: (0, 3)}
    assert degrees(graph, layer="columns") == {0: (0, 3), 1: (1, 3), 2: (2, 3), 3: (0, 3)}
    assert "in-degree" in ne.degree_heterogeneity_test(graph, layer="columns").alternative


def test_the_uniform_value_is_that_of_rational_arithmetic():
    ones = [DAVIS.degree[event] for event in DAVIS.graph["bottom"]]
    expected = exact.product_log_evalue(ones, [18] * 14, [[1] * 19] * 14)
    result = ne.degree_heterogeneity_test(DAVIS, layer="columns", prior="uniform")
    assert result.log_evalue == pytest.approx(expected, abs=1e-9)


def test_a_published_pollination_network(real_data):
    """The figure comes from integer arithmetic."""
    visits = pd.read_csv(real_data / "bipartite" / "M_PL_006.csv", index_col=0)
    result = ne.degree_heterogeneity_test(visits, prior="uniform")
    assert result.log_evalue == pytest.approx(95.8925518, abs=1e-6)


@pytest.mark.parametrize("prior", ["uniform", "adaptive"])
@pytest.mark.parametrize("directed", [False, True])
def test_null_mean_over_every_small_network(prior, directed):
    room = ~np.eye(3, dtype=bool) if directed else np.ones((3, 2), dtype=bool)
    by_total = defaultdict(list)
    for entries in itertools.product([False, True], repeat=6):
        matrix = np.zeros_like(room)
        matrix[room] = entries
        result = ne.degree_heterogeneity_test(matrix, prior=prior, directed=directed)
        by_total[sum(entries)].append(result.evalue)
    means = [np.mean(evalues) for evalues in by_total.values()]
    assert max(means) <= 1 + 1e-9
    assert prior == "adaptive" or means == pytest.approx([1] * 7, abs=1e-9)


def test_unequal_degrees_are_found_and_equal_ones_are_not():
    rng = np.random.default_rng(0)
    draws = rng.random((300, 200))
    assert not ne.degree_heterogeneity_test(draws < 0.05).reject()
    assert ne.degree_heterogeneity_test(draws < rng.gamma(10, 0.005, (300, 1))).reject()


@pytest.mark.parametrize(
    "matrix", [np.zeros((4, 5)), np.ones((4, 5)), np.eye(1, 5), np.ones((4, 0))]
)
def test_data_that_cannot_discriminate(matrix):
    result = ne.degree_heterogeneity_test(matrix)
    assert result.evalue == 1 and "cannot discriminate" in str(result)


def test_the_result_reports_and_pickles():
    result = pickle.loads(pickle.dumps(ne.degree_heterogeneity_test(VISITS)))
    assert result.to_frame().loc["bee", "ones"] == 3
    assert json.loads(json.dumps(result.to_dict()))["table"]["labels"] == ["bee", "moth", "fly"]
    spreads = [
        np.var(c) * exact.hypergeometric(c, [4] * 3) for c in exact.tables([4] * 3) if sum(c) == 4
    ]
    assert f"the null expects {math.sqrt(sum(spreads)):.2f}" in str(result)


def test_plot():
    pytest.importorskip("matplotlib")
    assert ne.degree_heterogeneity_test(DAVIS).plot().has_data()


def half_marked():
    graph = nx.path_graph(3)
    graph.nodes[0]["bipartite"] = 0
    return graph


@pytest.mark.parametrize(
    ("network", "layer", "words"),
    [
        (nx.Graph([(0, 1), (2, 3)]), "columns", "layer="),
        (half_marked(), "rows", "node 1 has bipartite=None"),
        (nx.path_graph(3), [0, 1], "nodes 0 and 1 are linked"),
        (nx.path_graph(3), [0, 7], "node 7 is not in the graph"),
        (nx.path_graph(3), ["1"], "type str"),
        (nx.path_graph(3), [True, False], "2 of 3"),
        (nx.path_graph(3), ({0, 2}, {1}), "not a node"),
        (nx.path_graph(3), 0, "not known"),
        (nx.empty_graph(3), [], "no nodes"),
        (VISITS[:0], "rows", "no nodes"),
        (VISITS, "cols", "'rows', 'columns'"),
        (VISITS, ["bee"], "'rows' or 'columns'"),
        (VISITS.replace(5, np.nan).to_numpy(), "rows", "is nan"),
        (VISITS[["w", "x"]].reset_index(), "rows", "could be an edge list or a matrix"),
        ("visits.csv", "rows", "read_bipartite"),
    ],
)
def test_bad_input_is_named(network, layer, words):
    with pytest.raises(ne.InputError, match=words):
        ne.degree_heterogeneity_test(network, layer=layer)


def test_frames_are_read_as_their_files_would_be():
    named = ne.degree_heterogeneity_test(VISITS.reset_index()).table
    assert named.ones.tolist() == (VISITS != 0).sum(axis=1).tolist()
    ratings = pd.DataFrame({"user": [1, 2, 2], "film": [7, 8, 7], "stars": [5, 3, 4]})
    assert ne.degree_heterogeneity_test(ratings).table.ones.tolist() == [1, 2]
