"""What one kind of test says of a result, beyond what is said of every result."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from .plotting.saving import Draw
from .report import Row

if TYPE_CHECKING:
    import pandas as pd


class Account(NamedTuple):
    """The parts of a summary and of a report that belong to one test.

    Attributes
    ----------
    finding
        The direction and size in the user's terms; with several nulls, also what survives them.
    rows
        Further rows of the summary.
    figures, tables
        How to make those of a report, by their captions.
    procedure
        Sentences with which the methods paragraph begins.
    title
        By default it is made from the name of the test.
    """

    finding: str | None = None
    rows: Sequence[Row] = ()
    figures: Mapping[str, Draw] = {}
    tables: Mapping[str, Callable[[], "pd.DataFrame"]] = {}
    procedure: Sequence[str] = ()
    title: str = ""
