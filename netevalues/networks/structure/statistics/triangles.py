"""The number of triangles. With the degrees fixed, it is a multiple of the transitivity."""

from netevalues.networks.data.triangles import count_triangles
from netevalues.networks.swaps.primitives import (
    Draws,
    State,
    can_swap,
    is_link,
    neighbour,
    swap,
    swap_nodes,
)

from .base import Statistic, Terms


def _shared(state: State, terms: Terms, x: int, y: int, without: int, nor: int) -> int:
    """The common neighbours of x and y, other than two nodes."""
    _, starts, degrees, _ = terms
    if degrees[y] < degrees[x]:
        x, y = y, x
    count = 0
    for end in range(starts[x], starts[x] + degrees[x]):
        other = neighbour(state, end)
        if other != without and other != nor and is_link(state, other, y):
            count += 1
    return count


def _walk(state: State, terms: Terms, draws: Draws, scale: float, fall: float) -> float:
    (tails, heads, noise), work = draws, 0.0
    for step in range(len(noise)):
        a, b, c, d = swap_nodes(state, tails[step], heads[step])
        if not can_swap(state, a, b, c, d):
            continue
        made = _shared(state, terms, a, d, b, c) + _shared(state, terms, c, b, d, a)
        broken = _shared(state, terms, a, b, a, b) + _shared(state, terms, c, d, c, d)
        gain = (scale - step * fall) * terms[0] * (made - broken)
        if gain >= -noise[step]:
            swap(state, tails[step], heads[step])
            work += gain
    return work


TRIANGLES = Statistic(
    title="Triangles",
    more="has more triangles",
    less="has fewer triangles",
    layers=False,
    total=count_triangles,
    walk=_walk,
)
