"""When a unit responds, which way and how strongly: a description of its time histogram."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import xlogy

from netevalues._utils.arrays import Ints, density

from .bets.templates import Span

_EDGE_COST = 3.0  # nats; noise alone gains about this by an edge just inside an end of the trial


@dataclass(frozen=True)
class Response:
    """The span in which a unit's rate departs most, with its `rate` there and its `baseline`."""

    start: float
    stop: float
    rate: float
    baseline: float

    @property
    def direction(self) -> Literal["rise", "fall"]:
        """Which way the rate departs."""
        return "rise" if self.rate > self.baseline else "fall"

    @property
    def ratio(self) -> float:
        """The rate over the baseline."""
        return self.rate / self.baseline if self.baseline else np.inf


def departing_span(ones: Ints, sizes: Ints, near: Span, event: int | None) -> Span:
    """The cells that best fit a rate of their own, by Poisson likelihood, among spans `near` one.

    The bets saturate on a strong response, so they tell its place and not its edges. Staying near
    their span keeps the fit off a single burst elsewhere.
    """
    cells, reach = len(ones), (near[1] - near[0]) // 2
    first, last = np.triu_indices(cells + 1, 1)
    close = (first < near[1] + reach) & (last > near[0] - reach)
    first, last = first[close], last[close]
    spikes, bins = (np.append(0, np.cumsum(x)) for x in (ones, sizes))
    count, size = spikes[last] - spikes[first], bins[last] - bins[first]
    parts = ((count, size), (spikes[-1] - count, bins[-1] - size))
    fits = sum(xlogy(n, n / np.maximum(m, 1)) for n, m in parts)
    best = np.argmax(fits - _EDGE_COST * ((first > 0) & (last < cells)))
    start, stop = int(first[best]), int(last[best])
    if (start == 0) == (stop == cells):
        return start, stop
    # One step splits the trial. The baseline is the side before the event, or else the longer.
    step = start or stop
    later = 2 * step >= event if event else 2 * step >= cells
    return (step, cells) if later else (0, step)


def densities(ones: Ints, sizes: Ints, span: Span, event: int | None) -> tuple[float, float]:
    """The share of active bins in `span`, and before the `event` or else in the other cells."""
    cells = np.arange(len(ones))
    inside = (span[0] <= cells) & (cells < span[1])
    before = ~inside & (cells < (event or 0))
    baseline = before if 2 * sizes[before].sum() > sizes[: event or 0].sum() else ~inside
    there, elsewhere = (density(ones[x].sum(), sizes[x].sum()) for x in (inside, baseline))
    return float(there), float(elsewhere)
