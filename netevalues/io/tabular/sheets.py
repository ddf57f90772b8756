"""Open a table in text, an Excel workbook, Parquet or a file of R as a `Sheet`."""

import csv
import io
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from typing import Any

import numpy as np
import pandas as pd

from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note
from netevalues._utils.optional import require
from netevalues._utils.threads import ahead
from netevalues._utils.wording import listed, quoted
from netevalues.io.columns.cells import each_distinct
from netevalues.io.packing import ZIP_MAGIC
from netevalues.io.r_data import RObject, is_r_data, load_r
from netevalues.io.source import Source, parsing

from .delimited import Sheet, TextSheet
from .old_workbooks import XLS_MAGIC, old_pages
from .r_sheets import RSheet
from .sniffing import HeaderTest

MAX_WORKBOOK_CELLS = 20_000_000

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
        name, text = _workbook_text(source, sheet)
        source.section = name
        table = TextSheet(source, ",", is_header=is_header, text=text)
        table.kind = f"Excel sheet {quoted(name)}"
        return table
    if source.suffix in (".parquet", ".pq"):
        raise InputError("it is named as a Parquet file, but does not start like one")
    return TextSheet(source, separator, is_header=is_header, surplus=surplus)


def choose(names: Sequence[str], wanted: str | int | None, what: str, prefix: str = "") -> int:
    """The position of the one part of a file, or of the part that `sheet=` names or numbers."""
    if wanted is None and len(names) == 1:
        return 0
    if wanted in names:
        return names.index(wanted)
    if str(wanted) in map(str, range(1, len(names) + 1)):
        return int(str(wanted)) - 1
    problem = f"it holds several {what}s" if wanted is None else f"it has no {what} {wanted!r}"
    raise InputError(
        f"{problem}; give ", Option(prefix + "sheet"), f" one of {listed(names)}, or its number"
    )


def choose_r_object(source: Source, wanted: str | int | None) -> RObject:
    """The object that `sheet=` names, or the only one. Vectors count only if there is no more."""
    if any(source.skipped_rows or ()):
        raise InputError("a file of R has no lines to skip; leave out ", Option("skip_rows"))
    objects = load_r(source)
    names = [name for name, value in objects.items() if value.kind != "vector"]
    if wanted is None and len(names) == 1 < len(objects):
        words = "Used the object {name:quoted}, and not the vectors {others:listed}."
        others = [name for name in objects if name not in names]
        source.note(Note("r-object", words, name=names[0], others=others))
        wanted = names[0]
    source.section = list(objects)[choose(list(objects), wanted, "object", source.prefix)]
    return objects[source.section]


def _workbook_text(source: Source, wanted: str | int | None) -> tuple[str, str]:
    """The name of the chosen sheet, and its values as CSV with a line for each row."""
    with parsing("Excel"), ExitStack() as stack, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # openpyxl warns about styles, which are not read
        data = source.binary()
        file = data if isinstance(data, io.BytesIO) else stack.enter_context(open(data, "rb"))
        is_old = source.start.startswith(XLS_MAGIC)
        pages = old_pages(file.read()) if is_old else _pages(source, file, stack)
        if wanted is None:
            pages = [page for page in pages if _holds_table(page)] or pages[:1]
        page = pages[choose([page.title for page in pages], wanted, "sheet", source.prefix)]
        return page.title, _as_csv(page)


def _pages(source: Source, file: Any, stack: ExitStack) -> Any:
    archive = zipfile.ZipFile(file)
    if "[Content_Types].xml" not in archive.namelist():
        raise InputError("this is a zip archive but no .xlsx workbook; unpack or convert it")
    source.check_expansion(sum(member.file_size for member in archive.infolist()))
    openpyxl = require("openpyxl", "Reading an Excel workbook")
    book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
    return stack.enter_context(closing(book)).worksheets


def _check_span(cells: int) -> None:
    if cells > MAX_WORKBOOK_CELLS:
        raise InputError(f"a sheet spans more than {MAX_WORKBOOK_CELLS:,} cells; save it as CSV")


def _rows(page: Any) -> Iterator[Sequence[Any]]:
    page.reset_dimensions()  # the size that a sheet declares is often wrong
    cells = 0
    for row in page.iter_rows(values_only=True):
        _check_span(cells := cells + len(row) + 1)
        yield row


def _holds_table(page: Any) -> bool:
    """Whether the sheet has a row of two values, unlike an empty sheet or a page of remarks."""
    return any(len(row) - row.count(None) > 1 for row in _rows(page))


def _as_csv(page: Any) -> str:
    """Rows are padded to one width, without the empty columns on either side."""
    rows = [{at: cell for at, cell in enumerate(row) if cell is not None} for row in _rows(page)]
    used = sorted({at for row in rows for at in row})
    _check_span(len(used) * len(rows))
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    writer.writerows([row.get(at, "") for at in used] for row in rows)
    return unicodedata.normalize("NFC", text.getvalue().replace("\r", ""))


class ParquetSheet(Sheet):
    """A Parquet file. Its headings count as line 1, and a pandas index comes first."""

    kind = "Parquet"
    headed = always_headed = True

    def __init__(self, source: Source) -> None:
        self.source = source
        if any(source.skipped_rows or ()):
            raise InputError("a Parquet file has no lines to skip; leave out ", Option("skip_rows"))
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
        return pd.Series(pd.arrays.ArrowExtensionArray(column), lines)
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
