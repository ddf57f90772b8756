"""Known groups, weights and hubs: false alarms, power, and the accuracy of expected counts.

python benchmarks/communities_given.py [--runs N] [--only classrooms|weights|hubs]
"""

import argparse
from functools import partial

import igraph
import numpy as np

import netevalues as ne

EFFORT = 20
NULLS = ("er", "degree", "labels")


def symmetric(matrix):
    return np.triu(matrix, 1) + np.triu(matrix, 1).T


def rejected(make, runs, **options):
    """Per cent of the graphs, each with its labels and any known groups, that reject."""
    count = 0
    for seed in range(runs):
        graph, labels, *given = make(np.random.default_rng(seed))
        options |= {"given": given[0]} if given else {}
        count += ne.community_test(graph, labels, seed=seed, effort=EFFORT, **options).reject()
    return f"{100 * count / runs:.0f}"


def school(rng, homophily):
    """8 classrooms of 25, with 20 % or 80 % girls."""
    rooms = np.arange(200) // 25
    girls = rng.random(200) < np.where(rooms % 2, 0.8, 0.2)
    chance = np.where(rooms[:, None] == rooms, 0.2, 0.005)
    chance = chance * np.where(girls[:, None] == girls, homophily, 1)
    return symmetric(rng.random(chance.shape) < chance), girls, rooms


def classrooms(runs):
    print("Per cent rejected", *NULLS, sep=" | ")
    for name, make in {
        "Classrooms alone, not given": lambda r: school(r, 1)[:2],
        "Classrooms alone, given": lambda r: school(r, 1),
        "Links 1.5 times as likely within a sex, given": lambda r: school(r, 1.5),
    }.items():
        print(name, *(rejected(make, runs, null=null) for null in NULLS), sep=" | ", flush=True)


def strong(rng, law, nodes, groups, density, factor=1.0):
    """Groups that hold nodes of rising strength."""
    strengths, labels = np.sort(rng.lognormal(0, 1, nodes)), np.arange(nodes) * groups // nodes
    means = np.outer(strengths, strengths) * np.where(labels[:, None] == labels, factor, 1)
    draws = {
        "lognormal": lambda: means * rng.lognormal(0, 0.5, means.shape),
        "gamma": lambda: rng.gamma(2, means),
        "Pareto": lambda: means * rng.pareto(1, means.shape),
        "Poisson": lambda: rng.poisson(2 * means),
    }
    return symmetric(draws[law]() * (rng.random(means.shape) < density)), labels


def weights(runs):
    print("Noise, nodes, groups, density | per cent rejected | with weights 1.25 times as heavy")
    for case in (
        *((law, 200, 2, 0.1) for law in ("lognormal", "gamma", "Pareto", "Poisson")),
        ("gamma", 60, 3, 1),
        ("Poisson", 60, 3, 1),
    ):
        makers = (lambda r, x=x, case=case: strong(r, *case, x) for x in (1, 1.25))
        rates = (rejected(make, runs, null="degree", weight=True) for make in makers)
        print(case, *rates, sep=" | ", flush=True)
    cautioned = kept = 0
    for seed in range(runs):
        rng, options = np.random.default_rng(seed), {"seed": seed, "effort": EFFORT}
        test = partial(ne.community_test, *strong(rng, "Poisson", 200, 2, 0.1), **options)
        result = test(null="degree", weight=True)
        cautioned += result.reject() and "zero-counts" in [x.code for x in result.cautions]
        ranks = np.argsort(np.argsort(np.arange(200) + rng.normal(0, 10, 200)))
        kept += test(null="degree", weight=True, given=ranks * 7 // 200).reject()
    print(f"Of {runs} with sparse counts, {cautioned} are rejected with the caution zero-counts.")
    print(f"Given seven rough classes of strength, {kept} are rejected.")


def hubs(runs):
    """600 nodes of heavy-tailed fitness. The odds are 1.35 times higher inside the top tenth."""
    top, errors, avoided = np.arange(600) >= 540, [], 0
    for seed in range(runs):
        rng = np.random.default_rng(seed)
        fitness = np.sort(rng.pareto(1.5, 600) + 1)
        odds = np.outer(fitness, fitness) * np.where(top[:, None] == top, 1.35, 1) / 200
        matrix = symmetric(rng.random(odds.shape) < odds / (1 + odds))
        result = ne.community_test(matrix, top, null="all", seed=seed, effort=EFFORT)
        avoided += result.reject() and result.effect().estimate < 1
        graph, inside = igraph.Graph(600, np.argwhere(np.triu(matrix)).tolist()), []
        graph.rewire(20 * graph.ecount())
        for _ in range(15):
            graph.rewire(2 * graph.ecount())
            inside.append(graph.subgraph(range(540, 600)).ecount())
        errors.append(abs(result.groups()["expected"].iloc[1] / np.mean(inside) - 1))
    print(f"Said to avoid: {avoided} of {runs}. Expected among the hubs against igraph's rewiring:")
    print(f"off by {np.median(errors):.1%} in the median, and {max(errors):.1%} at most")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (classrooms, weights, hubs)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=40)
    parser.add_argument("--only", choices=parts)
    arguments = parser.parse_args()
    for name in [arguments.only] if arguments.only else parts:
        parts[name](arguments.runs)
