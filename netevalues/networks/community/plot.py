"""The adjacency matrix, with its nodes arranged by group."""

from collections.abc import Hashable, Sequence

import numpy as np
from scipy import sparse

from netevalues._utils.arrays import Floats, Ints, density
from netevalues.networks.data.blocks import BlockCounts
from netevalues.networks.data.graph import Graph
from netevalues.results.plotting import style

_MOST_CELLS = 250  # along a side; past this a cell stands for several nodes
_MOST_BANDS = 120  # along a side; past this a band stands for several groups
_MOST_NAMED_NODES = 45
_MOST_RULED = 40  # groups; more lines than this would hide the links
_NAMED_SHARE = 0.025  # of a side, which a group needs to have room for its name
_AS_GOOD_AS_SURE = 0.99
_HEIGHT = 6.4


def plot_links(
    graph: Graph,
    codes: Ints,
    groups: Sequence[Hashable],
    subject: str,
    ax: "style.Axes | None",
    certainty: Floats | None = None,
) -> "style.Axes":
    """Mark each link, as dark as the `certainty` of its less certain end.

    Within a group the nodes come by falling certainty, and then by falling degree.
    """
    ax, ends = style.axes(ax, _HEIGHT), np.array([graph.source, graph.target])
    sure = np.ones(len(codes)) if certainty is None else certainty
    order = np.lexsort((-graph.degrees(), -sure.round(2), codes))
    sides = [order, order]
    if graph.in_rows is not None:
        sides = [order[layer[order]] for layer in (graph.in_rows, ~graph.in_rows)]
    elif not graph.directed:
        ends = np.hstack([ends, ends[::-1]])
    links, sums = np.zeros([2, *(min(max(len(side), 1), _MOST_CELLS) for side in sides)])
    weaker = sure[ends].min(axis=0)
    for end, side, cells in zip(ends, sides, links.shape, strict=True):
        place = np.zeros(len(codes), dtype=np.int64)
        place[side] = np.arange(len(side)) * cells // max(len(side), 1)
        end[:] = place[end]
    np.add.at(links, tuple(ends), 1)
    np.add.at(sums, tuple(ends), weaker)
    top = np.quantile(links[links > 0], 0.98) if links.any() else 1  # hubs must not bleach the rest
    rows, columns = (max(len(side), 1) for side in sides)
    shade = np.sqrt(np.minimum(links / top, 1)) * sums / np.maximum(links, 1)
    image = ax.imshow(
        shade, "Blues", vmin=0, vmax=1, extent=(0, columns, rows, 0), interpolation="nearest"
    )
    one_each, varies = links.shape == (rows, columns), sure.min() < _AS_GOOD_AS_SURE
    if one_each and varies:
        ax.figure.colorbar(image, ax=ax, label="Certainty of a link's less certain end", shrink=0.6)
    _frame(ax, [np.bincount(codes[side], minlength=len(groups)) for side in sides], groups)
    if len(sides[0]) <= _MOST_NAMED_NODES:
        style.name_ticks(ax, "y", np.arange(len(sides[0])) + 0.5, graph.nodes[sides[0]])
        ax.set_ylabel("Node")
    shared = "" if one_each else "; darker cells hold more" + (", of surer nodes" if varies else "")
    style.set_title(ax, f"{subject} among {len(codes):,} nodes, by group{shared}")
    return ax


def plot_blocks(counts: BlockCounts, subject: str, ax: "style.Axes | None") -> "style.Axes":
    """Shade each pair of groups by its density. Each group is as wide as it has nodes."""
    from matplotlib.colors import LogNorm

    ax, sizes, links = style.axes(ax, 0.9 * _HEIGHT), counts.group_sizes, counts.links
    sides = (
        [sizes, sizes] if counts.row_sizes is None else [counts.row_sizes, sizes - counts.row_sizes]
    )
    links = links if counts.directed else links + links.T
    first, second = map(_bands, sides)
    heights, widths = first @ sides[0], second @ sides[1]
    pairs = np.outer(heights, widths) - (np.diag(heights) if counts.row_sizes is None else 0)
    shares = density((first @ links @ second.T).toarray(), pairs)
    shown = shares[shares > 0] if (shares > 0).any() else np.ones(1)
    low = min(np.quantile(shown, 0.02), shown.max() / 4) / 1.3  # so that noise looks flat
    mesh = ax.pcolormesh(
        *(np.append(0, np.cumsum(x)) for x in (widths, heights)),
        np.maximum(np.nan_to_num(shares), low),
        cmap="Blues",
        norm=LogNorm(low, shown.max()),
        rasterized=True,
    )
    bar = ax.figure.colorbar(mesh, ax=ax, label="Share of pairs that are linked", shrink=0.8)
    style.ratio_ticks(bar.ax)
    ax.invert_yaxis()
    _frame(ax, sides, counts.names)
    style.set_title(ax, f"{subject} among {sizes.sum():,} nodes in {len(sizes):,} groups")
    return ax


def _bands(sizes: Ints) -> sparse.csr_matrix:
    """A row for each band of the picture, which marks its groups: one, or several small ones."""
    bands = np.arange(len(sizes))
    if len(sizes) > _MOST_BANDS:
        middles = np.cumsum(sizes) - sizes / 2
        bands = np.unique(middles * _MOST_BANDS // max(sizes.sum(), 1), return_inverse=True)[1]
    return sparse.csr_matrix((np.ones(len(sizes)), (bands, np.arange(len(sizes)))))


def _frame(ax: "style.Axes", sides: list[Ints], groups: Sequence[Hashable]) -> None:
    """Rule and name the groups. `sides` holds their numbers of rows, and of columns."""
    from matplotlib.ticker import MaxNLocator

    rows, columns = sides
    ax.spines[:].set_visible(True)
    ax.set_aspect("equal" if 0.4 * columns.sum() < rows.sum() < 2.5 * columns.sum() else "auto")
    for axis, sizes, rule in (("y", rows, ax.axhline), ("x", columns, ax.axvline)):
        stops, marks = np.cumsum(sizes), getattr(ax, f"{axis}axis")
        for stop in stops[:-1] if len(sizes) <= _MOST_RULED else ():
            rule(stop, color=style.DEPARTURE, lw=0.6)
        named = np.flatnonzero(sizes > _NAMED_SHARE * stops[-1])
        if len(named):
            style.name_ticks(
                ax, axis, (stops - sizes / 2)[named], (groups[at] for at in named.tolist())
            )
        else:
            marks.set_major_formatter("{x:,.0f}")
            marks.set_major_locator(MaxNLocator(4))
        marks.set_label_text("Group" if len(named) else "Nodes, in the order of their groups")
        marks.set_tick_params(length=0)
