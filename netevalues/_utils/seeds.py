"""Seeds: one whole number stands for all the random numbers of a result."""

import secrets
from numbers import Integral

import numpy as np

from .errors import InputError

Seed = int | np.random.Generator | None

_BITS = 48  # exact as a number in any reader of JSON


def choose_seed(seed: Seed) -> int:
    """The number to keep in a result: `seed`, one drawn from that Generator, or a fresh one."""
    if isinstance(seed, np.random.Generator):
        return int(seed.integers(2**_BITS))
    if seed is not None and (not isinstance(seed, Integral) or seed < 0):
        raise InputError(
            f"seed={seed!r} must be a whole number from 0 up, a numpy Generator, or None for a "
            "fresh one"
        )
    return secrets.randbits(_BITS) if seed is None else int(seed)
