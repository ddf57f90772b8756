"""The search for a partition with much penalised evidence. Validity rests on none of this."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from netevalues._utils.arrays import Floats, Ints
from netevalues._utils.compilation import warn_if_uncompiled
from netevalues._utils.progress import progress_bar
from netevalues.networks.data.graph import Graph

from .blockmodel import BlockModel, Fit
from .louvain import Louvain, renumber

_RESOLUTIONS = 3  # runs of Louvain, at most
_MOST_GROUPS = 256  # for moves and merges, which hold B × B matrices
_MOST_SWEEPS = 30
_MOVING_SHARE = 0.7  # of the nodes that want to; if all moved at once they could trade places
_PATIENCE = 4  # failed splits in a row that end the search
_HASTY_PATIENCE = 2  # one split of each kind, for a large graph whose start no split has bettered
_LARGE, _FEW_GROUPS = 20_000, 8  # links and groups
_MOST_UNCOMPILED = 200_000  # links: some 5 s of plain Python
# A sweep costs about links × (groups + 20). Splitting stops once this much is spent on one start.
_BUDGET, _BUDGET_PER_LINK = 1e9, 2000
_NEARBY = 2  # groups more and fewer, whose evidence is shown beside that of the best number


class Found(NamedTuple):
    """A partition, with roughly its penalised ln e.

    `describe` gives each node's certainty, and the evidence for some numbers of groups.
    """

    codes: Ints
    score: float
    describe: Callable[[], tuple[Floats, dict[int, float]]]
    consensus: bool = False


class _Search:
    def __init__(
        self, model: BlockModel, rng: np.random.Generator, advance: Callable[[], object]
    ) -> None:
        self._model, self._rng, self._advance, self._spent = model, rng, advance, 0.0

    def assortative_start(self) -> Fit:
        """The best level of Louvain, with the resolution refitted to the result (Newman 2016)."""
        fits, resolution, louvain = [], 1.0, Louvain(self._model.symmetric, self._rng)
        for _ in range(_RESOLUTIONS):
            for codes in louvain.levels(resolution):
                # Lone nodes and pairs can never pay for a group of their own.
                fits.append(self._model.fit(np.where(np.bincount(codes)[codes] > 2, codes + 1, 0)))
                self._advance()
            best = max(fits, key=lambda fit: fit.score)
            previous, resolution = resolution, self._resolution(best)
            if resolution < 1.2 * previous:
                break
        return best

    def _resolution(self, fit: Fit) -> float:
        """The logarithmic mean of the rates inside and between, each over its expectation."""
        ends = np.ravel((fit.links + fit.links.T).sum(axis=1))
        inside = 2 * fit.links.diagonal().sum() / ends.sum()
        expected = np.sum((ends / ends.sum()) ** 2)
        if not expected < inside or expected == 1:
            return 0.0
        high, low = inside / expected, max(1 - inside, 1 / ends.sum()) / (1 - expected)
        return (high - low) / math.log(high / low) if high > low else 0.0

    def _settle(self, fit: Fit) -> Fit:
        """Move single nodes for as long as it helps."""
        best, misses = fit, 0
        for _ in range(_MOST_SWEEPS):
            wanted = self._model.best_groups(fit)
            self._spent += self._model.links * (fit.groups + 20)
            self._advance()
            if np.array_equal(wanted, fit.codes):
                break
            moving = self._rng.random(len(wanted)) < _MOVING_SHARE
            fit = self._model.fit(np.where(moving, wanted, fit.codes))
            misses = 0 if fit.score > best.score + 1e-4 * abs(best.score) else misses + 1
            best = max(best, fit, key=lambda fit: fit.score)
            if misses == 3:
                break
        return best

    def _merge(self, fit: Fit) -> Fit:
        """Merge pairs of groups for as long as it helps, several at a time where that does."""
        while fit.groups > 1:
            r, s, gains = self._model.merge_gains(fit)
            seen: set[int] = set()
            mutual = []  # the pairs that are the best one of both their groups
            for pair in np.argsort(-gains)[: np.count_nonzero(gains > 0)]:
                if seen.isdisjoint((r[pair], s[pair])):
                    mutual.append(pair)
                seen.update((r[pair], s[pair]))
            for chosen in (mutual, mutual[:1]):
                into = np.arange(fit.groups)
                into[s[chosen]] = r[chosen]
                if (merged := self._model.fit(into[fit.codes])).score > fit.score:
                    break
            else:
                break
            fit = merged
        return fit

    def climb(self, fit: Fit) -> Fit:
        if fit.groups > _MOST_GROUPS:
            return fit
        fit = self._settle(fit)
        while (merged := self._merge(fit)) is not fit:
            fit = self._settle(merged)
        return fit

    def improve(self, best: Fit) -> Fit:
        """Split every group and climb, until that fails several times."""
        self._spent, misses = 0.0, 0
        hasty = self._model.links > _LARGE and best.groups >= _FEW_GROUPS
        patience = _HASTY_PATIENCE if hasty else _PATIENCE
        while misses < patience and self._spent < _BUDGET + _BUDGET_PER_LINK * self._model.links:
            codes = best.codes
            if misses == 1:
                codes = self._model.split_by_degree(codes)
            else:
                # Among few groups, one cut may not yet pay where two or three do.
                for _ in range(max(1, misses if best.groups < _FEW_GROUPS else 1)):
                    codes = renumber(self._model.split_by_links(codes, self._rng))
            trial = self.climb(self._model.fit(codes))
            better = trial.score > best.score + max(0.1, 1e-5 * best.score)
            misses, patience = (0, _PATIENCE) if better else (misses + 1, patience)
            best = max(best, trial, key=lambda fit: fit.score)
        return best

    def _nearby(self, fit: Fit) -> list[Fit]:
        """`fit` after its least costly merges, and after its least costly splits."""
        fits = [fit]
        for _ in range(min(_NEARBY, fit.groups - 1)):
            r, s, gains = self._model.merge_gains(last := fits[-1])
            pair = gains.argmax()
            fits.append(self._model.fit(np.where(last.codes == s[pair], r[pair], last.codes)))
        halves = self._model.fit(self._model.split_by_links(fit.codes, self._rng))
        into = np.zeros(halves.groups, dtype=np.int64)
        into[halves.codes] = fit.codes
        r, s, gains = self._model.merge_gains(halves)
        siblings = np.flatnonzero(into[r] == into[s])
        for more, pair in enumerate(siblings[np.argsort(gains[siblings])[:_NEARBY]]):
            into[s[pair]] = fit.groups + more
            fits.append(self._model.fit(into[halves.codes]))
        return fits if self._model.links > _LARGE else [*fits, *map(self._settle, fits[1:])]

    def describe(self, fit: Fit) -> tuple[Floats, dict[int, float]]:
        """For `Found`. The evidence for a number of groups leaves out that number's prior."""
        fits = self._nearby(fit) if fit.groups <= _MOST_GROUPS else [fit]
        fits.sort(key=lambda x: x.score)
        numbers = {x.groups: float(x.score) + math.log(x.groups * (x.groups + 1)) for x in fits}
        return self._model.certainty(fit, self._rng), numbers


def find_partitions(
    graph: Graph, null: str, layouts: Sequence[str], rng: np.random.Generator
) -> list[Found]:
    """Local optima. The graph must have some links and lack some."""
    model = BlockModel(graph, null, layouts)
    if model.links > _MOST_UNCOMPILED:
        warn_if_uncompiled(f"The search on {model.links:,} links")
    with progress_bar("Searching for groups", None, " sweeps") as bar:
        search = _Search(model, rng, bar.update)
        start = search.climb(search.assortative_start())
        whole = model.fit(np.zeros(len(graph.nodes), dtype=np.int64))
        large = model.links > _LARGE
        fits = [] if large and start.score <= whole.score else [search.improve(start)]
        # A second start from one group is for structure that Louvain cannot see. If splits added
        # next to nothing to Louvain's groups, they would find nothing new from there either.
        if not (large and fits and fits[0].score < start.score + 1e-3 * abs(start.score)):
            fits.append(search.improve(whole))
    return [Found(fit.codes, fit.score, partial(search.describe, fit)) for fit in fits]
