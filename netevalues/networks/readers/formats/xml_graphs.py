"""GraphML and GEXF, of any version, through a parser that expands no entities."""

import re
from collections.abc import Callable, Iterable
from copy import copy
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from netevalues._utils.errors import InputError
from netevalues._utils.names import as_index
from netevalues._utils.notes import Note
from netevalues._utils.wording import quoted
from netevalues.io.source import Source, parsing
from netevalues.networks.readers.records import (
    Network,
    NetworkOptions,
    Record,
    as_columns,
    positions,
)

_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["'](?!utf)([\w.-]+)""", re.IGNORECASE)
_TYPES = {"int": int, "integer": int, "long": int, "float": float, "double": float}


class _Keys:
    """The attributes declared for nodes or for links."""

    def __init__(self) -> None:
        self._known: dict[str | None, tuple[str, str | None]] = {}
        self._defaults: Record = {}

    def declare(self, element: Element, name: str | None, kind: str | None) -> None:
        key = element.get("id")
        self._known[key] = (name or str(key), kind)
        self._defaults = self.record((key, default.text) for default in element.findall("default"))

    def record(self, values: Iterable[tuple[str | None, str | None]]) -> Record:
        """Values given as (key, text), under their names and on top of the defaults."""
        record = dict(self._defaults)
        for key, text in values:
            name, kind = self._known.get(key, (str(key), None))
            if text and text.strip():
                record[name] = _typed(text.strip(), kind)
        return record


def _typed(text: str, kind: str | None) -> Any:
    if kind == "boolean":
        return text.lower() in ("true", "1")
    try:
        return _TYPES.get(kind or "", str)(text)
    except ValueError:
        return text


def read_graphml(source: Source, options: NetworkOptions) -> Network:
    """The one graph in a GraphML file, with nested graphs made flat."""
    root, graph = _graph(source, "GraphML")
    if graph.find(".//hyperedge") is not None:
        raise InputError("it has hyperedges; give a graph whose links have two ends")
    keys = {"node": _Keys(), "edge": _Keys()}
    for key in root.iter("key"):
        for owner in keys:
            if key.get("for", "all") in (owner, "all"):
                keys[owner].declare(key, key.get("attr.name"), key.get("attr.type"))

    def record(element: Element) -> Record:
        values = keys[element.tag].record((d.get("key"), d.text) for d in element.findall("data"))
        drawn = element.findtext("data//NodeLabel") if element.tag == "node" else None  # yEd's
        return {"label": drawn.strip(), **values} if drawn else values

    default = graph.get("edgedefault")
    kinds = {"true": "directed", "1": "directed", "false": "undirected", "0": "undirected"}
    defaults = {
        edge: inner.get("edgedefault", default)
        for inner in graph.iter("graph")
        for edge in inner.findall("edge")
    }
    directions = [
        kinds.get(edge.get("directed", ""), defaults.get(edge, default))
        for edge in graph.iter("edge")
    ]
    return _network("GraphML", graph, record, directions or [default])


def read_gexf(source: Source, options: NetworkOptions) -> Network:
    """The graph in a GEXF file. The times of a dynamic graph are not used."""
    _, graph = _graph(source, "GEXF")
    keys = {"node": _Keys(), "edge": _Keys()}
    for group in graph.iter("attributes"):
        owner = keys.get(group.get("class", "node"), _Keys())
        for key in group.iter("attribute"):
            owner.declare(key, key.get("title"), key.get("type"))
    if graph.get("mode") == "dynamic":
        source.note(
            Note(
                "dynamic-graph",
                "The graph is dynamic: all times were merged, with each attribute's last value.",
            )
        )

    def record(element: Element) -> Record:
        own = {name: element.get(name) for name in ("label", "weight") if name in element.attrib}
        values = element.findall("attvalues/attvalue")
        return own | keys[element.tag].record(
            (value.get("for", value.get("id")), value.get("value")) for value in values
        )

    default = graph.get("defaultedgetype")
    for edges in list(graph.iter("edges")):
        for edge in edges.findall("edge"):
            if edge.get("type", default) == "mutual":  # an arc each way
                edge.set("type", "directed")
                back = copy(edge)
                back.attrib = edge.attrib | {
                    "source": edge.get("target", ""),
                    "target": edge.get("source", ""),
                }
                edges.append(back)
    directions = [edge.get("type", default) for edge in graph.iter("edge")]
    return _network("GEXF", graph, record, directions or [default])


def _graph(source: Source, kind: str) -> tuple[Element, Element]:
    """The document, with namespaces taken off its tags, and the graph in it."""
    if source.encoding is None and (declared := _DECLARED_ENCODING.match(source.start)):
        source.encoding = declared[1].decode()
    text = source.text().lstrip()
    with parsing(kind):
        try:
            root = fromstring(text)
        except DefusedXmlException:
            raise InputError("it defines XML entities, which are never expanded") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != kind.lower():
        raise InputError(f"this is XML that starts with {quoted(root.tag)}, not {kind}")
    if len(graphs := root.findall("graph")) != 1:
        raise InputError(f"it holds {len(graphs)} graphs; save one graph to a file")
    return root, graphs[0]


def _network(
    kind: str, graph: Element, record: Callable[[Element], Record], directions: list[str | None]
) -> Network:
    ids = [node.get("id") for node in graph.iter("node")]
    ends = positions(ids, [(edge.get("source"), edge.get("target")) for edge in graph.iter("edge")])
    directed = np.array([each == "directed" for each in directions]) if any(directions) else None
    values = (as_columns(list(map(record, graph.iter(tag)))) for tag in ("node", "edge"))
    return Network(f"{kind} (nodes named by id)", as_index(ids), *ends, directed, *values)
