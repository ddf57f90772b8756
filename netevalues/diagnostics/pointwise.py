"""How the variables fare when each group has a fixed density: at a point, and at the worst one."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import entr

from netevalues._utils.arrays import Floats
from netevalues._utils.errors import InputError
from netevalues.engine import PriorLike

from .expectation import TotalMean
from .marginals import Marginals, code_lengths
from .power import Kind, log_factors
from .search import Bounds, Objective, maximum


def _full_marginals(sizes: ArrayLike, prior: PriorLike) -> Marginals:
    marginals = Marginals.of(sizes, prior)
    for group in marginals.kinds:
        if (logs := marginals.log_pmf(group)).min() == -np.inf:
            raise InputError(
                f"the prior rules out {logs.argmin()} ones in group {group}, so its loss at fixed "
                "densities is infinite; give every count some probability"
            )
    return marginals


def _at(objective: Objective, p: ArrayLike, groups: int) -> float | Floats:
    """The objective at one point, or at each of an array of them."""
    try:
        points = np.asarray(p, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"p={p!r} is not an array of numbers; give one per group") from None
    if points.shape[-1:] != (groups,):
        raise InputError(f"p has shape {points.shape}; give a density for each of {groups} groups")
    if (bad := points[~((points >= 0) & (points <= 1))]).size:
        raise InputError(f"p holds {bad[0]}; densities lie from 0 to 1")
    values = objective(points.reshape(-1, groups))
    return float(values[0]) if points.ndim == 1 else values.reshape(points.shape[:-1])


def _entropy(p: Floats) -> Floats:
    return entr(p) + entr(1 - p)


def _gap(marginals: Marginals, scale: int | None) -> Objective:
    return TotalMean(marginals.sizes, log_factors(marginals, "pseudo", scale))


def _redundancy(marginals: Marginals) -> Objective:
    sizes = marginals.sizes
    lengths = {
        group: TotalMean(sizes[[group]], code_lengths(marginals.log_pmf(group)))
        for group in marginals.kinds
    }

    def objective(p: Floats) -> Floats:
        result = -(_entropy(p) * sizes).sum(axis=1)
        for group, length in lengths.items():
            alike = p[:, marginals.kinds[group]]
            distinct, which = np.unique(alike.ravel(), return_inverse=True)
            result += length(distinct[:, None])[which].reshape(alike.shape).sum(axis=1)
        return result

    return objective


def _regret(marginals: Marginals, kind: Kind, scale: int | None) -> Objective:
    """The ideal e-variable divides by the null at the pooled density, whose cost is its entropy."""
    sizes, size = marginals.sizes, marginals.size
    factors = log_factors(marginals, kind, scale)
    null_length = TotalMean(sizes, code_lengths(marginals.log_total - factors))
    excess = _redundancy(marginals)
    return lambda p: excess(p) - null_length(p) + size * _entropy((p @ sizes / size).clip(0, 1))


def pointwise_gap(
    sizes: ArrayLike, prior: PriorLike, p: ArrayLike, *, scale: int | None = None
) -> float | Floats:
    """r′(p): the mean of ln S_pseudo − ln S_mic at the densities `p`, in nats. It can be negative.

    The arguments, the form of the result and the errors are those of `regret`.

    Examples
    --------
    >>> import netevalues as ne
    >>> round(ne.diagnostics.pointwise_gap([10, 10], "uniform", [0.2, 0.8]), 4)
    0.0524
    """
    marginals = _full_marginals(sizes, prior)
    return _at(_gap(marginals, scale), p, len(marginals.sizes))


def redundancy(sizes: ArrayLike, prior: PriorLike, p: ArrayLike) -> float | Floats:
    """The mean extra code length of the prior over that of the true densities `p`, in nats.

        RED(p) = KL(P_p ‖ P̄), for the prior's marginal law P̄

    The arguments, the form of the result and the errors are those of `regret`.

    Examples
    --------
    >>> import netevalues as ne
    >>> round(ne.diagnostics.redundancy([10, 10], "uniform", [0.2, 0.8]), 4)
    1.5519
    """
    marginals = _full_marginals(sizes, prior)
    return _at(_redundancy(marginals), p, len(marginals.sizes))


def regret(
    sizes: ArrayLike,
    prior: PriorLike,
    p: ArrayLike,
    kind: Kind = "microcanonical",
    *,
    scale: int | None = None,
) -> float | Floats:
    """The mean ln e that is lost by not knowing the true densities `p`, in nats.

    The best e-variable for a known p has mean log Σ nᵢ KL(pᵢ ‖ p̄), for the pooled density p̄.

        REG(p) = Σ nᵢ KL(pᵢ ‖ p̄) − E_p ln S

    Parameters
    ----------
    sizes, prior, kind, scale
        As in `e_power`.
    p
        A density for each group, which gives a float. Or an array of such points along its last
        axis, which gives an array.

    Returns
    -------
    float or numpy.ndarray
        The value at the point `p`, or at each of an array of points.

    Raises
    ------
    InputError
        As `e_power` does; if `p` does not hold a density from 0 to 1 for each group; or if the
        prior rules out a count, which makes the loss infinite.

    Examples
    --------
    >>> import netevalues as ne
    >>> round(ne.diagnostics.regret([10, 10], "uniform", [0.2, 0.8]), 4)
    1.057
    """
    marginals = _full_marginals(sizes, prior)
    return _at(_regret(marginals, kind, scale), p, len(marginals.sizes))


def worst_case_gap(
    sizes: ArrayLike, prior: PriorLike, *, bounds: Bounds = (0.0, 1.0), scale: int | None = None
) -> float:
    """r′: the largest `pointwise_gap`.

    The arguments, the form of the result and the errors are those of `worst_case_regret`.

    Examples
    --------
    >>> import netevalues as ne
    >>> round(ne.diagnostics.worst_case_gap([10, 10], "uniform"), 4)
    0.1376
    """
    marginals = _full_marginals(sizes, prior)
    return maximum(_gap(marginals, scale), marginals.sizes, bounds)


def worst_case_redundancy(
    sizes: ArrayLike, prior: PriorLike, *, bounds: Bounds = (0.0, 1.0)
) -> float:
    """The largest `redundancy`.

    The arguments, the form of the result and the errors are those of `worst_case_regret`.

    Examples
    --------
    >>> import netevalues as ne
    >>> round(ne.diagnostics.worst_case_redundancy([10, 10], "uniform"), 4)  # 2 ln 11
    4.7958
    """
    marginals = _full_marginals(sizes, prior)
    return maximum(_redundancy(marginals), marginals.sizes, bounds)


def worst_case_regret(
    sizes: ArrayLike,
    prior: PriorLike,
    kind: Kind = "microcanonical",
    *,
    bounds: Bounds = (0.0, 1.0),
    scale: int | None = None,
) -> float:
    """The largest `regret` over a region of densities, for up to 50 groups.

    The search climbs from the best corners and grid points. Its result is attained at some
    point, but is not certified to be the global maximum.

    Parameters
    ----------
    sizes, prior, kind, scale
        As in `e_power`.
    bounds
        The range of every group's density, ends included.

    Returns
    -------
    float
        The largest value found, in nats.

    Raises
    ------
    InputError
        As `regret` does; if `bounds` is not a range within [0, 1]; or for over 50 groups.

    Examples
    --------
    >>> import netevalues as ne
    >>> round(ne.diagnostics.worst_case_regret([10, 10], "uniform", bounds=(0.1, 0.9)), 4)
    1.6513
    """
    marginals = _full_marginals(sizes, prior)
    return maximum(_regret(marginals, kind, scale), marginals.sizes, bounds)
