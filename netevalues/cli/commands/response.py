"""`netevalues response`."""

from pathlib import Path
from typing import Any

import click
from click import option

import netevalues as ne
from netevalues._utils.errors import InputError
from netevalues.cli import options, values
from netevalues.cli.event_flags import event_file, read_given_events
from netevalues.cli.running import Run
from netevalues.cli.spike_flags import spike_files


@click.command()
@click.argument("path", metavar="FILE_OR_FOLDER", type=options.INPUT_OR_FOLDER)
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
@event_file
@options.testing
@spike_files
def response(
    run: Run,
    path: Path,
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
    onsets = read_given_events(run, path, reading)
    spikes = ne.read_spikes(path, **reading)
    if onsets is None and spikes.trials == 1:
        raise InputError(
            "these spikes are not cut into trials; give --events, or, if each row is a trial, "
            "--layout trials, or else `netevalues stationarity --null shift`"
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
