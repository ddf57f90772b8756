"""Links given as the non-zero entries of a dense, sparse or labelled matrix."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from netevalues._utils.arrays import Ints
from netevalues._utils.errors import InputError, Option
from netevalues._utils.hashing import SPLITMIX
from netevalues._utils.names import as_index, check_unique, locate
from netevalues._utils.notes import Note, caution
from netevalues._utils.threads import over_spans
from netevalues._utils.wording import quoted, show
from netevalues.io.columns.cells import word
from netevalues.io.columns.readings import UnclearTable
from netevalues.io.columns.totals import TOTAL_WORDS, dropped_totals, no_totals, says_total
from netevalues.networks.data.bipartite import Bipartite
from netevalues.networks.data.graph import Graph, without_directions
from netevalues.networks.data.keys import (
    Entries,
    Reduction,
    as_reals,
    check_node_count,
    count_weights,
)
from netevalues.networks.detect.headings import CELL_WORDS, WEIGHT_WORDS

ENOUGH_LINKS = 10  # from so many on, a matrix is seldom triangular or symmetric by chance
_ROUNDING = 0.01  # published weights are rounded, so they need not add up exactly
MASKED = "the array has masked entries; fill them, with 0 for no link"


@dataclass(frozen=True, eq=False)
class Matrix:
    """A matrix with sorted entries, none of them zero or repeated, and the names of its sides."""

    entries: sparse.csr_matrix
    rows: pd.Index
    columns: pd.Index
    reduction: Reduction
    notes: tuple[str, ...] = ()

    def graph(self, directed: bool | None) -> Graph:
        """The graph that this is the adjacency matrix of: directed unless it is symmetric."""
        check_square(self.entries.shape)
        nodes = check_unique(self.rows, "nodes")
        upper = None if directed else _upper_if_symmetric(self.entries)
        source, target = upper or _ends(self.entries, np.not_equal)[0]
        symmetric = upper is not None
        loops = self.entries.nnz - len(source) * (2 if symmetric else 1)
        notes = self.notes
        if directed is None and not symmetric:
            notes += (asymmetry_note(int(np.count_nonzero(source < target)), len(source)),)
        notes += (self.reduction + Reduction(loops=loops)).notes(ordered=True)
        graph = Graph(nodes, source, target, not symmetric, notes=notes, nodes_declared=True)
        graph = replace(graph, entries=self._weighted())
        return without_directions(graph) if directed is False and not symmetric else graph

    def bipartite(self) -> Bipartite:
        """The network between the rows and the columns."""
        row = np.repeat(np.arange(len(self.rows)), np.diff(self.entries.indptr))
        column = self.entries.indices.astype(np.int64)
        notes = self.notes + self.reduction.notes(ordered=True)
        return Bipartite(self.rows, self.columns, row, column, notes, entries=self._weighted())

    def _weighted(self) -> Entries | None:
        cells = self.entries.tocoo() if self.reduction.weighted else None
        return None if cells is None else Entries(cells.row, cells.col, cells.data)


def _upper_if_symmetric(entries: sparse.csr_matrix) -> tuple[Ints, Ints] | None:
    upper, checksum = _ends(entries, np.less, skew)
    return None if checksum % 2**64 else upper


def _ends(
    entries: sparse.csr_matrix, keep: np.ufunc, add: Callable[[Ints, Ints], int] = lambda *ends: 0
) -> tuple[tuple[Ints, Ints], int]:
    """The row and column of each entry with `keep(row, column)`, and the sum of `add` over all."""
    starts, height = entries.indptr, entries.shape[0]

    def of_band(rows: slice) -> tuple[Ints, Ints, int]:
        lengths = np.diff(starts[rows.start : rows.stop + 1])
        row = np.arange(rows.start, rows.stop, dtype=starts.dtype).repeat(lengths)
        column = entries.indices[starts[rows.start] : starts[rows.stop]]
        kept = keep(row, column).nonzero()[0]
        return row.take(kept), column.take(kept), add(row, column)

    bands = over_spans(of_band, height, 1 + entries.nnz // max(height, 1))
    rows, columns, sums = zip(*bands, (starts[:0], starts[:0], 0), strict=True)
    source, target = (np.concatenate(parts, dtype=np.int64) for parts in (rows, columns))
    return (source, target), sum(sums)


def check_square(shape: tuple[int, ...]) -> None:
    """Refuse a matrix that cannot be the adjacency matrix of a graph."""
    if shape[0] != shape[1]:
        raise InputError(
            f"the matrix has shape {shape}; a graph is a square adjacency matrix or an array "
            "with a row (source, target) for each link"
        )


def asymmetry_note(above_diagonal: int, links: int) -> Note:
    """Words for a matrix that was read as directed because it is not symmetric."""
    if above_diagonal in (0, links):
        words = (
            "The matrix is triangular and was read as a directed graph. If it is one half of an "
            "undirected graph, this result is void: pass {how}."
        )
        how = Option("directed", False)
        return Note("triangular-matrix", words, caution=links >= ENOUGH_LINKS, how=how)
    words = "The matrix is not symmetric, so it was read as a directed graph, from row to column."
    return Note("asymmetric-matrix", words)


def skew(row: Ints, column: Ints) -> int:
    """A checksum to which the entries (i, j) and (j, i) add opposite amounts.

    Summed over a matrix in any pieces, it is 0 modulo 2**64 if the pattern is symmetric, and
    otherwise only by a collision of 64-bit hashes. That spares transposing the matrix.
    """
    first, key = row.astype(np.uint64), column.astype(np.uint64)
    for end in (first, key):
        end *= SPLITMIX[1]
        end += SPLITMIX[2]
    apart = key - first
    key *= first
    key ^= np.right_shift(key, np.uint64(32), out=first)
    key *= SPLITMIX[0]
    key ^= np.right_shift(key, np.uint64(29), out=first)
    key *= apart
    return int(key.sum())


def from_values(values: Any, rows: Any = None, columns: Any = None) -> Matrix:
    """Read a numpy array or a scipy sparse matrix. The names are positions unless given."""
    if np.ma.is_masked(values):
        raise InputError(MASKED)
    if values.ndim != 2:
        raise InputError(f"the matrix has shape {values.shape}; give one with two dimensions")
    check_node_count(max(values.shape))
    rows = as_index(range(values.shape[0]) if rows is None else rows)
    columns = as_index(range(values.shape[1]) if columns is None else columns)
    if not sparse.issparse(values):
        values = _checked_numbers(values, rows, columns)
    entries, repeats = _sorted_entries(values)
    reduction = count_weights(as_reals(entries.data)) + Reduction(repeats=repeats)
    if reduction.weighted and np.isnan(entries.data).any():
        at = int(np.isnan(entries.data).argmax())
        row = int(np.searchsorted(entries.indptr, at, side="right")) - 1
        raise _bad_entry(rows[row], columns[entries.indices[at]], entries.data[at])
    if reduction.zeros:
        entries = entries.copy()
        entries.eliminate_zeros()
    return Matrix(entries, rows, columns, reduction)


def from_frame(frame: pd.DataFrame) -> Matrix:
    """Read a labelled matrix. A frame of sparse columns stays sparse."""
    kinds = list(frame.dtypes)
    if kinds and all(isinstance(k, pd.SparseDtype) and k.fill_value == 0 for k in kinds):
        return from_values(frame.sparse.to_coo(), frame.index, frame.columns)
    return from_values(frame.to_numpy(), frame.index, frame.columns)


def _sorted_entries(values: Any) -> tuple[sparse.csr_matrix, int]:
    """CSR with each cell once, and how many repeats that merged. `values` is left as it was."""
    if not sparse.issparse(values) or values.format not in ("coo", "csr", "csc"):
        entries = sparse.csr_matrix(values, copy=True)
        entries.sum_duplicates()
        return entries, 0
    entries = sparse.csr_matrix(values)
    if not entries.has_canonical_format:
        entries = entries.copy()
        entries.sum_duplicates()
    if entries.nnz < values.nnz and values.dtype.kind in "iu" and not entries.data.all():
        cells = values.tocoo()  # sums of narrow integers may have wrapped round to 0
        entries = sparse.csr_matrix((cells.data.astype(float), (cells.row, cells.col)), cells.shape)
    return entries, values.nnz - entries.nnz


def _checked_numbers(values: Any, rows: pd.Index, columns: pd.Index) -> Any:
    numbers = as_reals(values)
    if values.dtype.kind not in "biuf" and np.isnan(numbers).any():
        row, column = np.argwhere(np.isnan(numbers))[0]
        raise _bad_entry(rows[row], columns[column], values[row, column])
    return numbers.astype(np.float32) if numbers.dtype == np.float16 else numbers


def _bad_entry(row: Any, column: Any, value: Any) -> InputError:
    advice = "; names belong in the index (set_index)" if isinstance(value, str) else ""
    return InputError(
        f"the entry in row {show(row)}, column {show(column)} is {show(value)}; "
        f"give a number, with 0 for no link{advice}"
    )


def labelled_matrix(
    entries: sparse.csr_matrix,
    rows: pd.Index | None,
    columns: pd.Index | None,
    *,
    square: bool,
    measures: bool = True,
) -> Matrix:
    """Read a matrix without its totals. A `square` one, a graph's, gets columns in row order.

    With `measures`, an outer row or column of them, as of Web of Life's abundances, goes too.
    """
    notes: list[Note] = []
    are_nodes = rows is not None and columns is not None and rows.equals(columns)
    for without in (
        [_without_totals] if are_nodes or not measures else [_without_measure, _without_totals]
    ):
        entries, rows = without(entries, rows, "row", notes)
        turned, columns = without(entries.T, columns, "column", notes)
        entries = turned.T
    if square:
        entries, rows = _aligned(entries, rows, columns, notes)
    return replace(from_values(entries, rows, rows if square else columns), notes=tuple(notes))


def _without_measure(
    entries: sparse.spmatrix, names: pd.Index | None, side: str, notes: list[Note]
) -> tuple[sparse.spmatrix, pd.Index | None]:
    """It is named as a measure, and has a value for every node but perhaps a corner."""
    if names is None or len(names) < 3:
        return entries, names
    for at in (0, len(names) - 1):
        if len(key := word(str(names[at]))) > 1 and key in WEIGHT_WORDS + CELL_WORDS:
            values = (entries := entries.tocsr())[at]
            if values.nnz >= max(entries.shape[1] - 1, 2) and values.max() > 1:
                words = "Dropped the {side} {name:quoted} as no node; if it is one, rename it."
                notes.append(caution("measure-dropped", words, side=side, name=str(names[at])))
                return entries[np.arange(len(names)) != at], names.delete(at)
    return entries, names


def _without_totals(
    entries: sparse.spmatrix, names: pd.Index | None, side: str, notes: list[Note]
) -> tuple[sparse.spmatrix, pd.Index | None]:
    if names is None or len(names) < 2 or word(str(names[-1])) not in TOTAL_WORDS:
        return entries, names
    entries = entries.tocsr()
    stated, sums = entries[-1].toarray().ravel(), np.asarray(entries[:-1].sum(axis=0)).ravel()
    given = stated != 0  # an empty cell states nothing
    if not says_total(names[-1]) or 0 < 2 * given.sum() < np.count_nonzero(sums):
        given[:-1] = True  # it may be a node, so only the corner may be left out
    if np.allclose(stated[given], sums[given], rtol=_ROUNDING, atol=0):
        notes.append(dropped_totals(names[-1], side))
        return entries[:-1], names[:-1]
    notes.append(no_totals(names[-1], side, stated, sums))
    return entries, names


def is_mirrored(entries: sparse.spmatrix) -> bool:
    """Whether a matrix is symmetric with an empty diagonal, by more than chance."""
    if entries.shape[0] != entries.shape[1] or entries.nnz < 2 * ENOUGH_LINKS:
        return False
    return not entries.diagonal().any() and not (entries != entries.T).nnz


def _aligned(
    entries: sparse.spmatrix, rows: pd.Index | None, columns: pd.Index | None, notes: list[Note]
) -> tuple[sparse.spmatrix, pd.Index | None]:
    if entries.shape[0] != entries.shape[1]:
        raise UnclearTable(
            f"the matrix is {entries.shape[0]} × {entries.shape[1]}, but a graph's is square; it "
            "is cut short, or bipartite, or lists links or nominations",
            *(
                "; for those give ",
                Option("format", "edges"),
                " or ",
                Option("format", "adjacency"),
            ),
        )
    if rows is None or columns is None:
        return entries, columns if rows is None else rows
    order = locate(rows, columns, text=True)
    if (order >= 0).all():
        return entries.tocsc()[:, order], rows
    # R's read.csv turns the heading "1" into "X1" and "a b" into "a.b"; as.matrix writes "V1".
    # Values that mirror each other show the same nodes under any names.
    mirrored = (order < 0).mean() > 0.5 and is_mirrored(entries)
    for at, (row, column) in enumerate(zip(rows, columns, strict=True)):
        key = word(str(row))
        if not mirrored and word(str(column)) not in (key, f"x{key}", f"v{at + 1}", str(at)):
            raise InputError(
                f"the row {quoted(rows[order.argmin()])} has no column of that name; a graph has "
                "the same nodes on both sides, and a bipartite network goes to the degree test"
            )
    words = "Columns are not named as the rows are, and were matched by position."
    notes.append(Note("columns-by-position", words))
    return entries, rows
