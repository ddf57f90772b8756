"""The pseudo prior: the law of the pooled density under the alternative, used as a null prior."""

import math
from numbers import Integral
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc

from netevalues._utils.arrays import Floats
from netevalues._utils.errors import InputError, check_choice
from netevalues.engine import Beta, DiscretePrior, PriorLike

from .binomial import log_mixture
from .marginals import MAX_OBSERVATIONS, Marginals, convolve, gaussian_like
from .quadrature import Atoms, beta_atoms, histogram_atoms

Method = Literal["convolution", "high_resolution", "gaussian"]

_MOST_SCALED = 4_000_000  # observations in the enlarged groups, where nothing is convolved in full
_POINTS = 20_000  # of a density, by default


def _shapes(marginals: Marginals, group: int) -> tuple[float, float]:
    """The Beta density of a group. As groups grow, NML's law tends to Jeffreys' prior."""
    prior = marginals.prior
    if not isinstance(prior, Beta):
        return 0.5, 0.5
    index = group if prior.per_group else ()
    return float(prior.a[index]), float(prior.b[index])


def _check_scale(marginals: Marginals, scale: int, limit: int) -> None:
    most = limit // marginals.size
    if not isinstance(scale, Integral) or not 1 <= scale <= most:
        raise InputError(f"scale={scale!r} must be a whole number from 1 to {most} for these sizes")


def _enlarged(marginals: Marginals, scale: int) -> Marginals:
    if isinstance(marginals.prior, DiscretePrior):
        raise InputError(
            "a DiscretePrior has no law for larger groups, so no high-resolution form; "
            "use the direct convolution, which is the default"
        )
    return Marginals(marginals.sizes * scale, marginals.prior)


def log_pseudo_total(marginals: Marginals, scale: int | None) -> Floats:
    """ln W_pseudo(t) for every t: from groups `scale` times as large, or else in the limit."""
    budget = round(2000 / math.sqrt(len(marginals.kinds) + 2))
    if scale is not None:
        _check_scale(marginals, scale, _MOST_SCALED)
    enlarged = None if scale is None else _enlarged(marginals, scale)

    def atoms(group: int) -> Atoms:
        size = int(marginals.sizes[group])
        if enlarged:
            logs = enlarged.log_pmf(group)
            return Atoms(np.linspace(0, 1, len(logs)), logs, size).thinned(budget)
        if isinstance(marginals.prior, DiscretePrior):
            return histogram_atoms(marginals.log_pmf(group)).thinned(budget)
        return beta_atoms(size, *_shapes(marginals, group))

    pooled = marginals.add_up(atoms, lambda left, right: left.pooled_with(right).thinned(budget))
    return log_mixture(marginals.size, pooled.p, pooled.log_weights)


def _log_cell_masses(marginals: Marginals, group: int, scale: int) -> Floats:
    """A group's density, with its mass moved to the nearest of the points j / (scale · size)."""
    size = int(marginals.sizes[group])
    edges = ((np.arange(scale * size + 2) - 0.5) / (scale * size)).clip(0, 1)
    if isinstance(marginals.prior, DiscretePrior):
        sums = np.append(0, np.exp(marginals.log_pmf(group)).cumsum())
        below = np.interp(edges, np.linspace(0, 1, size + 2), sums)
    else:
        below = betainc(*_shapes(marginals, group), edges)
    with np.errstate(divide="ignore"):
        return np.log(np.diff(below).clip(0))


def pseudo_prior(
    sizes: ArrayLike, prior: PriorLike, method: Method = "convolution", *, scale: int | None = None
) -> tuple[Floats, Floats]:
    """The density of the pseudo prior on the null's p: points in [0, 1], and its values there.

    Parameters
    ----------
    sizes, prior
        As in `null_prior`.
    method
        "high_resolution" is the paper's w¹: W₀* for groups `scale` times as large, rescaled.
        "convolution" is w², the density of Σ nᵢpᵢ / n, and the limit of w¹. For NML each pᵢ has
        Jeffreys' density, and for a `DiscretePrior` a histogram with a bin for each count.
        "gaussian" has the mean and variance of w².
    scale
        The points are 1 / (scale · n) apart. By default there are about 20,000.

    Returns
    -------
    p, density : numpy.ndarray
        Evenly spaced points from 0 to 1, and the density at each.

    Raises
    ------
    InputError
        As `null_prior` does; if `method` is not known, or is "high_resolution" for a
        `DiscretePrior`; or if `scale` is not a whole number that keeps scale · n within 200,000.

    Examples
    --------
    >>> import netevalues as ne
    >>> p, density = ne.diagnostics.pseudo_prior([10, 10], "uniform")
    >>> p[5000].item(), density[5000].round(3).item()
    (0.25, 1.0)
    """
    check_choice("method", method, Method)
    marginals = Marginals.of(sizes, prior)
    scale = math.ceil(_POINTS / marginals.size) if scale is None else scale
    _check_scale(marginals, scale, MAX_OBSERVATIONS)
    if method == "high_resolution":
        logs = _enlarged(marginals, scale).log_total
    else:
        logs = marginals.add_up(lambda group: _log_cell_masses(marginals, group, scale), convolve)
    if method == "gaussian":
        logs = gaussian_like(logs)
    return np.linspace(0, 1, len(logs)), np.exp(logs) * (len(logs) - 1)
