"""The same data is known in any form, and new data is let in."""

import gzip
import json
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import netevalues as ne
from netevalues.spikes.adapters.activity import as_raster

NAMES = [f"n{number}" for number in range(40)]
GRAPH = nx.relabel_nodes(nx.gnm_random_graph(40, 160, seed=0), dict(enumerate(NAMES)))
LINKS = nx.to_pandas_edgelist(GRAPH)
GROUPS = {name: number % 2 for number, name in enumerate(NAMES)}


def is_refused(first, second):
    sequence = ne.SequentialTest().update(first)
    try:
        sequence.update(second)
    except ne.InputError as error:
        assert "already in the sequence" in str(error)
        assert (
            "looks like that of 'batch 1'" in sequence.update(second, allow_repeat=True).cautions[0]
        )
        return True
    return False


def matrix(seed, shape=(20, 30)):
    return np.random.default_rng(seed).random(shape) < 0.3


def trains(seed, seconds=100):
    rng = np.random.default_rng(seed)
    return {name: np.sort(rng.uniform(0, seconds, 8 * seconds)).round(5) for name in "abc"}


def look(spikes, bin_size=0.005, **options):
    return ne.stationarity_test(ne.bin_spikes(spikes, bin_size, **options))


def from_file(path, write):
    write(path)
    return ne.read_graph(path)


FORMS = {
    "itself": lambda _: GRAPH,
    "shuffled": lambda _: LINKS.sample(frac=1, random_state=0),
    "reversed": lambda _: LINKS.rename(columns={"source": "target", "target": "source"}),
    "gzip": lambda at: from_file(at / "a.csv.gz", lambda p: LINKS.to_csv(p, index=False)),
    "graphml": lambda at: from_file(at / "a.graphml", lambda p: nx.write_graphml(GRAPH, p)),
    "chunks": lambda _: ne.LinkChunks(lambda: [(LINKS.source, LINKS.target)]),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_network_is_known_in_any_form(form, tmp_path):
    again = ne.community_test(FORMS[form](tmp_path), GROUPS)
    assert is_refused(ne.community_test(GRAPH, GROUPS), again)


def test_a_network_is_known_renumbered_trimmed_and_in_another_test():
    first, order = ne.community_test(GRAPH, GROUPS), np.random.default_rng(0).permutation(NAMES)
    renumbered = nx.to_numpy_array(GRAPH, order.tolist())
    assert is_refused(first, ne.community_test(renumbered, np.arange(40) % 3))
    some = dict(list(GROUPS.items())[:30])
    assert is_refused(first, ne.community_test(GRAPH, some, drop_unlabelled=True))
    assert is_refused(first, ne.degree_heterogeneity_test(GRAPH))
    assert is_refused(first, ne.structure_test(GRAPH, "triangles", effort=0.1))
    with pytest.raises(ne.InputError, match="given twice"):
        ne.merge([first, ne.community_test(LINKS, GROUPS)], "product")


def test_an_undirected_graph_is_known_with_its_links_both_ways():
    graph = nx.convert_node_labels_to_integers(GRAPH)
    found = ne.community_test(graph, seed=0)
    assert is_refused(found, ne.community_test(graph.to_directed(), np.arange(40) % 2))
    assert is_refused(found, ne.degree_heterogeneity_test(nx.to_numpy_array(graph)))


@pytest.mark.parametrize("dated", [False, True])
def test_spans_of_one_list_of_links_are_new_unless_they_overlap(dated):
    rng = np.random.default_rng(0)
    links = pd.DataFrame(rng.integers(40, size=(900, 3)), columns=["source", "target", "time"])
    day = pd.Timestamp("2020-01-01")

    def span(start, stop, frame=links):
        edges = [start, stop]
        if dated:
            frame = frame.assign(time=day + pd.to_timedelta(frame["time"], "D"))
            edges = [day + pd.Timedelta(days=edge) for edge in edges]
        (graph,) = ne.split_links(frame, edges=edges).values()
        return ne.community_test(graph, dict(enumerate(np.arange(40) % 2)))

    assert not is_refused(span(0, 10), span(10, 20))
    assert is_refused(span(0, 10), span(9, 20, links[::-1]))
    again = links[links["time"] < 10].iloc[:, :2]
    assert is_refused(span(0, 10), ne.community_test(again, dict(enumerate(np.arange(40) % 2))))
    assert not is_refused(
        span(0, 10), span(0, 10, links.assign(target=rng.permutation(links["target"])))
    )


def test_a_matrix_is_known_transposed_sparse_and_as_two_layers():
    first = ne.degree_heterogeneity_test(matrix(0))
    for form in (matrix(0).T, sparse.csr_array(matrix(0)), matrix(0)[::-1]):
        assert is_refused(first, ne.degree_heterogeneity_test(form))
    assert is_refused(first, ne.community_test(matrix(0), (np.arange(20) % 2, np.arange(30) % 2)))


def test_a_large_graph_is_known_streamed_and_suspected_after_one_more_link():
    rng = np.random.default_rng(0)
    links, labels = rng.integers(5000, size=(80_000, 2)), pd.Series(np.arange(5000) % 4)
    first = ne.community_test(links, labels)
    chunks = ne.LinkChunks(lambda: (tuple(part.T) for part in np.array_split(links[::-1], 3)))
    assert is_refused(first, ne.community_test(chunks, labels))
    sequence = ne.SequentialTest().update(first).update(ne.community_test(links[1:], labels))
    assert [note.code for note in sequence.cautions] == ["overlap-suspected"]


def test_new_networks_enter_even_with_equal_degrees_or_equal_by_chance():
    sequence, graph, rng = ne.SequentialTest(), GRAPH.copy(), np.random.default_rng(0)
    for seed in range(40):
        nx.double_edge_swap(graph, 160, 10_000, seed)
        sequence.update(ne.community_test(graph, GROUPS))
        sequence.update(ne.degree_heterogeneity_test(rng.random((2, 2)) < 0.5))
        sequence.update(ne.stationarity_test(rng.random((1, 6)) < 0.3))
        sequence.update(ne.stationarity_test(np.tile([1, 0, 0, 0], 3)))
    assert len(sequence) == 160


def test_complete_graphs_are_told_apart_by_their_weights():
    def weighted(seed):
        weights = np.triu(np.random.default_rng(seed).gamma(2, size=(20, 20)), 1)
        return ne.community_test(weights + weights.T, np.arange(20) % 2, weight=True)

    assert is_refused(weighted(0), weighted(0))
    assert not is_refused(weighted(0), weighted(1))


@pytest.mark.parametrize("shape", [(20, 30), (5, 6)])
def test_a_cell_that_is_run_again_gains_nothing_from_learning(shape):
    for seed in range(10):
        noise, sequence = matrix(seed, shape), ne.SequentialTest()
        unlearned = ne.degree_heterogeneity_test(noise).log_evalue
        sequence.update(ne.degree_heterogeneity_test(noise, prior=sequence.learned_prior()))
        again = ne.degree_heterogeneity_test(noise, prior=sequence.learned_prior())
        assert again.log_evalue <= unlearned
        assert any("fitted on this very data" in x for x in again.cautions) == (shape == (20, 30))


def test_nothing_is_learned_from_counts_that_are_too_alike_to_be_new():
    def again(first, second):
        sequence = ne.SequentialTest().update(ne.contingency_test(*first))
        return ne.contingency_test(*second, prior=sequence.learned_prior())

    rng = np.random.default_rng(0)
    cells = rng.random((200, 40)) < 0.3
    whole, trimmed = ((x.sum(axis=1), [x.shape[1]] * 200) for x in (cells, cells[:, :-4]))
    for second in (whole, trimmed):
        result = again(whole, second)
        assert result.log_evalue == ne.contingency_test(*second).log_evalue < 0
        assert "closer to an earlier batch" in result.cautions[0]
    densities = rng.beta(20, 40, 200)
    for _ in range(20):
        first, second = ((rng.binomial(40, densities), [40] * 200) for _ in range(2))
        assert not again(first, second).cautions
    few = [10, 22], [40, 40]
    assert again(few, few).log_evalue > ne.contingency_test(*few).log_evalue


def test_a_learned_prior_knows_spikes_and_table_files_after_a_reload(tmp_path):
    (tmp_path / "t.csv").write_text("ones,size\n5,50\n25,50\n")
    raster, events = ne.bin_spikes(trains(0), 0.005, t_stop=100), np.arange(1, 90, 3)
    for number, test in enumerate(
        [
            lambda x: ne.contingency_test(ne.read_table(tmp_path / "t.csv"), prior=x),
            lambda x: ne.stationarity_test(raster, prior=x),
            lambda x: ne.response_test(trains(0), events, stop=1, prior=x),
            lambda x: ne.community_test(GRAPH, GROUPS, prior=x),
        ]
    ):
        ne.SequentialTest().update(first := test("adaptive")).save(tmp_path / f"{number}.json")
        again = test(ne.SequentialTest.load(tmp_path / f"{number}.json").learned_prior())
        assert again.log_evalue == first.log_evalue
        assert "fitted on this very data" in again.cautions[-1]


def test_a_found_partition_pays_on_its_own_graph_alone():
    first, second = (nx.planted_partition_graph(2, 30, 0.5, 0.05, seed) for seed in (1, 2))
    found = ne.community_test(first, seed=0)
    kept = ne.SequentialTest().update(found).partition
    for partition in (found.partition, kept, pickle.loads(pickle.dumps(kept)), kept.copy()):
        paid = ne.community_test(first, dict(partition), inferred=True)
        assert ne.community_test(first, partition).log_evalue == paid.log_evalue
        assert not ne.community_test(second, partition).inferred


def test_a_recording_is_known_in_any_form(tmp_path):
    first = look(spikes := trains(0))
    frame = pd.concat(pd.DataFrame({"time": x, "unit": name}) for name, x in spikes.items())
    text = frame.sample(frac=1, random_state=0).to_csv(index=False)
    (tmp_path / "s.csv.gz").write_bytes(gzip.compress(text.encode()))
    assert is_refused(first, look(ne.read_spikes(tmp_path / "s.csv.gz"), 0.02))
    assert is_refused(first, look([x * 1000 for x in spikes.values()][::-1], time_unit="ms"))
    assert is_refused(first, ne.stationarity_test(ne.bin_spikes(spikes, 0.005).to_sparse()))
    assert is_refused(first, look({name: x[x < 60] for name, x in spikes.items()}))
    assert not is_refused(first, look(trains(1)))


def test_arrays_that_were_cut_by_hand_are_known_where_they_overlap():
    rng = np.random.default_rng(0)
    trials = [np.sort(rng.uniform(0, 1, rng.poisson(3))) for _ in range(100)]
    first, later, rest = (
        ne.response_test(x, None, stop=1) for x in (trials[:60], trials[30:], trials[60:])
    )
    assert (is_refused(first, later), is_refused(first, rest)) == (True, False)
    cells = rng.random((4, 20_000)) < 0.02
    first, later, rest = (ne.stationarity_test(cells[:, x]) for x in np.s_[:12_000, 7001:, 12_000:])
    assert (is_refused(first, later), is_refused(first, rest)) == (True, False)


def test_regular_and_coarse_spikes_may_recur():
    rng, sequence = np.random.default_rng(0), ne.SequentialTest()
    for _ in range(2):
        sequence.update(look(np.arange(7, 10_000, 100) / 1000))
        sequence.update(look([np.arange(60) + delay for delay in (0.1005, 0.1305, 0.3005)]))
    for _ in range(60):
        frames = [np.flatnonzero(row) / 10 for row in rng.random((5, 4)) < 0.8]
        sequence.update(look(frames, 0.1, t_stop=0.4))
    assert len(sequence) == 64


@pytest.mark.parametrize("binned", [False, True])
def test_a_raster_overlaps_its_parts_but_they_do_not_overlap(binned):
    whole = ne.bin_spikes(trains(0), 0.1, t_stop=100)
    whole = ne.bin_spikes(as_raster(whole.to_sparse(), 0.1), 0.1) if binned else whole
    sequence = ne.SequentialTest()
    for part in whole.split(10):
        sequence.update(ne.stationarity_test(part))
        assert is_refused(ne.stationarity_test(whole), ne.stationarity_test(part))
    with pytest.raises(ne.InputError, match="'batch 3'"):
        sequence.update(ne.stationarity_test(whole.split(25)[1]))


@pytest.fixture(params=["memory", "file"])
def spikes(request, tmp_path):
    if request.param == "memory":
        return trains(0)
    frames = (pd.DataFrame({"time": x, "unit": name}) for name, x in trains(0).items())
    pd.concat(frames).to_csv(tmp_path / "s.csv", index=False)
    return ne.read_spikes(tmp_path / "s.csv")


def test_trials_and_intervals_are_new_unless_they_overlap(spikes):
    events = np.arange(1.0, 97, 2)
    for test in (
        lambda x: ne.response_test(spikes, x, stop=1),
        lambda x: look(spikes, events=x, t_start=0, t_stop=1),
        lambda x: look(spikes, intervals=np.c_[x, x + 1]),
    ):
        assert not is_refused(test(events[::2]), test(events[1::2]))
        assert not is_refused(test(events), test(events + 1))
        assert is_refused(test(events[:25]), test(events[24:]))
        assert is_refused(test(events), test(events + 0.9))
        assert is_refused(look(spikes), test(events))


def test_other_sheets_and_variables_of_one_file_are_new(tmp_path):
    pytest.importorskip("openpyxl")
    with pd.ExcelWriter(tmp_path / "w.xlsx") as book:
        for name, seed in (("may", 0), ("june", 1), ("copy", 0)):
            links = nx.to_pandas_edgelist(nx.gnm_random_graph(30, 90, seed))
            links.to_excel(book, sheet_name=name, index=False)
    np.savez(tmp_path / "w.npz", may=matrix(0), june=matrix(1), copy=matrix(0))
    for read in (
        lambda name: ne.read_graph(tmp_path / "w.xlsx", sheet=name),
        lambda name: ne.read_bipartite(tmp_path / "w.npz", variable=name),
    ):
        may, june, copy = (ne.degree_heterogeneity_test(read(x)) for x in ("may", "june", "copy"))
        assert not is_refused(may, june)
        assert not ne.SequentialTest().update(may).update(june).notes
        assert is_refused(may, copy)


def test_other_recordings_in_one_file_are_new(tmp_path):
    np.savez(tmp_path / "s.npz", may=trains(0)["a"], june=trains(1)["a"], copy=trains(0)["a"])
    names = "may", "june", "copy"
    may, june, copy = (look(ne.read_spikes(tmp_path / "s.npz", variable=x)) for x in names)
    assert (is_refused(may, june), is_refused(may, copy)) == (False, True)


def test_a_ledger_holds_digests_but_no_names_or_spikes(tmp_path):
    results = ne.community_test(GRAPH, GROUPS), look(trains(0))
    ne.SequentialTest().update(results[0]).update(results[1]).save(tmp_path / "l.json")
    sources = json.dumps(
        [x["sources"] for x in json.loads((tmp_path / "l.json").read_bytes())["batches"]]
    )
    assert len(sources) < 7000
    assert "n17" not in sources
    with pytest.raises(ne.InputError, match="these very links"):
        ne.SequentialTest.load(tmp_path / "l.json").update(ne.community_test(LINKS, GROUPS))


def test_stored_digests_never_change():
    """A ledger that was written by any release must still know its data."""
    karate = ne.community_test(ne.datasets.load_karate(), "club").fingerprint
    assert karate.digests == ("links:2e82ec153eb4a007", "colours:af1102ad14a6ae49")
    davis = ne.degree_heterogeneity_test(ne.datasets.load_davis()).fingerprint
    assert davis.digests == ("links:2baf5f28b9b107a1", "colours:8a717ea7bce7d5d7")
    train = look(np.arange(1, 60) ** 1.5 / 100, 0.001).fingerprint
    assert train.digests == ("times:4cb5d3d1cfbee8d6",)
    assert train.pieces == ("bins:eb47d00d33b52e71",)
    assert train.sketches[0].hashes[0] == 0x05657D52E0C5582A  # a "piece" of release 0.2.0
