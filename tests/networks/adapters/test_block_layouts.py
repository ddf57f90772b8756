import pickle

import networkx as nx
import numpy as np
import pytest
from graph_cases import KARATE, blocks, cells, count_by_hand, messy_links, with_room

import netevalues as ne
from netevalues.networks.adapters.conversion import NetworkKind
from netevalues.networks.adapters.grouping import partitioned


def test_the_three_layouts_of_karate():
    data = partitioned(KARATE, "club")
    assert blocks(data, "planted") == {"inside": (67, 272), "between": (11, 289)}
    assert blocks(data, "groups") == {
        ("Mr. Hi", "Mr. Hi"): (35, 136),
        ("Officer", "Officer"): (32, 136),
        "between": (11, 289),
    }
    assert data.counts.layouts() == ("pairs", "planted", "groups")


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("groups", [5, 256, 257])
def test_counts_on_either_side_of_the_dense_limit(groups, directed):
    links, labels = messy_links(300, 3000)[0], np.arange(300) % groups
    data = partitioned(links, labels, NetworkKind(directed))
    expected = count_by_hand(links.tolist(), dict(enumerate(labels.tolist())), directed)
    assert with_room(blocks(data)) == expected
    graph = nx.from_edgelist(links.tolist(), nx.DiGraph if directed else nx.Graph)
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    last = set(np.flatnonzero(labels == groups - 1).tolist())
    assert data.counts.inside[-1] == graph.subgraph(last).number_of_edges()
    assert data.counts.cut[-1] == nx.cut_size(graph, last, set(graph) - last)


def test_tables_pickle():
    table = partitioned(KARATE, "club").counts.table("pairs")
    assert cells(pickle.loads(pickle.dumps(table))) == cells(table)


def test_five_thousand_groups_have_a_table_of_pairs():
    counts = partitioned([(0, 9999), (4999, 9999)], np.arange(10_000) % 5000).counts
    table = counts.table("pairs")
    assert len(table) == 5000 * 5001 // 2 and table.size == 10_000 * 9999 // 2
    assert [table.labels[at] for at in table.ones.nonzero()[0]] == [(0, 4999), (4999, 4999)]
    assert counts.layouts() == ("planted", "groups")


def test_too_many_pairs_are_refused_with_the_layout_that_works():
    counts = partitioned([(0, 1)], range(100_000)).counts
    with pytest.raises(ne.InputError, match=r"100,000 groups.*'groups' or 'planted'"):
        counts.table("pairs")
    assert counts.table("groups").size == 100_000 * 99_999 // 2


@pytest.mark.parametrize(
    ("graph", "labels"),
    [
        (nx.empty_graph(4), "aabb"),
        (nx.complete_graph(4), "aabb"),
        (nx.path_graph(4), "aaaa"),
        (nx.empty_graph(1), "a"),
        ([], "aabb"),
    ],
)
def test_data_that_cannot_discriminate(graph, labels):
    counts = partitioned(graph, list(labels)).counts
    assert not any(counts.table(layout).discriminates for layout in counts.layouts())
