"""The evidence of a search, and the partition that it shows.

The e-value is a weighted mean of four: 1 for one group, the best partition with its penalty, the
sum over partitions, and the rank among rewired graphs. The weights depend on the size of the graph
alone. A part that is not computed counts as 0, so the data may decide which ones are.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from netevalues._utils.arrays import Floats, Ints
from netevalues._utils.compilation import has_numba
from netevalues.engine.monte_carlo import rank_log_evalue
from netevalues.networks.community.summing.estimate import PartitionSum
from netevalues.networks.community.summing.expected import Expected
from netevalues.networks.community.summing.rewiring import planned_draws, rewired_pvalue
from netevalues.networks.community.summing.spectrum import Spectrum
from netevalues.networks.data.graph import Graph
from netevalues.networks.swaps.chain import path_steps

from .climbing import Found, find_partitions
from .louvain import renumber
from .outcome import BEST, ONE_GROUP, REWIRING, SUM, Parts, Searched

# The best partition matters where its evidence is vast, and then a small weight costs it little.
# With 0.75, the rewired graphs reject at 5 % if p ≤ 0.03, and at 1 % if p = 0.001.
_ALL_PARTS = {ONE_GROUP: 0.1, BEST: 0.1, SUM: 0.05, REWIRING: 0.75}
_NO_REWIRING = {ONE_GROUP: 0.25, BEST: 0.5, SUM: 0.25}
_BEST_ALONE = {ONE_GROUP: 0.5, BEST: 0.5}

# Each limit is a pair: without numba, and with it.
_MOST_REWIRED = 1000, 20_000  # links, and nodes
_MOST_SUMMED = 10_000, math.inf  # links
_DECISIVE = 20.0, 200.0  # ln e of the best partition, past which the sum is not worth its time
_PATHS = 1, 3  # times the swaps that `effort` asks for, in a graph small enough to rewire

_STANDS_OUT = 1.003  # the top eigenvalue, below which a large graph has no groups to be summed over
_HOPELESS, _FAR_BEHIND = -3.0, 20.0  # for the pilots' guess, in nats
_WORTH_SHOWING = math.log(2)


class _Survey:
    """The parts that do not depend on a partition, for one graph. Each is found at most once."""

    def __init__(self, graph: Graph, null: str, effort: float, rng: np.random.Generator) -> None:
        self._graph, self._null, self._effort, self._rng = graph, null, effort, rng
        links, nodes, self._fast = len(graph.source), len(graph.nodes), has_numba()
        rows = 0 if graph.in_rows is None else int(graph.in_rows.sum())
        pairs = (
            rows * (nodes - rows) if rows else nodes * (nodes - 1) // (1 if graph.directed else 2)
        )
        self._small = max(links, nodes) <= _MOST_REWIRED[self._fast]
        weights = _ALL_PARTS if self._small and effort else _NO_REWIRING
        if links in (0, pairs) or links > _MOST_SUMMED[self._fast] or not (effort or null == "er"):
            weights = _BEST_ALONE
        self._parts = Parts(weights, {ONE_GROUP: 0.0}, planned_draws(graph))

    @cached_property
    def sum(self) -> PartitionSum:
        return PartitionSum(self._graph, self._null, self._rng)

    @cached_property
    def _stands_out(self) -> bool:
        model = Expected(self._graph, "degree")
        return Spectrum(model, self._rng).of(model.links)[-1] > _STANDS_OUT

    def _sum_could_add(self, best: float) -> bool:
        if best > _DECISIVE[self._fast] or not (self._small or self._stands_out):
            return False
        return self.sum.guess() > max(_HOPELESS, best - _FAR_BEHIND)

    def _add(self, part: str, log_evalue: float) -> None:
        self._parts = replace(self._parts, logs={**self._parts.logs, part: log_evalue})

    def beside(self, best: float) -> Parts:
        """All the parts that could add to a partition whose penalised ln e is `best`."""

        def parts() -> Parts:  # the prior on partitions has half its weight on one group
            return replace(self._parts, logs={**self._parts.logs, BEST: best + math.log(2)})

        wanted = self._parts.weights.keys() - self._parts.logs.keys()
        if SUM in wanted and self._sum_could_add(best):
            effort = self._effort * (_PATHS[self._fast] if self._small else 1)
            self._add(SUM, self.sum.log_evalue(path_steps(len(self._graph.source), effort)))
        if REWIRING in wanted and parts().log_evalue() < rank_log_evalue(0, self._parts.draws):
            pvalue = rewired_pvalue(self._graph, self._rng)
            self._parts = replace(self._parts, pvalue=pvalue)
            self._add(REWIRING, rank_log_evalue(pvalue, self._parts.draws))
        return parts()

    def by_number(self) -> dict[int, float]:
        """The evidence for each number of groups, if the pilots of the sum have run."""
        return self.sum.by_number() if "sum" in vars(self) else {}

    def consensus(self) -> Found:
        """The partition that draws from the sum agree on most."""
        codes, certainty = self.sum.consensus()
        return Found(renumber(codes), self.sum.guess(), lambda: (certainty, self.by_number()), True)


class Search:
    """The search against one null, and its evidence against that null or a narrower one."""

    def __init__(self, null: str, effort: float, rng: np.random.Generator) -> None:
        self._null, self._effort, self._rng = null, effort, rng
        self._surveys: dict[tuple[int, bool], _Survey] = {}
        self._described: tuple[Floats, dict[int, float]]

    def _survey(self, graph: Graph) -> _Survey:
        """Within one test, graphs differ by their share of the links or by their layers."""
        key = len(graph.source), graph.in_rows is None
        if key not in self._surveys:
            self._surveys[key] = _Survey(graph, self._null, self._effort, self._rng)
        return self._surveys[key]

    def choose(
        self,
        graph: Graph,
        searched: Sequence[Graph],
        layouts: Sequence[str],
        exactly: Callable[[Ints], float] | None,
    ) -> Ints:
        """The groups to show for `graph`, numbered from the largest.

        `searched` are the graphs on its nodes to look in. Where it is cheap, `exactly` gives the
        penalised ln e of a partition.
        """
        nodes, survey = len(graph.nodes), self._survey(graph)
        whole = Found(np.zeros(nodes, np.int64), -math.log(2), lambda: (np.ones(nodes), {}))
        if graph.given:  # the block model would only find the known groups again
            found = [self._survey(x).consensus() for x in searched]
        else:
            found = [
                y for x in searched for y in find_partitions(x, self._null, layouts, self._rng)
            ]
        found = [
            x._replace(score=exactly(x.codes)) if exactly else x for x in found if x.codes.any()
        ]
        best = max([whole, *found], key=lambda x: x.score)
        parts = survey.beside(-math.inf if best is whole else best.score)
        if parts.largest in (SUM, REWIRING) and parts.log_evalue() > _WORTH_SHOWING:
            best = best if best.consensus and len(searched) == 1 else survey.consensus()
        certainty, numbers = best.describe()
        for groups, log in survey.by_number().items():
            numbers[groups] = max(log, numbers.get(groups, -math.inf))
        self._described = certainty, numbers | {1: 0.0}
        return np.argsort(np.argsort(-np.bincount(best.codes), kind="stable"))[best.codes]

    def outcome(self, graph: Graph, groups: int, penalised: float) -> Searched:
        """The evidence on `graph`, where the chosen partition has this `penalised` ln e."""
        parts = self._survey(graph).beside(penalised if groups > 1 else -math.inf)
        return Searched(parts, *self._described)
