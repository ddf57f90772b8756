"""The shapes of response that are bet on, and their prior weights.

A trial is cut into equal cells. A peak weights the cells by a flat or a decaying profile. The other
templates compare two sets of boxes, all of one width in cells: those that tile a span, and those
that tile the rest of the trial or the span that follows.
Nothing here depends on the spikes, so these choices affect power and never validity.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

import numpy as np

from netevalues._utils.arrays import Floats, Ints
from netevalues.spikes.responses.cells import Span

Shape = Literal["flat", "decaying", "box", "two boxes", "biphasic"]
Family = dict[Shape, tuple[float, float]]

# Each shape's weight, and the power of their length by which its spans share it. Peaks suit few
# spikes in the span, and boxes many; a brief fall has too few spikes to lose.
_PEAKS: Family = {"flat": (0.23, 0), "decaying": (0.29, 0)}
_RISES: Family = {"box": (0.08, 1), "two boxes": (0.02, 2), "biphasic": (0.15, 0)}
_FALLS: Family = {"box": (0.18, 1), "two boxes": (0.03, 2), "biphasic": (0.02, 1)}
_ANY_TIME = 0.15  # of the weight is spread evenly over onsets; the rest favours early ones
_MEDIAN_LATENCY = 0.07  # of that rest, as a share of the time after the event
_NARROWEST_BOX = 0.03  # of a trial; anything briefer is left to the peaks
_ONSETS_PER_SPAN = 4
_NEEDED = 5.0  # nats, to reject and to pay for a shape and a width


class _Template(NamedTuple):
    """A shape in a span, with the `chance` of its onset among those of its shape and length."""

    shape: Shape
    span: Span
    chance: float


@dataclass(frozen=True)
class Peaks:
    """The peaks of one `width`: for each, a column of weights over the cells that sums to 1.

    Each is staked as suits a response of `decisive` standard errors.
    """

    width: int
    flat: bool
    profiles: Floats
    decisive: Floats

    @cached_property
    def squares(self) -> Floats:
        """The variance over the cells of each profile, relative to its squared mean."""
        return len(self.profiles) * (self.profiles**2).sum(axis=0) - 1


@dataclass(frozen=True)
class Scale:
    """The boxes of one `width`: each template's weights over those that begin at `starts`.

    A row of `inside` or `outside` is a template, and sums to 1. `decisive` is as in `Peaks`.
    """

    width: int
    starts: Ints
    inside: Floats
    outside: Floats
    decisive: Floats

    @cached_property
    def contrast(self) -> Floats:
        """Inside less outside, with a column per template."""
        return (self.inside - self.outside).T

    @cached_property
    def squares(self) -> Floats:
        """The sum of each template's squared weights."""
        return (self.contrast**2).sum(axis=0)


@dataclass(frozen=True)
class Templates:
    """Every bet, with its span and the log of its prior weight.

    Their order is: each of the `peaks`, a rise in each template of `scales`, then a fall in each.
    Every scale has the width of some peaks.
    """

    peaks: tuple[Peaks, ...]
    scales: tuple[Scale, ...]
    spans: Ints
    log_weights: Floats


def _tiling(spans: list[Span], width: int, cells: int) -> Floats:
    """Weights on the starts of boxes that cover `spans` evenly; all 0 if none fits."""
    weights = np.zeros(cells - width + 1)
    for first, last in spans:
        if last - first >= width:
            count = -(-(last - first) // width)
            steps = np.arange(count) * (last - first - width) // max(count - 1, 1)
            weights[first + steps] += (last - first) / count
    return weights / max(weights.sum(), 1)


def onsets_of(length: int, cells: int, event: int | None) -> tuple[Ints, Floats]:
    """Where spans of `length` may begin, and weights for them that sum to 1."""
    step, latest = -(-length // _ONSETS_PER_SPAN), cells - length
    onsets = np.unique(np.r_[0, np.arange((event or 0) % step, latest, step), latest])
    even = np.full(len(onsets), 1 / len(onsets))
    if event is None or event > latest:
        return onsets, even
    median = _MEDIAN_LATENCY * (cells - event)
    latencies = np.maximum((onsets[1:] + onsets[:-1]) / 2 - event, 0)
    early = np.diff(np.r_[0, latencies / (latencies + median), 1])  # a log-logistic latency
    return onsets, _ANY_TIME * even + (1 - _ANY_TIME) * early


def widths_up_to(longest: int) -> list[int]:
    """1, 2, 3, 4, 6, 8, 12, … up to `longest`."""
    powers = [2**power for power in range(longest.bit_length())]
    return sorted({width for x in powers for width in (x, 3 * x // 2) if width <= longest})


def _placed(shape: Shape, length: int, cells: int, event: int | None) -> list[_Template]:
    """`shape` at each onset."""
    onsets, chances = (x.tolist() for x in onsets_of(length, cells, event))
    return [_Template(shape, (at, at + length), x) for at, x in zip(onsets, chances, strict=True)]


def _decisive(templates: list[_Template]) -> Floats:
    """The weakest response, in standard errors, on which each template wins back its cost."""
    return np.sqrt(2 * (_NEEDED - np.log([x.chance for x in templates])))


def _peaks(width: int, cells: int, event: int | None) -> tuple[Peaks, list[_Template]]:
    """The peaks of `width`. Neighbours are much alike, so the two shapes take widths in turn."""
    flat = width.bit_count() == 1 or 3 * width > cells
    found = _placed("flat" if flat else "decaying", width, cells, event)
    lags = np.arange(cells)[:, None] - [x.span[0] for x in found]
    profiles = (lags >= 0) * (lags < width if flat else np.exp(-np.abs(lags) / width))
    return Peaks(width, flat, profiles / profiles.sum(axis=0), _decisive(found)), found


def _scale(width: int, cells: int, event: int | None) -> tuple[Scale, list[_Template]]:
    """The templates made of boxes of `width`. A biphasic one sets a box against the next three."""
    lengths: dict[Shape, int] = {"box": width, "biphasic": width}
    if 8 * width >= cells >= 3 * width:  # halves tile the rest of the trial better than a long span
        lengths["two boxes"] = 2 * width
    inside, outside, found = [], [], []
    for shape, length in lengths.items():
        for template in _placed(shape, length, cells, event):
            first, last = template.span
            rest = [(0, first), (last, cells)]
            rival = [(last, last + 3 * length)] if shape == "biphasic" else rest
            if rival[-1][1] <= cells and (against := _tiling(rival, width, cells)).any():
                inside.append(_tiling([template.span], width, cells))
                outside.append(against)
                found.append(template)
    plus, minus = np.array(inside), np.array(outside)
    starts = np.flatnonzero((plus + minus).any(axis=0))
    return Scale(width, starts, plus[:, starts], minus[:, starts], _decisive(found)), found


def _weights(templates: list[_Template], family: Family) -> Floats:
    """The prior weight of each template."""
    shapes, spans, chances = map(np.array, zip(*templates, strict=True))
    weights = np.zeros(len(templates))
    for shape, (weight, power) in family.items():
        parts = (chances * np.diff(spans)[:, 0] ** power)[shapes == shape]
        weights[shapes == shape] = weight * parts / parts.sum()
    return weights


@lru_cache(maxsize=8)
def templates_for(cells: int, event: int | None) -> Templates:
    """The templates for a trial of 3 `cells` or more, whose `event` is at that cell if known."""
    widths = widths_up_to(cells // 2)
    wide = [width for width in widths if width >= _NARROWEST_BOX * cells]
    peaks, peaked = zip(*(_peaks(width, cells, event) for width in widths), strict=True)
    scales, boxed = zip(*(_scale(width, cells, event) for width in wide), strict=True)
    families = [
        ([x for found in groups for x in found], family)
        for groups, family in ((peaked, _PEAKS), (boxed, _RISES), (boxed, _FALLS))
    ]
    weights = np.concatenate([_weights(found, family) for found, family in families])
    return Templates(
        peaks=peaks,
        scales=scales,
        spans=np.array([x.span for found, _ in families for x in found]),
        log_weights=np.log(weights / weights.sum()),
    )
