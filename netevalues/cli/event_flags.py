"""The flags that say where the events are, and how to read them."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from click import option

import netevalues as ne
from netevalues._utils.errors import InputError, Option
from netevalues.spikes.data.time_units import SECONDS_IN

from . import options, values
from .running import Run
from .spike_flags import input_files
from .values import Choice

_FLAGS = {  # the keywords of `read_events`, and their flags after --events-
    "column": "column",
    "time_unit": "unit",
    "sample_rate": "rate",
    "sheet": "sheet",
    "skip_rows": "skip_rows",
    "separator": "separator",
}

event_file = options.together(
    option(
        "--events",
        metavar="FILE_OR_COLUMN",
        help="A file of event times, or a column of the NWB file's trials table. Leave it out if "
        "the spikes are cut into trials already.",
    ),
    option(
        "--where",
        multiple=True,
        metavar="NAME=VALUE",
        help="Keep the events with this value in that column. May be repeated.",
    ),
    options.column("events", "the event times"),
    option("--events-unit", type=Choice(*SECONDS_IN), help="Of the times in the file of events."),
    option("--events-rate", type=values.positive, metavar="HZ", help="If they are sample indices."),
    option("--events-sheet", metavar="NAME", help="As --sheet, for the file of events."),
    option("--events-skip-rows", metavar="ROWS", help="As --skip-rows."),
    option("--events-separator", help="As --separator."),
)


def read_given_events(
    run: Run, path: Path, flags: dict[str, Any], condition_column: str | None = None
) -> "ne.Events | None":
    """Take the flags of `event_file` out of `flags`, and read the events if any were given.

    It first checks that no output would overwrite the events, or the spikes at `path`.
    """
    events, where = flags.pop("events"), dict[str | int, list[str]]()
    how = {keyword: flags.pop(f"events_{flag}") for keyword, flag in _FLAGS.items()}
    for name, equals, value in (each.partition("=") for each in flags.pop("where")):
        if not equals:
            raise InputError(f"--where {name} has no value; write it as in --where side=left")
        where.setdefault(name, []).append(value)
    file = Path(os.path.expanduser(events or ""))
    run.check([*input_files(path), *([file] if file.is_file() else [])])
    if events is None:
        if where or condition_column or any(how.values()):
            raise InputError("a flag for the file of events was given, but no --events")
        return None
    if not file.is_file():
        if how["column"] or ".nwb" not in path.name.lower():
            raise InputError(f"--events {events} is no file; only NWB files hold events too")
        file, how["column"] = path, events
    how |= {"decimal": flags["decimal"], "encoding": flags["encoding"]}
    try:
        return ne.read_events(file, condition_column=condition_column, where=where, **how)
    except InputError as error:  # it must name the flags of the events, not those of the spikes
        parts = (
            replace(x, flag=f"--events-{_FLAGS[x.keyword]}".replace("_", "-"))
            if isinstance(x, Option) and x.keyword in _FLAGS and not x.flag
            else x
            for x in error.parts
        )
        raise InputError(*parts) from None
