"""SIF, UCINET DL, node-link JSON, NumPy, MATLAB and MatrixMarket, against their own writers."""

import json

import networkx as nx
import numpy as np
import pytest
import scipy.io
from file_samples import DL_HALF, DL_LIST, DL_MATRIX, SIF, cells, links, said, write
from scipy import sparse

import netevalues as ne

KARATE = nx.karate_club_graph()
MATRIX = nx.to_numpy_array(KARATE)
LINKS = {"-".join(sorted(map(str, pair))) for pair in KARATE.edges}


def test_sif_has_several_targets_lone_nodes_and_names_with_spaces(tmp_path):
    path = write(tmp_path, SIF, "a.sif")
    graph = ne.read_graph(path, directed=True)
    assert (links(graph), len(graph.nodes)) == ({"a-b c", "a-d", "d-a"}, 4)
    assert links(ne.read_graph(path, relation="pd")) == {"a-d"}
    assert links(ne.read_graph(write(tmp_path, "a b\nb c\n", "a.sif"))) == {"a-b", "b-c"}


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (DL_LIST, {"a-b c", "b c-d", "a-d"}),
        (DL_HALF, {"a-b", "b-c"}),
        ("dl n=3 format=upperhalf\ndata:\n0 1 0\n0 1\n0\n", {"1-2", "2-3"}),
        ("DL N = 3\nData:\n0 1 0 1 0\n0 0 1 0\n", {"1-2", "2-1", "3-2"}),
        ("dl n=2\nlabels embedded\ndata:\na b\nb 1 0\na 0 1\n", {"a-b"}),
        ("dl n=4, format=nodelist1\ndata:\n1 2 3\n2 1\n4\n", {"1-2", "1-3", "2-1"}),
        (
            'DL\nN=2\nFORMAT = FULLMATRIX DIAGONAL PRESENT\nROW LABELS:\n"A"\n"N 2"\n'
            'COLUMN LABELS:\n"A"\n"N 2"\nDATA:\n 0 1\n 1 0\n',
            {"A-N 2"},
        ),
    ],
)
def test_dl(tmp_path, content, expected):
    assert links(ne.read_graph(write(tmp_path, content))) == expected


def test_dl_with_two_modes_or_two_relations(tmp_path):
    assert cells(ne.read_bipartite(write(tmp_path, DL_MATRIX))) == {"x-p", "x-r", "y-r"}
    listed = write(tmp_path, "dl nr=2 nc=3 format=edgelist2\ndata:\n1 1\n2 3 4\n")
    assert cells(ne.read_bipartite(listed)) == {"1-1", "2-3"}
    assert links(ne.read_graph(write(tmp_path, DL_LIST), relation=2)) == {"a-d"}


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph, nx.DiGraph])
def test_node_link_json_from_networkx(tmp_path, kind):
    graph = ne.read_graph(write(tmp_path, json.dumps(nx.node_link_data(kind(KARATE)))))
    assert (len(graph.source), graph.directed) == (kind(KARATE).size(), kind is nx.DiGraph)
    assert links(graph) >= LINKS
    assert graph.attributes["club"][0] == "Mr. Hi"


def test_d3_links_refer_to_positions(tmp_path):
    data = {"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0}]}
    assert links(ne.read_graph(write(tmp_path, json.dumps(data, indent=1)))) == {"a-b"}


def test_numpy(tmp_path):
    np.save(tmp_path / "a.npy", MATRIX + np.diag(np.full(34, np.nan)))
    np.save(tmp_path / "b.npy", np.array(KARATE.edges))
    sparse.save_npz(tmp_path / "c.npz", sparse.csr_matrix(MATRIX))
    np.savez(tmp_path / "d.npz", MATRIX)
    for name in ("a.npy", "b.npy", "c.npz", "d.npz"):
        assert links(ne.read_graph(tmp_path / name)) == LINKS
    np.save(tmp_path / "labels.npy", np.arange(34) % 2)
    assert ne.read_partition(tmp_path / "labels.npy").labels.sum() == 17
    np.save(tmp_path / "a.npy", np.array([{}]), allow_pickle=True)
    with pytest.raises(ne.InputError, match="pickled"):
        ne.read_graph(tmp_path / "a.npy")


def test_matlab_variables_are_weighed(tmp_path):
    path, places = tmp_path / "a.mat", np.random.default_rng(0).random((34, 3))
    distances = np.linalg.norm(places[:, None] - places, axis=2)
    scipy.io.savemat(path, {"xyz": places, "D": distances, "net": {"A": sparse.csc_matrix(MATRIX)}})
    assert links(ne.read_graph(path)) == LINKS
    assert "'net.A'" in said(ne.read_graph(path))
    scipy.io.savemat(path, {"A": MATRIX, "B": np.eye(34)})
    with pytest.raises(ne.InputError, match=r"--variable A.*--variable B"):
        ne.read_graph(path)
    assert links(ne.read_graph(path, variable="A")) == LINKS


@pytest.mark.parametrize("form", [np.asarray, sparse.coo_matrix])
@pytest.mark.parametrize("dtype", ["u1", "u4", "u8", "i2", "f4", "c16"])
def test_matrix_market_of_any_type(tmp_path, form, dtype):
    values = np.triu(MATRIX) * 1j - np.tril(MATRIX) * 1j if dtype == "c16" else MATRIX
    scipy.io.mmwrite(tmp_path / "a.mtx", form(values.astype(dtype)))
    assert len(ne.read_graph(tmp_path / "a.mtx").source) == 78


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("dl n=1000000000000 format=el1\ndata:\n1 2\n", "limit"),
        ("dl n=9000000\ndata:\n1 2\n", "cut short"),
        ("dl n=40000000 format=el1 labels embedded\ndata:\na b\n", "names 2"),
        ("dl n=2 format=el1\ndata:\n1 3\n", "from 1 to 2"),
        ("dl n=2 format=blockmatrix\ndata:\n", "not read"),
        ('{"nodes": ' + "[" * 10**5, "JSON"),
        ('{"nodes": [{"id": "a"}], "edges": [{"source": "a", "target": "b"}]}', "unknown node 'b'"),
    ],
    ids=range(7),
)
def test_damage_and_limits(tmp_path, content, cause):
    with pytest.raises(ne.InputError, match=cause):
        ne.read_graph(write(tmp_path, content))
