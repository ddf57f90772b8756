import copy

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graph_cases import (
    CLUBS,
    KARATE,
    KARATE_BLOCKS,
    KARATE_LINKS,
    blocks,
    count_by_hand,
    said,
    with_room,
)
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import netevalues as ne
from netevalues.networks.adapters.conversion import NetworkKind, as_graph
from netevalues.networks.adapters.grouping import partitioned

ADJACENCY = nx.to_numpy_array(KARATE, weight=None)
FRAME = nx.to_pandas_adjacency(KARATE)
FORMS = {
    "networkx": KARATE,
    "multigraph": nx.MultiGraph([*KARATE.edges] * 2).subgraph(range(34)),
    "dense": ADJACENCY,
    "bool": ADJACENCY.astype(bool),
    "float16": ADJACENCY.astype(np.float16),
    "nested lists": ADJACENCY.tolist(),
    "sparse array": nx.to_scipy_sparse_array(KARATE),
    **{f: sparse.coo_matrix(ADJACENCY).asformat(f) for f in ("coo", "csc", "lil", "dok", "bsr")},
    "frame": FRAME,
    "frame, columns reversed": FRAME.iloc[:, ::-1],
    "frame, text along the top": FRAME.rename(columns=str),
    "sparse frame": FRAME.astype(pd.SparseDtype(float, 0)),
    "edge array": KARATE_LINKS,
    "narrow edge array": KARATE_LINKS.astype(np.uint8),
    "float edge array": KARATE_LINKS.astype(float),
    "weighted edge array": np.array(list(KARATE.edges(data="weight"))),
    "records": nx.to_pandas_edgelist(KARATE).to_records(index=False),
    "pairs": list(KARATE.edges),
    "lists": KARATE_LINKS.tolist(),
    "edge view": KARATE.edges,
    "edges with data": KARATE.edges(data=True),
    "edge frame": nx.to_pandas_edgelist(KARATE),
    "edge frame, other order": nx.to_pandas_edgelist(KARATE)
    .iloc[:, ::-1]
    .rename(columns=str.title),
    "edge frame, any names": pd.DataFrame(KARATE_LINKS, columns=["x", "y"], dtype="Int64"),
}


def links_of(graph):
    return set(zip(graph.nodes[graph.source], graph.nodes[graph.target], strict=True))


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_karate_gives_its_blocks(form):
    data = partitioned(FORMS[form], dict(enumerate(CLUBS)))
    assert blocks(data) == KARATE_BLOCKS


def test_karate_has_the_evidence_of_exact_arithmetic():
    result = ne.community_test(KARATE, "club", blocks="pairs", prior="uniform")
    assert result.log_evalue == pytest.approx(23.7978420710, abs=1e-9)


@given(
    st.lists(st.tuples(st.integers(0, 7), st.integers(0, 7)), max_size=40),
    st.lists(st.sampled_from("abc"), min_size=8, max_size=8),
    st.booleans(),
)
def test_counts_agree_with_a_look_at_every_pair(links, labels, directed):
    expected = count_by_hand(links, dict(enumerate(labels)), directed)
    graph = nx.empty_graph(8, nx.MultiDiGraph if directed else nx.MultiGraph)
    graph.add_edges_from(links)
    ends = np.array(links, dtype=int).reshape(-1, 2).T
    matrix = sparse.coo_matrix((np.ones(len(links)), tuple(ends)), shape=(8, 8))
    for form in (links, graph, matrix, matrix.toarray()):
        assert with_room(blocks(partitioned(form, labels, NetworkKind(directed)))) == expected


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), max_size=30), st.integers(0, 2))
def test_a_matrix_is_directed_just_when_its_pattern_is_not_symmetric(mutual, one_way):
    matrix = np.zeros((10, 10))
    for a, b in mutual:
        matrix[a, b], matrix[b, a] = 2, 3
    for a, b in mutual[:one_way]:
        matrix[a, b] = 0
    assert as_graph(matrix).directed == ((matrix != 0) != (matrix != 0).T).any()


def test_one_entry_makes_a_large_matrix_directed():
    links = np.random.default_rng(0).integers(20_000, size=(2, 100_000))
    half = sparse.csr_matrix((np.ones(100_000), tuple(links)), shape=(20_000, 20_000))
    matrix = half + half.T
    assert len(as_graph(matrix).source) == sparse.triu(matrix, 1).nnz
    matrix.data[-1] = 0
    graph = as_graph(matrix)
    assert graph.directed and said(graph, "not symmetric")


def test_a_cycle_is_not_mistaken_for_symmetric():
    assert as_graph(np.roll(np.eye(7), 1, axis=1)).directed


def test_a_triangular_matrix_warns_and_can_be_undirected():
    assert said(as_graph(np.triu(ADJACENCY)), "directed=False")
    assert blocks(partitioned(np.triu(ADJACENCY), CLUBS, NetworkKind(False))) == KARATE_BLOCKS


def test_reductions_are_counted():
    graph = as_graph([(0, 1, 1), (1, 0, 2), (0, 1, -1), (2, 2, 1), (1, 2, 0)])
    assert links_of(graph) == {(0, 1)} and len(graph.nodes) == 3
    for words in ("1 self-loop", "2 repeated links", "1 link of weight zero", "2 weights"):
        assert said(graph, words)
    assert said(graph, "1 of them negative")


def test_a_multigraph_counts_its_loops_and_repeats_once():
    graph = as_graph(nx.MultiGraph([(0, 1), (1, 0), (1, 1), (1, 2)]))
    assert said(graph, "1 self-loop, 1 repeated link ")


def test_an_edge_object_is_a_link_unless_its_weight_is_zero():
    graph = nx.Graph()
    graph.add_weighted_edges_from([(0, 1, None), (1, 2, "strong"), (2, 3, np.nan), (3, 4, 0)])
    assert links_of(as_graph(graph)) == {(0, 1), (1, 2), (2, 3)}


def test_a_digraph_has_ordered_blocks():
    graph = nx.DiGraph([(0, 1), (1, 0), (1, 2)])
    assert blocks(partitioned(graph, list("aab"))) == {
        ("a", "a"): (2, 2),
        ("a", "b"): (1, 2),
        ("b", "a"): (0, 2),
        ("b", "b"): (0, 0),
    }
    merged = as_graph(graph, directed=False)
    assert links_of(merged) == {(0, 1), (1, 2)} and said(merged, "Directions were ignored")


def test_a_stored_zero_is_no_link_and_the_matrix_is_left_alone():
    matrix = sparse.csr_matrix(([0, 1, 1, 0], [2, 1, 0, 0], [0, 2, 3, 4]), shape=(3, 3))
    before = copy.deepcopy(matrix)
    assert links_of(as_graph(matrix)) == {(0, 1)}
    assert (matrix.indices == before.indices).all() and (matrix.data == before.data).all()


def test_repeats_in_a_narrow_matrix_do_not_wrap_to_zero():
    ends = np.zeros(256, dtype=int), np.ones(256, dtype=int)
    matrix = sparse.coo_matrix((np.ones(256, dtype=np.uint8), ends), shape=(2, 2))
    assert links_of(as_graph(matrix)) == {(0, 1)}


def test_an_edge_array_is_left_alone():
    links = KARATE_LINKS[::-1].copy()
    partitioned(links, CLUBS)
    assert (links[::-1] == KARATE_LINKS).all()


@pytest.mark.parametrize(
    ("data", "links", "words"),
    [
        (np.array([[0, 1], [1, 0]]), {(0, 1)}, "as a matrix"),
        (np.array([[0, 7], [7, 0]]), {(0, 1)}, "as a matrix"),
        (np.array([[0, 1], [2, 3]]), {(0, 1), (2, 3)}, "as a link"),
        (np.array([[0, 1], [2, 0]]), {(0, 1), (0, 2)}, "as a link"),
        (np.array([[0, 1, 5], [0, 0, 0], [0, 0, 0]]), {(0, 1), (0, 2)}, "as a matrix"),
        ([(0, 1, 5), (1, 2, 5), (2, 3, 5)], {(0, 1), (1, 2), (2, 3)}, "weight"),
    ],
)
def test_small_square_arrays_say_how_they_were_read(data, links, words):
    graph = as_graph(data)
    assert links_of(graph) == links and said(graph, words)


@pytest.mark.parametrize(
    "names",
    [["NA", "null", "007"], [(0, 0), (0, 1), (1, 1)], [1, "1", 1.5], [-5, 2**62, 2**70]],
    ids=str,
)
def test_names_stay_as_they_are(names):
    pairs = [(names[0], names[1]), (names[1], names[2])]
    for form in (pairs, nx.Graph(pairs)):
        graph = as_graph(form)
        assert graph.nodes.tolist() == names
        assert set(graph.to_networkx().edges) == set(pairs)
        table = partitioned(form, dict(zip(names, "aab", strict=True))).counts.table("planted")
        assert table.ones.tolist() == [1, 1]


def test_to_networkx_keeps_the_attributes_that_nodes_have():
    graph = nx.DiGraph([("a", "b")])
    graph.nodes["a"]["colour"] = "red"
    assert nx.utils.graphs_equal(as_graph(graph).to_networkx(), graph)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("karate.gml", "read_graph"),
        (5, "not a network"),
        ({0: [1]}, "not a network"),
        ([(0, 1), (2,)], r"link 1 is \(2,\)"),
        ([("a", "b"), ("c", None)], "link 1 .* missing"),
        ([(0, 1, "x")], "weight 'x'"),
        ([([0], [1])], "name must be"),
        (np.zeros((2, 5)), r"shape \(2, 5\)"),
        (np.zeros(4), r"shape \(4,\)"),
        (np.eye(4) * 1j, "complex"),
        (np.diag([0, np.nan, 0, 0]), "row 1, column 1 is nan"),
        (np.ma.masked_equal(np.eye(4), 1), "masked"),
        (sparse.coo_matrix((10**12, 10**12)), "past the limit"),
        (pd.DataFrame(np.ones((9, 4)), columns=list("wxyz")), "select two"),
        (pd.DataFrame({"source": [0.0, np.nan], "target": [1, 2]}), "link 1"),
    ],
)
def test_bad_graphs_are_named(data, words):
    with pytest.raises(ne.InputError, match=words):
        as_graph(data)


@pytest.mark.parametrize(("directed", "words"), [(True, "count it twice"), ("no", "not known")])
def test_bad_directions_are_refused(directed, words):
    with pytest.raises(ne.InputError, match=words):
        as_graph(KARATE, directed=directed)


def test_floats_too_large_for_their_digits_are_refused():
    with pytest.raises(ne.InputError, match="may have merged"):
        as_graph(10**18 + np.arange(40.0).reshape(-1, 2))


def test_a_masked_dask_matrix_is_refused():
    array = pytest.importorskip("dask.array")
    masked = array.from_array(np.ma.masked_equal(np.arange(25).reshape(5, 5), 7), chunks=3)
    with pytest.raises(ne.InputError, match="masked"):
        partitioned(masked, list("aabbb"))
