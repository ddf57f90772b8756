"""Times as users give them, turned into seconds."""

import math
from datetime import timedelta
from functools import cache
from numbers import Real
from typing import Any

import numpy as np

from netevalues._utils.arrays import Floats
from netevalues._utils.errors import InputError, Option, check_choice
from netevalues._utils.optional import is_instance, require

from .intervals import Intervals, union
from .time_units import BIN_SIZE, SAMPLE_RATE, SECONDS_IN, TIME_UNIT, TimeUnit

ROUNDING = 4 * np.finfo(float).eps  # relative error left by a few operations on a time


def has_unit(value: Any) -> bool:
    """Whether `value` carries its own unit of time."""
    if is_instance(value, "quantities", "Quantity") or isinstance(value, timedelta):
        return True
    if isinstance(value, list | tuple):
        return len(value) > 0 and has_unit(value[0])
    return getattr(getattr(value, "dtype", None), "kind", "") == "m"


@cache
def _seconds_in(unit: str) -> float:
    """Remembered, since converting takes quantities longer than it takes us to bin a train."""
    return float(require("quantities", "A time with a unit").Quantity(1.0, unit).rescale("s"))


def as_times(values: Any, name: str | Option) -> Floats:
    """`values` as floats, in seconds if they carry a unit. Masked entries become NaN."""
    if is_instance(values, "quantities", "Quantity"):
        try:
            scale = _seconds_in(values.dimensionality.string)
        except (ValueError, LookupError):
            raise InputError(name, f" is in {values.dimensionality}; give a time") from None
        numbers = as_times(values.magnitude, name)
        return numbers if scale == 1 else numbers * scale
    if isinstance(values, timedelta):
        return np.array(values.total_seconds())
    try:
        if isinstance(values, list | tuple) and has_unit(values):
            return np.array([as_times(value, name) for value in values])
        array = np.asarray(values)
        if array.dtype.kind == "m":
            return array / np.timedelta64(1, "s")
        if array.dtype.kind in "Mbc":
            raise TypeError(f"its type is {array.dtype}")
        numbers = array.astype(float, copy=False)
    except (TypeError, ValueError) as error:
        raise InputError(name, f" cannot be read as times ({error}); give seconds") from None
    if array.dtype.kind == "f" and array.itemsize < 8:
        # Take the latest time that rounds to each, so that one on a bin's edge stays in that bin.
        fractional = numbers != np.floor(numbers)
        numbers = numbers + np.where(fractional, np.abs(np.spacing(array)).astype(float) / 2, 0)
    return np.where(values.mask, np.nan, numbers) if np.ma.isMaskedArray(values) else numbers


def as_seconds(value: Any, name: str | Option, *, positive: bool = False) -> float:
    """One finite time."""
    seconds = math.nan
    if isinstance(value, np.float32):
        seconds = float(str(value))
    elif has_unit(value) or (isinstance(value, Real) and not isinstance(value, bool)):
        numbers = as_times(value, name)
        seconds = float(numbers.item()) if numbers.size == 1 else math.nan
    if not math.isfinite(seconds) or (positive and seconds <= 0):
        kind = "positive" if positive else "finite"
        raise InputError(name, f" must be a {kind} number of seconds, not {value!r}")
    return seconds


def as_bin_size(value: object) -> float:
    """The width of a bin, in seconds."""
    return as_seconds(value, BIN_SIZE, positive=True)


def as_intervals(value: Any, name: str | Option) -> Intervals:
    """One (start, stop) pair or several, in seconds. A neo Epoch gives its spans."""
    if is_instance(value, "neo", "Epoch"):
        starts = as_times(value.times, name)
        value = np.column_stack([starts, starts + as_times(value.durations, name)])
    pairs = as_times(value, name)
    if pairs.size and (pairs.ndim not in (1, 2) or pairs.shape[-1] != 2):
        raise InputError(name, f" has shape {pairs.shape}; give (start, stop) pairs in seconds")
    pairs = pairs.reshape(-1, 2)
    if len(bad := pairs[~(pairs[:, 0] <= pairs[:, 1])]):
        raise InputError(name, f" holds {bad[0].tolist()}; each start must come before its stop")
    return union(pairs, ROUNDING * np.abs(pairs[np.isfinite(pairs)]).max(initial=0))


def ticks_per_second(sample_rate: Any, time_unit: TimeUnit | None) -> float | None:
    """What to divide bare times by, or None if the user has not said."""
    if time_unit is not None:
        if sample_rate is not None:
            raise InputError("give ", SAMPLE_RATE, " or ", TIME_UNIT, ", not both")
        return float(1 / SECONDS_IN[check_choice("time_unit", time_unit, TimeUnit)])
    if sample_rate is None:
        return None
    if is_instance(sample_rate, "quantities", "Quantity"):
        sample_rate = 1 / as_seconds(1 / sample_rate, "1 / sample_rate", positive=True)
    if not isinstance(sample_rate, Real) or not 0 < float(sample_rate) < math.inf:
        raise InputError(Option("sample_rate", sample_rate), " must be a positive number of Hz")
    return float(sample_rate)


def all_whole(values: Floats) -> bool:
    """Whether every value is a whole number. The usual no costs next to nothing."""
    parts = (values[:100], values)
    return all((part == np.floor(part)).all() and np.isfinite(part).all() for part in parts)


def refuse_unit(sample_rate: float | None, time_unit: TimeUnit | None) -> None:
    """For times whose unit is known already."""
    if sample_rate is not None or time_unit not in (None, "s"):
        given = TIME_UNIT if sample_rate is None else SAMPLE_RATE
        raise InputError("these data carry their own unit of time; leave out ", given)
