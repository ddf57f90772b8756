"""Each unit's counts in windows that outlast bursts. Their width never depends on the spikes."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from netevalues._utils.arrays import Ints
from netevalues._utils.errors import InputError, Option
from netevalues.spikes.adapters.from_dask_array import DaskActivity
from netevalues.spikes.data.raster import Raster

from .windows import Bools, TimeAxis, round_widths

Activity = Raster | DaskActivity

_MOST_WINDOWS = 50_000_000  # their two counts take 0.8 GB
# Windows at the automatic width: more add time and little power, and fewer have too few orders.
_AUTO_MOST, _AUTO_FEWEST = 400, 30
_AUTO_SECONDS, _AUTO_BINS = 1.0, 1000  # what outlasts most bursts; in bins if they have no size
_AUTO_IN_ALL = 10_000_000  # windows of all the units together
_LEAST_KEPT = 0.6  # share of the observed bins that must lie in whole windows


def window_counts(
    activity: Activity, axis: TimeAxis, width: int, by_unit: bool
) -> tuple[Ints, Ints, Ints]:
    """The active bins, observed bins and spikes in windows of `width`, if so many fit in memory."""
    windows = axis.count(width) * (len(activity.units) if by_unit else 1)
    if windows > _MOST_WINDOWS:
        cause = f" makes {windows:,} windows, over the limit of {_MOST_WINDOWS:,}; widen it or use "
        raise InputError(Option("window", width), cause, Option("window", "auto"))
    return activity.tallies(axis.edges(width), by_unit=by_unit)


@dataclass(frozen=True)
class UnitCounts:
    """The active bins, observed bins and spikes of each unit (rows) in windows of `width` bins."""

    axis: TimeAxis
    width: int
    ones: Ints
    sizes: Ints
    spikes: Ints

    @property
    def tallies(self) -> tuple[Ints, Ints, Ints]:
        """All three."""
        return self.ones, self.sizes, self.spikes

    @classmethod
    def of(cls, activity: Activity, axis: TimeAxis, width: int) -> "UnitCounts":
        """Count `activity`."""
        return cls(axis, width, *window_counts(activity, axis, width, by_unit=True))

    @cached_property
    def whole(self) -> Bools:
        """Marks the windows that were observed from end to end, in each of a unit's trials."""
        width = min(self.width, self.axis.last + 1)
        trials = -(-self.sizes.max(axis=1, keepdims=True) // width)
        return (self.sizes == trials * width) & (self.sizes > 0)

    @property
    def kept(self) -> float:
        """The share of the observed bins that lie in whole windows."""
        return self.sizes[self.whole].sum() / self.sizes.sum() if self.sizes.any() else 1.0

    @cached_property
    def population(self) -> tuple[Ints, Bools]:
        """Units, and windows in which all of them are whole, that cover as much as they can."""
        order = np.argsort(-self.whole.sum(axis=1), kind="stable")
        shared = np.logical_and.accumulate(self.whole[order], axis=0)
        last = int((shared.sum(axis=1) * np.arange(1, len(order) + 1)).argmax())
        return order[: last + 1], shared[last]

    def summed(self) -> "UnitCounts":
        """The `population` as one unit, unobserved outside its windows."""
        rows, shared = self.population
        sums = (x[rows].sum(axis=0, where=shared)[None] for x in self.tallies)
        return UnitCounts(self.axis, self.width, *sums)

    def alike(self) -> Iterator[tuple[Ints, Bools]]:
        """Each set of units that have the same whole windows, with those windows."""
        sets: dict[bytes, list[int]] = {}
        for row, whole in enumerate(self.whole):
            sets.setdefault(whole.tobytes(), []).append(row)
        return ((np.array(rows), self.whole[rows[0]]) for rows in sets.values())


def automatic_counts(activity: Activity, axis: TimeAxis) -> UnitCounts:
    """Counts at the shortest round width that outlasts bursts, unless that leaves too few windows.

    Where the observed intervals are too short to hold such windows, it is the widest that fits.
    """
    # The millionth of a bin keeps rounding from ruling out exactly one second.
    lasting = _AUTO_SECONDS / axis.bin_size - 1e-6 if axis.bin_size else _AUTO_BINS
    finest = axis.last / max(_AUTO_IN_ALL // len(activity.units), _AUTO_FEWEST)
    widths = round_widths(axis.last / _AUTO_FEWEST)
    enough = max(lasting, axis.last / _AUTO_MOST, finest)
    start = next((width for width in widths if width >= enough), widths[-1])
    counts = UnitCounts.of(activity, axis, start)
    for width in reversed([width for width in widths if finest <= width < start]):
        if counts.kept >= _LEAST_KEPT:
            break
        counts = UnitCounts.of(activity, axis, width)
    return counts
