"""The test of a statistic against fixed degrees, or against abundances."""

import math
from collections.abc import Iterator
from dataclasses import replace
from numbers import Real
from typing import Any, Literal

import numpy as np

from netevalues._utils.errors import InputError, Option, check_choice
from netevalues._utils.notes import without_code
from netevalues._utils.optional import require
from netevalues._utils.progress import progress_bar
from netevalues._utils.seeds import Seed, choose_seed
from netevalues.networks.adapters.conversion import NetworkKind, joined, read_network
from netevalues.networks.adapters.given import read_given
from netevalues.networks.adapters.layered import with_layers
from netevalues.networks.adapters.one_set import is_one_set
from netevalues.networks.data.bipartite import Bipartite
from netevalues.networks.data.fingerprints import given_key, of_network, with_weights
from netevalues.networks.data.graph import Graph
from netevalues.networks.swaps.chain import path_steps

from . import cautions
from .abundance import Web, counts_of, log_evalue
from .account import hypotheses
from .annealing import against_degrees
from .null_sample import is_unique
from .result import StructureEvidence
from .statistics import STATISTICS, Statistic, StatisticName

Layer = Literal["rows", "columns"]
Null = Literal["degree", "abundance"]

MAX_LINKS = 200_000
# A path's work: its steps times the degree at the end of a random link.
MAX_WORK, _MOST_UNCOMPILED = 2e9, 3e7  # minutes, compiled and in plain Python
_WEBS_PER_EFFORT = 10


@progress_bar("Testing")
def structure_test(
    network: Any,
    statistic: StatisticName,
    *,
    null: Null = "degree",
    given: Any = None,
    seed: Seed = None,
    layer: Layer = "rows",
    effort: float = 100,
) -> StructureEvidence:
    """Test whether a statistic is higher or lower than the degrees, or the abundances, imply.

    Against the degrees, e for the statistic H is a mixture over β of exp(−Σ λ β ΔH) along paths of
    swaps on which the weight exp(λβH) is annealed from λ = 1 to 0 [1]. Against abundances, e rests
    on the data's share of Σ exp(βz) over itself and R random webs, times R + 1.

    Parameters
    ----------
    network
        Any network that the other tests take in memory. For "nestedness" and "cooccurrence" a
        matrix or edge list is rows by columns. For "triangles" it is an undirected graph.
    statistic
        "nestedness" is NODF [2], "cooccurrence" the C-score over pairs of rows [3], and
        "triangles" their number.
    null
        "degree": all networks with the observed degrees are equally likely, and counts are ignored.
        "abundance": the counts of a matrix are dealt to its cells at random, keeping each row's and
        column's total. The statistic is that of the cells that are not empty.
    given
        Known groups of nodes, in any form of a partition, or a pair (row labels, column labels).
        The null then also keeps the links, or the counts, between each pair of them.
    seed
        By default a fresh one, kept in the result. The best of several seeds is no e-value.
    layer
        Whose pairs the C-score is over.
    effort
        Swaps tried per link on a path, as in `community_test`. Under "abundance", about ten
        times as many webs are drawn, and e is less than their number. Any value is valid.

    Returns
    -------
    StructureEvidence
        The e-value, with `observed`, `null_mean`, `z` and `direction`.

    Raises
    ------
    InputError
        If the network does not suit the statistic, is streamed, or is past a limit of size; if a
        node has no known group; or if "abundance" is given anything but whole counts.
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
    if check_choice("null", null, Null) == "abundance" and not chosen.layers:
        cause = "the abundance null is for two layers; test triangles with "
        raise InputError(cause, Option("null", "degree"))
    if not isinstance(effort, Real) or not 0 < effort < math.inf:
        raise InputError(f"effort={effort!r} must be a positive number of swaps per link")
    graph = _read(network, chosen, check_choice("layer", layer, Layer), given)
    words, alternative = hypotheses(null, chosen, graph.given is not None)
    unfinished = StructureEvidence(
        log_evalue=0.0,
        test="structure",
        null_name=null,
        null=words,
        alternative=alternative,
        method=f"annealed swaps, effort {effort:g}",
        notes=graph.notes,
        seed=seed,
        origin=graph.origin,
        fingerprint=of_network(graph),
        statistic=statistic,
        observed=math.nan,
        null_values=np.zeros(0),
        _given_key=given_key(graph),
        _layer=layer,
        _given=0 if graph.given is None else len(graph.given.names),
    )
    test = _against_degrees if null == "degree" else _against_abundance
    return test(unfinished, graph, effort, np.random.default_rng(seed))


def _read(network: Any, statistic: Statistic, layer: Layer, given: Any = None) -> Graph:
    how = NetworkKind(None, True) if statistic.layers else NetworkKind(False, None)
    network = list(network) if isinstance(network, Iterator) else network
    read = read_network(network, how)
    graph = joined(read, how) if given is None else read_given(network, given, how)
    if isinstance(read, Bipartite) and is_one_set(read):
        graph = replace(graph, notes=(*graph.notes, cautions.ONE_SET))
    if graph.in_rows is None:
        return graph
    if not statistic.layers:
        raise InputError("two layers hold no triangles; test 'nestedness' or 'cooccurrence'")
    return graph if layer == "rows" else with_layers(graph, ~graph.in_rows)


def _against_degrees(
    result: StructureEvidence, graph: Graph, effort: float, rng: np.random.Generator
) -> StructureEvidence:
    statistic, steps = STATISTICS[result.statistic], path_steps(len(graph.source), effort)
    _check_size(graph, statistic, steps)
    evidence, values = 0.0, result.null_values
    if not is_unique(graph):
        evidence, values = against_degrees(graph, statistic, steps, rng)
    return replace(
        result,
        log_evalue=evidence,
        cautions=(*result.cautions, *cautions.against_degrees(graph, evidence)),
        observed=statistic.value(graph),
        null_values=values,
    )


def _against_abundance(
    result: StructureEvidence, graph: Graph, effort: float, rng: np.random.Generator
) -> StructureEvidence:
    statistic, web = STATISTICS[result.statistic], Web(graph, counts_of(graph))
    draws = max(round(_WEBS_PER_EFFORT * effort) - 1, 1)
    values, links = web.sample(statistic, draws, rng)
    observed = statistic.value(graph)
    evidence, capped = log_evalue(observed, values)
    raised = cautions.against_abundance(len(graph.source), links, evidence)
    return replace(
        result,
        log_evalue=evidence,
        method=f"Monte Carlo, {draws:,} random webs",
        notes=(*without_code(result.notes, "weights-ignored"), *capped),
        cautions=(*result.cautions, *raised),
        fingerprint=with_weights(of_network(graph), graph),
        observed=observed,
        null_values=values,
        _web=web,
    )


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
