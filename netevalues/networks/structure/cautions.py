"""What the network shows, other than the structure asked about, that could reject the null."""

import numpy as np

from netevalues._utils.arrays import Ints
from netevalues._utils.errors import Option
from netevalues._utils.notes import Note, caution
from netevalues.networks.adapters.layered import apparent_rows
from netevalues.networks.data.graph import Graph

from .abundance import are_counts, weights_of

# The share of the links with a count above 1. Below it, the two nulls hardly differ.
_REPEATED = 0.1
_CLEAR = 3.3  # standard deviations

ONE_SET = caution(
    "one-set-of-nodes",
    "The input was read as two layers, but they look like the same nodes. A graph's rows and "
    "columns are tied to each other, which this null does not keep; for a graph, test 'triangles'.",
)
_NO_TRIANGLES = caution(
    "apparent-layers",
    "The nodes fall into two layers with no link inside either, which alone rules out triangles. "
    "If the network is bipartite, test its nestedness or co-occurrence.",
)


def against_degrees(graph: Graph, log_evalue: float) -> list[Note]:
    """Layers that rule out triangles, or counts that follow another null than the binary one."""
    if graph.in_rows is None:
        return [] if apparent_rows(graph, None) is None else [_NO_TRIANGLES]
    weights = weights_of(graph)
    if not are_counts(weights).all() or weights.min() == weights.max():
        return []
    if np.mean(weights > 1) < _REPEATED and log_evalue <= 0:
        return []
    words = (
        "The cells hold counts, {total:,.0f} in all on {links:#link}, and this null keeps only "
        "which are present. Counts that follow abundance alone can reject it; test with {null}."
    )
    values = {"total": weights.sum(), "links": len(weights), "null": Option("null", "abundance")}
    return [caution("binary-null-on-counts", words, **values)]


def against_abundance(links: int, drawn: Ints, log_evalue: float) -> list[Note]:
    """Both statistics follow the number of links, which this null leaves free."""
    if log_evalue <= 0 or abs(links - drawn.mean()) <= _CLEAR * max(drawn.std(), 1):
        return []
    words = (
        "The counts fill {links:#cell}, where abundance alone fills about {expected:,.0f}. That by "
        "itself moves the statistic, whether it comes from preferences or from counts that are "
        "not independent, such as visits in bouts. To keep the number of links, test with {null}."
    )
    null = Option("null", "degree")
    return [caution("links-unlike-abundance", words, links=links, expected=drawn.mean(), null=null)]
