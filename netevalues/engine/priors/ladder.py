"""A mixture of overdispersed alternatives about the pooled density, from faint to huge.

This is the method of mixtures, on a geometric grid (the ladder) of intraclass correlations ρ. Each
point (a rung) is one `Spread`, and e = Σ weight · e(rung). A rung's *gain* is its e-power: its
mean ln e where it is right.

Validity needs the rungs and their weights to depend on the sizes and the total alone, and the
weights to sum to at most 1. That holds for any values of the constants, which affect only power
and time. The counts decide which rungs are evaluated, but leaving out a term only lowers e.
"""

import math

import numpy as np

from netevalues._utils.arrays import Floats, Ints, spans, thin, weighted_sum
from netevalues.engine.cells import CellRows, Cells
from netevalues.engine.memo import by_margins
from netevalues.engine.merging import log_sum

from .spread import MOST_CORRELATION, Spread

# Where the rungs lie. Closer rungs fit the true ρ better, but each has less weight and costs time.
_RATIO = 1.6  # between the correlations of neighbouring rungs, so one is within 27 % of the truth
_WEAKEST = 0.7  # gain of the lowest rung, about ln 2: a weaker one could hardly move a verdict

# How they are weighted: a log-normal bump in the gain, plus a broad part that is nearly flat.
_DECISIVE = 12.0  # nats; about the gain from which ln e passes ln 20 reliably, its weight paid
_DECISIVE_WIDTH = 1.3  # in natural logs of the gain, so one σ spans gains from 3 to 44
_DECISIVE_SHARE = 0.5  # for the bump; either part then loses at most ln 2 to the other
# A spread wider than the density itself is rare. Once its gain is ample too, its broad weight
# falls as 1 / gain, but no further than to a floor that costs it 3 nats.
_AMPLE, _FLOOR = 30.0, 0.05
# The most weight for rungs with ρ ∝ 1 / size. With like sizes they repeat the others, so their
# share shrinks, and below the least it is not worth their time.
_SCALED_SHARE, _LEAST_SHARE = 0.25, 0.1
_SAMPLED_SIZES = 256  # distinct sizes that stand for all when gains are estimated

# Which are evaluated.
_NEGLIGIBLE = 16.0  # nats below the best term: such a rung would add 1e-7 of the e-value
_COARSE_FROM = 1000  # distinct cells, from which every fourth rung is tried first


def _gains(sizes: Ints, repeats: Ints, p: float, rho: Floats) -> Floats:
    """Roughly the mean ln e of each row of `rho` when it is right, for a density p ≤ 1/2."""
    excess = (sizes - 1) * rho
    normal = (excess - np.log1p(excess)) / 2
    # Where ones are rare, the evidence lies in the pairs of them that share a group.
    lift = rho * (1 - p) / p
    pairs = (sizes * p) ** 2 / 2 * ((1 + lift) * np.log1p(lift) - lift) / (1 - p) ** 2
    each = np.minimum(normal, pairs)
    return weighted_sum(each, repeats) - each[:, -1]  # the total pins down one group


class Ladder:
    """The rungs and their weights, chosen from the sizes and the total alone.

    A rung gives the groups either one correlation, so that all densities stray alike, or one
    that falls as 1 / size, so that all variances are inflated alike.
    """

    def __init__(self, sizes: Ints, repeats: Ints, total: int) -> None:
        self._sizes, self._repeats, self._total = sizes, repeats, total
        size = int(sizes @ repeats)
        self._p, self._q = total / size, (size - total) / size
        self._rare = min(self._p, self._q)
        # A Beta shape below 1 / k would put nearly all the ones in a single group.
        self._most = min(MOST_CORRELATION, 1 / (1 + 1 / (int(repeats.sum()) * self._rare)))
        scaled = _SCALED_SHARE * (1 - sizes[0] / sizes[-1])
        families = [(0.0, 1 - scaled), (1.0, scaled)] if scaled > _LEAST_SHARE else [(0.0, 1.0)]
        rungs = [self._rungs(power, share) for power, share in families]
        self._scales, self._powers, self._log_weights = np.concatenate(rungs, axis=1)
        self._log_nulls = np.full(len(self._scales), np.nan)

    def _rungs(self, power: float, share: float) -> Floats:
        """Rows of scale, power and log weight, for correlations of scale / size**power."""
        kinds, repeats = thin(self._repeats, _SAMPLED_SIZES)
        sizes = self._sizes[kinds]
        # The total pins down the largest group, so the second largest sets the range of ρ.
        second = float(self._sizes[-1 if self._repeats[-1] > 1 else -2])
        top = self._most * second**power
        bottom = second ** (power - 1) / math.sqrt(repeats.sum())
        scales = top / _RATIO ** np.arange(max(1, math.log(top / bottom, _RATIO) + 1))
        rho = np.minimum(scales[:, None] / sizes**power, self._most)
        gains = np.maximum(_gains(sizes, repeats, self._rare, rho), 1e-9)
        kept = gains >= min(_WEAKEST, gains[0])
        scales, gains = scales[kept], gains[kept]
        broad = np.maximum(2 * self._rare * second**power / scales, _AMPLE / gains).clip(_FLOOR, 1)
        decisive = np.exp(-((np.log(gains / _DECISIVE) / _DECISIVE_WIDTH) ** 2) / 2) + 1e-300
        weights = _DECISIVE_SHARE * decisive / decisive.sum()
        weights += (1 - _DECISIVE_SHARE) * broad / broad.sum()
        return np.array([scales, np.full(len(scales), power), np.log(share * weights)])

    def _spread(self, rungs: Ints) -> Spread:
        sizes, repeats = self._sizes, self._repeats
        rho = self._scales[rungs, None] / np.where(self._powers[rungs, None] > 0, sizes, 1)
        rho = np.minimum(rho, self._most)
        return Spread.narrowed(sizes, repeats, np.array(self._p), np.array(self._q), rho)

    def log_evalue(self, cells: Cells, floor: float) -> float:
        """ln of the mixture's e-value, less any terms that are negligible beside `floor`."""
        count = len(self._scales)
        bets, guesses = np.full(count, -np.inf), np.full(count, -np.inf)

        def try_out(rungs: Ints) -> None:
            for span in spans(len(rungs), len(self._sizes)):
                some = rungs[span]
                spread = self._spread(some)
                logs = spread.log_weight(cells.kind, cells.ones, cells.count)
                bets[some] = logs + self._log_weights[some] - cells.log_null
                # A normal approximation of W₀(t) ranks the rungs before the costly bound.
                guesses[some] = bets[some] + np.log(2 * math.pi * spread.variance + 1) / 2

        def promising(best: float) -> Ints:
            return (guesses >= best - _NEGLIGIBLE).nonzero()[0]

        if len(cells.ones) < _COARSE_FROM:
            try_out(np.arange(count))
        else:
            try_out(np.arange(0, count, 4))
            for reach in (2, 1):
                families = (np.where(self._powers == x, guesses, -np.inf) for x in (0, 1))
                leaders = np.append(promising(guesses.max()), [g.argmax() for g in families])
                near = np.unique(np.clip(leaders[:, None] + [-reach, reach], 0, count - 1))
                try_out(near[np.isneginf(bets[near])])
        rungs = promising(max(floor, guesses.max()))
        return log_sum(bets[rungs] - self._log_null_bounds(rungs))

    def log_evalues(self, cells: CellRows, floors: Floats) -> Floats:
        """`log_evalue` for each of many tables."""
        spread = self._spread(np.arange(len(self._scales)))
        logs = cells.counts @ spread.log_pmfs(cells.kind, cells.ones).T
        bets = logs + self._log_weights - cells.log_nulls[:, None]
        guesses = bets + np.log(2 * math.pi * spread.variance + 1) / 2
        promising = guesses >= np.maximum(floors, guesses.max(axis=1))[:, None] - _NEGLIGIBLE
        rungs = promising.any(axis=0).nonzero()[0]
        terms = bets[:, rungs] - self._log_null_bounds(rungs)
        return np.logaddexp.reduce(terms, axis=1, where=promising[:, rungs], initial=-np.inf)

    def _log_null_bounds(self, rungs: Ints) -> Floats:
        unknown = rungs[np.isnan(self._log_nulls[rungs])]
        for span in spans(len(unknown), len(self._sizes)):
            self._log_nulls[unknown[span]] = self._spread(unknown[span]).log_null_bound(self._total)
        return self._log_nulls[rungs]


ladder_for = by_margins(Ladder)
