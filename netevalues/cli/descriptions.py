"""How the file of each kind of data would be read, for `inspect`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from netevalues._utils.wording import count_of
from netevalues.networks.data.bipartite import Bipartite
from netevalues.networks.readers.edges import EdgeFile
from netevalues.networks.readers.large_files import as_read_network
from netevalues.networks.readers.parsing import parsed
from netevalues.networks.readers.partitions import read_partition
from netevalues.networks.readers.records import Grid, NetworkOptions
from netevalues.provenance.origin import PathLike
from netevalues.spikes.data.raster import Raster
from netevalues.spikes.data.trains import rows_words
from netevalues.spikes.readers.options import SpikeOptions
from netevalues.spikes.readers.reading import read_with
from netevalues.tables.readers.reading import read_table

_SHOWN = 5  # rows
_ROLES = ("source", "target", "weight", "relation")


@dataclass
class Description:
    """What a reader made of a file.

    Attributes
    ----------
    kind, shape
        The kind of data and its size, in words.
    rows
        The first rows as they were understood, below a row of headings.
    keywords
        The options that would change the reading.
    columns
        The column that was chosen for each role, unless the notes name them.
    has_two_layers
        Whether it is a network in which no source is also a target.
    """

    kind: str
    shape: str
    rows: list[list[str]]
    keywords: Sequence[str]
    notes: Sequence[str]
    columns: dict[str, str] = field(default_factory=dict)
    has_two_layers: bool = False


def _rows(columns: dict[str, Iterable[Any]]) -> list[list[str]]:
    rows = islice(zip(*columns.values(), strict=False), _SHOWN)
    return [list(columns), *(list(map(str, row)) for row in rows)]


def _shape(**counts: int) -> str:
    return ", ".join(count_of(count, noun) for noun, count in counts.items())


def describe_network(path: PathLike, **keywords: Any) -> Description:
    """Read the file as `open_network` does, and say how."""
    options = NetworkOptions(**keywords)
    with parsed(path, options) as (source, file):
        read = as_read_network(source, file, options)
    if isinstance(read, Bipartite):
        kind = "a bipartite network"
        shape = _shape(row=len(read.rows), column=len(read.columns), link=len(read.row))
        ends = {"row": (read.rows, read.row), "column": (read.columns, read.column)}
    else:
        kind = "a directed graph" if read.directed else "an undirected graph"
        shape = _shape(node=len(read.nodes), link=len(read.source))
        ends = {"source": (read.nodes, read.source), "target": (read.nodes, read.target)}
    rows = _rows({role: names[at[:_SHOWN]] for role, (names, at) in ends.items()})
    own = file.keywords if isinstance(file, Grid | EdgeFile) else ("weight_column",)
    found = Description(kind, shape, rows, ("format", *own), read.notes)
    found.has_two_layers = isinstance(read, Bipartite)
    if isinstance(file, EdgeFile):
        table, places = file.table, {role: getattr(file.columns, role) for role in _ROLES}
        found.columns = {role: table.describe(at) for role, at in places.items() if at is not None}
        if unused := [at for at in range(len(table.names)) if at not in places.values()]:
            found.columns["unused"] = ", ".join(map(table.describe, unused))
        sources, targets = (set(table.rows[:, at]) for at in file.ends)
        found.has_two_layers |= sources.isdisjoint(targets)
    return found


def describe_partition(path: PathLike, **keywords: Any) -> Description:
    """Read the file as `read_partition` does without a graph, and say how."""
    read = read_partition(path, **keywords)
    nodes = [f"number {at + 1}" for at in range(_SHOWN)] if read.nodes is None else read.nodes
    shape = _shape(node=len(read.labels), group=pd.Series(read.labels).nunique())
    rows = _rows({"node": nodes, "label": read.labels})
    own = ("node_column", "label_column", "partition_header")
    return Description("a partition", shape, rows, own, read.notes)


def describe_table(path: PathLike, **keywords: Any) -> Description:
    """Read the file with `read_table`, and say how."""
    read = read_table(path, **keywords)
    rows = _rows({"group": read.labels, "ones": read.ones, "size": read.sizes})
    roles = (f"{role}_column" for role in ("group", "outcome", "size", "weight"))
    own = ("format", "groups", *roles, "success", "header", "skip_rows")
    return Description("a 2×k table", _shape(group=len(read.ones)), rows, own, read.notes)


def describe_spikes(path: PathLike, encoding: str | None = None, **keywords: Any) -> Description:
    """Read the file as `read_spikes` does, and say how."""
    read = read_with(path, encoding, options := SpikeOptions(**keywords))
    units = rows_words(len(read.units), read.trials)
    if isinstance(read, Raster):
        kind, shape = "a raster", f"{units} × {count_of(read.n_bins, 'bin')}"
        heading, (rows, values) = "active bin", np.divmod(read.active[:_SHOWN], read.n_bins)
    else:
        kind, shape = "spike times", f"{count_of(len(read), 'spike')} of {units}"
        heading, rows = "time (s)", read.rows[:_SHOWN]
        values = np.char.mod("%.9g", read.times[:_SHOWN])
    table = _rows({"unit": read.units[rows // read.trials], heading: values})
    return Description(kind, shape, table, options.allowed, read.notes)
