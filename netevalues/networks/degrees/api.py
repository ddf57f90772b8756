"""The test of whether nodes differ in their degrees."""

from collections.abc import Iterable
from functools import partial
from typing import Any, Literal

import numpy as np

from netevalues._utils.errors import Option
from netevalues._utils.notes import caution
from netevalues._utils.progress import progress_bar
from netevalues._utils.seeds import Seed, choose_seed
from netevalues.engine import Prior, PriorLike, as_prior, mixture_of
from netevalues.networks.adapters.degrees import Degrees, count_degrees
from netevalues.networks.adapters.layered import apparent_rows
from netevalues.networks.data.graph import Graph
from netevalues.provenance.repeats import Provenance
from netevalues.results.learning import unless_learned_from, unused_prior
from netevalues.results.summary import CANNOT_DISCRIMINATE

from . import undirected as prequential
from .result import DegreeEvidence

# Trimming adds about 1 to chi-square, which matters only with few nodes, and can at most double it.
_FEW_NODES, _BEYOND_TRIMMING = 20, 30.0
_EXPECTED_EMPTY = 3.0  # empty partners expected: the chance of none is then 5 %
_TWO_LAYERS = caution(
    "apparent-layers",
    "The nodes fall into two layers with no link inside either, and unequal layers alone give "
    "unequal degrees. If the network is bipartite, mark its layers and test one of them.",
)
_ONE_SET = caution(
    "one-set-of-nodes",
    "The input was read as two layers, but they look like the same nodes, and the order of a "
    "graph's ends alone can give unequal degrees. For a graph, give {one} or {other}.",
    one=Option("undirected", True),
    other=Option("directed", True),
)
_TRIMMED = (
    "No node of the other layer is without a link, where chance gives {expected:,.0f}. If those "
    "were removed, {nodes} nodes are too few for the null to hold: put them back."
)
_BIPARTITE = "Every link between the two layers is equally likely (bipartite Erdős–Rényi)."
_DIRECTED = "Every link from one node to another is equally likely (directed Erdős–Rényi)."
_HYPOTHESES = {
    "rows": (_BIPARTITE, "Each row has its own expected degree"),
    "columns": (_BIPARTITE, "Each column has its own expected degree"),
    "layer": (_BIPARTITE, "Each node of the layer has its own expected degree"),
    "out": (_DIRECTED, "Each node has its own expected out-degree"),
    "in": (_DIRECTED, "Each node has its own expected in-degree"),
}


@progress_bar("Testing")
def degree_heterogeneity_test(
    network: Any,
    *,
    layer: Literal["rows", "columns"] | Iterable[Any] = "rows",
    prior: PriorLike = "adaptive",
    directed: bool = False,
    undirected: bool = False,
    seed: Seed = None,
) -> DegreeEvidence:
    """Test whether the nodes of a layer or a graph differ in degree by more than chance allows.

    The alternative is the partial configuration model, and the null is Erdős–Rényi. Each node
    is a group of a 2×k table: its ones are its links, and its size is the number of nodes in
    the other layer, or n − 1 in a directed graph. In an undirected graph, the links are taken in
    a random order, and each is bet on in proportion to (a + dᵢ)(a + dⱼ) against G(n, m).

    Parameters
    ----------
    network
        A matrix (dense, sparse or a labelled DataFrame), an edge list from rows to columns, the
        result of `read_bipartite`, any graph of networkx, igraph or
        graph-tool, a Dask collection, or `LinkChunks`. Every entry but zero is one link.
    layer
        "rows" or "columns". In a directed graph these are the out- and in-degrees. In a graph
        with the node attribute "bipartite" or "type" they are sides 0 and 1. For any bipartite
        graph, it may be the collection of nodes to test.
    prior
        As in `contingency_test`.
    directed
        Read a matrix or edge list as a directed graph on one set of nodes, not as two layers.
    undirected
        Read any input as an undirected graph. That is the default for an undirected graph object
        without layers.
    seed
        For the order of an undirected graph's links; by default a fresh one, kept in the result.

    Returns
    -------
    DegreeEvidence
        Its table has each node's degree as `ones`.

    Raises
    ------
    InputError
        If the network cannot be read as asked, has no nodes, or is undirected and streamed.

    References
    ----------
    Giuffrida, Garlaschelli and Grünwald. Testing maximum entropy models with e-values.
    arXiv 2509.01064.

    Examples
    --------
    >>> import netevalues as ne
    >>> visits = [[1] * 12, [1] + [0] * 11, [0] * 11 + [1]]
    >>> result = ne.degree_heterogeneity_test(visits)
    >>> result.table.ones.tolist(), result.reject()
    ([12, 1, 1], True)
    """
    chosen = as_prior(prior)
    degrees = count_degrees(network, layer, directed=bool(directed), undirected=bool(undirected))
    test = partial(_of_layer, degrees)
    if degrees.graph:
        test = partial(_of_undirected, degrees, degrees.graph, choose_seed(seed))
    data = Provenance("degrees", degrees.origin, degrees.fingerprint)
    return unless_learned_from(data, chosen, test)


def _of_layer(degrees: Degrees, chosen: Prior) -> DegreeEvidence:
    mixture = mixture_of({degrees.kind: degrees.table}, chosen)
    cautions = _trimming(degrees) if mixture.log_evalue < _BEYOND_TRIMMING else ()
    null, alternative = _HYPOTHESES[degrees.kind]
    return DegreeEvidence(
        log_evalue=mixture.log_evalue,
        table=degrees.table,
        members=mixture.members,
        test="degrees",
        null_name="er",
        null=null,
        alternative=f"{alternative} (partial configuration model).",
        method=f"microcanonical, {chosen.name} prior",
        notes=degrees.notes + (() if degrees.table.discriminates else (CANNOT_DISCRIMINATE,)),
        cautions=cautions + ((_ONE_SET,) if degrees.one_set else ()),
        _prior=chosen,
    )


def _trimming(degrees: Degrees) -> tuple[str, ...]:
    """A caution where the partners without links seem to have been removed, and it matters."""
    table = degrees.table
    if not (degrees.trimmed and table.discriminates and len(table) < _FEW_NODES):
        return ()
    expected = table.sizes[0] * (1 - table.total / table.size) ** len(table)
    trimmed = caution("trimmed-layer", _TRIMMED, expected=expected, nodes=len(table))
    return (trimmed,) if expected >= _EXPECTED_EMPTY else ()


def _of_undirected(degrees: Degrees, graph: Graph, seed: int, prior: Prior) -> DegreeEvidence:
    rng, notes = np.random.default_rng(seed), [*degrees.notes, *unused_prior(prior)]
    notes += [] if degrees.table.discriminates else [CANNOT_DISCRIMINATE]
    return DegreeEvidence(
        log_evalue=prequential.log_evalue(graph.source, graph.target, len(graph.nodes), rng),
        table=degrees.table,
        test="degrees",
        null_name="er",
        null="Every graph with this many nodes and links is equally likely (Erdős–Rényi).",
        alternative="Each node has its own expected degree (configuration model).",
        method="bets on the links in random order",
        notes=tuple(notes),
        cautions=() if apparent_rows(graph, None) is None else (_TWO_LAYERS,),
        seed=seed,
        _prior=prior,
        _undirected=True,
    )
