from datetime import timedelta
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import netevalues as ne
from netevalues.provenance.origin import Origin


def bins(raster):
    return [np.flatnonzero(row).tolist() for row in raster.to_sparse().toarray()]


def notes(result):
    return " ".join(result.notes)


def table(raster, window):
    found = ne.stationarity_test(raster, window=window, prior="uniform").table
    return found.ones.tolist(), found.sizes.tolist()


def test_neighbouring_samples_fall_in_neighbouring_bins():
    samples = np.array([61528, 61529], dtype=np.uint64)
    assert bins(ne.bin_spikes(samples, 1 / 30000, sample_rate=30000)) == [[61528, 61529]]
    assert bins(ne.bin_spikes(samples / 30000, 1 / 30000)) == [[61528, 61529]]


@given(
    st.lists(st.integers(0, 10**9), min_size=1, max_size=30),
    st.sampled_from([1000, 20000, 30000, 32556]),
    st.integers(1, 90),
    st.integers(0, 10**8),
)
def test_bins_agree_with_integer_arithmetic(steps, rate, width, start):
    samples = [start + step // width * width + nudge for step in steps for nudge in (0, width - 1)]
    raster = ne.bin_spikes(np.array(samples) / rate, width / rate, t_start=start / rate)
    assert raster.active.tolist() == sorted({(sample - start) // width for sample in samples})


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_times_on_edges_begin_their_bins(dtype):
    times = np.array([float(Fraction(n, 1000)) for n in range(3000)], dtype=dtype)
    assert bins(ne.bin_spikes(times, 0.001, t_stop=3)) == [list(range(3000))]


def test_the_span_is_half_open():
    raster = ne.bin_spikes([0.99, 1.0, 1.5, 2.0], 0.5, t_start=1, t_stop=2)
    assert bins(raster) == [[0, 1]]
    assert "2 spikes outside 1 to 2 s" in notes(raster)


def test_a_part_bin_is_left_out_and_its_spike_counted():
    raster = ne.bin_spikes([0.5, 2.5], 2, t_start=0, t_stop=3)
    assert raster.shape == (1, 1)
    assert raster.notes == ("Left out the part bin from 2 to 3 s, with 1 spike.",)


def test_two_spikes_in_a_bin_are_one_active_bin():
    raster = ne.bin_spikes([0.11, 0.12, 0.5, 0.7], 0.1, t_stop=1)
    assert bins(raster) == [[1, 5, 7]]
    assert "1 of 4 spikes (25%)" in notes(raster)


def test_repeats_are_merged_across_many_spikes():
    samples = np.random.default_rng(0).integers(0, 50_000, 300_000)
    assert np.array_equal(
        ne.bin_spikes(samples, 0.001, sample_rate=1000).active, np.unique(samples)
    )


def test_large_whole_times_need_a_unit():
    with pytest.raises(ne.InputError, match=r"sample_rate=.*time_unit="):
        ne.bin_spikes([1500.0, 61528.0], 1)
    assert bins(ne.bin_spikes([1500, 2500], 1, time_unit="ms")) == [[1, 2]]
    assert bins(ne.bin_spikes([1500, 2500], 1000, time_unit="s")) == [[1, 2]]


def test_trials_with_negative_times():
    raster = ne.bin_spikes([[-0.25, 0.1], [], [-0.05]], 0.1)
    assert raster.t_start == pytest.approx(-0.3)
    assert bins(raster) == [[0, 4], [], [2]]
    assert raster.ends_on_spikes == (True, True)


def test_a_late_first_spike_is_pointed_out():
    assert "before the first spike" in notes(ne.bin_spikes([500.5, 600.5], 1))


def test_unequal_samples_per_bin_are_pointed_out():
    assert "24.4141 samples" in notes(ne.bin_spikes([5, 90], 0.001, sample_rate=24414.0625))


TIMES, UNITS = [0.1, 0.25, 1.5, 2.75, 2.9], [3, 7, 3, 7, 3]
TRAINS = [[0.1, 1.5, 2.9], [0.25, 2.75]]


@pytest.mark.parametrize(
    "spikes",
    [
        TRAINS,
        tuple(map(np.array, TRAINS)),
        [train[::-1] for train in TRAINS],
        [np.array(train)[:, None] for train in TRAINS],
        np.array(TRAINS, dtype=object),
        np.array([[0.1, 1.5, 2.9], [0.25, 2.75, np.nan]]),
        dict(zip("ab", TRAINS, strict=True)),
        pd.Series(TRAINS, index=["a", "b"]),
        (TIMES, UNITS),
        (np.array(TIMES), np.array(list("ababa"))),
        list(zip(TIMES, UNITS, strict=True)),
        list(zip("ababa", TIMES, strict=True)),
        np.column_stack([TIMES, UNITS]),
        np.column_stack([UNITS, TIMES]),
        np.rec.fromarrays([TIMES, UNITS], names="time,unit"),
        {"time": TIMES, "unit": UNITS},
        pd.DataFrame({"Cluster ID": UNITS, "channel": 1, "Spike_Times": TIMES}),
        pd.DataFrame({"who": list("ababa"), "when": TIMES}),
        pd.DataFrame({"unit": UNITS, "time (ms)": np.multiply(TIMES, 1000)}),
        pd.DataFrame({"unit": UNITS, "time": pd.to_timedelta(TIMES, unit="s")}),
        pd.DataFrame({"a": pd.Series(TRAINS[0]), "b": pd.Series(TRAINS[1])}),
        pd.DataFrame({"spike_times": TRAINS, "depth": [1, 2]}),
    ],
)
def test_every_form_gives_the_same_raster(spikes):
    assert bins(ne.bin_spikes(spikes, timedelta(seconds=0.5))) == [[0, 3, 5], [0, 5]]


def test_samples_and_clusters_as_a_sorter_saves_them():
    samples, clusters = np.array([[30], [4500], [9000]], np.uint64), np.array([[2], [10], [2]])
    raster = ne.bin_spikes((samples, clusters), 0.1, sample_rate=30000)
    assert (list(raster.units), bins(raster)) == ([2, 10], [[0, 3], [1]])


def test_two_trains_of_equal_length_stay_trains():
    assert bins(ne.bin_spikes(([0.5, 1.5], [1.0, 2.0]), 1)) == [[0, 1], [1, 2]]
    assert bins(ne.bin_spikes([[1.0, 2.0], [1.0, 3.0]], 1)) == [[1, 2], [1, 3]]
    assert bins(ne.bin_spikes([[0.5, 1], [1.5, 2], [0.2, 3]], 1)) == [[0, 1], [1, 2], [0, 3]]


def test_names_sort_naturally_and_unused_categories_are_silent_units():
    assert list(ne.bin_spikes(([0.1, 0.2, 0.3], ["c10", "c2", "c2"]), 1).units) == ["c2", "c10"]
    frame = pd.DataFrame({"time": [0.5], "unit": pd.Categorical(["b"], ["a", "b"])})
    assert bins(ne.bin_spikes(frame, 1)) == [[], [0]]


def test_a_trial_column_gives_each_trial_a_row():
    frame = pd.DataFrame({"unit": list("aabb"), "trial": [1, 2, 1, 2], "t": [0.1, 0.2, 1.5, 0.3]})
    raster = ne.bin_spikes(frame, 1, t_stop=2)
    assert (raster.trials, bins(raster)) == (2, [[0], [0], [1], [0]])


def test_unobserved_time_shrinks_the_groups():
    spikes = {"A": [0.5, 7.5], "B": [1.5, 6.5]}
    raster = ne.bin_spikes(spikes, 1, intervals={"A": (0, 10), "B": (0, 5)})
    assert table(raster, 5) == ([2, 1], [10, 5])
    assert "1 spike in unobserved bins" in notes(raster)


def test_touching_intervals_join_and_touched_bins_are_masked():
    raster = ne.bin_spikes([0.5], 1, intervals=[(1.5, 6), (0, 1.5)], exclude=(3.9, 4.1))
    assert table(raster, 1)[1] == [1, 1, 1, 0, 0, 1]


def test_trials_around_events():
    spikes = {"a": [9.6, 10.0, 15.0, 3599.9, 3600.1], "b": [10.3]}
    raster = ne.bin_spikes(spikes, 0.1, events=[3600.2, 10], t_start=-0.4, t_stop=0.4)
    assert bins(raster) == [[1, 3], [0, 4], [], [7]]
    assert table(raster, 4) == ([3, 2], [16, 16])
    assert list(ne.stationarity_test(raster, null="units").units().index) == ["a", "b"]


def test_a_trial_counts_only_if_all_of_it_was_observed():
    raster = ne.bin_spikes(
        [[1.2, 5.2], [5.7]], 0.5, events=[1, 5], t_start=0, t_stop=1, exclude={0: (5.8, 7)}
    )
    assert table(raster, 1) == ([1, 1], [3, 3])


def test_a_raster_is_binned_again_like_its_spikes():
    trains = list(np.random.default_rng(0).uniform(0, 10, (3, 40)))
    fine = ne.bin_spikes(trains, 0.01, t_stop=10, exclude={1: (2.05, 3)})
    again = ne.bin_spikes(fine, 0.1, t_start=1, t_stop=9)
    direct = ne.bin_spikes(trains, 0.1, t_start=1, t_stop=9, exclude={1: (2.05, 3)})
    assert bins(again) == bins(direct)
    assert again.unobserved.tolist() == direct.unobserved.tolist()
    with pytest.raises(ne.InputError, match=r"1\.5 bins"):
        ne.bin_spikes(fine, 0.015)


def test_split_tiles_the_recording():
    trains = list(np.random.default_rng(1).uniform(0, 10, (3, 60)))
    raster = ne.bin_spikes(trains, 0.1, exclude={0: (3, 5), 1: (9, 10), 2: (0, 1)})
    parts = raster.split(4)
    assert [(part.t_start, part.t_stop) for part in parts] == [(0, 4), (4, 8), (8, raster.t_stop)]
    joined = np.hstack([part.to_sparse().toarray() for part in parts])
    assert (joined == raster.to_sparse().toarray()).all()
    assert [size for part in parts for size in table(part, 1)[1]] == table(raster, 1)[1]


def test_parts_of_a_file_have_their_own_origins(tmp_path):
    path = tmp_path / "spikes.txt"
    path.write_text("0.5\n1.5\n3.5\n")
    raster = ne.bin_spikes(ne.read_spikes(path), 1)
    assert raster.origin == Origin.of(path) == raster.split(10)[0].origin
    assert [part.origin.part for part in raster.split(2)] == ["0 to 2 s", "2 to 4 s"]
    cropped = ne.bin_spikes(ne.read_spikes(path), 1, t_start=2, t_stop=4)
    assert cropped.origin == raster.split(2)[1].origin


def test_an_origin_spans_the_time_that_was_used(tmp_path):
    path = tmp_path / "spikes.txt"
    path.write_text("0.5\n1.5\n3.5\n5.5\n")
    spikes = ne.read_spikes(path)
    middle = ne.bin_spikes(spikes, 1, t_stop=6).split(2)[1]
    assert [part.origin.span for part in middle.split(1)] == [(2, 3), (3, 4)]
    assert ne.bin_spikes(middle, 2).origin.span == (2, 4)
    assert ne.bin_spikes(middle, 1, t_start=0, t_stop=6).origin.span == (2, 4)
    assert ne.bin_spikes(spikes, 1, intervals=(3, 6)).origin.span == (3, 6)
    assert ne.bin_spikes(spikes, 1, exclude=(3, 4)).origin == Origin.of(path)


def test_a_span_in_bins_becomes_one_in_seconds(tmp_path):
    np.save(tmp_path / "raster.npy", np.tile([0, 1, 0, 0], (2, 50)))
    raster = ne.read_spikes(tmp_path / "raster.npy")
    second = raster.split(100)[1]
    assert second.origin.span == (100, 200)
    assert ne.bin_spikes(second, 0.01).origin == ne.bin_spikes(raster, 0.01, t_start=1).origin


def test_neighbours_do_not_overlap_at_large_times(tmp_path):
    path = tmp_path / "spikes.txt"
    path.write_text("1700000000.25\n1700000001.25\n")
    spikes, edges = ne.read_spikes(path), [1_700_000_000 + n / 10 for n in range(0, 60, 3)]
    origins = [ne.bin_spikes(spikes, 0.1, t_start=a, t_stop=b).origin for a, b in pairwise(edges)]
    assert not any(first.overlaps(second) for first, second in pairwise(origins))


@pytest.mark.parametrize(
    ("spikes", "options", "keywords"),
    [
        ([3000, 4500], {}, ["sample_rate", "time_unit"]),
        ([3000], {"sample_rate": 1000, "time_unit": "ms"}, ["sample_rate", "time_unit"]),
        ([0.5], {"sample_rate": 30000}, ["sample_rate"]),
        ([0.5], {"bin_size": 0}, ["bin_size"]),
        ([0.5], {"bin_size": 1e-18}, ["bin_size"]),
        ([0.5], {"t_start": 3, "t_stop": 2}, ["bin_size", "t_start", "t_stop"]),
        ([0.5], {"exclude": (2, 1)}, ["exclude"]),
        ([], {}, ["t_stop"]),
        (ne.bin_spikes([2.5], 1), {"t_start": 0.5}, ["t_start"]),
        (pd.DataFrame({"unit": "a", "x": [0.5], "y": [0.1]}), {}, ["time_column", "layout"]),
    ],
)
def test_errors_carry_their_settings(spikes, options, keywords):
    with pytest.raises(ne.InputError) as caught:
        ne.bin_spikes(spikes, **{"bin_size": 1} | options)
    assert [option.keyword for option in caught.value.options] == keywords
    assert "=" not in caught.value.for_command_line()


def test_the_input_is_left_alone():
    times = np.array([2.5, 0.5, 1500.0])
    ne.bin_spikes(times, 1, time_unit="ms")
    assert times.tolist() == [2.5, 0.5, 1500.0]


@pytest.mark.parametrize(
    ("spikes", "options", "message"),
    [
        ([0.5], {"bin_size": 0}, "positive number"),
        ([0.5], {"bin_size": "5ms"}, "positive number"),
        ([0.5], {"t_start": 3, "t_stop": 2}, "no whole bin"),
        ([0.5], {"t_stop": np.inf}, "t_stop.*not inf"),
        ([0.5], {"bin_size": 1e-18}, "too fine"),
        ([0.5], {"bin_size": 1e-320}, "too fine"),
        ([1e300], {"time_unit": "s"}, "too fine"),
        ([0.5], {"time_unit": "days"}, "'ms'"),
        ([0.5], {"sample_rate": 30000}, "not sample indices"),
        ([5], {"sample_rate": -1}, "positive number of Hz"),
        ([5], {"sample_rate": 100, "bin_size": 0.001}, "shorter than one sample"),
        ([0.5], {"intervals": (2, 1)}, "start must come before"),
        ([0.5], {"intervals": [1, 2, 3]}, "pairs"),
        ([0.5], {"intervals": {"x": (0, 1)}}, "unit 'x'"),
        ([0.5], {"events": [1]}, "needs t_start.* and t_stop"),
        ([0.5], {"events": [1, 2], "t_start": -1, "t_stop": 1}, "overlap"),
        ({"a": [np.nan, 0.5]}, {}, "unit 'a' has a spike at nan"),
        ({"a": ["x"]}, {}, "unit 'a' cannot be read"),
        ([0.5, [1.5, 2.5]], {}, "cannot be read"),
        ([], {}, "give t_stop"),
        ({}, {}, "no spike trains"),
        (None, {}, "not spike times"),
        (np.float64(3), {}, "not spike times"),
        (np.array(3.5), {}, "not spike times"),
        ("spikes.csv", {}, "read_spikes"),
        (np.eye(4), {}, "only 0 and 1"),
        (np.full((3, 3, 3), 0.5), {}, "shape"),
        (pd.DataFrame({"time": [0.5, 1.5], "unit": ["a", None]}), {}, "row 1 has no value"),
        (pd.DataFrame({"unit": [1, 1], "x": [0.5, 0.7], "y": [0.1, 0.2]}), {}, "holds the times"),
    ],
)
def test_bad_input(spikes, options, message):
    with pytest.raises(ne.InputError, match=message):
        ne.bin_spikes(spikes, **{"bin_size": 1} | options)


def test_a_raster_keeps_the_spikes_that_share_a_bin():
    trains = [[0.1, 0.2, 0.3, 2.5, 3.1, 3.2], [1.5, 1.6]]
    counts = [[3, 0, 1, 2], [0, 2, 0, 0]]
    raster = ne.bin_spikes(trains, 1.0, t_stop=4)
    assert raster.spike_cells().tolist() == [0, 0, 0, 2, 3, 3, 5, 5]
    assert raster.tallies(np.arange(5), by_unit=True)[2].tolist() == counts
    assert raster.tallies(np.array([1, 3]), by_unit=False)[2].tolist() == [[3]]
    assert raster.split(2)[1].spike_cells().tolist() == [0, 1, 1]
    assert ne.bin_spikes(raster, 2.0).spike_cells().tolist() == [0, 0, 0, 1, 1, 1, 2, 2]
