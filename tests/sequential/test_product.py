import dataclasses
import gzip
import json
import math

import pytest

import netevalues as ne

WEAK, STRONG = ([2, 2], [5, 5]), ([0, 5], [5, 5])  # uniform e-values: 21 / 50 and 42


def uniform(table):
    return ne.contingency_test(*table, prior="uniform")


def test_an_empty_sequence():
    sequence = ne.SequentialTest()
    assert (sequence.evalue, sequence.pvalue, sequence.rejected) == (1, 1, False)
    assert sequence.to_frame().empty
    assert "not rejected" in str(sequence)


def test_the_verdict_stays_once_crossed():
    sequence = ne.SequentialTest()
    for table in (STRONG, WEAK, WEAK):
        sequence.update(uniform(table))
    assert sequence.evalue == pytest.approx(42 * 0.42**2)
    assert sequence.pvalue == pytest.approx(1 / 42)
    assert sequence.rejected
    frame = sequence.to_frame()
    assert frame["rejected"].tolist() == [True] * 3
    assert frame["running_log_evalue"].iloc[1] == pytest.approx(math.log(42 * 0.42))
    assert json.loads(json.dumps(sequence.to_dict(), allow_nan=False))["rejected"] is True


def test_sizes_may_change_between_batches():
    results = ne.contingency_test([1, 4], [3, 5]), ne.contingency_test([1, 2], [6, 2])
    sequence = ne.SequentialTest().update(results[0]).update(results[1])
    assert sequence.log_evalue == pytest.approx(sum(r.log_evalue for r in results))


def test_the_same_result_twice_is_refused_but_equal_counts_are_not():
    result = uniform(STRONG)
    sequence = ne.SequentialTest().update(result, label="May").update(uniform(STRONG))
    with pytest.raises(ne.InputError, match=r"same result is already .* 'May'.*allow_repeat"):
        sequence.update(result)
    with pytest.raises(ne.InputError, match="same result"):
        sequence.update(ne.merge([result, uniform(WEAK)]))
    assert len(sequence) == 2
    assert sequence.update(result, allow_repeat=True).evalue == pytest.approx(42**3)


def test_the_same_file_or_a_copy_is_refused(tmp_path):
    def run(name, text):
        (tmp_path / name).write_text(text)
        return ne.community_test(ne.read_graph(tmp_path / name), [{"a", "b"}, {"c", "d"}])

    sequence = ne.SequentialTest().update(run("one.csv", "source,target\na,b\nc,d\n"))
    with pytest.raises(ne.InputError, match="the same file"):
        sequence.update(run("one.csv", "source,target\na,b\nc,d\n"))
    with pytest.raises(ne.InputError, match="a copy of"):
        sequence.update(run("two.csv", "source,target\na,b\nc,d\n"))
    assert len(sequence.update(run("one.csv", "source,target\na,c\nc,d\n"))) == 2


def test_equal_table_files_are_accepted_with_a_warning(tmp_path):
    sequence = ne.SequentialTest()
    for name in ("may.csv", "june.csv"):
        (tmp_path / name).write_text("ones,size\n2,5\n2,5\n")
        origin = ne.read_table(tmp_path / name).origin
        sequence.update(dataclasses.replace(uniform(WEAK), origin=origin), label=name)
    (note,) = sequence.notes
    assert "'june.csv' has the same bytes as that of 'may.csv'" in note


def test_a_packed_table_gets_that_warning_too(tmp_path):
    (tmp_path / "t.csv").write_bytes(text := b"ones,size\n2,5\n4,5\n")
    (tmp_path / "t.csv.gz").write_bytes(gzip.compress(text))
    sequence = ne.SequentialTest()
    for name in ("t.csv", "t.csv.gz"):
        sequence.update(ne.contingency_test(ne.read_table(tmp_path / name)), label=name)
    (note,) = sequence.notes
    assert "'t.csv.gz' has the same counts as that of 't.csv'" in note


def test_a_different_null_is_flagged():
    sequence = ne.SequentialTest().update(uniform(WEAK)).update(uniform(WEAK))
    assert not sequence.notes
    sequence.update(ne.degree_heterogeneity_test(ne.datasets.load_davis()), label="<i>Davis")
    assert sequence.to_frame()["different_null"].tolist() == [False, False, True]
    assert "different null" in str(sequence)
    assert "<i>" not in sequence._repr_html_()


@pytest.mark.parametrize(
    "call", [lambda: ne.SequentialTest(1), lambda: ne.SequentialTest().update(2.0)]
)
def test_bad_arguments(call):
    with pytest.raises(ne.InputError):
        call()


def test_plot_shows_the_running_product():
    pytest.importorskip("matplotlib")
    ax = ne.SequentialTest().update(uniform(STRONG)).update(uniform(WEAK)).plot()
    heights = [y for line in ax.lines for y in line.get_ydata()]
    assert pytest.approx(math.log(42 * 0.42)) in heights


def test_a_growing_recording_is_refused_but_its_disjoint_parts_are_not(tmp_path):
    path = tmp_path / "spikes.csv"
    path.write_text("unit,time\n" + "".join(f"a,{t / 7:.3f}\n" for t in range(200)))

    def look(start, stop):
        raster = ne.bin_spikes(ne.read_spikes(path), 0.01, t_start=start, t_stop=stop)
        return ne.stationarity_test(raster)

    sequence = ne.SequentialTest().update(look(0, 9)).update(look(9, 20))
    with pytest.raises(ne.InputError, match=r"same file.*9 to 20 s"):
        sequence.update(look(15, 28))


def test_a_long_sequence_is_listed_briefly():
    sequence = ne.SequentialTest()
    for number in range(300):
        result = uniform(WEAK)
        sequence.update(dataclasses.replace(result, cautions=(f"Doubt {number % 5}.",)))
    lines = str(sequence).splitlines()
    assert len(lines) < 27
    assert "290 more batches" in str(sequence)
    assert sequence.cautions[0] == "In 'batch 1' and 59 more: Doubt 0."
    assert len(sequence.to_frame()) == 300
