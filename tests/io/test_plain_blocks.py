"""pyarrow's reading of a block is that of pandas, or else is not used."""

import numpy as np
import pytest

from netevalues._utils.errors import InputError
from netevalues.io import source
from netevalues.io.tabular import delimited, plain_blocks

pytest.importorskip("pyarrow")

USUAL = ["a", "Apis mellifera", '"b"', '"c d"', "Müller", "蜂", "C#", "5%", '"say""so"""']
ODD = [
    *("", '""', " ", '" "', " e", "e ", '" e "', ' "f"', '"f" ', '"g"h', 'i"j', '"k', 'l"'),
    *('"m,n;o"', '"p\nq"', "\u00a0r\u3000", "\x1cs\x85", "t\u200b", "#u", "% v"),
    *("007", '"7"', " 7", "+7", "7.0", "0x7", "٧", "NA", "w\tx", "y,z", 'i"j,"k', "\n"),
]


def table(path, separator, columns):
    try:
        with source.opened(path) as file:
            frame = delimited.TextSheet(file, separator).frame(True, columns, packed=True)
            return frame.index.tolist(), delimited.as_cells(frame).tolist(), file.notes
    except InputError as error:
        return str(error)


@pytest.mark.parametrize("separator", [",", "\t", " "])
@pytest.mark.parametrize("odd", ODD)
def test_an_odd_cell_anywhere(odd, separator, tmp_path, monkeypatch):
    monkeypatch.setattr(source, "BLOCK", 150)
    rng, path = np.random.default_rng(ODD.index(odd)), tmp_path / "table.txt"
    usual = [x for x in USUAL if separator not in x or x.startswith('"')]
    for row, column, columns in ((20, 0, None), (25, 1, [1, 0]), (30, 2, [0]), (39, 2, [0, 1])):
        rows = [[rng.choice(usual), str(at), rng.choice(usual)] for at in range(40)]
        rows[row][column] = odd
        path.write_text("\n".join(map(separator.join, [["x", "y", "z"], *rows])), "utf-8")
        monkeypatch.setattr(plain_blocks, "_WORTHWHILE", 2**40)
        careful = table(path, separator, columns)
        monkeypatch.setattr(plain_blocks, "_WORTHWHILE", 0)
        assert table(path, separator, columns) == careful


def test_quotes_spaces_and_accents_take_the_quick_way(tmp_path, monkeypatch):
    (path := tmp_path / "table.csv").write_text("x,y,z\n" + '"Jo, M", Müller ,\n' * 50, "utf-8")
    monkeypatch.setattr(plain_blocks, "_WORTHWHILE", 0)
    monkeypatch.setattr(delimited.TextSheet, "_parse", None)
    assert table(path, ",", [0, 1])[1] == [["Jo, M", "Müller"]] * 50


def test_pyarrow_trims_what_python_does():
    compute = pytest.importorskip("pyarrow.compute")
    texts = [f"{chr(code)}a{chr(code)}" for code in range(0xD800)]
    assert compute.utf8_trim_whitespace(texts).to_pylist() == list(map(str.strip, texts))
