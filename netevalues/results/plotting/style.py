"""What the figures share: colours, axes, users' labels and the null's range."""

import textwrap
from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from netevalues._utils.arrays import Floats
from netevalues._utils.optional import is_instance, require
from netevalues.engine import Table
from netevalues.results import report

from . import fonts

if TYPE_CHECKING:
    from matplotlib.axes import Axes  # the other figures annotate with `style.Axes`

# From Okabe and Ito's palette for colour-blind readers.
DATA = "#0072B2"
DEPARTURE = "#D55E00"
NULL = "#444444"
BAND = "#D4D4D4"

TAILS = (0.025, 0.975)
BAND_LABEL = "95 % range under the null"
MAX_NAMED = 30  # more labels than this overlap on one axis

_LABEL_LENGTH, _TITLE_LENGTH = 28, 80


def axes(ax: Any, height: float = 4.2) -> "Axes":
    """`ax`, or new axes of this `height`: in a new figure, or in `ax` if that is an empty one."""
    if ax is None:
        ax = require("matplotlib.pyplot", "plotting").figure()
    if is_instance(ax, "matplotlib.figure", "Figure"):
        ax.set(size_inches=(7, height), layout_engine="constrained")
        ax = ax.add_subplot()
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def split(ax: "Axes", ratio: float, share: bool = True) -> "Axes":
    """Shrink `ax` upwards, and return new axes in the space left, which may `share` its x axis."""
    figure: Any = ax.figure
    # Before matplotlib 3.7, only subplots have a subplotspec.
    place = ax.get_subplotspec() if hasattr(ax, "get_subplotspec") else None
    if place is None:
        box = ax.get_position()
        place = figure.add_gridspec(left=box.x0, right=box.x1, bottom=box.y0, top=box.y1)[0]
    grid = place.subgridspec(2, 1, height_ratios=(ratio, 1), hspace=0.05 if share else 0.1)
    if hasattr(ax, "set_subplotspec"):
        ax.set_subplotspec(grid[0])
    else:
        ax.set_position(grid[0].get_position(figure))
    ax.tick_params(labelbottom=not share)
    return axes(figure.add_subplot(grid[1], sharex=ax if share else None))


def literal(*texts: str) -> dict[str, Any]:
    """The properties that draw these texts of `label_text` as they are, in fonts that have them."""
    return {"parse_math": False, "usetex": False, "fontfamily": fonts.families(texts)}


def label_text(label: Hashable) -> str:
    """A short label on one line. Both ends are kept, since names often differ at either."""
    parts = label if isinstance(label, tuple) else (label,)
    room = max(_LABEL_LENGTH // max(len(parts), 1), 8)
    texts = (fonts.drawable(report.printable(str(part))) for part in parts)
    return " – ".join(
        text if len(text) <= room else f"{text[: room - 6]}…{text[-5:]}" for text in texts
    )


def name_ticks(ax: "Axes", axis: str, positions: ArrayLike, labels: Iterable[Hashable]) -> None:
    """Put users' labels on the "x" or "y" axis, slanted if they would run together."""
    texts = [label_text(label) for label in labels]
    style = {"fontsize": "small" if len(texts) <= 16 else "x-small", **literal(*texts)}
    if axis == "x" and len(texts) * (max(map(len, texts), default=0) + 1) > 60:
        style |= {"rotation": 45, "ha": "right", "rotation_mode": "anchor"}
    (ax.xaxis if axis == "x" else ax.yaxis).set_ticks(positions, texts, **style)


def count_ticks(ax: "Axes") -> None:
    """Mark the x axis with whole numbers, written out in full."""
    ax.locator_params(axis="x", integer=True, nbins=5)
    ax.xaxis.set_major_formatter("{x:,.0f}")


def log_scale(ax: "Axes", least: float, most: float) -> None:
    """Make the y axis logarithmic for values from `least` to `most`, with a place for 0."""
    linear = 10 ** np.floor(np.log10(least))
    ax.set_yscale("symlog", linthresh=linear, linscale=0.4)
    ax.set_ylim(-0.2 * linear, 1.6 * most)
    ax.yaxis.set_major_formatter("{x:g}")


def ratio_ticks(ax: "Axes") -> None:
    """Mark a logarithmic y axis with plain numbers, also where it spans under a decade."""
    from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

    low, high = ax.get_ylim()
    steps = (1, 2, 5) if high < 300 * low else (1,)
    ax.yaxis.set_major_locator(LogLocator(subs=steps) if high > 5 * low else MaxNLocator(5))
    ax.yaxis.set_major_formatter("{x:g}")
    ax.yaxis.set_minor_formatter(NullFormatter())


def mark_points(ax: "Axes", x: Any, y: Any, outside: Any, size: float) -> None:
    """Draw the observations, coloured by whether they are `outside` the null's range, if known."""
    kinds = [(np.full(len(x), True), DATA, "observed")]
    if outside is not None:
        kinds = [(~outside, DATA, "in range"), (outside, DEPARTURE, "out of range")]
    for chosen, colour, label in kinds:
        if chosen.any():
            ax.plot(x[chosen], y[chosen], "o", color=colour, ms=size, mew=0, label=label)


def spaced(count: int, limit: int) -> Any:
    """At most `limit` evenly spaced positions among `count`, with the first and the last."""
    return np.linspace(0, count - 1, min(count, limit)).round().astype(int)


def set_title(ax: "Axes", subject: str, log_evalue: float | None = None) -> None:
    """Title the figure, with its evidence if given."""
    evidence = "" if log_evalue is None else f": {report.evidence_words(log_evalue)}"
    # matplotlib's own wrapping reads text as mathematics, whatever it is told.
    title = fonts.drawable(subject + evidence)
    lines = (textwrap.fill(line, _TITLE_LENGTH) for line in title.split("\n"))
    ax.set_title("\n".join(lines), fontsize="medium", **literal(title))


def add_legend(ax: "Axes") -> None:
    """A legend in one row below the axes, where it hides no data."""
    from matplotlib.transforms import ScaledTranslation

    below = ax.transAxes + ScaledTranslation(0, -0.45, ax.figure.dpi_scale_trans)
    ax.legend(
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=below,
        ncols=4,
        frameon=False,
        fontsize="small",
        columnspacing=1.2,
    )


def null_density(table: Table) -> float:
    """The density that all groups share under the null."""
    return table.total / max(table.size, 1)


def null_quantile(table: Table, sizes: ArrayLike, level: ArrayLike) -> Floats:
    """About the `level` quantile of the count in a group of each size, given the total.

    The binomial's quantile is drawn in to match the hypergeometric variance, since scipy's
    hypergeometric quantile takes time in proportion to the size.
    """
    from scipy.stats import binom

    sizes, density = np.asarray(sizes, dtype=float), null_density(table)
    mean = sizes * density
    if not table.discriminates:
        return mean + np.zeros_like(level)
    spread = binom.ppf(level, sizes, density) - mean
    return np.round(mean + spread * np.sqrt((table.size - sizes) / (table.size - 1)))
