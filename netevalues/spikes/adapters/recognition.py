"""Recognising the forms in which users hold spike times."""

from collections.abc import Iterable, Iterator, Mapping, Sized, ValuesView
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from netevalues._utils.errors import InputError
from netevalues._utils.notes import Note
from netevalues.io.columns.readings import for_frames
from netevalues.spikes.data.time_units import TimeUnit
from netevalues.spikes.data.times import has_unit, refuse_unit
from netevalues.spikes.data.trains import Spikes, from_labelled, from_trains, in_seconds, unit_index
from netevalues.spikes.detect.numbers import holds_labels, looks_binned
from netevalues.spikes.detect.roles import columns_for, names_a_role

from .frames import from_long, from_wide
from .from_neo import is_neo, spikes_of_neo
from .from_pynapple import is_pynapple, spikes_of_pynapple
from .from_spikeinterface import is_sorting, spikes_of_sorting

_LIBRARIES = (
    (is_sorting, spikes_of_sorting),
    (is_neo, spikes_of_neo),
    (is_pynapple, spikes_of_pynapple),
)
_FEW_TRAINS = 10  # fewer lists of two numbers are short trains, and not a row per spike
_FORMS = (
    "give a list of times, a list or dict with the times of each unit, a (times, units) pair "
    "or a DataFrame; a 0/1 raster goes straight to stationarity_test, and a file to read_spikes"
)


def as_spikes(data: Any, sample_rate: float | None, time_unit: TimeUnit | None) -> Spikes:
    """Any accepted form of spike times, in seconds."""
    data = _unwrapped(data)
    if isinstance(data, Spikes):
        refuse_unit(sample_rate, time_unit)
        return data
    for holds, convert in _LIBRARIES:
        if holds(data):
            refuse_unit(sample_rate, time_unit)
            return in_seconds(convert(data), None, "s")
    if isinstance(data, pd.DataFrame):
        if names_a_role(data.columns) or any(holds_labels(x) for _, x in data.items()):
            spikes = from_long(data, sample_rate, time_unit)
        else:
            spikes = from_wide(data, sample_rate, time_unit, keep_all=False)
        return replace(spikes, notes=for_frames(spikes.notes))
    return _from_collection(data, sample_rate, time_unit)


def _unwrapped(data: Any) -> Any:
    """A list, a dict or a DataFrame in place of the rarer containers."""
    if isinstance(data, Iterator | ValuesView):
        return list(data)
    if isinstance(data, pd.Series | np.ndarray) and data.dtype == object and data.ndim == 1:
        items = list(data)
        if is_neo(items[:1]) or is_pynapple(items[:1]):
            if isinstance(data, pd.Series):
                return dict(zip(unit_index(data.index), items, strict=True))
            return items
    if isinstance(data, np.ndarray) and data.dtype.names:
        return pd.DataFrame(data.ravel())
    if isinstance(data, Mapping) and columns_for("time", data) and columns_for("unit", data):
        try:
            return pd.DataFrame(dict(data))
        except ValueError:
            raise InputError(
                "the times and the units differ in length; give one per spike"
            ) from None
    return data


def _from_collection(data: Any, sample_rate: float | None, time_unit: TimeUnit | None) -> Spikes:
    iterable = isinstance(data, Iterable) and getattr(data, "ndim", 1) > 0
    if isinstance(data, str | bytes) or sparse.issparse(data) or not iterable:
        raise InputError(f"a {type(data).__name__} is not spike times; {_FORMS}")
    if not isinstance(data, Mapping | tuple) and not hasattr(data, "dtype"):
        data = list(data)
    if (pair := _as_pair(data)) is not None:
        words = "The input is taken as a time and a unit per spike."
        spikes = from_labelled(*pair).noting(Note("time-unit-pairs", words))
        return in_seconds(spikes, sample_rate, time_unit, source=pair[0])
    trains, names = _as_trains(data)
    filled = [train for train in trains if not isinstance(train, list | tuple) or train]
    if len({has_unit(train) for train in filled}) > 1:
        raise InputError("only some of the trains carry a unit of time; give it for all or none")
    return in_seconds(from_trains(trains, names), sample_rate, time_unit, source=filled)


def _is_flat(data: Any) -> bool:
    """Whether `data` is one train, and not a collection of them."""
    if getattr(data, "dtype", np.dtype(object)).kind != "O":
        return bool(np.ndim(data) < 2)
    first = next(iter(data), 0)
    return not isinstance(first, list | tuple) and np.ndim(first) == 0


def _as_trains(data: Any) -> tuple[list[Any], Iterable[Any]]:
    if not isinstance(data, Mapping) and _is_flat(data):
        trains, names = [data], range(1)
    elif isinstance(data, Mapping | pd.Series):
        return [train for _, train in data.items()], data.keys()
    else:
        trains, names = list(data), range(len(data))
    if looks_binned(data) and data.size > 4:
        raise InputError(f"this array holds only 0 and 1, which are not spike times; {_FORMS}")
    return trains, names


def _as_pair(data: Any) -> tuple[Any, Any] | None:
    """The times and units, if `data` is two such arrays, or a row of the two for each spike."""
    if isinstance(data, Mapping | pd.Series) or _is_flat(data):
        return None
    lengths = {len(row) if isinstance(row, Sized) else -1 for row in data[:1000]}
    if len(lengths) > 1 or looks_binned(data):
        return None
    if len(data) == 2 and all(np.ndim(row) == 1 or np.shape(row)[1:] == (1,) for row in data):
        first, second = (row if has_unit(row) else np.ravel(row) for row in data)
        if _are_units(second, first, declared=isinstance(data, tuple)):
            return first, second
    return _from_rows(data) if lengths == {2} else None


def _from_rows(data: Any) -> tuple[Any, Any] | None:
    if not isinstance(data, np.ndarray) and {len(row) for row in data} != {2}:
        return None
    columns = pd.DataFrame(data).infer_objects()
    numeric = all(kind.kind in "iuf" for kind in columns.dtypes)
    if has_unit(data) or (numeric and isinstance(data[0], list) and len(data) < _FEW_TRAINS):
        return None
    if _are_units(columns[1], columns[0], declared=isinstance(data[0], tuple)):
        return columns[0], columns[1]
    return (columns[1], columns[0]) if _are_units(columns[0], columns[1]) else None


def _are_units(labels: Any, times: Any, *, declared: bool = False) -> bool:
    """Integers in a tuple beside floats are units even if none repeats."""
    if has_unit(labels):
        return False
    if declared and labels.dtype.kind in "iu" and times.dtype.kind == "f":
        return True
    labels = pd.Series(labels)
    if not holds_labels(labels):
        return False
    if has_unit(times) or labels.dtype.kind not in "iuf":
        return True
    times = pd.Series(times)
    return not holds_labels(times) or labels.nunique() < times.nunique()
