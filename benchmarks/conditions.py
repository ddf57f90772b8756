"""Compare cohorts of networks: speed, memory, and power beside the network-based statistic.

    python benchmarks/conditions.py [RUNS]

The network-based statistic (NBS) is the number of links in the largest connected set with |t| > 3.
bctpy takes minutes for each data set, so its permutations are made here with arrays. If bctpy is
installed, its statistic is checked against this one on the first data sets of each row.
"""

import contextlib
import io
import resource
import sys
import time

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

import netevalues as ne

NODES, EACH, THRESHOLD, DRAWS = 60, 20, 3.0, 499
UPPER = np.triu_indices(NODES, 1)
LINKS = len(UPPER[0])


def some(rng, count):
    return rng.permutation(LINKS) < count


# How much each link differs, in standard deviations of its own noise.
EFFECTS = {
    "clique of 7 nodes, 0.9": lambda rng: 0.9 * (UPPER[1] < 7),
    "hub with 20 links, 0.8": lambda rng: 0.8 * ((UPPER[0] == 0) & (UPPER[1] <= 20)),
    "path of 20 links, 1.0": lambda rng: 1.0 * ((UPPER[1] == UPPER[0] + 1) & (UPPER[0] < 20)),
    "20 scattered links, 1.1": lambda rng: 1.1 * some(rng, 20),
    "one link, 2.0": lambda rng: 2.0 * some(rng, 1),
    "overall strength, 0.3": lambda rng: np.full(LINKS, 0.3),
}
OTHERS = {
    "30 % of links, ±0.35": lambda rng: some(rng, 531) * rng.choice([-0.35, 0.35], LINKS),
    "no difference": lambda rng: np.zeros(LINKS),
}


def cohort(rng, effect, each=EACH, nodes=NODES):
    """Subjects × nodes × nodes, with noise on each link, node and subject, and the conditions."""
    source, target = np.triu_indices(nodes, 1)
    conditions, of_nodes = np.repeat([0, 1], each), rng.normal(0, 0.3, (2 * each, nodes))
    values = rng.normal(size=(2 * each, len(source))) + rng.normal(0, 0.3, (2 * each, 1))
    values += of_nodes[:, source] + of_nodes[:, target] + conditions[:, None] * effect
    networks = np.zeros((2 * each, nodes, nodes))
    networks[:, source, target] = networks[:, target, source] = values
    return networks, conditions


def largest_components(networks, dealings):
    """The network-based statistic of each row of conditions."""
    values = networks[:, *UPPER]
    values = (values - values.mean(axis=0)) / values.std(axis=0)
    r = (2 * dealings - 1) @ values / len(values)
    rows, links = (np.abs(r) * np.sqrt((len(values) - 2) / (1 - r**2)) > THRESHOLD).nonzero()
    ends, size = tuple(rows * NODES + end[links] for end in UPPER), len(dealings) * NODES
    _, parts = connected_components(sparse.coo_matrix((np.ones(len(rows)), ends), (size, size)))
    return np.bincount(parts[ends[0]], minlength=size)[parts].reshape(-1, NODES).max(axis=1)


def check_against_bctpy(networks, conditions, statistic):
    with contextlib.suppress(ModuleNotFoundError), contextlib.redirect_stdout(io.StringIO()):
        import bct

        first, second = (networks[conditions == x].transpose(1, 2, 0) for x in (0, 1))
        components = bct.nbs_bct(first, second, THRESHOLD, k=1, seed=0)[1][UPPER].astype(int)
        assert np.bincount(components)[1:].max() == statistic


def rejections(rng, effect, checked):
    networks, conditions = cohort(rng, effect)
    dealings = np.vstack([conditions, rng.permuted(np.tile(conditions, (DRAWS, 1)), axis=1)])
    sizes = largest_components(networks, dealings)
    if checked and sizes[0]:
        check_against_bctpy(networks, conditions, sizes[0])
    result = ne.network_comparison_test(networks, conditions, seed=rng)
    return (
        result.reject(),
        result.exact_pvalue(DRAWS, rng) <= 0.05,
        np.mean(sizes >= sizes[0]) <= 0.05,
    )


def power(runs):
    rng, rows = np.random.default_rng(0), {}
    print(f"{'Per cent rejected, of ' + str(runs):28}  e >= 20  exact p  NBS p")
    for name, effect in (EFFECTS | OTHERS).items():
        rows[name] = 100 * np.mean([rejections(rng, effect(rng), x < 2) for x in range(runs)], 0)
        print(f"{name:28}", *(f"{x:7.0f}" for x in rows[name]), flush=True)
    mean = np.mean([rows[name] for name in EFFECTS], axis=0)
    print(f"{'mean of the first six':28}", *(f"{x:7.0f}" for x in mean))


def size():
    networks, conditions = cohort(np.random.default_rng(0), 0.0, each=50, nodes=400)
    start = time.process_time()
    ne.network_comparison_test(networks, conditions, seed=0).summary()
    seconds, peak = time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(f"100 subjects × 400 nodes: {seconds:.1f} s of CPU, {peak / 1024:.0f} MB with the data")


if __name__ == "__main__":
    size()
    power(int(sys.argv[1]) if sys.argv[1:] else 100)
