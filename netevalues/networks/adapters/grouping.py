"""From a network and a partition, in any of their forms, to block counts."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from netevalues._utils.arrays import Ints
from netevalues._utils.errors import InputError
from netevalues._utils.names import as_array, is_numbered
from netevalues._utils.notes import Note
from netevalues._utils.wording import show
from netevalues.networks.data.bipartite import Bipartite
from netevalues.networks.data.blocks import (
    BlockCounts,
    as_block_counts,
    count_blocks,
    links_by_block,
)
from netevalues.networks.data.fingerprints import count_stream, of_network
from netevalues.networks.data.graph import Graph, induced
from netevalues.networks.data.partition import (
    NodeLabels,
    Partition,
    from_containers,
    names_a_search,
)
from netevalues.networks.data.streams import Counter, Stream
from netevalues.networks.data.ties import TieCounts, Ties, count_ties, split_ties
from netevalues.provenance.origin import Origin
from netevalues.provenance.repeats import Fingerprint

from .conversion import NEEDS_MEMORY, NetworkKind, as_stream, is_streamed, joined, read_network
from .inputs import from_cdlib, from_graph_tool, from_igraph
from .inputs.libraries import node_names
from .layered import joined_names
from .matching import Match, match
from .streaming import dask_links

_PLAINLY = NetworkKind()


@dataclass(frozen=True, eq=False)
class PartitionedGraph:
    """A graph counted by the groups of a partition, with the notes of both.

    `nodes` line up with `partition.codes`, and `dropped` more were left out for want of a label.
    `links` is None if they were streamed, and `streamed_ties` are then kept if they were asked for.
    `whole` stands for the input, where `links` does not hold all of it.
    """

    partition: Partition
    counts: BlockCounts
    notes: tuple[str, ...]
    origin: Origin | None
    nodes: pd.Index
    nodes_declared: bool
    dropped: int
    links: Graph | None
    streamed_ties: list[Ties] | None = None
    whole: Graph | Fingerprint | None = None

    def fingerprint(self) -> Fingerprint:
        """That of all the links, also those of nodes that were left out."""
        whole = self.whole or self.graph()
        return whole if isinstance(whole, Fingerprint) else of_network(whole)

    def ties(self) -> list[Ties]:
        """The degrees and block counts of each kind of link."""
        if self.streamed_ties is not None:
            return self.streamed_ties
        graph = self.graph()
        links = split_ties(graph.source, graph.target, graph.directed)
        return count_ties(links, self.partition.codes, len(self.partition.names))

    def graph(self) -> Graph:
        """The graph whose nodes line up with `partition.codes`."""
        if self.links is None:
            raise InputError(NEEDS_MEMORY)
        return self.links

    def on(self, graph: Graph) -> "PartitionedGraph":
        """The same partition of other links among these nodes."""
        return replace(self, counts=count_blocks(graph, self.partition), links=graph)


def as_labels(partition: Any) -> NodeLabels:
    """Read any form of partition but the name of an attribute."""
    if from_graph_tool.is_labelling(partition):
        return from_graph_tool.to_labels(partition)
    for library in (from_igraph, from_cdlib):
        if library.is_clustering(partition):
            return library.to_labels(partition)
    if dask_links.is_collection(partition):
        partition = partition.compute()
    return partition if isinstance(partition, NodeLabels) else from_containers(partition)


def _attribute(name: str, attributes: Mapping[Any, Any], nodes: pd.Index) -> NodeLabels:
    if name not in attributes:
        known = f"use one of {show(list(attributes))}" if attributes else "it has none"
        raise InputError(
            f"the graph has no node attribute {show(name)}; {known}, or give the labels themselves"
        )
    labels = as_array(attributes[name])
    for node, label in zip(nodes, labels, strict=False) if labels.dtype == object else ():
        if isinstance(label, list):
            raise InputError(
                f"node {show(node)} has several values of {show(name)}, {show(label)}; "
                "give each node one group"
            )
    return NodeLabels(labels, nodes, found_by_search=names_a_search(name))


def partitioned(
    obj: Any,
    partition: Any,
    how: NetworkKind = _PLAINLY,
    *,
    drop_unlabelled: bool = False,
    ties: bool = False,
) -> PartitionedGraph:
    """Count the links of `obj` by the groups of `partition`.

    A `Partition` is taken to line up with the graph's nodes. Any other form is matched with them.
    Streamed links are read once, so their `ties` must be asked for here.
    """
    if is_streamed(obj):
        return _of_stream(obj, partition, how, drop_unlabelled, ties)
    if isinstance(partition, Partition):
        return counted(joined(read_network(obj, how), how), partition)
    if isinstance(partition, str):
        graph = joined(read_network(obj, how), how)
        given = _attribute(partition, graph.attributes, graph.nodes)
    else:
        graph, given = _read_both(obj, partition, how)
    found = _match(given, graph.nodes, graph, drop_unlabelled, graph.in_rows is not None)
    whole = graph
    if len(found.nodes) > len(graph.nodes):
        graph = replace(graph, nodes=found.nodes, attributes={}, nodes_declared=True)
    if not found.labelled.all():
        graph = induced(graph, found.labelled)
    dropped = len(found.nodes) - len(graph.nodes)
    lost = len(whole.source) - len(graph.source)
    return replace(counted(graph, found.partition, dropped, lost), whole=whole)


def counted(
    graph: Graph, partition: Partition, dropped: int = 0, lost: int = 0
) -> PartitionedGraph:
    """`graph` by a partition that lines up with it, once so many nodes and links were left out."""
    notes = (*graph.notes, *partition.notes, *_lost_links(lost))
    counts, nodes = count_blocks(graph, partition), (graph.nodes, graph.nodes_declared, dropped)
    return PartitionedGraph(partition, counts, notes, graph.origin, *nodes, graph)


def _is_pair(partition: Any) -> bool:
    """Whether `partition` could be a labelling of rows and one of columns. Two sets are groups."""
    if not isinstance(partition, tuple | list) or len(partition) != 2:
        return False
    labellings = (isinstance(side, NodeLabels) or np.iterable(side) for side in partition)
    return all(labellings) and not any(isinstance(x, set | frozenset | bytes) for x in partition)


def _read_both(obj: Any, partition: Any, how: NetworkKind) -> tuple[Graph, NodeLabels]:
    if not _is_pair(partition):
        given = as_labels(partition)
        numbered = given.nodes is None or is_numbered(given.nodes)
        network = read_network(obj, how, len(given.labels) if numbered else 0)
    elif isinstance(network := read_network(obj, how), Bipartite):
        rows, columns, given = _label_layers(partition, network)
        return joined(replace(network, rows=rows, columns=columns), how), given
    elif network.in_rows is not None and not any(isinstance(x, list | tuple) for x in partition):
        sides = network.nodes[network.in_rows], network.nodes[~network.in_rows]
        layers = Bipartite(*sides, network.source, network.target, origin=network.origin)
        return network, replace(
            _label_layers(partition, layers)[2], nodes=sides[0].append(sides[1])
        )
    else:
        given = as_labels(partition)
    graph = joined(network, how)
    if isinstance(network, Bipartite):
        _check_unshared(given, network)
    if given.nodes is not None:
        given = replace(given, nodes=node_names(obj, given.nodes))
    return graph, from_igraph.matched_labels(partition, given, obj, graph)


def _label_layers(pair: Any, network: Bipartite | Stream) -> tuple[pd.Index, pd.Index, NodeLabels]:
    """Each layer with any isolated nodes that its labels add, and the labels of both in one."""
    given = [as_labels(side) for side in pair]
    found = [
        _match(x, y, network, True)
        for x, y in zip(given, (network.rows, network.columns), strict=True)
    ]
    labels = np.full(sum(len(side.nodes) for side in found), None)
    names = [as_array(side.partition.names).astype(object)[side.partition.codes] for side in found]
    labels[np.concatenate([side.labelled for side in found])] = np.concatenate(names)
    notes = tuple(note for side in found for note in side.partition.notes)
    rows, columns, searched = found[0].nodes, found[1].nodes, any(x.found_by_search for x in given)
    return rows, columns, NodeLabels(labels, joined_names(rows, columns), notes, None, searched)


def _check_unshared(given: NodeLabels, network: Bipartite | Stream) -> None:
    """One labelling for both layers must be able to tell their nodes apart."""
    if given.nodes is None and not network.nodes_declared:
        raise InputError("an edge list puts its two layers in no order; name each label's node")
    tagged = not joined_names(network.rows, network.columns)[:1].equals(network.rows[:1])
    if (
        tagged
        and given.nodes is not None
        and not str(given.nodes[0]).startswith(("row ", "column "))
    ):
        raise InputError(
            "some rows and columns have the same name, so one list of names cannot tell them "
            "apart; give (row_labels, column_labels), or call them 'row NAME' and 'column NAME'"
        )


def _match(
    given: NodeLabels,
    nodes: pd.Index,
    links: Graph | Bipartite | Stream,
    drop: bool,
    layers: bool = False,
) -> Match:
    """With two `layers`, a node that only the labels know has no layer, and cannot be added."""
    declared, from_file = links.nodes_declared or layers, links.origin is not None
    table = links.table if isinstance(links, Stream) else None
    options = {"declared": declared, "from_file": from_file, "drop_unlabelled": drop}
    return match(given, nodes, table, **options)


def _lost_links(count: int) -> tuple[Note, ...]:
    words = "Dropped {count:#link} of nodes without a label."
    return (Note("unlabelled-links", words, count=count),) if count else ()


def _of_stream(
    obj: Any, partition: Any, how: NetworkKind, drop: bool, ties: bool
) -> PartitionedGraph:
    if how.weight:
        raise InputError(NEEDS_MEMORY)
    if isinstance(partition, str):
        partition = _attribute(partition, {}, pd.Index([]))
    layers = dask_links.is_oblong(obj) if how.bipartite is None else bool(how.bipartite)
    given = None if layers and _is_pair(partition) else as_labels(partition)
    with as_stream(obj, directed=how.directed, bipartite=layers) as stream:
        rows, columns = stream.rows, stream.columns
        if given is None:
            rows, columns, given = _label_layers(partition, stream)
        elif layers:
            _check_unshared(given, stream)
        found = _match(given, joined_names(rows, columns) if layers else rows, stream, drop, layers)
        return _count_stream(stream, found, len(rows) if layers else 0, ties)


def _columns_after(rows: int, count: Counter, source: Ints, target: Ints) -> Any:
    return count(source, target + rows if rows else target)


def _count_stream(stream: Stream, found: Match, rows: int, ties: bool) -> PartitionedGraph:
    """Unlabelled nodes are counted as one more group, which is then cut off.

    With two layers, the first so many nodes are the `rows`.
    """
    partition, groups = found.partition, len(found.partition.names)
    codes = np.full(len(found.nodes), groups)
    codes[found.labelled] = partition.codes
    if ties:
        count: Counter = partial(TieCounts.of, codes, groups, stream.directed)
    else:
        count = partial(links_by_block, codes.astype(np.min_scalar_type(groups)), groups + 1)
    count = partial(_columns_after, rows, count)
    summed, reduction, fingerprint = count_stream(stream, count, by_pair=ties)
    if ties:
        links, lost, kinds = summed.links, summed.lost, summed.ties
    else:
        links, kinds = summed[:groups, :groups], None
        lost = int(summed.sum() - links.sum())
    in_rows = np.flatnonzero(found.labelled) < rows if rows else None
    counts = as_block_counts(links, partition, stream.directed, in_rows)
    notes = (*stream.notes, *reduction.notes(ordered=stream.directed), *partition.notes)
    notes += _lost_links(lost)
    nodes = found.nodes if found.labelled.all() else found.nodes[found.labelled]
    declared = stream.nodes_declared or (not rows and len(found.nodes) > len(stream.rows))
    dropped = len(found.nodes) - len(nodes)
    return PartitionedGraph(
        partition, counts, notes, stream.origin, nodes, declared, dropped, None, kinds, fingerprint
    )
