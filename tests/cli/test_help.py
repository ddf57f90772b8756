"""Help, messages and the manual agree with the flags that exist."""

import inspect
import re
from typing import get_args

import pytest
from command_line import ROOT, run, run_without

import netevalues as ne
from netevalues.cli import main
from netevalues.networks.readers.registry import FORMATS
from netevalues.tables.readers.choices import TableFormat

HEAVY = ("numpy", "scipy", "pandas", "networkx", "matplotlib", "numba")
MANUAL = (ROOT / "docs" / "cli.md").read_text("utf-8")
FLAG = r"(?<![\w-])--[a-z]+(?:-[a-z]+)*(?![\w{-])"


def flags(*commands):
    options = (param for name in commands for param in main.commands[name].params)
    return {"--help"}.union(*(param.opts + param.secondary_opts for param in options))


@pytest.mark.parametrize("command", ["", "--version", *(f"{name} -h" for name in main.commands)])
def test_help_needs_no_heavy_library(command):
    done = run_without(HEAVY, command)
    assert (done.returncode, done.stderr) == (0, "")
    assert "netevalues" in done.stdout


def test_every_flag_that_a_message_or_the_manual_names_exists():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "netevalues").rglob("*.py"))
    keywords = re.findall(r"""(?<![\w.])option\(['"](\w+)['"]""", source)
    named = {*re.findall(FLAG, source + MANUAL), *(f"--{k.replace('_', '-')}" for k in keywords)}
    assert len(named) > 40
    assert named - {"--version"} <= flags(*main.commands)


@pytest.mark.parametrize(
    ("command", "reader"),
    [
        ("table", "read_table"),
        ("community", "read_graph"),
        ("community", "read_partition"),
        ("degrees", "read_bipartite"),
        ("stationarity", "read_spikes"),
    ],
)
def test_every_keyword_of_a_reader_is_a_flag(command, reader):
    keywords = set(inspect.signature(getattr(ne, reader)).parameters) - {"path", "graph"}
    assert {f"--{keyword.replace('_', '-')}" for keyword in keywords} <= flags(command)


@pytest.mark.parametrize(
    ("command", "name", "choices"),
    [
        ("table", "format", get_args(TableFormat)),
        ("community", "format", FORMATS.names),
    ],
)
def test_choices_are_those_of_the_readers(command, name, choices):
    (param,) = (param for param in main.commands[command].params if param.name == name)
    assert set(param.type.choices) == set(choices)


@pytest.mark.parametrize(
    ("command", "function"),
    [
        ("table", "contingency_test"),
        ("community", "community_test"),
        ("degrees", "degree_heterogeneity_test"),
        ("stationarity", "stationarity_test"),
    ],
)
def test_defaults_are_those_of_the_library(command, function):
    ours = main.commands[command].make_context(command, ["trial.csv"]).params
    theirs = inspect.signature(getattr(ne, function)).parameters
    shared = {name: value for name, value in ours.items() if name in theirs and value is not None}
    shared.pop("graph", None)
    assert shared
    assert shared == {name: theirs[name].default for name in shared}


def test_the_commands_of_the_manual_run():
    pytest.importorskip("matplotlib")
    commands = re.findall(r"^netevalues (.*)", MANUAL, re.MULTILINE)
    without_data = {"selectivity"}  # no bundled recording has conditions
    assert {command.split()[0] for command in commands} == set(main.commands) - without_data
    for command in commands:
        assert re.search("ln e = |log_evalue|First rows", run(command)), command


@pytest.mark.parametrize("command", ["structure", "compare", "response", "selectivity"])
def test_help_offers_no_prior_where_there_is_no_choice(command):
    assert "--prior" not in run(f"{command} --help")
    assert "--prior" in run("table --help")
