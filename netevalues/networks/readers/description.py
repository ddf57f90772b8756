"""How the file of a network or a partition would be read."""

from typing import Any

import pandas as pd

from netevalues._utils.errors import Option
from netevalues._utils.wording import count_of
from netevalues.io.description import SHOWN_ROWS, Description
from netevalues.networks.data.bipartite import Bipartite
from netevalues.provenance.origin import PathLike

from .edges import EdgeFile
from .large_files import as_read_network
from .parsing import Parsed, parsed
from .partitions import read_partition
from .records import Grid, NetworkOptions


def describe_network(
    path: PathLike, *, bipartite: bool | None = None, **keywords: Any
) -> Description:
    """Read the file as `open_network` does, and say how."""
    options = NetworkOptions(bipartite=bipartite, **keywords)
    with parsed(path, options) as (source, found):
        network = as_read_network(source, found, options)
    if isinstance(network, Bipartite):
        kind, roles = "a bipartite network", ["row", "column"]
        sizes = {"row": network.rows, "column": network.columns, "link": network.row}
        ends = network.rows[network.row[:SHOWN_ROWS]], network.columns[network.column[:SHOWN_ROWS]]
    else:
        kind = "a directed graph" if network.directed else "an undirected graph"
        roles, sizes = ["source", "target"], {"node": network.nodes, "link": network.source}
        ends = (
            network.nodes[network.source[:SHOWN_ROWS]],
            network.nodes[network.target[:SHOWN_ROWS]],
        )
    shape = ", ".join(count_of(len(each), noun) for noun, each in sizes.items())
    rows = [roles, *([str(first), str(second)] for first, second in zip(*ends, strict=True))]
    settings = tuple(map(Option, ("format", *_keywords(found))))
    apart = isinstance(network, Bipartite) or (isinstance(found, EdgeFile) and _ends_differ(found))
    return Description(kind, shape, _columns(found), rows, settings, tuple(network.notes), apart)


def describe_partition(path: PathLike, **keywords: Any) -> Description:
    """Read the file as `read_partition` does without a graph, and say how."""
    found = read_partition(path, **keywords)
    labels = found.labels
    nodes = [f"number {at + 1}" for at in range(SHOWN_ROWS)] if found.nodes is None else found.nodes
    rows = [
        [str(node), str(label)] for node, label in zip(nodes, labels[:SHOWN_ROWS], strict=False)
    ]
    shape = f"{count_of(len(labels), 'node')}, {count_of(pd.Series(labels).nunique(), 'group')}"
    settings = tuple(map(Option, ("node_column", "label_column", "partition_header")))
    return Description("a partition", shape, {}, [["node", "label"], *rows], settings, found.notes)


def _ends_differ(file: EdgeFile) -> bool:
    sources, targets = (set(file.table.rows[:, at]) for at in file.ends)
    return sources.isdisjoint(targets)


def _columns(found: Parsed) -> dict[str, str]:
    if not isinstance(found, EdgeFile):
        return {}
    places = {
        role: getattr(found.columns, role) for role in ("source", "target", "weight", "relation")
    }
    chosen = {role: found.table.describe(at) for role, at in places.items() if at is not None}
    unused = [at for at in range(len(found.table.names)) if at not in places.values()]
    return chosen | ({"unused": ", ".join(map(found.table.describe, unused))} if unused else {})


def _keywords(found: Parsed) -> tuple[str, ...]:
    if isinstance(found, EdgeFile):
        roles = (f"{role}_column" for role in ("source", "target", "weight", "relation"))
        return *roles, "relation", "directed", "header", "separator", "skip_rows"
    return found.keywords if isinstance(found, Grid) else ("weight_column",)
