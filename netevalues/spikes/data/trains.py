"""Spike times in one form, whatever they came from."""

import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netevalues._utils.arrays import Floats
from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note, Noted, caution
from netevalues._utils.wording import count_of
from netevalues.provenance.origin import Origin

from .intervals import Intervals
from .time_units import SAMPLE_RATE, TIME_UNIT, TimeUnit
from .times import all_whole, as_times, has_unit, refuse_unit, ticks_per_second

_LARGE = 1000  # whole-numbered times from here on are more likely samples or ms than seconds
# Limits of what recordings hold, in seconds. Few neurons fire under once in 10 s and never burst,
# whereas none fires twice within 1 ms.
_LONG_GAP, _BRIEF, _LONGEST_RECORDING, _HIGHEST_RATE = 1, 900, 2 * 86_400, 1000
_FEWEST_GAPS, _MOST_GAPS = 10, 100_000


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Spikes(Noted):
    """Spike times, as `read_spikes` returns them and `bin_spikes` takes them.

    Attributes
    ----------
    times
        The time of each spike in seconds, in any order.
    rows
        For each spike, the position of its unit in `units`; with several trials,
        that position × `trials` + the trial's.
    units
        The names of the units, silent ones included.
    trials
        How many trials each unit has.
    intervals
        For each unit, the (start, stop) pairs in which it was observed; None if unknown.
    sample_rate
        In Hz, where the times were sample indices.
    notes, origin
        What was read or assumed, and from which file.

    Examples
    --------
    >>> import numpy as np, pandas as pd, netevalues as ne
    >>> units = pd.Index(["a", "b"])
    >>> ne.Spikes(times=np.array([0.1, 0.4, 0.2]), rows=np.array([0, 0, 1]), units=units)
    <Spikes: 3 spikes of 2 units>
    """

    times: Floats
    rows: NDArray[np.integer[Any]]
    units: pd.Index
    trials: int = 1
    intervals: tuple[Intervals, ...] | None = None
    sample_rate: float | None = None
    notes: tuple[str, ...] = ()
    origin: Origin | None = None

    def __len__(self) -> int:
        return len(self.times)

    def __repr__(self) -> str:
        return f"<Spikes: {len(self):,} spikes of {rows_words(len(self.units), self.trials)}>"

    def noting(self, *notes: str) -> "Spikes":
        """The same spikes with further notes."""
        return replace(self, notes=(*self.notes, *notes))


def rows_words(units: int, trials: int) -> str:
    """The units, and their trials if there are several."""
    return count_of(units, "unit") + (f" in {trials:,} trials" if trials > 1 else "")


def is_vector(array: NDArray[Any]) -> bool:
    """Whether an array is flat, or is one row or one column as MATLAB stores vectors."""
    return array.size == max(array.shape, default=0)


def unit_index(names: Iterable[Hashable]) -> pd.Index:
    """The names of units, which must differ."""
    index = names if isinstance(names, pd.Index) else pd.Index(list(names), tupleize_cols=False)
    if not index.is_unique:
        name = index[index.duplicated()].tolist()[0]
        raise InputError(f"two units are named {name!r}; give each its own name")
    return index


def from_trains(trains: Sequence[Any], names: Iterable[Hashable]) -> Spikes:
    """One array of times for each unit. NaN at the end of one is padding."""
    units, arrays = unit_index(names), []
    for name, train in zip(units, trains, strict=True):
        times = as_times(train, f"unit {name!r}")
        if times.size > 1 and not is_vector(times):
            raise InputError(f"unit {name!r} has shape {times.shape}; give a flat list of times")
        times = times.ravel()
        if times.size and np.isnan(times[-1]):
            times = times[: np.flatnonzero(~np.isnan(times)).max(initial=-1) + 1]
        arrays.append(times)
    if not arrays:
        raise InputError("there are no spike trains; give at least one")
    rows = np.repeat(np.arange(len(arrays), dtype=np.int32), [len(times) for times in arrays])
    return Spikes(times=np.concatenate(arrays), rows=rows, units=units)


def _natural_order(names: pd.Index) -> NDArray[np.intp]:
    """The order that puts "c2" before "c10"."""
    if names.dtype.kind in "iuf":
        return names.argsort()
    keys = [re.sub(r"\d+", lambda digits: digits[0].zfill(20), str(name)) for name in names]
    return np.argsort(keys, kind="stable")


def codes_of(labels: Any, what: str) -> tuple[NDArray[np.intp], pd.Index]:
    """Number the distinct labels in sorted order. Unused categories count too."""
    labels = pd.Series(labels)
    if isinstance(labels.dtype, pd.CategoricalDtype):
        codes, names = labels.cat.codes.to_numpy(dtype=np.intp), labels.cat.categories
    else:
        codes, names = pd.factorize(labels)
        order = _natural_order(names)
        codes, names = np.append(np.argsort(order), -1)[codes], names[order]
    if (codes < 0).any():
        raise InputError(f"spike {int(codes.argmin())} has no {what}; label it or leave it out")
    if names.dtype.kind == "f" and all_whole(names.to_numpy()):
        names = names.astype(np.int64)
    return codes, names


def from_labelled(times: Any, labels: Any) -> Spikes:
    """A time and a unit for each spike."""
    rows, units = codes_of(labels, "unit")
    return Spikes(times=as_times(times, "the spike times"), rows=rows, units=units)


def may_be_samples(times: Floats) -> bool:
    """Whether the times are whole numbers, and too large to pass for seconds unasked."""
    return all_whole(times) and bool(np.abs(times).max(initial=0) >= _LARGE)


def unit_unknown(
    largest: float, rate: Option = SAMPLE_RATE, unit: Option = TIME_UNIT
) -> InputError:
    """The question to ask of such times."""
    cause = f"the times are all whole numbers, up to {largest:.0f}, so may not be seconds; give "
    return InputError(cause, rate, " in Hz, or ", unit, " such as ms")


def _unlike_seconds(spikes: Spikes) -> list[Note]:
    """A caution if times that were taken as seconds give the busiest unit a rate that none has."""
    if len(spikes) <= _FEWEST_GAPS:
        return []
    units = spikes.rows[:: len(spikes) // _MOST_GAPS + 1] // spikes.trials
    first = np.bincount(units).argmax() * spikes.trials
    own = np.flatnonzero((spikes.rows >= first) & (spikes.rows < first + spikes.trials))[
        :_MOST_GAPS
    ]
    own = own[np.lexsort((spikes.times[own], spikes.rows[own]))]
    gaps = np.diff(spikes.times[own])[np.diff(spikes.rows[own]) == 0]
    if np.count_nonzero(gaps) < _FEWEST_GAPS:
        return []
    span, rate = np.ptp(spikes.times), 1 / gaps.mean()
    slow = np.quantile(gaps[gaps > 0], 0.1) >= _LONG_GAP and (
        span > _BRIEF or spikes.trials > 1 or all_whole(gaps)
    )
    if not slow and span < _LONGEST_RECORDING and rate < _HIGHEST_RATE:
        return []
    words = (
        "The times are taken as seconds, so they span {span:,.6g} s and the busiest unit fires at "
        "{rate:.2g} Hz, which is unusual. Give {unit} or {samples} to say what they are."
    )
    ways = {"unit": Option("time_unit", "ms") if rate < 1 else TIME_UNIT, "samples": SAMPLE_RATE}
    return [caution("unusual-times", words, span=span, rate=rate, **ways)]


def in_seconds(
    spikes: Spikes, sample_rate: float | None, time_unit: TimeUnit | None, *, source: object = None
) -> Spikes:
    """Check the times and scale them to seconds, unless their `source` carried a unit."""
    times, ticks = spikes.times, ticks_per_second(sample_rate, time_unit)
    if not (finite := np.isfinite(times)).all():
        index = int(finite.argmin())
        name = spikes.units.tolist()[spikes.rows[index] // spikes.trials]
        raise InputError(f"unit {name!r} has a spike at {times[index]}; times must be finite")
    if has_unit(source):
        refuse_unit(sample_rate, time_unit)
        return spikes
    whole = len(times) > 0 and all_whole(times)
    if ticks is None:
        if may_be_samples(times):
            raise unit_unknown(np.abs(times).max())
        words = "The times, all whole numbers, are taken as s."
        notes = [Note("whole-seconds", words)] if whole else []
        return spikes.noting(*(_unlike_seconds(spikes) or notes))
    if sample_rate is None:
        return replace(spikes, times=times / ticks)
    if not whole and len(times) and np.abs(times).max() < ticks:
        cause = f"the times are fractional and all below {ticks:g}, so they are not sample indices"
        raise InputError(cause, "; leave out ", SAMPLE_RATE)
    return replace(spikes, times=times / ticks, sample_rate=ticks if whole else None)
