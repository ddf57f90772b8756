"""The question to ask where an input has several readings."""

from collections.abc import Mapping, Sequence
from itertools import islice

from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note, as_note, caution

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
