"""Links as 64-bit keys, so that one sort finds every repeat."""

from collections.abc import Collection
from dataclasses import dataclass
from operator import add
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from netevalues._utils.arrays import Ints, spans
from netevalues._utils.errors import InputError
from netevalues._utils.notes import Note, caution
from netevalues._utils.sorting import sorted_distinct
from netevalues._utils.threads import fill, over_spans
from netevalues._utils.wording import count_of, listed, show

MAX_NODES = 2**31 - 1  # two positions share a signed 64-bit key
_SECOND = 2**32 - 1  # the bits of the second position


@dataclass(frozen=True, eq=False)
class Entries:
    """Links as the input listed them, repeats and all, kept until their weights are wanted."""

    source: Ints
    target: Ints
    weights: NDArray[Any] | None = None

    def keys(self, ordered: bool) -> Ints:
        """The key of each entry."""
        return pack(self.source, self.target, None, ordered=ordered, loops=True)[0]


@dataclass(frozen=True)
class Reduction:
    """What it took to make links simple. The reductions of separate chunks add up."""

    loops: int = 0
    repeats: int = 0
    zeros: int = 0
    weighted: int = 0
    negative: int = 0

    def __add__(self, other: "Reduction") -> "Reduction":
        return Reduction(*map(add, vars(self).values(), vars(other).values()))

    def notes(self, *, ordered: bool) -> tuple[Note, ...]:
        """The counts in words. `ordered` says whether (a, b) differs from (b, a)."""
        repeats = "" if ordered else " (in either direction)"
        dropped = [
            count_of(count, noun) + remark
            for count, noun, remark in (
                (self.loops, "self-loop", ""),
                (self.repeats, "repeated link", repeats),
                (self.zeros, "link", " of weight zero"),
            )
            if count
        ]
        words = "Reduced to a simple graph: dropped {dropped}."
        notes = (
            [Note("made-simple", words, dropped=", ".join(dropped), **vars(self))]
            if dropped
            else []
        )
        if self.weighted:
            words = "Found {weighted:#weight} other than 1"
            words += ", {negative:,} of them negative" if self.negative else ""
            words += ". Unless weights are tested, every weight but zero counts as one link."
            notes.append(Note("weights-ignored", words, **vars(self)))
        if self.negative:
            words = (
                "{count:#link} of negative weight counted as links. If they mean enmity or "
                "anticorrelation, set them to 0 or test each sign alone."
            )
            notes.append(caution("negative-weights", words, count=self.negative))
        return tuple(notes)


def entries_of(
    source: ArrayLike, target: ArrayLike, weights: ArrayLike | None, reduction: Reduction
) -> Entries | None:
    """The links as listed, if weights or repeats tell some from others."""
    if not (reduction.weighted or reduction.repeats):
        return None
    values = None if weights is None else np.asarray(weights)
    return Entries(np.asarray(source), np.asarray(target), values)


def check_node_count(count: int) -> None:
    """Refuse more nodes than a key can tell apart."""
    if count > MAX_NODES:
        raise InputError(f"{count:,} nodes is past the limit of {MAX_NODES:,}; test a part")


def as_reals(values: ArrayLike) -> NDArray[Any]:
    """The values as real numbers of the same shape, with NaN for any that is not one."""
    array = np.asarray(values)
    if array.dtype.kind not in "biufc":
        array = pd.to_numeric(array.astype(object).ravel(), errors="coerce").reshape(array.shape)
    if array.dtype.kind == "c":
        raise InputError("the weights are complex; give real numbers, with 0 for no link")
    return array if array.dtype.kind in "biuf" else array.astype(float)


def weight_name(weight: bool | str, known: Collection[str]) -> str | None:
    """The link attribute of a graph object that holds the weights, if it has one."""
    if isinstance(weight, str) and weight not in known:
        others = f"use one of {listed(known)}" if known else "they have none"
        raise InputError(f"the links have no attribute {show(weight)}; {others}")
    return weight if isinstance(weight, str) else "weight" if "weight" in known else None


def edge_weights(values: ArrayLike, needed: bool) -> NDArray[Any]:
    """The weights of a graph object. Unless `needed`, an edge of unknown weight is still a link."""
    if needed:
        return _checked_weights(values)
    numbers = as_reals(values)
    return np.where(np.isnan(numbers), 1, numbers)


def _checked_weights(weights: ArrayLike) -> NDArray[Any]:
    numbers = as_reals(weights)
    if numbers.dtype.kind == "f" and np.isnan(numbers).any():
        raise InputError(
            f"a link has weight {show(np.asarray(weights)[np.isnan(numbers).argmax()])}; "
            "give a number, with 0 for no link, or leave the weights out"
        )
    return numbers


def count_weights(weights: NDArray[Any]) -> Reduction:
    """How many of the weights are zero, negative, or otherwise not 1."""
    others = int(np.count_nonzero(weights != 1))
    if not others:
        return Reduction()
    zeros = int(np.count_nonzero(weights == 0))
    return Reduction(zeros=zeros, weighted=others - zeros, negative=int((weights < 0).sum()))


def pack(
    source: Ints, target: Ints, weights: ArrayLike | None, *, ordered: bool, loops: bool
) -> tuple[Ints, Reduction]:
    """A key for each link of non-zero weight. `loops` keeps links between equal positions."""
    reduction = Reduction()
    if weights is not None:
        weights = _checked_weights(weights)
        reduction = count_weights(weights)
        if reduction.zeros:
            source, target = source[weights != 0], target[weights != 0]

    def keys_in(span: slice) -> Ints:
        first, second = source[span].astype(np.int64), target[span].astype(np.int64)
        are_loops = not loops and first == second
        if not ordered:
            first, second = np.minimum(first, second), np.maximum(first, second, out=second)
        first <<= 32
        first |= second
        return first[~are_loops] if np.any(are_loops) else first

    keys = fill(np.empty(len(source), dtype=np.int64), keys_in, list(spans(len(source), 1)))
    return keys, reduction + Reduction(loops=len(source) - len(keys))


def unpack_distinct(keys: Ints) -> tuple[Ints, Ints, Reduction]:
    """The two ends of the distinct links, in rising order. It overwrites `keys`."""
    target = sorted_distinct(keys)
    source = np.empty_like(target) if np.may_share_memory(keys, target) else keys[: len(target)]

    def split(span: slice) -> None:
        np.right_shift(target[span], 32, out=source[span])
        target[span] &= _SECOND

    over_spans(split, len(target))
    return source, target, Reduction(repeats=len(keys) - len(target))


def pair_keys(keys: Ints) -> Ints:
    """Keys of directed links, recoded so that a → b and b → a differ in the last bit alone."""
    source, target = keys >> 32, keys & _SECOND
    return np.minimum(source, target) << 32 | np.maximum(source, target) << 1 | (source > target)


def from_pair_keys(keys: Ints) -> Ints:
    """The inverse of `pair_keys`."""
    low, high = keys >> 32, (keys & _SECOND) >> 1
    return np.where(keys & 1, high << 32 | low, low << 32 | high)
