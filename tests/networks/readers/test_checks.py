"""Readings that could mislead get a caution or a question, whose advice leads to the truth."""

import json

import numpy as np
import pandas as pd
import pytest
from advice import follow, offered
from command_line import refused, run_json
from file_samples import MATRIX, cells, links, write
from scipy import sparse

import netevalues as ne
from netevalues.networks.adapters.conversion import as_graph
from netevalues.networks.data.weights import link_weights
from netevalues.networks.readers import large_files

KINDS = "from,to,{}\na,b,advice\nb,c,advice\nc,d,friend\nd,a,friend\na,c,friend\nb,d,friend\n"
MIXED = {
    "pajek": "*Vertices 5\n*Arcs\n1 2\n2 3\n4 1\n*Edges\n3 4\n4 5\n",
    "gephi": "Source,Target,Type\n3,4,Undirected\n1,2,Directed\n2,3,Directed\n4,1,Directed\n"
    "4,5,Undirected\n",
}
NOMINATIONS = "id,friend1,friend2,friend3\n1,2,3,\n2,1,,\n3,4,5,1\n4,,,\n5,2,,\n"
NOMINATED = {"1-2", "1-3", "2-1", "3-4", "3-5", "3-1", "5-2"}


def codes(data):
    return [note.code for note in data.cautions]


@pytest.mark.parametrize(
    ("content", "arcs"),
    [
        ("a b\nb a\nb c\n", "a-b b-a b-c"),
        ("pre,post\nb,a\nb,c\n", "b-a b-c"),
        ("# Directed graph\n2 1\n2 3\n", "2-1 2-3"),
        ("x,y,weight\n1,2,1\n2,1,1\n2,3,1\n3,2,0\n", "1-2 2-1 2-3"),
        (
            "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 1 target 2 ] "
            "edge [ source 2 target 1 ] edge [ source 3 target 2 ] ]",
            "1-2 2-1 3-2",
        ),
    ],
)
def test_a_lost_direction(tmp_path, content, arcs):
    path = write(tmp_path, content)
    assert codes(ne.read_graph(path)) == ["direction-lost"]
    directed, undirected = follow(ne.read_graph, path)
    assert (links(directed), undirected.directed) == (set(arcs.split()), False)
    assert not directed.cautions + undirected.cautions


def test_a_lost_direction_in_a_long_list_and_in_a_stream(tmp_path, monkeypatch):
    monkeypatch.setattr("netevalues.networks.detect.checks._LINKS_COMPARED", 500)
    ends = np.random.default_rng(0).integers(200, size=(3000, 2))
    path = write(tmp_path, "".join(f"{a} {b}\n" for a, b in ends))
    assert codes(ne.read_graph(path)) == ["direction-lost"]
    monkeypatch.setattr(large_files, "LARGE_FILE", 0)
    stream = large_files.open_network(path, bipartite=False)
    list(stream.chunks())
    assert "direction-lost" in [note.code for note in stream.notes]


@pytest.mark.parametrize(
    "content",
    [
        "source,target\na,b\nb,c\nc,a\n",
        "a b\nb a\nb c\nc b\n",
        "Source,Target,Type\na,b,Undirected\nb,a,Undirected\nb,c,Undirected\n",
        "from,to,weight,book\na,b,2,1\nb,c,5,1\n",
        "from,to,family\n" + "".join(f"a{at % 3},b{at},f{at % 3}\n" for at in range(12)),
    ],
)
def test_clean_files_are_quiet(tmp_path, content):
    assert not ne.read_graph(write(tmp_path, content)).cautions


@pytest.mark.parametrize("heading", ["type", "Beziehung"])
def test_relations_in_a_column(tmp_path, heading):
    path = write(tmp_path, KINDS.format(heading))
    (caution,) = ne.read_graph(path).cautions
    which, column, merged = offered(caution)
    for options in (which, which | column, {"relation": "ADVICE"}):
        graph = ne.read_graph(path, **options)
        assert (links(graph), graph.cautions) == ({"a-b", "b-c"}, ())
    assert not ne.read_graph(path, **merged).cautions
    assert cells(ne.read_bipartite(path, relation="advice")) == {"a-b", "b-c"}
    assert "2 undirected links" in run_json(f"community {path} --relation advice")["notes"][0]
    assert "'friend'" in refused(f"community {path} --relation foe --relation-column 3")


def test_relations_as_numbers_and_as_attributes(tmp_path):
    path = write(tmp_path, "1 a b\n1 b c\n2 a c\n")
    assert links(ne.read_graph(path, relation=2, relation_column=1)) == {"a-c"}
    ties = [{"source": 0, "target": at, "tie": tie} for at, tie in ((1, "kin"), (2, "work"))]
    path = write(tmp_path, json.dumps({"nodes": [{}, {}, {}], "links": ties}))
    assert links(ne.read_graph(path, relation="work", relation_column="tie")) == {"0-2"}


def test_the_only_amounts_are_the_weights_unless_they_would_take_a_link_away(tmp_path):
    rows = "".join(f"a{at},b{at % 7},{at % 5 + 2},2020\n" for at in range(2100))
    path = write(tmp_path, "from,to,minutes,year\n" + rows)
    graph = ne.read_graph(path)
    assert link_weights(graph).sum() == 8400 and "weights in 'minutes'" in graph.notes[0]
    for late in ("0", "", "long"):
        graph = ne.read_graph(write(tmp_path, f"from,to,minutes,year\n{rows}x,y,{late},2020\n"))
        assert (len(graph.source), graph.entries) == (2101, None)


def test_several_amounts_beside_repeats(tmp_path):
    path = write(tmp_path, "from,to,minutes,cost\na,b,9,3\na,b,4,2\nb,c,6,8\n")
    assert codes(ne.read_graph(path)) == ["unused-numbers"]
    assert [link_weights(x).tolist() for x in follow(ne.read_graph, path)] == [[13, 6], [2, 1]]


def test_the_values_of_d3(tmp_path):
    def read(*values):
        ties = [{"source": 0, "target": at, "value": x} for at, x in enumerate(values, 1)]
        return ne.read_graph(write(tmp_path, json.dumps({"nodes": [{}] * 3, "links": ties})))

    assert link_weights(read(9, 2)).tolist() == [9, 2]
    assert len(read(9, 0).source) == 2


def test_numbers_that_may_be_ids_or_positions(tmp_path):
    def read(target):
        nodes, ties = [{"id": name} for name in "123"], [{"source": 1, "target": target}]
        return ne.read_graph(write(tmp_path, json.dumps({"nodes": nodes, "links": ties})))

    assert (links(read(2)), codes(read(2))) == ({"2-3"}, ["ends-by-position"])
    assert (links(read(3)), codes(read(3))) == ({"1-3"}, [])


@pytest.mark.parametrize("content", MIXED.values(), ids=MIXED)
def test_arcs_beside_edges(tmp_path, content):
    directed, undirected = follow(ne.read_graph, write(tmp_path, content))
    assert links(directed) == {"1-2", "2-3", "4-1", "3-4", "4-3", "4-5", "5-4"}
    assert links(undirected) == {"1-2", "2-3", "1-4", "3-4", "4-5"}


@pytest.mark.parametrize(
    "content",
    [
        NOMINATIONS,
        "Class 5\n\n" + NOMINATIONS.upper().replace(",", ";"),
        "id,friend1,friend2,friend3\n1,2,3,NA\n2,1,NA,NA\n3,4,5,1\n4,NA,NA,NA\n5,2,NA,NA\n",
        "id,friend1,friend2,friend3\n1,2,3,0\n2,1,0,0\n3,4,5,1\n4,0,0,0\n5,2,0,0\n",
    ],
)
def test_a_sheet_of_nominations(tmp_path, content):
    graph = ne.read_graph(write(tmp_path, content))
    assert (links(graph), graph.directed, graph.cautions) == (NOMINATED, True, ())


def test_nominations_beside_another_column(tmp_path):
    lines = zip(NOMINATIONS.split(), ("sex", *"fmfmf"), strict=True)
    path = write(tmp_path, "".join(f"{line},{sex},\n" for line, sex in lines))
    (graph,) = follow(ne.read_graph, path, format="adjacency")
    assert (links(graph), graph.cautions) == (NOMINATED, ())
    with pytest.raises(ne.InputError, match="melt"):
        ne.community_test(pd.read_csv(write(tmp_path, NOMINATIONS)))


def test_adjacency_lists(tmp_path):
    lines = "# by networkx\nAnn Bo Cy Di\nBo Cy\nCy\nDi\nEd\n"
    graph = ne.read_graph(write(tmp_path, lines, "a.adjlist"))
    assert (links(graph), len(graph.nodes)) == ({"Ann-Bo", "Ann-Cy", "Ann-Di", "Bo-Cy"}, 5)
    path = write(tmp_path, "1 2 3\n2 1\n3 4 5 1\n4\n5 2\n")
    with pytest.raises(ne.InputError) as error:
        ne.read_graph(path)
    assert links(ne.read_graph(path, **offered(error.value)[-1])) == NOMINATED
    network = ne.read_bipartite(write(tmp_path, "bee,rose,mint\nfly\n"), format="adjacency")
    assert (cells(network), len(network.rows)) == ({"bee-rose", "bee-mint"}, 2)
    path = write(tmp_path, "age,name,first,second\n9,Ann,Bo,Cy\n8,Bo,Cy,\n")
    graph = ne.read_graph(path, format="adjacency", source_column="name", skip_columns="age")
    assert links(graph) == {"Ann-Bo", "Ann-Cy", "Bo-Cy"}


@pytest.mark.parametrize(
    ("content", "options"),
    [(NOMINATIONS, {}), (KINDS.format("type"), {"relation": "advice"}), (MATRIX, {})],
)
@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-16"),
        lambda text: text.replace(",", "\t"),
        str.upper,
        lambda text: "Our study\n" + text,
    ],
)
def test_another_way_of_saving_reads_the_same(tmp_path, content, options, save):
    plain, other = (ne.read_graph(write(tmp_path, x), **options) for x in (content, save(content)))
    assert (set(map(str.lower, links(other))), other.cautions) == (links(plain), ())


def test_levels_of_one_taxon_are_not_the_two_ends(tmp_path):
    rng = np.random.default_rng(0)
    rows = [(rng.integers(8), rng.integers(9), rng.integers(9)) for _ in range(90)]
    text = "".join(
        f"s{site},fish{fish},prey{prey},class{prey // 3},2\n" for site, fish, prey in rows
    )
    path = write(tmp_path, "area,taxon,level1,level2,w\n" + text)
    truth = {f"fish{fish}-prey{prey}" for _, fish, prey in rows}
    assert truth in map(cells, follow(ne.read_bipartite, path))


def test_keys_and_values_are_no_links(tmp_path):
    rows = "".join(f"{at},from,p{at % 4}\n{at},to,b{at % 5}\n{at},weight,2\n" for at in range(12))
    path = write(tmp_path, "k,attribute,value\n" + rows)
    assert "--source-column" in refused(f"degrees {path}")


def test_names_that_differ_in_case(tmp_path):
    assert codes(ne.read_graph(write(tmp_path, "Anna,JONAS\nJonas,Anna\n"))) == ["twin-names"]


def test_constants_beside_a_small_matrix(tmp_path):
    text = "label,Group,numOtus,Otu1,Otu2,Otu3\n0.03,a,3,5,0,1\n0.03,b,3,0,2,0\n0.03,c,3,1,0,0\n"
    (network,) = follow(ne.read_bipartite, write(tmp_path, text))
    assert cells(network) == {"a-Otu1", "a-Otu3", "b-Otu2", "c-Otu1"}


def test_a_full_column_between_others_of_the_margin(tmp_path):
    rows = "".join(f"s{k},7{k}.5,{k + 3},1.{k}5,{k % 2 * 90},{k % 3},{k // 4}\n" for k in range(6))
    network = ne.read_bipartite(write(tmp_path, "site,lat,depth,temp,a,b,c\n" + rows))
    assert network.columns.tolist() == ["a", "b", "c"]


def test_a_symmetric_matrix_whose_sides_are_named_in_two_ways(tmp_path):
    values = np.random.default_rng(0).integers(1, 200, (12, 12))
    values = (values + values.T) * (1 - np.eye(12, dtype=int))
    rows = [f"area {k}," + ",".join(map(str, row)) for k, row in enumerate(values)]
    graph = ne.read_graph(write(tmp_path, "\n".join([",A,B,C,D,E,F,G,H,I,J,K,L", *rows])))
    assert (len(graph.nodes), len(graph.source), graph.directed) == (12, 66, False)


def test_a_matrix_is_told_which_column_names_its_rows(tmp_path):
    path = write(tmp_path, "site,plot,a,b,c\nx,7,1,0,0\nx,9,0,2,1\n")
    network = ne.read_bipartite(path, format="matrix", source_column="plot")
    assert cells(network) == {"7-a", "9-b", "9-c"}
    assert cells(ne.read_bipartite(path, skip_columns="site,plot")) == cells(network)


def test_bands_above_and_beside_a_matrix(tmp_path):
    text = ",,FRONT,,BACK,\n,,a,b,c,d\nFRONT,a,,1,,\n,b,1,,2,\nBACK,c,,2,,1\n,d,,,1,\n"
    graph = ne.read_graph(write(tmp_path, text), skip_rows=1)
    assert links(graph) == {"a-b", "b-c", "c-d"}


@pytest.mark.parametrize("row", ["Draft", "g,g,g"])
def test_a_stray_line_of_a_matrix_can_be_skipped(tmp_path, row):
    path = write(tmp_path, f",a,b\nx,1,0\n{row}\ny,0,1\nz,1,1\n")
    assert cells(follow(ne.read_bipartite, path)[0]) == {"x-a", "y-b", "z-a", "z-b"}


@pytest.mark.parametrize("separator", [",", " "])
@pytest.mark.parametrize(("name", "last"), [("site, ", "NA"), ("site, ", "0"), ("s", "0")])
def test_a_wide_matrix(tmp_path, separator, name, last):
    counts = np.random.default_rng(0).poisson(0.3, (5, 300))
    rows = [[f'"{name}{at}"', *map(str, row[:-1]), last] for at, row in enumerate(counts)]
    rows.insert(0, ['""', *(f'"sp {at}"' for at in range(300))])
    network = ne.read_bipartite(write(tmp_path, "\n".join(map(separator.join, rows))))
    assert cells(network) == {f"{name}{i}-sp {j}" for i, j in np.argwhere(counts[:, :-1])}


def test_a_late_fraction_in_a_wide_matrix_of_counts(tmp_path, monkeypatch):
    monkeypatch.setattr("netevalues.io.source.BLOCK", 2**14)
    rows = ["0," * 1100 + "3"] * 99 + ["0.5," + "0," * 1099 + "007"]
    network = ne.read_bipartite(write(tmp_path, "\n".join(rows)), format="matrix")
    assert network.entries.weights.tolist() == [3] * 99 + [0.5, 7]


def test_a_sparse_file_may_not_declare_any_size(tmp_path):
    sparse.save_npz(tmp_path / "a.npz", sparse.coo_matrix(([1], ([0], [1])), (10**9, 10**9)))
    for read in (ne.read_graph, ne.read_bipartite):
        with pytest.raises(ne.InputError, match="past the limit"):
            read(tmp_path / "a.npz")


def test_a_frame_loses_its_direction_with_a_caution():
    frame = pd.DataFrame({"from": list("abbc"), "to": list("bacd")})
    assert codes(as_graph(frame)) == ["direction-lost"]
    assert not codes(as_graph(frame, directed=False)) + codes(as_graph(frame[1:]))


@pytest.mark.parametrize("gap", ["", "NA"])
def test_links_without_an_end(tmp_path, gap):
    path = write(tmp_path, f"from,to\n1,2\n2,{gap}\n2,3\n{gap},4\n3,4\n")
    (graph,) = follow(ne.read_graph, path)
    assert (links(graph), graph.nodes.dtype.kind) == ({"1-2", "2-3", "3-4"}, "i")
    assert any("Skipped 2 rows" in note for note in graph.notes)
    assert run_json(f"inspect {path} --skip-missing")["shape"] == "4 nodes, 3 links"


def test_a_matrix_with_several_headings_and_labels(tmp_path):
    text = (
        "A survey,,Genus,Rosa,Rosa,Erica,,\n,,species,alba,nitida,sp.,,\n"
        "Genus,Species,#,7,8,9,mean,sd\nApis,sp.,1,2,0,0,0.7,1.2\n"
        "Apis,dorsata,2,0,1,1,0.7,0.6\nOsmia,sp.,1,0,0,3,1,1.7\n,,C =,0.44,,,,\n"
    )
    ways = {"skip_rows": "1-2,7-99", "skip_columns": "3-3,7-99", "header": True}
    network = ne.read_bipartite(write(tmp_path, text), source_column="Genus,Species", **ways)
    assert cells(network) == {"Apis sp.-7", "Apis dorsata-8", "Apis dorsata-9", "Osmia sp.-9"}


def test_links_with_many_traits_are_no_matrix(tmp_path):
    frame = pd.DataFrame(np.random.default_rng(0).random((12, 11)) + 1, range(1, 13))
    frame = frame.add_prefix("trait")
    frame.insert(0, "grass", list("abcd") * 3)
    frame.insert(1, "grazer", list("xyz") * 4)
    path = write(tmp_path, frame.to_csv())
    source, target = offered(ne.read_bipartite(path).cautions[0])
    network = ne.read_bipartite(path, **source, **target)
    assert (len(network.rows), len(network.columns), len(network.row)) == (4, 3, 12)


def test_full_counts_beside_names_are_not_taken_for_nodes_in_silence(tmp_path):
    counts = np.array([[150, 14, 2, 4], [120, 20, 5, 4], [77, 11, 7, 13], [82, 36, 15, 7]] * 3)
    frame = pd.DataFrame(
        counts + np.arange(12)[:, None] // 8, columns=["she", "by turns", "he", "both"]
    )
    frame.insert(0, "chore", list("abcdefghijkl"))
    (network,) = follow(ne.read_bipartite, write(tmp_path, frame.to_csv(index=False)))
    assert (len(network.rows), len(network.columns)) == (12, 4)


def test_a_trait_of_one_end_is_no_weight(tmp_path):
    rows = [f"{plant},{bee},{depth}" for plant, depth in ("a0", "b2", "c5") for bee in "xyz"]
    path = write(tmp_path, "\n".join(["plant,pollinator,depth", *rows[1:], ""]))
    assert not ne.read_bipartite(path).cautions


@pytest.mark.parametrize(
    ("row", "expected"),
    [("Total,4", ["unlinked-group"]), ("eve,2", []), ("eve,２", ["twin-names", "unlinked-group"])],
)
def test_a_group_that_only_the_partition_knows(row, expected, tmp_path):
    groups = ne.read_partition(write(tmp_path, f"node,group\nann,1\nbo,1\ncy,2\ndi,2\n{row}\n"))
    result = ne.community_test([("ann", "bo"), ("cy", "di"), ("bo", "cy")], groups)
    assert [caution.code for caution in result.cautions] == expected
