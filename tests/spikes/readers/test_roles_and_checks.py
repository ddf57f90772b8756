"""Every role has an option, readings are checked, and the advice works when it is followed."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from command_line import refused, run_json
from scipy import sparse
from scipy.io import savemat

import netevalues as ne
from netevalues._utils.errors import Option

RNG = np.random.default_rng(0)
TRAINS = [np.sort(RNG.uniform(0, 60, 400)).round(5) for _ in range(3)]
TRIALS = [np.sort(RNG.uniform(-1, 2, 20 + n)).round(4) for n in range(20)]
RASTER = (RNG.random((40, 1000)) < np.repeat([0.02, 0.05], 500)).astype(np.uint8)


@pytest.fixture(autouse=True)
def _in_a_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)


def csv(table, **how):
    pd.DataFrame(table).to_csv("a.csv", **{"index": False} | how)
    return "a.csv"


def advice(read, path, code=None, **options):
    """The settings with a value that the error names, or else the caution with this `code`."""
    if code is None:
        with pytest.raises(ne.InputError) as caught:
            read(path, **options)
        parts = caught.value.options
    else:
        (note,) = (each for each in read(path, **options).cautions if each.code == code)
        parts = note.values.values()
    return [{x.keyword: x.value} for x in parts if isinstance(x, Option) and x.value is not ...]


def followed(path, code=None, **options):
    ways = advice(ne.read_spikes, path, code, **options)
    return [ne.read_spikes(path, **options | way) for way in ways]


def shape(data):
    return len(data.units), data.trials


def long(**others):
    return {"unit": np.repeat(range(3), 400), "time": np.concatenate(TRAINS), **others}


def test_fractional_milliseconds_get_a_caution():
    assert not ne.read_spikes(csv(long())).cautions
    path = csv(long(time=np.concatenate(TRAINS) * 1000))
    (spikes,) = followed(path, "unusual-times")
    assert (spikes.times, spikes.cautions) == (pytest.approx(np.concatenate(TRAINS)), ())
    assert not ne.read_spikes(path, time_unit="s").cautions
    assert "--time-unit" in run_json(f"stationarity {path} --bin 10")["cautions"][0]


@pytest.mark.parametrize("scale", [15_000, 1 / 3600])
def test_samples_and_hours_get_it_too(scale):
    assert "--sample-rate" in ne.bin_spikes(TRAINS[0] * scale, scale).cautions[0]


def test_trials_whose_spikes_nearly_all_miss_the_window_get_a_caution():
    Path("a.txt").write_text("".join(" ".join(map(str, (x + 1) * 200)) + "\n" for x in TRIALS))
    spikes = ne.read_spikes("a.txt", layout="trials")
    assert "--time-unit" in ne.bin_spikes(spikes, 0.1, t_start=0, t_stop=0.6).cautions[0]
    assert not ne.bin_spikes(spikes, 0.1, t_start=0, t_stop=100).cautions


@pytest.mark.parametrize("name", ["a.npy", "a.npz"])
def test_event_times_pass_alike_in_every_format(name):
    def read(times):
        np.save(name, times) if name.endswith("y") else np.savez(name, onsets=times)
        return ne.read_events(name)

    assert not read(np.arange(10, 3000, 10)).cautions
    assert "--events-unit" in read(np.arange(10) * 2000 + 0.5).cautions[0]
    with pytest.raises(ne.InputError, match="--events-unit"):
        read(np.arange(10) * 2000)


def test_kinds_of_events_that_are_pooled_get_a_caution():
    path = csv({"onset": np.arange(20) * 2.5, "side": ["left", "right"] * 10})
    (way,) = advice(ne.read_events, path, "kinds-pooled")
    events = ne.read_events(path, **way)
    assert (len(events.times), events.cautions) == (10, ())
    assert not ne.read_events(path, condition_column="side").cautions


def test_a_raster_that_begins_before_the_event():
    savemat("a.mat", {"train": RASTER, "t": np.arange(-500, 500)})

    def respond(path, start=-0.5, **options):
        raster = ne.read_spikes(path, layout="trials", **options)
        return ne.response_test(raster, None, start=start, stop=0.5, bin_size=0.001)

    assert advice(respond, "a.mat") == [{"first_bin": -0.5}]
    assert "--first-bin" in respond("a.mat", start=0).cautions[0]
    result = respond("a.mat", first_bin=-0.5)
    assert (result.reject(), result.cautions) == (True, ())
    command = "response a.mat --layout trials --bin 1ms --start -0.5s --stop 0.5s"
    assert "--first-bin -0.5" in refused(command)
    assert run_json(f"{command} --first-bin -500ms")["log_evalue"] == result.log_evalue


def test_the_first_bin_places_the_parts_of_a_raster():
    np.save("a.npy", RASTER)
    raster = ne.read_spikes("a.npy", first_bin=-0.5)
    late, direct = (
        ne.bin_spikes(raster.split(500)[1], 0.001),
        ne.bin_spikes(raster, 0.001, t_start=0),
    )
    assert (late.t_start, late.active.tolist()) == (0, direct.active.tolist())
    assert late.fingerprint().spans == direct.fingerprint().spans


@pytest.mark.parametrize("store", [np.asarray, sparse.csc_matrix])
def test_calcium_needs_a_threshold(store):
    signal = RASTER * RNG.uniform(0.1, 2, RASTER.shape)
    savemat("a.mat", {"S": store(signal)})
    (raster,) = followed("a.mat")
    assert raster.active.tolist() == np.flatnonzero(RASTER).tolist()
    assert len(ne.read_spikes("a.mat", threshold=1).active) == (signal > 1).sum()
    assert "must be a number" in refused("stationarity a.mat --threshold nan")


def test_a_threshold_leaves_unobserved_bins_unobserved():
    np.save("a.npy", [[0.2, np.nan, 0.7], [0.9, -0.1, 0.3], [0, 0, 0]])
    raster = ne.read_spikes("a.npy", threshold=0.5)
    assert (raster.active.tolist(), raster.unobserved.tolist()) == ([2, 3], [[1, 2]])


@pytest.mark.parametrize("option", ["threshold", "first_bin"])
def test_the_options_of_a_raster_are_refused_for_times(option):
    with pytest.raises(ne.InputError, match="does not apply"):
        ne.read_spikes(csv(long()), layout="long", **{option: 0})


def trial_table(name):
    trials = np.repeat(range(20), list(map(len, TRIALS)))
    return {name: trials, "neuron_ids": RNG.integers(3, size=len(trials)), "t": np.hstack(TRIALS)}


def test_trials_in_a_variable():
    np.savez("a.npz", **trial_table("trial_ids"))
    assert shape(ne.read_spikes("a.npz")) == (3, 20)
    assert shape(ne.read_spikes("a.npz", unit_column="neuron_ids")) == (3, 20)
    assert shape(ne.read_spikes("a.npz", trial_column="none")) == (3, 1)


@pytest.mark.parametrize("path", ["a.csv", "a.mat"])
def test_a_column_that_is_left_unused_may_be_units_or_trials(path):
    csv(trial_table("run"))
    savemat("a.mat", {"data": trial_table("run")})
    as_units, as_trials = followed(path, "units-merged")
    assert (len(as_units.units), shape(as_trials)) == (pytest.approx(60, abs=2), (3, 20))
    assert not as_units.cautions + as_trials.cautions


def test_trials_that_are_numbered_afresh_in_each_condition():
    table = trial_table("trial")
    path = csv(table | {"trial": table["trial"] % 10, "tone": table["trial"] // 10})
    assert shape(followed(path, "units-merged")[1]) == (3, 20)


def test_a_condition_of_the_trials_is_no_unit():
    table = trial_table("trial")
    path = csv({"trial": table["trial"], "side": table["trial"] % 2, "time": table["t"]})
    assert shape(ne.read_spikes(path)) == (1, 20)


def test_units_that_take_turns_get_a_caution():
    path = csv({"time": TRAINS[0], "light": np.where(TRAINS[0] < 30, "off", "on")})
    assert list(map(shape, followed(path, "units-guessed"))) == [(1, 1)]


@pytest.mark.parametrize("columns", [["electrode"], ["electrode", "unit"]])
def test_wells_number_their_electrodes_alike(columns):
    labels = {name: RNG.integers(1, 3, 1200) for name in columns}
    path = csv({"well": RNG.choice(["A1", "B1"], 1200), "time": np.hstack(TRAINS), **labels})
    units = ne.read_spikes(path).units
    assert (len(units), units[0]) == (2 * 2 ** len(columns), "A1" + "/1" * len(columns))


@pytest.mark.parametrize(
    ("names", "code"), [("ab AB c", "twin-names"), ("a b NA", "missing-as-name")]
)
def test_names_that_look_like_slips(names, code):
    spikes = ne.read_spikes(csv(long(unit=np.repeat(names.split(), 400))))
    assert [note.code for note in spikes.cautions] == [code]


@pytest.mark.parametrize("heading", ["{}", "time.{0}_{0}", "bin{}"])
def test_labels_beside_a_raster_are_no_bins(heading):
    labels = {"session": 17, "Trial": np.arange(40) % 10, "stimulus": ["cat", "cup"] * 20}
    path = csv(labels | {heading.format(at): RASTER[:, at] for at in range(25)})
    for layout, rows in ((None, (40, 1)), ("raster", (40, 1)), ("trials", (1, 40))):
        raster = ne.read_spikes(path, layout=layout)
        assert (shape(raster), bool(raster.cautions)) == (rows, layout is None)
        assert raster.active.tolist() == np.flatnonzero(RASTER[:, :25]).tolist()


def test_a_tall_raster_may_be_turned_or_trials():
    np.save("a.npy", RASTER.T)
    turned, trials = followed("a.npy", "tall-raster")
    assert (turned.shape, shape(trials), turned.cautions + trials.cautions) == (
        (40, 1000),
        (1, 1000),
        (),
    )


def test_a_line_or_a_column_for_each_trial():
    Path("a.txt").write_text("".join(" ".join(map(str, times)) + "\n" for times in TRIALS))
    assert "'trials' for a line per trial" in refused("stationarity a.txt")
    wide = csv({f"trial {at}": pd.Series(times) for at, times in enumerate(TRIALS)})
    for spikes in (ne.read_spikes("a.txt", layout="trials"), followed(wide, "may-be-trials")[0]):
        assert (shape(spikes), spikes.cautions) == ((1, 20), ())
        assert spikes.times[spikes.rows == 3].tolist() == TRIALS[3].tolist()


def test_rows_to_skip():
    text = pd.DataFrame(long()).to_csv(index=False)
    Path("a.csv").write_text("3,60.5\n" + text)
    assert len(ne.read_spikes("a.csv", skip_rows=1)) == 1200
    Path("e.csv").write_text("2\n1.5\n4.5\n")
    found = run_json("response a.csv --skip-rows 1 --events e.csv --events-skip-rows 1 --stop 1")
    assert "over 2 trials" in found["method"]


def test_a_later_revision_of_an_alf_sorting():
    for folder, count in (("s", 1), ("s/#2023-01-01#", 2), ("s/#2024-05-06#", 3)):
        Path(folder).mkdir()
        np.save(f"{folder}/spikes.times.npy", TRAINS[0][:count])
        np.save(f"{folder}/spikes.clusters.npy", np.zeros(count, int))
    (note,) = ne.read_spikes("s").cautions
    assert len(ne.read_spikes(f"s/{note.values['name']}")) == 3
    Path("s/spikes.times.npy").unlink()
    assert len(ne.read_spikes("s")) == 3


@pytest.mark.parametrize("own", ["<samplingRate>2e4</samplingRate>", ""])
def test_klusters_never_takes_the_rate_of_the_video(own):
    video = "<video><samplingRate>39.06</samplingRate></video>"
    Path("s.xml").write_text(f"<acquisitionSystem>{own}</acquisitionSystem>{video}")
    Path("s.res.1").write_text("10000\n")
    Path("s.clu.1").write_text("1\n2\n")
    if own:
        assert ne.read_spikes("s.res.1").times.tolist() == [0.5]
    else:
        assert "--sample-rate" in refused("stationarity s.res.1")


def test_a_sparse_raster_may_not_declare_any_size():
    sparse.save_npz("a.npz", sparse.coo_matrix(([1], ([0], [0])), shape=(10**11, 10**11)))
    assert "limit" in refused("stationarity a.npz")


def test_a_blank_line_is_a_trial_without_spikes():
    Path("a.txt").write_text("0.1,0.5\n0.2\n\n# a remark\n0.3,0.4\n")
    spikes = ne.read_spikes("a.txt", layout="trials")
    assert (spikes.trials, spikes.rows.tolist()) == (4, [0, 0, 1, 3, 3])
    assert "--skip-rows" in spikes.cautions[0]
    assert ne.read_spikes("a.txt", layout="trials", skip_rows=[3]).trials == 3


@pytest.mark.parametrize("path", ["a.npy", "a.csv"])
def test_trials_that_follow_one_another_in_one_list(path):
    np.save("a.npy", np.hstack(TRIALS))
    csv({"time": np.hstack(TRIALS)})
    (spikes,) = followed(path, "may-be-trials")
    assert np.bincount(spikes.rows).tolist() == list(map(len, TRIALS))
    assert "--trial-column" in refused(f"stationarity {csv(long())} --layout trials")


def test_two_columns_of_whole_numbers_may_be_either_way_round():
    path = csv({1: RNG.integers(100, size=2000), 2: RNG.integers(300, size=2000)}, header=False)
    assert "--time-column" in ne.read_spikes(path, time_unit="ms").cautions[0]
    spikes = ne.read_spikes(path, time_unit="ms", time_column=1, unit_column=2)
    assert (spikes.times.max(), spikes.cautions) == (0.099, ())


@pytest.mark.parametrize("headings", [np.arange(50), np.arange(-25, 25) / 100])
def test_even_steps_above_counts_are_the_headings_of_bins(headings):
    counts = RNG.poisson(0.5, (6, 50))
    raster = ne.read_spikes(csv(pd.DataFrame(counts, list("abcdef"), headings), index=True))
    assert (list(raster.units), len(raster.active)) == (list("abcdef"), np.count_nonzero(counts))


def test_stated_trials_are_rows_unless_the_headings_say_otherwise():
    tall = pd.DataFrame(RASTER[:, :25])
    assert ne.read_spikes(csv(tall.add_prefix("V")), layout="trials").shape == (40, 25)
    assert ne.read_spikes(csv(tall.add_prefix("trial")), layout="trials").shape == (25, 40)


@pytest.mark.parametrize("title", ["Cell 12, day 3\n\n", "Tuning curve\n", "Tuning curve,,\n,,\n"])
def test_a_title_is_no_trial(title):
    Path("a.csv").write_text(title + "0.1,0.5,0.7\n0.2\n0.3,0.4\n")
    spikes = ne.read_spikes("a.csv", layout="trials")
    assert (spikes.trials, len(spikes), spikes.cautions) == (3, 6, ())
