"""Erdős–Rényi within each pair of known groups, on every graph that the null allows."""

import itertools
from collections import defaultdict

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from small_graphs import node_pairs

import netevalues as ne
from netevalues.networks.community.baselines import known_groups

GIVEN, LABELS = [0, 0, 0, 1, 1, 1], list("aabbca")


def family(kind):
    """All graphs with the same numbers of links between the known groups."""
    layers = [0, 1, 1, 0, 1, 0]
    cells = defaultdict(list)
    for a, b in node_pairs(6, kind != "undirected"):
        if kind != "layers" or layers[a] < layers[b]:
            cells[GIVEN[a], GIVEN[b]].append((a, b))
    totals = {
        "undirected": {(0, 0): 1, (0, 1): 2},
        "directed": {(0, 0): 2, (1, 0): 1},
        "layers": {(0, 0): 1, (1, 0): 2, (1, 1): 1},
    }[kind]
    for chosen in itertools.product(*(itertools.combinations(cells[x], totals[x]) for x in totals)):
        graph = nx.empty_graph(6, nx.DiGraph if kind == "directed" else nx.Graph)
        graph.add_edges_from(itertools.chain(*chosen))
        if kind == "layers":
            nx.set_node_attributes(graph, dict(enumerate(layers)), "bipartite")
        yield graph


@pytest.mark.parametrize(
    "kind", ["undirected", pytest.param("directed", marks=pytest.mark.slow), "layers"]
)
def test_null_means_expected_counts_and_the_exact_pvalue(kind):
    results = [ne.community_test(graph, LABELS, given=GIVEN) for graph in family(kind)]
    each = np.exp([[x.log_evalue for x in result.members] for result in results])
    assert (each.mean(axis=0) <= 1).all()
    assert each.max() > 2
    groups = pd.concat([result.groups() for result in results])
    assert (np.exp(groups["log_evalue"]).groupby("group").mean() <= 1 + 1e-12).all()
    for layout, member in enumerate(results[0].members):
        mean = np.mean([x.members[layout].table.ones for x in results], axis=0)
        assert results[0]._baseline.expected(member.name) == pytest.approx(mean)
    logs = np.array([result.log_evalue for result in results])
    chance = np.mean(logs >= logs.max() - 1e-9)
    assert results[logs.argmax()].exact_pvalue(20_000, seed=0) == pytest.approx(chance, rel=0.2)


def test_null_mean_over_all_orders_of_the_weights_within_cells():
    within, across = [(0, 1), (0, 2), (1, 2)], [(0, 5), (2, 3), (1, 4), (2, 5)]
    values = []
    for first in itertools.permutations((7, 8, 1)):
        for second in sorted(set(itertools.permutations((2, 2, 9, 9)))):
            rows = [(*x, y) for x, y in zip(within + across, first + second, strict=True)]
            result = ne.community_test(rows, LABELS, given=GIVEN, weight=True)
            values.append(np.exp(result._weights.mixture.log_evalue))
    assert np.mean(values) <= 1 < max(values)


def test_one_known_group_has_most_of_the_evidence_of_none():
    graph = nx.planted_partition_graph(4, 50, 0.1, 0.04, seed=0)
    plain, given = (ne.community_test(graph, "block", given=x) for x in (None, [0] * 200))
    assert given.log_evalue == pytest.approx(plain.log_evalue, rel=0.15)


def test_too_many_parts_leave_out_the_pairs_or_refuse_them(monkeypatch):
    monkeypatch.setattr(known_groups, "_MOST_PARTS", 3)
    graph = next(family("undirected"))
    members = ne.community_test(graph, LABELS, given=GIVEN).members
    assert [x.name for x in members] == ["planted", "groups"]
    with pytest.raises(ne.InputError, match="past the limit"):
        ne.community_test(graph, LABELS, given=GIVEN, blocks="pairs")
