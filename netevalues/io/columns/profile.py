"""The one profile of a column, from which every reader of tables takes its decisions."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from . import cells
from .cells import Cells

Kind = Literal["empty", "boolean", "whole", "number", "date", "text"]

_TIMES = ((1800, 2100), (10**9, 2 * 10**9))  # years, and Unix times
_FEW_VALUES = 5  # those of a category, such as a season or a kind of link
_DATE = re.compile(r"\d{4}[-/]\d\d?[-/]\d\d?\b.*|\d\d?[-/.]\d\d?[-/.]\d{4}\b.*|\d\d?:\d\d(:\d\d)?")


class Profile:
    """What some cells of one column hold: its kind, distinct and missing values, and order.

    Attributes
    ----------
    texts
        The cells, as trimmed strings.
    heading, key
        Its heading, "" if it has none, and the same as `cells.word` spells it.

    Examples
    --------
    >>> column = Profile(["1", "2", "NA", "2"], "Unit ID")
    >>> column.kind, column.key, column.missing, column.repeats, column.rises
    ('whole', 'unitid', 1, 1, True)
    """

    def __init__(self, texts: Iterable[str], heading: str = "") -> None:
        self.texts: Cells = texts if isinstance(texts, np.ndarray) else np.array([*texts], object)
        self.heading, self.key = heading, cells.word(heading)

    def __len__(self) -> int:
        return len(self.texts)

    @cached_property
    def _counts(self) -> Counter[str]:
        return Counter(self.texts.tolist())

    @cached_property
    def _values(self) -> dict[str, float | None]:
        return {cell: cells.value_of(cell) for cell in self._counts}

    @cached_property
    def distinct(self) -> frozenset[str]:
        """The different cells, without the missing values."""
        return frozenset(cell for cell in self._counts if not cells.is_missing(cell))

    @cached_property
    def missing(self) -> int:
        """How many cells are empty, or NA or the like."""
        return len(self) - sum(self._counts[cell] for cell in self.distinct)

    @cached_property
    def words(self) -> list[str]:
        """The different cells that are neither numbers nor missing, in order."""
        return [cell for cell, value in self._values.items() if value is None]

    @cached_property
    def numbers(self) -> NDArray[np.float64]:
        """The values, NaN for a word or a missing value. Either decimal mark is accepted."""
        return np.array(list(map(self._values.__getitem__, self.texts.tolist())), dtype=float)

    @cached_property
    def _present(self) -> NDArray[np.float64]:
        return self.numbers[~np.isnan(self.numbers)]

    @cached_property
    def kind(self) -> Kind:
        """Numbers if at least half of the values are: a reader gets to name any stray `words`.

        They are "whole" if they are whole numbers from 0, as counts and most ids are.
        """
        if not self.distinct:
            return "empty"
        if all(cell.casefold() in ("true", "false") for cell in self.distinct):
            return "boolean"
        if 2 * sum(self._counts[cell] for cell in self.words) > len(self) - self.missing:
            return "date" if all(map(_DATE.fullmatch, self.distinct)) else "text"
        values = self._present
        return "whole" if ((values >= 0) & (values == np.floor(values))).all() else "number"

    @property
    def is_numeric(self) -> bool:
        """Whether the kind is "whole" or "number"."""
        return self.kind in ("whole", "number")

    @property
    def is_text(self) -> bool:
        """Whether the kind is "text" or "date"."""
        return self.kind in ("text", "date")

    @property
    def is_binary(self) -> bool:
        """Whether it holds nothing but 0, 1 and missing values."""
        return all(self._values[cell] in (0, 1) for cell in self.distinct)

    @property
    def repeats(self) -> int:
        """How many values repeat an earlier one."""
        return len(self) - self.missing - len(self.distinct)

    @property
    def is_unique(self) -> bool:
        """Whether each row has a value of its own, so that the column could name the rows."""
        return len(self._counts) == len(self) and "" not in self._counts

    @property
    def is_category(self) -> bool:
        """Whether it holds a few values, each of them often."""
        return len(self.distinct) <= min(_FEW_VALUES, len(self) / 3)

    @cached_property
    def zero_share(self) -> float:
        """The share of cells that are 0 or missing."""
        return (np.count_nonzero(self.numbers == 0) + self.missing) / max(len(self), 1)

    @property
    def rises(self) -> bool:
        """Whether the values are numbers or ISO dates that never fall."""
        if self.is_numeric:
            return bool((np.diff(self._present) >= 0).all())
        is_iso = all(re.match(r"\d{4}-\d\d-\d\d", cell) for cell in self._counts)
        return is_iso and all(earlier <= later for earlier, later in pairwise(self.texts))

    @property
    def counts_rows(self) -> bool:
        """Whether the cells are 0, 1, 2, ... or 1, 2, 3, ..."""
        values = self.numbers
        return self.kind == "whole" and values[0] in (0, 1) and bool((np.diff(values) == 1).all())

    @property
    def comes_in_runs(self) -> bool:
        """Whether equal cells stand together, as in a table sorted by this column."""
        return int((self.texts[1:] != self.texts[:-1]).sum()) < len(self._counts)

    @property
    def holds_times(self) -> bool:
        """Whether the values are dates, times of day, years or Unix times."""
        if self.kind != "whole":
            return self.kind == "date"
        least, most = self._present.min(), self._present.max()
        return any(start <= least and most <= stop for start, stop in _TIMES)

    def overlap(self, other: "Profile") -> float:
        """The share of their values that two columns have in common (Jaccard's index)."""
        return len(self.distinct & other.distinct) / max(len(self.distinct | other.distinct), 1)

    def agreement(self, other: "Profile") -> float:
        """The share of rows in which two columns are equal."""
        return float((self.texts == other.texts).mean())

    def pairs(self, other: "Profile") -> int:
        """How many different pairs two columns hold."""
        return len(set(zip(self.texts, other.texts, strict=True)))

    def follows_from(self, other: "Profile") -> bool:
        """Whether each value of `other` goes with one value here, as a species has one family."""
        return other.pairs(self) == len(other._counts)


def profiles(rows: Cells, headings: Sequence[str] | None = None) -> list[Profile]:
    """The profile of each column of a two-dimensional array of cells."""
    names = [""] * rows.shape[1] if headings is None else headings
    return [Profile(column, name) for column, name in zip(rows.T, names, strict=True)]
