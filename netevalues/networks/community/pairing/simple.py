"""The chance that a pairing of stubs is simple, by sequential importance sampling.

The nodes take turns, the largest degree first. Each joins its free ends to *admissible* ones:
those of other nodes to which it has no link yet, of any kind. Ends come in sorts (undirected
ends, tails, heads), and `mates[sort]` is the sort that one is joined to. `left[sort * nodes + i]`
counts the free ends of node i.
"""

import math
from collections.abc import Sequence

import numpy as np

from netevalues._utils.arrays import Ints
from netevalues._utils.compilation import Buffer, call
from netevalues._utils.progress import progress_bar
from netevalues.networks.data.ties import Ties

_ENDS_AT_ONCE = 2**20  # bounds the random numbers held
_FIRST_TRY = 0.9  # its weight in the mean over tries
_FEWEST_TRIES, _TRIED_ENDS = 30, 2**19  # a small graph, which may be dense, gets more tries


def _sorts(ties: Sequence[Ties]) -> tuple[Ints, Ints]:
    """The degrees with a row for each sort of end, and `mates`."""
    mates: list[int] = []
    for kind in ties:
        mates += reversed(range(len(mates), len(mates) + len(kind.degrees)))
    return np.vstack([kind.degrees for kind in ties]).astype(np.int64), np.array(mates)


def _turns(degrees: Ints) -> Ints:
    """The nodes in the order of their turns. Only nodes with the same degrees tie."""
    return np.lexsort((*-degrees, -degrees.sum(axis=0)))


def _offer(trees: Buffer, offered: Buffer, left: Buffer, node: int, sign: int) -> None:
    """Add a node's free ends to the Fenwick tree of each sort, or with sign −1 take them out."""
    nodes = len(left) // len(offered)
    for sort in range(len(offered)):
        change, at = sign * left[sort * nodes + node], node
        offered[sort] += change
        while change != 0 and at < nodes:
            trees[sort * nodes + at] += change
            at |= at + 1


def _owner(trees: Buffer, start: int, nodes: int, step: int, end: int) -> int:
    """The node that holds the `end`-th end on offer. `step` is the top power of 2 in `nodes`."""
    node = 0
    while step:
        if node + step <= nodes and trees[start + node + step - 1] <= end:
            node += step
            end -= trees[start + node - 1]
        step >>= 1
    return node


def _pair_up(
    state: tuple[Buffer, Buffer, Buffer, Buffer, Buffer, Buffer, int],
    first: int,
    last: int,
    uniforms: Buffer,
) -> float:
    """Take the turns of some nodes at random, and return ln of the admissible shares' product."""
    left, trees, offered, free, mates, linked, top = state
    nodes, used, log_weight = len(left) // len(mates), 0, 0.0
    for node in range(first, last):
        _offer(trees, offered, left, node, -1)
        links = 0
        for sort in range(len(mates)):
            mate = mates[sort]
            for _ in range(left[sort * nodes + node]):
                free[sort] -= 1
                if offered[mate] == 0:
                    return -math.inf
                log_weight += math.log(offered[mate] / free[mate])
                end = int(uniforms[used + links] * offered[mate])
                linked[links] = other = _owner(trees, mate * nodes, nodes, top, end)
                _offer(trees, offered, left, other, -1)
                left[mate * nodes + other] -= 1
                free[mate] -= 1
                links += 1
        for link in range(links):
            _offer(trees, offered, left, linked[link], 1)
        used += links
    return log_weight


def log_simple_chance(ties: Sequence[Ties], rng: np.random.Generator) -> float:
    """ln of an estimate whose mean is at most P(simple), and which a dead end costs a few nats.

    It is a weighted mean of independent tries, where those after the first success count as 0.
    """
    ends = sum(int(kind.degrees.sum()) for kind in ties)
    for dead_ends in range(_FEWEST_TRIES + _TRIED_ENDS // max(ends, 1000)):
        if (log_chance := try_pairing(ties, rng)) > -math.inf:
            share = (1 - _FIRST_TRY) / (dead_ends * (dead_ends + 1)) if dead_ends else _FIRST_TRY
            return log_chance + math.log(share)
    return -math.inf


def try_pairing(ties: Sequence[Ties], rng: np.random.Generator) -> float:
    """ln of an unbiased estimate of P(simple), from the degrees alone; −∞ after a dead end.

    Memory grows with the nodes only, and their order has no say.
    """
    degrees, mates = _sorts(ties)
    degrees = degrees[:, degrees.any(axis=0)]
    left = np.ascontiguousarray(degrees[:, _turns(degrees)])
    nodes, totals = left.shape[1], left.sum(axis=0)
    sums, at = np.pad(left.cumsum(axis=1), ((0, 0), (1, 0))), np.arange(nodes)
    trees = (sums[:, 1:] - sums[:, at & (at + 1)]).ravel()
    linked, top = np.zeros(totals[0], dtype=np.int64), 1 << (nodes.bit_length() - 1)
    state = left.ravel(), trees, left.sum(axis=1), left.sum(axis=1), mates, linked, top
    starts = np.unique(totals.cumsum() // _ENDS_AT_ONCE, return_index=True)[1].tolist()
    log_weight = 0.0
    with progress_bar("Pairing stubs", nodes, " nodes") as bar:
        for first, last in zip(starts, [*starts[1:], nodes], strict=True):
            uniforms = rng.random(left[:, first:last].sum())
            log_weight += call(_pair_up, state, first, last, uniforms)
            if log_weight == -math.inf:
                break
            bar.update(last - first)
    return log_weight


def _retrace(
    state: tuple[Buffer, Buffer, Buffer, Buffer, Buffer],
    starts: Buffer,
    others: Buffer,
    sorts: Buffer,
) -> float:
    """Take the turns along given links, and return −ln of the admissible shares within groups."""
    left, codes, free, barred, mates = state
    nodes, groups, log_gain = len(codes), len(free) // len(mates), 0.0
    for node in range(nodes):
        for sort in range(len(mates)):
            barred[sort * groups + codes[node]] = left[sort * nodes + node]
        for link in range(starts[node], starts[node + 1]):
            other, mate = others[link], mates[sorts[link]]
            own, target = sorts[link] * groups + codes[node], mate * groups + codes[other]
            free[own] -= 1
            barred[own] -= 1
            log_gain -= math.log1p(-barred[target] / free[target])
            free[target] -= 1
            left[mate * nodes + other] -= 1
            for sort in range(len(mates)):
                barred[sort * groups + codes[other]] += left[sort * nodes + other]
        for link in range(starts[node], starts[node + 1]):
            for sort in range(len(mates)):
                barred[sort * groups + codes[others[link]]] = 0
    return log_gain


def log_simple_gain(
    ties: Sequence[Ties],
    links: Sequence[tuple[Ints, Ints]],
    codes: Ints,
    rng: np.random.Generator,
) -> float:
    """ln of the factor by which Q gains on this graph if it avoids loops and repeated links.

    Q joins an end to a group, and then to any free end there. Choosing among the admissible ones
    instead is also a law, and raises the chance of each step by free / admissible. `links` has the
    tails and heads of each of `ties`. A graph does not order a node's ends, so `rng` does.
    """
    degrees, mates = _sorts(ties)
    order, groups = _turns(degrees), ties[0].counts.shape[0]
    turn = np.argsort(order)
    tails, heads = (turn[np.concatenate(ends)] for ends in zip(*links, strict=True))
    first_sorts = np.cumsum([0, *(len(kind.degrees) for kind in ties[:-1])])
    sorts = np.repeat(first_sorts, [len(ends) for ends, _ in links])
    sorts = np.where(tails < heads, sorts, mates[sorts])
    earlier, later = np.minimum(tails, heads), np.maximum(tails, heads)
    shuffled = np.argsort(earlier * len(earlier) + rng.permutation(len(earlier)))
    starts = np.append(0, np.bincount(earlier, minlength=len(codes)).cumsum())
    free = np.concatenate([np.bincount(codes, row, groups) for row in degrees]).astype(np.int64)
    state = degrees[:, order].ravel(), codes[order].astype(np.int64), free, 0 * free, mates
    return call(_retrace, state, starts, later[shuffled], sorts[shuffled])
