"""Running a kernel: compiled by numba where that is installed, and else as plain Python.

Both give the same result. A kernel takes numbers, flat arrays that it may change in place, and
tuples of those. The functions that it calls by their bare names are compiled with it.
"""

import warnings
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar

import numpy as np
from scipy import sparse

T = TypeVar("T")

Buffer = Any  # a flat array when compiled, and a memoryview of it in plain Python
Rows = tuple[Buffer, Buffer, Buffer]  # a CSR matrix: row starts, columns and entries
Index = np.uint32  # numba checks a signed index for wrapping round at each use

_compiled: dict[Callable[..., Any], Callable[..., Any]] = {}


@cache
def has_numba() -> bool:
    """Whether kernels are compiled."""
    try:
        import numba.extending  # noqa: F401
    except ImportError:
        return False
    return True


def warn_if_uncompiled(work: str) -> None:
    """Say what to install, ahead of `work` that plain Python makes slow."""
    if not has_numba():
        message = f"{work} is about ten times as fast with numba: run `pip install numba`."
        warnings.warn(message, RuntimeWarning, stacklevel=2)


@cache
def _register(function: Callable[..., Any]) -> frozenset[str]:
    """Let numba compile `function` and all that it calls, and return their files."""
    from numba.extending import register_jitable

    register_jitable(function)
    named = map(function.__globals__.get, function.__code__.co_names)
    files = (_register(callee) for callee in named if isinstance(callee, FunctionType))
    return frozenset([function.__code__.co_filename]).union(*files)


def _compile(kernel: Callable[..., T], arguments: tuple[object, ...]) -> Callable[..., T]:
    import numba

    files, own = sorted(_register(kernel)), FunctionType(kernel.__code__, kernel.__globals__)
    # A damaged or unwritable cache raises almost anything. A fault of the kernel's own is raised
    # again when it is compiled without the cache.
    with suppress(Exception):
        # numba's cache watches the kernel's file alone, so the name must stand for the others.
        own.__qualname__ += f"_{zlib.crc32(b''.join(Path(x).read_bytes() for x in files)):x}"
        cached = numba.njit(own, cache=True, nogil=True)
        try:
            cached.compile(tuple(map(numba.typeof, arguments)))
        except Exception:
            cached.recompile()  # empties the cache, to be written anew
            cached.compile(tuple(map(numba.typeof, arguments)))
        return cached
    return numba.njit(own, nogil=True)


def as_rows(matrix: sparse.csr_matrix) -> Rows:
    """A matrix in the types that kernels are compiled for, whichever scipy chose."""
    return matrix.indptr.astype(Index), matrix.indices.astype(Index), matrix.data


def _as_views(value: object) -> object:
    """Python reads a memoryview several times faster than an array."""
    if isinstance(value, tuple):
        return tuple(map(_as_views, value))
    return value.data if isinstance(value, np.ndarray) else value


def call(kernel: Callable[..., T], *arguments: object) -> T:
    """`kernel(*arguments)`, in the fastest way at hand."""
    if not has_numba():
        return kernel(*map(_as_views, arguments))
    if kernel not in _compiled:
        _compiled[kernel] = _compile(kernel, arguments)
    return _compiled[kernel](*arguments)
