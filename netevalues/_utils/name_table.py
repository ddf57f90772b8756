"""A hash table of millions of names, which takes a whole array of them at each step.

A table that takes one name at a time waits for memory at every name, whereas the fetches of an
array overlap. Each name is held as a row of 64-bit words and compared in full, so none is merged.
"""

from collections.abc import Sequence
from functools import reduce
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .arrays import Ints, spans
from .hashing import SPLITMIX
from .packed_text import arrow
from .threads import shared

Words = NDArray[np.uint64]  # a row for each name

_PAD, _LONG = 0xFF, 0xFE  # bytes that UTF-8 never holds
_WORD, _FEWEST_WORDS, _MOST_WORDS = 8, 2, 16
_GROUP = 4  # spans
_FITTING = 99  # per cent of the first names that a row has room for


class NameTable:
    """Numbers for names in arrays from `packed`, in the order that they are first met."""

    def __init__(self) -> None:
        self._rows: Words = np.zeros((0, 0), np.uint64)
        self._slots = np.full(2, -1, np.int32)  # the number of a name, or −1
        self._count = 0
        self._texts: list[Any] = []
        self._long: dict[str, int] = {}  # names that fit no row, which holds a serial in its place
        self._serials = count()

    def __len__(self) -> int:
        return self._count

    def texts(self) -> Any:
        """The distinct names, packed."""
        return arrow().concat_arrays(self._texts)

    def number(self, *columns: Any) -> Ints:
        """The numbers of the names in these equally long columns, which are read row by row."""
        numbers = np.empty((len(columns[0]), len(columns)), np.int64)

        def look_up(span: slice) -> tuple[Ints, Words]:
            rows = self._spelled([column[span] for column in columns])
            numbers[span].ravel()[:] = found = self._probe(rows)[0]
            return (unknown := np.flatnonzero(found < 0)), rows.take(unknown, axis=0)

        parts = list(spans(*numbers.shape))
        # Two threads can look names up, but only while none is added.
        for group in [parts[:1], *(parts[at : at + _GROUP] for at in range(1, len(parts), _GROUP))]:
            for span, (unknown, rows) in zip(group, shared(look_up, group), strict=True):
                numbers[span].ravel()[unknown], new = self._add(rows)
                row, column = np.divmod(unknown[new], len(columns))
                texts = arrow().concat_arrays([each[span] for each in columns])
                self._texts.append(texts.take(column * (span.stop - span.start) + row))
        return numbers.T

    def find(self, texts: Any) -> Ints:
        """The number of each name, or −1 if it has none."""

        def look_up(span: slice) -> NDArray[np.int32]:
            return self._probe(self._spelled([texts[span]]))[0]

        return np.concatenate(shared(look_up, list(spans(len(texts), 1))), dtype=np.int64)

    def _spelled(self, columns: Sequence[Any]) -> Words:
        if not (width := self._rows.shape[1]):
            fitting = np.percentile([np.diff(_bounds(texts)) for texts in columns], _FITTING)
            width = int(np.clip(np.ceil(fitting / _WORD), _FEWEST_WORDS, _MOST_WORDS))
            self._rows = np.zeros((1, width), np.uint64)
        rows = np.empty((len(columns[0]), len(columns), width), np.uint64)
        for at, texts in enumerate(columns):
            long = _spell(texts, rows[:, at])
            for row, name in zip(long.tolist(), texts.take(long).to_pylist(), strict=True):
                rows[row, at] = self._long.setdefault(name, next(self._serials)) << 8 | _LONG
        return rows.reshape(-1, width)

    def _add(self, rows: Words) -> tuple[NDArray[np.int32], Ints]:
        """The number of each row, and which rows are the first of a new name."""
        known, most = self._count, self._count + len(rows)
        if most > len(self._rows):
            self._grow(max(2 ** most.bit_length(), 4 * len(self._rows)))
        self._rows[known:most] = rows
        trial = np.arange(known, most, dtype=np.int32)
        numbers, slots = self._probe(rows, trial)
        new = np.flatnonzero(numbers == trial)
        self._count += len(new)
        if len(new) < len(rows):  # the new names close up
            self._rows[known : self._count] = rows.take(new, axis=0)
            self._slots[slots[new]] = trial[new] = np.arange(known, self._count)
            later = np.flatnonzero(numbers >= known)
            numbers[later] = trial[numbers[later] - known]
        return numbers, new

    def _grow(self, size: int) -> None:
        rows, self._rows = self._rows, np.empty((size, self._rows.shape[1]), np.uint64)
        self._rows[: self._count] = rows[: self._count]
        self._slots = np.full(2 * size, -1, np.int32)
        for span in spans(self._count, 1):
            self._probe(self._rows[span], np.arange(span.start, span.stop, dtype=np.int32))

    def _probe(
        self, rows: Words, trial: NDArray[np.int32] | None = None
    ) -> tuple[NDArray[np.int32], Ints]:
        """The number of each row and its slot. A free slot gives −1, or takes a `trial` number.

        Equal rows visit the same slots together, and the first of them is written last.
        """
        last = len(self._slots) - 1
        at = (_hashes(rows) >> np.uint64(64 - last.bit_length())).view(np.int64)
        numbers, slots, left = np.empty(len(rows), np.int32), at, np.arange(len(rows))
        for step in count(1):
            held = self._slots.take(at)
            if trial is not None and len(free := np.flatnonzero(held < 0)[::-1]):
                self._slots[at[free]] = trial[left[free]]
                held[free] = self._slots.take(at[free])
            numbers[left if step > 1 else ...] = held
            unlike = self._rows.take(held, axis=0)
            unlike ^= rows
            again = np.flatnonzero((reduce(np.bitwise_or, unlike.T) != 0) & (held >= 0))
            if not len(again):
                break
            left, rows = left[again], rows.take(again, axis=0)
            slots[left] = at = (at[again] + step) & last
        return numbers, slots


def _bounds(texts: Any) -> Ints:
    return np.frombuffer(texts.buffers()[1], np.int64, len(texts) + 1, 8 * texts.offset)


def _spell(texts: Any, rows: Words) -> Ints:
    """Write each name into its row, padded. Returns the places of those that are too long."""
    bounds, size = _bounds(texts), _WORD * rows.shape[1]
    data = b"".join([memoryview(texts.buffers()[2] or b"")[bounds[0] : bounds[-1]], bytes(size)])
    windows = np.ndarray(len(data) - size + 1, f"V{size}", data, strides=(1,))
    padding = ~(np.tri(size + 1, size, -1, np.uint8) * np.uint8(_PAD)).view(np.uint64)
    words = windows[bounds[:-1] - bounds[0]].view(np.uint64).reshape(rows.shape)
    words |= padding.take(lengths := np.diff(bounds), axis=0, mode="clip")
    rows.view(windows.dtype)[:] = words.view(windows.dtype)
    return np.flatnonzero(lengths > size)


def _hashes(rows: Words) -> NDArray[np.uint64]:
    """Their high bits are well mixed."""
    hashes = rows[:, 0] * SPLITMIX[0]
    for words in rows.T[1:]:
        hashes ^= hashes >> np.uint64(32)
        hashes += words
        hashes *= SPLITMIX[1]
    hashes ^= hashes >> np.uint64(32)
    hashes *= SPLITMIX[2]
    return hashes
