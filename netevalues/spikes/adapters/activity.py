"""Activity that is binned already: arrays, sparse matrices and DataFrames of units × time."""

from collections.abc import Iterator
from dataclasses import astuple, dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from netevalues._utils.arrays import Ints, spans
from netevalues._utils.errors import InputError
from netevalues._utils.notes import Note
from netevalues.spikes.data.intervals import NO_CELLS, runs_of, union
from netevalues.spikes.data.raster import Raster, merged_note, unobserved_note
from netevalues.spikes.data.time_units import BIN_SIZE, duration_words
from netevalues.spikes.data.times import as_bin_size, has_unit
from netevalues.spikes.data.trains import Spikes, unit_index

from .from_elephant import is_elephant, parts_of_elephant
from .from_neo import is_neo
from .from_pynapple import is_pynapple
from .from_spikeinterface import is_sorting

_BIN_FIRST = "spike times go through bin_spikes first"


@dataclass(frozen=True)
class BinTotals:
    """What the notes say of an array. The totals of its blocks add up."""

    spikes: int = 0
    active: int = 0
    unobserved: int = 0

    def __add__(self, other: "BinTotals") -> "BinTotals":
        return BinTotals(*map(sum, zip(astuple(self), astuple(other), strict=True)))

    def notes(self, rows: int, bins: int) -> tuple[Note, ...]:
        """The notes for a whole array of this shape."""
        tall = (
            "Rows are units: {rows:,} of them, over only {bins:,} time bins. Transpose the array "
            "if its rows are time."
        )
        return (
            *([Note("tall-raster", tall, rows=rows, bins=bins)] if rows > bins else []),
            *merged_note(self.spikes - self.active, self.spikes),
            *unobserved_note(self.unobserved, rows * bins),
        )


def as_raster(activity: Any, bin_size: float | None = None) -> Raster:
    """Any accepted form of binned activity. `bin_size` is for forms that do not carry one."""
    if is_elephant(activity):
        matrix, own_size, t_start = parts_of_elephant(activity)
        activity = replace(as_raster(matrix, own_size), t_start=t_start)
    if not isinstance(activity, Raster):
        activity = _from_array(activity)
    if bin_size is None:
        return activity
    bin_size = as_bin_size(bin_size)
    if activity.bin_size is None:
        first = activity.first_bin or 0.0
        recording = activity.recording and activity.recording.in_seconds(bin_size, first)
        t_start = first + activity.t_start * bin_size
        return replace(activity, bin_size=bin_size, t_start=t_start, recording=recording)
    if not np.isclose(bin_size, activity.bin_size, rtol=1e-9, atol=0):
        cause = f"the bins are {duration_words(activity.bin_size)} already, not {bin_size:g} s"
        raise InputError(cause, "; leave out ", BIN_SIZE, ", or widen them with bin_spikes")
    return activity


def check_shape(shape: tuple[int, ...]) -> None:
    """Activity has one or two dimensions, neither of them empty."""
    if len(shape) not in (1, 2) or 0 in shape:
        raise InputError(f"activity has shape {shape}; give a units × time array of 0s and 1s")


def _from_array(data: Any) -> Raster:
    if hasattr(data, "time_support") and hasattr(data, "d"):
        raise InputError("pynapple's counts have time in rows; give bin_spikes the TsGroup")
    timed = isinstance(data, Spikes | dict) or has_unit(data)
    if timed or is_neo(data) or is_pynapple(data) or is_sorting(data):
        raise InputError(f"a {type(data).__name__} is not binned activity; {_BIN_FIRST}")
    names = unit_index(data.index) if isinstance(data, pd.DataFrame) else None
    array = _as_array(data)
    check_shape(array.shape)
    raster, totals = scan(array if array.ndim == 2 else array.reshape((1, -1)))
    rows, bins = raster.shape
    # No silent bin, and a mean of over 20 spikes in each: these are times.
    if totals.active + totals.unobserved == rows * bins and totals.spikes > 20 * totals.active:
        raise InputError(f"activity holds large numbers and no 0; {_BIN_FIRST}")
    return replace(
        raster, units=raster.units if names is None else names, notes=totals.notes(rows, bins)
    )


def _as_array(data: Any) -> Any:
    if isinstance(data, pd.DataFrame):
        kinds = set(data.dtypes)
        if kinds and all(isinstance(k, pd.SparseDtype) and k.fill_value == 0 for k in kinds):
            return data.sparse.to_coo()
    if sparse.issparse(data):
        return data
    try:
        array = np.asanyarray(data)
        if array.dtype.kind == "O" and array.ndim:
            array = np.where(pd.isna(array), np.nan, array).astype(float)
    except (TypeError, ValueError) as error:
        raise InputError(f"activity is ragged or is not numbers; {_BIN_FIRST}") from error
    if array.dtype.kind not in "biuf":
        raise InputError(
            f"a {type(data).__name__} of {array.dtype} is not an array of 0s and 1s; "
            f"{_BIN_FIRST}, and files through read_spikes"
        )
    return array


def scan(array: Any, corner: tuple[int, int] = (0, 0)) -> tuple[Raster, BinTotals]:
    """The raster of a 2-D array whose first cell is at `corner` of the whole activity.

    NaN and masked entries are unobserved, and a count above 1 is one active bin.
    """
    rows, bins = array.shape
    actives, surplus, gaps, spikes = [], [], [NO_CELLS], 0
    for cells, values in _entries(array):
        missing = values != values
        with np.errstate(invalid="ignore"):
            bad = ~missing & ((values < 0) | (values % 1 != 0))
        if bad.any():
            row, column = divmod(int(cells[bad.argmax()]), bins)
            raise InputError(
                f"activity[{row + corner[0]}, {column + corner[1]}] is {values[bad.argmax()]}; "
                f"entries are 0, 1 or spike counts, and NaN where unobserved; {_BIN_FIRST}"
            )
        actives.append(cells[values > 0])
        surplus.append(np.column_stack([cells[values > 1], values[values > 1].astype(int) - 1]))
        gaps.append(runs_of(cells[missing]))
        spikes += int(values[~missing].sum(dtype=float))
    active, unobserved = np.concatenate(actives), union(np.concatenate(gaps))
    raster = Raster(
        active=active,
        surplus=np.concatenate(surplus),
        unobserved=unobserved,
        units=pd.RangeIndex(rows),
        n_bins=bins,
    )
    return raster, BinTotals(spikes, len(active), int(np.diff(unobserved).sum()))


def _entries(array: Any) -> Iterator[tuple[Ints, Any]]:
    """The rising cells that are not 0 and their values, a few rows at a time."""
    rows, bins = array.shape
    if sparse.issparse(array):
        matrix = sparse.csr_matrix(array, copy=True)
        matrix.sum_duplicates()
        starts = np.repeat(np.arange(rows, dtype=np.int64) * bins, np.diff(matrix.indptr))
        yield starts + matrix.indices, matrix.data
        return
    for span in spans(rows, bins):
        block = array[span]
        if np.ma.isMaskedArray(block):
            block = np.ma.filled(block.astype(float), np.nan)
        flat = np.asarray(block).ravel()
        cells = np.flatnonzero(flat != 0)
        yield cells + span.start * bins, flat[cells]
