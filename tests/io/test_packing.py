import bz2
import lzma
import zipfile

import pytest
from file_samples import SIF, links, write

import netevalues as ne
from netevalues.io import source


def zipped(folder, files):
    with zipfile.ZipFile(folder / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return folder / "a.zip"


@pytest.mark.parametrize("block", [3, 2**20])
@pytest.mark.parametrize(
    ("pack", "padding"), [(lzma.compress, 4), (lzma.compress, 2**17), (bz2.compress, 0)]
)
def test_every_stream_is_read(tmp_path, monkeypatch, pack, padding, block):
    monkeypatch.setattr(source, "BLOCK", block)
    data = b"".join(pack(text) + bytes(padding) for text in (b"1 2\n2 3\n", b"3 4\n"))
    assert links(ne.read_graph(write(tmp_path, data))) == {"1-2", "2-3", "3-4"}


@pytest.mark.parametrize("pack", [lzma.compress, bz2.compress])
def test_a_damaged_second_stream_is_refused(tmp_path, pack):
    second = pack(b"3 4\n")
    for damaged in (b"x" + second[1:], second[:20] + b"xx" + second[22:], second[:-5]):
        with pytest.raises(ne.InputError, match="damaged or cut short"):
            ne.read_graph(write(tmp_path, pack(b"1 2\n") + damaged))


def test_a_zip_with_one_file_of_data(tmp_path):
    files = {"net/a.sif": SIF, "net/README.txt": "Hello", "__MACOSX/net/._a.sif": "x"}
    assert links(ne.read_graph(zipped(tmp_path, files))) == {"a-b c", "a-d"}
    with pytest.raises(ne.InputError, match=r"holds 'a\.csv', 'b\.csv'"):
        ne.read_graph(zipped(tmp_path, {"a.csv": "1,2\n", "b.csv": "1,2\n"}))


def test_the_limit_on_unpacking_holds(tmp_path, monkeypatch):
    monkeypatch.setattr(source, "FREE_EXPANSION", 2**20)
    rows = b"1 2\n" * 2**19
    for path in (zipped(tmp_path, {"a": rows}), write(tmp_path, lzma.compress(rows, preset=0))):
        with pytest.raises(ne.InputError, match="expands to more than 1 MiB"):
            ne.read_graph(path)


def test_a_file_that_is_passed_over_is_named(tmp_path):
    files = {"licensing_links.csv": "1,2\n", "license_links.csv": "3,4\n", "README.md": "Hi"}
    (caution,) = ne.read_graph(zipped(tmp_path, files)).cautions
    assert (caution.code, caution.values["others"]) == ("archive-member", ["license_links.csv"])
