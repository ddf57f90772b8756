"""Exact p-values for one planned look: of a given partition, and of the search."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np
from scipy.special import logsumexp

from netevalues._utils.arrays import Floats, Ints
from netevalues._utils.errors import InputError
from netevalues._utils.progress import progress_bar
from netevalues.engine import Member, Prior
from netevalues.engine.monte_carlo import monte_carlo_pvalue
from netevalues.engine.resampling import table_pvalue
from netevalues.networks.data.blocks import BlockCounts, count_blocks
from netevalues.networks.data.graph import Graph
from netevalues.networks.data.partition import Partition

from .summing.expected import Expected, link_matrix
from .summing.rewiring import rewired, with_degree_classes
from .summing.spectrum import Spectrum

_INSTEAD = "; pvalue, 1/e, is always valid"
_PILOTS = 50
_RARE = 0.1  # added to a block's mean count, so that one which the pilots never fill has a scale


def check_resamplable(found_elsewhere: bool, weighted: bool) -> None:
    """Refuse what no draws from the null can repeat."""
    if found_elsewhere:
        raise InputError(
            "an exact p-value would have to repeat the search on every resample, which only our "
            "own search allows; leave out the partition" + _INSTEAD
        )
    if weighted:
        raise InputError("an exact p-value needs a test without weights" + _INSTEAD)


def _kept(graph: Graph | None) -> Graph:
    if graph is None:
        raise InputError(
            "this exact p-value redraws the links, which a result keeps only for a graph in "
            "memory with at most 3,000 nodes and 100,000 links" + _INSTEAD
        )
    return graph


def _best_rank(
    statistics: Callable[[Graph], list[float]], graph: Graph, drawn: Iterator[Graph], count: int
) -> float:
    """The p-value of the best rank that `graph` has in any of some statistics."""
    rows = [statistics(graph)]
    with progress_bar("Drawing graphs", count, " graphs") as bar:
        for other in islice(drawn, count):
            rows.append(statistics(other))
            bar.update()
    values = np.transpose(rows)
    ranks = np.array([np.searchsorted(np.sort(x), x) for x in values])
    z = (values - values.mean(axis=1)[:, None]) / np.maximum(values.std(axis=1), 1e-6)[:, None]
    best = (ranks + np.arctan(z) / np.pi).max(axis=0)  # z breaks ties between the statistics
    return float(monte_carlo_pvalue(best[0], best[1:]))


def _uniform(graph: Graph, rng: np.random.Generator) -> Iterator[Graph]:
    """Endless Erdős–Rényi graphs, which keep the links between layers and known groups."""
    classes = graph.given.codes.astype(np.int64) if graph.given else np.zeros(len(graph.nodes), int)
    classes = 2 * classes + (0 if graph.in_rows is None else graph.in_rows)
    ends = classes[np.array([graph.source, graph.target])]
    blocks, counts = np.unique(
        ends if graph.directed else np.sort(ends, 0), axis=1, return_counts=True
    )
    members = {x: np.flatnonzero(classes == x) for x in np.unique(blocks)}

    def draw(r: int, s: int, count: int) -> Ints:
        tails, heads = members[r], members[s]
        pairs = len(tails) * (len(heads) - (r == s)) // (2 if r == s and not graph.directed else 1)
        # Within a class, the pairs are listed by how far round a ring the head lies from the tail.
        far, at = np.divmod(rng.choice(pairs, count, replace=False), len(tails))
        return np.array([tails[at], heads[(at + 1 + far) % len(heads) if r == s else far]])

    while True:
        source, target = np.hstack(list(map(draw, *blocks, counts)))
        yield replace(graph, source=source, target=target)


def search_pvalue(kept: Graph | None, null: str, resamples: int, rng: np.random.Generator) -> float:
    """From the outer eigenvalues, which show groups of any pattern, and from unequal degrees."""
    if not len((graph := _kept(kept)).source):
        return 1.0
    graph = graph if null == "er" else with_degree_classes(graph)
    spectrum = Spectrum(model := Expected(graph, null), rng)

    def statistics(other: Graph) -> list[float]:
        outer = spectrum.statistic(link_matrix(other, null), either_sign=True)
        return [outer, float((other.degrees() ** 2).sum())]

    graphs = _uniform(graph, rng) if null == "er" else rewired(graph, model.density, rng)
    return _best_rank(statistics, graph, graphs, resamples)


def degree_pvalue(
    kept: Graph | None,
    codes: Ints,
    layouts: Sequence[str],
    resamples: int,
    rng: np.random.Generator,
) -> float:
    """From Pearson's statistic on the blocks of each layout.

    Its means come from further draws. Given the chain's midpoint, they are independent of the rest.
    """
    if not len((graph := _kept(kept)).source):
        return 1.0
    partition = Partition(codes, range(codes.max() + 1))
    graphs = rewired(graph, Expected(graph, "degree").density, rng)

    def blocks(other: Graph) -> list[Ints]:
        counts = count_blocks(other, partition)
        return [counts.table(layout).ones for layout in layouts]

    means = [np.mean(x, axis=0) for x in zip(*map(blocks, islice(graphs, _PILOTS)), strict=True)]

    def statistic(other: Graph) -> list[float]:
        return [
            ((x - y) ** 2 / (y + _RARE)).sum() for x, y in zip(blocks(other), means, strict=True)
        ]

    return _best_rank(statistic, graph, graphs, resamples)


def mixture_pvalue(
    counts: BlockCounts,
    members: tuple[Member, ...],
    prior: Prior,
    resamples: int,
    rng: np.random.Generator,
) -> float:
    """Against Erdős–Rényi: draw the finest layout's table, whose blocks sum to the others'."""
    finest = min(members, key=lambda member: ("pairs", "groups", "planted").index(member.name))
    sums = {x.name: counts.pooling(finest.name, x.name) for x in members if x is not finest}

    def statistic(rows: Ints) -> Floats:
        logs = [
            prior.for_member(x.name).log_evalues(
                rows if x is finest else rows @ sums[x.name], x.table.sizes, x.table.labels
            )
            for x in members
        ]
        return logsumexp(logs, axis=0, b=[[member.weight] for member in members])

    return table_pvalue(finest.table, statistic, resamples, rng)
