"""Bipartite networks, declared or not."""

import itertools

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from command_line import run_json
from scipy import sparse

import netevalues as ne

ROWS, COLUMNS = np.arange(60) % 4, np.arange(80) % 4
MODULES = np.random.default_rng(0).random((60, 80)) < np.where(ROWS[:, None] == COLUMNS, 0.4, 0.03)
NOISE = nx.bipartite.gnmk_random_graph(60, 80, 500, seed=0)


@pytest.mark.parametrize("labels", [("aab", "ab"), ("abb", "xy"), ("aab", "ax")])
def test_null_mean_over_all_matrices(labels):
    pair, means = tuple(map(list, labels)), np.zeros(7)
    matrices = np.array(list(itertools.product((0, 1), repeat=6)))
    for cells in matrices:
        matrix = sparse.csr_matrix(cells.reshape(3, 2))
        means[cells.sum()] += ne.community_test(matrix, pair).evalue
    means /= np.bincount(matrices.sum(axis=1))
    assert 0.9 < means.min() <= means.max() <= 1 + 1e-9


def test_blocks_count_only_pairs_across_the_layers():
    frame = ne.community_test(MODULES, (ROWS, COLUMNS + 10), blocks="pairs").to_frame()
    assert len(frame) == 16
    for (r, s), row in frame.iterrows():
        assert (row["ones"], row["size"]) == (
            MODULES[np.ix_(r == ROWS, s - 10 == COLUMNS)].sum(),
            300,
        )


def test_groups_count_only_pairs_across_the_layers():
    groups = ne.community_test(MODULES, (ROWS, COLUMNS)).groups()
    touching = (ROWS[:, None] == 0) != (COLUMNS == 0)
    assert groups.loc[0, "density_cut"] == pytest.approx(MODULES[touching].mean())
    assert groups.loc[0, "density_inside"] == pytest.approx(MODULES[::4, ::4].mean())
    assert groups["reject"].all()


def test_every_form_gives_the_same_evidence():
    expected = ne.community_test(MODULES, (ROWS, COLUMNS)).log_evalue
    frame = pd.DataFrame(MODULES.astype(int)).add_prefix("bee").rename(index="plant{}".format)
    rows, columns = pd.Series(ROWS, frame.index), pd.Series(COLUMNS, frame.columns)
    graph = nx.bipartite.from_biadjacency_matrix(sparse.csr_matrix(MODULES))
    links, flat = np.argwhere(MODULES), np.append(ROWS, COLUMNS)
    chunks = ne.LinkChunks(lambda: [links[:200].T, links[200:].T])
    results = [
        ne.community_test(sparse.csr_matrix(MODULES), flat),
        ne.community_test(frame, (rows[::-1], columns.to_dict())),
        ne.community_test(frame, {**rows, **columns}),
        ne.community_test(graph, flat),
        ne.community_test(graph, (dict(enumerate(ROWS)), dict(enumerate(COLUMNS, 60)))),
        ne.community_test(nx.Graph(graph.edges), dict(enumerate(flat)), bipartite=True),
        ne.community_test(links, (ROWS, COLUMNS), bipartite=True),
        ne.community_test(chunks, (ROWS, COLUMNS), bipartite=True),
    ]
    assert [result.log_evalue for result in results] == pytest.approx([expected] * len(results))
    ignored = ne.community_test(graph, flat, bipartite=False)
    assert (ignored.table.size, ignored.cautions) == (140 * 139 // 2, ())


@pytest.mark.parametrize("null", ["er", "degree", "all"])
def test_modules_are_found_and_noise_has_none(null):
    found = ne.community_test(MODULES, null=null, seed=0)
    assert found.log_evalue > 250
    assert len(set(zip(found.partition.values(), np.append(ROWS, COLUMNS), strict=True))) == 4
    assert found.penalty > 140
    noise = ne.community_test(NOISE, null=null, seed=0)
    assert (noise.reject(), noise.cautions) == (False, ())
    assert ne.community_test(NOISE, "bipartite", null=null).log_evalue == 0


def test_undeclared_layers_get_a_caution_and_all_keeps_them():
    bare = nx.Graph(NOISE.edges)
    assert "two layers" in ne.community_test(bare, seed=0).cautions[0]
    sides = nx.get_node_attributes(NOISE, "bipartite")
    for partition in (None, sides):
        result = ne.community_test(bare, partition, null="all", seed=0)
        assert not any(rung.reject() for rung in result.nulls.values())
    modules = [(row, 60 + column) for row, column in np.argwhere(MODULES).tolist()]
    assert ne.community_test(modules, null="all", seed=0).log_evalue > 250


def test_a_tree_and_a_projection_have_no_layers_to_speak_of():
    assert ne.community_test(nx.path_graph(50), np.arange(50) // 25).cautions == ()
    projection = nx.bipartite.projected_graph(NOISE, range(60))
    assert ne.community_test(projection, ROWS).table.size == 60 * 59 // 2


@pytest.mark.parametrize(
    ("network", "partition", "options", "message"),
    [
        (MODULES, dict(enumerate(COLUMNS)), {}, "same name"),
        (MODULES, (ROWS, ROWS), {}, "60 labels for 80 nodes"),
        (nx.cycle_graph(5), None, {"bipartite": True}, "odd length"),
        (MODULES, None, {"bipartite": "yes"}, "bipartite='yes'"),
    ],
)
def test_bad_input(network, partition, options, message):
    with pytest.raises(ne.InputError, match=message):
        ne.community_test(network, partition, **options)


def test_the_command_saves_modules_and_reads_them_back(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pd.DataFrame(np.argwhere(MODULES), columns=["source", "target"]).to_csv("a.csv", index=False)
    command = "community a.csv --bipartite --seed 0"
    found = run_json(f"{command} --save-partition found.csv --ledger study.json")
    again = run_json(f"{command} --partition found.csv --inferred")
    assert again["members"] == found["members"]
    assert set(ne.SequentialTest.load("study.json").partition) >= {"row 0", "column 0"}


def test_the_blocks_of_two_layers_are_drawn():
    pytest.importorskip("matplotlib")
    result = ne.community_test(MODULES, (ROWS, COLUMNS + 10), null="degree", seed=0, effort=10)
    assert result.to_frame()["expected"].sum() == pytest.approx(MODULES.sum())
    assert f"{result.log_evalue:.2f}" in result.plot().get_title()
