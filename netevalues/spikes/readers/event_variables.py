"""Which array of a MATLAB or NumPy file holds the events."""

import re
from typing import Any

import numpy as np

from netevalues._utils.errors import InputError, Option
from netevalues._utils.wording import listed
from netevalues.io.columns import cells
from netevalues.io.columns.readings import choose, passed_over
from netevalues.io.source import Source
from netevalues.io.variables import is_npy, load_npy, load_variables
from netevalues.spikes.detect.numbers import mostly_rises
from netevalues.spikes.detect.roles import mentions, unit_of_variables

from .candidates import as_vector
from .event_tables import COLUMN, EventOptions, EventTable

_MOST_COLUMNS = 10  # a matrix with more, and with fewer rows than that, has an event per column


def _upright(matrix: np.ndarray) -> np.ndarray:
    return matrix.T if matrix.shape[1] > max(len(matrix), _MOST_COLUMNS) else matrix


def read_variables(source: Source, options: EventOptions) -> EventTable:
    """The column is a variable, a matrix's column, or "variable/1". Others may hold conditions."""
    variables = {"": load_npy(source)} if is_npy(source) else load_variables(source)
    column = options.column
    arrays = {name: x for name, value in variables.items() if (x := _numbers(value)) is not None}
    if not arrays:
        raise InputError("it holds no vector of times; give the events in a file of their own")
    name, number = _place(arrays, column)
    array = arrays[name]
    if column is None:
        source.note(*passed_over([name], variables, COLUMN))
    matrix = _upright(array) if array.ndim == 2 else array[:, None]
    times = matrix[:, cells.find_column([""] * matrix.shape[1], number or 1, "events_column")]
    columns = (
        {f"{name}/{at}".lstrip("/"): x for at, x in enumerate(matrix.T, 1)}
        if array.ndim == 2
        else {}
    )
    columns |= {each: x for each, x in arrays.items() if x.shape == times.shape}
    unit = unit_of_variables([name])
    return EventTable(times.astype(float), name, list(columns), list(columns.values()), unit)


def _place(arrays: dict[str, np.ndarray], column: object) -> tuple[str, str]:
    """The variable, and the number of its column if it is a matrix."""
    name, _, number = ("" if column is None else str(column)).partition("/")
    if name.isdecimal() and name not in arrays:
        name, number = _choose({x: y for x, y in arrays.items() if y.ndim == 2} or arrays), name
    name = list(arrays)[choose(list(arrays), name or _choose(arrays), "vector of times", COLUMN)]
    if arrays[name].ndim == 2 and not number:
        first = f"{name}/1".lstrip("/")
        cause = (
            f"{name or 'it'} has {_upright(arrays[name]).shape[1]} numbers for each event; give "
        )
        how = Option("column", first, f"--events-column {first}")
        raise InputError(cause, how, " for the first, or another number")
    return name, number


def _numbers(value: Any) -> np.ndarray | None:
    """A vector or a matrix. In a struct array, a trial without the event has an empty field."""
    if isinstance(value, list) and all(np.size(item) < 2 for item in value):
        value = [np.ravel(item)[0] if np.size(item) else np.nan for item in value]
    array = value if (vector := as_vector(value)) is None else vector
    fits = isinstance(array, np.ndarray) and array.dtype.kind in "biuf" and array.ndim < 3
    return np.atleast_1d(array) if fits and array.size else None


def _could_be_times(name: str, array: np.ndarray) -> bool:
    """Times rise and do not just count the trials. Those sorted by condition need a name."""
    if array.ndim == 2:
        return any(_could_be_times("", x) for x in _upright(array).T[:_MOST_COLUMNS])
    if len(array) < 2 or (array[0] in (0, 1) and (np.diff(array) == 1).all()):
        return False
    named = re.search("time|onset", name.lower()) and len(np.unique(array)) > len(array) / 2
    return bool(named) or mostly_rises(array)


def _choose(arrays: dict[str, np.ndarray]) -> str:
    """The only variable that could hold event times, which beside spikes needs a fit name."""
    spikes = [name for name in arrays if mentions(name, "no events")]
    others = [name for name in arrays if name not in spikes]
    times = [name for name in others if _could_be_times(name, arrays[name])]
    onsets = [name for name in times if not mentions(name, "ends")]
    named = [name for name in onsets if mentions(name, "events")]
    if len(arrays) == 1:
        return next(iter(arrays))
    if len(onsets) == 1 and (named or not spikes):
        return onsets[0]
    if not others:
        cause = f"it seems to hold only spikes ({listed(spikes)}); give the events in a file of "
        raise InputError(cause, "their own, or name their variable with ", COLUMN)
    choices = listed(dict.fromkeys([*named, *times] or others))
    raise InputError("cannot tell which variable holds the events; for ", COLUMN, f" try {choices}")
