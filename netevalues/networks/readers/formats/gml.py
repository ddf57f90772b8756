"""GML. networkx's parser refuses repeated links, nodes without labels and text beyond ASCII."""

import html
import re
from typing import Any

from netevalues._utils.errors import InputError
from netevalues._utils.names import as_index
from netevalues._utils.wording import listed, quoted
from netevalues.io.source import Source
from netevalues.networks.readers.records import (
    Network,
    NetworkOptions,
    Record,
    as_columns,
    name_nodes,
    positions,
)

Items = list[tuple[str, Any]]

_TOKEN = re.compile(r'"[^"]*"|#.*|[\[\]"]|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_INTEGER = re.compile(r"[+-]?[0-9]{1,18}")
_ENTITY = re.compile(r"&(#[0-9]{1,7}|#x[0-9a-fA-F]{1,6}|\w{1,32});")
_MAX_DEPTH = 100
_LIST_MARK = "_networkx_list_start"  # stands before the only value of a list


def read_gml(source: Source, options: NetworkOptions) -> Network:
    """The one graph in a GML file."""
    graphs = _lists(_parse(source.text()), "graph")
    if len(graphs) != 1:
        raise InputError(f"a GML file needs one `graph [ ... ]`, and this has {len(graphs)}")
    nodes, links = ([_record(each) for each in _lists(graphs[0], key)] for key in ("node", "edge"))
    ids = [node.get("id") for node in nodes]
    ends = positions(ids, [(link.pop("source", None), link.pop("target", None)) for link in links])
    attributes = as_columns(nodes)
    names, naming = name_nodes(as_index(ids), attributes.get("label"))
    directed = _record(graphs[0]).get("directed")
    if directed is not None:
        directed = str(directed).lower() in ("1", "true")
    return Network(f"GML ({naming})", names, *ends, directed, attributes, as_columns(links))


def _lists(items: Items, key: str) -> list[Items]:
    return [value for name, value in items if name.lower() == key and isinstance(value, list)]


def _record(items: Items) -> Record:
    """The plain values, as a list where a key has several. Nested lists are for drawing."""
    values: dict[str, dict[Any, None]] = {}
    for name, value in items:
        if not isinstance(value, list) and value != _LIST_MARK:
            values.setdefault(name, {})[value] = None
    for name in ("id", "source", "target"):
        if len(values.get(name, ())) > 1:
            raise InputError(f"a node or link has more than one {name}: {listed(values[name])}")
    return {name: list(x) if len(x) > 1 else next(iter(x)) for name, x in values.items()}


def _parse(text: str) -> Items:
    """Nested lists of (key, value)."""
    stack: list[Items] = [[]]
    key = None
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token[0] == "#":
            continue
        if key is None and token == "]" and len(stack) > 1:
            stack.pop()
        elif key is None and _KEY.fullmatch(token):
            key = token
        elif key is None or token in ("]", '"') or len(stack) > _MAX_DEPTH:
            line = text.count("\n", 0, match.start()) + 1
            raise InputError(f"line {line} is not valid GML: {quoted(token)} is out of place")
        else:
            value = [] if token == "[" else _value(token)
            stack[-1].append((key, value))
            key = None
            if isinstance(value, list):
                stack.append(value)
    if key is not None or len(stack) > 1:
        raise InputError("the GML ends in the middle of a list, so the file is cut short")
    return stack[0]


def _value(token: str) -> Any:
    if token[0] == '"':
        return _ENTITY.sub(lambda entity: html.unescape(entity[0]), token[1:-1])
    if _INTEGER.fullmatch(token):
        return int(token)
    try:
        return token if token.isdecimal() else float(token)
    except ValueError:
        return token
