"""A Dask array of units × time, counted where its blocks live. Only window counts travel."""

from dataclasses import replace
from functools import reduce
from itertools import pairwise
from operator import add
from typing import Any

import numpy as np
import pandas as pd

from netevalues._utils.arrays import Ints
from netevalues._utils.errors import InputError
from netevalues._utils.notes import Note
from netevalues._utils.optional import is_instance, require
from netevalues.provenance.digests import of_dask_name
from netevalues.provenance.repeats import Fingerprint
from netevalues.provenance.sketch import Sketch
from netevalues.spikes.data.times import as_bin_size

from .activity import BinTotals, check_shape, scan

_Counts = tuple[Ints, BinTotals, Sketch | None]
_IDENTIFYING = 10_000  # bins; smaller arrays might be equal by chance


def is_dask_array(data: object) -> bool:
    """Whether `data` is a Dask array."""
    return is_instance(data, "dask.array", "Array")


class DaskActivity:
    """Stands in for a `Raster` in the tests. Its `notes` are known once it has been counted."""

    trials = 1
    t_start = 0.0
    ends_on_spikes = (False, False)
    origin = None

    def __init__(self, array: Any, bin_size: float | None) -> None:
        if np.isnan(array.shape).any():
            raise InputError("the Dask array's shape is unknown; call its compute_chunk_sizes()")
        check_shape(array.shape)
        if array.dtype.kind not in "biuf":
            raise InputError(f"the Dask array holds {array.dtype}; give an array of 0s and 1s")
        self._array = array if array.ndim == 2 else array[None]
        self.units = pd.RangeIndex(self._array.shape[0])
        self.n_bins = int(self._array.shape[1])
        self.bin_size = None if bin_size is None else as_bin_size(bin_size)
        self.notes: tuple[Note, ...] = ()
        self._sketch: Sketch | None = None

    def fingerprint(self) -> Fingerprint:
        """What a ledger knows this data by. It takes a pass, unless the array has been counted."""
        if self._sketch is None:
            self.tallies(np.array([0, self.n_bins]), by_unit=False)
        assert self._sketch is not None
        large = len(self.units) * self.n_bins >= _IDENTIFYING
        whole = Fingerprint((of_dask_name(self._array.name),), identifying=large)
        return whole.with_sketch(replace(self._sketch, bin_size=self.bin_size))

    def tallies(self, edges: Ints, *, by_unit: bool) -> tuple[Ints, Ints, Ints]:
        """As `Raster.tallies`, in one pass over the array on the current scheduler."""
        dask = require("dask", "Testing a Dask array")
        blocks = self._array.to_delayed()
        tops, lefts = (np.cumsum((0, *chunks)).tolist() for chunks in self._array.chunks)
        tasks, windows, sketched = [], [], self._sketch is None
        for column, (left, right) in enumerate(pairwise(lefts)):
            if left == right:
                continue
            first = int(np.searchsorted(edges, left, side="right")) - 1
            last = int(np.searchsorted(edges, right))
            local = dask.delayed(np.clip(edges[first : last + 1], left, right) - left)
            parts = [
                dask.delayed(_count_block)(
                    blocks[row, column], (top, left), local, by_unit, sketched
                )
                for row, (top, bottom) in enumerate(pairwise(tops))
                if top < bottom
            ]
            tasks.append(dask.delayed(_join)(parts, by_unit))
            windows.append(slice(first, last))
        sums = np.zeros((3, len(self.units) if by_unit else 1, len(edges) - 1), dtype=np.int64)
        stretches, totals = dask.compute(*tasks), BinTotals()
        for span, counts in zip(windows, stretches, strict=True):
            sums[..., span] += counts[0]
            totals += counts[1]
        self.notes = totals.notes(len(self.units), self.n_bins)
        self._sketch = self._sketch or reduce(add, (counts[2] for counts in stretches))
        return sums[0], sums[1], sums[2]


def _count_block(
    block: Any, corner: tuple[int, int], edges: Ints, by_unit: bool, sketched: bool
) -> _Counts:
    raster, totals = scan(block, corner)
    sums = np.array(raster.tallies(edges, by_unit=by_unit))
    return sums, totals, raster.sketch() if sketched else None


def _join(parts: list[_Counts], by_unit: bool) -> _Counts:
    """Put together the blocks of all the units for one stretch of time."""
    sums, totals, sketches = zip(*parts, strict=True)
    joined = np.concatenate(sums, axis=1) if by_unit else np.sum(sums, axis=0)
    return joined, sum(totals, BinTotals()), sketches[0] and reduce(add, sketches)
