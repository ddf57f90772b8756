"""A sample of bounded size from data of any size, by which an overlap shows.

Data is a set of items: links, or runs of consecutive spikes, rows or moments. A sketch keeps the
lowest of their hashes (Broder 1997). So two sketches hold the same items of whatever their data
share, up to the lower of their bounds. Ledgers store the hashes, which must never change.
"""

import math
from bisect import bisect_left
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from netevalues._utils.arrays import Ints, spans
from netevalues._utils.hashing import Hashes, mixed
from netevalues._utils.threads import gathered

from .digests import pairs_of_gaps

Kind = Literal["links", "timed links", "spikes", "rows"]

SIZE = 256  # hashes
ALL = 2**64 - 1
_SPARE = 4  # times as many are drawn at first, since some recur or tell nothing
_RUN, _FEWEST_GAPS = 32, 5  # the gaps in a run, and how many different ones it needs
_WALKS = 128


@dataclass(frozen=True)
class Sketch:
    """The items of some data whose hashes are at most `bound`.

    Attributes
    ----------
    packed
        The rising hashes, as little-endian 64-bit numbers.
    count
        How many items the data has.
    chance
        A high estimate of the chance that an item of new data of this sort is in this data too.
    bin_size
        Of spikes, whose runs are the same only in the same bins.
    """

    kind: Kind
    packed: bytes = field(repr=False)
    bound: int
    count: int
    chance: float
    bin_size: float | None = None

    @classmethod
    def of(cls, kind: Kind, hashes: Hashes, bound: int, count: int, chance: float) -> "Sketch":
        """That of the lowest of these rising, distinct `hashes`."""
        bound = int(hashes[SIZE - 1]) if len(hashes) > SIZE else bound
        return cls(kind, hashes[:SIZE].astype("<u8").tobytes(), bound, count, chance)

    @property
    def hashes(self) -> Hashes:
        """The rising hashes."""
        return np.frombuffer(self.packed, "<u8")

    def up_to(self, bound: int) -> Hashes:
        """Those of them that are at most `bound`."""
        return self.hashes[self.hashes <= np.uint64(bound)]

    def at_density(self, density: float) -> "Sketch":
        """The same, for links that fill this share of the pairs around them.

        The root allows for denser places. Both directions have one hash, and so two chances.
        """
        density = min(density, 1.0)
        return replace(self, chance=max(math.sqrt(density), 1 - (1 - density) ** 2))

    def __add__(self, other: "Sketch") -> "Sketch":
        """That of two pieces of one data set together."""
        bound, count = min(self.bound, other.bound), self.count + other.count
        both = np.append(self.up_to(bound), other.up_to(bound))
        hashes, copies = np.unique(both, return_counts=True)
        chance = (self.chance * self.count + other.chance * other.count) / max(count, 1)
        return Sketch.of(self.kind, hashes, bound, count, max(chance, _recurring(copies)))


def _first_bound(count: int) -> np.uint64:
    return np.uint64(min(ALL, ALL * _SPARE * SIZE // max(count, 1)))


def _recurring(copies: Ints) -> float:
    """Runs that recur within the data are a pattern, which new data may have too.

    A run of which there are λ copies on average is in new data with a chance of about λ, and
    twice in this data, if at all, with one of λ / 2. That estimate is doubled, and never 0.
    """
    return min(1.0, (4 * int((copies > 1).sum()) + 1) / (len(copies) + 1))


def of_runs(kind: Kind, positions: Ints) -> Sketch:
    """That of the runs of gaps between `positions`, which stay the same wherever data is cut."""
    count = max(len(positions) - _RUN, 0)
    bound, lowest, starts = _first_bound(count), [np.zeros(0, np.uint64)], [np.zeros(0, np.int64)]
    for span in spans(count, 8):
        sums = np.cumsum(pairs_of_gaps(positions[span.start : span.stop + _RUN]))
        totals = sums[_RUN - 2 :].copy()
        totals[1:] -= sums[: 1 - _RUN]
        low = np.flatnonzero(totals <= bound)
        lowest.append(totals[low])
        starts.append(span.start + low)
    found, at = np.concatenate(lowest), np.concatenate(starts)
    hashes, first, which = np.unique(found, return_index=True, return_inverse=True)
    # Runs that overlap can have one hash, as within a burst, which is no recurrence.
    copies = 1 + np.bincount(which[at - at[first][which] > _RUN], minlength=len(hashes))
    gaps = np.sort(np.diff(positions[at[first, None] + np.arange(_RUN + 1)]))
    varied = np.count_nonzero(np.diff(gaps), axis=1) + 1 >= _FEWEST_GAPS
    chance = max(_recurring(copies[varied]), 1 / SIZE)
    return Sketch.of(kind, hashes[varied], int(bound), count, chance)


def of_moments(links: Hashes, times: Ints) -> Sketch:
    """That of the runs of distinct `times`, each with all its `links`, in any order of the rows."""
    order = np.argsort(times)
    times = times[order]
    firsts = np.flatnonzero(np.append(True, times[1:] != times[:-1]))
    moments = np.add.reduceat(links[order], firsts) + mixed(times[firsts])
    return of_runs("timed links", np.cumsum(moments).view(np.int64))


def closure(source: Ints, target: Ints, columns: int) -> float:
    """Where a and b both link to x, and b to y: how often a links to y too.

    This is the density where the links are, be that a block, a core or a neighbourhood.
    """
    step = max(1, len(source) // (2 * _WALKS + 16 * math.isqrt(columns)))
    links = np.arange(0, len(source), step)
    links = links[np.argsort(target[links], kind="stable")]
    met = np.flatnonzero(np.diff(target[links]) == 0)
    met = met[:: len(met) // _WALKS + 1]
    a, b_to_x = source[links[met]], links[met + 1]
    first, last = (np.searchsorted(source, source[b_to_x], side) for side in ("left", "right"))
    y = target[first + (b_to_x - first + (last - first) // 2) % (last - first)]
    walks = (last - first > 1) & (y != a)
    starts, stops = (np.searchsorted(source, a[walks], side).tolist() for side in ("left", "right"))
    ends = np.ascontiguousarray(target).data
    closed = sum(
        ends[bisect_left(ends, end, start, stop - 1)] == end
        for end, start, stop in zip(y[walks].tolist(), starts, stops, strict=True)
    )
    return closed / max(len(starts), 8)


def of_links(rows: Hashes, columns: Hashes, source: Ints, target: Ints) -> Sketch:
    """That of links, by the hashes of their ends. It tells nothing until `at_density`."""
    bound = _first_bound(len(source))

    def lowest_in(span: slice) -> Hashes:
        links = rows.take(source[span], mode="clip")  # quicker than a check of the bounds
        links *= columns.take(target[span], mode="clip")
        return links[links <= bound]

    lowest = np.unique(gathered(lowest_in, len(source), np.uint64))
    return Sketch.of("links", lowest, int(bound), len(source), 1.0)
