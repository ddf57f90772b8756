"""The annealed path has null mean 1: exactly, by transition matrices, and by running it."""

import itertools
import math
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from scipy import stats
from small_graphs import with_degrees

from netevalues.networks.adapters.conversion import as_graph
from netevalues.networks.community.annealing.block_chain import BlockChain, walk
from netevalues.networks.community.annealing.proposal import Score
from netevalues.networks.community.annealing.tilts import Strengths, _draw_factors, vary_by_block
from netevalues.networks.data.graph import simple_graph
from netevalues.networks.swaps.primitives import link_key

FAMILIES = {
    "undirected": (with_degrees([3, 2, 2, 1, 1, 1]), [0, 0, 1, 1, 2, 2], False),
    "directed": (with_degrees([2, 1, 1, 1, 0], [1, 1, 1, 1, 1]), [0, 0, 1, 1, 2], True),
}
INSIDE = np.array([1.2, 0.7, -0.4])
BETWEEN = np.array([[0.0, -0.8, 0.9], [0.3, 0.2, 1.1], [-0.5, 0.4, 0.0]])

each_family = pytest.mark.parametrize("family", FAMILIES)
each_kind = pytest.mark.parametrize("by_pair", [False, True])


def make_score(by_pair, directed):
    return Score(INSIDE, BETWEEN + BETWEEN.T * (not directed)) if by_pair else Score(INSIDE)


def make_chain(links, family, rng=None):
    _, codes, directed = FAMILIES[family]
    graph = simple_graph(range(len(codes)), *zip(*links, strict=True), directed=directed)
    return BlockChain(graph, np.array(codes), rng, lambda steps: None)


def links_of(ends, directed):
    kept = [(a, b) for k, (a, mate, b) in enumerate(np.reshape(ends, (-1, 3)).tolist()) if k < mate]
    return tuple(sorted(link if directed else tuple(sorted(link)) for link in kept))


def as_matrix(score):
    return np.diag(score.inside) + (score.between if score.between.size else 0)


def pick_chances(chain, score):
    """The chance of each pick, as the proposal declares it to the kernel."""
    boost, groups = as_matrix(chain.proposal(score).boost), chain.codes[chain.ends[:, 0]]
    ends = range(2 * chain.links)
    sides = (ends[: chain.links], ends[chain.links :]) if chain.directed else (ends, ends)
    odds = {(p, q): 1 + boost[groups[p], groups[q]] for p, q in itertools.product(*sides)}
    total = sum(odds.values())
    return {pick: value / total for pick, value in odds.items()}


def moves(chain, score, scale):
    """Each move's chance, end and work, from the kernel itself.

    A step is accepted once its exponential noise passes a threshold, found here by bisection.
    """
    boost = chain.proposal(score).boost
    terms = chain.groups, chain.codes.tolist(), score.terms.tolist(), boost.terms.tolist()
    start, slots = chain.ends.ravel().tolist(), chain._slots.tolist()

    def step(pick, noise):
        state = list(start), list(slots), *chain.state[2:]
        return state[0], walk(state, terms, (pick[:1], pick[1:], [noise]), scale, 0.0)

    for pick, chance in pick_chances(chain, score).items():
        ends, work = step(pick, math.inf)
        low, high = 0.0, 16.0 * (step(pick, 0.0)[0] != ends)
        while high - low > 1e-10:
            middle = (low + high) / 2
            low, high = (low, middle) if step(pick, middle)[0] == ends else (middle, high)
        yield chance * math.exp(-high), links_of(ends, chain.directed), work
        yield chance * -math.expm1(-high), links_of(start, chain.directed), 0.0


@each_family
@each_kind
def test_null_mean_is_exactly_one(family, by_pair):
    graphs, codes, directed = FAMILIES[family]
    score, position = make_score(by_pair, directed), {links: k for k, links in enumerate(graphs)}
    worth = np.array([sum(as_matrix(score)[codes[a], codes[b]] for a, b in x) for x in graphs])
    mean = np.ones(len(graphs))  # of the e-value of the rest of the path, from each graph
    for scale in (0.4, 1.0):
        chances, gains = np.zeros((2, len(graphs), len(graphs)))
        for row, links in enumerate(graphs):
            for chance, end, work in moves(make_chain(links, family), score, scale):
                chances[row, position[end]] += chance
                gains[row, position[end]] += chance * math.exp(-work)
        flow = np.exp(scale * worth)[:, None] * chances
        assert flow == pytest.approx(flow.T, rel=1e-8)
        mean = np.linalg.matrix_power(gains, 5) @ mean
    assert mean.max() > 1.5
    assert mean.mean() == pytest.approx(1, abs=1e-8)


@each_family
@each_kind
def test_picks_follow_the_chances_that_the_kernel_corrects_for(family, by_pair):
    graphs, _, directed = FAMILIES[family]
    chain = make_chain(graphs[0], family, np.random.default_rng(0))
    score = make_score(by_pair, directed)
    chances = pick_chances(chain, score)
    assert max(chances.values()) > 1.2 * min(chances.values())
    picks = chain.proposal(score).aim(np.hstack(list(chain.picks(200_000))), chain.rng)
    seen = Counter(zip(*picks.tolist(), strict=True))
    expected = 200_000 * np.array(list(chances.values()))
    assert stats.chisquare([seen[pick] for pick in chances], expected).pvalue > 1e-3


def assert_mean_is_one(logs, precision):
    """`logs` has a row of runs for each graph."""
    values = np.exp(logs)
    error = math.sqrt(values.var(axis=1, ddof=1).mean() / values.size)
    assert error < precision
    assert values.mean() == pytest.approx(1, abs=4 * error)


@each_family
@each_kind
def test_null_mean_of_real_runs(family, by_pair):
    graphs, _, directed = FAMILIES[family]
    score, rng = make_score(by_pair, directed), np.random.default_rng(0)
    chains = [make_chain(links, family, rng) for links in graphs]
    logs = [[chain.fork().run(score, 300, cooling=True) for _ in range(120)] for chain in chains]
    assert_mean_is_one(logs, precision=0.03)


@each_family
def test_paying_for_the_strength_keeps_the_null_mean(family):
    rng, logs = np.random.default_rng(0), []
    for links in FAMILIES[family][0]:
        chain = make_chain(links, family, rng)
        strengths = Strengths(chain, 20_000)
        draws = [strengths.draw(rng) for _ in range(60)]
        runs = [chain.fork().run(Score(np.full(3, beta)), 3000, cooling=True) for beta, _ in draws]
        logs.append(np.add(runs, [log_ratio for _, log_ratio in draws]))
    assert_mean_is_one(logs, precision=0.05)


def test_the_weight_of_block_terms_undoes_their_guess():
    # Weighted by w / q, the factors follow w, under which each has mean 1.
    chain = make_chain(FAMILIES["directed"][0][0], "directed", np.random.default_rng(0))
    draws = [_draw_factors(np.array([0, 1]), np.array([0.5, 0.3]), chain) for _ in range(5000)]
    terms, weights = map(np.array, zip(*draws, strict=True))
    assert np.exp(terms[:, 1]).mean() > 1.2
    assert_mean_is_one([weights], precision=0.03)
    assert_mean_is_one([weights + terms[:, 1]], precision=0.03)


@each_family
def test_terms_of_pairs_are_symmetric_unless_directed(family):
    chain = make_chain(FAMILIES[family][0][0], family, np.random.default_rng(0))
    between = vary_by_block(chain, Score(np.zeros(3)), "pairs", 400)[0].between
    assert between.all()
    assert np.array_equal(between, between.T) != chain.directed


@pytest.mark.parametrize("directed", [False, True])
def test_a_long_run_keeps_the_degrees_and_the_hash_set(directed):
    before = nx.gnm_random_graph(60, 680, seed=0, directed=directed)
    chain = BlockChain(
        as_graph(before), np.arange(60) % 3, np.random.default_rng(0), lambda steps: None
    )
    chain.run(make_score(True, directed), 100_000, cooling=True)
    links = links_of(chain.ends, directed)
    after = type(before)(links)
    assert after.size() == 680
    assert not nx.number_of_selfloops(after)
    for view in ("in_degree", "out_degree") if directed else ("degree",):
        assert dict(getattr(after, view)) == dict(getattr(before, view))
    assert len(set(links) & set(before.edges)) < 400
    assert sorted(chain._slots[chain._slots > 0]) == sorted(link_key(*x, directed) for x in links)
