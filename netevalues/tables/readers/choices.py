"""The choices of `read_table`. The command imports them for its help."""

from dataclasses import dataclass
from typing import Literal

TableFormat = Literal["sizes", "counts", "observations"]
GroupsIn = Literal["rows", "columns"]


@dataclass(frozen=True)
class TableOptions:
    """The keywords of `read_table` that say what the table is."""

    format: TableFormat | None
    groups: GroupsIn | None
    group_column: str | int | None
    outcome_column: str | int | None
    size_column: str | int | None
    weight_column: str | int | None
    success: str | None
    decimal: str | None
    header: bool | None
