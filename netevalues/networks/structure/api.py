"""The test of a statistic against fixed degrees."""

import math
from dataclasses import replace
from numbers import Real
from typing import Any, Literal

import numpy as np

from netevalues._utils.arrays import Floats
from netevalues._utils.errors import InputError, check_choice
from netevalues._utils.notes import caution
from netevalues._utils.optional import require
from netevalues._utils.progress import progress_bar
from netevalues._utils.seeds import Seed, choose_seed
from netevalues.networks.adapters.conversion import NetworkKind, joined, read_network
from netevalues.networks.adapters.layered import apparent_rows, with_layers
from netevalues.networks.adapters.one_set import is_one_set
from netevalues.networks.data.bipartite import Bipartite
from netevalues.networks.data.fingerprints import of_network
from netevalues.networks.data.graph import Graph
from netevalues.networks.swaps.chain import path_steps

from .annealing import PATHS, log_evalue
from .null_sample import BURN_IN, THINNING, is_unique, null_graphs
from .result import StructureEvidence
from .statistics import STATISTICS, Statistic, StatisticName

Layer = Literal["rows", "columns"]

MAX_LINKS = 200_000
# A path's work: its steps times the degree at the end of a random link.
MAX_WORK, _MOST_UNCOMPILED = 2e9, 3e7  # minutes, compiled and in plain Python
_MOST_SAMPLES, _FEWEST_SAMPLES, _SAMPLED_LINKS = 400, 30, 10**6

_ONE_SET = caution(
    "one-set-of-nodes",
    "The input was read as two layers, but they look like the same nodes. A graph's rows and "
    "columns are tied to each other, which this null does not keep; for a graph, test 'triangles'.",
)
_NO_TRIANGLES = caution(
    "layers-have-no-triangles",
    "The nodes fall into two layers with no link inside either, which alone rules out triangles. "
    "If the network is bipartite, test its nestedness or co-occurrence.",
)


def structure_test(
    network: Any,
    statistic: StatisticName,
    *,
    seed: Seed = None,
    layer: Layer = "rows",
    effort: float = 100,
) -> StructureEvidence:
    """Test whether a statistic is higher or lower than the degrees imply.

    The null is that all networks with the observed degrees are equally likely. For the statistic
    H, e is a mixture over β of exp(−Σ λ β ΔH) along paths of swaps on which the weight exp(λβH)
    is annealed from λ = 1 to 0 [1].

    Parameters
    ----------
    network
        Any network that the other tests take in memory. For "nestedness" and "cooccurrence" a
        matrix or edge list is rows by columns. For "triangles" it is an undirected graph.
    statistic
        "nestedness" is NODF [2], "cooccurrence" the C-score over pairs of rows [3], and
        "triangles" their number.
    seed
        By default a fresh one, kept in the result. The best of several seeds is no e-value.
    layer
        Whose pairs the C-score is over.
    effort
        Swaps tried per link on a path, as in `community_test`. Any value is valid.

    Returns
    -------
    StructureEvidence
        The e-value, with `observed`, `null_mean`, `z` and `direction`.

    Raises
    ------
    InputError
        If the network does not suit the statistic, is streamed, or has over 200,000 links.
    MissingDependencyError
        If the paths would take minutes without numba.

    References
    ----------
    [1] R. M. Neal, "Annealed importance sampling", Statistics and Computing 11 (2001).
    [2] Almeida-Neto et al., "A consistent metric for nestedness analysis in ecological
       systems", Oikos 117 (2008).
    [3] Stone and Roberts, "The checkerboard score and species distributions", Oecologia 85
       (1990).

    Examples
    --------
    >>> import netevalues as ne
    >>> result = ne.structure_test(ne.datasets.load_davis(), "cooccurrence", seed=0)
    >>> round(result.observed, 2), result.direction
    (7.49, 'higher')
    """
    chosen = STATISTICS[check_choice("statistic", statistic, StatisticName)]
    seed = choose_seed(seed)
    if not isinstance(effort, Real) or not 0 < effort < math.inf:
        raise InputError(f"effort={effort!r} must be a positive number of swaps per link")
    graph = _read(network, chosen, check_choice("layer", layer, Layer))
    steps = path_steps(len(graph.source), effort)
    _check_size(graph, chosen, steps)
    observed, factor = chosen.total(graph), chosen.factor(graph)
    evidence, totals = 0.0, np.zeros(0)
    if not is_unique(graph):
        evidence, totals = _evidence(graph, chosen, observed, steps, np.random.default_rng(seed))
    kind = (
        "matrix with these row and column sums"
        if chosen.layers
        else "simple graph with these degrees"
    )
    two_colours = not chosen.layers and apparent_rows(graph, None) is not None
    return StructureEvidence(
        log_evalue=evidence,
        test="structure",
        null_name="degree",
        null=f"Every {kind} is equally likely.",
        alternative=f"Networks with a higher or a lower value are favoured ({chosen.title}).",
        method=f"annealed swaps, effort {effort:g}",
        notes=graph.notes,
        cautions=(_NO_TRIANGLES,) if two_colours else (),
        seed=seed,
        origin=graph.origin,
        fingerprint=of_network(graph),
        statistic=statistic,
        observed=observed * factor,
        null_values=totals * factor,
        _layer=layer,
    )


def _read(network: Any, statistic: Statistic, layer: Layer) -> Graph:
    how = NetworkKind(None, True) if statistic.layers else NetworkKind(False, None)
    graph = joined(read := read_network(network, how), how)
    if isinstance(read, Bipartite) and is_one_set(read):
        graph = replace(graph, notes=(*graph.notes, _ONE_SET))
    if graph.in_rows is None:
        return graph
    if not statistic.layers:
        raise InputError("two layers hold no triangles; test 'nestedness' or 'cooccurrence'")
    return graph if layer == "rows" else with_layers(graph, ~graph.in_rows)


def _check_size(graph: Graph, statistic: Statistic, steps: int) -> None:
    links, degrees = len(graph.source), graph.degrees().astype(float)
    work = steps * (degrees @ degrees) / max(2 * links, 1)
    if links > MAX_LINKS or work > MAX_WORK:
        raise InputError(
            f"{links:,} links with degrees up to {degrees.max():,.0f} are past the limit of "
            f"{MAX_LINKS:,} links and {MAX_WORK:.0e} swaps × degree; lower effort, or test a part"
        )
    if work > _MOST_UNCOMPILED:
        require("numba", f"a test of {statistic.title} on {links:,} links")
    statistic.memory(graph)  # refuses at once what it could not hold


def _evidence(
    graph: Graph, statistic: Statistic, observed: float, steps: int, rng: np.random.Generator
) -> tuple[float, Floats]:
    """ln e, and the statistic's sum on random graphs."""
    links = len(graph.source)
    count = int(np.clip(_SAMPLED_LINKS // links, _FEWEST_SAMPLES, _MOST_SAMPLES))
    planned = (BURN_IN + THINNING * count) * links + PATHS * steps
    with progress_bar("Swapping links", planned, " swaps") as bar:
        totals = np.array([statistic.total(x) for x in null_graphs(graph, count, rng, bar.update)])
        scale = max(totals.std(), statistic.least_step(int(graph.degrees().max())))
        z = (observed - totals.mean()) / scale
        return log_evalue(graph, statistic, scale, z, steps, rng, bar.update), totals
