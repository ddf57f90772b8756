"""`netevalues selectivity`."""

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
@option("--condition-column", metavar="NAME", required=True, help="That of the conditions.")
@option("--given", metavar="NAME", help="A column of blocks, within which alone to exchange.")
@option("--stop", type=values.seconds, metavar="TIME", required=True, help="The end of a trial.")
@option("--start", type=values.seconds, metavar="TIME", default="0", help="Its start, as in 50ms.")
@option(
    "--conditions",
    type=options.INPUT,
    help="For spikes that are cut into trials already: a table with a row per trial. By default "
    "the conditions are then a column or variable of FILE.",
)
@option("--unit", metavar="NAME", help="Test this unit alone.")
@option("--skip-overlaps", is_flag=True, help="Leave out events whose trials would overlap.")
@option("--per-unit", is_flag=True, help="Show each unit's rates; --csv then saves that table.")
@option("--bin", "bin_size", type=values.seconds, metavar="TIME", help="Of a raster's columns.")
@event_file
@options.seed
@options.testing_with_learning
@options.exact_pvalue
@spike_files
def selectivity(
    run: Run,
    path: Path,
    condition_column: str,
    given: str | None,
    conditions: Path | None,
    per_unit: bool,
    **flags: Any,
) -> None:
    """Which units tell the conditions apart?

    Reads spikes and events as `response` does. A unit may differ in its number of spikes or in
    their timing. With --ledger and --learn, add trials batch by batch.

    \b
    netevalues selectivity spikes.csv --events gratings.csv --condition-column direction --stop 2s
    netevalues selectivity session.nwb --events start_time --condition-column side --stop 1s
    """
    keywords = ("start", "stop", "unit", "skip_overlaps", "bin_size", "seed")
    settings, cut = {name: flags.pop(name) for name in keywords}, flags["events"] is None
    if conditions and not cut:
        raise InputError("with --events, the conditions are a column there; leave out --conditions")
    if conditions:
        run.check([conditions])
    blocks = read_given_events(run, path, dict(flags), given) if given and not cut else None
    events = read_given_events(run, path, flags, None if cut else condition_column)
    spikes = ne.read_spikes(path, **flags)
    labels, groups = None, blocks and blocks.conditions
    if cut:
        from netevalues.cli.label_files import as_labels, column_named, read_columns

        if spikes.trials == 1:
            raise InputError(
                "these spikes are not cut into trials; give --events or --layout trials"
            )
        columns = read_columns(conditions or path)
        labels = as_labels(column_named(columns, condition_column, "condition_column"))
        if len(labels) != spikes.trials:
            raise InputError(
                f"{conditions or path} has {len(labels):,} conditions for {spikes.trials:,} "
                "trials; give --conditions a table with one row for each trial"
            )
        groups = as_labels(column_named(columns, given, "given")) if given else None
    prior = run.learned_or_chosen_prior()
    result = ne.selectivity_test(spikes, events, labels, given=groups, prior=prior, **settings)
    run.finish(result, result.units(run.level, run.exact_pvalue) if per_unit else None)
