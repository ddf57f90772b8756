"""Which nodes have more or fewer links than the rest.

Links are independent, each with its own probability. A node has X links of m possible, and a set
of other nodes has R of M. If the node's mean probability is at most theirs, then by Jensen's
inequality the mean of exp(θX − φR) is at most max_p (1 + p(e^θ − 1))^m (1 + p(e^−φ − 1))^M for
θ, φ > 0. The log of that is concave in p, so choosing φ to put its peak at p₀ gives it in closed
form. Dividing by it makes an e-value; θ < 0 does the same for fewer links.

For fewer links the set is unknown: any that leaves out a tenth of the others. The bet grows with R
there, so the smallest R that such a set can have serves for all of them.
"""

import numpy as np
from scipy.special import logsumexp

from netevalues._utils.arrays import Floats, Ints, spans
from netevalues.engine import Table

HUB_SHARE = 0.1  # of the other nodes are set aside, and at least one, before a node counts as low
# Any weights and strengths are valid. Most networks are sparse.
_DENSITIES = {0.0: 0.5, 1 / 3: 0.2, 2 / 3: 0.15, 1.0: 0.15}
_STRONGEST, _RATIO = 10.0, 1.6  # of θ; the weakest suits 3 σ at a density of 1/2


def _log_bet(ones: Ints, size: int, others: Ints, others_size: int, sign: int) -> Floats:
    """The mean bet that `ones` of `size` is a higher share than `others`; for sign −1, lower."""
    if not size or not others_size:
        return np.zeros(len(ones))
    rungs = max(1, int(np.log(_STRONGEST * np.sqrt(size) / 6) / np.log(_RATIO)) + 1)
    theta, p = np.meshgrid(sign * _STRONGEST / _RATIO ** np.arange(rungs), list(_DENSITIES))
    weights = np.repeat(list(_DENSITIES.values()), rungs).reshape(p.shape) / rungs
    own = 1 + p * np.expm1(theta)
    slope = -size / others_size * np.expm1(theta) / own
    possible = (p * slope < 1) & ((1 - p) * slope > -1)  # the others can balance this bet
    theta, p, own, slope, weights = (x[possible] for x in (theta, p, own, slope, weights))
    if not len(theta):
        return np.zeros(len(ones))
    step = slope / (1 - p * slope)  # e^−φ − 1
    peak = size * np.log(own) + others_size * np.log1p(p * step)
    parts = (
        np.outer(ones[part], theta) + np.outer(others[part], np.log1p(step)) - peak
        for part in spans(len(ones), len(theta))
    )
    return np.concatenate([logsumexp(x, axis=1, b=weights / weights.sum()) for x in parts])


def node_log_evalues(table: Table, undirected: bool) -> tuple[Floats, Floats]:
    """ln e that each node has more links than the rest, and ln e that it has fewer."""
    nodes, size = len(table), int(table.sizes[0])
    hubs = max(int(HUB_SHARE * (nodes - 1)), 1) if nodes > 2 else 0
    degrees, kind = np.unique(table.ones, return_inverse=True)
    falling = np.sort(table.ones)[::-1]
    with_hubs = falling[:hubs].sum() + np.minimum(degrees, falling[hubs])
    total, sets = table.total, np.array([nodes - 1, nodes - 1 - hubs])
    sizes = sets * size
    if undirected:  # the links among the others, which leaves out the node's own
        total, sizes = total // 2, sets * (sets - 1) // 2
    more = _log_bet(degrees, size, total - degrees, int(sizes[0]), 1)
    fewer = _log_bet(degrees, size, np.maximum(total - with_hubs, 0), int(sizes[1]), -1)
    return more[kind], fewer[kind]
