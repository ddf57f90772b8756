"""The top of a table as text: what the rules for its columns see, in a file or in a frame."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from netevalues._utils.errors import Option
from netevalues._utils.wording import quoted

from .cells import Cells, Column, as_cell, find_column
from .profile import Profile, profiles

SAMPLE_ROWS = 2000
_SAMPLE_CELLS = 200_000  # bounds the work on a wide matrix


def sample_size(width: int) -> int:
    """How many rows of a table to look at. Three at least, since two show no pattern."""
    return min(SAMPLE_ROWS, max(_SAMPLE_CELLS // max(width, 1), 3))


@dataclass(frozen=True, eq=False)
class Preview:
    """A table whose header is settled.

    Attributes
    ----------
    header
        Whether the first row holds headings.
    names
        The headings, "" where there are none.
    rows
        The first rows of data, with "" for an empty cell.
    """

    header: bool
    names: list[str]
    rows: Cells

    @cached_property
    def columns(self) -> list[Profile]:
        """The profile of each column."""
        return profiles(self.rows, self.names)

    @property
    def is_cut(self) -> bool:
        """Whether the table may go on below these rows."""
        return len(self.rows) >= sample_size(len(self.names))

    @property
    def header_note(self) -> str:
        """Whether there is a header, as the notes say it."""
        return "with a header" if self.header else "no header"

    def describe(self, at: int) -> str:
        """A column as the notes call it."""
        return quoted(self.names[at]) if self.names[at] else f"column {at + 1}"

    def option(self, keyword: str, *places: int) -> Option:
        """The setting that chooses these columns: by heading where that can be typed as it is."""
        texts = [
            name
            if re.fullmatch(r"[^\W\d][\w.]*", name)
            and name != "none"
            and self.names.count(name) == 1
            else str(at + 1)
            for at, name in ((at, self.names[at]) for at in places)
        ]
        return Option(keyword, ",".join(texts))

    def find(self, wanted: Column | None, keyword: str, *, optional: bool = False) -> int | None:
        """The position of the column given as `keyword`, if any. If `optional`, "none" is none."""
        if wanted is None or (optional and wanted == "none"):
            return None
        return find_column(self.names, wanted, keyword)


def preview_frame(frame: pd.DataFrame) -> Preview:
    """A frame as its file would show it. Columns that are numbered from 0 have no header."""
    header = list(frame.columns) != list(range(frame.shape[1]))
    names = [re.sub(r"^Unnamed: \d+$", "", str(name).strip()) if header else "" for name in frame]
    top = frame.iloc[: sample_size(len(names))].to_numpy(dtype=object)
    return Preview(header, names, np.frompyfunc(as_cell, 1, 1)(top))
