import tempfile
import tracemalloc
from collections import Counter

import numpy as np
import pytest
from graph_cases import blocks, cells, messy_links, said

import netevalues as ne
from netevalues._utils import names
from netevalues.networks.adapters.conversion import NetworkKind
from netevalues.networks.adapters.grouping import partitioned
from netevalues.networks.adapters.streaming import numbering, sorting
from netevalues.networks.adapters.streaming.chunks import LinkChunks

LINKS, LABELS = messy_links()


def chunked(links, pieces=13, **options):
    return LinkChunks(lambda: (part.T for part in np.array_split(links, pieces)), **options)


@pytest.fixture(params=[2**22, 200, 30], ids=["in memory", "spilled", "many runs"])
def held(request, monkeypatch, tmp_path):
    monkeypatch.setattr(sorting, "_HELD", request.param)
    monkeypatch.setattr(sorting, "_MARKS", 8)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    yield
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("directed", [False, True])
def test_same_blocks_and_notes_as_in_memory(held, directed):
    streamed = partitioned(chunked(LINKS, directed=directed), LABELS)
    whole = partitioned(LINKS, LABELS, NetworkKind(directed))
    assert blocks(streamed) == blocks(whole)
    assert streamed.notes == whole.notes and said(whole, "repeated links")


def test_one_link_repeated_past_any_run(held):
    data = partitioned(chunked(np.tile([[0, 1], [1, 0]], (500, 1))), list("aab"))
    assert blocks(data, "planted") == {"inside": (1, 1), "between": (0, 2)}
    assert said(data, "999 repeated links")


def test_text_names_isolated_nodes_and_dropped_ones():
    links = LINKS.astype(str)
    labels = {str(node): label for node, label in enumerate(LABELS) if node != 7} | {"alone": 1}
    with pytest.raises(ne.InputError, match="node '7' has no label"):
        partitioned(chunked(links), labels)
    streamed, whole = (
        partitioned(x, labels, drop_unlabelled=True) for x in (chunked(links), links)
    )
    assert blocks(streamed) == blocks(whole) and streamed.notes == whole.notes
    assert streamed.dropped == 1 and streamed.nodes.tolist() == whole.nodes.tolist()


@pytest.mark.parametrize("layer", ["rows", "columns"])
@pytest.mark.parametrize("directed", [False, True])
def test_same_degrees_as_in_memory(layer, directed):
    links = LINKS % [60, 45]
    streamed = ne.degree_heterogeneity_test(chunked(links, directed=directed), layer=layer)
    whole = ne.degree_heterogeneity_test(links, layer=layer, directed=directed)
    assert cells(streamed.table) == cells(whole.table)


def test_weights_empty_chunks_and_notes_made_on_the_way():
    notes = []

    def read():
        yield from [([], []), (["a", "b"], ["b", "c"], [2, 0]), ([], [])]
        notes.append("Read 2 lines.")

    data = partitioned(LinkChunks(read, notes=notes), {"a": 0, "b": 0, "c": 1})
    assert blocks(data, "planted") == {"inside": (1, 1), "between": (0, 2)}
    assert data.notes[0] == "Read 2 lines." and said(data, "weight zero")
    assert partitioned(LinkChunks(list), list("aab")).counts.table("planted").size == 3


def test_numbers_in_one_chunk_and_text_among_them_in_the_next():
    parts = [([1, 2], [2, 3]), ([2, "x"], [1, 3]), ([3], [2])]
    data = partitioned(LinkChunks(lambda: parts), {1: 0, 2: 0, 3: 1, "x": 1})
    assert blocks(data, "planted") == {"inside": (2, 2), "between": (1, 4)}


NAMES = {
    "numbers": lambda k: k,
    "numbers with gaps": lambda k: 7 * k + 3,
    "large numbers": lambda k: k * 10**12,
    "negative": lambda k: k - 20,
    "text": str,
    "both": lambda k: str(k) if k % 2 else k,
}


@pytest.mark.parametrize("later", NAMES)
@pytest.mark.parametrize("first", NAMES)
def test_names_of_one_kind_and_then_of_another(first, later, held, monkeypatch):
    monkeypatch.setattr(numbering, "MANY", 1)
    monkeypatch.setattr(names, "MANY", 1)
    parts = [
        [[NAMES[kind](k) for k in end] for end in part.T.tolist()]
        for part, kind in zip(
            np.array_split(LINKS, 8), [first, first, later, later] * 2, strict=True
        )
    ]
    links = {link for part in parts for link in zip(*part, strict=True)}
    for layer, side in (("rows", 0), ("columns", 1)):
        table = ne.degree_heterogeneity_test(LinkChunks(lambda: parts), layer=layer).table
        assert dict(zip(table.labels, table.ones, strict=True)) == Counter(x[side] for x in links)
    labels = {node: len(repr(node)) % 2 for link in links for node in link}
    pairs = {frozenset(link) for link in links if link[0] != link[1]}
    inside = sum(labels[a] == labels[b] for a, b in pairs)
    found = blocks(partitioned(LinkChunks(lambda: parts), labels), "planted")
    assert (found["inside"][0], found["between"][0]) == (inside, len(pairs) - inside)


def test_memory_stays_far_below_the_links(monkeypatch):
    monkeypatch.setattr(sorting, "_HELD", 2**17)
    rng = np.random.default_rng(0)
    links = LinkChunks(lambda: (rng.integers(5000, size=(2, 10_000)) for _ in range(150)))
    peaks = []
    # Two runs, so that imports and a one-off growth of the interpreter's tables are not counted.
    for _ in range(2):
        tracemalloc.start()
        try:
            total = partitioned(links, np.arange(5000) % 3).counts.table("planted").total
            peaks.append(tracemalloc.get_traced_memory()[1])
        finally:
            tracemalloc.stop()
    assert total > 1.3e6 and min(peaks) < 8 * total / 3


def test_what_a_stream_cannot_do_is_refused():
    for options in ({"partition": None}, {"partition": LABELS, "weight": True}):
        with pytest.raises(ne.InputError, match="load them into memory"):
            ne.community_test(chunked(LINKS), **options)
    with pytest.raises(ne.InputError, match="of one length"):
        partitioned(LinkChunks(lambda: [([0, 1], [1])]), LABELS)


def test_a_stream_says_which_checks_it_skips():
    links = np.argwhere(np.kron(np.eye(2), np.triu(np.ones((8, 8)), 1)))
    for graph, skips in ((chunked(links), True), (links, False)):
        notes = ne.community_test(graph, np.arange(16) // 8).notes
        assert ("unchecked-stream" in [note.code for note in notes]) == skips


@pytest.mark.parametrize(("most", "code"), [(3, "twin-names"), (2, "unchecked-names")])
def test_the_names_of_a_streamed_file_are_compared_or_said_not_to_be(most, code, monkeypatch):
    monkeypatch.setattr("netevalues.io.columns.cells._NAMES_COMPARED", most)
    links = LinkChunks(lambda: [(["Ann", "Bo"], ["Bo", "ann"])], origin=ne.Origin("a.csv", "0"))
    data = partitioned(links, {"Ann": 0, "Bo": 0, "ann": 1})
    assert code in [note.code for note in data.notes]
