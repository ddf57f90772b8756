"""The `netevalues` command. Heavy libraries are imported inside the commands, so help is quick."""

import atexit
import gc

import click

from netevalues import __version__

from .commands.community import community
from .commands.compare import compare
from .commands.degrees import degrees
from .commands.demo import demo
from .commands.inspect import inspect
from .commands.ledger import ledger
from .commands.response import response
from .commands.selectivity import selectivity
from .commands.stationarity import stationarity
from .commands.structure import structure
from .commands.tables import table
from .failure import OneLineErrors


def _tune_memory() -> None:
    """Settings for a short process, which save a tenth of the time on a large file."""
    gc.set_threshold(100_000)  # imports make many objects and little garbage
    atexit.register(gc.freeze)  # spares the last collection, over every name that was read
    bytes(2**24)  # once it has freed this much, glibc reuses a chunk's memory for the next one


@click.group(
    "netevalues",
    cls=OneLineErrors,
    commands=[
        demo,
        inspect,
        table,
        community,
        degrees,
        structure,
        compare,
        stationarity,
        response,
        selectivity,
        ledger,
    ],
    invoke_without_command=True,
    subcommand_metavar="COMMAND [ARGS]...",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, message="netevalues %(version)s")
@click.pass_context
def main(context: click.Context) -> None:
    """Test networks and spike trains with e-values.

    An e-value of 20 or more (ln e >= 3) rejects the null at level 0.05. Evidence from separate
    batches of data multiplies, and you may stop whenever you like: see --ledger.

    Start with `netevalues demo`. The exit status is 0 whatever the verdict, and 2 for bad input.
    """
    _tune_memory()
    if context.invoked_subcommand is None:
        click.echo(context.get_help())
