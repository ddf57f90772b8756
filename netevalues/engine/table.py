"""The 2×k table, and the checks on counts that users give."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from netevalues._utils.arrays import Floats, Ints
from netevalues._utils.errors import InputError

MAX_SIZE = 2**53  # every count up to here is exact as a float
MAX_TOTAL_SIZE = 2**63 - 2**40  # sums fit int64, with a margin for the rounding of the check


class LazyLabels(Sequence[Hashable]):
    """Labels made on demand by `label(index)`, for tables with millions of groups.

    Give a module-level function or a `functools.partial` of one, so that results pickle.
    """

    def __init__(self, count: int, label: Callable[[int], Hashable]) -> None:
        self._indices = range(count)
        self._label = label

    def __len__(self) -> int:
        return len(self._indices)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return tuple(map(self._label, self._indices[index]))
        return self._label(self._indices[index])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        return repr(self[:]) if len(self) <= 100 else f"<{len(self)} labels>"


@dataclass(frozen=True, eq=False)
class Table:
    """Counts of ones in k groups. Adapters build it directly; `make_table` checks user input.

    Attributes
    ----------
    ones, sizes
        Read-only int64 arrays, with 0 ≤ ones ≤ sizes.
    labels
        One name per group.
    total, size
        The sums of `ones` and of `sizes`.
    """

    ones: Ints
    sizes: Ints
    labels: Sequence[Hashable]
    total: int = field(init=False, repr=False)
    size: int = field(init=False, repr=False)

    def __post_init__(self) -> None:
        for name, sum_name in (("ones", "total"), ("sizes", "size")):
            values = np.asarray(getattr(self, name), dtype=np.int64).view()
            values.flags.writeable = False
            object.__setattr__(self, name, values)
            object.__setattr__(self, sum_name, int(values.sum()))

    def __len__(self) -> int:
        return len(self.sizes)

    @property
    def expected(self) -> Floats:
        """The mean count of each group when all share one density."""
        return self.sizes * (self.total / max(self.size, 1))

    def by_size(self) -> Ints:
        """The positions of the groups that are not empty, from the smallest to the largest."""
        return np.argsort(self.sizes, kind="stable")[np.count_nonzero(self.sizes == 0) :]

    @property
    def discriminates(self) -> bool:
        """Whether the densities could have differed, given the sizes and the total."""
        return 0 < self.total < self.size and int(np.count_nonzero(self.sizes)) > 1


def as_counts(values: ArrayLike, name: str) -> Ints:
    """Copy `values` into a one-dimensional array of whole numbers from 0 to `MAX_SIZE`."""
    if isinstance(values, np.ma.MaskedArray) and values.mask.any():
        raise InputError(f"{name} has masked entries; leave those groups out")
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{name} is ragged; give one count per group") from None
    if array.ndim != 1:
        raise InputError(f"{name} has shape {array.shape}; give a list with one count per group")
    if array.dtype.kind not in "iubf":
        for index, value in enumerate(array.tolist()):
            if not isinstance(value, Real):
                raise InputError(f"{name}[{index}] is {value!r}; counts must be numbers")
    if array.dtype.kind == "f":
        array = array.astype(float)
    with np.errstate(invalid="ignore"):
        good = (array >= 0) & (array <= MAX_SIZE) if array.dtype.kind != "b" else array | True
        if array.dtype.kind in "fO":
            good &= array % 1 == 0
    if not good.all():
        index = int(np.argmin(good))
        raise InputError(
            f"{name}[{index}] is {array[index]}; counts must be whole numbers from 0 to 2**53"
        )
    return array.astype(np.int64)


def make_table(
    ones: ArrayLike, sizes: ArrayLike, labels: Iterable[Hashable] | None = None
) -> Table:
    """Check counts given by a user and wrap them in a `Table`."""
    ones, sizes = as_counts(ones, "ones"), as_counts(sizes, "sizes")
    if len(ones) != len(sizes):
        raise InputError(f"{len(ones)} ones but {len(sizes)} sizes; give one of each per group")
    if not len(sizes):
        raise InputError("the table has no groups; give one count and one size per group")
    if labels is not None and not isinstance(labels, Iterable):
        raise InputError(f"labels={labels!r} is not a list; give one label per group")
    names = range(len(sizes)) if labels is None else tuple(labels)
    if len(names) != len(sizes):
        raise InputError(f"{len(names)} labels for {len(sizes)} groups; give one label per group")
    over = ones > sizes
    if over.any():
        index = int(over.argmax())
        raise InputError(
            f"group {names[index]!r} has {ones[index]} ones but size {sizes[index]}; "
            "a size counts the ones and the zeros together"
        )
    if len(sizes) > MAX_TOTAL_SIZE // MAX_SIZE and sizes.sum(dtype=float) > MAX_TOTAL_SIZE:
        raise InputError("the sizes add up to more than 9.2e18; test the table in parts")
    return Table(ones, sizes, names)


def make_rows(ones: ArrayLike, sizes: ArrayLike) -> tuple[Ints, Ints]:
    """Check many tables of the same sizes, given as a row of `ones` each."""
    try:
        rows = np.asanyarray(ones)
    except ValueError:
        raise InputError("ones is ragged; give rows of one length, one for each table") from None
    if rows.ndim != 2:
        raise InputError(f"ones has shape {rows.shape}; give a row of counts for each table")
    rows = as_counts(rows.ravel(), "ones.flat").reshape(rows.shape)
    return rows, make_table(rows.max(axis=0, initial=0), sizes).sizes
