"""The one rule for which columns of a table are the ends, weights, times and kinds of links.

Files, pandas frames and Dask frames all come here, as a `Preview` of their first rows.
"""

from dataclasses import dataclass, replace

from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note, caution
from netevalues._utils.wording import quoted
from netevalues.io.columns import cells
from netevalues.io.columns.cells import Column
from netevalues.io.columns.preview import Preview
from netevalues.io.columns.readings import UnclearTable, which_of

from . import checks
from .end_columns import find_ends
from .headings import CELL_WORDS, TIME_WORDS, WEIGHT_WORDS, Pair, is_header

GAPS_ARE_LINKS = caution(
    "gaps-are-links", "Rows without a weight count as links; write 0 where there is none."
)

_FEWEST_CELLS = 6  # a shorter list holds every pair by chance
_FEWEST_RUNS = 4  # of sources and of targets; fewer meet in most pairs by chance
_MOST_PAIRS = 0.5  # a list of links seldom holds more of all pairs
_MANY_ZEROS = 0.25


@dataclass(frozen=True, kw_only=True)
class ColumnChoices:
    """The columns and the relation that the user asked for; None leaves one to the rule."""

    source_column: Column | None = None
    target_column: Column | None = None
    weight_column: Column | None = None
    time_column: Column | None = None
    relation_column: Column | None = None
    relation: str | int | None = None


@dataclass(frozen=True)
class EdgeColumns:
    """Positions of the columns in use, and cautions about the others.

    Attributes
    ----------
    direction
        Gephi's column that says of each link whether it is directed.
    amount
        Where no column is known to hold weights, the only one that could. It serves if all of it
        is positive, so it never takes a link away.
    """

    source: int
    target: int
    weight: int | None
    time: int | None
    relation: int | None
    direction: int | None
    amount: int | None = None
    cautions: tuple[Note, ...] = ()


def find_columns(table: Preview, choices: ColumnChoices, *, konect: bool = False) -> EdgeColumns:
    """Settle the columns of an edge list, or name the options that will."""
    given = [
        table.find(choices.source_column, "source_column"),
        table.find(choices.target_column, "target_column"),
        table.find(choices.weight_column, "weight_column", optional=True),
        table.find(choices.time_column, "time_column"),
        table.find(choices.relation_column, "relation_column", optional=True),
    ]
    source, target, weight, time, relation = given
    free = [at for at in range(len(table.names)) if at not in given]
    if relation is None and choices.relation is not None:
        free.remove(relation := _relation_column(table, free, str(choices.relation)))
    ends, cautions = _ends(table, free, source, target, konect)
    direction = _direction_column(table)
    free = [at for at in free if at not in (*ends, direction)]
    time = _time_column(table, free, ends, konect) if time is None else time
    found = EdgeColumns(*ends, weight, time, relation, direction)
    if not len(table.rows):
        return found
    if choices.weight_column is None:
        found = _with_weights(table, found, [at for at in free if at != time], konect)
    unused = [at for at in free if at not in (time, found.weight, found.amount)]
    if choices.relation is None and choices.relation_column != "none":
        cautions += checks.merged_kinds(table, ends, unused, relation)
    return replace(found, cautions=(*cautions, *found.cautions))


def _ends(
    table: Preview, free: list[int], source: int | None, target: int | None, konect: bool
) -> tuple[Pair, list[Note]]:
    if source is not None and target is not None:
        if source == target:
            raise InputError(
                Option("source_column"), " and ", Option("target_column"), " must differ"
            )
        return (source, target), []
    needed = [source, target].count(None)
    if len(free) == needed or (len(free) > needed and (konect or not len(table.rows))):
        ends = free[0] if source is None else source, free[needed - 1] if target is None else target
        cautions: list[Note] = []
    else:
        ends, cautions = find_ends(table, free, (source, target))
        if any(_holds_values(table, at, ends) for at in free):
            raise UnclearTable(
                "its rows look like keys and values, which must be pivoted to a row for each link",
                "; if they are links already, give ",
                *(Option("source_column"), " and ", Option("target_column")),
            )
    return ends, cautions + checks.numbers_as_nodes(table, ends, (source, target))


def _holds_values(table: Preview, at: int, ends: Pair) -> bool:
    """Whether a column of many words is headed "value", in a table without headed ends."""
    column = table.columns[at]
    many = at in ends or not column.is_category
    return column.key == "value" and column.is_text and many and not is_header(table.names)


def _relation_column(table: Preview, free: list[int], relation: str) -> int:
    """The column that holds the wanted relation, or else the one that is headed as relations."""
    headed = [at for at in free if checks.heads_relations(table.columns[at])]
    holding = [
        at for at in free if relation.casefold() in map(str.casefold, table.columns[at].distinct)
    ]
    found = [at for at in headed if at in holding] or headed or holding
    if not found or len(table.names) < 3:
        cause = f" applies to a column of the kinds of link, and none has {quoted(relation)}; give "
        raise InputError(Option("relation"), cause, Option("relation_column"))
    if found[1:]:
        choices = {table.describe(at): [table.option("relation_column", at)] for at in found}
        raise which_of("the column of relations", choices)
    return found[0]


def _time_column(table: Preview, free: list[int], ends: Pair, konect: bool) -> int | None:
    if any(table.names):
        found = cells.find_word([table.names[at] for at in free], TIME_WORDS)
        return None if found is None else free[found]
    at = 3 if konect else 0 if ends[0] == 1 else None
    return at if at in free else None


def _direction_column(table: Preview) -> int | None:
    """Gephi's column Type, if the table has one."""
    at = cells.find_word(table.names, ("type",))
    kinds = set() if at is None else {cell.casefold() for cell in table.rows[:, at]}
    return at if kinds and kinds <= {"directed", "undirected"} else None


def gaps_are_links(heading: str) -> bool:
    """A gap under "weight" is an error. Under a looser heading, such as "count", it is a link."""
    return cells.word(heading) not in ("", "weight")


def _with_weights(table: Preview, found: EdgeColumns, free: list[int], konect: bool) -> EdgeColumns:
    """Take the weights by their heading or place, or else by what the columns hold."""
    weight = _headed_weight(table, free) if any(table.names) else _third_weight(table, free, konect)
    if weight is not None:
        return replace(found, weight=weight)
    ends = found.source, found.target
    amounts = [at for at in free if checks.could_be_weights(table, at)]
    amounts = [at for at in amounts if not checks.belongs_to_node(table, at, ends)]
    zeroed = [at for at in amounts if (table.columns[at].numbers == 0).any()]
    if (weight := _weight_of_cells(table, ends, zeroed)) is not None:
        return replace(found, weight=weight)
    if len(amounts) == 1 and not zeroed and table.names[amounts[0]]:
        return replace(found, amount=amounts[0])
    return replace(found, cautions=checks.unused_numbers(table, ends, zeroed, amounts))


def _headed_weight(table: Preview, free: list[int]) -> int | None:
    """A column headed as weights, unless it holds grades such as strong and weak."""
    columns = [table.columns[at] for at in free]
    names = ["" if x.is_text and "".join(x.distinct).isalpha() else x.heading for x in columns]
    if (found := cells.find_word(names, WEIGHT_WORDS)) is None and sum(map(bool, table.names)) == 3:
        names = [x.heading if x.is_numeric and not x.words else "" for x in columns]
        found = cells.find_word(names, CELL_WORDS)
    return None if found is None else free[found]


def _third_weight(table: Preview, free: list[int], konect: bool) -> int | None:
    """An unnamed third column of numbers that is not a time."""
    if 2 not in free or not (konect or len(table.names) == 3):
        return None
    third = table.columns[2]
    is_time = not konect and len(third.distinct) > 2 and third.rises
    return 2 if third.is_numeric and not (third.words or is_time) else None


def _weight_of_cells(table: Preview, ends: Pair, zeroed: list[int]) -> int | None:
    """A list of every pair is a matrix in long form, whose zeros must be the absent links."""
    source, target = (table.columns[at] for at in ends)
    pairs, sizes = source.pairs(target), (len(source.distinct), len(target.distinct))
    if not zeroed or pairs < _FEWEST_CELLS or min(sizes) < 2:
        return None
    nodes, diagonal = len(source.distinct | target.distinct), len(source.distinct & target.distinct)
    missing, runs = sizes[0] * sizes[1] - pairs, min(sizes) >= _FEWEST_RUNS
    complete = missing in (0, diagonal) or 2 * pairs in (nodes * (nodes - 1), nodes * (nodes + 1))
    complete |= table.is_cut and runs and missing < max(sizes) + diagonal  # cut within a run
    if complete and len(zeroed) == 1:
        return zeroed[0]
    crowded = runs and pairs >= _MOST_PAIRS * sizes[0] * sizes[1]
    likely = [
        x for x in zeroed if complete or (crowded and table.columns[x].zero_share >= _MANY_ZEROS)
    ]
    if likely:
        choices = {table.describe(at): [table.option("weight_column", at)] for at in likely[:3]}
        choices["no column"] = [Option("weight_column", "none")]
        raise which_of("the weights, where 0 is no link,", choices)
    return None
