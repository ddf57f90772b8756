import gzip
from datetime import UTC, datetime

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.io import savemat

import netevalues as ne

TRAINS = [[0.125, 1.5, 2.75], [0.25, 0.5]]
TIMES, UNITS = [0.125, 0.25, 0.5, 1.5, 2.75], [1, 2, 2, 1, 1]
RASTER = np.array([[0, 1, 0, 0, 1, 0], [1, 0, 0, 0, 0, 0], [0, 0, 1, 1, 0, 0]])
LONG = "unit,time\na,0.125\nb,0.25\nb,0.5\na,1.5\na,2.75\n"


def trains(spikes):
    return [sorted(spikes.times[spikes.rows == row]) for row in range(len(spikes.units))]


def dense(raster):
    return raster.to_sparse().toarray().tolist()


def written(folder, content, name="spikes.csv"):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


def refused(path, message, **options):
    with pytest.raises(ne.InputError, match=message) as caught:
        ne.read_spikes(path, **options)
    assert "\n" not in str(caught.value)
    assert str(caught.value).startswith(str(path))


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (LONG, {}),
        (LONG.encode("utf-16"), {}),
        (gzip.compress(LONG.encode(), mtime=0), {}),
        ("Retina, day 0\n\n" + LONG.upper().replace("\n", "\r\n"), {}),
        (LONG.replace(",", ";").replace(".", ","), {}),
        (LONG.partition("\n")[2], {}),
        ("0.125 1\n0.25 2\n0.5 2\n1.5 1\n2.75 1\n", {}),
        ("1\t125\n2\t250\n2\t500\n1\t1500\n1\t2750\n", {"time_unit": "ms"}),
        ("1,1\n2,2\n4,2\n12,1\n22,1\n", {"sample_rate": 8}),
        (",Cell,Time (ms),amp\n0,1,125,3\n1,2,250,3\n2,2,500,?\n3,1,1500,3\n4,1,2750,3\n", {}),
        (
            "x,y,z\n9,0.125,1\n9,0.25,2\n9,0.5,2\n9,1.5,1\n9,2.75,1\n",
            {"time_column": "y", "unit_column": 3},
        ),
        ("Unit 1,Unit 2\n0.125,0.25\n1.5,0.5\n2.75,\n", {}),
        ("a (ms),b (ms)\n125,250\n1500,500\n2750,\n", {}),
        ("a,b,remark\n0.125,0.25,ok\n1.5,0.5,ok\n2.75,,\n", {"layout": "wide"}),
        ("cell,latency\n,[ms]\na,125\nb,250\nb,500\na,1500\na,2750\n", {}),
        (LONG + "Total,5.125\n", {}),
        ("7,9\n0.125,0.25\n1.5,0.5\n2.75,NaN\n", {}),
        ("0.125,0.25\n1.5,0.5\n2.75,0\n", {"layout": "wide"}),
        ("0.125 1.5 2.75\n0.25 0.5\n", {"layout": "rows"}),
        ("a,0.125,1.5,2.75\nb,0.25,0.5\n", {}),
    ],
)
def test_text_of_every_layout(tmp_path, content, options):
    spikes = ne.read_spikes(written(tmp_path, content), **options)
    assert trains(spikes) == TRAINS
    assert "5 spikes of 2 units, from 0.125 to 2.75 s" in spikes.notes[0]


def test_a_bare_column_is_one_unit(tmp_path):
    for head in ("", "times\n", "neuron 4\n", "unit\n"):
        assert trains(ne.read_spikes(written(tmp_path, head + "0.125\n1.5\n2.75\n"))) == TRAINS[:1]


def test_workbooks_and_parquet(tmp_path):
    pytest.importorskip("openpyxl")
    pytest.importorskip("pyarrow")
    frame = pd.DataFrame({"unit": UNITS, "time": TIMES})
    frame.to_excel(tmp_path / "a.xlsx", sheet_name="sorted")
    frame.to_parquet(tmp_path / "a.parquet")
    assert trains(ne.read_spikes(tmp_path / "a.xlsx", sheet="sorted")) == TRAINS
    assert trains(ne.read_spikes(tmp_path / "a.parquet")) == TRAINS


def test_names_stay_as_typed(tmp_path):
    path = written(tmp_path, "unit,time\n007,0.5\n7,0.6\nNA,0.7\n")
    assert sorted(ne.read_spikes(path).units) == ["007", "7", "NA"]


def lines(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize(
    ("content", "options", "names"),
    [
        (lines(RASTER), {}, [0, 1, 2]),
        (lines(RASTER.T), {"transpose": True}, [0, 1, 2]),
        (lines([range(6), *RASTER]), {}, [0, 1, 2]),
        (lines(["abc", *RASTER.T]), {}, list("abc")),
        (lines([name, *row] for name, row in zip("abc", RASTER, strict=True)), {}, list("abc")),
        (lines([["", *range(6)], *np.column_stack([range(3), RASTER])]), {}, [0, 1, 2]),
    ],
)
def test_rasters_in_text(tmp_path, content, options, names):
    raster = ne.read_spikes(written(tmp_path, content), **options)
    assert (dense(raster), list(raster.units)) == (RASTER.tolist(), names)


def test_a_column_of_bin_times_marks_a_raster(tmp_path):
    rows = [["time", "fired"], *([n / 10, int(n % 5 == 0)] for n in range(10))]
    assert dense(ne.read_spikes(written(tmp_path, lines(rows)))) == [[1, 0, 0, 0, 0] * 2]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "empty"),
        ("unit,time\n", {}, "nothing below"),
        (LONG + "a,soon\n", {}, "line 7 has 'soon'"),
        (LONG + "a,\n", {}, "line 7 has no value"),
        ("about 0.1,1\n0.5,1\n0.7,2\n0.9,2\n", {}, "line 1 has"),
        (",1\n0.5,1\n0.7,2\n", {}, "line 1 has no value"),
        ("unit,sample\na,30\nb,45\n", {}, "--sample-rate"),
        (LONG + "a", {}, "line 7"),
        (LONG + "a,inf\n", {}, "finite"),
        (LONG, {"time_column": "when"}, "no column 'when'"),
        (LONG, {"time_column": 2, "unit_column": 2}, "same column"),
        (LONG, {"good_only": True}, "--good-only"),
        (LONG, {"layout": "raster"}, "where a number is expected"),
        ("unit,time\na,3000\nb,4500\n", {}, "--sample-rate.*--time-unit"),
        ("0.1,0.2,0.3\n0.4,0.5,0.6\n0.7,0.8,0.9\n", {}, "--layout"),
        ("0.1 0.2 0.3\n0.4 0.5 0.6\n0.7\n", {}, "--layout rows"),
        ("time,x,y\n0.5,1,2\n0.7,1,3\n0.9,4,3\n", {}, "--unit-column"),
        (gzip.compress(LONG.encode(), mtime=0)[:-12], {}, "cut short"),
    ],
)
def test_bad_text(tmp_path, content, options, message):
    refused(written(tmp_path, content), message, **options)


@pytest.mark.parametrize(
    ("content", "options", "keywords"),
    [
        ("0.1 0.2 0.3\n0.4 0.5 0.6\n0.7\n", {}, ["separator", "layout"]),
        ("0.1,0.2,0.3\n0.4,0.5,0.6\n0.7,0.8,0.9\n", {}, ["layout"]),
        ("unit,sample\na,30\nb,45\n", {}, ["sample_rate"]),
        (LONG, {"good_only": True}, ["good_only"]),
        (LONG, {"time_column": 2, "unit_column": 2}, ["time_column", "unit_column"]),
    ],
)
def test_errors_carry_their_settings(tmp_path, content, options, keywords):
    with pytest.raises(ne.InputError) as caught:
        ne.read_spikes(written(tmp_path, content), **options)
    assert [option.keyword for option in caught.value.options] == keywords
    assert "=" not in caught.value.for_command_line()


@given(
    st.lists(st.sampled_from([*'0127.,;\n\n \ta-"', "time", "unit", "trial", "nan", "0.5"])),
    st.sampled_from([None, "long", "wide", "rows", "raster"]),
)
def test_any_text_is_read_or_refused(tmp_path_factory, pieces, layout):
    path = written(tmp_path_factory.getbasetemp(), "".join(pieces))
    try:
        assert ne.read_spikes(path, layout=layout).notes[0].startswith("Read spikes.csv")
    except ne.InputError as error:
        assert "\n" not in str(error)


@pytest.mark.parametrize(
    "array",
    [
        np.column_stack([TIMES, UNITS]),
        np.array([UNITS, TIMES]),
        np.rec.fromarrays([TIMES, UNITS], names="t,cluster"),
        np.array([[0.125, 1.5, 2.75], [0.25, 0.5, np.nan]]),
    ],
)
def test_npy_times(tmp_path, array):
    np.save(tmp_path / "a.npy", array)
    options = {"layout": "rows"} if array.shape == (2, 3) else {}
    assert trains(ne.read_spikes(tmp_path / "a.npy", **options)) == TRAINS


def test_numpy_rasters_and_archives(tmp_path):
    np.save(tmp_path / "a.npy", RASTER.astype(bool))
    packed = written(tmp_path, gzip.compress((tmp_path / "a.npy").read_bytes()), "a.npy.gz")
    sparse.save_npz(tmp_path / "b.npz", sparse.csr_matrix(RASTER))
    for path in (tmp_path / "a.npy", packed, tmp_path / "b.npz"):
        assert dense(ne.read_spikes(path)) == RASTER.tolist()
    np.savez(tmp_path / "c.npz", spike_times=TIMES, spike_clusters=UNITS, depth=[1, 2])
    assert trains(ne.read_spikes(tmp_path / "c.npz")) == TRAINS


def test_pickles_and_cut_arrays_are_refused(tmp_path):
    np.save(tmp_path / "a.npy", np.array(TRAINS, dtype=object))
    refused(tmp_path / "a.npy", "pickled")
    np.savez(tmp_path / "a.npz", spikes=np.array(TRAINS, dtype=object))
    refused(tmp_path / "a.npz", "pickle")
    np.save(tmp_path / "b.npy", RASTER)
    refused(written(tmp_path, (tmp_path / "b.npy").read_bytes()[:-9], "b.npy"), "not a whole")
    with open(tmp_path / "c.npy", "wb") as file:
        header = {"descr": "<f8", "fortran_order": False, "shape": (10**12,)}
        np.lib.format.write_array_header_1_0(file, header)
    refused(tmp_path / "c.npy", "not a whole")
    refused(written(tmp_path, LONG, "d.npy"), "not a NumPy")


def test_mat_variables(tmp_path):
    path = tmp_path / "a.mat"
    savemat(path, {"stim": 1 - RASTER, "spk": sparse.csc_matrix(RASTER), "title": "x"})
    raster = ne.read_spikes(path)
    assert dense(raster) == RASTER.tolist()
    assert "not 'stim'" in raster.notes[1]
    assert dense(ne.read_spikes(path, variable="stim")) == (1 - RASTER).tolist()
    refused(path, "no variable 'x'.*'stim', 'spk'", variable="x")
    refused(written(tmp_path, path.read_bytes()[:-20], "cut.mat"), "not a whole")
    savemat(path, {"a": RASTER, "b": RASTER})
    refused(path, "--variable")


@pytest.mark.parametrize(
    "contents",
    [
        {"cells": np.array([np.array(train) for train in TRAINS], dtype=object)},
        {"data": {"times": TIMES, "units": UNITS, "rate": 30000}},
        {"units": np.array([(TRAINS[0], 1), (TRAINS[1], 2)], [("spikes", "O"), ("id", "O")])},
    ],
)
def test_mat_times(tmp_path, contents):
    savemat(tmp_path / "a.mat", contents)
    assert trains(ne.read_spikes(tmp_path / "a.mat")) == TRAINS


def test_mat_v73(tmp_path):
    h5py = pytest.importorskip("h5py")
    path, matrix = tmp_path / "a.mat", sparse.csc_matrix(RASTER)
    with h5py.File(path, "w", userblock_size=512) as file:
        file["full"] = RASTER.T
        links = [file.create_dataset(f"#refs#/{n}", data=[x]).ref for n, x in enumerate(TRAINS)]
        file.create_dataset("cells", data=[links], dtype=h5py.ref_dtype)
        file.create_group("thin").attrs["MATLAB_sparse"] = len(RASTER)
        file["thin"].update(data=matrix.data, ir=matrix.indices, jc=matrix.indptr)
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")
    for name in ("full", "thin"):
        assert dense(ne.read_spikes(path, variable=name)) == RASTER.tolist()
    assert trains(ne.read_spikes(path, variable="cells")) == TRAINS


@pytest.fixture
def phy(tmp_path):
    np.save(tmp_path / "spike_times.npy", (np.array(TIMES) * 8000).astype(np.uint64)[:, None])
    np.save(tmp_path / "spike_clusters.npy", np.array(UNITS, dtype=np.int32))
    return tmp_path


def test_phy_params_are_read_and_never_run(phy):
    refused(phy, "--sample-rate")
    assert trains(ne.read_spikes(phy, sample_rate=8000)) == TRAINS
    written(phy, f"open(r'{phy}/ran', 'w')\r\nsample_rate = 8000.  # Hz\r\n", "params.py")
    for path in (phy, phy / "params.py", phy / "spike_times.npy"):
        assert trains(ne.read_spikes(path)) == TRAINS
    assert not (phy / "ran").exists()
    written(phy, "sample_rate = rate()\n", "params.py")
    refused(phy, r"'rate\(\)'")


def test_phy_good_units(phy):
    refused(phy, "cluster_group.tsv", sample_rate=8000, good_only=True)
    written(phy, "cluster_id\tKSLabel\n1\tgood\n2\tmua\n", "cluster_KSLabel.tsv")
    assert list(ne.read_spikes(phy, sample_rate=8000, good_only=True).units) == [1]
    written(phy, "cluster_id\tgroup\n1\tnoise\n2\tgood\n", "cluster_group.tsv")
    assert trains(ne.read_spikes(phy, sample_rate=8000, good_only=True)) == TRAINS[1:]
    assert "Kept 1 unit" in ne.read_spikes(phy, sample_rate=8000).notes[-1]


def test_broken_phy_folders(phy):
    np.save(phy / "spike_clusters.npy", [1, 2])
    refused(phy, "5 spikes but spike_clusters.npy has 2", sample_rate=8000)
    (phy / "spike_clusters.npy").unlink()
    refused(phy, "no spike_clusters.npy")


def test_nwb_as_pynwb_writes_it(tmp_path):
    pynwb = pytest.importorskip("pynwb")
    path, content = tmp_path / "a.nwb", pynwb.NWBFile("", "test", datetime(2020, 1, 1, tzinfo=UTC))
    content.add_unit_column("quality", "")
    content.add_unit(id=4, spike_times=TRAINS[0], obs_intervals=[[0.0, 6.0]], quality="mua")
    content.add_unit(
        id=9, spike_times=TRAINS[1], obs_intervals=[[0.0, 1.0], [2.0, 4.0]], quality="good"
    )
    content.add_invalid_time_interval(3.0, 4.0)
    with pynwb.NWBHDF5IO(path, "w") as file:
        file.write(content)
    spikes = ne.read_spikes(path)
    assert (list(spikes.units), trains(spikes)) == ([4, 9], TRAINS)
    table = ne.stationarity_test(ne.bin_spikes(spikes, 1), window=1).table
    assert table.sizes.tolist() == [2, 1, 2, 0, 1, 1]
    good = ne.read_spikes(
        written(tmp_path, gzip.compress(path.read_bytes(), mtime=0)), good_only=True
    )
    assert (list(good.units), good.intervals[0].tolist()) == ([9], [[0, 1], [2, 3]])
    refused(written(tmp_path, path.read_bytes()[:5000], "cut.nwb"), "not a whole")


def test_other_hdf5_files(tmp_path):
    h5py = pytest.importorskip("h5py")
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["x"] = [1]
    refused(tmp_path / "a.h5", "no units table")
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file.create_group("units").update(id=[0, 1], spike_times=TIMES, spike_times_index=[3, 9])
    refused(tmp_path / "a.h5", "does not fit")


@pytest.mark.parametrize(
    ("name", "options", "units", "spikes", "steady"),
    [
        ("wong1993_p0.times", {}, 39, 13336, True),
        ("kilosort", {"sample_rate": 30000}, 295, 58544, True),
        ("A8604-211122.nwb", {}, 3, 21354, True),
        ("sample_data.mat", {}, 16, 38307, False),
        ("10_spikes-1.mat", {}, 50, 4696, False),
    ],
)
def test_published_recordings(real_data, name, options, units, spikes, steady):
    if name.endswith(".nwb"):
        pytest.importorskip("h5py")
    data = ne.read_spikes(real_data / "spikes" / name, **options)
    assert (len(data.units), len(getattr(data, "active", data))) == (units, spikes)
    raster = ne.bin_spikes(data, 0.005)
    assert ne.stationarity_test(raster).reject()
    assert ne.stationarity_test(raster, null="exchangeable").reject() != steady
    if name.endswith(".nwb"):  # its episodes of tens of seconds count only at a given window
        given = ne.stationarity_test(raster, null="exchangeable", window=1000)
        assert given.reject() and "slow states" in given.cautions[0]
