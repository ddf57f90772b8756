"""Known groups of nodes, which a null hypothesis keeps."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from netevalues._utils.errors import InputError, Option
from netevalues._utils.names import locate
from netevalues._utils.notes import Note, caution, without_code
from netevalues.networks.data.fingerprints import of_network
from netevalues.networks.data.graph import Graph, induced
from netevalues.provenance.repeats import Provenance
from netevalues.results.learning import FoundPartition

from .conversion import NEEDS_MEMORY, NetworkKind, is_streamed, joined, read_network
from .grouping import PartitionedGraph, counted, partitioned
from .matching import listing, unlabelled

_FROM_A_SEARCH = caution(
    "given-from-search",
    "The known groups are the output of a search. The null hypothesis takes them as fixed in "
    "advance, so they should not have been found on these links.",
)
# What matching the known groups says of nodes. Only those of the tested graph matter.
_OF_OTHER_NODES = ("unlabelled-nodes", "isolated-nodes", "spare-labels")


def read_given(obj: Any, given: Any, how: NetworkKind, *, drop_unlabelled: bool = False) -> Graph:
    """The network `obj` as a graph that carries the known groups `given`, unless they are None.

    They may have any form of a partition, or for two layers be a pair of such.
    """
    obj = _rereadable(obj)
    graph = joined(read_network(obj, how), how)
    return graph if given is None else _with_given(graph, obj, given, how, drop_unlabelled)


def partitioned_given(
    obj: Any, partition: Any, given: Any, how: NetworkKind, *, drop_unlabelled: bool
) -> PartitionedGraph:
    """As `partitioned`, with a graph that carries the known groups `given`."""
    if is_streamed(obj):
        raise InputError(NEEDS_MEMORY)
    obj = _rereadable(obj)
    data = partitioned(obj, partition, how, drop_unlabelled=drop_unlabelled)
    graph = _with_given(data.graph(), obj, given, how, drop_unlabelled)
    kept = data.partition.among(data.nodes.isin(graph.nodes))
    notes = tuple(dict.fromkeys([*data.notes, *graph.notes]))
    return replace(counted(graph, kept, data.dropped), notes=notes, whole=data.whole or data.links)


def _rereadable(obj: Any) -> Any:
    return list(obj) if isinstance(obj, Iterator) else obj


def _found_on(graph: Graph, given: Any) -> bool:
    return isinstance(given, FoundPartition) and given.came_from(
        Provenance("community", graph.origin, of_network(graph))
    )


def _with_given(graph: Graph, obj: Any, given: Any, how: NetworkKind, drop: bool) -> Graph:
    """`graph` was read from `obj`, and may have gained or lost nodes since."""
    try:
        known = partitioned(obj, given, how, drop_unlabelled=True)
    except InputError as error:
        raise InputError("in ", Option("given"), ": ", *error.parts) from None
    where = locate(graph.nodes, known.nodes, text=graph.nodes.dtype != known.nodes.dtype)
    notes = [*without_code(known.partition.notes, *_OF_OTHER_NODES)]
    notes += [_FROM_A_SEARCH] if known.partition.found_by_search or _found_on(graph, given) else []
    if (missing := where < 0).any():
        if not drop or missing.all():
            raise InputError("in ", Option("given"), ": ", *unlabelled(graph.nodes[missing]).parts)
        words = "Dropped {count:#node} ({shown}) without a known group, and {links:#link} of them."
        links = np.count_nonzero(missing[graph.source] | missing[graph.target])
        notes.append(Note("no-known-group", words, links=links, **listing(graph.nodes[missing])))
        graph = induced(graph, ~missing)
    return replace(
        graph, given=known.partition.among(where[~missing]), notes=(*graph.notes, *notes)
    )
