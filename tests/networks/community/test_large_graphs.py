"""The degree null and the search on large graphs, and the degree null on streams."""

import math
from itertools import count

import numpy as np
import pandas as pd
import pytest
from small_graphs import with_degrees

import netevalues as ne
from netevalues._utils import compilation
from netevalues.networks.adapters.conversion import as_graph
from netevalues.networks.adapters.streaming import sorting
from netevalues.networks.community import degree_null
from netevalues.networks.community.search import blockmodel, climbing

PAIRED = "configuration model, blocks=auto"


def planted(nodes, groups, links, aimed, seed=0, partner=0):
    """Random links, of which a share is aimed from each group at the `partner`-th next."""
    rng, labels = np.random.default_rng(seed), np.arange(nodes) % groups
    tails, heads = rng.integers(nodes, size=(2, links))
    inside = heads - labels[heads] + (labels[tails] + partner) % groups
    return np.column_stack([tails, np.where(rng.random(links) < aimed, inside, heads)]), labels


def against_degrees(links, labels, **options):
    return ne.community_test(links, labels, **{"null": "degree", "seed": 0} | options)


@pytest.fixture
def pair_small_graphs(monkeypatch):
    monkeypatch.setattr(degree_null, "_MOST_UNPAIRED", 0)


@pytest.fixture
def no_numba(monkeypatch):
    for module in (compilation, degree_null, blockmodel):
        monkeypatch.setattr(module, "has_numba", lambda: False)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(("aimed", "partner"), [(0.02, 0), (0.5, 0), (0.5, 1)])
def test_pairing_keeps_the_evidence_that_equal_degrees_allow(aimed, partner, directed):
    given = planted(8000, 10, 24_000, aimed, partner=partner)
    result = against_degrees(*given, directed=directed)
    against_er = ne.community_test(*given, directed=directed).log_evalue
    assert result.method == PAIRED
    assert result.log_evalue > 0.99 * against_er - 3 > 10


def test_null_mean_of_both_routes_with_the_rule_that_skips_one(pair_small_graphs, monkeypatch):
    pytest.importorskip("numba")
    monkeypatch.setattr(degree_null, "_NEGLIGIBLE_NATS", 0.3)
    seeds, options = count(), {"effort": 1, "blocks": "planted"}
    results = [
        against_degrees(np.array(links), list("aabbcc"), seed=next(seeds), **options)
        for links in with_degrees([2, 2, 2, 2, 1, 1]) * 5  # the paths have a heavy tail
    ]
    assert {result.method.count("annealed") for result in results} == {0, 1}
    assert np.mean([result.evalue for result in results]) <= 1


def test_layers_are_kept_in_memory_and_on_a_stream():
    links, labels = planted(4000, 10, 24_000, 0.3)
    options, sides = {"bipartite": True}, (dict(enumerate(labels)),) * 2
    result = against_degrees(links, sides, **options)
    assert result.method == PAIRED
    assert result.log_evalue > 0.99 * ne.community_test(links, sides, **options).log_evalue
    streamed = against_degrees(as_stream("chunks", links, 4000), sides, **options)
    counted = against_degrees(links, sides, effort=0, **options)
    assert streamed.log_evalue == pytest.approx(counted.log_evalue, rel=1e-12)
    by_layer = np.zeros(4000, dtype=int), np.arange(4000) % 2 + 1
    assert not against_degrees(links, [dict(enumerate(x)) for x in by_layer], **options).reject()


def test_weights_are_never_paired(pair_small_graphs):
    links, labels = planted(60, 3, 400, 0.5)
    assert "paired" not in against_degrees(links, labels, weight=True, effort=1).method
    with pytest.raises(ne.InputError, match="needs swaps to test weights"):
        against_degrees(links, labels, weight=True, effort=0)


def test_noise_needs_no_swaps_and_costs_few_nats():
    result = against_degrees(*planted(4000, 10, 24_000, 0))
    assert result.method == PAIRED
    assert -5 < result.log_evalue < 1


def test_hubs_that_link_to_hubs_are_no_evidence_of_unrelated_groups(pair_small_graphs, no_numba):
    sparse, labels = planted(3000, 5, 6000, 0)
    core = planted(300, 5, 6000, 0, seed=1)[0]
    assert not against_degrees(np.vstack([sparse, core]), labels, effort=1000).reject()


def test_mutual_ties_do_not_count_twice():
    for seed in range(3):
        links, labels = planted(6000, 60, 15_000, 0, seed=seed)
        result = against_degrees(
            np.vstack([links, links[:12_000, ::-1]]), labels, directed=True, effort=5
        )
        assert not result.reject()


def test_a_graph_with_hubs_keeps_what_its_paths_give(pair_small_graphs, monkeypatch):
    pytest.importorskip("numba")
    blogs = ne.datasets.load_polblogs()
    mixed = against_degrees(blogs, "value", effort=30)
    monkeypatch.setattr(degree_null, "_MOST_UNPAIRED", math.inf)
    assert "annealed" in mixed.method
    assert mixed.log_evalue > 0.99 * against_degrees(blogs, "value", effort=30).log_evalue


def test_without_numba_a_large_graph_is_paired_and_told_what_it_lacks(pair_small_graphs, no_numba):
    result = against_degrees(ne.datasets.load_polblogs(), "value", effort=1000)
    assert result.method == PAIRED and result.reject()
    assert any("pip install numba" in note for note in result.notes)


def test_slow_work_without_numba_is_announced(no_numba, monkeypatch):
    monkeypatch.setattr(degree_null, "_MOST_PAIRED_UNCOMPILED", 10)
    monkeypatch.setattr(climbing, "_MOST_UNCOMPILED", 10)
    karate = ne.datasets.load_karate()
    with pytest.warns(RuntimeWarning, match="The search on 78 links.*pip install numba"):
        ne.community_test(karate)
    with pytest.warns(RuntimeWarning, match="The degree null on 78 links.*pip install numba"):
        against_degrees(karate, "club", effort=1)


def test_counts_alone_caution_only_when_they_may_hide_an_effect():
    noise, weak, strong = (
        against_degrees(*planted(2000, 10, 20_000, aimed), effort=0) for aimed in (0, 0.02, 0.5)
    )
    assert noise.evalue == pytest.approx(0.5) and not noise.cautions
    assert not weak.reject() and "gives away about" in weak.cautions[0]
    assert strong.reject() and not strong.cautions


def as_stream(kind, links, nodes):
    if kind == "chunks":
        return ne.LinkChunks(lambda: (part.T for part in np.array_split(links, 7)))
    if kind == "frame":
        frame = pd.DataFrame(links, columns=["source", "target"])
        return pytest.importorskip("dask.dataframe").from_pandas(frame, npartitions=3)
    matrix = np.zeros((nodes, nodes), dtype=np.int8)
    matrix[tuple(links.T)] = 1
    return pytest.importorskip("dask.array").from_array(matrix, chunks=nodes // 2)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("kind", ["chunks", "frame", "matrix"])
def test_a_stream_gives_what_memory_gives_from_counts(kind, directed, monkeypatch):
    monkeypatch.setattr(sorting, "_HELD", 500)
    links, labels = planted(400, 4, 1500, 0.7)
    links = np.vstack([links, links[:500, ::-1], links[:50]])
    labels = dict(enumerate(labels.tolist())) | {7: None}
    options = {"directed": directed, "drop_unlabelled": True}
    streamed = against_degrees(as_stream(kind, links, 400), labels, **options)
    whole = against_degrees(links, labels, effort=0, **options)
    assert streamed.log_evalue == pytest.approx(whole.log_evalue, rel=1e-12)
    assert streamed.table.ones.tolist() == whole.table.ones.tolist()
    assert streamed.reject()


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("null", ["er", "degree"])
@pytest.mark.parametrize(("layout", "partner"), [("planted", 0), ("planted", 1), ("groups", 0)])
def test_the_kernel_chooses_groups_as_the_arrays_do(layout, partner, null, directed, monkeypatch):
    links, labels = planted(300, 6, 1200, 0.5, partner=partner)
    model = blockmodel.BlockModel(as_graph(links, directed=directed), null, [layout])
    labels[np.arange(300) // 6 < 2 * labels] = 0  # groups of one size could tie
    fit, chosen = model.fit(labels), []
    for compiled in (False, True):
        monkeypatch.setattr(blockmodel, "has_numba", lambda compiled=compiled: compiled)
        chosen.append(model.best_groups(fit))
    assert np.array_equal(*chosen)
    assert np.mean(chosen[0] != fit.codes) > 0.05


@pytest.mark.parametrize("partner", [0, 1])
def test_the_search_of_a_large_graph_finds_the_planted_evidence(partner):
    links, labels = planted(2400, 12, 24_000, 0.7, partner=partner)
    truth = ne.community_test(links, labels, inferred=True).log_evalue
    assert ne.community_test(links, seed=0).log_evalue > 0.999 * truth
