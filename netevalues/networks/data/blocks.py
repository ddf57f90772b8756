"""Links counted by pair of groups, and the tables that the block layouts make of them."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from netevalues._utils.arrays import Ints, tally
from netevalues._utils.errors import InputError, check_choice
from netevalues._utils.threads import over_spans
from netevalues.engine import LazyLabels, Table

from .graph import Graph
from .partition import Partition

Layout = Literal["pairs", "planted", "groups"]
LAYOUTS = get_args(Layout)
MAX_BLOCKS = 25_000_000  # "pairs" of 5000 groups when directed, 7070 when not
MAX_AUTO_BLOCKS = 1_000_000  # past this, "pairs" would cost more than all the rest of the test
_MAX_DENSE = 2**16  # blocks counted a chunk at a time, in an array that stays in the cache


@dataclass(frozen=True, eq=False)
class BlockCounts:
    """All that a block model needs to know of a graph.

    Attributes
    ----------
    links
        The links from group r to group s. An undirected link is in (r, s) or (s, r), not both.
    group_sizes, names
        The number of nodes in each group, and its name.
    directed
        Whether blocks are ordered pairs of groups.
    row_sizes
        If the graph has two layers, how many nodes of each group are rows. The blocks of "pairs"
        are then the groups that have rows by the groups that have columns.
    """

    links: sparse.csr_matrix
    group_sizes: Ints
    names: Sequence[Hashable]
    directed: bool
    row_sizes: Ints | None = None

    @cached_property
    def inside(self) -> Ints:
        """For each group, the links with both ends in it."""
        return self.links.diagonal()

    @cached_property
    def cut(self) -> Ints:
        """For each group, the links with exactly one end in it, whichever way they point."""
        return np.asarray((self.links + self.links.T).sum(axis=1)).ravel() - 2 * self.inside

    def layouts(self) -> tuple[str, ...]:
        """The layouts that "auto" averages over. They depend only on the number of groups."""
        return LAYOUTS if self.block_count("pairs") <= MAX_AUTO_BLOCKS else LAYOUTS[1:]

    def table(self, layout: str) -> Table:
        """The links and the pairs of nodes in each block of `layout`."""
        if check_choice("blocks", layout, LAYOUTS) == "pairs":
            return self._pairs_table()
        pairs = self.pairs_inside
        between = self.links.sum() - self.inside.sum()
        pairs_between = self._all_pairs - pairs.sum()
        if layout == "planted":
            ones, sizes = [self.inside.sum(), between], [pairs.sum(), pairs_between]
            return Table(np.array(ones), np.array(sizes), ("inside", "between"))
        labels = LazyLabels(len(pairs) + 1, partial(_group_label, self.names))
        return Table(np.append(self.inside, between), np.append(pairs, pairs_between), labels)

    @property
    def pairs_inside(self) -> Ints:
        """For each group, the pairs of its nodes that could be linked."""
        return self._pairs_among(self.group_sizes, self.row_sizes)

    @property
    def pairs_cut(self) -> Ints:
        """For each group, the pairs that could be linked with exactly one node in it."""
        rows = None if self.row_sizes is None else self.row_sizes.sum() - self.row_sizes
        outside = self._pairs_among(self.group_sizes.sum() - self.group_sizes, rows)
        return self._all_pairs - outside - self.pairs_inside

    def block_count(self, layout: str) -> int:
        """How many blocks `layout` has."""
        first, second = map(len, self._sides)
        if layout == "pairs":
            return first * second if self.directed else first * (first + 1) // 2
        return 2 if layout == "planted" else len(self.group_sizes) + 1

    def block_of(self, layout: str, r: Ints, s: Ints) -> Ints:
        """The block of `layout` in which links from the groups `r` to the groups `s` lie."""
        if layout == "pairs":
            return self._block(r.astype(np.int64), s.astype(np.int64))
        return np.where(r == s, r if layout == "groups" else 0, self.block_count(layout) - 1)

    def pooling(self, finer: str, layout: str) -> sparse.csr_matrix:
        """The matrix that sums the blocks of a `finer` layout into those of `layout`."""
        block = np.arange(count := self.block_count(finer))
        if layout != finer and finer == "pairs":
            block = self.block_of(layout, *self.block_groups())
        elif layout != finer:
            block = block // (count - 1)
        entries = np.ones(count, dtype=np.int64), (np.arange(count), block)
        return sparse.csr_matrix(entries, (count, self.block_count(layout)))

    def block_groups(self) -> tuple[Ints, Ints]:
        """The two groups of each block of "pairs"."""
        if not self.directed:
            return np.triu_indices(len(self.group_sizes))
        first, second = self._sides
        return first.repeat(len(second)), np.tile(second, len(first))

    @cached_property
    def _sides(self) -> tuple[Ints, Ints]:
        """The groups in which a link can start, and those in which it can end."""
        if self.row_sizes is None:
            return (np.arange(len(self.group_sizes)),) * 2
        return np.flatnonzero(self.row_sizes), np.flatnonzero(self.group_sizes - self.row_sizes)

    @property
    def _all_pairs(self) -> Ints:
        rows = None if self.row_sizes is None else self.row_sizes.sum()
        return self._pairs_among(self.group_sizes.sum(), rows)

    def _pairs_among(self, nodes: Ints, rows: Ints | None) -> Ints:
        if rows is not None:
            return rows * (nodes - rows)
        return nodes * (nodes - 1) // (1 if self.directed else 2)

    def _block(self, r: Ints, s: Ints) -> Ints:
        """Where block (r, s) stands: row by row, in the upper triangle if undirected."""
        first, second = self._sides
        if self.directed:
            return np.searchsorted(first, r) * len(second) + np.searchsorted(second, s)
        r, s = np.minimum(r, s), np.maximum(r, s)
        return r * len(first) - r * (r + 1) // 2 + s

    def _pairs_table(self) -> Table:
        n, count, (first, second) = self.group_sizes, self.block_count("pairs"), self._sides
        if count > MAX_BLOCKS:
            raise InputError(
                f"{len(n):,} groups make {count:,} blocks, past the limit of {MAX_BLOCKS:,} for "
                "blocks='pairs'; use blocks='groups' or 'planted', which take any number"
            )
        if self.row_sizes is None:
            sizes = np.concatenate([n[r] * n[0 if self.directed else r :] for r in first])
            sizes[self._block(first, first)] = self.pairs_inside
        else:
            sizes = np.outer(self.row_sizes[first], (n - self.row_sizes)[second]).ravel()
        links, ones = self.links.tocoo(), np.zeros(count, dtype=np.int64)
        np.add.at(ones, self._block(links.row.astype(np.int64), links.col), links.data)
        label = (
            partial(_ordered_label, self.names, first, second)
            if self.directed
            else partial(_pair_label, self.names)
        )
        return Table(ones, sizes, LazyLabels(count, label))


def _group_label(names: Sequence[Hashable], index: int) -> Hashable:
    return (names[index], names[index]) if index < len(names) else "between"


def _ordered_label(names: Sequence[Hashable], first: Ints, second: Ints, index: int) -> Hashable:
    return names[first[index // len(second)]], names[second[index % len(second)]]


def _pair_label(names: Sequence[Hashable], index: int) -> Hashable:
    groups = len(names)
    from_end = groups * (groups + 1) // 2 - 1 - index
    rows_below = (math.isqrt(8 * from_end + 1) - 1) // 2
    from_right = from_end - rows_below * (rows_below + 1) // 2
    return names[groups - 1 - rows_below], names[groups - 1 - from_right]


def links_by_block(
    codes: NDArray[np.integer], groups: int, source: Ints, target: Ints
) -> sparse.csr_matrix:
    """Count links by the groups of their two ends. The counts of separate links add up."""
    if groups * groups > _MAX_DENSE:
        blocks, counts = tally(codes[source].astype(np.int64) * groups + codes[target])
    else:
        small = codes.astype(np.uint8, copy=False)

        def count(span: slice) -> Ints:
            ids = small.take(source[span]) * np.array([groups], dtype=np.uint16)
            return np.bincount(ids + small.take(target[span]), minlength=groups**2)

        dense = sum(over_spans(count, len(source)), np.zeros(groups**2, dtype=np.int64))
        blocks, counts = dense.nonzero()[0], dense[dense != 0]
    starts = np.searchsorted(blocks, np.arange(groups + 1) * groups)
    return sparse.csr_matrix((counts, blocks % groups, starts), shape=(groups, groups))


def as_block_counts(
    links: sparse.csr_matrix,
    partition: Partition,
    directed: bool,
    in_rows: NDArray[np.bool_] | None,
) -> BlockCounts:
    """Join the output of `links_by_block` with the sizes and names of the groups."""
    sizes = np.bincount(partition.codes, minlength=len(partition.names))
    rows = None if in_rows is None else np.bincount(partition.codes[in_rows], minlength=len(sizes))
    return BlockCounts(links, sizes, partition.names, directed, rows)


def count_blocks(graph: Graph, partition: Partition) -> BlockCounts:
    """Count the links of `graph` by the groups of `partition`."""
    codes = np.asarray(partition.codes, dtype=np.int64)
    links = links_by_block(codes, len(partition.names), graph.source, graph.target)
    return as_block_counts(links, partition, graph.directed, graph.in_rows)
