"""Merging the units' e-values into one.

The arithmetic mean of e-values is an e-value under any dependence, and the product of independent
ones is an e-value: Vovk and Wang (2021), "E-values: calibration, combination and applications",
Annals of Statistics 49, 1736–1754. If E[e] ≤ 1 then E[1 − λ + λe] ≤ 1 for each λ in [0, 1], so
Π (1 − λ + λe) over independent units is one too. It is the likelihood ratio of a sparse mixture,
in which each unit changes with probability λ.
"""

import numpy as np

from netevalues._utils.arrays import Floats
from netevalues.engine.merging import log_mean


def over_units(log_evalues: Floats, independent: bool) -> float:
    """ln of the mean of the units' e-values or, if they are independent, of a mean of products.

    The plain product suits a change in all units, and is lost among steady ones, each of which
    takes a little away. So it gets a third of the weight, beside the mean (one unit changes) and
    the sparse mixtures (some do).
    """
    mean = log_mean(log_evalues)
    if not independent or len(log_evalues) == 1:
        return mean
    # λ = 1/2, 1/8, 1/32, … down to about one unit: within a factor of 2 of any share between.
    shares = 0.5 ** np.arange(1, np.log2(len(log_evalues)) + 1, 2)[:, None]
    sparse = np.logaddexp(np.log1p(-shares), np.log(shares) + log_evalues).sum(axis=1)
    return log_mean([mean, log_evalues.sum(), log_mean(sparse)])


def merging_words(units: int, independent: bool) -> str:
    """How `over_units` merged."""
    if units == 1:
        return ""
    if independent:
        return "; units multiplied, as they are declared independent"
    return "; units averaged, which is valid under any dependence"
