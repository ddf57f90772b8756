"""The chain serves a score that knows nothing of groups."""

import math

import numpy as np
import pytest
from small_graphs import with_degrees

from netevalues.networks.data.graph import simple_graph
from netevalues.networks.swaps.chain import Chain
from netevalues.networks.swaps.primitives import can_swap, swap, swap_nodes

FAMILIES = {False: with_degrees([3, 2, 2, 1, 1, 1]), True: with_degrees([2, 1, 1, 1, 0], [1] * 5)}

either_kind = pytest.mark.parametrize("directed", [False, True])


def make_chain(links, directed, rng):
    graph = simple_graph(range(6), *zip(*links, strict=True), directed=directed)
    return Chain(graph, rng, lambda steps: None, ranks=np.zeros(6, dtype=np.int64))


def walk_by_length(state, score, draws, scale, fall):
    """H = −β Σ |tail − head|."""
    (beta,), (tails, heads, noise) = score, draws
    work = 0.0
    for step in range(len(noise)):
        a, b, c, d = swap_nodes(state, tails[step], heads[step])
        gain = (scale - step * fall) * beta * (abs(a - b) + abs(c - d) - abs(a - d) - abs(c - b))
        if gain >= -noise[step] and can_swap(state, a, b, c, d):
            swap(state, tails[step], heads[step])
            work += gain
    return work


@either_kind
def test_a_slow_path_gives_the_likelihood_ratio_and_has_null_mean_one(directed):
    graphs, rng = FAMILIES[directed], np.random.default_rng(0)
    chains = [make_chain(links, directed, rng) for links in graphs]
    values = np.exp(
        [
            [chain.fork().anneal(walk_by_length, (0.4,), 2000, cooling=True) for _ in range(30)]
            for chain in chains
        ]
    )
    weights = np.exp([-0.4 * sum(abs(a - b) for a, b in links) for links in graphs])
    assert weights.max() > 3 * weights.min()
    assert values.mean(axis=1) == pytest.approx(weights / weights.mean(), rel=0.1)
    error = math.sqrt(values.var(axis=1, ddof=1).mean() / values.size)
    assert values.mean() == pytest.approx(1, abs=4 * error)


@either_kind
def test_possible_swaps_are_those_that_keep_the_graph_simple(directed):
    links = FAMILIES[directed][0]
    arcs = {*links} if directed else {*links, *(link[::-1] for link in links)}
    expected = {
        (a, b, c, d)
        for a, b in arcs
        for c, d in arcs
        if a != d and c != b and (a, d) not in arcs and (c, b) not in arcs
    }
    chain = make_chain(links, directed, np.random.default_rng(0))
    assert expected
    assert set(map(tuple, np.hstack(list(chain.possible_swaps(5000))).T.tolist())) == expected
