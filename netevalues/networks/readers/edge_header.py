"""Whether an edge list's first row is a header or a link."""

from collections import Counter

import numpy as np

from netevalues.io.columns.cells import as_text, is_heading, is_number
from netevalues.io.tabular.delimited import Sheet
from netevalues.io.tabular.header import accept_as_data
from netevalues.networks.detect.edge_columns import ColumnChoices
from netevalues.networks.detect.headings import headed_ends, is_header, node_headings, pattern


def has_header(sheet: Sheet, choices: ColumnChoices, *, commented: bool) -> bool:
    """Judge the first row. `commented` says that a comment above it holds the headings."""
    first, rows = sheet.first, sheet.sample
    if is_header(first) and (by_words := _known_words_head(sheet)) is not None:
        return by_words
    if commented:
        return False
    if not len(rows):  # one row of several words is the header of an empty table
        named = bool(node_headings(first)) or len(first) > 2
        return named and not any(map(is_number, first[:3]))
    asked = [value for name, value in vars(choices).items() if name.endswith("_column")]
    if any(is_heading(each) and each != "none" for each in asked) or (not first[0] and first[2:]):
        return True
    if any(map(is_number, first)) or set(first[:2]) & set(rows[:, :3].ravel()):
        return False
    return sheet.has_text_over_numbers() or _settle_text_row(sheet)


def _known_words_head(sheet: Sheet) -> bool | None:
    """Headings such as u and v, or node1 and node2, may also be names like those below them."""
    first, rows = sheet.first, sheet.sample
    ends = [first[at] for at in headed_ends(first) or (0, 1)]
    letters = min(map(len, ends)) == 1
    if not len(rows):
        return None if letters else True
    if sheet.has_text_over_numbers() or not (letters or all(end[-1:].isdigit() for end in ends)):
        return True
    below = rows[(rows != np.array(first, object)).any(axis=1)]  # joined files repeat the header
    if set(ends) & set(below.ravel()):
        return None
    return len(set(map(pattern, (*ends, *rows[:, :2].ravel())))) > 1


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
