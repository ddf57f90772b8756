"""Tables with a row for each observation, or for each pair of a group and an outcome."""

import numpy as np
import pandas as pd

from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note, caution
from netevalues._utils.wording import listed, quoted
from netevalues.io.columns import cells
from netevalues.io.columns.cells import Cells
from netevalues.io.columns.preview import Preview
from netevalues.io.columns.profile import Profile
from netevalues.io.tabular.delimited import Sheet
from netevalues.io.tabular.header import settle_header

from .choices import TableOptions
from .counts import TableReading, as_counts
from .fingerprints import of_observations
from .headings import GROUP_WORDS, named_outcomes, opposites

_OUTCOMES = ("outcome", "result", "response", "success", "status", "event", "y", "value")
_FREQUENCIES = ("freq", "frequency", "count", "counts", "n")


def holds_observations(sheet: Sheet, options: TableOptions) -> bool:
    """Whether groups repeat down the table beside a column of two outcomes."""
    if options.format or options.groups or options.size_column or options.weight_column:
        return options.format == "observations" or options.weight_column is not None
    rows, named = sheet.sample, named_outcomes(sheet.first)
    if options.outcome_column is not None:
        at = cells.find_column(sheet.first, options.outcome_column, "outcome_column")
        column = sheet.columns[at]
        is_outcome = str(options.success) in column.distinct or (column.is_binary and not named)
        return is_outcome or not column.is_numeric
    named_down = len(rows) == 3 and named_outcomes([sheet.first[0], *rows[:2, 0]])
    if len(rows) < 3 or named or named_down:
        return False
    return _repeat_with_outcomes(sheet.columns, options.group_column is not None)


def _repeat_with_outcomes(columns: list[Profile], has_groups: bool) -> bool:
    varying = [x for x in columns if len(x.distinct) > 1 or x.key in (*_OUTCOMES, *GROUP_WORDS)]
    columns = varying if len(varying) > 2 else columns  # a remark on every row is no outcome
    binary = [each for each in columns if 0 < len(_outcomes(each.texts)) <= 2]
    repeating = [each for each in columns if not each.is_unique and each.texts.any()]
    if _counts_beside_names(columns, binary):
        return False
    if repeating and any(each.key in _OUTCOMES for each in columns):
        return True
    if has_groups or any(each.key in GROUP_WORDS or not each.is_numeric for each in repeating):
        return bool(binary)
    if len(columns) == 2 and any(each.is_binary for each in binary):
        raise InputError(
            "the rows may be single observations or the counts of groups; give ",
            Option("format", "observations"),
            ", or the format 'sizes' or 'counts'",
        )
    return False


def _counts_beside_names(columns: list[Profile], binary: list[Profile]) -> bool:
    """Whether each row has two counts and a name of its own, in one column or in several.

    Observations need two columns that vary and repeat. A column of remarks is only one.
    """
    counts = [x for x in columns if x.kind == "whole" and x not in binary]
    varying = [x for x in columns if x not in counts and x.repeats and len(x.distinct) > 1]
    if len(varying) < 2:
        named = any(x.is_text and not x.repeats for x in columns)
    else:
        named = len(set(zip(*(x.texts for x in varying), strict=True))) == len(columns[0])
        named &= not any(x.key in _OUTCOMES or opposites(list(x.distinct)) for x in binary)
    return named and len(counts) >= 2


def _outcomes(texts: Cells) -> set[str]:
    return {_outcome(cell) for cell in set(texts)} - {""}


def _outcome(cell: str) -> str:
    """One spelling for "Yes" and "yes", and for 1 and 1.0; "" if the outcome is missing."""
    if cells.is_missing(cell) and cell.casefold() not in ("-", "none"):
        return ""
    return {"0.0": "0", "1.0": "1", "0,0": "0", "1,0": "1"}.get(cell, cell.casefold())


def read_observations(sheet: Sheet, options: TableOptions) -> TableReading:
    """Count each group's observations. Rows without a group or an outcome are left out."""
    table = settle_header(sheet, options.header)
    frame = sheet.frame(table.header)
    group, outcome, frequency = _columns(table, frame, options)
    outcomes = cells.each_distinct(cells.as_text(frame[outcome]), _outcome)
    complete = (outcomes != "") & (cells.as_text(frame[group]) != "")
    if not complete.any():
        raise InputError("no row has both a group and an outcome")
    if not complete.all():
        words = "Left out {count:#row} without a group or an outcome, the first in line {line}."
        count, line = int((~complete).sum()), int(frame.index[complete.argmin()])
        sheet.source.note(Note("incomplete-rows", words, count=count, line=line))
    frame, outcomes = frame[complete], outcomes[complete]
    one = _success(outcomes, frame.index, options.success)
    whole = cells.are_whole(cells.as_text(frame[group]))
    codes, labels = pd.factorize(cells.as_names(frame[group], whole))
    sheet.source.note(*cells.odd_groups(labels), *_second_header(frame.index, codes, outcomes))
    times: np.ndarray = np.ones(len(frame))
    if frequency is not None:
        times = as_counts(frame[frequency], options.decimal)
    elif options.weight_column is None:
        sheet.source.note(*_unused_counts(table, group, outcome))
    ones = np.bincount(codes, times * (outcomes == one)).astype(np.int64)
    sizes = np.bincount(codes, times).astype(np.int64)
    roles = {"groups": group, "outcomes": outcome, "frequencies": frequency}
    used = [f"{role} in {table.describe(at)}" for role, at in roles.items() if at is not None]
    parts = [sheet.kind, table.header_note, *used, f"{one!r} as 1"]
    fingerprint = of_observations(labels, codes, outcomes == one) if frequency is None else None
    how = f"observations ({', '.join(parts)})"
    return TableReading(ones, sizes, labels.tolist(), how, fingerprint)


def _second_header(lines: pd.Index, groups: np.ndarray, outcomes: Cells) -> list[Note]:
    """A caution on a first row whose group and outcome both never recur."""
    if len(lines) < 5 or groups[0] in groups[1:] or outcomes[0] in outcomes[1:]:
        return []
    words = "Line {line} has a group and an outcome of its own. If it holds headings, give {how}."
    return [caution("second-header", words, line=lines[0], how=cells.or_skip(lines[0])[1])]


def _unused_counts(table: Preview, group: int, outcome: int) -> list[Note]:
    """A caution on counts beside rows of which no two are alike, as in a table of frequencies."""
    counts = [
        at
        for at, column in enumerate(table.columns)
        if at not in (group, outcome) and column.kind == "whole" and not column.counts_rows
    ]
    others = [at for at, x in enumerate(table.columns) if at not in counts[-1:] and x.repeats]
    distinct, rows = len(set(map(tuple, table.rows[:, others]))), len(table.rows)
    possible = np.prod([len(table.columns[at].distinct) for at in others], dtype=float)
    if not counts or distinct < rows or possible > 2 * rows:
        return []
    words = "Each row counted once. If {column} says how often it occurred, give {how}."
    how = table.option("weight_column", counts[-1])
    return [caution("unused-numbers", words, column=table.describe(counts[-1]), how=how)]


def _columns(
    table: Preview, frame: pd.DataFrame, options: TableOptions
) -> tuple[int, int, int | None]:
    """The columns of the groups, of the outcomes, and of how often each row occurred."""
    names, group = table.names, table.find(options.group_column, "group_column")
    outcome = table.find(options.outcome_column, "outcome_column")
    values = {at: _outcomes(cells.as_text(frame[at])) for at in frame}
    frequency = _frequency_column(table, options, (group, outcome))
    free = [at for at in frame if values[at] and at not in (group, outcome, frequency)]
    if any(names):
        free = _without_ids_or_constants(free, values, len(frame), [group, outcome].count(None))
    headed = cells.find_word([names[at] for at in free], GROUP_WORDS)
    if group is None and headed is not None:
        group = free.pop(headed)
    if outcome is None:
        outcome = _outcome_column(names, values, free, alone=group is not None)
    if group is None and len(rest := set(free) - {outcome}) == 1:
        group = rest.pop()
    if group is None or outcome is None or group == outcome:
        headings = f" among {listed(filter(None, names))}" if any(names) else ""
        cause = f"it is not clear which columns to use{headings}; give "
        raise InputError(cause, Option("group_column"), " and ", Option("outcome_column"))
    return group, outcome, frequency


def _without_ids_or_constants(
    free: list[int], values: dict[int, set[str]], rows: int, needed: int
) -> list[int]:
    if len(free) > needed:
        free = [at for at in free if len(values[at]) < rows]
    varying = [at for at in free if len(values[at]) > 1]
    return varying if len(varying) >= needed else free


def _frequency_column(
    table: Preview, options: TableOptions, taken: tuple[int | None, ...]
) -> int | None:
    if options.weight_column is not None:
        return table.find(options.weight_column, "weight_column", optional=True)
    at = cells.find_word(table.names, _FREQUENCIES)
    return None if at in taken or len(table.names) < 3 else at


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
