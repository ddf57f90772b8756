"""`response_test` beside ZETA, its level without a response, and its speed.

python benchmarks/responses.py power [RUNS]    simulated responses; needs zetapy
python benchmarks/responses.py level [RUNS]    simulated trains without one
python benchmarks/responses.py real PATH...    the recordings in these folders; needs zetapy
python benchmarks/responses.py speed [UNITS]   5000 events

docs/power.md says where the recordings come from. Those that are not found are passed over.
"""

import logging
import sys
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.io import loadmat

import netevalues as ne
from netevalues.engine.merging import bh

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "support"))
from trial_cases import GRID, box, event_times, rhythmic, train

SHAPES = {
    "brief, 10 ms": box(0.02, 0.03),
    "brief, 30 ms": box(0.05, 0.08),
    "100 ms": box(0.05, 0.15),
    "decaying": box(0.04, 1) * np.exp(-(GRID - 0.04) / 0.08),
    "late, 100 ms": box(0.6, 0.7),
    "on and off": box(0.04, 0.09) + box(0.54, 0.59),
    "sustained, 400 ms": box(0.1, 0.5),
    "suppressed, 200 ms": -box(0.05, 0.25),
    "suppressed, 400 ms": -box(0.1, 0.5),
    "biphasic": box(0.03, 0.08) - box(0.08, 0.23) / 2,
}
BACKGROUNDS = [
    (100, {"rate": 5}),
    (100, {"rate": 8, "burst": 3, "length": 0.02}),
    (40, {"rate": 20, "gain": 0.4}),
]
SIZES = (4, 6)  # of every response, in standard errors of the filter matched to it
NO_RESPONSE = {
    "Poisson": (train, {}),
    "drift of ±90 %": (train, {"rate": 20, "drift": 0.9}),
    "varying gain": (train, {"rate": 10, "gain": 0.8}),
    **{
        f"bursts of {share:.0%} of a trial": (train, {"rate": 15, "burst": 10, "length": share})
        for share in (0.02, 0.1, 0.25, 0.5, 1)
    },
    "a 10 Hz pacemaker": (rhythmic, {}),
}
COCKROACHES = {  # when the odour's valve opens, in trials of up to 15 s
    "CAL1V": 4.49,
    "CAL2C": 5.87,
    "e060517ionon": 6.07,
    "e060817citron": 5.99,
    "e060817mix": 6.01,
    "e060817terpi": 6.03,
    "e060824citral": 6.01,
    "e070528citronellal": 6.14,
}
TESTS = ["shift", "rotation", "exact", "ZETA"]


def evidence(trains, events, start=0.0, stop=1.0, zeta=True):
    """For each train: ln e under both nulls, our exact p-value, and ZETA's."""
    shift, rotation = (
        ne.response_test(trains, events, start=start, stop=stop, null=null) for null in TESTS[:2]
    )
    units = rotation.units(exact=True)
    found = [shift.units()["log_evalue"], units["log_evalue"], units["pvalue"]]
    if zeta:
        from zetapy import zetatest

        found.append([zetatest(x, events + start, max_duration=stop - start)[0] for x in trains])
    return np.column_stack(found)


def rejected(found):
    """At level 0.05, with no correction for the number of units."""
    return np.column_stack([found[:, :2] >= np.log(20), found[:, 2:] <= 0.05])


def show(name, figures, spec=""):
    print(f"{name:44}", *(f"{x:>9{spec}}" for x in figures), flush=True)


def sized(shape, z, trials, rate, burst=1, **_):
    """`shape`, scaled so that a filter matched to it scores `z`, unless silence comes first."""
    fano = burst + (burst - 1) / burst
    size = z * np.sqrt(fano / (trials * rate * shape.var()))
    return np.maximum(size * shape, -1)


def power(runs=10):
    rng = np.random.default_rng(0)
    for z in SIZES:
        show(f"Responses of {z} standard errors", TESTS)
        shares = []
        for name, shape in SHAPES.items():
            found = []
            for trials, settings in BACKGROUNDS:
                events, scaled = event_times(rng, trials), sized(shape, z, trials, **settings)
                trains = [train(rng, events, shape=scaled, **settings) for _ in range(int(runs))]
                found.append(evidence(trains, events))
            shares.append(rejected(np.vstack(found)).mean(axis=0))
            show(name, shares[-1], ".0%")
        show("mean", np.mean(shares, axis=0), ".0%")


def level(runs=300):
    rng = np.random.default_rng(0)
    show("Rejections without a response, in 20 trials", TESTS[:3])
    for name, (make, settings) in NO_RESPONSE.items():
        events = event_times(rng, 20)
        trains = [make(rng, events, **settings) for _ in range(int(runs))]
        show(name, rejected(evidence(trains, events, -0.25, 0.75, False)).mean(axis=0), ".1%")


def v1(path):
    spikes = pd.read_csv(path).groupby("Neuron")["SpikeTimes"]
    stimuli = pd.read_csv(path.with_name("nds_cl_4_stimulus.csv"))
    trains, events = (
        [x.to_numpy() / 1000 for _, x in spikes],
        stimuli["StimOnset"].to_numpy() / 1000,
    )
    yield "V1, all 176 trials", [(trains, events)], (-0.5, 2.5)
    yield "V1, the first 32", [(trains, events[:32])], (-0.5, 2.5)
    for x in (0, 90, 180, 270):
        yield f"V1, direction {x}", [(trains, events[stimuli["Dir"] == x])], (-0.5, 2.5)
    # The units rise and fall together, so each few get sham events of their own.
    rng, shams = np.random.default_rng(0), []
    for _ in range(50):
        times = np.sort(rng.uniform(events[0], events[-1] - 60, 20)) + 3 * np.arange(20)
        shams.append(([trains[x] for x in rng.choice(len(trains), 4, replace=False)], times))
    yield "Sham: V1 at random times", shams, (-0.5, 2.5)


def locust(path):
    def trains(*odours):
        names = (f"locust20010214_{x}_tetB_u{unit}.txt" for x in odours for unit in range(1, 8))
        return [np.loadtxt(path.with_name(name)) / 15_000 for name in names]

    odours, events = ("C3H_1", "Citral", "Vanilla_1"), 10 + 30 * np.arange(25.0)
    yield "Locust, 3 odours", [(trains(*odours), events)], (-3, 3)
    shams = [(trains("Spontaneous_2"), events + x) for x in (-6, 0, 6, 12)]
    shams += [(trains(*odours), events - 6)]
    yield "Sham: locust without an odour", shams, (-3, 3)


def subthalamic(path):
    trials = loadmat(path)["train"]
    spikes = (np.flatnonzero(trials) + 0.5) / 1000
    yield "Subthalamic cell, 50 trials", [([spikes], 1 + 2 * np.arange(50.0))], (-1, 1)


def cockroach(path):
    import rdata

    found = []
    for name, onset in COCKROACHES.items():
        units = [list(x.values()) for x in rdata.read_rda(path.with_stem(name))[name].values()]
        trains = [np.concatenate([x + 15 * n for n, x in enumerate(unit)]) for unit in units]
        found.append((trains, onset + 15 * np.arange(len(units[0]))))
    yield "Cockroach, 15 to 20 trials", found, (-2, 3)
    yield "Cockroach, the first 5", [(x, events[:5]) for x, events in found], (-2, 3)


def mouse(path):
    data = loadmat(path, simplify_cells=True)
    trains = [np.sort(unit["SpikeTimes"]) for unit in data["sNeuron"]]
    angles, events = data["sStim"]["Orientation"], data["sStim"]["StimOnTime"]
    yield (
        "Mouse, by direction",
        [(trains, events[angles == x]) for x in np.unique(angles)],
        (0, 1.4),
    )


RECORDINGS = {
    "nds_cl_4_spiketimes.csv": v1,
    "locust20010214_C3H_1_tetB_u1.txt": locust,
    "Ch10-spikes-1.mat": subthalamic,
    "CAL1V.rda": cockroach,
    "ExampleDataZetaTest.mat": mouse,
}


def real(*folders):
    show("Units named at false discovery rate 0.05", ["of", *TESTS])
    for file, sets in RECORDINGS.items():
        paths = [path for folder in folders for path in Path(folder).rglob(file)]
        for name, parts, span in sets(paths[0]) if paths else ():
            found = np.vstack([evidence(*part, *span) for part in parts])
            named = np.column_stack([*map(ne.e_bh, found.T[:2]), *map(bh, found.T[2:])])
            if name.startswith("Sham"):
                name, named = f"{name}, uncorrected", rejected(found)
            show(name, [len(found), *named.sum(axis=0)])


def speed(units=500):
    rng = np.random.default_rng(0)
    events = 3 + np.cumsum(rng.uniform(2, 3, 5000))
    end, span = events[-1] + 3, {"start": -0.5, "stop": 1}
    trains = [np.sort(rng.uniform(0, end, rng.poisson(10 * end))) for _ in range(int(units))]
    ne.response_test(trains[:40], events, **span)  # compiling is not timed

    def seconds(work, *arguments, **settings):
        began = time.process_time()
        work(trains, *arguments, **settings)
        return time.process_time() - began

    binning = seconds(ne.bin_spikes, 0.001, events=events, t_start=-0.5, t_stop=1)
    print(f"{units} units at 10 Hz, 5000 events: binning takes {binning:.1f} s of CPU")
    for null in TESTS[:2]:
        taken = seconds(ne.response_test, events, null=null, **span)
        print(f"{null}: {taken:.1f} s, {taken / binning:.1f} times as long")


if __name__ == "__main__":
    np.random.seed(0)  # noqa: NPY002 - zetapy draws from the global generator
    logging.disable(logging.WARNING)
    warnings.filterwarnings("ignore", module="rdata|zetapy")
    parts = {part.__name__: part for part in (power, level, real, speed)}
    if len(sys.argv) < 2 or sys.argv[1] not in parts:
        sys.exit(__doc__)
    parts[sys.argv[1]](*sys.argv[2:])
