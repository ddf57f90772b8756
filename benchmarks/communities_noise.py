"""False alarms on graphs that have no groups, what is then said of them, and the power of weights.

python benchmarks/communities_noise.py [--runs N] [--show] [alarms] [sentences] [weights]
"""

import argparse
from functools import partial

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.spatial import cKDTree

import netevalues as ne

EFFORT = 20
WEIGHTED = {"weight": True}


def symmetric(matrix):
    return np.triu(matrix, 1) + np.triu(matrix, 1).T


def uniform(rng, nodes=150, degree=8):
    return symmetric(rng.random((nodes, nodes)) < degree / nodes).astype(int)


def hubs(rng):
    graph = nx.barabasi_albert_graph(150, 3, seed=int(rng.integers(2**31)))
    nx.double_edge_swap(graph, 4000, 10**6, seed=int(rng.integers(2**31)))
    return nx.to_numpy_array(graph, sorted(graph, key=graph.degree))


def layers(rng, density=0.1):
    return rng.random((60, 90)) < density


def undeclared(cells, back=True):
    matrix = np.zeros((150, 150), dtype=int)
    matrix[:60, 60:] = cells
    return matrix + matrix.T if back else matrix


def mutual(rng, share):
    arcs = uniform(rng)
    one_way = np.triu(rng.random(arcs.shape) > share) * arcs
    forward = rng.random(arcs.shape) < 0.5
    return arcs - one_way * forward - (one_way * ~forward).T


def sparse_edge_list(rng):
    return np.argwhere(np.triu(uniform(rng, 600, 0.5)))


def strong_nodes(rng):
    strengths = np.sort(rng.lognormal(0, 1, 100))
    return np.outer(strengths, strengths)


def correlations(rng, loading):
    """100 series of 200 points, independent or with unequal loadings on one common signal."""
    common = np.linspace(0, loading, 100)[:, None] * rng.normal(size=200)
    return symmetric(np.corrcoef(common + rng.normal(size=(100, 200))))


KINDS = {
    "Erdős–Rényi": (uniform, {}),
    "Hubs": (hubs, {}),
    "Bipartite": (layers, {}),
    "Bipartite, unequal degrees": (lambda r: layers(r, np.linspace(0.02, 0.4, 90)), {}),
    "Bipartite, undeclared": (lambda r: undeclared(layers(r)), {}),
    "The same, sparse and in pieces": (lambda r: undeclared(layers(r, 0.03)), {}),
    "Arcs from sources to sinks": (lambda r: undeclared(layers(r), back=False), {}),
    "60 % of ties mutual": (lambda r: mutual(r, 0.6), {}),
    "99 % of ties mutual": (lambda r: mutual(r, 0.99), {}),
    "Sparse edge list": (sparse_edge_list, {}),
    "Pareto weights, sparse": (lambda r: uniform(r) * symmetric(r.pareto(1, (150, 150))), WEIGHTED),
    "Strong nodes, gamma": (lambda r: symmetric(r.gamma(2, strong_nodes(r))), WEIGHTED),
    "Strong nodes, Poisson": (lambda r: symmetric(r.poisson(2 * strong_nodes(r))), WEIGHTED),
    "Correlations of noise": (lambda r: correlations(r, 0), WEIGHTED),
    "Correlations, one common signal": (lambda r: correlations(r, 1), WEIGHTED),
}


def in_order(graph):
    """Three groups by position, which is by degree, strength or layer where nodes differ in it."""
    if graph.shape[1] == 2:
        return np.arange(600) // 200
    rows, columns = (np.arange(size) * 3 // size for size in graph.shape)
    return rows if len(rows) == len(columns) else (rows, columns)


def alarms(runs):
    print('| No groups | `"er"` | `"degree"` | `"all"` |\n|---|---|---|---|')
    for name, (draw, options) in KINDS.items():
        rng, rejected = np.random.default_rng(0), np.zeros((3, 2))
        for _ in range(runs):
            graph = draw(rng)
            for row, null in enumerate(("er", "degree", "all")):
                rejected[row] += [
                    ne.community_test(
                        graph, x, null=null, seed=rng, effort=EFFORT, **options
                    ).reject()
                    for x in (in_order(graph), None)
                ]
        cells = (f"{given:.0f}, {found:.0f}" for given, found in 100 * rejected / runs)
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


# Data that is unlike the nulls, though it lacks what a careless sentence would claim. Each gives
# the first test that one would run, and the test to which its caution or the manual then leads.


def community(rng, graph, groups=None, **options):
    return partial(
        ne.community_test, graph, groups, **{"null": "all", "seed": rng, "effort": EFFORT} | options
    )


def by_odds(rng, odds):
    return symmetric(rng.random(odds.shape) < odds / (1 + odds)).astype(int)


def attracting_hubs(rng):
    fitness, top = np.sort(1 + rng.pareto(1.5, 600)), np.arange(600) >= 540
    odds = np.outer(fitness, fitness) / 200 * np.where(top[:, None] == top, 1.35, 1)
    return community(rng, by_odds(rng, odds), top), None


def classrooms(rng):
    rooms = np.arange(200) // 20
    graph = by_odds(rng, np.where(rooms[:, None] == rooms, 0.6, 0.015))
    labels = rng.random(200) < np.linspace(0.15, 0.85, 10)[rooms]
    return community(rng, graph, labels, given=rooms), None


def strengths(rng):
    strength = np.sort(rng.lognormal(0, 1, 200))
    noise = symmetric(rng.lognormal(0, 1, (200, 200)))
    graph = uniform(rng, 200, 20) * np.outer(strength, strength) * noise
    return community(rng, graph, np.arange(200) >= 100, **WEIGHTED), None


def searched(rng, graph, **options):
    """A search, and then labels that owe nothing to the graph."""
    labels = rng.integers(3, size=graph.shape[0])
    fixed = community(rng, graph, labels, null="labels", **options)
    return community(rng, graph, **options), fixed


def few_samples(rng):
    return searched(rng, symmetric(np.corrcoef(rng.normal(size=(100, 30)))), **WEIGHTED)


def thresholded(rng):
    weights = symmetric(np.corrcoef(rng.normal(size=(100, 100))))
    return searched(rng, weights * (weights > 0.08))


def neighbours(rng, nodes=300, count=8):
    points = rng.normal(size=(nodes, 3))
    heads = cKDTree(points).query(points, count + 1)[1][:, 1:].ravel()
    cells = np.arange(nodes).repeat(count), heads
    return searched(rng, sparse.csr_matrix((np.ones(len(heads)), cells), (nodes, nodes)))


def lattice(rng):
    return searched(rng, nx.to_scipy_sparse_array(nx.grid_2d_graph(20, 20)))


def projection(rng):
    members = rng.random((200, 100)) < 0.025
    return searched(rng, symmetric(members @ members.T).astype(int))


def ties_of(graph, asked):
    """The ties of those who were asked, among all who have one; and who of those was asked."""
    graph = graph * (asked[:, None] | asked)
    seen = graph.any(axis=0)
    return graph[seen][:, seen], asked[seen]


def some_asked(rng):
    graph, asked = ties_of(uniform(rng, 1000, 10), np.arange(1000) < 200)
    return community(rng, graph), community(rng, graph, given=asked)


def snowball(rng):
    graph = uniform(rng, 1000, 8)
    asked = graph[:10].any(axis=0) | (np.arange(1000) < 10)
    return searched(rng, ties_of(graph, asked)[0])


def visits(rng, statistic):
    chances = np.outer(rng.lognormal(0, 1.5, 100), rng.lognormal(0, 1.5, 200))
    web = rng.multinomial(30_000, chances.ravel() / chances.sum()).reshape(chances.shape)
    test = partial(ne.structure_test, web, statistic, seed=rng, effort=EFFORT / 2)
    return test, partial(test, null="abundance")


def degree_labels(rng):
    return community(rng, hubs(rng), np.arange(150) // 50), None


def ages(rng):
    years = rng.uniform(18, 80, 150).round(2)
    graph = by_odds(rng, 0.1 * np.exp(-np.abs(years - years[:, None]) / 30))
    return community(rng, graph, years), community(rng, graph, years // 20)


def idle_weights(rng):
    modules = np.arange(80) // 20
    graph = by_odds(rng, np.where(modules[:, None] == modules, 2, 0.1))
    graph = graph * symmetric(rng.lognormal(0, 1, (80, 80)))
    return community(rng, graph, modules, **WEIGHTED), None


def finding(result):
    return result.to_dict()["finding"]


def cautioned(code):
    return lambda x: not x.reject() or code in x.to_dict()["caution_codes"]


def not_rejected(result):
    return not result.reject()


def called_periphery(result):
    is_called = "periphery" in finding(result) and cautioned("unlinked-periphery")(result)
    return is_called or not result.reject()


# How each is drawn, and what must hold of the first result.
MISLEADING = {
    "Hubs that attract": (attracting_hubs, lambda x: "avoid" not in finding(x)),
    "Labels that follow classrooms, with `given`": (classrooms, not_rejected),
    "Weights from strengths and noise": (strengths, not_rejected),
    "Correlations of noise, 30 samples": (few_samples, cautioned("geometry")),
    "The strongest fifth of such, 100 samples": (thresholded, cautioned("geometry")),
    "Nearest neighbours, directed": (neighbours, cautioned("geometry")),
    "A lattice": (lattice, cautioned("geometry")),
    "A projection": (projection, cautioned("geometry")),
    "Ties known for 200 of 1000": (some_asked, called_periphery),
    "A snowball sample": (snowball, called_periphery),
    "Visits by abundance, C-score": (
        partial(visits, statistic="cooccurrence"),
        cautioned("binary-null-on-counts"),
    ),
    "Visits by abundance, NODF": (
        partial(visits, statistic="nestedness"),
        cautioned("binary-null-on-counts"),
    ),
    "Labels that follow the degrees": (degree_labels, lambda x: not x.groups()["reject"].any()),
    "Decimal ages as labels": (ages, lambda x: "measured-labels" in x.to_dict()["caution_codes"]),
    "Modules with random weights": (idle_weights, lambda x: "heav" not in finding(x)),
}
LARGE = {  # run once
    "Nearest neighbours, 210,000 arcs": (
        partial(neighbours, nodes=21_000, count=10),
        cautioned("geometry"),
    )
}


def sentences(runs, show=False):
    print(
        "| Data | Runs | Rejected | Told rightly | The next test rejects |\n|---|---|---|---|---|"
    )
    for name, (draw, is_right) in (MISLEADING | LARGE).items():
        rng, count = np.random.default_rng(0), 1 if name in LARGE else runs
        pairs = [[test and test() for test in draw(rng)] for _ in range(count)]
        first, then = zip(*pairs, strict=True)
        cells = [count, sum(x.reject() for x in first), sum(map(is_right, first))]
        cells.append(sum(x.reject() for x in then) if then[0] else "")
        print(f"| {name} | {' | '.join(map(str, cells))} |", flush=True)
        if show:
            example = min(first, key=lambda x: (is_right(x), not x.reject()))
            print(finding(example), *example.cautions, "", sep="\n")


def weights(runs):
    rng, groups = np.random.default_rng(0), np.arange(60) // 20
    graphs = [
        symmetric(rng.gamma(2, np.where(groups[:, None] == groups, 1.25, 1))) for _ in range(runs)
    ]
    for null in ("er", "degree"):
        results = (ne.community_test(x, groups, weight=True, null=null, seed=rng) for x in graphs)
        power = np.mean([result.reject() for result in results])
        print(f"Weights 1.25 times as heavy inside, {null}: {power:.0%}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=20)
    parser.add_argument("--show", action="store_true", help="print a finding of each kind")
    parser.add_argument("parts", nargs="*", default=["alarms", "sentences", "weights"])
    asked = parser.parse_args()
    parts = {"alarms": alarms, "sentences": partial(sentences, show=asked.show), "weights": weights}
    for part in asked.parts:
        parts[part](asked.runs)
