"""Files of spikes whose first plausible reading is wrong, from Python and from the command."""

import gzip
import re
import shutil
from datetime import UTC, datetime
from itertools import permutations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from command_line import refused, run_json
from file_samples import said, write
from scipy.io import savemat

import netevalues as ne
from netevalues._utils.errors import Option
from netevalues._utils.notes import at_level

CASES = Path(__file__).with_name("cases")


@pytest.fixture(autouse=True)
def _among_the_cases(monkeypatch):
    monkeypatch.chdir(CASES)


def cautions(data):
    return " ".join(at_level(data.notes, "caution"))


def cell_array(items, shape):
    cells = np.empty(len(items), dtype=object)
    for at, item in enumerate(items):
        cells[at] = item
    return cells.reshape(shape)


@pytest.mark.parametrize(
    ("name", "options", "count", "units"),
    [
        ("channel_unit.csv", {}, 7, ["1/1", "1/2", "2/1", "3/1"]),
        ("channel_unit.csv", {"unit_column": "Unit"}, 7, [1, 2]),
        ("channel_unit.csv", {"unit_column": "none"}, 7, [0]),
        ("sweep_columns.txt", {}, 6, ["ch_1", "ch_2"]),
        ("sweep_columns.txt", {"skip_columns": "1,3,4"}, 3, [0]),
        ("time_amplitude.csv", {}, 60, [0]),
        ("loadksdir.mat", {}, 900, [0, 1, 2]),
        ("spike_count_wins.mat", {}, 900, [0, 1, 2]),
        ("v73_nested.mat", {}, 900, [0, 1, 2]),
        ("alf", {}, 900, [0, 1, 2]),
        ("alf/spikes.times.npy", {}, 900, [0, 1, 2]),
        ("rec.res.1", {"sample_rate": 20000}, 900, [2, 3, 4]),
        ("one_line.txt", {}, 6, ["ch_a", "ch_b", "ch_c"]),
        ("one_line.txt", {"layout": "rows"}, 6, ["ch_a", "ch_b", "ch_c"]),
        ("ce.spikes.cellinfo.mat", {}, 900, [4, 7, 9]),
        ("axion_footer.csv", {}, 4, ["A1_11", "A1_12", "A2_11"]),
        ("empty_fields.mat", {}, 30, [0]),
        ("phy_partly", {"good_only": True}, 592, [0, 1]),
    ],
)
def test_spikes_and_units(name, options, count, units):
    if name.startswith("v73"):
        pytest.importorskip("h5py")
    spikes = ne.read_spikes(name, **options)
    assert (len(spikes), list(spikes.units)) == (count, units)
    flags = " ".join(Option(*pair).as_flag() for pair in options.items())
    assert run_json(f"stationarity {name} {flags}")["notes"][0] == spikes.notes[0]


def test_a_table_of_cells_is_units_with_a_caution_whose_advice_works():
    spikes = ne.read_spikes("units_by_trials.mat")
    assert (len(spikes.units), spikes.trials) == (8, 1)
    trials, turned = (spikes.cautions[0].values[key] for key in ("trials", "turned"))
    for options, shape in (([trials], (2, 4)), ([trials, turned], (4, 2))):
        found = ne.read_spikes("units_by_trials.mat", **{x.keyword: x.value for x in options})
        assert (len(found.units), found.trials, found.cautions) == (*shape, ())


def test_a_raster_of_three_dimensions_gets_a_question_whose_advice_works():
    name, units, trials = "raster3d.mat", 3, 10
    shape = f"{units} units in {trials} trials"
    assert shape in refused(f"stationarity {name}")
    with pytest.raises(ne.InputError) as caught:
        ne.read_spikes(name)
    for flag in (caught.value.options[0].as_flag(), "--layout trials"):
        assert shape in run_json(f"stationarity {name} {flag}")["notes"][0]
    turned = ne.read_spikes(name, layout="trials", transpose=True)
    assert (len(turned.units), turned.trials) == (trials, units)


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_the_longest_axis_need_not_be_time(tmp_path, order):
    stack = np.zeros((3, 200, 50), dtype=np.uint8)
    stack[2, 120, 7] = 1
    np.save(path := tmp_path / "a.npy", stack.transpose(order))
    axes = [("units", "trials", "bins")[at] for at in order]
    raster = ne.read_spikes(path, axes=axes)
    assert (len(raster.units), raster.trials, raster.n_bins) == (3, 200, 50)
    assert raster.active.tolist() == [(2 * 200 + 120) * 50 + 7]
    assert "Transpose" not in said(raster)
    assert run_json(f"inspect {path} --axes {','.join(axes)}")["notes"] == list(raster.notes)
    if order[2] != 1:
        assert "--axes units,trials,bins" in refused(f"stationarity {path} --layout trials")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("raster3d.mat --axes units,units,bins", "once each"),
        ("raster3d.mat --axes units,trials,bins --transpose", "--transpose does not apply"),
        ("raster3d.mat --layout raster", "replace --layout by --axes"),
        ("units_by_trials.mat --axes units,trials,bins", "--axes does not apply"),
        ("loadksdir.mat --axes units,trials,bins", "--axes does not apply"),
        ("alf --good-only", "labels of quality in a clusters.metrics"),
        ("alf --time-unit ms", "times are in seconds"),
    ],
)
def test_an_option_that_cannot_be_met_is_refused_for_its_cause(arguments, cause):
    assert cause in refused(f"stationarity {arguments}")


@pytest.mark.parametrize(("spikes", "doubtful"), [(1, False), (5, True)])
def test_empty_last_cells_may_be_trials(tmp_path, spikes, doubtful):
    trains = [np.linspace(0.1, 0.9, spikes) if at < 12 else np.empty(0) for at in range(16)]
    savemat(path := tmp_path / "a.mat", {"c": cell_array(trains, (2, 8))})
    assert "--layout trials" in cautions(ne.read_spikes(path))
    assert len(ne.read_spikes(path, layout="rows").units) == 16
    assert bool(cautions(ne.read_spikes(path, layout="trials"))) == doubtful


def test_cells_in_three_dimensions_are_not_taken_for_trials(tmp_path):
    savemat(path := tmp_path / "a.mat", {"c": cell_array([np.array([0.1, 0.2])] * 12, (2, 3, 2))})
    assert "2 × 3 × 2" in refused(f"stationarity {path} --layout trials")
    assert "2 × 3 × 2" in cautions(ne.read_spikes(path))
    assert len(ne.read_spikes(path, layout="rows").units) == 12


def test_each_trial_keeps_its_own_spikes(tmp_path):
    trains = [np.array([0.1 * at, 0.9]) for at in range(6)]
    nested = cell_array([cell_array(trains[:3], 3), cell_array(trains[3:], 3)], 2)
    for cells in (cell_array(trains, (2, 3)), nested):
        savemat(tmp_path / "a.mat", {"c": cells})
        spikes = ne.read_spikes(tmp_path / "a.mat", layout="trials")
        assert [spikes.times[spikes.rows == row][0] for row in range(6)] == [x[0] for x in trains]


def test_only_a_column_that_may_split_the_units_is_a_caution(tmp_path):
    rng = np.random.default_rng(0)
    times, units = np.sort(rng.random(200) * 50), rng.integers(1, 4, 200)
    others = {
        "tetrode": (rng.integers(1, 3, 200), True),
        "condition": (times // 25, False),
        "depth": (units * 40, False),
        "amplitude": (rng.integers(-90, -70, 200), False),
    }
    for name, (values, doubtful) in others.items():
        rows = (f"{t},{u},{v:.0f}\n" for t, u, v in zip(times, units, values, strict=True))
        spikes = ne.read_spikes(write(tmp_path, f"time,unit,{name}\n" + "".join(rows)))
        assert (len(spikes.units), f"{name},unit" in cautions(spikes)) == (3, doubtful)


def test_a_klusters_folder_with_its_rate_and_its_noise(tmp_path):
    files = {"s.res.1": "10\n20\n", "s.clu.1": "2\n0\n2\n", "s.2.res": "30\n", "s.2.clu": "1\n2\n"}
    files["s.xml"] = "<parameters><acquisitionSystem><samplingRate>100</samplingRate>"
    for name, text in files.items():
        write(tmp_path, text, name)
    spikes = ne.read_spikes(tmp_path)
    assert (list(spikes.units), spikes.times.tolist()) == (["1/0", "1/2", "2/2"], [0.1, 0.2, 0.3])
    assert "--good-only" in cautions(spikes)
    assert list(ne.read_spikes(tmp_path, good_only=True).units) == ["1/2", "2/2"]
    write(tmp_path, "2\n0\n", "s.clu.1")
    with pytest.raises(ne.InputError, match="2 spikes but"):
        ne.read_spikes(tmp_path)


def test_no_klusters_file_is_left_out_unsaid(tmp_path):
    def read(name=""):
        return ne.read_spikes(tmp_path / name, sample_rate=100)

    write(tmp_path, "10\n20\n", "s.res.1")
    assert "No .clu file" in cautions(read("s.res.1"))
    assert "none is a pair among 's.res.1'" in refused(f"stationarity {tmp_path}")
    write(tmp_path, gzip.compress(b"2\n2\n3\n"), "s.clu.1.gz")
    assert (list(read().units), cautions(read())) == ([2, 3], "")
    write(tmp_path, "30\n", "s.res.2")
    write(tmp_path, "1\n2\n", "s.clu.3")
    assert "Left out 's.clu.3', 's.res.2'" in cautions(read())
    assert "only clusters" in refused(f"stationarity {tmp_path}/s.clu.3")
    write(tmp_path, "1\n2\n", "s.clu.2")
    assert "electrode groups '2'" in said(read("s.res.1"))
    write(tmp_path, "40\n", "s.2.res")
    assert "of the same group" in refused(f"stationarity {tmp_path}")


@pytest.mark.parametrize(
    ("groups", "count", "doubtful"),
    [
        ("KSLabel\n0\tgood\n1\tgood\n2\tgood\n", 3, False),
        ("group\n0\tgood\n1\tunsorted\n", 2, True),
        ("group\n0\tgood\n1\tgood\n2\tgood\n", 0, False),
    ],
)
def test_labels_that_no_curator_gave_are_counted(tmp_path, groups, count, doubtful):
    shutil.copytree("phy_partly", tmp_path, dirs_exist_ok=True)
    write(tmp_path, "cluster_id\tKSLabel\n0\tgood\n1\tgood\n2\tgood\n", "cluster_KSLabel.tsv")
    write(tmp_path, "cluster_id\t" + groups, "cluster_group.tsv")
    spikes = ne.read_spikes(tmp_path, good_only=True)
    counted = re.findall(r"no curator's, for (\d) of the 3 units", said(spikes))
    assert (counted, bool(cautions(spikes))) == ([str(count)] if count else [], doubtful)


@pytest.mark.parametrize("ending", ["csv", "pqt"])
def test_good_alf_clusters_pass_every_check(tmp_path, ending):
    shutil.copytree("alf", tmp_path, dirs_exist_ok=True)
    metrics = pd.DataFrame({"cluster_id": [0, 1, 2], "label": [1, 2 / 3, 1]})
    if ending == "pqt":
        pytest.importorskip("pyarrow")
    save = metrics.to_parquet if ending == "pqt" else metrics.to_csv
    save(tmp_path / f"clusters.metrics.{ending}")
    assert list(ne.read_spikes(tmp_path, good_only=True).units) == [0, 2]
    assert "--good-only" in said(ne.read_spikes(tmp_path))


def test_an_output_never_overwrites_a_sorters_file(tmp_path):
    for name in ("rec.res.1", "rec.clu.1"):
        shutil.copy(name, tmp_path)
    refused(f"stationarity {tmp_path}/rec.res.1 --sample-rate 20000 --csv {tmp_path}/rec.clu.1")
    assert (tmp_path / "rec.clu.1").read_bytes() == Path("rec.clu.1").read_bytes()


def test_nwb_units_in_a_processing_module_keep_their_names(tmp_path):
    pynwb = pytest.importorskip("pynwb")
    path, content = tmp_path / "a.nwb", pynwb.NWBFile("", "test", datetime(2020, 1, 1, tzinfo=UTC))
    table = pynwb.misc.Units(name="units")
    table.add_column("unit_name", "")
    for name in ("17", "42"):
        table.add_unit(spike_times=[0.5, 1.5], unit_name=name)
    content.create_processing_module("ecephys", "").add(table)
    with pynwb.NWBHDF5IO(path, "w") as file:
        file.write(content)
    assert list(ne.read_spikes(path).units) == [17, 42]
    assert "4 spikes of 2 units" in said(ne.read_spikes(path, variable="processing/ecephys/units"))


def test_a_struct_that_holds_itself_is_refused(tmp_path):
    h5py = pytest.importorskip("h5py")
    with h5py.File(path := tmp_path / "a.mat", "w", userblock_size=512) as file:
        group = file.create_group("a")
        group["left"] = group["right"] = group
    with pytest.raises(ne.InputError, match="refer to themselves"):
        ne.read_spikes(path)


@pytest.mark.parametrize(
    ("spelling", "units"), [("−7{}", 1), ("(7{})", 1), ("7{}-", 1), ("1.{}", 4), ("c{}", 4)]
)
def test_amplitudes_are_no_units_however_their_minus_is_written(tmp_path, spelling, units):
    rows = "".join(f"{at / 7},{spelling.format(at % 4 + 1)}\n" for at in range(40))
    assert len(ne.read_spikes(write(tmp_path, "time,other\n" + rows)).units) == units


def test_a_variable_for_each_unit(tmp_path):
    trains = {"sig001a": [0.1, 0.4, 0.8], "sig001b": [0.2, 0.9], "sig002a": 0.5}
    savemat(path := tmp_path / "a.mat", trains | {"sig001a_wf": np.full((3, 8), -0.5), "fs": 4e4})
    assert "give --variable 'sig*', or" in refused(f"stationarity {path}")
    spikes = ne.read_spikes(path, variable="sig*")
    assert (list(spikes.units), spikes.rows.tolist()) == (list(trains), [0, 0, 0, 1, 1, 2])
    assert len(ne.read_spikes(path, variable="sig001b, sig002a")) == 3
    assert "no variable" in refused(f"stationarity {path} --variable sig001a,other")
    savemat(path, trains | {"sig001a_wf_ts": trains["sig001a"]})
    assert not cautions(spikes)
    assert "'sig001a_wf_ts' repeat" in cautions(ne.read_spikes(path, variable="sig*"))


def test_a_variable_that_wins_by_its_name_alone_is_a_caution(tmp_path):
    savemat(path := tmp_path / "a.mat", {"spk": [0.1, 0.4, 0.8], "other": [0.2, 0.3, 0.9]})
    assert "not 'other'" in cautions(ne.read_spikes(path))
    savemat(path, {"spk": [0.1, 0.4, 0.8], "other": [0.9, 0.3, 0.2]})
    assert not cautions(ne.read_spikes(path))


@pytest.mark.parametrize("count", [4, 5])
def test_two_sortings_in_one_file_get_a_question(tmp_path, count):
    first = {"times": [0.1, 0.2, 0.4, 0.7], "units": [1, 2, 1, 2]}
    second = {"times": [1.1, 1.2, 1.4, 1.7, 1.8][:count], "units": [5, 5, 5, 6, 6][:count]}
    savemat(path := tmp_path / "a.mat", {"V1": first, "V2": second})
    assert "--time-column V2.times" in refused(f"stationarity {path}")
    spikes = ne.read_spikes(path, time_column="V2.times")
    assert (spikes.times.tolist(), list(spikes.units)) == (second["times"], [5, 6])


def test_a_table_of_structs_is_a_table_of_trains(tmp_path):
    structs = np.zeros((2, 3), [("at", "O"), ("id", "O")])
    for at in range(6):
        structs.flat[at] = (np.array([0.1 * at, 0.9]), at)
    savemat(path := tmp_path / "a.mat", {"s": structs})
    assert "2 × 3 cells" in cautions(ne.read_spikes(path))
    spikes = ne.read_spikes(path, layout="trials")
    assert spikes.times[spikes.rows == 2].tolist() == [0.2, 0.9]


@pytest.mark.parametrize(
    ("name", "last"), [("spikes_ms", 0.25), ("onsetTimesMs", 0.25), ("ms", 250), ("h", 250)]
)
def test_a_variables_name_may_state_its_unit_of_time(tmp_path, name, last):
    np.savez(path := tmp_path / "a.npz", **{name: [100.5, 180, 250]})
    assert ne.read_spikes(path).times[-1] == ne.read_events(path).times[-1] == last
    assert ne.read_spikes(path, time_unit="s").times[-1] == 250
    np.savez(path, **{name: np.eye(4)})
    assert ne.read_spikes(path).n_bins == 4


@pytest.mark.parametrize(
    ("top", "last"),
    [
        ("# time_ms unit\n", 0.25),
        ("# neuron times\n", 250),
        ("time_ms unit\nms -\n", 0.25),
    ],
)
def test_a_unit_of_time_outside_the_header(tmp_path, top, last):
    spikes = ne.read_spikes(write(tmp_path, top + "10.5 1\n20 2\n30 1\n40 1\n50 2\n250 1\n"))
    assert (spikes.times[-1], list(spikes.units)) == (last, [1, 2])


@pytest.mark.parametrize(
    "text",
    [
        "tone,onset\na,1.5\nb,4.25\nTotal,5.75\n",
        "Details,Values\ntone,onset\na,1.5\nb,4.25\n",
        "# onset_ms\n1500\n4250\n",
    ],
)
def test_the_margins_of_a_table_are_no_events(tmp_path, text):
    assert ne.read_events(write(tmp_path, text)).times.tolist() == [1.5, 4.25]


def test_the_events_sheet_can_be_chosen(tmp_path):
    pytest.importorskip("openpyxl")
    with pd.ExcelWriter(path := tmp_path / "a.xlsx") as book:
        for name, times in {"tones": [1.5, 2.5], "lights": [3.5, 4.5]}.items():
            pd.DataFrame({"kind": name, "onset": times}).to_excel(
                book, sheet_name=name, index=False
            )
    assert ne.read_events(path, sheet="lights").times.tolist() == [3.5, 4.5]
