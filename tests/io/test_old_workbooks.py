import struct
from datetime import datetime

import pytest

import netevalues as ne

pytest.importorskip("xlrd")
xlwt = pytest.importorskip("xlwt")

WEB = [["Visits in May"], [], [None, "bee", "fly"], ["rosé", 2, 0], ["thyme", 1, 3.5]]
LINKS = [
    ["from", "to", "time"],
    [1, "007", datetime(2024, 1, 30, 12)],
    [2, 1, datetime(2024, 2, 1)],
]


def workbook(path, **sheets):
    book, date = xlwt.Workbook(), xlwt.easyxf(num_format_str="yyyy-mm-dd hh:mm")
    for name, rows in sheets.items():
        page = book.add_sheet(name)
        for i, row in enumerate(rows):
            for j, cell in enumerate(row):
                page.write(i, j, cell, *[date] * isinstance(cell, datetime))
    book.save(path)
    return path


def test_the_only_sheet_with_a_table_is_read_below_its_title(tmp_path):
    web = ne.read_bipartite(workbook(tmp_path / "a.xls", about=[["Remarks"]], web=WEB))
    assert (web.rows.tolist(), web.columns.tolist()) == (["rosé", "thyme"], ["bee", "fly"])
    assert len(web.row) == 3


def test_a_sheet_is_chosen_and_keeps_whole_numbers_text_and_dates(tmp_path):
    path = workbook(tmp_path / "a.xls", web=WEB, links=LINKS)
    with pytest.raises(ne.InputError, match=r"several sheets.*'web'.*'links'"):
        ne.read_links(path)
    links = ne.read_links(path, sheet="links")
    assert links["target"].tolist() == ["007", "1"]
    assert links["time"].tolist() == [row[2] for row in LINKS[1:]]


def test_a_circle_of_sectors_is_refused(tmp_path):
    path = workbook(tmp_path / "a.xls", web=WEB)
    data = bytearray(path.read_bytes())
    # Every stream counts as short, and their table is a new sector in which 0 follows 0.
    data[56:68] = struct.pack("<3i", 2**20, len(data) // 512 - 1, 1)
    path.write_bytes(data + bytes(512))
    with pytest.raises(ne.InputError, match="sectors form no chain"):
        ne.read_bipartite(path)


def test_a_workbook_cut_short_is_refused(tmp_path):
    path = workbook(tmp_path / "a.xls", web=WEB)
    path.write_bytes(path.read_bytes()[:1500])
    with pytest.raises(ne.InputError, match="not a whole, valid Excel file"):
        ne.read_bipartite(path)
