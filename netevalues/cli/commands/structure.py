"""`netevalues structure`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click import option

import netevalues as ne
from netevalues.cli import options
from netevalues.cli.network_flags import network_files
from netevalues.cli.running import Run
from netevalues.cli.values import Choice

if TYPE_CHECKING:
    from netevalues.networks.structure.api import Layer
    from netevalues.networks.structure.statistics import StatisticName


@click.command()
@click.argument("file", type=options.INPUT)
@option(
    "--statistic",
    type=Choice("nestedness", "cooccurrence", "triangles"),
    required=True,
    help="NODF or the C-score of two layers, or the triangles of a graph.",
)
@option(
    "--layer",
    type=Choice("rows", "columns"),
    default="rows",
    help="Whose pairs the C-score is over.",
)
@options.swapping
@options.testing_without_priors
@network_files
@option("--layer-attribute", metavar="NAME", help="The node attribute that tells the two layers.")
def structure(
    run: Run,
    file: Path,
    statistic: "StatisticName",
    layer: "Layer",
    seed: int | None,
    effort: float,
    **reading: Any,
) -> None:
    """Is there nestedness, co-occurrence or clustering beyond the degrees?

    FILE is a bipartite network, or for triangles a graph. Flags from --format on are needed only
    where the file is ambiguous.

    \b
    netevalues structure pollinators.csv --statistic nestedness --plot nodf.png
    netevalues structure friends.gml --statistic triangles
    """
    run.check([file])
    if run.prior or run.learn:
        raise ne.InputError("this test has a prior of its own; leave out --prior and --learn")
    from netevalues.networks.readers.large_files import open_network

    layers = None if statistic == "triangles" else True
    network = open_network(file, bipartite=layers, stream=False, **reading)
    run.finish(ne.structure_test(network, statistic, seed=seed, layer=layer, effort=effort))
