"""Bets that are fair if each trial could have been rotated, whatever the others did.

For any function f of one trial, exp(f) over its mean in all rotations of that trial has mean 1. So
has the product over trials, if each f depends on the rest only through the earlier trials and
through what no rotation changes. Here f is the root of the count in a box, or the match with a
shape that was learned from the earlier trials. Unlike a bet under the shift null, it is unbounded.

Everything else here affects power and never validity.

References
----------
Koning (2023), "Measuring evidence against exchangeability and group invariance with e-values",
arXiv:2310.01153.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from netevalues._utils.arrays import Floats, Ints
from netevalues.spikes.responses.bets.templates import onsets_of, widths_up_to
from netevalues.spikes.responses.cells import Cells, TrialCounts

from . import shapes

# A bet suits a response of so many standard errors, and has this share of the boxes' weight.
_STRENGTHS = {3.0: 0.325, 5.5: 0.325, -3.0: 0.175, -5.5: 0.175}
_BOXES = 0.6  # of the weight; the learned shapes have the rest
_SHAPE_BOXES = 60  # in a trial, at the width whose scores the shapes are learned from
_MOST_ROWS = 128  # more trials are summed into so many rows, each of which is rotated as one


@dataclass(frozen=True)
class RotationBets:
    """The bets on trials that are cut into `cells`. The ends of a blank are joined."""

    cells: Cells

    @cached_property
    def _circle(self) -> Ints:
        return np.flatnonzero(self.cells.blanked == 0)

    @cached_property
    def _widths(self) -> list[int]:
        count = len(self._circle)
        return sorted({*widths_up_to(count // 2), 2 * count // 3, 5 * count // 6})

    @cached_property
    def _boxes(self) -> tuple[Ints, Ints, Floats]:
        """For each box that is bet on: which of the widths it has, its start, and its weight."""
        event = self.cells.event and int(np.searchsorted(self._circle, self.cells.event))
        found = [onsets_of(width, len(self._circle), event) for width in self._widths]
        starts, chances = map(np.concatenate, zip(*found, strict=True))
        scales = np.repeat(np.arange(len(found)), [len(onsets) for onsets, _ in found])
        weights = chances * np.sqrt(self._widths)[scales]
        return scales, starts, weights / weights.sum()

    @cached_property
    def spans(self) -> Ints:
        """The cells of each bet on a box."""
        scales, starts, _ = self._boxes
        ends = self._circle[starts], self._circle[starts + np.take(self._widths, scales) - 1] + 1
        return np.tile(np.column_stack(ends), (len(_STRENGTHS), 1))

    @cached_property
    def log_weights(self) -> Floats:
        """Those of the boxes at each strength, and then those of the shapes."""
        boxes = _BOXES * np.outer(list(_STRENGTHS.values()), self._boxes[2])
        return np.log(np.append(boxes, np.full(shapes.COUNT, (1 - _BOXES) / shapes.COUNT)))

    def scores(self, counts: TrialCounts) -> Floats:
        """The score of every circular box, as rows × widths × starts.

        A row's scores at one width have mean 0, and their sum over the rows has variance 1 under
        rotation, unless they are all 0. Rotating a row's trials rotates its scores.
        """
        rows = counts.spikes
        if len(rows) > _MOST_ROWS:
            edges = np.arange(_MOST_ROWS + 1) * len(rows) // _MOST_ROWS
            rows = np.array([part.sum(axis=0) for part in np.split(rows, edges[1:-1])])
        rows, count = rows[:, self._circle], len(self._circle)
        below = np.cumsum(np.tile(rows, 3)[:, count - 1 :], axis=1, dtype=float)
        scores = np.empty((len(rows), len(self._widths), count))
        for at, width in enumerate(self._widths):
            roots = np.sqrt(below[:, width : width + count] - below[:, :count])
            roots -= roots.mean(axis=1, keepdims=True)
            spread = np.sqrt((roots**2).sum() / count)
            scores[:, at] = roots / spread if spread > 1e-9 else 0
        return scores

    def for_shapes(self, scores: Floats) -> Floats:
        """Those of `scores` that the shapes are learned from."""
        return scores[:, np.searchsorted(self._widths, len(self._circle) // _SHAPE_BOXES)]

    def log_norms(self, scores: Floats, stake: float = 1.0) -> Floats:
        """For each strength and box, ln Π over the rows of the mean of exp(f) over rotations."""
        norms = [np.log(np.exp(stake * z * scores).mean(axis=2)).sum(axis=0) for z in _STRENGTHS]
        return np.array(norms)[:, self._boxes[0]]

    def on_boxes(self, sums: Floats, norms: Floats, stake: float = 1.0) -> Floats:
        """ln of what each bet on a box wins, for each of several `sums` of scores over the rows."""
        scales, starts, _ = self._boxes
        strengths = stake * np.array(list(_STRENGTHS), dtype=sums.dtype)[:, None]
        return (strengths * sums[:, None, scales, starts] - norms).reshape(len(sums), -1)

    def log_wealth(self, counts: TrialCounts, trials: int) -> Floats:
        """What each bet wins, at stakes that suit an experiment of `trials` in all."""
        scores, stake = self.scores(counts), (len(counts.spikes) / trials) ** 0.5
        boxes = self.on_boxes(scores.sum(axis=0)[None], self.log_norms(scores, stake), stake)
        return np.append(boxes, shapes.log_wealth(self.for_shapes(scores), stake**2))
