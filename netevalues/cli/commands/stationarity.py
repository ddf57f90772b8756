"""`netevalues stationarity`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click import option

import netevalues as ne
from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note
from netevalues.cli import options, values
from netevalues.cli.running import Run
from netevalues.cli.spike_flags import input_files, spike_files
from netevalues.cli.values import Choice, Duration
from netevalues.spikes.data.time_units import duration_words

if TYPE_CHECKING:
    from netevalues.spikes.stationarity.api import StationarityNull, Window

_DEFAULT_BIN = 0.005


@click.command()
@click.argument("path", metavar="FILE_OR_FOLDER", type=options.INPUT_OR_FOLDER)
@option(
    "--null",
    type=Choice("pooled", "units", "exchangeable", "shift", "all"),
    default="pooled",
    help="One constant rate for all units (the default) or for each; windows in any order, or "
    "trials shifted in time, which both allow bursts; or all that suit. Start with all.",
)
@option(
    "--bin",
    "bin_size",
    type=values.seconds,
    metavar="TIME",
    help="The width of a bin: by default 5ms. For a raster, the width of its columns.",
)
@option(
    "--start",
    type=values.seconds,
    metavar="TIME",
    help="By default the file's start, or 0 unless a long silence follows.",
)
@option("--stop", type=values.seconds, metavar="TIME", help="By default its end, or last spike.")
@option(
    "--exclude",
    type=values.seconds,
    nargs=2,
    multiple=True,
    metavar="FROM TO",
    help="Treat this span as unobserved. May be repeated.",
)
@option(
    "--window",
    type=values.window,
    default="auto",
    metavar="W",
    help="Bins in a window, or a time such as 2s. By default widths are chosen for you.",
)
@option("--independent-units", is_flag=True, help="Multiply the units' evidence, not average it.")
@option("--per-unit", is_flag=True, help="Show which units change; --csv then saves that table.")
@options.testing
@options.exact_pvalue
@spike_files
def stationarity(
    run: Run,
    path: Path,
    null: "StationarityNull",
    bin_size: float | None,
    start: float | None,
    stop: float | None,
    exclude: tuple[tuple[float, float], ...],
    window: "Window | Duration",
    independent_units: bool,
    per_unit: bool,
    **reading: Any,
) -> None:
    """Does the firing rate change over time?

    Reads spike times or a raster from text, Excel, Parquet, R, NumPy, MATLAB or NWB, or from a
    sorter's folder. A TIME is in seconds, or has a unit as in 5ms or 2min. Flags from --layout on
    are needed only where the file is ambiguous.

    \b
    netevalues stationarity spikes.csv --null all --per-unit
    netevalues stationarity kilosort_output --sample-rate 30000 --plot raster.png
    """
    run.check(input_files(path))
    if per_unit and null == "pooled":
        raise InputError("--per-unit needs --null units or --null exchangeable, shift or all")

    raster = _binned(ne.read_spikes(path, **reading), bin_size, start, stop, exclude)
    if isinstance(window, Duration):
        if raster.bin_size is None:
            raise InputError("--window is a time, but the raster's bins have no width; give --bin")
        window = raster.whole_bins(window.seconds, Option("window"))
    result = ne.stationarity_test(
        raster,
        null=null,
        window=window,
        prior=run.chosen_prior(),
        independent_units=independent_units,
    )
    run.finish(result, result.units(run.level) if per_unit else None)


def _binned(
    data: "ne.Spikes | ne.Raster",
    bin_size: float | None,
    start: float | None,
    stop: float | None,
    exclude: tuple[tuple[float, float], ...],
) -> "ne.Raster":
    from netevalues.spikes.data.raster import span_words

    if bin_size is None and isinstance(data, ne.Raster):
        if start is None and stop is None and not exclude:
            return data
        if (bin_size := data.bin_size) is None:
            raise InputError("--start, --stop and --exclude are times; give the raster's --bin too")
    width = _DEFAULT_BIN if bin_size is None else bin_size
    raster = ne.bin_spikes(data, width, t_start=start, t_stop=stop, exclude=list(exclude) or None)
    span = span_words(raster.t_start, raster.t_stop, width)
    words, step = "Took {bins:,} bins of {step}, from {span}.", duration_words(width)
    return raster.noting(Note("binned", words, bins=raster.n_bins, step=step, span=span))
