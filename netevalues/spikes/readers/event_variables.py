"""Which variable of a MATLAB or .npz file holds the events."""

import re
from typing import Any

import numpy as np

from netevalues._utils.arrays import Floats
from netevalues._utils.errors import InputError, Option
from netevalues._utils.wording import listed, quoted
from netevalues.io.columns import cells
from netevalues.io.columns.cells import Column
from netevalues.spikes.data.trains import is_vector
from netevalues.spikes.detect.order import mostly_rises

from .candidates import Variables, as_vector, names_events

COLUMN = Option("column", flag="--events-column")

_SPIKES = re.compile(r"spk|spike|raster|\b(?:units?|neurons?|clusters?|st)\b")
_NO_ONSETS = re.compile(r"\b(?:off|offsets?|ends?|stops?|durations?)\b")
_MOST_COLUMNS = 10  # a matrix with more, and with fewer rows than that, has an event per column


def from_array(array: np.ndarray, column: Column | None) -> Floats:
    """A vector of times, or one `column` of a matrix with a row per event."""
    if array.dtype.kind not in "iuf" or array.ndim > 2:
        raise InputError(f"an array of {array.dtype} and shape {array.shape} is no list of times")
    if column is None and array.size > 1 and not is_vector(array):
        raise InputError(f"the array has shape {array.shape}; give ", COLUMN, " a number from 1")
    if column is not None and array.ndim == 2:
        array = _upright(array)
        array = array[:, cells.find_column([""] * array.shape[1], column, "events_column")]
    return array.ravel().astype(float)


def _upright(matrix: np.ndarray) -> np.ndarray:
    return matrix.T if matrix.shape[1] > max(len(matrix), _MOST_COLUMNS) else matrix


def from_variables(variables: Variables, column: Column | None) -> tuple[Floats, str]:
    """The times and their variable. `column` is a variable, a matrix's column, or "variable/1"."""
    arrays = {name: x for name, value in variables.items() if (x := _numbers(value)) is not None}
    if not arrays:
        raise InputError("it holds no vector of times; give the events in a file of their own")
    name, _, number = ("" if column is None else str(column)).partition("/")
    if name.isdecimal() and name not in variables:
        matrices = {each: x for each, x in arrays.items() if x.ndim == 2}
        name, number = _choose(matrices or arrays), name
    name = name or _choose(arrays)
    if name not in arrays:
        cause = f"there is no vector of times {quoted(name)}; for "
        raise InputError(cause, COLUMN, f" give one of {listed(arrays)}")
    array = arrays[name]
    if array.ndim == 2 and not number:
        raise InputError(
            f"{quoted(name)} has {_upright(array).shape[1]} numbers for each event; give ",
            Option("column", f"{name}/1", f"--events-column {name}/1"),
            " for the first, or another number",
        )
    return from_array(array.reshape(len(array), -1), number or None), name


def _numbers(value: Any) -> np.ndarray | None:
    """A vector or a matrix. In a struct array, a trial without the event has an empty field."""
    if isinstance(value, list) and all(np.size(item) < 2 for item in value):
        value = [np.ravel(item)[0] if np.size(item) else np.nan for item in value]
    array = value if (vector := as_vector(value)) is None else vector
    fits = isinstance(array, np.ndarray) and array.dtype.kind in "iuf" and array.ndim < 3
    return np.atleast_1d(array) if fits and array.size else None


def _words(name: str) -> str:
    return " ".join(cells.words_of(name))


def names_spikes(name: str) -> bool:
    """Whether a variable or a column is named for spikes."""
    return bool(_SPIKES.search(_words(name)))


def _could_be_times(name: str, array: np.ndarray) -> bool:
    """Times rise and do not just count the trials. Those sorted by condition need a name."""
    if array.ndim == 2:
        return any(_could_be_times("", x) for x in _upright(array).T[:_MOST_COLUMNS])
    if len(array) < 2 or (array[0] in (0, 1) and (np.diff(array) == 1).all()):
        return False
    named = re.search("time|onset", _words(name)) and len(np.unique(array)) > len(array) / 2
    return bool(named) or mostly_rises(array)


def _choose(arrays: dict[str, np.ndarray]) -> str:
    """The only variable that could hold event times, which beside spikes needs a fit name."""
    spikes = [name for name in arrays if names_spikes(name)]
    others = [name for name in arrays if name not in spikes]
    times = [name for name in others if _could_be_times(name, arrays[name])]
    onsets = [name for name in times if not _NO_ONSETS.search(_words(name))]
    named = [name for name in onsets if names_events(name)]
    if len(arrays) == 1:
        return next(iter(arrays))
    if len(onsets) == 1 and (named or not spikes):
        return onsets[0]
    if not others:
        cause = f"it seems to hold only spikes ({listed(spikes)}); give the events in a file of "
        raise InputError(cause, "their own, or name their variable with ", COLUMN)
    choices = listed(dict.fromkeys([*named, *times] or others))
    raise InputError("cannot tell which variable holds the events; for ", COLUMN, f" try {choices}")
