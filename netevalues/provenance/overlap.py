"""What two sketches share, and whether new data could share as much."""

import math
from array import array
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np
from scipy.special import rel_entr

from netevalues._utils.arrays import Ints, ranges
from netevalues._utils.hashing import Hashes

from .sketch import ALL, Sketch

T = TypeVar("T")

# Nats: what has this much surprise happens by chance once in 1e13, so that even the pairs among
# 10,000 batches hardly ever show it. What is suspicious happens once in a million.
IDENTIFYING, _SUSPICIOUS = 30.0, 14.0
_LEAST_CHANCE = 1e-20
_COMPARED = 8  # of the earlier sketches, the most alike are compared in full
_MERGED = 8  # an index's newest level joins the one before, once that is not this much larger


def _surprise(shared: Any, sampled: Any, chance: Any) -> Any:
    """Chernoff's bound on −ln of the chance that so many of the `sampled` items are `shared`."""
    chance = np.maximum(chance, _LEAST_CHANCE)
    share = np.maximum(shared / np.maximum(sampled, 1), chance)
    return sampled * (rel_entr(share, chance) + rel_entr(1 - share, 1 - chance))


def can_tell(sketch: Sketch, larger: Sketch | None = None) -> bool:
    """Whether it would show if all of this data were in other data, or in the `larger`."""
    larger = larger or sketch
    sampled = len(sketch.up_to(larger.bound))
    return -sampled * math.log(max(_chance(sketch, larger), _LEAST_CHANCE)) >= _SUSPICIOUS


def _chance(smaller: Sketch, larger: Sketch) -> float:
    if larger.kind == "links":
        return max(smaller.chance, larger.chance)
    return larger.chance if smaller.chance else 0.0


def _imbalance(sampled: int, smaller: int, larger: int) -> float:
    """−ln of the chance that two draws differ so in size, and no sampled link is in one alone.

    If both have the same probability for each link, whatever it is, a link that one alone has is
    as likely in either. So with x such links in the smaller, the gap d between their sizes has a
    chance of at most exp(−d² / 2(2x + d)), and the sample misses them with one of at most
    exp(−x · sampled / smaller). This is the least of the sum over x.
    """
    gap, rate = larger - smaller, sampled / smaller
    return gap * (math.sqrt(rate) - rate / 2)


@dataclass(frozen=True)
class Overlap:
    """The `share` of the smaller data that is in the larger, and whether chance is ruled out."""

    kind: str
    share: float
    certain: bool


def overlap_of(first: Sketch, second: Sketch) -> Overlap | None:
    """What they share, if that is suspiciously much.

    Runs do not recur in new data. Links do, since ties persist, so they are certain only where
    one network holds all the sampled links of another that is clearly smaller.
    """
    bound = min(first.bound, second.bound)
    smaller, larger = sorted((first, second), key=lambda x: (len(x.up_to(bound)), x.count))
    sample = smaller.up_to(bound)
    shared = len(np.intersect1d(sample, larger.hashes, assume_unique=True))
    surprise = float(_surprise(shared, len(sample), _chance(smaller, larger)))
    if first.kind != second.kind or surprise < _SUSPICIOUS:
        return None
    if first.kind == "links":
        # Half, since the strongest ties of one subject are among those of any other.
        surprise = min(surprise / 2, _imbalance(shared, smaller.count, larger.count))
        surprise *= shared == len(sample)
    return Overlap(first.kind, shared / len(sample), surprise >= IDENTIFYING)


class Sketches(Generic[T]):
    """Sketches with their owners, indexed so that a new one need not be compared with each."""

    def __init__(self) -> None:
        self._kept: list[tuple[Sketch, T]] = []
        self._figures = array("d")  # of each: its hashes, the share of all they are, its chance
        self._levels: list[tuple[Hashes, Ints]] = []  # rising hashes, and who holds each

    def add(self, sketch: Sketch, owner: T) -> None:
        """Remember `sketch`."""
        hashes, holders = sketch.hashes, np.full(len(sketch.hashes), len(self._kept))
        self._kept.append((sketch, owner))
        self._figures.extend((len(hashes), (sketch.bound + 1) / ALL, sketch.chance))
        while self._levels and len(self._levels[-1][0]) < _MERGED * len(hashes):
            hashes, holders = map(np.append, self._levels.pop(), (hashes, holders))
            order = np.argsort(hashes, kind="stable")
            hashes, holders = hashes[order], holders[order]
        self._levels.append((hashes, holders))

    def overlapping(self, sketch: Sketch) -> list[tuple[Overlap, T]]:
        """The greatest overlaps that `sketch` has with those remembered."""
        own, held = sketch.hashes, [np.zeros(0, np.int64)]
        for hashes, holders in self._levels:
            held.append(
                holders[ranges(hashes.searchsorted(own), hashes.searchsorted(own, "right"))]
            )
        shared = np.bincount(np.concatenate(held))
        found = np.flatnonzero(shared)
        sizes, shares, chances = np.frombuffer(self._figures).reshape(-1, 3)[found].T
        ratio = (sketch.bound + 1) / ALL / shares
        sampled = np.minimum(sizes * np.minimum(ratio, 1), len(own) / np.maximum(ratio, 1))
        sampled = np.maximum(sampled, shared[found])
        beyond_chance = shared[found] > sampled * chances
        found, sampled, chances = (x[beyond_chance] for x in (found, sampled, chances))
        surprise = _surprise(shared[found], sampled, chances)
        alike = (self._kept[x] for x in found[np.argsort(-surprise, kind="stable")[:_COMPARED]])
        return [(overlap, owner) for x, owner in alike if (overlap := overlap_of(sketch, x))]
