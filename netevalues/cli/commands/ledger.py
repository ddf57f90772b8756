"""`netevalues ledger`."""

from pathlib import Path

import click

import netevalues as ne
from netevalues.cli import options, output


@click.command()
@click.argument("file", type=options.INPUT)
@options.outputs
def ledger(
    file: Path, as_json: bool, plot: Path | None, csv: Path | None, report: Path | None
) -> None:
    """Show the running evidence of a ledger.

    Any test adds a batch to FILE when given --ledger FILE. This command only reads it.

    \b
    netevalues community monday.csv --partition classes.csv --ledger study.json
    netevalues ledger study.json --plot evidence.png
    """
    output.check_paths([file], {"--plot": plot, "--csv": csv, "--report": report})
    sequence = ne.SequentialTest.load(file)
    if plot:
        output.write({plot: output.as_image(sequence, plot)})
    if csv:
        output.write({csv: output.as_csv(sequence.to_frame())})
    if report:
        sequence.save_report(report)
    click.echo(output.as_json(sequence.to_dict()) if as_json else sequence.summary())
