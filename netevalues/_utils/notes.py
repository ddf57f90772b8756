"""Notes and cautions: what was read, dropped or assumed, and why a verdict may mislead."""

from collections.abc import Iterable
from itertools import islice
from string import Formatter
from typing import Any

from .wording import LONGEST_LIST, count_of, listed, quoted

UNCODED = "uncoded"  # the code of bare words, such as an earlier release left in a ledger


class _Words(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if format_spec.startswith("#") and format_spec[2:]:
            return count_of(value, format_spec[1:])
        special = {"quoted": quoted, "listed": listed}.get(format_spec)
        return special(value) if special else format(value, format_spec)


class Note(str):
    """A stable `code`, a `level` and some `values`, with the words that are made from them.

    Releases promise that notes are strings, so a note is its own words. Programs read the
    attributes, since the words may change.

    Parameters
    ----------
    code
        What kind of note this is, such as "mutual-ties". The note on what a file was read as has
        the code "read".
    words, advice
        What was found, and the way out. Both are literal templates for `str.format`, which also
        take `{n:#link}` for "3 links", `{name:quoted}` and `{names:listed}`. Users' text enters
        through `values` alone.
    caution
        Whether it could change what a result means. Its `level` is then "caution", else "note".

    Examples
    --------
    >>> note = Note("loops", "Dropped {count:#self-loop}.", count=2)
    >>> note, note.code, note.level, note.values
    ('Dropped 2 self-loops.', 'loops', 'note', {'count': 2})
    """

    code: str
    level: str
    values: dict[str, Any]
    words: str
    advice: str

    def __new__(
        cls, code: str, words: str, advice: str = "", /, *, caution: bool = False, **values: Any
    ) -> "Note":
        template = f"{words} {advice}" if advice else words
        for _, name, spec, _ in Formatter().parse(template):
            if name and spec == "listed":  # a note must not hold on to a million names
                values[name] = list(islice(values[name], LONGEST_LIST + 1))
        note = super().__new__(cls, _Words().format(template, **values))
        note.code, note.level = code, "caution" if caution else "note"
        note.words, note.advice, note.values = words, advice, values
        return note

    def __getnewargs_ex__(self) -> tuple[tuple[str, ...], dict[str, Any]]:
        return (self.code, self.words, self.advice), self.values


def caution(code: str, words: str, advice: str = "", /, **values: Any) -> Note:
    """A note that could change what a result means. A result shows it beside the verdict."""
    return Note(code, words, advice, caution=True, **values)


def as_note(text: str, code: str = UNCODED, *, caution: bool = False) -> Note:
    """`text` as a note, if it is bare words from a user or from a ledger."""
    return text if isinstance(text, Note) else Note(code, "{text}", caution=caution, text=text)


def at_level(notes: Iterable[str], level: str) -> tuple[Note, ...]:
    """Those of `notes` that have this level."""
    return tuple(note for note in map(as_note, notes) if note.level == level)


def with_code(notes: Iterable[str], *codes: str) -> tuple[Note, ...]:
    """Those of `notes` that have one of these codes."""
    return tuple(note for note in map(as_note, notes) if note.code in codes)


def without_code(notes: Iterable[str], *codes: str) -> tuple[Note, ...]:
    """Those of `notes` that have none of these codes."""
    return tuple(note for note in map(as_note, notes) if note.code not in codes)


class Noted:
    """Data with `notes` on how it was read."""

    notes: Any

    @property
    def cautions(self) -> tuple[str, ...]:
        """Those of its `notes` that could change what a result means."""
        return at_level(self.notes, "caution")
