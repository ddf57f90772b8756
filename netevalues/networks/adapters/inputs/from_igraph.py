"""igraph graphs and clusterings."""

from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from netevalues._utils.errors import InputError
from netevalues._utils.names import as_array, as_index, is_numbered
from netevalues._utils.optional import is_instance
from netevalues.networks.data.graph import Graph, simple_graph
from netevalues.networks.data.keys import Entries, edge_weights, weight_name
from netevalues.networks.data.partition import NodeLabels, from_node_sets


def is_clustering(value: Any) -> bool:
    """Whether `value` is what one of igraph's community searches returns."""
    kinds = ("VertexClustering", "VertexDendrogram", "VertexCover")
    return any(is_instance(value, "igraph", kind) for kind in kinds)


def _names(graph: Any) -> pd.Index | None:
    """The vertices' names, if each has its own. `from_networkx` keeps them in "_nx_name"."""
    for attribute in ("_nx_name", "name"):
        if attribute in graph.vs.attributes():
            names = as_index(graph.vs[attribute])
            if names.is_unique and not names.hasnans:
                return names
    return None


def to_graph(graph: Any, weight: bool | str) -> Graph:
    """The nodes are called by their names if they have any, and otherwise by their indices."""
    names, name = _names(graph), weight_name(weight, graph.es.attributes())
    ends = np.fromiter(chain.from_iterable(graph.get_edgelist()), np.int64, 2 * graph.ecount())
    return simple_graph(
        range(graph.vcount()) if names is None else names,
        ends[0::2],
        ends[1::2],
        directed=graph.is_directed(),
        weights=edge_weights(as_array(graph.es[name]), bool(weight)) if name else None,
        attributes={name: as_array(graph.vs[name]) for name in graph.vs.attributes()},
        nodes_declared=True,
    )


def node_names(graph: Any, vertices: pd.Index) -> pd.Index:
    """Translate Vertex objects, and indices of named vertices, into the names of `to_graph`."""
    names, indices = _names(graph), vertices
    if len(vertices) and is_instance(vertices[0], "igraph", "Vertex"):
        indices = as_index(vertex.index for vertex in vertices)
    elif names is None or names.dtype.kind == "i" or vertices.dtype.kind != "i":
        return vertices
    if names is None or not indices.isin(range(len(names))).all():
        return indices
    return names[indices]


def to_labels(clustering: Any) -> NodeLabels:
    """The membership, by name if the clustered graph has names. A dendrogram is cut at its best."""
    if is_instance(clustering, "igraph", "VertexDendrogram"):
        clustering = clustering.as_clustering()
    names = _names(clustering.graph)
    if is_instance(clustering, "igraph", "VertexCover"):
        groups = (members if names is None else names[members] for members in clustering)
        return replace(from_node_sets(dict(enumerate(groups))), found_by_search=True)
    return NodeLabels(as_array(clustering.membership), names, found_by_search=True)


def matched_labels(partition: Any, given: NodeLabels, obj: Any, graph: Graph) -> NodeLabels:
    """Settle whether whole numbers are igraph's indices or the names of `graph`, read from `obj`.

    They differ where the names are 0 to n − 1 in another order.
    """
    nodes = graph.nodes
    if nodes.dtype.kind != "i" or is_numbered(nodes) or not is_numbered(nodes.sort_values()):
        return given
    if is_clustering(partition) and given.nodes is None:
        ends = np.array(partition.graph.get_edgelist(), dtype=np.int64).reshape(-1, 2).T
        own = Entries(nodes[graph.source].to_numpy(), nodes[graph.target].to_numpy()).keys(False)
        if np.isin(own, Entries(*ends).keys(False)).all():
            return replace(given, nodes=pd.RangeIndex(len(given.labels)))
    lists = isinstance(partition, list) and all(isinstance(group, list) for group in partition)
    if lists and is_instance(obj, "igraph", "Graph"):
        raise InputError(
            "the partition's numbers fit both the vertices' indices and their names; give the "
            "clustering itself or its membership, or sets of names"
        )
    return given
