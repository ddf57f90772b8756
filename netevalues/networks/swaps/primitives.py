"""The double edge swap on a simple graph, in the subset of Python that numba compiles.

Each node owns a fixed set of stubs, and a graph pairs them up. For end k,
`ends[3k : 3k + 3]` holds its node, its mate and its mate's node. A swap joins two ends p and q,
and also their mates: the links a → b and c → d become a → d and c → b. In place of an end,
a pick may be ~k, which stands for the present mate of end k.

To keep mutual ties, each end of one has a twin: the end of the opposite arc at the same node. Two
mutual ties swap together with their twins, two one-way links swap alone, and no swap may join
nodes that are linked either way. That keeps each node's mutual, outgoing and incoming ties.

The links are also kept in a hash set with linear probing, where 0 is a free slot. It never wraps
round: it has a spare slot for every link past its last home slot. Its constants affect speed only.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from netevalues._utils.arrays import Ints
from netevalues._utils.compilation import Buffer

# ends, slots, shift, directed; the twins, −1 on one-way links; and the nodes' known groups. Either
# of the last two is empty where it is not kept.
State = tuple[Buffer, Buffer, int, bool, Buffer, Buffer]
Draws = tuple[Buffer, Buffer, Buffer]  # for each step: a tail, a head and exponential noise

_LOW = 2**31 - 1  # nodes fit in 31 bits, so no product below overflows 63
_TAIL_FACTOR, _HEAD_FACTOR = 1327217885, 1621088651  # odd, for multiplicative hashing
_SLOTS_PER_LINK = 3  # at least; searches then rarely pass the second slot


def link_key(tail: Any, head: Any, directed: bool) -> Any:
    """One positive integer for a link, or for each link of two arrays."""
    # A product and no branch: it serves arrays too, and the processor has nothing to mispredict.
    flip = (head - tail) * ((tail > head) & (not directed))
    return (tail + flip) << 31 | (head - flip)


def _home(key: Any, shift: int) -> Any:
    return (((key >> 31) * _TAIL_FACTOR + (key & _LOW) * _HEAD_FACTOR) & _LOW) >> shift


def hash_set(keys: Ints) -> tuple[Ints, int]:
    """The slots that hold `keys`, and the shift that takes a hash to its home slot."""
    bits = min((_SLOTS_PER_LINK * len(keys)).bit_length(), 31)
    homes = _home(keys, 31 - bits)
    order, ranks = np.argsort(homes), np.arange(len(keys))
    slots = np.zeros(2**bits + len(keys), dtype=np.int64)
    slots[np.maximum.accumulate(homes[order] - ranks) + ranks] = keys[order]
    return slots, 31 - bits


def _find(slots: Buffer, key: int, shift: int) -> int:
    """The slot that holds `key`, or the free one where it belongs."""
    slot = _home(key, shift)
    while slots[slot] != 0 and slots[slot] != key:
        slot += 1
    return slot


def _replace(slots: Buffer, old: int, new: int, shift: int) -> None:
    """Take out one key, moving later ones back into the hole, and put in another."""
    hole = _find(slots, old, shift)
    slot = hole + 1
    while slots[slot] != 0:
        if _home(slots[slot], shift) <= hole:
            slots[hole] = slots[slot]
            hole = slot
        slot += 1
    slots[hole] = 0
    slots[_find(slots, new, shift)] = new


def _join(ends: Buffer, p: int, q: int, node_p: int, node_q: int) -> None:
    ends[3 * p + 1], ends[3 * p + 2] = q, node_q
    ends[3 * q + 1], ends[3 * q + 2] = p, node_p


def _picked(state: State, pick: int) -> int:
    return pick if pick >= 0 else state[0][3 * ~pick + 1]


def swap_nodes(state: State, p: int, q: int) -> tuple[int, int, int, int]:
    """a, b, c, d: the end p is the tail of a → b, and q is the head of c → d."""
    ends, p, q = state[0], _picked(state, p), _picked(state, q)
    return ends[3 * p], ends[3 * p + 2], ends[3 * q + 2], ends[3 * q]


def neighbour(state: State, end: int) -> int:
    """The node to which this end is joined."""
    return state[0][3 * end + 2]


def is_link(state: State, tail: int, head: int) -> bool:
    """Whether the graph has this link."""
    _, slots, shift, directed, _, _ = state
    return slots[_find(slots, link_key(tail, head, directed), shift)] != 0


def _is_taken(state: State, a: int, b: int, c: int, d: int) -> bool:
    _, slots, shift, directed, _, _ = state
    first, second = link_key(a, d, directed), link_key(c, b, directed)
    return (slots[_find(slots, first, shift)] | slots[_find(slots, second, shift)]) != 0


def can_swap(state: State, a: int, b: int, c: int, d: int) -> bool:
    """Whether the graph stays simple: neither a → d nor c → b is a loop or a link already.

    With known groups, a swap must also keep the number of links between each pair of them.
    """
    given = state[5]
    if len(given) and given[a] != given[c] and given[b] != given[d]:
        return False
    if len(state[4]) and _is_taken(state, d, c, b, a):
        return False
    return not _is_taken(state, a, b, c, d) and a != d and c != b


def mutual_ends(state: State, p: int, q: int) -> int:
    """How many of the ends p and q belong to mutual ties that are kept. With 1 they cannot swap."""
    twins = state[4]
    if not len(twins):
        return 0
    return int(twins[_picked(state, p)] >= 0) + int(twins[_picked(state, q)] >= 0)


def _swap_arcs(state: State, p: int, q: int) -> None:
    ends, slots, shift, directed, _, _ = state
    a, b, c, d = swap_nodes(state, p, q)
    _replace(slots, link_key(a, b, directed), link_key(a, d, directed), shift)
    _replace(slots, link_key(c, d, directed), link_key(c, b, directed), shift)
    _join(ends, ends[3 * q + 1], ends[3 * p + 1], c, b)
    _join(ends, p, q, a, d)


def swap(state: State, p: int, q: int) -> None:
    """Join the ends p and q, and their mates. `can_swap` and `mutual_ends` must allow it."""
    p, q = _picked(state, p), _picked(state, q)
    _swap_arcs(state, p, q)
    if mutual_ends(state, p, q):
        _swap_arcs(state, state[4][q], state[4][p])


def shuffle(state: State, score: tuple[int], draws: Draws, scale: float, fall: float) -> float:
    """The kernel without a score, which takes every possible swap."""
    tails, heads, _ = draws
    for step in range(len(tails)):
        p, q = tails[step], heads[step]
        if mutual_ends(state, p, q) != 1 and can_swap(state, *swap_nodes(state, p, q)):
            swap(state, p, q)
    return 0.0


def which_can_swap(state: State, tails: Buffer, heads: Buffer) -> NDArray[np.bool_]:
    """`can_swap` for each pair of ends."""
    possible = np.zeros(len(tails), np.bool_)
    for pick in range(len(tails)):
        p, q = tails[pick], heads[pick]
        possible[pick] = mutual_ends(state, p, q) != 1 and can_swap(state, *swap_nodes(state, p, q))
    return possible
