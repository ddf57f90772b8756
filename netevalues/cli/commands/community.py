"""`netevalues community`."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click import option

import netevalues as ne
from netevalues._utils.errors import InputError
from netevalues._utils.notes import Note
from netevalues._utils.wording import listed
from netevalues.cli import options, output, values
from netevalues.cli.given import as_file, given_flags, read_given
from netevalues.cli.network_flags import network_files
from netevalues.cli.running import Run
from netevalues.cli.values import Choice

if TYPE_CHECKING:
    from netevalues.networks.community.api import Null
    from netevalues.networks.community.procedure import Blocks

_PARTITION_READING = (
    "label_column",
    "node_column",
    "partition_header",
    "partition_separator",
    "partition_sheet",
    "partition_skip_rows",
)
_FROM_LEDGER = Note(
    "partition-from-ledger", "The partition is the one that the ledger found on an earlier graph."
)


def _zero_or_positive(text: str) -> float:
    return 0.0 if float(text) == 0 else values.positive(text)


@click.command()
@click.argument("graph", type=options.INPUT)
@option(
    "--partition",
    metavar="FILE_OR_ATTRIBUTE",
    help="The groups: a file of labels, or a node attribute. By default they are searched for.",
)
@given_flags
@option(
    "--inferred/--no-inferred",
    default=None,
    help="Pay for a partition that was found from this graph, as by Louvain. Without this flag, "
    "such a partition rejects even on noise.",
)
@option(
    "--null",
    type=Choice("er", "degree", "labels", "all"),
    default="er",
    help="Links fall uniformly (the default), or at random given the degrees. Start with all, "
    "which tests both and says what survives. With labels, the graph stays and the labels are "
    "dealt at random.",
)
@option(
    "--blocks",
    type=Choice("auto", "pairs", "planted", "groups"),
    default="auto",
    help="Compare every pair of groups, inside with between, or each group with the rest. "
    "The default averages all three.",
)
@option("--directed/--undirected", default=None, help="By default an edge list is undirected.")
@option(
    "--bipartite/--no-bipartite",
    default=None,
    help="Whether GRAPH is two layers, rows by columns; by default as the file says.",
)
@option("--weighted", is_flag=True, help="Also test whether links are heavier inside groups.")
@option("--drop-unlabelled", is_flag=True, help="Leave out nodes that have no label.")
@options.seed
@option(
    "--effort",
    type=_zero_or_positive,
    metavar="SWAPS",
    default="100",
    help="Swaps per link against fixed degrees; by default 100. With 0 the links are only "
    "counted, so a large file stays on disk.",
)
@option("--per-group", is_flag=True, help="Show which groups hold; --csv then saves that table.")
@option("--save-partition", type=options.OUTPUT, help="Save each node's group as CSV.")
@options.testing
@options.exact_pvalue
@network_files
@options.column("label", "the partition's labels")
@options.column("node", "the partition's nodes")
@option("--partition-header/--no-partition-header", default=None, help="As --header.")
@option("--partition-separator", help="As --separator, for the partition's file.")
@option("--partition-sheet", metavar="NAME", help="As --sheet.")
@option("--partition-skip-rows", metavar="ROWS", help="As --skip-rows.")
def community(
    run: Run,
    graph: Path,
    partition: str | None,
    given: str | None,
    given_column: str | None,
    inferred: bool | None,
    null: "Null",
    blocks: "Blocks",
    bipartite: bool | None,
    weighted: bool,
    drop_unlabelled: bool,
    seed: int | None,
    effort: float,
    per_group: bool,
    save_partition: Path | None,
    **reading: Any,
) -> None:
    """Do the links depend on groups of nodes?

    GRAPH is an edge list or adjacency matrix (text, Excel, Parquet, R), or GML, GraphML, GEXF,
    Pajek, MatrixMarket or .gt. Flags from --format on are needed only where a file is ambiguous;
    a column is given by its heading or its number from 1.

    \b
    netevalues community football.gml --partition value
    netevalues community edges.csv --partition nodes.csv --label-column class --null degree
    netevalues community edges.csv --partition nodes.csv --label-column sex --given class
    netevalues community edges.csv --save-partition found.csv --plot blocks.png
    """
    labels_file = as_file(partition)
    run.check(
        [graph, labels_file or graph, as_file(given) or graph], {"--save-partition": save_partition}
    )
    labels_reading = _labels_reading(reading, labels_file)
    from netevalues.networks.readers.large_files import open_network

    learned = _learned_partition(run) if partition is None else None
    groups: Any = partition if learned is None else learned
    counted_once = (null == "er" or effort == 0) and bool(labels_file or learned) and not weighted
    counted_once &= given is None and null != "labels"
    by_attribute = partition is not None and labels_file is None  # which only a graph has
    layers = False if by_attribute else bipartite
    network: Any = open_network(graph, bipartite=layers, stream=counted_once, **reading)
    if labels_file:
        groups = ne.read_partition(labels_file, graph=network, **labels_reading)
    elif partition is not None:
        _check_attribute(partition, network.attributes)
    result = ne.community_test(
        network,
        groups,
        null=null,
        blocks=blocks,
        inferred=inferred,
        prior=run.chosen_prior(),
        seed=seed,
        drop_unlabelled=drop_unlabelled,
        effort=effort,
        bipartite=bipartite,
        weight=weighted or None,
        given=read_given(given, given_column, network, labels_file, **labels_reading),
    )
    notes, files = [_FROM_LEDGER] if learned else [], {}
    if save_partition:
        files[save_partition] = _partition_csv(result.partition)
        if result.inferred:
            words = "To test {file} on this same graph, add --inferred."
            notes.append(Note("saved-partition", words, file=save_partition.name))
    result = replace(result, notes=(*result.notes, *notes))
    run.finish(result, result.groups(run.level) if per_group else None, files)


def _labels_reading(reading: dict[str, Any], labels_file: Path | None) -> dict[str, Any]:
    """Take the flags of the partition's file out of `reading`."""
    flags = {name: reading.pop(name) for name in _PARTITION_READING}
    for name, value in flags.items():
        if value is not None and labels_file is None:
            raise InputError(
                f"--{name.replace('_', '-')} applies to a file of labels; "
                "give --partition the name of an existing file"
            )
    return flags | {"encoding": reading["encoding"]}


def _learned_partition(run: Run) -> Mapping[Hashable, Hashable] | None:
    found = run.earlier.partition if run.learn and run.earlier is not None else None
    return found if found and len(set(found.values())) > 1 else None  # else search again


def _check_attribute(name: str, attributes: Mapping[Any, Any]) -> None:
    if name not in attributes:
        known = f"which has {listed(attributes)}" if attributes else "which has none"
        raise InputError(
            f"--partition {name!r} is neither a file nor a node attribute of the graph, {known}"
        )


def _partition_csv(partition: Mapping[Hashable, Hashable]) -> bytes:
    import pandas as pd

    nodes = pd.Index(list(partition), dtype=object, name="node")
    return output.as_csv(pd.DataFrame({"group": list(partition.values())}, index=nodes))
