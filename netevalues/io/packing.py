"""The bytes of a packed file: gzip, bzip2, xz, or a zip archive of one file."""

import bz2
import gzip
import lzma
import re
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any

from netevalues._utils.errors import InputError
from netevalues._utils.wording import listed

Blocks = Callable[[int], Iterator[bytes]]  # gives the content in blocks of at most that size

ZIP_MAGIC = b"PK\x03\x04"

_BZIP2_MAGIC = tuple(b"BZh%d1AY" % level for level in range(1, 10))
_READ = 2**16
_NO_DATA = re.compile(r"__MACOSX/.*|(.*/)?(\.|readme|licen[cs]e)[^/]*", re.IGNORECASE)
_SURELY_NO_DATA = re.compile(
    r"__MACOSX/.*|(.*/)?(\.[^/]*|(readme|licen[cs]e)(\.(txt|md|rst|html|pdf))?)", re.IGNORECASE
)


def unpacker(path: Path) -> tuple[Blocks | None, str, list[str]]:
    """What unpacks the file if it is packed, the name of its content, and any files passed over."""
    with open(path, "rb") as file:
        magic = file.read(8)
    name = path.stem if path.suffix.lower() in (".gz", ".bz2", ".xz") else path.name
    if magic.startswith(b"\x1f\x8b"):
        return partial(plain, path, opener=gzip.open), name, []
    if magic.startswith(_BZIP2_MAGIC):
        return partial(_streams, path, bz2.BZ2Decompressor), name, []
    if magic.startswith(b"\xfd7zXZ\0"):
        return partial(_streams, path, partial(lzma.LZMADecompressor, lzma.FORMAT_XZ)), name, []
    if magic.startswith(ZIP_MAGIC) and (members := _members(path)):
        return partial(_zip, path, members[0]), PurePosixPath(members[0]).name, members[1:]
    return None, name, []


def plain(path: Path, size: int, opener: Callable[..., Any] = open) -> Iterator[bytes]:
    """The blocks of a file as it stands, or as the `opener` gives it."""
    with opener(path, "rb") as file:
        yield from iter(partial(file.read, size), b"")


def _streams(
    path: Path, start: Callable[[], bz2.BZ2Decompressor | lzma.LZMADecompressor], size: int
) -> Iterator[bytes]:
    """Every stream of the file. Python's own readers stop, unsaid, at padding or a damaged one."""
    block, data = bytearray(), b""
    with open(path, "rb") as file:
        while data or (data := file.read(_READ)):
            if not (data := data.lstrip(b"\0")):
                continue
            stream = start()
            while not stream.eof:
                if stream.needs_input and not data and not (data := file.read(_READ)):
                    raise EOFError("a packed stream has no end")
                block += stream.decompress(data, size - len(block))
                data = b""
                if len(block) == size:
                    yield bytes(block)
                    block.clear()
            data = stream.unused_data
    if block:
        yield bytes(block)


def _members(path: Path) -> list[str]:
    """The archive's one file of data, then others that might be; none of a workbook or .npz."""
    try:
        with zipfile.ZipFile(path) as archive:
            names = [name for name in archive.namelist() if not name.endswith("/")]
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return []
    are_arrays = all(name.endswith(".npy") for name in names) and path.suffix.lower() != ".zip"
    if "[Content_Types].xml" in names or are_arrays or path.suffix.lower() in (".npz", ".ods"):
        return []
    data = [name for name in names if not _NO_DATA.fullmatch(name)] or names
    if len(data) != 1:
        raise InputError(f"this zip archive holds {listed(data)}; unpack it and give one of them")
    return data + [x for x in names if x not in data and not _SURELY_NO_DATA.fullmatch(x)]


def _zip(path: Path, member: str, size: int) -> Iterator[bytes]:
    try:
        with zipfile.ZipFile(path) as archive, archive.open(member) as file:
            yield from iter(partial(file.read, size), b"")
    except (zipfile.BadZipFile, RuntimeError, ValueError):  # also for a password or a rare method
        raise InputError(
            "this zip archive is damaged, locked or packed in a rare way; unpack it first"
        ) from None
