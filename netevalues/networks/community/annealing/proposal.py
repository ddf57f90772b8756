"""Scores on the blocks, and how to pick stubs so that a chain for a score mixes."""

from dataclasses import dataclass, field

import numpy as np

from netevalues._utils.arrays import Floats, Ints

# Validity depends on none of these: `boost` gives the kernel the exact chances that result.
_MOST_AIMED = 0.5  # share of the picks; the uniform rest keeps every swap within reach
_COPIES_PER_BLOCK, _FEWEST_COPIES = 8, 64  # the pool's resolution, which rounds the aimed shares


@dataclass(frozen=True)
class Score:
    """H: each link adds `inside[r]` within group r, and `between[r, s]` from r to s.

    `between` may be empty, and is symmetric for an undirected graph.
    """

    inside: Floats
    between: Floats = field(default_factory=lambda: np.zeros(0))

    @property
    def terms(self) -> Floats:
        """Both in one flat array."""
        return np.append(self.inside, self.between)


class Proposal:
    """Pairs of stubs to join: most at random, some aimed at the blocks that `score` favours.

    Among many groups a random swap hardly ever lands inside one, so under a strong score a link
    would hardly ever leave one either. The picks depend on the score and the degrees alone.

    `volumes` counts the ends in each group: one row, or if `directed` a row of tails and a row of
    heads. The ends are numbered in that order.

    Attributes
    ----------
    boost
        A pair of ends is picked in proportion to 1 + the term of its block.
    """

    def __init__(self, score: Score, volumes: Ints, directed: bool) -> None:
        ends, shape = int(volumes[0].sum()), (2, volumes.shape[1])
        self._volumes = np.resize(volumes, shape)
        self._starts = np.resize(volumes.cumsum() - volumes.ravel(), shape)
        tails, heads = self._volumes / ends
        if score.between.size:
            tilted = heads * np.exp(score.between + np.diag(score.inside))
            excess = tails[:, None] * (tilted / tilted.sum(axis=1, keepdims=True) - heads)
            r, s = np.indices(excess.shape)
            excess = excess if directed else (excess + excess.T) / 2
        else:
            tilted = heads * np.exp(score.inside)
            excess = tails * (tilted / (tilted + (1 - heads)) - heads)
            r = s = np.arange(len(excess))
        # An aimed pick takes its block from a pool that holds each some number of times.
        resolution = min(ends, _COPIES_PER_BLOCK * excess.size) + _FEWEST_COPIES
        copies = np.rint(np.maximum(excess, 0) * resolution).astype(np.int64)
        self._pool = np.repeat([r.ravel(), s.ravel()], copies.ravel(), axis=1)
        pool = self._pool.shape[1]
        self._aimed = min(pool / resolution, 1) * _MOST_AIMED
        odds = self._aimed / (1 - self._aimed) / max(pool, 1)
        boost = odds * copies / np.where(copies > 0, tails[r] * heads[s], 1)
        self.boost = Score(np.zeros(len(boost)), boost) if score.between.size else Score(boost)

    def aim(self, picks: Ints, rng: np.random.Generator) -> Ints:
        """Replace some uniform `picks`, a row of tails over a row of heads, by aimed ones."""
        if self._aimed:
            aimed = (rng.random(picks.shape[1]) < self._aimed).nonzero()[0]
            blocks = rng.integers(self._pool.shape[1], size=len(aimed))
            for side, groups in enumerate(self._pool.take(blocks, axis=1)):
                offsets = rng.integers(self._volumes[side][groups])
                picks[side][aimed] = self._starts[side][groups] + offsets
        return picks
