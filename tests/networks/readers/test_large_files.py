"""The quick ways through a large file give what the careful way gives."""

import sys

import numpy as np
import pandas as pd
import pytest

import netevalues as ne
from netevalues._utils import names, packed_text
from netevalues.io import source
from netevalues.io.tabular import plain_blocks
from netevalues.networks.adapters.streaming import numbering
from netevalues.networks.readers import large_files

pytest.importorskip("pyarrow")

RNG = np.random.default_rng(0)
LINKS = RNG.integers(300, size=(3000, 2))
ODD_ROWS = {
    "none": None,
    "a padded number": "007,8",
    "hexadecimal": "0x1F,8",
    "a negative number": "-3,8",
    "quotes": '"a,b",8',
    "spaces": " 5 , 9",
    "an accent": "é,8",
    "NA": "NA,null",
    "a comment": "# 5,9",
    "a blank line": "",
    "the header again": "source,target",
    "past 64 bits": f"{2**70},8",
}


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(source, "BLOCK", 2000)
    monkeypatch.setattr(large_files, "LARGE_FILE", 0)
    monkeypatch.setattr(plain_blocks, "_WORTHWHILE", 0)


def degrees(network):
    result = ne.degree_heterogeneity_test(network, directed=True)
    return {str(name): count for name, count in result.to_frame()["ones"].items()}


@pytest.mark.parametrize("prefix", ["", "n"])
@pytest.mark.parametrize("odd", ODD_ROWS)
def test_one_odd_row_deep_in_a_file(odd, prefix, tmp_path, monkeypatch):
    lines = [f"{prefix}{a},{prefix}{b}" for a, b in LINKS]
    lines[2500:2500] = [] if odd == "none" else [ODD_ROWS[odd]]
    (path := tmp_path / "links.csv").write_text("\n".join(["source,target", *lines]), "utf-8")
    streamed = large_files.open_network(path, bipartite=False, directed=True)
    assert isinstance(streamed, ne.LinkChunks)
    quick, whole = degrees(streamed), degrees(ne.read_graph(path, directed=True))
    monkeypatch.setattr(plain_blocks, "_WORTHWHILE", 2**40)
    careful = degrees(ne.read_graph(path, directed=True))
    assert quick == careful and list(whole.items()) == list(careful.items())
    assert sum(quick.values()) >= len({(a, b) for a, b in LINKS if a != b})


def test_an_error_keeps_its_line(tmp_path):
    lines = [f"n{a},n{b}" for a, b in LINKS]
    lines[2500] = "n1,"
    (tmp_path / "links.csv").write_text("\n".join(["source,target", *lines]))
    with pytest.raises(ne.InputError, match="line 2502 has no node"):
        degrees(large_files.open_network(tmp_path / "links.csv", bipartite=False, directed=True))


@pytest.mark.parametrize("odd", ["n5", " n5 ", "é"])
def test_text_in_parquet(odd, tmp_path):
    frame = "n" + pd.DataFrame(LINKS, columns=["source", "target"]).astype(str)
    frame.loc[2500, "source"] = odd
    frame.to_parquet(path := tmp_path / "links.parquet")
    streamed = large_files.open_network(path, bipartite=False, directed=True)
    expected = degrees(frame.apply(lambda column: column.str.strip()))
    assert degrees(streamed) == degrees(ne.read_graph(path, directed=True)) == expected
    assert sorted(ne.read_bipartite(path).rows) == sorted(set(frame.source.str.strip()))


def test_a_plain_install_says_what_would_be_quicker(tmp_path, monkeypatch):
    pd.DataFrame(LINKS, columns=["source", "target"]).to_csv(tmp_path / "links.csv", index=False)
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.warns(RuntimeWarning, match="pip install pyarrow"):
        large_files.open_network(tmp_path / "links.csv", bipartite=False)


def test_a_word_among_numbers_is_noted(tmp_path):
    lines = [f"{a},{b}" for a, b in LINKS]
    (tmp_path / "links.csv").write_text("\n".join(["source,target", *lines, "total,3000"]))
    streamed = large_files.open_network(tmp_path / "links.csv", bipartite=False, directed=True)
    assert "whole numbers but 'total'" in " ".join(ne.degree_heterogeneity_test(streamed).notes)


@pytest.mark.parametrize("stream", [False, True])
@pytest.mark.parametrize("prefix", ["", "n"])
@pytest.mark.parametrize(("name", "doubtful"), [("NA", True), ("Nan", False)])
def test_a_missing_value_as_a_node_gets_a_caution(name, doubtful, prefix, stream, tmp_path):
    lines = [f"{prefix}{a},{name if b < 9 else f'{prefix}{b}'}" for a, b in LINKS]
    (path := tmp_path / "links.csv").write_text("\n".join(["source,target", *lines]))
    network = large_files.open_network(path, bipartite=False, directed=True, stream=stream)
    cautions = ne.degree_heterogeneity_test(network, layer="columns").cautions
    assert ("false hub" in " ".join(cautions)) == doubtful


ODD_LABELS = {
    "none": [],
    "an isolated node": ["lone,0"],
    "a node twice": ["n7,1"],
    "a node in two groups": ["n7,2"],
    "an isolated node in two groups": ["lone,0", "lone,1"],
    "NA once": ["NA,0"],
    "NA twice": ["NA,0", "NA,1"],
    "no name": [",0"],
    "an apostrophe": ["'=x,0"],
    "an accent": ["é,0"],
    "no label": ["lone,NA"],
    "a node is left out": None,
}


@pytest.mark.parametrize("drop", [False, True])
@pytest.mark.parametrize("stream", [False, True])
@pytest.mark.parametrize("odd", ODD_LABELS)
def test_packed_names_meet_their_labels_as_others_do(odd, stream, drop, tmp_path, monkeypatch):
    links = [f"n{a},n{b}" for a, b in LINKS]
    labels = [f"n{k},{k % 3}" for k in range(300)]
    labels[250:251] = [] if ODD_LABELS[odd] is None else [labels[250], *ODD_LABELS[odd]]
    (tmp_path / "links.csv").write_text("\n".join(["source,target", *links]))
    (tmp_path / "groups.csv").write_text("\n".join(["node,group", *labels]), "utf-8")

    def outcome():
        graph = large_files.open_network(tmp_path / "links.csv", bipartite=False, stream=stream)
        try:
            groups = ne.read_partition(tmp_path / "groups.csv", graph=graph)
            result = ne.community_test(graph, groups, drop_unlabelled=drop)
        except ne.InputError as error:
            return str(error)
        return result.to_dict(), list(result.partition.items()), result.fingerprint

    for module in (names, numbering):
        monkeypatch.setattr(module, "MANY", 1)
    quick = outcome()
    monkeypatch.setattr(packed_text, "find_spec", lambda name: None)
    monkeypatch.setattr(plain_blocks, "_WORTHWHILE", 2**40)
    assert quick == outcome()
    refused = "in two groups" in odd or (not drop and odd in ("no label", "a node is left out"))
    assert isinstance(quick, str) == refused


@pytest.mark.parametrize("prefix", ["", "n"])
@pytest.mark.parametrize("last", ["007,1", "u-07,1", "x,01"])
def test_a_column_of_labels_that_is_numbers_in_only_some_blocks(last, prefix, tmp_path):
    rows = [f"{prefix}{k},{k % 4}" for k in range(3000)]
    (path := tmp_path / "groups.csv").write_text("\n".join(["id,group", *rows, last, ""]))
    groups = ne.read_partition(path)
    assert [f"{a},{b}" for a, b in zip(groups.nodes, groups.labels, strict=True)] == [*rows, last]


def test_packed_names_beside_the_labels_of_numbered_nodes(monkeypatch):
    monkeypatch.setattr(numbering, "MANY", 1)
    links = ne.LinkChunks(lambda: [(["a", "b"], ["b", "c"])])
    with pytest.raises(ne.InputError, match="the partition has nodes such as 1"):
        ne.community_test(links, {1: "x", 2: "y"})


@pytest.mark.parametrize("kind", ["string[pyarrow]", "string[python]", "category"])
def test_a_frame_with_any_kind_of_text(kind):
    frame = "n" + pd.DataFrame(LINKS, columns=["source", "target"]).astype(str)
    found, expected = (degrees(frame.astype(x).iloc[5:]) for x in (kind, object))
    assert list(found.items()) == list(expected.items())
