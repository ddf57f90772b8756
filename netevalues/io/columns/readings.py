"""The question to ask where an input has several readings."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import islice

from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note, as_note, caution
from netevalues._utils.wording import listed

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


def choose(names: Sequence[str], wanted: str | int | None, what: str, option: Option) -> int:
    """The position of the one part of a file, or of the part that `option` names or numbers."""
    if wanted is None and len(names) == 1:
        return 0
    if wanted in names:
        return names.index(wanted)
    if str(wanted) in map(str, range(1, len(names) + 1)):
        return int(str(wanted)) - 1
    problem = f"it holds several {what}s" if wanted is None else f"it has no {what} {wanted!r}"
    raise InputError(f"{problem}; give ", option, f" one of {listed(names)}, or its number")


def passed_over(
    used: Sequence[str], names: Iterable[str], option: Option, *, doubt: bool = False
) -> list[Note]:
    """The note that only some of a file's variables were `used`; a caution if in `doubt`."""
    others = [name for name in names if name not in used]
    words = "Used {used:listed}, and not {others:listed}; {option} picks another."
    note = Note("variable-chosen", words, caution=doubt, used=used, others=others, option=option)
    return [note] if others else []


def for_frames(notes: Sequence[str]) -> tuple[Note, ...]:
    """The notes with advice that suits a frame, which has no options to choose its columns."""
    advice = "To change that, read it from a file, whose options choose the columns."
    return tuple(
        caution(x.code, x.words, advice, **x.values) if x.advice else x for x in map(as_note, notes)
    )
