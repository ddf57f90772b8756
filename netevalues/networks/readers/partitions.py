"""Read the groups of a graph's nodes from a file."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netevalues._utils import names as naming
from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note, caution
from netevalues._utils.packed_text import index_of, is_packed, packed
from netevalues._utils.progress import progress_bar
from netevalues._utils.wording import count_of, listed, quoted
from netevalues.io.columns import cells
from netevalues.io.columns.cells import Cells, Column
from netevalues.io.columns.readings import choose
from netevalues.io.skipping import SkipRows
from netevalues.io.source import Source, opened
from netevalues.io.tabular.delimited import Sheet, TextSheet
from netevalues.io.tabular.header import accept_as_data, settle_header, sign_of_header
from netevalues.io.tabular.sheets import is_binary_table, open_sheet
from netevalues.io.tabular.sniffing import SPACES
from netevalues.io.variables import load_npy
from netevalues.networks.adapters.layered import joined_names
from netevalues.networks.adapters.streaming.chunks import LinkChunks
from netevalues.networks.data.bipartite import Bipartite
from netevalues.networks.data.graph import Graph
from netevalues.networks.data.partition import NodeLabels, names_a_search
from netevalues.provenance.origin import PathLike

from .formats.pajek import read_classes
from .group_lines import read_group_lines
from .parsing import find_format

_NODE_WORDS = ("id", "node", "nodeid", "vertex", "vertexid", "index", "name", "nodename")
_GROUP_WORDS = (
    *("community", "group", "partition", "cluster", "block", "module", "membership"),
    *("modularityclass", "communityid", "groupid", "clusterid", "class", "label"),
)
_NEVER_LABELS = ("", "nan", "#n/a", "<na>")
_COMPARED = 25_000  # rows of a large table, and links of a stream, that tell the column of nodes
_ALIASES = ("id", "label", "name")  # attributes by which a table may refer to nodes


@progress_bar("Reading")
def read_partition(
    path: PathLike,
    *,
    graph: Graph | Bipartite | LinkChunks | None = None,
    label_column: Column | None = None,
    node_column: Column | None = None,
    partition_header: bool | None = None,
    partition_separator: str | None = None,
    partition_sheet: str | int | None = None,
    partition_skip_rows: SkipRows | None = None,
    encoding: str | None = None,
) -> NodeLabels:
    """Read a partition, to give to `community_test`. Its `notes` say what was read.

    Parameters
    ----------
    path
        A table of nodes and labels (text, Excel, Parquet or R), one group on each line, a bare
        column of labels (also .npy), or a Pajek partition. A bare column follows the node numbers
        of an edge list, and in other formats the order of the nodes.
    graph
        The result of `read_graph`. Its names settle whether the first row is a header and which
        column holds the nodes, and the table may then use its nodes' id, label or name.
    label_column, node_column
        Each a heading or a number from 1.
    partition_header, partition_separator, partition_sheet, partition_skip_rows, encoding
        As `header`, `separator`, `sheet`, `skip_rows` and `encoding` in `read_graph`. The
        separator "none" makes each line one label.

    Returns
    -------
    NodeLabels
        A label for each node, None where it is missing, and the nodes if the file names them.

    Raises
    ------
    InputError, MissingDependencyError
        As in `read_graph`.

    Examples
    --------
    >>> import netevalues as ne, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "nodes.csv")
    ...     _ = path.write_text("Id,Age,Club\\nAnn,31,chess\\nBo,45,go\\n")
    ...     partition = ne.read_partition(path, label_column="club")
    >>> partition.nodes.tolist(), partition.labels.tolist()
    (['Ann', 'Bo'], ['chess', 'go'])
    """
    known, searched = _known_names(graph), False
    with opened(path, encoding, "partition_", partition_skip_rows) as source:
        format = find_format(source)
        columns, rows = (label_column, node_column), (partition_header, partition_skip_rows)
        is_said = any(each is not None for each in (*columns, *rows, partition_separator))
        is_plain = not (is_said or is_binary_table(source))
        if format == "pajek":
            labels, nodes, what = _pajek(source, label_column)
        elif format == "numpy" and source.suffix != ".npz":
            labels, nodes, what = _vector(source), None, "a NumPy array of labels"
        elif format is not None:
            raise InputError(
                "this is a graph's file; read it as the graph, and give the name of a node "
                "attribute as the partition"
            )
        elif is_plain and (lines := read_group_lines(source, known.get(""))):
            (labels, nodes), what = lines, "one group on each line"
        else:
            sheet = _open(source, partition_separator, partition_sheet, known)
            table = _Table(sheet, known, label_column, node_column, partition_header)
            labels, nodes, what = table.read(graph)
            searched = names_a_search(table.heading)
        groups = count_of(len(pd.unique(labels[~pd.isna(labels)])), "group")
        notes = source.report(f"{what}: {count_of(len(labels), 'node')}, {groups}")
        return NodeLabels(labels, nodes, notes, source.origin(), searched)


def _known_names(graph: Graph | Bipartite | LinkChunks | None) -> dict[str, pd.Index]:
    """Each way of naming all the graph's nodes, as text. The names proper are under ""."""
    if isinstance(graph, LinkChunks):  # those of the first links will do
        ends = (naming.as_array(end[:_COMPARED]) for end in next(iter(graph.chunks()))[:2])
        return {"": naming.as_spelled(naming.number_names(*ends)[0])}
    if isinstance(graph, Bipartite):
        return {"": naming.as_spelled(joined_names(graph.rows, graph.columns))}
    if not isinstance(graph, Graph):
        return {}
    aliases = (key for key in _ALIASES if key in graph.attributes)
    ways = {"": graph.nodes} | {key: naming.as_index(graph.attributes[key]) for key in aliases}
    texts = {key: naming.as_spelled(names) for key, names in ways.items()}
    return {
        key: names
        for key, names in texts.items()
        if names is graph.nodes or naming.are_unique(names)
    }


def _pajek(source: Source, wanted: Column | None) -> tuple[NDArray[Any], None, str]:
    classes = read_classes(source)
    names = list(classes)
    if wanted is not None:
        wanted = 1 + cells.find_column(names, wanted, "label_column")
    name = names[choose(names, wanted, "partition", Option("label_column"))]
    return classes[name], None, f"a Pajek partition{f' ({name!r})' if name else ''}"


def _vector(source: Source) -> NDArray[Any]:
    labels = np.squeeze(load_npy(source))
    if labels.ndim != 1 or labels.dtype.names:
        raise InputError(f"the array has shape {labels.shape}; give one label for each node")
    return naming.as_array(labels)


def _is_header(texts: Sequence[str]) -> bool:
    words = {cells.word(cell) for cell in texts}
    return bool(words & set(_NODE_WORDS) and words & set(_GROUP_WORDS))


def _open(
    source: Source, separator: str | None, page: str | int | None, known: dict[str, pd.Index]
) -> Sheet:
    """The table. Lines such as "Mr. Hi" that repeat are labels, and not a node and a label."""
    sheet = open_sheet(source, separator, page, is_header=_is_header)
    if separator is None and isinstance(sheet, TextSheet) and sheet.separator == SPACES:
        notes, source.notes = source.notes, []
        bare = TextSheet(source, "none")
        lines = [*bare.first, *bare.sample[:, 0]]
        start = lines[-1].split()[0]
        is_known = any(naming.are_among([start], names)[0] for names in known.values())
        is_node = is_known if known else cells.is_number(start)
        if len(set(lines)) < len(lines) and not is_node and not _is_header(sheet.first):
            return bare
        source.notes = notes
    return sheet


class _Table:
    """A partition's table, with what is known about the graph and what the user said."""

    def __init__(
        self,
        sheet: Sheet,
        known: dict[str, pd.Index],
        label: Column | None,
        node: Column | None,
        header: bool | None,
    ) -> None:
        self.sheet, self.known, self.label, self.node = sheet, known, label, node
        self.heading = ""  # that of the labels, once they are read
        self.commented = sheet.commented_header(lambda texts: cells.word(texts[0]) in _NODE_WORDS)
        self.used = [at for at, cell in enumerate(sheet.first) if cell or sheet.sample[:, at].any()]
        self.table = settle_header(sheet, header, self._has_header, self.commented)

    def read(self, graph: object) -> tuple[NDArray[Any], pd.Index | None, str]:
        """The labels, their nodes if the table names them, and words for how it was read."""
        frame = self.sheet.frame(self.table.header, packed=True)
        how = f"{self.sheet.kind}, {self.table.header_note}"
        label = self.table.find(self.label, "label_column")
        if len(self.used) == 1:
            self.heading = self.table.names[self.used[0]]
            return self._labels(frame[self.used[0]]), None, f"a bare column of labels ({how})"
        node, alias = self._node_column(frame, label)
        label = self._label_column(frame, node) if label is None else label
        frame = self._with_nodes(frame, node)
        is_streamed = isinstance(graph, LinkChunks) and graph.origin is not None  # by a command
        nodes = self._nodes(frame[node], keep_packed=is_streamed and len(frame) >= naming.MANY)
        self.heading = self.table.names[label]
        if alias and isinstance(graph, Graph):
            nodes = self._translated(nodes, alias, graph)
        columns = list(map(self.table.describe, (node, label)))
        what = f"a partition ({how}, nodes in {columns[0]}, labels in {columns[1]})"
        return self._labels(frame[label]), nodes, what

    def _has_header(self) -> bool:
        sheet, first, rows = self.sheet, self.sheet.first, self.sheet.sample
        if self.commented or not len(rows):
            return _is_header(first)
        if cells.is_heading(self.label) or cells.is_heading(self.node):
            return True
        if len(self.used) == 1:
            return self._column_has_header(first[self.used[0]], rows[:, self.used[0]])
        known = self._are_known(first).tolist()
        sign = sign_of_header(sheet)
        if not first[0] or (_is_header(first) and not (known[0] and sign is False)):
            return True
        if known[0] or cells.is_number(first[0]):
            return False
        if sign is not None:
            return sign or cells.word(first[0]) in _NODE_WORDS
        if cells.find_word(first, _NODE_WORDS + _GROUP_WORDS) is not None:
            return True
        if self._lists_nodes():
            return not any(known)
        return self._lone_label_is_header(rows[:, self.used[1]])

    def _are_known(self, texts: Sequence[str]) -> NDArray[np.bool_]:
        """Which of a few cells name a node of the graph, in any of its ways."""
        found = np.zeros(len(texts), dtype=bool)
        for names in self.known.values():
            found |= naming.are_among(texts, names)
        return found

    def _lists_nodes(self) -> bool:
        """Whether some column holds nothing but the graph's nodes below its first row."""
        columns = [set(self.sheet.sample[:, at]) for at in self.used]
        return any(column <= set(names) for names in self.known.values() for column in columns)

    def _column_has_header(self, first: str, rest: Cells) -> bool:
        if cells.is_number(first):
            return False
        if not self.sheet.sample_is_whole:
            rest = cells.as_text(self.sheet.frame(True)[self.used[0]])
        if first in rest:
            return False
        if self.sheet.has_text_over_numbers() or cells.word(first) in (*_GROUP_WORDS, "x"):
            return True
        if self.known and len(self.known[""]) in (len(rest), len(rest) + 1):
            return len(self.known[""]) == len(rest)
        return self._lone_label_is_header(rest)

    def _lone_label_is_header(self, labels: Cells) -> bool:
        """The first row's label is unique, which is no surprise only where many others are."""
        accept_as_data(self.sheet, list(Counter(labels).values()).count(1), "a node")
        return False

    def _node_column(self, frame: pd.DataFrame, label: int | None) -> tuple[int, str]:
        """The column that names most of the graph's nodes, and the attribute that it uses."""
        if self.node is not None:
            candidates = [cells.find_column(self.table.names, self.node, "node_column")]
        else:
            candidates = [at for at in self.used if at != label]
            words = [cells.word(name) for name in self.table.names]
            candidates.sort(
                key=lambda at: (
                    words[at] not in _NODE_WORDS,
                    words[at] in _GROUP_WORDS,
                    not words[at] and len(self.used) > 2,
                )
            )
        rows = frame.iloc[:: 1 + len(frame) // _COMPARED]
        matches = {
            (at, alias): int(names.isin(cells.as_text(rows[at])).sum())
            for at in candidates
            for alias, names in self.known.items()
        }
        best = max(matches, key=matches.__getitem__, default=None)
        return best if best and matches[best] else (candidates[0], "")

    def _label_column(self, frame: pd.DataFrame, node: int) -> int:
        others = [at for at in self.used if at != node]
        if len(others) > 1:  # a column with a value of its own in each row names nodes
            others = [at for at in others if not frame[at].is_unique] or others
        if len(others) == 1:
            return others[0]
        headed = [at for at in others if cells.word(self.table.names[at]) in _GROUP_WORDS]
        headed = [at for at in headed if cells.word(self.table.names[at]) != "label"] or headed
        if len(headed) == 1:
            return headed[0]
        if any(self.table.names):
            raise InputError(
                "several columns could hold the labels; give ",
                Option("label_column"),
                f" one of {listed(self.table.names[at] for at in others)}",
            )
        return self._unnamed_label_column(others)

    def _unnamed_label_column(self, others: list[int]) -> int:
        """The only column of words among features, or else the first that can hold labels."""
        columns = self.table.columns
        words = [at for at in others if columns[at].is_text]
        possible = [at for at in others if columns[at].kind != "number"] or others
        if len(words) == 1 and len(others) > 2:
            possible = words + [x for x in possible if x not in words and not columns[x].is_binary]
        label, *spare = possible
        if spare:
            text = "The labels were taken from column {column}. "
            text += "For those such as {label:quoted}, give {how}."
            how, example = self.table.option("label_column", spare[0]), columns[spare[0]].texts[0]
            self.sheet.source.note(
                caution("rival-labels", text, column=label + 1, label=example, how=how)
            )
        return label

    def _with_nodes(self, frame: pd.DataFrame, node: int) -> pd.DataFrame:
        """The rows that name a node. NA is one if the graph has it, or else if it comes once."""
        if (column := frame[node]).dtype.kind == "i":
            return frame
        column = column if is_packed(column) else pd.Series(cells.as_text(column), dtype=object)
        blank = np.array(column.isin(("", *cells.WRITTEN_FOR_MISSING)), dtype=bool)
        if not blank.any():
            return frame
        odd = naming.as_index(column[blank])
        are_nodes = self._are_known(odd) if self.known else ~odd.duplicated(keep=False)
        blank[blank] = ~are_nodes | (odd == "")
        if blank.all():
            raise InputError("no row names a node; give ", Option("node_column"))
        if blank.any():
            words = "Skipped {count:#row} without a node, the first in line {line}."
            count, line = int(blank.sum()), frame.index[blank.argmax()]
            self.sheet.source.note(Note("rows-without-node", words, count=count, line=line))
        return frame[~blank]

    def _nodes(self, column: pd.Series, keep_packed: bool) -> pd.Index:
        if column.dtype.kind == "i":
            return naming.as_index(cells.as_names(column, whole=column.min() >= 0))
        is_text = is_packed(column) and not cells.are_whole([column.iloc[0]])
        if is_text and not column.str.startswith("'").any():
            return index_of(packed(column), keep_packed=keep_packed)
        texts = text = cells.as_text(column)
        if "'" in "".join(text.tolist()):
            known = pd.Index(text).isin(self.known.get("", ()))
            texts = np.where(known, text, cells.each_distinct(text, cells.unescaped))
        return naming.as_index(cells.text_as_names(texts))

    def _translated(self, nodes: pd.Index, alias: str, graph: Graph) -> pd.Index:
        where = self.known[alias].get_indexer(naming.as_spelled(nodes))
        if (where < 0).any():
            unknown = quoted(nodes[where.argmin()])
            raise InputError(f"no node of the graph has the {alias} {unknown}")
        words = "Nodes were matched by their attribute {name!r}."
        self.sheet.source.note(Note("matched-by-attribute", words, name=alias))
        return graph.nodes[where]

    def _labels(self, column: pd.Series) -> NDArray[Any]:
        """NA is a missing label among numbers, and among names a group with a caution."""
        rows, values = pd.factorize(column, use_na_sentinel=False)
        spelled = cells.as_text(pd.Series(values, dtype=column.dtype))
        codes, texts = pd.factorize(cells.each_distinct(spelled, cells.unescaped))
        numeric = cells.are_numbers(texts)
        missing = [cells.is_missing(c) if numeric else c.casefold() in _NEVER_LABELS for c in texts]
        kept = texts[~np.array(missing)]
        self.sheet.source.note(*cells.odd_groups(kept, Option("drop_unlabelled", True)))
        labels = np.full(len(texts), None)
        labels[~np.array(missing)] = cells.text_as_names(kept)
        return naming.as_array(list(labels))[codes][rows]
