"""Node-link JSON, as networkx and D3 write it.

networkx's reader makes new nodes of D3's positions and of unknown ends, and merges repeats unsaid.
"""

import json
from typing import Any

import numpy as np
import pandas as pd

from netevalues._utils.arrays import Ints
from netevalues._utils.errors import InputError
from netevalues._utils.names import as_index
from netevalues._utils.notes import caution
from netevalues.io.source import Source, parsing
from netevalues.networks.readers.formats.biom import from_biom_json
from netevalues.networks.readers.records import (
    Grid,
    Network,
    NetworkOptions,
    Record,
    as_columns,
    name_nodes,
    positions,
)


def read_node_link(source: Source, options: NetworkOptions) -> Network | Grid:
    """The graph in an object with the lists "nodes" and "links" or "edges"."""
    text = source.text()
    with parsing("JSON"):
        data = json.loads(text)
    if isinstance(data, dict) and "matrix_type" in data and "nodes" not in data:
        return from_biom_json(source, data, options)
    keys = [key for key in ("links", "edges") if isinstance(data, dict) and key in data]
    if len(keys) != 1 or "nodes" not in data:
        raise InputError(
            'this JSON is no node-link graph, which has a list "nodes" and either "links" or '
            '"edges"; save it so, or as an edge list'
        )
    nodes, links = _records(data["nodes"], "nodes"), _records(data[keys[0]], keys[0])
    ends = [(_id(link.pop("source", None)), _id(link.pop("target", None))) for link in links]
    names, found, naming = _numbered(source, nodes, ends)
    directed = data.get("directed")
    if not isinstance(directed, bool | None):
        raise InputError('"directed" must be true or false')
    return Network(
        f"node-link JSON ({naming})", names, *found, directed, as_columns(nodes), as_columns(links)
    )


def _numbered(
    source: Source, nodes: list[Record], ends: list[tuple[Any, Any]]
) -> tuple[pd.Index, tuple[Ints, Ints], str]:
    """The names of the nodes, the ends as positions among them, and how they were matched."""
    key = next((key for key in ("id", "name") if any(key in node for node in nodes)), None)
    ids = [_id(node.get(key)) if key else at for at, node in enumerate(nodes)]
    numbers = [end for pair in ends for end in pair if isinstance(end, int)]
    if len(numbers) < 2 * len(ends) or any(isinstance(each, int) for each in ids):
        return as_index(ids), positions(ids, ends), f"nodes named by {key or 'position'}"
    if numbers and set(map(str, numbers)) <= set(ids):
        as_ids = positions(ids, [(str(first), str(second)) for first, second in ends])
        if max(numbers) >= len(ids):
            return as_index(ids), as_ids, f"nodes named by {key}"
        if np.column_stack(as_ids).ravel().tolist() != numbers:
            words = "The links' numbers were read as positions from 0, though nodes have such ids."
            source.note(caution("ends-by-position", words, "If they are ids, put them in quotes."))
    names, _ = name_nodes(as_index(range(len(nodes))), as_columns(nodes).get(key or ""))
    return names, positions(range(len(nodes)), ends), "links refer to nodes by position"


def _records(items: Any, what: str) -> list[Record]:
    """The objects of a list, without nested objects, which hold drawing instructions."""
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise InputError(f'"{what}" must be a list of objects')
    return [{key: x for key, x in item.items() if not isinstance(x, dict)} for item in items]


def _id(value: Any) -> Any:
    """networkx writes a node that is a tuple as a list."""
    if not isinstance(value, list):
        return int(value) if isinstance(value, float) and value.is_integer() else value
    if any(isinstance(part, list | dict) for part in value):
        return json.dumps(value)
    return tuple(value)
