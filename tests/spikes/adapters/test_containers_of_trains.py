"""Trains keep their own clock and spans, whatever holds them."""

import numpy as np
import pandas as pd
import pytest

import netevalues as ne

TRAINS = [[10.15, 11.55], [12.25]]


def active(raster):
    return [row.nonzero()[0].tolist() for row in raster.to_sparse().toarray()]


@pytest.fixture
def trains():
    neo = pytest.importorskip("neo")
    return [neo.SpikeTrain(times, units="s", t_start=10, t_stop=13) for times in TRAINS]


def as_series(trains):
    items = np.empty(2, dtype=object)
    items[0], items[1] = trains
    return pd.Series(items, list("ab"))


@pytest.mark.parametrize("hold", [iter, lambda x: dict(enumerate(x)).values(), as_series])
def test_neo_trains_keep_their_start(trains, hold):
    raster = ne.bin_spikes(hold(trains), 1)
    assert (raster.t_start, raster.n_bins, active(raster)) == (10, 3, [[0, 1], [2]])


def test_an_epoch_gives_its_spans(trains):
    neo, pq = pytest.importorskip("neo"), pytest.importorskip("quantities")
    epoch = neo.Epoch([10_000, 12_000] * pq.ms, durations=[1, 1] * pq.s)
    raster = ne.bin_spikes(trains, 1, intervals=epoch)
    assert (raster.n_bins, active(raster)) == (3, [[0], [2]])


def test_a_tsd_gives_its_times():
    nap = pytest.importorskip("pynapple")
    support = nap.IntervalSet(10, 13)
    both = [nap.Tsd(np.array(t), np.full(len(t), -70.5), time_support=support) for t in TRAINS]
    assert active(ne.bin_spikes(both, 1)) == [[0, 1], [2]]
    assert active(ne.bin_spikes(both[0], 1)) == [[0, 1]]
    group = nap.TsGroup(
        {at: nap.Ts(np.array(t)) for at, t in enumerate(TRAINS)}, time_support=support
    )
    assert active(ne.bin_spikes(group.to_tsd(), 1)) == [[0, 1], [2]]


def test_a_sorting_is_read_a_segment_at_a_time():
    si = pytest.importorskip("spikeinterface.core")
    segments = [
        {"a": np.array([150, 1550]), "b": np.array([2250])},
        {"a": np.array([50]), "b": np.array([], int)},
    ]
    sorting = si.NumpySorting.from_unit_dict(segments, 1000.0)
    with pytest.raises(ne.InputError, match=r"2 segments.*select_segment_sorting"):
        ne.bin_spikes(sorting, 1)
    first, second = (
        ne.bin_spikes(si.select_segment_sorting(sorting, at), 1, t_stop=3) for at in (0, 1)
    )
    assert (list(first.units), active(first), active(second)) == (
        ["a", "b"],
        [[0, 1], [2]],
        [[0], []],
    )
    vector = sorting.to_spike_vector()
    with pytest.raises(ne.InputError, match="2 segments"):
        ne.bin_spikes(vector, 1, sample_rate=1000)
    one = ne.bin_spikes(vector[vector["segment_index"] == 0], 1, sample_rate=1000, t_stop=3)
    assert active(one) == active(first)


def test_a_sorting_is_observed_during_its_recording():
    si = pytest.importorskip("spikeinterface.core")
    sorting = si.NumpySorting.from_unit_dict({7: np.array([150, 1550])}, 1000.0)
    sorting.register_recording(si.NumpyRecording([np.zeros((5000, 1))], 1000.0, t_starts=[10.0]))
    raster = ne.bin_spikes(sorting, 1)
    assert (raster.t_start, raster.n_bins, active(raster)) == (10, 5, [[0, 1]])


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_an_analyzer_is_observed_during_its_recording(tmp_path):
    si = pytest.importorskip("spikeinterface.core")
    sorting = si.NumpySorting.from_unit_dict({7: np.array([150, 1550])}, 1000.0)
    recording = si.NumpyRecording([np.zeros((5000, 1))], 1000.0, t_starts=[10.0])
    recording.set_dummy_probe_from_locations(np.zeros((1, 2)))
    raster = ne.bin_spikes(si.create_sorting_analyzer(sorting, recording, sparse=False), 1)
    assert (raster.t_start, raster.n_bins, active(raster)) == (10, 5, [[0, 1]])
    si.create_sorting_analyzer(sorting, recording, "binary_folder", tmp_path / "a", sparse=False)
    saved = si.load_sorting_analyzer(tmp_path / "a")
    raster = ne.bin_spikes(saved, 1)
    assert (saved.has_recording(), raster.n_bins, active(raster)) == (False, 5, [[0, 1]])


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("analyzed", [False, True])
def test_shifts_and_pauses_of_a_recordings_clock_are_kept(analyzed):
    si = pytest.importorskip("spikeinterface.core")
    sorting = si.NumpySorting.from_unit_dict({7: np.array([150, 2550])}, 1000.0)
    recording = si.NumpyRecording([np.zeros((4000, 1))], 1000.0)
    recording.set_dummy_probe_from_locations(np.zeros((1, 2)))
    recording.set_times(np.r_[0:2000, 5000:7000] / 1000)
    sorting.register_recording(recording)
    sorting.shift_times(10)
    data = si.create_sorting_analyzer(sorting, recording, sparse=False) if analyzed else sorting
    raster = ne.bin_spikes(data, 1)
    assert (raster.t_start, active(raster), raster.unobserved.tolist()) == (10, [[0, 5]], [[2, 5]])
