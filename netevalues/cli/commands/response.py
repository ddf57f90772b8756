"""`netevalues response`."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import click
from click import option

import netevalues as ne
from netevalues._utils.errors import InputError, Option
from netevalues.cli import options, values
from netevalues.cli.running import Run
from netevalues.cli.spike_flags import input_files, spike_files
from netevalues.cli.values import Choice
from netevalues.spikes.data.time_units import SECONDS_IN

_EVENT_FLAGS = {  # the keywords of `read_events`, and their flags after --events-
    "column": "column",
    "time_unit": "unit",
    "sample_rate": "rate",
    "sheet": "sheet",
    "separator": "separator",
}


@click.command()
@click.argument("path", metavar="FILE_OR_FOLDER", type=options.INPUT_OR_FOLDER)
@option(
    "--events",
    metavar="FILE_OR_COLUMN",
    help="A file of event times, or a column of the NWB file's trials table. Leave it out if the "
    "spikes are cut into trials already.",
)
@option("--stop", type=values.seconds, metavar="TIME", required=True, help="The end of a trial.")
@option("--start", type=values.seconds, metavar="TIME", default="0", help="Its start, as in -0.5s.")
@option("--unit", metavar="NAME", help="Test this unit alone.")
@option("--skip-overlaps", is_flag=True, help="Leave out events whose trials would overlap.")
@option("--per-unit", is_flag=True, help="Show each unit's response; --csv then saves that table.")
@option(
    "--bin",
    "bin_size",
    type=values.seconds,
    metavar="TIME",
    help="By default 1ms, or the step of coarser times. For a raster, the width of its columns.",
)
@options.column("events", "the event times")
@option("--events-unit", type=Choice(*SECONDS_IN), help="Of the times in the file of events.")
@option("--events-rate", type=values.positive, metavar="HZ", help="If those are sample indices.")
@option("--events-sheet", metavar="NAME", help="As --sheet, for the file of events.")
@option("--events-separator", help="As --separator.")
@options.testing
@spike_files
def response(
    run: Run,
    path: Path,
    events: str | None,
    stop: float,
    start: float,
    unit: str | None,
    skip_overlaps: bool,
    per_unit: bool,
    bin_size: float | None,
    **reading: Any,
) -> None:
    """Which units respond to these events?

    Reads spikes as `stationarity` does. --start and --stop are times from each event; a response
    that may last throughout needs a --start before it. With --ledger and --learn, add trials batch
    by batch, and stop once the --unit is shown to respond.

    \b
    netevalues response spikes.csv --events tones.csv --start -0.5s --stop 1s --per-unit
    netevalues response session.nwb --events go_cue_time --stop 300ms --plot psth.png
    """
    file = Path(os.path.expanduser(events or ""))
    run.check([*input_files(path), *([file] if file.is_file() else [])])
    how = {keyword: reading.pop(f"events_{flag}") for keyword, flag in _EVENT_FLAGS.items()}
    onsets = None
    if events is not None:
        if not file.is_file():
            if how["column"] or ".nwb" not in path.name.lower():
                raise InputError(f"--events {events} is no file; only NWB files hold events too")
            file, how["column"] = path, events
        onsets = _read_events(file, decimal=reading["decimal"], encoding=reading["encoding"], **how)
    spikes = ne.read_spikes(path, **reading)
    if onsets is None and spikes.trials == 1:
        raise InputError(
            "these spikes are not cut into trials; give --events, or, if each row is a trial, "
            "--layout trials for a MATLAB or NumPy file, or else `netevalues stationarity --null "
            "shift`"
        )
    result = ne.response_test(
        spikes,
        onsets,
        start=start,
        stop=stop,
        unit=unit,
        skip_overlaps=skip_overlaps,
        prior=run.chosen_prior(),
        bin_size=bin_size,
    )
    run.finish(result, result.units(run.level) if per_unit else None)


def _read_events(file: Path, **how: Any) -> "ne.Events":
    """Its errors must name the flags of the events' file, and not those of the spikes'."""
    try:
        return ne.read_events(file, **how)
    except InputError as error:
        parts = (
            replace(x, flag=f"--events-{x.keyword}")
            if isinstance(x, Option) and x.keyword in ("sheet", "separator")
            else x
            for x in error.parts
        )
        raise InputError(*parts) from None
