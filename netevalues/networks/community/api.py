"""The community test."""

from dataclasses import replace
from functools import partial
from typing import Any, Literal

import numpy as np

from netevalues._utils.arrays import Ints
from netevalues._utils.errors import InputError, Option, check_choice
from netevalues._utils.notes import Note
from netevalues._utils.progress import progress_bar
from netevalues._utils.seeds import Seed, choose_seed
from netevalues.engine import PriorLike, as_prior
from netevalues.networks.adapters.conversion import NetworkKind
from netevalues.networks.adapters.given import partitioned_given, read_given
from netevalues.networks.adapters.grouping import PartitionedGraph, counted, partitioned
from netevalues.networks.adapters.layered import apparent_rows, with_layers
from netevalues.networks.data.fingerprints import with_weights
from netevalues.networks.data.graph import Graph
from netevalues.provenance.repeats import Provenance
from netevalues.results.learning import FoundPartition, unless_learned_from
from netevalues.results.nulls import nested

from .cautions import APPARENT_LAYERS
from .procedure import Blocks, Procedure
from .result import CommunityEvidence

Null = Literal["er", "degree", "labels", "all"]

_FROM_A_SEARCH = Note(
    "partition-from-search",
    "The partition is the output of a search, so it counts as found on this graph. If it was found "
    "on other data, give {how}.",
    how=Option("inferred", False),
)
_NOT_DEALT = (
    "labels that were found on this graph cannot have been dealt at random; give a partition that "
    "was chosen without seeing the links, or test with ",
    Option("null", "all"),
)
_FOUND_HERE = Note(
    "found-here", "The partition was found on these very links, so the search is paid for."
)
_LAYERS_KEPT = Note(
    "apparent-layers-kept",
    "The nodes fall into two layers with no link inside either. Each null was tested with and "
    "without keeping them, and the smaller e-value stands.",
)


@progress_bar("Testing")
def community_test(
    graph: Any,
    partition: Any = None,
    *,
    null: Null = "er",
    blocks: Blocks = "auto",
    inferred: bool | None = None,
    prior: PriorLike = "adaptive",
    seed: Seed = None,
    directed: bool | None = None,
    drop_unlabelled: bool = False,
    effort: float = 100,
    bipartite: bool | None = None,
    weight: bool | str | None = None,
    given: Any = None,
) -> CommunityEvidence:
    """Test whether the links of a graph depend on the groups of its nodes.

    Against Erdős–Rényi, the links cᵢ among the nᵢ pairs of nodes in each block form a 2×k table
    with total t, and e = Q(c | t) C(Σnᵢ, t) / Π C(nᵢ, cᵢ) for the prior's law Q [1]. Against the
    degrees, e = exp(−Σ λ ΔH) along a path of swaps on which the weight exp(λH) of a block score H
    is annealed from λ = 1 to 0 [2]; large graphs also use P(simple) Q(c) / P(c) for the law P of
    stubs paired at random. An inferred partition multiplies e by its prior probability.

    Parameters
    ----------
    graph
        A networkx, igraph or graph-tool graph, an adjacency matrix, an edge list (also in Dask)
        or the result of `read_graph` or `read_bipartite`. It is
        reduced to a simple graph.
    partition
        A node attribute's name, a mapping or Series, a label per node, node sets, or a library's
        own partition object. For the two layers of a matrix, a pair (row labels, column labels).
        None searches for groups. The e-value is then a weighted mean of the best partition's, with
        its penalty, a sum over all partitions, and one from the graph's rank among rewired ones.
    null
        "er": links fall uniformly on the pairs of nodes. "degree": all simple graphs with the
        observed degrees (mutual, out and in, if directed) are equally likely. "all": both in turn,
        with the evidence against "degree" as the result and each under `nulls`. "labels": the
        graph stays as it is, and a given partition's labels are dealt to its nodes at random. That
        holds however the graph was made, and its e-value is at most 1,000.
    blocks
        "pairs" (every pair of groups), "planted" (inside against between), "groups" (inside each
        group, and the rest), or "auto" for the mean of their e-values.
    inferred
        True if the links had any say in the partition, as with Louvain: the e-value then pays for
        the search. By default it is True just for objects that are by nature the output
        of a search, such as a VertexClustering, and for a column called louvain, leiden,
        modularity_class or the like.
    prior
        As in `contingency_test`. Only plain Erdős–Rényi uses it.
    seed
        For the search and for every null but "er"; by default a fresh one, kept in the result.
        A whole number, or a numpy Generator from which one is drawn.
        Trying several seeds and keeping the best voids the guarantee of the degree null.
    directed
        By default a graph object keeps its kind, a matrix is directed unless it is symmetric,
        and an edge list is undirected.
    drop_unlabelled
        Leave out the nodes that have no label, rather than raise an error.
    effort
        Swaps tried per link and layout under the degree null; a graph with under 4000 links
        gets up to 20 times as many. Any value is valid, and more gives more evidence. Past
        20,000 links, swaps are made only where they could add to the evidence of pairing link
        ends. With 0, as for streamed links, only the degrees and block counts are used.
    bipartite
        By default the nulls keep the two layers of a `Bipartite`, of a matrix that is not square
        and of a graph with the node attribute "bipartite". True also reads a square matrix or an
        edge list as rows by columns, and False ignores layers.
    weight
        Also test whether links are heavier in some blocks. True takes the input's own weights, or
        else counts the repeats of each link. A name picks a link attribute or a frame's column.
        "er" uses their ranks, and the other nulls what is left once each node's strength is fitted.
    given
        Known groups, such as classrooms, in any form of a partition. The null keeps the number of
        links between each pair of them, so the test is for structure beyond them. Under "labels",
        the labels are dealt within each.

    Returns
    -------
    CommunityEvidence
        The e-value with the partition, its penalty and the evidence of each layout. It has cautions
        where unequal degrees, mutual ties, layers or missing nodes could explain the evidence.

    Raises
    ------
    InputError
        If the graph or the partition cannot be read, they do not match, an option is not known,
        or streamed links are given to the search or with `weight`, `given` or null="labels".
    MissingDependencyError
        If numba is not installed, and the degree null needs over 5 million swaps for a small
        graph or for known groups.

    References
    ----------
    [1] Giuffrida, Garlaschelli and Grünwald, "Testing maximum entropy models with e-values",
       arXiv:2509.01064.
    [2] R. M. Neal, "Annealed importance sampling", Statistics and Computing 11, 125–139 (2001).

    Examples
    --------
    >>> import netevalues as ne
    >>> karate = ne.datasets.load_karate()
    >>> round(ne.community_test(karate, "club", blocks="pairs", prior="uniform").log_evalue, 4)
    23.7978
    >>> ne.community_test(karate, "club", null="degree", seed=1).reject()
    True
    >>> found = ne.community_test(ne.datasets.load_football(), seed=1)
    >>> found.inferred, found.reject(), len(found.partition)
    (True, True, 115)
    """
    check_choice("null", null, Null)
    if not isinstance(inferred, bool | np.bool_ | None):
        raise InputError(f"inferred={inferred!r} is not known; use True or False")
    how = NetworkKind(directed, bipartite, False if weight is None else weight)
    if null == "labels" and (partition is None or inferred):
        raise InputError(*_NOT_DEALT)
    first = "er" if null == "all" else null
    procedure = Procedure(
        first, blocks, as_prior(prior), choose_seed(seed), effort, bool(how.weight)
    )
    widest = replace(procedure, null="degree") if null == "all" else procedure
    data = _partitioned(graph, partition, given, how, null, drop_unlabelled)
    links = data.links if data else read_given(graph, given, how, drop_unlabelled=drop_unlabelled)
    codes = data.partition.codes if data else None
    any_layers = null != "labels" and (bipartite is None or bipartite)
    layered = _layered(links, codes) if any_layers else None
    search = None
    if data is None:
        assert links is not None
        found, search = widest.search(layered if layered and null == "all" else links)
        data, inferred = counted(links, found.partition), True
    fingerprint = data.fingerprint()
    if links and how.weight:
        fingerprint = with_weights(fingerprint, links)
    source = Provenance("community", data.origin, fingerprint)
    if why := _found_on(source, partition, data, inferred):
        data, inferred = replace(data, notes=(*data.notes, why)), True
    if null == "labels" and inferred:
        raise InputError(
            *_NOT_DEALT, ". If it was found on other data, give ", Option("inferred", False)
        )
    climb = partial(_ladder if null == "all" else _one_null, data, layered)
    options = {"inferred": bool(inferred), "search": search}
    return unless_learned_from(
        source, procedure.prior, lambda x: climb(replace(procedure, prior=x), **options)
    )


def _partitioned(
    graph: Any, partition: Any, given: Any, how: NetworkKind, null: Null, drop: bool
) -> PartitionedGraph | None:
    if partition is None:
        return None
    if given is not None:
        return partitioned_given(graph, partition, given, how, drop_unlabelled=drop)
    return partitioned(graph, partition, how, drop_unlabelled=drop, ties=null in ("degree", "all"))


def _found_on(
    source: Provenance, partition: Any, data: PartitionedGraph, inferred: bool | None
) -> Note | None:
    """Why the partition counts as found on this graph, if the caller did not say that it was."""
    if not inferred and isinstance(partition, FoundPartition) and partition.came_from(source):
        return _FOUND_HERE
    return _FROM_A_SEARCH if data.partition.found_by_search and inferred is None else None


def _one_null(
    data: PartitionedGraph, layered: Graph | None, procedure: Procedure, **options: Any
) -> CommunityEvidence:
    result = procedure.test(data, **options)
    return replace(result, cautions=(APPARENT_LAYERS, *result.cautions)) if layered else result


def _ladder(
    data: PartitionedGraph, layered: Graph | None, first: Procedure, **options: Any
) -> CommunityEvidence:
    """Both nulls. Where the graph seems to have layers, each gives the smaller of two e-values."""
    ladder = [first, replace(first, null="degree", prior=as_prior("adaptive"))]
    results = [procedure.test(data, **options) for procedure in ladder]
    if layered:
        kept = replace(data.on(layered), notes=(*data.notes, _LAYERS_KEPT))
        results = [
            procedure.test(kept, **options).at_most(plain)
            for procedure, plain in zip(ladder, results, strict=True)
        ]
    return nested(results)


def _layered(graph: Graph | None, codes: Ints | None) -> Graph | None:
    """`graph` with the two layers that it seems to have, if it declares none."""
    if graph is None or graph.in_rows is not None:
        return None
    in_rows = apparent_rows(graph, codes)
    return None if in_rows is None else with_layers(graph, in_rows)
