"""Whether links are heavier in some blocks, given the links.

Against Erdős–Rényi the weights are dealt to the links at random. Given the links, the heavy ones
among each block's links are then a hypergeometric 2×k table, whatever the law of the weights. The
other nulls allow for strong nodes, by way of `strengths`. Either e-value has mean at most 1 given
the links, so it multiplies with the e-value of the links.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from netevalues._utils.arrays import Floats
from netevalues.engine import Member, Mixture, Prior, Table, mixture_of
from netevalues.engine.merging import log_mean
from netevalues.networks.adapters.grouping import PartitionedGraph
from netevalues.networks.data.blocks import BlockCounts

from .baselines.base import Baseline
from .baselines.known_groups import of_heavy
from .strengths import Residuals

Levels = dict[str, PartitionedGraph]  # the graphs of the heavier links, by name

# The shares of the links that count as heavy. Any are valid. The first suits a shift of all the
# weights, and the last a few strong ties among many weak ones.
HEAVY_SHARES = (0.5, 0.25, 0.1)
BEYOND_STRENGTHS = "weights"  # the one level of the nulls that allow for strong nodes. It is frozen
_LINKS_ALONE = 1 / 3  # of the bet, in case the weights say nothing


@dataclass(frozen=True, eq=False)
class Weights:
    """What the weights show by themselves.

    Attributes
    ----------
    mixture, heavy
        The evidence of each layout and level, and the counts of the heavier links at each level.
    baselines
        For each level, unless all blocks share one proportion of heavy links under the null.
    group_logs
        ln e for each group, unless that is to come from its 2×2 table of heavy links.
    contrast
        As in `Beyond`, if the null allows for strong nodes.
    """

    mixture: Mixture
    heavy: Mapping[str, BlockCounts]
    baselines: Mapping[str, Baseline] = field(default_factory=dict)
    group_logs: Floats | None = None
    contrast: tuple[float, float] | None = None


def level_name(share: float) -> str:
    """The identifier of one share of heavy links. Released ledgers hold it, so it is frozen."""
    return f"heaviest {100 * share:g} %"


def member_name(layout: str, level: str) -> str:
    """The identifier of a layout at a level, which is "" for the links themselves. It is frozen."""
    return f"{layout}, {level}" if level else layout


def heavy_table(links: BlockCounts, heavy: BlockCounts, layout: str) -> Table:
    """The heavy links among all the links of each block."""
    table = links.table(layout)
    return Table(heavy.table(layout).ones, table.ones, table.labels)


def against_chance(
    data: PartitionedGraph, levels: Levels, layouts: Iterable[str], prior: Prior
) -> Weights:
    """Against weights that are dealt to the links at random, within any pairs of known groups."""
    heavy = {name: level.counts for name, level in levels.items()}
    tables = {
        name: {x: heavy_table(data.counts, counts, x) for x in layouts}
        for name, counts in heavy.items()
    }
    if not data.graph().given:
        named = {member_name(x, name): y for name in tables for x, y in tables[name].items()}
        return Weights(mixture_of(named, prior), heavy)
    cells = {name: of_heavy(data, level, layouts) for name, level in levels.items()}
    mixture = mean_over_levels({name: x.mixture(tables[name]) for name, x in cells.items()})
    return Weights(mixture, heavy, cells, next(iter(cells.values())).group_log_evalues())


def against_strengths(
    data: PartitionedGraph, levels: Levels, layouts: Iterable[str], residuals: Residuals
) -> Weights:
    """Against weights that the strengths of their ends explain. The tables only describe."""
    heavy = levels[BEYOND_STRENGTHS].counts
    logs, group_logs, contrast = residuals.test(data.counts, data.partition.codes, layouts)
    members = (
        Member(
            member_name(x, BEYOND_STRENGTHS), y, 1 / len(logs), heavy_table(data.counts, heavy, x)
        )
        for x, y in logs.items()
    )
    return Weights(Mixture(tuple(members)), {BEYOND_STRENGTHS: heavy}, {}, group_logs, contrast)


def mean_over_levels(levels: Mapping[str, Mixture]) -> Mixture:
    """The plain mean, with each member named after its level. The links themselves are ""."""
    return Mixture(
        tuple(
            replace(x, name=member_name(x.name, level), weight=x.weight / len(levels))
            for level, mixture in levels.items()
            for x in mixture.members
        )
    )


def times_links(weights: Mixture, links: Mixture) -> Mixture:
    """The evidence of the links alone, averaged with that of the weights times (1 + that) / 2."""
    if not any(member.table.discriminates for member in links.members):
        return weights
    hedged = log_mean([0.0, links.log_evalue])
    both = (
        Member(x.name, x.log_evalue + hedged, x.weight * (1 - _LINKS_ALONE), x.table)
        for x in weights.members
    )
    return Mixture((*(replace(x, weight=x.weight * _LINKS_ALONE) for x in links.members), *both))
