"""The package's errors, and the argument checks that every layer shares."""

import shlex
from collections.abc import Collection
from dataclasses import dataclass
from numbers import Real
from typing import Any, get_args


@dataclass(frozen=True)
class Option:
    """A setting that settles an error, and perhaps the value to give it.

    `flag` is how the command line spells both, where that is not plain from the keyword.

    Examples
    --------
    >>> print(Option("header", False), "or", Option("t_start", flag="--start"))
    header=False (--no-header) or t_start= (--start)
    """

    keyword: str
    value: object = ...
    flag: str | None = None

    def as_flag(self) -> str:
        """The setting as the command line spells it."""
        name = self.keyword.replace("_", "-")
        if self.value is False:
            return self.flag or ("--undirected" if name == "directed" else f"--no-{name}")
        bare = self.value is ... or self.value is True
        return self.flag or (f"--{name}" if bare else f"--{name} {shlex.quote(str(self.value))}")

    def __str__(self) -> str:
        return f"{self.keyword}={'' if self.value is ... else repr(self.value)} ({self.as_flag()})"


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the way out.

    Attributes
    ----------
    parts
        The message in pieces: text, and an `Option` wherever it names a setting.
    """

    def __init__(self, *parts: str | Option) -> None:
        super().__init__("".join(map(str, parts)))
        self.parts = parts

    @property
    def options(self) -> tuple[Option, ...]:
        """The settings that the message offers as a way out."""
        return tuple(part for part in self.parts if isinstance(part, Option))

    def for_command_line(self) -> str:
        """The message, with each setting spelled as its flag alone."""
        return "".join(x.as_flag() if isinstance(x, Option) else x for x in self.parts)


class MissingDependencyError(ImportError):
    """An optional library is needed. The message says what to install."""


def check_choice(name: str, value: object, choices: Collection[str] | Any) -> Any:
    """Return `value` if it is one of `choices`: a `Literal` type, or a collection of words."""
    words = get_args(choices) or choices
    if not isinstance(value, str) or value not in words:
        raise InputError(f"{name}={value!r} is not known; use {', '.join(map(repr, words))}")
    return value


def check_probability(name: str, value: float) -> float:
    """Return `value` if it lies strictly between 0 and 1."""
    if not isinstance(value, Real) or not 0 < float(value) < 1:
        raise InputError(f"{name}={value!r} must be a number strictly between 0 and 1")
    return float(value)
