import itertools
import math

import networkx as nx
import numpy as np
import pytest
from small_graphs import node_pairs

import netevalues as ne

FOOTBALL = ne.datasets.load_football()


def test_the_independents_are_no_conference():
    # Value 5 labels the five teams that belonged to no conference.
    table = ne.community_test(FOOTBALL, "value").groups()
    assert table.index[~table["reject"]].tolist() == [5]
    members = [team for team, value in FOOTBALL.nodes(data="value") if value == 4]
    inside, cut = FOOTBALL.subgraph(members).size(), nx.cut_size(FOOTBALL, members)
    assert table.loc[4, ["nodes", "inside", "cut"]].tolist() == [10, inside, cut]
    expected = ne.contingency_test([inside, cut], [45, 10 * 105]).log_evalue
    assert table.loc[4, "log_evalue"] == pytest.approx(expected)


def test_an_inferred_group_pays_for_its_members():
    plain, paid = (ne.community_test(FOOTBALL, "value", inferred=x).groups() for x in (False, True))
    price = [math.log(math.comb(115, n) * n * (n + 1)) for n in plain["nodes"]]
    assert (plain["log_evalue"] - paid["log_evalue"]).tolist() == pytest.approx(price)


@pytest.mark.parametrize(("labels", "directed"), [("aaabb", False), ("aabb", True)])
def test_null_mean_of_a_group_whatever_the_rest_is_like(labels, directed):
    pairs = node_pairs(len(labels), directed)
    touching = [pair for pair in pairs if "a" in (labels[pair[0]], labels[pair[1]])]
    values = []
    for links in itertools.combinations(touching, 3):
        graph = nx.DiGraph() if directed else nx.Graph()
        graph.add_edges_from([*links, *set(pairs) - set(touching)])
        graph.add_nodes_from(range(len(labels)))
        table = ne.community_test(graph, dict(enumerate(labels)), blocks="planted").groups()
        values.append(math.exp(table.loc["a", "log_evalue"]))
    assert np.mean(values) == pytest.approx(1)


def test_only_the_planted_groups_hold():
    density = 0.05 + np.diag([0.5, 0.5, 0, 0, 0, 0])
    graph = nx.stochastic_block_model([20] * 6, density, seed=0)
    assert ne.community_test(graph, "block").groups()["reject"].tolist() == [True] * 2 + [False] * 4


def test_no_group_found_in_noise_holds():
    graph = nx.gnm_random_graph(200, 500, seed=0)
    louvain = nx.community.louvain_communities(graph, seed=0)
    assert ne.community_test(graph, louvain).groups()["reject"].any()
    assert not ne.community_test(graph, louvain, inferred=True).groups()["reject"].any()


def test_lone_nodes_and_the_whole_graph_have_nothing_to_compare():
    for labels in ([0, 1, 2, 3], [0, 0, 0, 0]):
        assert not ne.community_test(nx.path_graph(4), labels).groups()["log_evalue"].any()
