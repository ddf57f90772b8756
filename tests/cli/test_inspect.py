from pathlib import Path

import pytest
from command_line import ROOT, refused, run, run_json

from netevalues.cli import main

NETWORKS, SPIKES = (ROOT / "tests" / kind / "readers" / "cases" for kind in ("networks", "spikes"))


@pytest.mark.parametrize(
    ("path", "command", "shape"),
    [
        ("datasets/karate-edges.csv", "community", "34 nodes, 78 links"),
        ("datasets/davis.csv", "degrees", "18 rows, 14 columns, 89 links"),
        ("trial.csv", "table", "2 groups"),
        (NETWORKS / "globi.csv", "degrees", "3 rows, 3 columns, 4 links"),
        (NETWORKS / "sp_matrix.csv", "degrees", "3 rows, 4 columns, 7 links"),
        (NETWORKS / "dl.txt", "community", "4 nodes, 4 links"),
        (NETWORKS / "remarks.csv", "table", "4 groups"),
        (SPIKES / "alf", "stationarity", "900 spikes of 3 units"),
        (SPIKES / "loadksdir.mat", "stationarity", "900 spikes of 3 units"),
        (SPIKES / "channel_unit.csv", "stationarity", "7 spikes of 4 units"),
        (SPIKES / "sweep_columns.txt", "stationarity", "6 spikes of 2 units"),
        (SPIKES / "time_amplitude.csv", "stationarity", "60 spikes of 1 unit"),
    ],
)
def test_the_kind_and_the_shape_are_those_that_the_test_sees(path, command, shape):
    found = run_json(f"inspect '{path}'")
    assert (found["command"], found["shape"]) == (command, shape)
    assert found["notes"][0] == run_json(f"{command} '{path}'")["notes"][0]


def test_text_shows_columns_rows_cautions_and_flags():
    Path("a.csv").write_text("time,from,to,delay\n1,Ann,Bo,0\n2,Bo,Cy\x1b,4\n")
    text = run("inspect a.csv")
    for fact in (
        "source: 'from'",
        "unused: 'time', 'delay'",
        "Caution",
        "Ann     Bo",
        "--weight-column",
    ):
        assert fact in text
    assert "\x1b" not in text


def test_flags_change_the_reading_and_a_question_stays_one():
    path = NETWORKS / "field_site.csv"
    assert "--source-column Plant" in refused(f"inspect '{path}'")
    found = run_json(f"inspect '{path}' --source-column Plant --target-column Pollinator")
    assert found["rows"][:2] == [["row", "column"], ["rose", "bee"]]
    assert run_json(f"inspect '{NETWORKS}/globi.csv' --as community")["shape"] == "6 nodes, 4 links"
    assert "does not apply" in refused("inspect trial.csv --as table --sample-rate 5")


def test_a_file_of_labels():
    found = run_json("inspect datasets/karate-nodes.csv")
    assert (found["command"], found["shape"]) == ("partition", "34 nodes, 2 groups")
    assert found["rows"][0] == ["node", "label"]


@pytest.mark.parametrize("name", ["cmty.txt", "features_then_class.content"])
def test_partitions_in_other_shapes_are_no_networks(name):
    found = run_json(f"inspect '{NETWORKS / name}'")
    assert (found["command"], found["shape"]) == ("partition", "6 nodes, 2 groups")


@pytest.mark.parametrize(
    ("content", "command"),
    [
        (",Aa,TS,Cc\nAa,0,1,0\nTS,1,0,1\nCc,0,1,0\n", "community"),
        ("region,answer,count\nn,yes,30\nn,no,12\ns,yes,22\ns,no,25\n", "table"),
        ("".join(f"{at // 20} {at % 20 / 7:.3f}\n" for at in range(60)), "stationarity"),
    ],
)
def test_the_readings_that_fit_are_listed_with_the_likeliest_first(content, command):
    Path("a.csv").write_text(content)
    found = run_json("inspect a.csv")
    assert found["command"] == found["readings"][0]["command"] == command
    assert len(found["readings"]) > 1
    for other in filter(lambda reading: reading["settled"], found["readings"][1:]):
        assert f"--as {other['command']}" in run("inspect a.csv")
        assert run_json(f"inspect a.csv --as {other['command']}")["shape"] in other["reading"]


def test_a_file_can_be_inspected_as_every_test_reads_it():
    for command in set(main.commands) - {"demo", "inspect", "ledger"}:
        path = "trial.csv" if command == "table" else "datasets/davis.csv"
        path = SPIKES / "alf" if command in ("stationarity", "response", "selectivity") else path
        assert run_json(f"inspect '{path}' --as {command}")["command"] == command


def test_a_header_alone_is_refused_for_that():
    assert "below the header" in refused(f"inspect '{NETWORKS}/header_only.csv'")


def test_a_line_for_each_train_gets_the_question_for_spikes(tmp_path):
    lines = (" ".join(f"{0.013 * n * (3 + k):.3f}" for n in range(1, 20 + k)) for k in range(6))
    (path := tmp_path / "trains.txt").write_text("\n".join(lines))
    assert "give --layout rows" in refused(f"inspect {path}")
    found = run_json(f"inspect {path} --layout rows")
    assert (found["command"], found["shape"]) == ("stationarity", "129 spikes of 6 units")
