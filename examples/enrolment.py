"""Enrol subjects batch by batch, and stop as soon as their networks are shown to differ.

    python examples/enrolment.py [STUDIES]

One study is shown, and then many are simulated. A study of fixed size must be planned for the
smallest effect of interest. It gets the size at which it has the same power for that effect.
"""

import sys

import numpy as np

import netevalues as ne

NODES, BATCH, MOST = 14, 12, 144  # a batch has as many patients as controls
SMALLEST = 0.5  # in standard deviations of a link
UPPER = np.triu_indices(NODES, 1)


def enrol(count, effect, rng):
    """New subjects. In patients, the 15 links among six of the nodes are weaker."""
    conditions = rng.permutation(["control", "patient"] * (count // 2))
    weights = rng.normal(5, 1, (count, len(UPPER[0]))) + rng.normal(0, 0.3, (count, 1))
    weights -= effect * np.outer(conditions == "patient", UPPER[1] < 6)
    networks = np.zeros((count, NODES, NODES))
    networks[:, UPPER[0], UPPER[1]] = networks[:, UPPER[1], UPPER[0]] = weights
    return networks, conditions


def study(effect, rng):
    sequence = ne.SequentialTest(alpha=0.05)
    while not sequence.rejected and BATCH * len(sequence) < MOST:
        networks, conditions = enrol(BATCH, effect, rng)
        prior = sequence.learned_prior()
        sequence.update(ne.network_comparison_test(networks, conditions, prior=prior, seed=rng))
    return sequence


def power_and_size(effect, studies, rng):
    runs = (study(effect, rng) for _ in range(studies))
    return np.mean([(run.rejected, BATCH * len(run)) for run in runs], axis=0)


def fixed_sizes(power, studies, rng):
    """The subjects that one look needs for this `power`: by e ≥ 20, and by the exact p-value."""
    sizes, powers = [0], [(0, 0)]
    while min(powers[-1]) < power and sizes[-1] < MOST:
        sizes.append(sizes[-1] + 2 * BATCH)
        cohorts = (enrol(sizes[-1], SMALLEST, rng) for _ in range(studies))
        results = (ne.network_comparison_test(*cohort, seed=rng) for cohort in cohorts)
        powers.append(np.mean([(x.reject(), x.exact_pvalue(199, rng) <= 0.05) for x in results], 0))
    return [np.interp(power - 1e-9, x, sizes) for x in np.maximum.accumulate(powers).T]


def main(studies):
    rng = np.random.default_rng(0)
    print(study(1.5 * SMALLEST, rng), end="\n\n")
    rows = {x: power_and_size(x, studies, rng) for x in SMALLEST * np.array([1, 1.5, 2])}
    by_evalue, by_pvalue = fixed_sizes(rows[SMALLEST][0], studies, rng)
    print(f"One look needs {by_evalue:.0f} subjects by e >= 20, and {by_pvalue:.0f} by exact p.")
    print("Effect  Power  Mean subjects  Saving on e >= 20  Saving on exact p")
    for effect, (power, size) in rows.items():
        savings = f"{1 - size / by_evalue:17.0%}  {1 - size / by_pvalue:17.0%}"
        print(f"{effect:6.2f}  {power:5.0%}  {size:13.0f}  {savings}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 60)
