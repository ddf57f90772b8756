"""A prior fitted on earlier batches. Any such prior is valid for a batch that it has not seen."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.special import expit, softmax

from netevalues._utils.arrays import Floats, Ints
from netevalues.engine.cells import Cells
from netevalues.engine.merging import log_mean, log_sum
from netevalues.engine.roots import root
from netevalues.engine.table import Table

from .adaptive import Adaptive
from .base import Prior
from .history import History
from .spread import Spread

# These weights are fixed before the batch is seen, so they affect power and never validity.
_FIRST_HEDGE = 0.3  # the adaptive prior's share of the first batch; it falls as 1 / batch²
_LEAST_HEDGE = 0.01  # what it keeps for ever, in case the effect moves
_LEAST_SHARE = 0.1  # of a mixture's weight is spread evenly, whatever the past says
_MOST_BETS, _UNLIKELY = 6, 7.0  # variances kept: the likeliest, within so many nats of the best


def _centre(effects: Floats, sizes: Ints, total: int) -> Floats:
    """Shift log odds so that the mean total is the observed one."""
    size = int(sizes.sum())
    if 2 * total > size:
        return -_centre(-effects, sizes, size - total)
    pooled = np.log(total / (size - total))
    low, high = pooled - effects.max() - 1, pooled - effects.min() + 1
    return effects + root(lambda shift: (sizes * expit(effects + shift)).sum() - total, low, high)


def _fitted(history: History, columns: Ints) -> tuple[Floats, Floats, Floats]:
    """Log odds and their variances, a row for each likely size of effect, and the rows' weights."""
    variances, factors = history.fit
    likely = np.argsort(-factors)[:_MOST_BETS]
    likely = likely[factors[likely] > factors.max() - _UNLIKELY]
    posteriors = np.array([history.posterior(v, columns) for v in variances[likely]])
    return posteriors[:, 0], posteriors[:, 1], softmax(factors[likely])


def _without_history(sizes: Ints, table: Table) -> tuple[Floats, Floats, Floats]:
    """The same with no past: a bet on an effect too weak for one batch, which costs little."""
    information = sizes * (table.total / table.size) * ((table.size - table.total) / table.size)
    variances = np.minimum(1 / (information * np.sqrt(len(sizes) - 1)), 1.0)
    return np.zeros((1, len(sizes))), variances[None], np.ones(1)


class LearnedPrior(Prior):
    """Bets that each group departs from the pooled density as it did before.

    Made by `SequentialTest.learned_prior`. Groups are matched by label, and a new group gets
    the spread that the others have shown. `scores` sums the batches' `learnable_scores`.
    """

    name = "learned"
    per_group = True

    def __init__(
        self,
        histories: Mapping[str, History],
        member: str = "table",
        scores: Mapping[str, Floats] = {},
    ) -> None:
        self._histories, self._member, self.scores = histories, member, scores

    def for_member(self, name: str) -> "LearnedPrior":
        return LearnedPrior(self._histories, name)

    def _history(self, name: str) -> History | None:
        history = self._histories.get(name)
        return history if history is not None and history.batches else None

    def has_seen_the_like(self, tables: Mapping[str, Table]) -> bool:
        """Whether one of these named tables is too like a recent one to be new data."""
        return any((h := self._history(name)) and h.resembles(x) for name, x in tables.items())

    def member_weights(self, names: Sequence[str]) -> list[float]:
        pasts = [log_sum(h.fit[1]) if (h := self._history(name)) else 0.0 for name in names]
        return list(map(float, _LEAST_SHARE / len(names) + (1 - _LEAST_SHARE) * softmax(pasts)))

    def _log_evalue(self, table: Table) -> float:
        groups = table.by_size()
        sizes, ones, once = table.sizes[groups], table.ones[groups], np.ones_like(groups)
        if history := self._history(self._member):
            effects, variances, weights = _fitted(history, history.columns(table, groups))
            hedge = max(_LEAST_HEDGE, _FIRST_HEDGE / (history.batches + 1) ** 2)
        else:
            effects, variances, weights = _without_history(sizes, table)
            hedge = _FIRST_HEDGE
        odds = np.array([_centre(row, sizes, table.total) for row in effects])
        p, q = expit(odds), expit(-odds)
        spread = Spread.narrowed(sizes, once, p, q, 1 / (1 + 1 / (variances * p * q)))
        bets = spread.log_weight(np.arange(len(sizes)), ones, once) - Cells.of(table).log_null
        fitted = log_mean(bets - spread.log_null_bound(table.total), weights)
        return log_mean([fitted, Adaptive().log_evalue(table)], [1 - hedge, hedge])
