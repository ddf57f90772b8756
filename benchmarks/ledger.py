"""What fingerprints add to a test, and how a sequence grows with its batches.

python benchmarks/ledger.py
"""

import tempfile
import time
import timeit
from pathlib import Path

import numpy as np
import pandas as pd

import netevalues as ne
from netevalues.networks.adapters.conversion import as_graph
from netevalues.networks.data.bipartite import simple_bipartite
from netevalues.networks.data.fingerprints import of_network
from netevalues.spikes.data.recording import of_times

RNG = np.random.default_rng(0)


def seconds(work):
    return min(timeit.repeat(work, timer=time.process_time, number=1, repeat=5))


def report(name, test, fingerprint):
    whole, own = seconds(test), seconds(fingerprint)
    print(f"{name:44} {1000 * whole:7.1f} ms; the fingerprint adds {own / (whole - own):4.0%}")


def network(links, text=False):
    nodes = max(links // 10, 40)
    names = np.array([f"n{x}" for x in range(nodes)], dtype=object) if text else np.arange(nodes)
    frame = pd.DataFrame(names[RNG.integers(nodes, size=(links, 2))], columns=["source", "target"])
    labels, graph = pd.Series(np.arange(nodes) % 10, names), as_graph(frame)
    name = f"Communities, {links:,} links{', text names' if text else ''}"
    report(name, lambda: ne.community_test(frame, labels), lambda: of_network(graph))


def layers(links):
    network = simple_bipartite(
        range(links // 10), range(200), *RNG.integers([links // 10, 200], size=(links, 2)).T
    )
    name = f"Degrees, {links:,} links that are read already"
    report(name, lambda: ne.degree_heterogeneity_test(network), lambda: of_network(network))


def recording(units, length):
    trains = [np.sort(RNG.uniform(0, length, 5 * length)) for _ in range(units)]
    times, raster = np.concatenate(trains), ne.bin_spikes(trains, 0.001)
    report(
        f"Binning and stationarity, {len(times):,} spikes",
        lambda: ne.stationarity_test(ne.bin_spikes(trains, 0.001)),
        lambda: (of_times(times), raster.fingerprint()),
    )


def updates(count):
    results = [ne.degree_heterogeneity_test(RNG.random((8, 12)) < 0.4) for _ in range(count)]

    def add_all():
        sequence = ne.SequentialTest()
        for result in results:
            sequence.update(result).learned_prior()
            assert sequence.pvalue > 0

    return seconds(add_all)


def large_batch():
    result = ne.stationarity_test(RNG.random((1, 2_000_000)) < 0.1, window=2)
    with tempfile.TemporaryDirectory() as folder:
        path, began = Path(folder, "ledger.json"), time.process_time()
        ne.SequentialTest().update(result).save(path)
        took = time.process_time() - began
        print(f"A batch of a million windows: {path.stat().st_size:,} bytes, {took:.2f} s")


if __name__ == "__main__":
    for size in (200, 40_000, 1_000_000):
        network(size)
        layers(size)
    network(1_000_000, text=True)
    for shape in ((3, 60), (100, 1800), (1000, 3600)):
        recording(*shape)
    few, many = updates(1000), updates(10_000)
    print(f"10,000 updates with learning: {many:.2f} s, {many / few:.1f} times as long as 1,000")
    large_batch()
