import bz2
import csv
import io
import lzma
import struct
from unittest import mock

import file_samples as samples
import numpy as np
import pytest
from file_samples import write
from hypothesis import given, settings
from hypothesis import strategies as st

import netevalues as ne
from netevalues.io import source
from netevalues.networks.readers.timed_links import read_links

GT = "⛾ gt\1\0".encode() + struct.pack("<QBQQBQQBQ1sB2i", 0, 1, 2, 1, 1, 0, 1, 1, 1, b"b", 2, 5, 6)
TEXTS = {name: getattr(samples, name) for name in dir(samples) if name.isupper()} | {
    "CLU": "*Vertices 3\n1\n2\n1\n",
    "NODES": "node group\n1 a\n2 a\n3 b\n",
    "COUNTS": ",a,b,c\nyes,2,0,1\nno,1,2,3\n",
    "OBSERVATIONS": "group,outcome,n\na,1,2\na,0,1\nb,0,3\nb,1,1\n",
    "CONTACTS": "20 1 2 A B\n40 2 3 B B\n",
}
SEEDS = {name: text.encode() for name, text in TEXTS.items()} | {"GT": GT}
SEEDS |= {"XZ": lzma.compress(b"1 2\n") * 2, "BZIP2": bz2.compress(b"1 2\n") * 2}
READERS = (ne.read_graph, ne.read_bipartite, ne.read_partition, ne.read_table, read_links)
PIECES = [bytes([byte]) for byte in b'\n \t,;"[]*#%<>-.09a\xff\0'] + [
    b"",
    b"nan",
    b"1e999",
    b"9" * 30,
    "²".encode(),
]
EDITS = st.lists(
    st.tuples(st.floats(0, 1), st.sampled_from([0, 1, 3, 999]), st.sampled_from(PIECES)),
    min_size=1,
    max_size=4,
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz")


def damaged(data, edits):
    for place, length, piece in edits:
        at = int(place * len(data))
        data = data[:at] + piece + data[at + length :]
    return data


def test_the_gt_seed_is_valid(folder):
    assert ne.read_graph(write(folder, GT)).attributes["b"].tolist() == [5, 6]


@pytest.mark.parametrize("name", SEEDS)
@settings(max_examples=20)
@given(edits=EDITS)
def test_a_damaged_file_reads_or_gets_a_one_line_error(folder, name, edits):
    data = damaged(SEEDS[name], edits)
    for read in READERS if len(data) < 100 else READERS[:3]:
        try:
            result = read(write(folder, data, "file.sif" if name == "SIF" else "file.txt"))
        except ne.InputError as error:
            assert "\n" not in str(error)
        else:
            assert (result.attrs["notes"] if read is read_links else result.notes)[0][:4] == "Read"


def saved(save, *arrays, **named):
    save(file := io.BytesIO(), *arrays, **named)
    return file.getvalue()


TIMES, CLUSTERS = np.array([0.5, 1.5, 2.25]), np.array([2, 3, 2])
RECORDINGS = {
    "long": {"a.csv": "Channel,Unit,Time (ms),peak\n1,1,2.5,-70\n1,2,4,-61\n2,1,9,-75\n\nby,me\n"},
    "trials": {"a.csv": "unit;trial;time\na;1;0,5\na;2;0,25\nb;1;0,75\nb;2;0,5\n"},
    "wide": {"a.txt": "ch_1\tch_2\tSweep_Start\n0.1\t0.2\t0\n0.5\t0.7\t\n0.9\t\t\n"},
    "rows": {"a.txt": "a,0.1,0.5,0.9\nb,0.2,0.3,0\n"},
    "one line": {"a.txt": "ch_a\tch_b\t0.1\t0.2\t0.5\t0.7\n"},
    "raster": {"a.csv": "0,1,0,0,2\n1,0,0,nan,0\n0,0,0,1,0\n"},
    "events": {"a.csv": "tone,onset_ms\nhigh,1500.5\nlow,4250\n"},
    "Klusters": {
        "s.res.1": "10\n20\n35\n",
        "s.clu.1": "2\n0\n2\n2\n",
        "s.xml": "<acquisitionSystem><samplingRate>100</samplingRate>",
    },
    "Phy": {
        "spike_times.npy": saved(np.save, [10, 20, 35]),
        "spike_clusters.npy": saved(np.save, CLUSTERS),
        "params.py": "offset = 0\nsample_rate = 100.\n",
        "cluster_info.tsv": "cluster_id\tKSLabel\tgroup\n2\tgood\t\n3\tmua\tgood\n",
    },
    "ALF": {
        "spikes.times.npy": saved(np.save, TIMES),
        "spikes.clusters.npy": saved(np.save, CLUSTERS),
        "clusters.metrics.csv": "cluster_id,label\n2,1\n3,0.333\n",
    },
}


def read_recording(folder, files):
    paths = [write(folder, content, name) for name, content in files.items()]
    if len(paths) > 1:
        return ne.read_spikes(folder, good_only=True)
    return ne.read_spikes(paths[0])


@pytest.mark.parametrize("kind", RECORDINGS)
def test_the_recordings_are_valid(tmp_path, kind):
    assert read_recording(tmp_path, RECORDINGS[kind]).notes[0][:4] == "Read"


@pytest.mark.parametrize(("kind", "name"), [(x, y) for x in RECORDINGS for y in RECORDINGS[x]])
@settings(max_examples=25)
@given(edits=EDITS)
def test_a_damaged_recording_reads_or_gets_a_one_line_error(folder, kind, name, edits):
    files, data = RECORDINGS[kind], RECORDINGS[kind][name]
    files = files | {name: damaged(data.encode() if isinstance(data, str) else data, edits)}
    (place := folder / kind).mkdir(exist_ok=True)
    for read in (lambda: read_recording(place, files), lambda: ne.read_events(place / name)):
        try:
            result = read()
        except ne.InputError as error:
            assert "\n" not in str(error)
        else:
            assert result.notes[0][:4] == "Read"
            assert not np.isinf(getattr(result, "times", 0)).any()


NAMES = st.one_of(
    st.integers(0, 10**20).map(str),
    st.text("ab01 ,;|\t\"'#é+-", min_size=1, max_size=5).filter(lambda s: s == s.strip()),
)


@given(
    pairs=st.lists(st.tuples(NAMES.filter(lambda s: s[0] != "#"), NAMES), min_size=1, max_size=12),
    separator=st.sampled_from(",;\t|"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    block=st.sampled_from([16, 2**20]),
)
def test_what_the_csv_module_writes_comes_back(folder, pairs, separator, quoting, block):
    text = io.StringIO()
    rows = [("source", "target", "time", "note"), *((*pair, 1, "x\ny") for pair in pairs)]
    csv.writer(text, delimiter=separator, quoting=quoting).writerows(rows)
    with mock.patch.object(source, "BLOCK", block):
        frame = read_links(write(folder, text.getvalue()))
    assert list(zip(map(str, frame["source"]), map(str, frame["target"]), strict=True)) == pairs
