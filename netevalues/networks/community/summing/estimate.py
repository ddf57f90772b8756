"""The sum over partitions, as an estimate whose null mean is at most 1.

For labels b and a strength θ, e(b, θ) = exp(θ × links inside groups) / its null mean is an e-value.
So is its mean over θ, the number of groups B and all labellings. `Annealing` gives a weight w and
labels b at each θ. One θ is drawn in proportion to w, and then

    e = Σ w × e(b, θ) / g(b) / the number of pairs (B, θ)

has that mean as its expectation, for any graph. A pilot with other random numbers decides which
terms are worth estimating. The rest count as 0, which only lowers e.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp, softmax

from netevalues._utils.arrays import Floats, Ints
from netevalues._utils.compilation import Buffer, has_numba
from netevalues._utils.progress import progress_bar
from netevalues.networks.data.graph import Graph
from netevalues.networks.swaps.chain import Chain
from netevalues.networks.swaps.primitives import (
    Draws,
    State,
    can_swap,
    mutual_ends,
    swap,
    swap_nodes,
)

from .expected import Expected
from .labels import Annealing

# The prior, which is uniform on these. The rungs are multiples of the threshold of detection.
NUMBERS = (2, 3, 4, 5, 6, 8, 11, 16)
_RUNGS = 0.9 * 1.12 ** np.arange(14)
_SATURATED = 4.0  # density × odds, past which groups are nearly cliques and the stand-in errs

# Validity depends on none of these.
_VISITS = 150_000  # to nodes by a pilot, up to the first rung
_FEWEST_SWEEPS, _MOST_SWEEPS, _UNCOMPILED_SWEEPS = 64, 512, 16
_CLIMB = 8  # times fewer from one rung to the next
_THOROUGH = 8  # times as many for the estimate itself
_FALLEN = 10.0  # nats below its best, at which a pilot stops or is not followed up
_MOST_FOLLOWED, _BEYOND = 3, 2  # numbers of groups, and rungs past a pilot's best
_NODES_PER_GROUP = 3
_ORDERED = 2  # the first rung at which labels hold still enough to be described


class Draw(NamedTuple):
    """An `Annealing` as it stood at one rung."""

    strength: float
    codes: Ints
    log_weight: float
    log_stand_in: float
    log_integral: float


def _tilt(
    state: State, score: tuple[Buffer, float], draws: Draws, scale: float, fall: float
) -> float:
    """The kernel for a strength times the ties inside groups, of which a mutual one is one."""
    (codes, strength), (tails, heads, noise), work = score, draws, 0.0
    for step in range(len(noise)):
        p, q = tails[step], heads[step]
        a, b, c, d = swap_nodes(state, p, q)
        r, s, t, u = codes[a], codes[b], codes[c], codes[d]
        change = int(r == u) + int(t == s) - int(r == s) - int(t == u)
        gain = (scale - step * fall) * strength * change
        if gain >= -noise[step] and mutual_ends(state, p, q) != 1 and can_swap(state, a, b, c, d):
            swap(state, p, q)
            work += gain
    return work


class PartitionSum:
    """The sum for one graph and null. Making one runs the pilots."""

    def __init__(self, graph: Graph, null: str, rng: np.random.Generator) -> None:
        self._graph, self._null, self._rng = graph, null, rng
        self._model = Expected(graph, null)
        sweeps = min(max(_VISITS // len(graph.nodes), _FEWEST_SWEEPS), _MOST_SWEEPS)
        self._sweeps = sweeps if has_numba() else _UNCOMPILED_SWEEPS
        most = max(2, len(graph.nodes) // _NODES_PER_GROUP)
        with progress_bar("Trying numbers of groups", None, " sweeps") as bar:
            self._curves = {x: self._pilot(x, bar.update) for x in NUMBERS if x <= most}

    def by_number(self) -> dict[int, float]:
        """Roughly ln of the mean over labellings and strengths, for each number of groups.

        The best number comes first.
        """
        logs = {x: float(logsumexp(y)) - math.log(len(_RUNGS)) for x, y in self._curves.items()}
        return dict(sorted(logs.items(), key=lambda item: -item[1]))

    def guess(self) -> float:
        """Roughly what `log_evalue` will give."""
        return max(self.by_number().values()) - math.log(len(NUMBERS))

    def _strengths(self, groups: int) -> Floats:
        """Around the threshold of Kesten and Stigum, from which groups can be detected."""
        threshold = math.log1p(groups / (math.sqrt(self._model.branching) - 1))
        return np.minimum(_RUNGS * threshold, math.log1p(_SATURATED / self._model.density))

    def _climb(self, labels: Annealing, sweeps: int, rungs: int) -> Iterator[Draw]:
        for rung, strength in enumerate(self._strengths(labels.groups)[:rungs].tolist()):
            labels.run(strength, math.ceil(sweeps / _CLIMB) if rung else sweeps)
            figures = labels.log_weight, labels.log_stand_in, labels.log_integral
            yield Draw(strength, labels.codes.astype(np.int64), *figures)

    def _pilot(self, groups: int, advance: Callable[[int], object]) -> list[float]:
        labels, curve = Annealing(self._model, groups, self._rng, advance), []
        for draw in self._climb(labels, self._sweeps, len(_RUNGS)):
            curve.append(draw.log_integral)
            if len(curve) > _ORDERED and curve[-1] < max(curve) - _FALLEN:
                break
        return curve

    def log_evalue(self, steps: int) -> float:
        """ln e. Against the degrees, e(b, θ) is that of a path of so many swaps."""
        best, draws = list(self.by_number().items())[:_MOST_FOLLOWED], []
        with progress_bar("Summing over partitions", None, " sweeps") as bar:
            for groups in (x for x, log in best if log > best[0][1] - _FALLEN):
                labels = Annealing(self._model, groups, self._rng, bar.update)
                rungs = int(np.argmax(self._curves[groups])) + _BEYOND + 1
                climb = list(self._climb(labels, _THOROUGH * self._sweeps, rungs))
                self._curves[groups] = [draw.log_integral for draw in climb]
                draws += climb
        logs = [draw.log_weight for draw in draws]
        draw = draws[self._rng.choice(len(draws), p=softmax(logs))]
        log_ratio = self._exact(draw.codes, draw.strength, steps) - draw.log_stand_in
        return float(logsumexp(logs)) + log_ratio - math.log(len(NUMBERS) * len(_RUNGS))

    def _exact(self, codes: Ints, strength: float, steps: int) -> float:
        """ln e(b, θ)."""
        if self._null == "er":
            inside = self._model.inside(codes)[0]
            return strength * inside - self._model.log_normaliser(codes, strength)
        with progress_bar("Swapping links", steps, " swaps") as bar:
            chain = Chain(self._graph, self._rng, bar.update, codes, keep_mutual=True)
            return chain.anneal(_tilt, (codes.astype(np.int32), strength), steps, cooling=True)

    def consensus(self) -> tuple[Ints, Floats]:
        """Each node's most frequent group among draws from the best model, and that frequency.

        The groups of each draw are first renamed to agree best with the draws before it.
        """
        from scipy.optimize import linear_sum_assignment  # late: it is slow to import

        groups = next(iter(self.by_number()))
        rungs = max(int(np.argmax(self._curves[groups])), _ORDERED) + 1
        with progress_bar("Drawing partitions", None, " sweeps") as bar:
            labels = Annealing(self._model, groups, self._rng, bar.update)
            *_, start = self._climb(labels, 2 * self._sweeps, rungs)
            tally, nodes = np.zeros((len(start.codes), groups)), np.arange(len(start.codes))
            for _ in range(self._sweeps + _FEWEST_SWEEPS):
                labels.run(start.strength, 3)
                agreement = np.eye(groups)[labels.codes].T @ tally
                names = linear_sum_assignment(agreement, maximize=True)[1]
                tally[nodes, names[labels.codes]] += 1
        return tally.argmax(axis=1), tally.max(axis=1) / tally.sum(axis=1)
