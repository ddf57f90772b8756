"""Cytoscape's simple interaction format: a source, a relation and any number of targets."""

import numpy as np

from netevalues._utils.errors import InputError, Option
from netevalues._utils.names import as_index
from netevalues._utils.wording import quoted
from netevalues.io.columns.cells import text_as_names
from netevalues.io.source import Source
from netevalues.networks.readers.edges import EdgeFile
from netevalues.networks.readers.parsing import read_edges
from netevalues.networks.readers.records import Network, NetworkOptions, choose_relation, positions


def read_sif(source: Source, options: NetworkOptions) -> Network | EdgeFile:
    """The network. Tabs divide the names if there are any, and otherwise spaces do."""
    text = source.text()
    separator = "\t" if "\t" in text else None
    lines = {
        number: [cell.strip() for cell in line.split(separator) if cell.strip()]
        for number, line in enumerate(text.split("\n"), 1)
        if line.strip() and not line.startswith("# ")
    }
    if all(len(cells) <= 2 for cells in lines.values()):  # no relations: a plain edge list
        return read_edges(source, options)
    nodes, ends, relations = dict[str, None](), list[tuple[str, str]](), list[str]()
    for number, (first, *rest) in lines.items():
        if len(rest) == 1:
            raise InputError(
                f"line {number} has the relation {quoted(rest[0])} but no target; complete it, "
                "or if this is no SIF file give ",
                Option("format", "edges"),
            )
        nodes.update(dict.fromkeys([first, *rest[1:]]))
        ends += [(first, target) for target in rest[1:]]
        relations += rest[:1] * len(rest[1:])
    kept = choose_relation(source, relations, options.relation)
    names = as_index(text_as_names(np.array(list(nodes), dtype=object)))
    starts, targets = positions(list(nodes), ends)
    return Network("SIF", names, starts[kept], targets[kept], None)
