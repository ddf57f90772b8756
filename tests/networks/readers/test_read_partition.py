import pytest
from advice import offered
from file_samples import GML, KONECT, PAJEK, said, write

import netevalues as ne
from netevalues.networks.adapters.grouping import partitioned

RING = "Ann,Bo\nBo,Cy\nCy,Di\nDi,Ann\n"
ROWS = "Ann,x\nBo,x\nCy,y\nDi,y\n"


def groups(tmp_path, edges, table, **options):
    graph = ne.read_graph(write(tmp_path, edges, "graph"))
    labels = ne.read_partition(write(tmp_path, table), graph=graph, **options)
    found = partitioned(graph, labels)
    names = (found.partition.names[code] for code in found.partition.codes)
    return dict(zip(found.graph().nodes.tolist(), names, strict=True))


@pytest.mark.parametrize(
    "table",
    [
        ROWS,
        "NODE,Group\n" + ROWS,
        "pupil,house\n" + ROWS,
        ",0\n" + ROWS,
        "My classes\n\npupil,house\n" + ROWS,
        "# id, house\n" + ROWS,
        "x\tAnn\nx\tBo\ny\tCy\ny\tDi\n",
        "house;pupil\nx;Ann\nx;Bo\ny;Cy\ny;Di\n",
        '"","pupil","house"\n"1","Ann","x"\n"2","Bo","x"\n"3","Cy","y"\n"4","Di","y"\n',
        "Id,Label,age,modularity_class\nAnn,A,1,x\nBo,B,2,x\nCy,C,1,y\nDi,D,1,y\n",
        "Ann x F\nBo x M\nCy y M\nDi y F\n",
    ],
)
def test_tables_of_nodes_and_labels(tmp_path, table):
    assert groups(tmp_path, RING, table) == {"Ann": "x", "Bo": "x", "Cy": "y", "Di": "y"}


def test_the_graph_settles_a_first_row_that_is_otherwise_doubtful(tmp_path):
    table = "Ann,z\nBo,x\nCy,x\nDi,x\n"
    assert groups(tmp_path, RING, table)["Ann"] == "z"
    with pytest.raises(ne.InputError, match="--no-partition-header"):
        ne.read_partition(write(tmp_path, table))
    assert len(ne.read_partition(write(tmp_path, table), partition_header=False).labels) == 4


@pytest.mark.parametrize("table", ["0 a\n1 a\n2 b\n", "2 b\n0 a\n1 a\n", "a\na\nb\n"])
def test_a_labelled_node_without_links_is_isolated(tmp_path, table):
    assert groups(tmp_path, "0 1\n", table) == {0: "a", 1: "a", 2: "b"}


def test_numbers_match_as_text(tmp_path):
    assert groups(tmp_path, "1 3\n3 x\n", "1,7\n3,7\nx,8\n") == {"1": 7, "3": 7, "x": 8}


@pytest.mark.parametrize("head", ["", "faction\n", "label\n"])
@pytest.mark.parametrize("edges", [KONECT, "3 1\n4 2\n"])
def test_a_bare_column_follows_node_numbers(tmp_path, edges, head):
    found = groups(tmp_path, edges, head + "Mr. Hi\nMr. Hi\nOfficer\nOfficer\n")
    assert found == {1: "Mr. Hi", 2: "Mr. Hi", 3: "Officer", 4: "Officer"}


def test_a_bare_column_of_two_word_labels(tmp_path):
    assert groups(tmp_path, "1 2\n2 3\n", "Team 1\nTeam 2\nTeam 1\n")[2] == "Team 2"


def test_a_table_may_use_ids_where_nodes_go_by_label(tmp_path):
    assert groups(tmp_path, GML, "3 a\n2 b\n1 b\n") == {"Cy": "a", "Bo [2]": "b", "Zoë & co": "b"}


@pytest.mark.parametrize("table", ["*Vertices 4\r\n 1\r\n 1\r\n 2\r\n 2\r\n", PAJEK])
def test_pajek_partitions(tmp_path, table):
    assert groups(tmp_path, PAJEK, table) == {"Ann, A.": 1, "Bo": 1, "Cy": 2, "Di": 2}


def test_several_possible_label_columns_need_a_choice(tmp_path):
    table = "Id,sex,house\nAnn,F,x\nBo,M,x\nCy,M,y\nDi,F,y\n"
    with pytest.raises(ne.InputError, match=r"--label-column.*'sex', 'house'"):
        groups(tmp_path, RING, table)
    assert groups(tmp_path, RING, table, label_column="SEX")["Di"] == "F"
    assert groups(tmp_path, RING, table, label_column=3, node_column=1)["Di"] == "y"


@pytest.mark.parametrize(
    "table",
    [
        "Ann,1\nBo,1\nCy,2\n",
        "Ann,1\nBo,1\nCy,2\nDi,\n",
        "Di,\nAnn,x\nBo,x\nCy,y\n",
        "Ann,1\nBo,1\nCy,2\nDi,NA\n",
        "Ann,x\nBo,x\nCy,y\nDi,NaN\n",
        "Ann,1\nBo,1\nCy,2\nDi,1\nDi,2\n",
    ],
)
def test_a_node_without_exactly_one_label_is_named(tmp_path, table):
    with pytest.raises(ne.InputError, match="'Di'"):
        groups(tmp_path, RING, table)


def test_na_among_names_is_a_group_with_a_caution_until_it_is_dropped(tmp_path):
    graph = ne.read_graph(write(tmp_path, RING + "Di,Ed\n", "graph"))
    labels = ne.read_partition(write(tmp_path, "node,group\n" + ROWS + "Ed,NA\n"), graph=graph)
    assert ne.community_test(graph, labels).partition["Ed"] == "NA"
    (way,) = offered(*labels.cautions)
    result = ne.community_test(graph, labels, **way)
    assert (set(result.partition.values()), len(result.partition)) == ({"x", "y"}, 4)
    assert "counts as a group" not in said(result)


def test_rows_without_a_node_are_skipped(tmp_path):
    table = "id,party\n" + ROWS + "NA,x\nNA,y\n,y\n"
    assert groups(tmp_path, RING, table) == {"Ann": "x", "Bo": "x", "Cy": "y", "Di": "y"}
    assert "Skipped 3 rows" in said(ne.read_partition(write(tmp_path, table)))
    assert groups(tmp_path, RING + "Di,NA\n", "id,party\n" + ROWS + "NA,x\n")["NA"] == "x"


def test_a_label_that_lists_two_groups_is_a_caution(tmp_path):
    labels = ne.read_partition(write(tmp_path, "id,group\na,4\nb,7\nc,4 7\nd,4\n"))
    assert "several-groups" in [note.code for note in labels.cautions]


def test_a_second_row_of_headings_can_be_skipped(tmp_path):
    table = "id,party\nName,Party in 2020\n" + ROWS
    assert len(groups(tmp_path, RING, table, partition_skip_rows=[2])) == 4


def test_text_escaped_for_spreadsheets_is_restored(tmp_path):
    table = "node,group\n'=a,'-x\n'@b,'-x\n'tis,y\n"
    assert groups(tmp_path, "=a @b\n@b 'tis\n", table) == {"=a": "-x", "@b": "-x", "'tis": "y"}
