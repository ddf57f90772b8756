"""Hand a network's file to the reader of its format."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from netevalues._utils.errors import InputError, Option
from netevalues.io.r_data import is_r_data
from netevalues.io.source import Source, opened
from netevalues.io.tabular.delimited import Sheet, UnevenRows
from netevalues.io.tabular.sheets import is_binary_table, open_sheet
from netevalues.networks.detect.headings import is_header
from netevalues.networks.detect.layout import find_layout
from netevalues.provenance.origin import PathLike

from .adjacency import read_lists
from .edges import EdgeFile, konect_kind
from .grids import read_grid
from .r_networks import read_r_network
from .records import Grid, Network, NetworkOptions
from .registry import FORMATS

Parsed = Network | Grid | EdgeFile

_UNSUPPORTED = (".dot", ".gv", ".gdf", ".pkl", ".pickle", ".gpickle")
_OWN_RELATIONS = ("pajek", "sif", "dl")
_ONLY_FOR = {
    "source_column": (None, "edges", "matrix", "adjacency"),
    "target_column": (None, "edges"),
    "skip_columns": (None, "matrix", "adjacency"),
    "skip_rows": (None, "edges", "matrix", "adjacency"),
    "skip_missing": (None, "edges"),
    "variable": ("numpy", "mat"),
}


def find_format(source: Source) -> str | None:
    """The format that the content or else the extension shows; None for a table."""
    return None if is_binary_table(source) else FORMATS.recognise(source)


@contextmanager
def parsed(path: PathLike, options: NetworkOptions) -> Iterator[tuple[Source, Parsed]]:
    """Open a file, and read it up to where graphs and bipartite networks part."""
    with opened(path, options.encoding, skip_rows=options.skip_rows) as source:
        if is_r_data(source):
            options = replace(options, sheet=options.variable or options.sheet, variable=None)
        format = _format(source, options)
        found: Parsed | None = (
            read_r_network(source, format, options) if is_r_data(source) else None
        )
        found = found or (FORMATS.reader(format) if format else _read_table)(source, options)
        picks = options.relation is not None or options.relation_column not in (None, "none")
        if picks and format not in _OWN_RELATIONS and not isinstance(found, EdgeFile):
            if isinstance(found, Grid):
                raise InputError(Option("relation"), " applies to lists of links, not to a matrix")
            found = found.of_relation(source, options)
        yield source, found


def _format(source: Source, options: NetworkOptions) -> str | None:
    if options.format is None and source.suffix in _UNSUPPORTED:
        cause = f"{source.suffix} files are not read; save the network as an edge list or GraphML"
        raise InputError(cause, ", or if it is one already give ", Option("format"))
    format = options.format or find_format(source)
    if options.format is None and format == "sif" and options.has_ends:
        return "edges"
    for keyword, formats in _ONLY_FOR.items():
        if getattr(options, keyword) not in (None, False) and format not in formats:
            raise InputError(
                Option(keyword), f" applies only to the formats {', '.join(filter(None, formats))}"
            )
    return format


def _read_table(source: Source, options: NetworkOptions) -> Parsed:
    """A table of any layout. An option that only one layout has settles which it is."""
    columns = options.weight_column, options.relation_column, options.relation
    try:
        table = _open(source, options)
        listing = options.target_column is not None or set(columns) != {None} or konect_kind(table)
        if options.skip_columns is not None and not listing:
            return read_grid(table, options)
        if options.has_ends or options.skip_missing or listing:
            return EdgeFile(table, options)
        layout = find_layout(table.first, table.sample, square=not options.bipartite)
        if layout == "adjacency":
            return read_lists(table, options)
        return EdgeFile(table, options) if layout == "edges" else read_grid(table, options)
    except UnevenRows as error:
        ends = Option("source_column"), " and ", Option("target_column")
        lists = ", and for a node and its neighbours on each line ", Option("format", "adjacency")
        raise InputError(
            *error.parts, "; for links with extra fields give ", *ends, *lists
        ) from None


def read_edges(source: Source, options: NetworkOptions) -> EdgeFile:
    """A table with a row for each link."""
    return EdgeFile(_open(source, options), options)


def read_matrix(source: Source, options: NetworkOptions) -> Grid:
    """A table with a cell for each pair of nodes."""
    return read_grid(_open(source, options), options)


def _open(source: Source, options: NetworkOptions) -> Sheet:
    chosen = options.source_column is not None and options.target_column is not None
    return open_sheet(source, options.separator, options.sheet, is_header=is_header, surplus=chosen)
