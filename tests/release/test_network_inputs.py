"""Networks and tables that release 0.1.0 read rightly, and that must stay readable."""

import pickle

import numpy as np
import pandas as pd
import pytest

import netevalues as ne
from netevalues._utils.notes import at_level

RING = np.roll(np.eye(7, dtype=int), 1, axis=0) + np.roll(np.eye(7, dtype=int), -1, axis=0)


def written(tmp_path, text):
    (path := tmp_path / "file.csv").write_text(text)
    return path


def doubts(data):
    """The codes of the cautions, as they are after a trip to another process."""
    return [note.code for note in at_level(pickle.loads(pickle.dumps(data.notes)), "caution")]


def named(values, last):
    names = [*"abcdef", last]
    return pd.DataFrame(values, names, names)


@pytest.mark.parametrize("weight", [1, 3])
@pytest.mark.parametrize("last", ["All", "Sum", "Total"])
def test_a_last_node_that_is_no_total_stays(tmp_path, last, weight):
    frame = named(RING * weight, last)
    result = ne.degree_heterogeneity_test(frame, prior="uniform")
    assert result.table.ones.tolist() == [2] * 7
    assert any(repr(last) in text for text in result.cautions)
    graph = ne.read_graph(written(tmp_path, frame.to_csv()))
    assert (len(graph.nodes), len(graph.source)) == (7, 7)
    assert set(doubts(graph)) == {"no-totals"}


def test_a_last_node_called_all_stays_without_links(tmp_path):
    graph = ne.read_graph(written(tmp_path, named(np.pad(RING[:6, :6], (0, 1)), "All").to_csv()))
    assert (len(graph.nodes), len(graph.source)) == (7, 5)


def test_a_node_named_like_a_measure_stays_if_both_sides_have_the_same_names(tmp_path):
    frame = named(2 - 2 * np.eye(7, dtype=int), "value")
    assert len(ne.read_graph(written(tmp_path, frame.to_csv())).source) == 21


def test_a_last_group_that_is_no_total_stays(tmp_path):
    table = ne.read_table(written(tmp_path, "g,ones,size\na,3,30\nb,9,20\nAll,4,22\n"))
    assert (table.ones.tolist(), doubts(table)) == ([3, 9, 4], ["no-totals"])


@pytest.mark.parametrize("heading", ["rate", "mean"])
def test_counts_may_be_headed_like_a_statistic(tmp_path, heading):
    path = written(tmp_path, f"site,{heading},n\na,20,30\nb,0,20\n")
    table = ne.read_table(path)
    assert (table.ones.tolist(), table.sizes.tolist()) == ([20, 0], [30, 20])
    assert doubts(table) == ["statistic-as-counts"]
    assert not doubts(ne.read_table(path, outcome_column=heading))


@pytest.mark.parametrize(
    ("heading", "expected"), [("count", []), ("rate", ["rival-ends"]), ("seen", ["rival-ends"])]
)
def test_years_may_be_one_end_of_the_links(tmp_path, heading, expected):
    text = f"year,taxon,{heading}\n2001,ant,3\n2001,bee,2\n2002,ant,5\n2003,cat,2\n"
    network = ne.read_bipartite(written(tmp_path, text))
    assert (list(network.rows), list(network.columns)) == (
        ["2001", "2002", "2003"],
        ["ant", "bee", "cat"],
    )
    assert doubts(network) == expected


def test_unix_times_before_the_ends_name_no_rows_of_a_matrix(tmp_path):
    text = "ts,a,b\n1600000500,1,7\n1600000100,2,8\n1600000900,1,8\n1600000300,3,9\n"
    network = ne.read_bipartite(written(tmp_path, text))
    assert (list(network.rows), list(network.columns)) == ([1, 2, 3], [7, 8, 9])
