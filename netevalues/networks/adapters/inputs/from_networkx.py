"""networkx graphs: directed or not, with or without parallel edges."""

from collections.abc import Iterator
from itertools import chain
from operator import methodcaller
from typing import Any

import numpy as np

from netevalues._utils.names import as_array, as_index, is_numbered
from netevalues.networks.data.graph import Graph, simple_graph
from netevalues.networks.data.keys import edge_weights, weight_name


def to_graph(graph: Any, weight: bool | str) -> Graph:
    """Walk the adjacency dicts with iterators written in C, several times faster than `edges`."""
    node_data, adjacency = dict(graph.nodes(data=True)), dict(graph.adjacency())
    nodes, around = as_index(node_data), list(map(adjacency.__getitem__, node_data))
    source = np.repeat(np.arange(len(nodes)), np.fromiter(map(len, around), dtype=np.int64))
    neighbours: Iterator[Any] = chain.from_iterable(around)
    if not (nodes.dtype.kind == "i" and is_numbered(nodes)):
        neighbours = map(dict(zip(node_data, range(len(nodes)), strict=True)).get, neighbours)
    target = np.fromiter(neighbours, dtype=np.int64, count=len(source))

    data = list(chain.from_iterable(map(methodcaller("values"), around)))
    if graph.is_multigraph():
        copies = np.fromiter(map(len, data), dtype=np.int64)
        source, target = source.repeat(copies), target.repeat(copies)
        data = list(chain.from_iterable(map(methodcaller("values"), data)))
    once = slice(None) if graph.is_directed() else source <= target
    data = np.fromiter(data, dtype=object)[once].tolist()
    name = weight_name(weight, dict.fromkeys(chain.from_iterable(data)))
    weights = map(methodcaller("get", name), data)
    return simple_graph(
        nodes,
        source[once],
        target[once],
        directed=graph.is_directed(),
        weights=edge_weights(as_array(weights), bool(weight)) if name else None,
        attributes=_attributes(list(node_data.values())),
        nodes_declared=True,
    )


def _attributes(data: list[dict[Any, Any]]) -> dict[Any, Any]:
    names = dict.fromkeys(chain.from_iterable(data))
    return {name: as_array(each.get(name) for each in data) for name in names}
