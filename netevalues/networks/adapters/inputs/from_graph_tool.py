"""graph-tool graphs and views, vertex property maps and inference states."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netevalues._utils.errors import InputError
from netevalues._utils.names import as_array, as_index
from netevalues._utils.notes import Note
from netevalues._utils.optional import is_instance
from netevalues.networks.data.graph import Graph, simple_graph
from netevalues.networks.data.keys import edge_weights, weight_name
from netevalues.networks.data.partition import NodeLabels


def is_labelling(value: Any) -> bool:
    """Whether `value` is a property map or the state of one of graph-tool's searches."""
    modules = (kind.__module__ for kind in type(value).__mro__)
    is_state = any(module.startswith("graph_tool.inference") for module in modules)
    return is_state or is_instance(value, "graph_tool", "PropertyMap")


def _vertices(graph: Any) -> pd.Index:
    """The indices of the vertices that pass the filter."""
    shown = graph.num_vertices()
    whole = shown == graph.num_vertices(ignore_filter=True)
    return as_index(range(shown) if whole else graph.get_vertices().astype(np.int64))


def _values(graph: Any, values: Any) -> NDArray[Any]:
    """A vertex property's value for each vertex that `graph` shows."""
    array = values.get_array()
    if array is not None:
        return np.asarray(array)[_vertices(graph)]
    each = (values[vertex] for vertex in graph.vertices())
    return as_array(map(tuple, each) if values.value_type().startswith("vector") else each)


class _Properties(Mapping[str, NDArray[Any]]):
    """The internal vertex properties, fetched on demand: text takes a Python call per vertex."""

    def __init__(self, graph: Any) -> None:
        self._graph = graph

    def __getitem__(self, name: str) -> NDArray[Any]:
        return _values(self._graph, self._graph.vp[name])

    def __contains__(self, name: object) -> bool:
        return name in list(self)

    def __iter__(self) -> Iterator[str]:
        return iter(self._graph.vp.keys())

    def __len__(self) -> int:
        return len(self._graph.vp)


def to_graph(graph: Any, weight: bool | str) -> Graph:
    """The vertices and edges that pass the filters. Nodes are called by their vertex indices."""
    vertices = _vertices(graph)
    name = weight_name(weight, [x for x in graph.ep.keys() if graph.ep[x].get_array() is not None])  # noqa: SIM118
    edges = graph.get_edges([graph.ep[name]] if name else [])
    ends = edges[:, :2].astype(np.int64, copy=False)
    if len(vertices) and vertices[-1] >= len(vertices):
        position = np.zeros(vertices[-1] + 1, dtype=np.int32)
        position[vertices] = np.arange(len(vertices))
        ends = position[ends]
    return simple_graph(
        vertices,
        ends[:, 0],
        ends[:, 1],
        directed=graph.is_directed(),
        weights=edge_weights(edges[:, 2], bool(weight)) if name else None,
        attributes=_Properties(graph),
        nodes_declared=True,
    )


def node_names(graph: Any, vertices: pd.Index) -> pd.Index:
    """Translate Vertex objects into the names of `to_graph`."""
    if len(vertices) and is_instance(vertices[0], "graph_tool", "VertexBase"):
        return as_index(map(int, vertices))
    return vertices


def to_labels(labelling: Any) -> NodeLabels:
    """The values of a vertex property map, or the blocks of a state, by vertex index."""
    if not is_instance(labelling, "graph_tool", "PropertyMap"):
        return _blocks(labelling)
    if labelling.key_type() != "v":
        raise InputError("the property map is not on vertices; give a vertex property map")
    graph = labelling.get_graph()
    if graph is None:
        raise InputError("the property map's graph no longer exists; keep a reference to it")
    return NodeLabels(_values(graph, labelling), _vertices(graph))


def _blocks(state: Any) -> NodeLabels:
    notes: tuple[Note, ...] = ()
    if hasattr(state, "get_levels"):
        notes = (Note("finest-level", "The partition is the nested state's finest level."),)
        state = state.get_levels()[0]
    if getattr(state, "overlap", False) or not hasattr(state, "get_blocks"):
        raise InputError(
            f"a {type(state).__name__} does not put each vertex in one block; "
            "give a vertex property map, such as state.get_majority_blocks()"
        )
    nodes = _vertices(state.g)
    return NodeLabels(_values(state.g, state.get_blocks()), nodes, notes, found_by_search=True)
