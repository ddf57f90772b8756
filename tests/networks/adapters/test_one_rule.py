"""A table or a graph gives the same network from a file, a pandas frame and a Dask frame."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import netevalues as ne
from netevalues.networks.adapters.conversion import as_graph

# Headings, and what each column holds: the ends s and t, a weight w, or something else.
DRESSES = {
    "plant,pollinator,visits": "s t w",
    "time,sender,receiver": "time s t",
    "Source,Target,Weight,Year": "s t w time",
    "count,season,plant,pollinator,remark": "w row s t text",
    "id,ego,alter": "row s t",
    "id,friend,since": "s t time",
    "s,t,year": "s t time",
    "to,from,strength": "t s text",
    "user_id,item_id,freq,timestamp": "s t w time",
    "Node 1,Node 2,value": "s t w",
    "alpha,beta,present": "s t w",
}


def dressed(headings, rng, names):
    size = int(rng.integers(60, 200))
    source, target = rng.integers(0, 15, size), rng.integers(0, 20, size)
    values = {
        "s": [names.format(x) for x in source],
        "t": [names.format(x) for x in target],
        "w": rng.poisson(1.0, size),
        "time": 2000 + np.sort(rng.integers(0, 500, size)),
        "row": np.arange(size),
        "text": rng.choice(["strong", "weak"], size),
    }
    roles = DRESSES[headings].split()
    frame = pd.DataFrame(dict(zip(headings.split(","), map(values.get, roles), strict=True)))
    kept = values["w"] > 0 if "w" in roles else np.ones(size, bool)
    return frame, {(values["s"][at], values["t"][at]) for at in np.flatnonzero(kept)}


def arcs(graph):
    ends = (graph.nodes[end].astype(str) for end in (graph.source, graph.target))
    return set(zip(*ends, strict=True))


def degrees(network, **options):
    table = ne.degree_heterogeneity_test(network, **options).table
    counts = zip(table.ones.tolist(), table.sizes.tolist(), strict=True)
    return dict(zip(map(str, table.labels), counts, strict=True))


@pytest.mark.parametrize("names", ["{}", "sp. {}"])
@pytest.mark.parametrize("headings", DRESSES)
def test_an_edge_list_from_a_file_and_from_pandas(headings, names, tmp_path):
    rng, path = np.random.default_rng(list(headings.encode())), tmp_path / "links.csv"
    for index in (False, True):
        frame, links = dressed(headings, rng, names)
        frame.to_csv(path, index=index)
        truth = {(s, t) for s, t in links if s != t}
        assert arcs(ne.read_graph(path, directed=True)) == truth
        assert arcs(as_graph(pd.read_csv(path), directed=True)) == truth
        found = degrees(ne.read_bipartite(path))
        assert {s: ones for s, (ones, _) in found.items() if ones} == {
            s: sum(s == other for other, _ in links) for s, _ in links
        }
        assert degrees(pd.read_csv(path)) == found


@pytest.mark.parametrize("headings", list(DRESSES)[::2])
def test_an_edge_list_from_dask(headings, tmp_path):
    dd = pytest.importorskip("dask.dataframe")
    rng, path = np.random.default_rng(list(headings.encode())), tmp_path / "links.csv"
    dressed(headings, rng, "sp. {}")[0].to_csv(path, index=False)
    frame = dd.read_csv(path, blocksize=1000)
    assert degrees(frame) == degrees(ne.read_bipartite(path))
    assert degrees(frame, directed=True) == degrees(ne.read_graph(path, directed=True))


def test_unnamed_contacts_start_with_their_time(tmp_path):
    frame, _ = dressed("time,sender,receiver", np.random.default_rng(0), "{}")
    frame[frame.sender != frame.receiver].to_csv(path := tmp_path / "a", index=False, header=False)
    assert arcs(as_graph(pd.read_csv(path, header=None))) == arcs(ne.read_graph(path))


@pytest.mark.parametrize("totals", [False, True])
@pytest.mark.parametrize("index_col", [None, 0])
@pytest.mark.parametrize("square", [False, True])
def test_a_matrix_from_a_file_and_from_pandas(square, index_col, totals, tmp_path):
    counts = np.random.default_rng(1).poisson(0.8, (7, 7 if square else 5))
    columns = [f"sp{at + 1}" for at in range(counts.shape[1])]
    frame = pd.DataFrame(counts, columns if square else list("abcdefg"), columns)
    if totals:
        frame["All"] = frame.sum(axis=1)
        frame.loc["All"] = frame.sum()
    frame.to_csv(path := tmp_path / "matrix.csv")
    again = pd.read_csv(path, index_col=index_col)
    assert [ones for ones, _ in degrees(again).values()] == (counts > 0).sum(axis=1).tolist()
    assert degrees(again) == degrees(ne.read_bipartite(path))
    if square:
        assert arcs(as_graph(again)) == arcs(ne.read_graph(path))


def test_counts_without_row_names_are_a_matrix_in_a_frame_and_in_a_file(tmp_path):
    frame = pd.DataFrame(np.random.default_rng(2).poisson(2, (30, 4)), columns=list("abcd"))
    frame.to_csv(path := tmp_path / "counts.csv", index=False)
    assert [ones for ones, _ in degrees(frame).values()] == (frame > 0).sum(axis=1).tolist()
    assert degrees(frame) == degrees(ne.read_bipartite(path))


def test_empty_cells_are_no_links_in_a_frame_and_in_a_file(tmp_path):
    (path := tmp_path / "web.csv").write_text(",p,q,r\nx,1,,2\ny,,,3\n")
    for data in (pd.read_csv(path), pd.read_csv(path, index_col=0), ne.read_bipartite(path)):
        assert degrees(data) == {"x": (2, 3), "y": (1, 3)}


def test_gephi_types_give_a_frame_its_direction():
    frame = pd.DataFrame({"Source": list("ab"), "Target": list("ba"), "Type": "Directed"})
    assert arcs(as_graph(frame)) == {("a", "b"), ("b", "a")}
    assert len(as_graph(frame, directed=False).source) == 1
    with pytest.raises(ne.InputError, match="mixes"):
        as_graph(frame.assign(Type=["Directed", "Undirected"]))


def test_a_gap_among_counts_is_still_a_link(tmp_path):
    frame = pd.DataFrame({"from": list("abc"), "to": list("bca"), "count": [2, None, 0]})
    frame.to_csv(path := tmp_path / "links.csv", index=False)
    for graph in (as_graph(frame, directed=True), ne.read_graph(path, directed=True)):
        assert arcs(graph) == {("a", "b"), ("b", "c")}
        assert any("without a weight" in note for note in graph.notes)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize(
    ("name", "sides"), [("type", "ab"), ("bipartite", ("left", "right")), ("mode", (1, 2))]
)
def test_layers_of_an_object_and_of_its_file(kind, name, sides, tmp_path):
    graph = kind([("x", "p"), ("x", "q"), ("p", "y"), ("x", "r")])
    nx.set_node_attributes(graph, {node: sides[node in "pqr"] for node in graph}, name)
    nx.write_graphml(graph, path := tmp_path / "layers.graphml")
    assert degrees(graph) == degrees(ne.read_bipartite(path)) == {"x": (3, 3), "y": (1, 3)}


def test_a_type_that_links_do_not_cross_leaves_a_directed_graph_whole():
    graph = nx.DiGraph([("x", "y"), ("x", "p")])
    nx.set_node_attributes(graph, {"x": "a", "y": "a", "p": "b"}, "type")
    assert degrees(graph) == {"x": (2, 2), "y": (0, 2), "p": (0, 2)}
