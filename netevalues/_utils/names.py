"""Names of nodes and groups: holding them, ordering them and matching them."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .arrays import Ints
from .errors import InputError
from .name_table import NameTable
from .packed_text import index_of, is_packed, packed
from .wording import show

MANY = 2**16  # names of text, from which on a `NameTable` beats an index


def as_array(values: Iterable[Any]) -> NDArray[Any]:
    """One entry per value. Unlike `np.array`, it keeps tuples whole and 1 apart from "1"."""
    if isinstance(values, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(values), np.array(None), values.data)
    if isinstance(values, np.ndarray | pd.Series | pd.Index | pd.api.extensions.ExtensionArray):
        return np.asarray(values)
    array = np.fromiter(values, dtype=object)
    if pd.api.types.infer_dtype(array, skipna=False) == "integer":
        try:
            return array.astype(np.int64)
        except OverflowError:
            pass
    return array


def as_index(names: Iterable[Hashable]) -> pd.Index:
    """The names as a flat index, with their types kept."""
    if isinstance(names, range | pd.RangeIndex):
        return pd.RangeIndex(names.start, names.stop, names.step)
    array = as_array(names)
    if array.dtype.kind in "iu" and array.dtype != np.uint64:
        return pd.Index(array.astype(np.int64, copy=False))
    return pd.Index(array, dtype=object if array.dtype.kind in "OUST" else None)


def joined_indexes(parts: list[pd.Index]) -> pd.Index:
    """The names of all `parts`. `Index.append` would look at each, to guess a type."""
    if all(map(is_packed, parts)) and len({part.dtype for part in parts}) == 1:
        return pd.Index(end_to_end(parts))
    kind = None if len({part.dtype for part in parts}) == 1 else object
    return as_index(np.concatenate([part.to_numpy(kind) for part in parts]))


def end_to_end(parts: Sequence[Any]) -> Any:
    """One array of the names in all `parts`, which stays packed if each of them is."""
    if all(map(is_packed, parts)):
        return pd.concat(map(pd.Series, parts), ignore_index=True).array
    return np.concatenate(parts)


def is_numbered(names: pd.Index) -> bool:
    """Whether the names are 0, 1, 2 and so on, in order."""
    return names.equals(pd.RangeIndex(len(names)))


def _packed_if_many(names: pd.Index) -> Any:
    return packed(names) if len(names) >= MANY and names.dtype.kind in "OU" else None


def _table_of(texts: Any) -> NameTable:
    (table := NameTable()).number(texts)
    return table


def are_unique(names: pd.Index) -> bool:
    """Whether no two names are the same."""
    texts = _packed_if_many(names)
    return bool(len(_table_of(texts)) == len(names) if texts else names.is_unique)


def check_unique(names: pd.Index, what: str) -> pd.Index:
    """Return `names` if no two are the same."""
    if not are_unique(names):
        name = show(names[names.duplicated()][0])
        raise InputError(f"two {what} are called {name}; give each its own name")
    return names


def canonical_order(names: Sequence[Any]) -> list[int]:
    """The positions of `names` in a sorted order that does not depend on the order given."""
    if set(map(type, names)) in ({int}, {str}):
        return sorted(range(len(names)), key=names.__getitem__)

    def key(name: Any) -> tuple[int, Any]:
        if isinstance(name, int | float | np.integer | np.floating):
            return 0, name
        if isinstance(name, str):
            return 1, name
        if isinstance(name, tuple | frozenset):
            parts = list(map(key, name))
            return 2, parts if isinstance(name, tuple) else sorted(parts)
        return 3, repr(name)

    return sorted(range(len(names)), key=lambda position: key(names[position]))


def as_spelled(names: pd.Index) -> pd.Index:
    """The names as a file would spell them."""
    if is_packed(names) or pd.api.types.infer_dtype(names, skipna=False) == "string":
        return names
    if names.dtype.kind in "iu":
        return pd.Index(list(map(str, names.tolist())), dtype=object)
    whole = (int(n) if isinstance(n, float) and n.is_integer() else n for n in names.tolist())
    return pd.Index(list(map(str, whole)), dtype=object)


def locate(names: pd.Index, among: pd.Index, *, text: bool) -> Ints:
    """The position of each of `names` in the distinct names `among`, or −1."""
    if text and not (names.dtype.kind == among.dtype.kind == "i"):
        names, spelled = as_spelled(names), as_spelled(among)
        among = among if spelled is among else check_unique(spelled, "nodes")
    if names.equals(among):
        return np.arange(len(names))
    if names.dtype.kind == "i" and is_numbered(among):
        return np.where((names >= 0) & (names < len(among)), names, -1)
    found = locate_texts(names, among)
    return among.get_indexer(names) if found is None else found


def locate_texts(names: pd.Index, among: pd.Index, table: NameTable | None = None) -> Ints | None:
    """As `locate` for many texts, of which `table` may hold `names` already.

    Returns None for any other names, and if some name is twice on either side.
    """
    if (table is None and len(names) < MANY) or not (known := _packed_if_many(among)):
        return None
    if table is None and (wanted := _packed_if_many(names)):
        table = _table_of(wanted)
    if table is None or len(table) < len(names):
        return None
    places, found = table.find(known), np.full(len(names) + 1, -1)
    found[places] = np.arange(len(among))
    spare = among[places < 0]
    once = np.count_nonzero(found[:-1] >= 0) + len(spare) == len(among) and are_unique(spare)
    return found[:-1] if once else None


def are_among(few: Iterable[str], many: pd.Index) -> NDArray[np.bool_]:
    """Which of a few names are among many, without building a hash table of the many."""
    names = pd.Index(list(few), dtype=object)
    return names.isin(many[many.isin(names)])


def type_hint(name: Hashable, among: pd.Index) -> str:
    """If `name` is missing from `among` only because of its type, words that say so."""
    twins = among[as_spelled(among) == as_spelled(as_index([name]))[0]].tolist()
    if not twins:
        return ""
    kinds = [type(as_index([each]).tolist()[0]).__name__ for each in (name, twins[0])]
    return (
        f"{show(name)} has type {kinds[0]} but {show(twins[0])} has type {kinds[1]}; "
        "convert the names to one type"
    )


def number_names(*columns: NDArray[Any]) -> tuple[pd.Index, list[Ints]]:
    """The distinct names in `columns`, and each column as positions among them.

    Integers are put in rising order, and other names in the order that they are first met.
    """
    if all(column.dtype.kind in "iu" and column.size for column in columns):
        low, high = min(int(c.min()) for c in columns), max(int(c.max()) for c in columns)
        if low >= 0 and high < 4 * len(columns[0]) + 2**16:
            return _number_small_integers(columns, high + 1)
    if all(map(is_packed, columns)) and all(texts := list(map(packed, columns))):
        numbers = (table := NameTable()).number(*texts)
        return index_of(table.texts()), list(numbers)
    kind = object if len({column.dtype for column in columns}) > 1 else None
    joined = np.stack([np.asarray(column, kind) for column in columns], axis=1).ravel()
    try:
        codes, names = pd.factorize(joined, sort=joined.dtype.kind in "iu")
    except TypeError as error:
        raise InputError(f"a node's name must be a number, text or tuple: {error}") from None
    return as_index(names), list(codes.reshape(-1, len(columns)).T)


def _number_small_integers(
    columns: Sequence[NDArray[Any]], bound: int
) -> tuple[pd.Index, list[Ints]]:
    seen = np.zeros(bound, dtype=bool)
    for column in columns:
        seen[column] = True
    if seen.all():
        return pd.RangeIndex(bound), list(columns)
    position = np.cumsum(seen, dtype=np.int32) - 1
    return pd.Index(seen.nonzero()[0]), [position[column] for column in columns]
