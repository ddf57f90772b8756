"""Rows of nothing but whole numbers, the usual form of a large edge list, parsed by numpy.

Eight digits fill a 64-bit word, and three multiplications turn the word into their number (Lemire
2021, "Number parsing at a gigabyte per second"). That takes a third of the time that pyarrow needs
with the checks that it would lack, as for 007.
"""

import numpy as np

from netevalues._utils.arrays import Ints

_ZERO, _NINE, _WORD = ord("0"), ord("9"), 8
_MOST_DIGITS = 18  # any such number fits int64
# By the count of digits: their low four bits in a word that ends with them, and the least number.
_MASKS = np.array([0x0F0F0F0F0F0F0F0F >> 8 * k << 8 * k for k in range(_WORD, -1, -1)], np.uint64)
_LEAST = np.array([0, 0, *(10**k for k in range(1, _MOST_DIGITS))])
# Each step joins neighbouring runs of 1, 2 and 4 digits: a factor, a shift, and the bits to keep.
_JOINS = np.array(
    [
        [10 << 8 | 1, 8, 0x00FF00FF00FF00FF],
        [100 << 16 | 1, 16, 0x0000FFFF0000FFFF],
        [10_000 << 32 | 1, 32, 0x00000000FFFFFFFF],
    ],
    np.uint64,
)


def _last_digits(padded: bytes, ends: Ints, digits: Ints) -> Ints:
    """The number in the last `digits`, but at most eight, before each of the `ends`."""
    words = np.ndarray(len(padded) - _WORD + 1, "<u8", padded, strides=(1,))[ends]
    words &= _MASKS.take(digits, mode="clip")
    for factor, shift, kept in _JOINS:
        words *= factor
        words >>= shift
        words &= kept
    return words.view("<i8")


def read_whole_numbers(data: bytes, separator: str, width: int) -> Ints | None:
    """A row for each line, or None unless each is `width` numbers without a sign or padding."""
    padded = bytes(_WORD) + data + (b"" if data.endswith(b"\n") else b"\n")
    codes = np.frombuffer(padded, np.uint8, offset=_WORD)
    ends = np.flatnonzero(codes - np.uint8(_ZERO) > _NINE - _ZERO)  # smaller codes wrap round
    marks = (separator * (width - 1) + "\n").encode()
    if codes.take(ends).tobytes() != marks * (len(ends) // width):
        return None
    digits = ends.copy()
    digits[1:] -= ends[:-1] + 1
    if digits.min() < 1 or (longest := int(digits.max())) > _MOST_DIGITS:
        return None
    numbers = _last_digits(padded, ends, digits)
    for done in range(_WORD, longest, _WORD):
        numbers += _last_digits(padded, np.maximum(ends - done, 0), digits - done) * 10**done
    return None if (numbers < _LEAST.take(digits)).any() else numbers.reshape(-1, width)
