"""From any supported network to the degrees of one layer."""

from contextlib import nullcontext, suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from netevalues._utils.arrays import Ints
from netevalues._utils.errors import InputError, check_choice
from netevalues._utils.names import as_index
from netevalues.engine import LazyLabels, Table
from netevalues.networks.data.bipartite import Bipartite
from netevalues.networks.data.fingerprints import count_stream, of_network
from netevalues.networks.data.graph import Graph
from netevalues.provenance.origin import Origin
from netevalues.provenance.repeats import Fingerprint

from . import layers
from .conversion import as_graph, as_stream, is_streamed
from .inputs.containers import read_container
from .inputs.edge_lists import ONLY_LINKED_NODES
from .inputs.libraries import is_graph
from .one_set import is_one_set
from .streaming.chunks import LinkChunks

_SIDES = ("rows", "columns")


@dataclass(frozen=True, eq=False)
class Degrees:
    """A group for each node: its links among those that it could have.

    `kind` is "rows" or "columns" in a bipartite network, "layer" for chosen nodes of a graph,
    "out" or "in" in a directed graph, and "undirected" where `graph` holds the links. `trimmed`
    says that the other layer has no node without a link, and `one_set` that the two layers
    look like the same nodes.
    """

    table: Table
    kind: str
    notes: tuple[str, ...]
    origin: Origin | None
    fingerprint: Fingerprint
    trimmed: bool = False
    graph: Graph | None = None
    one_set: bool = False


def count_degrees(network: Any, layer: Any, *, directed: bool, undirected: bool) -> Degrees:
    """Count the links of each node in `layer`. `directed` reads one set of nodes, not two."""
    if undirected:
        if directed or not isinstance(layer, str):
            raise InputError("undirected=True tests all the nodes; leave out directed and layer")
        return _of_undirected(as_graph(network, directed=False))
    if not isinstance(layer, str):
        if not is_graph(network):
            raise InputError("a collection of nodes is a layer of a graph; use 'rows' or 'columns'")
        graph = as_graph(network)
        chosen = layers.split(graph, layers.chosen_nodes(network, graph, layer))
        return _of_bipartite(chosen, 0, "layer")
    side = _SIDES.index(check_choice("layer", layer, _SIDES))
    if is_streamed(network):
        directed = directed or (isinstance(network, LinkChunks) and network.directed)
        return _of_stream(network, side, directed)
    if directed:
        return _of_directed(as_graph(network, directed=True), side)
    if is_graph(network):
        return _of_graph(as_graph(network), side)
    if not isinstance(network, Bipartite):
        network = read_container(network, bipartite=True).bipartite()
    return _of_bipartite(network, side, layer)


def _name(nodes: pd.Index, position: int) -> Any:
    name = nodes[position]
    return name.item() if isinstance(name, np.generic) else name


def _table(nodes: pd.Index, degrees: Ints, partners: int) -> Table:
    if not len(nodes):
        raise InputError("the layer has no nodes; give a network with at least one in it")
    labels = LazyLabels(len(nodes), partial(_name, nodes))
    return Table(degrees, np.full(len(nodes), partners), labels)


def _count(side: int, nodes: int, *ends: Ints) -> Ints:
    return np.bincount(ends[side], minlength=nodes)


def _of_bipartite(network: Bipartite, side: int, kind: str) -> Degrees:
    names = network.rows, network.columns
    degrees = _count(side, len(names[side]), network.row, network.column)
    table = _table(names[side], degrees, len(names[1 - side]))
    partners = _count(1 - side, len(names[1 - side]), network.row, network.column)
    about = network.notes, network.origin, of_network(network)
    return Degrees(table, kind, *about, bool(partners.all()), one_set=is_one_set(network))


def _of_directed(graph: Graph, side: int) -> Degrees:
    degrees = _count(side, len(graph.nodes), graph.source, graph.target)
    notes = graph.notes if graph.nodes_declared else (*graph.notes, ONLY_LINKED_NODES)
    table = _table(graph.nodes, degrees, len(graph.nodes) - 1)
    return Degrees(table, ("out", "in")[side], notes, graph.origin, of_network(graph))


def _of_undirected(graph: Graph) -> Degrees:
    degrees = graph.degrees()
    table = _table(graph.nodes, degrees, len(graph.nodes) - 1)
    return Degrees(table, "undirected", graph.notes, graph.origin, of_network(graph), graph=graph)


def _of_graph(graph: Graph, side: int) -> Degrees:
    """Only "bipartite" must mark two layers. A "type" that links do not cross is something else."""
    marks = pd.Series(graph.attributes.get("bipartite", []), dtype=object)
    with nullcontext() if marks.nunique(dropna=False) > 1 else suppress(InputError):
        if network := layers.by_attribute(graph):
            return _of_bipartite(network, side, _SIDES[side])
    if graph.directed:
        return _of_directed(graph, side)
    if side:
        raise InputError(
            "the graph is undirected and does not say which nodes are its columns; give them as "
            "layer=[...], or mark each node with bipartite=0 or 1"
        )
    return _of_undirected(graph)


def _of_stream(network: Any, side: int, directed: bool) -> Degrees:
    with as_stream(network, directed=True, bipartite=not directed) as stream:
        names = stream.rows, stream.columns
        count = partial(_count, side, len(names[side]))
        degrees, reduction, fingerprint = count_stream(stream, count)
    table = _table(as_index(names[side]), degrees, len(names[1 - side]) - (1 if directed else 0))
    notes = (*stream.notes, *(() if stream.nodes_declared else (ONLY_LINKED_NODES,)))
    kind = ("out", "in")[side] if directed else _SIDES[side]
    trimmed = not (directed or stream.nodes_declared)
    notes += reduction.notes(ordered=True)
    one_set = not directed and is_one_set(stream)
    return Degrees(table, kind, notes, stream.origin, fingerprint, trimmed, one_set=one_set)
