"""Fingerprints of networks: sums over the links, so that no order matters.

A link adds the product of its ends' hashes, the same either way round. The ends are hashed by name
and, to know a graph that was renumbered, by one round of Weisfeiler–Leman colouring.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from netevalues._utils.arrays import Floats, Ints, ranges, spans, tally
from netevalues._utils.hashing import Hashes, as_digest, mixed
from netevalues._utils.names import as_spelled
from netevalues.engine.special import log_choose
from netevalues.provenance.repeats import IDENTIFYING, Fingerprint

from .bipartite import Bipartite
from .graph import Graph
from .keys import Reduction
from .streams import Counter, Stream
from .weights import heaviest

# A larger graph is known by the links among one node in 32, picked by their hashes.
_MOST_WHOLE, _SAMPLED, _FEWEST_SAMPLED = 50_000, np.uint64(2**59), 20
# Colours tell a graph only if they vary and the links are many.
_FEWEST_COLOURS, _FEWEST_LINKS, _MOST_REFINED = 20, 35, 5000


def _name_hashes(names: pd.Index) -> Hashes:
    """The same for 7 and "7", and with or without the word that tells a row from a column."""
    if names.dtype.kind not in "iu" and len(names):
        names = as_spelled(names)
        if names[0].startswith(("row ", "column ")):
            names = names.str.removeprefix("row ").str.removeprefix("column ")
        with suppress(ValueError, OverflowError):
            names = pd.Index(names.to_numpy(dtype=object).astype(np.int64))
    if names.dtype.kind in "iu":
        return mixed(names.to_numpy())
    return pd.util.hash_array(names.to_numpy(dtype=object), categorize=False)


def _sum(rows: Hashes, columns: Hashes, source: Ints, target: Ints) -> int:
    parts = (rows.take(source[x]) @ columns.take(target[x]) for x in spans(len(source), 2))
    return sum(map(int, parts))


def _sampled(rows: Hashes, columns: Hashes, source: Ints, target: Ints) -> tuple[int, int]:
    """The sum over the sampled links, and their number. `source` is in rising order."""
    low, high = (int(source[0]), int(source[-1]) + 1) if len(source) else (0, 0)
    chosen = low + np.flatnonzero(rows[low:high] < _SAMPLED)
    links = ranges(*(np.searchsorted(source, (chosen + x).astype(source.dtype)) for x in (0, 1)))
    links = links[columns.take(target[links]) < _SAMPLED]
    return _sum(rows, columns, source[links], target[links]), len(links)


def _is_identifying(links: int, pairs: int) -> bool:
    return bool(log_choose(pairs, min(links, pairs)) >= IDENTIFYING)


def _is_sampled(links: int, sample: tuple[int, int]) -> bool:
    return links > _MOST_WHOLE and sample[1] >= _FEWEST_SAMPLED


def _by_name(links: int, sample: tuple[int, int], whole: Callable[[], int]) -> str:
    if _is_sampled(links, sample):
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
    return (as_digest("colours", _sum(hashes, hashes, source, target)),)


def _digests(
    rows: Hashes, columns: Hashes, source: Ints, target: Ints, offset: int
) -> tuple[str, ...]:
    """`offset` sets the positions of the columns apart from those of the rows."""
    links, ends = len(source), (rows, columns, source, target)
    sample = _sampled(*ends) if links > _MOST_WHOLE else (0, 0)
    colours = _by_colour(source, target + offset) if _FEWEST_LINKS <= links <= _MOST_WHOLE else ()
    return _by_name(links, sample, partial(_sum, *ends)), *colours


def _undirected(names: Hashes, source: Ints, target: Ints) -> Fingerprint | None:
    """That of the undirected graph, if these links are its own in both directions."""
    if source.sum() != target.sum():
        return None
    upper, lower = ((source[half], target[half]) for half in (source < target, source > target))
    if _sum(names, names, *upper) != _sum(names, names, *lower):
        return None
    pairs = len(names) * (len(names) - 1) // 2
    return Fingerprint(
        _digests(names, names, *upper, 0), identifying=_is_identifying(len(upper[0]), pairs)
    )


def of_network(network: Graph | Bipartite) -> Fingerprint:
    """The fingerprint of a graph or of two layers."""
    own = _of_links(network)
    if (cut := network.cut_from) is None or not cut.identifying:
        return own
    return replace(cut, pieces=own.digests if own.identifying else ())


def _of_links(network: Graph | Bipartite) -> Fingerprint:
    if isinstance(network, Bipartite):
        source, target = network.row, network.column
        rows, columns = _name_hashes(network.rows), _name_hashes(network.columns)
        pairs, offset = len(rows) * len(columns), len(rows)
    elif network.in_rows is None:
        source, target, offset = network.source, network.target, 0
        rows = columns = _name_hashes(network.nodes)
        pairs = len(rows) * (len(rows) - 1) // (1 if network.directed else 2)
    else:
        source, target, offset = network.source, network.target, 0
        rows = columns = np.empty(len(network.nodes), dtype=np.uint64)
        for layer in (network.in_rows, ~network.in_rows):
            rows[layer] = _name_hashes(network.nodes[layer])
        pairs = int(network.in_rows.sum()) * int((~network.in_rows).sum())
    digests = _digests(rows, columns, source, target, offset)
    one_set = isinstance(network, Bipartite) or (network.directed and network.in_rows is None)
    if one_set and np.array_equal(rows, columns) and (same := _undirected(rows, source, target)):
        return replace(same, digests=same.digests + digests)
    return Fingerprint(digests, identifying=_is_identifying(len(source), pairs))


def of_timed_links(
    layers: list[pd.Index], source: Ints, target: Ints, times: Floats
) -> Fingerprint:
    """That of a time-stamped edge list, with its rows in any order."""
    rows, columns = _name_hashes(layers[0]), _name_hashes(layers[-1])
    total = (rows[source] * columns[target]) @ mixed(times.astype(float).view(np.int64))
    return Fingerprint(
        (as_digest("timed links", int(total)),), identifying=len(times) >= _FEWEST_LINKS
    )


def with_weights(links: Fingerprint, graph: Graph) -> Fingerprint:
    """Add the heavier half of the links, which tells complete graphs apart."""
    if links.spans is not None:  # its place in a list of links tells it already
        return links
    for heavy in map(_of_links, heaviest(graph, (0.5,)).values()):
        if heavy.identifying or not links.identifying:
            return replace(
                heavy, digests=heavy.digests + (links.digests if links.identifying else ())
            )
    return links


@dataclass(frozen=True)
class _Counted:
    """What a piece of a stream adds: its counts, its links and their sums, whole and sampled."""

    counts: Any
    sums: tuple[int, ...]

    def __add__(self, other: "_Counted") -> "_Counted":
        sums = tuple(a + b for a, b in zip(self.sums, other.sums, strict=True))
        return _Counted(self.counts + other.counts, sums)


def _count(count: Counter, rows: Hashes, columns: Hashes, source: Ints, target: Ints) -> _Counted:
    ends = rows, columns, source, target
    sample = _sampled(*ends)
    whole = 0 if _is_sampled(len(source), sample) else _sum(*ends)  # then so are all the links
    return _Counted(count(source, target), (len(source), whole, *sample))


def count_stream(
    stream: Stream, count: Counter, *, by_pair: bool = False
) -> tuple[Any, Reduction, Fingerprint]:
    """`stream.total(count)` or its `total_by_pair`, with the fingerprint from the same pass."""
    rows = _name_hashes(stream.rows)
    columns = rows if stream.columns is stream.rows else _name_hashes(stream.columns)
    add_up = (stream.total_by_pair if by_pair else None) or stream.total
    total, reduction = add_up(partial(_count, count, rows, columns))
    links, whole, sample, sampled = total.sums
    digest = _by_name(links, (sample, sampled), lambda: whole)
    pairs = len(rows) * len(columns) // (1 if stream.directed else 2)
    return (
        total.counts,
        reduction,
        Fingerprint((digest,), identifying=_is_identifying(links, pairs)),
    )
