import re

import pytest
from advice import follow
from file_samples import said, write

import netevalues as ne


def read(tmp_path, content, **options):
    table = ne.read_table(write(tmp_path, content), **options)
    return list(table.labels), table.ones.tolist(), table.sizes.tolist()


@pytest.mark.parametrize(
    "content",
    [
        "group,ones,size\na,2,3\nb,0,2\n",
        "label,ones,size,density,expected\na,2,3,0.667,1.2\nb,0,2,0,0.8\n",
        "N;Arm;Cured\n3;a;2\n2;b;0\n",
        "Results\n\n,Failures,Successes\na,1,2\nb,2,0\n",
        "arm,cured,not cured,total\na,2,1,3\nb,0,2,2\nTotal,2,3,5\n",
        "a 2 1\nb 0 2\n",
        ",a,b\nyes,2,0\nno,1,2\n",
        "outcome,a,b,All\nones,2,0,2\nsize,3,2,5\n",
        "group,0,1\na,1,2\nb,2,0\n",
        "group,outcome\na,1\na,0\nb,0\nb,0\na,1.0\n",
        "a,1\na,0\nb,0\nb,0\na,1\n",
        "yes\ta\nno\ta\nNo\tb\nno\tb\nYES\ta\n",
        "id,site,cured\n1,a,TRUE\n2,a,FALSE\n3,b,FALSE\n4,b,FALSE\n5,a,TRUE\n6,b,NA\n",
        '"","Var1","Var2","Freq"\n"1","a","no",1\n"2","b","no",2\n"3","a","yes",2\n"4","b","yes",0\n',
    ],
)
def test_layouts(tmp_path, content):
    assert read(tmp_path, content) == (["a", "b"], [2, 0], [3, 2])


@pytest.mark.parametrize(
    "content",
    [
        "ones,sizes\n1,1\n0,1\n1,2\n",
        "group,ones,size\n1,1,1\n2,0,1\n3,1,2\n",
        "ones,1,0,1\nsizes,1,1,2\n",
        "group,1,2,3\nones,1,0,1\nsizes,1,1,2\n",
        "1 0 1\n0 1 1\n",
    ],
)
def test_counts_of_mostly_zeros_and_ones_are_not_observations(tmp_path, content):
    assert read(tmp_path, content)[1:] == ([1, 0, 1], [1, 1, 2])


def test_sizes_or_zeros_is_never_guessed(tmp_path):
    content = "site,infected,examined\na,2,30\nb,5,20\n"
    with pytest.raises(ne.InputError, match=r"--format sizes.*--format counts"):
        read(tmp_path, content)
    assert read(tmp_path, content, format="sizes")[2] == [30, 20]
    assert read(tmp_path, content, format="counts")[2] == [32, 25]
    assert read(tmp_path, content, format="counts", groups="columns")[1:] == ([2, 30], [7, 50])


def test_bare_numbers_may_be_observations_or_counts(tmp_path):
    content = "1,1\n1,0\n2,1\n2,1\n"
    with pytest.raises(ne.InputError, match="--format observations"):
        read(tmp_path, content)
    assert read(tmp_path, content, format="observations") == ([1, 2], [1, 2], [2, 2])


def test_choosing_columns_and_the_success(tmp_path):
    content = "sex,town,vote\nf,a,red\nm,a,blue\nf,b,green\nm,b,red\n"
    with pytest.raises(ne.InputError, match="--group-column"):
        read(tmp_path, content)
    options = {"group_column": "town", "outcome_column": "vote"}
    with pytest.raises(ne.InputError, match=r"line 4 has a third outcome.*--success"):
        read(tmp_path, content, **options)
    assert read(tmp_path, content, **options, success="Blue") == (["a", "b"], [1, 0], [2, 2])


@pytest.mark.parametrize(("size", "decimal"), [("1.000", ","), ("1,000", ".")])
def test_thousands_need_the_decimal_mark(tmp_path, size, decimal):
    content = f"ones;size\n1;{size}\n0;5\n"
    with pytest.raises(ne.InputError, match="--decimal"):
        read(tmp_path, content)
    assert read(tmp_path, content, decimal=decimal)[2] == [1000, 5]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("c,-1,4", "line 4"),
        ("c,0.5,4", "line 4"),
        ("c,,4", "line 4"),
        ("c,5,4", "'c'"),
        ("Total,9,9", "sum"),
    ],
)
def test_bad_counts_are_named(tmp_path, row, message):
    with pytest.raises(ne.InputError, match=message):
        read(tmp_path, f"group,ones,size\na,1,2\nb,1,3\n{row}\n")


def test_rows_left_out_are_noted(tmp_path):
    table = ne.read_table(write(tmp_path, "group,outcome\na,1\na,\nb,0\nb,1\n"))
    assert "Left out 1 row" in said(table)
    assert "2 groups, 2 ones among 3" in table.notes[0]


def test_the_result_of_a_table_knows_its_file(tmp_path):
    (path := tmp_path / "trial.csv").write_text("arm,ones,size\ndrug,55,100\nplacebo,30,100\n")
    table = ne.read_table(path)
    result = ne.contingency_test(table)
    assert result.log_evalue == ne.contingency_test([55, 30], [100, 100]).log_evalue
    assert (result.origin, result.notes) == (ne.Origin.of(path), table.notes)
    assert list(result.table.labels) == ["drug", "placebo"]
    for arguments in ([table, table.sizes], [table.ones]):
        with pytest.raises(ne.InputError, match="read_table alone"):
            ne.contingency_test(*arguments)


@pytest.mark.parametrize(
    "content",
    [
        "site,n,dead,%\na,3,2,67\nb,2,0,0\n",
        "arm,n,N\na,2,3\nb,0,2\n",
        "Row Labels,no,yes,Grand Total\na,1,2,3\nb,2,,2\nGrand Total,3,2,5\n",
        "g,yes,no\nOverall,2,3\na,2,1\nb,0,2\n",
        "g,yes,no\na,2,1\nb,0,2\nCombined,2,3\n",
        "g,yes,no\na,2,1\nNorth Total,2,1\nb,0,2\nSouth Total,0,2\nGrand Total,2,3\n",
    ],
)
def test_shares_totals_and_blank_zeros_beside_the_counts(tmp_path, content):
    assert read(tmp_path, content) == (["a", "b"], [2, 0], [3, 2])
    assert not ne.contingency_test(ne.read_table(write(tmp_path, content))).cautions


@pytest.mark.parametrize(
    ("content", "flag", "options"),
    [
        ("site,n,dead (%)\na,30,20\nb,20,0\n", "column 'dead (%)'", {"outcome_column": "dead (%)"}),
        ("sex,0,1\na,10,20\nb,20,0\n", "--header", {"header": True}),
        (",a,b\nN,30,20\nDeaths,20,0\n", "--groups columns", {"groups": "columns"}),
        (
            ",a,b\nResponders,20,0\nPatients,30,20\n",
            "--groups columns",
            {"groups": "columns", "format": "sizes"},
        ),
        (
            "dose,dead,n\n1,0,10\n1,1,20\n2,0,20\n2,1,0\n",
            "observations",
            {"format": "observations"},
        ),
    ],
)
def test_a_doubtful_table_gets_a_question_that_leads_to_its_counts(
    tmp_path, content, flag, options
):
    with pytest.raises(ne.InputError, match=re.escape(flag)):
        read(tmp_path, content)
    assert read(tmp_path, content, **options)[1:] == ([20, 0], [30, 20])


def test_a_row_is_dropped_only_if_both_name_and_counts_show_a_sum(tmp_path):
    assert read(tmp_path, "g,yes,no\na,3,4\nboth,3,4\nall year,1,2\n")[2] == [7, 7, 3]
    table = ne.read_table(write(tmp_path, "g,yes,no\na,10,30\nb,25,30\nc,35,60\n"))
    assert "'c' is the sum of the others" in ne.contingency_test(table).cautions[0]


def test_a_blank_that_the_total_does_not_bear_out_is_refused(tmp_path):
    with pytest.raises(ne.InputError, match="line 3"):
        read(tmp_path, "g,no,yes,Total\na,1,2,3\nb,2,,5\n")


def test_rows_of_one_group_are_pooled_if_its_column_is_named(tmp_path):
    content = "arm,sex,yes,no\ndrug,f,60,40\ndrug,m,20,80\nnone,f,60,40\nnone,m,20,80\n"
    assert read(tmp_path, content, group_column="arm") == (["drug", "none"], [80, 80], [200, 200])
    assert read(tmp_path, content)[0] == ["drug, f", "drug, m", "none, f", "none, m"]


def test_a_second_row_of_headings(tmp_path):
    content = "id,Gender,Tea\n,Response,Response\n1,M,No\n2,M,Yes\n3,F,No\n4,F,No\n"
    options = {"group_column": "Gender", "outcome_column": "Tea", "success": "Yes"}
    (table,) = follow(ne.read_table, write(tmp_path, content), **options)
    assert (table.labels, table.ones.tolist(), table.cautions) == (("M", "F"), [1, 0], ())
    banded = "Details,Values,\nclinic,cured,total\na,2,3\nb,0,2\n"
    assert read(tmp_path, banded) == (["a", "b"], [2, 0], [3, 2])
    (table,) = follow(ne.read_table, write(tmp_path, "g,yes,no\n,kg,kg\na,2,1\nb,0,2\n"))
    assert table.sizes.tolist() == [3, 2]


def test_frequencies_under_any_heading(tmp_path):
    content = "race,belief,Anzahl\na,yes,20\na,no,10\nb,yes,5\nb,no,15\n"
    (table,) = follow(ne.read_table, write(tmp_path, content))
    assert (table.ones.tolist(), table.sizes.tolist(), table.cautions) == ([20, 5], [30, 20], ())


def test_counts_beside_two_factors_are_no_observations(tmp_path):
    rows = "1,A,m,51,31,82\n2,A,f,8,1,9\n3,B,m,35,20,55\n4,B,f,17,8,25\n"
    labels, ones, sizes = read(tmp_path, ",dept,sex,taken,left,applied\n" + rows)
    assert (labels[1], ones, sizes) == ("A, f", [51, 8, 35, 17], [82, 9, 55, 25])


def test_any_two_columns_of_counts(tmp_path):
    content = "site,dose,sick,seen,well\na,5,2,3,1\nb,9,0,2,2\n"
    for options in ({"size_column": "seen"}, {"size_column": 5, "format": "counts"}):
        assert read(tmp_path, content, outcome_column="sick", **options)[1:] == ([2, 0], [3, 2])


def test_a_group_that_is_a_missing_value_gets_a_caution(tmp_path):
    table = ne.read_table(write(tmp_path, "group,outcome\na,1\nNA,0\na,0\nNA,1\n"))
    assert [note.code for note in table.cautions] == ["missing-as-group"]


def test_two_spellings_of_a_group_get_a_caution(tmp_path):
    table = ne.read_table(
        write(tmp_path, "group,outcome\ndrug,1\nDrug,0\nnone,0\nnone,1\ndrug,0\n")
    )
    assert "kept as different groups" in ne.contingency_test(table).cautions[0]


def test_success_among_three_numbered_outcomes(tmp_path):
    path = tmp_path / "litters.csv"
    path.write_text("arm,deaths,Freq\nA,0,58\nA,1,11\nA,2,5\nB,0,75\nB,1,19\nB,2,7\n")
    table = ne.read_table(path, group_column="arm", outcome_column="deaths", success="0")
    assert (list(table.ones), list(table.sizes)) == ([58, 75], [74, 101])


def test_a_remark_on_every_row_is_not_taken_for_the_outcome(tmp_path):
    rows = "drug,55,100,checked\nplacebo,30,100,checked\nnone,12,80,checked\n"
    (path := tmp_path / "trial.csv").write_text("arm,cured,patients,Remarks\n" + rows)
    with pytest.raises(ne.InputError, match="ones and sizes, or ones and zeros"):
        ne.read_table(path)
    assert ne.read_table(path, format="sizes").sizes.tolist() == [100, 100, 80]
