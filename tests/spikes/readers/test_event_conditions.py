"""The conditions of events, and keeping some events by their values."""

from pathlib import Path

import numpy as np
import pytest
from command_line import refused, run_json
from scipy.io import savemat

import netevalues as ne
from netevalues.spikes.data.events import as_events, without_overlaps

TIMES, SIDES, CONTRASTS = [9.5, 1.5, np.nan, 5.5, 5.75], list("lrlrl"), [0.1, 1, 1, 0.1, 0.25]


@pytest.fixture(autouse=True)
def _in_a_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    rows = (f"{t},{s},{c:.2f}\n" for t, s, c in zip(TIMES, SIDES, CONTRASTS, strict=True))
    Path("e.csv").write_text("onset,side,contrast\n" + "".join(rows))


def nwb(group="intervals/trials", time="start_time"):
    h5py = pytest.importorskip("h5py")
    with h5py.File("e.nwb", "a") as file:
        for name, values in {time: TIMES, "side": SIDES, "contrast": np.float32(CONTRASTS)}.items():
            file[f"{group}/{name}"] = values
    return "e.nwb"


def test_conditions_stay_with_their_events():
    events = ne.read_events("e.csv", condition_column="side")
    assert events.conditions.tolist() == SIDES
    rising = as_events(events)
    assert (rising.times.tolist(), "".join(rising.conditions)) == ([1.5, 5.5, 5.75, 9.5], "rrll")
    assert "".join(without_overlaps(rising, 1, True).conditions) == "rrl"
    assert ne.read_events("e.csv").conditions is None


def test_every_format_has_conditions():
    savemat("e.mat", {"onsets": TIMES, "contrast": CONTRASTS})
    np.savez("e.npz", stim=np.column_stack([TIMES, CONTRASTS]))
    np.save("e.npy", np.column_stack([TIMES, CONTRASTS]))
    for path, column, name in [
        ("e.csv", None, "contrast"),
        ("e.mat", "onsets", "contrast"),
        ("e.npz", "stim/1", "stim/2"),
        ("e.npy", 1, 2),
        (nwb(), None, "contrast"),
    ]:
        events = ne.read_events(path, column, condition_column=name, where={name: [0.1, "0.250"]})
        assert events.times.tolist() == [9.5, 5.5, 5.75]
        assert events.conditions == pytest.approx([0.1, 0.1, 0.25])


def test_an_nwb_table_of_events():
    events = ne.read_events(nwb("events/stim", "timestamp"), where={"side": "r"})
    assert events.times.tolist() == [1.5, 5.5]
    with pytest.raises(ne.InputError, match="'licks/timestamp'"):
        ne.read_events(nwb("events/licks", "timestamp"))
    assert len(ne.read_events("e.nwb", "licks").times) == 5


def test_where_names_what_exists():
    with pytest.raises(ne.InputError, match="one of 'l', 'r'"):
        ne.read_events("e.csv", where={"side": "left"})
    with pytest.raises(ne.InputError, match="'side', 'contrast'"):
        ne.read_events("e.csv", where={"eye": "l"})
    with pytest.raises(ne.InputError, match="no event times with those values"):
        ne.read_events("e.csv", where={"side": "l", "contrast": 1})


def test_where_on_the_command_line():
    np.savetxt("s.txt", np.sort(np.random.default_rng(0).uniform(0, 11, 200)))
    command = "response s.txt --stop 0.2 --events e.csv --where"
    assert "over 2 trials" in run_json(f"{command} side=r")["method"]
    assert "over 3 trials" in run_json(f"{command} contrast=1 --where contrast=.1")["method"]
    assert "side=left" in refused(f"{command} side")


def test_values_that_differ_only_in_case_get_a_caution():
    Path("e.csv").write_text("onset,side\n1.5,left\n2.5,Left\n3.5,right\n")
    for options in ({"condition_column": "side"}, {"where": {"side": "left"}}):
        assert "'Left'" in ne.read_events("e.csv", **options).cautions[0]
