"""The one rule for which columns of a table are the ends, weights and times of links.

Files, pandas frames and Dask frames all come here, as a `Preview` of their first rows.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note, caution
from netevalues.io.columns import cells
from netevalues.io.columns.cells import Cells, Column
from netevalues.io.columns.content import Content, contents
from netevalues.io.columns.preview import Preview, sample_size
from netevalues.io.columns.readings import Reading, clearly_best

from .end_columns import find_ends
from .headings import CELL_WORDS, ROW_NUMBER_WORDS, TIME_WORDS, WEIGHT_WORDS, is_header

GAPS_ARE_LINKS = caution(
    "gaps-are-links", "Rows without a weight count as links; write 0 where there is none."
)

_FEWEST_CELLS = 6  # a shorter list holds every pair by chance
_FEWEST_RUNS = 4  # of sources and of targets; fewer meet in most pairs by chance
_MOST_PAIRS = 0.5  # a list of links seldom holds more of all pairs
_MANY_ZEROS = 0.25


@dataclass(frozen=True)
class ColumnChoices:
    """The columns that the user asked for; None leaves one to the rule."""

    source_column: Column | None = None
    target_column: Column | None = None
    weight_column: Column | None = None
    time_column: Column | None = None


@dataclass(frozen=True)
class EdgeColumns:
    """Positions of the columns in use, and cautions about the others.

    `direction` is Gephi's column that says of each link whether it is directed.
    """

    source: int
    target: int
    weight: int | None
    time: int | None
    direction: int | None
    cautions: tuple[Note, ...]


def find_columns(table: Preview, choices: ColumnChoices, *, konect: bool = False) -> EdgeColumns:
    """Settle the columns of an edge list, or name the options that will."""
    columns, width, cautions = contents(table.rows), len(table.names), list[Note]()
    source = table.find(choices.source_column, "source_column")
    target = table.find(choices.target_column, "target_column")
    unweighted = choices.weight_column == "none"
    weight = None if unweighted else table.find(choices.weight_column, "weight_column")
    time = table.find(choices.time_column, "time_column")
    if source is None or target is None:
        free = [at for at in range(width) if at not in (source, target, weight, time)]
        if konect or not len(table.rows):  # the format decides, or there is nothing to score
            free = free[: [source, target].count(None)]
        if len(free) == [source, target].count(None):
            source = free[0] if source is None else source
            target = free[-1] if target is None else target
        else:
            (source, target), cautions = find_ends(table, columns, free, (source, target))
            cautions += _unused_counts(table, columns, (source, target))
        asked = choices.source_column, choices.target_column
        ends = [at for at, given in zip((source, target), asked, strict=True) if given is None]
        cautions += _weights_as_nodes(table, columns, ends)
    if source == target:
        raise InputError(Option("source_column"), " and ", Option("target_column"), " must differ")
    rest = [at for at in range(width) if at not in (source, target, weight, time)]
    if time is None:
        time = _find_time(table.names, rest, source, konect)
    if choices.weight_column is None and len(table.rows):
        weight = _declared_weight(table.names, columns, rest, konect)
        if weight is None and (zeroed := _with_zeros(table, columns, set(rest) - {time})):
            weight = _weight_by_content(table, columns, (source, target), zeroed)
            cautions += [_zeros_caution(table, zeroed)] if weight is None else []
    return EdgeColumns(source, target, weight, time, direction_column(table), tuple(cautions))


def _weights_as_nodes(table: Preview, columns: Sequence[Content], ends: list[int]) -> list[Note]:
    """A table that lacks an end leaves only its weights to take the place."""
    words = "The numbers in {column} were taken as nodes; is a column missing?"
    return [
        caution("weights-as-nodes", words, column=table.describe(at))
        for at in ends
        if len(table.rows) and len(table.names[at]) > 1 and not columns[at].is_text
        if cells.word(table.names[at]) in WEIGHT_WORDS
    ]


def gaps_are_links(heading: str) -> bool:
    """A gap under "weight" is an error. Under a looser heading, such as "count", it is a link."""
    return cells.word(heading) not in ("", "weight")


def _declared_weight(
    names: Sequence[str], columns: Sequence[Content], rest: list[int], konect: bool
) -> int | None:
    """A column headed as weights, or an unnamed third column of numbers that is not a time."""
    if any(names):
        headed = ["" if _grades(columns[at].texts) else names[at] for at in rest]
        if (found := cells.find_word(headed, WEIGHT_WORDS)) is not None:
            return rest[found]
        third = [at for at in rest if names[at]] if sum(map(bool, names)) == 3 else []
        is_cell = third and cells.word(names[third[0]]) in CELL_WORDS
        return third[0] if is_cell and cells.are_numbers(columns[third[0]].texts) else None
    if 2 not in rest or not (konect or len(names) == 3) or not cells.are_numbers(columns[2].texts):
        return None
    return None if not konect and len(columns[2].distinct) > 2 and columns[2].rises else 2


def _grades(column: Cells) -> bool:
    """Whether a column holds only words, such as "strong" and "weak", and so no weights."""
    texts = {cell.casefold() for cell in set(column) if not cells.is_missing(cell)}
    return bool(texts) and all(map(str.isalpha, texts)) and not texts & {"true", "false", "inf"}


def _with_zeros(table: Preview, columns: Sequence[Content], unused: set[int]) -> list[int]:
    """The columns that would take links away if they were the weights."""

    def has_zeros(at: int) -> bool:
        column = columns[at]
        if column.numbers is None or len(column.distinct) < 2 or (column.numbers < 0).any():
            return False
        numbered = any(table.names) and cells.word(table.names[at]) in ROW_NUMBER_WORDS
        is_clock = column.rises and np.count_nonzero(np.diff(column.numbers)) > 1
        return bool((column.numbers == 0).any()) and not numbered and not is_clock

    return sorted(filter(has_zeros, unused))


def _weight_by_content(
    table: Preview, columns: Sequence[Content], ends: tuple[int, int], zeroed: list[int]
) -> int | None:
    """A list of every pair is a matrix in long form, whose zeros must be the absent links."""
    source, target = (columns[at] for at in ends)
    pairs, sizes = source.pairs(target), (len(source.distinct), len(target.distinct))
    nodes, cell_count = len(source.distinct | target.distinct), sizes[0] * sizes[1]
    halves = (nodes * (nodes - 1) // 2, nodes * (nodes + 1) // 2)
    missing = cell_count - pairs
    diagonal = len(source.distinct & target.distinct)
    is_cut = len(table.rows) >= sample_size(len(columns))  # perhaps in the middle of a run
    complete = missing in (0, diagonal) or pairs in halves
    complete |= is_cut and min(sizes) >= _FEWEST_RUNS and missing < max(sizes) + diagonal
    crowded = min(sizes) >= _FEWEST_RUNS and pairs >= _MOST_PAIRS * cell_count
    if pairs < _FEWEST_CELLS or min(sizes) < 2 or not (complete or crowded):
        return None
    varying = [at for at in zeroed if not _belongs_to_node(columns[at], source, target)]
    likely = [at for at in varying if complete or columns[at].zero_share >= _MANY_ZEROS]
    readings = [
        Reading[int | None](at, 1.0, table.describe(at), (table.option("weight_column", at),))
        for at in likely
    ]
    unweighted = (Option("weight_column", "none"),)
    readings.append(Reading(None, 0.0 if complete else 1.0, "no column", unweighted))
    return clearly_best(readings, "the weights, where 0 is no link,")


def _belongs_to_node(column: Content, *ends: Content) -> bool:
    return any(end.repeats and end.pairs(column) == len(end.distinct) for end in ends)


def _unused_counts(table: Preview, columns: Sequence[Content], ends: tuple[int, int]) -> list[Note]:
    """A caution if nothing names the ends, and as many other columns could hold counts."""
    names = table.names
    if not any(names) or is_header(names) or any(columns[at].is_text for at in ends):
        return []
    unused = [
        at
        for at, column in enumerate(columns)
        if at not in ends
        and column.is_whole
        and column.repeats > len(table.rows) / 4
        and not column.holds_times
        and cells.word(names[at]) not in WEIGHT_WORDS + TIME_WORDS + CELL_WORDS
    ]
    if len(unused) < len(ends):
        return []
    words = "The rows were read as links, without the numbers in {names:listed}."
    advice, how = "If this is a matrix, give {how}.", Option("format", "matrix")
    return [caution("unused-counts", words, advice, names=[names[at] for at in unused], how=how)]


def _zeros_caution(table: Preview, zeroed: list[int]) -> Note:
    more = " and {more} more." if zeroed[1:] else "."
    return caution(
        "zeros-are-links",
        "Every row counts as a link, also those with 0 in {column}" + more,
        "If 0 means no link, give {weighted}; if not, {unweighted}.",
        column=table.describe(zeroed[0]),
        more=len(zeroed) - 1,
        weighted=table.option("weight_column", zeroed[0]),
        unweighted=Option("weight_column", "none"),
    )


def _find_time(names: Sequence[str], rest: list[int], source: int, konect: bool) -> int | None:
    if any(names):
        found = cells.find_word([names[at] for at in rest], TIME_WORDS)
        return None if found is None else rest[found]
    if konect:
        return 3 if 3 in rest else None
    return 0 if source == 1 and 0 in rest else None


def direction_column(table: Preview) -> int | None:
    """Gephi's column Type, if the table has one."""
    at = cells.find_word(table.names, ("type",))
    kinds = set() if at is None else {cell.casefold() for cell in table.rows[:, at]}
    return at if kinds and kinds <= {"directed", "undirected"} else None
