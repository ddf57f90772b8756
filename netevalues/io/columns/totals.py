"""The one rule for a last row or column of totals."""

import numpy as np
from numpy.typing import ArrayLike

from netevalues._utils.errors import InputError
from netevalues._utils.notes import Note, caution
from netevalues._utils.wording import quoted

from .cells import word

TOTAL_WORDS = ("total", "totals", "sum", "all", "grandtotal", "rowtotal", "columntotal")


def says_total(label: object) -> bool:
    """Whether a label leaves little doubt, unlike All and Sum, which are also names."""
    return "total" in word(str(label))


def dropped_totals(label: object, what: str) -> Note:
    """The note that the last `what` (row or column) was dropped."""
    words = "Dropped the {what} of totals, {name:quoted}."
    return Note("totals-dropped", words, what=what, name=str(label))


def no_totals(label: object, what: str, values: ArrayLike, sums: ArrayLike) -> Note:
    """The caution for keeping `values` that are not the `sums`. A faulty total is refused."""
    if says_total(label) and np.max(values) > 1 and 2 * np.sum(values) > np.sum(sums):
        raise InputError(
            f"the last {what} is called {quoted(label)} but is not the sum of the others; "
            "correct or delete it, or rename it if it is data"
        )
    words = (
        "The last {what} is called {name:quoted} but is not the sum of the others, so it was read "
        "as data. If it summarises them, delete it."
    )
    return caution("no-totals", words, what=what, name=str(label))
