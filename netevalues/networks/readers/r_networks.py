"""R's graphs, and its matrices of numbers, which stay sparse if they are."""

import pandas as pd
from scipy import sparse

from netevalues._utils.names import as_index
from netevalues._utils.notes import caution
from netevalues._utils.wording import quoted
from netevalues.io.columns.cells import as_text, text_as_names
from netevalues.io.r_data import RGraph, RMatrix
from netevalues.io.source import Source
from netevalues.io.tabular.sheets import choose_r_object
from netevalues.networks.detect.headings import is_header

from .grids import named_grid
from .records import Grid, Network, NetworkOptions, declared_count, name_nodes


def read_r_network(
    source: Source, format: str | None, options: NetworkOptions
) -> Network | Grid | None:
    """The network in the chosen object, or None if that is to be read as a table."""
    found = choose_r_object(source, options.sheet)
    kind = f"the R {found.kind} {quoted(source.section)}"
    if options.has_ends or options.skip_columns is not None or format not in (None, "matrix"):
        return None
    if isinstance(found, RGraph):
        if found.unobserved:
            words = "Took {count:#pair} marked as unobserved for unlinked."
            source.note(caution("unobserved-links", words, count=found.unobserved))
        return _from_graph(found, kind)
    if not isinstance(found, RMatrix) or found.values.dtype.kind not in "if":
        return None
    if options.weight_column or not (format or _is_grid(found)):
        return None
    return named_grid(source, kind, found.values, found.row_names, found.column_names, options)


def _is_grid(matrix: RMatrix) -> bool:
    """Whether a matrix is surely no list of links."""
    if sparse.issparse(matrix.values):
        return True
    if matrix.column_names is None:
        return bool(matrix.values.shape[1] > 3)
    return matrix.row_names is not None and not is_header(list(map(str, matrix.column_names)))


def _from_graph(graph: RGraph, kind: str) -> Network:
    nodes, naming = pd.RangeIndex(1, declared_count(str(graph.size)) + 1), "nodes numbered from 1"
    if "name" in graph.nodes and name_nodes(nodes, graph.nodes["name"])[0] is not nodes:
        nodes = as_index(text_as_names(as_text(pd.Series(graph.nodes["name"]).infer_objects())))
        naming = "nodes named by name"
    source, target = graph.ends
    kind = f"{kind} ({naming})"
    return Network(kind, nodes, source, target, graph.directed, graph.nodes, graph.links)
