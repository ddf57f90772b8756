"""Convolution of many laws on the counts, by FFT or term by term."""

from dataclasses import dataclass

import numpy as np

from netevalues._utils.arrays import Floats

_NOISE = 1e-15  # of the peak: what an FFT leaves where the true value is zero
_BLOCKS = 32  # in the coarse bound that shortens a long FFT; affects speed only


@dataclass(frozen=True)
class Law:
    """The weights exp(log_scale) · values on start, start + 1, …, of interest up to `most`."""

    values: Floats
    most: int
    start: int = 0
    log_scale: float = 0.0

    def __mul__(self, other: "Law") -> "Law":
        rows = _convolve_rows(self.values[None], other.values[None])
        start, log_scale = self.start + other.start, self.log_scale + other.log_scale
        return convolve_all(rows, self.most, start, log_scale)


def _reach(left: Floats, right: Floats) -> int:
    """A length past which the rows' convolutions are all noise, given that each row peaks at 1."""
    block = max(left.shape[1], right.shape[1]) // _BLOCKS
    tops, masses = (
        join.reduceat(rows, np.arange(0, rows.shape[1], block), axis=1).max(axis=0)
        for join, rows in ((np.maximum, left), (np.add, np.abs(right)))
    )
    last = (2 * np.convolve(np.abs(tops), masses) > _NOISE).nonzero()[0][-1]
    return max(int(last + 2) * block, left.shape[1], right.shape[1])


def _convolve_rows(left: Floats, right: Floats) -> Floats:
    width = left.shape[1] + right.shape[1] - 1
    if len(left) == 1 and left.size * right.size <= 100 * width:
        return np.convolve(left[0], right[0])[None]
    if width > 64 * _BLOCKS:
        width = min(width, _reach(left, right))
    from scipy import fft  # late: it is slow to import

    length = fft.next_fast_len(width, real=True)
    return fft.irfft(fft.rfft(left, length) * fft.rfft(right, length), length)[:, :width]


def convolve_all(rows: Floats, most: int, start: int, log_scale: float) -> Law:
    """Convolve all the rows, in pairs, dropping the ends that hold only noise."""
    spare = []
    while True:
        modes = rows.argmax(axis=1, keepdims=True)
        peaks = np.take_along_axis(rows, modes, axis=1)
        kept = np.flatnonzero((rows > _NOISE * peaks).any(axis=0))
        start += int(kept[0]) * len(rows)
        last = min(kept[-1], max(kept[0] + most - start, modes.max()))
        rows = rows[:, kept[0] : last + 1] / peaks
        log_scale += float(np.log(peaks).sum())
        if len(rows) == 1:
            break
        if len(rows) % 2:
            spare.append(Law(rows[-1].copy(), most))
            rows = rows[:-1]
        rows = _convolve_rows(rows[::2], rows[1::2])
    law = Law(rows[0], most, start, log_scale)
    for other in spare:
        law = law * other
    return law


class Product:
    """A running convolution that joins laws of like length, as a balanced tree would."""

    def __init__(self) -> None:
        self._stack: list[Law] = []

    def include(self, law: Law) -> None:
        """Convolve with one more law."""
        while self._stack and len(self._stack[-1].values) < 1.2 * len(law.values):
            law = law * self._stack.pop()
        self._stack.append(law)

    def times(self, law: Law) -> Law:
        """The convolution of `law` with everything included."""
        for other in reversed(self._stack):
            law = law * other
        return law


def log_convolve(left: Floats, right: Floats) -> Floats:
    """The convolution of two arrays of logs, accurate in every entry. Takes quadratic time."""
    short, long = sorted((left, right), key=len)
    result = np.full(len(left) + len(right) - 1, -np.inf)
    for shift in np.isfinite(short).nonzero()[0]:
        window = result[shift : shift + len(long)]
        np.logaddexp(window, long + short[shift], out=window)
    return result
