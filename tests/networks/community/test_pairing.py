"""The pairing route, with its random choices and the graphs of its null enumerated."""

import itertools
import math
from collections import Counter
from functools import cache
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import netevalues as ne
from netevalues.networks.community.pairing import simple
from netevalues.networks.community.pairing.counts import log_count_ratios
from netevalues.networks.data.ties import Ties

LAYOUTS = ("planted", "groups", "pairs")
# Each kind of link is a list of rows of degrees: undirected, or tails over heads.
DEGREES = {
    "undirected": [[[3, 2, 2, 1, 1, 1]]],
    "bipartite": [[[2, 2, 1, 0, 0, 0], [0, 0, 0, 2, 2, 1]]],
    "mutual": [[[1, 1, 1, 1, 0, 0]], [[1, 0, 0, 0, 1, 1], [0, 1, 1, 0, 1, 0]]],
}
PARTITIONS = [(0, 0, 1, 1, 0, 1), (0, 1, 2, 0, 1, 2), (0, 0, 0, 1, 2, 3)]
RATIOS = {}  # many graphs share their block counts


def matchings(ends):
    if not ends:
        yield ()
    for at in range(1, len(ends)):
        for rest in matchings(ends[1:at] + ends[at + 1 :]):
            yield ((ends[0], ends[at]), *rest)


@cache
def pairings(name):
    """How many pairings give each multigraph, which has a tuple of links for each kind."""
    kinds = []
    for rows in DEGREES[name]:
        ends = [np.repeat(range(len(row)), row).tolist() for row in rows]
        directed = (zip(ends[0], x, strict=True) for x in itertools.permutations(ends[-1]))
        kinds.append([tuple(sorted(x)) for x in (directed if rows[1:] else matchings(ends[0]))])
    return Counter(itertools.product(*kinds))


def is_simple(graph):
    pairs = [frozenset(link) for links in graph for link in links]
    return len({pair for pair in pairs if len(pair) == 2}) == len(pairs)


def simple_graphs(name):
    return list(filter(is_simple, pairings(name)))


def simple_chance(name):
    return sum(map(pairings(name).get, simple_graphs(name))) / pairings(name).total()


def as_ties(name, graph, codes):
    shape, codes = (max(codes) + 1,) * 2, np.array(codes)
    return [
        Ties(np.array(rows), sparse.csr_matrix(([1] * len(x), tuple(codes[np.array(x).T])), shape))
        for rows, x in zip(DEGREES[name], graph, strict=True)
    ]


def count_ratios(name, graph, codes):
    ties = as_ties(name, graph, codes)
    matrices = (x.counts if x.directed else x.counts + x.counts.T for x in ties)
    key = name, codes, *(x.toarray().tobytes() for x in matrices)
    if key not in RATIOS:
        RATIOS[key] = np.exp([*log_count_ratios(ties, LAYOUTS, np.random.default_rng(0)).values()])
    return RATIOS[key]


def mean_gain(name, graph, codes):
    """Over every order of the links."""
    ties, links = as_ties(name, graph, codes), [tuple(np.array(x).T) for x in graph]
    orders = map(np.array, itertools.permutations(range(sum(map(len, graph)))))
    rngs = (SimpleNamespace(permutation=lambda _, order=order: order) for order in orders)
    return np.exp([simple.log_simple_gain(ties, links, np.array(codes), x) for x in rngs]).mean()


class EveryChoice:
    """Stands for the uniform numbers, and steps through all that `int(u * n)` can give."""

    def __init__(self):
        self.choices, self.at = [], 0

    def random(self, size):
        return [self] * size

    def __mul__(self, options):
        if self.at == len(self.choices):
            self.choices.append([0, options])
        self.at += 1
        return self.choices[self.at - 1][0]

    def mean(self, function):
        total = 0.0
        while True:
            self.at = 0
            total += function(self) / math.prod(options for _, options in self.choices)
            while self.choices and self.choices[-1][0] + 1 == self.choices[-1][1]:
                self.choices.pop()
            if not self.choices:
                return total
            self.choices[-1][0] += 1


@pytest.mark.parametrize("at_once", [3, 100])
@pytest.mark.parametrize("name", DEGREES)
def test_the_chance_of_a_simple_pairing_is_estimated_without_bias(name, at_once, monkeypatch):
    monkeypatch.setattr(simple, "call", lambda kernel, *arguments: kernel(*arguments))
    monkeypatch.setattr(simple, "_ENDS_AT_ONCE", at_once)
    ties = as_ties(name, simple_graphs(name)[0], PARTITIONS[0])
    mean = EveryChoice().mean(lambda rng: math.exp(simple.try_pairing(ties, rng)))
    assert mean == pytest.approx(simple_chance(name), rel=1e-12)


@pytest.mark.parametrize("codes", PARTITIONS)
@pytest.mark.parametrize("name", DEGREES)
def test_the_count_ratio_has_mean_at_most_one_over_all_pairings(name, codes):
    ratios = [count_ratios(name, graph, codes) for graph in pairings(name)]
    means = np.average(ratios, axis=0, weights=list(pairings(name).values()))
    assert np.all((means > 0.5) & (means <= 1 + 1e-9))


@pytest.mark.parametrize("codes", PARTITIONS)
@pytest.mark.parametrize("name", DEGREES)
def test_the_null_mean_is_at_most_one(name, codes):
    # The estimate of P(simple) is independent of the rest, so its mean stands for it.
    each = [count_ratios(name, x, codes) * mean_gain(name, x, codes) for x in simple_graphs(name)]
    means = simple_chance(name) * np.mean(each, axis=0)
    assert np.all((means > 0.15) & (means <= 1 + 1e-9))


@pytest.mark.parametrize("name", ["undirected", "bipartite"])
def test_in_one_group_only_dead_ends_are_lost(name, monkeypatch):
    gains = [mean_gain(name, graph, (0,) * 6) for graph in simple_graphs(name)]
    monkeypatch.setattr(simple, "call", lambda kernel, *arguments: kernel(*arguments))
    ties = as_ties(name, simple_graphs(name)[0], (0,) * 6)
    completed = EveryChoice().mean(lambda rng: simple.try_pairing(ties, rng) > -math.inf)
    assert simple_chance(name) * np.mean(gains) == pytest.approx(completed, rel=1e-12)


def test_trying_again_after_dead_ends_keeps_the_mean_below_the_chance(monkeypatch):
    ties, logs = as_ties("undirected", simple_graphs("undirected")[0], PARTITIONS[0]), []
    for dead_ends in range(200):
        tries = iter([-math.inf] * dead_ends + [0.0])
        monkeypatch.setattr(simple, "try_pairing", lambda *_, tries=tries: next(tries))
        logs.append(simple.log_simple_chance(ties, None))
    assert 0.999 < np.exp(logs).sum() <= 1 and logs[3] > -5


def test_no_seed_is_unlucky_without_swaps():
    graph, labels = nx.planted_partition_graph(2, 50, 0.6, 0.1, seed=0), np.arange(100) // 50
    results = (ne.community_test(graph, labels, null="degree", effort=0, seed=x) for x in range(20))
    assert min(result.log_evalue for result in results) > 50
