"""Read a network between two layers from a file."""

from collections.abc import Sequence
from dataclasses import replace

from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note
from netevalues._utils.progress import progress_bar
from netevalues._utils.wording import count_of, listed
from netevalues.io.columns.cells import Column
from netevalues.io.skipping import SkipRows
from netevalues.io.source import Source
from netevalues.networks.adapters.inputs.edge_lists import ONLY_LINKED_NODES
from netevalues.networks.adapters.layers import by_attribute
from netevalues.networks.data.bipartite import Bipartite, simple_bipartite
from netevalues.provenance.origin import PathLike

from .edges import EdgeFile
from .parsing import Parsed, parsed
from .records import AS_DIRECTED, Network, NetworkOptions


@progress_bar("Reading")
def read_bipartite(
    path: PathLike,
    *,
    format: str | None = None,
    source_column: Column | None = None,
    target_column: Column | None = None,
    weight_column: Column | None = None,
    layer_attribute: str | None = None,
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
) -> Bipartite:
    """Read a bipartite network. Its `notes` say what was read, and what was dropped on the way.

    A matrix keeps its empty rows and columns. In an edge list the sources are the rows and the
    targets the columns, and a name that occurs in both stands for two nodes.

    Parameters
    ----------
    path, format, source_column, target_column, weight_column, header, separator, encoding, sheet
        As in `read_graph`.
    skip_columns, skip_rows, skip_missing, relation, relation_column, variable
        Likewise.
    layer_attribute
        In a graph format, the node attribute with two values, of which the lower marks the rows.
        By default "bipartite" or "type", or the two modes of a Pajek network.

    Returns
    -------
    Bipartite
        The two layers, the distinct links, and the file as `origin`.

    Raises
    ------
    InputError, MissingDependencyError
        As in `read_graph`.

    Examples
    --------
    >>> import netevalues as ne, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "visits.csv")
    ...     _ = path.write_text(",rose,thyme\\nbee,12,3\\nfly,0,0\\n")
    ...     network = ne.read_bipartite(path)
    >>> network.rows.tolist(), len(network.row)
    (['bee', 'fly'], 2)
    """
    options = NetworkOptions.among(locals(), bipartite=True)
    with parsed(path, options) as (source, found):
        return as_read_bipartite(source, found, options)


def as_read_bipartite(source: Source, found: Parsed, options: NetworkOptions) -> Bipartite:
    """The bipartite network in a parsed file, with its notes and origin."""
    if isinstance(found, EdgeFile):
        network = _from_edges(found)
    elif isinstance(found, Network):
        network = _from_network(found, options.weight_column, options.layer_attribute)
    elif found.undirected:
        raise InputError(
            "the matrix is symmetric, so it holds a graph and not two layers; ", *AS_DIRECTED
        )
    else:
        network = found.matrix.bipartite()
    if network.rows.dtype == object and (shared := network.rows.isin(network.columns).sum()):
        words = (
            "Found {count:#name} in both layers, each read as two nodes. For the degrees of a "
            "directed graph, give read_graph {how}."
        )
        source.note(Note("shared-names", words, count=int(shared), how=Option("directed", True)))
    sizes = {"row": network.rows, "column": network.columns, "link": network.row}
    what = f"{found.kind}: {', '.join(count_of(len(each), noun) for noun, each in sizes.items())}"
    return replace(network, notes=(*source.report(what), *network.notes), origin=source.origin())


def _from_edges(file: EdgeFile) -> Bipartite:
    file.check_two_layers()
    source, target, weights = file.read()
    (rows, (row,)), (columns, (column,)) = file.number(source), file.number(target, side=1)
    notes = () if file.sizes else (ONLY_LINKED_NODES,)
    return simple_bipartite(
        rows, columns, row, column, weights=weights, notes=notes, nodes_declared=bool(file.sizes)
    )


def _from_network(network: Network, weight: Column | None, layer: str | None) -> Bipartite:
    if found := by_attribute(network.graph(weight, directed=False), layer):
        return found
    known = f" (it has {listed(network.attributes)})" if network.attributes else ""
    named = "" if layer is None else f" {layer!r}"
    cause = f"no node attribute{named} splits all nodes into two layers{known}"
    raise InputError(cause, "; name one with ", Option("layer_attribute"), ", or ", *AS_DIRECTED)
