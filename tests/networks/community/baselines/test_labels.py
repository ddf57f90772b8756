"""Labels dealt to the nodes at random."""

import itertools
from collections import Counter

import networkx as nx
import numpy as np
import pytest

import netevalues as ne
from netevalues.networks.community.baselines.labels import Dealing, Statistics

LINKS = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (4, 5), (1, 4), (0, 5)]
GIVEN, CODES = [0, 0, 0, 0, 1, 1], (0, 0, 1, 2, 1, 2)
DEALINGS = sorted(x for x in set(itertools.permutations(CODES)) if sorted(x[4:]) == [1, 2])


def dealt(graph=LINKS, labels=CODES, **options):
    return ne.community_test(graph, list(labels), **{"null": "labels", "seed": 0} | options)


@pytest.mark.parametrize("directed", [False, True])
def test_null_mean_is_one_when_each_dealing_in_turn_is_the_data(directed):
    result = dealt(given=GIVEN, directed=directed)
    own, tables = result._baseline.dealing, {x.name: x.table for x in result.members}
    dealing = Dealing(own.graph, own.codes, own.layouts, np.linspace(-1, 2, len(LINKS)))
    measured = [
        dealing._measure(x, *(np.bincount(x[ends], minlength=3) for ends in np.transpose(LINKS)))
        for x in np.array(DEALINGS)
    ]
    for part in (0, 1):
        rows = [np.array([x[kind][part] for x in measured]) for kind in (0, 1)]
        turns = [Statistics(*(np.roll(x, k, axis=0) for x in rows)) for k in range(len(DEALINGS))]
        logs = [
            [*(x.log_evalue for x in turn.mixture(tables).members), *turn.group_log_evalues()]
            for turn in turns
        ]
        assert np.exp(logs).mean(axis=0) == pytest.approx(1)
        assert np.max(logs) > 1


def test_each_dealing_within_the_known_groups_is_equally_likely(monkeypatch):
    seen, measure = [], Dealing._measure
    monkeypatch.setattr(
        Dealing, "_measure", lambda *x: seen.append(tuple(x[1].tolist())) or measure(*x)
    )
    result = dealt(given=GIVEN)
    result.exact_pvalue(5000, seed=0)
    assert seen[0] == CODES
    counts = Counter(seen)
    assert sorted(counts) == DEALINGS
    assert list(counts.values()) == pytest.approx([len(seen) / len(DEALINGS)] * 24, rel=0.25)
    inside = np.mean([sum(x[a] == x[b] for a, b in LINKS) for x in DEALINGS])
    assert result.groups()["expected"].sum() == pytest.approx(inside)


def test_labels_stay_in_their_layer():
    cells = np.random.default_rng(0).random((12, 20)) < 0.4
    assert dealt(cells, ["row"] * 12 + ["column"] * 20).log_evalue == pytest.approx(0)


def test_geometry_is_no_evidence_and_real_labels_are():
    graph = nx.random_geometric_graph(150, 0.15, seed=0)
    west = np.array([x < 0.5 for _, (x, _) in graph.nodes(data="pos")])
    found = dealt(graph, west)
    assert found.evalue == pytest.approx(1000, rel=0.01)
    assert found.exact_pvalue(99, seed=0) == 0.01
    assert "monte-carlo-cap" in [note.code for note in found.notes]
    assert found.to_dict()["finding"].startswith("Groups attract their own members more than with")
    assert found.groups()["reject"].all()
    rng = np.random.default_rng(0)
    assert sum(dealt(graph, rng.permutation(west), seed=x).reject() for x in range(10)) <= 1


def test_labels_that_mark_the_hubs_get_a_caution_and_no_direction():
    graph = nx.barabasi_albert_graph(300, 4, seed=0)
    nx.double_edge_swap(graph, 6000, 10**6, seed=0)
    result = dealt(graph, [degree > 14 for _, degree in graph.degree])
    assert "attract" not in result.to_dict()["finding"]
    assert result.reject() <= ("labels-follow-degrees" in result.to_dict()["caution_codes"])


@pytest.mark.parametrize(
    "options",
    [
        {"partition": None},
        {"partition": CODES, "inferred": True},
        {"partition": ne.NodeLabels(np.array(CODES), found_by_search=True)},
    ],
)
def test_found_labels_are_refused(options):
    with pytest.raises(ne.InputError, match="cannot have been dealt at random"):
        ne.community_test(LINKS, null="labels", **options)
