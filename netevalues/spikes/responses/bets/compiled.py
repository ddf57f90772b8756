"""The same bets as loops for numba, on trials that lack nothing but a blank.

They are ten times as fast as the arrays of `betting`, `shares` and `boxes`, which explain them. The
trials run along the last axis of every array, so that the processor takes several at once.
"""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from netevalues._utils.arrays import density
from netevalues._utils.compilation import Index
from netevalues.spikes.responses.cells import Span

from .boxes import DISCOUNT, WIDEST
from .past import MEMORY, POISSON_SPIKES
from .shares import HEADROOM, SPARE, sides_of
from .templates import templates_for

Array = Any

_BLOCK = 192  # trials, whose arrays stay in the cache; a float holds the product of a quarter


@lru_cache(maxsize=8)
def layout(cells: int, event: int | None, hole: Span) -> tuple[Any, ...]:
    """The templates as flat arrays, for `log_wealth`."""
    templates, starts, contrasts = templates_for(cells, event), [], []
    for scale in templates.scales:
        seen = (scale.starts + scale.width <= hole[0]) | (hole[1] <= scale.starts)
        sides = scale.inside[:, seen], scale.outside[:, seen]
        plus, minus = (density(x, x.sum(axis=1, keepdims=True)) for x in sides)
        for weights in np.nan_to_num(plus - minus):
            used = np.flatnonzero(weights)  # padded, to be added four at a time
            contrasts.append([np.pad(x, (0, -len(used) % 4)) for x in (used, weights[used])])
        starts.append(scale.starts[seen])
    boxes, weights = map(np.concatenate, zip(*contrasts, strict=True))
    peaks, scales = templates.peaks, templates.scales
    return (
        np.array(sides_of(hole, cells), dtype=np.int64).reshape(-1, 2),
        np.array([(x.width, x.flat, len(x.decisive)) for x in peaks]),
        np.array([(x.width, len(y), len(x.decisive)) for x, y in zip(scales, starts, strict=True)]),
        np.concatenate([(x.profiles > 0).argmax(axis=0) for x in peaks]),
        np.concatenate([x.profiles.max(axis=0) for x in peaks]),
        np.concatenate(starts),
        (np.cumsum([0, *(len(x) for x, _ in contrasts)]), boxes.astype(Index), weights),
        np.concatenate([x.decisive / x.squares**0.5 for x in peaks + scales]),
    )


def _earlier(values: Array, known: int) -> Array:
    sums, total = np.empty(len(values)), 0.0
    for t in range(len(values)):
        sums[t] = total
        total += values[t] - (values[t - MEMORY] if t >= MEMORY else 0)
    return sums[known:]


def _fano(below: Array, width: int, known: int) -> Array:
    squares, sums = np.zeros(below.shape[1], np.int64), np.zeros(below.shape[1], np.int64)
    for c in range(0, len(below) - 2 * width, width):
        left, middle, right = below[c], below[c + width], below[c + 2 * width]
        for t in range(len(sums)):
            squares[t] += (2 * middle[t] - left[t] - right[t]) ** 2
            sums[t] += right[t] - left[t]
    return (_earlier(squares, known) + POISSON_SPIKES) / (_earlier(sums, known) + POISSON_SPIKES)


def _shares(below: Array, known: int, excess: Array) -> Array:
    """Fill `excess` for the cells between the rows of `below`, and return the variances."""
    cells, count = len(excess), below.shape[1] - known
    totals = below[cells] - below[0]
    usual = (_earlier(totals, known) + 2) / (_earlier(np.ones_like(totals), known) + 0.5)
    per_cell, places = (HEADROOM * usual + SPARE) / cells, np.empty(totals.max() + 1, np.int64)
    for t in range(count):
        spikes, first = totals[known + t], below[0, known + t]
        places.fill(0)
        for c in range(1, cells):
            places[below[c, known + t] - first] = c
        for at in range(1, spikes):
            places[at] = max(places[at], places[at - 1])
        for at in range(spikes):
            c = places[at]
            ahead = at + int(np.ceil(per_cell[t] * (cells - 1 - c)))
            behind = at - int(np.ceil(per_cell[t] * c))
            last = places[ahead] if ahead < spikes else cells - 1
            excess[c, t] += last - (places[behind] if behind >= 0 else 0)
    caps, start, end = np.zeros(count), below[0, known:], below[cells, known:]
    for c in range(cells):
        left, right, row = below[c, known:], below[c + 1, known:], excess[c]
        for t in range(count):
            ahead, behind = np.ceil(per_cell[t] * (cells - 1 - c)), np.ceil(per_cell[t] * c)
            rest = min(end[t] - right[t], ahead) + min(left[t] - start[t], behind)
            row[t] = np.divide(row[t] - rest, ahead + behind)
            caps[t] += ahead + behind
    return usual / (caps / cells) ** 2


def _from_each_cell(excess: Array, decay: float, sums: Array) -> Array:
    """Fill `sums` with the `excess` from each cell on, at weights that `decay`."""
    for c in range(len(excess) - 2, -1, -1):
        here, later, own = sums[c], sums[c + 1], excess[c]
        for t in range(len(own)):
            here[t] = own[t] + decay * later[t]
    return sums


def _moments(chances: Array, values: Array) -> tuple[float, float]:
    mean = square = 0.0
    for k in range(len(values)):
        mean, square = mean + chances[k] * values[k], square + chances[k] * values[k] ** 2
    return mean, square - mean**2


def _scores(
    below: Array, starts: Array, width: int, known: int, spread: float, scores: Array
) -> Array:
    """Fill `scores` with those of boxes × trials, and return the variance in each trial."""
    fano, size = _fano(below, width, known), 2
    count, counts = len(fano), np.empty((len(starts), below.shape[1]), np.uint32)
    for box, first in enumerate(starts):
        left, right, row = below[first], below[first + width], counts[box]
        for t in range(known + count):
            row[t] = right[t] - left[t]
            size = max(size, row[t] + 1)
    tallies, tables = np.zeros((size, known + count), np.int32), np.empty((count, size))
    for box in range(len(counts)):
        row = counts[box]
        for t in range(known + count):
            tallies[row[t], t] += 1
    seen, chances, variances = np.zeros(size), np.empty(size), np.zeros(count)
    seen[0] = seen[1] = 1
    for t in range(-known, count):
        if t >= 0:
            table, total = tables[t], seen.sum()
            for k in range(size):
                chances[k], table[k] = seen[k] / total, k
            mean, variance = _moments(chances, table)
            within = min(fano[t] * mean / variance, 1)
            discount = DISCOUNT * max(fano[t] - 1, 0) / mean
            for k in range(1, size):
                table[k] = table[k - 1] + 1 / (1 + discount * (k - 1))
            mean, variance = _moments(chances, table)
            reach = max(min(spread, WIDEST) * np.sqrt(within * variance), 1)
            for k in range(size):
                table[k] = min(max((table[k] - max(mean - reach / 2, 0)) / reach, 0), 1)
            variances[t] = within * _moments(chances, table)[1]
        for k in range(size):
            old = known + t - MEMORY
            seen[k] += tallies[k, known + t] - (tallies[k, old] if old >= 0 else 0)
    for box in range(len(counts)):
        row, scored = counts[box, known:], scores[box]
        for t in range(count):
            scored[t] = tables[t, row[t]]
    return variances


def _log_product(bets: Array, sign: float) -> float:
    """ln Π (1 + sign × bet) over a multiple of 4, in chains that do not wait for each other."""
    a = b = c = d = 1.0
    for t in range(len(bets) // 4):
        a *= 1 + sign * bets[Index(4 * t)]
        b *= 1 + sign * bets[Index(4 * t + 1)]
        c *= 1 + sign * bets[Index(4 * t + 2)]
        d *= 1 + sign * bets[Index(4 * t + 3)]
    return math.log(a) + math.log(b) + math.log(c) + math.log(d)


def log_wealth(ones: Array, trials: int, spread: float, most: float, plan: Any) -> Array:
    """ln Π (1 + λD) for each bet of `plan`, with `most` the highest stake."""
    logs = np.zeros(len(plan[-1]) + len(plan[-2][0]) - 1)  # boxes are bet on both ways
    room = np.zeros((3, ones.shape[1] + 1, _BLOCK))
    for first in range(0, len(ones), _BLOCK):
        known = min(first, MEMORY)
        _add(ones[first - known : first + _BLOCK], known, trials, spread, most, plan, room, logs)
    return logs


def _add(
    ones: Array,
    known: int,
    trials: int,
    spread: float,
    most: float,
    plan: Any,
    room: Array,
    logs: Array,
) -> None:
    """Add to `logs` what is won on all but the first `known` trials."""
    sides, peaks, scales, onsets, heights, starts, (rows, boxes, weights), sizes = plan
    cells, count, bet = ones.shape[1], len(ones) - known, 0
    below = np.zeros((cells + 1, len(ones)), np.int32)
    for t in range(len(ones)):
        total = 0
        for c in range(cells):
            total += ones[t, c]
            below[c + 1, t] = total
    excess, sums, decayed = room[0], room[1], room[2]
    noise, bets = np.zeros(count), np.zeros(count + -count % 4)
    excess.fill(0)
    for side in range(len(sides)):
        first, last = sides[side, 0], sides[side, 1]
        noise = _shares(below[first : last + 1], known, excess[first:last])
        noise *= (last - first) / cells
    _from_each_cell(excess, 1.0, sums)
    for width, flat, templates in peaks:
        stakes = 1 / np.sqrt(trials * noise * _fano(below, width, known) + 1e-12)
        tails = sums if flat else _from_each_cell(excess, math.exp(-1 / width), decayed)
        for _ in range(templates):
            first, height, size = onsets[bet], heights[bet], sizes[bet]
            last = first + width if flat else cells
            for t in range(count):
                bets[t] = (tails[first, t] - tails[last, t]) * height * min(stakes[t] * size, most)
            logs[bet], bet = logs[bet] + _log_product(bets, 1.0), bet + 1
    row, done, scores = 0, 0, decayed
    for width, length, templates in scales:
        variances = _scores(below, starts[done : done + length], width, known, spread, scores)
        stakes, done = 1 / np.sqrt(trials * variances + 1e-12), done + length
        for _ in range(templates):
            bets.fill(0)
            for at in range(rows[row], rows[row + 1], 4):
                i, j, k, m = boxes[at], boxes[at + 1], boxes[at + 2], boxes[at + 3]
                w, x, y, z = weights[at], weights[at + 1], weights[at + 2], weights[at + 3]
                for t in range(count):
                    bets[t] += (
                        w * scores[i, t] + x * scores[j, t] + y * scores[k, t] + z * scores[m, t]
                    )
            size = sizes[bet]
            for t in range(count):
                bets[t] *= min(stakes[t] * size, most)
            logs[bet] += _log_product(bets, 1.0)
            logs[bet + len(rows) - 1] += _log_product(bets, -1.0)
            bet, row = bet + 1, row + 1
