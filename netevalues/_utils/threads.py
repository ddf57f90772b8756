"""Work on a second core, for steps in numpy and pyarrow, which let go of the GIL."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .arrays import Ints, spans

T = TypeVar("T")
R = TypeVar("R")

_WORTHWHILE = 2**20  # entries, below which one thread is done as soon as two
_THREADS = 2  # each holds a piece of the input, and the steps between them are serial


def shared(function: Callable[[T], R], items: Sequence[T]) -> list[R]:
    """`function` of each item. This thread and a helper each take the next one that is free.

    Neither waits for the other, so this is quicker than `mapped`, but it holds all the results.
    """
    if len(items) < 2:
        return list(map(function, items))
    left, results = iter(range(len(items))), dict[int, R]()

    def work() -> None:
        try:
            for at in left:
                results[at] = function(items[at])
        finally:
            deque(left, maxlen=0)  # an error or Ctrl-C leaves nothing for the other thread

    with ThreadPoolExecutor(1) as pool:
        helper = pool.submit(work)
        work()
        helper.result()
    return [results[at] for at in range(len(items))]


def over_spans(function: Callable[[slice], R], rows: int, width: int = 1) -> list[R]:
    """`function` of each of the `spans` of so many rows."""
    parts = list(spans(rows, width))
    return list(map(function, parts)) if rows * width < _WORTHWHILE else shared(function, parts)


def gathered(
    function: Callable[[slice], NDArray[Any]], rows: int, dtype: DTypeLike = np.int64
) -> NDArray[Any]:
    """The arrays that `function` gives for the `spans` of so many rows, end to end."""
    return np.concatenate([np.zeros(0, dtype), *over_spans(function, rows)])


def fill(out: Ints, function: Callable[[slice], Ints], parts: Sequence[slice]) -> Ints:
    """Write `function` of each of the `parts` of `out` there, and close any gaps that are left."""

    def written(part: slice) -> Ints:
        values = function(part)
        place = out[part][: len(values)]
        place[:] = values
        return place

    filled = 0
    for values in map(written, parts) if len(out) < _WORTHWHILE else shared(written, parts):
        out[filled : filled + len(values)] = values
        filled += len(values)
    return out[:filled]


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


def ahead(items: Iterator[T]) -> Iterator[T]:
    """`items`, none of which is None, each made while the one before it is in use."""
    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(next, items, None)
        while (item := coming.result()) is not None:
            coming = pool.submit(next, items, None)
            yield item
