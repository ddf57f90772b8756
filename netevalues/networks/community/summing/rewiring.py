"""A graph's rank among rewired ones.

Given its degrees, an Erdős–Rényi graph is uniform too. So this evidence holds against both nulls.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from netevalues._utils.compilation import has_numba
from netevalues._utils.progress import progress_bar
from netevalues.engine.monte_carlo import sequential_pvalue
from netevalues.networks.data.graph import Graph, split_by_degree
from netevalues.networks.swaps.chain import Chain

from .expected import Expected, link_matrix
from .spectrum import MOST_DENSE, Spectrum

# Validity needs only that these depend on nothing but what the null keeps.
_STEPS_PER_LINK = 3  # in a sparse graph, where few swaps are refused
_FEW_LINKS, _LEAST_ROOM = 1500, 0.5
_MANY_DRAWS, _DRAWS = 999, 199  # rewired graphs, if small and if not: e is capped at 100 and 36
_MOST_CLASSES = 8  # of degree, whose links are kept so that strong nodes do not pass for groups


def rewired(graph: Graph, density: float, rng: np.random.Generator) -> Iterator[Graph]:
    """Endless graphs that are exchangeable with `graph` under the degree null.

    The chain runs to a midpoint, and from there afresh to each (Besag and Clifford 1989).
    """
    middle = Chain(graph, rng, lambda steps: None, np.arange(len(graph.nodes)), keep_mutual=True)
    kinds = 2 if graph.directed and graph.in_rows is None else 1  # mutual ties refuse one-way ones
    links = middle.links + min(middle.links, _FEW_LINKS)  # hubs refuse more in a small graph
    steps = math.ceil(_STEPS_PER_LINK * kinds * links / max(1 - density, _LEAST_ROOM) ** 2)
    middle.shuffle(steps)
    while True:
        chain = middle.fork()
        chain.shuffle(steps)
        source, target = chain.present_links().astype(np.int64)
        yield replace(graph, source=source, target=target)


def planned_draws(graph: Graph) -> int:
    """How many rewired graphs the evidence may take."""
    small = len(graph.nodes) <= MOST_DENSE and len(graph.source) <= _FEW_LINKS
    return _MANY_DRAWS if small and has_numba() else _DRAWS


def rewired_pvalue(graph: Graph, rng: np.random.Generator) -> float:
    """The exact p-value of the largest eigenvalues."""
    model = Expected(graph := with_degree_classes(graph), "degree")
    spectrum, draws = Spectrum(model, rng), planned_draws(graph)
    with progress_bar("Rewiring", draws, " graphs") as bar:

        def statistics() -> Iterator[float]:
            for other in rewired(graph, model.density, rng):
                bar.update()
                yield spectrum.statistic(link_matrix(other, "degree"))

        return sequential_pvalue(spectrum.statistic(model.links), statistics(), draws)


def with_degree_classes(graph: Graph) -> Graph:
    """`graph` with a few classes of degree as further known groups.

    Rewiring then keeps the links between classes of degree. Those differ from the null's whenever
    the chance of a link is another function of its nodes' strengths, which is no sign of groups.
    """
    known = len(graph.given.names) if graph.given else 1
    return split_by_degree(
        graph, lambda nodes: min(round((nodes / known) ** (1 / 3)), _MOST_CLASSES)
    )
