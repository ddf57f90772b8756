"""Binomial laws at many densities, and their mixtures."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import logsumexp

from netevalues._utils.arrays import Floats, Ints
from netevalues.engine.special import log_choose

_RUN = 256  # counts that share one range of densities
_NEGLIGIBLE = 50.0  # nats below the largest term of a sum
_REACH = 9.0  # a Binomial term is below exp(−n d²), for a distance d between arcsines


def angle(p: Floats) -> Floats:
    """arcsin √p: on this scale the mean of n trials has a standard deviation of 1 / (2√n)."""
    return np.arcsin(np.sqrt(p))


def density_grid(size: int, step: float, low: float = 0.0, high: float = 1.0) -> Floats:
    """Densities from `low` to `high`, at most `step` standard deviations of a mean apart."""
    first, last = angle(np.array([low, high]))
    cells = max(8, 2 * math.ceil((last - first) * math.sqrt(size) / step))
    inner = np.sin(np.linspace(first, last, cells + 1)[1:-1]) ** 2
    return np.concatenate([[low], inner.clip(low, high), [high]])


def log_binomials(size: int, p: Floats, counts: Ints) -> Floats:
    """ln Binomial(count; size, p), with a row for each p and a column for each count.

    Many times faster than `log_binomial_pmf`, for an error of up to `size` × 2e-15.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        ones = np.multiply.outer(np.log(p), counts)
        zeros = np.multiply.outer(np.log1p(-p), size - counts)
    ones[:, counts == 0] = zeros[:, counts == size] = 0.0
    return ones + zeros + log_choose(size, counts)


def _runs(size: int) -> Iterator[Ints]:
    return (np.arange(start, min(start + _RUN, size + 1)) for start in range(0, size + 1, _RUN))


def log_mixture(size: int, p: Floats, log_weights: Floats) -> Floats:
    """ln Σⱼ wⱼ Binomial(t; size, pⱼ) for every t, however small. `p` must be in rising order."""
    p = p.clip(1e-300, 1 - 2**-53)  # a density that rounds to 0 or 1 must not rule out a total
    result = np.empty(size + 1)
    for counts in _runs(size):
        # Likelihood ratios are monotone: an atom negligible at the nearer end is so throughout.
        ends = log_binomials(size, p, counts[[0, -1]]) + log_weights[:, None]
        matters = ends >= ends.max(axis=0) - _NEGLIGIBLE
        atoms = slice(matters[:, 0].argmax(), len(p) - matters[::-1, 1].argmax())
        logs = log_binomials(size, p[atoms], counts) + log_weights[atoms, None]
        result[counts] = logsumexp(logs, axis=0)
    return result


class Binomials:
    """The matrix B of Binomial(t; size, pⱼ), for rising p, to within 1e-35 in each entry."""

    def __init__(self, size: int, p: Floats) -> None:
        self._rows = len(p)
        self._blocks = []
        scale = max(size, 1)
        angles, reach = angle(p), np.array([-_REACH, _REACH]) / math.sqrt(scale)
        for counts in _runs(size):
            rows = slice(*np.searchsorted(angles, angle(counts[[0, -1]] / scale) + reach))
            # Products of entries that are too small would be subnormal, which is slow.
            logs = np.maximum(log_binomials(size, p[rows], counts), -(_REACH**2))
            self._blocks.append((rows, counts, np.exp(logs)))

    def means(self, values: Floats) -> Floats:
        """The mean of `values` under each p."""
        result = np.zeros(self._rows)
        for rows, counts, block in self._blocks:
            result[rows] += block @ values[counts]
        return result

    def mixture(self, weights: Floats) -> Floats:
        """The sum of the laws, each times its weight."""
        return np.concatenate([weights[rows] @ block for rows, _, block in self._blocks])

    def gram(self, values: Floats) -> Floats:
        """B diag(values) Bᵀ, which is banded: row d holds its d-th diagonal."""
        width = max(len(block) for *_, block in self._blocks)
        full = np.zeros((self._rows, self._rows + width))
        for rows, counts, block in self._blocks:
            full[rows, rows] += (block * values[counts]) @ block.T
        return sliding_window_view(full.ravel(), width)[:: full.shape[1] + 1].T.copy()
