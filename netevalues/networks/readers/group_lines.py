"""Partitions with one group on each line, as SNAP's communities and MCL's clusters are."""

import re
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netevalues._utils.errors import InputError, Option
from netevalues._utils.names import are_among, as_index
from netevalues._utils.wording import quoted
from netevalues.io.columns.cells import text_as_names
from netevalues.io.source import Source
from netevalues.io.tabular.sniffing import SPACES, split

_LINES_COMPARED = 200
_MOSTLY = 0.9  # the share of names that are the graph's; an edge list lacks its isolated nodes
_LINE = re.compile(r"^[ \t]*[^#%\s].*", re.MULTILINE)


def read_group_lines(
    source: Source, known: pd.Index | None
) -> tuple[NDArray[Any], pd.Index] | None:
    """The labels and their nodes, or None if the file is rather a table.

    Groups are numbered from 1, unless each line starts with a name that is no node.
    """
    top = next(source.text_blocks(), "")
    lines = [line[0] for line, _ in zip(_LINE.finditer(top), range(_LINES_COMPARED), strict=False)]
    separator = next((mark for mark in "\t;," if any(mark in line for line in lines)), SPACES)
    rows = [_names(line, separator) for line in lines]
    if len(rows) < 2 or not all(rows):
        return None
    titles = [row[0] for row in rows]
    named = (
        known is not None and not are_among(titles, known).any() and len(set(titles)) == len(rows)
    )
    if not _are_groups([row[1:] for row in rows] if named else rows, known, named):
        return None
    groups: dict[str, Any] = {}
    for number, line in enumerate(_LINE.findall(source.text()), 1):
        members = _names(line, separator)
        label = members.pop(0) if named and members else number
        for member in members:
            if groups.setdefault(member, label) != label:
                raise InputError(
                    f"read with one group on each line, node {quoted(member)} is in groups "
                    f"{groups[member]} and {label}; give each node one group, or if this is a "
                    "table give ",
                    Option("label_column"),
                )
    nodes = as_index(text_as_names(np.array(list(groups), dtype=object)))
    return np.array(list(groups.values()), dtype=object if named else np.int64), nodes


def _names(line: str, separator: str) -> list[str]:
    return [cell for cell in split(line, separator) if cell]


def _are_groups(rows: list[list[str]], known: pd.Index | None, named: bool) -> bool:
    """A table repeats its labels and has one width, while groups hold nodes, each of them once."""
    names, widths = list(chain.from_iterable(rows)), {len(row) for row in rows}
    if max(widths) < 2:
        return False
    distinct = set(names)
    are_nodes = known is not None and are_among(distinct, known).mean() >= _MOSTLY
    uneven = len(widths) > 1 and max(widths) > 2
    if not are_nodes and not (uneven and not named and all(map(str.isdecimal, distinct))):
        return False
    if len(distinct) == len(names):
        return True
    return uneven and (len(widths) > 2 or len(distinct) > len(names) / 2)  # groups that overlap
