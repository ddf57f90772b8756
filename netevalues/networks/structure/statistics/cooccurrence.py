"""The C-score (Stone and Roberts 1990): checkerboard units per pair of rows.

Rows with degrees r and s that share S columns have (r − S)(s − S) of them.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from netevalues._utils.compilation import Buffer
from netevalues._utils.errors import InputError
from netevalues.networks.data.graph import Graph
from netevalues.networks.data.triangles import adjacency
from netevalues.networks.swaps.primitives import Draws, State, can_swap, neighbour, swap, swap_nodes

from .base import Statistic, Terms, pairs_in_layers

MAX_ROWS = 5000  # with links; the overlaps of all their pairs take 100 MB


def _total(graph: Graph) -> float:
    links = adjacency(graph)
    shared, degrees = sparse.triu(links @ links.T, 1), np.diff(links.indptr).astype(float)
    apart = (degrees.sum() ** 2 - (degrees**2).sum()) / 2
    return float(apart + shared.data @ (shared.data - degrees[shared.row] - degrees[shared.col]))


def _overlaps(graph: Graph) -> NDArray[np.int32]:
    """The number of rows with links, each node's place among those, and then their overlaps."""
    links = adjacency(graph)
    linked = np.diff(links.indptr) > 0
    if linked.sum() > MAX_ROWS:
        raise InputError(
            f"{linked.sum():,} rows have links, past the limit of {MAX_ROWS:,} for the C-score; "
            "test the other layer, or a part of the network"
        )
    shared = (links[linked] @ links[linked].T).toarray().ravel()
    return np.concatenate([[linked.sum()], np.cumsum(linked) - 1, shared], dtype=np.int32)


def _shift(degrees: Buffer, memory: Buffer, row: int, other: int, by: int) -> int:
    """Change the overlap of two rows by ±1, and return the change in their checkerboard units."""
    rows, i, j, first = memory[0], memory[1 + row], memory[1 + other], 1 + len(degrees)
    cell = first + min(i, j) * rows + max(i, j)
    change = by * (2 * memory[cell] - degrees[row] - degrees[other]) + 1
    memory[cell] += by
    return change


def _handover(state: State, terms: Terms, column: int, old: int, new: int, by: int) -> int:
    """Let the row `new` take the place of `old` in `column`, or with `by` −1 undo that."""
    _, starts, degrees, memory = terms
    change = 0
    for end in range(starts[column], starts[column] + degrees[column]):
        other = neighbour(state, end)
        if other != old:
            change += _shift(degrees, memory, old, other, -by)
            change += _shift(degrees, memory, new, other, by)
    return change


def _walk(state: State, terms: Terms, draws: Draws, scale: float, fall: float) -> float:
    (tails, heads, noise), work = draws, 0.0
    for step in range(len(noise)):
        a, b, c, d = swap_nodes(state, tails[step], heads[step])
        if not can_swap(state, a, b, c, d):
            continue
        change = _handover(state, terms, b, a, c, 1) + _handover(state, terms, d, c, a, 1)
        gain = (scale - step * fall) * terms[0] * change
        if gain >= -noise[step]:
            swap(state, tails[step], heads[step])
            work += gain
        else:
            _handover(state, terms, b, a, c, -1)
            _handover(state, terms, d, c, a, -1)
    return work


COOCCURRENCE = Statistic(
    title="C-score",
    more="has {layer} that avoid each other more",
    less="has {layer} that occur together more",
    layers=True,
    total=_total,
    factor=lambda graph: 1 / max(pairs_in_layers(graph)[0], 1),
    walk=_walk,
    memory=_overlaps,
)
