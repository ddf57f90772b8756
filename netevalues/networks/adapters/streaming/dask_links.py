"""Dask DataFrames and arrays of links, counted on whichever scheduler is the default.

A first pass finds the nodes. In a second, a shuffle brings the copies of each link together,
and only counts come back.
"""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from operator import add
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from netevalues._utils.arrays import Ints
from netevalues._utils.errors import InputError
from netevalues._utils.names import as_array, as_index, number_names
from netevalues._utils.optional import is_instance, require
from netevalues._utils.sorting import sorted_distinct
from netevalues.io.columns.preview import sample_size
from netevalues.networks.adapters.inputs import edge_lists, matrices
from netevalues.networks.adapters.inputs.containers import classify_array
from netevalues.networks.adapters.inputs.edge_lists import EdgeList
from netevalues.networks.adapters.inputs.frames import as_matrix
from netevalues.networks.data.keys import Reduction, check_node_count, pack, pair_keys
from netevalues.networks.data.streams import Counter, Stream, count_distinct

_FAN_IN = 8  # results joined by one task
_PURPOSE = "Testing a Dask collection"


def is_collection(value: Any) -> bool:
    """Whether `value` is a Dask array, DataFrame or Series."""
    frames = (is_instance(value, "dask.dataframe", kind) for kind in ("DataFrame", "Series"))
    return is_instance(value, "dask.array", "Array") or any(frames)


def is_oblong(value: Any) -> bool:
    """Whether `value` is a Dask matrix that is not square, and too wide to be an edge list."""
    is_matrix = is_instance(value, "dask.array", "Array") and value.ndim == 2
    return is_matrix and value.shape[1] > 3 and value.shape[0] != value.shape[1]


def to_stream(data: Any, *, directed: bool | None, bipartite: bool) -> Stream:
    """Read a DataFrame as an edge list, and an array as it would be read in memory."""
    if data.ndim != 2:
        raise InputError("the Dask collection is not a table; give an edge list or a matrix")
    if hasattr(data, "columns"):
        top = _first_rows(data)
        if as_matrix(top, bipartite=bipartite):
            raise InputError("the Dask frame holds a matrix; give .compute() or .to_dask_array()")
        positions, notes = edge_lists.link_columns(top)
        parts = data.iloc[:, positions].to_delayed()
        pieces = [_later(edge_lists.from_chosen, part) for part in parts]
        return _edge_stream(pieces, bipartite or bool(directed), bipartite, notes)
    if np.isnan(data.shape).any():
        data = data.copy().compute_chunk_sizes()
    is_links, notes = classify_array(data, bipartite=bipartite)
    if not is_links:
        return _matrix_stream(data, directed, bipartite, notes)
    pieces = [_later(edge_lists.from_array, x) for x in data.rechunk({1: -1}).to_delayed().ravel()]
    return _edge_stream(pieces, bipartite or bool(directed), bipartite, notes)


def _later(function: Callable[..., Any], *arguments: Any) -> Any:
    return require("dask", _PURPOSE).delayed(function)(*arguments)


def _shared(value: Any) -> Any:
    """One copy of `value` in the task graph, however many tasks use it."""
    return require("dask", _PURPOSE).delayed(value, traverse=False)


def _joined(parts: Sequence[Any], join: Callable[[Any, Any], Any]) -> Any:
    """Compute the parts and join them in a tree, so that few are held at one time."""
    while len(parts) > 1:
        starts = range(0, len(parts), _FAN_IN)
        parts = [_later(reduce, join, list(parts[at : at + _FAN_IN])) for at in starts]
    return parts[0].compute()


def _add_each(first: Sequence[Any], second: Sequence[Any]) -> tuple[Any, ...]:
    return tuple(map(add, first, second))


def _first_rows(frame: Any) -> pd.DataFrame:
    """As many rows as the rules for columns look at, from as few partitions as hold them."""
    parts, missing = [], sample_size(len(frame.columns))
    for part in frame.to_delayed():
        parts.append(part.head(missing).compute())
        if not (missing := missing - len(parts[-1])):
            break
    return pd.concat(parts, ignore_index=parts[0].index.dtype.kind in "iu" and not frame.index.name)


def _survey(links: EdgeList, bipartite: bool) -> tuple[list[NDArray[Any]], int, Reduction]:
    layers, (first, second) = links.numbered(bipartite=bipartite)
    keys, reduction = pack(first, second, links.weights, ordered=True, loops=bipartite)
    return [as_array(names) for names in layers], len(keys), reduction


def _union(first: NDArray[Any], second: NDArray[Any]) -> NDArray[Any]:
    if not len(first) or not len(second):
        return first if len(first) else second
    if first.dtype != second.dtype:
        first, second = first.astype(object), second.astype(object)
    return as_array(number_names(np.concatenate([first, second]))[0])


def _join_surveys(first: Any, second: Any) -> tuple[Any, ...]:
    return list(map(_union, first[0], second[0])), *_add_each(first[1:], second[1:])


def _edge_keys(links: EdgeList, layers: list[NDArray[Any]], ordered: bool) -> pd.DataFrame:
    bipartite = len(layers) == 2
    local, (first, second) = links.numbered(bipartite=bipartite)
    # Each task builds its own index, because threads cannot safely share one.
    position = [as_index(all_).get_indexer(some) for all_, some in zip(layers, local, strict=True)]
    first, second = position[0][first], position[-1][second]
    return _key_frame(pack(first, second, links.weights, ordered=ordered, loops=bipartite)[0])


def _key_frame(keys: Ints) -> pd.DataFrame:
    return pd.DataFrame({"key": sorted_distinct(keys)})


def _with_pairs(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.assign(pair=pair_keys(frame["key"].to_numpy()) >> 1)


def _count_keys(frame: pd.DataFrame, count: Counter) -> tuple[Any, int]:
    return count_distinct(frame["key"].to_numpy(dtype=np.int64, copy=True), count)


def _shuffled_total(
    frames: list[Any], keys: int, reduction: Reduction, count: Counter, by_pair: bool = False
) -> tuple[Any, Reduction]:
    meta = _key_frame(np.empty(0, dtype=np.int64))
    frame = require("dask.dataframe", _PURPOSE).from_delayed(frames, meta=meta)
    shared = _shared(count)
    if by_pair:
        frame = frame.map_partitions(_with_pairs, meta=_with_pairs(meta))
    parts = frame.shuffle("pair" if by_pair else "key", ignore_index=True).to_delayed()
    total, links = _joined([_later(_count_keys, part, shared) for part in parts], _add_each)
    return total, reduction + Reduction(repeats=keys - links)


def _edge_stream(
    pieces: list[Any], ordered: bool, bipartite: bool, notes: tuple[str, ...]
) -> Stream:
    surveys = [_later(_survey, piece, bipartite) for piece in pieces]
    layers, keys, reduction = _joined(surveys, _join_surveys)
    check_node_count(max(map(len, layers)))
    shared = _shared(layers)
    frames = [_later(_edge_keys, piece, shared, ordered) for piece in pieces]
    total = partial(_shuffled_total, frames, keys, reduction)
    by_pair = partial(total, by_pair=True) if ordered and not bipartite else None
    rows, columns = as_index(layers[0]), as_index(layers[-1])
    return Stream(rows, columns, total, ordered, notes, total_by_pair=by_pair)


def _read_block(block: Any, top: int, left: int) -> matrices.Matrix:
    rows, columns = range(top, top + block.shape[0]), range(left, left + block.shape[1])
    values = block if sparse.issparse(block) or np.ma.is_masked(block) else np.asarray(block)
    return matrices.from_values(values, rows, columns)


def _block_ends(block: matrices.Matrix) -> tuple[Ints, Ints]:
    links = block.bipartite()
    return links.row + block.rows.start, links.column + block.columns.start


def _survey_block(block: matrices.Matrix) -> tuple[int, int, int, Reduction]:
    row, column = _block_ends(block)
    above, below = int((row < column).sum()), int((row > column).sum())
    reduction = block.reduction + Reduction(loops=len(row) - above - below)
    return matrices.skew(row, column), above, above + below, reduction


def _count_block(block: matrices.Matrix, keep: Any, count: Counter) -> tuple[Any, Reduction]:
    row, column = _block_ends(block)
    if keep is None:
        return count(row, column), block.reduction
    kept, loops = keep(row, column), Reduction(loops=int((row == column).sum()))
    return count(row[kept], column[kept]), block.reduction + loops


def _block_total(blocks: list[Any], keep: Any, count: Counter) -> tuple[Any, Reduction]:
    """The cells of a matrix are distinct, so they need no shuffle."""
    shared = _shared(count)
    return _joined([_later(_count_block, block, keep, shared) for block in blocks], _add_each)


def _block_keys(block: matrices.Matrix, ordered: bool = False) -> pd.DataFrame:
    return _key_frame(pack(*_block_ends(block), None, ordered=ordered, loops=False)[0])


def _block_total_by_pair(blocks: list[Any], count: Counter) -> tuple[Any, Reduction]:
    *_, links, reduction = _joined([_later(_survey_block, block) for block in blocks], _add_each)
    frames = [_later(_block_keys, block, True) for block in blocks]
    return _shuffled_total(frames, links, reduction, count, by_pair=True)


def _matrix_stream(
    array: Any, directed: bool | None, bipartite: bool, notes: tuple[str, ...]
) -> Stream:
    check_node_count(max(array.shape))
    tops, lefts = (np.cumsum((0, *lengths)).tolist() for lengths in array.chunks)
    grid = np.ndenumerate(array.to_delayed())
    blocks = [_later(_read_block, block, tops[i], lefts[j]) for (i, j), block in grid]
    rows, columns = map(pd.RangeIndex, array.shape)
    stream = partial(Stream, rows, columns, nodes_declared=True)
    if bipartite:
        return stream(partial(_block_total, blocks, None), True, notes)
    matrices.check_square(array.shape)
    total, by_pair = (
        partial(_block_total, blocks, np.not_equal),
        partial(_block_total_by_pair, blocks),
    )
    if directed:
        return stream(total, True, notes, total_by_pair=by_pair)
    surveys = [_later(_survey_block, block) for block in blocks]
    skew, above, links, reduction = _joined(surveys, _add_each)
    if skew % 2**64 == 0:
        return stream(partial(_block_total, blocks, np.less), False, notes)
    if directed is None:
        notes += (matrices.asymmetry_note(above, links),)
        return stream(total, True, notes, total_by_pair=by_pair)
    frames = [_later(_block_keys, block) for block in blocks]
    return stream(partial(_shuffled_total, frames, links, reduction), False, notes)
