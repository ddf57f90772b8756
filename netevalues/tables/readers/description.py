"""How the file of a 2×k table would be read."""

from typing import Any

from netevalues._utils.errors import Option
from netevalues._utils.wording import count_of
from netevalues.io.description import SHOWN_ROWS, Description
from netevalues.provenance.origin import PathLike

from .reading import read_table

_KEYWORDS = (
    "format",
    "groups",
    "group_column",
    "outcome_column",
    "size_column",
    "weight_column",
    "success",
    "header",
    "skip_rows",
)


def describe_table(path: PathLike, **keywords: Any) -> Description:
    """Read the file with `read_table`, and say how. The first note names the columns."""
    table = read_table(path, **keywords)
    groups = zip(table.labels[:SHOWN_ROWS], table.ones, table.sizes, strict=False)
    rows = [["group", "ones", "size"], *([str(cell) for cell in group] for group in groups)]
    options = tuple(map(Option, _KEYWORDS))
    return Description(
        "a 2×k table", count_of(len(table.ones), "group"), {}, rows, options, table.notes
    )
