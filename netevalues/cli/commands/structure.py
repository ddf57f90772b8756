"""`netevalues structure`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click import option

import netevalues as ne
from netevalues.cli import options, values
from netevalues.cli.given import as_file, given_flags, read_given
from netevalues.cli.network_flags import network_files
from netevalues.cli.running import Run
from netevalues.cli.values import Choice

if TYPE_CHECKING:
    from netevalues.networks.structure.api import Layer, Null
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
    "--null",
    type=Choice("degree", "abundance"),
    default="degree",
    help="Keep the degrees (the default), or deal the counts of a matrix to its cells at random, "
    "keeping the totals of its rows and columns.",
)
@given_flags
@option(
    "--layer",
    type=Choice("rows", "columns"),
    default="rows",
    help="Whose pairs the C-score is over.",
)
@options.seed
@option(
    "--effort",
    type=values.positive,
    metavar="SWAPS",
    default="100",
    help="Swaps per link against fixed degrees; by default 100. Against abundance, about ten "
    "times as many webs are drawn.",
)
@options.testing_without_priors
@options.exact_pvalue
@network_files
@option("--layer-attribute", metavar="NAME", help="The node attribute that tells the two layers.")
def structure(
    run: Run,
    file: Path,
    statistic: "StatisticName",
    null: "Null",
    given: str | None,
    given_column: str | None,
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
    netevalues structure visits.csv --statistic cooccurrence --null abundance
    netevalues structure friends.gml --statistic triangles --given classroom
    """
    run.check([file, as_file(given) or file])
    if run.prior or run.learn:
        raise ne.InputError("this test has a prior of its own; leave out --prior and --learn")
    if run.exact_pvalue and null != "abundance":
        raise ne.InputError("only --null abundance has an exact p-value; leave out --exact-pvalue")
    from netevalues.networks.readers.large_files import open_network

    layers = None if statistic == "triangles" else True
    network = open_network(file, bipartite=layers, stream=False, **reading)
    known = read_given(given, given_column, network, encoding=reading["encoding"])
    run.finish(
        ne.structure_test(
            network, statistic, null=null, given=known, seed=seed, layer=layer, effort=effort
        )
    )
