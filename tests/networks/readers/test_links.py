import numpy as np
import pandas as pd
import pytest
from file_samples import said, write

import netevalues as ne
from netevalues.io import source
from netevalues.io.tabular import sheets
from netevalues.networks.adapters.grouping import partitioned
from netevalues.networks.adapters.streaming.chunks import LinkChunks
from netevalues.networks.readers import large_files as module
from netevalues.networks.readers.large_files import open_network
from netevalues.networks.readers.timed_links import read_links


@pytest.mark.parametrize(
    ("content", "options", "times"),
    [
        ("20\t1\t2\tA\tA\n40\t2\t1\tA\tA\n", {}, [20, 40]),
        ("% sym positive\n1 2 1 40\n2 1 1 20\n", {}, [40, 20]),
        ("1 2 0\n2 1 7\n", {"time_column": 3}, [0, 7]),
        ("from;to;Time\n1;2;0,5\n2;1;1,250\n", {}, [0.5, 1.25]),
        ("u,v,t\n1,2,1700000000000000001\n\n2,1,1\n", {}, [1700000000000000001, 1]),
        (
            "u,v,when\n1,2,2024-03-01T01:00+01:00\n2,1,2024-03-02 00:00:00Z\n",
            {"time_column": "when"},
            list(pd.to_datetime(["2024-03-01", "2024-03-02"], utc=True)),
        ),
    ],
)
def test_times(tmp_path, content, options, times):
    frame = read_links(write(tmp_path, content), **options)
    assert frame[["source", "target"]].to_numpy().tolist() == [[1, 2], [2, 1]]
    assert frame["time"].tolist() == times
    assert "2 rows" in frame.attrs["notes"][0]


@pytest.mark.parametrize(
    ("content", "message"),
    [("a b\nb c\n", "--time-column"), ("u,v,date\na,b,01/02/2024\n", "line 2 has the time")],
)
def test_times_are_not_guessed(tmp_path, content, message):
    with pytest.raises(ne.InputError, match=message):
        read_links(write(tmp_path, content))


@pytest.fixture
def small_chunks(monkeypatch):
    monkeypatch.setattr(module, "LARGE_FILE", 0)
    monkeypatch.setattr(source, "BLOCK", 2**12)
    monkeypatch.setattr(sheets, "_PARQUET_CELLS", 2**10)


@pytest.mark.parametrize("kind", ["numbers", "names", "a late name", "parquet", "konect"])
def test_chunks_give_the_answer_of_the_whole(tmp_path, small_chunks, kind):
    rng = np.random.default_rng(1)
    frame = pd.DataFrame(rng.integers(1, [90, 90, 4], (3000, 3)) - [0, 0, 1])
    frame = frame.set_axis(["source", "target", "weight"], axis=1)
    prefix, path = "n" * (kind == "names"), tmp_path / "links"
    if kind == "parquet":
        pytest.importorskip("pyarrow")
        frame.to_parquet(path)
    else:
        text = "".join(f"{prefix}{a} {prefix}{b} {w}\n" for a, b, w in frame.to_numpy())
        head = "% sym weighted\n% 3000 95 95\n" if kind == "konect" else ""
        path.write_text(head + text + "007 7 1\n" * (kind == "a late name"))
    names = [f"{prefix}{n}" for n in range(1, 96)] + ["007"]
    table = write(tmp_path, "".join(f"{name},g{at % 3}\n" for at, name in enumerate(names)))

    chunks, whole = open_network(path, bipartite=False), ne.read_graph(path)
    assert isinstance(chunks, LinkChunks)
    assert len(list(chunks.chunks())) > 3
    found = [partitioned(g, ne.read_partition(table, graph=g)) for g in (chunks, whole)]
    tables = [each.counts.table("pairs") for each in found]
    assert [(t.ones.tolist(), t.sizes.tolist()) for t in tables[:1]] == [
        (tables[1].ones.tolist(), tables[1].sizes.tolist())
    ]
    assert "a chunk at a time" in said(found[0])

    path.write_bytes(path.read_bytes().replace(b"% sym", b"% bip"))
    for layer in ("rows", "columns"):
        networks = open_network(path, bipartite=True), ne.read_bipartite(path)
        first, second = (ne.degree_heterogeneity_test(n, layer=layer).table for n in networks)
        assert sorted(first.ones) == sorted(second.ones)
        assert first.sizes.tolist() == second.sizes.tolist()


def test_a_fault_in_a_late_chunk_names_the_file_and_the_line(tmp_path, small_chunks):
    chunks = open_network(write(tmp_path, "1,2\n" * 5000 + "3,\n"), bipartite=False)
    with pytest.raises(ne.InputError, match=r"file.txt: line 5001 has no node"):
        list(chunks.chunks())


def test_a_small_file_is_read_whole(tmp_path):
    assert isinstance(open_network(write(tmp_path, "1,2\n"), bipartite=False), ne.Graph)
