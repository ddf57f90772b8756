"""The expected counts are those that the collections publish, for undirected simple graphs."""

import pytest

import netevalues as ne
from netevalues.networks.adapters.grouping import partitioned


@pytest.mark.parametrize(
    ("name", "partition", "nodes", "links", "groups"),
    [
        ("football.gml", "value", 115, 613, 12),
        ("polbooks.gml", "value", 105, 441, 3),
        ("polbooks.mtx", None, 105, 441, None),
        ("polblogs.gml", "value", 1490, 16714, 2),
        ("email-Eu-core.txt", "email-Eu-core-department-labels.txt", 1005, 16064, 42),
        ("karate_club.graphml", "club", 34, 78, 2),
        ("out.moreno_seventh_seventh", "ent.moreno_seventh_seventh.student.gender", 29, 250, 2),
        ("Korea1.net", "Korea1_members.clu", 39, 69, 2),
        ("mexican_power.paj", "mexican_military", 35, 117, 2),
        ("quaker-edges.csv", "quaker-nodes.csv", 96, 162, 2),
        ("primaryschool.csv", "metadata_primaryschool.txt", 242, 8317, 11),
    ],
)
def test_graphs(real_data, name, partition, nodes, links, groups):
    graph = ne.read_graph(real_data / "graphs" / name, directed=False)
    assert (len(graph.nodes), len(graph.source)) == (nodes, links)
    if partition and "." in partition:
        column = "gender" if "quaker" in name else None
        partition = ne.read_partition(
            real_data / "graphs" / partition, graph=graph, label_column=column
        )
    assert partition is None or len(partitioned(graph, partition).partition.names) == groups


@pytest.mark.parametrize(
    ("name", "shape"),
    [
        ("M_PL_005.csv", (275, 96, 923)),
        ("M_PL_006.csv", (17, 61, 146)),
        ("out.moreno_crime_crime", (829, 551, 1476)),
    ],
)
def test_bipartite_networks(real_data, name, shape):
    network = ne.read_bipartite(real_data / "bipartite" / name)
    assert (len(network.rows), len(network.columns), len(network.row)) == shape
