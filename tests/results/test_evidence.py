import dataclasses
import json
import math
import pickle

import numpy as np
import pytest
from command_line import ROOT

import netevalues as ne
from netevalues._utils.notes import caution


def test_figures_and_verdict():
    result = ne.contingency_test([0, 5], [5, 5], prior="uniform")  # C(10, 5) / 6 tables
    assert result.evalue == pytest.approx(42)
    assert result.pvalue == pytest.approx(1 / 42)
    assert result.reject()
    assert not result.reject(0.01)
    assert "is rejected at level 0.05" in str(result)
    assert "does not prove the null" in " ".join(result.summary(0.01).split())
    assert ne.contingency_test([2, 2], [5, 5]).pvalue == 1


@pytest.mark.parametrize("alpha", [0, 1, -0.1, math.nan, "0.05"])
def test_bad_alpha(alpha):
    with pytest.raises(ne.InputError, match="alpha"):
        ne.contingency_test([0, 5], [5, 5]).reject(alpha)


def test_overwhelming_evidence_stays_strict_json():
    labels = [np.int64(3), ("a", np.str_("b"), math.nan)]
    result = ne.contingency_test([0, 5000], [5000, 5000], labels=labels)
    assert (result.evalue, result.pvalue) == (math.inf, 0)
    data = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert data["log_evalue"] == result.log_evalue
    assert data["evalue"] is None
    assert data["table"] == {
        "ones": [0, 5000],
        "sizes": [5000] * 2,
        "labels": [3, ["a", "b", None]],
    }
    assert "e = 10^300" in str(result)


def test_frame():
    frame = ne.contingency_test([1, 0, 5], [4, 0, 8], labels=["a", "b", "c"]).to_frame()
    assert frame.loc["a"].to_dict() == {"ones": 1, "size": 4, "density": 0.25, "expected": 2}
    assert math.isnan(frame.loc["b", "density"])


def test_text_stays_text():
    result = dataclasses.replace(ne.contingency_test([1, 2], [3, 4]), notes=("<b>\x1b[2J",))
    assert "&lt;b&gt;" in result._repr_html_()
    assert "\\x1b[2J" in result.summary(details=True)


def test_results_are_frozen_and_pickle():
    result = ne.contingency_test([1, 2], [3, 4])
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.log_evalue = 9
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


def test_a_result_without_a_table_has_none_and_still_reports(tmp_path):
    result = ne.merge([0.5, 2.0])
    assert result.table is None
    assert result.to_frame().empty
    assert result.to_dict()["table"] == {"ones": [], "sizes": [], "labels": []}
    assert "Table" not in result.summary()
    ne.SequentialTest().update(result).save(tmp_path / "study.json")
    assert ne.SequentialTest.load(tmp_path / "study.json").log_evalue == result.log_evalue


def test_a_merged_result_keeps_the_expectations_of_its_null():
    result = ne.community_test(ne.datasets.load_karate(), "club", null="degree", seed=0, effort=1)
    expected = ne.merge([result, 0.0]).to_frame()["expected"]
    assert expected["inside"] == result.to_frame()["expected"]["inside"] != result.table.expected[0]


def test_a_caution_among_the_notes_of_the_data_stands_beside_the_verdict():
    network = ne.read_bipartite(ROOT / "datasets" / "davis.csv")
    network = dataclasses.replace(network, notes=("Routine.", caution("look", "Look again.")))
    result = ne.degree_heterogeneity_test(network)
    assert (result.notes, result.cautions) == (("Routine.",), ("Look again.",))
    assert result.to_dict()["cautions"] == ["Look again."]
    assert ne.merge([result, result]).cautions == result.cautions
    text = result.summary()
    assert text.index("Verdict") < text.index("Look again.") < text.index("Method")


def test_an_error_carries_the_options_that_settle_it():
    result = ne.contingency_test([0, 5], [5, 5])
    with pytest.raises(ne.InputError, match=r"allow_repeat=True \(--allow-repeat\)") as caught:
        ne.SequentialTest().update(result).update(result)
    error = pickle.loads(pickle.dumps(caught.value))  # as it comes back from a Dask worker
    assert error.options == (ne.Option("allow_repeat", True),)
    assert error.for_command_line().endswith("pass --allow-repeat")


@pytest.mark.parametrize(
    "test",
    [
        lambda seed: ne.plan([50, 50], [0.3, 0.5], runs=3, seed=seed).growth,
        lambda seed: ne.community_test(ne.datasets.load_karate(), seed=seed).seed,
    ],
)
def test_a_seed_may_be_a_generator(test):
    first, again, other = (test(np.random.default_rng(seed)) for seed in (1, 1, 2))
    assert first == again != other


def test_an_effect_prints_as_words():
    effect = ne.contingency_test([55, 30], [100, 100], labels=["a", "b"]).effect()
    assert str(effect) == "Odds ratio of a to b: 2.85 (interval 1.13 to 7.42)"
