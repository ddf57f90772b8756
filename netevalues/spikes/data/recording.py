"""Which recording a raster was cut from, and digests of its pieces."""

from dataclasses import dataclass, field, replace

import numpy as np

from netevalues._utils.arrays import Floats, Ints, ranges, spans
from netevalues._utils.hashing import Hashes, as_digest, mixed
from netevalues.provenance.repeats import Spans

from .intervals import ALWAYS, Intervals, complement, union

_TICKS = 1e4  # a second, to which times are rounded: coarser than any format's own rounding
_OFFSET = 0.3719  # of a tick, so that no usual sampling grid falls on the edge between two
_MOST_SPANS = 10_000  # past this, neighbouring spans are joined
_MOST_WHOLE = 50_000  # active bins
_FEWEST_BINS = 50  # the digest of a raster knows only its columns' sums, so these must be many
# Data is identifying if its first spikes show this many different pairs of gaps. Few, coarse or
# regular spikes do not, and may well recur by chance.
_LOOKED_AT, _FEWEST_PAIRS = 4096, 16
# A piece is a run of gaps. With ten different ones, it has over e^33 equally likely orders.
_PIECE, _FEWEST_GAPS = 32, 10
_PIECES, _CANDIDATES = 32, 256  # those with the lowest digests stand for a raster, as in MinHash


@dataclass(frozen=True, eq=False)
class Recording:
    """A digest of all the spikes, when they were `observed`, and the `onsets` of any trials.

    One that began as an array has no clock but its columns: `clock` is then the time of the
    first and the length of each.
    """

    digest: str
    identifying: bool
    observed: Intervals = field(default_factory=ALWAYS.copy)
    onsets: Floats | None = None
    clock: tuple[float, float] = (0.0, 1.0)

    def within(self, observed: Intervals) -> "Recording":
        """Only these times were used. Those of trials do not count from the recording's start."""
        return replace(self, observed=observed) if self.onsets is None else self

    def in_seconds(self, bin_size: float, first: float) -> "Recording":
        """The same once its columns have been given a width, and the `first` a time."""
        return replace(self, clock=(first + self.clock[0] * bin_size, self.clock[1] * bin_size))

    def spans(self, start: float, stop: float) -> Spans:
        """The time of the recording that lies from `start` to `stop` around the onsets."""
        onsets = np.zeros(1) if self.onsets is None else self.onsets
        used = union(onsets[:, None] + [start, stop], 1e-9)
        if np.isfinite(self.observed).any():
            unused = np.concatenate([complement(used), complement(self.observed)])
            used = complement(union(unused))
        used = ((used - self.clock[0]) / self.clock[1]).round(9)
        step = max(1, -(-len(used) // _MOST_SPANS))
        stops = np.append(used[step - 1 : -1 : step, 1], used[-1:, 1])
        return tuple(zip(used[::step, 0].tolist(), stops.tolist(), strict=True))


def _pairs_of_gaps(rising: Ints) -> Hashes:
    gaps = np.diff(rising)
    return mixed(gaps[:-1] << 32 ^ gaps[1:])


def _is_identifying(values: Ints) -> bool:
    return len(np.unique(_pairs_of_gaps(np.unique(values[:_LOOKED_AT])))) >= _FEWEST_PAIRS


def _ticks(times: Floats) -> Ints:
    return np.floor(times * _TICKS + _OFFSET).astype(np.int64)


def of_times(times: Floats) -> Recording:
    """The recording with these spike times, in any order and of any units."""
    total = sum(int(mixed(_ticks(times[part])).sum()) for part in spans(len(times), 4))
    return Recording(as_digest("times", total), _is_identifying(_ticks(times[:_LOOKED_AT])))


def of_cells(active: Ints, rows: int, n_bins: int) -> Recording:
    """The recording that is this raster, with its rows in any order.

    A large one is known by its first columns, and by its shape and count.
    """
    sample = active
    if len(active) > _MOST_WHOLE:
        starts = np.arange(rows, dtype=np.int64) * n_bins
        width = 1 + n_bins * _MOST_WHOLE // len(active)
        first = ranges(*np.searchsorted(active, [starts, starts + width]))
        sample = active[first] if len(first) >= _MOST_WHOLE // 100 else active
    total = sum(int(mixed(sample[part] % n_bins).sum()) for part in spans(len(sample), 4))
    identifying = n_bins >= _FEWEST_BINS and _is_identifying(active)
    return Recording(as_digest("bins", total + (rows << 40) + n_bins + len(active)), identifying)


def pieces(active: Ints) -> tuple[str, ...]:
    """Digests of runs of gaps between active bins, which a raster shares with most cuts of it."""
    if len(active) <= _PIECE:
        return ()
    sums = np.append(np.uint64(0), np.cumsum(_pairs_of_gaps(active)))
    totals = sums[_PIECE - 1 :] - sums[: 1 - _PIECE]
    starts = np.argpartition(totals, min(_CANDIDATES, len(totals)) - 1)[:_CANDIDATES]
    lowest, first, copies = np.unique(totals[starts], return_index=True, return_counts=True)
    gaps = np.sort(np.diff(active[starts[first, None] + np.arange(_PIECE + 1)]))
    varied = np.count_nonzero(np.diff(gaps), axis=1) + 1 >= _FEWEST_GAPS
    # A run that recurs within the raster is a pattern, which new data may have too.
    return tuple(as_digest("piece", total) for total in lowest[varied & (copies == 1)][:_PIECES])
