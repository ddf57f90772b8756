"""A statistic against its values on random networks."""

import numpy as np

from netevalues._utils.arrays import Floats
from netevalues.results.plotting import style

_MOST_BARS = 20


def plot_structure(
    null: Floats,
    observed: float,
    name: str,
    kept: str,
    log_evalue: float,
    ax: "style.Axes | None" = None,
) -> "style.Axes":
    """Draw the histogram of `null`, for networks that have `kept` fixed, and mark `observed`."""
    ax = style.axes(ax, 3.6)
    bars = min(len(np.unique(null.round(9))), _MOST_BARS)
    width = np.ptp(null) / (bars - 1) if bars > 1 else max(abs(observed - null[0]), 1) / 50
    edges = null.min() + width * (np.arange(bars + 1) - 0.5)
    ax.hist(
        null, edges, color=style.BAND, ec=style.NULL, lw=0.4, label=f"networks with these {kept}"
    )
    ax.axvline(observed, color=style.DEPARTURE, lw=2, label="observed")
    ax.set(xlabel=name, ylabel="Random networks")
    ax.margins(x=0.08)
    style.set_title(ax, f"{name} against fixed {kept}", log_evalue)
    style.add_legend(ax)
    return ax
