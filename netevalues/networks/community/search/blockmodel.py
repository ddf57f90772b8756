"""A quick stand-in for the penalised evidence, and the moves that raise it.

It is the Bayes factor of a block model: Bernoulli against Erdős–Rényi, and Poisson with degree
correction against the degree null. It only steers the search, and is never reported.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.special import betaln, gammaln, softmax

from netevalues._utils.arrays import Floats, Ints, spans
from netevalues._utils.compilation import Index, as_rows, call, has_numba
from netevalues.networks.community.penalty import log_partition_prior
from netevalues.networks.data.blocks import links_by_block
from netevalues.networks.data.graph import Graph

from .louvain import renumber
from .moving import choose_groups

_SHAPE = 0.5  # of the prior on each block's rate, whose mean is the null's
_MOST_PAIRED = 64  # groups; the merges of "pairs" cost the cube of their number
_MOST_CHANCES, _ENOUGH_CHANCES = 50_000_000, 1_000_000  # nodes × groups, and × rounds
_MOST_ROUNDS, _REDRAWN = 60, 0.3  # the share of the nodes; all at once they could trade places
_POWER_STEPS = 12  # of power iteration; node moves mend what is left of a rough cut


@dataclass(frozen=True)
class Fit:
    """A partition, the layout that suits it best, and its score in that layout."""

    codes: Ints
    groups: int
    layout: str
    score: float
    links: sparse.csr_matrix


class BlockModel:
    """The model of one graph.

    A block's *exposure* is its number of pairs of nodes. With degree correction, each pair counts
    as the product of its degrees.
    """

    def __init__(self, graph: Graph, null: str, layouts: Sequence[str]) -> None:
        self._tails, self._heads = graph.source, graph.target
        self._directed, self._layouts, self._bernoulli = graph.directed, layouts, null == "er"
        nodes, self.links = len(graph.nodes), len(graph.source)
        arcs = sparse.csr_matrix((np.ones(self.links), (self._tails, self._heads)), (nodes, nodes))
        self.symmetric = (arcs + arcs.T).tocsr()
        self._rows = as_rows(self.symmetric)
        self._sides = [arcs, arcs.T.tocsr()] if graph.directed else [self.symmetric]
        self._degrees = [np.diff(side.indptr).astype(float) for side in self._sides]
        self._weights = [np.ones(nodes)] * len(self._sides) if self._bernoulli else self._degrees
        if self._bernoulli and graph.in_rows is not None:
            self._weights = [graph.in_rows.astype(float), (~graph.in_rows).astype(float)]
        # The degree null moves a mutual tie as one, so its two arcs are one piece of evidence.
        self._per_link = 1.0 if self._bernoulli else self.symmetric.nnz / 2 / self.links
        self._exposure = float(self._exposure_inside(np.zeros(nodes, dtype=np.int64))[0])
        self._rate = self.links / self._exposure

    def _exposure_inside(self, codes: Ints) -> Any:
        out, into = self._weights[0], self._weights[-1]
        exposure = np.bincount(codes, out) * np.bincount(codes, into)
        exposure -= np.bincount(codes, out * into)
        return exposure / (1 if self._directed else 2)

    def _inside(self, codes: Ints, links: sparse.csr_matrix) -> tuple[Any, Any]:
        """The links and the exposure inside each group."""
        return links.diagonal().astype(float), self._exposure_inside(codes)

    def _pairs(self, codes: Ints, links: sparse.csr_matrix) -> tuple[Any, Any]:
        """The same as B × B matrices, symmetric if undirected."""
        out, into = self._weights[0], self._weights[-1]
        exposure = np.outer(np.bincount(codes, out), np.bincount(codes, into))
        exposure -= np.diag(np.bincount(codes, out * into))
        counts = links.toarray().astype(float)
        if self._directed:
            return counts, exposure
        half = 1 - np.eye(len(exposure)) / 2
        return (counts + counts.T) * half, exposure * half

    def _prior(self) -> tuple[float, float]:
        """The links and the exposure that the prior is worth."""
        exposure = _SHAPE / (min(self._rate, 1 - self._rate) if self._bernoulli else self._rate)
        return self._rate * exposure, exposure

    def _evidence(self, counts: Any, exposure: Any) -> Any:
        """ln of each block's Bayes factor."""
        a, n = self._prior()
        if self._bernoulli:
            null = counts * np.log(self._rate) + (exposure - counts) * np.log1p(-self._rate)
            return betaln(a + counts, n - a + exposure - counts) - betaln(a, n - a) - null
        mean = exposure * self._rate
        gammas = gammaln(a + counts) - gammaln(a)
        return self._per_link * (gammas + a * np.log(a) - (a + counts) * np.log(a + mean) + mean)

    def _between(self, counts: Any, exposure: Any) -> tuple[Any, Any]:
        """What the inside of the groups leaves of the links and the exposure."""
        return self.links - counts, self._exposure - exposure

    def fit(self, codes: Ints) -> Fit:
        """Score a partition, whose numbering may have gaps."""
        codes = renumber(codes)
        links = links_by_block(codes, int(codes.max()) + 1, self._tails, self._heads)
        counts, exposure = self._inside(codes, links)
        rest = self._evidence(*self._between(counts.sum(), exposure.sum()))
        scores = {
            "planted": rest + self._evidence(counts.sum(), exposure.sum()),
            "groups": rest + self._evidence(counts, exposure).sum(),
        }
        if "pairs" in self._layouts and len(exposure) <= _MOST_PAIRED:
            each = self._evidence(*self._pairs(codes, links))
            scores["pairs"] = (each if self._directed else np.triu(each)).sum()
        offered = [x for x in self._layouts if x in scores] or ["groups"]
        layout = max(offered, key=scores.__getitem__)
        score = scores[layout] + log_partition_prior(np.bincount(codes))
        return Fit(codes, len(exposure), layout, score, links)

    def _rates(self, fit: Fit) -> Floats:
        """The B × B posterior mean rates."""
        a, n = self._prior()
        if fit.layout == "pairs":
            counts, exposure = self._pairs(fit.codes, fit.links)
            return (counts + a) / (exposure + n)
        counts, exposure = self._inside(fit.codes, fit.links)
        links, rest = self._between(counts.sum(), exposure.sum())
        if fit.layout == "planted":
            counts, exposure = counts.sum(), exposure.sum()
        return np.where(np.eye(fit.groups), (a + counts) / (n + exposure), (a + links) / (n + rest))

    def _terms(self, fit: Fit) -> tuple[Floats, Floats]:
        """What a link and a unit of exposure add to the log likelihood, in each block."""
        rates = self._rates(fit)
        per_exposure = np.log1p(-rates) if self._bernoulli else -rates
        return np.log(rates) - per_exposure * self._bernoulli, per_exposure

    def _gains(
        self, codes: Ints, log_sizes: Floats, per_link: Floats, per_exposure: Floats
    ) -> Iterator[tuple[slice, Floats]]:
        """Some nodes at a time: the log odds of each group for them, were the others to stay."""
        # Indexed by the other node's group and then by the choice, for links out and links in.
        terms, groups = (
            [(per_link.T.copy(), per_exposure.T), (per_link, per_exposure)],
            len(per_link),
        )
        volumes = [np.bincount(codes, weights, groups) for weights in self._weights[::-1]]
        for span in spans(len(codes), groups):
            gains = np.zeros((span.stop - span.start, groups))
            itself = (self._weights[0][span] * self._weights[-1][span])[:, None]
            for side, weights, volume, (link, pair) in zip(
                self._sides, self._weights, volumes, terms, strict=False
            ):
                gains += _ties(side, span, codes, groups) @ link
                gains += weights[span, None] * (volume @ pair) - itself * pair[codes[span]]
            yield span, self._per_link * gains + log_sizes

    def best_groups(self, fit: Fit) -> Ints:
        """The group that each node would choose, were all the others to stay."""
        terms, codes = self._terms(fit), fit.codes
        if fit.layout != "pairs" and fit.groups > 1 and has_numba():
            return self._choose_groups(codes, *(x.diagonal() - x[0, 1] for x in terms))
        each = self._gains(codes, np.log(np.bincount(codes)), *terms)
        return np.concatenate([gains.argmax(axis=1) for _, gains in each])

    def certainty(self, fit: Fit, rng: np.random.Generator) -> Floats:
        """The mean chance of each node's group under the fitted rates, as the others are redrawn.

        It is NaN if there are too many nodes and groups.
        """
        codes, chances = fit.codes.copy(), len(fit.codes) * fit.groups
        if chances > _MOST_CHANCES:
            return np.full(len(codes), np.nan)
        rounds = min(max(_ENOUGH_CHANCES // (chances + self.links), 1), _MOST_ROUNDS)
        terms, total = (np.log(np.bincount(codes)), *self._terms(fit)), np.zeros(len(codes))
        for left in reversed(range(rounds)):
            for span, gains in self._gains(codes.copy(), *terms):
                total[span] += softmax(gains, axis=1)[np.arange(len(gains)), fit.codes[span]]
                moving = np.flatnonzero(rng.random(len(gains)) < _REDRAWN * bool(left))
                noise = rng.gumbel(size=(len(moving), fit.groups))
                codes[span.start + moving] = (gains[moving] + noise).argmax(axis=1)
        return total / rounds

    def _choose_groups(self, codes: Ints, per_link: Floats, per_exposure: Floats) -> Ints:
        """`best_groups` from what a link and a unit of exposure gain inside each group."""
        out, into = self._weights[0], self._weights[-1]
        share = 1 if self._directed else 0.5  # an undirected pair is met from both sides
        per_weight = [share * per_exposure * np.bincount(codes, x) for x in (into, out)]
        gains = np.log(np.bincount(codes)) / self._per_link, *per_weight
        nodes, best = (codes.astype(Index), out, into, 2 * share * out * into), codes.copy()
        groups, highest = (*gains, per_link, per_exposure), tuple(float(x.max()) for x in gains)
        every = np.arange(len(per_link), dtype=Index)
        scratch = np.zeros(len(every)), np.zeros(len(every) + 1, dtype=Index), every
        call(choose_groups, self._rows, nodes, groups, highest, scratch, best)
        return best

    def merge_gains(self, fit: Fit) -> tuple[Ints, Ints, Floats]:
        """Every pair of groups r < s, and the change in score if they alone were merged."""
        blocks, sizes = np.array(self._pairs(fit.codes, fit.links)), np.bincount(fit.codes)
        r, s = np.triu_indices(fit.groups, 1)
        inside = blocks.diagonal(axis1=1, axis2=2)
        across = [blocks[:, r, s], blocks[:, s, r]][: len(self._sides)]
        before, after = inside.sum(axis=1), inside.sum(axis=1)[:, None] + sum(across)
        gain = self._evidence
        if fit.layout == "planted":
            gains = gain(*after) - gain(*before)
        else:
            gains = gain(*(inside[:, r] + inside[:, s] + sum(across)))
            gains -= gain(*inside)[r] + gain(*inside)[s]
        if fit.layout == "pairs":
            for side, cell in zip((blocks, blocks.transpose(0, 2, 1)), across, strict=False):
                each, others = gain(*side), np.arange(fit.groups)
                third = (others != r[:, None]) & (others != s[:, None])
                pooled = gain(*(side[:, r] + np.where(third, side[:, s], 0)))
                gains += np.where(third, pooled - each[r] - each[s], 0).sum(axis=1) - gain(*cell)
        else:
            gains += gain(*self._between(*after)) - gain(*self._between(*before))
        ways = gammaln(sizes[r] + sizes[s] + 1) - gammaln(sizes[r] + 1) - gammaln(sizes[s] + 1)
        fewer = np.append(sizes[0] + sizes[1], sizes[2:])
        gains = gains + ways - ways[0] + log_partition_prior(fewer) - log_partition_prior(sizes)
        return r, s, gains

    def split_by_degree(self, codes: Ints) -> Ints:
        """Cut each group at its mean degree."""
        degrees = np.diff(self.symmetric.indptr)
        return 2 * codes + (degrees > (np.bincount(codes, degrees) / np.bincount(codes))[codes])

    def split_by_links(self, codes: Ints, rng: np.random.Generator) -> Ints:
        """Cut each group along a slow mode of two-step walks, which have no sign to mind.

        Adding a quarter of the mean degree keeps the mode from settling on a dangling tree.
        """
        padded = [degrees + degrees.mean() / 4 for degrees in self._degrees]
        mass, mode = sum(padded), rng.standard_normal(len(codes))
        ways = list(zip(self._sides, self._sides[::-1], padded[::-1], strict=True))
        for _ in range(_POWER_STEPS):
            mode = sum(there @ (back @ mode / size) for there, back, size in ways) / mass
            mode -= (np.bincount(codes, mass * mode) / np.bincount(codes, mass))[codes]
            mode /= np.sqrt(np.bincount(codes, mode**2) + 1e-300)[codes]
        return 2 * codes + (mode > 0)


def _ties(side: sparse.csr_matrix, span: slice, codes: Ints, groups: int) -> sparse.csr_matrix:
    """The links from some nodes to each group."""
    starts = side.indptr[span.start : span.stop + 1]
    links = slice(starts[0], starts[-1])
    entries = side.data[links], codes[side.indices[links]], starts - starts[0]
    return sparse.csr_matrix(entries, (len(starts) - 1, groups))
