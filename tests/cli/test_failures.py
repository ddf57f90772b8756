import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from command_line import DAVIS, GRASSHOPPER, KARATE, OPTIONAL, invoke, refused, run, run_without

import netevalues as ne


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("frobnicate", "frobnicate"),
        ("--frobnicate", "--frobnicate"),
        ("table", "FILE"),
        ("table absent.csv", "absent.csv"),
        ("table datasets", "directory"),
        ("table trial.csv --prior flat", "beta:A,B"),
        ("table trial.csv --prior beta:1", "beta:A,B"),
        ("table trial.csv --prior beta:1,-2", "positive"),
        ("table trial.csv --alpha 5", "between 0 and 1"),
        ("table trial.csv --alpha nan", "between 0 and 1"),
        ("table trial.csv --encoding morse", "morse"),
        ("table trial.csv --learn", "--ledger"),
        ("table trial.csv --label x", "--ledger"),
        ("table trial.csv --learn --prior nml --ledger l.json", "--prior"),
        ("table trial.csv --csv absent/t.csv", "no folder absent"),
        ("table trial.csv --plot figure.docx", ".png"),
        (f"{KARATE} --null labels --inferred", "--null all"),
        (f"{KARATE} --effort inf", "positive"),
        (f"{KARATE} --seed -1", "--seed"),
        (f"{KARATE} --label-column age", "for --label-column give one of 'id', 'club'"),
        ("community datasets/karate-edges.csv --partition x.csv", "neither a file nor"),
        ("community datasets/karate-edges.csv --label-column club", "--partition"),
        (f"{DAVIS} --layer diagonal", "rows"),
        (f"{DAVIS} --directed --layer-attribute side", "--layer-attribute"),
        (f"{GRASSHOPPER} --bin fast", "5ms"),
        (f"{GRASSHOPPER} --bin 0", "bin"),
        (f"{GRASSHOPPER} --start 9 --stop 2", "--stop"),
        (f"{GRASSHOPPER} --window 2.5", "whole number of bins"),
        (f"{GRASSHOPPER} --window 7ms", "1.4 bins"),
        (f"{GRASSHOPPER} --per-unit", "--null units"),
        ("stationarity datasets", "spike_times.npy"),
        ("ledger trial.csv", "not a ledger"),
    ],
)
def test_bad_flags_give_one_line_that_names_the_cause(command, cause):
    assert cause in refused(command)


@pytest.mark.parametrize("command", ["table", "community", "degrees", "stationarity", "ledger"])
@pytest.mark.parametrize("content", [b"", bytes(range(256)), b"\x1f\x8b\x08\x00cut"])
def test_wrong_files_are_named(command, content):
    Path("wrong.dat").write_bytes(content)
    assert "wrong.dat" in refused(f"{command} wrong.dat --json")


@pytest.mark.parametrize("flag", ["--start 1", "--window 1s"])
def test_times_need_the_width_of_a_rasters_bins(flag):
    np.save("raster.npy", np.eye(3, 50, dtype=bool))
    assert "--bin" in refused(f"stationarity raster.npy {flag}")


def test_a_file_name_cannot_break_the_line_or_steer_the_terminal():
    Path("a\n\x1b[2J.csv").touch()
    assert "\x1b" not in refused("table 'a\n\x1b[2J.csv'")


def test_a_missing_library_is_named():
    done = run_without(OPTIONAL, "table trial.csv --plot figure.png")
    assert (done.returncode, done.stdout) == (2, "")
    (line,) = done.stderr.splitlines()
    assert "pip install matplotlib" in line


@pytest.mark.parametrize(
    ("error", "cause"), [(MemoryError(), "not enough memory"), (KeyError(1), "unexpected KeyError")]
)
def test_other_failures_show_a_traceback_only_on_request(error, cause, monkeypatch):
    def fail(*args, **options):
        raise error

    monkeypatch.setattr(ne.Evidence, "summary", fail)
    result = invoke("table trial.csv")
    assert (result.exit_code, result.stderr.count("\n")) == (2, 1)
    assert cause in result.stderr
    monkeypatch.setenv("NETEVALUES_DEBUG", "1")
    with pytest.raises(type(error)):
        run("table trial.csv")


def test_a_console_without_unicode_still_gets_the_answer():
    command = [sys.executable, "-m", "netevalues", *DAVIS.split()]
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    assert b"Erd\\u0151s" in subprocess.check_output(command, env=environment)
