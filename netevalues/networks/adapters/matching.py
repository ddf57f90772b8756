"""Lining a partition's labels up with a graph's nodes."""

import itertools
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netevalues._utils.arrays import Ints
from netevalues._utils.errors import InputError, Option
from netevalues._utils.name_table import NameTable
from netevalues._utils.names import (
    are_unique,
    as_index,
    as_spelled,
    joined_indexes,
    locate,
    locate_texts,
    type_hint,
)
from netevalues._utils.notes import Note, caution, with_code, without_code
from netevalues._utils.wording import count_of, show
from netevalues.networks.data.partition import NodeLabels, Partition, number_groups

_MAX_DIGITS = 18  # any such number fits int64


@dataclass(frozen=True, eq=False)
class Match:
    """A partition of the `labelled` ones among `nodes`: the graph's nodes, then isolated ones."""

    nodes: pd.Index
    labelled: NDArray[np.bool_]
    partition: Partition


def match(
    given: NodeLabels,
    nodes: pd.Index,
    table: NameTable | None = None,
    *,
    declared: bool,
    from_file: bool,
    drop_unlabelled: bool,
) -> Match:
    """Find each node's label. Unless the nodes were `declared`, the labels may add nodes.

    `table` is the one in which the nodes were numbered, if it is still at hand.
    """
    given = _without_missing(given) if drop_unlabelled else given
    text = from_file or given.origin is not None
    notes, listed = list(given.notes), len(nodes)
    keys, labels, where = given.nodes, given.labels, None
    if keys is None and declared:
        keys, labels = nodes, _one_per_node(labels, len(nodes))
    elif keys is None:
        keys = _numbered(nodes, len(labels), text, notes)
    elif (where := locate_texts(nodes, keys, table)) is None:
        keys, labels = _once_each(keys, labels)
    where = locate(nodes, keys, text=text) if where is None else where
    spare = np.ones(len(keys), dtype=bool)
    spare[where[where >= 0]] = False
    _check_types(nodes[where < 0], keys[spare])
    if spare.any() and declared:
        words = "Ignored {count:#node} ({shown}) of the partition that the graph lacks."
        notes.append(Note("spare-labels", words, **listing(keys[spare])))
    elif spare.any():
        if len(nodes) and (where < 0).all():
            raise _nothing_in_common(nodes, keys)
        words = "Counted {count:#node} ({shown}) of the partition without a link as isolated."
        notes.append(Note("isolated-nodes", words, **listing(keys[spare])))
        nodes = _extended(nodes, keys[spare], text)
        where = np.concatenate([where, spare.nonzero()[0]])

    labelled = np.append(~pd.isna(labels), False)[where]
    if not labelled.any():
        raise _nothing_in_common(nodes, keys)
    if not labelled.all():
        if not drop_unlabelled:
            raise unlabelled(nodes[~labelled])
        words = "Dropped {count:#node} ({shown}) without a label."
        notes.append(Note("unlabelled-nodes", words, **listing(nodes[~labelled])))
    codes, names = number_groups(labels[where[labelled]])
    if len(nodes) > listed:
        notes += _unlinked_groups(names, codes[: np.count_nonzero(labelled[:listed])])
    return Match(nodes, labelled, Partition(codes, names, given.found_by_search, tuple(notes)))


def _unlinked_groups(names: Sequence[Hashable], linked: Ints) -> list[Note]:
    """A caution on the groups that none of the codes of `linked` nodes stands for."""
    lacking = np.flatnonzero(np.bincount(linked, minlength=len(names)) == 0)
    if not (len(linked) and len(lacking)):
        return []
    words = (
        "No node with the label {names:listed} is in the edge list, and such a group alone can "
        "reject Erdős–Rényi. If its rows are totals or remarks, delete them."
    )
    return [caution("unlinked-group", words, names=[names[at] for at in lacking.tolist()])]


def listing(nodes: pd.Index) -> dict[str, Any]:
    """The values of a note on these nodes: their `count`, and the first few as `shown`."""
    shown = ", ".join(map(show, nodes[:3].tolist()))
    return {"count": len(nodes), "shown": shown + (", ..." if len(nodes) > 3 else "")}


def _extended(nodes: pd.Index, extra: pd.Index, text: bool) -> pd.Index:
    if text and nodes.dtype != extra.dtype:
        nodes, extra = as_spelled(nodes), as_spelled(extra)
    return joined_indexes([nodes, extra]) if len(nodes) else extra


def _without_missing(given: NodeLabels) -> NodeLabels:
    """Take a label such as NA, which the reader kept as a group with a caution, for no label."""
    if not (found := with_code(given.notes, "missing-as-group")):
        return given
    labels = given.labels.astype(object)
    labels[as_index(labels).isin(found[0].values["names"])] = None
    return replace(given, labels=labels, notes=without_code(given.notes, "missing-as-group"))


def _once_each(nodes: pd.Index, labels: NDArray[Any]) -> tuple[pd.Index, NDArray[Any]]:
    """Fold nodes that are listed more than once with the same label."""
    if nodes.dtype == object and nodes.inferred_type != "string":
        for name in itertools.filterfalse(pd.api.types.is_hashable, nodes):
            raise InputError(f"the partition holds {show(name)}, which is not a node; unnest it")
    if are_unique(nodes):
        return nodes, labels
    node, _ = pd.factorize(nodes, use_na_sentinel=False)
    group, first = number_groups(labels)[0], (~nodes.duplicated()).nonzero()[0]
    clash = group != group[first][node]
    if clash.any():
        at = int(clash.argmax())
        raise InputError(
            f"node {show(nodes[at])} is in two groups, {show(labels[first[node[at]]])} and "
            f"{show(labels[at])}; put each node in exactly one"
        )
    return nodes[first], labels[first]


def _one_per_node(labels: NDArray[Any], count: int) -> NDArray[Any]:
    if len(labels) != count:
        raise InputError(
            f"the partition has {count_of(len(labels), 'label')} for {count_of(count, 'node')}; "
            "give one label per node, or name each label's node"
        )
    return labels


def _numbered(nodes: pd.Index, count: int, text: bool, notes: list[str]) -> pd.Index:
    """The nodes that a bare column of `count` labels speaks of, beside an edge list."""
    advice = "name each label's node, with a mapping or a table of node and label"
    if not len(nodes):
        return pd.RangeIndex(count)
    if text and nodes.dtype.kind != "i":
        spelled = as_spelled(nodes).tolist()
        if all(name.isdecimal() and len(name) <= _MAX_DIGITS for name in spelled):
            nodes = as_index(map(int, spelled))
    if nodes.dtype.kind not in "iu":
        raise InputError(
            f"an edge list with names such as {show(nodes[0])} puts its nodes in no order, "
            f"so a bare list of labels cannot be matched with them; {advice}"
        )
    low, high = int(nodes.min()), int(nodes.max())
    if low >= 1 and high == count:
        words = "The labels were taken to be those of nodes 1 to {count:,}, in order."
        notes.append(Note("labels-from-one", words, count=count))
        return pd.RangeIndex(1, count + 1)
    if low < 0 or high >= count:
        raise InputError(
            f"the edge list has node {low if low < 0 else high}, but the partition has "
            f"{count_of(count, 'label')}, for nodes 0 to {count - 1}; {advice}"
        )
    if low > 0 and text:
        raise InputError(
            f"the edge list has nodes {low} to {high}, so the {count:,} labels could start "
            f"at node 0 or at node 1; {advice}"
        )
    return pd.RangeIndex(count)


def _check_types(unmatched: pd.Index, spare: pd.Index) -> None:
    """Refuse names that fail to match only by their type, even if unlabelled nodes may go."""
    if len(unmatched) and len(spare):
        twins = unmatched[as_spelled(unmatched).isin(as_spelled(spare))]
        if len(twins):
            raise InputError(
                f"the graph's node {show(twins[0])} is not in the partition: "
                + type_hint(twins[0], spare)
            )


def _nothing_in_common(nodes: pd.Index, keys: pd.Index) -> InputError:
    if not len(nodes):
        return InputError("the graph has no nodes; give one with at least one")
    if not len(keys) or as_index(nodes).isin(as_index(keys)).any():
        return InputError(f"node {show(nodes[0])} has no label, nor has any other; label the nodes")
    return InputError(
        f"node {show(nodes[0])} has no label, nor has any other: the partition has nodes such as "
        f"{show(keys[0])}; use the same names in both, or give just a label per node"
    )


def unlabelled(nodes: pd.Index) -> InputError:
    """The error for nodes without a label."""
    others = f" (nor have {len(nodes) - 1:,} more)" if len(nodes) > 1 else ""
    return InputError(
        f"node {show(nodes[0])} has no label{others}; label every node, or leave such nodes out "
        "with ",
        Option("drop_unlabelled", True),
    )
