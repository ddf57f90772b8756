"""The rows of the speed table that fit in memory: each builds its data and names two calls."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import networkx as nx
import numpy as np
from scipy import sparse, stats

import netevalues as ne

Call = Callable[[], object]
Calls = tuple[Call, Call | None]
Random = np.random.Generator

GROUPS = 100


class Peak(float):
    """What a call returns if it ran another process: the most bytes that the process held."""


@dataclass(frozen=True)
class Row:
    """`build(scale, rng)` returns our call and the peer's, if there is one.

    The peer runs past the stated size only if `peer_grows`.
    """

    work: str
    build: Callable[[float, Random], Calls]
    peer: str = ""
    needs: str | None = None
    peer_grows: bool = False


def random_groups(nodes: int, rng: Random, groups: int = GROUPS) -> np.ndarray:
    """A label for each node. The largest group is about ten times the smallest."""
    shares = np.linspace(1, 10, groups)
    return rng.choice(groups, size=nodes, p=shares / shares.sum())


def random_links(labels: np.ndarray, count: int, rng: Random) -> np.ndarray:
    """Links in no order, a fifth of them planted inside groups, with chance loops and repeats."""
    links = rng.integers(len(labels), size=(count, 2))
    members, sizes = np.argsort(labels), np.bincount(labels)
    group = labels[links[::5, 0]]
    links[::5, 1] = members[(sizes.cumsum() - sizes)[group] + rng.integers(sizes[group])]
    return links


def _network(scale: float, rng: Random, groups: int = GROUPS) -> tuple[np.ndarray, np.ndarray]:
    labels = random_groups(int(1e6 * scale), rng, groups)
    return labels, random_links(labels, int(1e7 * scale), rng)


def _bare_pass(labels: np.ndarray, links: np.ndarray) -> Call:
    return lambda: np.bincount(labels[links[:, 0]] * GROUPS + labels[links[:, 1]])


def graph_tool_graph(scale: float, rng: Random) -> Calls:
    import graph_tool
    from graph_tool.inference import BlockState

    labels, links = _network(scale, rng)
    graph = graph_tool.Graph(directed=False)
    graph.add_vertex(len(labels))
    graph.add_edge_list(links)
    blocks = graph.new_vp("int", vals=labels)

    def description_lengths() -> list[float]:
        states = (BlockState(graph, b, deg_corr=False) for b in (graph.new_vp("int"), blocks))
        return [state.entropy(dense=True, multigraph=False, partition_dl=False) for state in states]

    return (
        lambda: ne.community_test(graph, blocks, blocks="pairs", prior="uniform"),
        description_lengths,
    )


def edge_array(scale: float, rng: Random) -> Calls:
    labels, links = _network(scale, rng)
    return lambda: ne.community_test(links, labels), _bare_pass(labels, links)


def csr_matrix(scale: float, rng: Random) -> Calls:
    labels, links = _network(scale, rng)
    half = sparse.csr_matrix((np.ones(len(links), dtype=bool), links.T), shape=(len(labels),) * 2)
    matrix = (half + half.T).astype(float)
    return lambda: ne.community_test(matrix, labels), _bare_pass(labels, links)


def networkx_graph(scale: float, rng: Random) -> Calls:
    labels, links = _network(scale / 10, rng)
    graph = nx.empty_graph(len(labels))
    graph.add_edges_from(zip(*links.T.tolist(), strict=True))
    groups = [set(np.flatnonzero(labels == group).tolist()) for group in np.unique(labels)]
    return lambda: ne.community_test(graph, groups), lambda: nx.community.modularity(graph, groups)


def many_groups(blocks: str, prior: str) -> Callable[[float, Random], Calls]:
    def build(scale: float, rng: Random) -> Calls:
        labels, links = _network(scale / 10, rng, groups=int(5000 * min(scale, 1)))
        return lambda: ne.community_test(links, labels, blocks=blocks, prior=prior), None

    return build


def small_groups(scale: float, rng: Random) -> Calls:
    """Both nulls on groups of five nodes, and on 100 groups. 30 % of the links are aimed inside."""
    nodes = int(1e5 * scale)

    def test(size: int) -> Call:
        tails, heads = rng.integers(nodes, size=(2, 3 * nodes))
        heads = np.where(rng.random(len(tails)) < 0.3, tails // size * size + heads % size, heads)
        links, labels = np.column_stack([tails, heads]), np.arange(nodes) // size
        return lambda: ne.community_test(links, labels, null="all", seed=0).summary()

    return test(5), test(nodes // GROUPS)


def equal_groups(scale: float, rng: Random) -> Calls:
    sizes = np.full(int(1000 * scale), 100)
    ones = rng.binomial(sizes, 0.3)

    def convolve() -> np.ndarray:
        null, uniform = np.ones(1), np.full(101, 1 / 101)
        for _ in sizes:
            null = np.convolve(null, uniform)
        return null

    return lambda: ne.contingency_test(ones, sizes, prior="uniform"), convolve


def distinct_sizes(count: int, total: float, prior: object) -> Callable[[float, Random], Calls]:
    """Sizes that all differ, at a mean density of 1 in 100 that varies a little by group."""

    def build(scale: float, rng: Random) -> Calls:
        groups, mean = int(count * scale), 100 * total / count
        span = max(int(1.8 * mean), 2 * groups)
        sizes = int(0.1 * mean) + rng.choice(span, groups, replace=False)
        density = total * scale / sizes.sum() * rng.gamma(100, 0.01, groups)
        ones = rng.binomial(sizes, density)
        return lambda: ne.contingency_test(ones, sizes, prior=prior), None

    return build


def bipartite(as_matrix: bool) -> Callable[[float, Random], Calls]:
    def build(scale: float, rng: Random) -> Calls:
        shape = int(1e6 * scale), int(1e5 * scale)
        links = rng.integers(shape, size=(int(1e7 * scale), 2))
        if not as_matrix:
            return lambda: ne.degree_heterogeneity_test(links), lambda: np.bincount(links[:, 0])
        matrix = sparse.csr_matrix((np.ones(len(links)), links.T), shape=shape)
        return lambda: ne.degree_heterogeneity_test(matrix), lambda: matrix.sum(axis=1)

    return build


def _fisher(tables: list[tuple[list[int], list[int]]]) -> Call:
    cells = [[[a, m - a], [b, n - b]] for (a, b), (m, n) in tables]
    return lambda: [stats.fisher_exact(table) for table in cells]


def small_tables(scale: float, rng: Random) -> Calls:
    """No two tables have the same sizes, so none can use the work done for another."""
    count = int(1000 * scale)
    side = math.isqrt(10 * count) + 1
    sizes = 10 + np.column_stack(np.divmod(rng.choice(side**2, count, replace=False), side))
    tables = list(zip(rng.binomial(sizes, (0.3, 0.5)).tolist(), sizes.tolist(), strict=True))
    return lambda: [ne.contingency_test(*table) for table in tables], _fisher(tables)


def many_tables(scale: float, rng: Random) -> Calls:
    sizes = [40, 60]
    ones = rng.binomial(sizes, (0.3, 0.5), size=(int(10_000 * scale), 2))
    peer = _fisher([(row, sizes) for row in ones.tolist()])
    return lambda: ne.contingency_log_evalues(ones, sizes), peer


BINCOUNT = "`np.bincount` of block ids"
ROWS = {
    "graph-tool": Row(
        "1e6 nodes, 1e7 links, 100 groups, graph-tool, uniform",
        graph_tool_graph,
        "two `BlockState` entropies",
        needs="graph_tool",
    ),
    "csr": Row("The same from CSR", csr_matrix, BINCOUNT, peer_grows=True),
    "edges": Row("The same from an edge array", edge_array, BINCOUNT, peer_grows=True),
    "networkx": Row("networkx, 1e6 links", networkx_graph, "`modularity`"),
    "small-groups": Row(
        '3e5 links in 20000 groups, "all"', small_groups, "100 groups", peer_grows=True
    ),
    "equal": Row("1000 groups of 100, uniform", equal_groups, "repeated `np.convolve`"),
    "uniform": Row("45000 sizes, total 1e9, uniform", distinct_sizes(45000, 1e9, "uniform")),
    "adaptive": Row("The same, adaptive", distinct_sizes(45000, 1e9, "adaptive")),
    "beta": Row("5000 sizes, total 1e6, Jeffreys", distinct_sizes(5000, 1e6, "jeffreys")),
    "nml": Row("The same, NML", distinct_sizes(5000, 1e6, "nml")),
    "bipartite-csr": Row("Bipartite, 1e6 × 1e5, 1e7 links, CSR", bipartite(True), "its row sums"),
    "bipartite-edges": Row("The same from an edge array", bipartite(False), "`np.bincount`"),
    "2x2": Row("1000 different 2×2 tables", small_tables, "`fisher_exact`"),
    "2x2-shared": Row("10000 of the same sizes", many_tables, "`fisher_exact`"),
    "groups-auto": Row("5000 groups, 1e6 links", many_groups("auto", "adaptive")),
    "groups-pairs": Row("The same, all 12.5e6 pairs", many_groups("pairs", "adaptive")),
}
