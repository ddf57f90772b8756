from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graph_cases import CLUBS, KARATE, KARATE_BLOCKS, KARATE_LINKS, blocks, said

import netevalues as ne
from netevalues.networks.adapters.conversion import as_graph
from netevalues.networks.adapters.grouping import partitioned
from netevalues.networks.data.partition import NodeLabels, Partition
from netevalues.provenance.origin import Origin

BY_NODE = dict(enumerate(CLUBS))
MEMBERS = {club: [node for node in KARATE if CLUBS[node] == club] for club in sorted(set(CLUBS))}
FILE = Origin("some.txt", "0")


def from_file(links):
    return replace(as_graph(links), origin=FILE)


@pytest.mark.parametrize(
    "partition",
    [
        "club",
        BY_NODE,
        dict(reversed(BY_NODE.items())),
        MEMBERS,
        CLUBS,
        tuple(CLUBS),
        np.array(CLUBS),
        np.array(CLUBS)[:, None],
        pd.Series(BY_NODE).iloc[::-1],
        pd.Categorical(CLUBS, categories=["unused", "Officer", "Mr. Hi"]),
        pd.DataFrame({"club": CLUBS}),
        pd.DataFrame({"node": range(34), "club": CLUBS}).iloc[::-1],
    ],
    ids=lambda partition: type(partition).__name__,
)
def test_every_form_with_names(partition):
    data = partitioned(KARATE, partition)
    assert blocks(data) == KARATE_BLOCKS and not data.partition.found_by_search


@pytest.mark.parametrize("group", [set, frozenset, list, tuple, np.array])
@pytest.mark.parametrize("outer", [list, iter])
def test_node_sets(outer, group):
    table = blocks(partitioned(KARATE, outer(map(group, [*MEMBERS.values(), []]))))
    assert table == dict(zip([(0, 0), (0, 1), (1, 1)], KARATE_BLOCKS.values(), strict=True))


def test_labels_that_are_the_sets_of_members():
    graph = KARATE.copy()
    nx.set_node_attributes(graph, {node: set(MEMBERS[CLUBS[node]]) for node in graph}, "community")
    by_node = nx.get_node_attributes(graph, "community")
    for partition in ("community", by_node, set(map(frozenset, MEMBERS.values()))):
        assert list(blocks(partitioned(graph, partition)).values()) == list(KARATE_BLOCKS.values())


def test_tuples_that_recur_are_labels():
    data = partitioned(nx.path_graph(3), zip("aab", [1, 1, 1], strict=True))
    assert data.partition.names == (("a", 1), ("b", 1))


def test_labels_do_not_depend_on_the_order_of_the_nodes():
    labels = dict(enumerate([10, "b", 9, ("x", 1), "a", 9.5]))
    tables = [blocks(partitioned(nx.path_graph(order), labels)) for order in (6, range(5, -1, -1))]
    assert list(tables[0].items()) == list(tables[1].items())
    assert [s for r, s in tables[0] if r == 9] == [9, 9.5, 10, "a", "b", ("x", 1)]


@pytest.mark.parametrize("missing", [None, np.nan, pd.NA])
def test_an_unlabelled_node_is_named_or_dropped(missing):
    graph, labels = nx.path_graph("abcd"), {"a": 0, "b": missing, "c": 1, "d": 1}
    with pytest.raises(ne.InputError, match=r"node 'b' has no label.*drop_unlabelled"):
        partitioned(graph, labels)
    data = partitioned(graph, labels, drop_unlabelled=True)
    assert blocks(data) == {(0, 0): (0, 0), (0, 1): (0, 2), (1, 1): (1, 1)}
    assert data.dropped == 1 and data.graph().nodes.tolist() == ["a", "c", "d"]
    assert said(data, "Dropped 1 node ('b')") and said(data, "Dropped 2 links")


@pytest.mark.parametrize(
    ("partition", "words"),
    [
        ({0: "a", 1: "a"}, "node 2 has no label"),
        ([{0, 1}, {1, 2}], "node 1 is in two groups, 0 and 1"),
        (pd.Series(list("aabb"), index=[0, 1, 2, 1]), "node 1 is in two groups, 'a' and 'b'"),
        (np.ma.masked_equal([0, 9, 1], 9), "node 1 has no label"),
        ([0, 1], "2 labels for 3 nodes"),
        ([{0, 1}, 2], "entry 1"),
        ([0, 1, [2]], r"\[2\] cannot be a label"),
        ([[[0], [1]], [[2]]], "not a node"),
        ({0, 1}, "one set"),
        (7, "not known"),
        ("colour", "no node attribute 'colour'"),
        ({"x": 0}, "nodes such as 'x'"),
        (pd.DataFrame(np.eye(3)), "3 columns"),
    ],
)
def test_bad_partitions_are_named(partition, words):
    with pytest.raises(ne.InputError, match=words):
        partitioned(nx.path_graph(3), partition)


def test_a_graph_without_nodes_is_refused():
    with pytest.raises(ne.InputError, match="no nodes"):
        partitioned(nx.Graph(), [])


@pytest.mark.parametrize("drop", [False, True])
@pytest.mark.parametrize("graph", [[("1", "3")], nx.Graph([("1", "3")])])
def test_python_objects_must_agree_on_types(graph, drop):
    with pytest.raises(ne.InputError, match="'1' has type str but 1 has type int"):
        partitioned(graph, {1: "a", 3: "b"}, drop_unlabelled=drop)


def test_names_from_a_file_match_as_text():
    text_labels = NodeLabels(np.array(["a", "b", "b"]), pd.Index(["1", "3", "4"]), origin=FILE)
    for graph, labels in [
        (from_file([("1", "3")]), {1: "a", 3: "b", 4: "b"}),
        (from_file([("1", "3")]), {1.0: "a", 3.0: "b", 4.0: "b"}),
        ([(1, 3)], text_labels),
    ]:
        assert blocks(partitioned(graph, labels), "planted") == {
            "inside": (0, 1),
            "between": (1, 2),
        }
    with pytest.raises(ne.InputError, match="'007' has no label"):
        partitioned(from_file([("007", "3")]), {7: "a", 3: "b"})


@pytest.mark.parametrize("labels", [list("aab"), dict(enumerate("aab")), [{2}, {0, 1}]])
def test_the_partition_adds_isolated_nodes_to_an_edge_list(labels):
    data = partitioned([(0, 1)], labels)
    assert blocks(data, "planted") == {"inside": (1, 1), "between": (0, 2)}
    assert data.graph().nodes.tolist() == [0, 1, 2]


@pytest.mark.parametrize("links", [[("a", "b"), ("b", "c")], [(5, 9), (9, 12)]])
def test_a_partition_object_lines_up_with_the_graph(links):
    data = partitioned(links, Partition(np.array([0, 0, 1]), ("x", "y")))
    assert blocks(data, "planted") == {"inside": (1, 1), "between": (1, 2)}


def test_a_graph_that_lists_its_nodes_gains_none():
    data = partitioned(KARATE.subgraph(range(10)), BY_NODE)
    assert data.counts.group_sizes.sum() == 10 and said(data, "Ignored 24 nodes")


def test_a_bare_column_follows_the_numbers_in_an_edge_list():
    shuffled = np.random.default_rng(0).permutation(KARATE_LINKS)
    for links in (shuffled, shuffled + 1, from_file((shuffled + 1).astype(str))):
        assert blocks(partitioned(links, CLUBS)) == KARATE_BLOCKS
    assert said(partitioned(shuffled + 1, CLUBS), "nodes 1 to 34")


@pytest.mark.parametrize(
    ("links", "words"),
    [
        ([("a", "b"), ("b", "c")], "in no order"),
        ([(0, 1), (1, 3)], "has node 3"),
        ([(0, 1), (1, -1)], "has node -1"),
        (from_file([("1", "2")]), "node 0 or at node 1"),
    ],
)
def test_a_bare_column_is_not_matched_by_guessing(links, words):
    with pytest.raises(ne.InputError, match=words):
        partitioned(links, list("aab"))
