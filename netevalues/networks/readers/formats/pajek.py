"""Pajek networks (.net), partitions (.clu) and projects (.paj).

networkx's parser turns the headings of later sections into nodes, and loses links after them.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netevalues._utils.errors import InputError, Option
from netevalues._utils.names import as_array
from netevalues._utils.wording import count_of, quoted
from netevalues.io.columns.cells import is_number
from netevalues.io.columns.readings import choose
from netevalues.io.source import Source
from netevalues.io.tabular.sniffing import SPACES, split
from netevalues.networks.readers.records import (
    Network,
    NetworkOptions,
    as_columns,
    choose_relation,
    declared_count,
    name_nodes,
)

Link = tuple[int, int, float, bool]  # the two ends, the weight, and whether it is an arc

_LINKS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
_VALUES = ("partition", "vector")
_OBJECTS = ("network", *_VALUES, "permutation", "cluster", "hierarchy")
_SHAPES = ("ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman")
_NO_CLASS = (9999998, 999999998)  # how Pajek writes a missing class


@dataclass
class _Section:
    """A line that starts with *, and the numbered lines below it."""

    line: int
    key: str
    rest: str
    rows: list[tuple[int, str]] = field(default_factory=list)


@dataclass
class _Object:
    """A network, a partition or a vector."""

    kind: str
    name: str
    sections: list[_Section] = field(default_factory=list)

    def sizes(self) -> list[int]:
        """The number of vertices, then for a two-mode network that of the first mode."""
        if not self.sections or self.sections[0].key != "vertices" or not self.sections[0].rest:
            raise InputError(f"the Pajek {self.kind} does not start with *Vertices and a number")
        return [declared_count(text) for text in self.sections[0].rest.split()[:2]]


def read_pajek(source: Source, options: NetworkOptions) -> Network:
    """A network, with the project's partitions and vectors of its size as node attributes."""
    objects = _objects(source.text(), "network")
    networks = [each for each in objects if each.kind == "network"]
    if not networks:
        raise InputError("it holds no Pajek network")
    at = choose([each.name for each in networks], options.sheet, "network", Option("sheet"))
    network, source.section = networks[at], str(at + 1)
    count, *first_mode = network.sizes()
    if len(network.sections) == 1 or not count:
        raise InputError(
            "it has no vertices, or no *Arcs, *Edges or *Matrix: it is cut short, or is a partition"
        )
    attributes = _vertices(network.sections[0], count)
    rows = first_mode[0] if first_mode and 0 < first_mode[0] < count else 0
    if rows:
        attributes["bipartite"] = (np.arange(count) >= rows).astype(np.int8)
    for each in objects:
        if each.kind in _VALUES and each.sizes()[0] == count:
            name = re.sub(r"\.(clu|vec)$", "", each.name, flags=re.IGNORECASE) or each.kind
            attributes[f"{name} (2)" if name in attributes else name] = _values(each)
    links = _chosen_links(source, network.sections[1:], count, rows, options.relation)
    first, second, weight, arc = np.array(links, dtype=float).reshape(-1, 4).T
    nodes, naming = name_nodes(pd.RangeIndex(1, count + 1), attributes.get("label"))
    if "label" in attributes:
        attributes["id"] = np.arange(1, count + 1)
    ends = first.astype(np.int64) - 1, second.astype(np.int64) - 1
    directed = arc.astype(bool) if links else None
    return Network(
        f"Pajek ({naming})",
        nodes,
        *ends,
        directed,
        attributes,
        {"weight": weight},
        two_layers=bool(rows),
    )


def _chosen_links(
    source: Source, sections: list[_Section], count: int, rows: int, relation: str | int | None
) -> list[Link]:
    """The links of the relation with that title or number, or all."""
    titles = dict(filter(None, map(_relation, sections)))
    found = [pair for part in sections for pair in _related_links(part, count, rows)]
    relations = [titles.get(number) or number for number, _ in found]
    kept = choose_relation(source, relations, titles.get(str(relation)) or relation)
    return list(compress((link for _, link in found), kept))


def read_classes(source: Source) -> dict[str, NDArray[Any]]:
    """The partitions in a .clu file or a project, by name."""
    objects = _objects(source.text(), "partition")
    found = [each for each in objects if each.kind == "partition" and len(each.sections) < 2]
    if not found:
        raise InputError("it holds no Pajek partition")
    return {re.sub(r"(?i)\.clu$", "", each.name): _values(each) for each in found}


def _objects(text: str, unnamed: str) -> list[_Object]:
    """The file's parts. One that starts with no heading of its own is of the kind `unnamed`."""
    objects: list[_Object] = []
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line or line[0] in "%#":
            continue
        if heading := re.fullmatch(r"\*\s*([A-Za-z]*)(.*)", line):
            key, rest = heading[1].lower(), heading[2].strip()
            if key in _OBJECTS:
                objects.append(_Object(key, rest.strip('"')))
                continue
            if not objects:
                objects.append(_Object(unnamed, ""))
            objects[-1].sections.append(_Section(number, key, rest))
        elif objects and objects[-1].sections:
            objects[-1].sections[-1].rows.append((number, line))
        elif not objects or objects[-1].kind in ("network", *_VALUES):
            raise InputError(f"line {number} ({quoted(line)}) comes before Pajek's *Vertices")
    return objects


def _vertices(section: _Section, count: int) -> dict[str, NDArray[Any]]:
    """Labels, and the pairs of key and value that follow the coordinates and the shape."""
    places, records = [], []
    for number, line in section.rows:
        vertex, *cells = split(line, SPACES) or [""]
        places.append(_vertex(vertex, number, count) - 1)
        size = 1
        if cells and '"' not in line:  # a label of several words may lack its quotes
            size += next((at for at, cell in enumerate(cells[1:]) if _ends_label(cell)), len(cells))
        extra = cells[size:]
        while extra and _ends_label(extra[0]):
            extra.pop(0)
        record = dict(zip(extra[::2], extra[1::2], strict=False))
        records.append(record | ({"label": " ".join(cells[:size])} if cells else {}))
    if len(set(places)) < len(places):
        raise InputError("a vertex number is listed twice under *Vertices")
    columns = as_columns(records)
    if len(columns) * count > max(10**7, 100 * len(places)):
        raise InputError(f"it declares {count:,} vertices but lists {len(places):,}")
    attributes = {name: np.full(count, None) for name in columns}
    for name, values in columns.items():
        attributes[name][places] = values
    return attributes


def _ends_label(cell: str) -> bool:
    return is_number(cell) or cell in _SHAPES or cell in ("ic", "bc", "x_fact", "y_fact")


def _vertex(text: str, line: int, count: int) -> int:
    if not (text.isdecimal() and len(text) < 19 and 1 <= int(text) <= count):
        raise InputError(f"line {line} has {quoted(text)} where a vertex from 1 to {count} belongs")
    return int(text)


def _number(text: str, line: int) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise InputError(f"line {line} has {quoted(text)} where a number is expected") from None


def _relation(section: _Section) -> tuple[str, str] | None:
    """The number and the title in a heading such as *Arcs :2 "likes"."""
    found = re.match(r':\s*(\d+)\s*"?([^"]*)', section.rest)
    return (found[1], found[2].strip()) if found else None


def _related_links(section: _Section, count: int, rows: int) -> Iterator[tuple[str, Link]]:
    """Each link after the number of its relation, which its section or its own line may give."""
    if section.key not in _LINKS:
        raise InputError(f"line {section.line}: *{section.key} is not a section of a Pajek network")
    usual = (_relation(section) or ("0", ""))[0]
    if section.key == "matrix":
        yield from ((usual, link) for link in _matrix(section, count, rows))
        return
    for number, line in section.rows:
        own = re.fullmatch(r"(\d+)\s*:\s*(\S.*)", line) if ":" in line else None
        for link in _links(section.key, own[2] if own else line, number, count):
            yield own[1] if own else usual, link


def _links(key: str, line: str, number: int, count: int) -> Iterator[Link]:
    """The links of one line. A minus before a vertex leaves it the same vertex."""
    arcs, (first, *rest) = key.startswith("arcs"), line.split()
    start = _vertex(first.removeprefix("-"), number, count)
    if not rest and not key.endswith("list"):
        raise InputError(f"line {number} has only one end of a link; the file may be cut short")
    weighted = not key.endswith("list") and rest[1:] and is_number(rest[1])
    weight = _number(rest[1], number) if weighted else 1
    for end in rest if key.endswith("list") else rest[:1]:
        yield start, _vertex(end.removeprefix("-"), number, count), weight, arcs


def _matrix(section: _Section, count: int, rows: int) -> Iterator[Link]:
    """A symmetric matrix gives edges, and so does that of a two-mode network."""
    shape = (rows or count, count - rows)
    values = [_number(cell, number) for number, line in section.rows for cell in line.split()]
    if len(values) != shape[0] * shape[1]:
        raise InputError(
            f"the *Matrix at line {section.line} has {count_of(len(values), 'value')}, "
            f"not {shape[0]} × {shape[1]}"
        )
    matrix = np.array(values).reshape(shape)
    arcs = not rows and not np.array_equal(matrix != 0, matrix.T != 0)
    whole = rows or not np.array_equal(matrix, matrix.T)
    for row, column in np.argwhere(matrix if whole else np.triu(matrix)):
        yield row + 1, column + 1 + rows, matrix[row, column], arcs


def _values(part: _Object) -> NDArray[Any]:
    count = part.sizes()[0]
    values = [_number(line, number) for number, line in part.sections[0].rows]
    if len(values) != count:
        raise InputError(
            f"the {part.kind} at line {part.sections[0].line} declares {count} vertices but has "
            f"{count_of(len(values), 'value')}"
        )
    return as_array(None if v in _NO_CLASS else int(v) if v.is_integer() else v for v in values)
