"""What the swap chain needs to know of a statistic."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from netevalues._utils.compilation import Buffer
from netevalues.networks.data.graph import Graph
from netevalues.networks.swaps.chain import Kernel

# β; where each node's ends start and how many it has; and the statistic's own `memory`.
Terms = tuple[float, Buffer, Buffer, Buffer]


@dataclass(frozen=True, kw_only=True)
class Statistic:
    """A statistic that is a sum H over the graph, times a constant.

    Attributes
    ----------
    title, more, less
        Its name, and what the network is or has when it is high or low.
    layers
        Whether it is for two layers, or else for an undirected graph.
    total, factor
        H of a graph, and the constant, which may depend on the degrees.
    least_step
        About the smallest change of H that a swap can make, given the largest degree.
    walk
        The kernel for the weight exp(βH), as `Chain.anneal` defines it, with `Terms` as its score.
    memory
        The flat array that the kernel keeps up to date as the graph changes, if it needs one.
    """

    title: str
    more: str
    less: str
    layers: bool
    total: Callable[[Graph], float]
    factor: Callable[[Graph], float] = lambda graph: 1.0
    least_step: Callable[[int], float] = lambda degree: 1.0
    walk: Kernel[Terms]
    memory: Callable[[Graph], Any] = lambda graph: np.zeros(0, dtype=np.int32)

    def value(self, graph: Graph) -> float:
        """The statistic itself."""
        return self.total(graph) * self.factor(graph)


def pairs_in_layers(graph: Graph) -> tuple[int, int]:
    """The pairs of rows and the pairs of columns."""
    rows = 0 if graph.in_rows is None else int(graph.in_rows.sum())
    columns = len(graph.nodes) - rows
    return rows * (rows - 1) // 2, columns * (columns - 1) // 2
