"""The quick ways through a block of delimited text that holds nothing but plain, even rows."""

from collections.abc import Sequence
from contextlib import suppress
from importlib.util import find_spec
from string import ascii_letters

import numpy as np
import pandas as pd

from netevalues._utils.optional import require
from netevalues._utils.packed_text import for_pandas

from .sniffing import MARKED_LINE, SPACES, Dialect, split

WIDE = 200  # columns; pandas spends longer on each of so many than on its cells

_WORTHWHILE = 2**18  # bytes; a shorter block is parsed sooner than pyarrow is imported
_ODD_SPACES = "\t\r\x0b\x0c"
_INSIDE = ".:_" + ascii_letters  # a cell, as in 0.05, 12:05, 1e+05 and node_07
_END = "\n"
_ZERO = ord("0")


def count_lines(data: bytes) -> int:
    """The line ends in `data`, several times as fast as its own `count`."""
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")))


def has_padded_number(data: bytes, separator: str) -> bool:
    """Whether the text may hold a name such as 007 or +1, which an integer would not keep."""
    codes = np.frombuffer(b"\n" + data + b"\n", dtype=np.uint8)
    digit = codes - np.uint8(_ZERO) < 10  # smaller codes wrap round
    lead = codes[1:-1] == _ZERO
    if b"+" in data:
        lead |= codes[1:-1] == ord("+")
    starts = np.flatnonzero((lead > digit[:-2]) & digit[2:])
    inside = [ord(mark) for mark in _INSIDE if mark != separator]
    before = codes[starts]
    return (b"-" in data and b"-0" in data) or not np.isin(before, inside).all()


def _has_hexadecimal(data: bytes) -> bool:
    """pyarrow would read a name such as 0x1F as a number."""
    return any(x in data and b"0" + x in data for x in (b"x", b"X"))


def _is_plain(text: str, separator: str) -> bool:
    """Whether pyarrow and pandas divide the text alike, as long as each line gives one row."""
    if any(map(text.__contains__, _ODD_SPACES.replace(separator, ""))):
        return False
    if any(map(text.__contains__, "#%`")) and MARKED_LINE.search(text):
        return False
    if separator == SPACES:
        return "  " not in f" {text.removesuffix(_END)} ".replace(_END, " ")
    return '"' not in text or ' "' not in text


def read_plain(
    text: str, dialect: Dialect, columns: Sequence[int], line: int, packed: bool
) -> pd.DataFrame | None:
    """These columns of the rows from `line` on, or None for comments, empty cells or an error.

    If `packed`, text stays in pyarrow's arrays.
    """
    separator = dialect.separator
    if len(text) < _WORTHWHILE or not _is_plain(text, separator) or not find_spec("pyarrow"):
        return None
    # The first line comes again at the end, where a quote that is left open would swallow it.
    again = text[: text.find(_END) + 1]
    data = (text + ("" if text.endswith(_END) else _END) + again).encode()
    integers = set(dialect.integers).intersection(columns)
    if integers and (_has_hexadecimal(data) or has_padded_number(data, separator)):
        integers = set()
    arrow, csv, compute = (
        require(f"pyarrow{x}", "Reading quickly") for x in ("", ".csv", ".compute")
    )
    kinds = {str(at): arrow.int64() if at in integers else arrow.large_string() for at in columns}
    names = list(map(str, range(dialect.width)))
    try:
        table = csv.read_csv(
            arrow.py_buffer(data),
            csv.ReadOptions(column_names=names, use_threads=False, block_size=len(data) + 1),
            csv.ParseOptions(
                delimiter=separator, quote_char='"' in text and '"', ignore_empty_lines=False
            ),
            csv.ConvertOptions(
                check_utf8=False, column_types=kinds, null_values=[], include_columns=list(kinds)
            ),
        )
    except arrow.ArrowInvalid:
        return None
    if not again or table.num_rows != count_lines(data):
        return None
    lines = pd.RangeIndex(line, line + table.num_rows - 1)
    parts, is_padded = {}, may_be_padded(text, separator)
    for at, cells in zip(columns, table[: len(lines)].columns, strict=True):
        if at in integers:
            values = cells.to_numpy()
        else:
            cells = compute.utf8_trim_whitespace(cells) if is_padded else cells
            if not compute.min(compute.binary_length(cells)).as_py():
                return None
            values = for_pandas(cells, keep_packed=packed)
        parts[at] = pd.Series(values, lines, values.dtype)
    return pd.DataFrame(parts, copy=False)


def may_be_padded(text: str, separator: str) -> bool:
    """Whether a cell of the text could have spaces to trim."""
    padding = '"' if separator == SPACES else '" \t'.replace(separator, "")
    return not text.isascii() or any(map(text.__contains__, padding))


def read_wide(
    text: str, separator: str, width: int, integers: Sequence[int], line: int
) -> pd.DataFrame | None:
    """The rows from `line` on, all columns at once, or None unless each is one full line."""
    lines = {
        at: row for at, row in enumerate(text.split("\n"), line) if row.strip(" \t" + separator)
    }
    if not lines or any(row.count('"') % 2 for row in lines.values()):
        return None
    names = max(set(range(width)).difference(integers), default=-1) + 1  # columns before counts
    if names < width / 2:
        with suppress(ValueError):
            return _names_and_counts(lines, separator, width, names)
    rows = [split(row, separator) for row in lines.values()]
    if not all(len(row) == width and any(row) for row in rows):
        return None
    return pd.DataFrame(np.array(rows, dtype=object), list(lines), dtype=object)


def _names_and_counts(
    lines: dict[int, str], separator: str, width: int, names: int
) -> pd.DataFrame:
    """So many columns of text, and then whole numbers. Any other lines raise a ValueError."""
    mark = None if separator == SPACES else separator
    counts = [row.split(mark, names)[-1] for row in lines.values()]
    data = "\n".join(counts).encode()
    if data.translate(None, b"0123456789 \n" + separator.encode()) or has_padded_number(
        data, separator
    ):
        raise ValueError("not all are plain counts")
    numbers = np.loadtxt(counts, np.int64, delimiter=mark, ndmin=2)
    starts = [
        split(row.removesuffix(rest), separator)[:names]
        for row, rest in zip(lines.values(), counts, strict=True)
    ]
    left = pd.DataFrame(np.array(starts, dtype=object), list(lines), range(names), object)
    return pd.concat([left, pd.DataFrame(numbers, list(lines), range(names, width))], axis=1)
