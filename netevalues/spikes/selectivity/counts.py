"""The spikes of each trial and unit, counted over the whole trial and over its parts."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from scipy import sparse

from netevalues._utils.arrays import Floats, Ints
from netevalues.engine.dealing.comparison import Comparison, check_size, squares
from netevalues.engine.dealing.design import Design
from netevalues.engine.dealing.learning import Family
from netevalues.engine.dealing.tilts import scores_of
from netevalues.spikes.data.raster import Raster

from .trials import whole_rows

_PARTS = (1, 3, 9, 27)  # into which a trial is cut, at each scale
_TIMING = 0.4  # the share of a unit's tilts that goes to the scales after the first
_MOST_WORK = 2e8  # trials × units × parts × (conditions + 10); past this the finest scales go


@dataclass(frozen=True, eq=False)
class Counts:
    """`spikes` by trial, unit and cell between `edges`; NaN if some of the trial was unobserved.

    `scales` are the numbers of parts that are tested.
    """

    units: pd.Index
    edges: Floats
    spikes: Floats
    scales: tuple[int, ...]

    def rates(self) -> Floats:
        """In Hz, by trial and unit."""
        return self.spikes.sum(axis=2) / (self.edges[-1] - self.edges[0])


def count_spikes(raster: Raster, kept: Ints, design: Design) -> Counts:
    """Cut each of the `kept` trials into cells of about equal length."""
    units, trials, bins = len(raster.units), raster.trials, raster.n_bins
    check_size(trials, units * _PARTS[-1], "trial", "test the units in several parts")
    edges = np.unique(np.linspace(0, bins, _PARTS[-1] + 1).round().astype(int))
    starts = np.arange(units * trials, dtype=np.int64)[:, None] * bins
    spikes = np.diff(np.searchsorted(raster.spike_cells(), starts + edges)).astype(np.float32)
    spikes[~whole_rows(raster)] = np.nan
    most = min(_MOST_WORK / (trials * units * (len(design.conditions) + 10)), 3 * len(edges) - 4)
    return Counts(
        raster.units,
        raster.t_start + edges * (raster.bin_size or 1),
        spikes.reshape(units, trials, -1)[:, kept].transpose(1, 0, 2),
        tuple(dict.fromkeys(min(x, len(edges) - 1) for x in _PARTS if x <= max(most, 1))),
    )


def _patterns(scales: tuple[int, ...], z: Floats) -> tuple[Floats, Floats]:
    """For each unit, its count, all parts of each scale, and the part that differs most."""
    each = squares(z).reshape(len(z), -1, sum(scales))
    sums = np.add.reduceat(each, np.cumsum((0, *scales[:-1])), axis=2)
    of_units = np.sqrt(np.dstack([sums[..., 0], sums, each.max(axis=2)]))  # the count counts twice
    return np.hstack([sums.sum(axis=1), of_units.max(axis=1)]), of_units


def compare(counts: Counts, design: Design, seed: int) -> tuple[Comparison, dict[str, Family]]:
    """The comparison, whose groups are the units, and the families of scores to learn from."""
    (trials, units, cells), scales = counts.spikes.shape, counts.scales
    parts = [np.add.reduceat(counts.spikes, np.arange(x) * cells // x, axis=2) for x in scales]
    scores = scores_of(np.dstack(parts).reshape(trials, -1), design)
    shares = np.repeat(
        [1 - _TIMING, *(_TIMING / (len(scales) - 1) / x for x in scales[1:])], scales
    )
    groups = sparse.kron(sparse.identity(units), [shares / shares.sum()], "csr")
    families = {"counts": Family.whole(scores[:, :: sum(scales)]), "parts": Family.whole(scores)}
    return Comparison(design, scores, groups, partial(_patterns, scales), seed), families
