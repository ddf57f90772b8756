"""Whether a graph looks like points in a space, which a search can cut into groups anywhere.

In a block model, the two ends of a link are independent given their groups. So they share no more
neighbours than one of them does with another link's end in the other's group. Between points in a
space they share many more, even where the link crosses between groups, because no border is a gap.
This decides only whether a caution is given, so a sample of links and a normal law are good enough.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse

from netevalues._utils.arrays import Floats, Ints
from netevalues.networks.adapters.grouping import PartitionedGraph
from netevalues.networks.data.graph import Graph
from netevalues.networks.data.keys import as_reals
from netevalues.networks.data.triangles import adjacency

from .search.louvain import Louvain

NEARLY_COMPLETE = 0.75  # of the pairs linked, from where the weights hold most of the information
_ROUNDING = 1e-6  # by which a correlation may pass 1
# The overlap must pass so many times what groups explain, by so many standard errors. Most social
# networks lie between 1 and 1.6, and lattices and nearest neighbours between 2 and 10.
_EXCESS, _CLEAR = 1.5, 2.5
_POOL, _SAMPLE = 50_000, 1000  # links among which ends are drawn, and links that are measured
_MOST_STEPS = 3  # from each end, to go round a hexagon
_ENOUGH, _TOO_MANY = 8, 1000  # nodes in a neighbourhood
_FEWEST, _MOST_FOR_LOUVAIN = 30, 200_000  # links


def are_correlations(data: PartitionedGraph) -> bool:
    """Weights of both signs within ±1, on nearly all the pairs of an undirected graph.

    Those are cosines, in a space of so many dimensions that the overlap may hardly show it.
    """
    table, listed = data.counts.table("planted"), data.graph().entries
    if listed is None or listed.weights is None or data.counts.directed:
        return False
    weights, is_dense = as_reals(listed.weights), table.total >= NEARLY_COMPLETE * table.size
    return is_dense and weights.min() < 0 and bool(np.abs(weights).max() <= 1 + _ROUNDING)


def overlap_excess(graph: Graph, codes: Ints, *, inferred: bool) -> float | None:
    """How many times more the ends of links between groups overlap than groups explain, if clearly.

    The groups `codes` may have missed real ones, or if `inferred` be tiles too small to show it.
    So Louvain's groups have the last word, where the graph is not large.
    """
    if len(graph.source) < _FEWEST:
        return None
    rng = np.random.default_rng(0)  # the same graph gets the same caution
    if len(graph.source) > _MOST_FOR_LOUVAIN:
        return _excess(graph, codes, rng)
    if not inferred and _excess(graph, codes, rng) is None:
        return None
    links = adjacency(graph)
    *_, found = Louvain((links + links.T).sign().astype(float), rng).levels(1.0)
    return _excess(graph, found, rng)


def _excess(graph: Graph, codes: Ints, rng: np.random.Generator) -> float | None:
    pool = rng.choice(len(graph.source), min(len(graph.source), _POOL), replace=False)
    nodes = np.append(graph.source[pool], graph.target[pool])
    mates = np.roll(np.arange(len(nodes)), len(pool))
    crossing = np.flatnonzero(codes[nodes] != codes[nodes[mates]])
    if not len(crossing):
        return None
    kinds = 2 * codes[nodes].astype(np.int64) + (
        0 if graph.in_rows is None else graph.in_rows[nodes]
    )
    order, sizes = np.argsort(kinds, kind="stable"), np.bincount(kinds)
    own = rng.choice(crossing, _SAMPLE)
    kind = kinds[mates[own]]
    peers = order[(sizes.cumsum() - sizes)[kind] + rng.integers(sizes[kind])]
    ends = np.concatenate([own, mates[own], peers])
    for linked, unlinked in _overlaps(graph, nodes[ends], nodes[mates[ends]]):
        seen, expected = linked.mean(), unlinked.mean()
        variance = (
            linked.var() / len(np.unique(own % len(pool))) + _EXCESS**2 * unlinked.var() / _SAMPLE
        )
        if seen - _EXCESS * expected > _CLEAR * variance**0.5:
            return float(seen / max(expected, seen / _SAMPLE))
    return None


def _overlaps(graph: Graph, nodes: Ints, mates: Ints) -> Iterator[tuple[Floats, Floats]]:
    """The cosines of the first third of the neighbourhoods with the second third, and the last.

    Each is grown from one of `nodes` without the link to its mate, a step at a time.
    """
    start, shut = (_indicators(x, len(graph.nodes)) for x in (nodes, mates))
    reached = start
    for step in range(_MOST_STEPS):
        links = _links_at(graph, reached.indices)
        is_small = reached @ np.diff(links.indptr) <= _TOO_MANY
        reached = (sparse.diags(is_small.astype(float)) @ reached @ links + reached).sign()
        reached -= reached.multiply(start if step else start + shut)
        sizes = np.diff(reached.indptr)
        unit = sparse.diags(np.maximum(sizes, 1) ** -0.5) @ reached
        first, *others = (unit[x : x + _SAMPLE] for x in range(0, len(nodes), _SAMPLE))
        linked, unlinked = (np.ravel(first.multiply(x).sum(axis=1)) for x in others)
        yield linked, unlinked
        if sizes.mean() >= _ENOUGH and (linked.any() or step):
            return


def _indicators(nodes: Ints, count: int) -> sparse.csr_matrix:
    rows = np.ones(len(nodes)), nodes, np.arange(len(nodes) + 1)
    return sparse.csr_matrix(rows, (len(nodes), count))


def _links_at(graph: Graph, nodes: Ints) -> sparse.csr_matrix:
    """A symmetric matrix of the links at these nodes. One pass finds them in a large graph."""
    is_wanted = np.zeros(len(graph.nodes), dtype=bool)
    is_wanted[nodes] = True
    at = np.flatnonzero(is_wanted.take(graph.source) | is_wanted.take(graph.target))
    links = adjacency(replace(graph, source=graph.source[at], target=graph.target[at]))
    return links + links.T
