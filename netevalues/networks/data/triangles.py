"""A graph as a sparse matrix, and the number of its triangles."""

import numpy as np
from scipy import sparse

from .graph import Graph


def adjacency(graph: Graph) -> sparse.csr_matrix:
    """Each link once, from its source to its target."""
    entries = np.ones(len(graph.source), dtype=np.int32), (graph.source, graph.target)
    return sparse.csr_matrix(entries, (len(graph.nodes),) * 2)


def count_triangles(graph: Graph) -> float:
    """Links point up the order of degree, so that no hub has its pairs of neighbours listed."""
    ranks = np.argsort(np.argsort(graph.degrees(), kind="stable"))
    low, high = np.sort([ranks[graph.source], ranks[graph.target]], axis=0)
    links = adjacency(Graph(graph.nodes, low, high, True))
    return float((links @ links).multiply(links).sum())
