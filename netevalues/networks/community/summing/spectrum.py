"""How far the largest eigenvalues of a graph stand out, which is where weak groups show first.

The matrix is the links less those expected, scaled at each node as in the Bethe Hessian (Saade,
Krzakala and Zdeborová 2014). For a random graph its eigenvalues then end near ±1, hubs or not.
"""

import math

import numpy as np
from scipy import sparse

from netevalues._utils.arrays import Floats

from .expected import Expected

MOST_DENSE = 150  # nodes, up to which all the eigenvalues are quicker to find than a few
_STEPS = 50
_EXHAUSTED = 1e-9  # the length of a step at which the start has led to every eigenvalue it can
_SHARPNESS = 12.0  # the largest alone would suit two groups, and a plain sum many
_AVOIDING = 0.1  # the weight of groups that avoid their own members, where those count too


class Spectrum:
    """The eigenvalues of graphs that share one `model`."""

    def __init__(self, model: Expected, rng: np.random.Generator) -> None:
        self._model, self._start = model, rng.standard_normal(len(model.itself))
        self._spread = (model.rates @ model.ends.T).tocsr()
        small = len(self._start) <= MOST_DENSE
        self._whole = (model.ends @ self._spread).toarray() if small else None

    def of(self, links: sparse.csr_matrix) -> Floats:
        """All the eigenvalues, or for a larger graph the outer ones, by the method of Lanczos."""
        model, root = self._model, math.sqrt(self._model.branching)
        onward = np.maximum(np.diff(links.indptr) - 1, 0) * (1 - model.density)
        scale = ((root + onward / root) * math.sqrt(1 - model.density)) ** -0.5
        if self._whole is not None:
            return np.linalg.eigvalsh((links.toarray() - self._whole) * np.outer(scale, scale))
        last, now = np.zeros(len(scale)), self._start / np.linalg.norm(self._start)
        diagonal: list[float] = []
        lengths = [0.0]
        while len(diagonal) < _STEPS and (not diagonal or lengths[-1] > _EXHAUSTED):
            scaled = scale * now
            step = scale * (links @ scaled - model.ends @ (self._spread @ scaled))
            diagonal.append(step @ now)
            step -= diagonal[-1] * now + lengths[-1] * last
            lengths.append(math.sqrt(step @ step))
            last, now = now, step / max(lengths[-1], _EXHAUSTED)
        return np.linalg.eigvalsh(np.diag(diagonal) + np.diag(lengths[1:-1], -1))

    def statistic(self, links: sparse.csr_matrix, *, either_sign: bool = False) -> float:
        """A soft maximum of the eigenvalues."""
        powers = _SHARPNESS * self.of(links)
        if either_sign:
            powers = np.append(powers, math.log(_AVOIDING) - powers)
        return float(np.logaddexp.reduce(powers))
