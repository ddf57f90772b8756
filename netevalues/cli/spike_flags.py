"""The flags that say how to read a file of spikes."""

from pathlib import Path

from click import option

from netevalues.spikes.data.time_units import SECONDS_IN

from . import options, values
from .values import Choice

_SORTER_FILES = (
    "spike_*.npy*",
    "cluster_*.tsv*",
    "cluster_groups.csv*",
    "params.py*",
    "*spikes.*.npy*",
    "*clusters.metrics.*",
    "*.xml",
    "*.res",
    "*.res.*",
    "*.clu",
    "*.clu.*",
)


def input_files(path: Path) -> list[Path]:
    """The files that reading spikes from `path` may open, which no output may overwrite."""
    folder = path if path.is_dir() else path.parent
    return [path, *(file for name in _SORTER_FILES for file in folder.glob(name))]


spike_files = options.together(
    option(
        "--sample-rate", type=values.positive, metavar="HZ", help="If times are sample indices."
    ),
    option("--time-unit", type=Choice(*SECONDS_IN), help="Of the times in the file."),
    option("--good-only", is_flag=True, help="Keep the units that the sorting labels good."),
    option(
        "--layout",
        type=Choice("long", "wide", "rows", "raster", "trials"),
        help="A row per spike; a column or row of times per unit; units × bins; a row per trial.",
    ),
    options.column("time", "the spike times"),
    options.column("unit", "the units; several with commas, or `none`"),
    options.column("trial", "the trials, given likewise"),
    option("--skip-columns", metavar="A,B", help="Columns to leave out, or `none`."),
    option(
        "--variable",
        metavar="NAME",
        help="Of a .mat or .npz file, or 'sig*' for one per unit; or an NWB table.",
    ),
    option("--transpose", is_flag=True, help="Time is in the rows, or trials come before units."),
    option("--axes", metavar="A,B,C", help="Of a 3-D raster, in order: as in units,trials,bins."),
    option(
        "--first-bin",
        type=values.seconds,
        metavar="TIME",
        help="When a raster's first column starts, as in -1s.",
    ),
    option(
        "--threshold", type=float, metavar="LEVEL", help="A raster's entries above it are active."
    ),
    options.decimal,
    options.text_files,
    options.skip_rows,
    options.sheet,
)
