"""One list of units serves flags, headings and `time_unit=`."""

from typing import get_args

import pytest
from click.testing import CliRunner

import netevalues as ne
from netevalues.cli import main, values
from netevalues.cli.commands.stationarity import stationarity
from netevalues.spikes.data.time_units import TimeUnit
from netevalues.spikes.readers.options import SpikeLayout
from netevalues.spikes.stationarity.api import StationarityNull

SECONDS = {"s": 1, "ms": 0.001, "us": 0.000001, "ns": 0.000000001, "min": 60, "h": 3600}


@pytest.mark.parametrize("unit", get_args(TimeUnit))
def test_a_unit_means_the_same_everywhere(tmp_path, unit):
    bare, headed = tmp_path / "bare.csv", tmp_path / "headed.csv"
    bare.write_text("unit,time\na,2.5\n")
    headed.write_text(f"unit,time ({unit})\na,2.5\n")
    expected = pytest.approx(2.5 * SECONDS[unit], rel=1e-12, abs=0)
    assert values.seconds(f"2.5{unit}") == expected
    assert ne.read_spikes(bare, time_unit=unit).times[0] == expected
    assert ne.read_spikes(headed).times[0] == expected
    arguments = ["stationarity", str(bare), "--time-unit", unit, "--bin", f"0.5{unit}"]
    words = " ".join(CliRunner().invoke(main, arguments).output.split())
    assert f"to {2.5 * SECONDS[unit]:.6g} s" in words


def test_a_threshold_is_not_a_time_in_hours(tmp_path):
    path = tmp_path / "spikes.csv"
    path.write_text("unit,th,thr,time\na,0.5,0.5,2.5\n")
    assert ne.read_spikes(path).times.tolist() == [2.5]


def test_the_command_offers_the_choices_of_the_library():
    offered = {flag.name: getattr(flag.type, "choices", ()) for flag in stationarity.params}
    literals = {"time_unit": TimeUnit, "layout": SpikeLayout, "null": StationarityNull}
    for name, literal in literals.items():
        assert tuple(offered[name]) == get_args(literal)
