"""Which file a result came from, so that a ledger can refuse to count it twice."""

import hashlib
import os
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PureWindowsPath
from threading import Thread

PathLike = str | os.PathLike[str]

_BEGUN: dict[Path, Callable[[], str]] = {}


def _sha256(path: Path) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _begun(work: Callable[[], str]) -> Callable[[], str]:
    """Start `work` on a thread that never holds up the exit. Returns a way to wait for it."""
    future: Future[str] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)

    Thread(target=run, daemon=True).start()
    return future.result


@contextmanager
def digesting(path: Path) -> Iterator[None]:
    """Take the digest of a file on another thread, for the next `Origin.of` inside the block."""
    if (file := path.resolve()).is_file():
        _BEGUN[file] = _begun(partial(_sha256, file))
    try:
        yield
    finally:
        _BEGUN.pop(file, None)


@dataclass(frozen=True)
class Origin:
    """An input file.

    Attributes
    ----------
    path
        Where it was read.
    sha256
        The digest of its bytes.
    part
        Which piece of it was used, in words such as "0 to 60 s"; empty for all of it.
    span
        That piece as a half-open range, if it is a span of time. Dates count POSIX seconds.
    section
        The sheet, variable or network within the file, where it holds several.
    stored_place
        In a ledger, where `path` is only the file's name: the `place` that it had.
    """

    path: str
    sha256: str
    part: str = ""
    span: tuple[float, float] | None = None
    section: str = ""
    stored_place: str = ""

    @classmethod
    def of(cls, path: PathLike, part: str = "") -> "Origin":
        """Describe the file at `path`."""
        file = Path(path).resolve()
        return cls(str(file), _BEGUN.pop(file, partial(_sha256, file))(), part)

    def during(self, start: float, stop: float, words: str) -> "Origin":
        """The piece of this file from `start` to `stop`, rounded so that neighbours just meet."""
        return replace(self, part=words, span=(round(float(start), 9), round(float(stop), 9)))

    @property
    def name(self) -> str:
        """The file's name, without the folders of any system."""
        return PureWindowsPath(self.path).name

    @property
    def place(self) -> str:
        """A digest of the path, which tells a file from a copy and gives no folder away."""
        path = self.path.encode(errors="backslashreplace")
        return self.stored_place or hashlib.sha256(path).hexdigest()[:16]

    def is_from(self, other: "Origin") -> bool:
        """Whether both come from equal files, and not from different sections of them."""
        sections = {self.section, other.section} - {""}
        return self.sha256 == other.sha256 and len(sections) < 2

    def overlaps(self, other: "Origin") -> bool:
        """Whether both hold some of the same data, whatever the files are called."""
        if not self.is_from(other):
            return False
        if self.span and other.span:
            return self.span[0] < other.span[1] and other.span[0] < self.span[1]
        return self.part == other.part or not (self.part and other.part)
