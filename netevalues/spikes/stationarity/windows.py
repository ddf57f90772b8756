"""Cutting time into windows. Nothing here looks at the spikes."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from netevalues._utils.arrays import Floats, Ints
from netevalues.engine import LazyLabels, Table
from netevalues.spikes.data.time_units import duration_words

Bools = NDArray[np.bool_]


def round_widths(most: float) -> list[int]:
    """1, 2, 5, 10, 20, … up to `most`, and always 1."""
    widths = (step * 10**decade for decade in range(16) for step in (1, 2, 5))
    return [width for width in widths if width <= max(most, 1)]


def regroup(counts: NDArray[Any], factor: int) -> Ints:
    """Sum each run of `factor` windows along the last axis; the last run may be shorter."""
    if factor == 1:
        return counts
    return np.add.reduceat(counts, np.arange(0, counts.shape[-1], factor), axis=-1, dtype=np.int64)


@dataclass(frozen=True)
class TimeAxis:
    """The bins from `first` up to `last` are tested. Windows are laid out from bin 0."""

    first: int
    last: int
    bin_size: float | None
    t_start: float

    def count(self, width: int) -> int:
        """How many windows of `width` bins there are, a shorter last one included."""
        return max(1, -(-self.last // width))

    def edges(self, width: int) -> Ints:
        """The edges of those windows, in bins."""
        steps = np.arange(self.count(width) + 1, dtype=np.int64) * min(width, max(self.last, 1))
        return np.clip(steps, self.first, self.last)

    def times(self, edges: Ints) -> Floats:
        """Edges in seconds, or in bins if those have no size."""
        return (self.t_start + edges * (self.bin_size or 1.0)).round(9)

    def words(self, width: int) -> str:
        """A width, to stand before a noun: "50 ms" or "50-bin"."""
        return duration_words(width * self.bin_size) if self.bin_size else f"{width}-bin"

    def duration(self, bins: float) -> str:
        """A rough length of time, to two digits."""
        rough = float(f"{bins * (self.bin_size or 1):.2g}")
        return duration_words(rough) if self.bin_size else f"{rough:,g} bins"

    def offset(self, width: int, index: int = 1) -> float:
        """How long `index` windows of `width` last: the label of the window that follows."""
        return round(index * width * self.bin_size, 9) if self.bin_size else index * width

    def table(self, ones: Ints, sizes: Ints, width: int) -> Table:
        """Windows labelled by their offset from the start, so that repeats of a trial line up."""
        return Table(ones, sizes, LazyLabels(len(ones), partial(self.offset, width)))
