"""The largest value of a smooth function of the groups' densities."""

from collections.abc import Callable
from itertools import product

import numpy as np
from scipy.optimize import minimize

from netevalues._utils.arrays import Floats, Ints
from netevalues._utils.errors import InputError

from .binomial import density_grid

Objective = Callable[[Floats], Floats]  # from rows of densities to a value for each
Bounds = tuple[float, float]  # the lowest and the highest density

MAX_GROUPS = 50

_ALL_CORNERS_TO = 10  # groups
_STARTS = 4  # the best candidates, from which to climb
_STEP = 1e-6  # of a finite difference
_POLISH = {"maxfun": 50, "ftol": 1e-13, "gtol": 1e-8}


def _check(sizes: Ints, bounds: Bounds) -> Bounds:
    try:
        low, high = map(float, bounds)
    except (TypeError, ValueError):
        low = high = np.nan
    if not 0 <= low < high <= 1:
        raise InputError(f"bounds={bounds!r} must be (low, high), with 0 <= low < high <= 1")
    if len(sizes) > MAX_GROUPS:
        raise InputError(
            f"a worst case is sought for at most {MAX_GROUPS} groups, not {len(sizes)}; "
            "evaluate pointwise_gap, redundancy or regret at densities of your choice"
        )
    return low, high


def _candidates(sizes: Ints, low: float, high: float) -> Floats:
    """The diagonal, the corners, and points with one density for small groups and one for large."""
    count = len(sizes)
    diagonal = density_grid(int(sizes.sum()), 0.5, low, high)
    points = [np.repeat(diagonal[:, None], count, axis=1)]
    if count <= _ALL_CORNERS_TO:
        points.append(np.array(list(product((low, high), repeat=count))))
    levels = np.linspace(low, high, max(5, 64 // count + 1))
    pairs = np.array(list(product(levels, repeat=2)))
    ranks = np.argsort(np.argsort(sizes))
    points += [pairs[:, (ranks >= cut).astype(int)] for cut in range(1, count)]
    return np.concatenate(points)


def _climb(objective: Objective, start: Floats, sizes: Ints, low: float, high: float) -> float:
    """Scan the whole range of each density in turn, then follow the gradient."""
    point = start
    for group, size in enumerate(sizes):
        line = np.append(point[group], density_grid(int(size), 0.5, low, high))
        points = np.where(np.arange(len(sizes)) == group, line[:, None], point)
        point = points[objective(points).argmax()]
    scale = max(abs(objective(point[None])[0]), 1e-9)

    def descent(p: Floats) -> tuple[float, Floats]:
        steps = np.where(2 * p > low + high, -_STEP, _STEP) * (high - low)
        values = -objective(np.vstack([p, p + np.diag(steps)]).clip(low, high)) / scale
        return values[0], (values[1:] - values[0]) / steps

    best = minimize(descent, point, jac=True, bounds=[(low, high)] * len(sizes), options=_POLISH).x
    return float(objective(np.array([point, best]).clip(low, high)).max())


def maximum(objective: Objective, sizes: Ints, bounds: Bounds) -> float:
    """The largest value found with every density within `bounds`. It is attained at a point."""
    low, high = _check(sizes, bounds)
    points = _candidates(sizes, low, high)
    # Mirror images have equal values, and one of each is enough.
    _, order = np.unique(-objective(points).round(10), return_index=True)
    return max(_climb(objective, start, sizes, low, high) for start in points[order[:_STARTS]])
