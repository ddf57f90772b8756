"""Files whose first plausible reading is wrong, from Python and from the command."""

from pathlib import Path

import pytest
from command_line import refused, run_json
from file_samples import SURVEY, cells, links, said, write

import netevalues as ne
from netevalues._utils.notes import at_level
from netevalues.cli.descriptions import describe_network, describe_table
from netevalues.networks.readers.large_files import open_network


@pytest.fixture(autouse=True)
def _among_the_cases(monkeypatch):
    monkeypatch.chdir(Path(__file__).with_name("cases"))


def cautions(data):
    return " ".join(at_level(data.notes, "caution"))


def shape(network):
    return len(network.rows), len(network.columns), len(network.row)


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("sp_matrix.csv", (3, 4, 7)),
        ("morphospecies.csv", (3, 5, 9)),
        ("numeric_ids.tsv", (3, 5, 7)),
        ("wol_abundance.csv", (3, 3, 3)),
        ("r_melt.csv", (3, 2, 2)),
        ("globi.csv", (3, 3, 4)),
    ],
)
def test_bipartite_tables(name, counts):
    assert shape(ne.read_bipartite(name)) == counts
    assert (
        "{} rows, {} columns, {} links".format(*counts) in run_json(f"degrees {name}")["notes"][0]
    )


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("two_triangles.sif", "a-b b-c a-c d-e e-f d-f"),
        ("nested_direction.graphml", "a-b b-a"),
        ("long_double.gt", "0-1 2-3"),
        ("mutual.gexf", "a-b b-c c-b"),
        ("relation_prefix.net", "1-2 2-3"),
        ("negative_id.net", "1-2 2-3"),
        ("dl.txt", "1-2 2-3 3-4 1-3"),
    ],
)
def test_graph_formats_by_their_own_rules(name, expected):
    graph = ne.read_graph(name)
    assert links(graph) == set(expected.split())
    assert run_json(f"community {name}")["notes"][0] == graph.notes[0]


def test_three_columns_of_names_get_a_question_whose_advice_works():
    assert "--source-column Plant --target-column Pollinator" in refused("degrees field_site.csv")
    result = run_json("degrees field_site.csv --source-column Plant --target-column Pollinator")
    assert "3 rows, 3 columns, 4 links" in result["notes"][0]


def test_merged_relations_are_a_caution_and_one_can_be_picked():
    assert "'likes', 'dislikes'" in " ".join(run_json("community relations.net")["cautions"])
    for relation in ("dislikes", 2):
        graph = ne.read_graph("relations.net", relation=relation)
        assert (links(graph), cautions(graph)) == ({"a-c", "b-d"}, "")
    assert "'likes'" in refused("community relations.net --relation hates")
    assert "--relation applies" in refused("community tri.txt --relation likes")


def test_refusals():
    assert "node 1 has several" in refused("community two_groups.gml --partition grp")
    assert "no links below the header" in refused("degrees header_only.csv")


def test_surplus_fields_pass_once_both_ends_are_given():
    assert "line 4 has more" in (line := refused("community ragged_tags.tsv"))
    assert "--source-column and --target-column" in line
    result = run_json("community ragged_tags.tsv --source-column 1 --target-column 2")
    assert "4 nodes, 4 undirected links" in result["notes"][0]
    assert "more fields" in " ".join(result["cautions"])


@pytest.mark.parametrize(
    ("name", "labels"),
    [("cmty.txt", [1, 1, 1, 1, 2, 2]), ("features_then_class.content", ["red"] * 3 + ["blue"] * 3)],
)
def test_partitions(name, labels):
    for graph in (None, ne.read_graph("tri.txt")):
        found = ne.read_partition(name, graph=graph)
        assert (found.nodes.tolist(), found.labels.tolist()) == ([1, 2, 3, 4, 5, 6], labels)
        assert not cautions(found)
    assert "6 nodes, 2 groups" in " ".join(
        run_json(f"community tri.txt --partition {name}")["notes"]
    )


def test_groups_by_line(tmp_path):
    graph = ne.read_graph("tri.txt")
    for text, labels in (
        ("1 2 3\n4 5 6\n", [1, 2]),
        ("left,1,2,3\nright,4,5,6\n", ["left", "right"]),
    ):
        found = ne.read_partition(write(tmp_path, text), graph=graph)
        assert found.labels.tolist() == labels[:1] * 3 + labels[1:] * 3
    with pytest.raises(ne.InputError, match="node '4' is in groups 1 and 2"):
        ne.read_partition(write(tmp_path, "1 2 3 4\n4 5 6\n"), graph=graph)


def test_remarks_are_no_outcomes():
    assert run_json("table remarks.csv")["log_evalue"] == pytest.approx(4.31, abs=0.005)
    assert describe_table("remarks.csv").rows[1] == ["Meadow", "12", "40"]


def test_bookkeeping_beside_a_matrix(tmp_path):
    path = write(tmp_path, SURVEY)
    network = ne.read_bipartite(path)
    assert cells(network) == {"x-a", "y-b", "z-b", "z-c", "w-c"}
    assert "'year'" in cautions(network)
    assert "'Source: our own'" in said(network)
    assert shape(ne.read_bipartite(path, skip_columns="none")) == (4, 4, 9)
    assert shape(ne.read_bipartite(path, skip_columns=["year", 4])) == (4, 2, 4)


def test_a_remark_that_passes_for_a_row_is_a_caution(tmp_path):
    assert "Line 4" in cautions(ne.read_bipartite(write(tmp_path, ",a,b\nx,1,0\ny,0,1\nDraft\n")))
    assert not cautions(ne.read_bipartite(write(tmp_path, ",a,b\nx,1,\ny,,1\nz,,\n")))
    old_mac = write(tmp_path, SURVEY.replace("\n", "\r"))
    assert shape(ne.read_bipartite(old_mac)) == (4, 3, 5)


def test_a_row_of_units_does_not_turn_counts_into_observations(tmp_path):
    header, body = Path("remarks.csv").read_text().split("\n", 1)
    with pytest.raises(ne.InputError, match="line 2"):
        ne.read_table(write(tmp_path, f"{header}\n,-,-,\n{body}"))


def test_zeros_outside_the_weights_are_a_caution(tmp_path):
    path = write(tmp_path, "from,to,delay\na,b,0\nb,c,7\nc,d,2\n")
    assert "--weight-column delay" in cautions(ne.read_graph(path))
    assert not cautions(ne.read_graph(path, weight_column="none"))
    assert not cautions(ne.read_graph(write(tmp_path, "from,to,delay\na,b,1\nb,c,7\n")))


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        ("% bip unweighted\n1 1\n2 1\n", "Bipartite"),
        ("*Vertices 3 1\n*Edges\n1 2\n", "Bipartite"),
        (",x,y\na,1,0\nb,0,1\n", "Bipartite"),
        (",a,b\na,0,1\nb,1,0\n", "Graph"),
        (",X1,X2\n1,0,1\n2,1,0\n", "Graph"),
        ("a b\nb c\n", "Graph"),
    ],
)
def test_a_file_opens_as_it_declares(tmp_path, content, kind):
    assert type(open_network(write(tmp_path, content), bipartite=None)).__name__ == kind


def test_a_description_names_the_columns_and_the_first_links():
    found = describe_network("globi.csv", bipartite=True)
    assert (found.shape, found.rows[1]) == ("3 rows, 3 columns, 4 links", ["bee", "rose"])
    assert found.columns["unused"] == "'interaction_type'"


@pytest.mark.parametrize(("cell", "doubtful"), [("{} m", True), ("{}%", True), ("{}b", False)])
def test_numbers_with_units_are_not_skipped_as_remarks(tmp_path, cell, doubtful):
    rows = "".join(f"s{at},{cell.format(at)},0,1,{at % 2},0,{at % 3}\n" for at in range(5))
    network = ne.read_bipartite(write(tmp_path, "site,ant,bee,fly,moth,wasp,bug\n" + rows))
    assert (shape(network)[1], "'ant'" in cautions(network)) == (5, doubtful)


def test_weights_that_stand_in_for_an_end_are_a_caution(tmp_path):
    path = write(tmp_path, "target,weight\nAnn,1.5\nBo,2\nAnn,3\n")
    assert "'weight' were taken as nodes" in cautions(ne.read_graph(path))
    assert not cautions(ne.read_graph(path, source_column=1, target_column=2))
