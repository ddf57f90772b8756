"""The sum over partitions, with its random choices and the graphs of its nulls enumerated.

Its null mean is 1 if the labels are weighted without bias, each e(b, θ) has null mean 1, and the
prior is the same for every graph of the null. The last test puts the three together.
"""

import copy
import itertools
import math
from collections import Counter
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from small_graphs import node_pairs, with_degrees

from netevalues._utils.compilation import call
from netevalues.networks.community.summing import estimate, labels
from netevalues.networks.community.summing.expected import Expected
from netevalues.networks.data.graph import simple_graph
from netevalues.networks.data.partition import Partition
from netevalues.networks.swaps.chain import Chain

KNOWN = (0, 0, 1, 1, 1)
CODES = np.array([0, 1, 0, 1, 1])


def graph_of(links, nodes=5, directed=False, rows=0, known=None):
    graph = simple_graph(range(nodes), *np.array(links).T, directed=directed)
    given = known and Partition(np.array(known), (0, 1))
    return replace(graph, in_rows=np.arange(nodes) < rows if rows else None, given=given)


def between_known(links):
    return sorted(KNOWN[a] + KNOWN[b] for a, b in links)


def mutual(links):
    return Counter(a for a, b in links if (b, a) in links)


def alike(graphs, kept, value):
    return [links for links in graphs if kept(links) == value]


UNDIRECTED = list(itertools.combinations(node_pairs(5, False), 3))
ACROSS = itertools.product(range(2), range(2, 5))
ARCS = with_degrees([2, 1, 1, 1, 0], [1, 1, 1, 1, 1])
# For each null and kind of graph: all its graphs, and how to read them.
NULLS = {
    ("er", "plain"): (UNDIRECTED, {}),
    ("er", "directed"): (list(itertools.combinations(node_pairs(5, True), 2)), {"directed": True}),
    ("er", "layers"): (list(itertools.combinations(ACROSS, 3)), {"directed": True, "rows": 2}),
    ("er", "given"): (alike(UNDIRECTED, between_known, [1, 1, 2]), {"known": KNOWN}),
    ("degree", "plain"): (with_degrees([2, 2, 2, 1, 1]), {}),
    ("degree", "mutual"): (alike(ARCS, mutual, {0: 1, 1: 1, 2: 1, 3: 1}), {"directed": True}),
    ("degree", "layers"): (
        with_degrees([2, 2, 0, 0, 0], [0, 0, 1, 1, 2]),
        {"directed": True, "rows": 2},
    ),
    ("degree", "given"): (
        alike(with_degrees([2, 2, 2, 1, 1]), between_known, [0, 1, 1, 2]),
        {"known": KNOWN},
    ),
}


def graphs_of(null, kind):
    graphs, options = NULLS[null, kind]
    assert len(graphs) > 1
    return [graph_of(links, **options) for links in graphs]


def every_path(run):
    """Call `run(pick)` for each sequence of choices, and yield its chance and result."""
    stack = [[]]
    while stack:
        prefix, made, chance = stack.pop(), [], [1.0]

        def pick(chances, total, uniform, prefix=prefix, made=made, chance=chance):
            if len(made) >= len(prefix):
                stack.extend([*made, other] for other in range(1, len(chances)))
            made.append(prefix[len(made)] if len(made) < len(prefix) else 0)
            chance[0] *= chances[made[-1]] / total
            return made[-1]

        result = run(pick)
        yield chance[0], result


def test_a_label_is_picked_in_proportion():
    picks = [labels._pick([1.0, 0.0, 2.0, 5.0], 8.0, x) for x in np.arange(0.5, 8) / 8]
    assert picks == [0, 2, 2, 3, 3, 3, 3, 3]


@pytest.mark.parametrize(
    ("null", "graph"),
    [
        ("er", graph_of([(0, 1)], 3, known=(0, 1, 1))),
        ("degree", graph_of([(0, 1), (1, 0), (1, 2)], 3, directed=True)),
    ],
)
def test_each_labelling_gets_its_prior_weight_on_average(null, graph, monkeypatch):
    monkeypatch.setattr(labels, "call", lambda kernel, *arguments: kernel(*arguments))
    model, means = Expected(graph, null), Counter()
    for start in itertools.product(range(2), repeat=3):
        rng = SimpleNamespace(
            integers=lambda *_, start=start, **__: np.array(start), random=np.zeros
        )
        fresh = labels.Annealing(model, 2, rng, lambda _: None)

        def run(pick, fresh=fresh):
            monkeypatch.setattr(labels, "_pick", pick)
            state = copy.copy(fresh)
            state.codes, state._fields = fresh.codes.copy(), fresh._fields.copy()
            state.run(1.5, 2)
            return state

        for chance, state in every_path(run):
            means[tuple(state.codes)] += (
                chance / 8 * math.exp(state.log_weight - state.log_stand_in)
            )
    assert list(means.values()) == pytest.approx([1 / 8] * 8, rel=1e-9)


@pytest.mark.parametrize(("null", "kind"), NULLS)
def test_the_prior_is_the_same_for_every_graph_of_the_null(null, kind):
    models = [Expected(graph, null) for graph in graphs_of(null, kind)[:12]]
    expected = [(x.ends @ x.rates @ x.ends.T).toarray() - np.diag(x.itself) for x in models]
    assert np.allclose(expected, expected[0])
    assert np.ptp([(x.density, x.branching) for x in models], axis=0) == pytest.approx([0, 0])


@pytest.mark.parametrize("kind", ["plain", "directed", "layers", "given"])
def test_the_normaliser_is_the_mean_over_all_graphs(kind):
    graphs = NULLS["er", kind][0]
    inside = np.array([sum(CODES[a] == CODES[b] for a, b in links) for links in graphs])
    model = Expected(graphs_of("er", kind)[-1], "er")
    assert model.log_normaliser(CODES, 1.3) == pytest.approx(np.log(np.exp(1.3 * inside).mean()))
    assert model.inside(CODES) == pytest.approx((inside[-1], inside.mean()))


def mean_of_path(chain, scales):
    """The mean of e over every pick and every verdict on it."""
    if not scales:
        return 1.0
    ends, total = range(len(chain.ends)), []
    sides = (ends[: chain.links], ends[chain.links :]) if chain.directed else (ends, ends)
    stay = mean_of_path(chain, scales[1:])
    for p, q in itertools.product(*sides):

        def step(noise, p=p, q=q):
            moved = chain.fork()
            draws = np.array([p]), np.array([q]), np.array([noise])
            score = CODES.astype(np.int32), 1.3
            return moved, call(estimate._tilt, moved.state, score, draws, scales[0], 0.0)

        moved, gain = step(math.inf)
        if gain < 0:  # exponential noise exceeds −gain with chance exp(gain)
            assert (step(-0.99 * gain)[1], step(-1.01 * gain)[1]) == (0, gain)
        taken = min(1, math.exp(gain)) * (not np.array_equal(moved.ends, chain.ends))
        onward = mean_of_path(moved, scales[1:]) if taken else 0
        total.append(taken * math.exp(-gain) * onward + (1 - taken) * stay)
    return np.mean(total)


@pytest.mark.parametrize("kind", ["plain", "mutual", "layers", "given"])
def test_a_path_of_swaps_has_null_mean_one(kind):
    rng, scales = np.random.default_rng(0), [1.0] if kind == "plain" else [1.0, 0.5]
    chains = [Chain(x, rng, print, CODES, keep_mutual=True) for x in graphs_of("degree", kind)]
    means = [mean_of_path(chain, scales) for chain in chains]
    assert np.mean(means) == pytest.approx(1, rel=1e-12)
    assert np.ptp(means) > 0.01


@pytest.mark.parametrize("null", ["er", "degree"])
def test_the_estimate_has_the_sum_as_its_mean(null, monkeypatch):
    for name, value in {"NUMBERS": (2,), "_RUNGS": np.array([0.2, 0.5]), "_THOROUGH": 1}.items():
        monkeypatch.setattr(estimate, name, value)
    graphs = (
        with_degrees([2] * 6)
        if null == "degree"
        else itertools.combinations(node_pairs(6, False), 6)
    )
    links, triangles = np.array(list(graphs)), [(0, 1), (0, 2), (1, 2), (3, 4), (3, 5), (4, 5)]
    graph = graph_of(triangles, 6)
    summed = estimate.PartitionSum(graph, null, np.random.default_rng(0))
    terms = [
        math.exp(theta * sum(b[x] == b[y] for x, y in triangles))
        / np.exp(theta * (b[links[..., 0]] == b[links[..., 1]]).sum(axis=1)).mean()
        for b in map(np.array, itertools.product(range(2), repeat=6))
        for theta in summed._strengths(2)
    ]
    drawn = np.exp([summed.log_evalue(500) for _ in range(250)])
    error = drawn.std() / math.sqrt(len(drawn))
    assert abs(drawn.mean() - np.mean(terms)) < 3 * error < 0.2 * np.mean(terms)
