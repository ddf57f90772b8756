"""Writing files so that each is either as it was or whole, whenever the process ends."""

import errno
import os
import shutil
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from .interrupts import tidying_up


def _copy_access(old: Path, new: Path) -> None:
    """Keep the group, the owner where that is allowed, and the mode, so that sharing lasts."""
    for owner in (-1, old.stat().st_uid) if hasattr(os, "chown") else ():
        with suppress(OSError):
            os.chown(new, owner, old.stat().st_gid)
    shutil.copymode(old, new)


def _can_be_replaced(path: Path) -> bool:
    """A device, a pipe and a file in a read-only folder can only be written in place."""
    if not path.exists():
        return True
    is_stream = os.path.abspath(path).startswith(("/dev/std", "/dev/fd/"))
    return path.is_file() and not is_stream and os.access(path.resolve().parent, os.W_OK)


def _put_in_place(draft: Path, real: Path, locked: bool) -> None:
    try:
        os.replace(draft, real)
    except OSError as error:
        # A file that is mounted by itself, or another's in a shared folder, cannot be replaced.
        if locked or error.errno not in (errno.EBUSY, errno.EPERM):
            raise
        shutil.copyfile(draft, real)


def _write_draft(draft: Path, real: Path, data: bytes) -> None:
    if real.exists() and not os.access(real, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    draft.unlink(missing_ok=True)
    with open(draft, "xb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    if real.exists():
        _copy_access(real, draft)


def write_whole(contents: Mapping[Path, bytes], *, locked: bool = False) -> None:
    """Write a draft of every file, and then put each in its place. An `OSError` names its file.

    A `locked` file has one writer, who also replaces any draft that a killed process left, and is
    never written in place.
    """
    drafts: dict[Path, tuple[Path, Path]] = {}
    with tidying_up():
        try:
            for path, data in contents.items():
                if locked or _can_be_replaced(path):
                    real, writer = Path(os.path.realpath(path)), f".{os.getpid()}-{len(drafts)}"
                    name = real.name if locked else real.name[:50] + writer
                    drafts[path] = real.with_name(f".{name}.draft"), real
                    _write_draft(*drafts[path], data)
            for path, data in contents.items():
                if path in drafts:
                    _put_in_place(*drafts[path], locked)
                else:
                    path.write_bytes(data)
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(path)) from None
        finally:
            for draft, _ in drafts.values():
                with suppress(OSError):
                    draft.unlink()
