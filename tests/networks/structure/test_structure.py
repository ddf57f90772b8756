"""Nestedness, co-occurrence and triangles against fixed degrees."""

import itertools
import math
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from click.testing import CliRunner
from command_line import ROOT, refused, run_json
from scipy import sparse
from small_graphs import proposals, with_degrees

import netevalues as ne
from netevalues._utils.compilation import _as_views
from netevalues.cli.commands.structure import structure
from netevalues.networks.structure import annealing, api
from netevalues.networks.structure.annealing import path_terms
from netevalues.networks.structure.statistics import STATISTICS
from netevalues.networks.swaps.chain import Chain

# Darwin's finches: 13 species on 17 islands (Sanderson 2000, American Scientist 88).
ISLANDS = """
00111111110111111 11111111110101100 11111111111101100 00111001010110111 11101111110101100
00000000001010000 00111111100101100 00000000000100000 00111111110100100 00111111110101100
00111011010000000 00110000000000000 11111111111111111
"""
FINCHES = np.array([list(map(int, row)) for row in ISLANDS.split()])


def matrices(rows, columns):
    choices = [
        [x for x in itertools.product((0, 1), repeat=len(columns)) if sum(x) == n] for n in rows
    ]
    return [
        x for x in map(np.array, itertools.product(*choices)) if x.sum(axis=0).tolist() == columns
    ]


def by_definition(network, statistic):
    if statistic == "triangles":
        return sum(nx.triangles(network).values()) / 3
    pairs = [list(itertools.combinations(side, 2)) for side in (network, network.T)]
    if statistic == "cooccurrence":
        return np.mean([(a.sum() - a @ b) * (b.sum() - a @ b) for a, b in pairs[0]])
    sums = [(a @ b, *sorted((a.sum(), b.sum()))) for a, b in pairs[0] + pairs[1]]
    return 100 * np.mean([shared / low if 0 < low < high else 0 for shared, low, high in sums])


MATRICES = matrices([3, 2, 2, 1], [3, 2, 2, 1])
FAMILIES = {
    "nestedness": MATRICES,
    "cooccurrence": MATRICES,
    "triangles": [nx.Graph(links) for links in with_degrees([3, 3, 2, 2, 1, 1])],
}


@pytest.mark.parametrize(
    ("statistic", "value"), [("cooccurrence", 4.269230769), ("nestedness", 76.58752722)]
)
def test_the_finches_have_vegans_values(statistic, value):
    result = ne.structure_test(FINCHES, statistic, seed=0, effort=1)
    assert result.observed == pytest.approx(value, abs=1e-8)


@pytest.mark.parametrize(("name", "value"), [("M_PL_006", 52.26945373), ("M_PL_005", 14.74372579)])
def test_published_webs_have_vegans_nodf(name, value, real_data):
    pytest.importorskip("numba")
    web = ne.read_bipartite(real_data / "bipartite" / f"{name}.csv")
    result = ne.structure_test(web, "nestedness", seed=0)
    assert result.observed == pytest.approx(value, abs=1e-8)
    assert ("less nested" in str(result)) == (name == "M_PL_005")


def test_the_finding_names_the_layer_that_was_tested():
    pytest.importorskip("numba")
    result = ne.structure_test(FINCHES.T, "cooccurrence", layer="columns", seed=0)
    assert "columns that avoid each other" in result.to_dict()["finding"]


def test_the_finches_avoid_each_other_and_football_has_triangles():
    pytest.importorskip("numba")
    for seed in range(3):
        finches = ne.structure_test(FINCHES, "cooccurrence", seed=seed)
        assert (finches.log_evalue >= 4, finches.direction) == (True, "higher")
    football = ne.datasets.load_football()
    result = ne.structure_test(football, "triangles", seed=0)
    assert result.observed == by_definition(football, "triangles")
    assert result.log_evalue >= 100


def with_given(name):
    """The known groups, and the largest set of `FAMILIES` that agree in the links between them."""
    if name == "triangles":
        given = np.array([0, 1, 0, 1, 0, 1])
        blocks = [Counter(given[a] + given[b] for a, b in x.edges) for x in FAMILIES[name]]
    else:
        given = np.array([0, 1, 0, 1]), np.array([0, 0, 1, 1])
        blocks = [x[::2, :2].sum() for x in FAMILIES[name]]
    kept = max(blocks, key=blocks.count)
    return given, [x for x, own in zip(FAMILIES[name], blocks, strict=True) if own == kept]


@pytest.mark.parametrize("known", [False, True], ids=["degrees", "known groups"])
@pytest.mark.parametrize("name", FAMILIES)
def test_a_path_has_null_mean_one_over_all_networks(name, known):
    """The kernel is forced to accept, so that each move's chance and work can be read off."""
    statistic, (given, family) = (
        STATISTICS[name],
        with_given(name) if known else (None, FAMILIES[name]),
    )
    if name == "triangles":
        family = [nx.Graph(nx.to_numpy_array(graph, range(6))) for graph in family]
    graphs = [api._read(x, statistic, "rows", given) for x in family]
    keys = [frozenset(map(frozenset, zip(x.source, x.target, strict=True))) for x in graphs]
    values = np.array([by_definition(x, name) for x in family]) / statistic.factor(graphs[0])
    assert [statistic.total(graph) for graph in graphs] == pytest.approx(values)
    moves = np.zeros((len(graphs), len(graphs)))
    for at, graph in enumerate(graphs):
        start = Chain(graph, np.random.default_rng(0), print, np.arange(len(graph.nodes)))
        for (tail, head), chance in proposals(start, graph.given and graph.given.codes).items():
            chain, terms = start.fork(), _as_views(path_terms(graph, statistic, 1.0, start))
            draws = [tail], [head], [np.inf]
            work = statistic.walk(_as_views(chain.state), terms, draws, 1.0, 0.0)
            after = keys.index(frozenset(map(frozenset, chain.present_links().T.tolist())))
            assert work == pytest.approx(values[after] - values[at])
            moves[at, after] += chance
    means, changes = np.ones(len(graphs)), values - values[:, None]
    for beta in np.linspace(0.1, 1.5, 200):  # from the path's last step backwards
        taken = moves * np.exp(np.minimum(beta * changes, 0))
        means = (taken * np.exp(-beta * changes)) @ means + (1 - taken.sum(axis=1)) * means
    assert np.ptp(means) > 0.5
    assert means.mean() == pytest.approx(1, abs=1e-10)


@pytest.mark.parametrize("known", [False, True], ids=["degrees", "known groups"])
@pytest.mark.parametrize("name", FAMILIES)
def test_the_whole_test_over_all_networks(name, known, monkeypatch):
    pytest.importorskip("numba")
    monkeypatch.setattr(annealing, "_MOST_SAMPLES", 30)
    given, family = with_given(name) if known else (None, FAMILIES[name])
    given = dict(enumerate(given)) if known and name == "triangles" else given
    results = [
        ne.structure_test(x, name, given=given, seed=seed, effort=20)
        for seed, x in enumerate(family)
    ]
    assert (0.1 if known else 0.3) < np.mean([result.evalue for result in results]) <= 1
    values = [by_definition(network, name) for network in family]
    error = np.std(values) / math.sqrt(30 * len(family))
    assert np.mean([x.null_mean for x in results]) == pytest.approx(np.mean(values), abs=4 * error)


def test_the_ladder_of_known_groups_has_the_same_total_weight():
    plain, known = (
        annealing.ladder(api._read(FINCHES, STATISTICS["nestedness"], "rows", given))
        for given in (None, (np.arange(13) % 2, np.arange(17) % 2))
    )
    assert known[1].sum() == pytest.approx(plain[1].sum())
    assert 2 * plain[1].sum() + annealing._NO_BET == pytest.approx(1)
    assert (known[0].min() < plain[0].min(), known[0].max()) == (True, plain[0].max())


def test_known_groups_explain_their_own_triangles_but_not_all_of_footballs():
    pytest.importorskip("numba")
    graph = nx.planted_partition_graph(4, 20, 0.4, 0.02, seed=1)
    assert ne.structure_test(graph, "triangles", seed=0, effort=10).reject()
    assert not ne.structure_test(graph, "triangles", given="block", seed=0, effort=10).reject()
    result = ne.structure_test(ne.datasets.load_football(), "triangles", given="value", seed=0)
    assert "more triangles than its degrees and known groups imply" in result.to_dict()["finding"]


def test_known_groups_that_leave_nothing_free_or_miss_a_node():
    karate = ne.datasets.load_karate()
    result = ne.structure_test(karate, "triangles", given=range(34), effort=1)
    assert "no departure can show" in result.to_dict()["finding"]
    with pytest.raises(ne.InputError, match=r"given.*node 2 has no label"):
        ne.structure_test(karate, "triangles", given={0: "a", 1: "b"})


def test_a_ledger_tells_the_null_with_known_groups_from_that_without():
    ledger = ne.SequentialTest()
    for seed, given in enumerate([None, "block"]):
        graph = nx.planted_partition_graph(2, 15, 0.4, 0.1, seed=seed)
        ledger.update(ne.structure_test(graph, "triangles", given=given, seed=0, effort=1))
    assert "different-null" in [note.code for note in ledger.notes]


def test_a_refused_swap_leaves_the_overlaps_as_they_were():
    statistic = STATISTICS["cooccurrence"]
    graph = api._read(FINCHES, statistic, "rows")
    chain = Chain(graph, np.random.default_rng(0), lambda steps: None, np.arange(30))
    work = -chain.anneal(
        statistic.walk, path_terms(graph, statistic, 0.2, chain), 3000, cooling=False
    )
    after = np.zeros((13, 30), dtype=int)
    after[tuple(chain.present_links())] = 1
    change = by_definition(after[:, 13:], "cooccurrence") - by_definition(FINCHES, "cooccurrence")
    assert change
    assert work == pytest.approx(0.2 * 78 * change)


@pytest.mark.parametrize(
    ("network", "statistic"),
    [
        (np.tri(6, 9), "nestedness"),
        (nx.star_graph(5), "triangles"),
        (np.zeros((4, 5)), "cooccurrence"),
    ],
)
def test_the_only_network_with_its_degrees(network, statistic):
    result = ne.structure_test(network, statistic)
    assert (result.log_evalue, result.z, result.table) == (0, 0, None)
    assert "already say it all" in result.to_dict()["finding"]


def test_triangles_where_chance_gives_none():
    graph = nx.disjoint_union_all([nx.complete_graph(3)] * 8 + [nx.path_graph(2)] * 200)
    assert ne.structure_test(graph, "triangles", seed=0, effort=30).reject()


def test_every_form_and_layer():
    graph = nx.bipartite.from_biadjacency_matrix(sparse.csr_matrix(FINCHES))
    forms = graph, np.argwhere(FINCHES), sparse.csc_matrix(3 * FINCHES)
    values = [
        ne.structure_test(x, "cooccurrence", layer="columns", effort=1).observed for x in forms
    ]
    assert values == pytest.approx([by_definition(FINCHES.T, "cooccurrence")] * 3)
    hidden = ne.structure_test(list(graph.edges), "triangles", effort=1)
    assert "two layers" in hidden.cautions[0]


@pytest.mark.parametrize(
    ("network", "statistic", "message"),
    [
        (FINCHES, "triangles", "two layers hold no triangles"),
        (nx.cycle_graph(5), "nestedness", "odd length"),
        (FINCHES, "modularity", "'nestedness', 'cooccurrence', 'triangles'"),
        (ne.LinkChunks(lambda: [([0], [1])]), "triangles", "into memory"),
        (np.arange(500_000).reshape(-1, 2), "triangles", "past the limit"),
        (sparse.eye(5001), "cooccurrence", "past the limit"),
    ],
)
def test_bad_input(network, statistic, message):
    with pytest.raises(ne.InputError, match=message):
        ne.structure_test(network, statistic)


def test_the_command_with_a_figure_and_a_ledger(tmp_path):
    pytest.importorskip("matplotlib")
    command = f"structure {ROOT}/datasets/davis.csv --statistic cooccurrence --seed 1 --effort 20"
    printed = run_json(f"{command} --plot {tmp_path}/c.png --ledger {tmp_path}/study.json")
    result = ne.structure_test(ne.datasets.load_davis(), "cooccurrence", seed=1, effort=20)
    assert printed["ledger"]["log_evalue"] == printed["log_evalue"] == result.log_evalue
    assert (printed["z"], printed["direction"]) == (result.z, "higher")
    assert (tmp_path / "c.png").read_bytes().startswith(b"\x89PNG")
    assert "prior of its own" in refused(f"{command} --prior nml")


def test_the_help_offers_no_flag_that_is_refused():
    offered = CliRunner().invoke(structure, ["--help"]).output
    assert ["--ledger" in offered, "--prior" in offered, "--learn" in offered] == [
        True,
        False,
        False,
    ]
