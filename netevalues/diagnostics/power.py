"""The three variables of the paper, and how they grow when the prior is right.

Each is the microcanonical e-variable times a factor that depends on the total alone.
"""

import math
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from netevalues._utils.arrays import Floats
from netevalues._utils.errors import InputError, check_choice
from netevalues.engine import PriorLike, to_evalue

from .bound import log_null_mean_bound
from .canonical import canonical_solution
from .marginals import Marginals, code_lengths, gaussian_like, mean_under
from .pseudo import log_pseudo_total

Kind = Literal["microcanonical", "canonical", "pseudo"]


def log_factors(marginals: Marginals, kind: Kind, scale: int | None = None) -> Floats:
    """For each total, the log of the variable of this kind over the microcanonical one."""
    check_choice("kind", kind, Kind)
    if kind == "pseudo":
        return marginals.log_total - log_pseudo_total(marginals, scale)
    if scale is not None:
        raise InputError(f"scale={scale!r} applies to kind='pseudo' only; leave it out")
    if kind == "canonical":
        return canonical_solution(marginals.sizes, marginals.prior).log_factors
    return np.zeros(marginals.size + 1)


def _entropy(log_law: Floats) -> float:
    """That of a sequence which is uniform given its count, where the count has this law."""
    return mean_under(log_law, code_lengths(log_law))


def null_prior(sizes: ArrayLike, prior: PriorLike, *, log: bool = False) -> Floats:
    """W₀* = W₁ * … * W_k, the growth-optimal prior on the totals 0, …, n.

    Parameters
    ----------
    sizes
        The size of each group; at most 200,000 in all.
    prior
        "uniform", "jeffreys", "nml", a `Beta` or a `DiscretePrior`.
    log
        Return natural logs, which keep the tails that underflow.

    Returns
    -------
    numpy.ndarray
        The probability of each total, or its log.

    Raises
    ------
    InputError
        If the sizes are not counts, or add up to 0 or to over 200,000; or if the prior depends on
        the total, as "adaptive" does, or does not fit the groups.

    Examples
    --------
    >>> import netevalues as ne
    >>> (12 * ne.diagnostics.null_prior([2, 3], "uniform")).round(9).tolist()
    [1.0, 2.0, 3.0, 3.0, 2.0, 1.0]
    """
    logs = Marginals.of(sizes, prior).log_total
    return logs if log else np.exp(logs)


def gaussian_null_prior(sizes: ArrayLike, prior: PriorLike, *, log: bool = False) -> Floats:
    """The discrete Gaussian approximation of `null_prior`.

    It is far off in the tails, where sparse data lie, so it does not make an e-value.

        W(t) ∝ exp(−(t − μ)² / 2σ²), for the mean μ and the variance σ² of W₀*

    The arguments, the form of the result and the errors are those of `null_prior`.

    Examples
    --------
    >>> import netevalues as ne
    >>> ne.diagnostics.gaussian_null_prior([1, 1], "uniform").round(3).tolist()
    [0.212, 0.576, 0.212]
    """
    logs = gaussian_like(Marginals.of(sizes, prior).log_total)
    return logs if log else np.exp(logs)


def e_power(
    sizes: ArrayLike, prior: PriorLike, kind: Kind = "microcanonical", *, scale: int | None = None
) -> float:
    """The mean log of a variable when the data come from the prior, in nats.

    Parameters
    ----------
    sizes, prior
        As in `null_prior`.
    kind
        "microcanonical" or "canonical" for the e-values of `contingency_test`, or "pseudo" for
        S_pseudo, which is not an e-value. They are in rising order of e-power.
    scale
        Take the pseudo prior from groups this many times as large, and not in the limit.

    Returns
    -------
    float
        E ln S under the prior's marginal law P̄.

    Raises
    ------
    InputError
        As `null_prior` does; if `kind` is not known, or is "canonical" for over 20,000
        observations; or if `scale` is out of range, or given with another kind than "pseudo" or
        with a `DiscretePrior`.

    Examples
    --------
    >>> import netevalues as ne
    >>> round(ne.diagnostics.e_power([10, 10], "uniform"), 10)
    1.2145188723
    """
    marginals = Marginals.of(sizes, prior)
    extra = mean_under(marginals.log_total, log_factors(marginals, kind, scale))
    alternative = math.fsum(
        len(alike) * _entropy(marginals.log_pmf(group)) for group, alike in marginals.kinds.items()
    )
    return _entropy(marginals.log_total) - alternative + extra


def gap(sizes: ArrayLike, prior: PriorLike, *, scale: int | None = None) -> float:
    """r: the pseudo e-power less the microcanonical one, in nats.

    It bounds what the canonical e-variable can gain over the microcanonical one.

        r = KL(W₀* ‖ W_pseudo), between the two laws of the total

    The arguments, the form of the result and the errors are those of `e_power`.

    Examples
    --------
    >>> import netevalues as ne
    >>> round(ne.diagnostics.gap([10, 10], "uniform"), 10)
    0.0015919052
    """
    marginals = Marginals.of(sizes, prior)
    return max(mean_under(marginals.log_total, log_factors(marginals, "pseudo", scale)), 0.0)


def largest_null_mean(
    sizes: ArrayLike, prior: PriorLike, kind: Kind, *, scale: int | None = None
) -> float:
    """A certified bound on a variable's mean under the null, over all p in [0, 1].

    It is within a millionth of the largest mean.

    Parameters
    ----------
    sizes, prior, kind, scale
        As in `e_power`.

    Returns
    -------
    float
        No less than the largest E_p S. An e-variable gives 1, to that accuracy.

    Raises
    ------
    InputError
        As `e_power` does.

    Examples
    --------
    >>> import netevalues as ne
    >>> round(ne.diagnostics.largest_null_mean([10, 10], "uniform", "pseudo"), 3)
    1.041
    """
    return to_evalue(log_null_mean_bound(log_factors(Marginals.of(sizes, prior), kind, scale)))
