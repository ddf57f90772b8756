"""The profile of a column, and the rows that a user skips."""

import pytest

import netevalues as ne
from netevalues.io.columns.profile import Profile


@pytest.mark.parametrize(
    ("texts", "kind"),
    [
        ("|NA", "empty"),
        ("TRUE|false|", "boolean"),
        ("1|2.0|NA|1e+05", "whole"),
        ("1|2|x", "whole"),
        ("1|-2", "number"),
        ("0,5|1", "number"),
        ("2020-01-02|2021-03-04 10:00", "date"),
        ("1|x|y", "text"),
    ],
)
def test_kinds(texts, kind):
    assert Profile(texts.split("|")).kind == kind


def test_missing_values_are_neither_distinct_nor_repeats():
    column = Profile(["3", "", "NA", "3", "x", "0"])
    assert (column.distinct, column.missing, column.repeats) == ({"3", "x", "0"}, 2, 1)
    assert (column.words, column.zero_share, column.rises) == (["x"], 0.5, False)


@pytest.mark.parametrize(
    ("top", "rows"),
    [
        ("Details,Values,\narm,yes,no\n", 1),
        ("1,2,3\n\n4,5,6\narm,yes,no\n", "3"),
        ("arm,yes,no\nname,1,0\n", [2]),
        ('arm,yes,no\n"Which arm,\nif any?",Cured,Not\n', "2-2"),
        ("x\narm,yes,no\ny\nz\n", "1,3-4"),
    ],
)
def test_skipped_rows(tmp_path, top, rows):
    (tmp_path / "a.csv").write_text(top + "drug,5,2\nplacebo,1,7\n")
    table = ne.read_table(tmp_path / "a.csv", skip_rows=rows)
    assert (table.labels, table.ones.tolist()) == (("drug", "placebo"), [5, 1])


@pytest.mark.parametrize("rows", [-1, "a", [0], "3-2", 1.5, True])
def test_rows_that_cannot_be_skipped(tmp_path, rows):
    (tmp_path / "a.csv").write_text("arm,yes,no\ndrug,5,2\n")
    with pytest.raises(ne.InputError, match="skip_rows"):
        ne.read_table(tmp_path / "a.csv", skip_rows=rows)
