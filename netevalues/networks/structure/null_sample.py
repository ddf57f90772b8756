"""Random graphs with the observed degrees, from a start that the degrees alone decide.

The sample sets the scale of the bets. A chain from the observed graph would let its structure into
that scale, and void the guarantee.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

import networkx as nx
import numpy as np
from networkx.algorithms.threshold import is_threshold_sequence

from netevalues.networks.data.graph import Graph
from netevalues.networks.swaps.chain import Chain

# Steps per link. Validity depends on neither; they make the mean and z accurate.
BURN_IN, THINNING = 50, 4


def is_unique(graph: Graph) -> bool:
    """Whether no other graph has these degrees: a threshold graph, or a perfectly nested matrix."""
    degrees = graph.degrees()
    if graph.in_rows is None:
        return bool(is_threshold_sequence(degrees[degrees > 0].tolist()))
    rows, columns = (np.sort(degrees[x & (degrees > 0)]) for x in (graph.in_rows, ~graph.in_rows))
    conjugate = len(rows) - np.searchsorted(rows, np.arange(rows.max(initial=0)), side="right")
    return np.array_equal(conjugate[::-1], columns)


def _havel_hakimi(graph: Graph) -> Graph:
    degrees = graph.degrees()
    if graph.in_rows is None:
        built = nx.havel_hakimi_graph(degrees.tolist())
    else:
        sides = (np.where(x, degrees, 0).tolist() for x in (~graph.in_rows, graph.in_rows))
        built = nx.directed_havel_hakimi_graph(*sides)
    source, target = np.array(built.edges).T
    return replace(graph, source=source, target=target)


def null_graphs(
    graph: Graph, count: int, rng: np.random.Generator, advance: Callable[[int], object]
) -> Iterator[Graph]:
    """`count` nearly independent graphs, each the same as one with these degrees but for names."""
    chain = Chain(_havel_hakimi(graph), rng, advance, np.arange(len(graph.nodes)))
    chain.shuffle(BURN_IN * chain.links)
    for _ in range(count):
        # A step more now and then, since a chain that never refuses a swap may be periodic.
        chain.shuffle(THINNING * chain.links + int(rng.integers(2)))
        source, target = chain.present_links()
        yield replace(graph, source=source, target=target)
