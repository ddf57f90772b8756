"""File formats as data, so that the command can list them without importing a reader."""

import re
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Generic, TypeVar, cast

from netevalues._utils.errors import check_choice

from .source import Source

Reader = TypeVar("Reader")


@dataclass(frozen=True)
class Format:
    """A file format.

    Attributes
    ----------
    name
        What `format=` calls it.
    reader
        Its function, as "module:function" within the registry's package.
    suffixes
        Its extensions, in lower case. They count only where no format knows the content.
    magic
        Bytes that a binary file of this format starts with; any one of them will do.
    opening
        A pattern, in any letter case, that is found in the first lines of a text file.
    """

    name: str
    reader: str
    suffixes: tuple[str, ...] = ()
    magic: tuple[bytes, ...] = ()
    opening: str | None = None


class Registry(Generic[Reader]):
    """The formats of one kind of data, whose readers all have the signature `Reader`."""

    def __init__(self, package: str, *formats: Format) -> None:
        self._package = package
        self._formats = {each.name: each for each in formats}
        self.names = tuple(self._formats)

    def recognise(self, source: Source) -> str | None:
        """The first format that knows the file's first bytes, else its text, else its extension."""
        formats, text = self._formats.values(), source.opening()
        found = [each for each in formats if source.start.startswith(each.magic)]
        found += [f for f in formats if f.opening and re.search(f.opening, text, re.I | re.M)]
        found += [each for each in formats if source.suffix in each.suffixes]
        return found[0].name if found else None

    def reader(self, name: str) -> Reader:
        """Import the reader of the format `name`."""
        chosen = self._formats[check_choice("format", name, self.names)]
        return cast(Reader, resolve_name(f"{self._package}.{chosen.reader}"))
