"""Bets on the differences that earlier batches showed, and what a ledger keeps for them.

Each bet weights the features by their posterior mean difference, and tilts on that one sum. The
weights of the features and of the bets are fixed before the batch is seen, so any are valid.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit, softmax

from netevalues._utils.arrays import Floats, Ints
from netevalues.engine.merging import log_mean

from .design import Design
from .tilts import log_tilts, sides_of

MOST_KEPT = 40_000  # numbers of one family in one batch; further features share places
# The share of features that differ (0 for about one), and the spread of their differences.
_BELIEFS = ((0.999, 0.2), (0.1, 0.5), (0.01, 0.9), (0, 1.5))
_STAKES = np.array(
    [[4.0], [1.6], [0.7]]
)  # times the best one for a small effect, if the belief is right
_FRESH, _LEAST_FRESH = 0.2, 0.02  # the share that learns nothing: at first, and for ever


def _key(family: str, condition: object) -> str:
    """Ledgers hold these spellings, so they must never change."""
    return f"{family} under {condition}"


class Family(NamedTuple):
    """Items × features as `scores`, and the features' `places` among the `size` that can occur."""

    scores: Floats
    places: Ints
    size: int

    @classmethod
    def whole(cls, scores: Floats) -> "Family":
        """Features that every batch has, in the same order."""
        return cls(scores, np.arange(scores.shape[1]), scores.shape[1])

    def folded(self, design: Design) -> "Family":
        """The same with no more places than a ledger keeps."""
        size = min(self.size, max(MOST_KEPT // len(design.conditions), 1))
        return Family(self.scores, self.places % size, size)


def sums_to_keep(families: Mapping[str, Family], design: Design) -> dict[str, Floats]:
    """For each family and condition, the number of items and then their summed scores."""
    kept = {}
    for name, family in families.items():
        scores, places, size = family.folded(design)
        sharing = np.sqrt(np.maximum(np.bincount(places, minlength=size), 1))
        for code, condition in enumerate(design.conditions):
            rows = scores[design.codes == code]
            sums = np.bincount(places, rows.sum(axis=0), size) / sharing
            kept[_key(name, condition)] = np.append(len(rows), sums.round(2))
    return kept


def _bets(name: str, family: Family, design: Design, earlier: Mapping[str, Floats]) -> Floats:
    """ln e of each stake and belief. It is 0 where nothing is known of the conditions."""
    scores, places, size = family.folded(design)
    blank = np.zeros(size + 1)
    found = (earlier.get(_key(name, condition), blank) for condition in design.conditions)
    past = np.array([row if len(row) == len(blank) else blank for row in found])
    share, spread = np.array(_BELIEFS).T
    odds = logit(np.maximum(share, 1 / (len(places) + 1)))
    logs = np.zeros((len(_STAKES), len(_BELIEFS)))
    for split in design.splits():
        first, second = (past[side].sum(axis=0) for side in split)
        if not (first[0] and second[0]):
            continue
        difference = (first[1:] / first[0] - second[1:] / second[0])[places, None]
        noise = 1 / first[0] + 1 / second[0]
        shrink = spread**2 / (spread**2 + noise)
        differs = expit(odds + (np.log1p(-shrink) + shrink * difference**2 / noise) / 2)
        weights = differs * shrink * difference
        sums, independent = scores @ weights, (weights**2).sum(axis=0) + 1e-12
        # Features that move together make the sum noisier, and the best stake lower.
        stakes = _STAKES * independent / np.maximum(sums.var(axis=0), independent)
        logs += log_tilts(sums, sides_of(design, split), stakes)
    return logs.ravel()


def continued(
    fresh: float, families: Mapping[str, Family], design: Design, earlier: Mapping[str, Floats]
) -> tuple[float, dict[str, Floats]]:
    """The ln e that mixes `fresh` with the learned bets, and what each of them has just won.

    Each is weighted by its earlier winnings, so the product over batches follows the best. At
    first, each of the `families` has half the weight of the one before.
    """
    logs = np.concatenate([[fresh], *(_bets(*x, design, earlier) for x in families.items())])
    key = f"bets on {', '.join(families)}"
    won = earlier[key] if len(earlier.get(key, ())) == len(logs) else np.zeros(len(logs))
    shares = np.repeat(0.5 ** np.arange(len(families)), len(_STAKES) * len(_BELIEFS))
    prior = np.append(_FRESH, (1 - _FRESH) * shares / shares.sum())
    weights = (1 - _LEAST_FRESH) * softmax(np.log(prior) + won)
    weights[0] += _LEAST_FRESH
    return log_mean(logs, weights), {key: logs.round(4)}
