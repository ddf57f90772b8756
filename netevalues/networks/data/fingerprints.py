"""Fingerprints of networks, in memory or streamed."""

import hashlib
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from netevalues._utils.arrays import Floats, Ints
from netevalues._utils.hashing import Hashes
from netevalues._utils.names import as_spelled
from netevalues.engine.special import log_choose
from netevalues.provenance import digests, sketch
from netevalues.provenance.digests import link_sum, name_hashes
from netevalues.provenance.repeats import IDENTIFYING, Fingerprint

from .bipartite import Bipartite
from .graph import Graph
from .keys import Reduction
from .streams import Counter, Stream
from .weights import heaviest


def _is_identifying(links: int, pairs: int) -> bool:
    return bool(log_choose(pairs, min(links, pairs)) >= IDENTIFYING)


def _undirected(names: Hashes, source: Ints, target: Ints) -> Fingerprint | None:
    """That of the undirected graph, if these links are its own in both directions."""
    if source.sum() != target.sum():
        return None
    upper, lower = ((source[half], target[half]) for half in (source < target, source > target))
    if link_sum(names, names, *upper) != link_sum(names, names, *lower):
        return None
    pairs = len(names) * (len(names) - 1) // 2
    return Fingerprint(
        digests.of_links(names, names, *upper, 0), identifying=_is_identifying(len(upper[0]), pairs)
    )


def of_network(network: Graph | Bipartite) -> Fingerprint:
    """The fingerprint of a graph or of two layers."""
    own = _of_links(network)
    if (cut := network.cut_from) is None or not cut.identifying:
        return own
    pieces = own.digests if own.identifying else ()
    return replace(cut, pieces=pieces, sketches=cut.sketches + own.sketches)


def _of_links(network: Graph | Bipartite) -> Fingerprint:
    if isinstance(network, Bipartite):
        source, target = network.row, network.column
        rows, columns = name_hashes(network.rows), name_hashes(network.columns)
        pairs, offset = len(rows) * len(columns), len(rows)
    elif network.in_rows is None:
        source, target, offset = network.source, network.target, 0
        rows = columns = name_hashes(network.nodes)
        pairs = len(rows) * (len(rows) - 1) // (1 if network.directed else 2)
    else:
        source, target, offset = network.source, network.target, 0
        rows = columns = np.empty(len(network.nodes), dtype=np.uint64)
        for layer in (network.in_rows, ~network.in_rows):
            rows[layer] = name_hashes(network.nodes[layer])
        pairs = int(network.in_rows.sum()) * int((~network.in_rows).sum())
    own = digests.of_links(rows, columns, source, target, offset)
    density = max(len(source) / max(pairs, 1), sketch.closure(source, target, len(columns)))
    sample = sketch.of_links(rows, columns, source, target).at_density(density)
    one_set = isinstance(network, Bipartite) or (network.directed and network.in_rows is None)
    if one_set and np.array_equal(rows, columns) and (same := _undirected(rows, source, target)):
        return replace(same, digests=same.digests + own).with_sketch(sample)
    return Fingerprint(own, identifying=_is_identifying(len(source), pairs)).with_sketch(sample)


class TimedLinks:
    """A time-stamped edge list, with its rows in any order."""

    def __init__(self, layers: list[pd.Index], source: Ints, target: Ints, times: Floats) -> None:
        self._links = name_hashes(layers[0])[source] * name_hashes(layers[-1])[target]
        self._times = times.astype(float).view(np.int64)
        self._digest = digests.of_timed_links(self._links, self._times)

    def cut(self, rows: Ints, span: tuple[float, float]) -> Fingerprint:
        """The fingerprint of the `rows` that lie in this `span` of its time."""
        whole = Fingerprint((self._digest,), (span,), (), len(self._times) >= digests.FEWEST_LINKS)
        return whole.with_sketch(sketch.of_moments(self._links[rows], self._times[rows]))


def with_weights(links: Fingerprint, graph: Graph) -> Fingerprint:
    """Add the heavier half of the links, which tells complete graphs apart."""
    if links.spans is not None:  # its place in a list of links tells it already
        return links
    for heavy in map(_of_links, heaviest(graph, (0.5,)).values()):
        if heavy.identifying or not links.identifying:
            both = heavy.digests + (links.digests if links.identifying else ())
            return replace(heavy, digests=both, sketches=links.sketches or heavy.sketches)
    return links


def given_key(graph: Graph | None) -> str:
    """A short digest of which nodes share a known group, whatever their order and its name."""
    if graph is None or graph.given is None:
        return ""
    names = pd.util.hash_array(as_spelled(graph.nodes).to_numpy(dtype=object), categorize=False)
    sums = np.zeros(len(graph.given.names), dtype=np.uint64)
    np.add.at(sums, graph.given.codes, names)
    return hashlib.sha256(np.sort(sums).astype("<u8").tobytes()).hexdigest()[:8]


@dataclass(frozen=True)
class _Counted:
    """What a piece of a stream adds: its counts, the `sums` that `_count` lists, and its sketch."""

    counts: Any
    sums: tuple[Any, ...]
    sketch: sketch.Sketch

    def __add__(self, other: "_Counted") -> "_Counted":
        sums = tuple(a + b for a, b in zip(self.sums, other.sums, strict=True))
        return _Counted(self.counts + other.counts, sums, self.sketch + other.sketch)


def _count(count: Counter, rows: Hashes, columns: Hashes, source: Ints, target: Ints) -> _Counted:
    ends = rows, columns, source, target
    sample = digests.sampled_sum(*ends)
    whole = (
        0 if digests.is_sampled(len(source), sample) else link_sum(*ends)
    )  # then so are all the links
    closed = len(source) * sketch.closure(source, target, len(columns))
    area = int(source[-1] - source[0] + 1) * int(np.ptp(target) + 1) if len(source) else 0
    sketched = sketch.of_links(*ends)
    return _Counted(count(source, target), (whole, *sample, closed, area), sketched)


def count_stream(
    stream: Stream, count: Counter, *, by_pair: bool = False
) -> tuple[Any, Reduction, Fingerprint]:
    """`stream.total(count)` or its `total_by_pair`, with the fingerprint from the same pass."""
    rows = name_hashes(stream.rows)
    columns = rows if stream.columns is stream.rows else name_hashes(stream.columns)
    add_up = (stream.total_by_pair if by_pair else None) or stream.total
    pairs = len(rows) * len(columns) // (1 if stream.directed else 2)
    total, reduction = add_up(partial(_count, count, rows, columns))
    links, (whole, sample, sampled, closed, area) = total.sketch.count, total.sums
    digest = digests.by_name(links, (sample, sampled), lambda: whole)
    fingerprint = Fingerprint((digest,), identifying=_is_identifying(links, pairs))
    # Pieces that lie over one another, as Dask's do, each see only their share of the density.
    layers = max(1, area / max(len(rows) * len(columns), 1))
    density = max(links / max(pairs, 1), layers * closed / max(links, 1))
    return total.counts, reduction, fingerprint.with_sketch(total.sketch.at_density(density))
