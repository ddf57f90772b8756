import networkx as nx
import pytest
from graph_cases import CLUBS, KARATE, KARATE_BLOCKS, blocks, cells, said

import netevalues as ne
from netevalues.networks.adapters.conversion import as_graph
from netevalues.networks.adapters.grouping import partitioned

ig = pytest.importorskip("igraph")

NAMED = nx.relabel_nodes(KARATE, lambda node: f"n{33 - node}")
MEMBERSHIP = [int(club == "Officer") for club in CLUBS]
COUNTS = list(KARATE_BLOCKS.values())


def karate(named=False):
    graph = ig.Graph(n=34, edges=list(KARATE.edges), vertex_attrs={"club": CLUBS})
    if named:
        graph.vs["name"] = list(NAMED)
    return graph


@pytest.mark.parametrize("named", [False, True])
def test_graph_with_every_way_to_refer_to_vertices(named):
    graph = karate(named)
    by_vertex = {vertex: vertex["club"] for vertex in graph.vs}
    for partition in ("club", CLUBS, dict(enumerate(CLUBS)), by_vertex):
        data = partitioned(graph, partition)
        assert blocks(data) == KARATE_BLOCKS and not data.partition.found_by_search
    assert data.nodes.tolist() == list(NAMED if named else KARATE)


def test_directed_multigraph_with_weights():
    graph = ig.Graph([(0, 1), (0, 1), (1, 0), (2, 2), (1, 2)], directed=True)
    graph.es["weight"] = [1, None, 3, 1, 0]
    simple = as_graph(graph)
    assert simple.directed and (simple.source.tolist(), simple.target.tolist()) == ([0, 1], [1, 0])
    assert said(simple, "1 self-loop, 1 repeated link, 1 link of weight zero")


@pytest.mark.parametrize("named", [False, True])
def test_clusterings_count_as_found_by_search(named):
    graph = karate(named)
    clustering = ig.VertexClustering(graph, MEMBERSHIP)
    for partition in (clustering, clustering.as_cover()):
        data = partitioned(graph, partition)
        assert list(blocks(data).values()) == COUNTS and data.partition.found_by_search


def test_a_dendrogram_is_cut_where_igraph_cuts_it():
    dendrogram = karate().community_fastgreedy()
    data = partitioned(karate(), dendrogram)
    assert data.partition.codes.tolist() == dendrogram.as_clustering().membership


def test_a_clustering_goes_back_to_the_networkx_graph_by_name():
    clustering = ig.VertexClustering(ig.Graph.from_networkx(NAMED), MEMBERSHIP)
    reordered = nx.Graph(sorted(NAMED.edges))
    assert list(blocks(partitioned(reordered, clustering)).values()) == COUNTS


def test_a_clustering_pays_for_its_search_unless_told_otherwise():
    graph = karate()
    clustering = ig.VertexClustering(graph, MEMBERSHIP)
    for stated, inferred in (({}, True), ({"inferred": False}, False)):
        expected = ne.community_test(graph, MEMBERSHIP, inferred=inferred).log_evalue
        assert ne.community_test(graph, clustering, **stated).log_evalue == expected


def test_bipartite_graph():
    graph = ig.Graph.Bipartite([0, 1, 0, 1, 1], [(0, 1), (0, 3), (2, 3)])
    rows = ne.degree_heterogeneity_test(graph)
    assert cells(rows.table) == {0: (2, 3), 2: (1, 3)} and said(rows, "type=0")
    for layer in ("columns", graph.vs.select(type=True), graph.vs["type"], [1, 3, 4]):
        table = ne.degree_heterogeneity_test(graph, layer=layer).table
        assert cells(table) == {1: (1, 2), 3: (2, 2), 4: (0, 2)}


LINKS = [(0, 3), (1, 4), (0, 2), (2, 3), (1, 5), (4, 5)]  # networkx meets the nodes out of order


def test_a_clustering_fits_a_networkx_graph_by_index_or_by_position():
    graph = nx.Graph(LINKS)
    by_position = ig.Graph.Adjacency(nx.to_numpy_array(graph).tolist(), mode="undirected")
    for twin in (ig.Graph(LINKS), by_position, ig.Graph.from_networkx(graph)):
        assert partitioned(graph, twin.connected_components()).counts.inside.sum() == 6


def test_lists_that_fit_both_indices_and_names_are_refused():
    graph = ig.Graph.from_networkx(nx.Graph(LINKS))
    with pytest.raises(ne.InputError, match="both the vertices' indices and their names"):
        partitioned(graph, list(graph.connected_components()))
