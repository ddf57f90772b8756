import os

import numpy as np
import pytest

import netevalues as ne

da = pytest.importorskip("dask.array")
distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module", autouse=True)
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with (
        distributed.LocalCluster(n_workers=2, processes=True, **options) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


def activity():
    counts = np.random.default_rng(0).poisson(np.linspace(0.1, 0.3, 1000), (5, 1000)).astype(float)
    counts[1, 250:420] = np.nan
    return counts


@pytest.mark.parametrize("null", ["pooled", "units", "exchangeable"])
@pytest.mark.parametrize("window", ["auto", 7])
def test_the_answer_is_that_of_the_array_in_memory(null, window):
    options = {"null": null, "window": window, "bin_size": 0.01, "prior": "uniform"}
    lazy = da.from_array(activity(), chunks=((2, 0, 3), (333, 0, 17, 650)))
    expected = ne.stationarity_test(activity(), **options)
    assert ne.stationarity_test(lazy, **options).to_dict() == expected.to_dict()


def test_blocks_stay_on_the_workers():
    here = os.getpid()

    class Homebound(np.ndarray):
        def __reduce_ex__(self, protocol):
            raise AssertionError("a block was sent")

    def on_a_worker(block):
        assert os.getpid() != here
        return block.view(Homebound)

    lazy = da.ones(4000, chunks=1000).map_blocks(on_a_worker, meta=np.empty(0))
    assert ne.stationarity_test(lazy, window=1500).table.ones.tolist() == [1500, 1500, 1000]


def test_a_bad_entry_is_named_by_its_place_in_the_whole():
    values = activity()
    values[4, 900] = -1
    with pytest.raises(ne.InputError, match=r"activity\[4, 900\]"):
        ne.stationarity_test(da.from_array(values, chunks=(2, 400)))
