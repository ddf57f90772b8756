"""The graph stays as it is, and the labels are dealt to its nodes at random.

They are dealt within each known group and each layer. The observed labels are then exchangeable
with the dealt ones, whatever the graph is like, so any statistic has a Monte Carlo e-value. Those
used here are the links in the blocks less what the degrees explain, as in modularity, so that it
matters little which labels the hubs get.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import logsumexp

from netevalues._utils.arrays import Floats, Ints, sums_by
from netevalues._utils.progress import progress_bar
from netevalues.engine import Member, Mixture, Table
from netevalues.engine.monte_carlo import monte_carlo_log_evalue, monte_carlo_pvalue, standardised
from netevalues.networks.adapters.grouping import PartitionedGraph
from netevalues.networks.data.graph import Graph
from netevalues.networks.data.partition import one_group

from .base import Baseline, distance
from .known_groups import Cells

_MOST_DRAWS, _FEWEST_DRAWS = 999, 199  # dealings of the labels; e is at most one more
_LINKS_DEALT, _LINKS_PER_NODE = 2e8, 8  # bounds the draws; to deal a node costs as much as 8 links
_UNEQUAL = 0.01  # the p-value from which the groups' degrees are said to differ
_STRENGTH = 3.0  # of the soft maximum over layouts, by which an exact p-value orders the draws


@dataclass(frozen=True, eq=False)
class Statistics:
    """Of one number per link. Row 0 is for the observed labels, and the others for dealt ones.

    `inside` has a column for each group, and `pairs` is a chi-square over the pairs of groups.
    """

    inside: Floats
    pairs: Floats

    def of(self, layout: str) -> Floats:
        """A statistic that is large where the layout departs from the mean of all rows."""
        if layout == "pairs":
            return np.sqrt(self.pairs.clip(0))
        return _spread(self.inside) if layout == "groups" else distance(self.total)

    @property
    def total(self) -> Floats:
        """The sum inside all groups, less its mean over the rows."""
        return (self.inside - self.inside.mean(axis=0)).sum(axis=1)

    def mixture(self, tables: Mapping[str, Table]) -> Mixture:
        """The evidence of each layout in `tables`."""
        logs = [float(monte_carlo_log_evalue(x[0], x[1:])) for x in map(self.of, tables)]
        shares = [1 / len(tables)] * len(tables)
        return Mixture(tuple(map(Member, tables, logs, shares, tables.values())))

    def group_log_evalues(self) -> Floats:
        """ln e for each group, against its members being picked at random."""
        apart = distance(self.inside)
        return monte_carlo_log_evalue(apart[0], apart[1:])


def _spread(rows: Floats) -> Floats:
    return np.linalg.norm(standardised(rows), axis=1)


@dataclass(frozen=True, eq=False)
class Dealing:
    """The labels `codes` on a graph. `excess` is a standardised weight for each link, if tested."""

    graph: Graph
    codes: Ints
    layouts: tuple[str, ...]
    excess: Floats | None

    @classmethod
    def of(
        cls, data: PartitionedGraph, layouts: tuple[str, ...], excess: Floats | None
    ) -> "Dealing":
        """That of the partition of `data`."""
        graph = replace(data.graph(), attributes={}, entries=None)
        return cls(graph, data.partition.codes.astype(np.int64), layouts, excess)

    @property
    def draws(self) -> int:
        """How often the labels are dealt for the e-value."""
        cost = len(self.graph.source) + _LINKS_PER_NODE * len(self.codes)
        return int(np.clip(_LINKS_DEALT / cost, _FEWEST_DRAWS, _MOST_DRAWS))

    def deal(self, draws: int, rng: np.random.Generator) -> tuple[list[Statistics], bool]:
        """The statistics of the links and of any weights, and whether groups differ in degree."""
        graph, nodes, groups = self.graph, len(self.codes), int(self.codes.max()) + 1
        strata = graph.given or one_group(nodes)
        strata = strata if graph.in_rows is None else strata.crossed(graph.in_rows.astype(np.int64))
        order, codes = np.argsort(strata.codes, kind="stable"), self.codes.copy()
        degrees = [np.bincount(ends, minlength=nodes) for ends in (graph.source, graph.target)]
        parts = 1 if self.excess is None else 2
        inside, pairs = np.zeros((parts, draws + 1, groups)), np.zeros((parts, draws + 1))
        volumes = np.zeros((draws + 1, groups))
        with progress_bar("Dealing labels", draws, " draws") as bar:
            for row in range(draws + 1):
                out, into = (sums_by(codes, side, groups) for side in degrees)
                inside[:, row], pairs[:, row] = self._measure(codes, out, into)
                volumes[row] = out + into
                codes[order] = self.codes[np.argsort(strata.codes + rng.random(nodes))]
                bar.update(1)
        unequal = _spread(volumes)
        differ = bool(monte_carlo_pvalue(unequal[0], unequal[1:]) <= _UNEQUAL)
        return list(map(Statistics, inside, pairs)), differ

    def _measure(self, codes: Ints, out: Floats, into: Floats) -> tuple[list[Floats], list[float]]:
        """`inside` and `pairs` for one labelling, whose groups have these tails and heads."""
        r, s, groups = codes[self.graph.source], codes[self.graph.target], len(out)
        scale, same = max(len(r), 1), np.flatnonzero(r == s)
        if not self.graph.directed:
            out = into = (out + into) / 2
        inside: list[Floats] = [np.bincount(r[same], minlength=groups) - out * into / scale]
        if self.excess is not None:
            inside.append(sums_by(r[same], self.excess[same], groups))
        if "pairs" not in self.layouts:
            return inside, [0.0] * len(inside)
        r, s = (r, s) if self.graph.directed else (np.minimum(r, s), np.maximum(r, s))
        links = np.bincount(blocks := r * groups + s)
        r, s = np.divmod(used := np.flatnonzero(links), groups)
        means = out[r] * into[s] / scale * (1 + ((r != s) & (not self.graph.directed)))
        pairs = [2 * links[used] @ np.log(links[used] / means)]
        if self.excess is not None:
            pairs.append(np.bincount(blocks, self.excess)[used] ** 2 @ (1 / links[used]))
        return inside, pairs

    def pvalue(self, resamples: int, rng: np.random.Generator) -> float:
        """The share of dealings that depart as far, in the layout where each departs most."""
        parts, _ = self.deal(resamples, rng)
        each = [standardised(part.of(layout)) for part in parts for layout in self.layouts]
        statistic = logsumexp(_STRENGTH * np.array(each), axis=0)
        return float(monte_carlo_pvalue(statistic[0], statistic[1:]))


class Dealt(Baseline):
    """Dealt labels give each block the same mean as links that fall uniformly within `cells`."""

    def __init__(self, dealing: Dealing, cells: Cells, links: Statistics) -> None:
        self.counts, self.dealing, self._cells = cells.counts, dealing, cells
        self._group_logs, self._leaning = links.group_log_evalues(), np.sign(links.total[0])

    def expected(self, layout: str) -> Floats:
        return self._cells.expected(layout)

    def group_log_evalues(self) -> Floats:
        return self._group_logs

    def direction(self, shown: bool) -> int:
        """There is none unless it is the same with and without allowing for the degrees."""
        direction = self._cells.direction(shown)
        return direction if direction == self._leaning else 0
