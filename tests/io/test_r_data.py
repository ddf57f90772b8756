"""Files that R itself wrote; r_files/make.R shows what they hold."""

import sys
from pathlib import Path

import pytest

import netevalues as ne

pytest.importorskip("rdata")

FILES = Path(__file__).parent / "r_files"
STUDY = FILES / "study.RData"
WEB = {("rose", "bee"), ("rose", "fly"), ("thymé", "ant"), ("rose", "moth")}


def links(graph):
    return set(zip(graph.nodes[graph.source], graph.nodes[graph.target], strict=True))


def visits(network):
    return set(zip(network.rows[network.row], network.columns[network.column], strict=True))


def codes(read):
    return {note.code for note in read.notes}


@pytest.mark.parametrize(
    ("name", "options"), [("web.rds", {}), ("old.rda", {}), ("study.RData", {"sheet": "stack.may"})]
)
def test_a_matrix_keeps_its_names_and_empty_rows_and_tells_of_na(name, options):
    web = ne.read_bipartite(FILES / name, **options)
    assert visits(web) == WEB
    assert web.rows.tolist() == ["rose", "thymé", "sage"]
    assert web.cautions


@pytest.mark.parametrize("name", ["arcs", "forms.triplets", "forms.rows", "forms.pattern"])
def test_sparse_matrices(name):
    graph = ne.read_graph(STUDY, variable=name)
    assert graph.directed and len(graph.nodes) == 5
    assert links(graph) == {("a", "b"), ("b", "c"), ("d", "a")}


def test_half_of_a_symmetric_matrix_is_undirected():
    graph = ne.read_graph(STUDY, variable="forms.half")
    assert not graph.directed and len(graph.source) == 3


@pytest.mark.parametrize(("name", "options"), [("friends", {}), ("links", {"directed": True})])
def test_factors_give_their_levels_and_a_zero_weight_is_no_link(name, options):
    graph = ne.read_graph(STUDY, sheet=name, **options)
    assert graph.directed
    assert links(graph) == {("Cy", "Ann"), ("Ann", "Bo"), ("NA", "Cy")}


def test_igraph_objects_keep_attributes_isolated_nodes_and_layers():
    friends = ne.read_graph(STUDY, sheet="friends")
    assert friends.attributes["club"].tolist() == ["go", "go", "chess", "go", None]
    assert visits(ne.read_bipartite(STUDY, sheet="visits")) == WEB - {("rose", "moth")}
    ring = ne.read_graph(STUDY, sheet="ring")
    assert not ring.directed and ring.nodes.tolist() == [1, 2, 3, 4]


def test_statnet_networks_keep_direction_attributes_and_layers():
    advice = ne.read_graph(STUDY, sheet="advice")
    assert links(advice) == {("Ann", "Bo"), ("Bo", "Cy"), ("Cy", "Ann")}
    assert advice.attributes["floor"].tolist() == [1, 2, None]
    assert "unobserved-links" in codes(advice)
    assert visits(ne.read_bipartite(STUDY, sheet="events")) == WEB - {("rose", "moth")}


def test_a_matrix_of_two_columns_lists_links():
    graph = ne.read_graph(STUDY, sheet="pairs", directed=True)
    assert links(graph) == {(1, 2), (2, 3), (3, 7), (7, 9)}


def test_partitions_from_row_names_and_from_a_named_vector():
    people = ne.read_partition(STUDY, partition_sheet="people")
    assert people.nodes.tolist() == ["Ann", "Bo", "Cy", "NA"]
    assert people.labels.tolist() == ["go", None, "chess", "go"]
    assert "nested-columns" in codes(people)
    clubs = ne.read_partition(STUDY, partition_sheet="clubs")
    assert clubs.nodes.tolist() == ["Ann", "Bo", "Cy"]
    assert clubs.labels.tolist() == [1, 2, None]


def test_the_other_readers():
    table = ne.read_table(STUDY, sheet="arms", success="TRUE")
    assert (table.ones.tolist(), table.sizes.tolist()) == ([8, 3], [10, 10])
    assert str(ne.read_links(STUDY, sheet="links")["time"].iloc[0]).startswith("2024-01-30")
    assert sorted(ne.read_spikes(STUDY, sheet="spikes").times) == [0.25, 0.5, 1.75]
    trains = ne.read_spikes(STUDY, variable="trains")
    assert (list(trains.units), len(trains.times)) == (["a", "b"], 5)
    assert ne.read_events(STUDY, sheet="onsets").times.tolist() == [1.5, 4.25]


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("study.RData", "several objects.*sheet.*'links', 'people'"),
        ("long.rds", "expands to more than"),
        ("function.rds", "holds no data frame"),
    ],
)
def test_refusals(name, cause):
    with pytest.raises(ne.InputError, match=cause):
        ne.read_graph(FILES / name)


@pytest.mark.parametrize("name", ["web.rds", "study.RData"])
def test_a_file_cut_short_is_refused(name, tmp_path):
    data = (FILES / name).read_bytes()
    for end in range(20, len(data), len(data) // 20):
        (tmp_path / name).write_bytes(data[:end])
        with pytest.raises(ne.InputError, match=r"not a whole|cut short"):
            ne.read_bipartite(tmp_path / name)


def test_without_the_library_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "rdata.parser", None)
    with pytest.raises(ne.MissingDependencyError, match=r"pip install rdata.*\[files\]"):
        ne.read_bipartite(FILES / "web.rds")
