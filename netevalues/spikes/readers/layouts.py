"""What a block of numbers from a file means: a raster, or times in rows or in columns."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note, caution, without_code
from netevalues.spikes.adapters.activity import as_raster
from netevalues.spikes.adapters.frames import from_long, from_wide, with_trials
from netevalues.spikes.data.raster import Raster
from netevalues.spikes.data.times import all_whole, as_seconds, as_times
from netevalues.spikes.data.trains import Spikes, from_trains, in_seconds, is_vector, unit_index
from netevalues.spikes.detect import numbers
from netevalues.spikes.detect.roles import columns_for, mentions

from .options import BINS, ROLES, TIMING, SpikeLayout, SpikeOptions

AS_TRIALS, TURNED = Option("layout", "trials"), Option("transpose", True)
_MOST_ROWS = 50_000_000  # a sparse matrix can declare any number at no cost
_MANY = 10  # trains
_LONGEST_TRIAL = 20  # seconds


def read_long(frame: pd.DataFrame, options: SpikeOptions) -> Spikes:
    """A row per spike."""
    options.refuse("spike times", *BINS, "axes")
    time, units, trials = chosen = [options.columns(role, list(frame)) for role in ROLES]
    roles: dict[Hashable, str] = {}
    for role, names in zip(ROLES, chosen, strict=True):
        for name in names or ():
            if roles.setdefault(name, role) != role:
                raise InputError(Option(roles[name]), " is the same column as ", Option(role))
    spikes = from_long(
        frame, options.sample_rate, options.time_unit, time and time[0], units, trials
    )
    has_trials = trials is not None or columns_for("trial", frame)
    return spikes if has_trials else _restarting(spikes, options)


def _restarting(spikes: Spikes, options: SpikeOptions) -> Spikes:
    """One list of times, in which trials may follow one another with a clock each."""
    steps = np.diff(spikes.times, prepend=-np.inf) if len(spikes.units) == 1 else np.zeros(0)
    if options.layout == "trials":
        if not (steps < 0).any():
            cause = " needs several trains, or times that start afresh; leave it out, or give "
            raise InputError(AS_TRIALS, cause, Option("trial_column"))
        return with_trials(spikes, np.cumsum(steps < 0), "the runs of rising times")
    count = len(steps) and int((steps < -np.ptp(spikes.times) / 2).sum())
    if options.stated_layout or not count or not numbers.mostly_rises(spikes.times):
        return spikes
    words = "The times start afresh {count:#time}; if each run is a trial, give {option}."
    return spikes.noting(caution("may-be-trials", words, count=count, option=AS_TRIALS))


def read_trains(trains: Sequence[Any], names: Sequence[Hashable], options: SpikeOptions) -> Spikes:
    """An array of times for each unit."""
    options.refuse("spike times", *BINS, *ROLES, "axes")
    return in_seconds(from_trains(trains, names), options.sample_rate, options.time_unit)


def read_raster(matrix: Any, options: SpikeOptions, names: Sequence[Hashable] | None) -> Raster:
    """Rows × time bins, of counts or of activity above a threshold."""
    options.refuse("a raster, whose bin size is given later", *TIMING, *ROLES)
    if sparse.issparse(matrix) and matrix.shape[0] > _MOST_ROWS:
        cause = f"it declares {matrix.shape[0]:,} rows, past the limit of {_MOST_ROWS:,}; if they "
        raise InputError(cause, "are time bins, give ", TURNED)
    raster, first = as_raster(_as_counts(matrix, options.threshold)), options.first_bin
    first = None if first is None else as_seconds(first, Option("first_bin"))
    units = raster.units if names is None else unit_index(names)
    return replace(
        raster, units=units, first_bin=first, notes=without_code(raster.notes, "tall-raster")
    )


def _as_counts(matrix: Any, level: float | None) -> Any:
    """The counts as they are, or 1 for each entry above the `level`."""
    if sparse.issparse(matrix):
        if isinstance(level, Real) and level < 0:
            raise InputError(Option("threshold"), " must be a number from 0 for a sparse matrix")
        matrix = matrix.tocsr().astype(float)
        matrix.data = _as_counts(matrix.data, level)
    elif level is not None:
        if not isinstance(level, Real) or not math.isfinite(level):
            raise InputError(Option("threshold"), " must be a number")
        return np.where(matrix == matrix, matrix > level, np.float32("nan"))
    elif matrix.dtype.kind in "if" and ((matrix < 0) | (np.floor(matrix) < matrix)).any():
        cause = "a raster holds spike counts, and these are fractions or below 0; to count a bin "
        raise InputError(
            cause, "as active above some level, give it as in ", Option("threshold", 0)
        )
    return matrix


def read_matrix(
    matrix: Any,
    options: SpikeOptions,
    name: str = "",
    rows: Sequence[Hashable] | None = None,
    columns: Sequence[Hashable] | None = None,
) -> Spikes | Raster:
    """An array of numbers, with the `name` of its variable and those of its rows and columns."""
    options.refuse("an array of two dimensions", "axes")
    if matrix.dtype.kind not in "biuf" or matrix.ndim > 2 or not math.prod(matrix.shape):
        raise InputError(
            f"an array of {matrix.dtype} with shape {matrix.shape} is neither spike times nor a "
            "raster; save numbers in up to three dimensions"
        )
    usual: SpikeLayout | None = "rows" if rows else "wide" if columns else None
    layout = "raster" if sparse.issparse(matrix) else layout_of(matrix, options, usual)
    if not sparse.issparse(matrix) and (
        matrix.ndim < 2 or (is_vector(matrix) and not rows and not columns)
    ):
        if layout == "raster":
            return read_raster(matrix.ravel(), options, None)
        return _restarting(read_trains([matrix.ravel()], [0], options), options)
    if layout == "long":
        return read_long(_as_long(matrix), options)
    if layout == "raster":
        turned = options.transpose
        raster = read_raster(matrix.T if turned else matrix, options, columns if turned else rows)
        return units_or_trials(raster.noting(*_tall(raster, options, rows)), options, name, layout)
    options = replace(options, transpose=options.transpose and options.layout != "trials")
    spikes = _read_padded(matrix, layout == "wide", columns if layout == "wide" else rows, options)
    return units_or_trials(spikes, options, name, layout)


def _as_long(matrix: np.ndarray) -> pd.DataFrame:
    """A row per spike, with columns numbered from 1. Two long rows are the two columns."""
    table = matrix.T if len(matrix) == 2 < matrix.shape[1] else matrix
    return pd.DataFrame(table, columns=range(1, table.shape[1] + 1))


def _read_padded(
    matrix: np.ndarray, wide: bool, names: Sequence[Hashable] | None, options: SpikeOptions
) -> Spikes:
    """A row or a column of times for each unit, filled up with NaN or with zeros."""
    options.refuse("spike times", *BINS)
    times = as_times(matrix.T if wide else matrix, "the array")
    zeros = numbers.zero_padding(times)
    if wide:
        frame = pd.DataFrame(np.where(zeros, np.nan, times).T, columns=names)
        keep_all = names is None or options.skip_columns is not None
        spikes = from_wide(frame, options.sample_rate, options.time_unit, keep_all=keep_all)
    else:
        trains = [row[keep] for row, keep in zip(times, ~np.isnan(times) & ~zeros, strict=True)]
        spikes = read_trains(trains, names or range(len(trains)), options)
        spikes = spikes.noting(Note("trains-as-units", "Each row is taken as one unit."))
    words = "Took {count:#trailing zero} as padding."
    note = Note("zero-padding", words, count=int(zeros.sum()))
    return spikes.noting(note) if zeros.any() else spikes


def layout_of(
    matrix: np.ndarray, options: SpikeOptions, named: SpikeLayout | None = None
) -> SpikeLayout:
    """The layout that the user states, that in which trains are `named`, or the only one to fit."""
    if (stated := options.stated_layout) and stated != "trials":
        return stated
    binned = numbers.holds_counts(matrix) or numbers.holds_activity(matrix)
    if binned or options.given("first_bin", "threshold"):
        return "raster"
    if is_vector(matrix):
        return named or "rows"
    across, down = numbers.rises(matrix), numbers.rises(matrix.T)
    if stated == "trials":
        return _layout_of_trials(matrix, options.transpose or (down and not across))
    if named:  # unless the headings only number the spikes of each row
        return "rows" if across and not down and matrix.shape[1] > len(matrix) else named
    return _layout_without_names(matrix, across, down)


def _layout_without_names(matrix: np.ndarray, across: bool, down: bool) -> SpikeLayout:
    if 2 in matrix.shape and _as_long(matrix).apply(numbers.holds_labels).any():
        return "long"
    if across != down and matrix.shape[1 if across else 0] > 2:
        return "rows" if across else "wide"
    raise InputError(
        f"cannot tell how these {len(matrix):,} × {matrix.shape[1]:,} numbers are laid out; give ",
        Option("layout"),
        " as 'long' (a row per spike), 'wide' (a column of times per unit), 'rows' (a row of "
        "times per unit), 'trials' (a row per trial) or 'raster' (units × time bins)",
    )


def _layout_of_trials(matrix: np.ndarray, turned: bool) -> SpikeLayout:
    """Times, unless they are whole numbers that rise no more often than counts do."""
    rows = matrix.T if turned else matrix
    if all_whole(rows) and not numbers.rises(rows) and (rows[:, 1:] > rows[:, :-1]).mean() < 2 / 3:
        return "raster"
    return "wide" if turned else "rows"


def _tall(raster: Raster, options: SpikeOptions, names: Sequence[Hashable] | None) -> list[Note]:
    rows, bins = raster.shape
    if rows <= bins or names or options.transpose or options.layout == "trials":
        return []
    words = (
        "The {rows:,} rows are taken as units, over only {bins:,} time bins. If they are time, "
        "give {turned}; if they are trials, {trials}."
    )
    return [caution("tall-raster", words, rows=rows, bins=bins, turned=TURNED, trials=AS_TRIALS)]


def in_trials(data: Spikes | Raster, trials: int) -> Spikes | Raster:
    """The same rows, of which each unit has `trials` in turn."""
    units = pd.RangeIndex(len(data.units) // trials)
    if isinstance(data, Raster):
        return replace(data, units=units, trials=trials)
    rows, places = np.divmod(data.rows, trials)
    spikes = replace(
        data, rows=rows, units=units, notes=without_code(data.notes, "trains-as-units")
    )
    return with_trials(spikes, pd.Categorical.from_codes(places, range(trials)), "the file")


def units_or_trials(
    data: Spikes | Raster, options: SpikeOptions, name: str, layout: SpikeLayout
) -> Spikes | Raster:
    """Trains that were read by `layout` as units: trials if the user says so, or else a check."""
    if options.layout == "trials" and data.trials == 1:
        return in_trials(data, len(data.units))
    if options.layout or data.trials > 1 or len(data.units) < 2:
        return data
    if not (sign := _sign_of_trials(data, name)):
        return data
    words = (
        "The {count:,} trains are taken as units, but {sign}. If they are the trials of one unit, "
        "give {as_trials}; if they are units, {as_units} says so."
    )
    ways = {"as_trials": AS_TRIALS, "as_units": Option("layout", layout)}
    return data.noting(caution("may-be-trials", words, count=len(data.units), sign=sign, **ways))


def _sign_of_trials(data: Spikes | Raster, name: str) -> str | None:
    if mentions(name, "trials"):
        return f"they are named {name[:60]!r}"
    if mentions(name, "units") or isinstance(data, Raster) or len(np.unique(data.rows)) < _MANY:
        return None
    first, last = data.times.min(), data.times.max()
    if max(-first, last) <= _LONGEST_TRIAL:
        return f"all lie within {first:.3g} to {last:.3g} s"
    ordered = (np.diff(data.times) >= 0).all() and (np.diff(data.rows) >= 0).all()
    return "each begins after the last has ended" if ordered else None
