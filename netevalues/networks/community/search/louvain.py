"""Modularity optimisation: the search's start for assortative structure.

networkx's Louvain loops over links in Python, which takes minutes for a million of them.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from netevalues._utils.arrays import Floats, Ints
from netevalues._utils.compilation import Index, as_rows, call

from .moving import join_neighbours

_MOST_VISITS = 3  # per node, on average: the next level does more with the time
_MANY_GROUPS = 10_000  # a first level with more is kept for the next resolution
_HARDLY_JOINED = 0.9  # and so is a later one that leaves this share of the links apart


def renumber(codes: Ints) -> Ints:
    """The same groups, numbered without gaps."""
    return (np.cumsum(np.bincount(codes) > 0) - 1)[codes]


def _members(codes: Ints) -> sparse.csr_matrix:
    """The nodes × groups indicator matrix."""
    return sparse.csr_matrix((np.ones(len(codes)), codes, np.arange(len(codes) + 1)))


def _move_nodes(
    links: sparse.csr_matrix, degrees: Floats, codes: Ints, rate: float, rng: np.random.Generator
) -> Ints:
    """Let nodes join their best neighbouring group, in a random order."""
    nodes, codes = len(codes), codes.astype(Index)
    partition = codes, np.bincount(codes, degrees, nodes)
    queue = rng.permutation(nodes), np.ones(nodes, dtype=bool)
    scratch = *queue, np.zeros(nodes), np.zeros(nodes + 1, dtype=Index)
    call(join_neighbours, as_rows(links), degrees, rate, partition, scratch, _MOST_VISITS * nodes)
    return renumber(codes)


def _coarsen(links: sparse.csr_matrix, codes: Ints) -> sparse.csr_matrix:
    """The links between different groups."""
    members = _members(codes)
    to_groups = links.data, members.indices.take(links.indices), links.indptr  # with repeats
    coarse = members.T.tocsr() @ sparse.csr_matrix(to_groups, members.shape)
    return coarse - sparse.diags(coarse.diagonal())


class Louvain:
    """Louvain's method on a symmetric matrix, at one resolution after another.

    The first levels cost most. In a large graph their groups are too small for the resolution to
    bear on them, so they are run only once.
    """

    def __init__(self, links: sparse.csr_matrix, rng: np.random.Generator) -> None:
        self._links, self._rng = links, rng
        self._degrees = np.asarray(links.sum(axis=1)).ravel()
        self._start = np.arange(len(self._degrees)), links

    def levels(self, resolution: float) -> Iterator[Ints]:
        """Ever coarser partitions; the last is tidied node by node."""
        (codes, coarse), rate = self._start, resolution / self._degrees.sum()
        while True:
            volumes = np.bincount(codes, self._degrees).astype(float)
            merged = _move_nodes(coarse, volumes, np.arange(len(volumes)), rate, self._rng)
            if merged.max() + 1 == len(volumes):
                break
            first, codes, coarse = coarse is self._links, merged[codes], _coarsen(coarse, merged)
            early = first or coarse.nnz > _HARDLY_JOINED * self._links.nnz
            if early and coarse.shape[0] > _MANY_GROUPS:
                self._start = codes, coarse
            yield codes
        yield _move_nodes(self._links, self._degrees, codes, rate, self._rng)
