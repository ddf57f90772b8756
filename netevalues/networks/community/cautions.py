"""Dull reasons, seen in the graph, why a community test may mislead."""

import math

import numpy as np
from scipy import sparse
from scipy.special import pdtrc

from netevalues._utils.arrays import density
from netevalues._utils.errors import Option
from netevalues._utils.notes import with_code
from netevalues.networks.adapters.grouping import PartitionedGraph
from netevalues.networks.data.keys import as_reals
from netevalues.networks.data.ties import mutual_links
from netevalues.networks.data.triangles import count_triangles

from .unequal_degrees import LEVEL, degrees_differ

_NEARLY_COMPLETE = 0.75  # of the pairs linked, from where the weights hold most of the information
_CLUSTERED = 1.4  # times the triangles that the groups explain
_MOST_FOR_TRIANGLES = 200_000  # links
_ROUNDING = 1e-6  # by which a correlation may pass 1
_ALL = Option("null", "all")

_UNEQUAL_DEGREES = (
    "Unequal degrees alone can cause this evidence, with no communities at all, and here they "
    f"differ by more than chance. To rule that out, test with {Option('null', 'degree')}."
)
_UNEQUAL_STRENGTHS = (
    "Strong nodes alone can cause this evidence, and here the heavy links gather at some by more "
    f"than chance. To rule that out, test with {Option('null', 'degree')}."
)
_CORRELATIONS = (
    "The weights look like correlations. Those depend on each other even in pure noise, which can "
    f"pass for groups against this null; test with {_ALL}."
)
_UNSEEN_NODES = (
    "An edge list cannot show isolated nodes, and a graph this sparse is likely to have some. "
    f"Their absence counts against Erdős–Rényi: give all the nodes, or test with {_ALL}."
)
APPARENT_LAYERS = (
    "The nodes fall into two layers with no link inside either, which can pass for groups. If the "
    f"network is bipartite, declare it with {Option('bipartite', True)}, or test with {_ALL}."
)


def against_er(
    data: PartitionedGraph, heavy: PartitionedGraph | None, log_evalue: float, inferred: bool
) -> list[str]:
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


def clustering(data: PartitionedGraph) -> list[str]:
    """A search can cut groups from any graph with many triangles, even one that has none."""
    graph = data.links
    if graph is None or graph.directed or len(graph.source) > _MOST_FOR_TRIANGLES:
        return []
    seen, expected = _triangle_excess(data)
    if seen <= _CLUSTERED * expected or pdtrc(seen - 1, expected) >= LEVEL:
        return []
    return [
        f"The graph has {seen:,.0f} triangles, where these groups and the degrees explain about "
        f"{expected:,.0f}. Projected, spatial and nearest-neighbour graphs are rejected for their "
        "triangles alone; for those, test the two layers behind them, or groups fixed in advance."
    ]


def ignored_weights(data: PartitionedGraph) -> list[str]:
    """A nearly complete graph says little without its weights."""
    table = data.counts.table("planted")
    if table.total < _NEARLY_COMPLETE * table.size or not table.size:
        return []
    caution = (
        f"{table.total / table.size:.0%} of the pairs are linked, so any groups lie in the "
        f"weights, which were ignored. Test them with {Option('weight', True, '--weighted')}."
    )
    return [caution] if with_code(data.notes, "weights-ignored") else []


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


def _mutual_ties(data: PartitionedGraph, kind: str = "") -> list[str]:
    """Mutual pairs beyond what the densities inside and between groups lead one to expect."""
    if data.links is None or not data.links.directed or data.links.in_rows is not None:
        return []
    table = data.counts.table("groups")
    mutual = np.count_nonzero(mutual_links(data.links.source, data.links.target) >= 0) // 2
    expected = np.nansum(table.ones * density(table.ones, table.sizes)) / 2
    if not mutual or pdtrc(mutual - 1, expected) >= LEVEL:
        return []
    return [
        f"{mutual:,} pairs have {kind}links both ways, where chance gives {expected:,.0f}. This "
        f"null counts each twice, which can pass for groups; {_ALL} keeps mutual ties."
    ]
