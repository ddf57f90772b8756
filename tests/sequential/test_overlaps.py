"""A part, an overlap or a grown file is noticed at any size, and new data is never refused."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import netevalues as ne
from netevalues.provenance.overlap import Sketches, overlap_of
from netevalues.provenance.sketch import SIZE, of_runs

RELEASED = Path(__file__).parents[1] / "release" / "ledgers" / "version_2"
LINKS = np.random.default_rng(0).integers(300, size=(2000, 2))
GROUPS = pd.Series(np.arange(300) % 3)


def verdict(*results):
    """The word "refused", or the codes of what the sequence says of overlaps."""
    sequence = ne.SequentialTest()
    try:
        for result in results:
            sequence.update(result)
    except ne.InputError as error:
        assert "already in the sequence" in str(error)
        return "refused"
    said = [x for x in sequence.cautions if x.code == "overlap-suspected"] + [*sequence.unchecked]
    assert all(note.split(".")[0][:20] in sequence.summary() for note in said)
    return [note.code for note in said]


def network(links, **options):
    return ne.community_test(links, GROUPS, **options)


def drawn(rng, inside, between, nodes=120):
    groups = np.arange(nodes) % 4
    chances = np.where(groups[:, None] == groups, inside, between)
    return np.argwhere(np.triu(rng.random((nodes, nodes)) < chances, 1))


def look(trains, bin_size=0.001):
    return ne.stationarity_test(ne.bin_spikes(trains, bin_size))


def poisson(seed, units, seconds, rate):
    rng = np.random.default_rng(seed)
    return [np.sort(rng.uniform(0, seconds, rate * seconds)) for _ in range(units)]


def test_most_of_a_large_recording_is_refused_after_the_whole():
    trains = poisson(0, 100, 1000, 25)
    whole, early = look(trains), look([x[x < 700] for x in trains])
    assert verdict(whole, early) == verdict(early, whole) == "refused"
    assert verdict(early, look([x[x >= 700] - 700 for x in trains])) == []
    assert len(whole.fingerprint.sketches[0].hashes) == SIZE


def test_a_grown_edge_list_is_refused_after_a_reload_and_teaches_nothing(tmp_path):
    ne.SequentialTest().update(network(LINKS[:1800])).save(tmp_path / "l.json")
    sequence = ne.SequentialTest.load(tmp_path / "l.json")
    grown = network(LINKS, prior=sequence.learned_prior())
    assert grown.log_evalue == network(LINKS).log_evalue
    with pytest.raises(ne.InputError, match="all or part of this network is already"):
        sequence.update(grown)
    assert verdict(grown, network(LINKS[500:1200])) == "refused"


@pytest.mark.slow
def test_a_partition_pays_on_a_graph_that_is_nearly_its_own():
    links = drawn(np.random.default_rng(0), 0.3, 0.02)
    found = ne.community_test(links, seed=0).partition
    assert ne.community_test(links[1:], found).inferred


def test_links_that_merely_overlap_get_a_caution():
    first, second = network(LINKS[:1400]), network(LINKS[700:])
    assert verdict(first, second) == ["overlap-suspected"]
    (note,) = (x for x in ne.merge([first, second], "product").cautions if "overlap" in x.code)
    assert note.values["share"] == pytest.approx(700 / 1300, abs=0.1)
    assert verdict(network(LINKS[:1000]), network(LINKS[1000:])) == []


@pytest.mark.parametrize("form", ["chunks", "dask"])
def test_streamed_links_have_the_sketch_of_those_in_memory(form):
    def streamed(links):
        if form == "chunks":
            return network(ne.LinkChunks(lambda: (tuple(x.T) for x in np.array_split(links, 5))))
        frame = pd.DataFrame(links, columns=["source", "target"])
        return network(pytest.importorskip("dask.dataframe").from_pandas(frame, npartitions=4))

    result = streamed(LINKS)
    assert result.fingerprint.sketches[0].packed == network(LINKS).fingerprint.sketches[0].packed
    assert verdict(network(LINKS[:1800]), result) == "refused"
    rng = np.random.default_rng(0)
    cliques, thinner = (drawn(rng, inside, 0, 300) for inside in (1, 0.3))
    assert verdict(streamed(cliques), network(thinner)) == ["no-sketch"]


def test_a_dask_array_is_known_in_part_and_in_other_blocks():
    array = pytest.importorskip("dask.array")
    cells = np.random.default_rng(0).random((6, 40_000)) < 0.05
    first = ne.stationarity_test(array.from_array(cells[:, :25_000], chunks=(2, 9000)))
    assert verdict(first, ne.stationarity_test(cells[:, 25_000:])) == []
    prior = ne.SequentialTest().update(first).learned_prior()
    later = ne.stationarity_test(array.from_array(cells[:, 10_001:], chunks=(3, 7000)), prior=prior)
    assert "learned-on-this-data" in [note.code for note in later.cautions]
    assert verdict(first, later) == "refused"


def test_spans_of_a_list_that_grew_are_refused_where_they_overlap():
    frame = pd.DataFrame(LINKS, columns=["source", "target"]).assign(time=np.arange(2000) // 2)

    def span(rows, *edges):
        (graph,) = ne.split_links(rows, edges=edges).values()
        return network(graph)

    first = span(frame[:1200], 0, 600)
    assert verdict(first, span(frame[::-1], 400, 1000)) == "refused"
    assert verdict(first, span(frame, 600, 1000)) == []


def test_rows_from_the_middle_of_a_file_are_refused(tmp_path):
    rng = np.random.default_rng(0)
    rows = pd.DataFrame({"arm": rng.choice(["a", "b"], 3000), "cured": rng.random(3000) < 0.3})

    def table(part, name):
        rows[part].to_csv(tmp_path / name, index=False)
        return ne.contingency_test(ne.read_table(tmp_path / name))

    first = table(slice(2000), "a.csv")
    assert verdict(first, table(slice(1000, 2500), "b.csv")) == "refused"
    assert verdict(first, table(slice(2000, None), "c.csv")) == []


def test_dense_graphs_and_strong_communities_are_new_without_a_caution():
    rng = np.random.default_rng(0)
    kinds = [(1, 0.01), (0.6, 0), (0.99, 0), (0.9, 0.01), (0.3, 0), (0.5, 0.5), (0.99, 0.99)] * 2
    said = verdict(*(network(drawn(rng, *kind)) for kind in kinds))
    assert said == ["no-sketch", "sketch-too-coarse"]


def test_a_response_that_recurs_to_the_bin_is_new():
    rng, evoked = np.random.default_rng(0), poisson(0, 3, 4, 20)

    def session():
        trials = [(times + 5 * np.arange(20)[:, None] + 0.5).ravel() for times in evoked]
        return look([x + rng.normal(0, 0.0003, len(x)) for x in trials], 0.02)

    assert verdict(*(session() for _ in range(5))) == ["no-sketch"]


def test_a_recording_is_known_in_other_bins_behind_a_channel_of_pulses():
    trains = [np.arange(5000) / 50, *poisson(0, 5, 100, 10)]
    assert verdict(look(trains), look(trains, 0.002)) == "refused"


def test_a_sequence_says_where_it_cannot_tell():
    trains = poisson(0, 20, 500, 10)
    whole = look(trains)
    assert verdict(whole) == []
    assert verdict(whole, look(poisson(1, 1, 20, 10))) == ["sketch-too-coarse"]
    assert verdict(whole, look([x[x < 300] for x in trains], 0.002)) == ["other-bin-size"]
    assert verdict(*(ne.contingency_test([3, 9], [20, 20]) for _ in range(2))) == ["no-sketch"]
    assert verdict(*map(ne.stationarity_test, ne.bin_spikes(trains[0], 0.001).split(1)[:3])) == []


def test_a_ledger_of_the_last_release_still_knows_spikes_that_were_cut_by_hand():
    times = ne.datasets.load_grasshopper().times[::2]
    sequence = ne.SequentialTest.load(RELEASED / "spikes_pooled.json")
    with pytest.raises(ne.InputError, match=r"some of this data is already .* 'day 1'"):
        sequence.update(look(times[(times > 4) & (times < 9)], 0.002))
    sequence.update(look(times[times > 6], 0.002))


@pytest.mark.parametrize(
    "damage", [{"hashes": "AAAA"}, {"hashes": "?"}, {"bound": "0"}, {"chance": 2}, {"kind": "x"}]
)
def test_a_damaged_sketch_is_refused(damage, tmp_path):
    ne.SequentialTest().update(network(LINKS)).save(path := tmp_path / "l.json")
    record = json.loads(path.read_bytes())
    record["batches"][0]["sources"][0]["fingerprint"]["sketches"][0].update(damage)
    path.write_text(json.dumps(record))
    with pytest.raises(ne.InputError, match="damaged"):
        ne.SequentialTest.load(path)


def test_the_index_finds_what_comparing_every_pair_finds():
    rng, index, kept = np.random.default_rng(0), Sketches(), []
    positions = np.cumsum(rng.integers(1, 100, 200_000))
    for number, start in enumerate(rng.integers(190_000, size=60)):
        sketch = of_runs("spikes", positions[start : start + rng.integers(100, 6000)])
        expected = {n: x for n, other in enumerate(kept) if (x := overlap_of(sketch, other))}
        assert {n: x for x, n in index.overlapping(sketch)} == expected
        index.add(sketch, number)
        kept.append(sketch)


def test_stored_hashes_of_links_never_change():
    """A link's hash is the product of SplitMix-like hashes of its ends, here in plain Python."""

    def hashed(x):
        x = (x + 0x9E3779B97F4A7C15) % 2**64
        for factor in (0xBF58476D1CE4E5B9, 0x94D049BB133111EB):
            x = (x ^ x >> 29) * factor % 2**64
        return x ^ x >> 32

    lowest = sorted({hashed(a) * hashed(b) % 2**64 for a, b in LINKS.tolist() if a != b})[:SIZE]
    assert network(LINKS).fingerprint.sketches[0].hashes.tolist() == lowest


def test_subjects_are_known_one_by_one():
    rng = np.random.default_rng(0)
    upper = [np.triu(rng.random((30, 30)) < 0.3, 1) for _ in range(12)]
    subjects = [x | x.T for x in upper]
    first, later, rest = (
        ne.network_comparison_test(subjects[at : at + 6], list("ababab"), seed=0)
        for at in (0, 5, 6)
    )
    assert (verdict(first, later), verdict(first, rest)) == ("refused", [])
