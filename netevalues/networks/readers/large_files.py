"""Leave a large edge list on disk, and read it a chunk at a time."""

import warnings
from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from typing import Any

import numpy as np

from netevalues._utils.names import as_array, number_names
from netevalues._utils.notes import Note
from netevalues._utils.wording import count_of
from netevalues.io.source import Source, blaming
from netevalues.io.tabular.sheets import is_binary_table
from netevalues.networks.adapters.streaming.chunks import LinkChunks
from netevalues.networks.data.bipartite import Bipartite
from netevalues.networks.data.graph import Graph
from netevalues.provenance.origin import PathLike

from .bipartite import as_read_bipartite
from .edges import EdgeFile, Names
from .graphs import as_read_graph
from .parsing import Parsed, parsed
from .records import NetworkOptions

LARGE_FILE = 2**25  # bytes of text, about three million links
_FIRST = 25_000  # links
_PACKING = 8  # roughly how much gzip and Parquet shrink an edge list


def open_network(
    path: PathLike,
    *,
    bipartite: bool | None,
    stream: bool = True,
    **keywords: Any,
) -> Graph | Bipartite | LinkChunks:
    """As `read_graph` or `read_bipartite`; with `stream` a large edge list stays on disk.

    If `bipartite` is None, the file gives two layers where it declares them, and else a graph.
    """
    options = NetworkOptions(bipartite=bipartite, **keywords)
    with parsed(path, options) as (source, found):
        declared = bipartite is None and found.two_layers  # chunks do not tell of their layers
        if declared or not (stream and isinstance(found, EdgeFile) and _is_large(source)):
            return as_read_network(source, found, options)
        if bipartite:
            found.check_two_layers()
        directed = not bipartite and found.direction(options.directed)
        if not find_spec("pyarrow"):
            advice = "A file of this size is read sooner with pyarrow: run `pip install pyarrow`."
            warnings.warn(advice, RuntimeWarning, stacklevel=2)
        notes: list[str] = []
        chunks = partial(_chunks, path, found, notes, not bipartite and options.directed is None)
        return LinkChunks(chunks, directed, notes, source.origin())


def as_read_network(source: Source, found: Parsed, options: NetworkOptions) -> Graph | Bipartite:
    """The graph or the two layers in a parsed file."""
    declared = found.two_layers or options.layer_attribute is not None
    two_layers = declared if options.bipartite is None else options.bipartite
    return (as_read_bipartite if two_layers else as_read_graph)(source, found, options)


def _is_large(source: Source) -> bool:
    dense = source.is_packed or is_binary_table(source)
    return source.path.stat().st_size * (_PACKING if dense else 1) > LARGE_FILE


def _chunks(
    path: PathLike, file: EdgeFile, notes: list[str], unsaid: bool
) -> Iterator[tuple[Names, ...]]:
    """One pass over the links, which ends by filling in the `notes`.

    If their direction was left `unsaid`, the first links are checked for one.
    """
    count, seen = 0, [np.zeros(size + 1, dtype=bool) for size in file.sizes or ()]
    if seen and file.konect != "bip":
        seen[1] = seen[0]
    with blaming(path):
        for source, target, weights in file.chunks(packed=True):
            if unsaid and not count:
                _, (first, second) = number_names(*(as_array(x[:_FIRST]) for x in (source, target)))
                file.check_direction(first, second, None if weights is None else weights[:_FIRST])
            count += len(source)
            for marks, end in zip(seen, (source, target), strict=False):
                marks[end] = True
            yield (source, target) if weights is None else (source, target, weights)
    for side, marks in enumerate(seen):
        # A link of weight zero is the only way to tell the counter of a node without links.
        if len(lone := np.flatnonzero(~marks[1:]) + 1):
            marks[lone] = True
            words = "Each declared node without links entered as a zero weight."
            file.sheet.source.note(Note("lone-nodes", words))
            pair = (lone, np.ones_like(lone))
            yield pair[side], pair[1 - side], np.zeros(len(lone))
    notes[:] = file.sheet.source.report(f"{file.kind}: {count_of(count, 'row')}, a chunk at a time")
