"""Comparing the readings of an input, and asking when none is clearly best."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Generic, TypeVar

from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note, as_note, caution

Value = TypeVar("Value")

CLEAR_LEAD = 1.0  # the worth of one sign in the content that the other readings lack
_MOST_CHOICES = 4  # more would bury the question


class UnclearTable(InputError):
    """An input has several readings. The `ways` out are those of a file."""

    def __init__(self, cause: str, *ways: str | Option) -> None:
        super().__init__(cause, *ways)
        self.cause = cause


def which_of(subject: str, choices: Mapping[str, Sequence[Option]]) -> UnclearTable:
    """The question of what `subject` is: the words for each choice, and its settings."""
    shown = dict(islice(choices.items(), _MOST_CHOICES))
    ways: list[str | Option] = []
    for options in shown.values():
        ways.append(", or " if ways else "; give ")
        ways += [part for option in options for part in (" ", option)][1:]
    return UnclearTable(f"{subject} could be {' or '.join(shown)}", *ways)


def for_frames(notes: Sequence[str]) -> tuple[Note, ...]:
    """The notes with advice that suits a frame, which has no options to choose its columns."""
    advice = "To change that, read it from a file, whose options choose the columns."
    return tuple(
        caution(x.code, x.words, advice, **x.values) if x.advice else x for x in map(as_note, notes)
    )


@dataclass(frozen=True)
class Reading(Generic[Value]):
    """One way to read an input.

    Attributes
    ----------
    score
        The signs in its favour less those against it, in units of `CLEAR_LEAD`.
    words
        What it takes the input for, such as "a matrix".
    options
        The settings that ask for it.
    """

    value: Value
    score: float
    words: str
    options: tuple[Option, ...]


def clearly_best(readings: Sequence[Reading[Value]], subject: str = "this") -> Value:
    """The value of the reading that leads all others by `CLEAR_LEAD`.

    Raises
    ------
    UnclearTable
        If none does. It says what `subject` could be, and the settings for each choice.
    """
    ranked = sorted(readings, key=lambda reading: -reading.score)
    close = [each for each in ranked if each.score > ranked[0].score - CLEAR_LEAD]
    if len(close) == 1:
        return close[0].value
    raise which_of(subject, {each.words: each.options for each in close})
