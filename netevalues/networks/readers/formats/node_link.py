"""Node-link JSON, as networkx and D3 write it.

networkx's reader makes new nodes of D3's positions and of unknown ends, and merges repeats unsaid.
"""

import json
from typing import Any

from netevalues._utils.errors import InputError
from netevalues._utils.names import as_index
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
    key = next((key for key in ("id", "name") if any(key in node for node in nodes)), None)
    ids = [_id(node.get(key)) if key else at for at, node in enumerate(nodes)]
    if not any(isinstance(each, int) for each in ids) and all(
        isinstance(end, int) for pair in ends for end in pair
    ):
        found = positions(range(len(nodes)), ends)
        names, _ = name_nodes(as_index(range(len(nodes))), as_columns(nodes).get(key or ""))
        naming = "links refer to nodes by position"
    else:
        found, names, naming = (
            positions(ids, ends),
            as_index(ids),
            f"nodes named by {key or 'position'}",
        )
    directed = data.get("directed")
    if not isinstance(directed, bool | None):
        raise InputError('"directed" must be true or false')
    return Network(
        f"node-link JSON ({naming})", names, *found, directed, as_columns(nodes), as_columns(links)
    )


def _records(items: Any, what: str) -> list[Record]:
    """The objects of a list, without nested objects, which hold drawing instructions."""
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise InputError(f'"{what}" must be a list of objects')
    return [{key: x for key, x in item.items() if not isinstance(x, dict)} for item in items]


def _id(value: Any) -> Any:
    """networkx writes a node that is a tuple as a list."""
    if not isinstance(value, list):
        return value
    if any(isinstance(part, list | dict) for part in value):
        return json.dumps(value)
    return tuple(value)
