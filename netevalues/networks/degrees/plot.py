"""Ranked degrees against the range that the null gives each rank."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import betaincinv

from netevalues._utils.arrays import Ints
from netevalues._utils.wording import count_of
from netevalues.engine import Table
from netevalues.results.plotting import style

_POINTS, _LISTED = 400, 5


def plot_degrees(
    table: Table,
    log_evalue: float,
    ax: "style.Axes | None" = None,
    marked: NDArray[np.bool_] | None = None,
) -> "style.Axes":
    """Draw the degrees in falling order, and name the nodes that are `marked` as standing out."""
    count = len(table)
    marked = np.zeros(count, dtype=bool) if marked is None else marked
    named = count <= style.MAX_NAMED
    ax = style.axes(ax, 2 + 0.16 * count if named else 4.2)
    order = np.argsort(-table.ones, kind="stable")
    ends = np.geomspace(1, count, _POINTS).astype(int) - 1 if count else np.arange(0)
    ranks = np.unique(np.r_[ends, style.spaced(count, _POINTS), count - 1 - ends])
    degrees, size = table.ones[order[ranks]], table.sizes.max(initial=0)
    # The r-th largest of k uniform variables is Beta(k + 1 − r, r).
    low, high = (
        style.null_quantile(table, size, betaincinv(count - ranks, ranks + 1, tail))
        for tail in style.TAILS
    )
    mean, band = table.total / max(count, 1), f"{style.BAND_LABEL}, by rank"
    if named:
        ax.axvline(mean, color=style.NULL, ls="--", lw=1, label="mean")
        ax.hlines(ranks, low - 0.1, high + 0.1, color=style.BAND, lw=8, zorder=1, label=band)
        style.mark_points(ax, degrees, ranks, (degrees < low) | (degrees > high), 7)
        style.name_ticks(ax, "y", ranks, (table.labels[index] for index in order))
        for label, stands_out in zip(ax.get_yticklabels(), marked[order], strict=True):
            label.set_fontweight("bold" if stands_out else "normal")
        ax.set(
            xlabel="Degree" + ("; nodes in bold stand out" if marked.any() else ""),
            ylim=(max(count, 1) - 0.5, -0.5),
        )
        ax.locator_params(axis="x", integer=True)
    else:
        ax.axhline(mean, color=style.NULL, ls="--", lw=1, label="mean")
        ax.fill_between(ranks + 1, low, high, step="mid", color=style.BAND, lw=4, label=band)
        style.mark_points(ax, ranks + 1, degrees, (degrees < low) | (degrees > high), 3.5)
        _name_marked(ax, table, order[marked[order]])
        ax.locator_params(axis="y", integer=True)
        if degrees[0] > 10 * max(mean, 1):
            style.log_scale(ax, 1, degrees[0])
        ax.set(xlabel="Nodes, from highest degree to lowest", ylabel="Degree")
        style.count_ticks(ax)
    style.set_title(ax, "Degrees", log_evalue)
    style.add_legend(ax)
    return ax


def _name_marked(ax: "style.Axes", table: Table, marked: Ints) -> None:
    """List the highest and the lowest of the nodes that stand out, in the corner that is empty."""
    high = table.ones[marked] >= table.ones.mean()
    lines = []
    for words, nodes in (("More", marked[high]), ("Fewer", marked[~high][::-1])):
        if len(nodes):
            lines.append(f"{words} links than the rest: {count_of(len(nodes), 'node')}")
            lines += [
                f"{style.label_text(table.labels[x])} ({table.ones[x]:,})" for x in nodes[:_LISTED]
            ]
    place: dict[str, Any] = {"ha": "right", "va": "top", "transform": ax.transAxes}
    ax.text(0.99, 0.99, "\n".join(lines), fontsize="small", **place, **style.literal(*lines))
