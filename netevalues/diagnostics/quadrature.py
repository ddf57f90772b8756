"""The law of a pooled density Σ nᵢpᵢ / n, as atoms that integrate Binomial terms accurately."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh_tridiagonal

from netevalues._utils.arrays import Floats

from .binomial import angle


@dataclass(frozen=True)
class Atoms:
    """A law for the density of `size` observations that come from `groups` groups."""

    p: Floats
    log_weights: Floats
    size: int
    groups: int = 1

    def pooled_with(self, other: "Atoms") -> "Atoms":
        """The law of the density of both together, when theirs are independent."""
        size = self.size + other.size
        p = np.add.outer(self.p * self.size, other.p * other.size).ravel() / size
        logs = np.add.outer(self.log_weights, other.log_weights).ravel()
        return Atoms(p.clip(0, 1), logs, size, self.groups + other.groups)

    def thinned(self, budget: int) -> "Atoms":
        """Two atoms for each cell of a grid, with the cell's mass and first three moments.

        A cell is at most half a Binomial standard deviation wide. The tails steepen with the
        number of groups and gain from narrower cells, of which `budget` are affordable.
        """
        wanted = min(budget, 32 * math.sqrt(self.size * self.groups))
        count = math.ceil(max(2 * math.pi * math.sqrt(self.size), wanted))
        cells = (angle(self.p) * (2 * count / math.pi)).astype(np.int64)
        peaks = np.full(count + 1, -1e300)
        np.maximum.at(peaks, cells, self.log_weights)
        shares = np.exp(self.log_weights - peaks[cells])
        masses = np.bincount(cells, shares)
        used = masses.nonzero()[0]
        shares /= np.maximum(masses, 1)[cells]
        means = np.bincount(cells, shares * self.p)
        offsets = self.p - means[cells]
        squares = shares * offsets * offsets
        variance = np.bincount(cells, squares)[used] + 1e-60
        skew = np.bincount(cells, squares * offsets)[used] / (2 * variance)
        far = skew + np.copysign(np.sqrt(skew**2 + variance), skew)
        p = (means[used] + np.array([far, -variance / far])).clip(0, 1).ravel()
        split = np.array([variance, far**2]) / (variance + far**2)
        logs = (np.log(split * masses[used]) + peaks[used]).ravel()
        order = np.argsort(p)
        return Atoms(p[order], logs[order], self.size, self.groups)


def beta_atoms(size: int, a: float, b: float) -> Atoms:
    """The Gauss rule for Beta(a, b), by Golub and Welsch's method.

    scipy's `roots_jacobi` overflows for the shapes of a concentrated prior.
    """
    j = np.arange(16 + math.ceil(5 * math.sqrt(size)))
    odd, even = (a + j) / (a + b + 2 * j), (j + 1) / (a + b + 2 * j + 1)
    moments = np.stack([odd, even], axis=1).ravel()  # the canonical moments
    terms = np.concatenate([[0, moments[0]], (1 - moments[:-2]) * moments[1:-1]])
    p, vectors = eigh_tridiagonal(terms[::2] + terms[1::2], np.sqrt(terms[1:-1:2] * terms[2::2]))
    kept = vectors[0] != 0
    return Atoms(p[kept].clip(0, 1), 2 * np.log(np.abs(vectors[0, kept])), size)


def histogram_atoms(log_pmf: Floats) -> Atoms:
    """A Gauss rule for the density that spreads each count over one of n + 1 equal bins."""
    nodes, weights = np.polynomial.legendre.leggauss(8)
    p = np.add.outer(np.arange(len(log_pmf)), (nodes + 1) / 2).ravel() / len(log_pmf)
    return Atoms(p, np.add.outer(log_pmf, np.log(weights / 2)).ravel(), len(log_pmf) - 1)
