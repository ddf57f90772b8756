"""Tables with a row for each observation, or for each pair of a group and an outcome."""

import numpy as np
import pandas as pd

from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note
from netevalues._utils.wording import listed, quoted
from netevalues.io.columns import cells
from netevalues.io.columns.cells import Cells, Column
from netevalues.io.columns.content import contents
from netevalues.io.columns.preview import Preview
from netevalues.io.tabular.delimited import Sheet
from netevalues.io.tabular.header import settle_header

from .counts import TableReading, as_counts
from .fingerprints import of_observations
from .headings import GROUP_WORDS, named_outcomes, opposites

_OUTCOMES = ("outcome", "result", "response", "success", "status", "event", "y", "value")
_FREQUENCIES = ("freq", "frequency", "count", "counts", "n")


def holds_observations(sheet: Sheet, group: Column | None, outcome: Column | None) -> bool:
    """Whether groups repeat down the table beside a column of two outcomes."""
    rows = sheet.sample
    if outcome is not None:
        values = _outcomes(rows[:, cells.find_column(sheet.first, outcome, "outcome_column")])
        zero_one = values <= {"0", "1"} and not named_outcomes(sheet.first)
        return zero_one or not cells.are_numbers(values)
    outcomes_in_rows = len(rows) == 3 and named_outcomes([sheet.first[0], *rows[:2, 0]])
    if len(rows) < 3 or named_outcomes(sheet.first) or outcomes_in_rows:
        return False
    binary = [at for at, column in enumerate(rows.T) if 0 < len(_outcomes(column)) <= 2]
    repeats = [at for at, column in enumerate(rows.T) if len(set(column)) < len(column)]
    if _counts_beside_names(rows, binary):
        return False
    if cells.find_word(sheet.first, _OUTCOMES) is not None and repeats:
        return True
    named = [at for at in repeats if not cells.are_numbers(rows[:, at]) and any(rows[:, at])]
    if group is not None or cells.find_word(sheet.first, GROUP_WORDS) in repeats or named:
        return bool(binary)
    if any(_outcomes(rows[:, at]) <= {"0", "1"} for at in binary) and len(sheet.first) == 2:
        raise InputError(
            "the rows may be single observations or the counts of groups; give ",
            Option("format", "observations"),
            ", or the format 'sizes' or 'counts'",
        )
    return False


def _counts_beside_names(rows: Cells, binary: list[int]) -> bool:
    """Whether each row has a name of its own and two counts, and no group for any outcome.

    Observations need two columns that vary and repeat. A column of remarks is only one.
    """
    columns = contents(rows)
    counts = [
        at for at, each in enumerate(columns) if _mostly_counts(each.texts) and at not in binary
    ]
    named = any(
        each.is_text and not each.repeats and at not in counts for at, each in enumerate(columns)
    )
    varying = [
        each
        for at, each in enumerate(columns)
        if at not in counts and each.repeats and len(each.distinct - {""}) > 1
    ]
    return named and len(counts) >= 2 and len(varying) < 2


def _mostly_counts(texts: Cells) -> bool:
    """A stray word is left for the reader of counts to name."""
    return sum(map(str.isdecimal, texts)) > len(texts) / 2


def _outcomes(texts: Cells) -> set[str]:
    return {_outcome(cell) for cell in set(texts)} - {""}


def _outcome(cell: str) -> str:
    """One spelling for "Yes" and "yes", and for 1 and 1.0; "" if the outcome is missing."""
    if cells.is_missing(cell) and cell.casefold() not in ("-", "none"):
        return ""
    return {"0.0": "0", "1.0": "1", "0,0": "0", "1,0": "1"}.get(cell, cell.casefold())


def read_observations(
    sheet: Sheet,
    header: bool | None,
    group_column: Column | None,
    outcome_column: Column | None,
    success: str | None,
    decimal: str | None,
) -> TableReading:
    """Count each group's observations. Rows without a group or an outcome are left out."""
    table = settle_header(sheet, header, lambda: _has_header(sheet))
    frame = sheet.frame(table.header)
    group, outcome, frequency = _columns(table, frame, group_column, outcome_column)
    outcomes = cells.each_distinct(cells.as_text(frame[outcome]), _outcome)
    complete = (outcomes != "") & (cells.as_text(frame[group]) != "")
    if not complete.any():
        raise InputError("no row has both a group and an outcome")
    if not complete.all():
        words = "Left out {count:#row} without a group or an outcome, the first in line {line}."
        count, line = int((~complete).sum()), int(frame.index[complete.argmin()])
        sheet.source.note(Note("incomplete-rows", words, count=count, line=line))
    frame, outcomes = frame[complete], outcomes[complete]
    one = _success(outcomes, frame.index, success)
    whole = cells.are_whole(cells.as_text(frame[group]))
    codes, labels = pd.factorize(cells.as_names(frame[group], whole))
    sheet.source.note(*cells.odd_names(labels, "groups", caution=True))
    times = np.ones(len(frame)) if frequency is None else as_counts(frame[frequency], decimal)
    ones = np.bincount(codes, times * (outcomes == one)).astype(np.int64)
    sizes = np.bincount(codes, times).astype(np.int64)
    roles = {"groups": group, "outcomes": outcome, "frequencies": frequency}
    used = [f"{role} in {table.describe(at)}" for role, at in roles.items() if at is not None]
    parts = [sheet.kind, table.header_note, *used, f"{one!r} as 1"]
    fingerprint = of_observations(labels, codes, outcomes == one) if frequency is None else None
    how = f"observations ({', '.join(parts)})"
    return TableReading(ones, sizes, labels.tolist(), how, fingerprint)


def _has_header(sheet: Sheet) -> bool:
    """Outcomes and groups repeat, so a first row of which nothing recurs is a header."""
    first, rows = sheet.first, sheet.sample
    if sheet.has_text_over_numbers():
        return True
    if any(map(cells.is_number, first)):
        return False
    return not any(_outcome(cell) in _outcomes(rows[:, at]) for at, cell in enumerate(first))


def _columns(
    table: Preview, frame: pd.DataFrame, group_column: Column | None, outcome_column: Column | None
) -> tuple[int, int, int | None]:
    """The columns of the groups, of the outcomes, and of how often each row occurred."""
    names, group = table.names, table.find(group_column, "group_column")
    outcome = table.find(outcome_column, "outcome_column")
    values = {at: _outcomes(cells.as_text(frame[at])) for at in frame}
    frequency = cells.find_word(names, _FREQUENCIES)
    if frequency in (group, outcome) or len(names) < 3:
        frequency = None
    free = [at for at in frame if values[at] and at not in (group, outcome, frequency)]
    if len(free) > [group, outcome].count(None):  # row numbers and subjects' ids never repeat
        ids = [at for at in free if len(values[at]) == len(frame)]
        free = [at for at in free if at not in ids] if any(names) else free
    headed = cells.find_word([names[at] for at in free], GROUP_WORDS)
    if group is None and headed is not None:
        group = free.pop(headed)
    if outcome is None:
        outcome = _outcome_column(names, values, free, alone=group is not None)
    if outcome is not None and group is None and len(rest := set(free) - {outcome}) == 1:
        group = rest.pop()
    if group is None or outcome is None or group == outcome:
        headings = f" among {listed(names)}" if any(names) else ""
        raise InputError(
            f"it is not clear which columns to use{headings}; give ",
            Option("group_column"),
            " and ",
            Option("outcome_column"),
        )
    return group, outcome, frequency


def _outcome_column(
    names: list[str], values: dict[int, set[str]], free: list[int], alone: bool
) -> int | None:
    """By its heading; else the only one of yes and no or the like; else the second of two."""
    headed = cells.find_word([names[at] for at in free], _OUTCOMES)
    if headed is not None:
        return free[headed]
    binary = [at for at in free if len(values[at]) <= 2]
    for candidates in ([at for at in binary if opposites(list(values[at]))], binary):
        if len(candidates) == 1:
            return candidates[0]
    return free[-1] if len(free) == (1 if alone else 2) else None


def _success(outcomes: Cells, lines: pd.Index, success: str | None) -> str:
    """The outcome that counts as 1: as the user says, by its meaning, or the last in order."""
    values = list(pd.unique(outcomes))
    if success is not None:
        if _outcome(str(success)) not in values:
            raise InputError(f"no outcome is {quoted(success)}; the outcomes are {listed(values)}")
        return _outcome(str(success))
    if len(values) > 2:
        raise InputError(
            f"line {lines[np.argmax(outcomes == values[2])]} has a third outcome, among "
            f"{listed(values)}; correct it, or name the one that counts as 1 with ",
            Option("success"),
        )
    if len(values) == 1 and values[0] in ("0", "no", "false"):
        return {"0": "1", "no": "yes", "false": "true"}[values[0]]
    pair = opposites(values)
    return str(values[pair[0]] if pair else max(values))
