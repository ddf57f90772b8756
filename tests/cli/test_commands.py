import math
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from command_line import DAVIS, GRASSHOPPER, KARATE, OPTIONAL, run, run_json, run_without, words

import netevalues as ne
from netevalues.networks.readers import large_files


def test_table_gives_the_value_of_bayesfactor_and_says_what_it_read():
    result = run_json("table trial.csv --prior uniform")
    assert result["evalue"] == pytest.approx(323 / 910)  # R's contingencyTableBF
    assert result["table"] == {"ones": [3, 6], "sizes": [7, 15], "labels": ["drug", "placebo"]}
    assert "Read trial.csv" in words("table trial.csv")


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ("", {}),
        ("--prior NML", {"prior": "nml"}),
        ("--prior beta:2,0.5", {"prior": ne.Beta(2, 0.5)}),
        ("--prior uniform --ensemble canonical", {"prior": "uniform", "ensemble": "canonical"}),
    ],
)
def test_priors_and_ensembles_reach_the_test(flags, keywords):
    expected = ne.contingency_test([3, 6], [7, 15], **keywords).log_evalue
    assert run_json(f"table trial.csv {flags}")["log_evalue"] == pytest.approx(expected)


def test_alpha_sets_the_verdict_and_not_the_exit_status():
    assert run_json(f"{DAVIS} --layer columns")["reject"]
    assert "not rejected at level 1e-06" in words(f"{DAVIS} --layer columns --alpha 1e-6")


def test_a_partition_may_be_a_file_or_an_attribute():
    nx.write_gml(nx.karate_club_graph(), "karate.gml")
    for command in (KARATE, "community karate.gml --partition club"):
        result = run_json(f"{command} --blocks pairs --prior uniform")
        assert result["log_evalue"] == pytest.approx(23.7978420710)  # from integer arithmetic
    assert "34 nodes, 78 undirected links" in words(KARATE)


def test_an_evalue_past_floats_is_strict_json():
    result = run_json(
        "community datasets/polblogs-edges.csv --partition datasets/polblogs-nodes.csv --directed"
    )
    assert result["evalue"] is None
    assert (sum(result["table"]["ones"]), sum(result["table"]["sizes"])) == (19022, 1490 * 1489)


def test_the_degree_null_repeats_with_its_seed():
    command = f"{KARATE} --null degree --effort 10"
    first = run_json(command)
    assert run_json(f"{command} --seed {first['seed']}") == first
    assert "10" in first["method"]


def test_a_found_partition_is_saved_and_gives_its_part_of_the_evidence_again():
    command = "community datasets/polbooks-edges.csv"
    found = run_json(f"{command} --seed 1 --save-partition found.csv")
    again = run_json(f"{command} --partition found.csv --inferred")
    # The best partition has a tenth of the search's weight, and half of that of an inferred one.
    assert again["log_evalue"] == pytest.approx(found["log_evalue"] + math.log(5))
    assert "add --inferred" in found["notes"][-1]


def test_unlabelled_nodes_are_dropped_on_request():
    pd.read_csv("datasets/karate-nodes.csv")[:30].to_csv("datasets/karate-nodes.csv", index=False)
    assert sum(run_json(f"{KARATE} --drop-unlabelled")["table"]["sizes"]) == math.comb(30, 2)


def test_groups_are_shown_saved_and_in_json():
    assert "Mr. Hi 17 35 11" in words(f"{KARATE} --per-group --csv groups.csv")
    assert pd.read_csv("groups.csv")["inside"].tolist() == [35, 32]
    groups = run_json(f"{KARATE} --per-group")["groups"]
    assert [(row["group"], row["reject"]) for row in groups] == [
        ("Mr. Hi", True),
        ("Officer", True),
    ]


@pytest.mark.parametrize(("layer", "axis"), [("rows", 1), ("columns", 0)])
def test_degrees_of_either_layer(layer, axis):
    table = run_json(f"{DAVIS} --layer {layer}")["table"]
    degrees = ne.datasets.load_davis().sum(axis=axis)
    assert dict(zip(table["labels"], table["ones"], strict=True)) == degrees.to_dict()


def test_degrees_of_a_directed_graph():
    Path("arcs.csv").write_text("source,target\na,b\na,c\nb,c\n")
    table = run_json("degrees arcs.csv --directed --layer columns")["table"]
    assert table == {"ones": [0, 1, 2], "sizes": [2, 2, 2], "labels": ["a", "b", "c"]}


@pytest.mark.parametrize("command", [KARATE, "degrees datasets/karate-edges.csv"])
def test_a_large_edge_list_is_streamed_with_the_same_answer(command, monkeypatch):
    whole = run_json(command)
    monkeypatch.setattr(large_files, "LARGE_FILE", 10)
    streamed = run_json(command)
    assert "a chunk at a time" in streamed["notes"][0]
    assert streamed["log_evalue"] == pytest.approx(whole["log_evalue"])


@pytest.mark.parametrize("command", ["", "--partition datasets/karate-nodes.csv --null degree"])
def test_a_large_edge_list_is_loaded_where_the_test_needs_it(command, monkeypatch):
    monkeypatch.setattr(large_files, "LARGE_FILE", 10)
    result = run_json(f"community datasets/karate-edges.csv --effort 5 {command}")
    assert sum(result["table"]["ones"]) == 78


@pytest.mark.parametrize("flags", ["--bin 2ms --window 500", "--bin 0.002 --window 1s"])
def test_times_take_units(flags):
    table = run_json(f"{GRASSHOPPER} {flags} --start 2000ms --stop 0.1min --exclude 3 3.5")["table"]
    times = pd.read_csv("datasets/grasshopper.csv")["time"]
    assert table["ones"] == np.histogram(times, [2, 3, 3.5, 4, 5, 6])[0][[0, 2, 3, 4]].tolist()
    assert table["sizes"] == [1000, 500, 1000, 1000]


def test_the_default_bin_is_stated():
    assert "2,000 bins of 5 ms, from 0 to 10 s" in words(f"{GRASSHOPPER} --stop 10 --details")


def test_a_raster_is_tested_as_it_is_or_cropped_by_time():
    np.save("raster.npy", np.tile(np.arange(100) < 30, (2, 1)))
    assert run_json("stationarity raster.npy --window 50")["table"]["ones"] == [60, 0]
    cropped = run_json("stationarity raster.npy --bin 10ms --start 0.2 --stop 0.4 --window 0.1s")
    assert cropped["table"]["ones"] == [20, 0]


def test_units_are_shown_and_saved():
    command = f"{GRASSHOPPER} --stop 10 --null units --per-unit"
    assert "800 Hz" in run(f"{command} --csv units.csv").splitlines()[-1]
    logs = pd.read_csv("units.csv")["log_evalue"]
    assert run_json(command)["log_evalue"] == pytest.approx(np.log(np.exp(logs).mean()))
    assert "multiplied" in run_json(f"{command} --independent-units")["method"]


def test_the_demo_runs_on_a_plain_install_and_explains_itself():
    done = run_without(OPTIONAL, "demo")
    assert (done.returncode, done.stderr) == (0, "")
    text = " ".join(done.stdout.split())
    for phrase in ("Community", "Degree", "Stationarity", "could have stopped", "does not prove"):
        assert phrase in text
    assert f"ln e = {ne.community_test(nx.karate_club_graph(), 'club').log_evalue:.2f}" in text
