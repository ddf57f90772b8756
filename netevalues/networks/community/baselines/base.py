"""What a result asks of its null hypothesis, and a bet on one count that several nulls share."""

import math
from abc import ABC, abstractmethod

import numpy as np
from scipy.special import logsumexp

from netevalues._utils.arrays import Floats, Ints, spans
from netevalues.networks.data.blocks import BlockCounts

_CLEAR = 3.0  # standard deviations from which inside against between has a direction to speak of


class Baseline(ABC):
    """A null hypothesis under which the blocks of `counts` do not all share one density."""

    counts: BlockCounts

    @abstractmethod
    def expected(self, layout: str) -> Floats:
        """The mean links in each block of `layout`."""

    @abstractmethod
    def group_log_evalues(self) -> Floats:
        """For each group, ln e against the law that the null gives to the links inside it."""

    def direction(self, shown: bool) -> int:
        """+1 or −1 if the links inside groups depart from their mean, else 0.

        `shown` says whether the bet on that count alone has rejected the null.
        """
        (inside, between), observed = self.expected("planted"), self.counts.inside.sum()
        return departure(observed - inside, inside * between / max(inside + between, 1), shown)


def departure(excess: float, variance: float, shown: bool = False) -> int:
    """The sign of `excess`, or 0 if it is within chance and no test has `shown` it."""
    return int(np.sign(excess)) if shown or abs(excess) > _CLEAR * math.sqrt(variance) else 0


def distance(rows: Floats) -> Floats:
    """A two-sided statistic from the observed row and the drawn ones.

    Without the root, the few farthest draws would decide a Monte Carlo e-value, and make it noisy.
    """
    return np.sqrt(np.abs(rows - rows.mean(axis=0)))


def poisson_cumulant(tilts: Floats) -> Floats:
    """ln E exp(θ(X − 1)) for a Poisson count X of mean 1."""
    return np.expm1(tilts) - tilts


def count_log_evalues(counts: Ints, means: Floats, variances: Floats, tilts: Floats) -> Floats:
    """For each count X, ln of the mean over `tilts` of exp(θ(X − mean)) over a bound on its mean.

    The bound is the smaller of a Poisson count's and Bennett's. Both hold for a sum of independent
    Bernoulli variables, which any sum of independent hypergeometric counts is.
    """
    logs = np.empty(len(counts))
    for span in spans(len(counts), len(tilts)):
        bound = np.minimum(
            np.outer(means[span], poisson_cumulant(tilts)),
            np.outer(variances[span], poisson_cumulant(np.abs(tilts))),
        )
        logs[span] = logsumexp(np.outer(counts[span] - means[span], tilts) - bound, axis=1)
    return logs - math.log(len(tilts))
