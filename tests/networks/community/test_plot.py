"""The adjacency matrix by group shows the links that are there."""

import networkx as nx
import numpy as np
import pytest

import netevalues as ne

Figure = pytest.importorskip("matplotlib.figure").Figure


def drawn(result):
    ax = result.plot_adjacency(Figure().add_subplot())
    ax.figure.canvas.draw()
    return ax


@pytest.mark.parametrize("directed", [False, True])
def test_a_small_graph_has_a_cell_for_each_link(directed):
    graph = nx.gnm_random_graph(30, 70, seed=0, directed=directed)
    ax = drawn(ne.community_test(graph, [node % 3 for node in graph]))
    order = [int(label.get_text()) for label in ax.get_yticklabels()]
    assert [node % 3 for node in order] == [0] * 10 + [1] * 10 + [2] * 10
    assert np.array_equal(ax.images[0].get_array() > 0, nx.to_numpy_array(graph, order) > 0)


def test_two_layers_are_rows_by_columns():
    davis = ne.datasets.load_davis()
    ax = drawn(ne.community_test(davis, (np.arange(18) // 9, np.arange(14) // 7)))
    women = [label.get_text() for label in ax.get_yticklabels()]
    cells = ax.images[0].get_array() > 0
    assert cells.shape == (18, 14)
    assert cells[:, :7].sum(axis=1).tolist() == davis.loc[women].iloc[:, :7].sum(axis=1).tolist()


def test_weights_show_the_heavier_half():
    weights = np.triu(np.random.default_rng(0).random((20, 20)), 1)
    ax = drawn(ne.community_test(weights + weights.T, np.arange(20) % 2, weight=True))
    assert (ax.images[0].get_array() > 0).sum() == 190


def test_a_stream_is_shaded_by_the_density_of_its_blocks():
    graph = nx.random_partition_graph([20, 40], 0.5, 0.1, seed=0)
    links = ne.LinkChunks(lambda: [np.array(graph.edges).T])
    (mesh,) = drawn(ne.community_test(links, dict(graph.nodes(data="block")))).collections
    inside = [nx.density(graph.subgraph(nodes)) for nodes in graph.graph["partition"]]
    between = nx.cut_size(graph, range(20)) / 800
    shades = np.ravel(mesh.get_array()).tolist()
    assert shades == pytest.approx([inside[0], between, between, inside[1]])
