"""The two layers of a graph that is bipartite, however they are marked."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netevalues._utils.errors import InputError
from netevalues._utils.names import as_array, as_index, locate, type_hint
from netevalues._utils.notes import Note
from netevalues._utils.wording import show
from netevalues.networks.data.bipartite import Bipartite, simple_bipartite
from netevalues.networks.data.graph import Graph, without_directions
from netevalues.networks.data.keys import Entries
from netevalues.networks.data.partition import number_groups

from .inputs import from_graph_tool
from .inputs.libraries import node_names

Mask = NDArray[np.bool_]

_LIBRARY_MARKS = ("bipartite", "type")  # of networkx and of igraph, as 0 and 1
_ATTRIBUTES = (*_LIBRARY_MARKS, "layer", "mode", "is_actor")


def by_attribute(graph: Graph, wanted: str | None = None) -> Bipartite | None:
    """The two layers that a node attribute marks, or None. Its lower value marks the rows.

    An attribute of two values that some link does not cross is an error if it was `wanted`, if it
    is one of the libraries' own marks, or if the graph is undirected and has no better one. In a
    directed graph it may be any other property of the nodes.
    """
    marks = []
    for name in _ATTRIBUTES if wanted is None else (wanted,):
        if name not in graph.attributes:
            continue
        values = pd.Series(graph.attributes[name], dtype=object)
        zero, one = (values.isin([side, str(side)]).to_numpy() for side in (0, 1))
        if name in _LIBRARY_MARKS and (zero | one).all():
            words = "The rows are the nodes with {name}=0, the columns those with {name}=1."
            return split(graph, zero, (Note("layers-by-mark", words, name=name),))
        codes, layers = number_groups(values.to_numpy())
        if len(layers) == 2 and codes.min() == 0:
            words = "The rows are the nodes whose {name!r} is {value:quoted}."
            note = Note("layers-by-attribute", words, name=name, value=str(layers[0]))
            inside = bool((codes[graph.source] == codes[graph.target]).any())
            marks.append((inside, name, codes == 0, note))
    for inside, name, in_rows, note in sorted(marks, key=lambda mark: mark[0]):
        if not inside or not graph.directed or name in (wanted, "bipartite"):
            return split(graph, in_rows, (note,))
    if wanted is None and "bipartite" in graph.attributes:
        values = pd.Series(graph.attributes["bipartite"], dtype=object)
        at = int(values.isin([0, 1, "0", "1"]).argmin())
        raise InputError(
            f"node {show(graph.nodes[at])} has bipartite={show(values[at])}; mark every node "
            "with 0 or 1, or give the nodes to test as layer="
        )
    return None


def chosen_nodes(network: Any, graph: Graph, layer: Any) -> Mask:
    """Mark the nodes in `layer`: a collection of nodes, a boolean mask or a property map."""
    if from_graph_tool.is_labelling(layer):
        values = from_graph_tool.to_labels(layer)
        return graph.nodes.isin(np.asarray(values.nodes)[values.labels.astype(bool)])
    if not np.iterable(layer):
        raise InputError(f"layer={show(layer)} is not known; use 'rows', 'columns' or some nodes")
    members = as_array(layer)
    if members.ndim != 1 or not all(map(pd.api.types.is_hashable, members[:1])):
        raise InputError("layer holds something that is not a node; give the nodes of one layer")
    if pd.api.types.infer_dtype(members, skipna=False) == "boolean":
        if isinstance(layer, pd.Series):
            members = as_array(layer.index[members.astype(bool)])
        elif len(members) == len(graph.nodes):
            return members.astype(bool)
        else:
            raise InputError(f"layer marks {len(members)} of {len(graph.nodes)} nodes; mark each")
    names = node_names(network, as_index(members))
    where = locate(names, graph.nodes, text=graph.origin is not None)
    if (where < 0).any():
        name = names[int(where.argmin())]
        advice = type_hint(name, graph.nodes) or "give only nodes of the graph"
        raise InputError(f"the layer's node {show(name)} is not in the graph; {advice}")
    return np.bincount(where, minlength=len(graph.nodes)) > 0


def split(graph: Graph, in_rows: Mask, notes: tuple[str, ...] = ()) -> Bipartite:
    """The network between the nodes marked `in_rows` and all the others."""
    graph = without_directions(graph) if graph.directed else graph
    forward = in_rows[graph.source]
    inside = forward == in_rows[graph.target]
    if inside.any():
        at = int(inside.argmax())
        raise InputError(
            f"nodes {show(graph.nodes[graph.source[at]])} and {show(graph.nodes[graph.target[at]])}"
            " are linked but in the same layer; every link must join the layer to the other nodes"
        )
    position = np.where(in_rows, np.cumsum(in_rows), np.cumsum(~in_rows)) - 1
    row = position[np.where(forward, graph.source, graph.target)]
    column = position[np.where(forward, graph.target, graph.source)]
    network = simple_bipartite(graph.nodes[in_rows], graph.nodes[~in_rows], row, column)
    if entries := graph.entries:
        crossing = in_rows[entries.source] != in_rows[entries.target]
        ends = np.array([entries.source[crossing], entries.target[crossing]])
        weights = None if entries.weights is None else entries.weights[crossing]
        row, column = position[np.where(in_rows[ends[0]], ends, ends[::-1])]
        entries = Entries(row, column, weights)
    return replace(network, notes=(*graph.notes, *notes), origin=graph.origin, entries=entries)
