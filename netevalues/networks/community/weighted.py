"""Whether links are heavier in some blocks, from the ranks of their weights alone.

Against Erdős–Rényi the weights are dealt to the links at random. Given the links, the heavy ones
among each block's links are then a hypergeometric 2×k table, whatever the law of the weights. Its
e-value has mean at most 1 given the links, so it multiplies with the e-value of the links.

Against the degrees, the graph of the heavy links is tested with its own degrees, which allows for
strong nodes. How two strengths combine depends on the law of the weights, so that null also keeps
the links between each pair of strata of similar degree.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from netevalues._utils.arrays import Ints
from netevalues.engine import Member, Mixture, Table
from netevalues.engine.merging import log_mean
from netevalues.networks.data.blocks import BlockCounts
from netevalues.networks.data.graph import Graph

# The shares of the links that count as heavy. Any are valid. The first suits a shift of all the
# weights, and the last a few strong ties among many weak ones.
HEAVY_SHARES = (0.5, 0.25, 0.1)
_MOST_STRATA = 16  # of √n / 2: a misfit grows with the nodes, but k strata refuse all but 2/k swaps
_LINKS_ALONE = 1 / 3  # of the bet, in case the weights say nothing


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


def heavy_tables(
    links: BlockCounts, levels: Mapping[str, BlockCounts], layouts: Iterable[str]
) -> dict[str, Table]:
    """`heavy_table` for each named level and each layout."""
    return {
        member_name(layout, name): heavy_table(links, heavy, layout)
        for name, heavy in levels.items()
        for layout in layouts
    }


def strength_strata(heavy: Graph) -> Ints:
    """Quantile classes of the nodes' heavy links, within each layer: a function of the degrees."""
    degrees = heavy.degrees()
    in_rows = np.ones(len(degrees), dtype=bool) if heavy.in_rows is None else heavy.in_rows
    strata = np.zeros(len(degrees), dtype=np.int64)
    for layer in (in_rows, ~in_rows):
        if len(ends := np.sort(degrees[layer & (degrees > 0)])):
            count = min(_MOST_STRATA, round(len(ends) ** 0.5 / 2))
            strata[layer] = np.searchsorted(ends, degrees[layer]) * count // len(ends)
    return strata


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
