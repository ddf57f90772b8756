"""Sorting millions of whole numbers on two threads.

numpy's sort is up to six times slower with some processors and versions than with others. Where
it is slow, the numbers are sorted by their digits instead. Both ways give the same result.
"""

from functools import cache
from timeit import repeat

import numpy as np
from scipy import sparse

from .arrays import Ints, spans, without_repeats
from .hashing import mixed
from .threads import fill, over_spans, shared

_BUCKET_BITS, _DIGIT_BITS = 12, 15
_SPARE = 256  # values of the digits for each number, so that few share one
_MOST_PIECES = 1024  # since each is collected from every span
_MANY, _TRIED = 2**18, 2**15  # numbers


def sorted_distinct(values: Ints) -> Ints:
    """The distinct non-negative `values` in rising order. It overwrites them."""
    if all((np.diff(values[x.start : x.stop + 1]) > 0).all() for x in spans(len(values), 1)):
        return values
    if len(values) < _MANY:
        values.sort()
    elif _numpy_is_quick():
        values.partition(middle := len(values) // 2)
        shared(np.ndarray.sort, np.split(values, [middle]))
    else:
        return _in_pieces(values)
    return without_repeats(values)


@cache
def _numpy_is_quick() -> bool:
    values = (mixed(np.arange(_TRIED)) >> np.uint64(16)).view(np.int64)
    ways = lambda: np.sort(values), lambda: _by_digits(values.copy())
    own, by_digits = (min(repeat(way, number=1, repeat=2)) for way in ways)
    return own <= by_digits


def _in_pieces(values: Ints) -> Ints:
    """Group each span by the highest digit. Then collect and sort pieces that fit the cache."""
    some, last = values[:: 1 + len(values) // _TRIED], 2**_BUCKET_BITS - 1
    low = int(some.min())
    shift = max((int(some.max()) - low).bit_length() - _BUCKET_BITS, 0)

    def into_buckets(span: slice) -> Ints:
        buckets = ((values[span] - low) >> shift).clip(0, last)
        values[span], starts = _grouped(values[span], buckets, _BUCKET_BITS)
        return span.start + starts.astype(np.int64)

    starts = np.array(over_spans(into_buckets, len(values)))
    before = (starts - starts[:, :1]).sum(axis=0)
    shares = np.linspace(0, len(values), min(len(starts), _MOST_PIECES) + 1)
    ends = np.unique(before[before.searchsorted(shares)]).tolist()

    def piece(part: slice) -> Ints:
        stretches = starts[:, before.searchsorted([part.start, part.stop])].tolist()
        return without_repeats(_by_digits(np.concatenate([values[a:b] for a, b in stretches])))

    return fill(np.empty_like(values), piece, list(map(slice, ends, ends[1:])))


def _by_digits(values: Ints) -> Ints:
    """Sort by as many of the highest digits as leave few ties, which a merge sort then finds."""
    base = int(values.min()) >> 32 << 32  # the upper half is often a node
    values -= base
    left, digits = int(np.bitwise_or.reduce(values)), list[tuple[int, int]]()
    while left and 2 ** sum(bits for _, bits in digits) < _SPARE * len(values):
        shift = max(left.bit_length() - _DIGIT_BITS, 0)
        shift += (left >> shift & -(left >> shift)).bit_length() - 1
        digits.append((shift, left.bit_length() - shift))
        left %= 2**shift
    for shift, bits in reversed(digits):
        values = _grouped(values, values >> shift, bits)[0]
    values.sort(kind="stable")
    values += base
    return values


def _grouped(values: Ints, digits: Ints, bits: int) -> tuple[Ints, Ints]:
    """Order the values by the lowest `bits` of their digits, and say where each digit starts.

    Turning a sparse row into columns is a counting sort, which leaves ties in their order.
    """
    row = values, digits.astype(np.int32) & 2**bits - 1, np.array([0, len(values)], np.int32)
    columns = sparse.csr_matrix(row, (1, 2**bits)).tocsc()
    return columns.data, columns.indptr
