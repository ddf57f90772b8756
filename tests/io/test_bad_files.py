import gzip
import re
import zipfile

import pytest
from file_samples import GEXF, GML, GRAPHML, KONECT, MATRIX, MTX, PAJEK, write

import netevalues as ne
from netevalues.io import source
from netevalues.io.tabular import workbooks

READERS = ["read_graph", "read_bipartite", "read_partition", "read_table"]
LAUGHS = '<!DOCTYPE graphml [<!ENTITY a "ha"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>'
WRONG = {
    "empty": b"",
    "blank": b"\n \n",
    "comments": b"# nothing\n",
    "picture": b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR",
    "web page": b"<!DOCTYPE html>\n<html> <body>\n",
    "json": b'{"nodes": [1, 2]}',
    "cut gzip": gzip.compress(b"1 2\n2 3\n" * 99)[:-9],
    "cut utf-16": "1 2\n2 3\n".encode("utf-16")[:-1],
    "cut zip": b"PK\x03\x04 and no more",
    "open quote": b'a,b\nb,"c\nc,d\n',
}


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize("content", WRONG.values(), ids=WRONG)
def test_a_wrong_file_gets_one_line_that_names_it(tmp_path, reader, content):
    path = write(tmp_path, content)
    with pytest.raises(ne.InputError, match=rf"\A{re.escape(str(path))}: [^\n]+\Z"):
        getattr(ne, reader)(path)


@pytest.mark.parametrize("reader", READERS)
def test_paths_that_are_no_files(tmp_path, reader):
    for path, cause in ((tmp_path / "gone", "no such file"), (tmp_path, "folder"), (3, "path")):
        with pytest.raises(ne.InputError, match=cause):
            getattr(ne, reader)(path)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("source,target\n", "no links"),
        ("from to\n1 5 6\n2 6 7\n", "one heading short"),
        ("1\n2\n", "two columns"),
        ("1 2\n2 3\n3", "line 3"),
        ("1,2,x\n2,3,y\n3,4", "line 3"),
        ("a b\nb c\nc d e\nd a\n", "line 3 has more"),
        ("0 1 2 3\n1 2\n2 3\n3\n", "line"),
        ('source,target,note\na,b,"two\nlines"\nc,,x\n', "line 4 has no node"),
        ('a,b\nb,"c\nc,d"\n', "spans lines"),
        ("0 1 0 1\n1 0 1 0\n0 1 0 1\n", "3 × 4"),
        (MATRIX.rsplit('"c"', 1)[0], "2 × 3"),
        (",x,y\na,1,0\nb,0,1\n", "bipartite"),
        ("% bip unweighted\n1 1\n", "bipartite"),
        (KONECT[:-6], "cut short"),
        (KONECT + "5 1 1\n", "line 6 has node '5'"),
        (GML[:-3], "cut short"),
        (GML.replace("target 3", "target 8"), "unknown node '8'"),
        (GML.replace("id 2", "id 1"), "two nodes"),
        ("graph [ " + "a [ " * 5000, "not valid GML"),
        (GRAPHML[:-9], "GraphML"),
        (GEXF[:-9], "GEXF"),
        (LAUGHS, "entities"),
        (PAJEK[:50], "cut short"),
        (PAJEK[:-2], "declares 4"),
        (PAJEK.replace("2 3 1", "2 5 1"), "line 10"),
        (PAJEK.replace("*Arcs :2", "*Edges :2"), "--undirected"),
        (MTX[:-6], "declares 3"),
        (MTX.replace("3 1 1", "5 1 1"), "entry 3"),
        ("*Vertices 1000000000000\n*Edges\n1 2\n", "limit"),
        (MTX.replace("4 4", "1000000000000 1000000000000"), "limit"),
        (KONECT.replace("4 4", "1000000000000 1000000000000"), "limit"),
        ("%%MatrixMarket matrix array real general\n9000000 9000000\n1\n", "declares"),
        ("⛾ gt\1\0".encode() + bytes(9) + (10**12).to_bytes(8, "little"), "cut short"),
    ],
)
def test_a_damaged_graph_is_refused_with_its_cause(tmp_path, content, cause):
    with pytest.raises(ne.InputError, match=cause):
        ne.read_graph(write(tmp_path, content))


def test_runaway_decompression(tmp_path, monkeypatch):
    monkeypatch.setattr(source, "FREE_EXPANSION", 2**20)
    rows = b"1 2\n" * 2**19
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("[Content_Types].xml", rows)
    for path in (write(tmp_path, gzip.compress(rows)), tmp_path / "a.xlsx"):
        with pytest.raises(ne.InputError, match="expands to more than 1 MiB"):
            ne.read_graph(path)


def test_a_workbook_with_one_far_cell(tmp_path, monkeypatch):
    monkeypatch.setattr(workbooks, "MAX_WORKBOOK_CELLS", 1000)
    book = pytest.importorskip("openpyxl").Workbook()
    book.active["XFD1048576"] = 1
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(ne.InputError, match="1,000 cells"):
        ne.read_bipartite(tmp_path / "a.xlsx")


@pytest.mark.parametrize(
    "options", [{"encoding": "nope"}, {"encoding": "zlib"}, {"separator": "ab"}, {"format": "x"}]
)
def test_bad_options(tmp_path, options):
    with pytest.raises(ne.InputError, match=next(iter(options))):
        ne.read_graph(write(tmp_path, "1 2\n"), **options)
