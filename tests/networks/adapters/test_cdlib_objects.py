import networkx as nx
import pytest
from graph_cases import KARATE, blocks

import netevalues as ne
from netevalues.networks.adapters.grouping import partitioned

cdlib = pytest.importorskip("cdlib")
algorithms = pytest.importorskip("cdlib.algorithms")


@pytest.mark.parametrize("method", ["greedy_modularity", "walktrap"])
@pytest.mark.parametrize("graph", [KARATE, nx.les_miserables_graph()], ids=["numbers", "names"])
def test_a_clustering_is_its_communities_found_by_search(graph, method):
    clustering = getattr(algorithms, method)(graph)
    data = partitioned(graph, clustering)
    assert data.partition.found_by_search
    assert blocks(data) == blocks(partitioned(graph, clustering.communities))
    inside = [graph.subgraph(members).number_of_edges() for members in clustering.communities]
    assert data.counts.inside.tolist() == inside


def test_overlap_and_groups_of_links_are_refused():
    graph = nx.path_graph(3)
    with pytest.raises(ne.InputError, match="node 1 is in two groups"):
        partitioned(graph, cdlib.NodeClustering([[0, 1], [1, 2]], graph, overlap=True))
    with pytest.raises(ne.InputError, match="groups links"):
        partitioned(graph, cdlib.EdgeClustering([[(0, 1)], [(1, 2)]], graph))
