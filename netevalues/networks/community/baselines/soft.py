"""The mean links between groups in simple graphs with given degrees, from the degrees alone.

In the soft configuration model nodes i and j are linked with odds xᵢxⱼ, fitted so that each node
has its degree on average [1]. Unlike a pairing of stubs, it lets two hubs share one link at most.
Nodes of nearly equal degree share one x, so the fit is small whatever the size of the graph.
Mutual and one-way ties are fitted in turn, each on the pairs that the others leave free.

References
----------
[1] J. Park and M. E. J. Newman, "Statistical mechanics of networks", Physical Review E 70,
   066117 (2004).
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from netevalues._utils.arrays import Floats, Ints, spans, sums_by
from netevalues.networks.data.ties import Ties

_CLASS_WIDTH = 0.05  # in ln degree
_MOST_ROUNDS, _TOLERANCE = 1000, 1e-4
_REFITS, _LEAST_ROOM = 6, 0.02  # of each kind of tie, to the share of pairs that the others leave


class _Kind:
    """One kind of tie. Node i links to node j with the chance (tails · chances · headsᵀ)ᵢⱼ."""

    def __init__(self, ties: Ties) -> None:
        self.directed = ties.directed
        self.tails, self.heads = _classes(ties.degrees[0]), _classes(ties.degrees[-1])
        self._all = np.outer(self.tails.sum(axis=0), self.heads.sum(axis=0))
        self._pairs = self._all - (self.tails.T @ self.heads).toarray()
        self._ends = (
            sums_by(self.tails.indices, ties.degrees[0]),
            sums_by(self.heads.indices, ties.degrees[-1]),
        )
        self.fit(np.ones(self._all.shape))

    def room(self, kinds: Sequence["_Kind"]) -> Floats:
        """For each pair of classes, the share of pairs not taken by another tie either way."""
        ways = [(x.tails, x.chances, x.heads) for x in kinds if x is not self]
        ways += [(x.heads, x.chances.T, x.tails) for x in kinds if x.directed]
        taken = sum((self.tails.T @ a) @ chances @ (b.T @ self.heads) for a, chances, b in ways)
        return np.maximum(1 - taken / self._all.clip(1), _LEAST_ROOM)

    def fit(self, room: Floats) -> None:
        """Find the `chances` that give each class its degrees."""
        pairs, (out, into) = self._pairs * room, self._ends
        odds = np.outer(out / pairs.sum(axis=1).clip(1), into / pairs.sum(axis=0).clip(1))
        odds *= out.sum() / (odds * pairs).sum()
        for _ in range(_MOST_ROUNDS):
            links = pairs * odds / (1 + odds)
            rows, columns = (
                np.divide(wanted, got, out=np.ones(len(got)), where=got > 0)
                for wanted, got in ((out, links.sum(axis=1)), (into, links.sum(axis=0)))
            )
            if np.abs(np.append(rows, columns) - 1).max() < _TOLERANCE:
                break
            odds = np.minimum(odds * np.sqrt(np.outer(rows, columns)), 1 / _TOLERANCE**2)
        self.chances = room * odds / (1 + odds)


def _classes(degrees: Ints) -> sparse.csr_matrix:
    """A row for each node, with its degree over the mean of its class in that class's column."""
    steps = np.ceil(np.log1p(degrees) / _CLASS_WIDTH).astype(np.int64)
    classes = (np.bincount(steps) > 0).cumsum()[steps] - 1
    means = np.maximum(sums_by(classes, degrees) / np.bincount(classes), 1)
    return sparse.csr_matrix((degrees / means[classes], classes, np.arange(len(degrees) + 1)))


class SoftConfiguration:
    """The fit to a graph's `ties`, summed over the groups `codes`.

    Attributes
    ----------
    inside
        The mean links inside each group.
    """

    def __init__(self, ties: Sequence[Ties], codes: Ints) -> None:
        kinds, directed = [_Kind(x) for x in ties if x.degrees.any()], len(ties) > 1
        for kind in kinds * (_REFITS * directed):
            kind.fit(kind.room(kinds))
        members = sparse.csc_matrix((np.ones(len(codes)), codes, np.arange(len(codes) + 1))).tocsr()
        self._sums = [(members @ x.tails, x.chances, members @ x.heads) for x in kinds]
        ordered = np.zeros(members.shape[0])
        for kind, (tails, chances, heads) in zip(kinds, self._sums, strict=True):
            loops = (
                kind.tails.data * kind.heads.data * chances[kind.tails.indices, kind.heads.indices]
            )
            ordered -= members @ loops
            for span in spans(len(ordered), 8):
                ordered[span] += np.ravel(heads[span].multiply(tails[span] @ chances).sum(axis=1))
        self.inside = np.maximum(ordered, 0) / (1 if directed else 2)

    def between(self, r: Ints, s: Ints) -> Floats:
        """The mean links from each group of `r` to that of `s`, where the two differ."""
        each = ((heads @ (tails @ chances).T)[s, r] for tails, chances, heads in self._sums)
        return sum(each, np.zeros(len(r)))
