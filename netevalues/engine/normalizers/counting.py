"""How many tables have the given sizes and total: W₀ of the uniform prior, up to a constant.

The count is the coefficient of z**t in Π (1 − z**(nᵢ + 1)) / (1 − z). It is found by saddle-point
inversion: Cauchy's integral, by the trapezoidal rule on a circle through the saddle point, where
few frequencies matter and the rest are bounded. When a few giant groups make that slow, they are
taken out by inclusion–exclusion.

Validity rests on `_TOLERANCE` alone. Aliasing from too short a period could only raise the count,
which lowers e, and the other constants choose between routes to the same number.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import bernoulli

from netevalues._utils.arrays import Floats, Ints, spans, weighted_sum
from netevalues.engine.memo import by_margins
from netevalues.engine.roots import root
from netevalues.engine.special import log_choose

_TOLERANCE = 1e-10  # relative error allowed for the frequencies left out
_PERIOD_IN_SIGMAS = 30  # a log-concave law has less than e**-29 of its mass beyond this
_FEW_FREE = 8  # with more unbounded groups than this, the spectrum falls fast anyway
_FEW_FREQUENCIES = 512  # so many are cheaper than the two counts of inclusion–exclusion
_AFFORDABLE = 300_000  # frequencies × distinct sizes


@by_margins
def log_table_count(sizes: Ints, repeats: Ints, total: int) -> float:
    """ln of the number of tables with `repeats[j]` groups of `sizes[j]` (rising) and `total`."""
    return _log_count(sizes, repeats, 0, total)


def _log_count(sizes: Ints, repeats: Ints, free: int, total: int) -> float:
    """The same with `free` more groups that have no upper bound."""
    if total < 0:
        return -math.inf
    bounded = (sizes < total) & (repeats > 0)
    free += int(repeats[~bounded].sum())
    sizes, repeats = sizes[bounded], repeats[bounded]
    if not len(sizes):
        return float(log_choose(total + free - 1, total)) if free else -math.inf if total else 0.0
    if 2 * total > int(sizes @ repeats) and free <= _FEW_FREE:
        return _log_count_by_reflection(sizes, repeats, free, total)
    contour = _Contour.through_saddle(sizes, repeats, free, total)
    frequencies = contour.frequencies_needed()
    slow = frequencies > _FEW_FREQUENCIES and frequencies * len(sizes) > _AFFORDABLE
    # Inclusion–exclusion subtracts, so it keeps its digits only for a group near the total.
    if slow and free < _FEW_FREE and 16 * int(sizes[-1]) >= total:
        others = np.append(repeats[:-1], repeats[-1] - 1)
        unbounded = _log_count(sizes, others, free + 1, total)
        overflowing = _log_count(sizes, others, free + 1, total - int(sizes[-1]) - 1)
        return unbounded + math.log1p(-math.exp(overflowing - unbounded))
    return contour.log_coefficient(frequencies)


def _log_count_by_reflection(sizes: Ints, repeats: Ints, free: int, total: int) -> float:
    """Count for a total past half the capacity of the bounded groups, from a total below half.

    With S the sum of the bounded groups, the free ones can be filled in C(t − S + g − 1, g − 1)
    ways while S ≤ t. Summed over all S that polynomial needs only the moments of S, and by the
    symmetry of S the terms with S > t are again a count of tables.
    """
    capacity = int(sizes @ repeats)
    mirror = _log_count(sizes, repeats, free, capacity - total - free)
    if not free:
        return mirror
    centre = (2 * total - capacity + free) / 2
    # Moments of (t − S + g / 2) / centre, from the cumulants of the discrete uniform law.
    cumulants = [0.0, 1.0] + [
        number / order * float(repeats @ (((sizes + 1) / centre) ** order - centre**-order))
        for order, number in enumerate(bernoulli(free - 1)[2:], start=2)
    ]
    moments = [1.0]
    for order in range(1, free):
        terms = (math.comb(order - 1, j) * cumulants[j + 1] * moments[-1 - j] for j in range(order))
        moments.append(sum(terms))
    polynomial = np.atleast_1d(np.poly((np.arange(1, free) - free / 2) / centre))
    scale = float(repeats @ np.log1p(sizes)) + (free - 1) * math.log(centre) - math.lgamma(free)
    return scale + math.log(polynomial[::-1] @ moments + (-1) ** free * math.exp(mirror - scale))


def _geometric_moments(widths: Floats, decay: float) -> tuple[Floats, Floats]:
    """Mean and variance of weights exp(−decay · c) on 0 ≤ c < width, to a few digits at least."""

    def remainders(x: Floats) -> tuple[Floats, Floats]:
        safe = np.clip(x, 1e-2, 500)
        first, second = 1 - safe / np.expm1(safe), 1 - (safe / 2 / np.sinh(safe / 2)) ** 2
        return np.where(x < 1e-2, x / 2 - x * x / 12, first), np.where(x < 1e-2, x * x / 12, second)

    first, second = remainders(np.append(widths, 1.0) * decay)
    return (first[:-1] - first[-1]) / decay, (second[:-1] - second[-1]) / decay**2


@dataclass(frozen=True)
class _Contour:
    """The groups as independent counts with weights exp(−decay · c), seen modulo `period`."""

    widths: Floats
    repeats: Floats
    free: int
    total: int
    decay: float
    period: int

    @classmethod
    def through_saddle(cls, sizes: Ints, repeats: Ints, free: int, total: int) -> "_Contour":
        widths, weights = sizes + 1.0, repeats.astype(float)

        def moments(decay: float) -> tuple[float, float]:
            means, variances = _geometric_moments(widths, decay)
            mean = 1 / math.expm1(decay)
            variance = weighted_sum(variances, weights) + free * mean * (1 + mean)
            return weighted_sum(means, weights) + free * mean, variance

        # Any decay is exact; one that puts the mean near the total is also well conditioned.
        low = math.log(0.01 / math.sqrt(weighted_sum(widths**2, weights) + total**2.0))
        high = math.log(2 * math.log1p((weights.sum() + free) / total))
        if moments(math.exp(low))[0] > total:
            low = root(lambda x: math.log(moments(math.exp(x))[0] / total), low, high, 1e-7)
        decay = math.exp(low)
        period = 2 * math.ceil(_PERIOD_IN_SIGMAS * math.sqrt(moments(decay)[1]) / 2) + 33
        return cls(widths, weights, free, total, decay, period)

    def _log_modulus(self, angles: Floats, *, envelope: bool) -> Floats:
        """ln |φ|, or a bound on it that falls all the way to π."""
        half = np.multiply.outer(angles / 2, self.widths)
        sines = np.sin(np.minimum(half, math.pi / 2) if envelope else half)
        tops = np.log1p((sines / np.sinh(np.minimum(self.widths * self.decay / 2, 300))) ** 2)
        bottom = np.log1p((np.sin(angles / 2) / math.sinh(self.decay / 2)) ** 2)
        return (weighted_sum(tops - bottom[:, None], self.repeats) - self.free * bottom) / 2

    def _phase(self, angles: Floats) -> Floats:
        def argument(x: Floats, decay: Floats | float) -> Floats:
            """The argument of 1 − exp(−decay + ix)."""
            kept = np.exp(-decay)
            return np.arctan2(-kept * np.sin(x), 2 * kept * np.sin(x / 2) ** 2 - np.expm1(-decay))

        tops = argument(np.multiply.outer(angles, self.widths), self.widths * self.decay)
        bottom = argument(angles, self.decay)
        return weighted_sum(tops - bottom[:, None], self.repeats) - self.free * bottom

    def frequencies_needed(self) -> int:
        """How many frequencies leave out less than the tolerance. The full sum is above 1."""
        last = self.period // 2
        starts, bounds = [], []
        start = 16
        while start < last:
            angle = np.array([2 * math.pi * start / self.period])
            height = math.exp(self._log_modulus(angle, envelope=True)[0])
            stop = last if height * last < _TOLERANCE / 100 else min(last, start * 3 // 2)
            starts.append(start)
            bounds.append(2 * height * (stop - start))
            start = stop
        tails = np.cumsum(bounds[::-1])[::-1]
        return next((s for s, tail in zip(starts, tails, strict=True) if tail < _TOLERANCE), last)

    def log_coefficient(self, frequencies: int) -> float:
        """ln of the count, from the first `frequencies` frequencies."""
        series = 1.0
        for span in spans(frequencies, len(self.widths)):
            angles = np.arange(span.start + 1, span.stop + 1) * (2 * math.pi / self.period)
            cosines = np.cos(self._phase(angles) - angles * self.total)
            series += 2 * float((np.exp(self._log_modulus(angles, envelope=False)) * cosines).sum())
        step = -math.expm1(-self.decay)
        scale = weighted_sum(np.log(-np.expm1(-self.widths * self.decay) / step), self.repeats)
        scale += self.decay * self.total - self.free * math.log(step)
        return float(scale) + math.log(series / self.period)
