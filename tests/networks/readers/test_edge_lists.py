import bz2
import gzip
import lzma
import unicodedata

import networkx as nx
import pandas as pd
import pytest
from file_samples import KONECT, links, said, write

import netevalues as ne

CLEAN = "source,target,weight\nAna,Zoë,1.5\nZoë,Cy,2\nCy,Dan,0\n"
SAVED = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "windows-1252": CLEAN.encode("cp1252"),
    "one stray byte": CLEAN.encode().replace("ë".encode(), b"\xeb", 1),
    "decomposed": CLEAN.replace("ë", unicodedata.normalize("NFD", "ë"), 1),
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "spaces and decimal commas": "Ana Zoë 1,5\nZoë Cy 2,0\nCy Dan 0,0\n",
    "blank rows": "\n" + CLEAN.replace("\n", "\n \n,,\n"),
    "title": "Who knows whom\n\n" + CLEAN,
    "padded title": "Survey,,\nExported:,2024-01-05,\n,,\n" + CLEAN,
    "title and no header": "Who knows whom\n\n" + CLEAN.partition("\n")[2],
    "title as wide as the table": "Who knows whom\n" + CLEAN.replace(",", " "),
    "no header": CLEAN.partition("\n")[2],
    "capitals": CLEAN.replace("source,target,weight", "FROM, To ,WEIGHT"),
    "unknown headings": CLEAN.replace("source,target", "giver,taker"),
    "other order": "weight,target,id,source\n1,Zoë,1,Ana\n2,Cy,2,Zoë\n0,Dan,3,Cy\n",
    "sep line": "sep=|\n" + CLEAN.replace(",", "|"),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "pandas index": ",0,1,2\n0,Ana,Zoë,1\n1,Zoë,Cy,1\n2,Dan,Dan,1\n",
    "R's write.table": '"V1" "V2"\n"1" "Ana" "Zoë"\n"2" "Zoë" "Cy"\n"3" "Dan" "Dan"\n',
    "joined files": CLEAN + CLEAN,
    "comments": "# made by hand\n" + CLEAN + "% the end, at last, really\n",
    "aligned": "  Ana \t Zoë  1\n  Zoë   Cy   1 \n   Cy  Dan   0\n",
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, content):
    graph = ne.read_graph(write(tmp_path, content))
    assert links(graph) == {"Ana-Zoë", "Cy-Zoë"}
    assert len(graph.nodes) == 4


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("a x#1\na x#2\np#1 q\n", {"a-x#1", "a-x#2", "p#1-q"}),
        ("NA null\nnull 007\n007 7\n", {"NA-null", "007-null", "007-7"}),
        ("NA,007\nnull,007\n", {"007-NA", "007-null"}),
        ("7 007\n007 +7\n", {"007-7", "+7-007"}),
        ("1 2.0\n2 3.0\n1e+05 3.0\n", {"1-2", "2-3", "100000-3"}),
        ("1.5 1.50\n1 1.0\n", {"1.5-1.50", "1-1.0"}),
        ("9007199254740993 9007199254740992\n", {"9007199254740992-9007199254740993"}),
        ("#go,#chess\n#go,#poker\n", {"#chess-#go", "#go-#poker"}),
        ("1 2\n#3 4\n2 3\n", {"1-2", "2-3"}),
        ("u v\nv w\n", {"u-v", "v-w"}),
        ("u v\n1 2\n", {"1-2"}),
        ("a b\n", {"a-b"}),
        ("a b\nc d\n", {"a-b", "c-d"}),
        ("node1 node2\nnode3 node4\n", {"node1-node2", "node3-node4"}),
        ("node1 node2\nAnn Bo\n", {"Ann-Bo"}),
        ("source,target\nsource,mid\nmid,target\n", {"mid-source", "mid-target"}),
        ("Ann Lee,Bo Ek\nBo Ek,Cy\n", {"Ann Lee-Bo Ek", "Bo Ek-Cy"}),
        ('"Lee, A" "Ek, B"\n"Ek, B" "Ho, C"\n', {"Ek, B-Lee, A", "Ek, B-Ho, C"}),
        ("1 2\t1\t900\n2 3\t1\t901\n", {"1-2", "2-3"}),
        ("0 1 1\n1 2 1\n2 0 1\n", {"0-1", "1-2", "0-2"}),
        ("1 2 0\n2 3 5\n3 1 9\n1 4 12\n", {"1-2", "2-3", "1-3", "1-4"}),
        ("time,a,b\n0,x,y\n5,y,z\n", {"x-y", "y-z"}),
        ("20 1 2\n20 2 3\n40 3 1\n60 1 2\n", {"1-2", "2-3", "1-3"}),
        ("from to\n5 6 0.5\n6 7 2\n", {"5-6", "6-7"}),
        ("0 1\n", {"0-1"}),
        ("0 1\n1 0\n", {"0-1"}),
    ],
)
def test_names_stay_as_typed_and_the_first_row_is_judged_rightly(tmp_path, content, expected):
    assert links(ne.read_graph(write(tmp_path, content))) == expected


def test_notes_say_what_was_read_and_dropped(tmp_path):
    graph = ne.read_graph(write(tmp_path, "Title\n\nfrom;to\nAnn;Bo\nBo;Ann\nann;ann\n", "a.csv"))
    assert graph.notes[0] == (
        "Read a.csv as an edge list (semicolon-separated text, with a header, links from 'from' "
        "to 'to'): 3 nodes, 1 undirected link."
    )
    for fact in ("'Title'", "1 self-loop", "1 repeated link", "'Ann', 'ann'"):
        assert fact in said(graph)


def test_a_doubtful_first_row_needs_the_header_option(tmp_path):
    path = write(tmp_path, "giver taker\na b\nb c\nc a\n")
    with pytest.raises(ne.InputError, match=r"header=True \(--header\).*--no-header"):
        ne.read_graph(path)
    assert len(ne.read_graph(path, header=True).source) == 3
    assert len(ne.read_graph(path, header=False).source) == 4


def test_a_first_row_that_recurs_far_below_is_a_link(tmp_path):
    ring = "".join(f"n{i} n{(i + 1) % 3000}\n" for i in range(3000))
    assert len(ne.read_graph(write(tmp_path, f"Ann Bo\n{ring}n5 Bo\n")).source) == 3002


def test_columns_are_chosen_by_heading_or_number(tmp_path):
    path = write(tmp_path, "p,q,r,s\na,b,c,0\nd,e,f,1\n")
    assert links(ne.read_graph(path, source_column="R", target_column=1)) == {"a-c", "d-f"}
    assert links(ne.read_graph(path, weight_column="4")) == {"d-e"}
    with pytest.raises(ne.InputError, match=r"--source-column.*'p', 'q', 'r', 's'"):
        ne.read_graph(path, source_column="z")


def test_unnamed_row_numbers_are_not_taken_for_nodes(tmp_path):
    path = write(tmp_path, "".join(f"{i} {i % 7} {(i % 7 + 1 + i % 3) % 7}\n" for i in range(40)))
    with pytest.raises(ne.InputError, match="--source-column"):
        ne.read_graph(path)


def test_weights_can_be_ignored(tmp_path):
    path = write(tmp_path, "source,target,weight\na,b,0\nb,c,heavy\n")
    with pytest.raises(ne.InputError, match=r"line 3 has 'heavy'.*--weight-column none"):
        ne.read_graph(path)
    assert len(ne.read_graph(path, weight_column="none").source) == 2


def test_another_code_page_is_noted_and_can_be_named(tmp_path):
    path = write(tmp_path, "Юг,Север\nЮг,Запад\n".encode("cp1251"))
    assert "--encoding" in said(ne.read_graph(path))
    assert "Юг" in ne.read_graph(path, encoding="cp1251").nodes


def test_snap_is_undirected_until_asked(tmp_path):
    path = write(
        tmp_path, "# Directed graph\n# Nodes: 2 Edges: 3\n# FromNodeId\tToNodeId\n0\t1\n1\t0\n"
    )
    graph = ne.read_graph(path)
    assert links(graph) == {"0-1"}
    assert "--directed" in said(graph)
    assert "cut short" in said(graph)
    assert links(ne.read_graph(path, directed=True)) == {"0-1", "1-0"}


def test_konect_declares_direction_and_nodes(tmp_path):
    path = write(tmp_path, KONECT, "out.friends")
    graph = ne.read_graph(path)
    assert (links(graph), graph.nodes.tolist()) == ({"3-1", "1-3", "2-1"}, [1, 2, 3, 4])
    assert links(ne.read_graph(path, directed=False)) == {"1-3", "1-2"}


def test_gephi_types_give_the_direction(tmp_path):
    text = "Source,Target,Type,Id,Label,Weight\nb,a,Directed,0,,1\n"
    assert links(ne.read_graph(write(tmp_path, text))) == {"b-a"}
    mixed = write(tmp_path, text + "a,c,Undirected,1,,1\n")
    with pytest.raises(ne.InputError, match=r"line 3 mixes.*--undirected"):
        ne.read_graph(mixed)
    assert links(ne.read_graph(mixed, directed=False)) == {"a-b", "a-c"}


def test_contact_lists_carry_their_classes(tmp_path):
    graph = ne.read_graph(write(tmp_path, "20\t3\t1\tB\tA\n20\t1\t2\tA\tA\n40\t2\t3\tA\tB\n"))
    assert graph.attributes["class"].tolist() == ["A", "A", "B"]


@pytest.mark.parametrize("save", [nx.write_edgelist, nx.write_weighted_edgelist])
def test_networkx_edge_lists(tmp_path, save):
    save(nx.karate_club_graph(), tmp_path / "k.txt")
    graph = ne.read_graph(tmp_path / "k.txt").to_networkx()
    assert set(map(frozenset, graph.edges)) == set(map(frozenset, nx.karate_club_graph().edges))


@pytest.mark.parametrize("index", [True, False])
@pytest.mark.parametrize("kind", ["csv", "parquet", "excel"])
def test_frames_saved_by_pandas(tmp_path, kind, index):
    pytest.importorskip({"csv": "pandas", "parquet": "pyarrow", "excel": "openpyxl"}[kind])
    frame = pd.DataFrame({"src": ["007", "NA"], "dst": [7, 8], "weight": [1.5, 2]}, index=[5, 3])
    path = tmp_path / f"links.{kind.replace('excel', 'xlsx')}"
    getattr(frame, f"to_{kind}")(path, index=index)
    packed = write(tmp_path, gzip.compress(path.read_bytes()), path.name + ".gz")
    assert links(ne.read_graph(path)) == links(ne.read_graph(packed)) == {"007-7", "8-NA"}


@pytest.mark.parametrize("row", [0, 2])
def test_a_spreadsheets_error_is_a_cell_and_no_comment(row, tmp_path):
    lines = ["1,2", "2,3", "3,1", "3,4", "4,5"]
    lines.insert(row, "#DIV/0!,5")
    (tmp_path / "links.csv").write_text("\n".join(["source,target", *lines]))
    graph = ne.read_graph(tmp_path / "links.csv")
    assert len(graph.source) == 6
    assert "All nodes are whole numbers but '#DIV/0!'." in graph.notes
