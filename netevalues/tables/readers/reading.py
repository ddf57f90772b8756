"""Read a 2×k table from a file of counts or of single observations."""

from netevalues._utils.errors import check_choice
from netevalues._utils.progress import progress_bar
from netevalues._utils.wording import count_of
from netevalues.io.columns.cells import Column, DecimalMark
from netevalues.io.skipping import SkipRows
from netevalues.io.source import opened
from netevalues.io.tabular.header import check_two_columns
from netevalues.io.tabular.sheets import open_sheet
from netevalues.provenance.origin import PathLike
from netevalues.tables.counts import Counts

from .choices import GroupsIn, TableFormat, TableOptions
from .counts import read_counts
from .headings import is_header
from .observations import holds_observations, read_observations


@progress_bar("Reading")
def read_table(
    path: PathLike,
    *,
    format: TableFormat | None = None,
    groups: GroupsIn | None = None,
    group_column: Column | None = None,
    outcome_column: Column | None = None,
    size_column: Column | None = None,
    weight_column: Column | None = None,
    success: str | None = None,
    decimal: DecimalMark | None = None,
    header: bool | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    skip_rows: SkipRows | None = None,
) -> Counts:
    """Read the ones and the sizes of k groups. The `notes` say what was read.

    Parameters
    ----------
    path, header, separator, encoding, sheet, skip_rows
        As in `read_graph`; the file is text, Excel, Parquet or R.
    format
        "sizes" for the ones and the size of each group, "counts" for its ones and its zeros,
        "observations" for a row per observation, with a group and one of two outcomes.
    groups
        "rows" or "columns": where the groups of a table of counts lie.
    group_column, outcome_column
        Each a heading or a number from 1. Among counts, the outcome's column holds the ones,
        and the rows that share a name in `group_column` are added up.
    size_column
        The column of sizes, or with the format "counts" that of the zeros.
    weight_column
        Among observations, the column that says how often each row occurred, or "none".
    success
        The outcome, or the heading of the counts, that stands for a 1.
    decimal
        "." or ",", for counts such as 1,200 or 1.200: the other mark separates thousands.

    Returns
    -------
    Counts
        Give it to `contingency_test`, whose result then has its labels, notes and origin.

    Raises
    ------
    InputError, MissingDependencyError
        As in `read_graph`.

    Examples
    --------
    >>> import netevalues as ne, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "trial.csv")
    ...     _ = path.write_text("arm,successes,failures\\ndrug,55,45\\nplacebo,30,70\\n")
    ...     table = ne.read_table(path)
    >>> ne.contingency_test(table).reject()
    True
    """
    if format is not None:
        check_choice("format", format, TableFormat)
    if groups is not None:
        check_choice("groups", groups, GroupsIn)
    columns = group_column, outcome_column, size_column, weight_column
    options = TableOptions(format, groups, *columns, success, decimal, header)
    with opened(path, encoding, skip_rows=skip_rows) as source:
        table = open_sheet(source, separator, sheet, is_header=is_header)
        check_two_columns(table, "a table")
        read = read_observations if holds_observations(table, options) else read_counts
        ones, sizes, labels, how, fingerprint = read(table, options)
        totals = f"{count_of(sum(ones.tolist()), 'one')} among {sum(sizes.tolist()):,}"
        notes = source.report(f"{how}: {count_of(len(ones), 'group')}, {totals}")
        return Counts(ones, sizes, tuple(labels), notes, source.origin(), fingerprint)
