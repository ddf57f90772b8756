"""Spikes in NumPy and MATLAB files. Nothing is ever unpickled."""

from dataclasses import replace
from fnmatch import fnmatchcase
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note, caution
from netevalues._utils.wording import listed, quoted
from netevalues.io.columns.cells import words_of
from netevalues.io.columns.readings import passed_over
from netevalues.io.source import Source, parsing
from netevalues.io.variables import is_cells, is_npy, load_npy, load_variables
from netevalues.spikes.adapters.frames import with_trials
from netevalues.spikes.data.raster import Raster
from netevalues.spikes.data.times import all_whole
from netevalues.spikes.data.trains import Spikes, is_vector
from netevalues.spikes.detect.numbers import holds_counts
from netevalues.spikes.detect.roles import columns_for, unit_of_variables

from .candidates import Variables, as_vector, beside, choose_variable, labels_beside
from .layouts import read_long, read_matrix, read_trains, units_or_trials
from .options import ROLES, SHAPE, TIMING, SpikeOptions
from .trials import read_cells, read_stack

_VARIABLE = Option("variable")


def read_arrays(source: Source, options: SpikeOptions) -> tuple[Spikes | Raster, str]:
    """A .npy array, or the variables of a .npz or MATLAB file."""
    if is_npy(source):
        options.allow("a .npy file", *SHAPE, "axes")
        return _read_array(load_npy(source), options, ""), "NumPy"
    return _read_variables(source, options), "NumPy" if source.start[:2] == b"PK" else "MATLAB"


def _read_array(value: Any, options: SpikeOptions, name: str) -> Spikes | Raster:
    if value.dtype == object:
        return read_cells(value, options)
    if value.dtype.names:
        with parsing("NumPy"):
            frame = pd.DataFrame(value.ravel())
        return read_long(frame, options)
    if value.ndim == 3 and value.dtype.kind in "biuf" and value.size:
        if min(value.shape) > 1 or options.axes is not None or options.layout == "trials":
            return read_stack(value, options)
        value = value.squeeze()
    return read_matrix(value, options, name)


def _read_variables(source: Source, options: SpikeOptions) -> Spikes | Raster:
    options.allow("this file", *SHAPE, "axes", "variable")
    variables = load_variables(source)
    names, by_name = _choose(variables, options)
    name, value, columns = names[0], variables[names[0]], {}
    source.section = name if len(names) == 1 else ""
    times = (
        as_vector(value) if len(names) == 1 and options.stated_layout in (None, "long") else None
    )
    if times is not None and (labels_beside(variables, name) or options.given(*ROLES[1:])):
        columns = {name: times, **beside(variables, name, len(times))}
    unread = [other for other in variables if other not in columns]
    source.note(*passed_over(names, unread, _VARIABLE, doubt=by_name))
    options = _with_named_unit(source, names, value, options)
    if columns:
        return _read_columns(columns, options)
    if len(names) > 1:
        return units_or_trials(_read_each(variables, names, options), options, name, "rows")
    if isinstance(value, list):
        return units_or_trials(_read_list(variables, name, options), options, name, "rows")
    return _read_array(value, options, name)


def _choose(variables: Variables, options: SpikeOptions) -> tuple[list[str], bool]:
    """The spikes' variable or one for each unit, and whether only its name spoke for it."""
    wanted = options.variable or options.time_column
    if wanted in variables:
        return [str(wanted)], False
    if not options.variable:  # the column is one within a variable
        name, by_name = choose_variable(variables)
        return [name], by_name
    vectors = [
        x
        for x, v in variables.items()
        if isinstance(v, np.ndarray) and v.dtype.kind in "iuf" and (v.size < 2 or is_vector(v))
    ]
    patterns = [pattern.strip() for pattern in str(wanted).split(",")]
    found = [[x] if x in variables else [y for y in vectors if fnmatchcase(y, x)] for x in patterns]
    if not all(found):
        cause = f"there is no variable {quoted(wanted)}; for "
        raise InputError(cause, _VARIABLE, f" give one of {listed(variables)}")
    return list(dict.fromkeys(chain.from_iterable(found))), False


def _with_named_unit(
    source: Source, names: list[str], value: Any, options: SpikeOptions
) -> SpikeOptions:
    """The unit of time that ends a name such as "spikes_ms", unless the variable is a raster."""
    unit = unit_of_variables(names)
    is_settled = options.given(*TIMING, "first_bin", "threshold") or options.layout == "raster"
    if unit in (None, "s") or is_settled:
        return options
    is_flat = isinstance(value, np.ndarray) and value.dtype.kind in "iuf" and 0 < value.ndim < 3
    if not (is_cells(value) or (is_flat and value.size and not holds_counts(value))):
        return options
    words = "The times are taken as {unit}, as the name {name:quoted} says."
    source.note(Note("time-unit-from-name", words, unit=unit, name=names[0]))
    return replace(options, time_unit=unit)


def _read_columns(columns: dict[str, np.ndarray], options: SpikeOptions) -> Spikes:
    """Times, and the vectors beside them. Fields go by their own names, so that roles are known."""
    fields = {name.rpartition(".")[2]: values for name, values in columns.items()}
    fields = fields if len(fields) == len(columns) else columns
    short = dict(zip(columns, fields, strict=True))
    roles: dict[str, Any] = {
        role: ",".join(short.get(name, name) for name in wanted.split(","))
        for role in ROLES[1:]
        if isinstance(wanted := getattr(options, role), str)
    }
    return read_long(
        pd.DataFrame(fields), replace(options, time_column=next(iter(fields)), **roles)
    )


def _read_list(variables: Variables, name: str, options: SpikeOptions) -> Spikes:
    """The cells of a cell array, or one field of a struct array, with any ids beside them.

    FieldTrip keeps the trial of each spike in cells beside those of the times.
    """
    trains, counted = variables[name], list(range(1, len(variables[name]) + 1))
    ids = [
        [int(each) for each in values]
        for other, values in beside(variables, name, len(trains)).items()
        if other.endswith("ID")
        or words_of(other)[-1:] == ["id"]
        or columns_for("unit", [other.rpartition(".")[2]])
        if values.dtype.kind in "iuf" and all_whole(values) and len(set(values)) == len(trains)
    ]
    spikes = read_trains(trains, min(ids, key=counted.__eq__, default=range(len(trains))), options)
    other = name.removesuffix(name.rpartition(".")[2]) + "trial"
    labels = variables.get(other) if other != name else None
    if not isinstance(labels, list) or list(map(np.size, labels)) != list(map(np.size, trains)):
        return spikes
    flat = np.concatenate([np.ravel(x) for x in labels])
    return with_trials(spikes, flat, repr(other)) if len(flat) == len(spikes) > 0 else spikes


def _read_each(variables: Variables, names: list[str], options: SpikeOptions) -> Spikes:
    """A variable for each unit. NeuroExplorer repeats a unit's times beside its waveforms."""
    if options.layout not in ("rows", "trials"):
        options.refuse("a variable for each unit", "layout")
    spikes, first = read_trains([variables[x] for x in names], names, options), dict[bytes, str]()
    filled = {x: np.asarray(variables[x]).tobytes() for x in names if np.size(variables[x]) > 1}
    if copies := [name for name, times in filled.items() if first.setdefault(times, name) != name]:
        words = (
            "The times in {names:listed} repeat another unit's; list only the units in {option}."
        )
        return spikes.noting(caution("units-repeated", words, names=copies, option=_VARIABLE))
    return spikes
