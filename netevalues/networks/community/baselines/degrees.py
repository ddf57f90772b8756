"""What the degree null expects of the blocks, and which groups depart from it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from netevalues._utils.arrays import Floats, Ints, sums_by
from netevalues._utils.compilation import has_numba
from netevalues._utils.progress import progress_bar
from netevalues.engine.monte_carlo import monte_carlo_log_evalue
from netevalues.networks.adapters.grouping import PartitionedGraph
from netevalues.networks.data.blocks import BlockCounts, links_by_block
from netevalues.networks.data.graph import Graph
from netevalues.networks.data.ties import Ties, count_ties, split_ties
from netevalues.networks.swaps.chain import Chain, path_steps

from .base import Baseline, distance
from .soft import SoftConfiguration
from .switching import log_switching_evalues

# Validity depends on none of these.
_MOST_REWIRED = 50_000  # links; a larger graph is rewired only to keep known groups
_MOST_UNCOMPILED = 20_000  # the same without numba
_MOST_EXACT = 300  # links, up to which fixed degrees differ from degrees that hold on average
_BURN_IN, _APART = 30, 3  # steps per link: before the means are sampled, and to each draw
_SAMPLED_LINKS, _FEWEST_SAMPLES, _MOST_SAMPLES = 300_000, 20, 400
_MOST_DRAWS = 499  # rewired graphs, for the Monte Carlo part of each group's e-value
_DECISIVE = 20.0  # ln e of the bound, to which the draws would add under a millionth
_MOST_ALWAYS_DRAWN, _ORDINARY = 10_000, 2.5  # links; standard deviations


def _is_affordable(links: int) -> bool:
    return links <= _MOST_UNCOMPILED or (links <= _MOST_REWIRED and has_numba())


@dataclass(frozen=True, eq=False)
class Rewired(Baseline):
    """Simple graphs with the observed degrees. Nothing is computed until it is asked for.

    `graph` is kept if it is to be rewired. `shared` is ln e for the links inside all groups, if
    the degrees tie each group's count to that.
    """

    counts: BlockCounts
    codes: Ints
    ties: list[Ties]
    graph: Graph | None
    effort: float
    seeds: np.random.SeedSequence
    shared: float | None

    @classmethod
    def of(
        cls,
        data: PartitionedGraph,
        effort: float,
        seeds: np.random.SeedSequence,
        shared: float | None,
    ) -> "Rewired":
        """The baseline of `data`."""
        graph, kept = data.links, None
        if graph and len(graph.source) and effort:
            is_kept = graph.given or _is_affordable(len(graph.source))
            kept = replace(graph, attributes={}, entries=None) if is_kept else None
        return cls(data.counts, data.partition.codes, data.ties(), kept, effort, seeds, shared)

    def expected(self, layout: str) -> Floats:
        counts, groups = self.counts, np.arange(len(self.counts.names))
        if (means := self._sampled_means) is not None:
            blocks = counts.block_of(layout, means.row, means.col)
            return sums_by(blocks, means.data, counts.block_count(layout))
        inside = self._fit.inside
        if layout == "pairs":
            r, s = counts.block_groups()
            return np.where(r == s, inside[r], self._fit.between(r, s))
        blocks = np.bincount(counts.block_of(layout, groups, groups), inside)
        return np.append(blocks, max(counts.links.sum() - inside.sum(), 0))

    @cached_property
    def _fit(self) -> SoftConfiguration:
        return SoftConfiguration(self.ties, self.codes)

    @cached_property
    def _sampled_means(self) -> sparse.coo_matrix | None:
        """The mean of rewired graphs, where the fit would be off or known groups are to be kept."""
        if not (graph := self.graph) or not (graph.given or len(graph.source) <= _MOST_EXACT):
            return None
        links, groups = len(graph.source), len(self.counts.names)
        samples = int(np.clip(_SAMPLED_LINKS // links, _FEWEST_SAMPLES, _MOST_SAMPLES))
        ends = np.hstack(list(self._rewired(_BURN_IN, 1, samples, afresh=False)))
        return (links_by_block(self.codes, groups, *ends) / samples).tocoo()

    def _rewired(self, first: int, later: int, count: int, *, afresh: bool) -> Iterator[Ints]:
        """The links after `later` steps per link, each time onward or `afresh` from a midpoint."""
        assert self.graph is not None
        rng, links = np.random.default_rng(self.seeds), len(self.graph.source)
        with progress_bar("Rewiring", (first + later * count) * links, " swaps") as bar:
            midpoint = Chain(self.graph, rng, bar.update, self.codes, keep_mutual=True)
            midpoint.shuffle(first * links)
            for _ in range(count):
                chain = midpoint.fork() if afresh else midpoint
                chain.shuffle(later * links)
                yield chain.present_links()

    def group_log_evalues(self) -> Floats:
        return self._group_log_evalues

    @cached_property
    def _group_log_evalues(self) -> Floats:
        """The bound has no cap, and the draws need no small degrees. So each gets half."""
        links, other = int(self.counts.links.sum()), self.shared
        if not links:
            return np.zeros(len(self.counts.names))
        logs = self._by_switching()
        if other is not None:
            return np.logaddexp(logs, other) - math.log(2)
        if not self.graph or not _is_affordable(links):
            return logs
        if self._is_settled(logs).all():
            return logs - math.log(2)
        draws = min(_MOST_DRAWS, math.ceil(2 * path_steps(links, self.effort) / links))
        drawn = (self.codes[x] for x in self._rewired(_APART, _APART, draws, afresh=True))
        rows = [
            self.counts.inside,
            *(np.bincount(r[r == s], minlength=len(logs)) for r, s in drawn),
        ]
        apart = distance(np.array(rows))
        return np.logaddexp(logs, monte_carlo_log_evalue(apart[0], apart[1:])) - math.log(2)

    def _is_settled(self, bound: Floats) -> NDArray[np.bool_]:
        """The groups that draws would not help. Skipped ones count as 0, so this may decide."""
        counts, links = self.counts, self.counts.links.sum()
        if links <= _MOST_ALWAYS_DRAWN or (self.graph and self.graph.given):
            return bound > _DECISIVE
        mean, others = self._fit.inside, 1 - (counts.inside + counts.cut / 2) / links
        variance = mean * others**2 * (1 - mean / counts.pairs_inside.clip(1))
        return (bound > _DECISIVE) | ((counts.inside - mean) ** 2 <= _ORDINARY**2 * variance)

    def _by_switching(self) -> Floats:
        ties, parts, known = self.ties, self.codes, np.zeros(len(self.codes), dtype=np.int64)
        if (graph := self.graph) and graph.given:
            known, parts = graph.given.codes, graph.given.crossed(self.codes).codes
            within = known[graph.source] == known[graph.target]
            links = split_ties(graph.source[within], graph.target[within], graph.directed)
            ties = count_ties(links, parts, int(parts.max()) + 1)
        return log_switching_evalues(ties, parts, known, self.codes)
