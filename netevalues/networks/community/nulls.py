"""The evidence for one partition against each null hypothesis: of its links, and of any weights."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from netevalues._utils.errors import Option
from netevalues._utils.notes import caution
from netevalues.engine import Mixture, Prior, Table, as_prior, mixture_of
from netevalues.engine.monte_carlo import cap_note
from netevalues.networks.adapters.grouping import PartitionedGraph

from .baselines.base import Baseline
from .baselines.degrees import Rewired
from .baselines.known_groups import of_links
from .baselines.labels import Dealing, Dealt
from .degree_null import NullOutcome, against_degrees, annealed
from .strengths import Residuals, with_degree_classes
from .weighted import (
    BEYOND_STRENGTHS,
    Levels,
    Weights,
    against_chance,
    against_strengths,
    heavy_table,
    mean_over_levels,
    times_links,
)

_MOST_DEALT_BLOCKS = 10_000  # of "pairs", which are counted anew for each dealing
_LABELS_FOLLOW_DEGREES = caution(
    "labels-follow-degrees",
    "The groups differ in their degrees by more than dealt labels do, which alone can cause this "
    "evidence. To rule that out, test with {null}.",
    null=Option("null", "degree"),
)


@dataclass(frozen=True)
class Tested:
    """The evidence of the links and of any weights, and what the null expects."""

    links: NullOutcome
    baseline: Baseline | None
    weights: Weights | None

    @property
    def mixture(self) -> Mixture:
        """The evidence of both together."""
        links, weights = self.links.mixture, self.weights
        if weights is None:
            return links
        if isinstance(self.baseline, Dealt):  # both come from the same dealings
            return mean_over_levels({"": links, BEYOND_STRENGTHS: weights.mixture})
        return times_links(weights.mixture, links)


def erdos_renyi(
    data: PartitionedGraph, tables: Mapping[str, Table], levels: Levels, prior: Prior
) -> Tested:
    """Against links that fall uniformly, within each pair of any known groups."""
    cells = of_links(data, tables) if data.links and data.links.given else None
    if cells:
        tables = {name: x for name, x in tables.items() if name in cells.places}
        links = NullOutcome(cells.mixture(tables), "hypergeometric counts by known groups")
    else:
        links = NullOutcome(mixture_of(tables, prior), f"microcanonical, {prior.name} prior")
    return Tested(links, cells, against_chance(data, levels, tables, prior) if levels else None)


def fixed_degrees(
    data: PartitionedGraph,
    tables: Mapping[str, Table],
    levels: Levels,
    residuals: Residuals | None,
    effort: float,
    paid: float,
    rng: np.random.Generator,
    seeds: np.random.SeedSequence,
) -> Tested:
    """Against graphs with these degrees. `paid` is the penalty, and `seeds` are the baseline's."""
    weights = None
    if residuals:
        weights = against_strengths(data, levels, tables, residuals)
        data = replace(data, links=with_degree_classes(data.graph()))
    if any(table.discriminates for table in tables.values()):
        links = against_degrees(data, tables, effort, paid, rng)
    else:
        links = NullOutcome(mixture_of(tables, as_prior("adaptive")), annealed(effort))
    shared = links.mixture.log_evalue if len(data.counts.names) == 2 and not paid else None
    return Tested(links, Rewired.of(data, effort, seeds, shared), weights)


def dealt_labels(
    data: PartitionedGraph,
    tables: Mapping[str, Table],
    levels: Levels,
    residuals: Residuals | None,
    rng: np.random.Generator,
) -> Tested:
    """Against labels that fall on the nodes at random."""
    counts = data.counts
    if len(tables) > 1 and counts.block_count("pairs") > _MOST_DEALT_BLOCKS:
        tables = {name: x for name, x in tables.items() if name != "pairs"}
    cells = of_links(data, tables)
    tables = {name: x for name, x in tables.items() if name in cells.places}
    dealing = Dealing.of(data, tuple(tables), residuals.scores if residuals else None)
    parts, degrees_differ = dealing.deal(dealing.draws, rng)
    mixture, weights = parts[0].mixture(tables), None
    if residuals:
        heavy = levels[BEYOND_STRENGTHS].counts
        weights = Weights(
            parts[1].mixture({x: heavy_table(counts, heavy, x) for x in tables}),
            {BEYOND_STRENGTHS: heavy},
            group_logs=parts[1].group_log_evalues(),
            contrast=residuals.test(counts, data.partition.codes, ()).contrast,
        )
    best = max(x.strongest.log_evalue for x in (mixture, weights and weights.mixture) if x)
    notes = cap_note(best, dealing.draws)
    notes += [_LABELS_FOLLOW_DEGREES] if degrees_differ and mixture.log_evalue > 0 else []
    links = NullOutcome(mixture, f"labels dealt {dealing.draws:,} times", tuple(notes))
    return Tested(links, Dealt(dealing, cells, parts[0]), weights)
