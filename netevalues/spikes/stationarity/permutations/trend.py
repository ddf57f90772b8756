"""A permutation e-value for a steady rise or fall: an exponential tilt of Kendall's S.

Let S be the pairs of counts in rising order less those in falling order. Then e(θ) is exp(θS) over
its mean in all orders, so E[e] = 1 under exchangeability. That mean is a q-multinomial coefficient:
with g(m) = Π_{j ≤ m} sinh(jθ) / (j sinh θ), it is g(n) / Π g(m) over the sets of m tied counts.

References
----------
Mann (1945), "Nonparametric tests against trend", Econometrica 13, 245–259.
Mallows (1957), "Non-null ranking models. I", Biometrika 44, 114–130.
"""

import numpy as np

from netevalues._utils.arrays import Floats, Ints

from .ranks import tie_spans

# θ in units of 1 / sd(S), where it suits a trend of so many standard errors. Most weight lies
# where the verdict is decided. Any fixed tilts are valid.
_TILTS = np.array([2.8, 4.2, 9.0])


def _kendall_s(counts: Ints) -> Ints:
    columns, total = np.ascontiguousarray(counts.T), np.zeros(len(counts), dtype=np.int64)
    for lag in range(1, len(columns)):
        total += np.sign(columns[lag:] - columns[:-lag]).sum(axis=0)
    return total


def trend(counts: Ints, inflation: Floats | None = None) -> Floats:
    """ln e for each row of `counts`, with each e(θ) raised to the power of 1 / `inflation`."""
    count = counts.shape[1]
    if count < 2:
        return np.zeros(len(counts))
    tilts = _TILTS[:, None] / np.sqrt(count * (count - 1) * (2 * count + 5) / 18)
    sizes = np.arange(1, count + 1)
    log_g = np.cumsum(np.log(np.sinh(sizes * tilts) / (sizes * np.sinh(tilts))), axis=1)
    lower, no_higher = tie_spans(counts)
    log_means = log_g[:, -1:] - (log_g / sizes)[:, no_higher - lower - 1].sum(axis=2)
    tilted = tilts * _kendall_s(counts)
    logs = np.vstack([tilted - log_means, -tilted - log_means])
    logs /= 1 if inflation is None else inflation
    return np.logaddexp.reduce(logs, axis=0) - np.log(len(logs))
