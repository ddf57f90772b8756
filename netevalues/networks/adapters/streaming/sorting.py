"""An external merge sort of links' keys, so that all the copies of a link meet."""

from collections.abc import Iterator
from contextlib import ExitStack
from tempfile import TemporaryFile
from typing import IO

import numpy as np

from netevalues._utils.arrays import Ints, spans
from netevalues._utils.sorting import sorted_distinct
from netevalues.networks.data.keys import from_pair_keys, pair_keys

_HELD = 2**24  # keys (128 MB) that are kept in memory, or sorted at one time
_MARKS = 1024  # keys of each run that stay in memory, to tell where the pieces should end


class SortedRuns:
    """Keys, in sorted files once there are many. `by_pair` keeps a → b and b → a together.

    The `files` have no names, so that the system frees them however the process ends.
    """

    def __init__(self, files: ExitStack, by_pair: bool) -> None:
        self._files, self._by_pair = files, by_pair
        self._held, self._count = np.empty(_HELD, dtype=np.int64), 0  # unused pages cost nothing
        self._runs: list[tuple[IO[bytes], int, Ints]] = []  # the file, a stride, and every such key

    def add(self, keys: Ints) -> None:
        """Take more keys."""
        while len(keys):
            if self._count == _HELD:
                self._spill()
            part, keys = np.split(keys, [_HELD - self._count])
            self._held[self._count : self._count + len(part)] = part
            self._count += len(part)

    def _spill(self) -> None:
        keys, self._count = self._held[: self._count], 0
        for span in spans(len(keys), 4) if self._by_pair else ():
            keys[span] = pair_keys(keys[span])
        run, file = sorted_distinct(keys), self._files.enter_context(TemporaryFile())  # noqa: SIM115
        file.write(run.data)
        stride = 1 + len(run) // _MARKS
        self._runs.append((file, stride, run[::stride].copy()))

    def pieces(self) -> Iterator[Ints]:
        """Each distinct key at least once, in pieces of a bounded size that share no key."""
        if not self._runs:
            keys = self._held[: self._count]
            yield from [keys] if self._by_pair else _rising_pieces(sorted_distinct(keys))
            return
        self._spill()
        del self._held
        # Between two marks of a run lie at most its stride of keys, and no key is twice in a run.
        marks = np.sort(np.concatenate([run[2] for run in self._runs]))
        step = max(_HELD // 16 // max(run[1] for run in self._runs), len(self._runs))
        ends = np.unique(marks[step::step] & -2).tolist()
        for start, stop in zip([0, *ends], [*ends, np.iinfo(np.int64).max], strict=True):
            keys = np.concatenate([_between(*run, start, stop) for run in self._runs])
            yield from_pair_keys(keys) if self._by_pair else keys


def _rising_pieces(keys: Ints) -> list[Ints]:
    return np.array_split(keys, 1 + 8 * len(keys) // _HELD)


def _between(file: IO[bytes], stride: int, marks: Ints, start: int, stop: int) -> Ints:
    """The keys of one run from `start` up to `stop`."""
    first, last = (stride * np.maximum(marks.searchsorted([start, stop]) - [1, 0], 0)).tolist()
    file.seek(8 * first)
    keys = np.frombuffer(file.read(8 * (last - first)), dtype=np.int64)
    return keys[slice(*keys.searchsorted([start, stop]))]
