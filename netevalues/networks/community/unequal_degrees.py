"""Whether unequal degrees could be behind the evidence against Erdős–Rényi.

This decides only whether a caution is given, so chi-square approximations are good enough.
"""

import numpy as np
from scipy.special import chdtrc

from netevalues._utils.arrays import Ints
from netevalues.networks.adapters.grouping import PartitionedGraph
from netevalues.networks.data.blocks import BlockCounts

LEVEL = 1e-3  # 3.3 σ: about what a difference needs to give e = 20 by itself


def _overdispersed(ends: Ints, sizes: Ints, counts: BlockCounts, inflation: float = 1.0) -> bool:
    """Pearson's test of the degree totals of sets of nodes, under Erdős–Rényi.

    `ends` and `sizes` have a row for tails and a row for heads, with a column for each set. A
    node's degree is hypergeometric, and a total's variance is `inflation` times what that gives.
    """
    nodes, table = int(counts.group_sizes.sum()), counts.table("planted")
    spare = inflation * (1 - table.total / table.size)
    if not counts.directed:  # no two nodes share a tail or a head, but they may share a link
        ends, sizes, spare = ends.sum(axis=0)[None], sizes[:1], spare * (nodes - 2) / (nodes - 1)
    means = (sizes * (ends.sum(axis=1) / sizes.sum(axis=1))[:, None])[sizes > 0]
    squares = ((ends[sizes > 0] - means) ** 2 / means).sum()
    return spare > 0 and chdtrc(len(means) - len(ends), squares / spare) < LEVEL


def _sides(sizes: Ints, rows: Ints | None) -> Ints:
    """The nodes of each set at which a link can start, in a row over those at which it can end."""
    return np.array([sizes, sizes] if rows is None else [rows, sizes - rows])


def degrees_differ(data: PartitionedGraph, *, inferred: bool) -> bool:
    """Whether the groups differ in mean degree or, where a search could use that, the nodes do.

    The graph must have a link.
    """
    counts, nodes = data.counts, len(data.nodes)
    ends = np.array([np.ravel(counts.links.sum(axis=axis)) for axis in (1, 0)])
    # A link inside a group adds 2 to its total. So even among groups of equal mean degree, the
    # variance of the totals grows with the assortativity: up to twofold.
    chance = ((ends.sum(axis=0) / ends.sum()) ** 2).sum()
    excess = counts.inside.sum() / ends[0].sum() - chance
    inflation = 1 + excess / (1 - chance) if excess > 0 and not counts.directed else 1.0
    if _overdispersed(ends, _sides(counts.group_sizes, counts.row_sizes), counts, inflation):
        return True
    if not inferred or (graph := data.links) is None:
        return False
    ends = np.array([np.bincount(x, minlength=nodes) for x in (graph.source, graph.target)])
    rows = None if graph.in_rows is None else graph.in_rows.astype(np.int64)
    return _overdispersed(ends, _sides(np.ones(nodes, dtype=np.int64), rows), counts)
