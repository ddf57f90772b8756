"""Which recording a raster was cut from."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from netevalues._utils.arrays import Floats, Ints
from netevalues.provenance import digests
from netevalues.provenance.repeats import Spans

from .intervals import ALWAYS, Intervals, complement, union

_MOST_SPANS = 10_000  # past this, neighbouring spans are joined
_FEWEST_BINS = 50  # the digest of a raster knows only its columns' sums, so these must be many
# Data is identifying if a stretch of its spikes shows this many different pairs of gaps. Few,
# coarse or regular spikes do not, and may well recur by chance.
_LOOKED_AT, _STRETCHES, _FEWEST_PAIRS = 4096, 16, 16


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


def _is_identifying(values: NDArray[Any], as_whole: Callable[[Any], Ints] = np.asarray) -> bool:
    """Several stretches are tried, since the first may be a channel of regular pulses."""
    starts = range(0, len(values), max(_LOOKED_AT, len(values) // _STRETCHES))
    stretches = (np.unique(as_whole(values[at : at + _LOOKED_AT])) for at in starts)
    return any(len(np.unique(digests.pairs_of_gaps(x))) >= _FEWEST_PAIRS for x in stretches)


def of_times(times: Floats) -> Recording:
    """The recording with these spike times, in any order and of any units."""
    return Recording(digests.of_times(times), _is_identifying(times, digests.ticks))


def of_cells(active: Ints, rows: int, n_bins: int) -> Recording:
    """The recording that is this raster, with its rows in any order."""
    identifying = n_bins >= _FEWEST_BINS and _is_identifying(active)
    return Recording(digests.of_cells(active, rows, n_bins), identifying)
