"""The e-value of a statistic against fixed degrees: a mixture of annealed paths, of both signs.

Each rung β of a ladder has the e-value of `swaps.chain` for the weight exp(βH). The rungs depend
on the degrees alone. The data picks those that are run, and the rest count 0, which only lowers e.
"""

from collections.abc import Callable

import numpy as np

from netevalues.engine import log_sum
from netevalues.networks.data.graph import Graph
from netevalues.networks.swaps.chain import Chain

from .statistics import Statistic
from .statistics.base import Terms

# β times the null's standard deviation, and each rung's weight. Any weights that sum to at most 1
# over both signs are valid. Most lie low, since the nulls of small networks have long tails.
_WEIGHTS = np.array([0.07, 0.13, 0.1, 0.07, 0.04, 0.025, 0.015, 0.01, 0.01, 0.01])
_RUNGS = 1.5 ** np.arange(len(_WEIGHTS))
_NO_BET = 1 - 2 * _WEIGHTS.sum()  # keeps e above 0
_REACH = 1.3  # times |z|: a stronger rung overshoots
_FULL_PATHS, _PILOT_SHARE = 3, 0.1  # short pilots pick the rungs that get a full path
PATHS = _FULL_PATHS + _PILOT_SHARE * len(_RUNGS)  # the most work, in full paths


def path_terms(graph: Graph, statistic: Statistic, beta: float, chain: Chain) -> Terms:
    """What the kernel needs. `chain` holds `graph`, with the ends of each node in one run."""
    degrees, owners = graph.degrees(), chain.ends[:, 0]
    starts = np.zeros(len(degrees), dtype=np.int64)
    firsts = np.flatnonzero(np.diff(owners, prepend=-1))
    starts[owners[firsts]] = firsts
    return beta, starts, degrees, statistic.memory(graph)


def log_evalue(
    graph: Graph,
    statistic: Statistic,
    scale: float,
    z: float,
    steps: int,
    rng: np.random.Generator,
    advance: Callable[[int], object],
) -> float:
    """The mixture for a sum H that lies `z` out, in units of the null's spread `scale`."""
    chain = Chain(graph, rng, advance, np.arange(len(graph.nodes)))

    def path(rung: int, length: int) -> float:
        terms = path_terms(graph, statistic, float(np.copysign(_RUNGS[rung], z) / scale), chain)
        log_path = chain.fork().anneal(statistic.walk, terms, length, cooling=True)
        return float(np.log(_WEIGHTS[rung])) + log_path

    rungs = list(range(max(int(np.searchsorted(_RUNGS, _REACH * abs(z))), _FULL_PATHS)))
    if len(rungs) > _FULL_PATHS:
        rungs.sort(key=lambda rung: -path(rung, int(_PILOT_SHARE * steps) + 1))
    return log_sum([np.log(_NO_BET), *(path(rung, steps) for rung in rungs[:_FULL_PATHS])])
