import numpy as np
import pytest
from graph_cases import (
    CLUBS,
    KARATE_BLOCKS,
    KARATE_LINKS,
    blocks,
    cells,
    count_by_hand,
    messy_links,
    said,
    with_room,
)

import netevalues as ne
from netevalues.networks.adapters.conversion import as_graph
from netevalues.networks.adapters.grouping import partitioned

gt = pytest.importorskip("graph_tool")
inference = pytest.importorskip("graph_tool.inference")


def make(links, nodes, directed=False):
    graph = gt.Graph(directed=directed)
    graph.add_vertex(nodes)
    graph.add_edge_list(links)
    return graph


@pytest.fixture
def karate():
    graph = make(KARATE_LINKS, 34)
    graph.vp["club"] = graph.new_vp("string", vals=CLUBS)
    graph.vp["side"] = graph.new_vp("int", vals=[club == "Officer" for club in CLUBS])
    graph.vp["pos"] = graph.new_vp("vector<double>")
    return graph


def test_property_maps_and_their_names(karate):
    by_vertex = dict(zip(karate.vertices(), CLUBS, strict=True))
    for partition in ("club", karate.vp.club, CLUBS, by_vertex):
        data = partitioned(karate, partition)
        assert blocks(data) == KARATE_BLOCKS and not data.partition.found_by_search
    for partition in ("side", karate.vp.side, karate.vp.side.a):
        assert list(blocks(partitioned(karate, partition)).values()) == list(KARATE_BLOCKS.values())
    assert as_graph(karate).to_networkx().nodes[33] == {"club": "Officer", "side": 1, "pos": ()}


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("reverse", [False, True])
def test_views_and_filters(directed, reverse):
    links, labels = messy_links()
    graph = make(links, 60, directed=True)
    graph.vp["group"] = graph.new_vp("int", vals=labels)
    shown, kept = np.arange(60) % 3 > 0, np.arange(len(links)) % 2 == 0
    view = gt.GraphView(graph, vfilt=shown, efilt=kept, directed=directed, reversed=reverse)
    visible = links[kept][:, ::-1] if reverse else links[kept]
    by_node = {node: labels[node] for node in np.flatnonzero(shown)}
    expected = count_by_hand(visible.tolist(), by_node, directed)
    state = inference.BlockState(view, b=view.vp.group)
    for partition in ("group", graph.vp.group, view.vp.group, labels[shown], state):
        assert with_room(blocks(partitioned(view, partition))) == expected


def test_a_map_of_a_view_leaves_the_hidden_vertices_unlabelled(karate):
    view = gt.GraphView(karate, vfilt=np.arange(34) != 5)
    with pytest.raises(ne.InputError, match="node 5 has no label"):
        partitioned(karate, view.vp.side)


def test_zero_weights(karate):
    karate.ep["weight"] = karate.new_ep("double", vals=np.arange(78) / 2)
    graph = as_graph(karate)
    assert len(graph.source) == 77 and said(graph, "1 link of weight zero")


def test_states_count_as_found_by_search(karate):
    side = karate.vp.side
    states = [
        inference.BlockState(karate, b=side),
        inference.PPBlockState(karate, b=side),
        inference.NestedBlockState(karate, bs=[side.a, np.zeros(2, dtype=int)]),
    ]
    for state in states:
        data = partitioned(karate, state)
        assert list(blocks(data).values()) == list(KARATE_BLOCKS.values())
        assert data.partition.found_by_search
    assert said(data, "finest level")


def test_what_is_not_a_partition_is_refused(karate):
    with pytest.raises(ne.InputError, match="not on vertices"):
        partitioned(karate, karate.new_ep("int"))
    with pytest.raises(ne.InputError, match="get_majority_blocks"):
        partitioned(karate, inference.OverlapBlockState(karate, B=2))


def planted(directed):
    """Our uniform result, and graph-tool's description length of one block less that of three.

    graph-tool shares the links out with no cap on a block, so the total must fit in each.
    """
    labels = np.repeat([0, 1, 2], [40, 50, 70])
    draws = np.random.default_rng(1).random((160, 160))
    linked = draws < np.where(labels[:, None] == labels, 0.05, 0.01)
    graph = make(np.argwhere(np.triu(linked, 1) | (np.tril(linked, -1) & directed)), 160, directed)
    one, three = (
        inference.BlockState(graph, graph.new_vp("int", vals=b), deg_corr=False).entropy(
            dense=True, multigraph=False, partition_dl=False
        )
        for b in (0 * labels, labels)
    )
    result = ne.community_test(graph, labels, blocks="pairs", prior="uniform")
    assert result.table.total <= result.table.sizes.min()
    return result, one - three


def test_uniform_evidence_is_a_difference_of_description_lengths():
    result, saving = planted(directed=False)
    assert result.log_evalue == pytest.approx(saving, abs=1e-8)


def test_directed_description_lengths_differ_only_by_leaving_room_for_loops():
    result, saving = planted(directed=True)
    sizes = result.table.sizes + np.diag([40, 50, 70]).ravel()
    with_loops = ne.contingency_test(result.table.ones, sizes, prior="uniform")
    assert with_loops.log_evalue == pytest.approx(saving, abs=1e-8)


def test_bipartite_graph():
    graph = make([(0, 1), (0, 3), (2, 3)], 5)
    side = graph.new_vp("bool", vals=[0, 1, 0, 1, 1])
    for layer in (side, [graph.vertex(at) for at in (1, 3, 4)], [1, 3, 4]):
        table = ne.degree_heterogeneity_test(graph, layer=layer).table
        assert cells(table) == {1: (1, 2), 3: (2, 2), 4: (0, 2)}
    graph.vp["bipartite"] = side
    assert cells(ne.degree_heterogeneity_test(graph).table) == {0: (2, 3), 2: (1, 3)}
