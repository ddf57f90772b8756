"""A sheet of an .xlsx or .xls workbook as CSV. Formulas give their saved values."""

import csv
import io
import unicodedata
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from typing import Any

from netevalues._utils.errors import InputError, Option
from netevalues._utils.optional import require
from netevalues.io.columns.readings import choose
from netevalues.io.source import Source, parsing

XLS_MAGIC = b"\xd0\xcf\x11\xe0"
MAX_WORKBOOK_CELLS = 20_000_000

Rows = Iterable[Sequence[Any]]  # the values, with None for an empty cell


def workbook_text(source: Source, wanted: str | int | None) -> tuple[str, str]:
    """The name of the chosen sheet, and its values as CSV with a line for each row."""
    with parsing("Excel"), ExitStack() as stack, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # openpyxl warns about styles, which are not read
        data = source.binary()
        file = data if isinstance(data, io.BytesIO) else stack.enter_context(open(data, "rb"))
        if source.start.startswith(XLS_MAGIC):
            book, rows = _old_book(file.read()), _old_rows
            titles = book.sheet_names()
        else:
            book, rows = stack.enter_context(closing(_book(source, file))), _rows
            titles = [page.title for page in book.worksheets]
        if wanted is None:
            titles = [title for title in titles if _holds_table(rows(book, title))] or titles[:1]
        title = titles[choose(titles, wanted, "sheet", Option(source.prefix + "sheet"))]
        return title, _as_csv(rows(book, title))


def _book(source: Source, file: Any) -> Any:
    archive = zipfile.ZipFile(file)
    if "[Content_Types].xml" not in archive.namelist():
        raise InputError("this is a zip archive but no .xlsx workbook; unpack or convert it")
    source.check_expansion(sum(member.file_size for member in archive.infolist()))
    openpyxl = require("openpyxl", "Reading an Excel workbook")
    return openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)


def _rows(book: Any, title: str) -> Rows:
    page = book[title]
    page.reset_dimensions()  # the size that a sheet declares is often wrong
    yield from page.iter_rows(values_only=True)


class _OnceEach(dict[int, int]):
    """The next sector after each. xlrd would follow a damaged chain round a circle for ever."""

    def __getitem__(self, sector: int) -> int:
        if sector not in self:
            raise ValueError("its sectors form no chain")
        return self.pop(sector)


def _old_book(data: bytes) -> Any:
    xlrd = require("xlrd", "Reading an .xls workbook")
    container = require("xlrd.compdoc", "Reading an .xls workbook").CompDoc(data, io.StringIO())
    container.SSAT = _OnceEach(enumerate(container.SSAT))
    if not any(container.locate_named_stream(name)[0] for name in ("Workbook", "Book")):
        raise InputError("this Office file is no workbook, or has a password; save it as .csv")
    return xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), on_demand=True, ragged_rows=True
    )


def _old_rows(book: Any, title: str) -> Rows:
    """The sheet is in memory only while its rows are read."""
    xlrd, sheet = require("xlrd", "Reading an .xls workbook"), book.sheet_by_name(title)
    book.unload_sheet(title)
    convert = {
        xlrd.XL_CELL_DATE: lambda value: xlrd.xldate_as_datetime(value, book.datemode),
        xlrd.XL_CELL_ERROR: xlrd.error_text_from_code.__getitem__,
        xlrd.XL_CELL_BOOLEAN: bool,
        xlrd.XL_CELL_NUMBER: lambda value: int(value) if value.is_integer() else value,
    }
    for row in sheet.get_rows():
        yield [convert[x.ctype](x.value) if x.ctype in convert else x.value or None for x in row]


def _check_span(cells: int) -> None:
    if cells > MAX_WORKBOOK_CELLS:
        raise InputError(f"a sheet spans more than {MAX_WORKBOOK_CELLS:,} cells; save it as CSV")


def _limited(rows: Rows) -> Iterator[Sequence[Any]]:
    cells = 0
    for row in rows:
        _check_span(cells := cells + len(row) + 1)
        yield row


def _holds_table(rows: Rows) -> bool:
    """Whether the sheet has a row of two values, unlike an empty sheet or a page of remarks."""
    return any(len(row) - row.count(None) > 1 for row in _limited(rows))


def _as_csv(rows: Rows) -> str:
    """Rows are padded to one width, without the empty columns on either side."""
    filled = [{at: x for at, x in enumerate(row) if x is not None} for row in _limited(rows)]
    used = sorted({at for row in filled for at in row})
    _check_span(len(used) * len(filled))
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    writer.writerows([row.get(at, "") for at in used] for row in filled)
    return unicodedata.normalize("NFC", text.getvalue().replace("\r", ""))
