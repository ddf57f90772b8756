"""Spikes in NumPy and MATLAB files. Nothing is ever unpickled."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note, caution
from netevalues._utils.wording import listed, quoted
from netevalues.io.columns.cells import words_of
from netevalues.io.source import Source, parsing
from netevalues.io.variables import load_npy, load_variables
from netevalues.spikes.data.raster import Raster
from netevalues.spikes.data.time_units import BIN_SIZE, TimeUnit
from netevalues.spikes.data.trains import Spikes, is_vector
from netevalues.spikes.detect.roles import Role, columns_for, unit_of_headers

from .candidates import choose_variable, labels_beside, matching, size_of, unit_names
from .layouts import (
    SHAPE,
    TIMING,
    SpikeOptions,
    holds_counts,
    layout_of_matrix,
    read_long,
    read_matrix,
    read_trains,
)
from .trial_rows import as_one_unit, may_be_trials, trials_beside
from .trials import read_cells, read_stack

_STEP = re.compile(r"bin_?(size|width)|dt", re.IGNORECASE)


def read_numpy(source: Source, options: SpikeOptions) -> tuple[Spikes | Raster, str]:
    """A .npy array, or the arrays of a .npz file."""
    if not source.start.startswith(b"PK"):
        options.allow("a .npy file", *TIMING, *SHAPE, "axes")
        array = load_npy(source)
        return _units_or_trials(partial(_read_value, array), array, "", options), "NumPy"
    return _read_variables(load_variables(source), source, options), "NumPy"


def read_mat(source: Source, options: SpikeOptions) -> tuple[Spikes | Raster, str]:
    """The variables of a MATLAB file."""
    return _read_variables(load_variables(source), source, options), "MATLAB"


def _read_value(value: Any, options: SpikeOptions) -> Spikes | Raster:
    if value.dtype == object:
        return read_cells(value, options)
    if value.ndim == 3 and value.dtype.kind in "biuf" and value.size:
        if min(value.shape) > 1 or options.axes is not None or options.layout == "trials":
            return read_stack(value, options)
        return read_matrix(value.squeeze(), options)
    if value.dtype.names:
        with parsing("NumPy"):
            frame = pd.DataFrame(value.ravel())
        return read_long(frame, options)
    return read_matrix(value, options)


def _read_variables(
    variables: dict[str, Any], source: Source, options: SpikeOptions
) -> Spikes | Raster:
    options.allow("this file", *TIMING, *SHAPE, "axes", "variable")
    if options.variable is None and (frame := _columns(variables, options)) is not None:
        return read_long(frame, options)
    names, close = _choose(variables, options)
    name, value = names[0], variables[names[0]]
    source.section = name if len(names) == 1 else ""
    labels = {} if options.variable else labels_beside(variables, name)
    if others := [other for other in variables if other not in names and other not in labels]:
        words = (
            "Used the variable{s} {used:listed}, and not {others:listed}; {option} picks another."
        )
        values = {"s": "s" * (len(names) > 1), "used": names, "others": others}
        source.note(
            Note("variable-chosen", words, caution=close, option=Option("variable"), **values)
        )
    if labels and options.layout in (None, "long"):
        return _read_labelled(name, np.ravel(value), labels, options)
    if (unit := _named_unit(names, value, options)) is not None:
        words = "The times are taken as {unit}, as the name {name:quoted} says."
        source.note(Note("time-unit-from-name", words, unit=unit, name=name))
        options = replace(options, time_unit=unit)
    if len(names) > 1:
        trains = {each: variables[each] for each in names}
        return _units_or_trials(partial(_read_each, trains), list(trains), name, options)
    if isinstance(value, list):
        return _units_or_trials(partial(_read_list, variables, name), value, name, options)
    data = _units_or_trials(partial(_read_value, value), value, name, options)
    for other in filter(_STEP.fullmatch, others):
        if isinstance(data, Raster) and size_of(variables[other]) == 1:
            data = data.noting(
                Note(
                    "bin-size-in-file",
                    "The file's {name:quoted} is {step}, in no stated unit; give {option} to have "
                    "times in seconds.",
                    name=other,
                    step=np.ravel(variables[other])[0],
                    option=BIN_SIZE,
                )
            )
    return data


def _units_or_trials(
    read: Callable[[SpikeOptions], Spikes | Raster], value: Any, name: str, options: SpikeOptions
) -> Spikes | Raster:
    """The rows that `read` finds in `value` are units, unless the layout makes them trials."""
    is_list = isinstance(value, list)
    if not is_list and (value.dtype.kind not in "biuf" or value.ndim != 2 or min(value.shape) < 2):
        return read(options)
    if options.layout == "trials":
        return as_one_unit(read(replace(options, layout=None)))
    data = read(options)
    if options.layout or options.long:
        return data
    if is_list:
        return data.noting(*may_be_trials(data, name, "rows"))
    layout = "raster" if isinstance(data, Raster) else layout_of_matrix(value)
    return data if layout == "long" else data.noting(*may_be_trials(data, name, layout))


def _read_list(variables: dict[str, Any], name: str, options: SpikeOptions) -> Spikes:
    """The cells of a cell array, or one field of a struct array."""
    trains = variables[name]
    spikes = read_trains(trains, unit_names(variables, name) or range(len(trains)), options)
    return trials_beside(variables, name, spikes)


def _read_each(trains: dict[str, Any], options: SpikeOptions) -> Spikes:
    """A variable for each unit. NeuroExplorer repeats a unit's times beside its waveforms."""
    if options.layout != "rows":
        options.refuse("a variable for each unit", "layout")
    spikes = read_trains(list(trains.values()), list(trains), options)
    first = dict[bytes, str]()
    filled = {name: np.asarray(x).tobytes() for name, x in trains.items() if np.size(x) > 1}
    if copies := [name for name, times in filled.items() if first.setdefault(times, name) != name]:
        words = (
            "The times in {names:listed} repeat another unit's; list only the units in {option}."
        )
        return spikes.noting(
            caution("units-repeated", words, names=copies, option=Option("variable"))
        )
    return spikes


def _named_unit(names: list[str], value: Any, options: SpikeOptions) -> TimeUnit | None:
    """The unit of time that ends a name such as "spikes_ms", unless the variable is a raster."""
    words = [words_of(name.rpartition(".")[2]) for name in names]
    unit = unit_of_headers(map(" ".join, words)) if min(map(len, words)) > 1 else None
    if unit in (None, "s") or options.time_unit or options.sample_rate:
        return None
    if isinstance(value, list) or value.dtype == object:
        return unit
    numbers = isinstance(value, np.ndarray) and value.dtype.kind in "iuf" and 0 < value.ndim < 3
    is_times = numbers and value.size and options.layout != "raster" and not holds_counts(value)
    return unit if is_times else None


def _columns(variables: dict[str, Any], options: SpikeOptions) -> pd.DataFrame | None:
    """The vectors as a long table, if two of them are named as times and as units."""
    arrays = {name: x for name, x in variables.items() if isinstance(x, np.ndarray)}
    vectors = {
        name: x.ravel()
        for name, x in arrays.items()
        if x.size and is_vector(x) and x.dtype != object
    }

    def named(role: Role, wanted: Any) -> list[str]:
        if wanted is not None:
            return [wanted] if isinstance(wanted, str) and wanted in vectors else []
        return [name for name in vectors if columns_for(role, [name.rpartition(".")[2]])]

    tables = {}
    for time in named("time", options.time_column):
        alike = [name for name, x in vectors.items() if len(x) == len(vectors[time])]
        own = [name for name in alike if name.rpartition(".")[0] == time.rpartition(".")[0]]
        units = set(named("unit", options.unit_column))
        if table := next((tuple(each) for each in (own, alike) if units & set(each)), None):
            tables[table] = {x if options.long else x.rpartition(".")[2]: vectors[x] for x in table}
    # Several tables are scored against each other, like any variables.
    return pd.DataFrame(*tables.values()) if len(tables) == 1 else None


def _choose(variables: dict[str, Any], options: SpikeOptions) -> tuple[list[str], bool]:
    """The spikes' variable or one for each unit, and whether another was nearly as good."""
    keyword = "time_column" if options.variable is None else "variable"
    wanted = getattr(options, keyword)
    if wanted in variables:
        return [wanted], False
    if options.variable is None:  # a column may be one within the variable
        name, close = choose_variable(variables)
        return [name], close
    found = [matching(variables, pattern.strip()) for pattern in str(wanted).split(",")]
    if all(found):
        return list(dict.fromkeys(chain.from_iterable(found))), False
    cause = f"there is no variable {quoted(wanted)}; for "
    raise InputError(cause, Option(keyword), f" give one of {listed(variables)}")


def _read_labelled(
    name: str, times: np.ndarray, labels: dict[str, np.ndarray], options: SpikeOptions
) -> Spikes:
    """Times, and vectors beside them. Fields go by their own names, so that roles are known."""
    columns = {other.rpartition(".")[2]: x for other, x in ({name: times} | labels).items()}
    struct, _, time = name.rpartition(".")
    unit = options.unit_column
    if isinstance(unit, str):
        unit = unit.replace(f"{struct}.", "") if struct else unit
    return read_long(pd.DataFrame(columns), replace(options, time_column=time, unit_column=unit))
