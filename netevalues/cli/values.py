"""The values that flags take: times, windows and priors."""

import math
import os
import re
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Literal, cast

import click

import netevalues as ne
from netevalues.spikes.data.time_units import ANY_UNIT, SECONDS_IN, unit_spelled

if TYPE_CHECKING:
    from netevalues.engine import PriorLike

_TIME = re.compile(rf"([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d{{1,2}})?) *({ANY_UNIT})?")
_PRIORS = ("adaptive", "uniform", "jeffreys", "nml")


@dataclass(frozen=True)
class Duration:
    """A window given in seconds rather than in bins."""

    seconds: float


def seconds(text: str) -> float:
    """A time such as 5ms, 2min or 0.25, which is in seconds."""
    found = _TIME.fullmatch(text.strip().lower())
    if not found:
        raise ValueError(f"{text!r} is not a time; give seconds, or a unit as in 5ms, 30s or 2min")
    return float(Decimal(found[1]) * SECONDS_IN[unit_spelled(found[2] or "") or "s"])


def positive(text: str) -> float:
    """A finite number above 0."""
    if not 0 < float(text) < math.inf:
        raise ValueError(f"{text!r} is not a positive number")
    return float(text)


def level(text: str) -> float:
    """A significance level."""
    if not 0 < float(text) < 1:
        raise ValueError(f"{text!r} does not lie between 0 and 1; 5 % is 0.05")
    return float(text)


def window(text: str) -> Literal["auto"] | int | Duration:
    """The word auto, a number of bins, or a time with its unit."""
    if text == "auto":
        return "auto"
    if text.isdecimal():
        return int(text)
    if not text[-1:].isalpha() or not _TIME.fullmatch(text.lower()):
        raise ValueError(f"{text!r} is not auto, a whole number of bins, or a time such as 2s")
    return Duration(seconds(text))


def prior(text: str) -> "PriorLike":
    """A prior's name, or beta:A,B."""
    name, _, shapes = text.lower().partition(":")
    if text.lower() in _PRIORS:
        return cast("PriorLike", name)
    if name != "beta" or shapes.count(",") != 1:
        raise ValueError(f"{text!r} is not known; use {', '.join(_PRIORS)} or beta:A,B")

    return ne.Beta(*map(positive, shapes.split(",")))


class Choice(click.Choice):
    """One of some words, in any letter case."""

    def __init__(self, *words: str) -> None:
        super().__init__(words, case_sensitive=False)


class HomePath(click.Path):
    """A path whose ~ is expanded, which a shell leaves alone in --ledger=~/study.json."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return super().convert(os.path.expanduser(value), param, ctx)
