"""The sheets of an .xls workbook, with the part of openpyxl's interface that `sheets` uses."""

import io
from collections.abc import Iterator
from typing import Any

from netevalues._utils.errors import InputError
from netevalues._utils.optional import require

XLS_MAGIC = b"\xd0\xcf\x11\xe0"


class OldPage:
    """A sheet, which is in memory only while its rows are read."""

    def __init__(self, xlrd: Any, book: Any, title: str) -> None:
        self._xlrd, self._book, self.title = xlrd, book, title

    def reset_dimensions(self) -> None:
        """xlrd goes by the cells, and not by the size that a sheet declares."""

    def iter_rows(self, values_only: bool) -> Iterator[list[Any]]:
        """The values of each row, with None for an empty cell."""
        sheet = self._book.sheet_by_name(self.title)
        self._book.unload_sheet(self.title)
        for row in sheet.get_rows():
            yield [self._value(cell.ctype, cell.value) for cell in row]

    def _value(self, kind: int, value: Any) -> Any:
        xlrd = self._xlrd
        if kind == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(value, self._book.datemode)
        if kind == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[value]
        if kind == xlrd.XL_CELL_BOOLEAN:
            return bool(value)
        if kind == xlrd.XL_CELL_NUMBER and value.is_integer():
            return int(value)
        return None if value == "" else value


class _OnceEach(dict[int, int]):
    """The next sector after each. xlrd would follow a damaged chain round a circle for ever."""

    def __getitem__(self, sector: int) -> int:
        if sector not in self:
            raise ValueError("its sectors form no chain")
        return self.pop(sector)


def old_pages(data: bytes) -> list[OldPage]:
    """The worksheets. Formulas give their saved values, and macros are not read."""
    xlrd = require("xlrd", "Reading an .xls workbook")
    container = require("xlrd.compdoc", "Reading an .xls workbook").CompDoc(data, io.StringIO())
    container.SSAT = _OnceEach(enumerate(container.SSAT))
    if not any(container.locate_named_stream(name)[0] for name in ("Workbook", "Book")):
        raise InputError("this Office file is no workbook, or has a password; save it as .csv")
    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), on_demand=True, ragged_rows=True
    )
    return [OldPage(xlrd, book, title) for title in book.sheet_names()]
