"""Flags that several commands share. A reader's flag has the name of its keyword."""

from collections.abc import Callable
from dataclasses import fields
from functools import wraps
from pathlib import Path
from typing import Any

import click
from click import option

from . import values
from .running import Run
from .values import Choice

Decorator = Callable[[Callable[..., None]], Callable[..., None]]

INPUT = values.HomePath(exists=True, dir_okay=False, path_type=Path)
INPUT_OR_FOLDER = values.HomePath(exists=True, path_type=Path)
OUTPUT = values.HomePath(dir_okay=False, writable=True, path_type=Path)


def together(*decorators: Decorator) -> Decorator:
    """Several options as one, listed in the order given."""

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def column(name: str, holds: str) -> Decorator:
    """A flag that picks a column."""
    return option(f"--{name}-column", metavar="NAME", help=f"The column of {holds}.")


def _as_run(command: Callable[..., None]) -> Callable[..., None]:
    """Hand the flags of every test to the command as one `Run`."""

    @wraps(command)
    def bundled(**flags: Any) -> None:
        shared = {field.name: flags.pop(field.name) for field in fields(Run) if field.name in flags}
        command(Run(**shared), **flags)

    return bundled


outputs = together(
    option("--json", "as_json", is_flag=True, help="Print strict JSON instead of text."),
    option("--plot", type=OUTPUT, help="Save a figure: .png, .pdf or .svg. Needs matplotlib."),
    option("--csv", type=OUTPUT, help="Save the table behind the result as CSV."),
    option("--report", type=OUTPUT, help="Save one HTML page with the result and its figures."),
)


def _testing(priors: bool, learning: bool = False) -> Decorator:
    """Without `priors` or `learning`, their flags are left out of the help, and are refused."""
    return together(
        option(
            "--prior",
            type=values.prior,
            metavar="PRIOR",
            hidden=not priors,
            help="adaptive (the default), uniform, jeffreys, nml or beta:A,B.",
        ),
        option(
            "--alpha",
            type=values.level,
            metavar="LEVEL",
            help="The level of the verdict: by default the ledger's, or 0.05.",
        ),
        option("--details", is_flag=True, help="Also print the routine notes and each scale."),
        outputs,
        option(
            "--ledger",
            type=OUTPUT,
            help="Add the result to this running product, which is created if need be. "
            "Each batch must be new data.",
        ),
        option("--label", help="The batch's name in the ledger; by default the file's."),
        option(
            "--learn",
            is_flag=True,
            hidden=not (priors or learning),
            help="Fit the prior on the ledger's earlier batches.",
        ),
        option("--allow-repeat", is_flag=True, help="Add data that the ledger has counted before."),
        _as_run,
    )


testing, testing_without_priors = _testing(priors=True), _testing(priors=False)
testing_with_learning = _testing(priors=False, learning=True)

exact_pvalue = option(
    "--exact-pvalue",
    is_flag=True,
    help="Add the exact p-value. It holds for one planned look, so it cannot go with --ledger.",
)

text_files = together(
    option("--header/--no-header", default=None, help="Whether the first row holds headings."),
    option("--separator", help="A character, or tab, comma, semicolon, bar, space or none."),
    option("--encoding", help="Of a text file, such as utf-16 or cp1252."),
)
skip_rows = option(
    "--skip-rows",
    metavar="ROWS",
    help="How many lines to skip at the top, or which lines, as in 2-2 or 1,4.",
)
sheet = option("--sheet", metavar="NAME", help="The sheet of a workbook, or an R object.")
decimal = option("--decimal", type=Choice(".", ","), help="The decimal mark.")

seed = option(
    "--seed",
    type=click.IntRange(min=0),
    metavar="N",
    help="For the random numbers; by default a fresh one. Never pick the best of several.",
)
