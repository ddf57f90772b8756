"""A community result in words: whether groups attract or avoid, and what that survives."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

from netevalues._utils.arrays import density
from netevalues._utils.errors import Option
from netevalues._utils.wording import count_of
from netevalues.engine import Table, log_threshold
from netevalues.networks.data.blocks import BlockCounts
from netevalues.results.account import Account
from netevalues.results.report import percent_words

from . import periphery
from .search.outcome import Searched
from .weighted import heavy_table

if TYPE_CHECKING:
    from .result import CommunityEvidence

_CLEAR = 3.0  # standard deviations from which inside against between has a direction to speak of


def account(
    result: "CommunityEvidence",
    alpha: float,
    counts: BlockCounts,
    heavy: BlockCounts | None,
    weights_alone: float | None,
    searched: Searched | None,
) -> Account:
    """`heavy` counts the heavier links, if those hold the strongest evidence.

    The links may reject by themselves, so `weights_alone` is ln e of the weights given the links.
    """
    results = result.nulls or {result.null_name: result}
    finding = "The search found no groups that stand out from chance."
    if len(counts.names) > 1 or not result.inferred:
        verdicts = {name: x.reject(alpha) for name, x in results.items()}
        finding = _sentence(verdicts, counts, heavy)
        if any(verdicts.values()) and not heavy:
            finding = periphery.finding(counts, verdicts, result.inferred) or finding
    rows = [] if weights_alone is None else [("Weights", _weights(result, weights_alone, alpha))]
    figures = {
        "The adjacency matrix, with the nodes arranged by group.": result.plot_adjacency,
        "The blocks of the layout with the most evidence, beside the null.": result.plot,
    }
    heading = "Each group against Erdős–Rényi, with the verdict of e-BH"
    tables: dict[str, Callable[[], Any]] = (
        {heading: partial(result.groups, alpha)}
        if "er" in results
        else {
            "Blocks": lambda: result.to_frame().rename(columns={"ones": "links", "size": "pairs"})
        }
    )
    row, procedure = _partition(result, counts, searched, alpha)
    rows.append(("Partition", row))
    if searched and len(counts.names) > 1:
        if result.reject(alpha) and searched.parts.rests_on_rewiring(alpha):
            finding = searched.finding(_explained_by(counts, False))
        rows += searched.rows()
        tables["The evidence for each number of groups, as a description"] = searched.numbers
        tables["Each node's group and its certainty, as a description"] = lambda: (
            result.memberships().sort_values("certainty", kind="stable")
        )
    return Account(finding, rows, figures, tables, [procedure])


def _weights(result: "CommunityEvidence", own: float, alpha: float) -> str:
    if own < log_threshold(alpha):
        return f"Given the links, they are not shown to differ between blocks: ln e = {own:.2f}."
    strong = "" if result.null_name == "er" else ", which makes no allowance for strong nodes"
    return f"Given the links, they differ between blocks: ln e = {own:.2f} against chance{strong}."


def _partition(
    result: "CommunityEvidence", counts: BlockCounts, searched: Searched | None, alpha: float
) -> tuple[str, str]:
    """How the groups were chosen: for the summary, and for the methods paragraph."""
    nodes, groups = count_of(counts.group_sizes.sum(), "node"), count_of(len(counts.names), "group")
    row, how = f"{groups} of {nodes} in all,", f"The {nodes} were in {groups},"
    if not result.inferred:
        had = f"had they been found on this graph, ln e = {result.log_evalue_if_inferred:.2f}"
        row += f" taken as chosen without seeing the links; {had}: see {Option('inferred', True)}."
        return row, f"{how} which were taken to have been chosen without regard to the links."
    if searched and len(counts.names) == 1:
        return f"All {nodes} are left in one group.", f"A search among the {nodes} found no groups."
    paid = f"ln e includes a penalty of {result.penalty:.2f} for that"
    paid = searched.how(result.penalty, alpha) if searched else paid
    return f"{row} found on this graph; {paid}.", f"{how} found on this network; {paid}."


def _explained_by(counts: BlockCounts, weighted: bool) -> str:
    """What the degree null holds fixed."""
    kept = "strong nodes" if weighted else "the degrees"
    if counts.row_sizes is not None:
        return f"the layers and {kept}"
    return f"{kept} and mutual ties" if counts.directed else kept


def _direction(inside: float, expected: float, links: float) -> int:
    """+1 or −1 if the links inside groups clearly depart from their expected number, else 0."""
    deviation = (expected * max(1 - expected / max(links, 1), 0)) ** 0.5
    return 0 if abs(inside - expected) <= _CLEAR * deviation else 1 if inside > expected else -1


def _against_chance(table: Table, weighted: bool) -> str:
    spare = (1 - table.total / table.size) ** 0.5  # a dense table varies less than a Poisson one
    excess = (table.ones[0] - table.expected[0]) / spare
    direction = _direction(table.expected[0] + excess, table.expected[0], table.total)
    words = ("heavier", "lighter") if weighted else ("denser", "sparser")
    if not direction:
        return f"Links are {words[0]} in some blocks than in others"
    inside, between = map(percent_words, density(table.ones, table.sizes))
    shares = f"{inside} against {between} " + ("are heavy" if weighted else "of pairs")
    return f"Links are {words[direction < 0]} inside groups than between them ({shares})"


def _sentence(verdicts: Mapping[str, bool], counts: BlockCounts, heavy: BlockCounts | None) -> str:
    """The finding, from whether each null was rejected."""
    explained = _explained_by(counts, heavy is not None)
    if not verdicts.get("degree"):
        if not verdicts.get("er"):
            beyond = f" beyond what {explained} explain" if "er" not in verdicts else ""
            return f"The links show no dependence on these groups{beyond}."
        ending = f", but no more than {explained} explain." if "degree" in verdicts else "."
        planted = heavy_table(counts, heavy, "planted") if heavy else counts.table("planted")
        return _against_chance(planted, heavy is not None) + ending
    shown, links = heavy or counts, "heavy links" if heavy else "links"
    inside, expected = shown.inside.sum(), shown.expected_from_degrees("planted")[0]
    direction = _direction(inside, expected, shown.links.sum())
    if not direction:
        return f"The {links} favour some pairs of groups by more than {explained} explain."
    return (
        f"Groups {'attract' if direction > 0 else 'avoid'} their own members by more than "
        f"{explained} explain: {inside:,} {links} lie inside groups, against about {expected:,.0f}."
    )
