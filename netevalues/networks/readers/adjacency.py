"""Adjacency lists and nomination sheets: a line for each node, with its name and its neighbours."""

import numpy as np
import pandas as pd
from scipy import sparse

from netevalues._utils.errors import InputError
from netevalues._utils.names import number_names
from netevalues._utils.notes import Note, caution
from netevalues.io.columns import cells
from netevalues.io.columns.preview import Preview
from netevalues.io.source import Source
from netevalues.io.tabular.delimited import Sheet, TextSheet, as_cells
from netevalues.io.tabular.header import settle_header
from netevalues.io.tabular.sheets import is_binary_table, open_sheet
from netevalues.networks.adapters.inputs.matrices import from_values
from netevalues.networks.detect.checks import mutual_share
from netevalues.networks.detect.headings import series

from .records import Grid, Network, NetworkOptions


def read_adjacency(source: Source, options: NetworkOptions) -> Network | Grid:
    """A table whose lines may differ in length."""
    if is_binary_table(source):
        return read_lists(open_sheet(source, None, options.sheet), options)
    return read_lists(TextSheet(source, options.separator, ragged=True), options)


def read_lists(sheet: Sheet, options: NetworkOptions) -> Network | Grid:
    """The network. It is directed if it is partly mutual, or a sheet of one-way nominations.

    networkx lists each undirected link once and writes no header, so such a list is undirected.
    """
    by_heading = cells.is_heading(options.source_column)
    table = settle_header(sheet, options.header, lambda: by_heading or _has_header(sheet))
    skipped = cells.find_several(table.names, options.skip_columns or (), "skip_columns")
    used = [at for at in range(len(table.names)) if at not in skipped]
    if len(used) < 2:
        raise InputError("no line has both a node and a neighbour")
    node = table.find(options.source_column, "source_column") or used[0]
    others = [at for at in used if at != node]
    owners, line, named = _lists(sheet, table.header, node, others)
    kind = f"an adjacency list ({sheet.kind}, {table.header_note})"
    if options.bipartite:
        (rows, (row,)), (columns, (column,)) = (
            number_names(cells.text_as_names(names)) for names in (owners, named)
        )
        entries = sparse.coo_matrix(
            (np.ones(len(line)), (row[line], column)), (len(rows), len(columns))
        )
        return Grid(kind, from_values(entries, rows, columns))
    nodes, (places,) = number_names(cells.text_as_names(np.concatenate([owners, named])))
    sheet.source.note(*_strangers(table, node, others if options.skip_columns is None else []))
    sheet.source.note(*cells.odd_names(nodes, "nodes", caution=True))
    ends = places[line], places[len(owners) :]
    share = mutual_share(*ends)
    return Network(kind, nodes, *ends, True if share < 1 and (share or table.header) else None)


def _has_header(sheet: Sheet) -> bool:
    """Headings never recur, and stand above numbers or fill the row above several others."""
    first, rows = sheet.first, sheet.sample
    if any(map(cells.is_number, first)) or {*first} & {*rows.flat} - {""}:
        return False
    is_full = all(each.heading or not each.distinct for each in sheet.columns[1:])
    return sheet.has_text_over_numbers() or (is_full and (len(rows) > 3 or bool(series(first))))


def _strangers(table: Preview, node: int, others: list[int]) -> list[Note]:
    """A caution on headed columns that, unlike the rest, name few of the nodes that have a line."""
    nodes, columns = table.columns[node].distinct, {at: table.columns[at].distinct for at in others}
    odd = [at for at, names in columns.items() if 2 * len(names & nodes) < len(names)]
    if not (table.header and 0 < len(odd) < len(others)):
        return []
    words = "The values in {names:listed} were read as neighbours. If they are none, give {how}."
    names, how = [table.names[at] for at in odd], table.option("skip_columns", *odd)
    return [caution("odd-columns", words, names=names, how=how)]


def _lists(sheet: Sheet, header: bool, node: int, others: list[int]) -> list[np.ndarray]:
    """The node of each line, and the line and the name of each neighbour."""
    owners, parts = list[str](), []
    for block in sheet.blocks(header):
        texts = as_cells(block)
        if not texts[:, node].all():
            raise InputError(f"line {block.index[list(texts[:, node]).index('')]} names no node")
        row, column = np.nonzero(texts[:, others] != "")
        parts.append((row + len(owners), texts[:, others][row, column]))
        owners += list(texts[:, node])
    if not owners:
        raise InputError("there are no nodes below the header")
    line, named = map(np.concatenate, zip(*parts, strict=True))
    fillers = {*cells.WRITTEN_FOR_MISSING, *(["0"] if header else [])} - set(owners)
    if (blank := pd.Index(named).isin(fillers)).any():
        words = "Read {names:listed} as an empty cell."
        sheet.source.note(Note("no-neighbour", words, names=pd.unique(named[blank])))
    return [np.array(owners, dtype=object), line[~blank], named[~blank]]
