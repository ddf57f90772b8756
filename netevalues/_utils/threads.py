"""Work on a second core, for steps in numpy and pyarrow, which let go of the GIL."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from .arrays import spans

T = TypeVar("T")
R = TypeVar("R")

_THREADS = 2  # each holds a piece of the input, and the steps between them are serial
_WORTHWHILE = 2**20  # entries, below which one thread is done as soon as two


def mapped(function: Callable[[T], R], items: Iterable[T], threads: int = _THREADS) -> Iterator[R]:
    """`map` on a few threads, which takes only as many `items` ahead as keep them busy."""
    with ThreadPoolExecutor(threads) as pool:
        running: deque[Future[R]] = deque()
        for item in items:
            running.append(pool.submit(function, item))
            if len(running) > _THREADS:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()


def over_spans(function: Callable[[slice], R], rows: int, width: int = 1) -> Iterator[R]:
    """`function` of each of the `spans` of so many rows, in order."""
    return (map if rows * width < _WORTHWHILE else mapped)(function, spans(rows, width))


def sort(values: NDArray[Any]) -> None:
    """Sort in place: the lower half on one thread, and the upper half on another."""
    if len(values) < _WORTHWHILE:
        values.sort()
    else:
        values.partition(middle := len(values) // 2)
        list(mapped(np.ndarray.sort, np.split(values, [middle])))


def ahead(items: Iterator[T]) -> Iterator[T]:
    """`items`, none of which is None, each made while the one before it is in use."""
    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(next, items, None)
        while (item := coming.result()) is not None:
            coming = pool.submit(next, items, None)
            yield item
