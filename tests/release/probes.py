"""What a program can see of netevalues through its public names, as JSON types.

`0.1.0.json` is this file's output, as far as it then went, under commit 8f2d5d1, and `0.2.0.json`
under commit 18ebea6. To pin a later release, add what is new in it and run
`python tests/release/probes.py > tests/release/VERSION.json`. Never rewrite an earlier pin.
"""

import inspect
import itertools
import json
import math
import os
import shlex
import sys
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from click.testing import CliRunner

import netevalues as ne
from netevalues.cli import main

DATA = Path(__file__).parents[2] / "datasets"

COMMANDS = [
    "community karate-edges.csv --partition karate-nodes.csv --per-group",
    "community karate-edges.csv --partition karate-nodes.csv --inferred --prior jeffreys",
    "community polbooks-edges.csv --partition polbooks-nodes.csv --blocks groups --prior nml",
    "community polblogs-edges.csv --directed --partition polblogs-nodes.csv --label-column value",
    "degrees davis.csv",
    "degrees davis.csv --layer columns --prior beta:2,2 --alpha 0.01",
    "degrees polblogs-edges.csv --directed --layer columns",
    "stationarity grasshopper.csv --bin 2ms --stop 10",
    "stationarity grasshopper.csv --null units --per-unit --exclude 2 3 --window 1s --stop 10",
    "stationarity neuro.csv --start -250ms --stop 250ms --window 10ms",
    "community polbooks-edges.csv --partition polbooks-nodes.csv --per-group --details",
    "degrees davis.csv --layer columns --per-node",
    "degrees pastures.csv",
    "stationarity grasshopper.csv --null all --per-unit --stop 10",
    "stationarity neuro.csv --null shift --start -250ms --stop 250ms",
    "response neuro.csv --start -250ms --stop 250ms --per-unit",
    "table polbooks-nodes.csv --group-column label --outcome-column value --success n",
]

_PROSE = {"null", "alternative", "method", "notes", "cautions", "finding", "time_scale"}


def plain(value):
    if isinstance(value, np.ndarray | np.generic | pd.Index):
        value = value.tolist()
    if isinstance(value, pd.DataFrame):
        # Missing text is NaN from pandas 3 on, and None before.
        cells = {
            name: [math.nan if x is None else x for x in value[name].tolist()] for name in value
        }
        return plain({"index": value.index} | cells)
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    return value if isinstance(value, int | float | str | None) else repr(value)


def _heads_and_switches(tosses):
    return sum(tosses), sum(a != b for a, b in itertools.pairwise(tosses))


def _sequence():
    sequence = ne.SequentialTest()
    for ones in ([10, 22], [12, 25], [9, 21]):
        sequence.update(ne.contingency_test(ones, [40, 40], prior=sequence.learned_prior()))
    return sequence


def _structure():
    return ne.structure_test(ne.datasets.load_davis(), "nestedness", seed=0, effort=2)


@cache
def results():
    """Results that take no random numbers, by name."""
    data, table = ne.datasets, ([3, 9, 0, 14], [20, 25, 7, 30])
    karate, football, davis = data.load_karate(), data.load_football(), data.load_davis()
    cell = ne.bin_spikes(data.load_grasshopper(), 0.002)
    priors = {name: name for name in ("adaptive", "uniform", "jeffreys", "nml")}
    priors["beta"] = ne.Beta(2, 5)
    found = {f"table, {name}": ne.contingency_test(*table, prior=x) for name, x in priors.items()}
    for blocks in ("auto", "pairs", "planted", "groups"):
        found[f"football, {blocks}"] = ne.community_test(football, "value", blocks=blocks)
    for null, window in itertools.product(("pooled", "units", "exchangeable"), ("auto", 100)):
        found[f"cell, {null}, {window}"] = ne.stationarity_test(cell, null=null, window=window)
    tosses, space = (0, 0, 0, 0, 1, 1, 1, 1), itertools.product((0, 1), repeat=8)
    clubs = ne.NodeLabels(np.arange(34) // 17, found_by_search=True)
    weighted = karate.copy()
    for at, link in enumerate(weighted.edges):
        weighted.edges[link]["weight"] = 1 + at * 7 % 10
    trials = data.load_neuro()
    trains = {"cell": np.sort(trials.times + trials.rows + 1), "other": np.arange(0, 500, 0.137)}
    two = ne.bin_spikes(trains, 0.005, t_stop=100, exclude=[(20, 30)])
    return found | {
        "table, two groups": ne.contingency_test([55, 30], [100, 100], labels=["a", "b"]),
        "karate, weighted": ne.community_test(weighted, "club", weight=True),
        "davis, two layers": ne.community_test(davis, (np.arange(18) // 9, np.arange(14) // 7)),
        "two units, all": ne.stationarity_test(two, null="all"),
        "trials, shift": ne.stationarity_test(ne.bin_spikes(trials, 0.005), null="shift"),
        "response": ne.response_test(trains, np.arange(1.0, 61), start=-0.25, stop=0.25),
        "table, huge": ne.contingency_test([10**6, 1_010_000], [10**12, 10**12]),
        "table, discrete": ne.contingency_test(
            [0, 2], [1, 2], prior=ne.DiscretePrior([[0.7, 0.3], [0.1, 0.2, 0.7]])
        ),
        "table, canonical": ne.contingency_test(*table, prior="uniform", ensemble="canonical"),
        "karate": ne.community_test(karate, "club"),
        "karate, inferred": ne.community_test(karate, "club", inferred=True),
        "karate, output of a search": ne.community_test(karate, clubs),
        "karate, declared given": ne.community_test(karate, clubs, inferred=False),
        "polblogs": ne.community_test(data.load_polblogs(), "value"),
        "davis, rows": ne.degree_heterogeneity_test(davis),
        "davis, columns": ne.degree_heterogeneity_test(davis, layer="columns"),
        "cell, independent": ne.stationarity_test(cell, null="units", independent_units=True),
        "trials": ne.stationarity_test(ne.bin_spikes(data.load_neuro(), 0.005)),
        "tosses": ne.microcanonical_test(tosses, sum, _heads_and_switches, space=space),
        "mean": ne.merge([found["table, nml"], found["football, auto"]], weights=[1, 3]),
        "product": ne.merge([0.5, 2.0], "product"),
    }


def _figures(record):
    """A result's JSON, with None for prose, which may be reworded, and for long lists."""
    record = record | dict.fromkeys(_PROSE & record.keys())
    record["nulls"] = {name: _figures(x) for name, x in record["nulls"].items()}
    record["effect"] = record["effect"] and record["effect"] | {"name": None}
    if len(record["table"]["ones"]) > 40:
        record["table"] = dict.fromkeys(record["table"]) | {"ones": record["table"]["ones"][:40]}
        record |= dict.fromkeys({"edges", "nodes"} & record.keys())
    return record


def _printed(command):
    before = Path.cwd()
    os.chdir(DATA)
    try:
        return json.loads(CliRunner().invoke(main, [*shlex.split(command), "--json"]).stdout)
    finally:
        os.chdir(before)


def values():
    """Deterministic figures, with the keys and columns that hold them."""
    found, sequence = results(), _sequence()
    seeded = ne.community_test(ne.datasets.load_karate(), null="degree", seed=0, effort=5)
    links = pd.DataFrame({"source": [1, 1, 2], "target": [2, 3, 3], "time": [3, 9, 10]})
    pinned = {
        name: {"json": _figures(result.to_dict()), "frame": result.to_frame().head(5)}
        for name, result in found.items()
    }
    pinned |= {command: _figures(_printed(command)) for command in COMMANDS}
    return plain(
        pinned
        | {
            "groups": found["karate, inferred"].groups(),
            "units": found["cell, units, 100"].units(),
            "weighted groups": found["karate, weighted"].groups(),
            "nodes": found["davis, columns"].nodes(),
            "responding units": found["response"].units(),
            "exact p": found["table, two groups"].exact_pvalue(),
            "seeded keys": dict.fromkeys(seeded.to_dict()),
            "structure keys": dict.fromkeys(_structure().to_dict()),
            "structure": _structure().observed,
            "inspect keys": dict.fromkeys(_printed("inspect davis.csv")),
            "sequence": sequence.to_dict(),
            "sequence frame": sequence.to_frame(),
            "many tables": ne.contingency_log_evalues([[3, 6], [7, 0]], [7, 15]),
            "e_bh": ne.e_bh([3.5, 0.0, 3.6]),
            "pvalues": ne.pvalues([-1.0, 3.0]),
            "ideal growth": ne.plan([100, 100], [0.3, 0.55], runs=2).ideal_growth,
            "spans": {span: graph.source for span, graph in ne.split_links(links, 10).items()},
            "e-power": ne.diagnostics.e_power([10, 10], prior="uniform"),
            "null prior": ne.diagnostics.null_prior([3, 4], prior="jeffreys"),
        }
    )


def _parameters(function):
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # a class that keeps the constructor of a builtin
        return []
    return [
        [x.name, x.kind.name, "required" if x.default is x.empty else repr(x.default)]
        for x in parameters
        if not x.name.startswith("_")
    ]


def _objects():
    """An instance of each class that users are handed."""
    found, spikes = results(), ne.datasets.load_grasshopper()
    handed = ("table, nml", "table, canonical", "karate", "davis, rows", "trials", "tosses", "mean")
    graph = ne.read_graph(DATA / "karate-edges.csv")
    return {name: found[name] for name in handed} | {
        "member": found["karate"].strongest,
        "table": found["karate"].table,
        "sequence": _sequence(),
        "plan": ne.plan([100, 100], [0.3, 0.55], runs=2),
        "graph": graph,
        "origin": graph.origin,
        "bipartite": ne.read_bipartite(DATA / "davis.csv"),
        "labels": ne.read_partition(DATA / "karate-nodes.csv"),
        "spikes": spikes,
        "raster": ne.bin_spikes(spikes, 0.002),
        "response": found["response"],
        "structure": _structure(),
        "effect": found["karate"].effect(),
        "events": ne.Events(np.arange(3.0)),
        "counts": ne.read_table(
            DATA / "polbooks-nodes.csv", group_column="label", outcome_column="value", success="n"
        ),
        "option": ne.Option("header", False),
        "error": ne.InputError("cause"),
    }


def signatures():
    """The parameters of each public function, class and method; None for any other attribute."""
    found = {}
    for module in (ne, ne.datasets, ne.diagnostics):
        for name in module.__all__:
            value = getattr(module, name)
            found[f"{module.__name__}.{name}"] = _parameters(value) if callable(value) else None
    for owner, instance in _objects().items():
        for name in dir(instance):
            if not name.startswith("_"):
                method = inspect.ismethod(getattr(instance, name))
                found[f"{owner}: {name}"] = _parameters(getattr(instance, name)) if method else None
    return found


def flags():
    """Each spelling of each flag, with what it takes. Arguments go by their position."""
    found = {}
    for name in main.list_commands(None):
        for position, flag in enumerate(main.get_command(None, name).params):
            about = flag.to_info_dict()
            is_option = about["param_type_name"] == "option"
            default = about["default"] if isinstance(about["default"], str) else None
            for spelling in [*flag.opts, *flag.secondary_opts] if is_option else [position]:
                found[f"{name} {spelling}"] = {
                    "takes": 0 if about.get("is_flag") else flag.nargs,
                    "required": flag.required,
                    "multiple": flag.multiple,
                    "default": default,
                    "choices": list(about["type"].get("choices", [])),
                }
    return found


if __name__ == "__main__":
    sections = {"signatures": signatures(), "flags": flags(), "values": values()}
    blocks = (
        f"{json.dumps(title)}: {{\n"
        + ",\n".join(f"  {json.dumps(name)}: {json.dumps(x)}" for name, x in section.items())
        for title, section in sections.items()
    )
    sys.stdout.write("{" + "\n},\n".join(blocks) + "\n}}\n")
