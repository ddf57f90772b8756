"""Erdős–Rényi within each pair of known groups: the block model of those groups.

A cell is a pair of known groups. Given its t links among n pairs of nodes, those in the blocks of
the tested partition are multivariate hypergeometric, and the cells are independent. So the bets
exp(Σ θₖxₖ) on the blocks' counts xₖ need only a bound on their mean:

- "planted" has one θ, on a ladder. In each cell the count inside is hypergeometric, so it obeys
  both the bound of a binomial count [1] and Bennett's with its own variance.
- "groups" and "pairs" have a Gamma factor exp(θₖ) for each block. By [1] again the mean is at
  most that for independent Poisson counts, for which the mixture has a closed form.

The same holds for heavy links among the links of each cell.

References
----------
[1] W. Hoeffding, "Probability inequalities for sums of bounded random variables", Journal of the
   American Statistical Association 58, 13–30 (1963), theorem 4.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.special import gammaln, logsumexp

from netevalues._utils.arrays import Floats, Ints, ranges, spans
from netevalues._utils.errors import InputError, Option
from netevalues.engine import Member, Mixture, Table
from netevalues.engine.merging import log_means
from netevalues.engine.monte_carlo import monte_carlo_pvalue
from netevalues.engine.resampling import draw_tables
from netevalues.networks.adapters.grouping import PartitionedGraph
from netevalues.networks.community.ladders import gamma_shapes, log_odds
from netevalues.networks.data.blocks import BlockCounts
from netevalues.networks.data.graph import Graph
from netevalues.networks.data.partition import one_group

from .base import Baseline, count_log_evalues, departure, poisson_cumulant

_MOST_PARTS = 10_000_000  # into which "pairs" may cut the cells
_AT_ONCE = 2**22  # counts drawn for an exact p-value


@dataclass(frozen=True, eq=False)
class Cells(Baseline):
    """Ones that fall uniformly within each cell.

    Attributes
    ----------
    counts, totals
        The ones by pair of tested groups, and by cell.
    places
        For "planted", "groups" and perhaps "pairs": the places for a one, by cell and block.
    """

    counts: BlockCounts
    totals: Ints
    places: Mapping[str, sparse.csr_matrix]

    @cached_property
    def _room(self) -> Floats:
        return np.ravel(self.places["planted"].sum(axis=1)).astype(float)

    def expected(self, layout: str) -> Floats:
        return self.places[layout].T @ (self.totals / self._room)

    def _variances(self, layout: str) -> sparse.csr_matrix:
        """Of the count in each cell and block."""
        room, terms = self._room, self.places[layout].astype(float)
        scale = self.totals * (room - self.totals) / np.maximum(room - 1, 1)
        cell = np.arange(len(room)).repeat(np.diff(terms.indptr))
        shares = terms.data / room[cell]
        terms.data = scale[cell] * shares * (1 - shares)
        return terms

    @property
    def _links(self) -> int:
        return max(int(self.totals.sum()), 1)

    def direction(self, shown: bool) -> int:
        excess = self.counts.inside.sum() - self.expected("planted")[0]
        return departure(round(excess, 6), self._variances("planted")[:, 0].sum(), shown)

    def group_log_evalues(self) -> Floats:
        means, variances = self.expected("groups"), np.ravel(self._variances("groups").sum(axis=0))
        tilts = log_odds(self._links)
        return count_log_evalues(self.counts.inside, means[:-1], variances[:-1], tilts)

    def mixture(self, tables: Mapping[str, Table]) -> Mixture:
        """The evidence of each layout, whose observed counts are in `tables`."""
        logs = [float(self._log_evalues(name, x.ones[None])[0]) for name, x in tables.items()]
        shares = [1 / len(tables)] * len(tables)
        return Mixture(tuple(map(Member, tables, logs, shares, tables.values())))

    def _log_evalues(self, layout: str, rows: Ints) -> Floats:
        """ln e for each row of counts by block."""
        if layout == "planted":
            tilts, bounds = self._planted_bounds
            logs = np.outer(tilts, rows[:, 0] - self.expected(layout)[0]) - bounds[:, None]
            return log_means(logs)
        # A cell whose counts are forced would only dilute the others.
        is_open = np.ravel(self._variances(layout).sum(axis=1)) > 0
        means = self.places[layout].T @ (is_open * self.totals / self._room)
        x, means = np.rint(rows - self.expected(layout) + means)[:, means > 0], means[means > 0]
        each = [
            (gammaln(k + x) - gammaln(k) - x * np.log(k + means)).sum(axis=1)
            + (means - k * np.log1p(means / k)).sum()
            for k in gamma_shapes(self._links)
        ]
        return log_means(each)

    @cached_property
    def _planted_bounds(self) -> tuple[Floats, Floats]:
        """Each θ, and a bound on ln E exp(θ(X − E X)) for the count X inside groups."""
        tilts, variances = log_odds(self._links), self._variances("planted")[:, 0].toarray()
        shares = self.places["planted"][:, 0].toarray() / self._room[:, None]
        bounds = np.zeros(len(tilts))
        for span in spans(len(shares), len(tilts)):
            binomial = np.log1p(shares[span] * np.expm1(tilts)) - shares[span] * tilts
            bennett = variances[span] * poisson_cumulant(np.abs(tilts))
            bounds += np.minimum(self.totals[span, None] * binomial, bennett).sum(axis=0)
        return tilts, bounds

    def pvalue(self, layouts: Iterable[str], resamples: int, rng: np.random.Generator) -> float:
        """The chance of at least this evidence. The finest layout is drawn, and the rest summed."""
        layouts = sorted(layouts, key=("pairs", "groups", "planted").index)
        places, observed = self.places[layouts[0]], self.counts.table(layouts[0]).ones
        pooling = {name: self.counts.pooling(layouts[0], name) for name in layouts}

        def statistic(rows: Ints) -> Floats:
            return logsumexp([self._log_evalues(x, rows @ pooling[x]) for x in layouts], axis=0)

        drawn, most = [], max(_AT_ONCE // len(observed), 1)
        for done in range(0, resamples, most):
            rows = np.zeros((min(most, resamples - done), len(observed)), dtype=np.int64)
            for cell, total in zip(places, self.totals, strict=True):
                rows[:, cell.indices] += draw_tables(cell.data, total, len(rows), rng)
            drawn.append(statistic(rows))
        return float(monte_carlo_pvalue(statistic(observed[None])[0], np.concatenate(drawn)))


def cell_keys(graph: Graph) -> Ints:
    """For each link, a number for the known groups of its two ends."""
    known = graph.given or one_group(len(graph.nodes))
    g, h = known.codes[graph.source].astype(np.int64), known.codes[graph.target]
    g, h = (g, h) if graph.directed else (np.minimum(g, h), np.maximum(g, h))
    return g * len(known.names) + h


def of_links(data: PartitionedGraph, layouts: Iterable[str]) -> Cells:
    """The links among the pairs of nodes. "pairs" is left out if it is too large and not alone."""
    graph, counts, layouts = data.graph(), data.counts, tuple(layouts)
    known = graph.given or one_group(len(graph.nodes))
    keys, totals = np.unique(cell_keys(graph), return_counts=True)
    g, h = np.divmod(keys, len(known.names))
    everyone, shape = np.ones(len(graph.nodes), dtype=bool), (len(known.names), len(counts.names))
    sides = (everyone, everyone) if graph.in_rows is None else (graph.in_rows, ~graph.in_rows)
    tails, heads = (
        _tally(known.codes[side], data.partition.codes[side], shape)[rows]
        for side, rows in zip(sides, (g, h), strict=True)
    )
    same = (g == h) & (graph.in_rows is None)  # there a node cannot be paired with itself
    inside = tails.multiply(heads) - tails.multiply(same[:, None])
    room = np.ravel(tails.sum(axis=1)) * (np.ravel(heads.sum(axis=1)) - same)
    within = np.ravel(inside.sum(axis=1))
    places = {
        "planted": sparse.csr_matrix(np.column_stack([within, room - within])),
        "groups": sparse.hstack([inside, sparse.csr_matrix((room - within)[:, None])], "csr"),
    }
    parts = np.diff(tails.indptr).astype(np.int64) @ np.diff(heads.indptr)
    if "pairs" in layouts and parts <= _MOST_PARTS:
        places["pairs"] = _pairs(tails.tocoo(), heads, same, counts)
    elif layouts == ("pairs",):
        raise InputError(
            f"the groups cut the pairs of known groups into {parts:,} parts, past the limit of "
            f"{_MOST_PARTS:,}; use ",
            Option("blocks", "auto"),
        )
    for matrix in places.values():
        matrix.eliminate_zeros()
        matrix.data //= (1 + (same & (not graph.directed))).repeat(np.diff(matrix.indptr))
    return Cells(counts, totals, places)


def of_heavy(data: PartitionedGraph, heavy: PartitionedGraph, layouts: Iterable[str]) -> Cells:
    """The `heavy` links among the links of `data`."""
    graph, counts = data.graph(), data.counts
    keys, cell = np.unique(cell_keys(graph), return_inverse=True)
    ends = data.partition.codes[graph.source], data.partition.codes[graph.target]
    places = {
        name: _tally(cell, counts.block_of(name, *ends), (len(keys), counts.block_count(name)))
        for name in ("planted", "groups", *layouts)
    }
    totals = np.bincount(np.searchsorted(keys, cell_keys(heavy.graph())), minlength=len(keys))
    return Cells(heavy.counts, totals, places)


def _tally(rows: Ints, columns: Ints, shape: tuple[int, int]) -> sparse.csr_matrix:
    return sparse.csr_matrix((np.ones(len(rows), dtype=np.int64), (rows, columns)), shape)


def _pairs(
    tails: sparse.coo_matrix, heads: sparse.csr_matrix, same: Ints, counts: BlockCounts
) -> sparse.csr_matrix:
    """The ordered pairs of nodes by cell and block, from each cell's nodes by group."""
    starts, stops = heads.indptr[tails.row], heads.indptr[tails.row + 1]
    cell, r, first = (x.repeat(stops - starts) for x in (tails.row, tails.col, tails.data))
    s, second = (x[ranges(starts, stops)] for x in (heads.indices, heads.data))
    entries = first * (second - (same[cell] & (r == s))), (cell, counts.block_of("pairs", r, s))
    return sparse.csr_matrix(entries, (len(same), counts.block_count("pairs")))
