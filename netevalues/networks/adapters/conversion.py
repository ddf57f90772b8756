"""From any supported object to a graph, or to a stream of links."""

from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note
from netevalues._utils.wording import show
from netevalues.networks.data.bipartite import Bipartite
from netevalues.networks.data.graph import Graph, resolve_direction, without_directions
from netevalues.networks.data.streams import Stream

from . import layered
from .inputs import edge_lists, libraries
from .inputs.containers import read_container
from .inputs.edge_lists import EdgeList
from .inputs.libraries import is_graph
from .inputs.matrices import Matrix
from .streaming import dask_links
from .streaming.chunks import LinkChunks, open_stream

NEEDS_MEMORY = (
    "links that are streamed or held in Dask can only be counted, by layer or by a given "
    "partition; for anything else, load them into memory (for Dask, .compute())"
)


@dataclass(frozen=True)
class NetworkKind:
    """How to read a network, as the keywords of `community_test` say it."""

    directed: bool | None = None
    bipartite: bool | None = False
    weight: bool | str = False

    def __post_init__(self) -> None:
        for name, value in (("directed", self.directed), ("bipartite", self.bipartite)):
            if not isinstance(value, bool | np.bool_ | None):
                raise InputError(f"{name}={show(value)} is not known; use True, False or None")
        if not isinstance(self.weight, bool | np.bool_ | str):
            raise InputError(f"weight={show(self.weight)} is not known; use True or a name")
        if self.directed and self.bipartite:
            raise InputError(
                "links between two layers have no direction; leave out ", Option("directed", True)
            )


def is_streamed(value: Any) -> bool:
    """Whether `value` holds links that need not fit in memory."""
    return isinstance(value, LinkChunks) or dask_links.is_collection(value)


def as_stream(
    value: Any, *, directed: bool | None, bipartite: bool
) -> AbstractContextManager[Stream]:
    """Open an object that `is_streamed`, as a graph or as a network between two layers."""
    directed = NetworkKind(directed).directed
    if isinstance(value, LinkChunks):
        ordered = bipartite or (value.directed if directed is None else directed)
        return open_stream(value, directed=ordered, bipartite=bipartite)
    return nullcontext(dask_links.to_stream(value, directed=directed, bipartite=bipartite))


def as_graph(obj: Any, *, directed: bool | None = None) -> Graph:
    """The simple graph in `obj`, on one set of nodes.

    With `directed=None` a graph object keeps its own kind, a matrix is directed unless it is
    symmetric, and an edge list is undirected.
    """
    if isinstance(obj, Bipartite):
        raise InputError("a Bipartite has two layers, so it is no graph on one set of nodes")
    return joined(read_network(obj, NetworkKind(directed)), NetworkKind(directed))


def read_network(obj: Any, how: NetworkKind, node_count: int = 0) -> Graph | Bipartite:
    """The graph or the two layers in `obj`. `node_count` is as in `EdgeList.graph`."""
    if is_streamed(obj):
        raise InputError(NEEDS_MEMORY)
    if isinstance(how.weight, str) and how.weight != "weight" and not _has_named_links(obj):
        raise InputError(
            f"a {type(obj).__name__} has no link attribute {show(how.weight)}; give weight=True "
            "for its own weights, which a reader chooses by weight_column="
        )
    if isinstance(obj, Bipartite):
        return obj
    if is_graph(obj):
        return _read_object(libraries.to_graph(obj, how.weight), how)
    links = _read_container(obj, how)
    if how.bipartite or (how.bipartite is None and _is_oblong(links)):
        return links.bipartite()
    directed = None if how.directed is None else bool(how.directed)
    return (
        links.graph(directed, node_count) if isinstance(links, EdgeList) else links.graph(directed)
    )


def joined(network: Graph | Bipartite, how: NetworkKind) -> Graph:
    """Two layers as one graph, which keeps them unless told not to."""
    if isinstance(network, Graph):
        return network
    graph = layered.from_bipartite(network)
    return graph if how.bipartite is None or how.bipartite else layered.without_layers(graph)


def _has_named_links(obj: Any) -> bool:
    return isinstance(obj, pd.DataFrame) or (is_graph(obj) and not isinstance(obj, Graph))


def _is_oblong(links: EdgeList | Matrix) -> bool:
    return isinstance(links, Matrix) and len(links.rows) != len(links.columns)


def _read_container(obj: Any, how: NetworkKind) -> EdgeList | Matrix:
    if isinstance(how.weight, str) and isinstance(obj, pd.DataFrame):
        return edge_lists.from_frame(obj, how.weight)
    try:
        return read_container(obj, bipartite=bool(how.bipartite))
    except InputError:
        if how.bipartite is None and isinstance(obj, pd.DataFrame):
            with suppress(InputError):  # a labelled matrix whose two sides have different names
                if _is_oblong(matrix := read_container(obj, bipartite=True)):
                    return matrix
        raise


def _read_object(graph: Graph, how: NetworkKind) -> Graph:
    keep_direction = resolve_direction(graph.directed, how.directed)
    graph = without_directions(graph) if graph.directed and not keep_direction else graph
    if how.bipartite is not None and not how.bipartite:
        return graph
    in_rows = layered.declared_rows(graph)
    if in_rows is None and not how.bipartite:
        return graph
    in_rows = layered.required_rows(graph) if in_rows is None else in_rows
    words = "The two layers, of {rows:,} and {columns:,} nodes, are kept apart."
    note = Note("layers-kept-apart", words, rows=int(in_rows.sum()), columns=int((~in_rows).sum()))
    return layered.with_layers(replace(graph, notes=(*graph.notes, note)), in_rows)
