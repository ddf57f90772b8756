"""W₀(t) for any product prior, by FFT convolution with exponential tilting.

The total of a sparse table lies deep in a tail of W₀, far below the rounding noise of an FFT.
So each Wᵢ is first tilted by exp(θc), with θ chosen to move the mean of the sum to the total.
The tilt commutes with convolution, so every θ is exact, and is undone by exp(−θt).

Validity rests on `_TRUSTED` and `_TAIL`, which limit the error. The other constants set the cost.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from netevalues._utils.arrays import Floats, Ints, thin, weighted_sum
from netevalues._utils.errors import InputError

from .laws import Law, Product, convolve_all, log_convolve

MAX_TERMS = 250_000_000  # prior weights evaluated, over all groups
MAX_WIDTH = 20_000_000  # the same for one group
MAX_DIRECT_TERMS = 400_000_000  # products in the convolution that uses no FFT

_WIDE = 2**20  # each term of a longer FFT costs about three times as much
_BATCH = 2**17  # weights evaluated at once, which then stay in the processor's cache
_GRID = 1024  # counts per group on which the tilt is first sought
_TRUSTED = 1e-7  # of the peak: from here the FFT's noise is at most 1e-8 of the value
_TAIL = 26.0  # a tilted prior is cut this many nats, plus ln k, below its peak: e⁻²⁶ = 5e-12


class Weights(Protocol):
    """What the convolution asks of a prior. `groups` index the table, for per-group priors."""

    name: str

    def log_weight(self, groups: Ints, sizes: Ints, ones: Ints) -> Floats:
        """ln W(ones), up to a constant for each group."""

    def log_run(self, groups: Ints, sizes: Ints, ones: Ints) -> Floats:
        """The same, faster, for columns of groups and sizes and rows of consecutive `ones`."""

    def log_peak(self, groups: Ints, sizes: Ints, low: Ints, high: Ints) -> Floats:
        """The largest ln W from `low` to `high`."""


def _refuse(weights: Weights, why: str) -> InputError:
    return InputError(
        f"the {weights.name} prior cannot handle this table in reasonable time and memory: {why}; "
        "prior='adaptive' and prior='uniform' work at any size"
    )


@dataclass(frozen=True)
class _Groups:
    """Kinds of group, each with the counts from `low` to `high` that the total allows."""

    weights: Weights
    groups: Ints
    sizes: Ints
    repeats: Ints
    low: Ints
    high: Ints

    def sample(self) -> "_Groups":
        """A few kinds that stand for all."""
        rows, repeats = thin(self.repeats, 64)
        picked = self.groups[rows], self.sizes[rows], repeats, self.low[rows], self.high[rows]
        return _Groups(self.weights, *picked)

    def _log_weights(self, steps: Ints) -> Floats:
        """ln W(low + steps), with a row for each kind."""
        ones = self.low[:, None] + steps
        return self.weights.log_weight(self.groups[:, None], self.sizes[:, None], ones)

    def _widths(self, theta: float) -> Ints:
        """How many counts from `low` on can matter under the tilt."""
        widths = self.high - self.low + 1
        if theta >= 0 or -theta * widths.max() < _TAIL:
            return widths
        probes = np.minimum(np.array([0, 1, 4, 16, 256]) / -theta, widths[:, None] - 1).astype(int)
        logs = self._log_weights(probes)
        peak = self.weights.log_peak(self.groups, self.sizes, self.low, self.high)
        drop = peak - (logs + theta * probes).max(axis=1) + _TAIL + math.log(self.repeats.sum())
        return np.minimum(widths, np.ceil(drop / -theta) + 1).astype(np.int64)

    def rough_moments(self, theta: float) -> tuple[float, float]:
        """Mean and variance of the tilted sum, from a grid that is finest at both ends."""
        last = self._widths(theta)[:, None] - 1
        steps = np.minimum(np.arange(min(last.max(), _GRID) + 1), last)
        if last.max() > _GRID:
            edge = np.geomspace(1 / last.max(), 0.05, _GRID // 8)
            steps = np.round(np.sort(np.r_[np.linspace(0, 1, _GRID), edge, 1 - edge]) * last)
            steps = steps.astype(np.int64)
        padded = np.hstack([np.full_like(last, -1), steps, last + 1])
        # The grid may miss every count that a prior allows.
        logs = np.maximum(theta * steps + self._log_weights(steps), -1e300)
        values = np.exp(logs - logs.max(axis=1, keepdims=True)) * (padded[:, 2:] - padded[:, :-2])
        return _moments(values, steps.astype(float), self.repeats)

    def tilted(self, theta: float) -> Iterator[tuple[Ints, Floats]]:
        """Batches of kinds, with ln W(low + j) + θj in the columns j."""
        widths = self._widths(theta)
        terms = widths.sum(dtype=float)
        cost = terms + 2 * widths[widths > _WIDE].sum(dtype=float)
        if cost > MAX_TERMS or widths.max() > MAX_WIDTH:
            raise _refuse(self.weights, f"its convolution needs {terms:.1e} terms")
        order = np.argsort(-widths, kind="stable")
        falling = -widths[order]
        first = 0
        while first < len(order):
            width = int(-falling[first])
            alike = int(np.searchsorted(falling, -(width // 2)))
            rows = order[first : min(alike, first + max(1, _BATCH // width))]
            first += len(rows)
            steps = np.arange(width)
            ones = self.low[rows, None] + steps
            beyond = ones > self.high[rows, None]
            ones = np.minimum(ones, self.high[rows, None])
            logs = self.weights.log_run(self.groups[rows, None], self.sizes[rows, None], ones)
            logs += theta * steps
            logs[beyond] = -np.inf
            yield rows, logs


def _moments(values: Floats, steps: Floats, repeats: Ints) -> tuple[float, float]:
    """Mean and variance of a sum of counts, from each one's weights `values` on `steps`."""
    masses, first = values.sum(axis=1), values * steps
    means, squares = first.sum(axis=1) / masses, (first * steps).sum(axis=1) / masses
    return weighted_sum(means, repeats), weighted_sum(np.maximum(squares - means**2, 0), repeats)


def _convolve(kinds: _Groups, theta: float, most: int) -> tuple[float, float, Law]:
    """Mean, variance and law of the tilted sum, counted from `low`."""
    moments = np.zeros(2)
    # Equal groups are raised to a power by squaring: one product for each binary digit.
    digits = [Product() for _ in range(int(kinds.repeats.max()).bit_length())]
    for rows, logs in kinds.tilted(theta):
        peaks, repeats = logs.max(axis=1), kinds.repeats[rows]
        values = np.exp(logs - peaks[:, None])
        moments += _moments(values, np.arange(values.shape[1], dtype=float), repeats)
        for digit, product in enumerate(digits):
            if (chosen := (repeats >> digit) & 1 == 1).any():
                product.include(convolve_all(values[chosen], most, 0, float(peaks[chosen].sum())))
    law = Law(np.ones(1), most)
    for product in reversed(digits):
        law = product.times(law * law)
    return moments[0], moments[1], law


def _find_tilt(
    attempt: Callable[[float], tuple], target: int, theta: float, sigmas: float, tries: int
) -> tuple[float, Any]:
    """The tilt at which `attempt` gives a mean within `sigmas` of `target`, and its last output.

    Newton's method within a bracket, on 1 / mean, which is linear in θ for sparse tables.
    """
    below, above = -math.inf, math.inf
    for _ in range(tries):
        tried = theta
        mean, variance, *_ = result = attempt(theta)
        if abs(mean - target) <= sigmas * math.sqrt(variance) + 1e-6:
            break
        below, above = (theta, above) if mean < target else (below, theta)
        step = (target - mean) * max(mean, 1e-9) / (target * max(variance, 1e-18))
        reach = max(2.0, abs(theta))
        theta += min(max(step, -reach), reach)
        if not below < theta < above:
            theta = (below + above) / 2
    return tried, result[-1]


def _direct(kinds: _Groups, target: int) -> float:
    """The slow way, for a total that no tilt lifts out of a valley between modes."""
    widths = (kinds.high - kinds.low + 1).astype(float)
    inner = weighted_sum(widths, kinds.repeats) - widths.max()
    if inner * (target + 1) > MAX_DIRECT_TERMS:
        raise _refuse(kinds.weights, "it gives almost no weight to this total")
    result: Floats = np.zeros(1)
    for rows, logs in kinds.tilted(0.0):
        for row, repeats in zip(logs, kinds.repeats[rows], strict=True):
            for _ in range(repeats):
                result = log_convolve(result, row)[: target + 1]
    return float(result[target])


def log_null_weight(
    weights: Weights, groups: Ints, sizes: Ints, repeats: Ints, total: int
) -> float:
    """ln (W₁ * … * W_k)(total), for `repeats[j]` groups like `groups[j]`, of rising `sizes`."""
    low = np.maximum(0, total - (int(sizes @ repeats) - sizes))
    target = total - int(low @ repeats)
    kinds = _Groups(weights, groups, sizes, repeats, low, np.minimum(sizes, total))
    if np.isneginf(weights.log_peak(groups, sizes, low, kinds.high)).any():
        return -math.inf
    theta = -math.log1p(int(repeats.sum()) / target)
    # Cheap tries bring the mean within 0.3 σ. For the full convolution 3 σ is near enough.
    theta, _ = _find_tilt(kinds.sample().rough_moments, target, theta, 0.3, 80)
    theta, law = _find_tilt(lambda x: _convolve(kinds, x, target), target, theta, 3, 6)
    index = target - law.start
    if 0 <= index < len(law.values) and law.values[index] >= _TRUSTED:
        return math.log(law.values[index]) + law.log_scale - theta * target
    return _direct(kinds, target)
