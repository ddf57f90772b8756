"""Networks whose nodes fit in memory but whose links do not."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from netevalues._utils.arrays import Ints
from netevalues._utils.name_table import NameTable
from netevalues.provenance.origin import Origin

from .keys import Reduction, unpack_distinct

Counter = Callable[[Ints, Ints], Any]


@dataclass(frozen=True, eq=False)
class Stream:
    """A network that can only be counted.

    Attributes
    ----------
    rows, columns
        The names at the first and at the second end of links. In a graph, both are its nodes.
    total
        Takes a function of the positions at the two ends of some distinct links. Returns its sum
        over pieces that hold each distinct link once, and what was dropped to get there.
    directed
        Whether (a, b) differs from (b, a).
    notes, origin, nodes_declared
        As in `Graph`.
    total_by_pair
        As `total`, with (a, b) and (b, a) in one piece; None if `total` keeps them so.
    table
        A graph's names, if they were numbered in one. Its `rows` may then be packed.
    """

    rows: pd.Index
    columns: pd.Index
    total: Callable[[Counter], tuple[Any, Reduction]]
    directed: bool
    notes: tuple[str, ...] = ()
    origin: Origin | None = None
    nodes_declared: bool = False
    total_by_pair: Callable[[Counter], tuple[Any, Reduction]] | None = None
    table: NameTable | None = None


def count_distinct(keys: Ints, count: Counter) -> tuple[Any, int]:
    """The `count` of the distinct links among `keys`, and their number. It overwrites `keys`."""
    source, target, _ = unpack_distinct(keys)
    return count(source, target), len(source)
