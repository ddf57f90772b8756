"""The commands `compare` and `selectivity`."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from command_line import refused, run, run_json, words
from scipy.io import savemat

import netevalues as ne

NETWORKS, MICE = ne.datasets.load_mice()
GENOTYPE = "--conditions mice.tsv --label-column genotype --seed 0"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def mouse_files(places):
    MICE.iloc[::-1].to_csv("mice.tsv", sep="\t")
    for mouse in MICE.index[places]:
        NETWORKS[mouse].to_csv(f"{mouse}_ses-1.csv")
    return " ".join(f"{mouse}_ses-1.csv" for mouse in MICE.index[places])


def test_files_are_matched_with_their_rows_by_name():
    found = run_json(f"compare {mouse_files(slice(16))} {GENOTYPE} --given sex")
    networks = dict(list(NETWORKS.items())[:16])
    expected = ne.network_comparison_test(networks, MICE["genotype"], given=MICE["sex"], seed=0)
    assert found["log_evalue"] == pytest.approx(expected.log_evalue)
    assert len(found["links"]) == expected.links()["reject"].sum() > 0


@pytest.mark.parametrize("file", ["stack.npy", "stack.mat"])
def test_one_array_holds_all_subjects(file):
    stack = np.array(list(NETWORKS.values()))
    np.save("stack.npy", stack)
    savemat("stack.mat", {"conn": stack.transpose(1, 2, 0), "age": np.arange(32)})
    MICE.to_csv("mice.tsv", sep="\t")
    text = words(f"compare {file} {GENOTYPE} --per-link --csv links.csv")
    links = pd.read_csv("links.csv")
    assert list(links)[:2] == ["source", "target"]
    assert f"at {len(links)} of 91 links" in text


def test_a_report_holds_the_figure_and_the_tables():
    pytest.importorskip("matplotlib")
    run(f"compare {mouse_files(slice(0, 32, 2))} {GENOTYPE} --report report.html")
    page = Path("report.html").read_text("utf-8")
    assert (page.count("<img"), page.count("<table")) == (1, 3)


def test_files_that_do_not_fit_the_table_are_refused():
    files = mouse_files(slice(0, 32, 8))
    for name in ("sub-5477_ses-1.csv", "sub-54776_ses-2.csv"):
        shutil.copy("sub-54776_ses-1.csv", name)
    assert "matches no row" in refused(f"compare {files} sub-5477_ses-1.csv {GENOTYPE}")
    assert "both of subject" in refused(f"compare {files} sub-54776_ses-2.csv {GENOTYPE}")
    assert "both of subject" in refused(f"compare {files} sub-54776_ses-1.csv {GENOTYPE}")
    assert "a file per subject" in refused(f"compare sub-54776_ses-1.csv {GENOTYPE}")
    MICE.assign(genotype="n/a").to_csv("mice.tsv", sep="\t")
    assert "no condition for the subject 'sub-54776'" in refused(f"compare {files} {GENOTYPE}")
    MICE.set_axis(["strain", "sex"], axis=1).to_csv("mice.tsv", sep="\t")
    assert "--label-column" in refused(f"compare {files} --conditions mice.tsv")


def test_a_ledger_learns_and_refuses_a_subject_under_another_name():
    ledger = f"{GENOTYPE} --ledger study.json --learn"
    first, second = (run_json(f"compare {mouse_files(slice(x, 32, 4))} {ledger}") for x in (0, 1))
    assert second["log_evalue"] > first["log_evalue"]
    files = mouse_files(slice(2, 32, 4))
    NETWORKS["sub-54776"].iloc[::-1, ::-1].to_csv(files.split()[-1], sep=";")
    assert "already in the sequence as 'batch 1'" in refused(f"compare {files} {ledger}")


def test_selectivity_takes_conditions_from_the_events_or_from_the_file_of_trials():
    rng = np.random.default_rng(0)
    sides, onsets = rng.permutation([0, 1] * 15), 2.5 * np.arange(30)
    raster = rng.random((30, 500)) < 0.02 + 0.04 * sides[:, None]
    trials, bins = raster.nonzero()
    pd.DataFrame({"time": onsets[trials] + (bins + 0.5) / 1000}).to_csv("spikes.csv", index=False)
    table = pd.DataFrame({"onset": onsets, "side": sides, "block": np.arange(30) // 10})
    table.to_csv("trials.csv", index=False)
    savemat(
        "cell.mat", {"train": raster.astype(float), "side": sides, "block": np.arange(30) // 10}
    )
    flags = "--condition-column side --given block --stop 500ms --seed 0"
    cut = "cell.mat --layout trials --variable train --bin 1ms"
    sources = ("spikes.csv --events trials.csv", cut, f"{cut} --conditions trials.csv")
    results = [run_json(f"selectivity {source} {flags}") for source in sources]
    assert len({round(x["log_evalue"], 6) for x in results}) == 1
    (unit,) = results[0]["units"]
    assert (unit["reject"], unit["preferred"]) == (True, 1)
    assert unit["rate 1"] == pytest.approx(1000 * raster[sides == 1].mean())
    assert "pvalue" in run(f"selectivity {cut} {flags} --per-unit --exact-pvalue")
    assert "--events" in refused(f"selectivity spikes.csv {flags}")
    overwriting = f"selectivity {cut} {flags} --conditions trials.csv --csv trials.csv"
    assert "would overwrite" in refused(overwriting)
