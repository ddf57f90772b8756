"""`netevalues table`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args

import click
from click import option

import netevalues as ne
from netevalues.cli import options
from netevalues.cli.running import Run
from netevalues.cli.values import Choice
from netevalues.tables.readers.choices import GroupsIn, TableFormat

if TYPE_CHECKING:
    from netevalues.tables.contingency import Ensemble


@click.command()
@click.argument("file", type=options.INPUT)
@option(
    "--ensemble",
    type=Choice("microcanonical", "canonical"),
    default="microcanonical",
    help="The default is exact; canonical is solved numerically, for small tables.",
)
@options.testing
@options.exact_pvalue
@option(
    "--format",
    type=Choice(*get_args(TableFormat)),
    help="Ones and sizes, ones and zeros, or a row per observation.",
)
@option(
    "--groups", type=Choice(*get_args(GroupsIn)), help="Where a table of counts has its groups."
)
@options.column("group", "the groups' names")
@options.column("outcome", "the outcomes, or of the counts of ones")
@options.column("size", "the groups' sizes, or with --format counts of their zeros")
@options.column("weight", "how often each observation occurred, or `none`")
@option("--success", metavar="VALUE", help="The outcome that counts as a 1.")
@options.decimal
@options.text_files
@options.sheet
@options.skip_rows
def table(run: Run, file: Path, ensemble: "Ensemble", **reading: Any) -> None:
    """Do k groups share one probability of a 1?

    FILE is text, Excel, Parquet or R, with counts for each group or a row for each observation.
    Flags from --format on are needed only where the file is ambiguous.

    \b
    netevalues table trial.csv
    netevalues table patients.xlsx --group-column arm --outcome-column cured
    """
    run.check([file])

    counts = ne.read_table(file, **reading)
    run.finish(ne.contingency_test(counts, prior=run.chosen_prior(), ensemble=ensemble))
