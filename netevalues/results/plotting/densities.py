"""Block densities against the null: a row each for few, a matrix for pairs, a cloud for many."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from netevalues._utils.arrays import Floats, Ints, density
from netevalues.engine import Table

from . import style

_MATRIX_BLOCKS = range(11, 200**2 + 1)  # from five groups, until cells are two pixels wide
_COLUMNS, _LEVELS = 500, 300  # the resolution of the cloud


@dataclass(frozen=True)
class _Measure:
    """What is drawn for each block, and its value under the null. `ranged` if that has a range."""

    table: Table
    name: str
    values: Floats
    null: float
    ranged: bool

    def bounds(self, blocks: Ints) -> list[Floats]:
        sizes, inverse = np.unique(self.table.sizes[blocks], return_inverse=True)
        counts = (style.null_quantile(self.table, sizes, tail) for tail in style.TAILS)
        return [density(count, sizes)[inverse] for count in counts]


def plot_densities(
    table: Table, log_evalue: float, ax: "style.Axes | None" = None, expected: Floats | None = None
) -> "style.Axes":
    """Draw each block's density beside the one that the null expects.

    For a null without one shared density, give the `expected` ones of each block.
    """
    if expected is None:
        shares = density(table.ones, table.sizes)
        measure = _Measure(table, "Density", shares, style.null_density(table), ranged=True)
    else:
        ratio = density(table.ones, np.where(table.sizes > 0, expected, 0))
        measure = _Measure(table, "Observed / expected", ratio, 1.0, ranged=False)
    if len(table) in _MATRIX_BLOCKS and (names := _paired_names(table)):
        ax = style.axes(ax, 5.6)
        _matrix(ax, measure, names)
    else:
        blocks = np.flatnonzero(~np.isnan(measure.values))
        few = len(blocks) <= style.MAX_NAMED
        ax = style.axes(ax, 2 + 0.16 * len(blocks) if few else 4.2)
        (_rows if few else _cloud)(ax, measure, blocks)
        style.add_legend(ax)
    style.set_title(ax, "Block densities", log_evalue)
    return ax


def _rows(ax: "style.Axes", measure: _Measure, blocks: Ints) -> None:
    rows, values, outside = np.arange(len(blocks)), measure.values[blocks], None
    ax.axvline(measure.null, color=style.NULL, ls="--", lw=1, label="null")
    if measure.ranged:
        low, high = measure.bounds(blocks)
        ax.hlines(rows, low, high, color=style.BAND, lw=8, zorder=1, label=style.BAND_LABEL)
        outside = (values < low) | (values > high)
    style.mark_points(ax, values, rows, outside, 7)
    style.name_ticks(ax, "y", rows, (measure.table.labels[block] for block in blocks))
    ax.set(xlabel=measure.name, ylim=(max(len(rows), 1) - 0.5, -0.5))


def _paired_names(table: Table) -> dict[Hashable, int]:
    """The position of each group, if the blocks are all the pairs of some groups."""
    if not all(isinstance(label, tuple) and len(label) == 2 for label in table.labels):
        return {}
    pairs: Any = table.labels
    names = dict.fromkeys(name for pair in pairs for name in pair)
    count = len(names)
    if len(table) not in (count**2, count * (count + 1) // 2):
        return {}
    return {name: position for position, name in enumerate(names)}


def _matrix(ax: "style.Axes", measure: _Measure, names: dict[Hashable, int]) -> None:
    from matplotlib.colors import LinearSegmentedColormap, TwoSlopeNorm

    table, values, null = measure.table, measure.values, measure.null
    pairs: Any = table.labels
    rows, columns = np.array([(names[r], names[s]) for r, s in pairs]).T
    matrix = np.full((len(names), len(names)), np.nan)
    matrix[columns, rows] = values  # the mirror image, which ordered pairs then overwrite
    matrix[rows, columns] = values
    # A block of a few cells may be full by chance, and should not set the scale.
    reliable = values[table.ones >= min(table.ones.max(), 5)]
    middle = null or 0.5
    top = max(np.nan_to_num(reliable).max(), 1.01 * middle)
    colours = LinearSegmentedColormap.from_list("", ["#7FB8D8", "white", style.DEPARTURE])
    image = ax.imshow(
        matrix,
        cmap=colours.with_extremes(bad=style.BAND),
        norm=TwoSlopeNorm(middle, 0, top),
        aspect="auto",
        interpolation="nearest",
    )
    extend = "max" if (values > top).any() else "neither"
    marks = {0: "0", top: f"{top:.3g}", null: f"{null:.3g} (null)"}
    bar = ax.figure.colorbar(image, ax=ax, label=measure.name, extend=extend)
    bar.set_ticks(list(marks), labels=list(marks.values()))
    ticks, labels = np.arange(0, len(names), -(-len(names) // style.MAX_NAMED)), list(names)
    for axis in "xy":
        style.name_ticks(ax, axis, ticks, (labels[tick] for tick in ticks))
    directed = len(table) == len(names) ** 2
    ax.set(xlabel="To group" if directed else "Group", ylabel="From group" if directed else "Group")


def _one_per_pixel(values: Floats) -> Ints:
    """The positions of enough of `values` to cover the same pixels as all of them."""
    pixel = np.arange(len(values)) * _COLUMNS // len(values) * (_LEVELS + 1)
    pixel += (np.sqrt(values / (values.max() or 1)) * _LEVELS).astype(int)
    holder = np.full(_COLUMNS * (_LEVELS + 1), -1)
    holder[pixel] = np.arange(len(values))
    return np.sort(holder[holder >= 0])


def _cloud(ax: "style.Axes", measure: _Measure, blocks: Ints) -> None:
    sizes = measure.table.sizes
    blocks = blocks[np.argsort(sizes[blocks], kind="stable")]
    shown = _one_per_pixel(measure.values[blocks])
    values, outside = measure.values[blocks[shown]], None
    ax.axhline(measure.null, color=style.NULL, ls="--", lw=1, zorder=3, label="null")
    if measure.ranged:
        low, high = measure.bounds(blocks[shown])
        ax.fill_between(shown + 1, low, high, step="mid", fc=style.BAND, label=style.BAND_LABEL)
        outside = (values < low) | (values > high)
    style.mark_points(ax, shown + 1, values, outside, 5 if len(blocks) < 500 else 2.5)
    if values.max() > 20 * measure.null > 0:
        style.log_scale(ax, min(values[values > 0].min(), measure.null), values.max())
    least, most = sizes[blocks[[0, -1]]]
    span = f"Blocks, from smallest ({least:,} cells) to largest ({most:,})"
    ax.set(xlabel="Block" if least == most else span, ylabel=measure.name)
    style.count_ticks(ax)
