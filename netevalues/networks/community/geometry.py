"""Whether a graph looks like points in a space, which a search can cut into groups anywhere.

In a block model, the two ends of a link are independent given their groups. So they share no more
neighbours than one of them does with another link's end in the other's group. Between points in a
space they share many more, even where the link crosses between groups, because no border is a gap.
This decides only whether a caution is given, so a sample of links and a normal law are good enough.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy import sparse

from netevalues._utils.arrays import Floats, Ints, places_of
from netevalues._utils.threads import gathered
from netevalues.networks.adapters.grouping import PartitionedGraph
from netevalues.networks.data.graph import Graph
from netevalues.networks.data.keys import as_reals
from netevalues.networks.data.triangles import adjacency
from netevalues.networks.data.weights import link_weights

from .search.louvain import Louvain

NEARLY_COMPLETE = 0.75  # of the pairs linked, from where the weights hold most of the information
_ROUNDING = 1e-6  # by which a correlation may pass 1
# The overlap must pass so many times what groups explain, by so many standard errors. Most social
# networks lie between 1 and 1.6, and lattices and nearest neighbours between 2 and 10.
_EXCESS, _FAINT, _CLEAR = 1.5, 1.05, 2.5
_POOL, _SAMPLE = 50_000, 1000  # links among which ends are drawn, and links that are measured
_SMALL_SAMPLE = 250  # suffices in a large graph, whose neighbourhoods seldom meet by chance
_MOST_STEPS = 3  # from each end, to go round a hexagon
_ENOUGH, _TOO_MANY = 8, 1000  # nodes in a neighbourhood
_FEWEST, _MOST_FOR_LOUVAIN = 30, 200_000  # links


def may_be_cosines(graph: Graph) -> bool:
    """Whether an undirected graph has fractions for weights, all within ±1."""
    if graph.directed or graph.entries is None or graph.entries.weights is None:
        return False
    sizes = np.abs(as_reals(graph.entries.weights))
    return bool(sizes.max(initial=0) <= 1 + _ROUNDING and ((sizes > 0) & (sizes < 1)).any())


def are_correlations(data: PartitionedGraph) -> bool:
    """Such weights with both signs, on nearly all the pairs."""
    table, graph = data.counts.table("planted"), data.graph()
    is_dense = table.total >= NEARLY_COMPLETE * table.size
    return is_dense and may_be_cosines(graph) and bool(link_weights(graph).min() < 0)


def overlap_excess(
    graph: Graph, codes: Ints, *, inferred: bool, faint: bool = False
) -> float | None:
    """How many times more the ends of links between groups overlap than groups explain, if clearly.

    The groups `codes` may have missed real ones, or if `inferred` be tiles too small to show it.
    So Louvain's groups have the last word, where the graph is not large. With `faint`, a slight
    excess counts too, as that of correlations is.
    """
    if len(graph.source) < _FEWEST:
        return None
    rng = np.random.default_rng(0)  # the same graph gets the same caution
    excess = partial(_excess, graph, rng=rng, least=_FAINT if faint else _EXCESS)
    if len(graph.source) > _MOST_FOR_LOUVAIN:
        return excess(codes, sample=_SAMPLE if faint else _SMALL_SAMPLE)
    if not inferred and excess(codes) is None:
        return None
    links = adjacency(graph)
    *_, found = Louvain((links + links.T).sign().astype(float), rng).levels(1.0)
    return excess(found)


def _excess(
    graph: Graph,
    codes: Ints,
    rng: np.random.Generator,
    least: float = _EXCESS,
    sample: int = _SAMPLE,
) -> float | None:
    pool = rng.choice(len(graph.source), min(len(graph.source), _POOL), replace=False)
    nodes = np.append(graph.source[pool], graph.target[pool])
    mates = np.roll(np.arange(len(nodes)), len(pool))
    crossing = np.flatnonzero(codes[nodes] != codes[nodes[mates]])
    if not len(crossing):
        return None
    kinds = 2 * codes[nodes].astype(np.int64) + (
        0 if graph.in_rows is None else graph.in_rows[nodes]
    )
    sizes = np.bincount(kinds)
    order = np.argsort(kinds.astype(np.min_scalar_type(len(sizes))), kind="stable")
    own = rng.choice(crossing, sample)
    kind = kinds[mates[own]]
    peers = order[(sizes.cumsum() - sizes)[kind] + rng.integers(sizes[kind])]
    ends = np.column_stack([own, mates[own], peers]).ravel()
    for linked, unlinked in _overlaps(graph, nodes[ends], nodes[mates[ends]]):
        seen, expected = linked.mean(), unlinked.mean()
        variance = (
            linked.var() / len(np.unique(own % len(pool))) + least**2 * unlinked.var() / sample
        )
        if seen - least * expected > _CLEAR * variance**0.5:
            return float(seen / max(expected, seen / sample))
    return None


def _overlaps(graph: Graph, nodes: Ints, mates: Ints) -> Iterator[tuple[Floats, Floats]]:
    """For each three neighbourhoods, the cosines of the first with the second and the third.

    Each is grown from one of `nodes` without the link to its mate, a step at a time.
    """
    start, shut = (_indicators(x, len(graph.nodes)) for x in (nodes, mates))
    reached = start
    for step in range(_MOST_STEPS):
        reached = (_step(graph, reached) + reached).sign()
        reached -= reached.multiply(start if step else start + shut)
        sizes = np.diff(reached.indptr)
        unit = reached.copy()
        unit.data *= (np.maximum(sizes, 1) ** -0.5).repeat(sizes)
        first, *others = (unit[x::3] for x in range(3))
        linked, unlinked = (np.ravel(first.multiply(x).sum(axis=1)) for x in others)
        yield linked, unlinked
        if sizes.mean() >= _ENOUGH and (linked.any() or step):
            return


def _step(graph: Graph, reached: sparse.csr_matrix) -> sparse.csr_matrix:
    """The neighbours of the nodes in each row, unless they are too many."""
    nodes, bounds = reached.indices, reached.indptr
    links = _links_at(graph, nodes)
    counts = np.diff(np.append(0, np.cumsum(links.indptr[nodes + 1] - links.indptr[nodes]))[bounds])
    is_small = counts <= _TOO_MANY
    rows = links[nodes[is_small.repeat(np.diff(bounds))]]
    starts = np.append(0, np.cumsum(counts * is_small))
    further = sparse.csr_matrix((rows.data, rows.indices, starts), reached.shape)
    further.sum_duplicates()  # which makes the rows quicker to add
    return further


def _indicators(nodes: Ints, count: int) -> sparse.csr_matrix:
    rows = np.ones(len(nodes)), nodes, np.arange(len(nodes) + 1)
    return sparse.csr_matrix(rows, (len(nodes), count))


def _links_at(graph: Graph, nodes: Ints) -> sparse.csr_matrix:
    """A matrix whose rows for these nodes mark their neighbours. It takes one pass to find them."""
    is_wanted = np.zeros(len(graph.nodes), dtype=bool)
    is_wanted[nodes] = True

    def wanted_in(span: slice) -> Ints:
        return span.start + np.flatnonzero(is_wanted.take(graph.target[span], mode="clip"))

    out = places_of(np.flatnonzero(is_wanted), graph.source)
    into = gathered(wanted_in, len(graph.source))
    rows = np.append(graph.source[out], graph.target[into])
    columns = np.append(graph.target[out], graph.source[into])
    return sparse.csr_matrix((np.ones(len(rows)), (rows, columns)), (len(is_wanted),) * 2)
