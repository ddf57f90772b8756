"""Where networks differ: a matrix of links over the evidence of each node."""

from typing import TYPE_CHECKING

import numpy as np

from netevalues.engine import e_bh
from netevalues.results.plotting import style

if TYPE_CHECKING:
    from .result import ComparisonEvidence

_PIXELS = 400  # more nodes share rows and columns, where the link with the most evidence shows
_MOST_DOTS = 2000  # past this, dots would hide the colours


def plot_comparison(
    result: "ComparisonEvidence", alpha: float, ax: "style.Axes | None" = None
) -> "style.Axes":
    """Split `ax` into the matrix, which is returned, and the nodes below it."""
    cohort, comparison = result._cohort, result._comparison
    count, links = len(cohort.nodes), len(cohort.source)
    logs = comparison.feature_log_evalues[:links]
    named, means = e_bh(logs, alpha), comparison.design.means(comparison.scores[:, :links])
    if len(means) == 2:
        first, second = map(style.label_text, result.conditions)
        shown, colours = means[1] - means[0], "RdBu_r"
        meaning = f"{second} less {first} (standard deviations)"
    else:
        shown, colours, meaning = logs.clip(0), "Oranges", "ln e of the link"
    sides = [(cohort.source, cohort.target), (cohort.target, cohort.source)][: 2 - cohort.directed]
    size, order = min(count, _PIXELS), logs.argsort()
    image, limit = np.full((size, size), np.nan), max(1.3 * np.abs(shown).max(), 1)
    ax = style.axes(ax, 7.2)
    below = style.split(ax, 4)
    for rows, columns in sides:
        image[rows[order] * size // count, columns[order] * size // count] = shown[order]
        if 0 < named.sum() <= _MOST_DOTS:
            dot = np.clip(150 / count, 1, 5)
            ax.plot(columns[named], rows[named], "o", color="black", ms=dot, mew=0)
    span, low = (-0.5, count - 0.5), -limit if len(means) == 2 else 0
    drawn = ax.imshow(
        image, colours, vmin=low, vmax=limit, extent=(*span, *span[::-1]), aspect="auto"
    )
    drawn.set_interpolation("nearest")
    bar = ax.figure.colorbar(drawn, cax=ax.inset_axes((1.02, 0.1, 0.03, 0.8)))
    bar.set_label(meaning, **style.literal(meaning))
    of_nodes = comparison.group_log_evalues
    marked = e_bh(of_nodes, alpha)
    for chosen, colour, label in (
        (~marked, style.DATA, "other nodes"),
        (marked, style.DEPARTURE, "nodes that differ"),
    ):
        if chosen.any():
            at, dot = np.flatnonzero(chosen), np.clip(300 / count, 2, 6)
            below.plot(at, of_nodes[at], "o", color=colour, ms=dot, mew=0, label=label)
    if 0 < named.sum() <= _MOST_DOTS:
        below.plot([], [], "o", color="black", ms=3, label="links that differ")
    below.axhline(0, color=style.NULL, lw=0.8)
    below.set_ylabel("ln e of the node")
    ticks = style.spaced(count, style.MAX_NAMED if count <= style.MAX_NAMED else 12)
    style.name_ticks(ax, "y", ticks, cohort.nodes[ticks])
    style.name_ticks(below, "x", ticks, cohort.nodes[ticks])
    below.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small")
    style.set_title(ax, "Networks by condition", result.log_evalue)
    return ax
