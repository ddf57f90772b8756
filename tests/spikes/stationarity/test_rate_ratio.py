from itertools import product

import numpy as np
import pytest
from spike_trains import bursty, modulated, run, wandering

import netevalues as ne
from netevalues.spikes.stationarity.rate_ratio import bounds


def test_a_steady_bursty_hour_is_shown_to_change_little():
    rng = np.random.default_rng(0)
    result = run([bursty(rng, 3600) for _ in range(10)], 3600, null="exchangeable")
    units, effect = result.units(), result.effect()
    assert 0.9 < effect.low < 1 < effect.high < 1.1
    assert np.mean((units["ratio_low"] > 0.8) & (units["ratio_high"] < 1.25)) >= 0.8


@pytest.mark.parametrize("ratio", [0.05, 0.3, 1, 4, 20])
@pytest.mark.parametrize("drift", [0, 0.8])
def test_coverage_of_the_raw_ratio_with_bursts(ratio, drift):
    rng, ramp = np.random.default_rng(1), 1 + drift * np.linspace(-1, 1, 150)
    # Negative binomial counts, whose variance is seven times their mean.
    early, late = (
        rng.negative_binomial(x, 1 / 7, (400, 150))
        for x in (5 * ramp, 5 * ratio / ramp / np.mean(1 / ramp))
    )
    low, high = bounds(early, late, np.full(400, np.log(2 / 0.05)))
    assert np.mean((low <= ratio) & (ratio <= high)) >= 0.95
    assert np.mean((high < 1) | (low > 1)) >= 0.95 or ratio == 1


def test_coverage_by_enumeration():
    """The fifth pair fixes the caps, which no other count reaches, so the ratio is 0.6 / 0.3."""
    cells = np.array(list(product((0, 1), repeat=14)))
    means = np.repeat([0.3, 0.6], 7)
    chances = np.where(cells, means, 1 - means).prod(axis=1)
    early, late = (np.insert(x, 4, 1, axis=1) for x in np.hsplit(cells, 2))
    low, high = bounds(early, late, np.full(len(cells), np.log(2)))
    assert 0 < chances[low > 2].sum() <= 0.5 and 0 < chances[high < 2].sum() <= 0.5


def test_slow_states_widen_the_interval():
    rng = np.random.default_rng(2)
    units = run(
        [modulated(rng, wandering(rng, 10)) for _ in range(100)], null="exchangeable"
    ).units()
    assert np.mean((units["ratio_low"] <= 1) & (units["ratio_high"] >= 1)) >= 0.95


def test_a_lost_unit_a_silent_one_and_trials():
    rng = np.random.default_rng(3)
    units = run({"lost": bursty(rng, 290), "silent": []}, null="units").units()
    lost, silent = units[["ratio", "ratio_low", "ratio_high"]].to_numpy()
    assert lost[0] == lost[1] == 0 < lost[2] < 0.2
    assert np.isnan(silent[0]) and silent[1:].tolist() == [0, np.inf]
    trials = ne.bin_spikes(bursty(rng, 20), 0.01, events=range(20), t_start=0, t_stop=1)
    with pytest.raises(ne.InputError, match="no single effect"):
        ne.stationarity_test(trials).effect()


@pytest.mark.parametrize("rate", [100, 25])
def test_a_surge_above_the_caps_leaves_its_side_of_the_interval_open(rate):
    rng = np.random.default_rng(1)
    times = np.append(rng.uniform(0, 600, 1200), rng.uniform(580, 590, 10 * rate))
    late, early = (run([x], null="exchangeable").effect() for x in (times, (605 - times) % 600))
    assert 0.5 < late.low < late.estimate < late.high == np.inf
    assert 0 == early.low < early.estimate < early.high < 2
    assert late.words(0.05).endswith("to infinite)")
