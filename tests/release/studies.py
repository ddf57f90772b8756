"""A study of each kind that a ledger can hold, in batches, through public names alone.

`ledgers/version_2` is what `python tests/release/studies.py FOLDER` wrote under commit 18ebea6:
each study's first two batches, and what the third then gave. Never rewrite those files.
"""

import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from probes import DATA, plain

import netevalues as ne

STORED = 2  # batches; the next one continues the ledger


def tables(number, sequence):
    ones = ([10, 22], [12, 25], [9, 21])[number]
    return ne.contingency_test(ones, [40, 40], labels=["a", "b"], prior=sequence.learned_prior())


def table_files(number, sequence):
    name = ("football", "polbooks", "polblogs")[number]
    success = ("7", "n", "1")[number]
    counts = ne.read_table(
        DATA / f"{name}-nodes.csv", group_column="label", outcome_column="value", success=success
    )
    return ne.contingency_test(counts, prior=sequence.learned_prior())


def _third(number):
    """Every third link of the football graph, with weights that are heavier inside groups."""
    graph = ne.datasets.load_football()
    links, groups = list(graph.edges), dict(graph.nodes(data="value"))
    graph.remove_edges_from(x for at, x in enumerate(links) if at % 3 != number)
    for at, (a, b) in enumerate(graph.edges):
        graph[a][b]["weight"] = 1 + at * 7 % 10 + 3 * (groups[a] == groups[b])
    return graph


def communities(number, sequence):
    return ne.community_test(_third(number), "value", prior=sequence.learned_prior())


def weighted_communities(number, sequence):
    return ne.community_test(_third(number), "value", weight=True, prior=sequence.learned_prior())


def found_communities(number, sequence):
    graph = _third(number) if number else ne.datasets.load_football()
    return ne.community_test(graph, sequence.partition, seed=0)


def degrees(number, sequence):
    sites = ne.datasets.load_pastures()
    return ne.degree_heterogeneity_test(sites.iloc[:, number::3], prior=sequence.learned_prior())


def network_files(number, sequence):
    if number == 0:
        return ne.structure_test(ne.read_bipartite(DATA / "davis.csv"), "cooccurrence", seed=0)
    name = ("karate", "polbooks")[number - 1]
    graph = ne.read_graph(DATA / f"{name}-edges.csv")
    groups = ne.read_partition(DATA / f"{name}-nodes.csv", graph=graph)
    return ne.community_test(graph, groups, null=("all", "er")[number - 1], seed=0)


def timed_links(number, sequence):
    graph = ne.datasets.load_football()
    links = pd.DataFrame(list(graph.edges), columns=["source", "target"])
    spans = ne.split_links(links.assign(time=links.index % 3), 1)
    groups = dict(graph.nodes(data="value"))
    return ne.community_test(list(spans.values())[number], groups, prior=sequence.learned_prior())


def _units():
    times = ne.datasets.load_grasshopper().times
    return {"a": times[::2], "b": times[1::2][times[1::2] % 3 < 1.5]}


def _stationarity(null):
    def study(number, sequence):
        raster = ne.bin_spikes(_units(), 0.002, t_start=3 * number, t_stop=3 * number + 3)
        return ne.stationarity_test(raster, null=null, prior=sequence.learned_prior())

    return study


def spike_files(number, sequence):
    spikes = ne.read_spikes(DATA / "grasshopper.csv")
    raster = ne.bin_spikes(spikes, 0.005, t_start=3 * number, t_stop=3 * number + 3)
    return ne.stationarity_test(raster, window=20, prior=sequence.learned_prior())


def responses(number, sequence):
    """The motoneurone's trials laid end to end, beside a unit that ignores the stimulus."""
    cell = ne.datasets.load_neuro()
    spikes = {"cell": np.sort(cell.times + cell.rows + 1), "other": np.arange(0, 500, 0.137)}
    events = 1.0 + np.arange(40 * number, 40 * number + 40)
    return ne.response_test(spikes, events, start=-0.25, stop=0.25, prior=sequence.learned_prior())


def merged(number, sequence):
    tosses = (0,) * (4 + number) + (1,) * 4
    space = [tuple(x >> at & 1 for at in range(len(tosses))) for x in range(2 ** len(tosses))]
    model = ne.microcanonical_test(tosses, sum, lambda x: (sum(x), sum(x[:4])), space=space)
    return ne.merge([model, ne.community_test(_third(number), "value"), 0.5])


STUDIES = {
    study.__name__: study
    for study in (
        *(tables, table_files, communities, weighted_communities, found_communities, degrees),
        *(network_files, timed_links, spike_files, responses, merged),
    )
} | {f"spikes_{null}": _stationarity(null) for null in ("pooled", "units", "exchangeable")}


def state(sequence):
    """What a sequence shows, with None for prose, which may be reworded."""
    shown = sequence.to_dict()
    batches = [batch | {"method": None} for batch in shown["batches"]]
    prose = {name: [None] * len(shown[name]) for name in ("notes", "cautions")}
    return plain(shown | prose | {"batches": batches, "partition": sequence.partition})


if __name__ == "__main__":
    for name, study in STUDIES.items():
        path, sequence = Path(sys.argv[1], f"{name}.json"), ne.SequentialTest()
        for number in range(STORED):
            sequence.update(study(number, sequence), label=f"day {number}")
        sequence.save(path)
        sequence = ne.SequentialTest.load(path)
        expected = {"stored": state(sequence)}
        expected["continued"] = state(sequence.update(study(STORED, sequence)))
        path.with_suffix(".expected").write_text(json.dumps(expected) + "\n")
