"""Permutation e-values for many series of window counts at once.

Given which windows were observed and the multiset of their counts, each order is equally likely
under the null. So a non-negative statistic divided by its mean over all orders is an e-value:
Koning (2023), "Measuring evidence against exchangeability and group invariance with e-values",
arXiv:2310.01153. These kinds are averaged.

- A scan statistic of van der Waerden scores, for steps and drifts: see `ranks`.
- Exceedances of a quantile, as in Mood's median test. Marking the high windows gives an
  exchangeable 0/1 series, whose counts in blocks are multivariate hypergeometric. The 2×k
  e-value of those counts finds changes of any shape.
- With the automatic window, Kendall's S, for a steady rise or fall: see `trend`.

Every threshold, width and weight rests only on what is conditioned on. With the automatic window,
a series with slow `states` has each of its e-values lowered, and anything below an e-value is one.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from netevalues._utils.arrays import Floats, Ints, spans
from netevalues.engine import Prior, Table, mixture_of
from netevalues.spikes import keys
from netevalues.spikes.stationarity.windows import Bools, TimeAxis, regroup, round_widths

from . import states
from .ranks import MOST_POSITIONS, scan, tie_spans
from .trend import trend

Naming = Callable[[str], str]  # from a table's name to the one that a learned prior knows it by

RANKS, TREND = "ranks", "trend"
# Neighbouring windows share the bursts on their edge. Few, long blocks cannot see that.
_MOST_BLOCKS, _SHORTEST_BLOCK = 100, 5
# The share of windows above each threshold: the median for long changes, a decile for brief ones.
_LEVELS = {keys.UPPER_HALF: 0.5, keys.TOP_TENTH: 0.1}
# Shares of the mean, with the rest for thresholds. Steps and drifts are the commonest changes.
_SHARES, _AUTO_SHARES = {RANKS: 0.6}, {RANKS: 0.45, TREND: 0.3}


def pooling(windows: int) -> int:
    """How many of so many windows are summed into each position that is ranked."""
    return max(1, -(-windows // MOST_POSITIONS))


def _positions(counts: Ints) -> Ints:
    factor = pooling(counts.shape[1])
    count = counts.shape[1] // factor
    return counts[:, : count * factor].reshape(len(counts), count, factor).sum(axis=2)


def _highest(counts: Ints, share: float) -> Bools:
    """Mark each row's counts above the level that leaves nearest to `share` of them, but some."""
    windows = counts.shape[1]
    if not windows:
        return counts > 0
    above = windows - tie_spans(counts)[1]
    miss = np.where(above > 0, np.abs(above - share * windows), np.inf)
    nearest = miss == miss.min(axis=1, keepdims=True)
    return counts > counts.min(axis=1, keepdims=True, where=nearest, initial=counts.max())


def scan_with_states(counts: Ints, guarded: bool) -> tuple[Floats, Ints, states.States]:
    """The scan of recordings × units × windows: ln e, its interval in windows, and the states."""
    shape, windows = counts.shape[:2], counts.shape[2]
    rows = counts.reshape(shape[0] * shape[1], windows)
    positions, factor = _positions(rows), pooling(windows)
    logs, ends = scan(positions)
    ends = np.where(ends < positions.shape[1], ends * factor, windows)
    found = states.no_states(shape)
    if windows >= states.FEWEST_WINDOWS:
        parts = [states.log_likelihoods(rows[x], ends[x]) for x in spans(len(rows), windows)]
        found = states.fit(np.concatenate(parts).reshape(*shape, -1), windows, factor)
    if guarded:
        slow = found.seen.ravel()
        tempered, _ = scan(positions[slow], found.inflation.ravel()[slow])
        logs[slow] = np.minimum(logs[slow], tempered)
    return logs.reshape(shape), ends.reshape(*shape, 2), found


@dataclass(frozen=True)
class SeriesEvidence:
    """Arrays of recordings × units: ln e and weight of each bet, and what the bets saw.

    `ends` bound the scan's best interval, counted in the windows that were used. `blocks` holds
    the high windows in each block of each threshold bet.
    """

    logs: Floats
    weights: Floats
    ends: Ints
    states: states.States
    blocks: dict[str, Ints]

    @cached_property
    def log_evalues(self) -> Floats:
        """ln of each series' weighted mean e-value."""
        return np.logaddexp.reduce(self.logs + np.log(self.weights), axis=-1)


@dataclass(frozen=True)
class Bets:
    """The bets on series of counts in windows of `width` bins, of which those `used` count."""

    axis: TimeAxis
    width: int
    used: Bools
    prior: Prior
    automatic: bool

    @cached_property
    def thresholds(self) -> dict[str, tuple[float, int]]:
        """For each threshold bet, the share of windows that it marks and the windows in a block."""
        # At least four blocks, and every other round length, since neighbours say much the same.
        least = max(_SHORTEST_BLOCK, len(self.used) / _MOST_BLOCKS)
        lengths = [n for n in round_widths(len(self.used) / 4) if n >= least][::2]
        return {
            keys.blocks(level, self.width * factor, self.axis.bin_size): (share, factor)
            for level, share in _LEVELS.items()
            for factor in lengths
        }

    @property
    def _shares(self) -> dict[str, float]:
        return _AUTO_SHARES if self.automatic else _SHARES

    @property
    def names(self) -> list[str]:
        """The bets, in the order of their evidence."""
        return [*self._shares, *self.thresholds]

    def table(self, name: str, high: Ints) -> Table:
        """The table of a threshold bet, from the `high` windows in each of its blocks."""
        _, factor = self.thresholds[name]
        return self.axis.table(high, regroup(self.used, factor), self.width * factor)

    def __call__(self, ones: Ints, namings: Sequence[Naming]) -> SeriesEvidence:
        """Test recordings × units × windows. Each unit has its entry of `namings`."""
        shape = ones.shape[:2]
        rows = ones.reshape(-1, len(self.used))[:, self.used]
        ranks, ends, found = scan_with_states(rows.reshape(*shape, -1), self.automatic)
        blocks = self._blocks(rows)
        thresholds, weights = self._thresholds(blocks, list(namings) * shape[0])
        columns = [ranks.ravel()]
        if self.automatic:
            positions, slow = _positions(rows), found.seen.ravel()
            drift = trend(positions)
            tempered = trend(positions[slow], found.inflation.ravel()[slow])
            drift[slow] = np.minimum(drift[slow], tempered)
            columns.append(drift)
            # These bet on any spread between blocks, which is just what states give: about half a
            # nat a block once tempered. Only what exceeds twice that is kept.
            counts = [high.shape[1] for high in blocks.values()]
            beyond = thresholds[slow] / found.window_inflation.reshape(-1, 1)[slow] - counts
            thresholds[slow] = np.minimum(thresholds[slow], np.maximum(beyond, 0))
        shares = np.tile(list(self._shares.values()), (len(rows), 1))
        weights = np.hstack([shares, weights * (1 - sum(self._shares.values()))])
        return SeriesEvidence(
            logs=np.column_stack([*columns, thresholds]).reshape(*shape, -1),
            weights=(weights / weights.sum(axis=1, keepdims=True)).reshape(*shape, -1),
            ends=ends,
            states=found,
            blocks={name: high.reshape(*shape, -1) for name, high in blocks.items()},
        )

    def _blocks(self, rows: Ints) -> dict[str, Ints]:
        marks = {share: np.zeros((len(rows), len(self.used)), bool) for share in _LEVELS.values()}
        for share, high in marks.items():
            for span in spans(len(rows), len(self.used)):
                high[span, self.used] = _highest(rows[span], share)
        return {name: regroup(marks[share], n) for name, (share, n) in self.thresholds.items()}

    def _thresholds(self, blocks: dict[str, Ints], namings: list[Naming]) -> tuple[Floats, Floats]:
        """ln e and weight of each threshold bet (columns) for each series."""
        logs, weights = np.ones((2, len(namings), len(blocks)))
        if not self.prior.per_group:
            for column, (name, high) in enumerate(blocks.items()):
                logs[:, column] = self.prior.log_evalues(high, self.table(name, high[0]).sizes)
            return logs, weights / max(len(blocks), 1)
        for row, named in enumerate(namings if blocks else []):
            tables = {named(name): self.table(name, high[row]) for name, high in blocks.items()}
            members = mixture_of(tables, self.prior).members
            logs[row], weights[row] = np.array([(m.log_evalue, m.weight) for m in members]).T
        return logs, weights
