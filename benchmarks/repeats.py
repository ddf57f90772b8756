"""How often a ledger refuses or doubts new batches, and how often it notices repeated data.

python benchmarks/repeats.py
"""

from collections import Counter

import numpy as np
from scipy.spatial.distance import cdist

import netevalues as ne
from netevalues.networks.data.bipartite import simple_bipartite
from netevalues.networks.data.fingerprints import of_network
from netevalues.networks.data.graph import simple_graph
from netevalues.provenance.repeats import Provenance, Seen
from netevalues.spikes.adapters.activity import as_raster
from netevalues.tables.readers.fingerprints import of_observations

RNG = np.random.default_rng(0)
BATCHES, PAIRS = 100, 20


def graph(linked, directed=False):
    ends = np.nonzero(linked if directed else np.triu(linked, 1))
    return of_network(simple_graph(range(len(linked)), *ends, directed=directed))


def drawn(chances, **options):
    return graph(RNG.random(chances.shape) < chances, **options)


def layers(linked):
    return of_network(simple_bipartite(*map(range, linked.shape), *np.nonzero(linked)))


def blocks(inside, between, nodes=120, groups=4):
    group = np.arange(nodes) % groups
    return np.where(group[:, None] == group, inside, between)


def spikes(trains, bin_size=0.001, **options):
    return ne.bin_spikes(trains, bin_size, **options).fingerprint()


def poisson(units, seconds, rate=10):
    return [np.sort(RNG.uniform(0, seconds, RNG.poisson(rate * seconds))) for _ in range(units)]


def cells(active):
    return as_raster(active).fingerprint()


def rows(ones):
    return of_observations(np.array(["a", "b"]), RNG.integers(2, size=len(ones)), ones)


def new_batches():
    """Ways to draw a batch. Each kind keeps its nodes, places, rates or stimulus throughout."""
    u, places = RNG.uniform, RNG.random((150, 3))
    far, hubs, rare = cdist(places, places), RNG.pareto(1.5, 200) + 1, RNG.lognormal(0, 1.5, 140)
    ties = blocks(1, 0.02, 200, 8) * RNG.lognormal(0, 1.5, (200, 200))
    ring = abs((np.arange(200)[:, None] - np.arange(200) + 100) % 200 - 100) <= 4
    evoked = poisson(3, 4, 20)

    def connectome(share, noise):
        length = far * RNG.lognormal(0, noise, far.shape)
        return graph(length < np.quantile(length, share))

    def stimulus(trials, jitter, reliability, bin_size):
        def trial(times):
            kept = times[RNG.random(len(times)) < reliability]
            return kept + RNG.normal(0, jitter, len(kept))

        onsets = 5 * np.arange(trials) + 0.5
        trains = [np.concatenate([trial(times) + at for at in onsets]) for times in evoked]
        return spikes(trains, bin_size, t_start=0)

    def bursts():
        return [np.sort((x[:, None] + 0.004 * np.arange(5)).ravel()) for x in poisson(3, 60, 1)]

    return {
        "Sparse graphs": lambda: drawn(blocks(0.03, 0.03, 300)),
        "Any density up to 0.99": lambda: drawn(blocks(*[u(0.02, 0.99)] * 2, 60)),
        "Dense and directed": lambda: drawn(blocks(*[u(0.5, 0.98)] * 2, 50), directed=True),
        "5 to 30 nodes": lambda: drawn(blocks(0.4, 0.2, RNG.integers(5, 30))),
        "Strong communities": lambda: drawn(blocks(0.9, 0.01)),
        "Communities of any strength": lambda: drawn(blocks(u(0.3, 0.99), RNG.choice([0, 0.01]))),
        "Cliques, with noise": lambda: drawn(blocks(RNG.choice([0.7, 1]), u(0.001, 0.05))),
        "Hubs, at any density": lambda: drawn(np.outer(hubs, hubs) * 10 ** u(-2.7, -1)),
        "A ring, rewired": lambda: drawn(np.where(ring, 0.99, 0.0005)),
        "Connectomes, one threshold": lambda: connectome(0.15, 0.1),
        "Connectomes, any threshold": lambda: connectome(u(0.05, 0.4), 0.2),
        "Contacts, an hour to a week": lambda: drawn(-np.expm1(-ties * 10 ** u(-1.3, 0.7))),
        "Nested layers, any effort": lambda: layers(
            RNG.poisson(np.outer(rare[:40], rare[40:]) * 10 ** u(-2, 0.5)) > 0
        ),
        "Poisson spikes": lambda: spikes(poisson(5, 30)),
        "Bursts": lambda: spikes(bursts()),
        "Regular spikes": lambda: spikes([np.arange(u(0, 1), 60, x) for x in (0.1, 0.0333, 0.25)]),
        "Nearly regular spikes": lambda: spikes(np.cumsum(RNG.normal(0.1, 0.0007, 3000))),
        "A clock of 30 Hz": lambda: spikes([(x * 30).round() / 30 for x in poisson(4, 60)]),
        "Rasters of any density": lambda: cells(RNG.random((4, 2000)) < u(0.02, 0.98)),
        "Large, half-full rasters": lambda: cells(RNG.random((10, 20_000)) < 0.5),
        "One stimulus, once": lambda: stimulus(1, 0.002, 0.9, 0.005),
        "One stimulus, 20 times": lambda: stimulus(20, 0.002, 0.9, 0.005),
        "The same, in coarse bins": lambda: stimulus(20, 0.001, 0.95, 0.02),
        "The same, without fail": lambda: stimulus(20, 0.0005, 1, 0.02),
        "Rows of observations": lambda: rows(RNG.random(RNG.integers(40, 5000)) < u(0.02, 0.98)),
        "Rows, sorted in blocks": lambda: rows(np.sort(RNG.random((300, 6)) < 0.4).ravel()),
    }


def repeats():
    """Ways to draw two batches that share data."""

    def links(count, nodes, *parts):
        ends = RNG.integers(nodes, size=(2, count))
        return [of_network(simple_graph(range(nodes), *ends[:, x], directed=False)) for x in parts]

    def trains(*spans):
        whole = poisson(20, 200)
        return [spikes([x[(a <= x) & (x < b)] for x in whole], t_start=a) for a, b in spans]

    def observations(*parts):
        ones = RNG.random(5000) < 0.4
        return [rows(ones[x]) for x in parts]

    every, s = slice(None), np.s_
    return {
        "1800 links grown to 2000, 300 nodes": lambda: links(2000, 300, s[:1800], every),
        "The same on 100 nodes": lambda: links(2000, 100, s[:1800], every),
        "1990 links grown to 2000": lambda: links(2000, 300, s[:1990], every),
        "100,000 links grown by 2 %": lambda: links(102_000, 20_000, s[:100_000], every),
        "A tenth of 100,000 links": lambda: links(100_000, 20_000, every, s[:10_000]),
        "Links that overlap by half": lambda: links(3000, 500, s[:2000], s[1000:]),
        "70 % of 40,000 spikes": lambda: trains((0, 200), (0, 140)),
        "A tenth of them": lambda: trains((0, 200), (90, 110)),
        "Spikes that overlap by a fifth": lambda: trains((0, 100), (80, 180)),
        "Spikes that overlap by a tenth": lambda: trains((0, 100), (90, 190)),
        "The middle half of 5000 rows": lambda: observations(every, s[1250:3750]),
    }


def verdicts(fingerprints):
    """What happens to each batch after the first, when all go into one sequence."""
    seen = Seen()
    for number, fingerprint in enumerate(fingerprints):
        source = Provenance("", None, fingerprint)
        if match := seen.find([source]):
            yield "refused" if match.certain else "cautioned"
        elif number:
            yield "accepted" if fingerprint.sketches else "unchecked"
        seen.add(number, source)


def report(name, found):
    counts = Counter(found)
    print(f"{name:38}", *(f"{counts[x]:4} {x}" for x in ("refused", "cautioned", "unchecked")))


if __name__ == "__main__":
    print(f"Of {BATCHES} new batches in one sequence")
    for name, draw in new_batches().items():
        report(name, verdicts(draw() for _ in range(BATCHES + 1)))
    print(f"\nOf {PAIRS} pairs that share data")
    for name, draw in repeats().items():
        report(name, (x for _ in range(PAIRS) for x in verdicts(draw())))
