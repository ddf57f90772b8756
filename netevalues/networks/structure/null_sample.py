"""Random graphs with the observed degrees, and a start that the degrees alone decide.

A sample from that start sets the scale of the bets. A chain from the observed graph would let its
structure into that scale, and void the guarantee.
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


def from_degrees(graph: Graph) -> Graph:
    """The Havel–Hakimi graph with these degrees, but for names. It has no known groups."""
    degrees = graph.degrees()
    if graph.in_rows is None:
        built = nx.havel_hakimi_graph(degrees.tolist())
    else:
        sides = (np.where(x, degrees, 0).tolist() for x in (~graph.in_rows, graph.in_rows))
        built = nx.directed_havel_hakimi_graph(*sides)
    source, target = np.array(built.edges).T
    return replace(graph, source=source, target=target, given=None)


def null_graphs(
    start: Graph, count: int, rng: np.random.Generator, advance: Callable[[int], object]
) -> Iterator[Graph]:
    """`count` nearly independent graphs with the degrees and the known groups of `start`."""
    chain = Chain(start, rng, advance, np.arange(len(start.nodes)))
    chain.shuffle(BURN_IN * chain.links)
    for _ in range(count):
        # A step more now and then, since a chain that never refuses a swap may be periodic.
        chain.shuffle(THINNING * chain.links + int(rng.integers(2)))
        source, target = chain.present_links()
        yield replace(start, source=source, target=target)
