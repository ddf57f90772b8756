"""The one rule for a last row or column of totals."""

import numpy as np
from numpy.typing import ArrayLike

from netevalues._utils.errors import InputError
from netevalues._utils.wording import quoted

from .cells import word

TOTAL_WORDS = ("total", "totals", "sum", "all", "grandtotal", "rowtotal", "columntotal")


def totals_note(
    label: object, what: str, sums: tuple[ArrayLike, ArrayLike] | None = None, rtol: float = 0.0
) -> str | None:
    """If the last `what` (row, column or group) holds totals, the note for dropping it.

    It does if its `label` says so. `sums` are its values and the sums of the others, which must
    then agree within `rtol`. Where values do not add up by nature, as times do not, there are no
    `sums`, and "all" is taken for a name.
    """
    key = word(str(label))
    if key not in TOTAL_WORDS or (sums is None and key == "all"):
        return None
    if sums is not None and not np.allclose(*sums, rtol=rtol, atol=0):
        raise InputError(
            f"the last {what} is called {quoted(label)} but is not the sum of the others; "
            "correct or delete it, or rename it if it is data"
        )
    return f"Dropped the {what} of totals, {quoted(label)}."
