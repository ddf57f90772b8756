"""A community result in words: whether groups attract or avoid, and what that survives."""

import math
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, cast

from netevalues._utils.arrays import density
from netevalues._utils.errors import Option
from netevalues._utils.wording import count_of
from netevalues.engine import Mixture, Table, log_threshold
from netevalues.networks.data.blocks import BlockCounts
from netevalues.results.account import Account
from netevalues.results.report import percent_words, ratio_words

from . import periphery
from .baselines.base import Baseline, departure
from .search.outcome import BEST, Searched
from .weighted import Weights, heavy_table, member_name

if TYPE_CHECKING:
    from .result import CommunityEvidence

_AGAINST = {"er": "Erdős–Rényi", "degree": "the degrees", "labels": "labels dealt at random"}


def account(result: "CommunityEvidence", alpha: float) -> Account:
    """The words, figures and tables of `result`, all from the null that its verdict names."""
    finding = "The search found no groups that stand out from chance."
    if len(result._counts.names) > 1 or not result.inferred:
        finding = _finding(result, alpha)
    weights = result._weights if len(result._counts.names) > 1 else None
    rows = [("Weights", _each_part(result, weights, alpha))] if weights else []
    figures = {
        "The adjacency matrix, with the nodes arranged by group.": result.plot_adjacency,
        "The blocks of the layout with the most evidence, beside the null.": result.plot,
    }
    against = _AGAINST[result.null_name] + (", given the known groups" if result._given_key else "")
    tables: dict[str, Callable[[], Any]] = {
        f"Each group against {against}, with the verdict of e-BH": partial(result.groups, alpha)
    }
    counts, searched = result._counts, result._searched
    row, procedure = _partition(result, counts, searched, alpha)
    rows.append(("Partition", row))
    if searched and len(counts.names) > 1:
        if result.reject(alpha) and searched.parts.rests_on_rewiring(alpha):
            finding = searched.finding(_kept(result, of_links=True, null="degree"))
            if periphery.periphery(counts, empty=True) and not result._given_key:
                finding = f"{words}." if (words := periphery.finding(counts, True)) else finding
        rows += searched.rows()
        tables["The evidence for each number of groups, as a description"] = searched.numbers
        tables["Each node's group and its certainty, as a description"] = lambda: (
            result.memberships().sort_values("certainty", kind="stable")
        )
    return Account(finding, rows, figures, tables, [procedure])


def _each_part(result: "CommunityEvidence", weights: Weights, alpha: float) -> str:
    own, links = (x.log_evalue - result._paid for x in (weights.mixture, result._links))
    kept = "the links and the strengths of their ends" if weights.contrast else "the links"
    verdict = "differ" if own >= log_threshold(alpha) else "are not shown to differ"
    return (
        f"Given {kept}, they {verdict} between blocks: ln e = {own:.2f}. "
        f"The links alone have ln e = {links:.2f}."
        + (" Each pays the whole penalty." if result.inferred else "")
    )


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


def _finding(result: "CommunityEvidence", alpha: float) -> str:
    """A sentence for each part, links or weights, whose own evidence rejects the null."""
    shown = result if result.reject(alpha) else result.nulls.get("er", result)
    shown, needed = cast("CommunityEvidence", shown), log_threshold(alpha)
    if not shown.reject(alpha):
        kept = _kept(result, of_links=True, of_weights=bool(result._weights))
        is_plain = not kept or (result.nulls and not result._given_key)
        beyond = "" if is_plain else f" beyond what {kept} explain"
        return f"The links show no dependence on these groups{beyond}."
    needed, weights, parts = needed + shown._paid, shown._weights, []
    is_summed = shown._searched and shown._searched.parts.largest != BEST  # of the links alone
    if weights is None or is_summed or shown._links.log_evalue >= needed:
        words = None if shown._given_key else periphery.finding(shown._counts, shown.inferred)
        parts.append((words or _of_links(shown, needed), _kept(result, of_links=True)))
    if weights and weights.mixture.log_evalue >= needed:
        parts.append((_of_weights(shown, weights, needed), _kept(result, of_weights=True)))
    if not parts:
        words = "Links and weights together depend on the groups, though neither shows it alone"
        parts.append((words, _kept(result, of_links=True, of_weights=True)))
    return " ".join(
        f"{words}." if shown is result else f"{words}, but no more than {kept} explain."
        for words, kept in parts
    )


def _kept(
    result: "CommunityEvidence", *, of_links: bool = False, of_weights: bool = False, null: str = ""
) -> str:
    """What the result's null, or another `null`, holds fixed."""
    counts, kept = result._counts, ["the known groups"] if result._given_key else []
    if (null or result.null_name) == "degree" and of_links:
        layers = counts.row_sizes is not None
        kept += ["the layers", "the degrees"] if layers else ["the degrees"]
        kept += ["mutual ties"] if counts.directed and not layers else []
    kept += ["strong nodes"] if result.null_name != "er" and of_weights else []
    return " and ".join(filter(None, (", ".join(kept[:-1]), *kept[-1:])))


def _shows(mixture: Mixture, levels: list[str], needed: float) -> bool:
    """Whether a bet on inside against between has the `needed` evidence by itself."""
    names = {"planted", *(member_name("planted", level) for level in levels)}
    return any(x.name in names and x.log_evalue >= needed for x in mixture.members)


def _of_links(result: "CommunityEvidence", needed: float) -> str:
    shown = _shows(result._links, [], needed)
    if result._baseline is None:
        return _against_chance(result._counts.table("planted"), shown, weighted=False)
    beyond = f"by more than {_kept(result, of_links=True)} explain"
    if result.null_name == "labels":
        within = " within the known groups" if result._given_key else ""
        beyond = f"more than with labels dealt at random{within}"
    if not (direction := result._baseline.direction(shown)):
        return f"The links favour some pairs of groups {beyond}"
    verb, counts = "attract" if direction > 0 else "avoid", _inside(result._baseline, "links")
    return f"Groups {verb} their own members {beyond}{counts}"


def _of_weights(result: "CommunityEvidence", weights: Weights, needed: float) -> str:
    level, heavy = next(iter(weights.heavy.items()))
    shown, kept = _shows(weights.mixture, [level], needed), _kept(result, of_weights=True)
    if baseline := weights.baselines.get(level):
        direction, size = baseline.direction(shown), _inside(baseline, "heavy links")
    elif weights.contrast:
        direction, ratio = departure(weights.contrast[0], 1, shown), weights.contrast[1]
        size = "" if math.isnan(ratio) else f": {ratio_words(ratio)} times as heavy as between them"
    else:
        return _against_chance(heavy_table(result._counts, heavy, "planted"), shown, weighted=True)
    if not direction:
        return f"Links are heavier in some blocks than {kept} explain"
    word = "heavier" if direction > 0 else "lighter"
    return f"Links are {word} inside groups than {kept} explain{size}"


def _against_chance(table: Table, shown: bool, *, weighted: bool) -> str:
    inside, between = table.expected
    variance = inside * between / table.total * (1 - table.total / table.size)
    words = ("heavier", "lighter") if weighted else ("denser", "sparser")
    if not (direction := departure(table.ones[0] - inside, variance, shown)):
        return f"Links are {words[0]} in some blocks than in others"
    inside, between = map(percent_words, density(table.ones, table.sizes))
    shares = f"{inside} against {between} " + ("are heavy" if weighted else "of pairs")
    return f"Links are {words[direction < 0]} inside groups than between them ({shares})"


def _inside(baseline: Baseline, links: str) -> str:
    inside, expected = baseline.counts.inside.sum(), baseline.expected("planted")[0]
    return f": {inside:,} {links} lie inside groups, against about {expected:,.0f}"
