"""Every small graph and partition of a kind, by brute force. It shares no code with the package."""

import itertools
from collections import Counter

import numpy as np


def node_pairs(nodes, directed):
    return list((itertools.permutations if directed else itertools.combinations)(range(nodes), 2))


def with_degrees(out, into=None):
    """All simple graphs with these degrees, as tuples of links; directed if `into` is given."""
    directed = into is not None

    def extend(node, links):
        if node == len(out):
            heads = Counter(head for _, head in links)
            if not directed or all(heads[k] == degree for k, degree in enumerate(into)):
                yield links
            return
        others = [k for k in range(len(out)) if k > node or (directed and k < node)]
        missing = out[node] - (0 if directed else sum(head == node for _, head in links))
        for chosen in itertools.combinations(others, missing) if missing >= 0 else ():
            yield from extend(node + 1, links + tuple((node, k) for k in chosen))

    return list(extend(0, ()))


def partitions(nodes):
    """Each partition once, as labels numbered in order of first appearance."""
    found = [()]
    for _ in range(nodes):
        found = [(*b, label) for b in found for label in range(max(b, default=-1) + 2)]
    return found


def proposals(chain, given):
    """The chance of each pick of a swap chain, with the codes of any known groups."""
    ends = np.arange(len(chain.ends))
    is_head = chain.directed & (ends >= chain.links)
    if given is None:
        pairs = list(itertools.product(ends[~is_head], ends[is_head == chain.directed]))
        return dict.fromkeys(pairs, 1 / len(pairs))
    kinds = 2 * given[chain.ends[:, 0]] + is_head
    return {
        (~peer, end) if is_head[end] else (end, ~peer): 1 / len(ends) / sum(kinds == kinds[end])
        for end in ends
        for peer in ends[kinds == kinds[end]]
    }
