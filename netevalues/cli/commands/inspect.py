"""`netevalues inspect`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args

import click
from click import option
from click.core import ParameterSource

from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import as_note, at_level, with_code, without_code
from netevalues.cli import options, output
from netevalues.cli.values import Choice
from netevalues.networks.readers.registry import FORMATS
from netevalues.tables.readers.choices import TableFormat

from .community import community
from .degrees import degrees
from .stationarity import stationarity
from .tables import table

if TYPE_CHECKING:
    from netevalues.cli.descriptions import Description

_READ_AS = {  # each reading, and the other commands that share it
    "community": ("compare",),
    "degrees": ("structure",),
    "stationarity": ("response", "selectivity"),
    "table": (),
    "partition": (),
}
_COMMANDS = {name: kind for kind, others in _READ_AS.items() for name in (kind, *others)}
_READING = (
    "directed source_column target_column weight_column layer_attribute skip_columns relation "
    "variable sample_rate time_unit good_only layout time_column unit_column transpose axes "
    "groups group_column outcome_column success decimal header separator encoding sheet "
    "node_column label_column partition_header skip_rows relation_column size_column "
    "skip_missing trial_column first_bin threshold"
)


@click.command()
@click.argument("path", metavar="FILE_OR_FOLDER", type=options.INPUT_OR_FOLDER)
@option(
    "--as",
    "command",
    type=Choice(*_COMMANDS),
    help="Read it as this command would, or as a partition. By default all that fit are listed.",
)
@option("--json", "as_json", is_flag=True, help="Print strict JSON instead of text.")
@option(
    "--format",
    type=Choice(*FORMATS.names, *get_args(TableFormat)),
    help="By default it is found from the file.",
)
def inspect(path: Path, command: str | None, as_json: bool, **reading: Any) -> None:
    """Show how a file would be read, without running a test.

    Prints its kind, its shape, the chosen columns, the first rows as they were understood, and
    the flags that change them. Those flags work here as in the tests. Any other readings that
    fit are listed below the likeliest.

    \b
    netevalues inspect visits.csv
    netevalues inspect recording.mat --as stationarity --variable spikes
    """
    from netevalues.cli.inspection import readings

    context = click.get_current_context()
    given = {
        name: value
        for name, value in reading.items()
        if context.get_parameter_source(name) is ParameterSource.COMMANDLINE
    }
    found = readings(path, command and _COMMANDS[command], given)
    found = {command or name: each for name, each in found.items()}
    name, first = next(iter(found.items()))
    others = [_summary(*each) for each in found.items()]
    if isinstance(first, InputError):
        fitting = "".join(
            f"; as `{x['command']}` it is {x['reading']}" for x in others if x["settled"]
        )
        hint = f" (read as for `{name}`{fitting}; see --as)"
        raise InputError(*first.parts, "" if command else hint)
    facts = _facts(name, first) | {"readings": others}
    click.echo(output.as_json(facts) if as_json else _as_text(path, facts))


def _summary(command: str, found: "Description | InputError") -> dict[str, Any]:
    if isinstance(found, InputError):
        return {"command": command, "settled": False, "reading": found.for_command_line()}
    return {"command": command, "settled": True, "reading": f"{found.kind}: {found.shape}"}


def _facts(command: str, found: "Description") -> dict[str, Any]:
    from netevalues.results.report import plain_cautions

    return {
        "kind": found.kind,
        "command": command,
        "shape": found.shape,
        "columns": found.columns,
        "rows": found.rows,
        "flags": [Option(keyword).as_flag() for keyword in found.keywords],
        **plain_cautions(at_level(found.notes, "caution")),
        "notes": at_level(found.notes, "note"),
    }


def _as_text(path: Path, facts: dict[str, Any]) -> str:
    from netevalues.results.report import as_text, caution_rows, printable

    command = "community --partition" if facts["command"] == "partition" else facts["command"]
    cautions = list(map(as_note, facts["cautions"], facts["caution_codes"]))
    columns = "; ".join(f"{role}: {name}" for role, name in facts["columns"].items())
    rows = [
        ("Kind", f"{facts['kind']}, for `netevalues {command}`"),
        ("Shape", facts["shape"]),
        *(("Data", note) for note in with_code(facts["notes"], "read")),
        *([("Columns", columns)] if columns else []),
        *caution_rows(cautions),
        *(("Note", note) for note in without_code(facts["notes"], "read")),
        *(("Or", f"--as {x['command']}: {x['reading']}") for x in facts["readings"][1:]),
        ("Flags", ", ".join(["--as", *facts["flags"]])),
    ]
    cells = [[printable(cell) for cell in row] for row in facts["rows"]]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
    return "\n".join(
        [as_text(path.name or str(path), rows), "", "First rows, as understood", *lines]
    )


_shared = {
    each.name: each for test in (table, stationarity, degrees, community) for each in test.params
}
inspect.params += [_shared[name] for name in _READING.split()]
