"""The identifiers by which a ledger knows what it has learned of a recording.

Released ledgers hold these spellings, so they must never change. They read as words, but share no
code with the wording of messages, which may.
"""

from collections.abc import Hashable

TRIALS = "trials"
UPPER_HALF, TOP_TENTH = "upper half", "top tenth"


def unit(name: Hashable) -> str:
    """A unit's own score."""
    return f"unit {name}"


def of_unit(name: Hashable, key: str) -> str:
    """One unit's table or bets."""
    return f"{unit(name)}: {key}"


def _width(bins: int, bin_size: float | None) -> str:
    if not bin_size:
        return f"{bins}-bin"
    seconds = bins * bin_size
    return f"{seconds:.6g} s" if seconds >= 1 else f"{seconds * 1000:.6g} ms"


def windows(bins: int, bin_size: float | None) -> str:
    """The table of windows of so many bins."""
    return f"{_width(bins, bin_size)} windows"


def blocks(level: str, bins: int, bin_size: float | None) -> str:
    """The table of the windows above a `level`, in blocks of so many bins."""
    return f"{level} in {_width(bins, bin_size)} blocks"


def rotated(key: str) -> str:
    """The score of that `key` under the rotation null, which has bets of its own."""
    return f"rotation: {key}"


def response_bets(
    cells: int, start: float, stop: float, bin_size: float | None, blank: tuple[int, int]
) -> str:
    """The bets on trials from `start` to `stop`, cut into so many `cells`, with `blank` bins."""
    first, last = (f"{round(edge, 9) + 0:.13g}" for edge in (start, stop))
    span = f"{first} to {last} s" if bin_size else f"bin {first} to {last}"
    without = f" without bins {blank[0]} to {blank[1]}" if blank[1] else ""
    return f"shares and boxes on {cells} cells from {span}{without}"
