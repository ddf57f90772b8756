"""One unit's tuning curve, over a peristimulus time histogram for each condition."""

import numpy as np

from netevalues._utils.arrays import Floats
from netevalues.engine.dealing.design import Design
from netevalues.results.plotting import style

_COLOURS = (style.DATA, style.DEPARTURE, "#009E73", "#CC79A7", "#E69F00")  # more become a map


def plot_selectivity(
    design: Design,
    rates: Floats,
    edges: Floats,
    psth: Floats,
    title: str,
    ax: "style.Axes | None" = None,
) -> "style.Axes":
    """Split `ax` into the trials' `rates`, which is returned, and each condition's `psth`."""
    conditions, count = design.conditions, len(design.conditions)
    ax = style.axes(ax, 6)
    below = style.split(ax, 1, share=False)
    jitter = (np.arange(len(rates)) * 0.618 % 1 - 0.5) * 0.3
    ax.plot(design.codes + jitter, rates, "o", color=style.BAND, ms=4, mew=0, label="trials")
    means = psth @ np.diff(edges) / (edges[-1] - edges[0])
    ordered = count > 2 and all(isinstance(x, int | float) for x in conditions)
    ax.plot(means, "o-" if ordered else "o", color=style.NULL, label="mean")
    ax.set(xlim=(-0.5, count - 0.5), ylabel="Rate (Hz)")
    ax.legend(frameon=False, fontsize="small", loc="upper left", bbox_to_anchor=(1, 1))
    ticks = style.spaced(count, 16)
    style.name_ticks(ax, "x", ticks, (conditions[x] for x in ticks))
    if count <= len(_COLOURS):
        lines = [
            below.stairs(x, edges, baseline=None, color=c, lw=1.5)
            for x, c in zip(psth, _COLOURS, strict=False)
        ]
        names = list(map(style.label_text, conditions))
        legend = below.legend(
            lines,
            [" "] * count,
            frameon=False,
            fontsize="small",
            loc="upper left",
            bbox_to_anchor=(1, 1),
        )
        for text, name in zip(legend.get_texts(), names, strict=True):
            text.set(text=name, **style.literal(name))
        below.set(ylabel="Rate (Hz)", ylim=(0, None))
    else:
        mesh = below.pcolormesh(edges, np.arange(count + 1) - 0.5, psth, cmap="Blues", vmin=0)
        bar = below.inset_axes((1.02, 0, 0.03, 1))
        below.figure.colorbar(mesh, cax=bar, label="Rate (Hz)")
        style.name_ticks(below, "y", ticks, (conditions[x] for x in ticks))
    below.set(xlabel="Time from the event (s)", xlim=edges[[0, -1]])
    style.set_title(ax, title)
    return ax
