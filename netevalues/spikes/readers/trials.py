"""Arrays with an axis of trials: cells of units × trials, and rasters of three dimensions."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note, caution, without_code
from netevalues._utils.wording import count_of
from netevalues.io.columns.readings import Reading, clearly_best
from netevalues.spikes.adapters.activity import as_raster
from netevalues.spikes.adapters.frames import with_trials
from netevalues.spikes.data.raster import Raster
from netevalues.spikes.data.trains import Spikes, rows_words

from .layouts import TIMING, SpikeOptions, read_trains

_TRIALS, _TURNED = Option("layout", "trials"), Option("transpose", True)
_EACH = Option("layout", "rows")
_AXES = ("units", "trials", "bins")
_IN_ORDER = Option("axes", ",".join(_AXES))
_MISSED = 10  # spikes expected in a run of empty trials, which chance then leaves empty at 5e-5


def read_cells(cells: np.ndarray, options: SpikeOptions) -> Spikes:
    """A table of trains: units × trials, trials × units, or a unit in each cell."""
    options.refuse("a cell array", "time_column", "unit_column", "axes")
    padded = options.layout is None and not options.transpose and _is_padded(cells)
    if options.layout == "rows" or padded:
        spikes = read_trains(list(cells.flat), range(cells.size), options)
        words = "Each cell is taken as one unit, with {empty:#empty cell} as silent ones."
        words += " If the cells are units × trials, give {option}." if padded else ""
        empty = sum(not np.size(cell) for cell in cells.flat)
        return spikes.noting(
            Note("cells-as-units", words, caution=padded, empty=empty, option=_TRIALS)
        )
    if cells.ndim > 2:
        cause = f"the cells are {_size(cells)}, so not units × trials; save one such table, or, "
        raise InputError(cause, "if each cell is a unit, give ", _EACH)
    if options.layout != "trials":  # nothing in the numbers tells units from trials
        first, second = cells.shape
        readings = [
            Reading(None, 0, rows_words(first, second), (_TRIALS,)),
            Reading(None, 0, rows_words(second, first), (_TRIALS, _TURNED)),
            Reading(None, 0, f"{cells.size} units", (_EACH,)),
        ]
        clearly_best(readings, "this array")
    cells = cells.T if options.transpose else cells
    flat = read_trains(list(cells.flat), range(cells.size), replace(options, transpose=False))
    units, trial = np.divmod(flat.rows, cells.shape[1])
    trials = pd.Series(pd.Categorical.from_codes(trial, range(cells.shape[1])), name="the cells")
    spikes = with_trials(replace(flat, rows=units, units=pd.RangeIndex(len(cells))), trials)
    counts = np.bincount(flat.rows, minlength=cells.size).reshape(cells.shape)
    return spikes.noting(*_padding_caution(counts))


def _is_padded(cells: np.ndarray) -> bool:
    """Whether empty cells only fill up rows or columns, as in a table of channels × their units."""
    empty = np.array([not np.size(cell) for cell in cells.flat], dtype=int).reshape(cells.shape)
    trailing = ((np.diff(empty, axis=axis) >= 0).all() for axis in range(cells.ndim))
    return bool(empty.any()) and any(trailing)


def _padding_caution(counts: np.ndarray) -> list[Note]:
    """MATLAB fills up a unit's row with empty cells if it has fewer trials than the others."""
    empty = np.logical_and.accumulate(counts[:, ::-1] == 0, axis=1).sum(axis=1)
    expected = counts.sum(axis=1) * empty / np.maximum(counts.shape[1] - empty, 1)
    if not (units := np.flatnonzero(expected >= _MISSED).tolist()):
        return []
    words = (
        "The last trials of {count:#unit} ({units:listed}) are empty cells, which count as "
        "silence. If they were not recorded, remove them."
    )
    return [caution("empty-last-trials", words, count=len(units), units=units)]


def read_stack(array: np.ndarray, options: SpikeOptions) -> Raster:
    """A raster of units, trials and bins, in the order that the options give."""
    options.refuse("a raster, whose bin size is given later", *TIMING)
    options.refuse("a raster", "time_column", "unit_column")
    axes = _axes(array, options)
    stack = array.transpose([axes.index(name) for name in _AXES])
    units, trials, bins = stack.shape
    raster = as_raster(stack.reshape(units * trials, bins))
    # The advice to transpose a tall array is for those whose axes have no names.
    notes = without_code(raster.notes, "tall-raster")
    words = "The array of {shape} is taken as {axes}."
    order = Note("axes", words, shape=_size(array), axes=" × ".join(axes))
    return replace(raster, units=pd.RangeIndex(units), trials=trials, notes=(order, *notes))


def _size(array: np.ndarray) -> str:
    return " × ".join(f"{length:,}" for length in array.shape)


def _axes(array: np.ndarray, options: SpikeOptions) -> list[str]:
    """What each axis holds. The layout alone settles it only if the last axis is the longest."""
    if options.layout not in (None, "trials"):
        raise InputError(
            f"an array of {_size(array)} has trials; replace ", Option("layout"), " by ", _IN_ORDER
        )
    if options.axes is not None:
        options.refuse("an array whose axes are named", "transpose")
        return _parsed(options.axes)
    if options.layout == "trials" and array.shape[2] > max(array.shape[:2]):
        return ["trials", "units", "bins"] if options.transpose else list(_AXES)
    raise InputError(
        f"cannot tell which axes of this {_size(array)} array are the units, trials and time bins; "
        "name them in its order, as in ",
        _IN_ORDER,
        f" for {rows_words(*array.shape[:2])} of {count_of(array.shape[2], 'bin')}",
    )


def _parsed(axes: str | Sequence[str]) -> list[str]:
    words = re.findall(r"[a-z]+", str(axes).lower())
    names = ["bins" if word == "time" else word.removesuffix("s") + "s" for word in words]
    if sorted(names) != sorted(_AXES):
        cause = f"the axes {axes!r} do not name units, trials and bins once each; give them as in "
        raise InputError(cause, _IN_ORDER)
    return names
