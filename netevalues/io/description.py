"""How a file would be read, as data."""

from dataclasses import dataclass
from typing import Literal

from netevalues._utils.errors import Option

Command = Literal[
    "community",
    "degrees",
    "structure",
    "compare",
    "stationarity",
    "response",
    "selectivity",
    "table",
    "partition",
]

# The commands that read their files as another does.
READ_AS: dict[Command, Command] = {
    "structure": "degrees",
    "compare": "community",
    "response": "stationarity",
    "selectivity": "stationarity",
}

SHOWN_ROWS = 5


@dataclass(frozen=True)
class Description:
    """What a reader made of a file.

    Attributes
    ----------
    kind, shape
        The kind of data and its size, in words.
    columns
        The column that was chosen for each role.
    rows
        The first rows as they were understood, below a row of headings.
    options
        The settings that would change the reading.
    notes
        What was read, skipped or assumed, cautions included.
    has_two_layers
        Whether it is a network in which no source is also a target.
    """

    kind: str
    shape: str
    columns: dict[str, str]
    rows: list[list[str]]
    options: tuple[Option, ...]
    notes: tuple[str, ...]
    has_two_layers: bool = False
