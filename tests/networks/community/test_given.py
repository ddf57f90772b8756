"""Known groups that the null keeps."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from command_line import refused, run_json

import netevalues as ne

ROOMS = np.arange(160) // 20
NULLS = ["er", "degree", "labels"]


def school(homophily, seed=0):
    """Pupils who link within classrooms, whose share of girls varies."""
    rng = np.random.default_rng(seed)
    sex = np.where(rng.random(160) < np.where(ROOMS % 2, 0.8, 0.2), "f", "m")
    chance = np.where(ROOMS[:, None] == ROOMS, 0.25, 0.01) * np.where(
        sex[:, None] == sex, homophily, 1
    )
    graph = nx.Graph(np.triu(rng.random(chance.shape) < chance, 1))
    nx.set_node_attributes(graph, dict(enumerate(sex.tolist())), "sex")
    nx.set_node_attributes(graph, dict(enumerate(ROOMS.tolist())), "room")
    return graph


def by_sex(graph, given="room", **options):
    return ne.community_test(graph, "sex", given=given, **{"seed": 0, "effort": 10} | options)


@pytest.mark.parametrize("null", NULLS)
def test_classrooms_are_no_homophily_and_homophily_stays(null):
    assert by_sex(school(1), None, null=null).reject()
    confounded = by_sex(school(1), null=null)
    assert not confounded.reject()
    assert not confounded.groups()["reject"].any()
    assert "beyond what the known groups" in confounded.to_dict()["finding"]
    real = pickle.loads(pickle.dumps(by_sex(school(2.5), null=null)))
    assert real.to_dict()["finding"].startswith("Groups attract their own members")
    assert real.effect().estimate > 1 > real.exact_pvalue(99, seed=0) * 20
    assert "8 known groups" in real.null


def test_every_form_gives_the_same_result_and_the_same_null_in_a_ledger():
    graph = school(2)
    sets = [set(np.flatnonzero(room == ROOMS).tolist()) for room in reversed(range(8))]
    forms = "room", ROOMS, sets, pd.Series(ROOMS + 5)[::-1], dict(enumerate(map(str, ROOMS)))
    results = [by_sex(graph, form) for form in forms]
    assert [x.log_evalue for x in results] == pytest.approx([results[0].log_evalue] * 5)
    assert len({x.null_key() for x in results}) == 1
    links = ne.community_test(iter(graph.edges), dict(graph.nodes(data="sex")), given=ROOMS)
    assert links.log_evalue == pytest.approx(results[0].log_evalue)


def test_another_given_is_another_null(tmp_path):
    sequence = ne.SequentialTest()
    for seed, given in enumerate(["room", ROOMS, np.arange(160) % 8, None]):
        sequence.update(by_sex(school(1, seed), given))
    sequence.save(tmp_path / "study.json")
    batches = ne.SequentialTest.load(tmp_path / "study.json").to_dict()["batches"]
    assert [x["different_null"] for x in batches] == [False, False, True, True]


def test_a_pair_for_two_layers():
    rows, columns = np.arange(30) // 10, np.arange(45) // 15
    cells = np.random.default_rng(0).random((30, 45)) < np.where(rows[:, None] == columns, 0.6, 0.1)
    labels = rows > 0, columns > 0
    assert ne.community_test(cells, labels).reject()
    for null in NULLS:
        result = ne.community_test(
            cells, labels, given=(rows, columns), null=null, effort=1, seed=0
        )
        assert result.log_evalue <= 1e-9
        assert result.to_dict()["caution_codes"] == ["groups-are-given"]


def test_nodes_without_a_known_group():
    graph, rooms = school(2), dict(enumerate(ROOMS[:150].tolist()))
    with pytest.raises(ne.InputError, match=r"given.*node 150 has no label"):
        by_sex(graph, rooms)
    result = by_sex(graph, rooms, drop_unlabelled=True)
    assert result.log_evalue == pytest.approx(by_sex(graph.subgraph(rooms)).log_evalue)
    assert "no-known-group" in [note.code for note in result.notes]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"given": "floor"}, r"given.*no node attribute 'floor'"),
        ({"given": [0, 1]}, r"given.*2 labels for 160 nodes"),
        ({"null": "degree", "effort": 0}, "needs swaps"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(ne.InputError, match=message):
        by_sex(school(1), **options)


@pytest.mark.parametrize("options", [{"given": [0, 0, 1]}, {"null": "labels"}])
def test_streamed_links_are_refused(options):
    with pytest.raises(ne.InputError, match="into memory"):
        ne.community_test(ne.LinkChunks(lambda: [([0, 1], [1, 2])]), [0, 1, 1], **options)


@pytest.mark.parametrize("null", NULLS)
@pytest.mark.parametrize("graph", [nx.empty_graph(4), nx.complete_graph(4), nx.path_graph(4)])
def test_graphs_with_little_room(graph, null):
    result = ne.community_test(graph, list("abab"), given=[0, 1, 2, 2], null=null, seed=0, effort=1)
    assert not result.to_dict()["reject"]
    assert 0 < result.exact_pvalue(9, seed=0) <= 1


def test_the_command_takes_a_column_a_file_or_an_attribute(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    graph = school(2)
    nx.write_gml(graph, "school.gml")
    nx.to_pandas_edgelist(graph).to_csv("links.csv", index=False)
    pd.DataFrame(dict(graph.nodes)).T.rename_axis("id").to_csv("pupils.csv")
    files = "community links.csv --partition pupils.csv --label-column sex"
    for command in (
        f"{files} --given room",
        f"{files} --given pupils.csv --given-column room",
        "community school.gml --partition sex --given room",
    ):
        assert run_json(command)["log_evalue"] == pytest.approx(by_sex(graph).log_evalue)
    dealt = run_json(f"{files} --given room --null labels --seed 0 --ledger l.json --report r.html")
    assert dealt["reject"]
    assert dealt["ledger"]["batches"][0]["null_name"].startswith("labels given ")
    assert "given the known groups" in (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "'room'" in refused(f"{files} --given floor")
    assert "--given-column" in refused(f"{files} --given room --given-column room")


@pytest.mark.parametrize("weight", [False, True])
def test_groups_that_our_search_found_are_known_as_such(weight):
    graph, other = (nx.planted_partition_graph(2, 15, 0.8, 0.05, seed=seed) for seed in (0, 1))
    nx.set_edge_attributes(graph, {link: 1 + sum(link) % 3 for link in graph.edges}, "weight")
    found, labels = ne.community_test(graph, seed=0, effort=0, weight=weight), np.arange(30) % 2
    for network, expected in ((graph, True), (other, False)):
        for result in (
            ne.community_test(network, labels, given=found.partition),
            ne.structure_test(network, "triangles", given=found.partition, effort=0.1, seed=0),
        ):
            assert ("given-from-search" in result.to_dict()["caution_codes"]) == expected
    assert ne.community_test(graph, found.memberships()["group"]).inferred
