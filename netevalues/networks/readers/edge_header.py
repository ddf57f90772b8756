"""Whether an edge list's first row is a header or a link."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from netevalues.io.columns.cells import Cells, as_text, is_heading, is_number
from netevalues.io.tabular.delimited import Sheet
from netevalues.io.tabular.header import accept_as_data
from netevalues.networks.detect.edge_columns import ColumnChoices
from netevalues.networks.detect.headings import headed_ends, is_header, node_headings


def has_header(sheet: Sheet, choices: ColumnChoices, *, commented: bool) -> bool:
    """Judge the first row. `commented` says that a comment above it holds the headings."""
    first, rows = sheet.first, sheet.sample
    ends = [first[at] for at in headed_ends(first) or (0, 1)]
    if is_header(first) and (len(rows) or min(map(len, ends)) > 1):
        # "u v" above "v w" is a link. Rows equal to the first are the headers of joined files.
        below = set(rows[(rows != np.array(first, object)).any(axis=1)].ravel())
        short = min(map(len, ends)) == 1 or all(end[-1:].isdigit() for end in ends)
        if sheet.has_text_over_numbers() or not short or not below & set(ends):
            return not (short and len(rows) and _all_alike(ends, rows))
    if commented:
        return False
    if not len(rows):  # one row of several words is the header of an empty table
        named = bool(node_headings(first)) or len(first) > 2
        return named and not any(map(is_number, first[:3]))
    asked = choices.source_column, choices.target_column, choices.weight_column, choices.time_column
    by_heading = any(is_heading(each) and each != "none" for each in asked)
    if by_heading or (not first[0] and len(first) > 2):
        return True
    if any(map(is_number, first)) or set(first[:2]) & set(rows[:, :3].ravel()):
        return False
    return sheet.has_text_over_numbers() or _settle_text_row(sheet)


def _all_alike(ends: Sequence[str], rows: Cells) -> bool:
    """Whether "node1 node2" stands above names of the same make, such as "node3 node4"."""
    shapes = {re.sub(r"\d+", "0", cell) for cell in (*ends, *rows[:, :2].ravel())}
    return len(shapes) == 1


def _settle_text_row(sheet: Sheet) -> bool:
    """A first row of unknown words is a link if one recurs, or if such lone links are common."""
    first = sheet.first[:2]
    for block in sheet.blocks(header=True, columns=(0, 1)):
        if any(not set(first).isdisjoint(as_text(block[at])) for at in (0, 1)):
            return False
    pairs = sheet.sample[:, :2]
    seen = Counter(pairs.ravel())
    lone = sum(seen[source] == seen[target] == 1 for source, target in pairs)
    accept_as_data(sheet, lone, "a link")
    return False
