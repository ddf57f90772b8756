"""Mutual ties, missing nodes and a search's labels; the ladder of nulls, effects and p-values."""

import itertools

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from command_line import run_json

import netevalues as ne

KARATE = ne.datasets.load_karate()


def test_mutual_ties_are_no_groups():
    graph = nx.gnm_random_graph(200, 1000, seed=0).to_directed()
    graph.remove_edges_from(list(graph.edges)[::4])
    assert "both ways" in ne.community_test(graph, seed=0).cautions[0]
    result = ne.community_test(graph, null="degree", seed=0)
    assert (result.reject(), result.cautions) == (False, ())
    chance = nx.gnm_random_graph(200, 4000, seed=0, directed=True)
    assert ne.community_test(chance, np.arange(200) % 2).cautions == ()


def test_missing_isolated_nodes_with_any_inferred_partition():
    whole = nx.gnp_random_graph(2000, 1e-4, seed=0)
    links = list(whole.edges)
    parts = nx.connected_components(nx.Graph(links))
    labels = {node: part for part, nodes in enumerate(parts) for node in nodes}
    listed = ne.community_test(links, labels, inferred=True)
    assert listed.log_evalue > 0
    assert any("isolated" in caution for caution in listed.cautions)
    assert not ne.community_test(
        links, labels, inferred=True, null="all", seed=0, effort=5
    ).reject()
    football = ne.community_test(list(ne.datasets.load_football().edges), seed=0)
    assert football.cautions == ()


def test_a_column_named_after_a_search_counts_as_inferred(tmp_path, monkeypatch):
    labels = pd.Series(dict(KARATE.nodes(data="club")))
    assert not ne.community_test(KARATE, labels.rename("class")).inferred
    assert ne.community_test(KARATE, labels.rename("Leiden_0.5")).inferred
    graph = KARATE.copy()
    nx.set_node_attributes(graph, labels.to_dict(), "Modularity Class")
    assert ne.community_test(graph, "Modularity Class").inferred
    monkeypatch.chdir(tmp_path)
    nx.to_pandas_edgelist(KARATE).to_csv("edges.csv", index=False)
    labels.rename("modularity_class").to_csv("nodes.csv", index_label="Id")
    command = "community edges.csv --partition nodes.csv"
    assert run_json(command)["inferred"]
    assert not run_json(f"{command} --no-inferred")["inferred"]


def test_all_holds_each_null_as_if_asked_alone():
    result = ne.community_test(KARATE, "club", null="all", seed=3)
    alone = {x: ne.community_test(KARATE, "club", null=x, seed=3) for x in ("er", "degree")}
    assert {x: y.log_evalue for x, y in result.nulls.items()} == {
        x: y.log_evalue for x, y in alone.items()
    }
    assert (result.log_evalue, result.null_name) == (alone["degree"].log_evalue, "degree")
    assert result.groups().equals(alone["degree"].groups())
    assert "attract their own members by more than the degrees" in result.to_dict()["finding"]


def test_all_says_when_the_degrees_explain_it():
    graph = nx.barabasi_albert_graph(300, 3, seed=0)
    nx.double_edge_swap(graph, 9000, 10**6, seed=0)
    hubs = {node: degree >= 9 for node, degree in graph.degree}
    result = ne.community_test(graph, hubs, null="all", seed=0)
    assert result.to_dict()["finding"].endswith("but no more than the degrees explain.")


def test_effects():
    given = ne.community_test(KARATE, "club").effect()
    assert given.estimate == pytest.approx(67 / 205 / (11 / 278))
    assert (given.low, given.high) == pytest.approx((2.9, 31), rel=0.03)
    paid = ne.community_test(KARATE, "club", inferred=True).effect()
    assert paid.low < 1 < given.high < paid.high
    degree = ne.community_test(KARATE, "club", null="degree", seed=0, effort=1).effect()
    assert degree.estimate == pytest.approx(67 / 37.5, rel=0.03)  # by networkx's double_edge_swap
    assert (degree.low, degree.high) == (None, None)


@pytest.mark.parametrize("blocks", ["auto", "groups"])
def test_the_exact_pvalue_is_a_share_of_all_graphs(blocks):
    pairs, labels = list(itertools.combinations(range(5), 2)), list("aabbc")
    graphs = list(itertools.combinations(pairs, 3))
    results = [ne.community_test(list(links), labels, blocks=blocks) for links in graphs]
    logs = np.round([result.log_evalue for result in results], 9)
    for at in (0, 7, 30, int(logs.argmax())):
        assert results[at].exact_pvalue() == pytest.approx(np.mean(logs >= logs[at]))


def test_no_exact_pvalue_after_another_search_or_with_weights():
    with pytest.raises(ne.InputError, match="repeat the search"):
        ne.community_test(KARATE, "club", inferred=True).exact_pvalue()
    with pytest.raises(ne.InputError, match="without weights"):
        ne.community_test(nx.karate_club_graph(), "club", weight=True).exact_pvalue()
