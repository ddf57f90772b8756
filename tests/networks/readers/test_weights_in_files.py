"""Signed and unequal weights give from each format what the matrix gives in memory."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
from scipy import sparse

import netevalues as ne

GROUPS = np.arange(24) // 8
NOISE = np.random.default_rng(0).normal(size=(24, 24)).round(3)
UNEQUAL = (NOISE + 2 * (GROUPS[:, None] == GROUPS) - 1.0005) * (1 - np.eye(24))
MATRICES = {"symmetric": UNEQUAL + UNEQUAL.T + 1e-4 * (1 - np.eye(24)), "unequal": UNEQUAL}


def rows(matrix):
    return "\n".join(" ".join(map(str, row)) for row in matrix.tolist()) + "\n"


def by_networkx(write):
    return lambda path, matrix: write(nx.from_numpy_array(matrix + matrix.T), path)


WRITERS = {
    "matrix.csv": lambda path, x: pd.DataFrame(x).to_csv(path),
    "matrix.npy": np.save,
    "matrix.mat": lambda path, x: scipy.io.savemat(path, {"W": x}),
    "array.mtx": scipy.io.mmwrite,
    "coordinate.mtx": lambda path, x: scipy.io.mmwrite(path, sparse.coo_matrix(x)),
    "matrix.net": lambda path, x: path.write_text(f"*Vertices 24\n*Matrix\n{rows(x)}"),
    "matrix.dl": lambda path, x: path.write_text(f"dl n=24\ndata:\n{rows(x)}"),
    "second.dl": lambda path, x: path.write_text(f"dl n=24 nm=2\ndata:\n{rows(NOISE)}{rows(x)}"),
    "graph.gml": by_networkx(nx.write_gml),
    "graph.graphml": by_networkx(nx.write_graphml),
    "graph.net": by_networkx(nx.write_pajek),
}


@pytest.mark.parametrize("kind", MATRICES)
@pytest.mark.parametrize("name", WRITERS)
def test_the_evidence_and_the_caution_on_signs(name, kind, tmp_path):
    WRITERS[name](tmp_path / name, MATRICES[kind])
    graph = ne.read_graph(tmp_path / name, relation=2 if name == "second.dl" else None)
    result = ne.community_test(graph, GROUPS, weight=True)
    expected = ne.community_test(MATRICES[kind], GROUPS, weight=True)
    assert result.log_evalue == pytest.approx(expected.log_evalue) and expected.reject()
    assert "negative weight" in " ".join(result.cautions)


@pytest.mark.parametrize("kind", MATRICES)
def test_adding_up_two_directions_is_said(kind):
    notes = ne.community_test(MATRICES[kind], GROUPS, weight=True).notes
    assert ("added up" in " ".join(notes)) == (kind == "unequal")


def test_signs_lost_in_merging_relations_get_a_caution(tmp_path):
    WRITERS["second.dl"](tmp_path / "both.dl", UNEQUAL)
    result = ne.community_test(ne.read_graph(tmp_path / "both.dl"), GROUPS, weight=True)
    assert "count as positive" in " ".join(result.cautions)
