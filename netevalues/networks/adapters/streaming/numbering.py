"""Numbering the names of nodes across chunks."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netevalues._utils.arrays import Ints
from netevalues._utils.names import as_array, as_index, joined_indexes
from netevalues._utils.packed_text import arrow, first_equal, packed
from netevalues._utils.threads import mapped
from netevalues.networks.adapters.inputs.edge_lists import EdgeList, from_columns
from netevalues.networks.data.keys import MAX_NODES, check_node_count

Numbered = tuple[Ints, Ints, NDArray[Any] | None]  # the numbers of both ends, and any weights

# Whole numbers below the larger of these index an array: so many, or so many for each node.
_SMALL, _SMALL_PER_NODE = 2**26, 4
_PACKED_LINKS = 2**21  # links with text names that are numbered together, at least


class Numbering:
    """A number for each name so far, in one of three ways. The first two are the quick ones.

    While all names are small integers, each is its own number, which may leave gaps. While all
    are text, they stay packed. After that they lie in pandas indexes, which cannot grow: so there
    are several of halving lengths, and a name is hashed anew only a logarithmic number of times.
    Names that are not their own numbers are numbered in the order that they are met.
    """

    def __init__(self) -> None:
        self._met = np.zeros(0, dtype=bool)  # the integers that are their own numbers
        self._integers: Ints | None = None  # the same as a list, once they are in `_parts`
        self._texts: Any = None
        self._parts: list[pd.Index] = []

    def __len__(self) -> int:
        return sum(map(len, self._parts)) + len(self._texts or ())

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

    def of_texts(self, parts: Iterable[Any]) -> list[Ints]:
        """The numbers of the names in each of these packed arrays, where they may repeat."""
        parts, known = list(parts), [self._texts] if self._texts else []
        texts = arrow().concat_arrays([*known, *parts])
        first = first_equal(texts)
        is_first = first == np.arange(len(first))
        numbers, distinct = np.cumsum(is_first) - 1, texts.filter(arrow().array(is_first))
        if self._parts or len(self._met):
            numbers = self.of_distinct(_unpacked(distinct))[numbers]
        else:
            check_node_count(len(distinct))
            self._texts = distinct
        ends = np.cumsum([sum(map(len, known)), *map(len, parts)])
        return list(mapped(numbers.take, np.split(first, ends)[1:-1]))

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
            self._add(as_index(self._integers) if self._texts is None else _unpacked(self._texts))
            self._texts = None
        return self._integers

    def _add(self, fresh: pd.Index) -> None:
        while self._parts and len(self._parts[-1]) < 2 * len(fresh):
            fresh = joined_indexes([self._parts.pop(), fresh])
        self._parts += [fresh] if len(fresh) else []

    def finish(self) -> tuple[pd.Index, NDArray[np.int32] | None]:
        """All the names and, if their numbers leave gaps, the position of each number."""
        integers = self._index()
        names = joined_indexes(self._parts) if self._parts else as_index([])
        if len(integers) == len(self._met):
            return names, None
        numbers = np.append(integers, len(self._met) + np.arange(len(names) - len(integers)))
        positions = np.zeros(len(self._met) + len(names) - len(integers), dtype=np.int32)
        positions[numbers] = np.arange(len(names))
        return names, positions


def _unpacked(texts: Any) -> pd.Index:
    return as_index(texts.to_numpy(zero_copy_only=False))


def number_links(chunks: Iterable[list[Any]], layers: list[Numbering]) -> Iterator[Numbered]:
    """Each link once, in no set order, with its ends numbered in the one or two `layers`."""
    waiting: list[tuple[Any, Any, NDArray[Any] | None]] = []
    for columns in chunks:
        if (first := packed(columns[0])) and (second := packed(columns[1])):
            waiting.append((first, second, as_array(columns[2]) if columns[2:] else None))
            # The known names are sorted again each time, so the new ones should outnumber them.
            if sum(len(each[0]) for each in waiting) >= max(_PACKED_LINKS, *map(len, layers)):
                yield from _number_packed(waiting, layers)
                waiting = []
        else:
            yield _number(from_columns(columns), layers)
    yield from _number_packed(waiting, layers) if waiting else ()


def _number(links: EdgeList, layers: list[Numbering]) -> Numbered:
    if layers[0].takes_as_they_are(links.source) and layers[-1].takes_as_they_are(links.target):
        ends = layers[0].of_integers(links.source), layers[-1].of_integers(links.target)
        return *ends, links.weights
    names, (first, second) = links.numbered(bipartite=len(layers) == 2)
    numbers = list(map(Numbering.of_distinct, layers, names))
    return numbers[0][first], numbers[-1][second], links.weights


def _link_by_link(ends: tuple[Any, Any]) -> Any:
    """Both ends in one array, so that the nodes come in the order that they have in memory."""
    return arrow().concat_arrays(ends).take(np.arange(2 * len(ends[0])).reshape(2, -1).T.ravel())


def _number_packed(waiting: list[Any], layers: list[Numbering]) -> Iterator[Numbered]:
    sources, targets, weights = zip(*waiting, strict=True)
    if len(layers) == 2:
        return zip(layers[0].of_texts(sources), layers[1].of_texts(targets), weights, strict=True)
    numbers = layers[0].of_texts(mapped(_link_by_link, zip(sources, targets, strict=True)))
    return ((x[::2], x[1::2], y) for x, y in zip(numbers, weights, strict=True))
