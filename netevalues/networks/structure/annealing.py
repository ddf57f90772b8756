"""The e-value of a statistic against fixed degrees: a mixture of annealed paths, of both signs.

Each rung β of a ladder has the e-value of `swaps.chain` for the weight exp(βH). The rungs depend
on the degrees alone. The data picks those that are run, and the rest count 0, which only lowers e.
"""

import numpy as np

from netevalues._utils.arrays import Floats
from netevalues._utils.progress import progress_bar
from netevalues.engine import log_sum
from netevalues.networks.data.graph import Graph
from netevalues.networks.swaps.chain import Chain

from .null_sample import BURN_IN, THINNING, from_degrees, null_graphs
from .statistics import Statistic
from .statistics.base import Terms

# β times the null's standard deviation, and each rung's weight. Any weights that sum to at most 1
# over both signs are valid. Most lie low, since the nulls of small networks have long tails.
_WEIGHTS = np.array([0.07, 0.13, 0.1, 0.07, 0.04, 0.025, 0.015, 0.01, 0.01, 0.01])
_RATIO = 1.5  # between neighbouring rungs
# Known groups may widen the null beyond the scale, which is that of the degrees alone. So their
# ladder is the mean of so many, each a rung below the last.
_SHIFTS = 5
_NO_BET = 1 - 2 * _WEIGHTS.sum()  # keeps e above 0
_REACH = 1.3  # times |z|: a stronger rung overshoots
_FULL_PATHS, _PILOT_SHARE = 3, 0.1  # short pilots pick the rungs that get a full path
_MOST_SAMPLES, _FEWEST_SAMPLES, _SAMPLED_LINKS = 400, 30, 10**6


def ladder(graph: Graph) -> tuple[Floats, Floats]:
    """The rungs of one sign, and their weights."""
    shifts = 1 if graph.given is None else _SHIFTS
    weights = np.convolve(_WEIGHTS, np.full(shifts, 1 / shifts))
    return _RATIO ** (np.arange(len(weights)) - shifts + 1), weights


def path_terms(graph: Graph, statistic: Statistic, beta: float, chain: Chain) -> Terms:
    """What the kernel needs. `chain` holds `graph`, with the ends of each node in one run."""
    degrees, owners = graph.degrees(), chain.ends[:, 0]
    starts = np.zeros(len(degrees), dtype=np.int64)
    firsts = np.flatnonzero(np.diff(owners, prepend=-1))
    starts[owners[firsts]] = firsts
    return beta, starts, degrees, statistic.memory(graph)


def against_degrees(
    graph: Graph, statistic: Statistic, steps: int, rng: np.random.Generator
) -> tuple[float, Floats]:
    """ln e from paths of so many `steps`, and the statistic on random graphs."""
    links, (rungs, weights) = len(graph.source), ladder(graph)
    count = int(np.clip(_SAMPLED_LINKS // links, _FEWEST_SAMPLES, _MOST_SAMPLES))
    samples = [(from_degrees(graph), count)]
    if graph.given is not None:
        samples = [(samples[0][0], _FEWEST_SAMPLES), (graph, count)]
    planned = sum(BURN_IN + THINNING * size for _, size in samples) * links
    planned += int((_FULL_PATHS + _PILOT_SHARE * len(rungs)) * steps)
    with progress_bar("Swapping links", planned, " swaps") as bar:
        totals = [
            np.array([statistic.total(x) for x in null_graphs(start, size, rng, bar.update)])
            for start, size in samples
        ]
        least = statistic.least_step(int(graph.degrees().max()))
        scale, spread = (max(totals[x].std(), least) for x in (0, -1))
        z = (statistic.total(graph) - totals[-1].mean()) / spread
        betas = np.copysign(rungs, z) / scale
        chain = Chain(graph, rng, bar.update, np.arange(len(graph.nodes)))

        def path(rung: int, length: int) -> float:
            terms = path_terms(graph, statistic, float(betas[rung]), chain)
            log_path = chain.fork().anneal(statistic.walk, terms, length, cooling=True)
            return float(np.log(weights[rung])) + log_path

        in_reach = int(np.searchsorted(rungs * spread / scale, _REACH * abs(z)))
        chosen = list(range(max(in_reach, _FULL_PATHS)))
        if len(chosen) > _FULL_PATHS:
            chosen.sort(key=lambda rung: -path(rung, int(_PILOT_SHARE * steps) + 1))
        paths = [path(rung, steps) for rung in chosen[:_FULL_PATHS]]
    return log_sum([np.log(_NO_BET), *paths]), totals[-1] * statistic.factor(graph)
