"""Names that lie in pyarrow's arrays, without a Python string for each."""

from importlib.util import find_spec
from typing import Any

import numpy as np
import pandas as pd

from .optional import require


def arrow() -> Any:
    """The pyarrow module."""
    return require("pyarrow", "Packing names")


def is_packed(names: Any) -> bool:
    """Whether `names` is a column of text that pyarrow holds, without a Python string for each."""
    kind = getattr(names, "dtype", None)
    return getattr(kind, "storage", None) == "pyarrow" and getattr(kind, "type", None) is str


def for_pandas(texts: Any, *, keep_packed: bool) -> Any:
    """An array of pyarrow's as pandas takes it. Before version 2, pandas cannot keep it packed."""
    if keep_packed and is_packed(array := pd.arrays.ArrowExtensionArray(texts)):
        return array
    return texts.to_numpy(zero_copy_only=False)


def index_of(texts: Any, *, keep_packed: bool = False) -> pd.Index:
    """The names in an array of pyarrow's."""
    names = for_pandas(texts, keep_packed=keep_packed)
    return pd.Index(names, dtype=names.dtype)


def packed(names: Any) -> Any:
    """The names as one array of pyarrow's; None unless all are text and pyarrow is installed."""
    if not (len(names) and find_spec("pyarrow")) or np.ma.isMaskedArray(names):
        return None
    if not is_packed(names) and pd.api.types.infer_dtype(names, skipna=False) != "string":
        return None
    names = names.array if isinstance(names, pd.Index | pd.Series) and is_packed(names) else names
    if isinstance(names, np.ndarray | pd.Index):  # pyarrow 14 cannot convert numpy's own text
        names = np.asarray(names, dtype=object)
    try:
        texts = arrow().array(names, arrow().large_string())
    except UnicodeError:  # a lone surrogate, which UTF-8 cannot hold
        return None
    texts = texts.combine_chunks() if isinstance(texts, arrow().ChunkedArray) else texts
    return None if texts.null_count else texts.cast(arrow().large_string())  # for pyarrow 14
