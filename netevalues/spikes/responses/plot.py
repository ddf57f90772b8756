"""One unit's trials over its peristimulus time histogram."""

import numpy as np

from netevalues._utils.arrays import Floats, Ints, density
from netevalues.results.plotting import style
from netevalues.spikes.plotting import plot_activity

_BARS = 50  # in the histogram, or more if the response is briefer than two of them


def plot_response(
    trial: Ints,
    time: Floats,
    trials: int,
    edges: Floats,
    spikes: Ints,
    seconds: Floats,
    response: tuple[float, float, float] | None,
    title: str,
    ax: "style.Axes | None" = None,
) -> "style.Axes":
    """Split `ax` into a raster, which is returned, and the rate below it.

    `trial` and `time` hold one entry per spike. `spikes` fell in the `seconds` observed between
    each pair of `edges`. `response` is the start and stop of a span to shade, and the baseline.
    """
    step, first = max(1, len(spikes) // _BARS), 0
    if response:
        first, last = np.searchsorted(edges, response[:2]).tolist()
        step = max(1, min(step, (last - first) // 2))
    bars = np.unique(np.r_[0, np.arange(first % step, len(spikes) - step // 2, step)])
    if len(bars) > 1 and bars[1] <= step // 2:  # a sliver of a bar would be mostly noise
        bars = np.delete(bars, 1)
    rate = density(np.add.reduceat(spikes, bars), np.add.reduceat(seconds, bars))
    level = response[2] if response else float(density(spikes.sum(), seconds.sum()))
    bar_edges = np.append(edges[bars], edges[-1])
    numbers = range(1, trials + 1)
    ax = plot_activity(trial, time, numbers, bar_edges, rate, level, title, ax, rows="Trial")
    below = ax.figure.axes[-1]
    below.set_xlabel("Time from the event (s)")
    below.lines[0].set_label("rate over all trials")
    below.lines[1].set_label("baseline" if response else "mean rate")
    for axes in (ax, below):
        if edges[0] < 0 < edges[-1]:
            axes.axvline(0, color=style.NULL, lw=0.8)
        if response:
            axes.axvspan(*response[:2], color=style.DEPARTURE, alpha=0.15, lw=0, label="response")
    style.add_legend(below)
    return ax
