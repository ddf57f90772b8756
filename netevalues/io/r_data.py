"""The tables, matrices and graphs in R's .rda, .RData and .rds files.

The library only parses. Functions, promises and environments in a file are passed over.
"""

import io
import re
import unicodedata
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd
from scipy import sparse

from netevalues._utils.errors import InputError
from netevalues._utils.optional import require

from .source import Source, parsing

_MAGIC = re.compile(rb"RD[XAB][23]\r?\n[XAB]\r?\n|X\n\0\0\0[\2\3]|A\n[23]\n\d{6}\n\d{6}\n(?=.)")
_ATOMS = ("LGL", "INT", "REAL", "STR")
_SPARSE = re.compile(r"[dln][gst][CRT]Matrix")

Columns = dict[str, np.ndarray]


@dataclass(frozen=True)
class RTable:
    """A data frame, a vector, or a list of vectors, which may differ in length.

    `others` are the headings of the columns that hold lists or matrices, and are left out.
    """

    kind: str
    columns: list[np.ndarray]
    row_names: np.ndarray | None
    column_names: np.ndarray | None
    others: tuple[str, ...] = ()


@dataclass(frozen=True)
class RMatrix:
    """A dense or sparse matrix."""

    values: Any
    row_names: np.ndarray | None
    column_names: np.ndarray | None
    kind = "matrix"


@dataclass(frozen=True)
class RGraph:
    """A graph of igraph or statnet. Its `ends` are two rows of positions from 0.

    `unobserved` counts the links that were marked as missing, and are left out.
    """

    kind: str
    size: int
    directed: bool
    ends: np.ndarray
    nodes: Columns
    links: Columns
    unobserved: int = 0

    def __post_init__(self) -> None:
        if self.ends.size and not (self.ends.min() >= 0 and self.ends.max() < self.size):
            raise ValueError("a link ends at no node")
        for attributes, count in ((self.nodes, self.size), (self.links, self.ends.shape[1])):
            if any(len(values) != count for values in attributes.values()):
                raise ValueError("an attribute of a graph has the wrong length")


RObject = RTable | RMatrix | RGraph

_LOADED: WeakKeyDictionary[Source, dict[str, RObject]] = WeakKeyDictionary()


def is_r_data(source: Source) -> bool:
    """Whether the file starts as R's do. An .rds in text could be a column headed A."""
    is_named = source.suffix == ".rds" or not source.start.startswith(b"A")
    return is_named and bool(_MAGIC.match(source.start))


def load_r(source: Source) -> dict[str, RObject]:
    """The objects by name, with the items of lists and the slices of arrays as "name.item"."""
    if source not in _LOADED:
        with parsing("R data"), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            top = _parse(source)
            named = _pairs(top) if source.start.startswith(b"RD") else {"": top}
            found = [x for name, node in named.items() for x in _objects(node, name, source)]
        if not found:
            raise InputError("it holds no data frame, matrix, vector or graph")
        objects: dict[str, RObject] = {}
        for at, (name, value) in enumerate(found, 1):
            objects[f"{name}.{at}" if name in objects else name or source.path.stem] = value
        _LOADED[source] = objects
    return _LOADED[source]


def _parse(source: Source) -> Any:
    parser = require("rdata.parser", "Reading R's files")
    total = 0

    def sequence(expand: Any, state: Any) -> Any:
        """R stores 1:n by its length alone."""
        nonlocal total
        source.check_expansion(total := total + 8 * abs(int(state.value[0])))
        return expand(state)

    compact = dict(parser.DEFAULT_ALTREP_MAP)
    for name in (b"compact_intseq", b"compact_realseq"):
        compact[name] = partial(sequence, compact[name])
    # Numbers that R has yet to turn into text stay numbers; the library writes 100000 as 1.e+05.
    compact[b"deferred_string"] = lambda state: (state.value[0].info, state.value[0].value)
    file = source.binary()
    data = file.getvalue() if isinstance(file, io.BytesIO) else file.read_bytes()
    return parser.parse_data(data, altrep_constructor_dict=compact).object


def _type(node: Any) -> str:
    return "NILVALUE" if node is None else str(node.info.type.name)


def _text(node: Any) -> str | None:
    if node.value is None:
        return None
    try:
        text = node.value.decode("cp1252" if node.info.gp & 4 else "utf-8")  # 4 marks Latin-1
    except UnicodeError:
        text = node.value.decode("cp1252", "backslashreplace")
    return unicodedata.normalize("NFC", text).strip()


def _pairs(node: Any) -> dict[str, Any]:
    """The items of a pairlist, as which attributes and workspaces are stored."""
    items = {}
    while _type(node) == "LIST":
        name = _text((node.tag.referenced_object or node.tag).value)
        items[str(name)], node = node.value
    return items


def _plain(node: Any) -> Any:
    """A vector as it is stored, with NaN or None for NA; None for any other object."""
    if _type(node) == "STR":
        return np.array([_text(item) for item in node.value], dtype=object)
    if _type(node) not in _ATOMS:
        return None
    if np.ma.is_masked(node.value):
        return node.value.astype(float).filled(np.nan)
    return np.asarray(node.value, dtype=float if _type(node) == "REAL" else np.int64)


def _classes(node: Any) -> list[str]:
    names = _plain(_pairs(node.attributes).get("class"))
    return [] if names is None else list(names)


def _vector(node: Any) -> Any:
    """A vector as R prints it: factors as their levels, and dates as dates."""
    values, classes = _plain(node), _classes(node)
    if values is None:
        return None
    if "factor" in classes:
        levels = _plain(_pairs(node.attributes)["levels"])
        return np.array([None, *levels], dtype=object)[np.nan_to_num(values).astype(np.int64)]
    if "Date" in classes or "POSIXct" in classes:
        return pd.to_datetime(values, unit="D" if "Date" in classes else "s").to_numpy()
    if "integer64" in classes:  # stored in the bits of doubles, with the lowest as NA
        whole = values.view(np.int64)
        return np.where(whole == np.iinfo(np.int64).min, None, whole.astype(object))
    return values


def _items(node: Any) -> list[tuple[str, Any]]:
    """The items of a list, each with its name or else its number from 1."""
    names = _plain(_pairs(node.attributes).get("names"))
    names = [None] * len(node.value) if names is None else names
    pairs = enumerate(zip(names, node.value, strict=True), 1)
    return [(str(name or at), item) for at, (name, item) in pairs]


def _is_vector(node: Any) -> bool:
    shape = _plain(_pairs(node.attributes).get("dim"))
    return _type(node) in _ATOMS and (shape is None or np.prod(shape[1:]) == 1)


def _objects(node: Any, name: str, source: Source) -> Iterator[tuple[str, RObject]]:
    classes, prefix = _classes(node), f"{name}." if name else ""
    if "igraph" in classes:
        yield name, _igraph(node)
    elif classes and _SPARSE.fullmatch(classes[0]):
        yield name, _sparse(node, classes[0], source)
    elif _type(node) in _ATOMS and len(node.value):
        for part, value in _arrays(node):
            yield prefix + part if part else name, value
    elif "network" in classes:
        yield name, _statnet(node, source)
    elif _type(node) == "VEC" and node.value:
        if "data.frame" in classes or all(map(_is_vector, node.value)):
            yield name, _table(node, "data frame" if "data.frame" in classes else "list")
        else:
            for part, item in _items(node):
                yield from _objects(item, prefix + part, source)


def _names(node: Any, shape: Any) -> list[Any]:
    """The names along each dimension, or None."""
    names = [_plain(x) for x in node.value] if _type(node) == "VEC" else [None] * len(shape)
    if any(x is not None and len(x) != size for x, size in zip(names, shape, strict=True)):
        raise ValueError("a matrix and its names differ in size")
    return names


def _arrays(node: Any) -> Iterator[tuple[str, RObject]]:
    """A vector, a matrix, or the matrices along the third dimension of an array."""
    attributes, values = _pairs(node.attributes), _vector(node)
    shape = _plain(attributes["dim"]) if "dim" in attributes else values.shape
    values, names = values.reshape(shape, order="F"), _names(attributes.get("dimnames"), shape)
    if values.ndim == 1:
        rows = _plain(attributes["names"]) if "names" in attributes else names[0]
        yield "", RTable("vector", [values], rows, None)
    elif values.ndim == 2:
        yield "", RMatrix(values, *names)
    elif values.ndim == 3:
        for at in range(shape[2]):
            part = at + 1 if names[2] is None else names[2][at]
            yield str(part), RMatrix(values[:, :, at], names[0], names[1])


def _table(node: Any, kind: str) -> RTable:
    items, rows = _items(node), _plain(_pairs(node.attributes).get("row.names"))
    if rows is not None and rows.dtype != object:
        is_automatic = np.isnan(rows[:1]).any() or (rows == np.arange(1, len(rows) + 1)).all()
        rows = None if is_automatic else rows
    kept = [(name, item) for name, item in items if _is_vector(item)]
    others = tuple(name for name, item in items if not _is_vector(item))
    headings = np.array([name for name, _ in kept], dtype=object)
    return RTable(kind, [_column(item) for _, item in kept], rows, headings, others)


def _column(node: Any) -> Any:
    """Logical values are spelled as in R, so that `success="TRUE"` finds them."""
    if _type(node) != "LGL":
        return _vector(node)
    return np.array(["FALSE", "TRUE", None])[np.nan_to_num(_plain(node), nan=2).astype(int)]


def _sparse(node: Any, kind: str, source: Source) -> RMatrix:
    """A matrix of the package Matrix, stored by column (C), by row (R) or as triplets (T)."""
    slots = _pairs(node.attributes)
    shape = tuple(_plain(slots["Dim"]))
    source.check_expansion(8 * sum(shape))
    i, j, starts, values = (_plain(slots.get(slot)) for slot in "ijpx")
    if starts is not None:
        stored = np.arange(len(j if i is None else i))
        if starts[-1] != len(stored) or (np.diff(starts) < 0).any():
            raise ValueError("a sparse matrix points outside its entries")
        packed = np.searchsorted(starts, stored, side="right") - 1
        i, j = (packed, j) if i is None else (i, packed)
    matrix = sparse.csr_matrix((np.ones(len(i)) if values is None else values, (i, j)), shape)
    rows, columns = _names(slots["Dimnames"], shape)
    if kind[1] == "s":  # symmetric, with one half stored
        matrix = matrix + (sparse.triu(matrix, 1) + sparse.tril(matrix, -1)).T
        rows = columns = columns if rows is None else rows
    elif kind[1] == "t" and _plain(slots["diag"])[0] == "U":  # a diagonal of ones, not stored
        matrix = matrix + sparse.identity(shape[0])
    return RMatrix(matrix, rows, columns)


def _igraph(node: Any) -> RGraph:
    """igraph keeps a list: size, direction, both ends, four indices, and the attributes."""
    size, directed, *ends = map(_plain, node.value[:4])
    nodes, links = map(_vectors, node.value[8].value[2:4])
    return RGraph(
        "igraph object", int(size[0]), bool(directed[0]), np.array(ends, np.int64), nodes, links
    )


def _vectors(node: Any) -> Columns:
    items = _items(node) if _type(node) == "VEC" else []
    return {key: _vector(item) for key, item in items if _is_vector(item)}


def _statnet(node: Any, source: Source) -> RGraph:
    """statnet keeps a list for each node and each link. A deleted link is NULL."""
    parts = dict(_items(node))
    about = _vectors(parts["gal"])
    links = [dict(_items(link)) for link in parts["mel"].value if _type(link) == "VEC"]
    seen = [link for link in links if not np.any(_vectors(link["atl"]).get("na"))]
    if any(len(link["outl"].value) != 1 or len(link["inl"].value) != 1 for link in seen):
        raise InputError("it holds a hypergraph; save that apart, as a matrix of links × nodes")
    ends = np.array([[link[end].value[0] - 1 for link in seen] for end in ("outl", "inl")], int)
    nodes, size = _columns(parts["val"].value, source), len(parts["val"].value)
    if "vertex.names" in nodes:
        nodes["name"] = nodes.pop("vertex.names")
    if np.any(about.get("bipartite")):  # the size of the first layer
        nodes["bipartite"] = (np.arange(size) >= about["bipartite"][0]).astype(int)
    values, directed = _columns([link["atl"] for link in seen], source), bool(about["directed"][0])
    return RGraph("statnet network", size, directed, ends, nodes, values, len(links) - len(seen))


def _columns(records: list[Any], source: Source) -> Columns:
    """An array for each attribute of single values, with None where a node or link lacks it."""
    columns: Columns = {}
    for at, record in enumerate(records):
        for key, values in _vectors(record).items():
            if key != "na" and len(values) == 1:
                if key not in columns:
                    source.check_expansion(8 * len(records) * len(columns))
                    columns[key] = np.full(len(records), None)
                columns[key][at] = values.tolist()[0]
    return columns
