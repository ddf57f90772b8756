"""Whether two results rest on the same data: by its content, or else by its file."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from .origin import Origin
from .overlap import IDENTIFYING as IDENTIFYING
from .overlap import Overlap, Sketches, can_tell
from .sketch import Sketch

Spans = tuple[tuple[float, float], ...]

_NEARLY = 0.98
_ROUNDING = 1e-6  # seconds by which neighbouring spans may overlap, as at Unix-epoch times


@dataclass(frozen=True)
class Fingerprint:
    """Hashes of some data, which hold neither names nor spikes.

    Attributes
    ----------
    digests
        Of the network or the whole recording. Sharing any one means the same data.
    spans
        The rising, disjoint spans of that recording that were used; None for all of the data.
    pieces
        Digests of whole pieces, such as a trial or the graph of one span. Data that has any of
        them, here or among its `digests`, overlaps this.
    identifying
        Whether the data is too large for its `digests` to be equal by chance.
    sketches
        Samples of the data that was used, by which a part or an overlap shows.
    """

    digests: tuple[str, ...]
    spans: Spans | None = None
    pieces: tuple[str, ...] = ()
    identifying: bool = True
    sketches: tuple[Sketch, ...] = ()

    def with_sketch(self, sketch: Sketch) -> "Fingerprint":
        """The same with this sketch, unless the data is too small, dense or regular for one."""
        return replace(self, sketches=(sketch,) if can_tell(sketch) else ())


@dataclass(frozen=True)
class Provenance:
    """The data of a test: its file and its fingerprint where it has them, and the result's id.

    Two files `of_counts` may well be equal and yet new, as two networks or recordings will not be.
    """

    test: str
    origin: Origin | None
    fingerprint: Fingerprint | None = None
    result: str = ""
    of_counts: bool = False

    def repeats(self, other: "Provenance") -> str | None:
        """What this shares with `other`, in words, if both rest on the same data."""
        if self.result and self.result == other.result:
            return "the same result"
        mine, theirs = self.fingerprint, other.fingerprint
        timed = bool(mine and theirs and mine.spans is not None and theirs.spans is not None)
        apart = timed and not _overlap(self._spans(), other._spans())
        if not apart and (file := self._same_file(other, by_span=not timed)):
            return file
        if not (mine and theirs):
            return None
        if mine.identifying and not apart and not set(mine.digests).isdisjoint(theirs.digests):
            return "some of this data" if timed else "a network with these very links"
        shared = any(
            set(a.pieces) & {*b.pieces, *b.digests} for a, b in ((mine, theirs), (theirs, mine))
        )
        return "some of this data" if shared else None

    def _same_file(self, other: "Provenance", by_span: bool) -> str | None:
        mine, theirs = self.origin, other.origin
        if not (mine and theirs and (mine.overlaps(theirs) if by_span else mine.is_from(theirs))):
            return None
        if mine.place == theirs.place:
            return f"the same file, {mine.name}{theirs.part and f' ({theirs.part})'},"
        return None if self.of_counts else f"a copy of {theirs.name}"

    @property
    def sketches(self) -> tuple[Sketch, ...]:
        """Those of its fingerprint."""
        return self.fingerprint.sketches if self.fingerprint else ()

    def whole(self) -> str | None:
        """The digest of the recording or list of which its spans say exactly what was used."""
        own = self.fingerprint
        return own.digests[0] if own and own.spans is not None and own.identifying else None

    def _spans(self) -> Spans:
        return (self.fingerprint and self.fingerprint.spans) or ()

    def hull(self) -> tuple[float, float]:
        """From the start of the first span to the end of the last, or all time."""
        in_file = self.fingerprint and self.origin and self.origin.span
        spans = self._spans() or (in_file and (in_file,))
        return (spans[0][0], spans[-1][1]) if spans else (-np.inf, np.inf)

    def marks(self) -> Iterator[tuple[str, bool]]:
        """What a repeat must share, each with whether the spans must then overlap too."""
        yield from [(self.result, False)] if self.result else ()
        if self.origin:
            yield self.origin.place if self.of_counts else self.origin.sha256, True
        if self.fingerprint:
            yield from ((piece, False) for piece in self.fingerprint.pieces)
            yield from ((x, True) for x in self.fingerprint.digests if self.fingerprint.identifying)


def _overlap(first: Spans, second: Spans) -> bool:
    if not (first and second):
        return False
    (starts, stops), (others, ends) = np.array(first).T, np.array(second).T
    begun = np.searchsorted(others, stops - _ROUNDING) - 1  # the last to begin before each stop
    return bool(((begun >= 0) & (ends[begun] > starts + _ROUNDING)).any())


@dataclass(frozen=True)
class Match:
    """The `number` of an earlier batch, and what new data `shares` with it, in words.

    Unless it is `certain`, new data might overlap so by its nature. It then has this `share` of
    the smaller of the two.
    """

    number: int
    shares: str
    certain: bool = True
    share: float = 1.0


def _match(overlap: Overlap, number: int, source: Provenance, other: Provenance) -> Match:
    if overlap.kind != "links":
        return Match(number, "some of this data", overlap.certain, overlap.share)
    # Spans of one list that do not overlap are new, whatever links they have in common.
    certain = overlap.certain and not (source.whole() and source.whole() == other.whole())
    return Match(number, "all or part of this network", certain, overlap.share)


class Seen:
    """The data of numbered batches, indexed so that a new batch need not be compared with each."""

    def __init__(self) -> None:
        self._entries: defaultdict[str, list[tuple[int, Provenance]]] = defaultdict(list)
        self._hulls: dict[str, tuple[float, float]] = {}
        self._first_with: dict[str, int] = {}  # each digest, also of small data
        self._sketches: Sketches[tuple[int, Provenance]] = Sketches()

    def add(self, number: int, source: Provenance) -> None:
        """Remember that batch `number` rests on `source`."""
        for key, timed in source.marks():
            self._entries[key].append((number, source))
            start, stop = source.hull() if timed else (-np.inf, np.inf)
            low, high = self._hulls.get(key, (start, stop))
            self._hulls[key] = min(low, start), max(high, stop)
        for digest in source.fingerprint.digests if source.fingerprint else ():
            self._first_with.setdefault(digest, number)
        for sketch in source.sketches:
            self._sketches.add(sketch, (number, source))

    def find(self, sources: Iterable[Provenance], batches: float = np.inf) -> Match | None:
        """The first of so many `batches` that the data repeats, or else the most suspicious."""
        found = (x for source in sources for x in self._matches(source) if x.number <= batches)
        return min(found, key=lambda x: (0, x.number) if x.certain else (1, -x.share), default=None)

    def _matches(self, source: Provenance) -> Iterator[Match]:
        start, stop = source.hull()
        for key, timed in source.marks():
            low, high = self._hulls.get(key, (np.inf, -np.inf))
            if not timed or (start < high and low < stop):
                matches = ((n, source.repeats(other)) for n, other in self._entries.get(key, ()))
                yield from islice((Match(n, shared) for n, shared in matches if shared), 1)
        for sketch in source.sketches:
            for overlap, (number, other) in self._sketches.overlapping(sketch):
                yield _match(overlap, number, source, other)

    def may_hold(self, source: Provenance, batches: int) -> bool:
        """Whether one of the first `batches` has all or nearly all the data, if only by chance."""
        if (match := self.find([source], batches)) and (match.certain or match.share >= _NEARLY):
            return True
        small = (
            source.fingerprint and not source.fingerprint.identifying and source.fingerprint.digests
        )
        return any(self._first_with.get(digest, np.inf) <= batches for digest in small or ())
