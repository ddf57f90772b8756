"""Unequal degrees in an undirected graph, against G(n, m), by prequential betting.

Put the links in a random order. Under G(n, m) each is uniform on the pairs that are still free.
The bet gives a free pair ij a chance in proportion to (a + dᵢ)(a + dⱼ), with degrees d from earlier
links alone: preferential attachment, which leads to a configuration model. Each ratio of the two
chances has conditional mean 1, and so has their product. The e-value is its mean over a and over
some orders. The constants affect only power and time.
"""

import numpy as np
from scipy import sparse

from netevalues._utils.arrays import Floats, Ints, spans
from netevalues.engine.merging import log_mean

_OFFSETS = 2.0 ** np.arange(-4, 9)  # a over the mean degree: from a few hubs to almost no spread
_REFRESH = 32  # the degrees are brought up to date whenever the links have grown by 1 / this
_MOST_ORDERS, _ORDERED_LINKS = 16, 10_000  # a small graph affords several orders


def log_bets(source: Ints, target: Ints, nodes: int) -> Floats:
    """ln of the product for each offset a, with the links in the order given."""
    links, pairs = len(source), nodes * (nodes - 1) / 2
    a = _OFFSETS[:, None] * (2 * links / nodes)
    degrees, logs, done = np.zeros(nodes), np.zeros(len(a)), 0
    while done < links:
        stop = min(links, done + max(done // _REFRESH, 1))
        first, second = degrees[source[:stop]], degrees[target[:stop]]
        sums, products = first + second, first * second
        squares = sums[:done].sum()  # Σ d²
        # Σ (a + dᵢ)(a + dⱼ) over the free pairs: all pairs, less the links.
        free = a * a * (pairs - done) + a * ((nodes - 1) * 2 * done - squares)
        free += (4.0 * done * done - squares) / 2 - products[:done].sum()
        bets = a * a + a * sums[done:] + products[done:]
        left = free - (np.cumsum(bets, axis=1) - bets)
        logs += np.log(bets / left * (pairs - np.arange(done, stop))).sum(axis=1)
        ends, counts = np.unique([source[done:stop], target[done:stop]], return_counts=True)
        degrees[ends] += counts
        done = stop
    return logs


def _complement(source: Ints, target: Ints, nodes: int) -> tuple[Ints, Ints]:
    """The pairs without a link, a band of rows at a time."""
    links = sparse.csr_matrix((np.ones(len(source), bool), (source, target)), (nodes, nodes))
    parts = [
        np.argwhere(np.triu(~links[band].toarray(), band.start + 1)) + np.array([band.start, 0])
        for band in spans(nodes, nodes)
    ]
    first, second = np.concatenate(parts).T
    return first, second


def log_evalue(source: Ints, target: Ints, nodes: int, rng: np.random.Generator) -> float:
    """ln e for links with source < target. A dense graph is tested through its missing links."""
    if 4 * len(source) > nodes * (nodes - 1):
        source, target = _complement(source, target, nodes)
    if not len(source):
        return 0.0
    count = int(np.clip(_ORDERED_LINKS // len(source), 1, _MOST_ORDERS))
    orders = (rng.permutation(len(source)) for _ in range(count))
    return log_mean([log_bets(source[order], target[order], nodes) for order in orders])


def random_squares(nodes: int, links: int, rng: np.random.Generator) -> float:
    """Σ d² of one graph from G(n, m)."""
    pairs = rng.choice(nodes * (nodes - 1) // 2, links, replace=False, shuffle=False)
    # Pair p joins node p mod n to the one 1 + p div n places further round a circle.
    gaps, first = np.divmod(pairs, nodes)
    degrees = np.bincount(np.append(first, (first + gaps + 1) % nodes)).astype(float)
    return float(degrees @ degrees)
