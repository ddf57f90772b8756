"""Enrol subjects batch by batch, and stop as soon as their networks are shown to differ.

    python examples/enrolment.py [STUDIES]

One study is shown. Then many are simulated, and their mean size is set beside that of a study
whose size is fixed in advance for the same power.
"""

import sys

import numpy as np

import netevalues as ne

NODES, BATCH, MOST = 20, 12, 120  # a batch has as many patients as controls
UPPER = np.triu_indices(NODES, 1)


def enrol(count, rng):
    """New subjects. In patients, the ten links among five of the nodes are weaker."""
    conditions = rng.permutation(["control", "patient"] * (count // 2))
    weights = rng.normal(5, 1, (count, len(UPPER[0]))) + rng.normal(0, 0.3, (count, 1))
    weights -= 0.6 * np.outer(conditions == "patient", UPPER[1] < 5)
    networks = np.zeros((count, NODES, NODES))
    networks[:, UPPER[0], UPPER[1]] = networks[:, UPPER[1], UPPER[0]] = weights
    return networks, conditions


def sequential_study(rng):
    sequence = ne.SequentialTest(alpha=0.05)
    while not sequence.rejected and BATCH * len(sequence) < MOST:
        networks, conditions = enrol(BATCH, rng)
        prior = sequence.learned_prior()
        sequence.update(ne.network_comparison_test(networks, conditions, prior=prior, seed=rng))
    return sequence


def fixed_power(count, studies, rng):
    """With one look at so many subjects: by e ≥ 20, and by the exact p-value."""
    results = (ne.network_comparison_test(*enrol(count, rng), seed=rng) for _ in range(studies))
    return np.mean([(x.reject(), x.exact_pvalue(199, rng) <= 0.05) for x in results], axis=0)


def main(studies):
    rng = np.random.default_rng(1)
    runs = [sequential_study(rng) for _ in range(studies)]
    print(runs[0], end="\n\n")
    power, size = np.mean([(x.rejected, BATCH * len(x)) for x in runs], axis=0)
    print(f"Stopping early: {size:.0f} subjects on average, and power {power:.0%}.")
    sizes = np.arange(2 * BATCH, MOST + 1, BATCH)
    powers = np.maximum.accumulate([fixed_power(count, studies, rng) for count in sizes])
    for name, curve in zip(("e >= 20", "the exact p-value"), powers.T, strict=True):
        needed = np.interp(power - 1e-9, curve, sizes)
        print(f"One look at {name}: {needed:.0f} subjects; the saving is {1 - size / needed:.0%}.")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 40)
