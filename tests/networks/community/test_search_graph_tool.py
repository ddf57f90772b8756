import networkx as nx
import pytest

import netevalues as ne

gt = pytest.importorskip("graph_tool.all")


def converted(graph):
    gt.seed_rng(1)
    theirs = gt.Graph(directed=False)
    theirs.add_vertex(len(graph))
    theirs.add_edge_list(nx.convert_node_labels_to_integers(graph).edges)
    return theirs


def test_groups_forced_on_noise_are_not_rejected():
    graph = converted(nx.gnm_random_graph(150, 400, seed=0))
    state = gt.minimize_blockmodel_dl(
        graph, state=gt.PPBlockState, multilevel_mcmc_args={"B_min": 5, "B_max": 5}
    )
    assert ne.community_test(graph, state.get_blocks(), inferred=False).reject()
    assert not ne.community_test(graph, state).reject()


def test_our_search_finds_as_much_evidence():
    graph = converted(ne.datasets.load_football())
    theirs = ne.community_test(
        graph, gt.minimize_blockmodel_dl(graph, state_args={"deg_corr": False})
    )
    assert theirs.inferred
    assert 500 < theirs.log_evalue <= ne.community_test(graph, seed=0).log_evalue + 1e-9
