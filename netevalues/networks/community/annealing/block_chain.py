"""The swap chain for a score on the blocks."""

import math
from collections.abc import Callable

import numpy as np

from netevalues._utils.arrays import Ints
from netevalues._utils.compilation import Buffer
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

from .proposal import Proposal, Score

Terms = tuple[int, Buffer, Buffer, Buffer]  # groups, codes, the score's terms and the boost's


def _two_links(terms: Buffer, groups: int, r: int, s: int, t: int, u: int) -> float:
    """What links from group r to s and from t to u add to the `Score` with these terms."""
    one, other = terms[r] * (r == s), terms[t] * (t == u)  # branches would often be mispredicted
    if len(terms) > groups:
        return (one + terms[groups + r * groups + s]) + (other + terms[groups + t * groups + u])
    return one + other


def walk(state: State, terms: Terms, draws: Draws, scale: float, fall: float) -> float:
    """The Metropolis–Hastings kernel of a block score, as `Chain.anneal` defines it.

    A pair of ends is picked in proportion to 1 + the `boost` of its block. Either of the two new
    links proposes the same swap, and either of the old ones its reverse, hence the sums of two.
    """
    (groups, codes, score, boost), (tails, heads, noise) = terms, draws
    work = 0.0
    for step in range(len(noise)):
        a, b, c, d = swap_nodes(state, tails[step], heads[step])
        r, s, t, u = codes[a], codes[b], codes[c], codes[d]
        change = _two_links(score, groups, r, u, t, s) - _two_links(score, groups, r, s, t, u)
        mutual = mutual_ends(state, tails[step], heads[step])
        if mutual == 1:
            continue
        if mutual == 2:
            change += _two_links(score, groups, u, r, s, t) - _two_links(score, groups, s, r, u, t)
        gain = (scale - step * fall) * change
        back = 2 + _two_links(boost, groups, r, s, t, u)
        forth = 2 + _two_links(boost, groups, r, u, t, s)
        is_symmetric = back == forth or tails[step] < 0 or heads[step] < 0
        hastings = 0.0 if is_symmetric else math.log(back / forth)
        if gain + hastings >= -noise[step] and can_swap(state, a, b, c, d):
            swap(state, tails[step], heads[step])
            work += gain
    return work


class BlockChain(Chain):
    """A `Chain` whose nodes lie in the groups `codes`, with the ends numbered group by group."""

    def __init__(
        self,
        graph: Graph,
        codes: Ints,
        rng: np.random.Generator,
        advance: Callable[[int], object],
    ) -> None:
        super().__init__(graph, rng, advance, ranks=codes, keep_mutual=True)
        self.groups, self.codes = int(codes.max()) + 1, codes.astype(np.int32)
        sides = codes[self.ends[:, 0]].reshape(2 if self.directed else 1, -1)
        self._volumes = np.array([np.bincount(side, minlength=self.groups) for side in sides])

    def groups_of_links(self) -> Ints:
        """The group of each link's tail, in a row over that of its head."""
        return self.codes[self.present_links()].astype(np.int64)

    def links_inside(self) -> int:
        """How many links lie inside groups."""
        groups = self.codes.take(self.ends[:, ::2])
        return int(np.count_nonzero(groups[:, 0] == groups[:, 1])) // 2

    def proposal(self, score: Score) -> Proposal:
        """The proposal that suits `score`."""
        return Proposal(score, self._volumes, self.directed)

    def run(self, score: Score, steps: int, *, cooling: bool = False) -> float:
        """`anneal` for a block score."""
        proposal = self.proposal(score)
        terms = self.groups, self.codes, score.terms, proposal.boost.terms
        aim = proposal.aim if proposal.boost.terms.any() else None
        return self.anneal(walk, terms, steps, cooling=cooling, aim=aim)
