"""Whether numbers run as times do, repeat as labels do, or are mostly 0 as a raster is."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netevalues._utils.arrays import Floats
from netevalues.spikes.data.times import all_whole, has_unit
from netevalues.spikes.data.trains import is_vector

_MOSTLY = 0.9  # of the steps rise, also where units or trials follow one another
_SILENT, _MOST_IN_BIN = 0.3, 100  # the least share of a raster's bins that is 0, and its counts


def evenly_spaced(values: np.ndarray, fewest: int, rtol: float = 1e-3) -> bool:
    """Whether the values take at least `fewest` steps, all alike, as a clock does."""
    steps = np.diff(values.astype(float))
    return len(steps) >= fewest and bool(np.allclose(steps, steps[0], rtol=rtol, atol=0))


def zero_padding(times: Floats) -> NDArray[np.bool_]:
    """Mark the zeros that end a row. One that follows a negative time, or is alone, is a spike."""
    trailing = np.logical_and.accumulate((times == 0)[:, ::-1], axis=1)[:, ::-1]
    padded = (times > 0).any(axis=1) | (trailing.sum(axis=1) > 1)
    return trailing & padded[:, None]


def rises(rows: np.ndarray) -> bool:
    """Whether each row's times rise up to its padding."""
    times = np.asarray(rows, dtype=float)
    times = np.where(zero_padding(times), np.nan, times)
    return not (times[:, 1:] <= times[:, :-1]).any()


def mostly_rises(values: np.ndarray) -> bool:
    """Whether the values rise as times do."""
    steps = np.diff(values[values == values].astype(float))
    return not len(steps) or bool((steps >= 0).mean() >= _MOSTLY and (steps > 0).mean() > 0.5)


def holds_labels(column: pd.Series) -> bool:
    """Whether a column reads as units and not as times: text, or whole numbers that repeat."""
    values = column.dropna()
    if has_unit(values) or not len(values):
        return False
    if not pd.api.types.is_numeric_dtype(values):
        return pd.api.types.infer_dtype(values) in ("string", "bytes", "categorical")
    return all_whole(values.to_numpy(dtype=float)) and not values.is_unique


def looks_binned(array: Any) -> bool:
    """Whether `array` holds only 0, 1 and NaN."""
    if not isinstance(array, np.ndarray) or array.dtype.kind not in "biuf" or has_unit(array):
        return False
    parts = (array.flat[:100], array)
    return all(bool(((part == 0) | (part == 1) | (part != part)).all()) for part in parts)


def holds_activity(matrix: np.ndarray) -> bool:
    """Whether many bins are 0 and none is below, as in a raster and not in times or labels."""
    rows = matrix.reshape(1, -1) if is_vector(matrix) else matrix
    silent = (rows == 0).sum() > _SILENT * (rows == rows).sum() and not (rows < 0).any()
    trains = rises(rows) or (len(rows) > 1 and rises(rows.T))
    return bool(silent) and not trains and min(rows.shape) != 2


def holds_counts(matrix: np.ndarray) -> bool:
    """Whether these are spike counts in bins: 0s and 1s, or activity in small whole numbers."""
    if looks_binned(matrix):
        return matrix.size > 2
    whole = all(all_whole(np.nan_to_num(part)) for part in (matrix.flat[:100], matrix))
    return whole and np.nanmax(matrix) < _MOST_IN_BIN and holds_activity(matrix)
