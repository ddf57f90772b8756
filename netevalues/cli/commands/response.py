"""`netevalues response`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click import option

import netevalues as ne
from netevalues._utils.errors import InputError
from netevalues._utils.notes import caution
from netevalues.cli import options, values
from netevalues.cli.event_flags import event_file, read_given_events
from netevalues.cli.running import Run
from netevalues.cli.spike_flags import spike_files
from netevalues.cli.values import Choice

if TYPE_CHECKING:
    from netevalues.spikes.responses.nulls import ResponseNull


@click.command()
@click.argument("path", metavar="FILE_OR_FOLDER", type=options.INPUT_OR_FOLDER)
@option("--stop", type=values.seconds, metavar="TIME", required=True, help="The end of a trial.")
@option("--start", type=values.seconds, metavar="TIME", default="0", help="Its start, as in -0.5s.")
@option(
    "--null",
    type=Choice("shift", "rotation"),
    default="shift",
    help="Trials shifted in time (the default), which allows bursts of any length; or circularly, "
    "which finds far more in few trials.",
)
@option(
    "--blank",
    type=values.seconds,
    nargs=2,
    metavar="FROM TO",
    help="Leave out this span around each event, as in -2ms 10ms for a stimulus artefact.",
)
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
@options.testing_with_learning
@options.exact_pvalue
@spike_files
def response(
    run: Run,
    path: Path,
    stop: float,
    start: float,
    null: "ResponseNull",
    blank: tuple[float, float] | None,
    unit: str | None,
    skip_overlaps: bool,
    per_unit: bool,
    bin_size: float | None,
    **reading: Any,
) -> None:
    """Which units respond to these events?

    Reads spikes as `stationarity` does. --start and --stop are times from each event; a response
    that may last throughout needs a --start before it. With --ledger and --learn, add trials batch
    by batch, and stop once the --unit is shown to respond. With --exact-pvalue, units are named
    by Benjamini–Hochberg on their exact p-values against the rotation null.

    \b
    netevalues response spikes.csv --events tones.csv --start -0.5s --stop 1s --null rotation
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
        null=null,
        blank=blank,
        unit=unit,
        skip_overlaps=skip_overlaps,
        prior=run.chosen_prior(),
        bin_size=bin_size,
    )
    exact = run.exact_pvalue
    if exact and null != "rotation":
        words = "The exact p-values are against the rotation null, the one that can be drawn from."
        result = replace(result, notes=(*result.notes, caution("exact-by-rotation", words)))
    run.finish(result, result.units(run.level, exact) if per_unit or exact else None)
