"""Bets on one unit's trials that are fair under every stationary process.

Each trial gives each template a contrast D ≥ −1, from `shares` or `boxes`, whose mean is 0 given
the earlier trials. They also set the stake λ in [0, 1), so 1 + λD is positive with mean 1.
"""

from dataclasses import dataclass

import numpy as np

from netevalues._utils.arrays import Floats, Ints
from netevalues._utils.compilation import call, has_numba, warn_if_uncompiled
from netevalues.spikes.responses.cells import NO_BLANK, Cells, Span, TrialCounts

from . import compiled
from .boxes import box_contrasts
from .past import MEMORY, fano_factors, running
from .shares import shares_around
from .templates import Peaks, Scale, Templates, templates_for

# These affect power and never validity.
_MOST_STAKE = 0.98  # λ
_SPREAD = 0.32  # × √trials: the range of box scores, in standard deviations, that makes λ about 1

_BLOCK = 100  # trials; so many factors from 0.02 to 257 cannot leave the range of a float
_WORTH_COMPILING = 200_000  # trials of all units; arrays take as long on them as compiling does


def _stakes(variances: Floats, bets: Peaks | Scale, trials: int) -> Floats:
    """The best λ for each trial and bet on a response that is just decisive in all the `trials`.

    The variance of D is about that trial's `variances` times that bet's `squares`.
    """
    stakes = np.outer((trials * variances + 1e-12) ** -0.5, bets.decisive / np.sqrt(bets.squares))
    return np.minimum(stakes, _MOST_STAKE, out=stakes)


def _wealth(
    counts: Ints, gaps: Ints, templates: Templates, trials: int, known: int, hole: Span
) -> Floats:
    """Π (1 + λD) for each bet, over all but the first `known` trials, which only set the bets."""
    spikes, unseen = running(counts), running(gaps)
    whole = unseen[:, -1:] == unseen[:, [hole[1]]] - unseen[:, [hole[0]]]  # as shares need
    complete = spikes * whole
    fano = {peak.width: fano_factors(complete, peak.width) for peak in templates.peaks}
    excess, noise = shares_around(counts * whole, hole)
    peaks, rises, falls = [], [], []
    for peak in templates.peaks:
        bets = excess[known:] @ peak.profiles
        bets *= _stakes((noise * fano[peak.width])[known:], peak, trials)
        peaks.append((1 + bets).prod(axis=0))
    spread = _SPREAD * trials**0.5
    for scale in templates.scales:
        contrasts, variances = box_contrasts(spikes, unseen, scale, fano[scale.width], spread)
        bets = contrasts[known:] * _stakes(variances[known:], scale, trials)
        rises.append((1 + bets).prod(axis=0))
        falls.append((1 - bets).prod(axis=0))
    return np.concatenate([*peaks, *rises, *falls])


def log_wealth(
    counts: Ints, gaps: Ints, templates: Templates, trials: int, hole: Span = NO_BLANK
) -> Floats:
    """ln Π (1 + λD) over trials, for each bet of `templates`.

    `counts` and `gaps` hold the active and the unobserved bins in each cell, with a row per trial
    in order of time. The stakes suit an experiment of `trials` in all. The cells of `hole` are
    blank.
    """
    logs = np.zeros(len(templates.spans))
    for first in range(0, len(counts), _BLOCK):
        known = min(first, MEMORY)
        rows = slice(first - known, first + _BLOCK)
        logs += np.log(_wealth(counts[rows], gaps[rows], templates, trials, known, hole))
    return logs


@dataclass(frozen=True)
class ShiftBets:
    """The bets on trials that are cut into `cells`. All the units have so much `work` in trials."""

    cells: Cells
    work: int = 0

    @property
    def _templates(self) -> Templates:
        return templates_for(len(self.cells), self.cells.event)

    @property
    def spans(self) -> Ints:
        """The cells of each bet."""
        return self._templates.spans

    @property
    def log_weights(self) -> Floats:
        """The prior weight of each."""
        return self._templates.log_weights

    def log_wealth(self, counts: TrialCounts, trials: int) -> Floats:
        """What each wins, at stakes that suit an experiment of `trials` in all."""
        cells, ones, gaps = self.cells, counts.ones, counts.gaps
        if gaps is None and self.work >= _WORTH_COMPILING and has_numba():
            plan, spread = (
                compiled.layout(len(cells), cells.event, cells.hole),
                _SPREAD * trials**0.5,
            )
            return call(compiled.log_wealth, ones, trials, spread, _MOST_STAKE, plan)
        if self.work >= _WORTH_COMPILING:
            warn_if_uncompiled("Testing so many trials")
        gaps = np.broadcast_to(cells.blanked, ones.shape) if gaps is None else gaps
        return log_wealth(ones, gaps, self._templates, trials, cells.hole)
