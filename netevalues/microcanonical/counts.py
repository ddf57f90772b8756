"""How many configurations have each pair of values of two statistics."""

import math
import reprlib
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sized
from numbers import Number, Real
from typing import Any

import numpy as np

from netevalues._utils.errors import InputError
from netevalues._utils.progress import progress_bar

Statistic = Callable[[Any], Any]
Pair = tuple[Hashable, Hashable]

MAX_CONFIGURATIONS = 2**22


def _frozen(value: Any) -> Any:
    """The same value in plain Python types, with arrays and lists as tuples."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, tuple | list):
        return tuple(map(_frozen, value))
    if isinstance(value, float) and math.isnan(value):
        raise InputError("a statistic has the value NaN, which equals nothing; use None for it")
    return frozenset(value) if isinstance(value, set) else value


def values_of(configuration: Any, null: Statistic, alternative: Statistic) -> Pair:
    """Both statistics of one configuration."""
    pair = _frozen(null(configuration)), _frozen(alternative(configuration))
    try:
        hash(pair)
    except TypeError:
        raise InputError(
            f"the statistics have the values {reprlib.repr(pair)}, which cannot be counted; "
            "return numbers, strings, or tuples or arrays of them"
        ) from None
    return pair


def _identity(configuration: Any) -> Hashable | None:
    """What tells a configuration from the others, where its type makes that plain."""
    if isinstance(configuration, np.ndarray) and configuration.dtype != object:
        return configuration.shape, configuration.dtype, configuration.tobytes()
    if isinstance(configuration, tuple | list):
        plain = all(isinstance(item, int | float | str) for item in configuration)
        return tuple(configuration) if plain else None
    return configuration if isinstance(configuration, Number | str | frozenset) else None


def enumerated(space: Iterable[Any], null: Statistic, alternative: Statistic) -> dict[Pair, float]:
    """The log count of each pair, from one pass over the space."""
    if not isinstance(space, Iterable):
        raise InputError(f"space={space!r} is not iterable; give every configuration once")
    too_large = InputError(
        f"the space has more than {MAX_CONFIGURATIONS:,} configurations; "
        "give counts= or log_counts= from a formula instead"
    )
    try:
        size = len(space) if isinstance(space, Sized) else None
    except OverflowError:
        raise too_large from None
    if size is not None and size > MAX_CONFIGURATIONS:
        raise too_large
    counts: Counter[Pair] = Counter()
    seen = set()
    with progress_bar("Counting", size, " configurations") as bar:
        for index, configuration in enumerate(space):
            if index == MAX_CONFIGURATIONS:
                raise too_large
            if (identity := _identity(configuration)) in seen:
                raise InputError(
                    f"the space repeats {reprlib.repr(configuration)}; give each configuration once"
                )
            if identity is not None:
                seen.add(identity)
            counts[values_of(configuration, null, alternative)] += 1
            bar.update()
    if not counts:
        raise InputError("the space is empty; a generator can be used only once, so make it anew")
    return {pair: math.log(count) for pair, count in counts.items()}


def is_amount(value: Any, least: float = 0) -> bool:
    """Whether `value` is a number from `least` up, short of infinity. It may overflow a float."""
    return isinstance(value, Real) and not value < least and value < math.inf


def checked(counts: object, *, logs: bool) -> dict[Pair, float]:
    """The log count of each pair that occurs, from a user's counts or their logs."""
    name = "log_counts" if logs else "counts"
    if not hasattr(counts, "items"):
        raise InputError(f"{name} must be a mapping keyed by (null value, alternative value)")
    none = -math.inf if logs else 0
    result = {}
    for pair, count in counts.items():
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise InputError(
                f"{name} has the key {pair!r}; each key is (null value, alternative value)"
            )
        if not is_amount(count, none):
            wanted = "the natural log of a count" if logs else "a finite count, 0 or more"
            raise InputError(f"{name}[{pair!r}] is {count!r}; give {wanted}")
        if count != none:
            result[_frozen(pair)] = float(count) if logs else math.log(count)
    return result
