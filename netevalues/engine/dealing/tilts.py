"""An e-value for each feature that has no cap: exp(θS) over its mean in all dealings.

S sums the feature's scores over one side of a split of the conditions. The splits form a tree.
Given the sides of the splits above it, a split's own sides are dealt uniformly, so the product of
the e-values of all splits is an e-value too.
"""

import numpy as np
import pandas as pd
from scipy.special import gammaln, i0e, ndtri, softmax

from netevalues._utils.arrays import Floats, Ints, spans
from netevalues.engine.merging import log_means

from .design import Design, Split

Sides = list[tuple[Ints, int]]  # for each stratum, its items and how many of the first are chosen

# Any are valid. A θ suits an S that lies so many standard deviations out, and the splits share a
# normal prior on θ, of one of these widths.
_THETAS = np.array([-8, -5, -3.25, -2, -1, 1, 2, 3.25, 5, 8])
_WIDTHS = np.array([1.3, 3.0, 6.0])
_GRID = np.insert(_THETAS, len(_THETAS) // 2, 0)
_PRIORS = softmax(np.log(np.gradient(_GRID)) - (_GRID / _WIDTHS[:, None]) ** 2 / 2, axis=1)
_MOST_EXACT = 10  # items on the smaller side; past this the bound is within a few per cent
_LARGEST = 30.0  # of an exponent, so that a product of `_MOST_EXACT` cannot overflow


def scores_of(values: Floats, design: Design) -> Floats:
    """Items × features as normal scores of their ranks, with variance 1 within the strata.

    Each stratum's median is first taken off. A missing value scores 0, as does an item that cannot
    be exchanged. None of this depends on the dealing.
    """
    items, scores = np.concatenate(design.blocks), np.zeros(values.shape)
    strata = design.strata[items]
    for part in spans(values.shape[1], len(items) // 8):
        frame = pd.DataFrame(values[items, part], dtype=float)
        if len(design.blocks) > 1:
            frame = frame - frame.groupby(strata).transform("median")
        frame = ndtri(frame.rank() / (frame.count() + 1))
        centred = (frame - frame.groupby(strata).transform("mean")).fillna(0).to_numpy()
        spread = np.sqrt((centred**2).sum(axis=0) / (len(items) - len(design.blocks)))
        scores[items, part] = centred / np.where(spread > 1e-9, spread, np.inf)
    return scores


def sides_of(design: Design, split: Split) -> Sides:
    """The items of each stratum that has both sides of `split`, with those of the first chosen."""
    first, second = (np.isin(design.codes, side) for side in split)
    pairs = ((block[first[block]], block[second[block]]) for block in design.blocks)
    return [(np.append(a, b), len(a)) for a, b in pairs if len(a) and len(b)]


def _log_total(weights: Floats, size: int) -> Floats:
    """ln of the sum, over all subsets of so many rows, of the product of their `weights`.

    For large subsets it is an upper bound. Include row i independently with odds t·wᵢ, for any t.
    The sum is Π(1 + t·wᵢ) / t^size times the chance of that size, and by Fourier inversion no size
    has a chance above exp(−v) I₀(v), where v is the variance of the size.
    """
    if size <= _MOST_EXACT:
        sums = np.zeros((size + 1, *weights.shape[1:]))
        sums[0] = 1
        for row in weights:
            sums[1:] += sums[:-1] * row
        return np.log(sums[size])
    log_t = np.full(weights.shape[1:], np.log(size / (len(weights) - size)))
    for step in range(3):  # Newton's method, towards the t at which `size` is the mean
        left_out = 1 / (1 + weights * np.exp(log_t))
        total = left_out.sum(axis=0)
        variance = np.maximum(total - np.einsum("i...,i...", left_out, left_out), 0)
        if step < 2:
            log_t += np.clip((size - len(weights) + total) / (variance + 1e-9), -2, 2)
    return np.log(i0e(variance)) - np.log(left_out).sum(axis=0) - size * log_t


def log_tilts(scores: Floats, sides: Sides, thetas: Floats) -> Floats:
    """ln of exp(θS) over its mean in all dealings of the `sides`, for `thetas` × features."""
    logs = np.zeros(thetas.shape)
    for items, size in sides:
        centred = scores[items] - scores[items].mean(axis=0)
        if 2 * size > len(items):  # the other side's sum is −S
            centred, size = -centred[::-1], len(items) - size
        exponents = np.clip(centred[:, None] * thetas, -_LARGEST, _LARGEST)
        log_subsets = gammaln([len(items) + 1, size + 1, len(items) - size + 1]) @ [1, -1, -1]
        logs += exponents[:size].sum(axis=0) + log_subsets - _log_total(np.exp(exponents), size)
    return logs


def _spread(scores: Floats, sides: Sides) -> Floats:
    """The standard deviation of S over the dealings, or infinity where S cannot vary."""
    variance = np.zeros(scores.shape[1])
    for items, size in sides:
        variance += size * (1 - size / len(items)) * scores[items].var(axis=0, ddof=1)
    return np.where(variance > 1e-12, np.sqrt(variance), np.inf)


def feature_log_evalues(scores: Floats, design: Design) -> Floats:
    """ln e of each feature, against its being exchangeable over the conditions."""
    by_width = np.zeros((len(_WIDTHS), scores.shape[1]))
    for sides in filter(None, (sides_of(design, split) for split in design.splits())):
        for part in spans(scores.shape[1], len(_THETAS) * max(len(x) for x, _ in sides)):
            spread = _spread(scores[:, part], sides)
            logs = log_tilts(scores[:, part], sides, _THETAS[:, None] / spread)
            logs = np.insert(np.where(np.isfinite(spread), logs, 0), len(_THETAS) // 2, 0, axis=0)
            peak = logs.max(axis=0)
            by_width[:, part] += peak + np.log(_PRIORS @ np.exp(logs - peak))
    return log_means(by_width)
