"""graph-tool's .gt format. Its own loader unpickles object properties; this one skips them."""

import io
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netevalues._utils.errors import InputError
from netevalues._utils.names import as_array
from netevalues.io.source import Source
from netevalues.networks.readers.records import Network, NetworkOptions
from netevalues.networks.readers.registry import GT_MAGIC

# The value types in order: six scalars, a string, a vector of each of those, a pickle.
_SCALARS = ("u1", "i2", "i4", "i8", "f8", "V16")
_STRING, _STRINGS, _PICKLE = 6, 13, 14
_EXPONENT, _BIAS = 0x7FFF, 16383  # of a long double


class _Reader:
    """A position in the file's bytes. Every length is checked against what is left."""

    def __init__(self, data: bytes) -> None:
        self._data, self._at = data, len(GT_MAGIC) + 2
        if data[: self._at] not in (GT_MAGIC + b"\1\0", GT_MAGIC + b"\1\1"):
            raise InputError("it does not start like version 1 of graph-tool's .gt format")
        self._order = "<>"[data[self._at - 1]]

    def expect(self, size: int) -> None:
        if size > len(self._data) - self._at:
            raise InputError("the .gt file is cut short or damaged")

    def array(self, kind: str, count: int) -> NDArray[Any]:
        dtype = np.dtype(self._order + kind)
        self.expect(count * dtype.itemsize)
        values = np.frombuffer(self._data, dtype, count, self._at)
        self._at += values.nbytes
        return values

    def number(self, kind: str = "u8") -> int:
        return int(self.array(kind, 1)[0])

    def text(self) -> str:
        return self.array("u1", self.number()).tobytes().decode(errors="backslashreplace")

    def values(self, kind: int, count: int) -> NDArray[Any] | None:
        """A property's values, or None for a type that cannot be a label or a weight."""
        if kind < _STRING:
            values = self.array(_SCALARS[kind], count)
            if values.dtype.kind == "V":
                return _long_doubles(values.view(np.uint8).reshape(count, 16), self._order)
            return values.astype(_SCALARS[kind])
        if kind > _PICKLE:
            raise InputError("the .gt file has a property of an unknown type")
        if kind == _STRING:
            return as_array(self.text() for _ in range(count))
        for _ in range(count):
            inner = {_STRINGS: _STRING, _PICKLE: 0}.get(kind, kind - _STRING - 1)
            self.values(inner, self.number())
        return None


def _long_doubles(data: NDArray[np.uint8], order: str) -> NDArray[np.float64]:
    """Rows of 16 bytes: Intel's 80 bits and padding, or on other processors IEEE's 128 bits."""
    data = np.ascontiguousarray(data if order == "<" else data[:, ::-1])
    words, halves = data.view("<u2").astype(np.int64), data.view("<u8")
    leading = halves[:, 0] >> np.uint64(63) == 1  # Intel stores the 1 before the point
    if leading.any() and (leading == (words[:, 4] & _EXPONENT > 0)).all():
        top, digits = words[:, 4], halves[:, 0] / 2.0**63
    else:
        top = words[:, 7]
        digits = np.where(top & _EXPONENT, 1, 0) + (halves[:, 1] % np.uint64(2**48)) / 2.0**48
    power = np.clip((top & _EXPONENT) - _BIAS, -1000, 1000)  # stays within a double, and not 0
    return np.ldexp(np.where(top > _EXPONENT, -digits, digits), power.astype(np.int32))


def read_gt(source: Source, options: NetworkOptions) -> Network:
    """The graph, with nodes named by their index as in graph-tool."""
    data = source.binary()
    reader = _Reader(data.getvalue() if isinstance(data, io.BytesIO) else data.read_bytes())
    reader.text()
    directed, count = bool(reader.number("u1")), reader.number()
    reader.expect(8 * count)
    if not count:
        raise InputError("the graph has no nodes")
    index = next(f"u{size}" for size in (1, 2, 4, 8) if count < 256**size)
    around = [reader.array(index, reader.number()) for _ in range(count)]
    target = np.concatenate(around).astype(np.int64)
    if len(target) and not 0 <= target.min() <= target.max() < count:
        raise InputError("the .gt file is damaged: a link has an unknown node")
    properties: list[dict[str, NDArray[Any]]] = [{}, {}, {}]  # of the graph, nodes and links
    for _ in range(reader.number()):
        owner, name, kind = min(reader.number("u1"), 2), reader.text(), reader.number("u1")
        if (values := reader.values(kind, (1, count, len(target))[owner])) is not None:
            properties[owner][name] = values
    ends = np.repeat(np.arange(count), list(map(len, around))), target
    kind_of_file = "a graph-tool file (nodes named by index)"
    return Network(kind_of_file, pd.RangeIndex(count), *ends, directed, *properties[1:])
