import inspect
import itertools
import math

import networkx as nx
import numpy as np
import pytest
from small_graphs import node_pairs, partitions

import netevalues as ne
from netevalues.networks.adapters.conversion import as_graph
from netevalues.networks.community.penalty import (
    log_omission_prior,
    log_partition_prior,
    log_subset_prior,
)
from netevalues.networks.community.search.blockmodel import BlockModel
from netevalues.networks.data.partition import NodeLabels

KARATE, FOOTBALL = ne.datasets.load_karate(), ne.datasets.load_football()


def node_sets(partition):
    return {frozenset(v for v in partition if partition[v] == r) for r in partition.values()}


def total_prior(nodes):
    return sum(math.exp(log_partition_prior(np.bincount(b))) for b in partitions(nodes))


@pytest.mark.parametrize("nodes", [1, 2, 5, 7])
def test_priors_sum_to_at_most_one(nodes):
    ordered = sum(
        math.factorial(max(b) + 1) * math.exp(log_partition_prior(np.bincount(b), ordered=True))
        for b in partitions(nodes)
    )
    sizes = np.arange(1, nodes + 1)
    subsets = np.exp(log_subset_prior(sizes, nodes)) @ [math.comb(nodes, n) for n in sizes]
    assert [total_prior(nodes), ordered, subsets] == pytest.approx([nodes / (nodes + 1)] * 3)
    with_omissions = sum(
        math.comb(nodes, d) * math.exp(log_omission_prior(d, nodes - d)) * total_prior(nodes - d)
        for d in range(nodes)
    )
    assert with_omissions <= 1


def test_even_the_sum_over_all_partitions_has_null_mean_at_most_one():
    # So the best partition, which is what an ideal search returns, has too.
    choices = [b for b in itertools.product([None, 0, 1, 2, 3], repeat=4) if is_canonical(b)]
    sums = []
    for links in itertools.combinations(node_pairs(4, directed=False), 2):
        graph = nx.empty_graph(4)
        graph.add_edges_from(links)
        options = {"inferred": True, "drop_unlabelled": True, "prior": "uniform"}
        sums.append(sum(ne.community_test(graph, list(b), **options).evalue for b in choices))
    assert 0.8 < np.mean(sums) <= 1


def is_canonical(labels):
    kept = tuple(label for label in labels if label is not None)
    return bool(kept) and kept in partitions(len(kept))


def test_the_penalty_by_hand():
    # Two groups of 17: 2! 17! 17! / 34!, over C(33, 1) choices of sizes, over 2 · 3.
    penalty = math.log(math.comb(34, 17) / 2 * 33 * 6)
    plain, paid = (ne.community_test(KARATE, "club", inferred=x) for x in (False, True))
    assert paid.log_evalue == pytest.approx(plain.log_evalue - penalty)
    assert plain.log_evalue_if_inferred == paid.log_evalue == paid.log_evalue_if_inferred
    assert np.mean([math.exp(m.log_evalue) for m in paid.members]) == pytest.approx(paid.evalue)
    assert f"found on this graph, ln e = {paid.log_evalue:.2f}" in " ".join(str(plain).split())


def test_a_prior_per_group_pays_for_the_order_of_the_groups():
    prior = ne.Beta([1, 2, 3], [3, 2, 1])
    ordered = ne.community_test(KARATE, "club", blocks="pairs", prior=prior, inferred=True)
    assert ordered.penalty == pytest.approx(ne.community_test(KARATE, "club").penalty + math.log(2))
    with pytest.raises(ne.InputError, match="needs known groups"):
        ne.community_test(KARATE, prior=prior)


def test_a_learned_prior_does_not_see_the_names_of_inferred_groups():
    earlier = ne.community_test(nx.planted_partition_graph(12, 9, 0.8, 0.05, seed=0), "block")
    prior = ne.SequentialTest().update(earlier).learned_prior()
    adaptive = ne.community_test(FOOTBALL, "value", inferred=True).log_evalue
    paid = ne.community_test(FOOTBALL, "value", prior=prior, inferred=True)
    assert paid.log_evalue == adaptive
    assert "replaced by the adaptive" in paid.notes[-1]
    assert ne.community_test(FOOTBALL, "value", prior=prior).log_evalue_if_inferred == adaptive


def test_search_output_is_inferred_unless_the_caller_says_otherwise():
    found = NodeLabels(np.arange(34) % 2, found_by_search=True)
    assert ne.community_test(KARATE, found).inferred is True
    assert ne.community_test(KARATE, found, inferred=None).inferred is True
    assert ne.community_test(KARATE, found, inferred=False).inferred is False
    assert ne.community_test(KARATE, inferred=False, seed=0).inferred is True
    assert inspect.signature(ne.community_test).parameters["inferred"].default is None


@pytest.mark.parametrize("seed", range(3))
def test_noise_is_not_rejected(seed):
    graph = nx.gnm_random_graph(200, 500, seed=seed)
    louvain = nx.community.louvain_communities(graph, seed=seed)
    assert ne.community_test(graph, louvain).reject()
    assert not ne.community_test(graph, louvain, inferred=True).reject()
    own = ne.community_test(graph, seed=seed)
    assert own.evalue < 2 and own.notes[-1].code == "no-groups-found"


@pytest.mark.parametrize(("name", "least"), [("football", 640), ("polbooks", 290)])
def test_the_search_on_published_graphs(name, least):
    graph = getattr(ne.datasets, f"load_{name}")()
    result = ne.community_test(graph, seed=0)
    assert result.log_evalue >= least
    alone = ne.community_test(graph, result.partition, inferred=True)
    assert result.penalty == alone.penalty and result.log_evalue_if_inferred == result.log_evalue
    assert result.log_evalue == pytest.approx(alone.log_evalue - math.log(5))


def test_the_recorded_seed_repeats_the_search_and_the_chain():
    graph = nx.planted_partition_graph(3, 12, 0.8, 0.1, seed=0)
    first = ne.community_test(graph, null="degree", effort=3)
    again = ne.community_test(graph, null="degree", effort=3, seed=first.seed)
    assert (again.log_evalue, again.partition) == (first.log_evalue, first.partition)
    # The chain draws from a stream of its own, so it is the same with or without a search.
    options = {"null": "degree", "effort": 3, "seed": first.seed, "inferred": True}
    alone = ne.community_test(graph, first.partition, **options)
    assert alone.to_dict()["members"] == first.to_dict()["members"]


@pytest.mark.parametrize("null", ["er", "degree"])
@pytest.mark.parametrize(
    ("pattern", "directed"),
    [(np.eye(4), False), (1 - np.eye(3), False), (np.roll(np.eye(4), 1, axis=1), True)],
    ids=["assortative", "multipartite", "cyclic"],
)
def test_the_search_recovers_planted_groups(pattern, directed, null):
    sizes = [30] * len(pattern)
    graph = nx.stochastic_block_model(sizes, 0.02 + 0.5 * pattern, seed=1, directed=directed)
    result = ne.community_test(graph, null=null, seed=0, effort=10)
    assert node_sets(result.partition) == set(map(frozenset, graph.graph["partition"]))
    assert result.reject()


def test_the_search_passes_the_resolution_limit_of_modularity():
    result = ne.community_test(nx.ring_of_cliques(300, 6), seed=0)
    assert node_sets(result.partition) == {frozenset(range(k, k + 6)) for k in range(0, 1800, 6)}


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("null", ["er", "degree"])
@pytest.mark.parametrize("layout", ["pairs", "planted", "groups"])
def test_merge_gains_equal_rescoring(layout, null, directed):
    graph = as_graph(nx.gnm_random_graph(30, 90, seed=0, directed=directed))
    model = BlockModel(graph, null, [layout])
    fit = model.fit(np.repeat(range(4), [3, 6, 9, 12]))
    for r, s, gain in zip(*model.merge_gains(fit), strict=True):
        merged = model.fit(np.where(fit.codes == s, r, fit.codes))
        assert merged.score - fit.score == pytest.approx(gain)


@pytest.mark.parametrize("null", ["er", "degree"])
def test_the_search_copes_with_odd_graphs(null):
    odd = [nx.path_graph(3), nx.star_graph(6), nx.complement(nx.path_graph(6))]
    odd += [nx.DiGraph([(0, 1)]), nx.DiGraph([(0, k) for k in range(1, 6)])]
    odd += [nx.union(nx.path_graph(2), nx.empty_graph(range(2, 6)))]
    for graph in odd:
        result = ne.community_test(graph, null=null, seed=0, effort=2)
        assert math.isfinite(result.log_evalue)
        assert list(result.partition) == list(graph)
    with pytest.raises(ne.InputError, match="no nodes"):
        ne.community_test(nx.Graph(), null=null)


def test_a_sparse_edge_list_warns_of_its_missing_isolated_nodes():
    graph = nx.disjoint_union_all([nx.complete_graph(8)] * 4 + [nx.path_graph(2)] * 100)
    assert "isolated nodes" in " ".join(ne.community_test(np.array(graph.edges), seed=0).cautions)
    assert "isolated nodes" not in " ".join(ne.community_test(graph, seed=0).cautions)
