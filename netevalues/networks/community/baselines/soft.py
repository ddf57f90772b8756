"""The mean links between groups in simple graphs with given degrees, from the degrees alone.

In the soft configuration model nodes i and j are linked with odds xᵢxⱼ, fitted so that each node
has its degree on average [1]. Unlike a pairing of stubs, it lets two hubs share one link at most.
Nodes of nearly equal degree share one x, so the fit is small whatever the size of the graph.

References
----------
[1] J. Park and M. E. J. Newman, "Statistical mechanics of networks", Physical Review E 70,
   066117 (2004).
"""

import numpy as np
from scipy import sparse

from netevalues._utils.arrays import Floats, Ints, spans, sums_by

_CLASS_WIDTH = 0.05  # in ln degree
_MOST_ROUNDS, _TOLERANCE = 1000, 1e-4


class SoftConfiguration:
    """The fit to one kind of link, whose `degrees` are as in `Ties`. There must be a link."""

    def __init__(self, degrees: Ints, codes: Ints, groups: int) -> None:
        self._directed = len(degrees) == 2
        (tail, out), (head, into) = _classes(degrees[0]), _classes(degrees[-1])
        shape = tail.max() + 1, head.max() + 1
        self._tails = sparse.csr_matrix((out, (codes, tail)), (groups, shape[0]))
        self._heads = sparse.csr_matrix((into, (codes, head)), (groups, shape[1]))
        pairs = np.outer(sums_by(tail, out), sums_by(head, into))
        pairs -= sparse.coo_matrix((out * into, (tail, head)), shape).toarray()
        self._chances = _fit(pairs, sums_by(tail, degrees[0]), sums_by(head, degrees[-1]))
        self._loops = np.bincount(codes, out * into * self._chances[tail, head], groups)

    def inside(self) -> Floats:
        """The mean links inside each group."""
        ordered = np.empty(len(self._loops))
        for span in spans(len(ordered), 8):
            reach = self._tails[span] @ self._chances
            ordered[span] = np.ravel(self._heads[span].multiply(reach).sum(axis=1))
        return np.maximum(ordered - self._loops, 0) / (1 if self._directed else 2)

    def between(self, r: Ints, s: Ints) -> Floats:
        """The mean links from each group of `r` to that of `s`, where the two differ."""
        return (self._heads @ (self._tails @ self._chances).T)[s, r]


def _classes(degrees: Ints) -> tuple[Ints, Floats]:
    """The class of each node, and its degree over the mean of its class."""
    steps = np.ceil(np.log1p(degrees) / _CLASS_WIDTH).astype(np.int64)
    classes = (np.bincount(steps) > 0).cumsum()[steps] - 1
    means = np.bincount(classes, degrees) / np.bincount(classes)
    return classes, degrees / np.maximum(means, 1)[classes]


def _fit(pairs: Floats, out: Floats, into: Floats) -> Floats:
    """The chance of a link from each class to each, so that their `pairs` give these degrees."""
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
        odds *= np.sqrt(np.outer(rows, columns))
    return odds / (1 + odds)
