"""Means of a function of the total, when each group has its own density."""

import math

import numpy as np
from scipy import fft, sparse

from netevalues._utils.arrays import Floats, Ints, spans

_NEGLIGIBLE = 45.0  # nats by which the total's characteristic function has fallen


class TotalMean:
    """E values[T] as a function of the densities, for T a sum of Binomial(sizes[i], pᵢ).

    By Parseval's identity this is a sum over frequencies, of which only the lowest matter.
    """

    def __init__(self, sizes: Ints, values: Floats) -> None:
        self._sizes = sizes.astype(float)
        self._spectrum = fft.rfft(values) / len(values)
        self._spectrum[1 : (len(values) + 1) // 2] *= 2
        frequencies = 2 * math.pi * fft.rfftfreq(len(values))
        self._sines, self._haversines = np.sin(frequencies), np.sin(frequencies / 2) ** 2

    def __call__(self, p: Floats) -> Floats:
        """The mean for each row of densities."""
        variances = np.maximum((p * (1 - p) * self._sizes).sum(axis=1), 1e-9)
        needed = np.searchsorted(self._haversines, _NEGLIGIBLE / (2 * variances))
        counts = 2 ** np.ceil(np.log2(needed)).astype(np.int64)
        result = np.empty(len(p))
        for count in np.unique(counts):
            alike = (counts == count).nonzero()[0]
            for span in spans(len(alike), count):
                result[alike[span]] = self._sum(p[alike[span]], count)
        return result

    def _sum(self, p: Floats, count: int) -> Floats:
        distinct, which = np.unique(p.ravel(), return_inverse=True)
        rows = np.repeat(np.arange(len(p)), p.shape[1])
        trials = sparse.csr_matrix((np.tile(self._sizes, len(p)), (rows, which)))
        spectrum, column = self._spectrum[:count], distinct[:, None]
        sines, haversines = self._sines[:count], self._haversines[:count]
        loss = np.minimum(4 * column * (1 - column) * haversines, 1)
        with np.errstate(divide="ignore"):
            log_moduli = trials @ np.maximum(np.log1p(-loss) / 2, -1000)
        phases = trials @ np.arctan2(column * sines, 1 - 2 * column * haversines)
        terms = np.exp(log_moduli) * np.cos(phases + np.angle(spectrum)) * np.abs(spectrum)
        return terms.sum(axis=1)
