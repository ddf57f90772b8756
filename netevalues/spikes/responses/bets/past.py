"""What the trials just before each trial say about it. This may set its bets, which stay fair."""

import numpy as np

from netevalues._utils.arrays import Floats, Ints

MEMORY = 30  # trials; few, so as to follow drift
POISSON_SPIKES = 4  # made up, to steady the first estimates of the Fano factor


def running(values: Ints) -> Ints:
    """For each row, the sum of the entries before each position, and of all."""
    below = np.zeros((len(values), values.shape[1] + 1), dtype=np.int64)
    np.cumsum(values, axis=1, out=below[:, 1:])
    return below


def earlier(values: Ints) -> Ints:
    """For each trial, the sum of `values` over the trials just before it."""
    sums = np.cumsum(values, axis=0) - values
    sums[MEMORY:] -= sums[:-MEMORY].copy()
    return sums


def fano_factors(spikes: Ints, width: int) -> Floats:
    """For each trial, the variance over the mean of earlier counts in boxes of `width`.

    `spikes` are running sums. Only neighbouring boxes are compared, so that bursts count and
    differences between trials do not.
    """
    counts = np.diff(spikes[:, ::width])
    first, second = counts[:, :-1], counts[:, 1:]
    squares, sums = ((first - second) ** 2).sum(axis=1), (first + second).sum(axis=1)
    return (earlier(squares) + POISSON_SPIKES) / (earlier(sums) + POISSON_SPIKES)
