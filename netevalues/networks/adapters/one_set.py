"""Detecting that what was read as two layers is a graph on one set of nodes."""

import numpy as np

from netevalues._utils.arrays import spans
from netevalues.networks.data.bipartite import Bipartite
from netevalues.networks.data.streams import Stream

from .inputs.matrices import ENOUGH_LINKS, skew


def is_one_set(network: Bipartite | Stream) -> bool:
    """Whether the rows and the columns look like the same nodes."""
    if not network.nodes_declared:
        return _shares_names(network)
    return isinstance(network, Bipartite) and _is_adjacency(network)


def _is_adjacency(network: Bipartite) -> bool:
    """A square matrix with an empty diagonal, which is triangular or symmetric."""
    row, column = network.row, network.column
    if (
        len(network.rows) != len(network.columns)
        or len(row) < ENOUGH_LINKS
        or (row == column).any()
    ):
        return False
    above = np.count_nonzero(row < column)
    return above in (0, len(row)) or (2 * above == len(row) and skew(row, column) % 2**64 == 0)


def _shares_names(network: Bipartite | Stream) -> bool:
    """Most names are in both layers. If they are numbers, also none is linked to its own."""
    rows, columns = network.rows, network.columns
    if not (rows.is_unique and columns.is_unique):
        return False
    twins = columns.get_indexer(rows)
    if 2 * np.count_nonzero(twins >= 0) <= min(len(rows), len(columns)):
        return False
    if rows.dtype.kind != "i":
        return True
    return isinstance(network, Bipartite) and not any(
        (twins[network.row[part]] == network.column[part]).any()
        for part in spans(len(network.row), 2)
    )
