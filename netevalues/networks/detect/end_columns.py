"""Which two columns of an edge list hold the ends of its links.

Every pair of columns is a candidate. A few rules, in a fixed order, each keep the pairs that
suit them best. If several pairs are left, the user is asked.
"""

from collections.abc import Callable, Sequence
from itertools import combinations

from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note, caution
from netevalues.io.columns.preview import Preview
from netevalues.io.columns.profile import Profile
from netevalues.io.columns.readings import which_of

from . import headings
from .headings import Pair

# Shares of common names between two columns: below the first they hold different things, and
# from the second on the same nodes. Small numbers also meet by chance, and need the third.
_UNRELATED, _SAME_NODES, _SAME_NUMBERS = 0.05, 0.15, 0.5
_MOST_LOOPS = 0.02  # unnamed numbers that agree in more of their rows are not the ends of links
_ENOUGH_ROWS = 20  # for the absence of repeats or of shared names to mean something
_ENOUGH_REPEATS = 8  # for one column to follow from another by more than chance
_MOST_CANDIDATES = 24  # bounds the work on a wide table


def find_ends(
    table: Preview, free: list[int], given: tuple[int | None, ...]
) -> tuple[Pair, list[Note]]:
    """The source and target among the `free` columns, of which the user may have `given` one.

    A caution comes with them if another column could well be an end.
    """
    if len(free) < given.count(None):
        raise InputError("no column is left for the ends of the links; choose other columns")
    fixed = [at for at in given if at is not None]
    rules = _Rules(table, sorted(free + fixed))
    if fixed:
        pairs = rules.best([(fixed[0], at) if given[1] is None else (at, fixed[0]) for at in free])
    else:
        pairs = rules.by_content() if any(table.names) else rules.by_position()
    ends, *rivals = pairs
    usual = ends == (0, 1) and len(table.names) == 3 and all(table.names)
    if rivals and not (usual and table.columns[2].is_numeric):  # two ends, and then a number
        raise which_of("the ends of the links", dict(_choice(table, pair) for pair in pairs))
    if fixed or not (rivals := rivals or rules.rivals(ends)):
        return ends, []
    (read, _), (rival, ways) = _choice(table, ends), _choice(table, rivals[0])
    words = "The links were read as {read}, not as {rival}."
    advice = "For those, give {ways[0]} and {ways[1]}."
    return ends, [caution("rival-ends", words, advice, read=read, rival=rival, ways=ways)]


def _choice(table: Preview, pair: Pair) -> tuple[str, Sequence[Option]]:
    options = table.option("source_column", pair[0]), table.option("target_column", pair[1])
    return " to ".join(map(table.describe, pair)), options


def share_names(one: Profile, other: Profile) -> bool:
    """Whether two columns of words name the same things, and those are more than a few kinds."""
    words = one.kind == other.kind == "text" and not (one.is_category and other.is_category)
    return words and one.overlap(other) >= _SAME_NODES


def starts_with_time(columns: Sequence[Profile]) -> bool:
    """Whether unnamed columns are a rising time and then two ends, as in SocioPatterns' files."""
    first, second = columns[:2]
    return _ends_come_second(columns) and first.overlap(second) < _UNRELATED and first.rises


def _ends_come_second(columns: Sequence[Profile]) -> bool:
    """Whether columns 2 and 3 look more like the two ends of links than columns 1 and 2 do."""
    first, second, third = columns[:3]
    before, after = first.overlap(second), second.overlap(third)
    return after >= _SAME_NODES and after > 2 * before and second.agreement(third) <= _MOST_LOOPS


class _Rules:
    """What speaks for and against the `open` columns of one table."""

    def __init__(self, table: Preview, open: list[int]) -> None:
        self.table, self.columns, self.open = table, table.columns, open
        self.is_long = len(table.rows) >= _ENOUGH_ROWS
        self.opposite = headings.opposite_ends(table.names)
        self.paired = headings.twins(table.names) + headings.qualified_ends(table.names)
        self.paired += [self.opposite] if self.opposite else []
        self.nodes = {
            at for at in headings.node_headings(table.names) if table.columns[at].key != "id"
        }
        self.expected = self.nodes.union(*self.paired)
        self.fit = [at for at in open if not self._holds_no_names(at)][:_MOST_CANDIDATES]
        self.derived = {at for at in self.fit if self._follows_from_finer(at)}
        self.faults = {at: self._faults(at) for at in open}

    def by_content(self) -> list[Pair]:
        """The best pairs, and any that is headed as a pair if no better one shares its names."""
        headed = [pair for pair in self.paired if set(pair) <= set(self.open)]
        others = combinations(sorted({*self.fit, *self.open[:3]}), 2)
        best = self.best(sorted({*headed, *(pair for pair in others if pair[::-1] not in headed)}))
        if best[0] in headed or self._belong_together(best[0]):
            return best
        return best + [pair for pair in headed if set(pair) <= set(self.fit) and pair not in best]

    def best(self, pairs: list[Pair]) -> list[Pair]:
        """The pairs that are left after each rule has kept those that it rates highest."""
        rules: list[Callable[[Pair], int]] = [
            lambda pair: -sum(map(self._holds_no_names, pair)),
            lambda pair: -sum(self._holds_no_names(at) for at in pair if at > self.open[1]),
            lambda pair: set(pair) == set(self.opposite or ()),
            self._belong_together,
            self._identifies_rows,
            lambda pair: -sum(self.faults[at] for at in pair),
            lambda pair: set(pair) <= self.nodes,
            self._share_numbers,
        ]
        for rule in rules:
            ratings = list(map(rule, pairs)) if pairs[1:] else [0]
            pairs = [pair for pair, x in zip(pairs, ratings, strict=True) if x == max(ratings)]
        return pairs

    def by_position(self) -> list[Pair]:
        """Without headings the ends come first, unless later columns share their names."""
        if starts_with_time([self.columns[at] for at in self.open]):
            return [(self.open[1], self.open[2])]
        places = self.fit if len(self.fit) > 1 else self.open
        if shared := [pair for pair in combinations(places, 2) if self._belong_together(pair)]:
            return shared[:1]
        columns = [self.columns[at] for at in places]
        doubt = self.is_long and len(places) > 2 and _ends_come_second(columns)
        return [(places[0], places[1]), *([(places[1], places[2])] if doubt else [])]

    def rivals(self, ends: Pair) -> list[Pair]:
        """Pairs with an unused column that looks like an end, unless the `ends` belong together."""
        if ends == self.opposite or self._belong_together(ends) or self._share_numbers(ends):
            return []
        if passed := self._passed_over(ends):
            return [passed]
        named = any(self.table.names)
        return [
            (min(end, at), max(end, at))
            for at in self.fit
            for end in sorted(ends, key=lambda end: -len(self.columns[end].distinct))
            if at not in ends
            and len(self.columns[at].distinct) > len(self.columns[sum(ends) - end].distinct)
            and (self._share_numbers((end, at)) or (named and not self.faults[at]))
        ]

    def _passed_over(self, ends: Pair) -> Pair | None:
        """The first two columns, if one of them could be an end and was not taken."""
        first, passed = self.columns[self.open[0]], [x for x in self.fit[:2] if x not in ends]
        columns = map(self.columns.__getitem__, passed)
        if any(x.kind == "whole" and x.repeats and not x.holds_times for x in columns):
            return self.fit[0], self.fit[1]
        # In a few rows an end need not repeat, so it looks like the rows' own names.
        is_margin = not first.key or first.counts_rows or first.holds_times
        settled = self.is_long or self.open[0] in ends or set(ends) <= self.nodes
        return None if is_margin or settled else (self.open[0], min(ends))

    def _holds_no_names(self, at: int) -> bool:
        """Whether a column is empty, or holds row numbers, weights, dates or measurements."""
        column, names = self.columns[at], self.table.names
        if column.kind == "empty" or not any(names):
            return column.kind in ("empty", "date")
        if column.key in headings.ROW_NUMBER_WORDS and (column.key != "id" or not column.repeats):
            return True
        place = sum(map(bool, names[:at]))
        if at in self.expected:
            return column.kind in ("number", "date") and place > 1
        is_measure = column.key in headings.WEIGHT_WORDS + headings.TIME_WORDS
        if is_measure and (len(column.heading) > 1 or place != 1):  # in "s,t" a letter is an end
            return True
        return column.kind == "date" or (column.kind == "number" and place > 1)

    def _faults(self, at: int) -> int:
        """In how many ways a column is unlike an end."""
        column, expected = self.columns[at], at in self.expected
        earlier = [self.columns[other] for other in self.fit if other < at]
        sorted_top = self.table.is_cut and not earlier and column.comes_in_runs
        faults = [
            column.is_category and not sorted_top,
            len(column.distinct) == 1 and self.is_long and not sorted_top,
            "" in column.texts or column.missing > len(column) / 4,
            at in self.derived or any(self._is_alias(column, other) for other in earlier),
        ]
        unless_headed = [
            self.is_long and not column.repeats,
            column.kind == "number" or column.holds_times,
            not (column.is_text and column.repeats) and self._is_late(at, earlier),
        ]
        return sum(faults) + (0 if expected else sum(unless_headed))

    def _is_late(self, at: int, earlier: list[Profile]) -> bool:
        """Whether it stands where weights do: after two possible ends, or third after words."""
        if self.open[2:] == [at] and self.columns[self.open[1]].is_text:
            return True
        ends = [x for x in earlier if x.kind != "number" and not x.holds_times]
        return sum(bool(x.repeats) or not self.is_long for x in ends) > 1

    def _is_alias(self, column: Profile, other: Profile) -> bool:
        mutual = column.follows_from(other) and other.follows_from(column)
        return mutual and other.repeats >= _ENOUGH_REPEATS

    def _follows_from_finer(self, at: int) -> bool:
        """Whether a column groups the values of another, as a family does its species."""
        column = self.columns[at]
        return not (self.table.is_cut and column.comes_in_runs) and any(
            other.repeats >= _ENOUGH_REPEATS
            and len(other.distinct) > len(column.distinct)
            and column.follows_from(other)
            for other in map(self.columns.__getitem__, self.fit)
        )

    def _belong_together(self, pair: Pair) -> int:
        """Paired headings and shared names each count, unless the columns only describe others."""
        if len(self.fit) > 2 and self.derived.intersection(pair):
            return 0
        headed = pair in self.paired or pair[::-1] in self.paired
        return headed + share_names(*(self.columns[at] for at in pair))

    def _identifies_rows(self, pair: Pair) -> bool:
        """Whether no pair occurs twice, where unrelated columns would repeat many."""
        one, other = (self.columns[at] for at in pair)
        count, cells = len(one), len(one.distinct) * len(other.distinct)
        recur = min(one.repeats, other.repeats) >= count / 2
        return recur and count**2 >= 2 * _ENOUGH_REPEATS * cells and one.pairs(other) == count

    def _share_numbers(self, pair: Pair) -> bool:
        one, other = (self.columns[at] for at in pair)
        many = self.is_long and not (one.is_category or other.is_category)
        return many and one.overlap(other) >= _SAME_NUMBERS
