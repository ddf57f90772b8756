"""The kinds of link that the degree null keeps apart, counted by node and by block."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from netevalues._utils.arrays import Ints

from .blocks import links_by_block
from .keys import Entries


@dataclass(frozen=True, eq=False)
class Ties:
    """One kind of link, whose ends are paired among themselves.

    Attributes
    ----------
    degrees
        A column for each node: one row, or for links with a direction, tails over heads.
    counts
        The links from group r to group s. An undirected link is in (r, s) or (s, r), not both.
    """

    degrees: Ints
    counts: sparse.csr_matrix

    @property
    def directed(self) -> bool:
        """Whether a link joins a tail to a head."""
        return len(self.degrees) == 2


def mutual_links(source: Ints, target: Ints) -> Ints:
    """For each distinct directed link, the position of the one that returns it, or −1."""
    keys, back = Entries(source, target).keys(True), Entries(target, source).keys(True)
    return pd.Index(keys).get_indexer(back)


def split_ties(source: Ints, target: Ints, directed: bool) -> list[tuple[Ints, Ints]]:
    """The two ends of the undirected links, or of the mutual pairs and then the one-way links."""
    if not directed:
        return [(source, target)]
    one_way = mutual_links(source, target) < 0
    mutual = ~one_way & (source < target)
    return [(source[mutual], target[mutual]), (source[one_way], target[one_way])]


def count_ties(links: list[tuple[Ints, Ints]], codes: Ints, groups: int) -> list[Ties]:
    """Count the output of `split_ties`."""
    ties = []
    for kind, ends in enumerate(links):
        degrees = np.array([np.bincount(side, minlength=len(codes)) for side in ends])
        degrees = degrees if kind else degrees.sum(axis=0, keepdims=True)
        ties.append(Ties(degrees, links_by_block(codes, groups, *ends)))
    return ties


@dataclass(frozen=True, eq=False)
class TieCounts:
    """The `ties` among labelled nodes, and the number of `lost` links of the others.

    The counts of pieces add up, if a → b and b → a lie in the same piece.
    """

    ties: list[Ties]
    lost: int

    @classmethod
    def of(
        cls, codes: Ints, groups: int, directed: bool, source: Ints, target: Ints
    ) -> "TieCounts":
        """Count distinct links. A node without a label has the code `groups`."""
        labelled = codes < groups
        kept = labelled[source] & labelled[target]
        ties = count_ties(split_ties(source[kept], target[kept], directed), codes, groups)
        return cls([Ties(x.degrees[:, labelled], x.counts) for x in ties], int((~kept).sum()))

    def __add__(self, other: "TieCounts") -> "TieCounts":
        both = zip(self.ties, other.ties, strict=True)
        ties = [Ties(a.degrees + b.degrees, a.counts + b.counts) for a, b in both]
        return TieCounts(ties, self.lost + other.lost)

    @property
    def links(self) -> sparse.csr_matrix:
        """All the links by block, with a mutual pair as a link each way."""
        first = self.ties[0].counts
        return first if len(self.ties) == 1 else first + first.T + self.ties[1].counts
