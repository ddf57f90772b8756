"""An exact e-value against all simple graphs with the observed degrees, for any score H.

The method is annealed importance sampling [1], run in reverse from the observed graph. Step t is
a Metropolis–Hastings swap that is reversible for the weight exp(λₜH), and λ falls from 1 to 0.
By detailed balance

    e = exp(−Σₜ λₜ ΔHₜ)

is the probability of the path run backwards over that of the path. From a uniform start its mean
is the total probability of the backward paths, which is 1: Jarzynski's equality [2] for a cycle
that jumps from λ = 0 to 1 and returns slowly. That holds whether or not the chain mixes. If it
does, e nears the likelihood ratio of the weight exp(H) against the uniform law.

Validity needs a score, a proposal and a number of steps that depend on the graph through its
degrees alone, or else are paid for, and it needs every refused swap to count as a step.

References
----------
[1] R. M. Neal, "Annealed importance sampling", Statistics and Computing 11, 125–139 (2001).
[2] C. Jarzynski, "Nonequilibrium equality for free energy differences", Physical Review
   Letters 78, 2690 (1997).
"""

import copy
import math
from collections.abc import Callable, Iterator
from typing import Self, TypeVar

import numpy as np

from netevalues._utils.arrays import Ints, spans
from netevalues._utils.compilation import call
from netevalues.networks.data.graph import Graph
from netevalues.networks.data.ties import mutual_links

from .primitives import Draws, State, hash_set, link_key, shuffle, which_can_swap

S = TypeVar("S")

Kernel = Callable[[State, S, Draws, float, float], float]
Aim = Callable[[Ints, np.random.Generator], Ints]

_SMALL_GRAPH, _MOST_BOOST = 4000, 20  # a graph with fewer links gets up to so many times the steps
_WITHIN_GIVEN = 0.75  # share of the picks that stay within a known group, where the others aim


def path_steps(links: int, effort: float) -> int:
    """Small graphs get longer paths, because they cost little and a few nats of noise matter."""
    return math.ceil(effort * max(links, min(_MOST_BOOST * links, _SMALL_GRAPH)))


class Chain:
    """A graph whose links are swapped at random, which keeps every degree.

    If the graph has known groups, the links between each pair of them keep their number too: the
    microcanonical degree-corrected block model. A swap then exchanges the mates of two ends in one
    group. The same pick undoes it, so that proposal is symmetric.

    Parameters
    ----------
    graph, rng
        The start, and the source of all the chain's random numbers.
    advance
        Is told of the steps as they are taken.
    ranks
        A number for each node. The ends are numbered in rising order of it, so that a proposal
        can aim at a range of them. If the graph is directed, all tails come before all heads.
    keep_mutual
        Keep each node's mutual and one-way ties too, if the graph is directed and has no layers.
        The kernel must then heed `mutual_ends`.
    """

    def __init__(
        self,
        graph: Graph,
        rng: np.random.Generator,
        advance: Callable[[int], object],
        ranks: Ints,
        keep_mutual: bool = False,
    ) -> None:
        self.links, self.directed = len(graph.source), graph.directed
        self.rng, self._advance = rng, advance
        head_ranks = ranks + (ranks.max() + 1 if self.directed else 0)
        order = np.argsort(np.append(ranks[graph.source], head_ranks[graph.target]), kind="stable")
        number, nodes = np.empty_like(order), np.append(graph.source, graph.target)
        number[order] = np.arange(len(order))
        records = nodes, np.roll(number, self.links), np.roll(nodes, self.links)
        self.ends = np.column_stack([x.astype(np.int32)[order] for x in records])
        tails, heads = nodes.astype(np.int64).reshape(2, -1)
        self._slots, self._shift = hash_set(link_key(tails, heads, self.directed))
        self._given = self._twins = np.zeros(0, dtype=np.int32)
        if graph.given:
            self._given = graph.given.codes.astype(np.int32)
            is_head = self.directed & (np.arange(len(order)) >= self.links)
            kinds = 2 * graph.given.codes[self.ends[:, 0]].astype(np.int64) + is_head
            self._by_kind, sizes = np.argsort(kinds, kind="stable"), np.bincount(kinds)
            self._peers = np.array([sizes.cumsum() - sizes, sizes])[:, kinds]
        if keep_mutual and self.directed and graph.in_rows is None:
            back = mutual_links(graph.source, graph.target)
            twins = np.where(np.tile(back >= 0, 2), number[np.append(back + self.links, back)], -1)
            self._twins = twins.astype(np.int32)[order]

    @property
    def state(self) -> State:
        """The present graph, as the primitives take it."""
        return self.ends.ravel(), self._slots, self._shift, self.directed, self._twins, self._given

    def fork(self) -> Self:
        """A chain that starts from the present graph and leaves this one as it is."""
        other = copy.copy(self)
        other.ends, other._slots = self.ends.copy(), self._slots.copy()
        return other

    def present_links(self) -> Ints:
        """The tail of each link, in a row over its head."""
        return self.ends.compress(self.ends[:, 1] > np.arange(len(self.ends)), axis=0).T[::2]

    def picks(self, steps: int, aim: Aim | None = None) -> Iterator[Ints]:
        """Pairs of ends to join: a row of tails over a row of heads, a chunk at a time."""
        first_head = self.links if self.directed else 0
        for span in spans(steps, 2):
            count = span.stop - span.start
            if len(self._given) and not aim:
                yield self._within_given(count)
                continue
            picks = self.rng.integers(len(self.ends) - first_head, size=(2, count))
            picks[1] += first_head
            picks = aim(picks, self.rng) if aim else picks
            if len(self._given):
                within = self.rng.random(count) < _WITHIN_GIVEN
                picks[:, within] = self._within_given(int(within.sum()))
            yield picks

    def _within_given(self, count: int) -> Ints:
        """Join an end to the mate of a peer: an end of its own sort in its own known group."""
        ends = self.rng.integers(len(self.ends), size=count)
        starts, sizes = self._peers.take(ends, axis=1)
        mates = ~self._by_kind[starts + self.rng.integers(sizes)]
        return np.where(self.directed & (ends >= self.links), [mates, ends], [ends, mates])

    def possible_swaps(self, proposals: int) -> Iterator[Ints]:
        """Rows of the nodes a, b, c, d, for those of some uniform proposals that could be taken."""
        for picks in self.picks(proposals):
            possible = picks.compress(call(which_can_swap, self.state, *picks), axis=1)
            possible = np.where(possible < 0, self.ends[~possible, 1], possible)
            tails, heads = self.ends.take(possible, axis=0)
            yield np.array([tails[:, 0], tails[:, 2], heads[:, 2], heads[:, 0]])

    def shuffle(self, steps: int) -> None:
        """Take steps that are reversible for the uniform law."""
        self.anneal(shuffle, (0,), steps, cooling=False)

    def anneal(
        self, kernel: Kernel[S], score: S, steps: int, *, cooling: bool, aim: Aim | None = None
    ) -> float:
        """Take steps that are reversible for the weight exp(λH), and return ln e = −Σ λ ΔH.

        Parameters
        ----------
        kernel
            `kernel(state, score, (tails, heads, noise), scale, fall)` takes a step for each entry
            of `noise`, and returns Σ λ ΔH over those it accepts. Step t proposes to join the ends
            `tails[t]` and `heads[t]` at λ = scale − t · fall. It is accepted if it is possible
            and the log of its Metropolis–Hastings ratio is at least −`noise[t]`.
        score
            A tuple of the numbers and flat arrays that define H. The kernel may update the arrays.
        steps, cooling
            With `cooling`, λ falls evenly from 1 to 0 over the steps. Otherwise it stays at 1.
        aim
            Turns uniform picks into those of another proposal, for which the kernel corrects.
            A pick with a negative entry stays within a known group, and needs no correction.
        """
        fall, done, work = 1 / steps if cooling else 0.0, 0, 0.0
        for picks in self.picks(steps, aim):
            noise = self.rng.standard_exponential(picks.shape[1])
            work += call(kernel, self.state, score, (*picks, noise), 1 - done * fall, fall)
            done += picks.shape[1]
            self._advance(picks.shape[1])
        return -work
