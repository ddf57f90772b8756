"""What a block of numbers from a file means: a raster, or times in rows or in columns."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal

import numpy as np
import pandas as pd
from scipy import sparse

from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note
from netevalues.io.columns.cells import Column, DecimalMark, find_column, find_several
from netevalues.spikes.adapters.activity import as_raster
from netevalues.spikes.adapters.frames import from_frame
from netevalues.spikes.adapters.recognition import looks_binned
from netevalues.spikes.data.raster import Raster
from netevalues.spikes.data.time_units import TimeUnit
from netevalues.spikes.data.times import all_whole, as_times
from netevalues.spikes.data.trains import Spikes, from_trains, in_seconds, unit_index
from netevalues.spikes.detect.order import rises, zero_padding
from netevalues.spikes.detect.unit_columns import holds_labels

SpikeLayout = Literal["long", "wide", "rows", "raster", "trials"]

TIMING = ("sample_rate", "time_unit")
SHAPE = ("layout", "time_column", "unit_column", "transpose")


@dataclass(frozen=True, kw_only=True)
class SpikeOptions:
    """The arguments of `read_spikes`."""

    sample_rate: float | None
    time_unit: TimeUnit | None
    layout: SpikeLayout | None
    time_column: Column | None
    unit_column: Column | Sequence[Column] | None
    skip_columns: Column | Sequence[Column] | None
    variable: str | None
    transpose: bool
    axes: str | Sequence[str] | None
    good_only: bool
    header: bool | None
    separator: str | None
    decimal: DecimalMark | None
    sheet: str | int | None
    allowed: list[str] = field(default_factory=list)  # filled by `allow`, for `inspect`

    def refuse(self, kind: str, *keywords: str) -> None:
        """An option that would have no effect on this `kind` of data is an error."""
        for name in keywords:
            if getattr(self, name) not in (None, False):
                raise InputError(Option(name), f" does not apply to {kind}; leave it out")

    def allow(self, kind: str, *keywords: str) -> None:
        """Refuse all the options but these."""
        self.allowed[:] = keywords
        self.refuse(kind, *(name for name in KEYWORDS if name not in keywords))

    def time(self, names: Sequence[Hashable]) -> Hashable | None:
        """The one of `names` that `time_column` asks for, if it was given."""
        if self.time_column is None:
            return None
        return names[find_column(_headings(names), self.time_column, "time_column")]

    def units(self, names: Sequence[Hashable]) -> tuple[Hashable, ...] | None:
        """Those of `names` that `unit_column` asks for, if it was given."""
        if self.unit_column is None:
            return None
        places = find_several(_headings(names), self.unit_column, "unit_column")
        return tuple(names[at] for at in places)

    @property
    def long(self) -> bool:
        """Whether the user has asked for a row per spike."""
        return self.layout == "long" or (self.time_column, self.unit_column) != (None, None)


KEYWORDS = tuple(each.name for each in fields(SpikeOptions) if each.name != "allowed")


def _headings(names: Sequence[Hashable]) -> list[str]:
    return [name if isinstance(name, str) else "" for name in names]


def read_long(frame: pd.DataFrame, options: SpikeOptions) -> Spikes:
    """A row per spike."""
    options.refuse("spike times", "transpose", "axes")
    time, units = options.time(list(frame)), options.units(list(frame))
    if time is not None and time in (units or ()):
        raise InputError(Option("time_column"), " is the same column as ", Option("unit_column"))
    timing = options.sample_rate, options.time_unit
    return from_frame(frame, *timing, time_column=time, unit_columns=units, long=True)


def read_trains(trains: Sequence[Any], names: Sequence[Hashable], options: SpikeOptions) -> Spikes:
    """An array of times for each unit."""
    options.refuse("spike times", "transpose", "axes", "time_column", "unit_column")
    return in_seconds(from_trains(trains, names), options.sample_rate, options.time_unit)


def read_raster(
    matrix: Any, options: SpikeOptions, names: Sequence[Hashable] | None = None
) -> Raster:
    """Units × time bins."""
    options.refuse("a raster, whose bin size is given later", *TIMING)
    options.refuse("a raster without trials", "axes")
    raster = as_raster(matrix.T if options.transpose else matrix)
    return raster if names is None else replace(raster, units=unit_index(names))


def read_matrix(matrix: Any, options: SpikeOptions) -> Spikes | Raster:
    """An array of numbers without names."""
    if sparse.issparse(matrix):
        return read_raster(matrix, options)
    if matrix.dtype.kind not in "biuf" or matrix.ndim > 2 or not matrix.size:
        raise InputError(
            f"an array of {matrix.dtype} with shape {matrix.shape} is neither spike times nor a "
            "raster; save numbers in up to three dimensions"
        )
    if max(matrix.shape, default=1) == matrix.size:
        matrix = matrix.ravel()
    layout = "long" if options.long else options.layout or layout_of_matrix(matrix)
    if layout == "trials":
        raise InputError(Option("layout", "trials"), " needs several trains, and this is one")
    if layout == "raster":
        return read_raster(matrix, options)
    if matrix.ndim == 1:
        return read_trains([matrix], [0], options)
    if layout == "long":
        return read_long(_as_long(matrix), options)
    trains = matrix if layout == "rows" else matrix.T
    return read_padded(trains, range(len(trains)), options, "row" if layout == "rows" else "column")


def _as_long(matrix: np.ndarray) -> pd.DataFrame:
    """A row per spike, with columns numbered from 1. Two long rows are the two columns."""
    table = matrix.T if len(matrix) == 2 < matrix.shape[1] else matrix
    return pd.DataFrame(table, columns=range(1, table.shape[1] + 1))


def read_padded(trains: Any, names: Sequence[Hashable], options: SpikeOptions, each: str) -> Spikes:
    """A row of times for each unit, filled up with NaN or with zeros."""
    times = as_times(trains, "the array")
    zeros = zero_padding(times)
    kept = [row[keep] for row, keep in zip(times, ~np.isnan(times) & ~zeros, strict=True)]
    words = "Each {each} is taken as one unit."
    spikes = read_trains(kept, names, options).noting(Note("trains-as-units", words, each=each))
    if zeros.any():
        words = "Took {count:#trailing zero} as padding."
        return spikes.noting(Note("zero-padding", words, count=int(zeros.sum())))
    return spikes


def holds_counts(matrix: np.ndarray) -> bool:
    """Whether these are spike counts in bins: small whole numbers, with zeros in between."""
    if looks_binned(matrix):
        return matrix.size > 2
    if not all_whole(np.nan_to_num(matrix.flat[:100])):
        return False
    values = matrix[matrix == matrix]
    # Counts stay below 100 and leave over 30 % of bins empty; times and labels do neither.
    small = values.min() == 0 and values.max() < 100 and all_whole(values)
    rows = np.atleast_2d(matrix)
    return bool(small and (values == 0).mean() > 0.3 and not rises(rows) and min(rows.shape) != 2)


def layout_of_matrix(matrix: np.ndarray) -> SpikeLayout:
    """The only layout that fits."""
    if holds_counts(matrix):
        return "raster"
    if matrix.ndim == 1:
        return "rows"
    if 2 in matrix.shape and any(holds_labels(column) for _, column in _as_long(matrix).items()):
        return "long"
    across = rises(matrix)
    if across != rises(matrix.T) and matrix.shape[1 if across else 0] > 2:
        return "rows" if across else "wide"
    raise InputError(
        f"cannot tell how these {len(matrix):,} × {matrix.shape[1]:,} numbers are laid out; give ",
        Option("layout"),
        " as 'long' (a row per spike), 'wide' (a column of times per unit), 'rows' (a row of "
        "times per unit) or 'raster' (units × time bins)",
    )
