"""Tables with a row for each trial or subject, from which commands take conditions."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from netevalues._utils.errors import InputError, Option
from netevalues._utils.wording import listed, quoted
from netevalues.io.columns import cells
from netevalues.io.source import opened
from netevalues.io.tabular.sheets import open_sheet
from netevalues.io.variables import load_variables

_MISSING = ("", "NA", "n/a", "N/A", "NaN", "nan", "#N/A")


def read_columns(path: Path) -> list[pd.Series]:
    """The named columns of a table, or the vectors of a MATLAB or .npz file, as text."""
    with opened(path) as source:
        if source.suffix in (".mat", ".npz"):
            arrays = ((name, np.squeeze(x)) for name, x in load_variables(source).items())
            found = [(name, pd.Series(x)) for name, x in arrays if x.ndim == 1]
        else:
            sheet = open_sheet(source, is_header=lambda texts: True)
            found = list(zip(sheet.first, (x for _, x in sheet.frame(True).items()), strict=False))
        return [pd.Series(cells.as_text(x), name=name, dtype=object) for name, x in found]


def column_named(columns: Sequence[pd.Series], wanted: str, keyword: str) -> pd.Series:
    """The column that the flag for `keyword` names or numbers."""
    return columns[cells.find_column([x.name for x in columns], wanted, keyword)]


def as_labels(column: pd.Series) -> Any:
    """The cells as numbers if they all are, and otherwise as text; None where one is missing."""
    texts = column.where(~column.isin(_MISSING), None)
    numbers = pd.to_numeric(texts, errors="coerce")
    alike = numbers.isna().equals(texts.isna()) and numbers.nunique() == texts.nunique()
    return (numbers if alike else texts).to_numpy()


def _words(text: str) -> str:
    """Runs of letters and of digits, so that "sub-01" is found in "sub1_ses-2" but not "sub-10"."""
    runs = re.findall(r"\d+|[^\W\d_]+", text.casefold())
    return f" {' '.join(x.lstrip('0') or '0' for x in runs)} "


def _rows(names: Sequence[str], subjects: pd.Series) -> list[list[int]]:
    """For each name, the rows whose subject is the longest that it holds."""
    known, found = [_words(x) for x in subjects], []
    for name in map(_words, names):
        lengths = [len(x) * (x in name) for x in known]
        found.append(np.flatnonzero(np.equal(lengths, max(*lengths, 1))).tolist())
    return found


def rows_of_files(files: Sequence[Path], columns: Sequence[pd.Series]) -> tuple[Any, list[int]]:
    """The first of `columns` that gives each file a row of its own, and those rows."""
    spellings = [file.name for file in files], [str(file) for file in files]
    readings = [(x, _rows(names, x)) for names in spellings for x in columns]
    column, found = max(readings, key=lambda x: len({y[0] for y in x[1] if len(y) == 1}))
    first: dict[int, Path] = {}
    for file, rows in zip(files, found, strict=True):
        if len(rows) != 1:
            fits = f"several rows ({listed(column[rows])})" if rows else "no row"
            raise InputError(
                f"{file} matches {fits} of the column {quoted(column.name)}; each file needs one "
                "row, whose subject is part of the file's name. Add it, or name the column with ",
                Option("subject_column"),
            )
        if first.setdefault(rows[0], file) is not file:
            raise InputError(
                f"{first[rows[0]]} and {file} are both of subject {quoted(column[rows[0]])}, who "
                "may count only once; for repeated scans, give each file a row of its own, and "
                "name the column of persons with ",
                Option("given"),
            )
    return column, list(first)
