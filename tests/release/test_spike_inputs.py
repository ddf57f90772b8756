"""Spikes that release 0.1.0 read rightly, and what ledgers have learned of spikes."""

import sys

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

import netevalues as ne
from netevalues._utils.notes import at_level
from netevalues.spikes.data.raster import span_words
from netevalues.spikes.data.time_units import duration_words
from netevalues.spikes.stationarity.windows import TimeAxis


def cautions(data):
    return {note.code: note for note in at_level(data.notes, "caution")}


def on_two_channels(kind):
    rng, units = np.random.default_rng(0), []
    for unit in range(4):
        times = np.cumsum(rng.exponential(0.1, 3000) + 0.002 * (kind == "flickering"))
        channel = rng.integers(2, size=len(times))
        if kind == "drifting":
            channel = (times + rng.normal(0, 15, len(times)) > 60 * (unit + 1)).astype(int)
        if kind == "bursting":
            times = (rng.uniform(0, 300, (300, 1)) + rng.uniform(0, 0.05, (300, 10))).ravel()
            channel = channel[::10].repeat(10)
        units.append(pd.DataFrame({"unit": unit, "time": times, "channel": channel}))
    return pd.concat(units).sort_values("time")


@pytest.mark.parametrize("kind", ["drifting", "flickering"])
def test_a_peak_channel_does_not_split_units(tmp_path, kind):
    frame = on_two_channels(kind)
    frame.to_csv(path := tmp_path / "a.csv", index=False)
    spikes = ne.read_spikes(path)
    assert list(spikes.units) == list(ne.bin_spikes(frame, 0.001).units) == [0, 1, 2, 3]
    option = cautions(spikes)["units-merged"].values["option"]
    assert len(ne.read_spikes(path, **{option.keyword: option.value}).units) == 8


@pytest.mark.parametrize("kind", ["steady", "bursting"])
def test_electrodes_that_number_their_units_alike_are_told_apart(kind):
    assert len(ne.bin_spikes(on_two_channels(kind), 0.001).units) == 8


@pytest.mark.parametrize("turned", [False, True])
def test_a_padded_table_of_cells_has_a_unit_in_each(tmp_path, turned):
    cells = np.empty((3, 3), dtype=object)
    for channel, unit in np.ndindex(3, 3):
        cells[channel, unit] = np.linspace(0.1, 9, 5 * (unit < (3, 1, 2)[channel]))
    savemat(path := tmp_path / "a.mat", {"spikes": cells.T if turned else cells})
    spikes = ne.read_spikes(path)
    assert (len(spikes.units), spikes.trials, len(spikes)) == (9, 1, 30)
    assert "--layout trials" in cautions(spikes)["cells-as-units"]
    assert not cautions(ne.read_spikes(path, layout="rows"))


def test_large_whole_numbers_under_ts_are_seconds_with_a_caution(tmp_path):
    (path := tmp_path / "a.csv").write_text("ts,unit\n30000,1\n45000,1\n")
    spikes, samples = ne.read_spikes(path), ne.read_spikes(path, sample_rate=30_000)
    assert (spikes.times.tolist(), samples.times.tolist()) == ([30_000, 45_000], [1, 1.5])
    assert "--sample-rate" in cautions(spikes)["ts-as-seconds"]
    assert not cautions(samples)


def batch(null, seed, prior):
    rng, events = np.random.default_rng(seed), np.arange(1, 39) * 2.5
    extra = rng.uniform(60, 100, 150) if null else events + rng.uniform(0.05, 0.1, 38)
    trains = {"a": np.append(rng.uniform(0, 100, 500), extra), "b": rng.uniform(0, 100, 500)}
    if null:
        return ne.stationarity_test(ne.bin_spikes(trains, 0.02, t_stop=100), null=null, prior=prior)
    return ne.response_test(trains, events, start=-0.5, stop=1, prior=prior)


@pytest.mark.parametrize("null", [None, "pooled", "units", "exchangeable"])
def test_rewording_messages_changes_no_learned_value(monkeypatch, null):
    sequence = ne.SequentialTest()
    sequence.update(batch(null, 0, "adaptive"))
    prior = sequence.learned_prior()
    learned = batch(null, 1, prior).log_evalue
    assert learned != batch(null, 1, "adaptive").log_evalue
    monkeypatch.setattr(TimeAxis, "words", lambda _, width: f"{width} bins long")
    for module in [x for name, x in sys.modules.items() if name.startswith("netevalues.spikes")]:
        for words in (span_words, duration_words):
            if vars(module).get(words.__name__) is words:
                monkeypatch.setattr(module, words.__name__, lambda *values: f"about {values}")
    assert batch(null, 1, prior).log_evalue == learned


def test_a_lone_vector_of_counts_is_a_raster(tmp_path):
    np.save(tmp_path / "a.npy", [0, 2, 0, 0, 1, 0])
    (tmp_path / "a.csv").write_text("spikes\n0\n1\n0\n0\n1\n0\n")
    for name in ("a.npy", "a.csv"):
        assert ne.read_spikes(tmp_path / name).active.tolist() == [1, 4]


def test_the_only_variable_named_for_spikes_is_read_though_unsorted(tmp_path):
    savemat(path := tmp_path / "a.mat", {"spikes": [0.9, 0.2, 0.5, 0.1], "post": [0.1, 0.3, 0.4]})
    spikes = ne.read_spikes(path)
    assert (len(spikes), list(cautions(spikes))) == (4, ["variable-chosen"])
