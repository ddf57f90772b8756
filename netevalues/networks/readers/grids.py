"""Matrices with the names of their rows and columns."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from netevalues._utils.errors import InputError, Option
from netevalues._utils.names import as_index, check_unique
from netevalues._utils.notes import caution
from netevalues.io.columns.cells import (
    Cells,
    as_text,
    as_weights,
    each_distinct,
    find_several,
    text_as_names,
    word,
)
from netevalues.io.columns.totals import TOTAL_WORDS
from netevalues.io.source import Source
from netevalues.io.tabular.delimited import Sheet, as_cells
from netevalues.io.tabular.header import settle_header
from netevalues.networks.adapters.inputs.matrices import is_mirrored, labelled_matrix
from netevalues.networks.detect import layout
from netevalues.networks.detect.matrix_margins import find_cells, gaps_note

from .records import Grid, NetworkOptions


def read_grid(sheet: Sheet, options: NetworkOptions) -> Grid:
    """The matrix. That of a graph has its columns in the order of its rows."""
    order, square = layout.column_order(sheet.first, sheet.sample), not options.bipartite
    first, sample = [sheet.first[at] for at in order], sheet.sample[:, order]
    top = settle_header(sheet, options.header, lambda: layout.has_header(first, sample))
    if not len(top.rows):
        raise InputError("the matrix has no rows below its header")
    header, wanted = top.header, options.source_column
    given = [] if wanted is None else find_several(top.names, wanted, "source_column")
    order = given[:1] + [at for at in order if at not in given]
    named = bool(given) or layout.has_row_names(first, sample, header=header, square=square)
    found = find_cells(top, order, named=named, square=square, skip=options.skip_columns)
    sheet.source.note(*found.notes)
    names = given or ([] if found.names is None else [found.names])
    entries, labels = _entries(sheet, header, names, found.cells)
    rows = _index(np.concatenate(labels), "rows") if labels else None
    columns = (
        _index(np.array(sheet.first, dtype=object)[found.cells], "columns") if header else None
    )
    sides = [side for side, given in (("row", bool(labels)), ("column", header)) if given]
    naming = f"with {' and '.join(sides)} names" if sides else "no names, so numbered from 0"
    two_layers = (
        options.bipartite is None and _has_two_layers(rows, columns) and not is_mirrored(entries)
    )
    matrix = labelled_matrix(entries, rows, columns, square=square and not two_layers)
    keywords = ("source_column", "skip_columns", "skip_rows", "header", "separator")
    return Grid(f"a matrix ({sheet.kind}, {naming})", matrix, False, two_layers, keywords)


def _entries(
    sheet: Sheet, header: bool, names: list[int], columns: list[int]
) -> tuple[sparse.spmatrix, list[Cells]]:
    """The cells, of which only one block is ever dense, and any names of each block's rows."""
    labels, parts, empty, writes_zeros, bare = [], [], 0, False, list[int]()
    for block in sheet.blocks(header):
        values = _values(block[columns])
        gaps = np.isnan(values)
        empty += int(gaps.sum())
        writes_zeros |= not values.all()
        bare += block.index[gaps.all(axis=1)][:1].tolist()
        values[gaps] = 0
        parts.append(sparse.csr_matrix(values))
        if names:
            labels.append(np.array([" ".join(x).strip() for x in as_cells(block[names])], object))
    entries = sparse.vstack(parts)
    if bare and writes_zeros:
        words = "Line {line} has no values and counts as a node without links."
        how = Option("skip_rows", f"{bare[0]}-{bare[0]}")
        sheet.source.note(
            caution("bare-line", words, "If it is a remark, give {how}.", line=bare[0], how=how)
        )
    sheet.source.note(*gaps_note(empty, entries.shape, writes_zeros=writes_zeros))
    return entries, labels


def named_grid(
    source: Source,
    kind: str,
    values: Any,
    rows: Any,
    columns: Any,
    options: NetworkOptions,
    *,
    two_layers: bool = False,
) -> Grid:
    """A dense or sparse matrix whose format keeps its names, if any, apart from its cells."""
    entries = sparse.csr_matrix(values, dtype=float)
    if not all(entries.shape):
        raise InputError("the matrix is empty")
    gaps = np.isnan(entries.data)
    has_zeros = entries.nnz < entries.shape[0] * entries.shape[1]
    source.note(*gaps_note(int(gaps.sum()), entries.shape, writes_zeros=has_zeros))
    entries.data[gaps] = 0
    rows, columns = (
        None if names is None else _index(as_text(pd.Series(names).fillna("")), what)
        for names, what in ((rows, "rows"), (columns, "columns"))
    )
    if options.bipartite is None:
        two_layers |= entries.shape[0] != entries.shape[1] or _has_two_layers(rows, columns)
    matrix = labelled_matrix(
        entries, rows, columns, square=not (options.bipartite or two_layers), measures=False
    )
    return Grid(kind, matrix, two_layers=two_layers)


def _has_two_layers(rows: pd.Index | None, columns: pd.Index | None) -> bool:
    """Whether the two sides have other names. R's spelling of a graph's names is not other."""
    if rows is None or columns is None:
        return False
    keys = [{word(str(name)) for name in side} - set(TOTAL_WORDS) for side in (rows, columns)]
    if rows.dtype.kind == "i" and columns.dtype.kind == "i":
        return len(keys[0]) != len(keys[1])
    count = len(keys[0])
    spelled = [
        {f"x{key}" for key in keys[0]},
        {f"v{at + 1}" for at in range(count)},
        set(map(str, range(count))),
    ]
    return not keys[0] & keys[1] and keys[1] not in spelled


def _values(block: pd.DataFrame) -> NDArray[np.float64]:
    texts = block.to_numpy()
    if texts.dtype.kind in "iuf":
        return texts.astype(float)
    values, written = np.zeros(texts.shape), texts != "0"
    lines, cells = np.repeat(block.index, written.sum(axis=1)), texts[written]
    if set(block.dtypes) != {np.dtype(object)}:
        cells = each_distinct(cells, str)
    values[written] = as_weights(pd.Series(cells, lines, dtype=object))
    return values


def _index(names: Cells, what: str) -> pd.Index:
    if "" in names:
        raise InputError(f"number {list(names).index('') + 1} of the matrix's {what} has no name")
    return check_unique(as_index(text_as_names(names)), what)
