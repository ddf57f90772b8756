"""Means of e-values and their p-values [1], and the e-BH procedure [2], all on natural logs.

References
----------
[1] V. Vovk and R. Wang, "E-values: calibration, combination and applications", Annals of
   Statistics 49, 1736–1754 (2021).
[2] R. Wang and A. Ramdas, "False discovery rate control with e-values", Journal of the Royal
   Statistical Society B 84, 822–852 (2022).
"""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import logsumexp

from netevalues._utils.arrays import Floats
from netevalues._utils.errors import check_probability


def log_sum(logs: ArrayLike) -> float:
    """ln Σ exp(logs)."""
    return float(np.logaddexp.reduce(np.asarray(logs, dtype=float), axis=None))


def log_mean(log_evalues: ArrayLike, weights: ArrayLike | None = None) -> float:
    """The log of the mean e-value, which is an e-value under any dependence.

    `weights` are scaled to sum to 1, and must not depend on the data.
    """
    logs = np.asarray(log_evalues, dtype=float)
    shares = np.ones(logs.shape) if weights is None else np.asarray(weights, dtype=float)
    logs, shares = logs[shares > 0], shares[shares > 0]
    peak = float(logs.max())
    if not math.isfinite(peak):
        return peak
    return peak + math.log(float((shares * np.exp(logs - peak)).sum() / shares.sum()))


def log_means(log_evalues: ArrayLike, axis: int = 0) -> Floats:
    """The log of the plain mean e-value along one axis."""
    return logsumexp(log_evalues, axis=axis) - math.log(np.shape(log_evalues)[axis])


def to_evalue(log_evalue: float) -> float:
    """exp(log_evalue), or infinity past the range of a float."""
    try:
        return math.exp(log_evalue)
    except OverflowError:
        return math.inf


def to_pvalue(log_evalues: ArrayLike) -> Floats:
    """min(1, 1/e), a p-value by Markov's inequality."""
    return np.exp(-np.maximum(np.asarray(log_evalues, dtype=float), 0.0))


def log_threshold(alpha: float) -> float:
    """ln(1/α), the evidence that rejects at level `alpha`."""
    return math.log(1 / check_probability("alpha", alpha))


def e_bh(log_evalues: ArrayLike, alpha: float = 0.05) -> NDArray[np.bool_]:
    """Mark the e-BH discoveries: the r largest of m e-values, all at least m / (α r).

    The false discovery rate is at most `alpha` under any dependence.
    """
    logs = np.asarray(log_evalues, dtype=float)
    falling = np.sort(logs)[::-1]
    needed = np.log(len(logs) / (check_probability("alpha", alpha) * np.arange(1, len(logs) + 1)))
    passing = falling[falling >= needed]
    return logs >= passing[-1] if passing.size else np.zeros(len(logs), dtype=bool)


def bh(pvalues: ArrayLike, alpha: float = 0.05) -> NDArray[np.bool_]:
    """Mark the Benjamini–Hochberg discoveries: the r smallest of m p-values, all at most α r / m.

    The false discovery rate is at most `alpha` if they are independent or positively dependent.
    """
    # The slack keeps a Monte Carlo p-value that equals its threshold from being lost to rounding.
    return e_bh(1e-12 - np.log(np.maximum(pvalues, np.finfo(float).tiny)), alpha)
