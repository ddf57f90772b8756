"""The second half's rate over the first's, with an interval that allows bursts.

Pair window i of the first half with window i of the second. Every eighth pair is set aside to fix
a cap for each half; let Xᵢ and Yᵢ be the capped counts of the other pairs, with X ≤ C. The ratio
that is covered is ρ = Σ E[Yᵢ] / Σ E[Xᵢ], if the pairs are independent of each other. For λ < 1,

    W(r) = Π (1 + λ (Yᵢ / r − Xᵢ) / C)

is positive and falls as r rises. At r = ρ its mean is a product of numbers whose mean is 1, so it
is at most 1 by the inequality of the means, however the rate moves within the halves. By Markov's
inequality, the r at which the mean of W over some λ is 2 / α lies above ρ with chance at most
α / 2. Swapping the halves gives the upper bound.

Slow states make the pairs dependent. Where they are seen, ln W must be κ times as large (see
`states`), which widens the interval and is an approximation.

References
----------
Waudby-Smith and Ramdas (2024), "Estimating means of bounded random variables by betting", Journal
of the Royal Statistical Society B 86, 1–27.
"""

import numpy as np

from netevalues._utils.arrays import Floats, Ints, spans

from .counts import UnitCounts
from .permutations.bets import scan_with_states

_ASIDE = 8  # one pair in so many sets the caps
_HEADROOM = 1.5  # a cap over the largest count set aside, so that few spikes are above it
_LEAST_CAP = 0.25  # of the other half's, for a half that happens to be quiet where it is sampled
_BETS = np.array([0.9, 0.45, 0.15])[:, None, None]
_REACH, _HALVINGS = 16.0, 16  # bounds are sought within exp(±16), to 1 part in 2000


def _lower_bounds(early: Floats, late: Floats, needed: Floats) -> Floats:
    """For each row, an r just below that at which ln W is `needed`. Counts are in units of C."""
    kept, stakes = 1 - _BETS * early, _BETS * late
    low = np.full(len(early), -_REACH)
    for halving in range(_HALVINGS):
        middle = low + _REACH / 2**halving
        logs = np.log(kept + stakes * np.exp(-middle)[:, None]).sum(axis=2)
        wealth = np.logaddexp.reduce(logs, axis=0) - np.log(len(_BETS))
        low = np.where(wealth >= needed, middle, low)
    return np.where(low > -_REACH, np.exp(low), 0.0)


def _capped(early: Ints, late: Ints) -> tuple[Floats, Floats, Floats]:
    """For each half: its caps, the capped counts that are bet on, and the share that is cut off."""
    aside = np.arange(early.shape[1]) % _ASIDE == _ASIDE // 2
    peaks = np.array([x[:, aside].max(axis=1, keepdims=True, initial=1) for x in (early, late)])
    caps = _HEADROOM * np.maximum(peaks, _LEAST_CAP * peaks.max(axis=0))
    raw = np.array([early[:, ~aside], late[:, ~aside]])
    capped = np.minimum(raw, caps)
    return caps, capped, (raw - capped).sum(axis=2) / np.maximum(raw.sum(axis=2), 1)


def bounds(early: Ints, late: Ints, needed: Floats) -> tuple[Floats, Floats]:
    """Each row's interval for ρ, which misses on each side with chance at most exp(−`needed`)."""
    caps, (first, second), _ = _capped(early, late)
    with np.errstate(divide="ignore"):
        high = 1 / _lower_bounds(second / caps[1], first / caps[1], needed)
    return _lower_bounds(first / caps[0], second / caps[0], needed), high


def rate_ratios(counts: UnitCounts, alpha: float) -> Floats:
    """For each unit: the ratio of its spikes in the halves of its whole windows, and the bounds.

    A bound on ρ says nothing of the raw ratio where a few huge windows carry one half. So a side is
    left open if the raw ratio lies beyond its bound, or nearer to it than the caps move the ratio.
    """
    found = np.empty((len(counts.ones), 3))
    for rows, used in counts.alike():
        ones, half = counts.spikes[rows][:, used], int(used.sum()) // 2
        early, late = ones[:, :half], ones[:, ones.shape[1] - half :]
        _, _, states = scan_with_states(ones[None], guarded=False)
        needed = np.log(2 / alpha) * states.window_inflation[0]
        for span in spans(len(rows), half * len(_BETS)):
            with np.errstate(divide="ignore", invalid="ignore"):
                ratio = late[span].sum(axis=1) / early[span].sum(axis=1)
            low, high = bounds(early[span], late[span], needed[span])
            cut = _capped(early[span], late[span])[2]
            moved = ratio * (1 - cut[0]) / (1 - cut[1])
            low[np.fmin(ratio, moved) < low], high[np.fmax(ratio, moved) > high] = 0, np.inf
            found[rows[span]] = np.column_stack([ratio, low, high])
    return found
