import itertools
import json
import math
import pickle

import networkx as nx
import numpy as np
import pytest
from scipy import stats
from small_graphs import node_pairs

import netevalues as ne
from netevalues.networks.adapters.streaming.chunks import LinkChunks
from netevalues.results.summary import CANNOT_DISCRIMINATE

KARATE = ne.datasets.load_karate()


def words(result):
    return " ".join(str(result).split())


@pytest.mark.parametrize(
    ("name", "attribute", "expected"),
    [
        ("karate", "club", 23.7978420710),
        ("football", "value", 810.1924164),
        ("polbooks", "value", 225.9004605),
    ],
)
def test_published_graphs_match_exact_arithmetic(name, attribute, expected):
    graph = getattr(ne.datasets, f"load_{name}")()
    result = ne.community_test(graph, attribute, blocks="pairs", prior="uniform")
    assert result.log_evalue == pytest.approx(expected, abs=1e-6)
    assert (result.inferred, result.seed) == (False, None)


def test_auto_is_the_mean_of_the_layouts():
    graph = ne.datasets.load_polbooks()
    result = ne.community_test(graph, "value")
    each = {
        layout: ne.community_test(graph, "value", blocks=layout).log_evalue
        for layout in ("pairs", "planted", "groups")
    }
    assert {member.name: member.log_evalue for member in result.members} == each
    assert result.evalue == pytest.approx(np.mean(np.exp(list(each.values()))))
    assert result.strongest.name == max(each, key=each.get)
    assert result.table is result.strongest.table


@pytest.mark.parametrize(("labels", "directed"), [("aabbc", False), ("aabc", True)])
def test_null_mean_is_at_most_one(labels, directed):
    values = []
    for links in itertools.combinations(node_pairs(len(labels), directed), 3):
        graph = nx.empty_graph(len(labels), nx.DiGraph if directed else nx.Graph)
        graph.add_edges_from(links)
        values.append(ne.community_test(graph, list(labels)).evalue)
    assert 0.8 < np.mean(values) <= 1 + 1e-9


def test_auto_beats_chi_square_on_a_weak_planted_partition():
    ours = theirs = 0
    for seed in range(10):
        graph = nx.planted_partition_graph(30, 20, 0.034, 0.02, seed=seed)
        result = ne.community_test(graph, "block")
        table = result.learnable_tables()["pairs"]
        ours += result.reject()
        theirs += stats.chi2_contingency([table.ones, table.sizes - table.ones])[1] <= 0.05
    assert ours >= 9
    assert theirs < ours


@pytest.mark.parametrize("null", ["er", "degree"])
@pytest.mark.parametrize(
    ("graph", "labels"),
    [
        (nx.empty_graph(4), [0, 0, 1, 1]),
        (nx.complete_graph(4), [0, 0, 1, 1]),
        (nx.complete_graph(3, nx.DiGraph), None),
        (nx.path_graph(4), [0, 0, 0, 0]),
        (nx.empty_graph(1), [0]),
        (nx.empty_graph(1), None),
        (nx.empty_graph(4), None),
    ],
)
def test_data_that_cannot_discriminate(graph, labels, null):
    result = ne.community_test(graph, labels, null=null)
    assert result.evalue == 1
    assert CANNOT_DISCRIMINATE in result.notes
    assert not result.to_frame().empty


def test_only_unequal_degrees_against_erdos_renyi_warn_of_degrees():
    hubs = [int(degree > 5) for _, degree in KARATE.degree]
    assert "degrees alone can cause" in words(ne.community_test(KARATE, hubs))
    assert "null='degree'" in words(ne.community_test(KARATE, hubs))
    assert "degrees alone" not in words(ne.community_test(KARATE, "club"))
    assert "degrees alone" not in words(ne.community_test(KARATE, [0, 1] * 17))
    assert "degrees alone" not in words(ne.community_test(KARATE, "club", null="degree", seed=0))


def test_streamed_links_give_the_same_answers():
    links, labels = np.array(KARATE.edges), nx.get_node_attributes(KARATE, "club")
    chunks = LinkChunks(lambda: [tuple(part.T) for part in np.array_split(links, 3)])
    streamed, whole = (ne.community_test(x, labels, inferred=True) for x in (chunks, KARATE))
    assert streamed.log_evalue == whole.log_evalue
    assert streamed.partition == labels
    assert streamed.groups().equals(whole.groups())


@pytest.mark.parametrize("options", [{"partition": "club"}, {"null": "degree"}, {}])
def test_results_pickle_and_become_json(options):
    result = ne.community_test(KARATE, seed=0, **options)
    record = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert pickle.loads(pickle.dumps(result)).to_dict() == record
    assert record["log_evalue_if_inferred"] == result.log_evalue_if_inferred
    if result.inferred:
        assert dict(zip(*record["partition"].values(), strict=True)) == result.partition


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("null", "configuration"),
        ("blocks", "all"),
        ("inferred", "yes"),
        ("prior", "flat"),
        ("seed", -1),
        ("seed", 0.5),
        ("effort", -1),
        ("effort", math.nan),
        ("effort", "high"),
    ],
)
def test_bad_arguments_are_named(name, value):
    with pytest.raises(ne.InputError, match=f"{name}="):
        ne.community_test(KARATE, "club", **{name: value})
