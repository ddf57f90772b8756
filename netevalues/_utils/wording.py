"""Pieces of notes and error messages."""

from collections.abc import Iterable
from itertools import islice
from typing import Any

from .optional import is_instance

ONE_LOOK = "valid for one planned look only: never multiply it, or stop or go on because of it"

_LONGEST_NAME = 80
_LONGEST_QUOTE = 60
LONGEST_LIST = 12
_MOST_NAMES = 8


def show(name: Any) -> str:
    """A name as Python would write it, short enough for an error message."""
    text = repr(name.item() if is_instance(name, "numpy", "generic") else name)
    return text if len(text) <= _LONGEST_NAME else text[:_LONGEST_NAME] + "..."


def count_of(count: int, noun: str) -> str:
    """Such as "1 node" or "1,200 nodes"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def quoted(value: object) -> str:
    """Text from a file, in quotes, short and on one line."""
    text = str(value)
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…")


def listed(values: Iterable[object]) -> str:
    """The first few of `values`, quoted."""
    first = [quoted(value) for value in islice(values, LONGEST_LIST + 1)]
    return ", ".join(first if len(first) <= LONGEST_LIST else [*first[:-1], "…"])


def label_words(label: object) -> str:
    """A label as text. A pair of groups is joined by a dash."""
    return " – ".join(map(str, label)) if isinstance(label, tuple) else str(label)


def first_names(names: Iterable[object]) -> str:
    """The first few of `names`, as a summary shows them."""
    first = list(map(str, islice(names, _MOST_NAMES + 1)))
    return ", ".join(first if len(first) <= _MOST_NAMES else [*first[:-1], "…"])
