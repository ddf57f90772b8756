"""The law of a user's statistic under two models, with the value observed."""

from collections.abc import Hashable, Sequence

import numpy as np

from netevalues._utils.arrays import Floats
from netevalues.results.plotting import fonts, style


def plot_statistic(
    values: Sequence[Hashable],
    null: Floats,
    alternative: Floats,
    observed: int,
    names: tuple[str, str],
    log_evalue: float,
    ax: "style.Axes | None" = None,
) -> "style.Axes":
    """Draw the probability of each value. `names` are the statistic and what is held fixed."""
    ax = style.axes(ax)
    steps = np.arange(len(values) + 1) - 0.5
    ax.stairs(null, steps, fill=True, color=style.BAND, label="null")
    ax.stairs(alternative, steps, color=style.DATA, lw=1.5, label="alternative")
    ax.axvline(observed, color=style.DEPARTURE, label="observed")
    ticks = style.spaced(len(values), 8)
    style.name_ticks(ax, "x", ticks, [str(values[tick]) for tick in ticks])
    name = fonts.drawable(names[0])
    ax.set_xlabel(name, **style.literal(name))
    ax.set_ylabel("Probability")
    ax.legend(fontsize="small")
    style.set_title(ax, f"Given {names[1]}", log_evalue)
    return ax
