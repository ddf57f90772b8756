"""The exact p-value of one unit, from random rotations of its trials.

Drawing stops at the Lth rotation if it is the hth that scores as high as the data, and then
p = h / L [1]. A unit whose e-value is at least K, which is more than the draws could show, needs
none: its p is 1 / e. The others pay for that shortcut with 1 / K, so that P(p ≤ α) ≤ α still holds.

References
----------
[1] J. Besag and P. Clifford, "Sequential Monte Carlo p-values", Biometrika 78, 301–304 (1991).
"""

from collections.abc import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from netevalues._utils.arrays import Floats, Ints
from netevalues.engine.merging import log_mean, to_pvalue
from netevalues.engine.monte_carlo import as_extreme
from netevalues.spikes.responses.cells import TrialCounts

from . import shapes
from .bets import RotationBets

_ENOUGH = 100  # h, which gives p to about a tenth of itself
_BEYOND = 10  # K over the number of draws
_TOGETHER = 25  # draws
_GRAIN = 2.0**-14  # scores are rounded to this, so that single precision adds them exactly


def _statistic(bets: RotationBets, scores: Floats) -> Callable[[Ints], Floats]:
    """A function from the turns of each row, in several draws, to about ln e for each draw."""
    rows, _, cells = scores.shape
    norms = bets.log_norms(scores).astype(np.float32)
    noise = rows * shapes.harmonics(bets.for_shapes(scores))[1]
    weights = bets.log_weights.astype(np.float32)
    # With the widths last, each rotation of a row is one stretch of memory.
    twice = np.tile(np.round(scores / _GRAIN) * _GRAIN, 2).swapaxes(1, 2)
    rotated = sliding_window_view(np.ascontiguousarray(twice, np.float32), cells, axis=1)
    rotated = rotated.swapaxes(2, 3)

    def statistic(turns: Ints) -> Floats:
        sums = rotated[0, turns[:, 0]]
        for row in range(1, rows):
            sums += rotated[row, turns[:, row]]
        sums = sums.swapaxes(1, 2)
        others = shapes.log_bayes_factors(bets.for_shapes(sums).astype(float), noise)
        logs = np.hstack([bets.on_boxes(sums, norms), others.astype(np.float32)]) + weights
        top = logs.max(axis=1, keepdims=True)
        return top[:, 0] + np.log(np.exp(logs - top).sum(axis=1, dtype=float))

    return statistic


def exact_pvalue(
    bets: RotationBets, counts: TrialCounts, draws: int, rng: np.random.Generator
) -> float:
    """The chance of as much evidence in rotated trials, from at most so many `draws`."""
    if not counts.spikes.any():
        return 1.0
    log_evalue = log_mean(bets.log_wealth(counts, len(counts.spikes)), np.exp(bets.log_weights))
    shortcut = 1 / (_BEYOND * (draws + 1))
    if (bound := float(to_pvalue(log_evalue))) <= shortcut:
        return max(bound, float(np.finfo(float).tiny))
    scores = bets.scores(counts)
    statistic, (rows, _, cells) = _statistic(bets, scores), scores.shape
    observed, found = statistic(np.zeros((1, rows), dtype=np.int64))[0], 0
    for done in range(0, draws, _TOGETHER):
        turns = rng.integers(cells, size=(min(_TOGETHER, draws - done), rows))
        extreme = np.flatnonzero(as_extreme(statistic(turns), observed))
        if found + len(extreme) >= _ENOUGH:
            return min(_ENOUGH / (done + int(extreme[_ENOUGH - found - 1]) + 1) + shortcut, 1.0)
        found += len(extreme)
    return min((found + 1) / (draws + 1) + shortcut, 1.0)
