"""Checks on the reading of a list of links. Each caution names the option that changes it."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from netevalues._utils.arrays import Ints
from netevalues._utils.errors import Option
from netevalues._utils.notes import Note, caution
from netevalues._utils.wording import quoted
from netevalues.io.columns.cells import words_of
from netevalues.io.columns.preview import Preview
from netevalues.io.columns.profile import Profile

from . import headings
from .headings import Pair

_MOST_RELATIONS = 30
_LINKS_COMPARED = 50_000
_UNWEIGHTED = Option("weight_column", "none")


def mutual_share(source: Ints, target: Ints, weights: np.ndarray | None = None) -> float:
    """The share of the linked pairs that are listed both ways; of a long list, among some pairs."""
    if len(source) > _LINKS_COMPARED:  # the links of the first nodes, whichever way they point
        cut = 1 + int(max(source.max(), target.max())) * _LINKS_COMPARED // (2 * len(source))
        at = np.flatnonzero((source < cut) | (target < cut))
        source, target, weights = source[at], target[at], None if weights is None else weights[at]
    kept = (source != target) & (True if weights is None else weights != 0)
    first, second = source[kept].astype(np.int64), target[kept].astype(np.int64)
    arcs = len(pd.unique(first << 32 | second))
    pairs = len(pd.unique(np.minimum(first, second) << 32 | np.maximum(first, second)))
    return arcs / pairs - 1 if pairs else 0.0


def lost_direction(mutual: float, labels: Sequence[str] = ()) -> list[Note]:
    """A caution if links that were read as undirected, and not on request, look like arcs.

    `mutual` is their `mutual_share`, and `labels` the ends' headings and any comments above them.
    A list with every pair both ways loses nothing, and gets at most a note.
    """
    sign = "some pairs are listed both ways"
    if mutual in (0, 1):
        if not (found := [text for text in labels if headings.has_direction(text)]):
            return []
        sign = f"{quoted(found[0])} suggests a direction"
    words = "The links were read as undirected, but {sign}."
    advice = "If they have a direction, give {how}; if not, {other}."
    ways = {"how": Option("directed", True), "other": Option("directed", False)}
    return [Note("direction-lost", words, advice, caution=mutual < 1, sign=sign, **ways)]


def belongs_to_node(table: Preview, at: int, ends: Pair) -> bool:
    """Whether a column describes one end, as a species' family does, and not the link."""
    sides = [table.columns[end] for end in ends]
    return any(end.repeats >= len(end) / 2 and table.columns[at].follows_from(end) for end in sides)


def heads_relations(column: Profile) -> bool:
    """Whether a column is headed as the kinds of link."""
    return not set(words_of(column.heading)).isdisjoint(headings.RELATION_WORDS)


def merged_kinds(table: Preview, ends: Pair, unused: list[int], given: int | None) -> list[Note]:
    """A caution on the first column that sorts the links into a few kinds, which were merged."""
    kinds = [
        at
        for at in sorted(unused, key=lambda at: not heads_relations(table.columns[at]))
        if (column := table.columns[at]).repeats
        and 1 < len(column.distinct) <= _MOST_RELATIONS
        and (heads_relations(column) or (column.kind == "text" and column.is_category))
        and not belongs_to_node(table, at, ends)
    ]
    at = next(iter(kinds), None) if given is None else given
    if at is None or len(names := sorted(table.columns[at].distinct)) < 2:
        return []
    words = "The links of all kinds in {column} ({names:listed}) were merged."
    advice = "To read one kind, give {which} with {how}; to merge them, {other}."
    ways = {"which": Option("relation", names[0]), "how": table.option("relation_column", at)}
    ways["other"] = Option("relation_column", "none")
    return [
        caution("relations-merged", words, advice, column=table.describe(at), names=names, **ways)
    ]


def could_be_weights(table: Preview, at: int) -> bool:
    """Whether a column holds amounts that vary, and neither ids, times nor kinds."""
    column = table.columns[at]
    if column.is_text or column.words or len(column.distinct) < 2 or (column.numbers < 0).any():
        return False
    if (column.numbers == 0).any():  # its zeros would take links away, whatever it is
        is_clock = column.rises and len(column.distinct) > 2
        return not is_clock and not (table.header and column.key in headings.ROW_NUMBER_WORDS)
    is_id = column.counts_rows or words_of(column.heading)[-1:] == ["id"]
    return not (is_id or column.holds_times or heads_relations(column))


def unused_numbers(
    table: Preview, ends: Pair, zeroed: list[int], amounts: list[int]
) -> tuple[Note, ...]:
    """A caution on columns that would take links away, or outweigh repeats, as the weights."""
    source, target = (table.columns[at] for at in ends)
    if not (zeroed or (amounts and table.header and source.pairs(target) < len(source))):
        return ()
    at, *more = zeroed or amounts
    column = table.describe(at) + (f" and {len(more)} more" if more else "")
    ways = {"weighted": table.option("weight_column", at), "unweighted": _UNWEIGHTED}
    if zeroed:
        words = "Every row counts as a link, also those with 0 in {column}."
        advice = "If 0 means no link, give {weighted}; if not, {unweighted}."
        return (caution("zeros-are-links", words, advice, column=column, **ways),)
    words = "The numbers in {column} were not used."
    advice = "If they are weights, give {weighted}; if each row counts once, {unweighted}."
    return (caution("unused-numbers", words, advice, column=column, **ways),)


def numbers_as_nodes(table: Preview, ends: Pair, given: Sequence[int | None]) -> list[Note]:
    """A caution if numbers that were taken for nodes look rather like weights or like cells."""
    guessed = [table.columns[at] for at in ends if at not in given and table.columns[at].is_numeric]
    for column in guessed:
        if len(column.heading) > 1 and column.key in headings.WEIGHT_WORDS:
            words = "The numbers in {column:quoted} were taken as nodes; is a column missing?"
            return [caution("weights-as-nodes", words, column=column.heading)]
    unheaded = guessed and not headings.is_header(table.names)
    return _cells_as_nodes(table, ends, both=len(guessed) == 2) if unheaded else []


def _cells_as_nodes(table: Preview, ends: Pair, *, both: bool) -> list[Note]:
    """Nothing heads the ends, and the other columns could hold counts or name the rows."""
    unused = [x for at, x in enumerate(table.columns) if at not in ends and x.heading]
    named = table.columns[0].is_text and table.columns[0].is_unique
    counts = [
        x.heading
        for x in unused
        if x.kind == "whole" and not x.holds_times and x.key not in headings.MEASURE_WORDS
        if named or (both and x.repeats > len(x) / 4)
    ]
    names = [x.heading for x in unused[:1] if both and x.is_text and x.is_unique and 0 not in ends]
    if not (counts[1:] or names):
        return []
    words = "The rows were read as links with numbers for nodes, without {names:listed}."
    advice, how = "If this is a matrix, give {how}.", Option("format", "matrix")
    return [caution("unused-counts", words, advice, names=names + counts, how=how)]
