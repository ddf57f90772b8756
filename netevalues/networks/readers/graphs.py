"""Read a graph from a file."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from netevalues._utils.errors import InputError
from netevalues._utils.notes import Note
from netevalues._utils.progress import progress_bar
from netevalues._utils.wording import count_of, listed
from netevalues.io.columns.cells import Column, are_numbers, as_text
from netevalues.io.skipping import SkipRows
from netevalues.io.source import Source
from netevalues.networks.data.graph import Graph, resolve_direction, simple_graph
from netevalues.networks.detect.checks import lost_direction, mutual_share
from netevalues.provenance.origin import PathLike

from .edges import EdgeFile
from .parsing import Parsed, parsed
from .records import MIXED, Grid, Network, NetworkOptions


@progress_bar("Reading")
def read_graph(
    path: PathLike,
    *,
    directed: bool | None = None,
    format: str | None = None,
    source_column: Column | None = None,
    target_column: Column | None = None,
    weight_column: Column | None = None,
    header: bool | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    skip_columns: str | Sequence[Column] | None = None,
    skip_rows: SkipRows | None = None,
    skip_missing: bool = False,
    relation: str | int | None = None,
    relation_column: Column | None = None,
    variable: str | None = None,
) -> Graph:
    """Read a simple graph. Its `notes` say what was read, and what was dropped on the way.

    Each option is found from the file when it is None. Where the file leaves one open, the
    InputError names it.

    Parameters
    ----------
    path
        An edge list or adjacency matrix (text, Excel, Parquet, R, NumPy or MATLAB), an igraph or
        statnet object of R, or a GML, GraphML, GEXF, Pajek, SIF, UCINET DL, node-link JSON,
        MatrixMarket or graph-tool file. It may be compressed with gzip, bzip2, xz or zip.
    directed
        By default an edge list is undirected, a matrix is directed unless it is symmetric, and
        other formats say for themselves. If True, an undirected link among arcs is mutual.
    format
        "edges", "matrix", "adjacency" (a line for each node: its name, then its neighbours),
        "gml", "graphml", "gexf", "pajek", "sif", "dl", "json", "mtx", "gt",
        "numpy", "mat" or "biom".
    source_column, target_column
        The two ends in an edge list, each as a heading or a number from 1. In a matrix or an
        adjacency list, `source_column` names the rows; in a matrix several may do so together.
    weight_column
        The column or link attribute in which 0 means no link, or "none" to keep every link.
    header
        Whether the table's first row holds headings.
    separator
        One character, or "tab", "comma", "semicolon", "bar" or "space".
    encoding
        That of a text file which is neither Unicode nor Windows-1252.
    sheet
        The sheet of a workbook, object of R or network of a Pajek project, by name or number.
    skip_columns
        The columns that are no part of a matrix or an adjacency list, as a list or as text such
        as "year,40-99", or "none" to keep all.
    skip_rows
        How many lines to skip at the top of a table; or which, as a list or as "2-2" or "1,4".
    skip_missing
        Whether to leave out the rows of an edge list in which an end is empty, NA or the like.
    relation, relation_column
        The one kind of link to read, and the column or link attribute that holds the kinds. By
        default all are merged, with a caution unless the column is "none".
    variable
        The matrix to read from a .mat or .npz file. In a file of R it is the same as `sheet`.

    Returns
    -------
    Graph
        The nodes, the distinct links, any node attributes, and the file as `origin`.

    Raises
    ------
    InputError
        If the file is missing, damaged or past a limit, or can be read in two ways. The message
        starts with the path, and names the option that settles it.
    MissingDependencyError
        If the format needs the `files` extra, as workbooks, Parquet and R's files do.

    Examples
    --------
    >>> import netevalues as ne, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "links.csv")
    ...     _ = path.write_text("From;To\\nNA;007\\n007;Ann\\n")
    ...     graph = ne.read_graph(path)
    >>> graph.nodes.tolist(), len(graph.source)
    (['NA', '007', 'Ann'], 2)
    """
    options = NetworkOptions.among(locals())
    with parsed(path, options) as (source, found):
        return as_read_graph(source, found, options)


def as_read_graph(source: Source, found: Parsed, options: NetworkOptions) -> Graph:
    """The graph in a parsed file, with its notes and origin."""
    directed = options.directed
    if isinstance(found, EdgeFile):
        graph = _from_edges(found, directed)
    elif isinstance(found, Grid) and found.two_layers:
        raise InputError(
            "its rows and columns are other nodes, so it is no graph; read it with read_bipartite"
        )
    elif isinstance(found, Grid):
        directed = resolve_direction(False, directed) if found.undirected else directed
        graph = found.matrix.graph(directed)
    else:
        graph = _from_network(source, found, directed, options.weight_column)
    links = count_of(len(graph.source), "directed link" if graph.directed else "undirected link")
    what = f"{found.kind}: {count_of(len(graph.nodes), 'node')}, {links}"
    if graph.attributes:
        what += f"; node attributes {listed(graph.attributes)}"
    return replace(graph, notes=(*source.report(what), *graph.notes), origin=source.origin())


def _from_edges(file: EdgeFile, directed: bool | None) -> Graph:
    is_directed = file.direction(directed)
    source, target, weights = file.read()
    nodes, ends = file.number(source, target)
    if directed is None:
        file.check_direction(ends[0], ends[1], weights)
    attributes = _classes(file, len(nodes), np.concatenate(ends)) if _has_classes(file) else {}
    return simple_graph(
        nodes, *ends, directed=is_directed, weights=weights, attributes=attributes, distinct=True
    )


def _has_classes(file: EdgeFile) -> bool:
    """Whether the columns are SocioPatterns' "t i j class class"."""
    layout = (len(file.table.names), file.table.header, file.columns.time, *file.ends)
    return layout == (5, False, 0, 1, 2) and not are_numbers(file.sheet.sample[:, 3])


def _classes(file: EdgeFile, count: int, ends: NDArray[Any]) -> dict[str, NDArray[Any]]:
    """The attribute "class", if each node has the same one wherever it appears."""
    frame = file.sheet.frame(header=False, columns=(3, 4))
    stated, classes = np.concatenate([as_text(frame[3]), as_text(frame[4])]), np.full(count, None)
    classes[ends] = stated
    return {"class": classes} if (classes[ends] == stated).all() and all(classes) else {}


def _from_network(
    source: Source, network: Network, directed: bool | None, weight: Column | None
) -> Graph:
    arcs = network.directed
    if arcs is not None:
        if directed is not False and np.any(arcs) and not np.all(arcs):
            if directed is None:
                raise InputError("it", *MIXED)
            edges, count = np.flatnonzero(np.logical_not(arcs)), len(network.source)
            turned = network.target[edges], network.source[edges]
            network = network.with_links(np.append(np.arange(count), edges))
            network.source[count:], network.target[count:] = turned
        directed = resolve_direction(bool(np.any(arcs)), directed)
        if np.any(arcs) and not directed:
            source.note(Note("file-directions-ignored", "The file's directions were ignored."))
    graph = network.graph(weight, directed=bool(directed))
    if directed is None and (links := graph.entries):
        source.note(*lost_direction(mutual_share(links.source, links.target, links.weights)))
    return graph
