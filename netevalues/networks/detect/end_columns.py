"""Which two columns of an edge list hold the ends of its links.

Each pair of columns is a reading, scored by what the columns hold and by their headings.
"""

from collections.abc import Sequence
from itertools import combinations

from netevalues._utils.errors import InputError
from netevalues._utils.notes import Note, caution
from netevalues.io.columns import cells
from netevalues.io.columns.content import Content
from netevalues.io.columns.preview import Preview, sample_size
from netevalues.io.columns.readings import CLEAR_LEAD, Reading, clearly_best

from . import headings
from .headings import Pair

# The worth of each sign, where a lead of 1 decides.
_OPPOSITE_HEADINGS, _PAIRED_HEADINGS, _NODE_HEADINGS = 10.0, 3.0, 1.0
_SHARED_WORDS, _SHARED_NUMBERS = 3.0, 1.0  # small numbers also meet by chance
_NO_PAIR_TWICE, _MOST_VALUES = 1.25, 0.25
_NO_NAMES = -4.0  # row numbers, measures, times, or empty cells
_DESCRIBES_OTHER = -2.0
_AFTER_THE_ENDS = -1.5
_FEW_VALUES_BEFORE, _FEW_VALUES_AFTER, _NEVER_REPEATS = -0.5, -1.0, -1.0

# Shares of common names between two columns: below the first they hold different things, and
# from the second on the same nodes. Numbers need the third.
_UNRELATED, _SAME_NODES, _SAME_NUMBERS = 0.05, 0.15, 0.5
_MOST_LOOPS = 0.02  # unnamed numbers that agree in more of their rows are not the ends of links
_ENOUGH_ROWS = 20  # for the absence of repeats or of shared names to mean something
_ENOUGH_REPEATS = 8  # for one column to follow from another by more than chance
_FEW_VALUES = 5  # those of a category, such as a season or a kind of link
_MOST_CANDIDATES = 12  # bounds the work on a wide table


def find_ends(
    table: Preview, columns: Sequence[Content], free: list[int], given: tuple[int | None, ...]
) -> tuple[Pair, list[Note]]:
    """The source and target among the `free` columns, of which the user may have `given` one.

    A caution comes with them if another column was nearly as good.
    """
    if len(free) < given.count(None):
        raise InputError("no column is left for the ends of the links; choose other columns")
    fixed = [at for at in given if at is not None]
    unnamed = not any(table.names) and not fixed and len(free) > 2
    if unnamed and starts_with_time([columns[at] for at in free]):
        return (free[1], free[2]), []
    signs = _Signs(table, columns, sorted(free + fixed))
    pairs = [(fixed[0], at) for at in free] if fixed else signs.pairs()
    pairs = [pair[::-1] for pair in pairs] if given[1] is not None else pairs
    readings = signs.without_aliases([_reading(table, pair, signs.score(pair)) for pair in pairs])
    close = [each for each in readings if each.score > readings[0].score - CLEAR_LEAD]
    usual = [each for each in close if each.value == (0, 1) and all(table.names)]
    tied = bool(close[1:] and usual and len(columns) == 3 and not columns[2].is_text)
    # In a tie the usual headed layout decides: two ends, and then a number.
    best = usual[0] if tied else readings[0]
    ends = best.value if tied else clearly_best(readings, "the ends of the links")
    for rival in readings:
        near = rival is not best and rival.score > best.score - 2 * CLEAR_LEAD
        if near and (tied or all(signs.holds_names(at) for at in rival.value if at not in ends)):
            words = "The links were read as {read}, not as {rival}."
            advice = "For those, give {ways[0]} and {ways[1]}."
            values = {"read": best.words, "rival": rival.words, "ways": rival.options}
            return ends, [caution("rival-ends", words, advice, **values)]
    return ends, []


def _reading(table: Preview, pair: Pair, score: float) -> Reading[Pair]:
    source, target = pair
    options = table.option("source_column", source), table.option("target_column", target)
    return Reading(pair, score, " to ".join(map(table.describe, pair)), options)


def starts_with_time(columns: Sequence[Content]) -> bool:
    """Whether unnamed columns are a rising time and then two ends, as in SocioPatterns' files."""
    return (
        _ends_come_second(columns)
        and columns[0].overlap(columns[1]) < _UNRELATED
        and columns[0].rises
    )


def _ends_come_second(columns: Sequence[Content]) -> bool:
    """Whether columns 2 and 3 look more like the two ends of links than columns 1 and 2 do."""
    first, second, third = columns[:3]
    before, after = first.overlap(second), second.overlap(third)
    return after >= _SAME_NODES and after > 2 * before and second.agreement(third) <= _MOST_LOOPS


class _Signs:
    """The signs for and against the `open` columns of one table."""

    def __init__(self, table: Preview, columns: Sequence[Content], open: list[int]) -> None:
        self.names, self.columns, self.open = table.names, columns, open
        self.count, self.named = len(table.rows), any(table.names)
        self.is_cut = self.count >= sample_size(len(columns))
        self.nodes = [
            at for at in headings.node_headings(self.names) if cells.word(self.names[at]) != "id"
        ]
        self.headed = dict.fromkeys(
            headings.twins(self.names) + headings.qualified_ends(self.names), _PAIRED_HEADINGS
        )
        if opposite := headings.opposite_ends(self.names):
            self.headed[opposite] = _OPPOSITE_HEADINGS
        self.leading = [at for at in open if self.names[at]][:2]
        self.possible = [at for at in open if not self._holds_no_names(at)]
        repeating = [at for at in self.possible if columns[at].repeats and not self._is_measure(at)]
        self.richest = set(sorted(repeating, key=lambda at: -len(columns[at].distinct))[:2])
        self.standing = {at: self._standing(at) for at in open}

    def pairs(self) -> list[Pair]:
        """The pairs worth scoring, each as source and target."""
        best = sorted(sorted(self.open, key=lambda at: -self.standing[at])[:_MOST_CANDIDATES])
        headed = [pair for pair in self.headed if set(pair) <= set(self.open)]
        return headed + [pair for pair in combinations(best, 2) if pair[::-1] not in headed]

    def score(self, pair: Pair) -> float:
        """The signs of the two columns, and those of their relation."""
        first, second = (self.columns[at] for at in pair)
        score = sum(self.standing[at] for at in pair)
        if headed := self.headed.get(pair) or self.headed.get(pair[::-1]):
            score += headed
        elif set(pair) <= set(self.nodes):
            score += _NODE_HEADINGS
        if set(pair) == self.richest:
            score += _MOST_VALUES
        if first.is_text and second.is_text:
            if first.overlap(second) >= _SAME_NODES and not all(map(self._is_category, pair)):
                score += _SHARED_WORDS
        elif self.count >= _ENOUGH_ROWS:
            score += self._shared_numbers(pair)
        if self.named and self._identifies_rows(first, second):
            score += _NO_PAIR_TWICE
        if self._same_thing(*pair):
            score += _DESCRIBES_OTHER
        return score

    def without_aliases(self, readings: list[Reading[Pair]]) -> list[Reading[Pair]]:
        """Best first, and only one of those that give the same network, as ids and names do."""
        kept: list[Reading[Pair]] = []
        for reading in sorted(readings, key=lambda each: -each.score)[:_MOST_CANDIDATES]:
            if not any(self._same_network(reading.value, other.value) for other in kept):
                kept.append(reading)
        return kept

    def holds_names(self, at: int) -> bool:
        """Whether a column looks like an end on its own: many words, which recur."""
        column = self.columns[at]
        plain = at in self.possible and not self._is_category(at) and not self._describes_other(at)
        return plain and column.is_text and column.repeats > 0

    def _identifies_rows(self, first: Content, second: Content) -> bool:
        """Whether no pair occurs twice, where unrelated columns would repeat many."""
        by_chance = self.count**2 / (2 * len(first.distinct) * len(second.distinct))
        recur = min(first.repeats, second.repeats) >= self.count / 2
        return recur and by_chance >= _ENOUGH_REPEATS and first.pairs(second) == self.count

    def _shared_numbers(self, pair: Pair) -> float:
        if not self.named:  # convention puts the ends first, so this can only raise a question
            second = list(pair) == self.open[1:3]
            found = second and _ends_come_second([self.columns[at] for at in self.open])
            return -_AFTER_THE_ENDS if found else 0.0
        shared = self.columns[pair[0]].overlap(self.columns[pair[1]]) >= _SAME_NUMBERS
        return _SHARED_NUMBERS if shared and not any(map(self._is_category, pair)) else 0.0

    def _holds_no_names(self, at: int) -> bool:
        name, column = self.names[at], self.columns[at]
        if column.distinct == {""}:
            return True
        if not self.named:
            return column.is_text and column.holds_times
        key = cells.word(name)
        if key in headings.ROW_NUMBER_WORDS and (key != "id" or not column.repeats):
            return True
        if at in self.nodes or any(at in pair for pair in self.headed):
            return column.has_fractions and at not in self.open[:2]
        second = sum(map(bool, self.names[:at])) == 1  # as in "s,t", where a letter is an end
        if key in headings.WEIGHT_WORDS + headings.TIME_WORDS and (len(name) > 1 or not second):
            return True
        return self._is_measure(at) and (column.is_text or at not in self.leading)

    def _is_measure(self, at: int) -> bool:
        """Whether a column holds fractions or times, which ids seldom are."""
        return self.columns[at].has_fractions or self.columns[at].holds_times

    def _ids_like_measures(self) -> bool:
        """Whether the table starts with two such columns of one kind, and has no words instead."""
        kinds = {
            (self.columns[at].has_fractions, self.columns[at].holds_times) for at in self.leading
        }
        return len(kinds) == 1 and not any(self.columns[at].is_text for at in self.possible)

    def _standing(self, at: int) -> float:
        column = self.columns[at]
        if at not in self.possible:
            return _NO_NAMES + (_AFTER_THE_ENDS if at not in self.open[:2] else 0.0)
        late, score = at not in self.possible[:2], 0.0
        if not self.named and not column.is_text:
            return _AFTER_THE_ENDS if late else 0.0
        expected = at in self.nodes or any(at in pair for pair in self.headed)
        if self.named and self._is_measure(at) and not expected:
            return 0.0 if self._ids_like_measures() else _AFTER_THE_ENDS + _FEW_VALUES_BEFORE
        like_names = column.is_text or (column.holds_codes and self.count >= _ENOUGH_ROWS)
        if late and not expected and not (self.named and like_names and column.repeats):
            score += _AFTER_THE_ENDS
        if "" in column.distinct and late:
            score += _NO_NAMES
        if self._is_category(at):
            score += _FEW_VALUES_AFTER if late else _FEW_VALUES_BEFORE
            score += _FEW_VALUES_AFTER if len(column.distinct) == 1 else 0.0
        if not column.repeats and self.count >= _ENOUGH_ROWS and not expected:
            score += _NEVER_REPEATS
        return score + (_DESCRIBES_OTHER if self._describes_other(at) else 0.0)

    def _is_category(self, at: int) -> bool:
        """The top of a sorted table shows few of its sources, so that is no sign."""
        column = self.columns[at]
        few = len(column.distinct) <= min(_FEW_VALUES, self.count / 3)
        return few and not (self.is_cut and at == self.possible[0] and column.comes_in_runs)

    def _follows_from(self, at: int, other: int) -> bool:
        column, cause = self.columns[at], self.columns[other]
        return cause.repeats >= _ENOUGH_REPEATS and cause.pairs(column) == len(cause.distinct)

    def _describes_other(self, at: int) -> bool:
        """Whether a column groups the values of another, as a family does its species."""
        size = len(self.columns[at].distinct)
        finer = [
            other
            for other in self.possible[:_MOST_CANDIDATES]
            if len(self.columns[other].distinct) > size
        ]
        sorted_top = self.is_cut and self.columns[at].comes_in_runs
        return not sorted_top and any(self._follows_from(at, other) for other in finer)

    def _same_thing(self, first: int, second: int) -> bool:
        return first == second or (
            self._follows_from(first, second) and self._follows_from(second, first)
        )

    def _same_network(self, pair: Pair, other: Pair) -> bool:
        return any(all(map(self._same_thing, pair, each)) for each in (other, other[::-1]))
