"""The line of progress, which is all that the library ever prints.

Steps nest, and the innermost has the line. A thread redraws it, so that a step need not count
anything to be seen.
"""

import math
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

_WAIT, _TICK = 1.5, 0.25  # seconds before the line shows, and between redrawings
_SHARE = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}, {remaining} left"
_COUNT, _TIME = "{desc}: {n:,}{unit}, {elapsed}", "{desc}: {elapsed}"

_bars: list[Any] = []
_drawing = threading.RLock()


class _Unseen:
    def update(self, count: float = 1) -> None:
        """Nobody is watching."""


def _is_watched() -> bool:
    """Whether standard error is a terminal, or the cell of a Jupyter notebook."""
    stream = sys.stderr
    if threading.current_thread() is not threading.main_thread() or getattr(
        stream, "closed", False
    ):
        return False
    in_notebook = any(kind.__module__.startswith("ipykernel.") for kind in type(stream).__mro__)
    return in_notebook or bool(getattr(stream, "isatty", bool)())


@cache
def _bar_class() -> Any:
    from tqdm import tqdm

    class Bar(tqdm):
        monitor_interval = 0

    Bar.set_lock(_drawing)  # its own lock is a semaphore, which Ctrl-C would leave behind
    return Bar


def _hide(bars: list[Any]) -> None:
    for bar in bars:
        if not bar.delay:
            bar.clear()
            bar.delay = math.inf


def _redraw(done: threading.Event) -> None:
    pause = _WAIT
    while not done.wait(pause):
        with _drawing:
            _hide(_bars[:-1])
            for bar in _bars[-1:]:
                bar.delay = 0
                bar.refresh()
        pause = _TICK


def clear_line() -> None:
    """Take the line away until it is next drawn, so that something else can be printed."""
    with _drawing:
        _hide(_bars)


@contextmanager
def progress_bar(description: str, total: float | None = None, unit: str = "") -> Iterator[Any]:
    """Show a step once the work has taken a while, and never in a pipe.

    It gives a bar to `update`. Without a `unit` it shows only the time, as when it is a decorator.
    """
    if not _is_watched():
        yield _Unseen()
        return
    done, layout = threading.Event(), _SHARE if total else _COUNT if unit else _TIME
    options = {"leave": False, "position": 0, "bar_format": layout}
    with _drawing:
        bar = _bar_class()(desc=description, total=total, unit=unit, delay=math.inf, **options)
        _bars.append(bar)
    try:
        if len(_bars) == 1:
            threading.Thread(target=_redraw, args=(done,), daemon=True).start()
        yield bar
    finally:
        with _drawing:
            done.set()
            _bars[:] = [x for x in _bars if x is not bar]  # tqdm takes bars at one place as equal
            bar.close()
