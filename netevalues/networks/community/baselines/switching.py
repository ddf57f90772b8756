"""A bet on the links inside each group, among simple graphs with given degrees.

Hold any t links fixed. A graph that joins two given stubs, at nodes a and b, can be swapped with
each other link whose ends are not at a, at b or at their neighbours, and no two such swaps give
the same graph. So of M stubs, those two are joined with a chance of at most 1 / (F − 2t), where
F = M − 1 − 2D and D bounds the stubs at one member and its neighbours. For the count X inside a
group of κ ≤ F stubs, that gives

    E (1 + θ)^X = Σₖ θᵏ E C(X, k) ≤ Σₖ θᵏ / k! × Π over t < k of C(κ − 2t, 2) / (F − 2t)

Links with a direction are alike. A swap within one kind of link and one known group leaves the
others alone, so their bounds multiply.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import gammaln, logsumexp

from netevalues._utils.arrays import Floats, Ints, spans, sums_by
from netevalues.networks.data.ties import Ties

_BETS = 0.01 * 2.0 ** np.arange(20)  # θ. Any are valid


def log_switching_evalues(ties: Sequence[Ties], parts: Ints, known: Ints, groups: Ints) -> Floats:
    """ln e for each group, against no more links inside it than the degrees give.

    The three arrays hold codes of the nodes, and `parts` are the cells of the other two. The
    `ties` are counted by part, and none joins two known groups.
    """
    home, owner, reach = np.zeros((3, parts.max() + 1), dtype=np.int64)
    home[parts], owner[parts], sizes = known, groups, np.bincount(known)
    np.maximum.at(reach, parts, sum(kind.degrees.sum(axis=0) for kind in ties) + 1)
    first, last = (sizes.cumsum() - sizes)[home], sizes.cumsum()[home]
    logs = np.zeros((groups.max() + 1, len(_BETS)))
    for kind in ties:
        largest = [np.append(0, row[np.lexsort((-row, known))].cumsum()) for row in kind.degrees]
        near = [x[np.minimum(first + reach, last)] - x[first] for x in largest]
        free = largest[0][last] - largest[0][first] - 1 - near[0] - near[-1]
        stubs = [sums_by(parts, row) for row in kind.degrees]
        # In these units each link takes one from both kinds of stub, and from the free ones.
        terms = np.array([*stubs, free] if kind.directed else [stubs[0], stubs[0] - 1, free])
        terms /= 1 if kind.directed else 2
        holds = np.flatnonzero((terms.min(axis=0) > 0) & (free >= np.min(stubs, axis=0)))
        shapes, shape = np.unique(terms[:, holds], axis=1, return_inverse=True)
        bounds = np.zeros((shapes.shape[1], len(_BETS)))
        for span in spans(len(bounds), len(_BETS)):
            bounds[span] = _log_bounds(*shapes[:, span, None])
        gains = np.outer(kind.counts.diagonal()[holds], np.log1p(_BETS)) - bounds[shape.ravel()]
        np.add.at(logs, owner[holds], gains)
    return logsumexp(logs, axis=1) - math.log(len(_BETS))


def _log_bounds(a: Floats, b: Floats, free: Floats) -> Floats:
    """For each θ, a bound on ln Σₖ θᵏ / k! × Π over t < k of (a − t)(b − t) / (free − t).

    The factors fall with t. So the sum is at most a Poisson count's, and also at most its largest
    term times the number of terms.
    """
    most = np.floor(np.minimum(a, b) + 0.5)
    low, high = np.zeros((len(a), len(_BETS))), most * np.ones(len(_BETS))
    while (low < high).any():
        t = (low + high) // 2
        rises = (t < most) & (_BETS * (a - t) * (b - t) > (t + 1) * (free - t))
        low, high = np.where(rises, t + 1, low), np.where(rises, high, t)
    falling = [gammaln(x + 1) - gammaln(x + 1 - low) for x in (a, b, free)]
    largest = low * np.log(_BETS) - gammaln(low + 1) + falling[0] + falling[1] - falling[2]
    return np.minimum(_BETS * a * b / free, largest + np.log1p(most))
