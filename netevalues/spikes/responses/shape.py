"""When a unit responds, which way and how strongly: a description of its time histogram."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import xlogy

from netevalues._utils.arrays import Floats, Ints, density

from .cells import Span

_EDGE_COST = 3.0  # nats; noise alone gains about this by an edge just inside an end of the trial
_SURE = 10.0  # nats; noise alone gains so much, by the best of all spans, in under 1 % of units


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


def _fits(ones: Ints, sizes: Ints, first: Ints, last: Ints) -> Floats:
    """The Poisson log likelihood of one rate in each span of cells, and another in the rest."""
    spikes, bins = (np.append(0, np.cumsum(x)) for x in (ones, sizes))
    count, size = spikes[last] - spikes[first], bins[last] - bins[first]
    inside, outside = (
        xlogy(n, n / np.maximum(m, 1))
        for n, m in ((count, size), (spikes[-1] - count, bins[-1] - size))
    )
    return inside + outside


def departing_span(
    ones: Ints, sizes: Ints, near: Span, event: int | None, early_cost: float = 0
) -> Span:
    """The cells that best fit a rate of their own, by Poisson likelihood, among spans `near` one.

    The bets saturate on a strong response, so they tell its place and not its edges. Staying near
    their span keeps the fit off a single burst elsewhere. To begin before the `event`, a span must
    fit better by `early_cost` nats.
    """
    cells, reach = len(ones), (near[1] - near[0]) // 2
    first, last = np.triu_indices(cells + 1, 1)
    close = (first < near[1] + reach) & (last > near[0] - reach)
    first, last = first[close], last[close]
    fits = _fits(ones, sizes, first, last) - _EDGE_COST * ((first > 0) & (last < cells))
    best = np.argmax(fits - early_cost * ((first > 0) & (first < (event or 0))))
    start, stop = int(first[best]), int(last[best])
    if (start == 0) == (stop == cells):
        return start, stop
    # One step splits the trial. The baseline is the side before the event, or else the longer.
    step = start or stop
    later = 2 * step >= event if event else 2 * step >= cells
    return (step, cells) if later else (0, step)


def dispersion(trials: Ints, width: int) -> float:
    """The Fano factor of counts in boxes of `width`, given each trial's and each box's rate."""
    boxes = np.add.reduceat(trials, np.arange(0, trials.shape[1], width), axis=1)
    expected = np.outer(boxes.sum(axis=1), boxes.sum(axis=0)) / max(boxes.sum(), 1)
    freedom = (np.count_nonzero(boxes.sum(axis=0)) - 1) * (np.count_nonzero(boxes.sum(axis=1)) - 1)
    return max(
        float(np.nansum(density((boxes - expected) ** 2, expected))) / max(int(freedom), 1), 1.0
    )


def first_departure(trials: Ints, sizes: Ints, start: int, event: int | None) -> int:
    """The cell at which a response begins, whose strongest span begins at cell `start`.

    It moves back to any span since the `event` that clearly departs from the other earlier cells,
    allowing for bursts. `trials` holds the spikes in each trial and cell.
    """
    spikes, earliest = trials.sum(axis=0), max(event or 0, 1)
    while start > earliest:
        first, last = np.array(np.triu_indices(start + 1 - earliest, 1)) + earliest
        fits = _fits(spikes[:start], sizes[:start], np.append(first, 0), np.append(last, 0))
        best = int(fits[:-1].argmax())
        width = max(min(last[best] - first[best], start // 4), 1)
        if fits[best] - fits[-1] < _SURE * dispersion(trials[:, :start], width):
            break
        start = int(first[best])
    return start


def densities(ones: Ints, sizes: Ints, span: Span, event: int | None) -> tuple[float, float]:
    """The spikes per bin in `span`, and before the `event` or else in the other cells."""
    cells = np.arange(len(ones))
    inside = (span[0] <= cells) & (cells < span[1])
    before = ~inside & (cells < (event or 0))
    baseline = before if 2 * sizes[before].sum() > sizes[: event or 0].sum() else ~inside
    there, elsewhere = (density(ones[x].sum(), sizes[x].sum()) for x in (inside, baseline))
    return float(there), float(elsewhere)
