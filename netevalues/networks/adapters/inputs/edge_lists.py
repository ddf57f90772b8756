"""Links given as pairs of names: in lists, arrays and DataFrames."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netevalues._utils.arrays import Ints
from netevalues._utils.errors import InputError
from netevalues._utils.names import as_array, number_names
from netevalues._utils.notes import Note
from netevalues._utils.packed_text import is_packed
from netevalues._utils.threads import over_spans
from netevalues._utils.wording import show
from netevalues.io.columns.cells import as_weights
from netevalues.io.columns.preview import preview_frame
from netevalues.io.columns.readings import UnclearTable, for_frames
from netevalues.networks.data.bipartite import Bipartite, simple_bipartite
from netevalues.networks.data.graph import Graph, simple_graph
from netevalues.networks.data.keys import as_reals
from netevalues.networks.detect.checks import lost_direction, mutual_share
from netevalues.networks.detect.edge_columns import (
    GAPS_ARE_LINKS,
    ColumnChoices,
    EdgeColumns,
    find_columns,
    gaps_are_links,
)

ONLY_LINKED_NODES = Note(
    "only-linked-nodes",
    "An edge list shows only nodes that have a link. The null counts those without one too: "
    "if there are any, give a matrix or a graph that holds them.",
)


@dataclass(frozen=True, eq=False)
class EdgeList:
    """The names at the two ends of each link, and perhaps its weight and whether it is an arc.

    `headings` are those of the ends in a frame, whose links are checked for a direction.
    """

    source: NDArray[Any]
    target: NDArray[Any]
    weights: NDArray[Any] | None = None
    notes: tuple[str, ...] = ()
    arcs: NDArray[np.bool_] | None = None
    headings: Sequence[str] = ()

    def graph(self, directed: bool | None, node_count: int = 0) -> Graph:
        """The graph, which is undirected unless `directed` or the links say so.

        If every name is one of 0 to `node_count` − 1, those are the nodes, and none is looked up.
        """
        if directed is None and self.arcs is not None:
            if self.arcs.any() and not self.arcs.all():
                raise InputError("the frame mixes directed and undirected links; give directed=")
            directed = bool(self.arcs.any())
        source, target = self.source, self.target
        if node_count and _all_below((source, target), node_count):
            nodes = pd.RangeIndex(node_count)
        else:
            (nodes,), (source, target) = self.numbered(bipartite=False)
        notes = self.notes
        if directed is None and self.headings:
            notes += (*lost_direction(mutual_share(source, target, self.weights), self.headings),)
        return simple_graph(
            nodes,
            source,
            target,
            directed=bool(directed),
            weights=self.weights,
            notes=notes,
            distinct=True,
        )

    def bipartite(self) -> Bipartite:
        """The network with the sources as rows and the targets as columns."""
        (rows, columns), (row, column) = self.numbered(bipartite=True)
        notes = (*self.notes, ONLY_LINKED_NODES)
        return simple_bipartite(
            rows, columns, row, column, weights=self.weights, notes=notes, nodes_declared=False
        )

    def numbered(self, *, bipartite: bool) -> tuple[list[pd.Index], list[Ints]]:
        """The names in the one or two layers, and the two ends as positions among them."""
        ends = self._checked(self.source), self._checked(self.target)
        if not bipartite:
            nodes, positions = number_names(*ends)
            return [nodes], positions
        (rows, (row,)), (columns, (column,)) = map(number_names, ends)
        return [rows, columns], [row, column]

    def _checked(self, names: NDArray[Any]) -> NDArray[Any]:
        """The names, with none missing and whole floats as integers."""
        if names.dtype.kind in "iu":
            return names
        missing = pd.isna(names)
        if missing.any():
            at = int(missing.argmax())
            raise InputError(
                f"link {at} is ({show(self.source[at])}, {show(self.target[at])}), with an end "
                "missing; drop such links, or keep a node called NA with keep_default_na=False"
            )
        if names.dtype.kind == "f" and (np.spacing(abs(names)) > 1).any():
            raise InputError(
                f"the node {show(abs(names).max())} is a float too large for its digits, so "
                "different nodes may have merged; read the ids as integers or as text"
            )
        if names.dtype.kind == "f" and (abs(names) < 2**53).all() and (names % 1 == 0).all():
            return names.astype(np.int64)
        return names


def _all_below(ends: Sequence[NDArray[Any]], bound: int) -> bool:
    """Seen as unsigned, a negative number is a huge one, so one pass checks both limits."""
    if any(end.dtype not in (np.int32, np.int64) for end in ends):
        return False
    unsigned = [end.view(f"u{end.itemsize}") for end in ends]
    return all(over_spans(lambda span: all(x[span].max() < bound for x in unsigned), len(ends[0])))


def from_pairs(pairs: Sequence[Any]) -> EdgeList:
    """Read (source, target) pairs, each perhaps with a weight or networkx's dict of data."""
    for at, pair in enumerate(pairs):
        if not isinstance(pair, tuple | list | np.ndarray) or len(pair) not in (2, 3):
            raise InputError(
                f"link {at} is {show(pair)}; give (source, target) or (source, target, weight)"
            )
    source, target = (as_array(pair[end] for pair in pairs) for end in (0, 1))
    if all(len(pair) == 2 for pair in pairs):
        return EdgeList(source, target)
    thirds = (pair[2] if len(pair) == 3 else 1 for pair in pairs)
    weights = as_array(x.get("weight", 1) if isinstance(x, dict) else x for x in thirds)
    note = Note("third-entry-weights", "The third entry of each link is its weight.")
    return EdgeList(source, target, weights, (note,))


def from_columns(columns: Iterable[Any], notes: tuple[str, ...] = ()) -> EdgeList:
    """Read the sources, the targets and perhaps the weights, each in a column of its own."""
    source, target, *weights = columns
    source, target = (pd.array(x) if is_packed(x) else as_array(x) for x in (source, target))
    return EdgeList(source, target, as_array(weights[0]) if weights else None, notes)


def from_array(array: NDArray[Any]) -> EdgeList:
    """Read an array with a row for each link: source, target and perhaps weight."""
    return from_columns(array.T)


def all_positive(values: NDArray[Any]) -> NDArray[np.float64] | None:
    """The values as numbers if all are positive, so that as weights they take no link away."""
    if values.dtype.kind not in "iuf":
        values = np.frompyfunc(str, 1, 1)(values)
    try:
        numbers = as_weights(pd.Series(values, dtype=values.dtype))
    except InputError:
        return None
    return numbers if (numbers > 0).all() else None


def link_columns(frame: pd.DataFrame) -> tuple[list[int], tuple[str, ...]]:
    """The positions of the source, target and perhaps weight, judged from a frame's first rows."""
    return _used(frame, _find_columns(frame, None))


def _find_columns(frame: pd.DataFrame, weight_column: str | None) -> EdgeColumns:
    if frame.shape[1] < 2:
        raise InputError(f"an edge list needs two columns, but the frame has {show(list(frame))}")
    try:
        return find_columns(preview_frame(frame), ColumnChoices(weight_column=weight_column))
    except UnclearTable as error:
        raise InputError(f"{error.cause}; select two, such as frame.iloc[:, :2]") from None


def _used(frame: pd.DataFrame, found: EdgeColumns) -> tuple[list[int], tuple[str, ...]]:
    """The positions in use, and notes on the choice."""
    used = [at for at in (found.source, found.target, found.weight) if at is not None]
    names = map(preview_frame(frame.iloc[:0]).describe, used)
    columns = dict(zip(("source", "target", "weight"), names, strict=False))
    words = "The links are from {source} to {target}"
    words += (
        "; no other column is used." if found.weight is None else ", their weights in {weight}."
    )
    plain = used == list(range(frame.shape[1])) and found.weight is None
    notes = () if plain else (Note("link-columns", words, caution=False, **columns),)
    return used, notes + for_frames(found.cautions)


def from_chosen(frame: pd.DataFrame, notes: tuple[str, ...] = ()) -> EdgeList:
    """Read a frame that holds just its `link_columns`."""
    columns = [column for _, column in frame.items()]
    if len(columns) == 3 and columns[2].hasnans and gaps_are_links(str(columns[2].name)):
        notes += (GAPS_ARE_LINKS,)
        columns[2] = columns[2].astype(object).where(columns[2].notna(), 1)
    return from_columns(columns, notes)


def from_frame(frame: pd.DataFrame, weight_column: str | None = None) -> EdgeList:
    """Read a DataFrame with a row for each link."""
    found = _find_columns(frame, weight_column)
    if found.amount is not None and (as_reals(frame.iloc[:, found.amount]) > 0).all():
        found = replace(found, weight=found.amount)
    positions, notes = _used(frame, found)
    links = from_chosen(frame.iloc[:, positions], notes)
    if (at := found.direction) is None:
        return replace(links, headings=[str(name) for name in frame.columns[positions[:2]]])
    return replace(links, arcs=(frame.iloc[:, at].str.casefold() == "directed").to_numpy(bool))
