"""The weight of each link of a simple graph, and the graphs of its heaviest links."""

from dataclasses import replace

import numpy as np

from netevalues._utils.arrays import Floats, Ints
from netevalues._utils.errors import InputError, Option

from .graph import Graph
from .keys import Entries, as_reals


def _listed(graph: Graph) -> tuple[Ints, Floats]:
    """The link and the weight of each entry of the input. A repeat without a weight counts 1."""
    if graph.entries is None:
        raise InputError(
            "the links have no weights other than 1 and no repeats; leave out ",
            Option("weight", flag="--weighted"),
            ", or name the attribute or column that holds them",
        )
    ordered, entries = graph.directed and graph.in_rows is None, graph.entries
    links, listed = (x.keys(ordered) for x in (Entries(graph.source, graph.target), entries))
    order = np.argsort(links)
    where = order[np.searchsorted(links, listed, sorter=order).clip(max=len(links) - 1)]
    values = np.ones(len(listed)) if entries.weights is None else as_reals(entries.weights)
    known = links[where] == listed  # loops are listed, but are no links
    return where[known], values[known]


def has_unequal_repeats(graph: Graph) -> bool:
    """Whether some link was listed with several different weights."""
    if graph.entries is None or not len(graph.source):
        return False
    links, values = _listed(graph)
    one_of_each = np.zeros(len(graph.source))
    one_of_each[links] = values
    return not np.allclose(one_of_each[links], values, atol=0)


def link_weights(graph: Graph) -> Floats:
    """Each link's weights summed over its repeats."""
    weights = np.bincount(*_listed(graph), len(graph.source))
    if np.isnan(weights).any():
        raise InputError("a link has weights of both +inf and -inf; give finite weights")
    return weights.astype(float)


def heaviest(
    graph: Graph, shares: tuple[float, ...], weights: Floats | None = None
) -> dict[float, Graph]:
    """For each share, the graph of the links above the weight that leaves nearest to it.

    Equal weights stay together, and a share that gives the same links as an earlier one is left
    out. So the levels depend only on how often each weight occurs, not on where. By default
    the weights are the graph's own.
    """
    if weights is None:
        weights = link_weights(graph) if len(graph.source) else np.zeros(0)
    levels, ties = np.unique(weights, return_counts=True)
    above = len(weights) - np.cumsum(ties)[:-1]
    cuts: dict[int, float] = {}
    for share in shares if len(above) else ():
        cuts.setdefault(int(np.abs(above - share * len(weights)).argmin()), share)
    masks = {share: weights > levels[cut] for cut, share in cuts.items()}
    return {
        share: replace(graph, source=graph.source[heavy], target=graph.target[heavy], entries=None)
        for share, heavy in masks.items()
    }
