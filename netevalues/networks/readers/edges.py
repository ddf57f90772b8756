"""Edge lists: their links a block at a time, and what their comments declare."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netevalues._utils import names as naming
from netevalues._utils.arrays import Ints
from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note, caution
from netevalues._utils.packed_text import is_packed
from netevalues._utils.wording import count_of, listed, quoted
from netevalues.io.columns import cells
from netevalues.io.tabular.delimited import Sheet, joined
from netevalues.io.tabular.header import check_two_columns, settle_header
from netevalues.networks.adapters.inputs.edge_lists import all_positive
from netevalues.networks.data.graph import resolve_direction
from netevalues.networks.detect.checks import lost_direction, mutual_share
from netevalues.networks.detect.edge_columns import GAPS_ARE_LINKS, find_columns, gaps_are_links
from netevalues.networks.detect.headings import is_header

from .edge_header import has_header
from .records import (
    AS_DIRECTED,
    MIXED,
    UNWEIGHTED,
    NetworkOptions,
    declared_count,
    is_relation,
    note_relation,
)

Names = NDArray[Any]
Chunk = tuple[Names, Names, NDArray[np.float64] | None]

_KONECT = re.compile(r"%\s*(sym|asym|bip)\s+\w+\s*")
_KONECT_SIZES = re.compile(r"%\s*([0-9]+)\s+([0-9]+)\s+([0-9]+)\s*")
_SNAP_SIZES = re.compile(r"#\s*Nodes:\s*[0-9]+,?\s+Edges:\s*([0-9]{1,18})")


def konect_kind(sheet: Sheet) -> str | None:
    """The word sym, asym or bip, if the file starts as those of the KONECT collection do."""
    found = _KONECT.fullmatch(sheet.comments[0]) if sheet.comments else None
    return found[1] if found else None


class EdgeFile:
    """An edge list whose header and columns are settled, and whose links are not read yet.

    Attributes
    ----------
    sizes
        How many nodes a KONECT file declares for either end, numbered from 1; otherwise None.
    """

    keywords = (  # the options that bear on how it is read
        *("source_column", "target_column", "weight_column", "relation_column", "relation"),
        *("directed", "header", "separator", "skip_rows", "skip_missing"),
    )

    def __init__(self, sheet: Sheet, options: NetworkOptions) -> None:
        self.sheet, self.konect = sheet, konect_kind(sheet)
        check_two_columns(sheet, "an edge list", " or ", Option("format"))
        commented = None if self.konect else sheet.commented_header(is_header)
        self.table = settle_header(
            sheet,
            options.header,
            lambda: not self.konect and has_header(sheet, options, commented=bool(commented)),
            commented,
        )
        self.columns = find_columns(self.table, options, konect=bool(self.konect))
        sheet.source.note(*self.columns.cautions)
        self.ends = (self.columns.source, self.columns.target)
        self._missing = ("", *cells.WRITTEN_FOR_MISSING) if options.skip_missing else ()
        self._whole = cells.are_whole({*self.table.rows[:, self.ends].flat} - {*self._missing})
        self.sizes: tuple[int, int] | None = None
        self._declared_links = 0
        if self.konect and (found := _KONECT_SIZES.fullmatch("".join(sheet.comments[1:2]))):
            self._declared_links = int(found[1][:19])
            sources, targets = declared_count(found[2]), declared_count(found[3])
            self.sizes = sources, targets if self.konect == "bip" else sources
        self._relation, self._mutual = options.relation, False
        self._type = self.columns.direction
        self._directed = {"sym": False, "asym": True}.get(self.konect or "")
        if self._type is not None:
            self._directed = self.table.rows[0, self._type].casefold() == "directed"

    @property
    def two_layers(self) -> bool:
        """Whether the format declares that the sources and the targets are other nodes."""
        return self.konect == "bip"

    @property
    def kind(self) -> str:
        """The format, the header and the columns, in words."""
        parts = [self.sheet.kind, self.table.header_note]
        parts.append("links from {} to {}".format(*map(self.table.describe, self.ends)))
        if self.columns.weight is not None:
            parts.append(f"weights in {self.table.describe(self.columns.weight)}")
        return f"{'a KONECT' if self.konect else 'an'} edge list ({', '.join(parts)})"

    def chunks(self, *, packed: bool = False) -> Iterator[Chunk]:
        """The sources, the targets and any weights, in chunks of bounded size.

        With `packed`, names that are plain text may come in pyarrow's arrays.
        """
        return map(self._chunk, self._blocks(self.columns.weight, packed=packed))

    def column(self, at: int) -> pd.Series:
        """Another column, with a cell for each link."""
        return joined(list(self._blocks(at)))[at]

    def read(self, *, amounts: bool = True) -> Chunk:
        """All the links at once. With `amounts`, the only column that could hold weights does."""
        at, parts, values = self.columns.amount if amounts else None, [], []
        for block in self._blocks(self.columns.weight, at, packed=True):
            parts.append(self._chunk(block))
            values += [] if at is None else [all_positive(block[at].to_numpy())]
        sources, targets, weights = zip(*parts, strict=True)
        if values and all(each is not None for each in values):
            self.columns, weights = replace(self.columns, weight=at), tuple(values)
        weight = None if weights[0] is None else np.concatenate(weights)
        return naming.end_to_end(sources), naming.end_to_end(targets), weight

    def number(self, *ends: Names, side: int = 0) -> tuple[pd.Index, list[Ints]]:
        """The nodes at these ends of the links, and the ends as positions among them."""
        if self.sizes:
            return pd.RangeIndex(1, self.sizes[side] + 1), [end - 1 for end in ends]
        nodes, positions = naming.number_names(*ends)
        if nodes.dtype.kind != "i":
            nodes = naming.as_spelled(nodes)
            self.sheet.source.note(*cells.odd_names(nodes, "nodes"), *cells.missing_nodes(nodes))
        return nodes, positions

    def direction(self, directed: bool | None) -> bool:
        """Whether to read the links as directed, given the format and the user's wish."""
        if self.konect == "bip":
            raise InputError(
                "it is marked as bipartite, with both layers numbered from 1, so it is no graph; "
                "read it with read_bipartite (netevalues degrees)"
            )
        if directed is False:
            self.ignore_direction()
        if self._type is not None and directed:
            self._mutual = True
            self._directed = "directed" in map(str.casefold, self.table.rows[:, self._type])
        if self._directed is None:
            return bool(directed)
        return resolve_direction(self._directed, directed)

    def check_direction(self, source: Ints, target: Ints, weights: Names | None = None) -> None:
        """Caution if nothing declares the links undirected, and they look like arcs."""
        if self._directed is None:
            labels = [*(self.table.names[at] for at in self.ends), *self.sheet.comments]
            self.sheet.source.note(*lost_direction(mutual_share(source, target, weights), labels))

    def ignore_direction(self) -> None:
        """Allow directed and undirected links side by side."""
        self._type = None

    def check_two_layers(self) -> None:
        """Refuse to read as bipartite what the format declares to be a graph."""
        if self.konect in ("sym", "asym"):
            raise InputError(
                f"it is marked as {self.konect!r}, a graph and not two layers; ", *AS_DIRECTED
            )
        self.ignore_direction()

    def _blocks(self, *others: int | None, packed: bool = False) -> Iterator[pd.DataFrame]:
        """The rows that are links of the wanted relation, with their ends and `others`."""
        kinds = None if self._relation is None else self.columns.relation
        wanted = [at for at in (*self.ends, *others, self._type, kinds) if at is not None]
        count, found, lacking = 0, False, 0
        for block in self.sheet.blocks(self.table.header, wanted, packed=packed):
            block = self._without_repeated_header(block)
            count += len(block)
            if self._missing:
                gaps = [pd.Index(cells.as_text(block[at])).isin(self._missing) for at in self.ends]
                lacking += int((gaps[0] | gaps[1]).sum())
                block = block[~(gaps[0] | gaps[1])]
            if kinds is not None:
                block = block[is_relation(cells.as_text(block[kinds]), str(self._relation))]
            if len(block):
                found = True
                yield self._as_arcs(block)
        self._check_count(count)
        if lacking == count:
            raise InputError("no row has both ends of a link; choose other columns")
        if lacking:
            words = "Skipped {count:#row} in which an end is missing."
            self.sheet.source.note(Note("rows-without-end", words, count=lacking))
        if kinds is not None:
            names = sorted(self.table.columns[kinds].distinct)
            note_relation(self.sheet.source, str(self._relation), names, found)

    def _chunk(self, block: pd.DataFrame) -> Chunk:
        return self._names(block, 0), self._names(block, 1), self._weights(block)

    def _as_arcs(self, block: pd.DataFrame) -> pd.DataFrame:
        """The rows, and on request each undirected one among arcs once more, turned round."""
        if self._type is None:
            return block
        kinds = cells.each_distinct(cells.as_text(block[self._type]), str.casefold)
        if not (other := (kinds == "directed") != self._directed).any():
            return block
        if not (self._mutual and self._directed):
            raise InputError(f"line {block.index[other.argmax()]}", *MIXED)
        turned = block[other].rename(columns=dict(zip(self.ends, self.ends[::-1], strict=True)))
        return joined([block, turned])

    def _without_repeated_header(self, block: pd.DataFrame) -> pd.DataFrame:
        if not self.table.header or block[self.ends[0]].dtype.kind in "iufM":
            return block
        matches = (_equals(block[at], self.sheet.first[at]) for at in self.ends)
        if (source := next(matches)).any() and (repeats := source & next(matches)).any():
            self.sheet.source.note(Note("repeated-header", "Skipped rows that repeat the header."))
            return block[~repeats]
        return block

    def _names(self, block: pd.DataFrame, side: int) -> Names:
        column = block[self.ends[side]]
        if is_packed(column) and not (self._whole or self.sizes):
            return column.array
        names = cells.as_names(column, self._whole)
        if names.dtype == object:
            self._check_cells(cells.as_text(column), block.index, side)
        if self.sizes:
            size = self.sizes[side]
            if names.dtype == object or not 1 <= names.min() <= names.max() <= size:
                at = next(i for i, n in enumerate(names.tolist()) if not _within(n, size))
                raise InputError(
                    f"line {block.index[at]} has node {quoted(names[at])}, but the file "
                    f"declares nodes 1 to {size}; correct or delete its second line"
                )
        return names

    def _check_cells(self, texts: Names, lines: pd.Index, side: int) -> None:
        if not all(texts):
            line, column = lines[list(texts).index("")], self.table.describe(self.ends[side])
            cause = f"line {line} has no node in {column}; complete it, or skip all such rows with "
            raise InputError(cause, Option("skip_missing", True))
        if "\n" in "".join(texts):
            line, name = next(pair for pair in zip(lines, texts, strict=True) if "\n" in pair[1])
            raise InputError(f"line {line}: the name {quoted(name)} spans lines; check the quotes")

    def _weights(self, block: pd.DataFrame) -> NDArray[np.float64] | None:
        if self.columns.weight is None:
            return None
        try:
            weights = cells.as_weights(block[self.columns.weight])
        except InputError as error:
            raise InputError(*error.parts, *UNWEIGHTED) from None
        if np.isnan(weights).any() and gaps_are_links(self.table.names[self.columns.weight]):
            self.sheet.source.note(GAPS_ARE_LINKS)
            return np.where(np.isnan(weights), 1.0, weights)
        if np.isnan(weights).any():
            line = block.index[np.isnan(weights).argmax()]
            raise InputError(f"line {line} has no weight; give it one", *UNWEIGHTED)
        return weights

    def _check_count(self, count: int) -> None:
        if not count:
            raise InputError(f"there are no links below the header {listed(self.sheet.first)}")
        if count < self._declared_links:
            raise InputError(
                f"it declares {count_of(self._declared_links, 'link')} but holds {count}, so it is "
                "cut short; if that is intended, delete its second line"
            )
        claim = _SNAP_SIZES.search("\n".join(self.sheet.comments))
        if claim and count < int(claim[1]):
            words = (
                "A comment speaks of {said} links but the file holds {count}: it may be cut short."
            )
            self.sheet.source.note(caution("cut-short", words, said=int(claim[1]), count=count))


def _equals(column: pd.Series, text: str) -> NDArray[np.bool_]:
    return np.asarray((column if is_packed(column) else cells.as_text(column)) == text, bool)


def _within(name: Any, size: int) -> bool:
    return isinstance(name, int) and 1 <= name <= size
