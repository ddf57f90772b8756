"""The graph libraries: one entry for each, and what they are asked."""

from typing import Any

import pandas as pd

from netevalues._utils.optional import is_instance
from netevalues.networks.data.graph import Graph

from . import from_graph_tool, from_igraph, from_networkx

_ADAPTERS = {"networkx": from_networkx, "igraph": from_igraph, "graph_tool": from_graph_tool}


def _adapter(value: object) -> Any:
    return next((x for name, x in _ADAPTERS.items() if is_instance(value, name, "Graph")), None)


def is_graph(value: object) -> bool:
    """Whether `value` is our own graph object or another library's."""
    return isinstance(value, Graph) or _adapter(value) is not None


def to_graph(value: Any, weight: bool | str) -> Graph:
    """An object that `is_graph` as our own. `weight` names or asks for the links' weights."""
    return value if isinstance(value, Graph) else _adapter(value).to_graph(value, weight)


def node_names(value: object, nodes: pd.Index) -> pd.Index:
    """Translate the ways in which the library of `value` refers to vertices into node names."""
    adapter = _adapter(value)
    return nodes if adapter in (None, from_networkx) else adapter.node_names(value, nodes)
