"""The partition prior, whose −ln π is the penalty for choosing the groups from the graph.

For any prior π over partitions, Σ π(b) e_b is an e-value. So is each of its terms, however the
partition b was picked. For B groups of sizes nᵣ among N nodes,

    π(b) = B! Π nᵣ! / N!  ×  1 / C(N − 1, B − 1)  ×  1 / (B(B + 1))

This is the hierarchical prior of the microcanonical block model [1], on unlabelled groups and with
a weight on B that needs no upper limit. Validity needs only that the weights sum to at most 1:
Σ 1 / (B(B + 1)) telescopes to N / (N + 1).

References
----------
[1] T. P. Peixoto, "Nonparametric Bayesian inference of the microcanonical stochastic block
   model", Physical Review E 95, 012317 (2017).
"""

import math

import numpy as np
from scipy.special import gammaln

from netevalues._utils.arrays import Floats, Ints
from netevalues.engine.special import log_choose


def log_partition_prior(sizes: Ints, *, ordered: bool = False) -> float:
    """ln π of a partition into groups of these sizes.

    The number of groups B has weight 1 / (B(B + 1)); the sizes, and then the members, are uniform.
    The B! orders of the groups share one e-value and pool their weight, unless `ordered`.
    """
    nodes, groups = int(sizes.sum()), len(sizes)
    members = float(gammaln(sizes + 1.0).sum()) - math.lgamma(nodes + 1)
    shapes = math.lgamma(nodes) - math.lgamma(groups) - math.lgamma(nodes - groups + 1)
    orders = 0.0 if ordered else math.lgamma(groups + 1)
    return members + orders - shapes - math.log(groups * (groups + 1))


def log_subset_prior(sizes: Ints, nodes: int) -> Floats:
    """ln π of sets of nodes: size n has weight 1 / (n(n + 1)), and the members are uniform."""
    return -log_choose(nodes, sizes) - np.log(sizes * (sizes + 1.0))


def log_omission_prior(dropped: int, kept: int) -> float:
    """What to add to either prior when `dropped` nodes were left out.

    On N nodes each of them leaves 1 / (N + 1) unspent, and the choices of nodes share that.
    """
    if not dropped:
        return 0.0
    nodes = dropped + kept
    return float(log_subset_prior(np.array([dropped]), nodes)[0]) - math.log(nodes + 1)
