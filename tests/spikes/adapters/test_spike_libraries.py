import numpy as np
import pytest

import netevalues as ne

TRAINS = [np.sort(np.random.default_rng(seed).uniform(1, 11, 80)) for seed in range(3)]


def dense(raster):
    return raster.to_sparse().toarray()


def sizes(raster, window):
    return ne.stationarity_test(raster, window=window).table.sizes.tolist()


@pytest.fixture
def neo_trains():
    neo = pytest.importorskip("neo")
    return [
        neo.SpikeTrain(times * scale, units=unit, t_start=scale, t_stop=11 * scale, name=unit)
        for times, (unit, scale) in zip(TRAINS, [("s", 1), ("ms", 1e3), ("us", 1e6)], strict=True)
    ]


def test_neo_trains_keep_their_units_names_and_span(neo_trains):
    import neo
    import quantities as pq

    segment = neo.Segment()
    segment.spiketrains.extend(neo_trains)
    expected = dense(ne.bin_spikes(TRAINS, 0.005, t_start=1, t_stop=11))
    for form in (neo_trains, segment, segment.spiketrains, {x.name: x for x in neo_trains}):
        raster = ne.bin_spikes(form, 5 * pq.ms)
        assert list(raster.units) == ["s", "ms", "us"]
        assert np.array_equal(dense(raster), expected)
    bare = ne.bin_spikes(neo_trains[1].times, 0.005, t_start=1000 * pq.ms, t_stop=11)
    assert np.array_equal(dense(bare), expected[1:2])


def test_a_shorter_neo_train_is_unobserved_afterwards(neo_trains):
    import quantities as pq

    trains = [neo_trains[0], neo_trains[1].time_slice(1 * pq.s, 6 * pq.s)]
    assert sizes(ne.bin_spikes(trains, 1), 5) == [10, 5]


def test_units_that_conflict(neo_trains):
    import quantities as pq

    with pytest.raises(ne.InputError, match="own unit"):
        ne.bin_spikes(neo_trains, 1, time_unit="ms")
    with pytest.raises(ne.InputError, match="give a time"):
        ne.bin_spikes(neo_trains, 1 * pq.mV)
    with pytest.raises(ne.InputError, match="not a SpikeTrain"):
        ne.bin_spikes([neo_trains[0], [0.5]], 1)
    with pytest.raises(ne.InputError, match="bin_spikes first"):
        ne.stationarity_test(neo_trains)


@pytest.mark.filterwarnings("ignore:The .copy. argument")
def test_elephant_bins_alike_and_is_accepted(neo_trains):
    conversion = pytest.importorskip("elephant.conversion")
    import quantities as pq

    trains = [train.rescale("ms") for train in neo_trains]
    binned = conversion.BinnedSpikeTrain(trains, bin_size=20 * pq.ms)
    raster = ne.bin_spikes(trains, 0.02)
    assert np.array_equal(dense(raster), binned.to_bool_array())
    assert ne.stationarity_test(binned).to_frame().equals(ne.stationarity_test(raster).to_frame())
    assert np.array_equal(dense(ne.bin_spikes(binned, 0.1)), dense(ne.bin_spikes(trains, 0.1)))


@pytest.mark.filterwarnings("ignore")
def test_pynapple_support_is_the_observed_time():
    nap = pytest.importorskip("pynapple")
    support = nap.IntervalSet([1, 8], [4, 11])
    members = {5: nap.Ts(TRAINS[0]), 9: nap.Ts(TRAINS[1]), 12: nap.Ts(np.array([]))}
    raster = ne.bin_spikes(nap.TsGroup(members, time_support=support, bypass_check=True), 0.5)
    plain = ne.bin_spikes([*TRAINS[:2], []], 0.5, intervals=[(1, 4), (8, 11)])
    assert list(raster.units) == [5, 9, 12]
    assert np.array_equal(dense(raster), dense(plain))
    assert sizes(raster, 2) == [6, 6, 6, 0, 0, 0, 0, 6, 6, 6]
    assert sizes(ne.bin_spikes(TRAINS[0], 1, intervals=support), 5) == [3, 3]
    trials = ne.bin_spikes(members[5], 0.5, events=nap.Ts(np.array([3.0, 6])), t_start=0, t_stop=1)
    assert trials.shape == (2, 2)


def test_a_pynapple_support_made_from_the_spikes_is_not_trusted():
    nap = pytest.importorskip("pynapple")
    result = ne.stationarity_test(ne.bin_spikes(nap.Ts(TRAINS[0]), 1e-4), window=10**4)
    assert result.table.total == len(TRAINS[0]) - 2
    assert "set time_support" in " ".join(result.notes)
