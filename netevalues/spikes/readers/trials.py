"""Arrays with an axis of trials: cells of units × trials, and rasters of three dimensions."""

import re
from dataclasses import replace

import numpy as np

from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note, caution
from netevalues._utils.wording import count_of
from netevalues.spikes.data.raster import Raster
from netevalues.spikes.data.trains import Spikes, rows_words

from .layouts import AS_TRIALS, TURNED, in_trials, read_raster, read_trains
from .options import SpikeOptions

_EACH = Option("layout", "rows")
_AXES = ("units", "trials", "bins")
_IN_ORDER = Option("axes", ",".join(_AXES))
_MISSED = 10  # spikes expected in a run of empty trials, which chance then leaves empty at 5e-5


def read_cells(cells: np.ndarray, options: SpikeOptions) -> Spikes | Raster:
    """A table of trains: a unit in each cell, unless the layout says units × trials."""
    if options.layout != "trials":  # nothing in the numbers tells units from trials
        spikes = read_trains(list(cells.flat), range(cells.size), options)
        words = "Each of the {shape} cells is taken as one unit."
        advice = "If they are units × trials, give {trials}, with {turned} for trials × units."
        values = {"shape": _size(cells), "trials": AS_TRIALS, "turned": TURNED}
        doubt = options.layout is None
        return spikes.noting(Note("cells-as-units", words, advice * doubt, caution=doubt, **values))
    if cells.ndim > 2:
        cause = f"the cells are {_size(cells)}, so not units × trials; save one such table, or, "
        raise InputError(cause, "if each cell is a unit, give ", _EACH)
    cells = cells.T if options.transpose else cells
    flat = read_trains(list(cells.flat), range(cells.size), replace(options, transpose=False))
    counts = np.bincount(flat.rows, minlength=cells.size).reshape(cells.shape)
    return in_trials(flat, cells.shape[1]).noting(*_padding_caution(counts))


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
    return [caution("empty-trials", words, count=len(units), units=units)]


def read_stack(array: np.ndarray, options: SpikeOptions) -> Spikes | Raster:
    """A raster of units, trials and bins, in the order that the options give."""
    axes = _axes(array, options)
    stack = array.transpose([axes.index(name) for name in _AXES])
    raster = read_raster(stack.reshape(-1, stack.shape[2]), options, None)
    words = "The array of {shape} is taken as {axes}."
    order = Note("axes", words, shape=_size(array), axes=" × ".join(axes))
    return in_trials(raster, stack.shape[1]).noting(order)


def _size(array: np.ndarray) -> str:
    return " × ".join(f"{length:,}" for length in array.shape)


def _axes(array: np.ndarray, options: SpikeOptions) -> list[str]:
    """What each axis holds. The layout alone settles it only if the last axis is the longest."""
    if options.layout not in (None, "trials"):
        cause = f"an array of {_size(array)} has trials; replace "
        raise InputError(cause, Option("layout"), " by ", _IN_ORDER)
    if options.axes is not None:
        options.refuse("an array whose axes are named", "transpose")
        words = re.findall(r"[a-z]+", str(options.axes).lower())
        names = ["bins" if word == "time" else word.removesuffix("s") + "s" for word in words]
        if sorted(names) != sorted(_AXES):
            cause = f"the axes {options.axes!r} do not name units, trials and bins once each; "
            raise InputError(cause, "give them as in ", _IN_ORDER)
        return names
    if options.layout == "trials" and array.shape[2] > max(array.shape[:2]):
        return ["trials", "units", "bins"] if options.transpose else list(_AXES)
    raise InputError(
        f"cannot tell which axes of this {_size(array)} array are the units, trials and time bins; "
        "name them in its order, as in ",
        _IN_ORDER,
        f" for {rows_words(*array.shape[:2])} of {count_of(array.shape[2], 'bin')}",
    )
