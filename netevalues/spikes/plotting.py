"""A raster over its rate."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from netevalues._utils.arrays import Floats, Ints, density
from netevalues.results.plotting import style

_MAX_MARKS = 20_000  # past this, marks blot each other out and the raster is shaded instead
_ROWS, _COLUMNS = 250, 600
_STABLE = "#009E73"  # the green of the same palette as `style`


def plot_activity(
    unit: Ints,
    time: Floats,
    unit_labels: Sequence[Hashable],
    edges: Floats,
    rate: Floats,
    null_rate: float | Floats,
    title: str,
    ax: "style.Axes | None" = None,
    *,
    in_seconds: bool = True,
    stable: Floats | None = None,
    rows: str = "Unit",
) -> "style.Axes":
    """Split `ax` into a raster, which is returned, and a rate below it.

    `unit` and `time` hold one entry per active bin. `rate` has one per window between `edges`,
    NaN where nothing was observed; `null_rate` is one number or the same. Unless `in_seconds`,
    time counts bins. `stable` has a (start, stop) to shade for each unit, or NaN. `rows` says
    what a row of the raster is.
    """
    ax = style.axes(ax, 5 if len(unit_labels) > 4 else 4)
    below = style.split(ax, 2 if len(unit_labels) > 4 else 0.7)
    _raster(ax, np.asarray(unit), np.asarray(time), unit_labels, edges)
    ax.set_ylabel(rows)
    if stable is not None and not np.isnan(stable).all():
        _shade(ax, below, stable)
    _rate(below, np.asarray(edges), np.asarray(rate), np.broadcast_to(null_rate, len(rate)))
    below.set_xlabel("Time (s)" if in_seconds else "Bin")
    below.set_ylabel("Rate (Hz)" if in_seconds else "Rate per bin")
    style.set_title(ax, title)
    return ax


def _raster(
    ax: "style.Axes", unit: Ints, time: Floats, labels: Sequence[Hashable], edges: Floats
) -> None:
    count, span = len(labels), (edges[0], edges[-1])
    limits = (max(count, 1) - 0.5, -0.5)
    if len(time) <= min(_MAX_MARKS, _COLUMNS * count):
        height = np.clip(130 / max(count, 1), 1.5, 18)
        ax.plot(time, unit, "|", color="black", ms=height, mew=0.5 if count < 100 else 1)
    else:
        rows = min(count, _ROWS)
        column = ((time - span[0]) * (_COLUMNS / (span[1] - span[0]))).astype(np.int64)
        pixel = unit.astype(np.int64) * rows // count * _COLUMNS + column.clip(0, _COLUMNS - 1)
        units_in_row = np.bincount(np.arange(count) * rows // count)[:, None]
        shade = np.bincount(pixel, minlength=rows * _COLUMNS).reshape(rows, -1) / units_in_row
        ax.imshow(
            shade,
            cmap="Greys",
            vmin=0,
            vmax=np.quantile(shade[shade > 0], 0.99),
            aspect="auto",
            interpolation="nearest",
            extent=(*span, *limits),
        )
    ticks = style.spaced(count, 16 if count <= 16 else 8)
    style.name_ticks(ax, "y", ticks, (labels[tick] for tick in ticks))
    ax.set_ylim(*limits)


def _shade(ax: "style.Axes", legend: "style.Axes", spans: Floats) -> None:
    """A band behind each unit's span, named in the legend of the axes `legend`."""
    from matplotlib.collections import PolyCollection

    look: dict[str, Any] = {"color": _STABLE, "alpha": 0.3, "lw": 0}
    boxes = [
        [(start, row - 0.5), (stop, row - 0.5), (stop, row + 0.5), (start, row + 0.5)]
        for row, (start, stop) in enumerate(spans)
        if not np.isnan(start)
    ]
    ax.add_collection(PolyCollection(boxes, **look), autolim=False)
    legend.fill([], [], label="longest span with no change detected", **look)


def _rate(ax: "style.Axes", edges: Floats, rate: Floats, null_rate: Floats) -> None:
    """The rate in each window; where windows are narrower than a pixel, its range and mean."""
    starts = np.arange(0, len(rate), -(-len(rate) // _COLUMNS))
    x = np.repeat(np.r_[edges[starts], edges[-1]], 2)[1:-1]

    def means(values: Floats) -> Floats:
        seen = np.add.reduceat(~np.isnan(values), starts, dtype=float)
        sums = np.add.reduceat(np.nan_to_num(values), starts)
        return np.repeat(density(sums, seen), 2)

    label = "rate"
    if len(starts) < len(rate):
        low, high = (np.repeat(extreme.reduceat(rate, starts), 2) for extreme in (np.fmin, np.fmax))
        ax.fill_between(x, low, high, color=style.DATA, alpha=0.25, lw=0, label="range of windows")
        label = f"mean of {starts[1]:,} windows"
    ax.plot(x, means(rate), color=style.DATA, lw=1.2, label=label)
    ax.plot(x, means(null_rate), color=style.DEPARTURE, ls="--", lw=1, label="null rate")
    ax.set(xlim=(edges[0], edges[-1]), ylim=(0, 1.1 * ax.dataLim.y1 if ax.dataLim.y1 > 0 else 1))
    style.add_legend(ax)
