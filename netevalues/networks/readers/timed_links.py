"""An edge list's rows as they stand, with their times."""

from datetime import datetime
from typing import Any

import pandas as pd

from netevalues._utils.errors import InputError, Option
from netevalues._utils.progress import progress_bar
from netevalues._utils.wording import count_of, quoted
from netevalues.io.columns import cells
from netevalues.io.columns.cells import Column, DecimalMark
from netevalues.io.skipping import SkipRows
from netevalues.io.source import opened
from netevalues.provenance.origin import PathLike

from .parsing import read_edges
from .records import NetworkOptions


@progress_bar("Reading")
def read_links(
    path: PathLike,
    *,
    time_column: Column | None = None,
    source_column: Column | None = None,
    target_column: Column | None = None,
    weight_column: Column | None = None,
    decimal: DecimalMark | None = None,
    header: bool | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    skip_rows: SkipRows | None = None,
    skip_missing: bool = False,
    relation: str | int | None = None,
    relation_column: Column | None = None,
) -> pd.DataFrame:
    """Read a time-stamped edge list, with a row for each of its rows.

    The columns are source, target, time, and weight if the file has weights. Repeats and loops
    are kept. The frame's `attrs` hold "notes" and "origin".

    Parameters
    ----------
    path, source_column, target_column, weight_column, header, separator, encoding, sheet
        As in `read_graph`.
    skip_rows, skip_missing, relation, relation_column
        Likewise.
    time_column
        A heading or a number from 1. By default a column headed time, timestamp, t or date, the
        first of SocioPatterns' "t i j", or the fourth of a KONECT file. Times are numbers, or
        ISO 8601 dates; those with offsets are converted to UTC.
    decimal
        "." or ",", for times such as 1,250 that can be read both ways.

    Returns
    -------
    pandas.DataFrame
        The rows in the order of the file, for `split_links`.

    Raises
    ------
    InputError, MissingDependencyError
        As in `read_graph`.

    Examples
    --------
    >>> import netevalues as ne, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "contacts.csv")
    ...     _ = path.write_text("time,from,to\\n20,Ann,Bo\\n40,Ann,Bo\\n")
    ...     ne.read_links(path)
      source target  time
    0    Ann     Bo    20
    1    Ann     Bo    40
    """
    options = NetworkOptions.among(locals())
    with opened(path, encoding, skip_rows=skip_rows) as source:
        file = read_edges(source, options)
        time = file.columns.time
        if time is None:
            raise InputError("no column is known to hold times; give ", Option("time_column"))
        file.ignore_direction()
        *ends, weights = file.read(amounts=False)
        if any(end.dtype == object for end in ends):
            ends = [cells.each_distinct(end, str) for end in ends]
        frame = pd.DataFrame({"source": ends[0], "target": ends[1]})
        frame["time"] = _times(file.column(time), decimal).array
        if weights is not None:
            frame["weight"] = weights
        what = f"{file.kind}: {count_of(len(frame), 'row')}, times in {file.table.describe(time)}"
        frame.attrs.update(notes=source.report(what), origin=source.origin())
        return frame


def _times(column: pd.Series, decimal: DecimalMark | None) -> pd.Series:
    if column.dtype != object:
        times = column
    elif column.str.fullmatch("[0-9]{1,19}").all():
        times = pd.to_numeric(column)  # floats would round nanoseconds
    elif cells.are_numbers(column.iloc[:1]):
        times = pd.Series(cells.as_numbers(column, decimal))
    else:
        codes, texts = pd.factorize(column)
        stamps = [_stamp(cell) for cell in texts]
        zoned = {stamp.tzinfo is not None for stamp in stamps if stamp is not pd.NaT}
        if len(zoned) > 1:
            raise InputError("some times have an offset from UTC and others have none")
        times = pd.Series(pd.to_datetime(stamps, utc=True in zoned, errors="coerce")[codes])
    if times.isna().any():
        at = int(times.isna().to_numpy().argmax())
        raise InputError(
            f"line {column.index[at]} has the time {quoted(cells.as_text(column)[at])}; "
            "write times as numbers or as 2024-01-31 12:00:00"
        )
    return times


def _stamp(cell: str) -> Any:
    try:
        return datetime.fromisoformat(cell.replace("/", "-"))
    except ValueError:
        return pd.NaT
