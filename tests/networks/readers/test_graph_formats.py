import gzip

import networkx as nx
import numpy as np
import pytest
import scipy.io
from file_samples import GEXF, GML, GRAPHML, MTX, PAJEK, links, said, write
from scipy import sparse

import netevalues as ne

WRITERS = {
    "gml": nx.write_gml,
    "graphml": nx.write_graphml,
    "gexf": nx.write_gexf,
    "net": nx.write_pajek,
}


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("suffix", WRITERS)
def test_files_written_by_networkx(tmp_path, suffix, directed):
    made = nx.relabel_nodes(nx.gnm_random_graph(12, 14, 1, directed), lambda n: f"é {n}")
    nx.set_node_attributes(made, {node: "xy"[len(node) % 2] for node in made}, "side")
    WRITERS[suffix](made, str(tmp_path / "made"))
    path = write(tmp_path, gzip.compress((tmp_path / "made").read_bytes()), f"g.{suffix}.gz")
    for each in (path, tmp_path / "made"):
        graph = ne.read_graph(each).to_networkx()
        assert graph.is_directed() == directed
        assert {n: set(graph[n]) for n in graph} == {n: set(made[n]) for n in made}
        assert dict(graph.nodes(data="side")) == dict(made.nodes(data="side"))


def test_gml_with_repeats_entities_and_gaps(tmp_path):
    graph = ne.read_graph(write(tmp_path, GML))
    assert links(graph) == {"Bo [2]-Zoë & co"}
    assert graph.attributes["value"].tolist() == [0, 1, None]
    assert "1 repeated link" in said(graph)


@pytest.mark.parametrize("label", ["", 'label "same"'])
def test_gml_nodes_without_their_own_labels_go_by_id(tmp_path, label):
    text = f"graph [ node [ id 4 {label} ] node [ id 9 {label} ] edge [ source 9 target 4 ] ]"
    assert links(ne.read_graph(write(tmp_path, text))) == {"4-9"}
    assert links(ne.read_graph(write(tmp_path, text), directed=True)) == {"9-4"}


def test_graphml_defaults_and_directions(tmp_path):
    graph = ne.read_graph(write(tmp_path, GRAPHML))
    assert links(graph) == {"a-b", "b-a"}
    assert graph.attributes["club"].tolist() == [1, 7, 7]
    assert links(ne.read_graph(write(tmp_path, GRAPHML), directed=False)) == {"a-b"}


@pytest.mark.parametrize("encoding", ["koi8-r", "utf-16"])
def test_xml_in_its_declared_encoding(tmp_path, encoding):
    text = GRAPHML.replace("?>", f' encoding="{encoding}"?>').replace('"a"', '"юг"')
    assert "юг" in ne.read_graph(write(tmp_path, text.encode(encoding))).nodes


def test_gexf_from_gephi(tmp_path):
    graph = ne.read_graph(write(tmp_path, GEXF))
    assert links(graph) == {"a-b"}
    assert graph.attributes["club"].tolist() == ["go", None]


def test_an_undirected_file_cannot_be_read_as_directed(tmp_path):
    with pytest.raises(ne.InputError, match="undirected"):
        ne.read_graph(write(tmp_path, GEXF), directed=True)


def test_pajek_project_with_two_arc_sections(tmp_path):
    graph = ne.read_graph(write(tmp_path, PAJEK.replace("\n", "\r\n")))
    assert graph.nodes.tolist() == ["Ann, A.", "Bo", "Cy", "Di"]
    assert links(graph) == {"Ann, A.-Bo", "Bo-Cy"}
    assert graph.attributes["side"].tolist() == [1, 1, 2, 2]


@pytest.mark.parametrize(
    "body",
    ["*Arcs\n*Edges\n1 2\n1 3\n", "*edgeslist\n1 2 3\n", "*Matrix\n0 1 1\n1 0 0\n1 0 0\n"],
)
def test_pajek_link_sections(tmp_path, body):
    graph = ne.read_graph(write(tmp_path, "% a remark\n*Vertices 3\n" + body))
    assert (links(graph), graph.directed) == ({"1-2", "1-3"}, False)


def test_pajek_project_of_several_networks_needs_a_choice(tmp_path):
    path = write(tmp_path, PAJEK + "*Network rivals\n*Vertices 2\n*Edges\n1 2\n")
    with pytest.raises(ne.InputError, match=r"--sheet.*'friends.net', 'rivals'"):
        ne.read_graph(path)
    assert links(ne.read_graph(path, sheet="rivals")) == {"1-2"}


def test_matrix_market_with_a_stored_zero(tmp_path):
    graph = ne.read_graph(write(tmp_path, MTX[1:]))
    assert (links(graph), len(graph.nodes)) == ({"1-2", "1-3"}, 4)


@pytest.mark.parametrize("store", [np.array, sparse.coo_matrix])
@pytest.mark.parametrize("sign", [0, 1, -1])
def test_files_written_by_scipy(tmp_path, store, sign):
    half = np.tril(np.random.default_rng(0).integers(2, size=(6, 6)), -1)
    scipy.io.mmwrite(tmp_path / "m.mtx", store(half + sign * half.T))
    pairs = np.argwhere(half.T if sign else half) + 1
    assert links(ne.read_graph(tmp_path / "m.mtx")) == {f"{a}-{b}" for a, b in pairs}


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("0 1 0\n1 0 1\n0 1 0\n", {"0-1", "1-2"}),
        ("0.000e+00 2.500e+00 0.000e+00\n2.500e+00 0.000e+00 0.000e+00\n0 0 0\n", {"0-1"}),
        (",a,b,c\na,0,2,0\nb,2,0,1\nc,0,1,0\n", {"a-b", "b-c"}),
        (",a,b\na,0,1\nb,1,0\n", {"a-b"}),
        ("name;c;a;b\na;;;0,5\nb;1;0,5;\nc;;;1\n", {"a-b", "b-c"}),
        ('"a" "b" "c"\n"a" 0 1 0\n"b" 1 0 1\n"c" 0 1 0\n', {"a-b", "b-c"}),
        ("a b c\na 0 1 0\nb 1 0 1\nc 0 1 0\n", {"a-b", "b-c"}),
        ("a,b,c\n0,1,0\n1,0,1\n0,1,0\n", {"a-b", "b-c"}),
        ("a,0,1,0\nb,1,0,1\nc,0,1,0\n", {"a-b", "b-c"}),
        (",0,1,2\n0,0,1,0\n1,1,0,1\n2,0,1,0\n", {"0-1", "1-2"}),
        ("0,1,2\n0,1,0\n1,0,1\n0,1,0\n", {"0-1", "1-2"}),
        (",X5,X6,X7\n5,0,1,0\n6,1,0,1\n7,0,1,0\n", {"5-6", "6-7"}),
        (",i,j,k\ni,0,1,0\nj,1,0,1\nk,0,1,0\n", {"i-j", "j-k"}),
        ("a,b,c,\n0,2,0,a\n2,0,1,b\n0,1,0,c\n", {"a-b", "b-c"}),
        (",a,b,c\na,FALSE,TRUE,NA\nb,FALSE,FALSE,FALSE\nc,TRUE,FALSE,FALSE\n", {"a-b", "c-a"}),
    ],
)
def test_adjacency_matrices(tmp_path, content, expected):
    graph = ne.read_graph(write(tmp_path, content))
    assert links(graph) == expected
    assert "as a matrix" in graph.notes[0]


def test_the_format_option_overrides_the_guess(tmp_path):
    path = write(tmp_path, "1 2 3\n2 3 1\n3 1 2\n")
    assert "as a matrix" in said(ne.read_graph(path, format="matrix"))
    assert links(ne.read_graph(path, format="edges")) == {"1-2", "2-3", "1-3"}
