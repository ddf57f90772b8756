"""The one place that opens input: compression, limits, text encodings and one-line errors."""

import codecs
import io
import lzma
import os
import unicodedata
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from netevalues._utils.errors import InputError, MissingDependencyError, Option
from netevalues._utils.notes import Note, caution
from netevalues.provenance.origin import Origin, PathLike

from . import packing
from .skipping import SkipRows, as_ranges

MAX_EXPANSION = 100  # times the size on disk; real edge lists reach about 10
FREE_EXPANSION = 2**28  # bytes that any file may expand to, since sparse matrices pack well
MAX_LINE = 2**26
BLOCK = 2**20  # bytes decoded and parsed at a time

_QUICK_TO_UNPACK = 2**23
_PEEK = 2**14
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it starts with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NOT_TEXT = {
    packing.ZIP_MAGIC: "a zip archive; unpack it first",
    b"\xd0\xcf\x11\xe0": "an old Excel or Office file, and not text",
    b"\x28\xb5\x2f\xfd": "packed with Zstandard; unpack it first with `unzstd`",
    b"%PDF-": "a PDF document, not a data file",
    b"version https://git-lfs": "a Git LFS pointer, not the data; run `git lfs pull`",
}
# Bytes that are not UTF-8 arrive as lone surrogates. The five gaps of cp1252 keep their number.
_AS_CP1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}


class Source:
    """An input file, which may be compressed. Get one from `opened`.

    Attributes
    ----------
    suffix
        The extension in lower case, without that of the compression: ".csv" for "A.CSV.gz".
    start
        The first few thousand bytes, decompressed.
    prefix
        What the caller's options for the separator and the sheet start with, for messages.
    skipped_rows
        The lines of a table that the user leaves out, or None to let its titles be found.
    notes
        What has been assumed or skipped so far.
    """

    def __init__(
        self, path: Path, encoding: str | None, prefix: str, skip_rows: SkipRows | None
    ) -> None:
        self.path, self.prefix = path, prefix
        self.encoding = encoding
        self.skipped_rows = None if skip_rows is None else as_ranges(skip_rows)
        self.notes: list[str] = []
        self.section = ""  # the sheet, variable or network that a reader chose
        self._unpack, name, others = packing.unpacker(path)
        if others:
            words = "Of the archive, {name:quoted} was read and {others:listed} passed over."
            advice = "To read another, unpack it."
            self.note(caution("archive-member", words, advice, name=name, others=others))
        self.suffix = Path(name.lower()).suffix
        self.is_packed = self._unpack is not None
        if self.is_packed and path.stat().st_size < _QUICK_TO_UNPACK:
            for _ in self._byte_blocks():  # refuses a bomb before anything parses it
                pass
        self.start = next(self._byte_blocks(_PEEK), b"")
        if not self.start:
            raise InputError("the file is empty")

    def note(self, *texts: str) -> None:
        """Record what the user should know, once."""
        self.notes += [text for text in texts if text not in self.notes]

    def origin(self) -> Origin:
        """The file's path and digest."""
        return replace(Origin.of(self.path), section=self.section)

    def check_expansion(self, size: int) -> None:
        """Refuse a file that unpacks to `size` bytes, if that is past the limit."""
        limit = max(FREE_EXPANSION, MAX_EXPANSION * self.path.stat().st_size)
        if size > limit:
            raise InputError(
                f"it expands to more than {limit // 2**20} MiB, the limit for a compressed file "
                "of its size; if that is intended, unpack it or save it as plain text first"
            )

    def binary(self) -> Path | io.BytesIO:
        """What to give a library that reads a binary format: the path, or the unpacked bytes."""
        return io.BytesIO(b"".join(self._byte_blocks())) if self._unpack else self.path

    def opening(self) -> str:
        """Roughly the first lines, for recognising a format."""
        text = self.start.decode(_marked_encoding(self.start) or "utf-8", "ignore")
        return text.lstrip("\ufeff").replace("\r", "\n")

    def report(self, what: str) -> tuple[str, ...]:
        """The notes of a result: what was read, and what was assumed or skipped."""
        return (Note("read", "Read {file} as {what}.", file=self.path.name, what=what), *self.notes)

    def text(self) -> str:
        """The whole text, as `text_blocks` gives it."""
        return "".join(self.text_blocks())

    def text_blocks(self) -> Iterator[str]:
        """The text in runs of whole lines, in Unicode's composed form, with "\\n" line ends."""
        rest = ""
        for piece in self._decoded():
            lines, end, tail = piece.rpartition("\n")
            if end:
                yield self._tidy(rest + lines + end)
                rest = ""
            rest += tail
            if len(rest) > MAX_LINE:
                raise InputError(f"a line is longer than the limit of {MAX_LINE // 2**20} MiB")
        if rest := rest.rstrip("\x1a"):  # the end-of-file mark of DOS
            yield self._tidy(rest)

    def _byte_blocks(self, size: int | None = None) -> Iterator[bytes]:
        total = 0
        blocks = self._unpack or partial(packing.plain, self.path)
        for block in blocks(size or BLOCK):
            total += len(block)
            self.check_expansion(total)
            yield block

    def _decoded(self) -> Iterator[str]:
        for magic, what in _NOT_TEXT.items():
            if self.start.startswith(magic):
                raise InputError(f"this is {what}")
        if self.start[257:263] in (b"ustar\0", b"ustar "):
            raise InputError("this is a tar archive; unpack it first")
        encoding = _marked_encoding(self.start) or self.encoding
        try:
            b"a".decode(encoding or "utf-8", "ignore")  # also refuses codecs that are not for text
            make = codecs.getincrementaldecoder(encoding or "utf-8")
            decoder = io.IncrementalNewlineDecoder(
                make("strict" if encoding else "surrogateescape"), translate=True
            )
            yield from map(decoder.decode, self._byte_blocks())
            yield decoder.decode(b"", final=True)
        except (LookupError, UnicodeError):
            raise InputError(
                f"cannot be read as {encoding!r} text; it is cut short, or needs another ",
                Option("encoding"),
            ) from None

    def _tidy(self, text: str) -> str:
        if "\0" in text:
            raise InputError("it holds NUL bytes, so it is damaged or is not a text file")
        if text.isascii():
            return text
        try:
            text.encode()
        except UnicodeEncodeError:
            text = text.translate(_AS_CP1252)
            words = (
                "{file} is not UTF-8 and was read as Windows-1252; if names look wrong, give {how}."
            )
            self.note(Note("code-page", words, file=self.path.name, how=Option("encoding")))
        return unicodedata.normalize("NFC", text.replace("\ufeff", ""))


def _marked_encoding(start: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the NULs in UTF-16 without one."""
    if start.startswith(codecs.BOM_UTF8):
        return "utf-8"
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    for encoding, low, high in (("utf-16-le", 0, 1), ("utf-16-be", 1, 0)):
        if 0 not in start[low::2] and start[high::2].count(0) > len(start) / 4:
            return encoding
    return None


@contextmanager
def opened(
    path: PathLike, encoding: str | None = None, prefix: str = "", skip_rows: SkipRows | None = None
) -> Iterator[Source]:
    """Open a file. Whatever is wrong with it leaves as an InputError that starts with its path."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not a {type(path).__name__}")
    with blaming(path):
        file = Path(os.path.expanduser(path))
        if not file.exists():
            raise InputError("no such file")
        if not file.is_file():
            kind = "a folder" if file.is_dir() else "a pipe or a device"
            raise InputError(f"this is {kind}; give the path of a file")
        yield Source(file, encoding, prefix, skip_rows)


@contextmanager
def blaming(path: PathLike) -> Iterator[None]:
    """Put `path` in front of an InputError, and make one of any failure to read or unpack."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{os.fspath(path)}: ", *error.parts) from None
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        cause = getattr(error, "strerror", None) or f"it is damaged or cut short ({error})"
        raise InputError(f"{os.fspath(path)}: {cause}") from None


@contextmanager
def parsing(kind: str) -> Iterator[None]:
    """Wrap a call to another library's parser, which may raise anything on a bad file."""
    try:
        yield
    except (InputError, MissingDependencyError):
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise InputError(f"not a whole, valid {kind} file ({cause})") from None
