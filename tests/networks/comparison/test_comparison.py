import itertools
import json
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import netevalues as ne

compare = ne.network_comparison_test


def cohort(each=10, nodes=10, effect=0.0, seed=0):
    """Symmetric matrices, in which the link 2 – 5 is heavier by `effect` in the second half."""
    upper = np.triu(np.random.default_rng(seed).normal(5, 1, (2 * each, nodes, nodes)), 1)
    upper[each:, 2, 5] += effect
    return upper + upper.transpose(0, 2, 1), ["a"] * each + ["b"] * each


def codes(notes):
    return [note.code for note in notes]


def test_the_null_mean_is_one_over_all_dealings_of_awkward_networks():
    networks = np.exp(3 * cohort(each=3, nodes=6)[0])
    networks[0] *= 1000
    networks[:, 1] = networks[:, :, 1] = 0
    results = [
        compare(networks, np.isin(range(6), chosen), seed=0)
        for chosen in itertools.combinations(range(6), 2)
    ]
    logs = [[x.log_evalue, *x.links().log_evalue, *x.nodes().log_evalue] for x in results]
    np.testing.assert_allclose(np.exp(logs).mean(axis=0), 1, rtol=1e-6)


def test_a_node_is_judged_by_its_own_links_alone():
    networks, conditions = cohort()
    before = compare(networks, conditions, seed=0).nodes(exact=True)
    networks[10:, 1:, 1:] += 3
    after = compare(networks, conditions, seed=0).nodes(exact=True)
    figures = ["log_evalue", "pvalue"]
    np.testing.assert_allclose(*(x[figures].loc[0] for x in (before, after)))
    assert after.reject.tolist() == [False] + [True] * 9


def test_one_link_among_more_than_the_draws_could_name():
    networks, conditions = cohort(each=20, nodes=25, effect=4)
    result = compare(networks, conditions, seed=0)
    for exact in (False, True):
        assert result.links(exact=exact).query("reject").index.tolist() == [(2, 5)]
    assert result.nodes().query("reject").index.tolist() == [2, 5]
    link = result.links().loc[2, 5]
    assert (link["highest"], link["mean b"]) == ("b", pytest.approx(networks[20:, 2, 5].mean()))
    assert result.nodes().loc[2, "strength a"] == pytest.approx(networks[:20, 2].sum(axis=1).mean())
    assert [x["link"] for x in json.loads(json.dumps(result.to_dict()))["links"]] == [[2, 5]]
    assert pickle.loads(pickle.dumps(result)).summary() == result.summary()


def test_a_site_effect_passes_for_a_difference_unless_it_is_given():
    networks, sites = cohort(each=25)
    networks[25:] *= 1.5
    conditions = np.repeat(["control", "patient", "control", "patient"], [22, 3, 3, 22])
    assert compare(networks, conditions, seed=0).reject()
    assert not compare(networks, conditions, given=sites, seed=0).reject()


def test_pairs_show_what_differences_between_persons_hide():
    persons = 10 * cohort(each=5, seed=1)[0]
    networks, conditions = cohort()
    networks += np.concatenate([persons, persons + 0.7])
    assert not compare(networks, conditions, seed=0).reject()
    assert compare(networks, conditions, given=[*range(10)] * 2, seed=0).reject()


def test_every_form_gives_the_same_evidence():
    networks, conditions = cohort(effect=2)
    expected = compare(networks, conditions, seed=0)
    frames = [pd.DataFrame(x, list("abcdefghij"), list("abcdefghij")) for x in networks]
    shuffled = [frames[0], *(x.iloc[::-1, ::-1] for x in frames[1:])]
    graphs = list(map(nx.from_numpy_array, networks))
    named = {f"s{at}": graph for at, graph in enumerate(graphs)}
    by_name = pd.Series(conditions, list(named)).iloc[::-1]
    correlations = networks.copy()
    correlations[:, range(10), range(10)] = np.nan
    forms = [shuffled, graphs, list(map(nx.to_pandas_edgelist, graphs)), np.triu(networks)]
    for result in (
        *(compare(x, conditions, seed=0) for x in (*forms, correlations)),
        compare(named, by_name, seed=0),
        compare(named, by_name.to_dict(), seed=0),
    ):
        assert result.log_evalue == pytest.approx(expected.log_evalue)
        np.testing.assert_allclose(result.links()["mean a"], expected.links()["mean a"])
        assert not result.cautions


def test_directions_and_weights_count_where_there_are_any():
    networks, conditions = cohort(each=15)
    networks[15:, 5, 2] += 5
    result = compare(networks, conditions, seed=0)
    assert result.links().query("reject").index.tolist() == [(5, 2)]
    assert codes(result.cautions) == ["mixed-directions"]
    binary = compare(networks, conditions, weight=False)
    assert binary.log_evalue == pytest.approx(0)
    assert "all-alike" in codes(binary.cautions)
    with pytest.raises(ne.InputError, match="no weights other than 1"):
        compare(networks > 5, conditions, weight=True)


def test_an_edge_list_may_hide_an_isolated_node():
    lists = [[("a", "b"), ("b", "c"), ("c", "d")]] * 9 + [[("a", "b"), ("b", "c")]] * 9
    result = compare(lists, ["x"] * 9 + ["y"] * 9, seed=0)
    assert codes(result.cautions) == ["nodes-absent"]
    assert result.links().query("reject").index.tolist() == [("c", "d")]


def changed(networks, index, value):
    networks = networks.copy()
    networks[index] = value
    return networks


NETWORKS, CONDITIONS = cohort(each=3)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"networks": [*NETWORKS[:5], NETWORKS[5, :9, :9]]}, "subject 5 lacks 1 of the 10 nodes"),
        ({"networks": changed(NETWORKS, (4, 1, 2), np.nan)}, "subject 4: .* row 1, column 2"),
        ({"networks": changed(NETWORKS, (4, 1, 2), np.inf)}, "subject 4: a weight is not finite"),
        ({"networks": changed(NETWORKS, 4, NETWORKS[1])}, "subjects 1 and 4 have the very same"),
        ({"networks": NETWORKS.transpose(1, 2, 0)}, "moveaxis"),
        ({"networks": NETWORKS[:, :, :5]}, "Time series must first"),
        ({"networks": nx.karate_club_graph()}, "a single Graph"),
        ({"networks": []}, "two subjects or more"),
        ({"networks": 0 * NETWORKS}, "no network has a link"),
        ({"conditions": ["a", "a", None, "b", "b", "b"]}, "no condition for the subject '2'"),
        ({"conditions": dict(enumerate("aaabb"))}, "no condition for the subject '5'"),
        ({"conditions": ["a", "b"]}, "6 subjects but conditions has 2 labels"),
        ({"conditions": ["a"] * 6}, "every subject has the condition 'a'"),
        ({"conditions": [21.5, 30, 44, 52, 18, 60]}, "not names or measurements"),
        ({"conditions": "genotype"}, "is no list"),
        ({"given": CONDITIONS}, "no subjects can be exchanged"),
        ({"given": [1, 1, 1, 1, 1, np.nan]}, "no given group for the subject '5'"),
        ({"prior": "uniform"}, "no choice of prior"),
    ],
)
def test_bad_input(arguments, words):
    with pytest.raises(ne.InputError, match=words):
        compare(**{"networks": NETWORKS, "conditions": CONDITIONS} | arguments)


@pytest.mark.parametrize(("paired", "needed"), [(False, 5), (True, 7)])
def test_too_few_subjects_are_told_a_number_that_can_be_enough(paired, needed):
    def clearest(each):
        networks, conditions = cohort(each)
        networks[each:] += 20
        return compare(networks, conditions, given=[*range(each)] * 2 if paired else None)

    short, enough = clearest(needed - 1), clearest(needed)
    (note,) = (x for x in short.notes if x.code == "too-few-items")
    assert short.to_dict()["finding"] == note
    assert short.evalue <= note.values["ceiling"] < 40
    assert note.values["each"] == needed
    assert enough.reject()
    assert "too few" in enough.to_dict(alpha=0.001)["finding"]


def test_a_ledger_refuses_a_subject_under_another_name_and_place(tmp_path):
    first, conditions = cohort(each=3)
    ne.SequentialTest().update(compare(first, conditions)).save(tmp_path / "ledger.json")
    sequence, second = ne.SequentialTest.load(tmp_path / "ledger.json"), cohort(each=3, seed=1)[0]
    again = [*second[:5], nx.from_numpy_array(first[0].astype(np.float32))]
    result = compare(again, conditions, prior=sequence.learned_prior())
    assert codes(result.cautions) == ["learned-on-this-data"]
    with pytest.raises(ne.InputError, match="already in the sequence"):
        sequence.update(result)
    assert len(sequence.update(compare(second, conditions))) == 2


def test_small_networks_may_be_equal_by_chance():
    networks = [nx.path_graph(4), nx.cycle_graph(4)] * 3
    sequence = ne.SequentialTest().update(compare(networks, CONDITIONS))
    assert len(sequence.update(compare(networks, CONDITIONS))) == 2


def test_batches_that_are_too_small_alone_learn_even_if_their_links_vary(tmp_path):
    for seed in range(8):
        networks, conditions = cohort(each=3, seed=seed)
        networks[3:, :4, :4] += 3
        networks *= networks > 6  # each batch lacks some links altogether
        with ne.SequentialTest.open(tmp_path / "ledger.json") as sequence:
            result = compare(networks, conditions, prior=sequence.learned_prior())
            sequence.update(result)
    assert sequence.rejected
    assert result.evalue > 10  # which is the most for 3 and 3 without learning


def test_the_mice_differ_by_genotype_and_not_when_it_is_shuffled():
    networks, mice = ne.datasets.load_mice()
    links = compare(networks, mice["genotype"], seed=0).links()
    across = links.loc["isocortex L", "isocortex R"]  # BTBR mice lack a corpus callosum
    assert across["reject"]
    assert across.filter(like="mean").astype(float).idxmin() == "mean BTBR"
    shuffled = compare(networks, np.random.default_rng(0).permutation(mice["genotype"]), seed=0)
    assert not shuffled.reject()
    assert not shuffled.links()["reject"].any()


def test_the_plot_marks_the_named_links():
    plt = pytest.importorskip("matplotlib.pyplot")
    networks, _ = cohort(each=15, effect=5)
    ax = compare(networks, [r"$\bad$"] * 15 + ["b"] * 15, seed=0).plot()
    ax.figure.canvas.draw()
    assert {tuple(line.get_xydata()[0]) for line in ax.lines} == {(2, 5), (5, 2)}
    assert ax.images[0].get_array()[2, 5] > 1
    plt.close("all")
