"""The growth-optimal e-variable for the canonical null.

Against a null mixture with law V on the total, the Bayes factor is the microcanonical e-value
times W₀*(t) / V(t). So the null prior w₀* is the one whose V lies nearest to W₀* in divergence:
the reverse information projection. It is found by a primal-dual interior-point method, on a grid
that is refined where the null mean peaks. The result is divided by a certified bound on its null
mean, so validity depends on none of the solver's constants.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import LinAlgError, solveh_banded

from netevalues._utils.arrays import Floats
from netevalues._utils.errors import InputError
from netevalues.engine import PriorLike, as_counts

from .binomial import Binomials, angle, density_grid
from .bound import log_null_mean_bound
from .marginals import Marginals, mean_under

MAX_OBSERVATIONS = 20_000

_TOLERANCE = 1e-9  # nats of e-power that may be left
_ROUNDS = 12  # of refining the grid, at most
_SMALL_GRID = 200  # up to this many points all are kept, which steadies the refinement
_STEPS = 150  # Newton steps in a round
_DRIFT = 30.0  # the factor by which a slack may stray from its aim
# This much of a flat law is added to W₀*. It costs at most as many nats, and at totals that the
# prior all but rules out it keeps the e-value from being traded away for no visible gain.
_FLOOR = 1e-11


@dataclass(frozen=True, eq=False)
class CanonicalSolution:
    """The null prior w₀*, and the e-variable that is made from it.

    Attributes
    ----------
    p, weights
        The densities on which the null prior sits, and their probabilities.
    log_factors
        For each total, ln e of the canonical e-variable less that of the microcanonical one.
    gain
        The e-power that these factors add, in nats.
    gap
        A bound on the e-power that any e-variable could still add, in nats.
    """

    p: Floats
    weights: Floats
    log_factors: Floats
    gain: float
    gap: float


def _fit(target: Floats, p: Floats, steps: int) -> tuple[Floats, Floats]:
    """Weights on `p`, and their V, that maximise Σ target · ln V − Σ weights.

    At the optimum each p has null mean + slack = 1 and weight × slack = 0. That product is aimed
    at a level times the first weight, so that the tails converge with the centre, and the level
    falls after each long step.
    """
    binomials = Binomials(len(target) - 1, p)
    first = np.gradient(angle(p))
    for _ in range(10):
        first *= binomials.means(target / binomials.mixture(first))
    weights, slack, level = first, np.ones(len(p)), 1.0
    for _ in range(steps):
        law = binomials.mixture(weights)
        excess = binomials.means(target / law) - 1
        if level < _TOLERANCE / 20 and excess.max() < _TOLERANCE / 10:
            break
        aim = level * first / weights
        slack = slack.clip(aim / _DRIFT, aim * _DRIFT)
        system = binomials.gram(target / law**2)
        system[0] += slack / weights
        try:
            move = solveh_banded(system, excess + aim, lower=True, check_finite=False)
        except LinAlgError:  # rounding allows no further step
            break
        fall = max(-(move / weights).min() / 0.9, -2 * (binomials.mixture(move) / law).min())
        length = 1 / max(1, fall)
        slack = np.maximum(aim - slack * move / weights, slack / 10)
        weights = weights + length * move
        if length > 0.5:
            level = max(level / (8 if length == 1 else 3), _TOLERANCE / 100)
    return weights, binomials.mixture(weights)


def _refined(p: Floats, factors: Floats) -> Floats:
    """Points about each peak of the null mean above 1, and those of `p` where it is near 1."""
    finer = np.interp(np.arange(8 * len(p) - 7) / 8, np.arange(len(p)), p)
    means = np.pad(Binomials(len(factors) - 1, finer).means(factors), 1)
    inner = means[1:-1]
    peaks = (inner > 1 + _TOLERANCE / 4) & (inner >= means[:-2]) & (inner >= means[2:])
    near = (peaks.nonzero()[0][:, None] + [-1, 0, 1]).clip(0, len(finer) - 1)
    return np.union1d(p[1 - inner[::8] < inner.max() - 1], finer[near])


def solve(log_total: Floats, rounds: int = _ROUNDS, steps: int = _STEPS) -> CanonicalSolution:
    """The solution for W₀* = exp(log_total). It is valid after any number of rounds and steps."""
    size = len(log_total) - 1
    total = np.exp(log_total)
    target = total + _FLOOR / (size + 1)
    p = grid = density_grid(size, 0.5)
    # The microcanonical e-variable is valid too, so it stands until something beats it.
    log_factors, gain, ceiling = np.zeros(size + 1), 0.0, math.inf
    for _ in range(rounds):
        weights, law = _fit(target, p, steps)
        divergence = mean_under(log_total, log_total - np.log(law / weights.sum()))
        if divergence < ceiling:
            ceiling, null_prior = divergence, (p, weights / weights.sum())
        candidate = np.log(target / law)
        candidate -= log_null_mean_bound(candidate)
        if total @ candidate > gain:
            log_factors, gain = candidate, float(total @ candidate)
        if ceiling - gain < _TOLERANCE:
            break
        p = np.union1d(p if len(p) <= _SMALL_GRID else grid, _refined(p, target / law))
    return CanonicalSolution(*null_prior, log_factors, gain, max(ceiling - gain, 0.0))


@lru_cache(16)
def _remembered(log_total: bytes) -> CanonicalSolution:
    solution = solve(np.frombuffer(log_total))
    for array in (solution.p, solution.weights, solution.log_factors):
        array.flags.writeable = False
    return solution


def canonical_solution(sizes: ArrayLike, prior: PriorLike) -> CanonicalSolution:
    """Solve for w₀*, the null prior of the canonical growth-optimal e-variable.

    The Bayes factor against that prior is divided by a certified bound on its largest null mean
    over all p in [0, 1]. Where that would leave less e-power than the microcanonical e-variable
    has, the factors are all 1 instead.

    Parameters
    ----------
    sizes
        The size of each group; at most 20,000 in all.
    prior
        "uniform", "jeffreys", "nml", a `Beta` or a `DiscretePrior`.

    Returns
    -------
    CanonicalSolution
        The prior w₀* that minimises KL(W₀* ‖ ∫ Binomial(n, p) w₀(p) dp), its e-variable, and a
        bound on the e-power that the solver left.

    Raises
    ------
    InputError
        As `null_prior` does, or if the sizes add up to over 20,000.

    Examples
    --------
    >>> import netevalues as ne
    >>> solution = ne.diagnostics.canonical_solution([10, 10], "uniform")
    >>> round(solution.gain, 7), solution.gap < 1e-8
    (8.78e-05, True)
    """
    if (size := as_counts(sizes, "sizes").sum(dtype=float)) > MAX_OBSERVATIONS:
        raise InputError(
            f"the sizes add up to {size:,.0f} and the canonical solution stops at "
            f"{MAX_OBSERVATIONS:,}; the microcanonical e-value is valid for the same null at any "
            "size, and nearly as powerful: ask for 'microcanonical'"
        )
    return _remembered(Marginals.of(sizes, prior).log_total.tobytes())
