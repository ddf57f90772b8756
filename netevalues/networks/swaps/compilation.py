"""The names by which the kernels on graphs are compiled."""

from netevalues._utils.compilation import (
    Buffer,
    Index,
    Rows,
    as_rows,
    call,
    has_numba,
    warn_if_uncompiled,
)

__all__ = ["Buffer", "Index", "Rows", "as_rows", "call", "has_numba", "warn_if_uncompiled"]
