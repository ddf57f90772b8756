"""The bipartite network that every kind of input becomes."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from netevalues._utils.arrays import Ints
from netevalues._utils.names import as_index
from netevalues._utils.notes import Noted
from netevalues.provenance.origin import Origin
from netevalues.provenance.repeats import Fingerprint

from .keys import Entries, check_node_count, entries_of, pack, unpack_distinct


@dataclass(frozen=True, eq=False, repr=False)
class Bipartite(Noted):
    """Links between two layers of nodes, as `read_bipartite` returns them.

    Attributes
    ----------
    rows, columns
        The names in each layer. A row and a column of one name are different nodes.
    row, column
        The ends of each distinct link, as positions in `rows` and `columns`.
    notes
        What was read, dropped or assumed.
    origin
        The file, if there was one.
    nodes_declared, entries, cut_from
        As in `Graph`.

    Examples
    --------
    >>> simple_bipartite(["bee", "fly"], ["rose"], [0, 0], [0, 0])
    <Bipartite: 2 rows, 1 columns, 1 links>
    """

    rows: pd.Index
    columns: pd.Index
    row: Ints
    column: Ints
    notes: tuple[str, ...] = ()
    origin: Origin | None = None
    nodes_declared: bool = True
    entries: Entries | None = None
    cut_from: Fingerprint | None = None

    def __repr__(self) -> str:
        layers = f"{len(self.rows):,} rows, {len(self.columns):,} columns"
        return f"<Bipartite: {layers}, {len(self.row):,} links>"


def simple_bipartite(
    rows: Iterable[Hashable],
    columns: Iterable[Hashable],
    row: ArrayLike,
    column: ArrayLike,
    *,
    weights: ArrayLike | None = None,
    notes: Iterable[str] = (),
    origin: Origin | None = None,
    nodes_declared: bool = True,
) -> Bipartite:
    """Drop repeats and zero weights from links given as positions in `rows` and `columns`."""
    row_names, column_names = as_index(rows), as_index(columns)
    check_node_count(max(len(row_names), len(column_names)))
    keys, reduction = pack(np.asarray(row), np.asarray(column), weights, ordered=True, loops=True)
    first, second, repeats = unpack_distinct(keys)
    notes = (*notes, *(reduction + repeats).notes(ordered=True))
    entries = entries_of(row, column, weights, reduction + repeats)
    return Bipartite(row_names, column_names, first, second, notes, origin, nodes_declared, entries)
