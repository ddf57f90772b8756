"""The choices of `read_table`. The command imports them for its help."""

from typing import Literal

TableFormat = Literal["sizes", "counts", "observations"]
GroupsIn = Literal["rows", "columns"]
