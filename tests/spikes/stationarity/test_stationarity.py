import json
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import sparse, stats
from spike_trains import bursty, gamma, poisson, run, synchronous

import netevalues as ne
from netevalues.results.summary import CANNOT_DISCRIMINATE

NULLS = ("pooled", "units", "exchangeable")


@pytest.mark.parametrize("duration", [30, 600])
@pytest.mark.parametrize(
    "draw",
    [bursty, synchronous, lambda *x: gamma(*x, 0.3), lambda *x: gamma(*x, 5)],
    ids=["bursty", "synchronous", "irregular", "regular"],
)
def test_steady_trains_raise_few_false_alarms(draw, duration):
    rng = np.random.default_rng(0)
    results = [run(draw(rng, duration), duration, null="exchangeable") for _ in range(20)]
    assert np.mean([result.reject() for result in results]) <= 0.05


@pytest.mark.parametrize(
    "gain",
    [lambda t: 0.4 + t / 500, lambda t: 1 + 0.8 * (t > 300), lambda t: t < 500],
    ids=["drift", "step", "dropout"],
)
def test_changes_in_a_bursty_train_are_found(gain):
    rng = np.random.default_rng(1)
    results = [run(bursty(rng, 600, gain), null="exchangeable") for _ in range(20)]
    assert np.mean([result.reject() for result in results]) >= 0.9


def test_auto_finds_a_slow_drift_that_chi_square_misses():
    rng, ours, theirs = np.random.default_rng(3), 0, 0
    for _ in range(10):
        activity = rng.random((20, 5000)) < np.linspace(0.04, 0.06, 5000)
        result, ones = ne.stationarity_test(activity), activity.sum(axis=0)
        ours += result.reject() and len(result.table) <= 25
        theirs += stats.chi2_contingency([ones, 20 - ones])[1] <= 0.05
    assert ours == 10 and theirs <= 5


def test_auto_is_the_mean_over_its_widths():
    activity = np.random.default_rng(4).random((3, 47)) < 0.3
    result = ne.stationarity_test(activity)
    each = {f"{w}-bin windows": ne.stationarity_test(activity, window=w) for w in (1, 2, 5, 10, 20)}
    assert [member.name for member in result.members] == list(each)
    assert result.evalue == pytest.approx(np.mean([single.evalue for single in each.values()]))
    assert each["20-bin windows"].table.sizes.tolist() == [60, 60, 21]


@pytest.mark.parametrize("null", NULLS[1:])
def test_the_units_that_change_are_named_with_when(null):
    rng = np.random.default_rng(5)
    trains = {f"u{n}": poisson(rng, 2 + 3 * n, 200) for n in range(5)}
    trains |= {"stops": poisson(rng, 8, 150), "silent": []}
    result = run(trains, 200, null=null)
    units = result.units()
    assert result.reject()
    assert list(units.index[units["reject"]]) == ["stops"]
    assert units.loc["stops", ["start", "stop", "rate_there"]].tolist() == [150, 200, 0]
    assert units.loc["u2", "rate"] == pytest.approx(8, rel=0.1)
    assert units.loc["silent", "log_evalue"] == pytest.approx(0)
    assert "names 1 of 7 units: stops" in str(result)


def test_opposite_drifts_cancel_only_in_the_pooled_table():
    ramp = np.linspace(0.02, 0.2, 2000)
    activity = np.random.default_rng(6).random((2, 2000)) < [ramp, ramp[::-1]]
    assert [ne.stationarity_test(activity, null=n).reject() for n in NULLS] == [False, True, True]


def test_independent_units_add_up_weak_evidence():
    activity = np.random.default_rng(7).random((40, 1000)) < np.repeat([0.08, 0.12], 500)
    options = {"null": "units", "window": 500}
    mean = ne.stationarity_test(activity, **options).log_evalue
    assert ne.stationarity_test(activity, independent_units=True, **options).log_evalue > mean + 20


def test_the_frame_has_times_and_labels_are_offsets():
    raster = ne.bin_spikes([[10.1, 10.2, 11.5], [10.3]], 0.1, t_start=10, t_stop=12.5)
    frame = ne.stationarity_test(raster, window=10).to_frame()
    assert list(frame.index) == [0, 1, 2]
    assert frame[["start", "stop"]].to_numpy().tolist() == [[10, 11], [11, 12], [12, 12.5]]
    assert frame["rate"].tolist() == pytest.approx([1.5, 0.5, 0])


ACTIVITY = np.array([[1, 1, 0, 0, 0, 0], [1, 0, 1, 0, 0, 1]])
STORED_ZERO = sparse.coo_matrix(([1, 1, 1, 1, 1, 0], ([0, 0, 1, 1, 1, 0], [0, 1, 0, 2, 5, 4])))


@pytest.mark.parametrize(
    "activity",
    [
        ACTIVITY.tolist(),
        ACTIVITY.astype(bool),
        np.asfortranarray(ACTIVITY, dtype=np.uint8),
        ACTIVITY * 3.0,
        sparse.csc_array(ACTIVITY),
        STORED_ZERO,
        pd.DataFrame(ACTIVITY, index=["a", "b"]),
        pd.DataFrame(ACTIVITY).astype("Int8"),
        pd.DataFrame(ACTIVITY).astype(pd.SparseDtype(int, 0)),
    ],
)
def test_every_form_of_activity(activity):
    table = ne.stationarity_test(activity, window=2).table
    assert (table.ones.tolist(), table.sizes.tolist()) == ([3, 1, 1], [4, 4, 4])


def test_masked_bins_are_not_silence():
    mask = np.arange(12).reshape(2, 6) // 3 % 3 == 0
    for activity in (np.ma.array(ACTIVITY, mask=mask), np.where(mask, np.nan, ACTIVITY)):
        result = ne.stationarity_test(activity, window=2)
        assert (result.table.ones.tolist(), result.table.sizes.tolist()) == ([1, 1, 0], [2, 2, 2])
        assert "6 of 12 bins" in result.notes[0]


@pytest.mark.parametrize("null", NULLS)
@pytest.mark.parametrize(
    "activity", [np.zeros((2, 50)), np.ones(50), [1], np.full(50, np.nan), ne.bin_spikes([0.5], 1)]
)
def test_nothing_to_tell_apart(activity, null):
    result = ne.stationarity_test(activity, null=null)
    assert result.log_evalue == 0
    assert CANNOT_DISCRIMINATE in result.notes
    assert json.dumps(result.to_dict(), allow_nan=False) and str(result)
    assert len(result.to_frame()) == len(result.table)


@pytest.mark.parametrize("null", NULLS)
def test_a_window_longer_than_the_recording(null):
    assert ne.stationarity_test(ACTIVITY, null=null, window=10**15).log_evalue == 0


@pytest.mark.parametrize("null", NULLS)
def test_results_pickle_print_and_plot(null):
    rng = np.random.default_rng(8)
    trains = {"<b>": poisson(rng, 9, 40), ("x", 1): poisson(rng, 9, 60)}
    result = pickle.loads(pickle.dumps(run(trains, 60, null=null)))
    plain = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert len(plain["edges"]) == len(plain["table"]["ones"]) + 1
    assert [unit["unit"] for unit in plain.get("units", [])] in ([], ["<b>", ["x", 1]])
    assert "&lt;b&gt;" in result._repr_html_() or null == "pooled"
    pytest.importorskip("matplotlib")
    assert null in "".join(result.plot().get_title(side) for side in ("left", "center"))


@pytest.mark.parametrize("null", NULLS)
def test_learning_from_earlier_parts_adds_evidence(null):
    rng = np.random.default_rng(9)
    raster = ne.bin_spikes(
        [poisson(rng, 20, 160, lambda t: 1 + 0.3 * (t % 40 // 5 % 2)) for _ in range(2)],
        0.02,
        t_stop=160,
    )
    *earlier, last = raster.split(40)
    sequence = ne.SequentialTest()
    for part in earlier:
        sequence.update(ne.stationarity_test(part, null=null))
    learned = ne.stationarity_test(last, null=null, prior=sequence.learned_prior())
    assert learned.log_evalue > ne.stationarity_test(last, null=null).log_evalue + 0.5


def test_a_vast_sparse_raster_is_never_made_dense():
    raster = ne.bin_spikes([[0.5, 0.6, 0.7], [9e5]], 1e-6, t_stop=1e6)
    assert ne.stationarity_test(raster, window=10**11).table.ones.tolist() == [3] + [0] * 8 + [1]
    with pytest.raises(ne.InputError, match="over the limit"):
        ne.stationarity_test(raster, window=1)


@pytest.mark.parametrize(
    ("activity", "options", "message"),
    [
        ([0, 0.5], {}, r"activity\[0, 1\] is 0.5"),
        ([[0, 1], [-1, 0]], {}, r"activity\[1, 0\] is -1"),
        ([0, np.inf], {}, "is inf"),
        ([[0, 1], [1]], {}, "ragged"),
        ([130, 4500, 9000], {}, "bin_spikes"),
        ({"a": [0.5]}, {}, "bin_spikes"),
        ("spikes.csv", {}, "read_spikes"),
        (None, {}, "not an array"),
        ([], {}, "shape"),
        (np.zeros((2, 2, 2)), {}, "shape"),
        (pd.DataFrame(ACTIVITY, index=["a", "a"]), {}, "two units are named 'a'"),
        (ACTIVITY, {"null": "poisson"}, "'exchangeable'"),
        (ACTIVITY, {"window": 0.5}, "whole number of bins"),
        (ACTIVITY, {"window": 0}, "whole number of bins"),
        (ACTIVITY, {"window": "1s"}, "whole number of bins"),
        (ACTIVITY, {"independent_units": "no"}, "True or False"),
        (ne.bin_spikes([0.5], 0.1), {"bin_size": 1}, "100 ms already"),
    ],
)
def test_bad_input(activity, options, message):
    with pytest.raises(ne.InputError, match=message):
        ne.stationarity_test(activity, **options)


def test_the_pooled_null_has_no_units():
    with pytest.raises(ne.InputError, match="null='units'"):
        ne.stationarity_test(ACTIVITY).units()


@pytest.mark.parametrize("null", ["units", "exchangeable"])
def test_rates_and_their_ratio_count_spikes_that_share_a_bin(null):
    counts = np.zeros(4000, dtype=int)
    counts[:2000:10], counts[2000::10] = 1, 3
    result = ne.stationarity_test(counts, null=null, window=100, bin_size=0.01)
    assert (result.units()["rate"].item(), result.effect().estimate) == pytest.approx((20, 3))
    frame = result.to_frame()
    assert frame["rate"] @ (frame["stop"] - frame["start"]) == pytest.approx(800)
