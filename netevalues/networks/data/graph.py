"""The simple graph that every kind of input becomes."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from netevalues._utils.arrays import Ints
from netevalues._utils.errors import InputError, Option
from netevalues._utils.names import as_index, check_unique
from netevalues._utils.notes import Note, Noted
from netevalues.provenance.origin import Origin
from netevalues.provenance.repeats import Fingerprint

from .keys import Entries, check_node_count, entries_of, pack, unpack_distinct
from .partition import Partition, one_group

if TYPE_CHECKING:
    import networkx as nx


@dataclass(frozen=True, eq=False, repr=False)
class Graph(Noted):
    """A simple graph, as `read_graph` returns it.

    Attributes
    ----------
    nodes
        The names of the nodes.
    source, target
        The ends of each link, as positions in `nodes`, in rising order. No link is a loop or a
        repeat, and an undirected link has source < target.
    directed
        Whether a link from a to b differs from one from b to a.
    attributes
        For each node attribute, a value per node: None or NaN where it is missing.
    notes
        What was read, dropped or assumed.
    origin
        The file, if there was one. Names from a file match those of a partition as text.
    nodes_declared
        Whether the input listed its nodes. An edge list does not, so a partition may add
        isolated nodes to it.
    entries
        The links as the input listed them, if they had weights or repeats.
    in_rows
        If the graph has two layers, marks the first. Every link then runs from it to the second.
    cut_from
        From `split_links`: the fingerprint of the whole list, with this graph's span of time.
    given
        Known groups of the nodes, which every null hypothesis keeps. A test sets them.

    Examples
    --------
    >>> graph = simple_graph(["a", "b", "c"], [0, 1, 2], [1, 0, 2], directed=False)
    >>> graph
    <Graph: 3 nodes, 1 undirected links>
    >>> list(graph.to_networkx().edges)
    [('a', 'b')]
    """

    nodes: pd.Index
    source: Ints
    target: Ints
    directed: bool
    attributes: Mapping[Any, NDArray[Any]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    origin: Origin | None = None
    nodes_declared: bool = False
    entries: Entries | None = None
    in_rows: NDArray[np.bool_] | None = None
    cut_from: Fingerprint | None = None
    given: Partition | None = None

    def degrees(self) -> Ints:
        """The links at each of `nodes`, whichever way they point."""
        return np.bincount(np.append(self.source, self.target), minlength=len(self.nodes))

    def to_networkx(self) -> "nx.Graph":
        """A networkx Graph or DiGraph with the same nodes, links and node attributes.

        Returns
        -------
        networkx.Graph
            A new graph, without the attributes that are missing.
        """
        import networkx as nx

        graph = nx.DiGraph() if self.directed else nx.Graph()
        graph.add_nodes_from(self.nodes.tolist())
        for name, values in self.attributes.items():
            known = ~pd.isna(values)
            each = zip(self.nodes[known].tolist(), values[known].tolist(), strict=True)
            nx.set_node_attributes(graph, dict(each), name)
        ends = self.nodes[self.source].tolist(), self.nodes[self.target].tolist()
        graph.add_edges_from(zip(*ends, strict=True))
        return graph

    def __repr__(self) -> str:
        kind = "directed" if self.directed else "undirected"
        return f"<Graph: {len(self.nodes):,} nodes, {len(self.source):,} {kind} links>"


def simple_graph(
    nodes: Iterable[Hashable],
    source: ArrayLike,
    target: ArrayLike,
    *,
    directed: bool,
    weights: ArrayLike | None = None,
    attributes: Mapping[Any, NDArray[Any]] | None = None,
    notes: Iterable[str] = (),
    origin: Origin | None = None,
    nodes_declared: bool = False,
    distinct: bool = False,
) -> Graph:
    """Drop loops, repeats and zero weights from links given as positions in `nodes`.

    The nodes are checked unless they are known to be `distinct`.
    """
    names = as_index(nodes) if distinct else check_unique(as_index(nodes), "nodes")
    check_node_count(len(names))
    keys, reduction = pack(
        np.asarray(source), np.asarray(target), weights, ordered=directed, loops=False
    )
    first, second, repeats = unpack_distinct(keys)
    notes = (*notes, *(reduction + repeats).notes(ordered=directed))
    entries = entries_of(source, target, weights, reduction + repeats)
    graph = Graph(names, first, second, directed, attributes or {}, notes, origin, nodes_declared)
    return replace(graph, entries=entries)


def resolve_direction(has_direction: bool, directed: bool | None) -> bool:
    """Whether to read as directed an input that says for itself whether it is."""
    if directed and not has_direction:
        raise InputError(
            "the graph is undirected, and reading a link both ways would count it twice; "
            "leave out ",
            Option("directed", True),
            ", or build a directed graph",
        )
    return has_direction if directed is None else bool(directed)


def without_directions(graph: Graph) -> Graph:
    """The undirected graph with a link wherever `graph` has one either way."""
    keys, _ = pack(graph.source, graph.target, None, ordered=False, loops=False)
    source, target, merged = unpack_distinct(keys)
    words = "Directions were ignored; mutual pairs, each now one link: {count:,}."
    note = Note("directions-ignored", words, count=merged.repeats)
    return replace(graph, source=source, target=target, directed=False, notes=(*graph.notes, note))


def induced(graph: Graph, keep: NDArray[np.bool_]) -> Graph:
    """The graph among the nodes marked in `keep`, without attributes."""
    position, inside = np.cumsum(keep) - 1, keep[graph.source] & keep[graph.target]
    source, target = position[graph.source[inside]], position[graph.target[inside]]
    if entries := graph.entries:
        kept = keep[entries.source] & keep[entries.target]
        weights = None if entries.weights is None else entries.weights[kept]
        entries = Entries(position[entries.source[kept]], position[entries.target[kept]], weights)
    in_rows = None if graph.in_rows is None else graph.in_rows[keep]
    given = graph.given and graph.given.among(keep)
    graph = replace(graph, entries=entries, in_rows=in_rows, given=given)
    return replace(graph, nodes=graph.nodes[keep], source=source, target=target, attributes={})


def split_by_degree(graph: Graph, count: Callable[[int], int]) -> Graph:
    """`graph` with its known groups split by degree. A layer of n linked nodes gets `count(n)`."""
    degrees = graph.degrees()
    in_rows = np.ones(len(degrees), dtype=bool) if graph.in_rows is None else graph.in_rows
    classes = np.zeros(len(degrees), dtype=np.int64)
    for layer in (in_rows, ~in_rows):
        if len(ends := np.sort(degrees[layer & (degrees > 0)])):
            classes[layer] = np.searchsorted(ends, degrees[layer]) * count(len(ends)) // len(ends)
    return replace(graph, given=(graph.given or one_group(len(degrees))).crossed(classes))
