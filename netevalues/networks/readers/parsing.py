"""Hand a network's file to the reader of its format."""

from dataclasses import replace

from netevalues._utils.errors import InputError, Option
from netevalues.io.r_data import is_r_data
from netevalues.io.source import Source
from netevalues.io.tabular.delimited import Sheet, UnevenRows
from netevalues.io.tabular.sheets import is_binary_table, open_sheet
from netevalues.networks.detect.headings import is_header
from netevalues.networks.detect.table_kind import is_matrix

from .edges import EdgeFile, konect_kind
from .grids import read_grid
from .r_networks import read_r_network
from .records import Grid, Network, NetworkOptions
from .registry import FORMATS

Parsed = Network | Grid | EdgeFile

_UNSUPPORTED = (".dot", ".gv", ".gdf", ".adjlist", ".pkl", ".pickle", ".gpickle")
_ONLY_FOR = {
    "relation": ("pajek", "sif", "dl"),
    "variable": ("numpy", "mat"),
    "skip_columns": (None, "matrix"),
}


def find_format(source: Source) -> str | None:
    """The format that the content or else the extension shows; None for a table."""
    return None if is_binary_table(source) else FORMATS.recognise(source)


def parse(source: Source, format: str | None, options: NetworkOptions) -> Parsed:
    """Read a file up to where graphs and bipartite networks part."""
    if format is None and source.suffix in _UNSUPPORTED:
        cause = f"{source.suffix} files are not read; save the network as an edge list or GraphML"
        raise InputError(cause, ", or if it is one already give ", Option("format"))
    if is_r_data(source):
        options = replace(options, sheet=options.variable or options.sheet, variable=None)
        if options.relation is None and (network := read_r_network(source, format, options)):
            return network
    if format is None:
        format = find_format(source)
        format = "edges" if format == "sif" and options.has_ends else format
    for keyword, formats in _ONLY_FOR.items():
        if getattr(options, keyword) is not None and format not in formats:
            raise InputError(
                Option(keyword), f" applies only to {', '.join(filter(None, formats))} files"
            )
    if format is not None:
        read = FORMATS.reader(format)
        if options.has_ends and format != "edges":
            raise InputError(
                f"only an edge list has columns to choose, and this is read as {format}"
            )
        return read(source, options)
    try:
        return _read_table(_open(source, options), options)
    except UnevenRows as error:
        ends = Option("source_column"), " and ", Option("target_column")
        raise InputError(*error.parts, "; for links with extra fields, give ", *ends) from None


def _read_table(table: Sheet, options: NetworkOptions) -> Parsed:
    listed = options.has_ends or options.weight_column or konect_kind(table)
    square = not options.bipartite
    if options.skip_columns is None and (
        listed or not is_matrix(table.first, table.sample, square=square)
    ):
        return EdgeFile(table, options)
    return read_grid(table, options)


def read_edges(source: Source, options: NetworkOptions) -> EdgeFile:
    """A table with a row for each link."""
    return EdgeFile(_open(source, options), options)


def read_matrix(source: Source, options: NetworkOptions) -> Grid:
    """A table with a cell for each pair of nodes."""
    return read_grid(_open(source, options), options)


def _open(source: Source, options: NetworkOptions) -> Sheet:
    chosen = options.source_column is not None and options.target_column is not None
    return open_sheet(source, options.separator, options.sheet, is_header=is_header, surplus=chosen)
