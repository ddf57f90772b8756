"""Two layers as one graph, whose links all run from its rows to its columns."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from netevalues._utils.arrays import Ints
from netevalues._utils.errors import InputError
from netevalues._utils.names import as_index, as_spelled, check_unique
from netevalues.networks.data.bipartite import Bipartite
from netevalues.networks.data.graph import Graph, without_directions
from netevalues.networks.data.keys import Entries, unpack_distinct

from .layers import Mask, by_attribute

# By chance each independent cycle is even about half the time, so seven are 1 in 128. With fewer,
# the two colours cannot pay for being found.
_TELLING_CYCLES = 7
_FIRST_LOOKS = (64, 8)  # an odd cycle mostly shows in these fractions of the links
_LEAST_LOOK, _LONGEST_WALK = 20_000, 12  # links


def joined_names(rows: pd.Index, columns: pd.Index) -> pd.Index:
    """The rows and then the columns. If they share a name, all become "row …" and "column …"."""
    sides = {"row": check_unique(rows, "rows"), "column": check_unique(columns, "columns")}
    same_kind = rows.dtype.kind == columns.dtype.kind == "i"
    if (rows.isin(columns) if same_kind else as_spelled(rows).isin(as_spelled(columns))).any():
        return as_index([f"{side} {name}" for side, names in sides.items() for name in names])
    return as_index([*rows.tolist(), *columns.tolist()])


def from_bipartite(network: Bipartite) -> Graph:
    """The graph on the rows and then the columns."""
    nodes = joined_names(network.rows, network.columns)
    rows, entries = len(network.rows), network.entries
    return Graph(
        nodes,
        network.row,
        network.column + rows,
        True,
        notes=network.notes,
        origin=network.origin,
        nodes_declared=network.nodes_declared,
        entries=entries and replace(entries, target=entries.target.astype(np.int64) + rows),
        in_rows=np.arange(len(nodes)) < rows,
        cut_from=network.cut_from,
    )


def with_layers(graph: Graph, in_rows: Mask) -> Graph:
    """`graph`, all of whose links cross between the nodes `in_rows` and the others."""
    forward = in_rows[graph.source]
    if graph.directed and 0 < forward.sum() < len(forward):
        graph = without_directions(graph)
        forward = in_rows[graph.source]
    ends = graph.source, graph.target
    rows, columns = np.where(forward, ends, ends[::-1])
    keys = Entries(rows, columns).keys(ordered=True)
    source, target, _ = unpack_distinct(keys)
    return replace(graph, source=source, target=target, directed=True, in_rows=in_rows)


def without_layers(graph: Graph) -> Graph:
    """The undirected graph with the same links."""
    return replace(without_directions(graph), in_rows=None, notes=graph.notes)


def declared_rows(graph: Graph) -> Mask | None:
    """The rows as networkx or igraph marks them. A projection keeps such marks, but not true."""
    for name in ("bipartite", "type"):
        if name in graph.attributes and len(graph.source):
            values = pd.Series(graph.attributes[name], dtype=object)
            zero, one = (values.isin([side, str(side)]).to_numpy() for side in (0, 1))
            if name == "bipartite" and not (zero | one).all() and values.nunique() == 2:
                zero, one = (
                    values.eq(x).to_numpy() for x in sorted(values.dropna().unique(), key=str)
                )
            if (zero | one).all() and (zero[graph.source] != zero[graph.target]).all():
                return zero
    return None


def required_rows(graph: Graph) -> Mask:
    """The rows of a graph that the user calls bipartite: by an attribute, or else by its links."""
    if network := by_attribute(graph):
        return np.asarray(graph.nodes.isin(network.rows))
    if graph.directed and not np.intersect1d(graph.source, graph.target).size:
        return np.bincount(graph.target, minlength=len(graph.nodes)) == 0
    colours = _two_colours(Entries(graph.source, graph.target), len(graph.nodes))
    if colours is None or len(np.unique(colours[1])) > 1:
        why = "has a cycle of odd length" if colours is None else "falls into several parts"
        raise InputError(
            f"the graph {why}, so its links do not tell two layers; mark each node with "
            "bipartite=0 or 1, or give a matrix or an edge list from rows to columns"
        )
    return colours[0]


def apparent_rows(graph: Graph, codes: Ints | None) -> Mask | None:
    """One of the two colours, if the graph has too many cycles for all to be even by chance.

    The links cannot tell which way round each connected part lies. If the nodes have groups
    `codes`, each part is turned so that they follow the layers as they do in the largest.
    """
    links = len(graph.source)
    if links and any(_shows_odd_cycle(graph, max(links // x, _LEAST_LOOK)) for x in _FIRST_LOOKS):
        return None
    if (
        not links
        or (colours := _two_colours(Entries(graph.source, graph.target), len(graph.nodes))) is None
    ):
        return None
    pairs = len(without_directions(graph).source) if graph.directed else links
    if pairs - len(graph.nodes) + len(np.unique(colours[1])) < _TELLING_CYCLES:
        return None
    in_rows, parts = colours
    if codes is None:
        return in_rows
    signs, largest = np.where(in_rows, 1, -1), parts == np.bincount(parts).argmax()
    leaning = np.bincount(codes, signs * largest) / (np.bincount(codes, largest) + 1)
    return in_rows ^ (np.bincount(parts, signs * leaning[codes]) < 0)[parts]


def _shows_odd_cycle(graph: Graph, count: int) -> bool:
    """Whether short walks along the first so many links reach a node at both odd and even steps."""
    source, target = graph.source[:count], graph.target[:count]
    now, before = np.zeros((2, len(graph.nodes)), dtype=bool)
    now[np.bincount(source).argmax()] = True
    for _ in range(_LONGEST_WALK):
        before[target[now.take(source)]] = before[source[now.take(target)]] = True
        if (now & before).any():
            return True
        now, before = before, now
    return False


def _two_colours(links: Entries, nodes: int) -> tuple[Mask, NDArray[np.int32]] | None:
    """A colour and a connected part for each node, or None if some cycle is odd.

    In the bipartite double cover each node has two copies, which an odd cycle connects.
    """
    from scipy.sparse.csgraph import connected_components  # late: it is slow to import

    ends = np.r_[links.source, links.target], np.r_[links.target, links.source] + nodes
    cover = sparse.csr_matrix((np.ones(len(ends[0]), bool), ends), (2 * nodes, 2 * nodes))
    first, second = connected_components(cover, directed=False)[1].reshape(2, -1)
    return None if (first == second).any() else (first < second, np.minimum(first, second))
