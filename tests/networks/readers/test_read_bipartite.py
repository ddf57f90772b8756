import networkx as nx
import numpy as np
import pandas as pd
import pytest
from file_samples import GML, KONECT, cells, said, write

import netevalues as ne

BODY = "bee,12,3,0\nfly,0,0,0\nant,1,0,0\n"


@pytest.mark.parametrize(
    "content",
    [
        '"","rose","mint","sage"\n' + BODY,
        '"rose","mint","sage"\n' + BODY,
        "Visits in May,,,\n,,,\nspecies,rose,mint,sage\n" + BODY,
        ";rose;mint;sage\nbee;0,5;3;\nfly;;;\nant;1;NA;0\n",
        ",rose,mint,sage,Total\nbee,12,3,0,15\nfly,0,0,0,0\nant,1,0,0,1\nTotal,13,3,0,16\n",
        ",family,rose,mint,sage\nbee,Apidae,1,1,0\nfly,Muscidae,0,0,0\nant,Formicidae,1,0,0\n",
        "\trose\tmint\tsage\t\nbee\t1\t1\t0\t\nfly\t0\t0\t0\t\nant\t1\t0\t0\t\n",
    ],
)
def test_labelled_matrices_keep_their_empty_rows_and_columns(tmp_path, content):
    network = ne.read_bipartite(write(tmp_path, content))
    assert network.rows.tolist() == ["bee", "fly", "ant"]
    assert network.columns.tolist() == ["rose", "mint", "sage"]
    assert cells(network) == {"bee-rose", "bee-mint", "ant-rose"}


@pytest.mark.parametrize(
    ("content", "shape"),
    [
        ("1,2\n2,3\n3,1\n", (3, 3, 3)),
        ("% bip unweighted\n% 2 3 4\n1 1\n2 1\n", (3, 4, 2)),
        ("plant,pollinator,visits\nrose,bee,3\nrose,fly,0\nmint,bee,1\n", (2, 2, 2)),
        ("user,item,rating\nAnn,1,5\nBo,2,3\n", (2, 2, 2)),
        ("1 1 4\n1 2 2\n2 2 1\n", (2, 2, 3)),
        ("1 0 1\n0 0 0\n", (2, 3, 2)),
        ("0 3 0 9 1 0\n0 0 0 0 2 0\n", (2, 6, 4)),
        ("a,b,c\n1,0,1\n0,0,1\n", (2, 3, 3)),
        ("site,a,b\nx,1,0\ny,1,1\n", (2, 2, 3)),
        (",2001,2002\nx,5,0\ny,1,7\n", (2, 2, 3)),
        ("site,2001,2002,2003\nx,1,0,0\ny,1,1,0\n", (2, 3, 3)),
        ("site,2001,2002,2003,2004\nx,4,0,0,9\ny,1,7,0,0\n", (2, 4, 4)),
        ("plot,a,b,c,d\n1,4,0,0,9\n2,1,7,0,0\n3,0,0,0,0\n", (3, 4, 4)),
        (",0,1\n0,5,7\n1,5,8\n2,6,8\n", (2, 2, 3)),
        ("*Vertices 5 2\n*Edges\n1 3\n4 2\n", (2, 3, 2)),
        ("*Vertices 5 2\n*Matrix\n1 0 0\n1 1 0\n", (2, 3, 3)),
        ("%%MatrixMarket matrix coordinate pattern general\n2 5 1\n2 5\n", (2, 5, 1)),
    ],
)
def test_rows_columns_and_links(tmp_path, content, shape):
    network = ne.read_bipartite(write(tmp_path, content))
    assert (len(network.rows), len(network.columns), len(network.row)) == shape


@pytest.mark.parametrize("corner", ["", "site"])
@pytest.mark.parametrize("shape", [(9, 3), (9, 5), (25, 3), (80, 4)])
def test_counts_without_a_zero_are_no_ids(tmp_path, corner, shape):
    counts = np.random.default_rng(shape).poisson(20, shape)
    frame = pd.DataFrame(counts).rename(index="s{}".format, columns="sp{}".format)
    network = ne.read_bipartite(write(tmp_path, frame.to_csv(index_label=corner)))
    assert (len(network.rows), len(network.columns)) == shape


def test_a_table_that_may_be_either_needs_the_format(tmp_path):
    path = write(tmp_path, "who,p,q\nAnn,5,2\nBo,7,3\n")
    with pytest.raises(ne.InputError, match=r"--format edges.*--format matrix"):
        ne.read_bipartite(path)
    assert cells(ne.read_bipartite(path, format="edges")) == {"Ann-5", "Bo-7"}
    assert len(ne.read_bipartite(path, format="matrix").row) == 4


def test_layers_from_a_node_attribute(tmp_path):
    davis = nx.davis_southern_women_graph()
    davis.graph.clear()
    nx.write_graphml(davis, tmp_path / "davis")
    network = ne.read_bipartite(tmp_path / "davis")
    assert (len(network.rows), len(network.columns), len(network.row)) == (18, 14, 89)


@pytest.mark.parametrize(
    ("content", "way_out"), [(GML, "--layer-attribute"), (KONECT, "--directed")]
)
def test_a_graph_without_layers_is_refused(tmp_path, content, way_out):
    with pytest.raises(ne.InputError, match=way_out):
        ne.read_bipartite(write(tmp_path, content))


def test_workbooks(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    book.active["A1"] = "See the next sheet"
    page = book.create_sheet("May")
    for row in ([], [None, "Visits"], [], [None, None, "rose", "mint"], [None, "bee", 2, None]):
        page.append(row)
    book.save(tmp_path / "web.xlsx")
    network = ne.read_bipartite(tmp_path / "web.xlsx")
    assert (cells(network), len(network.columns)) == ({"bee-rose"}, 2)
    assert "'May'" in said(network)

    book.copy_worksheet(page)["D5"] = 1
    book.save(tmp_path / "web.xlsx")
    with pytest.raises(ne.InputError, match=r"--sheet.*'May', 'May Copy'"):
        ne.read_bipartite(tmp_path / "web.xlsx")
    assert len(ne.read_bipartite(tmp_path / "web.xlsx", sheet="May Copy").row) == 2
