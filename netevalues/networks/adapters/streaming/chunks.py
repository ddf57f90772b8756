"""Edge lists that are read a chunk at a time, in memory that does not grow with the links."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import Any

from netevalues._utils.arrays import Ints, spans
from netevalues._utils.errors import InputError
from netevalues._utils.notes import Note, Noted
from netevalues._utils.progress import progress_bar
from netevalues._utils.threads import mapped
from netevalues.io.columns.cells import missing_nodes, odd_names
from netevalues.networks.data.keys import Reduction, pack
from netevalues.networks.data.streams import Counter, Stream, count_distinct
from netevalues.provenance.origin import Origin

from .numbering import Numbering, number_links
from .sorting import SortedRuns


@dataclass(frozen=True, eq=False)
class LinkChunks(Noted):
    """An edge list too large for memory, for `community_test` and `degree_heterogeneity_test`.

    Repeats are found exactly, also across chunks, at the cost of 8 bytes of temporary disk
    space for each link. The names of the nodes must fit in memory.

    Attributes
    ----------
    chunks
        A function that starts a pass over the links. Each chunk is (sources, targets) or
        (sources, targets, weights): arrays of names, in which 1 and "1" are different nodes.
    directed
        Whether a link from a to b differs from one from b to a. The degree test reads an
        undirected list as links from rows to columns.
    notes
        What was read. It is looked at after the pass, so a list may grow during it.
    origin
        The file, if there was one.

    Examples
    --------
    >>> import netevalues as ne
    >>> links = LinkChunks(lambda: [(["a", "b"], ["x", "x"]), (["a", "a"], ["x", "y"])])
    >>> ne.degree_heterogeneity_test(links).table.ones.tolist()
    [2, 1]
    """

    chunks: Callable[[], Iterable[Sequence[Any]]]
    directed: bool = False
    notes: Sequence[str] = ()
    origin: Origin | None = None


def _without_gaps(positions: Sequence[Any], count: Counter, *ends: Ints) -> Any:
    """`count`, once the numbers at the two `ends` have been overwritten with positions."""
    for position, end in zip((positions[0], positions[-1]), ends, strict=True):
        for span in () if position is None else spans(len(end), 2):
            end[span] = position.take(end[span])
    return count(*ends)


def _total(
    runs: SortedRuns, positions: Sequence[Any], keys: int, reduction: Reduction, count: Counter
) -> tuple[Any, Reduction]:
    total, links, count = None, 0, partial(_without_gaps, positions, count)
    for part, found in mapped(partial(count_distinct, count=count), runs.pieces()):
        total, links = part if total is None else total + part, links + found
    return total, reduction + Reduction(repeats=keys - links)


def _checked(chunk: Sequence[Any]) -> list[Any]:
    if len(chunk) not in (2, 3) or len({len(x) for x in chunk if x is not None}) > 1:
        raise InputError("a chunk must be (sources, targets) or with weights, all of one length")
    return [column for column in chunk if column is not None]


def _name_notes(nodes: Any) -> tuple[Note, ...]:
    """What is said of a file's names in memory."""
    return (*odd_names(nodes, "nodes"), *missing_nodes(nodes)) if nodes.dtype.kind in "OU" else ()


@contextmanager
def open_stream(links: LinkChunks, *, directed: bool, bipartite: bool) -> Iterator[Stream]:
    """Read the chunks once. The stream can be counted once, before the block ends."""
    layers = [Numbering() for _ in range(2 if bipartite else 1)]
    with ExitStack() as files:
        runs = SortedRuns(files, directed and not bipartite)
        key_count, reduction = 0, Reduction()
        with progress_bar("Reading", None, " links") as bar:
            for chunk in map(_checked, links.chunks()):
                keys, dropped = pack(
                    *number_links(chunk, layers), ordered=directed, loops=bipartite
                )
                runs.add(keys)
                key_count, reduction = key_count + len(keys), reduction + dropped
                bar.update(len(chunk[0]))
        names, positions = zip(*(layer.finish(not bipartite) for layer in layers), strict=True)
        total = partial(_total, runs, positions, key_count, reduction)
        odd = chain(*map(_name_notes, names)) if links.origin else ()
        notes = (*links.notes, *dict.fromkeys(odd))
        table = None if bipartite else layers[0].table or None
        yield Stream(names[0], names[-1], total, directed, notes, links.origin, table=table)
