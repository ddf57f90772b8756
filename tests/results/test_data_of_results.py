"""What a program reads from a result: codes, tables and files, and never the wording."""

import json
from dataclasses import replace

import probes
import pytest
from command_line import ROOT

import netevalues as ne


@pytest.mark.parametrize("name", ["polblogs", "davis, rows", "response", "two units, all"])
def test_every_note_and_caution_has_a_code(name):
    result = probes.results()[name]
    assert "uncoded" not in [x.code for x in (*result.notes, *result.cautions)]
    assert result.to_dict()["caution_codes"] == [x.code for x in result.cautions]


def test_codes_outlast_a_ledger(tmp_path):
    result = ne.community_test(ne.datasets.load_polblogs(), "value")
    assert result.to_dict()["caution_codes"] == ["mutual-ties", "unequal-degrees"]
    assert {type(x) for x in result.to_dict()["cautions"]} == {str}
    ne.SequentialTest().update(result).save(tmp_path / "study.json")
    stored = ne.SequentialTest.load(tmp_path / "study.json").to_dict()
    assert stored["caution_codes"] == ["mutual-ties", "unequal-degrees"]


def test_the_order_of_notes_does_not_choose_the_data_row():
    result = ne.degree_heterogeneity_test(ne.read_bipartite(ROOT / "datasets" / "davis.csv"))
    rows = dict(replace(result, notes=("Mine.", *result.notes)).summary_rows())
    assert rows["Data"].startswith("Read davis.csv as")


@pytest.mark.parametrize(
    ("name", "kind"), [("karate", "group"), ("davis, columns", "node"), ("response", "unit")]
)
def test_json_holds_the_table_of_discoveries(name, kind):
    result = probes.results()[name]
    table = getattr(result, f"{kind}s")(0.01)
    records = json.loads(json.dumps(result.to_dict(0.01), allow_nan=False))[f"{kind}s"]
    assert [x[kind] for x in records] == table.index.tolist()
    assert [x["log_evalue"] for x in records] == table["log_evalue"].tolist()
    assert [x["reject"] for x in records] == ne.e_bh(table["log_evalue"], 0.01).tolist()


def test_a_result_of_several_files_names_and_guards_each():
    first, second = (
        ne.degree_heterogeneity_test(ne.read_bipartite(ROOT / "datasets" / name))
        for name in ("davis.csv", "pastures.csv")
    )
    both = replace(first, further_sources=second.sources())
    assert [x.name for x in both.origins] == ["davis.csv", "pastures.csv"]
    assert second.origin.sha256 in " ".join(both.as_page().notes)
    with pytest.raises(ne.InputError, match="already in the sequence"):
        ne.SequentialTest().update(both).update(replace(second, identity="another"))
