"""Whether a table's first row is a header: the steps that every kind of table shares."""

from collections.abc import Callable

import numpy as np

from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import caution
from netevalues._utils.wording import listed
from netevalues.io.columns.cells import is_number
from netevalues.io.columns.preview import Preview

from .delimited import Sheet

_COMMON = 1 / 4  # a share of rows among which one more is no surprise


def sign_of_header(sheet: Sheet) -> bool | None:
    """Whether the first row is a header by what its columns hold, or None if they do not tell.

    It is one if it has a word above numbers. It is data if it has a number, or else a word that
    recurs in its column.
    """
    if sheet.has_text_over_numbers():
        return True
    if any(map(is_number, sheet.first)):
        return False
    rows = sheet.sample[(sheet.sample != np.array(sheet.first, object)).any(axis=1)]
    for cell, column in zip(sheet.first, rows.T, strict=True):  # joined files repeat their header
        if cell and cell.casefold() in map(str.casefold, set(column)):
            return False
    return None


def settle_header(
    sheet: Sheet,
    given: bool | None,
    guess: Callable[[], bool] | None = None,
    commented: list[str] | None = None,
) -> Preview:
    """The user's word decides, then the format's, then the `guess` for this kind of table.

    By default that is a header unless `sign_of_header` speaks against one. `commented` are
    headings found in a comment, which serve where there is no header.
    """
    guess = guess or (lambda: sign_of_header(sheet) is not False)
    header = (sheet.headed or guess()) if given is None else (given or sheet.always_headed)
    if header:
        return Preview(True, sheet.first, sheet.sample)
    rows = np.vstack([np.array(sheet.first, dtype=object), sheet.sample])
    return Preview(False, commented or [""] * len(sheet.first), rows)


def check_two_columns(sheet: Sheet, what: str, *other_ways: str | Option) -> None:
    """Refuse a single column where `what` needs two."""
    if len(sheet.first) < 2:
        cause = f"{what} needs two columns, but the first row is {listed(sheet.first)}"
        raise InputError(cause, "; check the file, or give ", Option("separator"), *other_ways)


def accept_as_data(sheet: Sheet, alike: int, what: str) -> None:
    """Take a first row whose words never recur for data, with a caution, or else ask.

    It passes for `what` only in a table that was seen whole, where the `alike` other rows whose
    words never recur are common.
    """
    row, keyword = listed(sheet.first), sheet.source.prefix + "header"
    if not sheet.sample_is_whole or alike < _COMMON * len(sheet.sample):
        cause = f"the first row ({row}) may be a header, or {what} whose names never recur; give "
        raise InputError(cause, Option(keyword, True), " or ", Option(keyword, False))
    words = "The first row ({row}) was taken for {what}; if it is a header, give {how}."
    sheet.source.note(
        caution("first-row-data", words, row=row, what=what, how=Option(keyword, True))
    )
