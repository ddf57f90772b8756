"""Whether an input is a matrix or an edge list, when both come as arrays, frames and lists."""

from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from netevalues._utils.errors import InputError
from netevalues._utils.names import as_index, is_numbered
from netevalues._utils.notes import Note
from netevalues._utils.wording import show

from . import edge_lists, matrices
from .edge_lists import EdgeList
from .frames import as_matrix
from .matrices import Matrix

_AS_MATRIX = Note(
    "array-as-matrix",
    "The array was read as a matrix; if its rows are links, give a list of tuples.",
)
_AS_LINKS = Note(
    "array-as-links",
    "Each row was read as a link; if this is a matrix, give it as a scipy sparse matrix.",
)
_WITH_WEIGHTS = Note(
    "third-column-weights", "The three columns were read as source, target and weight."
)


def read_container(data: Any, *, bipartite: bool) -> EdgeList | Matrix:
    """Read `data` as the links of a graph, or of a network between two layers."""
    if sparse.issparse(data):
        return matrices.from_values(data)
    if isinstance(data, np.ndarray) and data.dtype.names and data.ndim == 1:
        data = pd.DataFrame(data)
    if isinstance(data, pd.DataFrame):
        return _read_frame(data, bipartite)
    if isinstance(data, str | bytes | PathLike):
        reader = "read_bipartite" if bipartite else "read_graph"
        raise InputError(f"{show(data)} is not a network; read a file with {reader} first")
    if isinstance(data, np.ma.MaskedArray) and data.mask.any():
        raise InputError(matrices.MASKED)
    if hasattr(data, "__array__") and not isinstance(data, pd.Series | pd.Index):
        return _read_array(np.asarray(data), bipartite)
    if not isinstance(data, Iterable) or isinstance(data, dict):
        raise InputError(
            f"a {type(data).__name__} is not a network; give a networkx, igraph or graph-tool "
            "graph, a matrix, or a list, array or DataFrame of links"
        )
    rows = list(data)
    if _is_nested_array(rows):
        return _read_array(np.array(rows), bipartite)
    return edge_lists.from_pairs(rows)


def _is_nested_array(rows: list[Any]) -> bool:
    """Whether `rows` spell out an array of numbers. Tuples of two or three are always links."""
    if not rows or not all(isinstance(row, list | tuple | np.ndarray) for row in rows):
        return False
    if len(set(map(len, rows))) > 1:
        return False
    if len(rows[0]) not in (2, 3):
        return all(np.isscalar(entry) or entry is None for row in rows for entry in row)
    numbers = (int, float, np.number, np.bool_)
    return not isinstance(rows[0], tuple) and all(isinstance(x, numbers) for r in rows for x in r)


def _is_binary(array: Any) -> bool:
    return all(((part == 0) | (part == 1)).all() for part in (array[:100], array))


def classify_array(array: Any, *, bipartite: bool) -> tuple[bool, tuple[str, ...]]:
    """Whether a numpy or Dask array has a row for each link, and a note if that is in doubt."""
    if array.ndim != 2 or array.shape[1] not in (2, 3) or array.dtype.kind == "b":
        return False, ()
    width = array.shape[1]
    if array.dtype.kind in "iuf" and bipartite:
        is_links = width == 2 and not _is_binary(array) and not (array[:100] % 1).any()
        return is_links, (_AS_LINKS,) if is_links else ()
    if array.dtype.kind in "iuf" and array.shape[0] == width:
        small = np.asarray(array)
        is_adjacency = (small == small.T).all() and not small.diagonal().any()
        if width == 3 or is_adjacency or _is_binary(small):
            return False, () if width == 3 and is_adjacency else (_AS_MATRIX,)
        return True, (_AS_LINKS,)
    return True, (_WITH_WEIGHTS,) if width == 3 else ()


def _read_array(array: NDArray[Any], bipartite: bool) -> EdgeList | Matrix:
    if array.shape == (0,):
        return edge_lists.from_pairs([])
    is_links, notes = classify_array(array, bipartite=bipartite)
    read = edge_lists.from_array(array) if is_links else matrices.from_values(array)
    return replace(read, notes=notes)


def _read_frame(frame: pd.DataFrame, bipartite: bool) -> EdgeList | Matrix:
    numbered = is_numbered(as_index(frame.index)) and is_numbered(as_index(frame.columns))
    doubtful = frame.shape[1] == 2 or (frame.shape == (3, 3) and not bipartite)
    if numbered and doubtful:  # nothing sets it apart from an array
        return _read_array(frame.to_numpy(), bipartite)
    return as_matrix(frame, bipartite=bipartite) or edge_lists.from_frame(frame)
