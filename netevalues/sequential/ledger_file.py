"""Reading, locking and replacing a ledger file so that it is always whole."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from netevalues._utils.errors import InputError
from netevalues._utils.writing import write_whole
from netevalues.provenance.origin import PathLike

LOCK_SECONDS = 600

_held: set[tuple[int, int, Path]] = set()  # the process, the thread and the ledger of each lock


def read(path: PathLike) -> bytes:
    """The file's bytes."""
    try:
        return Path(os.path.expanduser(path)).read_bytes()
    except OSError as error:
        raise InputError(
            f"cannot read the ledger {path}: {error.strerror}; check the path"
        ) from None


def _unwritable(path: Path, why: str | None) -> InputError:
    return InputError(f"cannot write the ledger {path}: {why}; check the path and the disk")


def check_writable(path: Path) -> None:
    """Replacing a file needs only its folder's permission, so the file's own is asked for here."""
    if path.exists() and not (os.access(path, os.W_OK) and path.stat().st_mode & 0o222):
        raise InputError(
            f"the ledger {path} is read-only for you; have its owner allow writing (chmod), "
            "or carry on in a copy"
        )


@contextmanager
def locked(path: PathLike) -> Iterator[Path]:
    """Hold the ledger's lock, which the system frees if the process dies. Gives its real path.

    The thread that holds it may take it again.
    """
    real = Path(os.path.expanduser(path)).resolve()
    if (holder := (os.getpid(), threading.get_ident(), real)) in _held:
        yield real
        return
    if not real.parent.is_dir() or real.is_dir():
        raise _unwritable(real, "it is not a file in a folder that exists")
    # The lock is empty, and whoever may write the ledger must be able to take it.
    lock = FileLock(real.with_name(f".{real.name}.lock"), timeout=LOCK_SECONDS, mode=0o666)
    try:
        lock.acquire()
    except Timeout:
        raise _unwritable(real, f"another process has held it for {LOCK_SECONDS} s") from None
    except OSError as error:
        raise _unwritable(real, error.strerror) from None
    _held.add(holder)
    try:
        yield real
    finally:
        _held.discard(holder)
        lock.release()


def replace(path: Path, text: str) -> None:
    """Put `text` in place of the locked file, all at once."""
    check_writable(path)
    try:
        # A lone surrogate in a label becomes its JSON escape.
        write_whole({path: text.encode(errors="backslashreplace")}, locked=True)
    except OSError as error:
        raise _unwritable(path, error.strerror) from None
