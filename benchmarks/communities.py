"""Evidence, power and false alarms of `community_test`, as Markdown tables.

    python benchmarks/communities.py            every study
    python benchmarks/communities.py power      one of them

Rows that need graph-tool are left out where it is not installed. `weak` and `rewired` need igraph.
"""

import argparse
import random
import time
from importlib.util import find_spec

import networkx as nx
import numpy as np
from scipy import stats

import netevalues as ne

PUBLISHED = {"karate": "club", "football": "value", "polbooks": "value", "polblogs": "value"}
WEAK = [  # nodes, groups, mean degree, and the share of links inside groups
    *[(40, 2, 6, 0.78), (40, 4, 6, 0.6), (120, 4, 8, 0.55), (120, 8, 8, 0.4), (200, 2, 10, 0.7)],
    *[(200, 8, 10, 0.37), (500, 4, 10, 0.5), (1000, 2, 10, 0.72), (1000, 8, 10, 0.37)],
    *[(2000, 2, 10, 0.67), (2000, 4, 8, 0.53)],
]


def row(*cells, header=False):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
    if header:
        print("|" + "---|" * len(cells))


def planted(nodes, groups, degree, noise, seed, partner=lambda group: group):
    """Random links, each from a group to its partner or, with chance `noise`, to any node."""
    rng, size, links = np.random.default_rng(seed), nodes // groups, nodes * degree // 2
    tails, anywhere = rng.integers(nodes, size=(2, links))
    aimed = partner(tails // size) * size + rng.integers(size, size=links)
    heads = np.where(rng.random(links) < noise, anywhere, aimed)
    return np.column_stack([tails, heads]), dict(enumerate(np.arange(nodes) // size))


def louvain(graph, seed):
    return nx.community.louvain_communities(graph, weight=None, seed=seed)


def by_graph_tool(graph, seed, least_groups=1):
    """The blocks of graph-tool's block model without degree correction, by node."""
    import graph_tool.all as gt

    gt.seed_rng(seed + 1)
    np.random.seed(seed)  # noqa: NPY002 (graph-tool also draws from numpy's global state)
    theirs = gt.Graph(directed=graph.is_directed())
    theirs.add_vertex(len(graph))
    theirs.add_edge_list(nx.convert_node_labels_to_integers(graph).edges)
    gt.remove_self_loops(theirs)
    state = gt.minimize_blockmodel_dl(
        theirs, state_args={"deg_corr": False}, multilevel_mcmc_args={"B_min": least_groups}
    )
    return dict(zip(graph, state.get_blocks().a.tolist(), strict=True))


def published():
    """ln e on the bundled graphs; for the degree null, the median and range over 20 seeds."""
    row("Graph", "Erdős–Rényi", "If inferred", "Degree null", "Seconds", header=True)
    for name, label in PUBLISHED.items():
        graph = getattr(ne.datasets, f"load_{name}")()
        plain, logs, seconds = ne.community_test(graph, label), [], []
        for seed in range(20):
            start = time.process_time()
            logs.append(ne.community_test(graph, label, null="degree", seed=seed).log_evalue)
            seconds.append(time.process_time() - start)
        spread = f"{np.median(logs):.0f} ({min(logs):.0f} to {max(logs):.0f})"
        figures = f"{plain.log_evalue:.0f}", f"{plain.log_evalue_if_inferred:.0f}"
        row(name, *figures, spread, f"{np.median(seconds):.2f}")


def search():
    """Penalised ln e of the partitions that each method finds, with their number of groups."""
    finders = {"Louvain": louvain, "graph-tool": by_graph_tool, "Ours": lambda graph, seed: None}
    if not find_spec("graph_tool"):
        del finders["graph-tool"]
    row("Graph", *finders, "Ours, degree null", header=True)
    for name in PUBLISHED:
        graph = getattr(ne.datasets, f"load_{name}")()
        results = [
            ne.community_test(graph, find(graph, 0), inferred=True, seed=0)
            for find in finders.values()
        ]
        results.append(ne.community_test(graph, null="degree", seed=0))
        row(name, *(f"{r.log_evalue:.0f} ({len(set(r.partition.values()))})" for r in results))


def alarms(runs=100):
    """Rejections at 5 % on random graphs of 200 nodes and 500 links, with the largest ln e."""
    finders = {"Louvain": louvain, "Ours": lambda graph, seed: None}
    if find_spec("graph_tool"):
        finders["graph-tool, at least 4 groups"] = lambda *given: by_graph_tool(*given, 4)
    row("Search", "Unpaid", "inferred=True", "Degree null, inferred=True", header=True)
    for name, find in finders.items():
        logs = []
        for seed in range(runs):
            graph = nx.gnm_random_graph(200, 500, seed=seed)
            groups = find(graph, seed)
            paid, degree = (
                ne.community_test(graph, groups, null=null, inferred=True, seed=seed, effort=20)
                for null in ("er", "degree")
            )
            logs.append([paid.log_evalue + paid.penalty, paid.log_evalue, degree.log_evalue])
        row(name, *map(rejections, np.transpose(logs)))


def rejections(logs):
    return f"{np.mean(np.array(logs) >= np.log(20)):.0%} ({max(logs):.1f})"


def hubs(runs=100):
    """Hubs against the rest, in rewired preferential-attachment graphs of 500 nodes."""
    row("Erdős–Rényi", "Degree null", header=True)
    logs = []
    for seed in range(runs):
        graph = nx.barabasi_albert_graph(500, 3, seed=seed)
        nx.double_edge_swap(graph, 15_000, 10**6, seed=seed)
        big = {node: degree >= 12 for node, degree in graph.degree}
        tests = (ne.community_test(graph, big, null=null, seed=seed) for null in ("er", "degree"))
        logs.append([result.log_evalue for result in tests])
    row(*map(rejections, np.transpose(logs)))


def power(runs=200):
    """Rejections at 5 % with known groups of 50 nodes and mean degree 10."""
    row("Groups", "Links aimed inside", "auto", "pairs", "Chi-square on pairs", header=True)
    for groups, share in [(2, 0.15), (10, 0.03), (40, 0.01), (100, 0.005), (100, 0)]:
        verdicts = []
        for seed in range(runs):
            result = ne.community_test(*planted(50 * groups, groups, 10, 1 - share, seed))
            pairs = result.members[0]
            cells = [pairs.table.ones, pairs.table.sizes - pairs.table.ones]
            chi_square = stats.chi2_contingency(cells)[1] <= 0.05
            verdicts.append([result.reject(), pairs.log_evalue >= np.log(20), chi_square])
        row(groups, f"{share:.1%}", *(f"{rate:.0%}" for rate in np.mean(verdicts, axis=0)))


def leiden_rejects(graph, draws=99):
    """Whether Leiden's modularity has p ≤ 0.05 among rewired copies of an igraph graph."""
    observed, copy, beaten = graph.community_leiden("modularity").modularity, graph.copy(), 0
    for _ in range(draws):
        copy.rewire(5 * copy.ecount())
        beaten += copy.community_leiden("modularity").modularity >= observed
        if (1 + beaten) / (1 + draws) > 0.05:
            return False
    return True


def weak():
    """Planted groups near the limit of detection: e ≥ 20 against the degrees, and p ≤ 0.05."""
    import igraph

    row(
        "Nodes",
        "Groups",
        "Mean degree",
        "Inside",
        "Graphs",
        "Ours",
        "Without rewiring",
        "Leiden",
        header=True,
    )
    rates = []
    for nodes, groups, degree, inside in WEAK:
        size, runs, verdicts = nodes // groups, 20 if nodes <= 200 else 10, []
        chances = degree * inside / (size - 1), degree * (1 - inside) / (nodes - size)
        for seed in range(runs):
            random.seed(seed)  # igraph's source
            graph = nx.planted_partition_graph(groups, size, *chances, seed=seed)
            result = ne.community_test(graph, null="degree", seed=seed)
            alone = result.reject() and "rewired" not in result.to_dict()["finding"]
            verdicts.append(
                [result.reject(), alone, leiden_rejects(igraph.Graph(nodes, list(graph.edges)))]
            )
        rates.append(np.mean(verdicts, axis=0))
        row(nodes, groups, degree, f"{inside:.0%}", runs, *(f"{x:.0%}" for x in rates[-1]))
    row("Mean", "", "", "", "", *(f"{x:.0%}" for x in np.mean(rates, axis=0)))


def rewired(runs=25):
    """Rejections by the search under "all" on rewired real graphs, with the largest ln e."""
    import igraph

    names = ("karate", "football", "polbooks")
    graphs = {name: getattr(ne.datasets, f"load_{name}")() for name in names}
    row("Graph", "Rejected", header=True)
    random.seed(0)
    for name, graph in (graphs | {"Les Misérables": nx.les_miserables_graph()}).items():
        copy, logs = igraph.Graph(list(nx.convert_node_labels_to_integers(graph).edges)), []
        for seed in range(runs):
            copy.rewire(100 * copy.ecount())
            logs.append(ne.community_test(copy, null="all", seed=seed).log_evalue)
        row(name, rejections(logs))


def main(studies, description):
    parser = argparse.ArgumentParser(description=description.splitlines()[0])
    known = {study.__name__: study for study in studies}
    parser.add_argument("study", nargs="?", choices=known)
    chosen = parser.parse_args().study
    for study in [known[chosen]] if chosen else studies:
        print(f"\n{study.__doc__}\n")
        study()


if __name__ == "__main__":
    main([published, power, search, weak, rewired, alarms, hubs], __doc__)
