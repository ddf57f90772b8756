"""Which variable holds the events, and whether a variable's trains are units or trials."""

import numpy as np
import pytest
from command_line import refused, run_json
from scipy.io import savemat

import netevalues as ne
from netevalues._utils.notes import at_level

RNG = np.random.default_rng(0)
EVENTS, SPIKES = np.cumsum(RNG.uniform(2, 3, 40)), np.sort(RNG.uniform(0, 105, 500))
SHORT, LONG = ([np.sort(RNG.uniform(0, x, 20 + n)) for n in range(12)] for x in (2, 600))


@pytest.fixture(autouse=True)
def _in_a_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)


def cautions(data):
    return " ".join(at_level(data.notes, "caution"))


def cells(items):
    return np.array([*items, None], dtype=object)[:-1]


def saved(**variables):
    savemat("a.mat", variables)
    return "a.mat"


@pytest.mark.parametrize(
    "variables",
    [
        {"spike_times": SPIKES, "event_times": EVENTS},
        {"spikes": SPIKES, "stimTimes": EVENTS, "stimOff": EVENTS + 1, "trial": np.arange(40)},
        {"spk": SPIKES, "events": EVENTS, "stim": RNG.normal(size=999), "fs": 3e4},
        {"spk": SPIKES, "stimOnsetsMs": EVENTS * 1000},
        {"t": EVENTS, "fs": 3e4},
    ],
)
def test_the_events_are_found_beside_the_spikes(variables):
    np.savez("a.npz", **variables)
    for events in map(ne.read_events, (saved(**variables), "a.npz")):
        assert events.times == pytest.approx(EVENTS)
        assert not cautions(events)


def test_one_file_serves_as_both():
    saved(spike_times=SPIKES, event_times=EVENTS)
    command = "response a.mat --events a.mat --start -.2 --stop .4"
    expected = ne.response_test(SPIKES, EVENTS, start=-0.2, stop=0.4).log_evalue
    found = run_json(command)
    assert (found["log_evalue"], found["cautions"]) == (expected, [])
    assert "are the spike times" in refused(f"{command} --events-column spike_times")


@pytest.mark.parametrize("names", ["a b", "spikes t", "data stim", "spikes spikes2"])
def test_doubtful_variables_get_a_question(names):
    first, second = names.split()
    path = saved(**{first: SPIKES, second: EVENTS})
    with pytest.raises(ne.InputError, match="--events-column"):
        ne.read_events(path)
    assert ne.read_events(path, second).times.tolist() == EVENTS.tolist()


def test_a_lone_variable_of_spikes_is_a_caution_in_the_result():
    events = ne.read_events(saved(spikes=EVENTS))
    assert "named for spikes" in ne.response_test(SPIKES, events, stop=1).cautions[0]
    assert not cautions(ne.read_events("a.mat", "spikes"))


@pytest.mark.parametrize("stack", [np.column_stack, np.vstack])
def test_a_matrix_of_onsets_and_offsets(stack):
    path = saved(spikes=SPIKES, stim=stack([EVENTS, EVENTS + 0.5]))
    with pytest.raises(ne.InputError, match="--events-column stim/1"):
        ne.read_events(path)
    np.save("a.npy", stack([EVENTS, EVENTS + 0.5]))
    for file, column in ((path, 1), (path, "1"), (path, "stim/1"), ("a.npy", 1)):
        assert ne.read_events(file, column).times.tolist() == EVENTS.tolist()
    assert ne.read_events(path, "stim/2").times.tolist() == (EVENTS + 0.5).tolist()


@pytest.mark.parametrize(
    ("variables", "sign"),
    [
        ({"trials": cells({"spikes": x} for x in SHORT)}, "named 'trials.spikes'"),
        ({"spikesBySweep": cells(LONG)}, "named 'spikesBySweep'"),
        ({"spikes": cells(SHORT)}, "all lie within"),
        ({"spikes": np.array([x[:20] for x in SHORT])}, "all lie within"),
        ({"trial_raster": RNG.random((12, 500)) < 0.1}, "named 'trial_raster'"),
    ],
)
def test_trains_that_look_like_trials_get_a_caution_with_both_ways_out(variables, sign):
    path = saved(**variables)
    caution = cautions(ne.read_spikes(path))
    assert sign in caution
    assert "--layout trials" in caution
    trials = ne.read_spikes(path, layout="trials")
    units = ne.read_spikes(path, layout=caution.rpartition("--layout ")[2].partition(")")[0])
    assert [(len(x.units), x.trials) for x in (trials, units)] == [(1, 12), (12, 1)]
    assert not cautions(trials) + cautions(units)


def test_trials_on_the_clock_of_the_session_are_one_recording():
    path = saved(spikes=cells(x + 10 * n for n, x in enumerate(SHORT)))
    assert "each begins after the last" in cautions(ne.read_spikes(path))
    assert ne.read_spikes(path, layout="trials").rows.max() == 0


@pytest.mark.parametrize(
    "variables",
    [{"spikes": cells(LONG)}, {"unitTimes": cells(SHORT)}, {"spikes": cells(SHORT[:4])}],
)
def test_units_get_no_caution(variables):
    assert not cautions(ne.read_spikes(saved(**variables)))


def test_fieldtrips_trials_stand_beside_the_times():
    trial = cells(1 + np.arange(len(x)) % 5 for x in SHORT)
    spikes = ne.read_spikes(
        saved(spike={"time": cells(SHORT), "trial": trial}), variable="spike.time"
    )
    assert (len(spikes.units), spikes.trials) == (12, 5)
