import math
import sys

import networkx as nx
import numpy as np
import pytest
from small_graphs import with_degrees

import netevalues as ne
from netevalues._utils.compilation import has_numba

KARATE = ne.datasets.load_karate()


def against_degrees(graph, partition, **options):
    return ne.community_test(graph, partition, **{"null": "degree", "seed": 0} | options)


@pytest.fixture
def without_numba(monkeypatch):
    """Hide numba when called."""

    def hide():
        monkeypatch.setitem(sys.modules, "numba", None)
        monkeypatch.setitem(sys.modules, "numba.extending", None)
        has_numba.cache_clear()

    yield hide
    has_numba.cache_clear()


@pytest.mark.parametrize(
    ("name", "attribute", "least"),
    [("karate", "club", 25), ("polbooks", "value", 190), ("football", "value", 650)],
)
def test_published_graphs(name, attribute, least):
    result = against_degrees(getattr(ne.datasets, f"load_{name}")(), attribute)
    assert result.log_evalue >= least
    assert (result.null_name, result.seed) == ("degree", 0)


@pytest.mark.parametrize(
    ("degrees", "labels"),
    [(([2, 2, 2, 2, 1, 1],), "aabbcc"), (([2, 1, 1, 1, 0], [1] * 5), "aabbc")],
    ids=["undirected", "directed"],
)
def test_null_mean_of_the_whole_test(degrees, labels):
    pytest.importorskip("numba")
    kind = nx.DiGraph if len(degrees) == 2 else nx.Graph
    graphs, seeds = with_degrees(*degrees), iter(range(10**6))
    values = np.array(
        [
            against_degrees(kind(links), dict(enumerate(labels)), seed=next(seeds)).evalue
            for links in graphs * 8
        ]
    ).reshape(8, -1)
    error = math.sqrt(values.var(axis=0, ddof=1).mean() / values.size)
    assert error < 0.1
    assert values.mean() == pytest.approx(1, abs=4 * error)


def test_hubs_are_no_community():
    graph = nx.barabasi_albert_graph(500, 3, seed=0)
    nx.double_edge_swap(graph, 15_000, 10**6, seed=0)
    hubs = {node: degree >= 12 for node, degree in graph.degree}
    assert ne.community_test(graph, hubs).log_evalue > 200
    assert not any(against_degrees(graph, hubs, seed=seed).reject() for seed in range(3))


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(("inside", "between"), [(0.12, 0.06), (0.06, 0.12)])
def test_both_signs_are_found(inside, between, directed):
    graph = nx.planted_partition_graph(2, 60, inside, between, seed=0, directed=directed)
    assert against_degrees(graph, "block").log_evalue > 15


def test_pairs_find_what_the_count_inside_hides():
    # Two groups keep to themselves and two link only to each other, in equal measure.
    density = 0.1 + 0.09 * np.array([[1, -1, 0, 0], [-1, 1, 0, 0], [0, 0, -1, 1], [0, 0, 1, -1]])
    result = against_degrees(nx.stochastic_block_model([30] * 4, density, seed=0), "block")
    each = {member.name: member.log_evalue for member in result.members}
    assert each["planted"] < 3
    assert each["pairs"] > 50


def test_many_small_groups_keep_most_of_their_evidence():
    graph = nx.planted_partition_graph(100, 8, 0.7, 0.002, seed=0)
    against_er = ne.community_test(graph, "block", blocks="planted").log_evalue
    assert against_degrees(graph, "block", blocks="planted").log_evalue > 0.85 * against_er


def test_inferred_subtracts_the_same_penalty():
    plain, paid = (against_degrees(KARATE, "club", inferred=x, effort=10) for x in (False, True))
    penalty = ne.community_test(KARATE, "club").penalty
    assert paid.log_evalue == plain.log_evalue - penalty == plain.log_evalue_if_inferred


def test_each_call_draws_a_fresh_seed():
    first, second = (against_degrees(KARATE, "club", seed=None, effort=10) for _ in range(2))
    assert first.seed != second.seed
    assert first.log_evalue != second.log_evalue


def test_a_prior_that_is_not_used_is_noted():
    assert "not used" in against_degrees(KARATE, "club", prior="uniform", effort=1).notes[-1]


def test_the_plot_compares_with_what_the_degrees_expect():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    ax = against_degrees(KARATE, "club", effort=1).plot()
    assert "expected" in ax.get_xlabel().lower()
    pyplot.close(ax.figure)


def test_plain_python_gives_the_compiled_result(without_numba):
    pytest.importorskip("numba")
    graph = ne.datasets.load_polbooks()
    compiled = against_degrees(graph, "value", effort=3)
    without_numba()
    assert not has_numba()
    assert against_degrees(graph, "value", effort=3).log_evalue == pytest.approx(
        compiled.log_evalue
    )


@pytest.mark.parametrize("partition", ["club", None])
def test_a_long_run_without_numba_says_what_to_install(without_numba, partition):
    without_numba()
    with pytest.raises(ne.MissingDependencyError, match="pip install numba"):
        against_degrees(KARATE, partition, effort=10_000)


@pytest.mark.parametrize("partition", ["value", None])
def test_a_generator_gives_a_seed_that_repeats_the_result(partition):
    def run(seed):
        return against_degrees(ne.datasets.load_polbooks(), partition, seed=seed, effort=2)

    rng = np.random.default_rng(5)
    first, second = run(rng), run(rng)
    assert first.log_evalue != second.log_evalue
    assert first.log_evalue == run(np.random.default_rng(5)).log_evalue
    assert first.log_evalue == run(first.seed).log_evalue
