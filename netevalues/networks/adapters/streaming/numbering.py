"""Numbering the names of nodes across chunks."""

from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netevalues._utils.arrays import Ints
from netevalues._utils.name_table import NameTable
from netevalues._utils.names import MANY, as_array, as_index, joined_indexes
from netevalues._utils.packed_text import index_of, packed
from netevalues.networks.adapters.inputs.edge_lists import EdgeList, from_columns
from netevalues.networks.data.keys import MAX_NODES, check_node_count

Numbered = tuple[Ints, Ints, NDArray[Any] | None]  # the numbers of both ends, and any weights

# Whole numbers below the larger of these index an array: so many, or so many for each node.
_SMALL, _SMALL_PER_NODE = 2**26, 4


class Numbering:
    """A number for each name so far, in one of three ways. The first two are the quick ones.

    While all names are small integers, each is its own number, which may leave gaps. While all
    are text, they lie in a `table`. After that they lie in pandas indexes, which cannot grow: so
    there are several of halving lengths, and a name is hashed anew only a logarithmic number of
    times. Names that are not their own numbers are numbered in the order that they are met.
    """

    def __init__(self) -> None:
        self._met = np.zeros(0, dtype=bool)  # the integers that are their own numbers
        self._integers: Ints | None = None  # the same as a list, once they are in `_parts`
        self.table = NameTable()
        self._parts: list[pd.Index] = []

    def __len__(self) -> int:
        return sum(map(len, self._parts)) + len(self.table)

    def takes_as_they_are(self, names: NDArray[Any]) -> bool:
        """Whether `names` can be their own numbers."""
        if len(self) or names.dtype.kind != "i" or not len(names) or names.min() < 0:
            return False
        most = names.max()
        is_small = most < max(_SMALL, len(self._met))
        return is_small or most < min(_SMALL_PER_NODE * np.count_nonzero(self._met), MAX_NODES // 2)

    def of_integers(self, names: Ints) -> Ints:
        """The numbers of names that `takes_as_they_are`."""
        if (short := int(names.max()) + 1 - len(self._met)) > 0:
            self._met = np.pad(self._met, (0, short))
        self._met[names] = True
        return names

    def takes_texts(self) -> bool:
        """Whether all names so far are in the table."""
        return self._integers is None and not len(self._met)

    def of_distinct(self, names: pd.Index) -> Ints:
        """The number of each of these distinct names, of any kind."""
        if not len(names):
            return np.zeros(0, dtype=np.int64)
        integers = self._index()
        position, unknown, known = np.empty(len(names), np.int64), np.arange(len(names)), 0
        for part in self._parts:
            found = part.get_indexer(names[unknown])
            position[unknown] = known + found
            unknown, known = unknown[found < 0], known + len(part)
        position[unknown] = known + np.arange(len(unknown))
        gaps = len(self._met) - len(integers)
        check_node_count(gaps + known + len(unknown))
        self._add(names[unknown])
        numbers, own = position + gaps, position < len(integers)
        numbers[own] = integers[position[own]]
        return numbers

    def _index(self) -> Ints:
        """Leave the quick ways for good. Returns the integers that are their own numbers."""
        if self._integers is None:
            self._integers = np.flatnonzero(self._met)
            self._add(index_of(self.table.texts()) if self.table else as_index(self._integers))
            self.table = NameTable()
        return self._integers

    def _add(self, fresh: pd.Index) -> None:
        while self._parts and len(self._parts[-1]) < 2 * len(fresh):
            fresh = joined_indexes([self._parts.pop(), fresh])
        self._parts += [fresh] if len(fresh) else []

    def finish(self, keep_packed: bool) -> tuple[pd.Index, NDArray[np.int32] | None]:
        """All the names and, if their numbers leave gaps, the position of each number.

        With `keep_packed`, many names of text get no Python strings.
        """
        if self.table:
            return index_of(self.table.texts(), keep_packed=keep_packed and len(self) >= MANY), None
        integers = self._index()
        names = joined_indexes(self._parts) if self._parts else as_index([])
        if len(integers) == len(self._met):
            return names, None
        numbers = np.append(integers, len(self._met) + np.arange(len(names) - len(integers)))
        positions = np.zeros(len(self._met) + len(names) - len(integers), dtype=np.int32)
        positions[numbers] = np.arange(len(names))
        return names, positions


def number_links(columns: list[Any], layers: list[Numbering]) -> Numbered:
    """The links of a chunk, with their ends numbered in the one or two `layers`."""
    if not (all(map(Numbering.takes_texts, layers)) and all(ends := [*map(packed, columns[:2])])):
        return _number(from_columns(columns), layers)
    check_node_count(max(map(len, layers)) + sum(map(len, ends)))
    sides = [ends] if len(layers) == 1 else [[end] for end in ends]
    first, second = chain(*(x.table.number(*side) for x, side in zip(layers, sides, strict=True)))
    return first, second, as_array(columns[2]) if columns[2:] else None


def _number(links: EdgeList, layers: list[Numbering]) -> Numbered:
    if layers[0].takes_as_they_are(links.source) and layers[-1].takes_as_they_are(links.target):
        ends = layers[0].of_integers(links.source), layers[-1].of_integers(links.target)
        return *ends, links.weights
    names, (first, second) = links.numbered(bipartite=len(layers) == 2)
    numbers = list(map(Numbering.of_distinct, layers, names))
    return numbers[0][first], numbers[-1][second], links.weights
