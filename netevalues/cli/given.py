"""`--given`: known groups of nodes, which the null hypothesis keeps."""

import os
from pathlib import Path
from typing import Any

from click import option

import netevalues as ne
from netevalues._utils.errors import InputError, Option
from netevalues._utils.wording import listed

from . import options

given_flags = options.together(
    option(
        "--given",
        metavar="COLUMN_OR_FILE",
        help="Known groups that the null keeps, such as classrooms: a file of labels, a node "
        "attribute, or a column of the partition's file.",
    ),
    options.column("given", "the known groups, in their file"),
)
_SHARED_READING = ("node_column", "partition_header", "partition_separator", "partition_sheet")


def as_file(name: str | None) -> Path | None:
    """The file that a flag names, if it is one and not a column or an attribute."""
    path = os.path.expanduser(name or "")
    return Path(path) if os.path.isfile(path) else None


def read_given(
    given: str | None, column: str | None, network: Any, table: Path | None = None, **reading: Any
) -> Any:
    """What the two flags stand for, as a test's `given`.

    `table` is the partition's file, and `reading` holds the keywords with which that is read.
    """
    file = as_file(given)
    if column is not None and file is None:
        raise InputError("--given-column applies to a file; give --given the name of one")
    attributes = getattr(network, "attributes", {})
    if given is None or (file is None and given in attributes):
        return given
    if file is None and table is None:
        known = f"which has {listed(attributes)}" if attributes else "which has none"
        raise InputError(
            f"--given {given!r} is neither a file nor a node attribute of the graph, {known}"
        )
    if file is None:
        file, column = table, given
    assert file is not None
    shared = _SHARED_READING if table and file.samefile(table) else ()
    flags = {name: reading.get(name) for name in (*shared, "encoding")}
    try:
        return ne.read_partition(file, graph=network, label_column=column, **flags)
    except InputError as error:
        raise InputError("in --given: ", *map(_for_given, error.parts)) from None


def _for_given(part: str | Option) -> str | Option:
    if isinstance(part, Option) and part.keyword == "label_column":
        return Option("given_column", part.value)
    return part
