"""Evidence against the uniform distribution on simple graphs with the observed degrees.

There are two routes. On one, each layout gets a score from `tilts` and a path of annealed
importance sampling from `swaps.chain`. The other is `pairing`. Their weights and the length of a
path depend on the number of links alone. Skipping a path only lowers e, so the data may decide it.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from netevalues._utils.arrays import Ints
from netevalues._utils.compilation import has_numba, warn_if_uncompiled
from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note
from netevalues._utils.optional import require
from netevalues._utils.progress import progress_bar
from netevalues.engine import Member, Mixture, Table
from netevalues.networks.adapters.grouping import PartitionedGraph
from netevalues.networks.data.graph import Graph
from netevalues.networks.swaps.chain import path_steps

from .annealing.block_chain import BlockChain
from .annealing.proposal import Score
from .annealing.tilts import Strengths, pilot_steps, vary_by_block
from .pairing.route import Paired, pair_counts, pair_links

_MOST_UNCOMPILED = 5_000_000  # steps on one path: some 30 s of plain Python
_MOST_UNPAIRED = 20_000  # links; up to here the paths take about a second, and get all the weight
_MOST_PAIRED_UNCOMPILED = 500_000  # links: some 5 s of plain Python
_NEGLIGIBLE_NATS, _NEGLIGIBLE_SHARE = 1.0, 0.01  # of ln e: too little to run the paths for
_SUGGESTIVE, _DECISIVE = 1.0, 8.0  # between these values of ln e, a nat can change a verdict

_PAIRED = "configuration model"


@dataclass(frozen=True)
class NullOutcome:
    """The evidence of each layout, the routes that gave it, and what to tell the user."""

    mixture: Mixture
    method: str
    notes: tuple[str, ...] = ()


def annealed(effort: float) -> str:
    """The method of the paths, in words."""
    return f"annealed swaps, effort {effort:g}"


def check_affordable(graph: Graph, effort: float) -> None:
    """Ask for numba if the paths are the only route, and plain Python would take too long."""
    steps = path_steps(len(graph.source), effort)
    if graph.given and not effort:
        raise InputError(
            "the degree null needs swaps to keep known groups; leave out ", Option("effort", 0)
        )
    if (graph.given or len(graph.source) <= _MOST_UNPAIRED) and steps > _MOST_UNCOMPILED:
        require("numba", f"null='degree' with {steps:,} swaps (effort={effort:g})")


def annealed_mixture(
    graph: Graph,
    codes: Ints,
    tables: Mapping[str, Table],
    effort: float,
    rng: np.random.Generator,
) -> Mixture:
    """One annealed path for each layout in `tables`. The graph must have a link."""
    groups, steps = int(codes.max()) + 1, path_steps(len(graph.source), effort)
    # With two groups the degrees tie all the blocks to the count inside.
    varied = [name for name in tables if name != "planted" and groups > 2]
    total = len(tables) * steps + pilot_steps(steps, len(varied))
    members = []
    with progress_bar("Swapping links", total, " swaps") as bar:
        start = BlockChain(graph, codes, rng, bar.update)
        strengths = Strengths(start, steps)
        for name, table in tables.items():
            beta, log_evalue = strengths.draw(rng)
            score = Score(np.full(groups, beta))
            if name in varied:
                score, log_ratio = vary_by_block(start, score, name, steps)
                log_evalue += log_ratio
            log_evalue += start.fork().run(score, steps, cooling=True)
            members.append(Member(name, log_evalue, 1 / len(tables), table))
    return Mixture(tuple(members))


def _mean_with(paired: Paired, others: Mapping[str, float], tables: Mapping[str, Table]) -> Mixture:
    """For each layout, the mean of the pairing route's e-value and another."""
    logs = (np.logaddexp(paired.log_evalues[name], others[name]) - math.log(2) for name in tables)
    weights = [1 / len(tables)] * len(tables)
    return Mixture(tuple(map(Member, tables, map(float, logs), weights, tables.values())))


def _matters(paired: Paired, paid: float) -> bool:
    """Whether the paths could add much to the pairing route."""
    log_evalue = max(paired.log_evalues.values()) - paid
    negligible = max(_NEGLIGIBLE_NATS, _NEGLIGIBLE_SHARE * abs(log_evalue))
    return paired.shortfall > negligible or log_evalue == -math.inf


def _without_paths(
    paired: Paired, tables: Mapping[str, Table], paid: float, remedy: str
) -> NullOutcome:
    """Where no path can run, 1 takes its half of the mean, so that e is never under 1 / 2."""
    outcome = NullOutcome(_mean_with(paired, dict.fromkeys(tables, 0.0), tables), _PAIRED)
    if not _matters(paired, paid):
        return outcome
    best, stuck = max(paired.log_evalues.values()) - paid, paired.shortfall == math.inf
    lost = "all the evidence" if stuck else f"about {paired.shortfall:,.0f} nats of the evidence"
    words = "No links were swapped, which on these degrees gives away {lost}. For more, {remedy}."
    hides = stuck or (best < _DECISIVE and best + paired.shortfall > _SUGGESTIVE)
    return replace(
        outcome, notes=(Note("no-swaps", words, caution=hides, lost=lost, remedy=remedy),)
    )


def against_degrees(
    data: PartitionedGraph,
    tables: Mapping[str, Table],
    effort: float,
    paid: float,
    rng: np.random.Generator,
) -> NullOutcome:
    """By the routes that suit the graph, which must have a link. `paid` is the search's penalty.

    Pairing cannot keep known groups, so with them the paths are the only route.
    """
    codes, links = data.partition.codes, int(data.counts.links.sum())
    given = data.links is not None and data.links.given is not None
    if links > _MOST_PAIRED_UNCOMPILED and not given:
        warn_if_uncompiled(f"The degree null on {links:,} links")
    if data.links is None or (effort == 0 and not given):
        remedy = "load the links into memory" if effort else f"leave out {Option('effort', 0)}"
        return _without_paths(pair_counts(data.ties(), tables, rng), tables, paid, remedy)
    graph = data.links
    check_affordable(graph, effort)
    if links <= _MOST_UNPAIRED or given:
        return NullOutcome(annealed_mixture(graph, codes, tables, effort, rng), annealed(effort))
    paired = pair_links(graph, codes, tables, rng)
    if path_steps(links, effort) > _MOST_UNCOMPILED and not has_numba():
        return _without_paths(paired, tables, paid, "run `pip install numba`")
    # Near the threshold of a verdict even the ln 2 that a skipped path forfeits is worth having.
    undecided = _SUGGESTIVE < max(paired.log_evalues.values()) - paid < _DECISIVE
    if not (undecided or _matters(paired, paid)):
        skipped = dict.fromkeys(tables, -math.inf)
        return NullOutcome(_mean_with(paired, skipped, tables), _PAIRED)
    paths = annealed_mixture(graph, codes, tables, effort, rng).members
    mixture = _mean_with(paired, {path.name: path.log_evalue for path in paths}, tables)
    return NullOutcome(mixture, f"{_PAIRED} and {annealed(effort)}")
