"""What the graph shows, other than communities, that could reject the null hypothesis."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import pdtrc

from netevalues._utils.arrays import density
from netevalues._utils.errors import Option
from netevalues._utils.notes import Note, caution, with_code
from netevalues._utils.wording import show
from netevalues.networks.adapters.grouping import PartitionedGraph
from netevalues.networks.data.blocks import BlockCounts, count_blocks, links_by_block
from netevalues.networks.data.ties import mutual_links
from netevalues.networks.data.weights import link_weights

from .geometry import NEARLY_COMPLETE, are_correlations, may_be_cosines, overlap_excess
from .periphery import by_degree, periphery
from .unequal_degrees import LEVEL, degrees_differ

_MANY_LABELS = 10  # distinct numbers, from which labels may be a measurement
# Of the pairs linked, from where only the heavy links can show a geometry. In a sparser graph the
# links do, and heavy ones close triangles in any social network.
_DENSE = 1 / 3
_ALL, _DEGREE, _LABELS = (Option("null", name) for name in ("all", "degree", "labels"))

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
_UNSEEN_NODES = caution(
    "unseen-nodes",
    "An edge list cannot show isolated nodes, and a graph this sparse is likely to have some. "
    "Their absence counts against Erdős–Rényi: give all the nodes, or test with {null}.",
    null=_ALL,
)
UNCHECKED_STREAM = Note(
    "unchecked-stream",
    "The links were streamed, so they were not checked for geometry, for mutual ties, or for a "
    "periphery other than the groups. Those checks need the graph in memory.",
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
    if inferred and not data.nodes_declared and _expected_isolated(data) >= 1:
        cautions.append(_UNSEEN_NODES)
    return cautions


def how_it_was_made(
    data: PartitionedGraph, levels: Sequence[PartitionedGraph], *, inferred: bool, degrees: bool
) -> list[Note]:
    """Geometry and sampling, which every null that rewires the links may take for groups.

    `levels` are the graphs of ever heavier links, and `degrees` says whether the null keeps those.
    """
    return _geometry(data, levels, inferred) + _sampling(data, inferred, inferred or degrees)


def _way_on(inferred: bool) -> str:
    groups = "groups that were fixed in advance" if inferred else "these groups"
    return f"A test of {groups} with {{null}} holds however the graph was made."


def _geometry(
    data: PartitionedGraph, levels: Sequence[PartitionedGraph], inferred: bool
) -> list[Note]:
    if data.links is None:
        return []
    if levels and are_correlations(data):
        words = (
            "The weights look like correlations. Those depend on each other even in pure noise, "
            "which can reject this null where there are no groups."
        )
        return [caution("geometry", words, _way_on(inferred), null=_LABELS)]
    words = (
        "Even where {kind}links cross between groups, their ends share {excess:.1f} times as many "
        "neighbours as groups explain. Spatial, nearest-neighbour, projected and correlation "
        "networks are like that, and reject this null even where there are no groups."
    )
    table, faint = data.counts.table("planted"), may_be_cosines(data.links)
    for level in [data, *(levels if faint or table.total >= _DENSE * table.size else [])]:
        codes = data.partition.codes
        if excess := overlap_excess(level.graph(), codes, inferred=inferred, faint=faint):
            values = {"kind": "" if level is data else "heavy ", "excess": excess, "null": _LABELS}
            return [caution("geometry", words, _way_on(inferred), **values)]
    return []


def _sampling(data: PartitionedGraph, inferred: bool, any_nodes: bool) -> list[Note]:
    """A periphery without links of its own, among the groups or among `any_nodes`."""
    graph = data.links
    if graph and graph.given and periphery(count_blocks(graph, graph.given), empty=True):
        words = (
            "The known groups keep a periphery that has no links inside it. But in a snowball "
            "sample each node is there because it was named, and that too can reject this null."
        )
        return [caution("unlinked-periphery", words, _way_on(inferred), null=_LABELS)]
    found = periphery(data.counts, empty=True)
    if found is None and graph and any_nodes:
        found = periphery(by_degree(graph), empty=True)
    if found is None:
        return []
    words = (
        "A periphery of {nodes:#node} has {links:#link} inside it, where the degrees would put "
        "about {expected:,.0f}. That can pass for groups, and arises when ties are known for some "
        "nodes only, as in a snowball sample. The null can keep who was asked with {given}."
    )
    values = {"nodes": found.nodes, "links": found.links[0], "expected": found.expected}
    options = {"given": Option("given"), "null": _LABELS}
    return [caution("unlinked-periphery", words, _way_on(inferred), **values, **options)]


def zero_counts(data: PartitionedGraph) -> list[Note]:
    """A group whose links count 1 more often than the rest, and are fewer than its degrees give.

    Counts may come in any unit, such as the 2 of a symmetric matrix.
    """
    graph, counts = data.graph(), data.counts
    weights = link_weights(graph)
    if not 0 < (unit := weights.min()) <= weights.max() < math.inf or (weights % unit).any():
        return []
    single = weights == unit
    ones = links_by_block(
        data.partition.codes, len(counts.names), graph.source[single], graph.target[single]
    ).diagonal()
    ends, links = 2.0 * counts.inside + counts.cut, len(weights)
    usual = (single.sum() - ones) / np.maximum(links - counts.inside, 1) * counts.inside
    is_weak = (ones > 0) & (pdtrc(ones - 1, usual) < LEVEL / len(ones))
    if not (found := np.flatnonzero(is_weak & (counts.inside < ends**2 / (4 * links)))).size:
        return []
    words = (
        "The weights look like counts, and {share:.0%} of those inside group {group} are the "
        "lowest. Other pairs there will have counted 0, which is no link, so weak nodes alone can "
        "cause this evidence. If you know how abundant or active each node is, give classes of "
        "that as {given}."
    )
    at = found[(ones - usual)[found].argmax()]
    values = {"share": ones[at] / counts.inside[at], "group": show(counts.names[at])}
    return [caution("zero-counts", words, given=Option("given"), **values)]


def measured_labels(counts: BlockCounts, log_evalue: float) -> list[Note]:
    """Many labels that are decimals, or that show nothing and are numbers but no numbering."""
    if len(counts.names) < _MANY_LABELS:
        return []
    values = pd.to_numeric(pd.Series(counts.names, dtype=object), errors="coerce").to_numpy(float)
    if not np.isfinite(values).all():
        return []
    is_numbering = values.min() in (0, 1) and values.max() <= len(values)
    if (values == values.round()).all() and (is_numbering or log_evalue > 0):
        return []
    words = (
        "The labels look like a measurement: {count:,} numbers from {low:g} to {high:g}. Each is a "
        "group of its own, so links between similar values count for nothing. Cut them into a few "
        "bands, chosen without looking at the links, and test those."
    )
    return [
        caution("measured-labels", words, count=len(values), low=values.min(), high=values.max())
    ]


def ignored_weights(data: PartitionedGraph) -> list[Note]:
    """A nearly complete graph says little without its weights."""
    table = data.counts.table("planted")
    share = table.total / max(table.size, 1)
    if share < NEARLY_COMPLETE or not with_code(data.notes, "weights-ignored"):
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
