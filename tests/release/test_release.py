"""Programs and ledgers from each release keep working."""

import json
import shutil
from functools import cache
from pathlib import Path

import networkx as nx
import pandas as pd
import probes
import pytest
import studies
from command_line import ROOT, refused, run_json

import netevalues as ne

HERE = Path(__file__).parent
RELEASES = {path.stem: json.loads(path.read_bytes()) for path in sorted(HERE.glob("*.json"))}
VERSION_1, VERSION_2 = HERE / "ledgers" / "version_1", HERE / "ledgers" / "version_2"

# Release 0.1.0 spells this default False, but treats it as None. The values "karate, output of a
# search" and "karate, declared given" hold that behaviour.
RESPELLED = {("netevalues.community_test", "inferred", "None")}

# Values that were corrected, and why. Their keys and verdicts still hold.
SLOW_STATES = "the automatic window allows for slow states and trends"
SPIKES = "rates and their ratios count spikes, and not the bins that hold any"
RATES = {"rate", "rate_there", "ratio", "ratio_low", "ratio_high", "estimate", "low", "high"}
BY_UNIT = "stationarity grasshopper.csv --null units --per-unit --exclude 2 3 --window 1s --stop 10"
ALL_NULLS = "stationarity grasshopper.csv --null all --per-unit --stop 10"
CORRECTED = {
    ("0.1.0", "cell, exchangeable, auto"): SLOW_STATES,
    ("0.1.0", BY_UNIT): SPIKES,
    ("0.2.0", BY_UNIT): SPIKES,
    ("0.2.0", ALL_NULLS): SPIKES,
}

signatures, flags, values = map(cache, (probes.signatures, probes.flags, probes.values))


def pinned(section):
    return [(release, name) for release, pin in RELEASES.items() for name in pin[section]]


def assert_holds(released, now, where):
    """`now` has all that `released` has. A released None asks only for its key."""
    if isinstance(released, dict):
        for key, item in released.items():
            assert key in now, f"{where}: {key} is gone"
            assert_holds(item, now[key], f"{where}: {key}")
    elif isinstance(released, list):
        assert len(now) == len(released), where
        for index, (old, new) in enumerate(zip(released, now, strict=True)):
            assert_holds(old, new, f"{where}[{index}]")
    elif isinstance(released, float):
        assert now == pytest.approx(released, rel=1e-7, abs=1e-7), where
    elif released is not None:
        assert now == released, where


@pytest.mark.parametrize(("release", "name"), pinned("signatures"))
def test_names_arguments_and_defaults(release, name):
    assert name in signatures()
    if (released := RELEASES[release]["signatures"][name]) is None:
        return
    now = signatures()[name]
    by_name = {parameter: (kind, default) for parameter, kind, default in now}
    for position, (parameter, kind, default) in enumerate(released):
        new_kind, new_default = by_name.pop(parameter)
        assert default in ("required", new_default) or (name, parameter, new_default) in RESPELLED
        if kind != "KEYWORD_ONLY":
            assert (now[position][0], new_kind) == (parameter, kind)
    needed = [x for x, (kind, y) in by_name.items() if y == "required" and "VAR" not in kind]
    assert not needed


@pytest.mark.parametrize(("release", "name"), pinned("flags"))
def test_flags(release, name):
    released, now = dict(RELEASES[release]["flags"][name]), flags()[name]
    assert set(released.pop("choices")) <= set(now["choices"])
    assert now["required"] <= released.pop("required")
    assert_holds(released, now, name)


@pytest.mark.parametrize("release", RELEASES)
def test_no_released_command_needs_a_new_flag(release):
    commands = {name.split()[0] for name in RELEASES[release]["flags"]}
    needed = {x for x, flag in flags().items() if flag["required"] and x.split()[0] in commands}
    assert needed <= set(RELEASES[release]["flags"])


def keys_of(released):
    """The nested keys of `released`, without their values."""
    if isinstance(released, dict):
        return {key: keys_of(item) for key, item in released.items()}
    return None


def corrected(reason):
    return [pin for pin, why in CORRECTED.items() if why == reason]


def without_rates(released):
    if isinstance(released, dict):
        return {key: None if key in RATES else without_rates(x) for key, x in released.items()}
    return list(map(without_rates, released)) if isinstance(released, list) else released


@pytest.mark.parametrize(("release", "name"), corrected(SPIKES))
def test_corrected_rates_are_those_of_the_file_and_all_else_holds(release, name):
    now = values()[name]
    assert_holds(without_rates(RELEASES[release]["values"][name]), now, name)
    spikes, seconds = pd.read_csv(ROOT / "datasets" / "grasshopper.csv"), 10
    if name == BY_UNIT:
        spikes, seconds = spikes.query("time < 2 or time >= 3"), 9
    rates = spikes.groupby("unit").size() / seconds
    assert [unit["rate"] for unit in now["units"]] == pytest.approx(rates.tolist())


@pytest.mark.parametrize(("release", "name"), corrected(SLOW_STATES))
def test_corrected_values_keep_their_keys_and_verdict(release, name):
    released, now = RELEASES[release]["values"][name], values()[name]
    assert_holds(keys_of(released), now, name)
    assert now["json"]["reject"] == released["json"]["reject"]
    assert_holds(keys_of(released["json"]["members"][0]), now["json"]["members"][0], name)
    for old, new in zip(released["json"]["units"], now["json"]["units"], strict=True):
        assert_holds(keys_of(old) | {"unit": old["unit"], "reject": old["reject"]}, new, name)


@pytest.mark.parametrize(("release", "name"), [x for x in pinned("values") if x not in CORRECTED])
def test_deterministic_values_and_their_keys(release, name):
    assert_holds(RELEASES[release]["values"][name], values()[name], name)


@pytest.mark.parametrize("path", sorted(VERSION_1.glob("*.json")), ids=lambda path: path.name)
def test_a_version_1_ledger_opens_whole_and_can_be_continued(path, tmp_path):
    stored = json.loads(path.read_bytes())
    released = json.loads(path.with_suffix(".expected").read_bytes())
    copy = shutil.copy(path, tmp_path)
    assert_holds(released["state"], ne.SequentialTest.load(copy).to_dict(), path.name)
    with ne.SequentialTest.open(copy) as sequence:
        assert probes.plain(sequence.partition) == released["partition"]
        following = ne.contingency_test([9, 21], [40, 40], prior=sequence.learned_prior())
        assert following.log_evalue == pytest.approx(released["next"], rel=1e-7)
        sequence.update(following)
    *kept, _ = json.loads(Path(copy).read_bytes())["batches"]
    for batch in stored["batches"]:
        for source in batch["sources"]:
            if source["origin"]:
                source["origin"]["path"] = None  # where the file lay is no part of the data
    assert_holds(stored["batches"], kept, path.name)


@pytest.mark.parametrize(
    ("ledger", "command", "is_new"),
    [
        ("networks", "degrees davis.csv", False),
        ("networks", "community karate-edges.csv --partition karate-nodes.csv", False),
        ("networks", "community polbooks-edges.csv --partition polbooks-nodes.csv", True),
        ("spans", "stationarity grasshopper.csv --start 2 --stop 4", False),
        ("spans", "stationarity grasshopper.csv --start 6 --stop 10", True),
    ],
)
def test_a_ledger_still_knows_its_files(ledger, command, is_new, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "datasets", tmp_path, dirs_exist_ok=True)
    shutil.copy(VERSION_1 / f"{ledger}.json", tmp_path / "study.json")
    monkeypatch.chdir(tmp_path)
    if is_new:
        assert len(run_json(f"{command} --ledger study.json")["ledger"]["batches"]) == 3
    else:
        assert "already in the sequence" in refused(f"{command} --ledger study.json")


@pytest.mark.parametrize("name", studies.STUDIES)
def test_a_version_2_ledger_opens_whole_and_continues_to_the_same_value(name, tmp_path):
    path, study = VERSION_2 / f"{name}.json", studies.STUDIES[name]
    expected = json.loads(path.with_suffix(".expected").read_bytes())
    copy = shutil.copy(path, tmp_path)
    with ne.SequentialTest.open(copy) as sequence:
        assert_holds(expected["stored"], studies.state(sequence), name)
        sequence.update(study(studies.STORED, sequence))
    assert_holds(expected["continued"], studies.state(ne.SequentialTest.load(copy)), name)
    stored, kept = (json.loads(Path(x).read_bytes())["batches"] for x in (path, copy))
    assert_holds(stored, kept[:-1], name)


@pytest.mark.parametrize(
    "name", [name for name in studies.STUDIES if name not in ("tables", "table_files")]
)
def test_a_version_2_ledger_still_knows_its_data(name):
    sequence = ne.SequentialTest.load(VERSION_2 / f"{name}.json")
    with pytest.raises(ne.InputError, match="already in the sequence as 'day 1'"):
        sequence.update(studies.STUDIES[name](1, sequence))


def test_a_version_2_ledger_still_warns_of_an_equal_table_file(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "datasets", tmp_path, dirs_exist_ok=True)
    monkeypatch.setattr(studies, "DATA", tmp_path)
    sequence = ne.SequentialTest.load(VERSION_2 / "table_files.json")
    sequence.update(studies.table_files(1, sequence))
    assert [note.code for note in sequence.notes] == ["equal-file"]


def test_groups_that_are_the_layers_say_why_they_show_nothing():
    """Release 0.1.0 ignored the layers, as bipartite=False does."""
    women = nx.davis_southern_women_graph()
    kept = ne.community_test(women, "bipartite")
    assert kept.to_dict()["caution_codes"] == ["groups-are-layers"]
    assert "bipartite=False" in kept.cautions[0]
    ignored = ne.community_test(women, "bipartite", bipartite=False)
    assert ignored.log_evalue == pytest.approx(63.9293786, abs=1e-6)
