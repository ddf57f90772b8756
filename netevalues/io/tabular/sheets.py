"""Open a table in text, an Excel workbook, Parquet or a file of R as a `Sheet`."""

import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import closing
from typing import Any

import numpy as np
import pandas as pd

from netevalues._utils.errors import InputError, Option
from netevalues._utils.optional import require
from netevalues._utils.packed_text import for_pandas
from netevalues._utils.threads import ahead
from netevalues._utils.wording import quoted
from netevalues.io.columns.cells import each_distinct
from netevalues.io.columns.readings import choose, passed_over
from netevalues.io.packing import ZIP_MAGIC
from netevalues.io.r_data import RObject, is_r_data, load_r
from netevalues.io.source import Source, parsing

from .delimited import Sheet, TextSheet
from .r_sheets import RSheet
from .sniffing import HeaderTest
from .workbooks import XLS_MAGIC, workbook_text

_PARQUET = b"PAR1"
_PARQUET_CELLS = 2**21  # in one block


def is_binary_table(source: Source) -> bool:
    """Whether the file starts as Parquet, a workbook or a file of R does."""
    is_table = source.start.startswith((_PARQUET, ZIP_MAGIC, XLS_MAGIC)) or is_r_data(source)
    return is_table and source.suffix != ".npz"


def open_sheet(
    source: Source,
    separator: str | None = None,
    sheet: str | int | None = None,
    *,
    is_header: HeaderTest = lambda cells: False,
    surplus: bool = False,
) -> Sheet:
    """The table in `source`, whose format is known by its first bytes."""
    if source.start.startswith(_PARQUET):
        return ParquetSheet(source)
    if is_r_data(source):
        return RSheet(source, choose_r_object(source, sheet))
    if source.start.startswith((ZIP_MAGIC, XLS_MAGIC)):
        source.section, text = workbook_text(source, sheet)
        table = TextSheet(source, ",", is_header=is_header, text=text)
        table.kind = f"Excel sheet {quoted(source.section)}"
        return table
    if source.suffix in (".parquet", ".pq"):
        raise InputError("it is named as a Parquet file, but does not start like one")
    return TextSheet(source, separator, is_header=is_header, surplus=surplus)


def choose_r_object(source: Source, wanted: str | int | None) -> RObject:
    """The object that `sheet=` names, or the only one. Vectors count only if there is no more."""
    _refuse_skipping(source, "a file of R")
    objects, option = load_r(source), Option(source.prefix + "sheet")
    names = [name for name, value in objects.items() if value.kind != "vector"]
    if wanted is None and len(names) == 1:
        source.note(*passed_over(names, objects, option))
        wanted = names[0]
    source.section = list(objects)[choose(list(objects), wanted, "object", option)]
    return objects[source.section]


def _refuse_skipping(source: Source, kind: str) -> None:
    if any(source.skipped_rows or ()):
        raise InputError(f"{kind} has no lines to skip; leave out ", Option("skip_rows"))


class ParquetSheet(Sheet):
    """A Parquet file. Its headings count as line 1, and a pandas index comes first."""

    kind = "Parquet"
    headed = always_headed = True

    def __init__(self, source: Source) -> None:
        self.source = source
        _refuse_skipping(source, "a Parquet file")
        with parsing("Parquet"), closing(self._open()) as file:
            groups = map(file.metadata.row_group, range(file.num_row_groups))
            source.check_expansion(sum(g.total_byte_size + g.num_rows for g in groups))
            names = file.schema_arrow.names
            index = (file.schema_arrow.pandas_metadata or {}).get("index_columns", [])
        if not names or len(set(names)) < len(names):
            raise InputError("each column of a Parquet file needs a name of its own")
        self._names = sorted(names, key=lambda name: name not in index)
        self.first = ["" if name.startswith("__index_level_") else name for name in self._names]

    def _open(self) -> Any:
        parquet = require("pyarrow.parquet", "Reading Parquet")
        return parquet.ParquetFile(self.source.binary(), buffer_size=2**20, pre_buffer=False)

    def blocks(
        self, header: bool, columns: Sequence[int] | None = None, *, packed: bool = False
    ) -> Iterator[pd.DataFrame]:
        wanted = {at: self._names[at] for at in columns or range(len(self._names))}
        size, line = max(_PARQUET_CELLS // len(wanted), 1), 2
        with parsing("Parquet"), closing(self._open()) as file:
            batches = file.iter_batches(size, columns=list(wanted.values()))
            for batch in ahead(batches) if packed else batches:
                lines = pd.RangeIndex(line, line := line + batch.num_rows)
                parts = {at: _series(batch.column(x), lines, packed) for at, x in wanted.items()}
                yield pd.DataFrame(parts, copy=False)


def _is_plain(column: Any) -> bool:
    """Whether every cell is printable ASCII, with no space at either end."""
    if str(column.type) not in ("string", "large_string") or column.null_count:
        return False
    compute = require("pyarrow.compute", "Reading Parquet")
    return bool(compute.all(compute.match_substring_regex(column, "^[!-~]([ -~]*[!-~])?$")).as_py())


def _series(column: Any, lines: pd.Index, packed: bool) -> pd.Series:
    """Numbers and dates stay as they are, and all else becomes trimmed text."""
    if packed and _is_plain(column):
        texts = for_pandas(column, keep_packed=True)
        return pd.Series(texts, lines, texts.dtype)
    values = column.to_pandas()
    if values.dtype.kind in "iufM":
        return values.set_axis(lines)
    if str(column.type).startswith(("list", "large_list", "fixed_size_list", "struct", "map")):
        values = values.map(str)
    return pd.Series(each_distinct(np.asarray(values, dtype=object), _text), lines, dtype=object)


def _text(value: Any) -> str:
    if isinstance(value, bytes):
        value = value.decode(errors="backslashreplace")
    return "" if pd.isna(value) else unicodedata.normalize("NFC", str(value)).strip()
