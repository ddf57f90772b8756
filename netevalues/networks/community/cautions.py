"""What the graph shows, other than communities, that could reject the null hypothesis."""

import math

import numpy as np
from scipy import sparse
from scipy.special import pdtrc

from netevalues._utils.arrays import density
from netevalues._utils.errors import Option
from netevalues._utils.notes import Note, caution, with_code
from netevalues.networks.adapters.grouping import PartitionedGraph
from netevalues.networks.data.blocks import BlockCounts
from netevalues.networks.data.keys import as_reals
from netevalues.networks.data.ties import mutual_links
from netevalues.networks.data.triangles import count_triangles

from .unequal_degrees import LEVEL, degrees_differ

_NEARLY_COMPLETE = 0.75  # of the pairs linked, from where the weights hold most of the information
_CLUSTERED = 1.4  # times the triangles that the groups explain
_MOST_FOR_TRIANGLES = 200_000  # links
_ROUNDING = 1e-6  # by which a correlation may pass 1
_ALL, _DEGREE = Option("null", "all"), Option("null", "degree")

_UNEQUAL_DEGREES = caution(
    "unequal-degrees",
    "Unequal degrees alone can cause this evidence, with no communities at all, and here they "
    "differ by more than chance. To rule that out, test with {null}.",
    null=_DEGREE,
)
_UNEQUAL_STRENGTHS = caution(
    "unequal-strengths",
    "Strong nodes alone can cause this evidence, and here the heavy links gather at some by more "
    "than chance. To rule that out, test with {null}.",
    null=_DEGREE,
)
_CORRELATIONS = caution(
    "correlations",
    "The weights look like correlations. Those depend on each other even in pure noise, which can "
    "pass for groups against this null; test with {null}.",
    null=_ALL,
)
_UNSEEN_NODES = caution(
    "unseen-nodes",
    "An edge list cannot show isolated nodes, and a graph this sparse is likely to have some. "
    "Their absence counts against Erdős–Rényi: give all the nodes, or test with {null}.",
    null=_ALL,
)
APPARENT_LAYERS = caution(
    "apparent-layers",
    "The nodes fall into two layers with no link inside either, which can pass for groups. If the "
    "network is bipartite, declare it with {declare}, or test with {null}.",
    declare=Option("bipartite", True),
    null=_ALL,
)


def against_er(
    data: PartitionedGraph, heavy: PartitionedGraph | None, log_evalue: float, inferred: bool
) -> list[Note]:
    """What Erdős–Rényi does not allow for. `heavy` is the graph of the heavier links, if tested."""
    cautions = _mutual_ties(data) or (_mutual_ties(heavy, "heavy ") if heavy else [])
    if log_evalue <= 0:
        return cautions
    if degrees_differ(data, inferred=inferred):
        cautions.append(_UNEQUAL_DEGREES)
    elif heavy and degrees_differ(heavy, inferred=inferred):
        cautions.append(_UNEQUAL_STRENGTHS)
    if heavy and _are_correlations(data):
        cautions.append(_CORRELATIONS)
    if inferred and not data.nodes_declared and _expected_isolated(data) >= 1:
        cautions.append(_UNSEEN_NODES)
    return cautions


def _triangle_excess(data: PartitionedGraph) -> tuple[float, float]:
    """The triangles, and their mean under the degree-corrected block model of these groups."""
    degrees, codes = data.graph().degrees().astype(float), data.partition.codes
    volumes, wedges = np.bincount(codes, degrees), np.bincount(codes, degrees * (degrees - 1))
    steps = (data.counts.links + data.counts.links.T) @ sparse.diags(
        wedges / np.maximum(volumes, 1) ** 2
    )
    return count_triangles(data.graph()), float((steps @ steps).multiply(steps.T).sum() / 6)


def clustering(data: PartitionedGraph) -> list[Note]:
    """A search can cut groups from any graph with many triangles, even one that has none."""
    graph = data.links
    if graph is None or graph.directed or len(graph.source) > _MOST_FOR_TRIANGLES:
        return []
    seen, expected = _triangle_excess(data)
    if seen <= _CLUSTERED * expected or pdtrc(seen - 1, expected) >= LEVEL:
        return []
    words = (
        "The graph has {seen:,.0f} triangles, where these groups and the degrees explain about "
        "{expected:,.0f}. Projected, spatial and nearest-neighbour graphs are rejected for their "
        "triangles alone; for those, test the two layers behind them, or groups fixed in advance."
    )
    return [caution("triangles", words, seen=seen, expected=expected)]


def ignored_weights(data: PartitionedGraph) -> list[Note]:
    """A nearly complete graph says little without its weights."""
    table = data.counts.table("planted")
    share = table.total / max(table.size, 1)
    if share < _NEARLY_COMPLETE or not with_code(data.notes, "weights-ignored"):
        return []
    words = (
        "{share:.0%} of the pairs are linked, so any groups lie in the weights, which were "
        "ignored. Test them with {how}."
    )
    return [
        caution("groups-in-weights", words, share=share, how=Option("weight", True, "--weighted"))
    ]


def groups_are_layers(counts: BlockCounts) -> list[Note]:
    """Each layer lies within one group, so that all the links fall in one block."""
    if (rows := counts.row_sizes) is None or len(counts.names) != 2:
        return []
    words = (
        "The groups are the two layers, which the null hypothesis keeps apart, so they can show "
        "nothing. To test that links run between the layers, give {how}."
    )
    same = np.count_nonzero(rows) == np.count_nonzero(counts.group_sizes - rows) == 1
    return [caution("groups-are-layers", words, how=Option("bipartite", False))] if same else []


def _are_correlations(data: PartitionedGraph) -> bool:
    """Weights of both signs within ±1, on nearly all the pairs of an undirected graph."""
    table, listed = data.counts.table("planted"), data.graph().entries
    if listed is None or listed.weights is None or data.counts.directed:
        return False
    weights, is_dense = as_reals(listed.weights), table.total >= _NEARLY_COMPLETE * table.size
    return is_dense and weights.min() < 0 and bool(np.abs(weights).max() <= 1 + _ROUNDING)


def _expected_isolated(data: PartitionedGraph) -> float:
    links, nodes, rows = data.counts.links.sum(), len(data.nodes), data.counts.row_sizes
    layers = (
        [(nodes, 2 * links)]
        if rows is None
        else [(n, links) for n in (rows.sum(), nodes - rows.sum())]
    )
    return sum(size * math.exp(-ends / size) for size, ends in layers if size)


def _mutual_ties(data: PartitionedGraph, kind: str = "") -> list[Note]:
    """Mutual pairs beyond what the densities inside and between groups lead one to expect."""
    if data.links is None or not data.links.directed or data.links.in_rows is not None:
        return []
    table = data.counts.table("groups")
    mutual = np.count_nonzero(mutual_links(data.links.source, data.links.target) >= 0) // 2
    expected = np.nansum(table.ones * density(table.ones, table.sizes)) / 2
    if not mutual or pdtrc(mutual - 1, expected) >= LEVEL:
        return []
    words = (
        "{mutual:,} pairs have {kind}links both ways, where chance gives {expected:,.0f}. This "
        "null counts each twice, which can pass for groups; {null} keeps mutual ties."
    )
    return [caution("mutual-ties", words, mutual=mutual, kind=kind, expected=expected, null=_ALL)]
