"""NODF (Almeida-Neto et al. 2008), with rows and columns sorted by degree.

Each pair of rows, and of columns, with unequal degrees adds the share of the smaller one's links
that the larger has too. Pairs of equal degree add nothing.
"""

import numpy as np
from scipy import sparse

from netevalues._utils.compilation import Buffer
from netevalues.networks.data.graph import Graph
from netevalues.networks.data.triangles import adjacency
from netevalues.networks.swaps.primitives import Draws, State, can_swap, neighbour, swap, swap_nodes

from .base import Statistic, Terms, pairs_in_layers


def _total(graph: Graph) -> float:
    total, links = 0.0, adjacency(graph)
    for side in (links, links.T.tocsr()):
        shared, degrees = sparse.triu(side @ side.T, 1), np.diff(side.indptr)
        first, second = degrees[shared.row], degrees[shared.col]
        total += (shared.data / np.minimum(first, second))[first != second].sum()
    return float(total)


def _worth(one: int, other: int) -> float:
    """What a shared partner adds to a pair with these degrees."""
    return 0.0 if one == other else 1 / min(one, other)


def _handover(
    state: State, starts: Buffer, degrees: Buffer, node: int, old: int, new: int
) -> float:
    """The change in the pairs that meet at `node`, if `new` takes the place of `old` there."""
    change = 0.0
    for end in range(starts[node], starts[node] + degrees[node]):
        other = neighbour(state, end)
        if other != old:
            change += _worth(degrees[new], degrees[other]) - _worth(degrees[old], degrees[other])
    return change


def _walk(state: State, terms: Terms, draws: Draws, scale: float, fall: float) -> float:
    (beta, starts, degrees, _), (tails, heads, noise) = terms, draws
    work = 0.0
    for step in range(len(noise)):
        a, b, c, d = swap_nodes(state, tails[step], heads[step])
        if not can_swap(state, a, b, c, d):
            continue
        change = 0.0
        for node, old, new in ((b, a, c), (d, c, a), (a, b, d), (c, d, b)):
            change += _handover(state, starts, degrees, node, old, new)
        gain = (scale - step * fall) * beta * change
        if gain >= -noise[step]:
            swap(state, tails[step], heads[step])
            work += gain
    return work


NESTEDNESS = Statistic(
    title="NODF",
    more="is more nested",
    less="is less nested",
    layers=True,
    total=_total,
    factor=lambda graph: 100 / max(sum(pairs_in_layers(graph)), 1),
    least_step=lambda degree: 1 / degree,
    walk=_walk,
)
