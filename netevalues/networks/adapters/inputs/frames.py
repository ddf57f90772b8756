"""pandas and Dask frames, by the rules for files and by what only a frame has: index and types."""

from dataclasses import replace

import numpy as np
import pandas as pd

from netevalues._utils.errors import InputError
from netevalues._utils.names import as_index, is_numbered, locate
from netevalues._utils.notes import Note, caution
from netevalues._utils.wording import show
from netevalues.io.columns.cells import word
from netevalues.io.columns.preview import Preview, preview_frame
from netevalues.io.columns.readings import UnclearTable, for_frames
from netevalues.networks.detect import layout
from netevalues.networks.detect.edge_columns import ColumnChoices, find_columns
from netevalues.networks.detect.headings import headed_ends
from netevalues.networks.detect.matrix_margins import find_cells, gaps_note

from . import matrices

# First headings of pairs that mean nothing but the ends of links, unlike site1 and site2.
_ONLY_ENDS = ("source", "from", "src", "node1", "row", "u", "i")
_AS_IT_STANDS = caution(
    "numbers-as-matrix",
    "The frame holds only numbers, and all were read as a matrix. If its rows are links, select "
    "their two ends; if its first column names the rows, make that the index.",
)


def as_matrix(frame: pd.DataFrame, *, bipartite: bool) -> matrices.Matrix | None:
    """The matrix in `frame`, or None if it is an edge list."""
    table, notes = preview_frame(frame), tuple[Note, ...]()
    try:
        if not _is_array(frame, table, bipartite):
            if (found := _as_in_file(frame, table, square=not bipartite)) is None:
                return None
            frame, notes = found
        elif table.header and frame.index.dtype.kind not in "iu" and not _same_names(frame):
            frame, notes = _cells(frame, table, list(range(frame.shape[1])), False, not bipartite)
        if gaps := int(frame.isna().sum().sum()):
            notes += gaps_note(gaps, frame.shape, writes_zeros=bool((frame == 0).any(axis=None)))
            frame = frame.fillna(0)
        cells = matrices.from_frame(frame)
        unnamed = not bipartite and is_numbered(cells.rows) and not _same_names(frame)
        rows = None if unnamed else cells.rows
        matrix = matrices.labelled_matrix(cells.entries, rows, cells.columns, square=not bipartite)
    except UnclearTable as error:
        raise InputError(
            f"{error.cause}; for a matrix put the names of its rows in the index (set_index) "
            "and keep only its cells; for an edge list select two of the columns "
            f"{show(list(frame.columns))}"
        ) from None
    return replace(matrix, reduction=cells.reduction, notes=notes + matrix.notes)


def _is_array(frame: pd.DataFrame, table: Preview, bipartite: bool) -> bool:
    """Whether the index and the types show that all of the frame is a matrix."""
    if not bipartite and _same_names(frame):
        return True
    if not _all_numbers(frame):
        return False
    names, ends, width = table.names, headed_ends(table.names), frame.shape[1]
    only_ends = ends is not None and word(names[ends[0]]) in _ONLY_ENDS
    binary = set(table.rows.ravel()) <= {"0", "1", "True", "False"}
    if binary or frame.index.dtype.kind not in "iu":
        return (binary or not only_ends) if width > 3 else (bipartite and not only_ends)
    return not table.header and (width != 2 if bipartite else len(frame) == width > 3)


def _same_names(frame: pd.DataFrame) -> bool:
    """Also where read_csv(index_col=0) gave numbers down the side and text along the top."""
    if frame.shape[0] != frame.shape[1] or not frame.columns.is_unique:
        return False
    return bool((locate(as_index(frame.index), as_index(frame.columns), text=True) >= 0).all())


def _as_in_file(
    frame: pd.DataFrame, table: Preview, *, square: bool
) -> tuple[pd.DataFrame, tuple[Note, ...]] | None:
    """The matrix that the frame would be in a file, if any, and notes on what is left out."""
    cells = np.vstack([np.array(table.names, object), table.rows]) if table.header else table.rows
    try:
        first = list(cells[0]) if len(cells) else []
        found = layout.find_layout(first, cells[1:], square=square) if cells[1:].size else "edges"
        if found == "adjacency":
            raise InputError("the frame lists each node's neighbours; melt it to a row per link")
        if found == "edges":
            if not square and _all_numbers(frame) and frame.shape[1] >= 4:
                find_columns(table, ColumnChoices())  # an edge list must have clear ends
            return None
    except UnclearTable:
        if square or frame.shape[1] < 4 or not _all_numbers(frame):
            raise
        return frame, (_AS_IT_STANDS,)
    order = layout.column_order(first, cells[1:])
    top, below = list(cells[0, order]), cells[1:, order]
    named = layout.has_row_names(top, below, header=table.header, square=square)
    return _cells(frame, table, order, named, square)


def _cells(
    frame: pd.DataFrame, table: Preview, order: list[int], named: bool, square: bool
) -> tuple[pd.DataFrame, tuple[Note, ...]]:
    """The frame without its margins, and with the rows' names as its index."""
    if frame.empty:
        return frame, ()
    found = find_cells(table, order, named=named, square=square)
    index = frame.index if found.names is None else as_index(frame.iloc[:, found.names])
    return frame.iloc[:, found.cells].set_axis(index, axis=0), for_frames(found.notes)


def _all_numbers(frame: pd.DataFrame) -> bool:
    return all(map(pd.api.types.is_numeric_dtype, frame.dtypes))
