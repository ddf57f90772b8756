"""Whether links are heavier in some blocks than the strengths of their ends explain.

The null is that ln weight = aᵢ + aⱼ + noise, with any effects a of the nodes, any effect of each
pair of known groups, and independent normal noise of any one variance. The residuals of the least
squares fit then have a uniform direction. Scaled to the root of their degrees of freedom, such
residuals z obey E exp(x·z) ≤ exp(|x|² / 2) for any x. The e-value mixes these bets over a normal
effect for each block.

Strengths may combine in other ways, as they do in counts and correlations. A second fit allows for
that by adding functions of the fitted values [1]. Where those explain more than chance, beside the
groups, the smaller of the two e-values stands.

References
----------
[1] G. A. Milliken and F. A. Graybill, "Extensions of the general linear hypothesis model",
   Journal of the American Statistical Association 65, 797–807 (1970).
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import chdtrc

from netevalues._utils.arrays import Floats, Ints, sums_by
from netevalues.engine.merging import log_means, to_evalue
from netevalues.networks.data.blocks import BlockCounts
from netevalues.networks.data.graph import Graph, split_by_degree
from netevalues.networks.data.ties import mutual_links
from netevalues.networks.data.weights import link_weights

from .baselines.known_groups import cell_keys

_KNOTS = (0.2, 0.4, 0.6, 0.8)  # quantiles of the fitted values, at which their effect may bend
_LARGEST_EFFECT = 4.0  # in standard deviations of the noise
_TOLERANCE, _EXACT_FIT = 1e-10, 1e-6  # relative: of the solver, and of residuals that are rounding
_BENT = 0.2  # the p-value below which the second fit is heeded. Any is valid
_MOST_CLASSES = 16  # of degree, and at most √n / 2: a misfit grows with the nodes


class Beyond(NamedTuple):
    """ln e for each layout and for each group, and how much heavier links are inside groups.

    That `contrast` is in standard errors, and as a ratio, which is NaN if any weight is negative.
    """

    log_evalues: dict[str, float]
    group_logs: Floats
    contrast: tuple[float, float]


@dataclass(frozen=True, eq=False)
class _Fit:
    """The orthonormal terms that it adds to the nodes', its residuals z and the noise's size."""

    bends: Floats
    z: Floats
    noise: float

    @classmethod
    def of(cls, left: Floats, bends: Floats, freedom: int, rounding: float) -> "_Fit":
        left, freedom = _without(bends, left), freedom - bends.shape[1]
        if freedom <= 0 or (size := float(np.linalg.norm(left))) <= rounding:
            return cls(bends, 0 * left, 0.0)
        return cls(bends, left * (math.sqrt(freedom) / size), size / math.sqrt(freedom))

    def log_bets(self, x: Floats, blocks: Ints, count: int, kept: Floats | float = 1.0) -> Floats:
        """ln e with a row for each spread of the effects, and a column for the `x` of each block.

        At most the share `kept` of |x|² lies among the residuals. Outliers raise the variance that
        a bet pays for, which only lowers e.
        """
        sums, *variances = (
            sums_by(blocks, y, count) for y in (x * self.z, x**2, (x * self.z) ** 2)
        )
        weakest = 2 / math.sqrt(len(x))
        spreads = weakest * 2 ** np.arange(math.log2(_LARGEST_EFFECT / weakest))[:, None]
        gain = spreads**2 * np.maximum(*variances) * kept * (self.noise > 0)
        return (spreads**2 * sums**2 / (1 + gain) - np.log1p(gain)) / 2


def _without(basis: Floats, values: Floats) -> Floats:
    return values - basis @ (basis.T @ values)


class Residuals:
    """What is left of the weights of a graph, which must have a link, once its nodes are fitted.

    The two weights of a mutual pair may depend on each other, so `rng` picks one to be used.

    Attributes
    ----------
    scores
        For each link its standardised residual in the second fit, or 0 if it was not used.
    """

    def __init__(self, graph: Graph, rng: np.random.Generator) -> None:
        weights, cells = link_weights(graph), cell_keys(graph)
        finite, used = weights[np.isfinite(weights)], np.arange(len(weights))
        weights = weights.clip(finite.min(), finite.max()) if len(finite) else np.sign(weights)
        if graph.directed and graph.in_rows is None:
            back, draws = mutual_links(graph.source, graph.target), rng.random(len(weights))
            used, cells = used[(back < 0) | (draws < draws[back])], 2 * cells + (back >= 0)
        self._ends = graph.source[used], graph.target[used]
        self._logged = bool((weights > 0).all())
        values = (np.log(weights) if self._logged else weights / (np.abs(weights).max() or 1))[used]
        values -= values.mean()

        nodes = len(graph.nodes)
        terms = [self._ends[0], self._ends[1] + nodes * graph.directed]
        terms += [2 * nodes + cells[used]] if np.ptp(cells) else []
        column = np.unique(terms, return_inverse=True)[1].reshape(len(terms), -1)
        sizes, entries = np.bincount(column.ravel()), column.T.ravel()
        starts = np.arange(0, column.size + 1, len(column))
        self._design = sparse.csr_matrix((sizes[entries] ** -0.5, entries, starts))
        solution = self._solve(values)
        fitted = self._design @ solution
        bends = self._bends(fitted, (solution / sizes**0.5)[column[:2]], np.log(sizes)[column[:2]])

        rounding = _EXACT_FIT * max(float(np.linalg.norm(values)), 1e-3)
        self._plain, self._bent = (
            _Fit.of(values - fitted, x, len(values) - len(sizes), rounding)
            for x in (bends[:, :0], bends)
        )
        self.scores = sums_by(used, self._bent.z, len(weights))

    def _solve(self, values: Floats) -> Floats:
        from scipy.sparse.linalg import lsqr  # late: it is slow to import

        most = 100 + 10 * self._design.shape[1]
        return lsqr(self._design, values, atol=_TOLERANCE, btol=_TOLERANCE, iter_lim=most)[0]

    def _residual(self, values: Floats) -> Floats:
        return values - self._design @ self._solve(values)

    def _bends(self, fitted: Floats, effects: Floats, log_degrees: Floats) -> Floats:
        """An orthonormal basis of ways in which two ends may combine, other than by adding up."""
        (a, b), (c, d), basis = effects, log_degrees, np.zeros((len(fitted), 0))
        hinges = (np.maximum(fitted - x, 0) for x in np.quantile(fitted, _KNOTS))
        for term in (a * b, c * d, a * d + b * c, *hinges):
            left = _without(basis, self._residual(term))
            if (size := np.linalg.norm(left)) > _EXACT_FIT * np.linalg.norm(term):
                basis = np.column_stack([basis, left / size])
        return basis

    def _fits(self, inside: Floats) -> list[_Fit]:
        """The plain fit, and the second if it explains more than the links `inside` groups do."""
        bends, z = self._bent.bends, self._plain.z
        rest = _without(bends, inside)
        squares = [(x @ z) ** 2 / (x @ x + _EXACT_FIT) for x in (rest, inside)]
        added = np.sum((bends.T @ z) ** 2) + squares[0] - squares[1]
        is_bent = chdtrc(max(bends.shape[1], 1), max(added, 0)) < _BENT
        return [self._plain, self._bent] if is_bent else [self._plain]

    def test(self, counts: BlockCounts, codes: Ints, layouts: Iterable[str]) -> Beyond:
        """The evidence for the groups `codes`."""
        r, s = (codes[x] for x in self._ends)
        inside, ones = self._residual((r == s).astype(float)), np.ones(len(r))
        fits = self._fits(inside)

        def bets(fit: _Fit, layout: str) -> Floats:
            if layout == "planted":  # one contrast, so it is cheap to leave out what a fit absorbs
                return fit.log_bets(_without(fit.bends, inside), 0 * r, 1)
            if layout == "groups":
                return fit.log_bets(ones, counts.block_of(layout, r, s), len(counts.names) + 1)
            blocks = np.unique(counts.block_of(layout, r, s), return_inverse=True)[1]
            return fit.log_bets(ones, blocks, 0)

        logs = {y: min(float(log_means(bets(x, y).sum(axis=1))) for x in fits) for y in layouts}
        group = counts.block_of("groups", r, s)
        kept = _kept_shares(r, s, len(counts.names))
        each = np.min([log_means(x.log_bets(ones, group, len(kept), kept))[:-1] for x in fits], 0)
        x, z, ratio = _without(fits[-1].bends, inside), 0.0, math.nan
        if (size := float(np.linalg.norm(x))) > _EXACT_FIT * len(x) ** 0.5 and fits[-1].noise:
            z = float(x @ fits[-1].z) / size
            ratio = to_evalue(z * fits[-1].noise / size) if self._logged else math.nan
        return Beyond(logs, each, (z, ratio))


def _kept_shares(r: Ints, s: Ints, groups: int) -> Floats:
    """For each block of "groups", a bound on the share of its |x|² that the nodes do not absorb.

    They absorb at least a straight line through the links with 0, 1 and 2 ends in a group.
    """
    inside = np.bincount(r[r == s], minlength=groups)
    cut = np.bincount(np.append(r, s), minlength=groups) - 2 * inside
    rest = len(r) - inside - cut.astype(float)
    return np.append(cut * rest / np.maximum(cut * rest + inside * (4 * rest + cut), 1), 1)


def with_degree_classes(graph: Graph) -> Graph:
    """`graph` with the classes of degree that the null of a weighted graph keeps.

    A weight of 0 is no link, so strengths also decide which links there are. How two of them
    combine depends on the law of the weights, which the links between the classes allow for.
    """
    return split_by_degree(graph, lambda nodes: min(round(nodes**0.5 / 2), _MOST_CLASSES))
