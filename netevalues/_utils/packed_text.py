"""Telling millions of names apart while they lie in pyarrow's arrays.

A hash table of that size misses the processor's cache at every name. Sorting their hashes does
not, and each name is then compared with the first of its hash, so the answer is exact.
"""

from functools import partial
from importlib.util import find_spec
from typing import Any

import numpy as np
import pandas as pd

from .arrays import Ints, spans
from .hashing import Hashes, mixed
from .optional import require
from .threads import mapped, sort

_WORD = 8
_HASHED_WORDS = 8  # at either end of a longer name; the middle is left to the comparison
_FIRST_BYTES = np.array([2 ** (8 * count) - 1 for count in range(_WORD + 1)], np.uint64)


def arrow() -> Any:
    """The pyarrow module."""
    return require("pyarrow", "Packing names")


def is_packed(names: Any) -> bool:
    """Whether `names` is a column of text that pyarrow holds, without a Python string for each."""
    kind = getattr(names, "dtype", None)
    return getattr(kind, "storage", None) == "pyarrow" and getattr(kind, "type", None) is str


def packed(names: Any) -> Any:
    """The names as one array of pyarrow's; None unless all are text and pyarrow is installed."""
    if not (len(names) and find_spec("pyarrow")) or np.ma.isMaskedArray(names):
        return None
    if not is_packed(names) and pd.api.types.infer_dtype(names, skipna=False) != "string":
        return None
    if isinstance(names, np.ndarray):  # pyarrow 14 cannot convert numpy's own text
        names = names.astype(object, copy=False)
    try:
        texts = arrow().array(names, arrow().large_string())
    except UnicodeError:  # a lone surrogate, which UTF-8 cannot hold
        return None
    texts = texts.combine_chunks() if isinstance(texts, arrow().ChunkedArray) else texts
    return None if texts.null_count else texts


def _hashes(texts: Any) -> Hashes:
    _, offsets, data = texts.buffers()
    bounds = np.frombuffer(offsets, np.int64, len(texts) + 1, 8 * texts.offset)
    padded = bytes(memoryview(data or b"")[bounds[0] : bounds[-1]]) + bytes(_WORD)
    words = np.ndarray(len(padded) - _WORD + 1, "<u8", padded, strides=(1,))
    start, left = bounds[:-1] - bounds[0], np.diff(bounds)
    hashes, rows = np.empty(len(texts), np.uint64), np.arange(len(texts))
    running = mixed(left)
    for done in range(1, 2 * _HASHED_WORDS + 1):
        running = mixed(running ^ (words[start] & _FIRST_BYTES.take(left, mode="clip")))
        step = np.maximum(left - _WORD * done, _WORD) if done == _HASHED_WORDS else _WORD
        start, left = start + step, left - step
        if not (longer := left > 0).all():
            hashes[rows] = running
            rows, running, start, left = rows[longer], running[longer], start[longer], left[longer]
        if not len(rows):
            break
    return hashes


def _first_by_hash(texts: Any) -> Ints:
    """Each key has a hash in its high bits and the row in the low ones."""
    low = np.uint64(2 ** len(texts).bit_length() - 1)
    keys, parts = np.arange(len(texts), dtype=np.uint64), list(spans(len(texts), 2))
    for span, hashes in zip(parts, mapped(_hashes, (texts[x] for x in parts)), strict=True):
        keys[span] |= hashes & ~low
    sort(keys)
    first, leader = np.empty(len(texts), np.int64), keys[:1]
    for span in parts:
        part = np.concatenate([leader, keys[span]])
        starts = np.append(True, part[1:] ^ part[:-1] > low)
        leaders = part[starts][np.cumsum(starts[1:])]
        first[(part[1:] & low).view(np.int64)], leader = leaders & low, leaders[-1:]
    return first


def _mistaken(texts: Any, first: Ints, span: slice) -> Ints:
    rows = span.start + np.flatnonzero(first[span] != np.arange(span.start, span.stop))
    differ = require("pyarrow.compute", "Packing names").not_equal
    return rows[differ(texts.take(rows), texts.take(first[rows])).to_numpy(zero_copy_only=False)]


def first_equal(texts: Any) -> Ints:
    """For each name in an array from `packed`, the first row that holds the same name."""
    first = _first_by_hash(texts)
    rows = np.concatenate(list(mapped(partial(_mistaken, texts, first), spans(len(texts), 2))))
    codes = texts.take(rows).dictionary_encode().indices.to_numpy()
    first[rows] = rows[np.unique(codes, return_index=True)[1]][codes]
    return first
