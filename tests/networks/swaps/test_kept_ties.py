"""Swaps that keep mutual ties, or the links between strata: exact null means by enumeration."""

import itertools
from collections import Counter

import numpy as np
import pytest
from small_graphs import with_degrees

from netevalues.networks.community.block_chain import BlockChain, walk
from netevalues.networks.community.proposal import Score
from netevalues.networks.data.graph import simple_graph
from netevalues.networks.swaps.compilation import _as_views

CODES, STRATA = np.array([0, 0, 1, 1, 0, 1]), np.array([0, 1, 0, 1, 2, 2])
SCORE = Score(np.array([0.9, -0.4]), np.array([[0, 0.5], [-0.3, 0]]))


def ties(links):
    """Each node's mutual ties."""
    return Counter(a for a, b in links if (b, a) in links)


def between_strata(links):
    return Counter(tuple(sorted(STRATA[list(link)])) for link in links)


def chain_of(links, directed, strata):
    graph = simple_graph(range(6), *zip(*links, strict=True), directed=directed)
    return BlockChain(graph, CODES, np.random.default_rng(0), lambda steps: None, strata)


def step_from(links, directed, strata, score, scale):
    """The chance and the work of each move, read off the kernel by forcing it to accept."""
    start, moves = chain_of(links, directed, strata), []
    first_head = start.links if directed else 0
    ends = range(len(start.ends) - first_head)
    terms = start.groups, start.codes, score.terms, np.zeros(start.groups)
    for tail, head in itertools.product(ends, repeat=2):
        chain = start.fork()
        work = walk(
            _as_views(chain.state), terms, ([tail], [head + first_head], [np.inf]), scale, 0.0
        )
        after = (x if directed else sorted(x) for x in chain.present_links().T.tolist())
        moves.append((frozenset(map(tuple, after)), min(1, np.exp(work)) / len(ends) ** 2, work))
    return moves


@pytest.mark.parametrize("directed", [True, False], ids=["mutual ties", "strata"])
def test_the_null_mean_is_one_among_the_graphs_that_keep_them(directed):
    if directed:
        family = map(frozenset, with_degrees([2, 1, 1, 1, 1, 0], [1, 2, 1, 1, 0, 1]))
        graphs = [x for x in family if ties(x) == Counter(range(4))]
        strata, score = None, SCORE
    else:
        family = list(map(frozenset, with_degrees([2, 2, 2, 2, 1, 1])))
        kept = Counter(frozenset(between_strata(x).items()) for x in family).most_common(1)[0][0]
        graphs = [x for x in family if frozenset(between_strata(x).items()) == kept]
        strata, score = STRATA, Score(SCORE.inside)
    means, moved = dict.fromkeys(graphs, 1.0), 0
    for scale in (0.3, 1.0):  # the mean of the rest of the path, from its last step backwards
        steps = {links: step_from(links, directed, strata, score, scale) for links in graphs}
        moved += sum(after != links for links in graphs for after, _, _ in steps[links])
        means = {
            links: means[links]
            + sum(
                chance * (np.exp(-work) * means[after] - means[links])
                for after, chance, work in moves
            )
            for links, moves in steps.items()
        }
    assert moved
    assert max(means.values()) > 1.01
    assert np.mean(list(means.values())) == pytest.approx(1, abs=1e-12)
