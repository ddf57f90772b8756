"""Digests by which whole data sets are known. Ledgers hold them, so nothing here may change.

Each is a sum of hashes, so that no order matters. A link adds the product of its ends' hashes, the
same either way round. The ends are hashed by name and, to know a graph that was renumbered, by one
round of Weisfeiler–Leman colouring.
"""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import entr

from netevalues._utils.arrays import Floats, Ints, places_of, ranges, spans, tally
from netevalues._utils.hashing import Hashes, as_digest, mixed
from netevalues._utils.names import as_index, as_spelled
from netevalues._utils.threads import gathered

# Past this many links, a graph is known by those among one node in 32, picked by their hashes;
# past this many active bins, a raster is known by its first columns.
_MOST_WHOLE, _SAMPLED, _FEWEST_SAMPLED = 50_000, np.uint64(2**59), 20
# Colours tell a graph only if they vary and the links are many.
_FEWEST_COLOURS, FEWEST_LINKS, _MOST_REFINED = 20, 35, 5000
_TICKS = 1e4  # a second, to which times are rounded: coarser than any format's own rounding
_OFFSET = 0.3719  # of a tick, so that no usual sampling grid falls on the edge between two
_FEWEST_ROWS, _GROWTH, _NATS_IN_ROWS = 32, 1.1, 30.0  # the lengths that are tried, and their aim


def name_hashes(names: pd.Index) -> Hashes:
    """The same for 7 and "7", and with or without the word that tells a row from a column."""
    if names.dtype.kind not in "iu" and len(names):
        names = as_spelled(names)
        if names[0].startswith(("row ", "column ")):
            names = as_index(names).str.removeprefix("row ").str.removeprefix("column ")
        with suppress(ValueError, OverflowError):
            int(names[0])  # which spares most names a copy
            names = pd.Index(names.to_numpy(dtype=object).astype(np.int64))

    def of_span(span: slice) -> Hashes:
        if names.dtype.kind in "iu":
            return mixed(names[span].to_numpy())
        return pd.util.hash_array(names[span].to_numpy(dtype=object), categorize=False)

    return gathered(of_span, len(names), np.uint64)


def link_sum(rows: Hashes, columns: Hashes, source: Ints, target: Ints) -> int:
    """The sum over all the links."""
    parts = (rows.take(source[x]) @ columns.take(target[x]) for x in spans(len(source), 2))
    return sum(map(int, parts))


def sampled_sum(rows: Hashes, columns: Hashes, source: Ints, target: Ints) -> tuple[int, int]:
    """The sum over the sampled links, and their number. `source` is in rising order."""
    low, high = (int(source[0]), int(source[-1]) + 1) if len(source) else (0, 0)
    links = places_of(low + np.flatnonzero(rows[low:high] < _SAMPLED), source)
    links = links[columns.take(target[links]) < _SAMPLED]
    return link_sum(rows, columns, source[links], target[links]), len(links)


def is_sampled(links: int, sample: tuple[int, int]) -> bool:
    """Whether the `sample` stands for so many links."""
    return links > _MOST_WHOLE and sample[1] >= _FEWEST_SAMPLED


def by_name(links: int, sample: tuple[int, int], whole: Callable[[], int]) -> str:
    """The digest of links by the names of their ends, from the `sample` or the `whole` sum."""
    if is_sampled(links, sample):
        return as_digest("sample", sample[0] + links)
    return as_digest("links", whole() + links)


def _by_colour(source: Ints, target: Ints) -> tuple[str, ...]:
    """A node's colour is its degree, and in a small graph also its neighbours' degrees."""
    nodes = int(max(source[-1], target.max())) + 1
    colours = degrees = np.bincount(source, minlength=nodes) + np.bincount(target, minlength=nodes)
    if len(source) <= _MOST_REFINED:
        own = (mixed(degrees) >> np.uint64(32)).astype(float)  # short, so that the sums are exact
        around = np.bincount(source, own[target], nodes) + np.bincount(target, own[source], nodes)
        colours = degrees + around.astype(np.int64)
    if len(tally(colours[degrees > 0])[0]) <= _FEWEST_COLOURS:
        return ()
    hashes = mixed(colours)
    return (as_digest("colours", link_sum(hashes, hashes, source, target)),)


def of_links(
    rows: Hashes, columns: Hashes, source: Ints, target: Ints, offset: int
) -> tuple[str, ...]:
    """`offset` sets the positions of the columns apart from those of the rows."""
    links, ends = len(source), (rows, columns, source, target)
    sample = sampled_sum(*ends) if links > _MOST_WHOLE else (0, 0)
    colours = _by_colour(source, target + offset) if FEWEST_LINKS <= links <= _MOST_WHOLE else ()
    return by_name(links, sample, partial(link_sum, *ends)), *colours


def of_timed_links(links: Hashes, times: Ints) -> str:
    """That of the rows of a list, by the hash of each link and the bits of its time."""
    return as_digest("timed links", int(links @ mixed(times)))


def pairs_of_gaps(rising: Ints) -> Hashes:
    """A hash of each two neighbouring gaps."""
    gaps = np.diff(rising)
    return mixed(gaps[:-1] << 32 ^ gaps[1:])


def ticks(times: Floats) -> Ints:
    """Seconds as whole ticks."""
    return np.floor(times * _TICKS + _OFFSET).astype(np.int64)


def of_times(times: Floats) -> str:
    """That of spike times, in any order and of any units."""
    total = sum(int(mixed(ticks(times[part])).sum()) for part in spans(len(times), 4))
    return as_digest("times", total)


def of_cells(active: Ints, rows: int, n_bins: int) -> str:
    """That of a raster, with its rows in any order."""
    sample = active
    if len(active) > _MOST_WHOLE:
        starts = np.arange(rows, dtype=np.int64) * n_bins
        width = 1 + n_bins * _MOST_WHOLE // len(active)
        first = ranges(*np.searchsorted(active, [starts, starts + width]))
        sample = active[first] if len(first) >= _MOST_WHOLE // 100 else active
    total = sum(int(mixed(sample[part] % n_bins).sum()) for part in spans(len(sample), 4))
    return as_digest("bins", total + (rows << 40) + n_bins + len(active))


def of_dask_name(name: str) -> str:
    """Dask names an array after its content and the steps that made it."""
    return f"dask:{hashlib.sha256(name.encode()).hexdigest()[:16]}"


def _information(groups: Ints, ones: NDArray[np.bool_]) -> float:
    """Nats in the outcomes, given each one's group and the outcome before it in that group.

    So sorted or alternating rows, which new data could well repeat, count for next to nothing.
    """
    order = np.argsort(groups, kind="stable")
    groups, ones = groups[order], ones[order]
    kinds = 4 * groups[1:] + 2 * ones[:-1] + ones[1:]
    counts = np.bincount(kinds, minlength=4 * (groups[-1] + 1)).reshape(-1, 2)
    return float(entr(counts).sum() - entr(counts.sum(axis=1)).sum())


def _opening(names: NDArray[Any], groups: Ints, ones: NDArray[np.bool_]) -> tuple[str, ...]:
    """A digest of the fewest first rows that chance would not repeat, if there are such."""
    rows = _FEWEST_ROWS
    while rows <= len(ones) and _information(groups[:rows], ones[:rows]) < _NATS_IN_ROWS:
        rows = int(rows * _GROWTH)
    if rows > len(ones):
        return ()
    total = names[groups[:rows]] @ mixed(2 * np.arange(rows) + ones[:rows])
    return (as_digest("rows", int(total)),)


def of_rows(labels: NDArray[Any], groups: Ints, ones: NDArray[np.bool_]) -> tuple[str, ...]:
    """Those of the first and of the last few observations, by their group and outcome."""
    names = pd.util.hash_array(np.array(list(map(str, labels)), dtype=object))
    return sum((_opening(names, groups[::step], ones[::step]) for step in (1, -1)), ())
