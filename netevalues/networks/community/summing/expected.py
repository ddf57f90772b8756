"""A graph beside the links that a null hypothesis expects between each pair of its nodes."""

import math

import numpy as np
from scipy import sparse

from netevalues._utils.arrays import Floats, Ints, ranges
from netevalues.engine.special import log_choose
from netevalues.networks.data.graph import Graph
from netevalues.networks.data.ties import split_ties

_DENSEST = 0.9  # the formulas that use the density fail at 1
_SATURATING = 0.1  # the density from which the product of the degrees is too rough
_LEAST_BRANCHING = 1.6  # below 1 no groups can be detected, and the formulas that use it fail


def symmetric(tails: Ints, heads: Ints, size: int) -> sparse.csr_matrix:
    """The matrix that counts each link in both of its cells."""
    cells = np.append(tails, heads), np.append(heads, tails)
    return sparse.csr_matrix((np.ones(2 * len(tails)), cells), (size, size))


def link_matrix(graph: Graph, null: str) -> sparse.csr_matrix:
    """The links without their directions. The degree null moves a mutual tie as one."""
    links = symmetric(graph.source, graph.target, len(graph.nodes))
    return links if null == "er" else links.sign()


class Expected:
    """The expected links P = U W Uᵀ, off the diagonal, of a graph that has a link.

    The ends of links come in *sorts*: undirected ends, tails and heads, each split by the known
    groups. Every null keeps the links between each pair of sorts. So nothing here but `links`
    depends on more of the graph than the null keeps.

    Attributes
    ----------
    links, total
        `link_matrix`, and the number of links in it.
    ends, rates, itself
        U, W and the diagonal of U W Uᵀ. U has a row for each node: its ends of each sort, or
        against Erdős–Rényi a 1 for each sort that it can have.
    density
        The share of pairs that are linked, among those of the same sorts as a typical link.
    branching
        The links that lead on from the end of one, less for a dense graph.
    """

    def __init__(self, graph: Graph, null: str) -> None:
        nodes, self.links = len(graph.nodes), link_matrix(graph, null)
        self.total = self.links.sum() / 2
        known = graph.given.codes.astype(np.int64) if graph.given else np.zeros(nodes, np.int64)
        count, kinds = int(known.max()) + 1, _kinds(graph, null)
        sorts = [[side * count + known[x] for side, x in kind] for kind in kinds]
        size = 3 * count
        tails, heads = np.hstack(sorts)
        self._counts = symmetric(tails, heads, size).tocoo()
        owners = _owners(graph) if null == "er" else [x for kind in kinds for x in kind]
        rows = np.concatenate([x for _, x in owners])
        columns = np.concatenate([side * count + known[x] for side, x in owners])
        self.ends = sparse.csr_matrix((np.ones(len(rows)), (rows, columns)), (nodes, size))
        together, links = np.zeros(nodes, dtype=np.int64), self._counts.data
        self._pairs, cells = self._pairs_inside(together), (self._counts.row, self._counts.col)
        self.rates = sparse.csr_matrix((links / self._pairs, cells), (size, size))
        densities = links / self._pairs_inside(together, self.ends.sign())
        self.density = min(float(np.average(densities, weights=links)), _DENSEST)
        if null != "er" and self.density > _SATURATING:
            self._saturate(np.minimum(densities, _DENSEST))
        self.itself = np.ravel((self.ends @ self.rates).multiply(self.ends).sum(axis=1))
        degrees = self.ends @ (self.rates @ np.ravel(self.ends.sum(axis=0))) - self.itself
        layers = (
            [degrees]
            if graph.in_rows is None
            else [degrees[graph.in_rows], degrees[~graph.in_rows]]
        )
        onward = [max(x @ x / x.sum() - (null != "er"), 0) for x in layers]
        mean = math.prod(onward) ** (1 / len(onward))
        self.branching = max(mean * (1 - self.density), _LEAST_BRANCHING)

    def _saturate(self, densities: Floats) -> None:
        """Allow for two hubs having only one link, to second order in their excess degrees.

        Each sort gets a twin for that excess, whose rates are negative.
        """
        present, cells = self.ends.sign(), (self._counts.row, self._counts.col)
        means = np.ravel(self.ends.sum(axis=0)) / np.maximum(np.ravel(present.sum(axis=0)), 1)
        lost = self.rates.multiply(
            sparse.csr_matrix((densities / (1 - densities), cells), self.rates.shape)
        )
        self.ends = sparse.hstack([self.ends, self.ends - present @ sparse.diags(means)], "csr")
        self.rates = sparse.block_diag([self.rates, -lost], "csr")

    def _pairs_inside(self, codes: Ints, ends: sparse.csr_matrix | None = None) -> Floats:
        """For each pair of sorts with links, the ordered pairs of their ends within groups."""
        ends, first, second = (
            self.ends if ends is None else ends,
            self._counts.row,
            self._counts.col,
        )
        volumes = ends.T @ np.eye(codes.max() + 1)[codes]
        at_one_node = np.ravel((ends.T @ ends).tocsr()[first, second])
        return (volumes[first] * volumes[second]).sum(axis=1) - at_one_node

    def volumes(self, codes: Ints, groups: int) -> Floats:
        """The ends of each sort in each group."""
        return self.ends.T @ np.eye(groups)[codes]

    def inside(self, codes: Ints) -> tuple[float, float]:
        """The links inside groups, and their expected number."""
        own = codes.repeat(np.diff(self.links.indptr)) == codes[self.links.indices]
        volumes = self.volumes(codes, codes.max() + 1)
        expected = (volumes * (self.rates @ volumes)).sum() - self.itself.sum()
        return self.links.data @ own / 2, expected / 2

    def log_normaliser(self, codes: Ints, strength: float) -> float:
        """ln of the mean of exp(strength × links inside groups), against Erdős–Rényi only.

        The count is hypergeometric for each pair of sorts, and those are independent.
        """
        first, second = self._counts.row, self._counts.col
        figures = np.array([self._counts.data, self._pairs, self._pairs_inside(codes)])
        links, pairs, inside = np.rint(figures / (1 + (first == second))).astype(np.int64)[
            :, first <= second
        ]
        low, stop = np.maximum(links - (pairs - inside), 0), np.minimum(links, inside) + 1
        counts, block = ranges(low, stop), np.arange(len(low)).repeat(stop - low)
        logs = log_choose(inside[block], counts) + strength * counts
        logs += log_choose((pairs - inside)[block], links[block] - counts)
        each = np.logaddexp.reduceat(logs, np.cumsum(stop - low) - (stop - low))
        return float((each - log_choose(pairs, links)).sum())


Side = tuple[int, Ints]  # 0 for undirected ends, 1 for tails and 2 for heads; and their nodes


def _kinds(graph: Graph, null: str) -> list[tuple[Side, Side]]:
    """The two sides of each kind of link."""
    if null == "er" and graph.directed:
        return [((1, graph.source), (2, graph.target))]
    ties = split_ties(graph.source, graph.target, graph.directed)
    return [((kind, tails), (2 * kind, heads)) for kind, (tails, heads) in enumerate(ties)]


def _owners(graph: Graph) -> list[Side]:
    """The nodes at which each side of a link could lie."""
    nodes = np.arange(len(graph.nodes))
    if graph.in_rows is not None:
        return [(1, nodes[graph.in_rows]), (2, nodes[~graph.in_rows])]
    return [(1, nodes), (2, nodes)] if graph.directed else [(0, nodes)]
