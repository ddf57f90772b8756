"""Networks on the same nodes, as an array of subjects × links."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from netevalues._utils.arrays import Floats, Ints, without_repeats
from netevalues._utils.errors import InputError, Option
from netevalues._utils.hashing import as_digest, mixed
from netevalues._utils.names import as_index, as_spelled, canonical_order
from netevalues._utils.notes import Note, as_note, caution, without_code
from netevalues._utils.wording import listed, show
from netevalues.engine.dealing.comparison import check_size
from netevalues.networks.adapters.conversion import NetworkKind, joined, read_network
from netevalues.networks.adapters.inputs.libraries import is_graph
from netevalues.networks.adapters.inputs.matrices import ENOUGH_LINKS
from netevalues.networks.data.graph import Graph
from netevalues.networks.data.keys import as_reals
from netevalues.provenance.origin import Origin
from netevalues.provenance.repeats import IDENTIFYING, Fingerprint, Provenance

_OF_DIRECTIONS = ("triangular-matrix", "asymmetric-matrix")  # a cohort's are settled as a whole
_OF_WEIGHTS = ("weights-ignored", "negative-weights")
_ALL_ALIKE = caution(
    "all-alike",
    "Every subject has the very same links, so there is nothing to compare.",
    "If only their weights differ, use the weights.",
)
_ROUNDING = 1e-6  # of the largest weight: mirrored entries differ by this in single precision


@dataclass(frozen=True, eq=False)
class Cohort:
    """The `values` of each subject on every link, from `source` to `target`, that any one has."""

    subjects: pd.Index
    nodes: pd.Index
    source: Ints
    target: Ints
    values: Floats
    directed: bool
    weighted: bool
    notes: tuple[str, ...]
    sources: tuple[Provenance, ...]

    def pairs(self) -> tuple[Ints, int]:
        """The place of each link among all pairs of nodes, and the number of those."""
        count = len(self.nodes)
        if self.directed:
            return self.source * count + self.target, count**2
        return self.target * (self.target - 1) // 2 + self.source, count * (count - 1) // 2


def by_subject(networks: Any) -> tuple[pd.Index, list[Any]]:
    """The names of the subjects, and the network of each."""
    if isinstance(networks, Mapping) and not is_graph(networks):
        return as_index(networks.keys()), list(networks.values())
    if isinstance(networks, np.ndarray) and networks.dtype.kind != "O":
        if networks.ndim != 3 or networks.shape[1] != networks.shape[2]:
            raise InputError(
                f"the array has shape {networks.shape}; give subjects × nodes × nodes (if the "
                "subjects come last, np.moveaxis(array, -1, 0)). Time series must first be made "
                "into networks, and matrices of two layers go in a list"
            )
    elif (
        is_graph(networks) or isinstance(networks, str | pd.DataFrame) or not np.iterable(networks)
    ):
        raise InputError(
            f"networks is a single {type(networks).__name__}; give a list or dict with a network "
            "for each subject, or an array of subjects × nodes × nodes"
        )
    networks = list(networks)
    return pd.RangeIndex(len(networks)), networks


class _Subject(NamedTuple):
    """What is kept of one network. If it is `symmetric`, `matrix` is its upper triangle."""

    nodes: pd.Index
    nodes_declared: bool
    matrix: sparse.csr_matrix
    symmetric: bool
    notes: tuple[str, ...]
    origin: Origin | None


def _matrix(graph: Graph, repeats: bool) -> sparse.csr_matrix:
    """The weights. An undirected link stands both ways, however it was listed."""
    links, size = graph.entries or graph, len(graph.nodes)
    weights, kept = getattr(links, "weights", None), links.source != links.target
    values = np.ones(kept.sum()) if weights is None else as_reals(weights)[kept].astype(float)
    if not np.isfinite(values).all():
        raise InputError("a weight is not finite; give a number, with 0 for no link")
    matrix = sparse.csr_matrix((values, (links.source[kept], links.target[kept])), (size, size))
    matrix.eliminate_zeros()
    if not graph.directed and ((matrix != 0) != (matrix.T != 0)).nnz:
        matrix = (matrix + matrix.T).tocsr()
    return matrix if repeats or (values != 1).any() else matrix.sign()


def _subject(name: Hashable, network: Any, weight: bool | str) -> _Subject:
    if isinstance(network, np.ndarray) and network.ndim == 2 and len(network) == len(network.T):
        network = network.copy()
        np.fill_diagonal(network, 0)  # correlations often have NaN or infinity there
        network = sparse.csr_matrix(network) if len(network) == 2 else network  # no edge list
    how = NetworkKind(None, None, weight)
    try:
        graph = joined(read_network(network, how), how)
        matrix = _matrix(graph, repeats=bool(weight))
    except InputError as error:
        raise InputError(f"subject {show(name)}: ", *error.parts) from None
    symmetric = not matrix.nnz or abs(matrix - matrix.T).max() <= _ROUNDING * abs(matrix).max()
    kept = sparse.triu(matrix, format="csr") if symmetric else matrix
    return _Subject(graph.nodes, graph.nodes_declared, kept, symmetric, graph.notes, graph.origin)


def _shared_nodes(subjects: pd.Index, graphs: list[_Subject]) -> tuple[pd.Index, list[Note]]:
    """All the nodes, matched as text. Only an edge list may lack some: it hides isolated ones."""
    named = {x: y for g in graphs for x, y in zip(as_spelled(g.nodes), g.nodes, strict=True)}
    names = list(named.values())
    if not graphs[0].nodes_declared:  # the order in which an edge list meets them means nothing
        keys = [int(x) if x.isdecimal() and len(x) < 19 else x for x in named]
        names = [names[at] for at in canonical_order(keys)]
    nodes = as_index(names)
    short = [at for at, graph in enumerate(graphs) if len(graph.nodes) < len(nodes)]
    for at in short:
        if graphs[at].nodes_declared or 2 * len(graphs[at].nodes) <= len(nodes):
            absent = as_spelled(nodes).difference(as_spelled(graphs[at].nodes), sort=False)
            raise InputError(
                f"subject {show(subjects[at])} lacks {len(absent):,} of the {len(nodes):,} nodes "
                f"that others have ({listed(absent)}); give every network the same nodes under "
                "the same names, isolated ones included"
            )
    note = caution(
        "nodes-absent",
        "The edge lists of {count:#subject} ({names:listed}) lack some of the {nodes:,} nodes, "
        "which are taken as isolated there.",
        "If they were not measured, or are named otherwise, mend the lists.",
        count=len(short),
        names=subjects[short],
        nodes=len(nodes),
    )
    return nodes, [note] if short else []


def _mixed_directions(subjects: pd.Index, graphs: list[_Subject]) -> list[Note]:
    these = subjects[[x.symmetric and x.matrix.nnz >= ENOUGH_LINKS for x in graphs]]
    those = subjects[[not x.symmetric for x in graphs]]
    note = caution(
        "mixed-directions",
        "Some networks are symmetric ({these:listed}) and others are not ({those:listed}), which "
        "alone can set subjects apart.",
        "Store them all in the same way.",
        these=these,
        those=those,
    )
    return [note] if len(these) and len(those) else []


def _links(graph: _Subject, spelled: pd.Index, directed: bool) -> tuple[Ints, Floats]:
    """The weights of a subject, and their cells in the matrix of all the `spelled` nodes."""
    cells = (
        graph.matrix + graph.matrix.T if directed and graph.symmetric else graph.matrix
    ).tocoo()
    places = spelled.get_indexer(as_spelled(graph.nodes)).astype(np.int64)
    ends = places[cells.row], places[cells.col]
    rows, columns = ends if directed else (np.minimum(*ends), np.maximum(*ends))
    return rows * len(spelled) + columns, cells.data


def _sources(
    subjects: pd.Index, graphs: list[_Subject], values: Floats, links: Ints
) -> tuple[Provenance, ...]:
    """Each subject's file and digest. Subjects that differ on few links may be equal by chance."""
    changes = np.count_nonzero(values[1:] != values[:-1], axis=1)
    nats = np.log(max(len(np.unique(values[0])), 2))
    identifying = bool(changes.any() and np.median(changes[changes > 0]) * nats >= IDENTIFYING)
    sources, first = [], dict[str, int]()
    for at, (graph, row) in enumerate(zip(graphs, values, strict=True)):
        bits = row.astype(np.float32).view(np.int32)
        digest = as_digest("subject", int(mixed(links + bits)[row != 0].sum()))
        if identifying and first.setdefault(digest, at) != at:
            raise InputError(
                f"subjects {show(subjects[first[digest]])} and {show(subjects[at])} have the very "
                "same network, and a subject may count only once; leave one out"
            )
        fingerprint = Fingerprint((digest,), identifying=identifying)
        sources.append(Provenance("comparison", graph.origin, fingerprint, "", not identifying))
    return tuple(sources)


def _notes(subjects: pd.Index, graphs: list[_Subject], weighted: bool) -> list[Note]:
    """What the readers said: the first note of each kind, with its subject."""
    first: dict[str, Note] = {}
    for name, graph in zip(subjects, graphs, strict=True):
        for note in without_code(graph.notes, *_OF_DIRECTIONS, *_OF_WEIGHTS * weighted):
            words = f"Subject {name}: {note}"
            first.setdefault(note.code, as_note(words, note.code, caution=note.level == "caution"))
    return list(first.values())


def as_cohort(subjects: pd.Index, networks: list[Any], weight: bool | str | None) -> Cohort:
    """Line up the links of the `networks`. With `weight=None`, weights count if there are any."""
    graphs = [_subject(*pair, weight or False) for pair in zip(subjects, networks, strict=True)]
    nodes, notes = _shared_nodes(subjects, graphs)
    directed, spelled = not all(x.symmetric for x in graphs), as_spelled(nodes)
    cells = np.empty(0, dtype=np.int64)
    for graph in graphs:
        merged = np.sort(np.append(cells, _links(graph, spelled, directed)[0]), kind="stable")
        cells = without_repeats(merged)
        check_size(len(graphs), len(cells), "subject", "join nodes into regions, or test a part")
    if not len(cells):
        raise InputError("no network has a link; check that they were read as meant")
    values, (source, target) = np.zeros((len(graphs), len(cells))), np.divmod(cells, len(nodes))
    for row, graph in zip(values, graphs, strict=True):
        own, weights = _links(graph, spelled, directed)
        row[np.searchsorted(cells, own)] = weights
    weighted = bool(((values != 0) & (values != 1)).any())
    if weight and not weighted:
        cause = "the links have no weights other than 1; leave out "
        raise InputError(cause, Option("weight", flag="--weighted"))
    hashes = pd.util.hash_array(spelled.to_numpy(dtype=object)).view(np.int64)
    links = hashes[source] * hashes[target] + directed * hashes[source]
    sources = _sources(subjects, graphs, values, links)
    if weighted and weight is not None and not weight:
        values, weighted = (values != 0).astype(float), False
    notes += [_ALL_ALIKE] if (values == values[0]).all() else []
    notes += [*_mixed_directions(subjects, graphs), *_notes(subjects, graphs, weighted)]
    return Cohort(
        subjects, nodes, source, target, values, directed, weighted, tuple(notes), sources
    )
