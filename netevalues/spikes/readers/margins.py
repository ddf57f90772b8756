"""What stands around a table of spikes or events: headings, units of measure, totals, footers."""

import numpy as np
import pandas as pd

from netevalues._utils.notes import Note
from netevalues.io.columns import cells
from netevalues.io.columns.totals import TOTAL_WORDS, dropped_totals
from netevalues.io.tabular.delimited import Sheet
from netevalues.spikes.detect.roles import columns_for, unit_of_header


def without_margins(sheet: Sheet, header: bool, names: list[str]) -> tuple[pd.DataFrame, list[str]]:
    """The rows of data, and their `names` with any row of units of measure moved up into them."""
    frame = sheet.frame(header).rename_axis("line")
    frame = _without_footer(frame, sheet) if header else frame
    top, bottom = (list(cells.as_text(frame.iloc[at].astype(str))) for at in (0, -1))
    totals = [x for x in bottom[:2] if cells.word(str(x)) in set(TOTAL_WORDS) - {"all"}]
    if len(frame) > 1 and totals:  # known by their label alone, since times do not add up
        sheet.source.note(dropped_totals(totals[0], "row"))
        frame = frame.iloc[:-1]
    if header and all(unit_of_header(x) or not cells.word(x) for x in top):
        words = "Line {line} is taken as part of the header."
        sheet.source.note(Note("units-in-header", words, line=frame.index[0]))
        names = [
            name if unit_of_header(x) in (None, unit_of_header(name)) else f"{name} {x}"
            for name, x in zip(names, top, strict=True)
        ]
        frame = frame.iloc[1:]
    return frame, names


def _without_footer(frame: pd.DataFrame, sheet: Sheet) -> pd.DataFrame:
    """Drop another table that follows a blank line, and has no numbers under the times."""
    if not (times := columns_for("time", sheet.first)):
        return frame
    column = frame[sheet.first.index(str(times[0]))]
    starts = np.flatnonzero(np.diff(frame.index) > 1) + 1
    start = next((at for at in starts if not cells.is_number(str(column.iloc[at]))), len(frame))
    rest = cells.as_text(column.iloc[start:])
    numbers = sum(map(cells.is_number, rest))
    if 2 * numbers >= len(rest):
        return frame
    words, line = "Skipped {count:#row} at the end, from line {line}.", int(frame.index[start])
    sheet.source.note(Note("footer", words, caution=numbers > 0, count=len(rest), line=line))
    return frame.iloc[:start]
