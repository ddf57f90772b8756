"""Contrasts between boxes of one width, whose counts are scored from 0 to 1.

Under stationarity all such boxes have the same mean score. So D, a weighted mean over some of them
less one over others, has mean 0, and it lies between −1 and 1.
"""

import numpy as np

from netevalues._utils.arrays import Floats, Ints

from .past import earlier
from .templates import Scale

DISCOUNT = 1 / 3  # of a burst's later spikes; 1 would give the negative binomial's score
WIDEST = 5.0  # standard deviations from score 0 to score 1


def _variances(chances: Floats, values: Floats) -> Floats:
    return (chances * values**2).sum(axis=1) - (chances * values).sum(axis=1) ** 2


def _scores(tallies: Ints, fano: Floats, spread: float) -> tuple[Floats, Floats]:
    """For each trial the score of each count, and the scores' variance within a trial.

    The score is linear for Poisson counts and discounts the spikes of a burst. It is clipped to
    `spread` standard deviations about its mean, as a narrower range allows a higher stake.
    """
    counts = np.arange(tallies.shape[1])
    seen = earlier(tallies) + (counts < 2)  # with no past: whether the box holds a spike
    chances = seen / seen.sum(axis=1, keepdims=True)
    mean = chances @ counts
    within = np.minimum(fano * mean / (chances @ counts**2 - mean**2), 1)
    steps = 1 / (1 + np.outer(DISCOUNT * np.maximum(fano - 1, 0) / mean, counts))
    scores = np.cumsum(steps, axis=1) - steps
    reach = np.maximum(min(spread, WIDEST) * np.sqrt(within * _variances(chances, scores)), 1)
    lowest = np.maximum((chances * scores).sum(axis=1) - reach / 2, 0)
    scores = np.clip((scores - lowest[:, None]) / reach[:, None], 0, 1)
    return scores, within * _variances(chances, scores)


def box_contrasts(
    spikes: Ints, gaps: Ints, scale: Scale, fano: Floats, spread: float
) -> tuple[Floats, Floats]:
    """D for each trial and template of `scale`, and for each trial the variance of a score.

    `spikes` and `gaps` are running sums. D is 0 where either side has no box that was observed.
    """
    ends = scale.starts + scale.width
    counts = spikes.take(ends, axis=1) - spikes.take(scale.starts, axis=1)
    seen = gaps[:, ends] == gaps[:, scale.starts] if gaps[:, -1].any() else None
    size = max(int(counts.max()) + 1, 2)
    places = counts + size * np.arange(len(counts))[:, None]
    observed = places.ravel() if seen is None else places[seen]
    tallies = np.bincount(observed, minlength=size * len(counts)).reshape(-1, size)
    table, variances = _scores(tallies, fano, spread)
    scores = table.take(places)
    if seen is None:
        return scores @ scale.contrast, variances
    with np.errstate(invalid="ignore"):
        inside, outside = (
            ((scores * seen) @ side.T) / (seen @ side.T) for side in (scale.inside, scale.outside)
        )
    return np.nan_to_num(inside - outside), variances
