"""The nulls and alternatives of the community test, in words."""

from netevalues.networks.data.blocks import BlockCounts


def hypotheses(null: str, counts: BlockCounts, weighted: bool) -> tuple[str, str]:
    """The null and the alternative for a graph of this kind."""
    layers = counts.row_sizes is not None
    if null == "er":
        pairs = "pairs across the two layers" if layers else "pairs of nodes"
        dealt = ", and weights fall at random on the links" if weighted else ""
        what = "density or weight" if weighted else "density"
        return (
            f"Links fall uniformly at random on the {pairs} (Erdős–Rényi){dealt}.",
            f"The {what} of links depends on the groups of their ends (stochastic block model).",
        )
    kept = "degrees and mutual ties" if counts.directed else "degrees"
    kept = "layers and degrees" if layers else kept
    heavy = ", as are the heavy links given their nodes' strengths" if weighted else ""
    return (
        f"Every simple graph with these {kept} is equally likely{heavy}.",
        "Links favour or avoid some pairs of groups beyond what the degrees explain.",
    )
