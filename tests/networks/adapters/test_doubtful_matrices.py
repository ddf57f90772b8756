"""Matrices whose form alone would give evidence get a caution, and ordinary ones get none."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import netevalues as ne

GRAPH = nx.gnp_random_graph(40, 0.15, seed=0)
ADJACENCY = nx.to_numpy_array(GRAPH)
RANDOM = 1.0 * (np.random.default_rng(0).random((40, 40)) < 0.3)


def cautions(result):
    return " ".join(result.cautions)


@pytest.mark.parametrize(
    ("network", "is_graph"),
    [
        (np.triu(ADJACENCY), True),
        (np.tril(ADJACENCY), True),
        (ADJACENCY, True),
        (nx.to_pandas_edgelist(GRAPH), True),
        (RANDOM, False),
        (RANDOM * (1 - np.eye(40)), False),
        (np.tril(np.ones((12, 12))), False),
    ],
)
def test_a_graph_read_as_two_layers(network, is_graph):
    nested = ne.structure_test(network, "nestedness", effort=1, seed=0)
    for result in (ne.degree_heterogeneity_test(network), nested):
        assert ("the same nodes" in cautions(result)) == is_graph


def test_half_of_a_graph_read_as_directed():
    assert "triangular" in cautions(ne.community_test(np.triu(ADJACENCY), np.arange(40) // 20))


@pytest.mark.parametrize(
    ("gaps", "doubtful"),
    [
        (np.outer(np.arange(40) < 5, np.arange(40) < 30), True),
        (RANDOM == 0, False),
        (np.eye(40, dtype=bool), False),
    ],
)
@pytest.mark.parametrize("form", ["frame", "csv", "npy"])
def test_cells_that_may_not_have_been_observed(gaps, doubtful, form, tmp_path):
    names = [f"site{k}" for k in range(40)], [f"sp{k}" for k in range(40)]
    network = pd.DataFrame(np.where(gaps, np.nan, RANDOM), *names)
    if form != "frame":
        path = tmp_path / f"matrix.{form}"
        network.to_csv(path, na_rep="NA") if form == "csv" else np.save(path, network.to_numpy())
        network = ne.read_bipartite(path)
    assert ("not observed" in cautions(ne.degree_heterogeneity_test(network))) == doubtful
