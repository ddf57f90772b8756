"""All the evidence from one batch: overall, for each group of features, and for each feature.

A Monte Carlo e-value can use any statistic, but is capped by the number of draws, which is too
low for e-BH among many features. So each is averaged with the tilts, which have no cap.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import linalg, sparse
from scipy.special import logsumexp, ndtri

from netevalues._utils.arrays import Floats, Ints, spans
from netevalues._utils.errors import InputError
from netevalues._utils.progress import progress_bar
from netevalues.engine.merging import log_mean, to_pvalue
from netevalues.engine.monte_carlo import monte_carlo_log_evalue, monte_carlo_pvalue, standardised

from .design import Design
from .tilts import feature_log_evalues

# From z-scores by dealing, contrast and feature: statistics that are large if conditions differ,
# by dealing and pattern overall, and by dealing, group and pattern.
Patterns = Callable[[Floats], tuple[Floats, Floats]]

DRAWS, EXACT_DRAWS = 999, 9999  # random dealings: for an e-value, and for a table's p-values
MOST_VALUES = 50_000_000  # items × features
_DRAWN_SHARE = 0.85  # of the overall e-value, since the groups' mean serves only past the cap
_SHARPNESS = 4.0  # of the soft maximum over ranks


def check_size(items: int, features: int, noun: str, way_out: str) -> None:
    """Refuse more values than fit in a few gigabytes."""
    if items * features > MOST_VALUES:
        raise InputError(
            f"{items:,} {noun}s × {features:,} values is past the limit of {MOST_VALUES:,}; "
            + way_out
        )


def _z_scores(scores: Floats, design: Design, dealings: Ints) -> Iterator[Floats]:
    """For a few dealings at a time, orthonormal contrasts between the conditions' mean scores."""
    sizes = design.counts.sum(axis=0)
    contrasts = linalg.null_space(np.sqrt(sizes)[None]) / np.sqrt(sizes)[:, None]
    for part in spans(len(dealings), (len(sizes) - 1) * sum(scores.shape) // 8):
        weights = contrasts[dealings[part]].transpose(0, 2, 1)
        yield (weights.reshape(-1, len(scores)) @ scores).reshape(*weights.shape[:2], -1)


def squares(z: Floats) -> Floats:
    """The χ² of each dealing and feature."""
    return np.einsum("rcf,rcf->rf", z, z)


def _strongest(statistics: Floats) -> Floats:
    """A soft maximum over the patterns' ranks among all dealings, so that no tail outweighs."""
    ranks = pd.DataFrame(standardised(statistics).round(8)).rank().to_numpy()
    return logsumexp(_SHARPNESS * ndtri(ranks / (len(ranks) + 1)), axis=1)


def _below_floor(pvalues: Floats, log_evalues: Floats, dealings: int) -> Floats:
    """Where no other dealing reaches the data, 1/e if that is smaller.

    Below the floor of the draws only 1/e rejects, and from it on only they do, so this is valid.
    """
    return np.where(pvalues * dealings < 1.5, np.minimum(pvalues, to_pvalue(log_evalues)), pvalues)


@dataclass(frozen=True, eq=False)
class Comparison:
    """Items × features as `scores`, and `groups` × features as weights whose rows sum to 1.

    The `patterns` of a group must read its own features alone.
    """

    design: Design
    scores: Floats
    groups: sparse.csr_matrix
    patterns: Patterns
    seed: int

    def _statistics(self, draws: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """One statistic overall and one for each group, with the data's in the first row."""
        dealings, parts = self.design.dealings(draws, rng), []
        with progress_bar("Dealing the conditions", len(dealings), " dealings") as bar:
            for z in _z_scores(self.scores, self.design, dealings):
                parts.append(self.patterns(z))
                bar.update(len(z))
        overall, each = map(np.concatenate, zip(*parts, strict=True))
        groups = logsumexp(standardised(each), axis=2)
        return _strongest(overall) if self.groups.shape[0] > 1 else groups[:, 0], groups

    @cached_property
    def _drawn_log_evalues(self) -> list[Floats]:
        statistics = self._statistics(DRAWS, np.random.default_rng(self.seed))
        return [monte_carlo_log_evalue(x[0], x[1:]) for x in statistics]

    @cached_property
    def feature_log_evalues(self) -> Floats:
        """ln e of each feature."""
        return feature_log_evalues(self.scores, self.design)

    @cached_property
    def group_log_evalues(self) -> Floats:
        """ln e of each group of features."""
        groups = self.groups
        terms = np.log(groups.data) + self.feature_log_evalues[groups.indices]
        tilted = np.logaddexp.reduceat(terms, groups.indptr[:-1])
        return np.logaddexp(tilted, self._drawn_log_evalues[1]) - np.log(2)

    @property
    def log_evalue(self) -> float:
        """ln e against every feature's being exchangeable, all together."""
        if len(logs := self.group_log_evalues) == 1:
            return float(logs[0])
        parts = float(self._drawn_log_evalues[0]), log_mean(logs)
        return log_mean(parts, [_DRAWN_SHARE, 1 - _DRAWN_SHARE])

    def pvalue(self, draws: int, rng: np.random.Generator) -> float:
        """The exact p-value overall."""
        statistics = self._statistics(draws, rng)[0]
        return float(monte_carlo_pvalue(statistics[0], statistics[1:]))

    @cached_property
    def group_pvalues(self) -> Floats:
        """The exact p-value of each group."""
        statistics = self._statistics(EXACT_DRAWS, np.random.default_rng([self.seed, 1]))[1]
        pvalues = monte_carlo_pvalue(statistics[0], statistics[1:])
        return _below_floor(pvalues, self.group_log_evalues, len(statistics))

    @cached_property
    def feature_pvalues(self) -> Floats:
        """The exact p-value of each feature."""
        dealings, pvalues = self.design.dealings(EXACT_DRAWS, np.random.default_rng(self.seed)), []
        for part in spans(self.scores.shape[1], len(dealings) // 32):
            each = _z_scores(self.scores[:, part], self.design, dealings)
            statistics = np.concatenate(list(map(squares, each)))
            pvalues.append(monte_carlo_pvalue(statistics[0], statistics[1:]))
        return _below_floor(np.concatenate(pvalues), self.feature_log_evalues, len(dealings))
