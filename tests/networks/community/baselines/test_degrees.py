"""What the degree null expects, and the evidence for each group against it."""

import itertools
import math
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from scipy.special import logsumexp
from small_graphs import with_degrees

import netevalues as ne
from netevalues.networks.community.baselines import switching
from netevalues.networks.data.ties import count_ties, split_ties


def against_degrees(graph, labels, **options):
    return ne.community_test(graph, labels, **{"null": "degree", "seed": 0} | options)


def with_hubs(nodes, odds, seed):
    """Heavy-tailed fitness, with higher odds inside the top tenth and inside the rest."""
    rng = np.random.default_rng(seed)
    fitness, top = np.sort(rng.pareto(1.5, nodes) + 1), np.arange(nodes) >= 0.9 * nodes
    chance = np.outer(fitness, fitness) * np.where(top[:, None] == top, odds, 1) * 3 / nodes
    return nx.Graph(np.triu(rng.random(chance.shape) < chance / (1 + chance), 1)), top


@pytest.mark.parametrize("given", [None, [0, 1, 0, 1, 0, 1, 1]])
def test_expected_counts_of_a_tiny_graph_are_its_mean_over_all_graphs(given):
    labels, graphs = np.array([0, 0, 1, 1, 1, 2, 2]), with_degrees([4, 3, 2, 2, 2, 2, 1])
    known = np.array(given or [0] * 7)
    cells = [sorted(map(sum, known[np.array(x)])) for x in graphs]
    graphs = [x for x, y in zip(graphs, cells, strict=True) if y == cells[0]]
    counts = Counter(tuple(labels[list(link)]) for links in graphs for link in links)
    frame = against_degrees(list(graphs[0]), labels, blocks="pairs", given=given).to_frame()
    wanted = [counts[block] / len(graphs) for block in frame.index]
    assert frame["expected"].tolist() == pytest.approx(wanted, abs=0.12)


@pytest.mark.parametrize("effort", [0, 1])
def test_expected_counts_with_hubs_are_those_of_rewired_graphs(effort):
    graph, top = with_hubs(150, 1, 0)
    result = against_degrees(graph, top, effort=effort, blocks="pairs")
    ends = sum(degree for node, degree in graph.degree if top[node])
    inside = []
    for seed in range(40):
        nx.double_edge_swap(graph, 500, 10**6, seed=seed)
        inside.append(graph.subgraph(np.flatnonzero(top)).size())
    assert ends**2 / 4 / graph.size() > 1.25 * np.mean(inside)  # what pairing stubs would expect
    assert result.groups()["expected"].iloc[1] == pytest.approx(np.mean(inside), rel=0.03)
    assert result.to_frame()["expected"].sum() == pytest.approx(graph.size(), rel=1e-3)


@pytest.mark.parametrize("kind", ["directed", "layers"])
def test_the_fit_agrees_with_rewiring_for_other_kinds_of_link(kind, monkeypatch):
    rng = np.random.default_rng(0)
    shape = (200, 200 if kind == "directed" else 150)
    odds = np.outer(*(np.sort(rng.lognormal(-1.8, 0.8, size)) for size in shape))
    cells = rng.random(shape) < odds / (1 + odds)
    labels = [np.arange(size) * 3 // size for size in shape]
    labels = labels[0] if kind == "directed" else tuple(labels)
    fitted = against_degrees(cells, labels, effort=0, blocks="pairs").to_frame()["expected"]
    monkeypatch.setattr("netevalues.networks.community.baselines.degrees._MOST_EXACT", 10**6)
    sampled = against_degrees(cells, labels, effort=1, blocks="pairs").to_frame()["expected"]
    assert not fitted.equals(sampled)
    assert fitted.tolist() == pytest.approx(sampled.tolist(), rel=0.03, abs=0.5)


def test_groups_that_hold_the_hubs_and_attract_are_said_to():
    result = against_degrees(*with_hubs(400, 1.6, 1), null="all", effort=20)
    assert result.to_dict()["finding"].startswith("Groups attract their own members")
    assert result.effect().estimate > 1


def test_labels_that_follow_the_degrees_mark_no_group():
    graph, _ = with_hubs(200, 1, 2)
    nx.double_edge_swap(graph, 5000, 10**6, seed=0)
    labels = np.argsort(np.argsort([degree for _, degree in graph.degree])) // 50
    result = against_degrees(graph, labels, null="all", effort=10)
    assert result.nulls["er"].groups()["reject"].any()
    assert not any(row["reject"] for row in result.to_dict()["groups"])


@pytest.mark.parametrize("options", [{}, {"effort": 0}, {"inferred": True}])
def test_conferences_hold_and_the_independents_do_not(options):
    table = against_degrees(ne.datasets.load_football(), "value", **options).groups()
    assert not table["reject"][5]
    assert table["reject"].sum() >= (7 if options.get("inferred") else 11)


@pytest.mark.slow
def test_null_mean_of_each_group_over_all_graphs():
    graphs, labels = with_degrees([2, 2, 2, 2, 1, 1]), [0, 0, 0, 1, 1, 2]
    logs = [
        against_degrees(list(x), labels, effort=0.25, seed=seed).groups()["log_evalue"]
        for seed, x in enumerate(graphs * 2)
    ]
    assert np.max(logs) > 1
    assert (np.exp(logs).mean(axis=0) < 1.25).all()  # sampled: the draws are random


def pairings(stubs):
    if not stubs:
        return [[]]
    return [
        [(stubs[0], stubs[k]), *rest]
        for k in range(1, len(stubs))
        for rest in pairings(stubs[1:k] + stubs[k + 1 :])
    ]


@pytest.mark.parametrize("bet", [0.5, 5.0])
@pytest.mark.parametrize("kind", ["matchings", "a hub", "directed"])
def test_null_mean_of_the_switching_bound_over_all_graphs(kind, bet, monkeypatch):
    monkeypatch.setattr(switching, "_BETS", np.array([bet]))
    if kind == "directed":  # of the arcs from 20 tails to 20 heads, only the first three matter
        heads = [
            [*x, *set(range(20, 40)) - set(x)] for x in itertools.permutations(range(20, 40), 3)
        ]
        graphs, members = np.array([list(enumerate(x)) for x in heads]), [0, 1, 2, 20, 21]
    else:
        graphs = np.array(pairings([*range(11), 11 if kind == "matchings" else 10]))
        graphs, members = graphs[(graphs[..., 0] != graphs[..., 1]).all(axis=1)], [0, 1, 7, 8]
    codes = np.isin(np.arange(graphs.max() + 1), members).astype(int)
    inside, values = codes[graphs].all(axis=2).sum(axis=1), np.zeros(3)
    for count in range(3):
        ties = count_ties(split_ties(*graphs[inside == count][0].T, kind == "directed"), codes, 2)
        values[count] = math.exp(switching.log_switching_evalues(ties, codes, 0 * codes, codes)[1])
    assert values[inside].mean() <= 1 < values[2]


@pytest.mark.parametrize(
    ("a", "b", "free"), [(55, 54.5, 445), (7.5, 7, 7.5), (30, 4, 9), (1, 1, 1)]
)
def test_the_switching_bound_lies_just_above_its_sum(a, b, free):
    t = np.arange(int(min(a, b) + 0.5))
    factors = np.log(switching._BETS[:, None] * (a - t) * (b - t) / (free - t) / (t + 1))
    exact = np.logaddexp(0, logsumexp(factors.cumsum(axis=1), axis=1))
    bound = switching._log_bounds(*np.array([a, b, free], dtype=float)[:, None, None])[0]
    assert (exact <= bound + 1e-9).all()
    assert (bound <= exact + math.log1p(len(t)) + 1e-9).all()


@pytest.mark.parametrize(("inside", "marked"), [(0.5, True), (0.0, False)])
def test_a_large_graph_is_not_rewired_for_groups_that_are_settled(inside, marked, monkeypatch):
    rng = np.random.default_rng(0)
    tails, heads = rng.integers(3000, size=(2, 22_000))
    heads = np.where(rng.random(len(heads)) < inside, heads - heads % 3 + tails % 3, heads)
    result = against_degrees(np.column_stack([tails, heads]), np.arange(3000) % 3, effort=1)
    monkeypatch.delattr("netevalues.networks.community.baselines.degrees.Chain")
    assert result.groups()["reject"].tolist() == [marked] * 3


def test_a_large_graph_is_rewired_for_a_group_that_avoids_itself():
    links = np.random.default_rng(0).integers(3000, size=(12_000, 2))
    links = links[(links % 3).any(axis=1)]
    table = against_degrees(links, np.arange(3000) % 3, effort=40).groups(0.1)
    assert table["log_evalue"][0] > 3
