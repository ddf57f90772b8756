"""The running evidence of a sequence, over the interval of its effect."""

from collections.abc import Hashable, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from netevalues.engine.merging import log_threshold
from netevalues.results.effect import Effect
from netevalues.results.plotting import style

_WIDEST = 30.0  # times the last interval's ends; earlier ones may reach 0 or infinity


def plot_running(
    log_running: ArrayLike,
    labels: Sequence[Hashable],
    alpha: float,
    ax: "style.Axes | None" = None,
    effects: Mapping[int, Effect] = {},
) -> "style.Axes":
    """Draw ln e after each batch, from 0 before the first, and mark where it first rejects.

    `effects` holds the effect after some numbers of batches, for a second panel.
    """
    lowest = ax = style.axes(ax, 5.4 if effects else 4.2)
    if effects:
        lowest = style.split(ax, 1.2)
        _narrowing(lowest, effects, alpha)
    logs, threshold = np.r_[0.0, np.asarray(log_running, dtype=float)], log_threshold(alpha)
    named = len(labels) <= style.MAX_NAMED
    ax.axhline(0, color=style.BAND, lw=1)
    ax.plot(logs, "o-" if named else "-", color=style.DATA, ms=4, label="running product")
    ax.axhline(threshold, color=style.NULL, ls="--", lw=1, label=f"rejects at level {alpha:g}")
    if (logs >= threshold).any():
        first = int(np.argmax(logs >= threshold))
        ax.plot(first, logs[first], "o", color=style.DEPARTURE, label=f"crossed at batch {first:,}")
    ax.set_ylabel("ln e")
    if named:
        style.name_ticks(lowest, "x", np.arange(len(logs)), ["start", *labels])
    else:
        lowest.set_xlabel("Batch")
        style.count_ticks(lowest)
    if named or effects:
        ax.legend(fontsize="small")
    else:
        style.add_legend(ax)
    style.set_title(ax, "Running evidence", logs[-1])
    return ax


def _narrowing(ax: "style.Axes", effects: Mapping[int, Effect], alpha: float) -> None:
    looks = list(effects)
    rows = np.array([[x.low, x.estimate, x.high] for x in effects.values()], dtype=float)
    shown = np.append(rows[np.isfinite(rows) & (rows > 0)], 1.0)
    last = np.append(rows[-1][np.isfinite(rows[-1]) & (rows[-1] > 0)], 1.0)
    least = max(shown.min(), last.min() / _WIDEST) / 1.3
    most = min(shown.max(), last.max() * _WIDEST) * 1.3
    low, estimate, high = rows.clip(least / 2, most * 2).T
    label = f"{100 * (1 - alpha):g} % interval, at every look"
    if len(looks) > 1:
        ax.fill_between(looks, low, high, color=style.DATA, alpha=0.2, lw=0, label=label)
    else:
        ax.vlines(looks, low, high, color=style.DATA, alpha=0.2, lw=8, label=label)
    ax.plot(looks, estimate, ".-", color=style.DATA, ms=4, label="estimate")
    ax.axhline(1, color=style.NULL, ls="--", lw=1)
    ax.set(yscale="log", ylim=(least, most), ylabel="Common odds ratio")
    style.ratio_ticks(ax)
    ax.legend(fontsize="small")
