"""Sharing the work that depends only on a table's sizes and total."""

from collections.abc import Callable, Hashable
from functools import lru_cache, wraps
from typing import TypeVar

import numpy as np

from netevalues._utils.arrays import Ints

T = TypeVar("T")

_ENTRIES = 512
_MOST_SIZES = 64  # with _ENTRIES, keeps the memory held to a few tens of MB


def by_margins(function: Callable[..., T]) -> Callable[..., T]:
    """Remember `function(sizes, repeats, total, ...)` for tables with few distinct sizes."""

    @lru_cache(_ENTRIES)
    def remembered(sizes: bytes, repeats: bytes, *rest: Hashable) -> T:
        return function(np.frombuffer(sizes, np.int64), np.frombuffer(repeats, np.int64), *rest)

    @wraps(function)
    def shared(sizes: Ints, repeats: Ints, *rest: Hashable) -> T:
        if len(sizes) > _MOST_SIZES:
            return function(sizes, repeats, *rest)
        return remembered(sizes.tobytes(), repeats.tobytes(), *rest)

    return shared
