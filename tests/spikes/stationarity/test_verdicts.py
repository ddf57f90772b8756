"""Ordinary recordings get the verdict, the words and the spans that their pictures suggest."""

import json
import re

import numpy as np
import pytest
from spike_trains import (
    bursty,
    long_bursts,
    modulated,
    poisson,
    run,
    synchronous,
    up_and_down,
    wandering,
)

import netevalues as ne

STEADY = {
    "memory of 3 s": lambda rng: wandering(rng, 3),
    "memory of 10 s": lambda rng: wandering(rng, 10),
    "up and down": up_and_down,
    "long bursts": long_bursts,
}


def row(result, heading):
    return dict(result.summary_rows())[heading]


@pytest.mark.parametrize("gains", STEADY.values(), ids=STEADY)
def test_slow_states_are_no_change(gains):
    rng = np.random.default_rng(0)
    trains = [modulated(rng, gains(rng)) for _ in range(100)]
    result = run(trains, null="exchangeable", independent_units=True)
    assert not result.reject()
    assert np.mean(result.units()["log_evalue"] >= np.log(20)) <= 0.05
    assert re.search(
        "2.5 s windows.*correlation time of about.*outlast 15 s", row(result, "Time scale")
    )
    assert np.mean([run(train, null="exchangeable").reject() for train in trains[:20]]) <= 0.05
    given = run(trains, null="exchangeable", window=500)
    assert given.reject() and "window='auto'" in given.cautions[0]


def test_changes_are_found_through_slow_states_and_beside_them():
    rng, steps = np.random.default_rng(1), np.arange(1200)
    trains = {f"u{n}": modulated(rng, wandering(rng, 3)) for n in range(8)}
    trains["lost"] = modulated(rng, wandering(rng, 3) * (steps < 800))
    assert run(trains, null="exchangeable").units().query("reject").index.tolist() == ["lost"]
    on_and_off = [modulated(rng, 1.0 + steps // 300 % 2, 20) for _ in range(10)]
    assert sum(run(train, null="exchangeable").reject() for train in on_and_off) >= 9


def test_the_trend_bet_finds_faint_drifts_and_says_which_way():
    rng = np.random.default_rng(2)
    trains = [modulated(rng, np.linspace(0.88, 1.12, 1200)) for _ in range(200)]
    found = [
        run(trains, null="exchangeable", window=w).units()["log_evalue"] for w in ("auto", 500)
    ]
    assert np.mean(found[0] > 3) > np.mean(found[1] > 3) + 0.1
    fading = run(modulated(rng, np.linspace(1.8, 0.2, 1200)), null="exchangeable")
    assert "falls through the recording" in row(fading, "When")


def test_the_automatic_window_fits_inside_the_observed_intervals():
    rng = np.random.default_rng(3)
    starts = 10 * np.arange(200) + rng.uniform(0, 4, 200)
    train = modulated(rng, np.linspace(0.2, 2, 4000))
    raster = ne.bin_spikes(train, 0.005, intervals=np.column_stack([starts, starts + 4]))
    result = ne.stationarity_test(raster, null="exchangeable")
    assert result.reject() and "in 1 s windows" in result.method
    assert (
        "0 whole windows"
        in ne.stationarity_test(raster, null="exchangeable", window=1000).cautions[0]
    )


def test_all_nulls_of_a_steady_bursty_recording():
    train = bursty(np.random.default_rng(4), 120)
    result = run(train, 120, null="all")
    assert list(result.nulls) == ["pooled", "units", "exchangeable"]
    for name, each in result.nulls.items():
        assert each.log_evalue == run(train, 120, null=name).log_evalue
    assert result.log_evalue == result.nulls["exchangeable"].log_evalue
    assert "against pooled and units does not survive" in row(result, "Finding")
    assert not result.cautions
    assert json.dumps(result.to_dict(), allow_nan=False)


def test_the_figure_singles_out_a_unit_only_if_it_changes():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    rng = np.random.default_rng(7)
    trains = {f"u{n}": modulated(rng, np.ones(1200)) for n in range(20)}
    steady = run(trains, null="exchangeable").plot()
    assert steady.get_title().endswith("rate of the population in 2.5 s windows")
    assert len(steady.figure.axes[-1].lines[0].get_xdata()) == 2 * 240
    trains["lost"] = modulated(rng, 1.0 * (np.arange(1200) < 800))
    changing = run(trains, null="exchangeable").plot()
    assert "rate of unit lost" in changing.get_title()
    assert changing.get_ylabel() == "Unit"
    pyplot.close("all")


def trials(rng, gain):
    """Two bursty units in 60 trials of 1 s; `gain` acts on the first from 0.4 to 0.6 s."""
    trains = {
        "cell": poisson(rng, 20, 60, lambda t: np.where(abs(t % 1 - 0.5) < 0.1, gain, 1)),
        "other": bursty(rng, 60),
    }
    return ne.bin_spikes(trains, 0.01, events=np.arange(60), t_start=0, t_stop=1)


def test_the_widest_null_for_trials_is_shift():
    rng = np.random.default_rng(5)
    result = ne.stationarity_test(trials(rng, 0), null="all")
    assert list(result.nulls) == ["pooled", "units", "shift"]
    assert "survives" in row(result, "Finding") and "cell is lower from 0.4" in row(result, "When")
    units = result.units()
    assert units["reject"].tolist() == [True, False]
    assert units["stable_start"].isna().all()
    assert json.dumps(result.to_dict(), allow_nan=False)
    assert not ne.stationarity_test(trials(rng, 1), null="shift").reject()


def test_shift_takes_rows_as_trials():
    activity = np.random.default_rng(6).random((40, 100)) < np.repeat([0.05, 0.3], [80, 20])
    result = ne.stationarity_test(activity, null="shift")
    assert result.reject() and len(result.units()) == 1
    assert "40 rows are taken as the trials" in result.notes[-1]
    with pytest.raises(ne.InputError, match="one train"):
        ne.stationarity_test(activity[0], null="shift")
    with pytest.raises(ne.InputError, match="has no windows"):
        ne.stationarity_test(activity, null="shift", window=5)


@pytest.mark.parametrize(
    ("draw", "null", "expected"),
    [
        (lambda rng: [bursty(rng, 200)], "pooled", ["bursts"]),
        (lambda rng: [bursty(rng, 200), poisson(rng, 5, 200)], "units", ["bursts in 1 of 2"]),
        (lambda rng: synchronous(rng, 200), "pooled", ["fire together"]),
        (lambda rng: [poisson(rng, 30, end) for end in (120, 120, 120, 200)], "pooled", []),
        (lambda rng: [poisson(rng, 30, 200, lambda t: t / 100) for _ in range(5)], "units", []),
    ],
)
def test_cautions_come_only_with_bursts_or_synchrony(draw, null, expected):
    result = run(draw(np.random.default_rng(7)), 200, null=null)
    assert result.reject()
    for caution, words in zip(result.cautions, expected, strict=True):
        assert words in caution and "null='exchangeable'" in caution


def test_a_sharp_response_is_not_taken_for_bursts():
    rng = np.random.default_rng(8)
    train = np.append(poisson(rng, 10, 100), np.arange(100) + rng.normal(0.3, 0.01, (3, 100)))
    result = ne.stationarity_test(
        ne.bin_spikes(train, 0.002, events=range(100), t_start=0, t_stop=1)
    )
    assert result.reject() and not result.cautions


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("lost", [300, 800])
def test_the_span_of_a_lost_unit_ends_where_it_was_lost(seed, lost):
    rng = np.random.default_rng(seed)
    trains = {"lost": bursty(rng, lost), "kept": bursty(rng, 1200), "late": 500 + bursty(rng, 700)}
    units = run(trains, 1200, null="exchangeable").units()
    spans = units[["stable_start", "stable_stop"]].to_numpy()
    assert spans == pytest.approx(np.array([[0, lost], [0, 1200], [500, 1200]]), abs=10)
    when = row(run(trains["lost"], 1200, null="exchangeable"), "When")
    assert float(re.search(r"lower from (\S+) to 1200 s", when)[1]) == pytest.approx(lost, abs=10)


def test_two_changes_leave_the_longest_span_and_the_plot_shades_it():
    gains = np.repeat([1.0, 2, 4], [200, 700, 300])
    result = run(modulated(np.random.default_rng(9), gains), null="exchangeable")
    span = result.units().loc[0, ["stable_start", "stable_stop"]].tolist()
    assert span == pytest.approx([100, 450], abs=4)
    pytest.importorskip("matplotlib")
    corners = result.plot().collections[0].get_paths()[0].vertices
    assert [corners[:, 0].min(), corners[:, 0].max()] == span


@pytest.mark.parametrize("null", ["pooled", "units"])
def test_when_runs_to_the_end_for_the_narrow_nulls_too(null):
    result = run(poisson(np.random.default_rng(10), 5, 800), 1200, null=null)
    assert "lower from 800 to 1200 s" in row(result, "When")


@pytest.mark.parametrize("start", [20, 1.7e9])
def test_a_silent_lead_in_is_not_data(start):
    rng = np.random.default_rng(11)
    for _ in range(5):
        raster = ne.bin_spikes(start + poisson(rng, 5, 100), 0.005)
        result = ne.stationarity_test(raster)
        assert raster.t_start == pytest.approx(start, abs=2) and raster.ends_on_spikes[0]
        assert not result.reject() and "t_start" in result.cautions[0]


def test_a_silence_stays_if_it_is_given_usual_or_masked():
    rng = np.random.default_rng(12)
    train = 20 + poisson(rng, 5, 100)
    assert ne.stationarity_test(ne.bin_spikes(train, 0.005, t_start=0)).reject()
    assert ne.bin_spikes(train, 0.005, exclude=(0, 20)).t_start == 0
    assert ne.bin_spikes(train - 20, 0.005).t_start == 0
    waves = 30 + 60 * np.arange(10) + rng.random((200, 10))
    assert ne.bin_spikes(waves.ravel(), 0.005).t_start == 0


def test_a_stop_past_the_end_of_the_recording_gets_a_caution():
    trains = np.random.default_rng(0).uniform(0, 100, (3, 600))

    def cautions(spikes):
        result = ne.stationarity_test(ne.bin_spikes(list(spikes), 0.005, t_stop=120), null="all")
        assert result.reject()
        return " ".join(result.cautions)

    assert "No unit fires after 99.955 s" in cautions(trains)
    assert "No unit fires" not in cautions([trains[0], trains[1], 1.2 * trains[2]])
