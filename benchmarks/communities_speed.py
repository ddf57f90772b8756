"""Speed of the degree null and of the search, in seconds of processor time.

    python benchmarks/communities_speed.py          every study
    python benchmarks/communities_speed.py swaps    one of them

Peers that are not installed are left out.
"""

import time
from importlib.util import find_spec

import numpy as np
from communities import main, planted, row

import netevalues as ne
from netevalues.networks.adapters.conversion import as_graph
from netevalues.networks.community.annealing.block_chain import BlockChain
from netevalues.networks.community.annealing.proposal import Score

SWAPS = 3_000_000
MILLION = (100_000, 100, 20, 0.4, 0)  # nodes, groups, mean degree, noise, seed


def timed(function, *arguments, **options):
    start = time.process_time()
    result = function(*arguments, **options)
    return time.process_time() - start, result


def ours(graph):
    codes, score = np.arange(len(graph.nodes)) % 100, Score(np.full(100, 0.01))
    chain = BlockChain(graph, codes, np.random.default_rng(0), lambda steps: None)
    chain.run(score, 1)  # compiles
    return SWAPS / timed(chain.run, score, SWAPS, cooling=True)[0]


def by_igraph(graph):
    import igraph

    theirs = igraph.Graph(len(graph.nodes), np.column_stack([graph.source, graph.target]))
    return SWAPS / timed(theirs.rewire, SWAPS)[0]


def by_graph_tool(graph):
    import graph_tool.all as gt

    theirs, sweeps = gt.Graph(directed=False), SWAPS // len(graph.source)
    theirs.add_edge_list(np.column_stack([graph.source, graph.target]))
    return sweeps * len(graph.source) / timed(gt.random_rewire, theirs, n_iter=sweeps)[0]


def swaps():
    """Millions of swaps tried a second, on random graphs of mean degree 20."""
    peers = {"igraph": by_igraph, "graph_tool": by_graph_tool}
    rewirers = {"ours": ours} | {name: peer for name, peer in peers.items() if find_spec(name)}
    row("Links", *rewirers, header=True)
    for nodes in (1000, 100_000):
        graph = as_graph(planted(nodes, 1, 20, 1, seed=0)[0])
        row(f"{10 * nodes:,}", *(f"{rate(graph) / 1e6:.2f}" for rate in rewirers.values()))


def million():
    """The degree null with default settings, on a million links in 100 known groups."""
    row(
        "Aimed inside",
        "Seconds",
        "Times Erdős–Rényi",
        "ln e",
        "`effort=0`",
        "Erdős–Rényi",
        header=True,
    )
    ne.community_test(*planted(6000, 10, 8, 0.4, 0), null="degree", seed=0)  # compiles
    for noise in (0.4, 0.999, 1):
        links, groups = planted(*MILLION[:3], noise, 0)
        given = links, np.array(list(groups.values()))
        seconds, result = timed(ne.community_test, *given, null="degree", seed=0)
        counted = ne.community_test(*given, null="degree", seed=0, effort=0)
        least, against_er = timed(ne.community_test, *given)
        logs = (f"{x.log_evalue:,.0f}" for x in (result, counted, against_er))
        row(f"{100 * (1 - noise):.3g} %", f"{seconds:.2f}", f"{seconds / least:.0f}", *logs)


def leiden_seconds(links):
    import igraph

    return timed(igraph.Graph(edges=links).simplify().community_leiden, "modularity")[0]


def search():
    """The search on planted graphs: penalised ln e of what it finds, and of the planted groups."""
    row("Links", "Planted groups", "Seconds", "Times Leiden", "Found", "Planted", header=True)
    ne.community_test(planted(3000, 10, 20, 0.4, 0)[0], seed=0)  # compiles
    ne.community_test(ne.datasets.load_karate(), seed=0)
    for kind, shape in [
        ("500", (5000, 500, 8, 0.2, 0)),
        ("40, linked in pairs", (2000, 40, 20, 0.2, 0, lambda group: group ^ 1)),
        ("None", (10_000, 1, 6, 1, 0)),
        ("50", (10_000, 50, 6, 0.2, 0)),
        ("50", (10_000, 50, 20, 0.4, 0)),
        ("2, barely detectable", (10_000, 2, 20, 0.68, 0)),
        ("100", MILLION),
    ]:
        links, groups = planted(*shape)
        seconds, found = timed(ne.community_test, links, seed=0)
        ratio = f"{seconds / leiden_seconds(links):.1f}" if find_spec("igraph") else ""
        truth = ne.community_test(links, groups, inferred=True)
        logs = (f"{result.log_evalue:,.0f}" for result in (found, truth))
        row(f"{len(links):,}", kind, f"{seconds:.1f}", ratio, *logs)


def karate():
    """The search on the karate club, once its loops are compiled."""
    row("Null", "Seconds", "ln e", header=True)
    for null in ("er", "all"):
        for _ in range(2):
            seconds, found = timed(ne.community_test, ne.datasets.load_karate(), null=null, seed=0)
        row(null, f"{seconds:.2f}", f"{found.log_evalue:.1f}")


if __name__ == "__main__":
    main([swaps, million, search, karate], __doc__)
