"""What a column of a table holds, judged from its first rows and not from its heading."""

import re
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netevalues._utils.errors import InputError

from . import cells
from .cells import Cells

_YEARS = (1800, 2100)
_DATE = re.compile(r"\d{4}[-/]\d\d?[-/]\d\d?\b.*|\d\d?[-/.]\d\d?[-/.]\d{4}\b.*|\d\d?:\d\d(:\d\d)?")


class Content:
    """The first cells of one column."""

    def __init__(self, texts: Cells) -> None:
        self.texts = texts
        self.distinct = frozenset(texts)

    @cached_property
    def numbers(self) -> NDArray[np.float64] | None:
        """The values, NaN where missing; None if any cell is a word."""
        try:
            return cells.as_weights(pd.Series(self.texts, dtype=object))
        except InputError:
            return None

    @cached_property
    def is_text(self) -> bool:
        """Whether some cell is a word."""
        return self.numbers is None

    @cached_property
    def is_whole(self) -> bool:
        """Whether all cells are whole numbers from 0, as counts and most ids are."""
        values = self.numbers
        return values is not None and bool(((values >= 0) & (values == np.floor(values))).all())

    @cached_property
    def has_fractions(self) -> bool:
        """Whether some cell is a number that is negative or not whole."""
        values = np.zeros(0) if self.numbers is None else np.nan_to_num(self.numbers)
        return bool(((values < 0) | (values != np.floor(values))).any())

    @cached_property
    def zero_share(self) -> float:
        """The share of cells that are 0 or missing, in a column of numbers."""
        return 0.0 if self.numbers is None else float((np.nan_to_num(self.numbers) == 0).mean())

    @property
    def repeats(self) -> int:
        """How many cells repeat an earlier one."""
        return len(self.texts) - len(self.distinct)

    @property
    def counts_rows(self) -> bool:
        """Whether the cells are 0, 1, 2, ... or 1, 2, 3, ..."""
        values = self.numbers
        return values is not None and values[0] in (0, 1) and bool((np.diff(values) == 1).all())

    @property
    def holds_times(self) -> bool:
        """Whether the cells are dates, times of day or years."""
        if self.numbers is None:
            return all(map(_DATE.fullmatch, self.distinct - {""}))
        return self.is_whole and _YEARS[0] <= self.numbers.min() <= self.numbers.max() <= _YEARS[1]

    @property
    def holds_codes(self) -> bool:
        """Whether the cells are whole numbers in a narrow band far from 0, unlike amounts."""
        values = self.numbers
        narrow = values is not None and self.is_whole and values.max() < 1.5 * values.min()
        return bool(narrow) and not self.rises  # times rise

    @property
    def rises(self) -> bool:
        """Whether the cells are numbers or ISO dates that never fall."""
        values: list[Any] = (self.texts if self.numbers is None else self.numbers).tolist()
        if self.is_text and not all(re.match(r"\d{4}-\d\d-\d\d", cell) for cell in values):
            return False
        return all(earlier <= later for earlier, later in pairwise(values))

    @property
    def comes_in_runs(self) -> bool:
        """Whether equal cells stand together, as in a table sorted by this column."""
        return int((self.texts[1:] != self.texts[:-1]).sum()) < len(self.distinct)

    def overlap(self, other: "Content") -> float:
        """The share of their values that two columns have in common (Jaccard's index)."""
        return len(self.distinct & other.distinct) / len(self.distinct | other.distinct)

    def agreement(self, other: "Content") -> float:
        """The share of rows in which two columns are equal."""
        return float((self.texts == other.texts).mean())

    def pairs(self, other: "Content") -> int:
        """How many different pairs two columns hold."""
        return len(set(zip(self.texts, other.texts, strict=True)))


def contents(rows: Cells) -> list[Content]:
    """The `Content` of each column."""
    return [Content(column) for column in rows.T]
