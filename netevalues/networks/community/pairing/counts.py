"""The likelihood ratio Q / P of block counts, where P pairs stubs uniformly at random.

Q deals out the ends of one group after another, the smallest first: a binomial number of links
inside it, and the rest to the later groups. Each step is a probability law given the earlier
ones, which is all that validity needs. The constants and the fitted means affect power only.
"""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from scipy import sparse
from scipy.special import gammaln, logsumexp

from netevalues._utils.arrays import Floats, Ints
from netevalues._utils.threads import shared
from netevalues.engine.special import log_choose
from netevalues.networks.community.ladders import gamma_shapes, log_odds
from netevalues.networks.data.ties import Ties

_SCALING_ROUNDS = 20  # of iterative proportional fitting
_MOST_CONCENTRATED = 1e3  # times the trials: as good as binomial, and ln Γ keeps its digits
_AS_PAIRED = 0.9  # prior weight for links between groups that fall as P has them
_MANY_GROUPS = 5000  # from which on two threads share the rungs
_STRIDE, _NEGLIGIBLE = 12, 40.0  # rungs between the first that are tried; nats below the best


def _after(values: Floats) -> Floats:
    """For each entry, the sum of the later ones."""
    return np.append(values[:0:-1].cumsum()[::-1], 0)


def _log_rising(start: Floats, steps: Floats) -> Floats:
    return gammaln(start + steps) - gammaln(start)


class _Between:
    """The links from each group to one side (heads, tails or any ends) of the later groups."""

    def __init__(self, counts: sparse.spmatrix, volumes: Floats) -> None:
        cells = sparse.triu(counts, 1, format="csc")
        cells.eliminate_zeros()
        cells.sort_indices()
        self.volumes, self._links, self._from = volumes, cells.data.astype(float), cells.indices
        self._to = np.repeat(np.arange(len(volumes)), np.diff(cells.indptr))
        self._sent = np.bincount(self._from, self._links, len(volumes)).astype(float)
        received = np.bincount(self._to, self._links, len(volumes))
        earlier = np.append(0, self._links.cumsum())
        # The ends still free at a group's turn: in each cell, its own, and in all later groups.
        self._free = volumes[self._to] - (earlier[:-1] - earlier[cells.indptr[self._to]])
        self.own = volumes - received
        self.later = _after(volumes) - (self._sent.cumsum() - self._sent - received.cumsum())
        self.log_factorials = float(gammaln(self._links + 1).sum())
        self._log_orders = float(gammaln(self._sent + 1).sum()) - self.log_factorials

    def log_as_paired(self) -> float:
        """Multivariate hypergeometric, as under P."""
        ways = log_choose(self._free, self._links).sum()
        return float(ways - log_choose(self.later, self._sent).sum())

    def shares(self, weights: Floats | None = None) -> Floats:
        """Each cell's share of its row: by the groups' `weights`, or else by their free ends."""
        if weights is None:
            return self._free / self.later[self._from]
        return weights[self._to] / _after(weights)[self._from]

    def log_dealt(self, shares: Floats, shape: float) -> float:
        """Dirichlet-multinomial with `shape` for a cell of mean size; multinomial if infinite."""
        if shape == math.inf:
            return self._log_orders + float(self._links @ np.log(shares))
        total = np.minimum(shape * _after(np.sign(self.volumes)), _MOST_CONCENTRATED * self._sent)
        rows = self._sent > 0
        cells = _log_rising(total[self._from] * shares, self._links).sum()
        return self._log_orders + float(cells - _log_rising(total[rows], self._sent[rows]).sum())


class _Blocks:
    """The block counts of one kind of link, with the groups in the order of their turns."""

    def __init__(self, ties: Ties, order: Ints) -> None:
        counts = ties.counts[order][:, order]
        inside = counts.diagonal().astype(float)
        out, into = (np.ravel(counts.sum(axis=axis)).astype(float) for axis in (1, 0))
        links = out.sum()
        if ties.directed:
            self.sides = [_Between(counts.T, out), _Between(counts, into)]
            tails, heads = self.sides
            trials, free = np.minimum(tails.own, heads.own), heads.own + heads.later
            chance = np.maximum(tails.own, heads.own) / np.maximum(free, 1)
            log_pairings = math.lgamma(links + 1)
        else:
            self.sides = [ends := _Between(counts + counts.T, out + into)]
            trials = ends.own // 2
            pairs = ends.own * (ends.own - 1) / 2
            chance = pairs / np.maximum(trials * (ends.own + ends.later - 1), 1)
            log_pairings = math.lgamma(2 * links + 1) - math.lgamma(links + 1)
            log_pairings -= (links - inside.sum()) * math.log(2)
        ways = sum(gammaln(x.volumes + 1).sum() - x.log_factorials for x in self.sides)
        self.log_null = float(ways - gammaln(inside + 1).sum() - log_pairings)
        self._open = (trials > 0) & (chance < 1)  # elsewhere the count inside is forced
        self._inside, self._trials = inside[self._open], trials[self._open]
        self._odds = chance[self._open] / (1 - chance[self._open])
        self._log_orders = float(log_choose(self._trials, self._inside).sum())

    def weights(self, ratio: float) -> list[Floats]:
        """a and b such that aᵣbₛ links, or `ratio` times that inside, add up to the volumes."""
        weights = [side.volumes / math.sqrt(side.volumes.sum()) for side in self.sides]
        for _ in range(_SCALING_ROUNDS):
            reach = [ratio * other + (other.sum() - other) for other in weights[::-1]]
            weights = [
                np.sqrt(own * side.volumes / total)
                for own, side, total in zip(weights, self.sides, reach, strict=True)
            ]
        return weights

    def log_inside(self, ratio: float, shapes: Iterable[float]) -> Floats:
        """ln Q of the counts inside, for each shape: beta-binomial, or binomial if infinite."""
        weights, fewer_tails = self.weights(ratio), self.sides[0].own <= self.sides[-1].own
        a, b = weights[0], weights[-1]
        tilts = np.where(fewer_tails, _tilt(a, b, ratio), _tilt(b, a, ratio))
        odds, inside, trials = self._odds * tilts[self._open], self._inside, self._trials
        most, rarer = _MOST_CONCENTRATED * trials / (1 + odds), np.minimum(odds, 1)

        def log_groups(other: Floats, at: Ints | slice) -> Floats:
            ones, count = inside[at], trials[at]
            both = _log_rising(other * odds[at], ones) + _log_rising(other, count - ones)
            return both - _log_rising(other * (1 + odds[at]), count)

        capped, logs = log_groups(most, slice(None)), []
        for shape in shapes:
            if shape == math.inf:
                logs.append(inside @ np.log(odds) - trials @ np.log1p(odds))
                continue
            each, free = capped.copy(), np.flatnonzero(shape / rarer < most)
            each[free] = log_groups(shape / rarer[free], free)
            logs.append(each.sum())
        return self._log_orders + np.array(logs)


def _tilt(a: Floats, b: Floats, ratio: float) -> Floats:
    """The odds that a tail stays in its group, over those that the free heads alone would give."""
    later_a, later_b, later_inside = _after(a), _after(b), _after(a * b)
    across = np.maximum(later_a * later_b - later_inside, 0)
    above = ratio * (a * later_b + across + ratio * later_inside)
    below = later_b * (ratio * a + later_a)
    return np.divide(above, below, out=np.ones(len(a)), where=(above > 0) & (below > 0))


def _log_inside(kinds: Sequence[_Blocks], ratios: Floats, shapes: Floats) -> Floats:
    """ln Q of the counts inside, with a row for each ratio and a column for each shape.

    Rungs are tried outwards from the best so far. The rest count as 0, which only lowers Q.
    """
    logs, tried = np.full((len(ratios), len(shapes)), -math.inf), np.zeros(len(ratios), dtype=bool)
    wanted = np.arange(len(ratios)) % max(len(ratios) // 2, 1) % _STRIDE == 0
    each = shared if len(kinds[0].sides[0].own) >= _MANY_GROUPS else map
    while wanted.any():
        rungs = each(lambda x: sum(kind.log_inside(x, shapes) for kind in kinds), ratios[wanted])
        logs[wanted] = list(rungs)
        tried |= wanted
        sides = np.array([logs[:, 0], logs[:, 1:].max(axis=1)])  # for "planted", and for the others
        near = (sides > sides.max(axis=1, keepdims=True) - _NEGLIGIBLE).any(axis=0)
        wanted = (np.roll(near, 1) | np.roll(near, -1)) & ~tried
    return logs


def _log_between(kinds: Sequence[_Blocks], ratio: float | None, shapes: Iterable[float]) -> Floats:
    """ln Q of the counts between, for each shape: around the fit for `ratio`, or the free ends."""
    shares = [
        (side, side.shares(None if ratio is None else kind.weights(ratio)[index]))
        for kind in kinds
        for index, side in enumerate(kind.sides)
    ]
    return np.array([sum(side.log_dealt(x, shape) for side, x in shares) for shape in shapes])


def log_count_ratios(
    ties: Sequence[Ties], layouts: Iterable[str], rng: np.random.Generator
) -> dict[str, float]:
    """ln Q / P for each layout. There must be a link.

    Q is a mixture over the odds ratio for a link inside a group, which all kinds of link share,
    and for "groups" and "pairs" over how much the blocks vary. Groups of equal volume take their
    turns in a random order, so that their names have no say.
    """
    volumes = np.sum([np.ravel((x.counts + x.counts.T).sum(axis=0)) for x in ties], axis=0)
    order, links = np.lexsort((rng.random(len(volumes)), volumes)), volumes.sum() / 2
    kinds = [_Blocks(x, order) for x in ties if x.degrees.any()]
    ratios, shapes = np.exp(log_odds(links)), np.append(math.inf, gamma_shapes(links))
    inside = _log_inside(kinds, ratios, shapes)
    inside -= math.log(len(ratios)) + sum(kind.log_null for kind in kinds)
    as_paired = sum(side.log_as_paired() for kind in kinds for side in kind.sides)

    def log_ratio(layout: str) -> float:
        own = inside[:, :1] if layout == "planted" else inside[:, 1:] - math.log(len(shapes) - 1)
        between = shapes[1:] if layout == "pairs" else shapes[:1]
        near = _log_between(kinds, None, between) if layout == "pairs" else as_paired
        # The fitted shares matter only for strong effects, where one rung outweighs the others.
        best = own.max(axis=1).argmax()
        fitted = own[best] + _log_between(kinds, ratios[best], between)
        both = logsumexp(own + near), logsumexp(fitted)
        return float(logsumexp(both, b=[_AS_PAIRED, 1 - _AS_PAIRED]))

    return {layout: log_ratio(layout) for layout in layouts}
