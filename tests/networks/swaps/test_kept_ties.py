"""Swaps that keep mutual ties or known groups: exact null means by enumeration."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from small_graphs import proposals, with_degrees

from netevalues._utils.compilation import _as_views
from netevalues.networks.community.annealing.block_chain import BlockChain, walk
from netevalues.networks.community.annealing.proposal import Score
from netevalues.networks.data.graph import simple_graph
from netevalues.networks.data.partition import Partition
from netevalues.networks.swaps.chain import Chain

CODES, GIVEN = np.array([0, 0, 1, 1, 0, 1]), np.array([0, 1, 0, 1, 2, 2])
SCORE = Score(np.array([0.9, -0.4]), np.array([[0, 0.5], [-0.3, 0]]))


def ties(links):
    """Each node's mutual ties."""
    return Counter(a for a, b in links if (b, a) in links)


def between(links, given, directed):
    """The links between each pair of known groups, with mutual ties apart."""
    order = tuple if directed else sorted
    cells = Counter((*order(given[[a, b]]), (b, a) in links) for a, b in links)
    return frozenset(cells.items())


def chain_of(links, directed, given):
    graph = simple_graph(range(6), *zip(*links, strict=True), directed=directed)
    known = None if given is None else Partition(given, range(given.max() + 1))
    graph = replace(graph, given=known)
    return BlockChain(graph, CODES, np.random.default_rng(0), lambda steps: None)


def step_from(links, directed, given, score, scale):
    """The chance and the work of each move, read off the kernel by forcing it to accept."""
    start, moves = chain_of(links, directed, given), []
    terms = start.groups, start.codes, score.terms, np.zeros(start.groups)
    for (tail, head), chance in proposals(start, given).items():
        chain = start.fork()
        work = walk(_as_views(chain.state), terms, ([tail], [head], [np.inf]), scale, 0.0)
        after = (x if directed else sorted(x) for x in chain.present_links().T.tolist())
        moves.append((frozenset(map(tuple, after)), min(1, np.exp(work)) * chance, work))
    return moves


@pytest.mark.parametrize(
    ("directed", "given"),
    [(True, None), (False, GIVEN), (True, GIVEN % 2)],
    ids=["mutual ties", "known groups", "both"],
)
def test_the_null_mean_is_one_among_the_graphs_that_keep_them(directed, given):
    if directed:
        family = map(frozenset, with_degrees([2, 1, 1, 1, 1, 0], [1, 2, 1, 1, 0, 1]))
        graphs, score = [x for x in family if ties(x) == Counter(range(4))], SCORE
    else:
        graphs = list(map(frozenset, with_degrees([2, 2, 2, 2, 1, 1])))
        score = Score(SCORE.inside)
    if given is not None:
        kept = Counter(between(x, given, directed) for x in graphs).most_common(1)[0][0]
        graphs = [x for x in graphs if between(x, given, directed) == kept]
    means, moved = dict.fromkeys(graphs, 1.0), 0
    for scale in (0.3, 1.0):  # the mean of the rest of the path, from its last step backwards
        steps = {links: step_from(links, directed, given, score, scale) for links in graphs}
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


@pytest.mark.parametrize("directed", [False, True])
def test_picks_within_known_groups_have_the_chances_that_the_enumeration_takes(directed):
    chain = chain_of([(0, 1), (0, 2), (1, 3), (2, 5), (3, 4)], directed, GIVEN)
    drawn = Counter(map(tuple, np.hstack(list(chain.picks(100_000))).T.tolist()))
    chances = proposals(chain, GIVEN)
    assert drawn.keys() == chances.keys()
    assert [drawn[x] / 100_000 for x in chances] == pytest.approx(list(chances.values()), rel=0.1)


def test_many_known_groups_waste_few_proposals():
    rng = np.random.default_rng(0)
    graph = simple_graph(range(1000), *rng.integers(1000, size=(2, 4000)), directed=False)
    graph = replace(graph, given=Partition(np.arange(1000) % 50, range(50)))
    chain = Chain(graph, rng, lambda steps: None, np.arange(1000))
    assert sum(x.shape[1] for x in chain.possible_swaps(1000)) > 850
    before = between(set(zip(graph.source, graph.target, strict=True)), graph.given.codes, False)
    chain.shuffle(20_000)
    assert (
        between(set(zip(*chain.present_links(), strict=True)), graph.given.codes, False) == before
    )
