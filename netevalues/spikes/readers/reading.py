"""Reading spike times and rasters from files."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from netevalues._utils.errors import InputError, check_choice
from netevalues._utils.notes import Note, caution
from netevalues._utils.progress import progress_bar
from netevalues._utils.wording import count_of
from netevalues.io.columns.cells import Column, DecimalMark, is_missing, odd_names
from netevalues.io.r_data import is_r_data
from netevalues.io.registry import Format, Registry
from netevalues.io.skipping import SkipRows
from netevalues.io.source import Source, blaming, opened
from netevalues.io.variables import HDF5_MAGIC, NUMPY_MAGIC
from netevalues.provenance.origin import PathLike
from netevalues.spikes.data.raster import Raster
from netevalues.spikes.data.time_units import TimeUnit
from netevalues.spikes.data.times import ticks_per_second
from netevalues.spikes.data.trains import Spikes, rows_words

from .options import ColumnChoice, SpikeLayout, SpikeOptions
from .sorters.folders import find_sorting
from .sorters.klusters import without_partner

# A new format is a reader and an entry here. A reader returns the data, and the format in words.
_FORMATS = Registry[Callable[[Source, SpikeOptions], tuple[Spikes | Raster, str]]](
    "netevalues.spikes.readers",
    Format("arrays", "arrays:read_arrays", (".npy", ".npz", ".mat"), (NUMPY_MAGIC, b"MATLAB")),
    Format("nwb", "nwb:read_nwb", (".nwb",), magic=(HDF5_MAGIC,)),
    Format("table", "text:read_text"),
)


@progress_bar("Reading")
def read_spikes(
    path: PathLike,
    *,
    sample_rate: float | None = None,
    time_unit: TimeUnit | None = None,
    layout: SpikeLayout | None = None,
    time_column: Column | None = None,
    unit_column: ColumnChoice = None,
    trial_column: ColumnChoice = None,
    skip_columns: ColumnChoice = None,
    variable: str | None = None,
    transpose: bool = False,
    axes: str | Sequence[str] | None = None,
    first_bin: float | None = None,
    threshold: float | None = None,
    good_only: bool = False,
    header: bool | None = None,
    skip_rows: SkipRows | None = None,
    separator: str | None = None,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> Spikes | Raster:
    """Read spike times for `bin_spikes`, or a raster that is binned already.

    The note with the code "read" says what was read.

    Parameters
    ----------
    path
        A table (text, Excel, Parquet or R), a .npy, .npz, .mat or NWB file, or the output of
        Kilosort, Phy, ALF or Klusters. Files may be compressed.
    sample_rate
        In Hz, if the times are sample indices. Phy's params.py and Klusters' .xml give it.
    time_unit
        As in `bin_spikes`. By default seconds, or what a header such as "time_ms" says.
    layout
        "long" (a row per spike), "wide" (a column of times per unit), "rows" (a row of times per
        unit), "raster" (units × time bins) or "trials" (cells of units × trials, a raster of
        units × trials × bins, or a row of times or bins for each trial of one unit). By default
        it is found from the contents.
    time_column, unit_column, trial_column
        For the long layout: headings, numbers from 1, or variables of a .mat or .npz file.
        Several columns, in a list or with commas, may name a unit or a trial together, and "none"
        says that there is only one.
    skip_columns
        The columns of a table to leave out, given likewise; "none" keeps all.
    variable
        The variable of a .mat or .npz file that holds the spikes, or an NWB file's units table.
        Several variables, as in "a,b" or "sig*", are a unit each.
    transpose
        Whether a raster has time in its rows, or trials come before units.
    axes
        The order of the axes of a raster in three dimensions, such as "bins,units,trials".
    first_bin
        The time in seconds at which a raster's first column starts, such as -0.5 before an event.
    threshold
        A raster's entries above it are active, as for deconvolved calcium signals.
    good_only
        Keep only the units labelled "good" by Phy, ALF or NWB, or Klusters' clusters from 2 on.
    header, skip_rows, separator, decimal, encoding, sheet
        For tables, as in `read_graph`. By default each is found from the file.

    Returns
    -------
    Spikes or Raster
        Times in seconds, or a raster without a bin size. Its `origin` names the file.

    Raises
    ------
    InputError
        If the file is damaged or holds no spikes, its layout or unit of time is in doubt, or an
        argument does not apply to it. The error's `options` are the settings that settle it.
    MissingDependencyError
        If the format needs a library that is not installed.

    Examples
    --------
    >>> import pathlib, tempfile, netevalues as ne
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "spikes.csv")
    ...     _ = path.write_text("unit,time\\na,0.25\\nb,0.5\\na,1.75\\n")
    ...     ne.read_spikes(path)
    <Spikes: 3 spikes of 2 units>
    """
    keywords = {name: value for name, value in locals().items() if name not in ("path", "encoding")}
    return read_with(path, encoding, SpikeOptions(**keywords))


def read_with(path: PathLike, encoding: str | None, options: SpikeOptions) -> Spikes | Raster:
    """As `read_spikes`. Afterwards `options.allowed` lists those that apply to this file."""
    ticks_per_second(options.sample_rate, options.time_unit)  # checks both before any reading
    if options.layout is not None:
        check_choice("layout", options.layout, SpikeLayout)
    if isinstance(path, str | os.PathLike):
        with blaming(path):
            if sorting := find_sorting(path):
                place = Path(os.path.expanduser(path)).resolve()
                return _described(sorting[0](options), place, sorting[1], [])
    with opened(path, encoding, skip_rows=options.skip_rows) as source:
        if source.start.startswith(b"\x80") and source.suffix in (".pkl", ".pickle", ".p"):
            raise InputError("this is a pickle, which could run code; save it as .npy or .csv")
        if is_r_data(source) and options.variable is not None:
            options = replace(options, sheet=options.variable, variable=None)
        source.note(*without_partner(source.path))
        data, kind = _FORMATS.reader(_FORMATS.recognise(source) or "table")(source, options)
        return _described(replace(data, origin=source.origin()), source.path, kind, source.notes)


def _described(data: Spikes | Raster, path: Path, kind: str, notes: list[str]) -> Spikes | Raster:
    rows = rows_words(len(data.units), data.trials)
    if isinstance(data, Raster):
        what = f"a raster of {rows} × {count_of(data.n_bins, 'bin')}, {len(data.active):,} active"
    elif len(data):
        span = f"{data.times.min():.6g} to {data.times.max():.6g} s"
        what = f"{count_of(len(data), 'spike')} of {rows}, from {span}"
    else:
        raise InputError("it holds no spikes")
    words = "Read {file} as {format}: {contents}."
    read = Note("read", words, file=path.name, format=kind, contents=what)
    return replace(data, notes=(read, *notes, *data.notes, *_odd_units(data.units)))


def _odd_units(units: pd.Index) -> list[Note]:
    """Cautions on names that look like slips, or like missing values."""
    if missing := [name for name in units if isinstance(name, str) and is_missing(name)]:
        words = "{names:listed} was read as a unit. If it marks unsorted spikes, delete its rows."
        return [caution("missing-as-name", words, names=missing)]
    return odd_names(units, "units", caution=True)
