"""The search's loops over nodes, in the subset of Python that numba compiles."""

from netevalues._utils.compilation import Buffer, Rows

_TIE = 1e-9  # a smaller gain is rounding, and no reason to move


def _tally(links: Rows, codes: Buffer, node: int, ties: Buffer, met: Buffer) -> int:
    """Add a node's links to `ties` by group, list those groups in `met`, and count them."""
    (starts, others, weights), count = links, 0
    for link in range(starts[node], starts[node + 1]):
        met[count] = group = codes[others[link]]
        count += ties[group] == 0  # a branch would often be mispredicted
        ties[group] += weights[link]
    return count


def join_neighbours(
    links: Rows,
    degrees: Buffer,
    rate: float,
    partition: tuple[Buffer, Buffer],
    scratch: tuple[Buffer, Buffer, Buffer, Buffer],
    most_visits: int,
) -> None:
    """Move each node in a queue to the neighbouring group that raises modularity most.

    A move puts the node's neighbours outside its new group back in the queue (Traag, Waltman and
    van Eck 2019). `partition` has the nodes' groups and the groups' volumes. `scratch` has the
    queue with every node in it, a flag set for each, zeros for each group, and room for one more.
    """
    (starts, others, _), (codes, volumes) = links, partition
    queue, queued, ties, met = scratch
    nodes = waiting = len(queue)
    for visit in range(most_visits):
        if waiting == 0:
            break
        node = queue[visit % nodes]
        queued[node], waiting, own = False, waiting - 1, codes[node]
        count = _tally(links, codes, node, ties, met)
        volumes[own] -= degrees[node]
        price = rate * degrees[node]
        best, most = own, ties[own] - price * volumes[own] + _TIE
        for group in met[:count]:
            gain, ties[group] = ties[group] - price * volumes[group], 0.0
            if gain > most:
                best, most = group, gain
        codes[node] = best
        volumes[best] += degrees[node]
        if best != own:
            for link in range(starts[node], starts[node + 1]):
                other = others[link]
                if not queued[other] and codes[other] != best:
                    waiting += 1
                    queue[(visit + waiting) % nodes], queued[other] = other, True


def choose_groups(
    links: Rows,
    nodes: tuple[Buffer, Buffer, Buffer, Buffer],
    groups: tuple[Buffer, Buffer, Buffer, Buffer, Buffer],
    highest: tuple[float, float, float],
    scratch: tuple[Buffer, Buffer, Buffer],
    best: Buffer,
) -> None:
    """Fill in each node's `best` group, for a model with one rate between all groups.

    `nodes` has their groups, their weights out and in, and their exposure to themselves. `groups`
    has what joining each gains: as such, per unit of weight out and in, per link into it, and per
    unit of exposure to it. `highest` bounds the first three.
    `scratch` has a zero for each group, room for one more than that, and the groups' numbers.
    """
    (codes, out, into, itself), (ties, met, every) = nodes, scratch
    base, per_out, per_in, per_link, per_exposure = groups
    for node in range(len(codes)):
        own, sent, received = codes[node], out[node], into[node]
        count = _tally(links, codes, node, ties, met)
        choice, most = own, ties[own] * per_link[own] - itself[node] * per_exposure[own]
        most += base[own] + sent * per_out[own] + received * per_in[own]
        # Groups to which the node has no link need a look only if one of them could win.
        everywhere = most < highest[0] + sent * highest[1] + received * highest[2]
        for group in every if everywhere else met[:count]:
            gain = base[group] + sent * per_out[group] + received * per_in[group]
            gain, ties[group] = gain + ties[group] * per_link[group], 0.0
            if gain > most and group != own:
                choice, most = group, gain
        best[node] = choice
