"""A paused recording gets a caution, and the silences of cultures and sleep do not."""

import re

import numpy as np
import pytest
from spike_trains import bursty, poisson, run

import netevalues as ne


def without(times, *spans):
    return times[np.searchsorted(np.ravel(spans), times) % 2 == 0]


def silences(result):
    return " ".join(x for x in result.cautions if x.startswith("No unit fires"))


@pytest.mark.parametrize("pauses", [[(280, 330)], [(100, 160), (400, 430)], [(100, 500)]])
@pytest.mark.parametrize("make", [bursty, lambda rng: poisson(rng, 5, 600)])
def test_excluding_the_pauses_that_are_named_leaves_no_change(make, pauses):
    rng = np.random.default_rng(0)
    trains = [without(make(rng), *pauses) for _ in range(5)]
    result = run(trains, null="all" if len(pauses) == 1 else "units")
    named = np.array(re.findall(r"--exclude ([\d.]+) ([\d.]+)", silences(result)), dtype=float)
    assert result.reject()
    assert named == pytest.approx(np.array(pauses), abs=1)
    mended = ne.stationarity_test(ne.bin_spikes(trains, 0.005, exclude=named), null="all")
    assert not mended.reject()
    assert not silences(mended.nulls["pooled"])


def test_a_late_start_and_an_array_without_times():
    rng = np.random.default_rng(1)
    result = run([without(poisson(rng, 20, 600), (0, 60))], null="all")
    assert re.match(r"No unit fires before 60.*--start", silences(result))
    array = rng.random((3, 6000)) < 0.2
    array[:, 2000:2500] = False
    assert re.search(r"from bin \d+ to 250\d.*NaN", silences(ne.stationarity_test(array)))


def culture(rng, waves):
    onsets = np.cumsum(rng.lognormal(np.log(400 / waves), 1, waves))
    return [np.repeat(onsets, 20) + rng.uniform(0, 2, 20 * waves) for _ in range(5)]


def sleep(rng):
    states = np.column_stack([rng.exponential(5, 100), rng.lognormal(0, 0.8, 100)])
    return [without(poisson(rng, 10, 600), np.cumsum(states)) for _ in range(10)]


@pytest.mark.parametrize(
    "make",
    [
        lambda rng: culture(rng, 6),
        lambda rng: culture(rng, 40),
        sleep,
        lambda rng: [rng.triangular(0, 600, 600, 1500)],
        lambda rng: [poisson(rng, 5, 600), without(poisson(rng, 5, 600), (280, 330))],
    ],
)
def test_true_silences_are_no_pause(make):
    rng = np.random.default_rng(2)
    for _ in range(10):
        result = ne.stationarity_test(ne.bin_spikes(make(rng), 0.005, t_start=0))
        assert result.reject()
        assert not silences(result)
