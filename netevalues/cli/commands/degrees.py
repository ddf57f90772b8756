"""`netevalues degrees`."""

from pathlib import Path
from typing import Any

import click
from click import option

import netevalues as ne
from netevalues._utils.errors import InputError
from netevalues.cli import options
from netevalues.cli.network_flags import network_files
from netevalues.cli.running import Run
from netevalues.cli.values import Choice


@click.command()
@click.argument("file", type=options.INPUT)
@option(
    "--layer",
    type=Choice("rows", "columns"),
    default="rows",
    help="The nodes to test: by default the rows, which are an edge list's sources.",
)
@option(
    "--directed",
    is_flag=True,
    help="FILE is a directed graph: test its out-degrees (rows) or in-degrees (columns).",
)
@option("--undirected", is_flag=True, help="FILE is an undirected graph: test all its nodes.")
@option("--per-node", is_flag=True, help="Show which nodes stand out; --csv then saves that table.")
@options.seed
@options.testing
@options.exact_pvalue
@network_files
@option("--layer-attribute", metavar="NAME", help="The node attribute that tells the two layers.")
def degrees(
    run: Run,
    file: Path,
    layer: str,
    directed: bool,
    undirected: bool,
    per_node: bool,
    seed: int | None,
    **reading: Any,
) -> None:
    """Do the nodes of a layer or a graph differ in degree?

    FILE is a bipartite network: a labelled matrix or an edge list (text, Excel, Parquet, R), BIOM
    or a graph format. Flags from --format on are needed only where the file is ambiguous.

    \b
    netevalues degrees pollinators.csv --layer columns --plot degrees.png
    netevalues degrees citations.txt --directed
    netevalues degrees friends.csv --undirected --per-node
    """
    run.check([file])
    if directed + undirected + (reading["layer_attribute"] is not None) > 1:
        raise InputError(
            "a graph has no layers; give one of --directed, --undirected and --layer-attribute"
        )
    from netevalues.networks.readers.large_files import open_network

    one_set = directed or undirected
    network = open_network(
        file,
        bipartite=not one_set,
        directed=directed if one_set else None,
        stream=not undirected,
        **reading,
    )
    result = ne.degree_heterogeneity_test(
        network, layer=layer, prior=run.chosen_prior(), undirected=undirected, seed=seed
    )
    run.finish(result, result.nodes(run.level) if per_node else None)
