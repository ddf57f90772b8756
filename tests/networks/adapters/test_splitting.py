import pandas as pd
import pytest

import netevalues as ne


def contacts(times):
    return pd.DataFrame({"source": list("aabc"), "target": list("bbcd"), "time": times})


def links(networks):
    return {span: sorted(graph.to_networkx().edges) for span, graph in networks.items()}


def test_spans_are_half_open_and_share_the_nodes():
    networks = ne.split_links(contacts([0.3, 0.1, 0.39, 0.7]), 0.1)
    assert links(networks) == {
        "0.1 to 0.2": [("a", "b")],
        "0.3 to 0.4": [("a", "b"), ("b", "c")],
        "0.7 to 0.8": [("c", "d")],
    }
    assert all(len(graph.nodes) == 4 for graph in networks.values())


@pytest.mark.parametrize("zone", [None, "Europe/Paris"])
def test_dates_are_cut_at_midnight(zone):
    times = ["2024-01-01 09:00", "2024-01-01 23:59", "2024-01-02 00:00", "2024-01-04 01:00"]
    frame = contacts(pd.DatetimeIndex(times, tz=zone))
    days = ne.split_links(frame, "1D")
    assert [span[:10] for span in days] == ["2024-01-01", "2024-01-02", "2024-01-04"]
    assert len(ne.split_links(frame, edges=["2024-01-01", "2024-01-02", "2024-02-01"])) == 2


def test_rows_outside_the_edges_are_counted():
    (network,) = ne.split_links(contacts([1, 2, 3, 9]), edges=[2, 9], bipartite=True).values()
    assert (len(network.rows), len(network.row)) == (3, 2)
    assert any("left out: 2 of 4" in note for note in network.notes)


def test_spans_of_one_file_are_different_batches_but_each_counts_once(tmp_path):
    contacts([1, 2, 11, 12]).to_csv(tmp_path / "c.csv", index=False)
    groups, sequence = [{"a", "b"}, {"c", "d"}], ne.SequentialTest()
    for graph in ne.split_links(ne.read_links(tmp_path / "c.csv"), 10).values():
        sequence.update(ne.community_test(graph, groups))
    assert len(sequence) == 2
    for again in (graph, ne.read_graph(tmp_path / "c.csv")):
        with pytest.raises(ne.InputError, match="same file"):
            sequence.update(ne.community_test(again, groups))


@pytest.mark.parametrize(
    "times, options",
    [
        ([1, 2, 3, 4], {}),
        ([1, 2, 3, 4], {"every": 0}),
        ([1, 2, 3, 4], {"every": 1e-9}),
        ([1, 2, 3, 4], {"every": "1D"}),
        ([1, 2, 3, 4], {"every": 1, "time": "t"}),
        ([1, 2, 3, 4], {"edges": [3, 2]}),
        ([1, 2, None, 4], {"every": 1}),
        (list("wxyz"), {"every": 1}),
        (pd.date_range("2024", periods=4), {"every": 3600}),
    ],
)
def test_bad_splits(times, options):
    with pytest.raises(ne.InputError):
        ne.split_links(contacts(times), **options)


def test_two_school_days(real_data):
    days = ne.split_links(ne.read_links(real_data / "graphs/primaryschool.csv"), 86400)
    assert [len(graph.source) for graph in days.values()] == [5901, 5541]  # from sort -u
