"""Whether groups are a core and a periphery, whose nodes link to the core more than to each other.

This decides only a caution and the words of a finding, so approximate laws are good enough.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.special import pdtr, xlogy

from netevalues._utils.arrays import Floats, Ints
from netevalues._utils.wording import count_of, listed
from netevalues.networks.data.blocks import BlockCounts, count_blocks
from netevalues.networks.data.graph import Graph
from netevalues.networks.data.partition import Partition

from .unequal_degrees import LEVEL

_SPARSER = 0.5  # the periphery's density is under this share of that to the core; the core's, over
_BUSIER = 1.25  # the core's mean degree over the periphery's, at least
_MOST_INFLATED = 0.2  # at least this share of the rate of ties to the core is taken to be real
_EMPTY = 0.05  # of the links that the degrees would put inside the periphery


class Periphery(NamedTuple):
    """The groups of lowest mean degree, and the others as their core.

    `links` are those inside the periphery, between the two and inside the core. Stubs paired at
    random would put `expected` links inside the periphery.
    """

    groups: Ints
    nodes: int
    core: int
    links: tuple[int, int, int]
    expected: float


def periphery(counts: BlockCounts, *, empty: bool = False) -> Periphery | None:
    """The periphery that most lacks links, if there is one. An `empty` one has next to none."""
    sizes, blocks = counts.group_sizes, counts.links.tocoo()
    ends = np.array([np.ravel(counts.links.sum(axis=axis)) for axis in (1, 0)], dtype=float)
    if len(sizes) < 2 or not (total := ends[0].sum()):
        return None
    order = np.argsort(ends.sum(axis=0) / sizes, kind="stable")
    ranks = np.argsort(order)[np.array([blocks.row, blocks.col])]
    # From here on, entry k is for the periphery of the first k + 1 groups in that order.
    inside = np.bincount(ranks.max(axis=0), blocks.data, len(sizes)).cumsum()[:-1]
    out, into = ends[:, order].cumsum(axis=1)[:, :-1]
    between = out + into - 2 * inside
    expected = (out * into if counts.directed else (out + into) ** 2 / 4) / total
    own, across, in_core = _pairs(counts, order)
    rate = between / np.maximum(across, 1)
    lacks = _is_below(inside, rate * own, _SPARSER) & (in_core > 0)
    if empty:
        lacks &= _is_below(inside, expected, _EMPTY)
    k = int(np.where(lacks, expected - inside, -np.inf).argmax())
    nodes, own_ends = int(sizes[order[: k + 1]].sum()), out[k] + into[k]
    core = int(sizes.sum()) - nodes
    links = int(inside[k]), int(between[k]), int(total - inside[k] - between[k])
    # A sample shows only those who have a tie to the core, which inflates their rate of ties.
    unbiased = rate[k] * max(1 - (nodes / max(links[1], 1)) ** 2, _MOST_INFLATED)
    is_knit = links[2] >= _SPARSER * unbiased * in_core[k]
    if lacks[k] and is_knit and (2 * total - own_ends) / core >= _BUSIER * own_ends / nodes:
        return Periphery(order[: k + 1], nodes, core, links, float(expected[k]))
    return None


def _is_below(links: Floats, mean: Floats, share: float) -> NDArray[np.bool_]:
    return (links <= share * mean) & (pdtr(links, mean) < LEVEL)


def _pairs(counts: BlockCounts, order: Ints) -> tuple[Floats, Floats, Floats]:
    """The pairs inside each periphery, between it and its core, and inside that core."""
    nodes = counts.group_sizes[order].cumsum().astype(float)
    if counts.row_sizes is None:
        own, core = (
            x * (x - 1) / (1 if counts.directed else 2) for x in (nodes, nodes[-1] - nodes)
        )
    else:
        rows = counts.row_sizes[order].cumsum()
        columns = nodes - rows
        own, core = rows * columns, (rows[-1] - rows) * (columns[-1] - columns)
    return own[:-1], (own[-1] - own - core)[:-1], core[:-1]


def by_degree(graph: Graph) -> BlockCounts:
    """The links between nodes of each degree, which show a periphery whatever the groups are."""
    degrees, codes = np.unique(graph.degrees(), return_inverse=True)
    return count_blocks(graph, Partition(codes, degrees.tolist()))


def finding(counts: BlockCounts, inferred: bool) -> str | None:
    """The groups as a core and a periphery, if they are little else. Some null was rejected.

    Groups that were fixed in advance are called so only if the periphery lacks links for its
    degrees. Otherwise the question was whether they attract, and that is the finding.
    """
    found = periphery(counts)
    if found is None or not _explains(found, counts):
        return None
    inside, between, core = found.links
    if not inferred and inside > _SPARSER * found.expected:
        return None
    named = "" if inferred else f" ({listed(counts.names[x] for x in found.groups)})"
    return (
        f"The groups are a core of {count_of(found.core, 'node')} and a periphery of "
        f"{found.nodes:,}{named}, not communities: the core has {count_of(core, 'link')} inside "
        f"it, the periphery has {inside:,}, and {between:,} join the two"
    )


def _explains(found: Periphery, counts: BlockCounts) -> bool:
    """Whether the groups say little more than their split into this periphery and its core."""
    in_core, table = ~np.isin(np.arange(len(counts.names)), found.groups), counts.table("planted")
    by_chance = counts.pairs_inside[in_core].sum() * (table.total / table.size)
    if counts.inside[in_core].sum() < _SPARSER * by_chance:
        return False  # the core's groups avoid their own members too
    sides = sparse.csr_matrix(np.column_stack([~in_core, in_core]).astype(float))
    links = counts.links if counts.directed else (counts.links + counts.links.T) / 2
    whole, split = _information(links), _information(sides.T @ links @ sides)
    return whole - split <= split + len(counts.names) ** 2 / 2  # the last is what noise gives


def _information(links: sparse.csr_matrix) -> float:
    """The log-likelihood ratio of the degree-corrected block model to the configuration model."""
    cells, total = links.tocoo(), links.sum()
    out, into = (np.ravel(links.sum(axis=axis)) for axis in (1, 0))
    return float(xlogy(cells.data, cells.data * total / out[cells.row] / into[cells.col]).sum())
