"""Whether numbers run as times do: rising up to any padding, mostly rising, or evenly spaced."""

import numpy as np
from numpy.typing import NDArray

from netevalues._utils.arrays import Floats

_MOSTLY = 0.9  # of the steps rise, also where units or trials follow one another


def evenly_spaced(values: np.ndarray, fewest: int, rtol: float = 1e-3) -> bool:
    """Whether the values take at least `fewest` steps, all alike, as a clock does."""
    steps = np.diff(values.astype(float))
    return len(steps) >= fewest and bool(np.allclose(steps, steps[0], rtol=rtol, atol=0))


def zero_padding(times: Floats) -> NDArray[np.bool_]:
    """Mark the zeros that end a row. One that follows a negative time, or is alone, is a spike."""
    trailing = np.logical_and.accumulate((times == 0)[:, ::-1], axis=1)[:, ::-1]
    padded = (times > 0).any(axis=1) | (trailing.sum(axis=1) > 1)
    return trailing & padded[:, None]


def rises(rows: np.ndarray) -> bool:
    """Whether each row's times rise up to its padding."""
    times = np.asarray(rows, dtype=float)
    times = np.where(zero_padding(times), np.nan, times)
    return not (times[:, 1:] <= times[:, :-1]).any()


def mostly_rises(values: np.ndarray) -> bool:
    """Whether the values rise as times do."""
    steps = np.diff(values[values == values].astype(float))
    return not len(steps) or bool((steps >= 0).mean() >= _MOSTLY and (steps > 0).mean() > 0.5)
