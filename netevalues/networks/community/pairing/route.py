"""The pairing route's e-values, from counts alone or with the links at hand."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from netevalues._utils.arrays import Ints
from netevalues.networks.data.graph import Graph
from netevalues.networks.data.ties import Ties, count_ties, split_ties

from .counts import log_count_ratios
from .simple import log_simple_chance, log_simple_gain

# The gain also grows when hubs link to hubs, which is no evidence of groups. So beyond undoing
# P(simple), it may add no more than this share to the evidence of the block counts.
_MOST_SURPLUS = 0.05


@dataclass(frozen=True)
class Paired:
    """ln e for each layout, and roughly how many nats an ideal test could add."""

    log_evalues: dict[str, float]
    shortfall: float


def pair_counts(ties: Sequence[Ties], layouts: Iterable[str], rng: np.random.Generator) -> Paired:
    """e = P(simple) × Q / P, from degrees and block counts. There must be a link."""
    ratios, log_chance = log_count_ratios(ties, layouts, rng), log_simple_chance(ties, rng)
    return Paired({name: ratio + log_chance for name, ratio in ratios.items()}, -log_chance)


def pair_links(
    graph: Graph, codes: Ints, layouts: Iterable[str], rng: np.random.Generator
) -> Paired:
    """The same, times as much of `log_simple_gain` as speaks of the groups."""
    links = split_ties(graph.source, graph.target, graph.directed)
    ties = count_ties(links, codes, int(codes.max()) + 1)
    ratios = log_count_ratios(ties, layouts, rng)
    surplus = log_simple_chance(ties, rng) + log_simple_gain(ties, links, codes, rng)
    allowed = {name: _MOST_SURPLUS * max(ratio, 0) for name, ratio in ratios.items()}
    logs = {name: ratio + min(surplus, allowed[name]) for name, ratio in ratios.items()}
    # Both estimates fall short by about the third-order term of ln P(simple), which could hide
    # a surplus. It is large for hubs and for dense graphs.
    degrees = np.vstack([kind.degrees for kind in ties]).sum(axis=0).astype(float)
    hidden = (degrees**3).sum() ** 2 / (6 * degrees.sum() ** 3)
    return Paired(logs, hidden + max(-surplus, surplus - max(allowed.values()), 0))
