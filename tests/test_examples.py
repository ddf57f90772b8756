import runpy
import sys
from pathlib import Path

import numpy as np
import pytest

EXAMPLES = Path(__file__).parent.parent / "examples"


def run_example(name, monkeypatch, *arguments):
    monkeypatch.setattr(sys, "argv", [name, *arguments])
    runpy.run_path(str(EXAMPLES / f"{name}.py"), run_name="__main__")


@pytest.mark.parametrize(
    ("name", "verdicts"),
    [
        ("communities", ["is", "is", "is"]),
        ("degrees", ["is", "not", "is"]),
        ("stationarity", ["is", "is"]),
        ("continuation", ["is"]),
    ],
)
def test_examples_reach_the_verdicts_that_they_describe(name, verdicts, monkeypatch, capsys):
    run_example(name, monkeypatch)
    lines = [line for line in capsys.readouterr().out.splitlines() if "Verdict" in line]
    assert [line.split(" rejected")[0].split()[-1] for line in lines] == verdicts


def test_the_stationarity_example_saves_its_figure(tmp_path, monkeypatch):
    pytest.importorskip("matplotlib")
    run_example("stationarity", monkeypatch, str(tmp_path / "figure.png"))
    assert (tmp_path / "figure.png").read_bytes().startswith(b"\x89PNG")


def test_the_enrolment_example_stops_once_the_networks_differ():

    example = runpy.run_path(str(EXAMPLES / "enrolment.py"))
    sequence = example["study"](1.0, np.random.default_rng(0))
    assert sequence.to_frame()["rejected"].tolist() == [False] * (len(sequence) - 1) + [True]
    assert len(sequence) * example["BATCH"] < example["MOST"] / 2
