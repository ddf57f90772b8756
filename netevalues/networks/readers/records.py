"""What the readers of networks take and return, and the pieces that they share."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netevalues._utils.arrays import Ints
from netevalues._utils.errors import InputError, Option
from netevalues._utils.names import as_array, as_index
from netevalues._utils.notes import Note, caution
from netevalues._utils.wording import listed, quoted
from netevalues.io.columns.cells import (
    Column,
    as_cell,
    as_weights,
    each_distinct,
    find_column,
    find_word,
)
from netevalues.io.skipping import SkipRows
from netevalues.io.source import Source
from netevalues.networks.adapters.inputs.edge_lists import EdgeList, all_positive
from netevalues.networks.adapters.inputs.matrices import Matrix
from netevalues.networks.data.graph import Graph, simple_graph
from netevalues.networks.detect.edge_columns import ColumnChoices
from netevalues.networks.detect.headings import WEIGHT_WORDS

MAX_DECLARED_NODES = 50_000_000

Record = dict[str, Any]

# Ways out that several errors offer.
AS_DIRECTED = (
    "for the degrees of a directed graph, read it as a graph with ",
    Option("directed", True),
    ", and for those of an undirected one with ",
    Option("directed", False),
)
MIXED = (
    " mixes directed and undirected links; to read the undirected as mutual give ",
    Option("directed", True),
    ", and to ignore all directions ",
    Option("directed", False),
)
UNWEIGHTED = ", or ignore the weights with ", Option("weight_column", "none")


@dataclass(frozen=True, kw_only=True)
class NetworkOptions(ColumnChoices):
    """The keywords of the readers, and whether two layers are wanted.

    `bipartite` is None to leave that to the file.
    """

    bipartite: bool | None = False
    directed: bool | None = None
    format: str | None = None
    layer_attribute: str | None = None
    header: bool | None = None
    separator: str | None = None
    encoding: str | None = None
    sheet: str | int | None = None
    skip_rows: SkipRows | None = None
    skip_columns: str | Sequence[Column] | None = None
    skip_missing: bool = False
    variable: str | None = None

    @classmethod
    def among(cls, arguments: Mapping[str, Any], **more: Any) -> "NetworkOptions":
        """Those among a reader's `arguments`."""
        return cls(
            **{x.name: arguments[x.name] for x in fields(cls) if x.name in arguments}, **more
        )

    @property
    def has_ends(self) -> bool:
        """Whether a column was chosen for either end of the links."""
        return self.source_column is not None or self.target_column is not None


@dataclass(frozen=True)
class Grid:
    """A matrix or an array from a file.

    Attributes
    ----------
    undirected
        Whether the format stores one half of it.
    two_layers
        Whether its rows and its columns are other nodes.
    keywords
        The options that bear on how it is read.
    """

    kind: str
    matrix: Matrix | EdgeList
    undirected: bool = False
    two_layers: bool = False
    keywords: tuple[str, ...] = ()


@dataclass(frozen=True)
class Network:
    """Nodes and links as a file lists them, loops and repeats included.

    Attributes
    ----------
    kind
        The format, and how nodes got their names, in words.
    directed
        For each link, or for all; None if the file does not say.
    link_values
        The links' attributes, among which may be their weights.
    two_layers
        Whether the format declares two modes, which the attribute "bipartite" then marks.
    """

    kind: str
    nodes: pd.Index
    source: Ints
    target: Ints
    directed: NDArray[np.bool_] | bool | None
    attributes: Mapping[str, NDArray[Any]] = field(default_factory=dict)
    link_values: Mapping[str, NDArray[Any]] = field(default_factory=dict)
    two_layers: bool = field(default=False, kw_only=True)

    def graph(self, weight: Column | None, *, directed: bool) -> Graph:
        """The simple graph, without the links whose attribute `weight` is 0."""
        ends, weights = (self.source, self.target), self._weights(weight)
        graph = simple_graph(self.nodes, *ends, directed=directed, weights=weights)
        return replace(graph, attributes=self.attributes, nodes_declared=True)

    def with_links(self, at: NDArray[Any]) -> "Network":
        """The network of the links at these positions."""
        arcs = self.directed
        if isinstance(arcs, np.ndarray) and len(arcs) == len(self.source):
            arcs = arcs[at]
        values = {name: each[at] for name, each in self.link_values.items()}
        return replace(
            self, source=self.source[at], target=self.target[at], directed=arcs, link_values=values
        )

    def of_relation(self, source: Source, options: NetworkOptions) -> "Network":
        """The links whose attribute `relation_column`, by default "type", is the `relation`."""
        names = list(self.link_values)
        if not names:
            raise InputError(Option("relation"), " applies only to links that have attributes")
        name = names[find_column(names, options.relation_column or "type", "relation_column")]
        kinds = list(map(as_cell, self.link_values[name]))
        return self.with_links(np.flatnonzero(choose_relation(source, kinds, options.relation)))

    def _weights(self, wanted: Column | None) -> NDArray[np.float64] | None:
        """The link attribute `wanted`, by default "weight". A link without one has weight 1.

        In its place D3's "value" or the like serves, if it is positive and so takes no link away.
        """
        names = {name.casefold(): name for name in self.link_values}
        key = str(wanted or "weight").casefold()
        if wanted is None and key not in names:
            at = find_word(list(names), ("value", *WEIGHT_WORDS))
            return None if at is None else all_positive([*self.link_values.values()][at])
        if key == "none":
            return None
        if key not in names:
            raise InputError(
                f"links have no attribute {quoted(wanted)}; for ",
                Option("weight_column"),
                f" give one of {listed([*names.values(), 'none'])}",
            )
        values = self.link_values[names[key]]
        if values.dtype == object:
            values = np.array(["1" if value is None else str(value) for value in values], object)
        try:
            weights = as_weights(pd.Series(values, dtype=values.dtype))
        except InputError:
            weights = np.array([np.nan])
        if np.isnan(weights).any():
            cause = f"the link attribute {quoted(names[key])} is not a number for every link"
            raise InputError(cause, "; correct it", *UNWEIGHTED)
        return weights


def choose_relation(
    source: Source, relations: Sequence[str], wanted: str | int | None
) -> NDArray[np.bool_]:
    """Mark the links of the `wanted` relation, or else all, with a caution if that merges some."""
    names = list(dict.fromkeys(relations))
    if wanted is None:
        if len(names) > 1:
            words = "The relations {names:listed} were merged into one network; {how} picks one."
            source.note(caution("relations-merged", words, names=names, how=Option("relation")))
        return np.ones(len(relations), dtype=bool)
    kept = is_relation(np.array(relations, dtype=object), wanted)
    note_relation(source, wanted, names, found=bool(kept.any()))
    return kept


def is_relation(kinds: NDArray[Any], wanted: str | int) -> NDArray[np.bool_]:
    """Mark the `kinds` that are the `wanted` one, in any letter case."""
    return each_distinct(kinds, lambda kind: kind.casefold() == str(wanted).casefold(), bool)


def note_relation(source: Source, wanted: str | int, names: Iterable[str], found: bool) -> None:
    """Say that one relation was read, or that it is not among the `names`."""
    if not found:
        cause = f"it has no relation {quoted(wanted)}; for "
        raise InputError(cause, Option("relation"), f" give one of {listed(names)}")
    source.note(Note("one-relation", "Only the relation {name:quoted} was read.", name=wanted))


def declared_count(text: str) -> int:
    """A number of nodes that a header claims, checked before anything of that size is made."""
    if not (text.isascii() and text.isdecimal()):
        raise InputError(f"{quoted(text)} stands where the number of nodes should be")
    if len(text) > 18 or int(text) > MAX_DECLARED_NODES:
        raise InputError(
            f"it declares {text[:30]} nodes, past the limit of {MAX_DECLARED_NODES:,}; "
            "correct the header, or give the links as a plain edge list"
        )
    return int(text)


def as_columns(records: Sequence[Record]) -> dict[str, NDArray[Any]]:
    """An array for each key of the records, with None where a record lacks it."""
    keys = dict.fromkeys(chain.from_iterable(records))
    if len(keys) * len(records) > max(10**7, 100 * sum(map(len, records))):
        raise InputError(f"it has {len(keys):,} different attributes, nearly all of them empty")
    return {key: as_array(record.get(key) for record in records) for key in keys}


def positions(ids: Sequence[Any], ends: Sequence[tuple[Any, Any]]) -> tuple[Ints, Ints]:
    """The two ends of each link as positions among the nodes' `ids`."""
    if not ids:
        raise InputError("the graph has no nodes")
    if None in ids:
        raise InputError(f"node number {ids.index(None) + 1} has no id")
    index = as_index(ids)
    if not index.is_unique:
        raise InputError(f"two nodes have the id {quoted(index[index.duplicated()][0])}")
    lookup, flat = {key: at for at, key in enumerate(ids)}, list(chain.from_iterable(ends))
    found = np.array([lookup.get(end, -1) for end in flat], dtype=np.int64)
    if (found < 0).any():
        at = int(found.argmin())
        problem = "lacks an end" if flat[at] is None else f"has the unknown node {quoted(flat[at])}"
        raise InputError(f"link number {at // 2 + 1} {problem}")
    return found[::2], found[1::2]


def name_nodes(ids: pd.Index, labels: NDArray[Any] | None) -> tuple[pd.Index, str]:
    """The labels if each node has its own, otherwise the ids; and words for which it is."""
    if labels is None:
        return ids, "nodes named by id"
    names = as_index(np.array([str(label) for label in labels], dtype=object))
    if pd.isna(labels).any() or not names.is_unique or "" in names:
        return ids, "nodes named by id, since labels are missing or repeated"
    return names, "nodes named by label"
