"""The nulls and alternatives of the community test, in words."""

from netevalues._utils.wording import count_of
from netevalues.networks.adapters.grouping import PartitionedGraph


def hypotheses(
    null: str, data: PartitionedGraph, weighted: bool, searched: bool
) -> tuple[str, str]:
    """The null and the alternative for a graph of this kind."""
    layers, given = data.counts.row_sizes is not None, data.links and data.links.given
    known = f"the {count_of(len(given.names), 'known group')}" if given else ""
    if null == "labels":
        strata = [*([f"each of {known}"] if given else []), *(["each layer"] if layers else [])]
        within = f", within {' and '.join(strata)}" if strata else ""
        what = "links or their weights" if weighted else "links"
        return (
            f"The graph is as it is, and the labels fall on its nodes at random{within}.",
            f"The {what} depend on the labels of their ends.",
        )
    if null == "er":
        pairs = "pairs across the two layers" if layers else "pairs of nodes"
        model = f"within and between each of {known}" if given else "(Erdős–Rényi)"
        dealt = f", and weights fall at random on the links{' there' if given else ''}"
        what = "density or weight" if weighted else "density"
        return (
            f"Links fall uniformly at random on the {pairs} {model}{dealt if weighted else ''}.",
            f"The {what} of links depends on the groups of their ends (stochastic block model).",
        )
    kept = "degrees and mutual ties" if data.counts.directed else "degrees"
    kept = "layers and degrees" if layers else kept
    kept += f", and this many links within and between each of {known}," if given else ""
    # A search also draws on parts that do not keep the classes.
    classes = "" if searched else " (given the links between classes of degree)"
    heavy = f"{classes}, and a weight is the product of its ends' strengths and lognormal noise"
    return (
        f"Every simple graph with these {kept} is equally likely{heavy if weighted else ''}.",
        "Links favour or avoid some pairs of groups beyond what the degrees explain.",
    )
