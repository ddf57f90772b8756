"""An e-value and an exact p-value for any statistic, from draws that are exchangeable with it.

Let T₀ be the statistic of the data, and T₁ … T_R the same on the draws. For any f ≥ 0 that treats
all R + 1 alike, the R + 1 ratios fᵢ / mean(f) sum to R + 1. Under the null hypothesis they share
one law, so each has mean 1. Here f = exp(βz), with z standardised over all R + 1, and the e-value
is the mean over a few β. Where draws are costly, `sequential_pvalue` stops early, and f is a
function of that rank alone.

The draws may be independent ones from the null, or permutations. From a reversible chain, run from
the data to a midpoint and then R times afresh from there [1]: those are exchangeable with the data
whether or not the chain mixes.

References
----------
[1] J. Besag and P. Clifford, "Generalized Monte Carlo significance tests", Biometrika 76, 633–642
   (1989).
[2] J. Besag and P. Clifford, "Sequential Monte Carlo p-values", Biometrika 78, 301–304 (1991).
"""

import math
from collections.abc import Iterable
from itertools import islice

import numpy as np
from numpy.typing import ArrayLike, NDArray

from netevalues._utils.arrays import Floats
from netevalues._utils.notes import Note

from .merging import log_means

# Any are valid. A β suits a statistic that lies so many standard deviations out; the draws' own
# spread, which the data widens, makes the larger ones useful.
_STRENGTHS = (2.0, 3.0, 4.5, 8.0)
_TIE = 1e-9  # equal statistics differ by rounding; counting a near one as a tie only raises p
_NEAR_CAP = 0.1  # nats
_ENOUGH = 10  # draws that match the data, after which more could not bring p to where it counts
# Levels of p, and the share of the bet on each. Most of it is placed to decide verdicts at e = 20.
_LEVELS, _SHARES = (0.03, 0.1), (0.76, 0.133)


def as_extreme(drawn: ArrayLike, observed: ArrayLike) -> NDArray[np.bool_]:
    """Which of the statistics `drawn` are at least the `observed` one, ties included."""
    value = np.asarray(observed, dtype=float)
    return np.asarray(drawn) >= value - _TIE * np.maximum(1.0, np.abs(value))


def standardised(statistics: Floats) -> Floats:
    """z-scores over the first axis, and 0 for a statistic that varies only by rounding."""
    spread = statistics.std(axis=0)
    varies = spread > _TIE * (1 + np.abs(statistics).max(axis=0))
    return (statistics - statistics.mean(axis=0)) / np.where(varies, spread, np.inf)


def monte_carlo_log_evalue(observed: ArrayLike, drawn: ArrayLike) -> Floats:
    """ln e for a large finite statistic, or for each of an array of them. It is at most ln(R + 1).

    The first axis of `drawn` runs over the R draws, and the others are those of `observed`.
    """
    z = standardised(np.concatenate([np.asarray(observed, dtype=float)[None], drawn]))
    return log_means([beta * z[0] - log_means(beta * z) for beta in _STRENGTHS])


def monte_carlo_pvalue(observed: ArrayLike, drawn: ArrayLike) -> Floats:
    """(1 + the draws that are at least `observed`) / (1 + R), with axes as for the e-value."""
    extreme = as_extreme(drawn, observed)
    return (1 + extreme.sum(axis=0)) / (1 + len(extreme))


def sequential_pvalue(observed: float, drawn: Iterable[float], draws: int) -> float:
    """An exact p-value from at most so many `draws`, and from few unless it is small [2]."""
    extreme = 0
    for count, value in enumerate(islice(drawn, draws), 1):
        extreme += bool(as_extreme(value, observed))
        if extreme == _ENOUGH:
            return extreme / count
    return (1 + extreme) / (1 + draws)


def rank_log_evalue(pvalue: float, draws: int) -> float:
    """ln e from an exact p-value of so many `draws`: a mean of 1(p ≤ level) / level.

    What the fixed levels leave of the bet is on the least possible p.
    """
    levels, shares = (*_LEVELS, 1 / (1 + draws)), (*_SHARES, 1 - sum(_SHARES))
    evalue = sum(share / x for x, share in zip(levels, shares, strict=True) if pvalue <= x)
    return math.log(evalue) if evalue else -math.inf


def cap_note(log_evalue: float, draws: int, cap: float | None = None) -> list[Note]:
    """A note if a Monte Carlo e-value from so many `draws` is as large as it can be."""
    words = (
        "The data lies beyond all {draws:,} draws from the null, so their e-value is at its cap "
        "of {cap:,}: the evidence may be much stronger."
    )
    cap = cap or draws + 1
    capped = log_evalue > math.log(cap) - _NEAR_CAP
    return [Note("monte-carlo-cap", words, draws=draws, cap=round(cap))] if capped else []
