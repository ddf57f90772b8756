"""Groups of nodes: as users label them, and as numbers that line up with a graph."""

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netevalues._utils.arrays import Ints
from netevalues._utils.errors import InputError
from netevalues._utils.names import as_array, as_index, canonical_order
from netevalues._utils.notes import Note, Noted
from netevalues._utils.wording import show
from netevalues.provenance.origin import Origin

_SEARCHES = re.compile(
    "modularity|louvain|leiden|infomap|walktrap|fastgreedy|labelprop|spinglass|girvan"
)


@dataclass(frozen=True, eq=False)
class Partition:
    """One group for each node of a graph.

    Attributes
    ----------
    codes
        The group of each node, from 0 to B − 1. No group is empty.
    names
        The name of each group, sorted so that it does not depend on the order of the nodes.
    found_by_search
        Whether it came as an object that is by nature the output of a search.
    notes
        What was read, dropped or assumed.
    """

    codes: Ints
    names: Sequence[Hashable]
    found_by_search: bool = False
    notes: tuple[str, ...] = ()

    def among(self, nodes: NDArray[Any]) -> "Partition":
        """The partition of some of the nodes, given as a mask or as positions."""
        present, codes = np.unique(self.codes[nodes], return_inverse=True)
        return replace(self, codes=codes, names=tuple(self.names[x] for x in present.tolist()))

    def crossed(self, codes: Ints) -> "Partition":
        """Each group split by other `codes` of the same nodes. The parts are numbered."""
        both = self.codes.astype(np.int64) * (codes.max() + 1) + codes
        cells, parts = np.unique(both, return_inverse=True)
        return Partition(parts, range(len(cells)))


@dataclass(frozen=True, eq=False)
class NodeLabels(Noted):
    """Labels not yet matched with a graph, as `read_partition` returns them.

    Attributes
    ----------
    labels
        The labels: None or NaN where one is missing.
    nodes
        The node that each belongs to, or None for a bare column in the order of the nodes.
    notes
        What was read, dropped or assumed.
    origin
        The file, if there was one. Names from a file match those of a graph as text.
    found_by_search
        As in `Partition`.
    """

    labels: NDArray[Any]
    nodes: pd.Index | None = None
    notes: tuple[str, ...] = ()
    origin: Origin | None = None
    found_by_search: bool = False


def one_group(nodes: int) -> Partition:
    """All of so many nodes together."""
    return Partition(np.zeros(nodes, dtype=np.int64), (0,))


def names_a_search(name: object) -> bool:
    """Whether a column or attribute is called what Gephi or a script calls a search's output."""
    return bool(_SEARCHES.search(re.sub("[^a-z]", "", str(name).lower())))


def number_groups(labels: NDArray[Any]) -> tuple[Ints, tuple[Hashable, ...]]:
    """A code for each label (−1 where it is missing), and the sorted names of the groups."""
    try:
        codes, found = pd.factorize(labels)
    except TypeError:
        codes, found = pd.factorize(as_array(map(_hashable, labels)))
    names = [x.item() if isinstance(x, np.generic) else x for x in as_index(found).tolist()]
    order = canonical_order(names)
    rank = np.full(len(names) + 1, -1)
    rank[order] = np.arange(len(names))
    return rank[codes], tuple(names[position] for position in order)


def _hashable(label: Any) -> Hashable:
    """networkx's benchmark graphs label each node with the set of its group's members."""
    if isinstance(label, set):
        return frozenset(label)
    if not pd.api.types.is_hashable(label):
        raise InputError(f"{show(label)} cannot be a label; give each node one number or text")
    return label


def from_node_sets(groups: Mapping[Any, Iterable[Hashable]]) -> NodeLabels:
    """Label each member of each group with the group's name."""
    members = [list(group) for group in groups.values()]
    labels = np.repeat(as_array(groups), [len(group) for group in members])
    return NodeLabels(labels, as_index(chain.from_iterable(members)))


def from_containers(partition: Any) -> NodeLabels:
    """Read a partition held in Python, numpy or pandas containers."""
    if isinstance(partition, pd.DataFrame):
        return _from_frame(partition)
    if isinstance(partition, pd.Series):
        return NodeLabels(
            as_array(partition),
            as_index(partition.index),
            found_by_search=names_a_search(partition.name) or "found_by_search" in partition.attrs,
        )
    if isinstance(partition, Mapping):
        first = next(iter(partition.values()), None)
        if _is_node_set(first) and not isinstance(first, tuple) and not _own_sets(partition):
            return from_node_sets(_checked_sets(partition))
        return NodeLabels(as_array(partition.values()), as_index(partition.keys()))
    if not np.iterable(partition):
        raise InputError(
            f"partition={show(partition)} is not known; give a node attribute's name, a mapping "
            "from node to label, one label per node, or a list of node sets"
        )
    if isinstance(partition, np.ndarray) and partition.shape[1:] == (1,):
        return NodeLabels(np.asarray(partition).ravel())
    items = as_array(partition)
    if len(items) and _is_node_set(items[0]) and not _are_tuple_labels(items):
        groups = _checked_sets(dict(enumerate(items)))
        if isinstance(partition, set | frozenset):
            groups = dict(enumerate(items[canonical_order(list(items))]))
        return from_node_sets(groups)
    if isinstance(partition, set | frozenset):
        raise InputError("the partition is one set; give a list with a node set for each group")
    return NodeLabels(items)


def _is_node_set(item: Any) -> bool:
    return np.iterable(item) and not isinstance(item, str | bytes)


def _own_sets(mapping: Mapping[Any, Any]) -> bool:
    """Whether each node is mapped to the members of its own group, itself among them."""
    return all(
        isinstance(group, set | frozenset) and node in group and mapping.keys() >= group
        for node, group in mapping.items()
    )


def _are_tuple_labels(items: NDArray[Any]) -> bool:
    """Tuples of one length, such as (class, sex), are labels if any recurs: no node set does."""
    if not all(isinstance(item, tuple) and pd.api.types.is_hashable(item) for item in items):
        return False
    return len(set(map(len, items))) == 1 and () not in set(items) and len(set(items)) < len(items)


def _checked_sets(groups: Mapping[Any, Any]) -> Mapping[Any, Any]:
    for name, group in groups.items():
        if not _is_node_set(group):
            raise InputError(
                f"entry {show(name)} of the partition is {show(group)}, but others are node sets; "
                "give either a label for each node or a set for each group"
            )
    return groups


def _from_frame(frame: pd.DataFrame) -> NodeLabels:
    if frame.shape[1] == 1:
        return from_containers(frame.iloc[:, 0])
    if frame.shape[1] != 2:
        raise InputError(
            f"the partition has {frame.shape[1]} columns; "
            "give a Series, such as frame.set_index('node')['group']"
        )
    nodes, labels = map(show, frame.columns)
    words = "The partition's nodes are in column {nodes} and their labels in column {labels}."
    note = Note("partition-columns", words, nodes=nodes, labels=labels)
    return replace(
        from_containers(frame.iloc[:, 1]), nodes=as_index(frame.iloc[:, 0]), notes=(note,)
    )
