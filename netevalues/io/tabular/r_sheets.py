"""A data frame, matrix or vector of R as a `Sheet`."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from netevalues._utils.errors import InputError
from netevalues._utils.notes import Note, caution
from netevalues._utils.wording import quoted
from netevalues.io.columns.cells import as_text, each_distinct
from netevalues.io.r_data import RGraph, RMatrix, RObject
from netevalues.io.source import Source

from .delimited import Sheet

_BLOCK_CELLS = 2**21


class RSheet(Sheet):
    """Row names come first, under an empty heading. Headings count as line 1."""

    def __init__(self, source: Source, table: RObject) -> None:
        self.source, self.kind = source, f"R {table.kind} {quoted(source.section)}"
        if isinstance(table, RGraph):
            raise InputError(
                "this is a graph; read it as one, and give the name of a node attribute as the "
                "partition, or save a table from igraph::as_data_frame"
            )
        if isinstance(table, RMatrix):
            self._length, width = table.values.shape
        else:
            lengths, width = {len(column) for column in table.columns}, len(table.columns)
            self._length = max(lengths, default=0)
            if table.others:
                words = "Left out {names:listed}, which hold lists or matrices."
                source.note(Note("nested-columns", words, names=table.others))
            if len(lengths) > 1:
                words = "The list's vectors differ in length; each was read as a column."
                source.note(caution("list-as-columns", words))
        if not (self._length and width):
            raise InputError(f"the {self.kind} is empty")
        source.check_expansion(self._length * width)
        self._table, self._width = table, width + (table.row_names is not None)
        self.headed = self.always_headed = any(
            names is not None for names in (table.row_names, table.column_names)
        )
        if self.headed:
            names = table.column_names
            names = np.array([f"V{at + 1}" for at in range(width)]) if names is None else names
            self.first = [""] * (self._width - width) + list(as_text(_series(names)))
        else:
            self.first = [as_text(column)[0] for _, column in self._rows(0, 1).items()]

    def blocks(
        self, header: bool, columns: Sequence[int] | None = None, *, packed: bool = False
    ) -> Iterator[pd.DataFrame]:
        size = max(_BLOCK_CELLS // self._width, 1)
        for start in range(int(header and not self.headed), self._length, size):
            frame = self._rows(start, min(start + size, self._length))
            yield frame if columns is None else frame[list(dict.fromkeys(columns))]

    def _rows(self, start: int, stop: int) -> pd.DataFrame:
        table = self._table
        if isinstance(table, RMatrix):
            block = table.values[start:stop]
            parts = list((block.toarray() if sparse.issparse(block) else block).T)
        else:
            parts = [column[start:stop] for column in table.columns]
        if table.row_names is not None:
            parts.insert(0, table.row_names[start:stop])
        frame = pd.DataFrame({at: _series(part, stop - start) for at, part in enumerate(parts)})
        return frame.set_axis(frame.index + start + 1 + self.headed)


def _series(values: Any, length: int = 0) -> pd.Series:
    """Numbers and dates stay as they are, and all else is text. Short columns get empty cells."""
    if len(values) < length:
        values = pd.Series(values).reindex(range(length)).to_numpy()
    if values.dtype.kind in "iufM":
        return pd.Series(values)
    texts = each_distinct(values.astype(object), lambda x: "" if pd.isna(x) else str(x))
    return pd.Series(texts, dtype=object)
