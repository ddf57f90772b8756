"""Fonts for the characters of users' names that matplotlib's own font lacks."""

import warnings
from collections.abc import Iterable
from contextlib import suppress
from functools import cache

_NO_FONT = (
    "No font on this machine has some characters of the names, so plots show their codes, such as "
    "{code} for {character}. Install a font for that script, such as one of the Noto family."
)
_said = False


class MissingFontWarning(UserWarning):
    """No installed font has some character. A process says so once."""


@cache
def _characters(path: str) -> frozenset[int]:
    from matplotlib.font_manager import get_font

    with suppress(OSError, RuntimeError):  # a font that was removed, or is damaged
        return frozenset(get_font(path).get_charmap())
    return frozenset()


@cache
def _installed() -> dict[str, str]:
    """The plainest file of each family, with those installed since matplotlib made its list."""
    from matplotlib.font_manager import findSystemFonts, fontManager

    for path in sorted({*findSystemFonts()} - {font.fname for font in fontManager.ttflist}):
        with suppress(Exception):  # as matplotlib does, for fonts that it cannot scale or read
            fontManager.addfont(path)
    files: dict[str, str] = {}
    for font in sorted(
        fontManager.ttflist,
        key=lambda x: (x.style != "normal", x.weight != 400, "Sans" not in x.name, x.name),
    ):
        if not font.name.replace(" ", "").lstrip(".").startswith("LastResort"):  # it draws boxes
            files.setdefault(font.name, font.fname)
    return files


@cache
def _family_with(character: str) -> str | None:
    return next(
        (x for x, path in _installed().items() if ord(character) in _characters(path)), None
    )


def _lacking(text: str) -> list[str]:
    """The characters of `text` that the font in use does not have."""
    if text.isascii():
        return []
    from matplotlib.font_manager import FontProperties, findfont

    known = _characters(findfont(FontProperties()))
    return [x for x in dict.fromkeys(text) if not x.isascii() and ord(x) not in known]


def families(texts: Iterable[str]) -> list[str]:
    """The font families in use, and after them those that `texts` need."""
    from matplotlib import rcParams

    needed = filter(None, map(_family_with, _lacking("".join(texts))))
    return list(dict.fromkeys([*rcParams["font.family"], *needed]))


def drawable(text: str) -> str:
    """`text`, with its code in place of each character that no font has."""
    global _said
    for character in _lacking(text):
        if not _family_with(character):
            code = character.encode("ascii", "backslashreplace").decode()
            text = text.replace(character, code)
            if not _said:
                _said, words = True, _NO_FONT.format(code=code, character=character)
                warnings.warn(words, MissingFontWarning, stacklevel=2)
    return text
