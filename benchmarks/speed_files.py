"""The command on large CSV files, beside a Python process that only reads them with pandas.

python benchmarks/speed_files.py [SCALE]

Times are the best of three, by the clock, and include starting Python. A matrix of counts is
then read within this process, and timed by the processor.
"""

import subprocess
import sys
import time
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from timeit import repeat

import numpy as np
import pandas as pd
from speed_rows import random_groups, random_links

import netevalues as ne

READ = "import pandas as pd; links, labels = pd.read_csv('links.csv'), pd.read_csv('groups.csv')"
FACTORIZE = "; pd.factorize(pd.concat([labels.node, links.source, links.target]))"
COMMAND = ["-m", "netevalues", "community", "links.csv", "--partition", "groups.csv"]


def write(folder, nodes, links, text):
    rng = np.random.default_rng(0)
    labels, names = random_groups(nodes, rng), np.arange(nodes)
    if text:
        names = np.array([f"user_{name:x}" for name in rng.permutation(nodes)], dtype=object)
    ends = names[random_links(labels, links, rng)]
    pd.DataFrame(ends, columns=["source", "target"]).to_csv(folder / "links.csv", index=False)
    pd.DataFrame({"node": names, "group": labels}).to_csv(folder / "groups.csv", index=False)


def seconds(folder, *arguments):
    began = time.perf_counter()
    subprocess.run([sys.executable, *arguments], cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - began


def compare(nodes, links, text):
    with TemporaryDirectory() as name:
        write(folder := Path(name), nodes, links, text)
        peer = "-c", READ + FACTORIZE if text else READ
        ours, theirs = np.min([[seconds(folder, *x) for x in (COMMAND, peer)] for _ in "123"], 0)
    what = f"{links:,} links, {nodes:,} labels, {'text' if text else 'whole numbers'}"
    print(f"{what}: {ours:.1f} s; pandas {theirs:.1f} s; {ours / theirs:.1f} times", flush=True)


def compare_matrix(side):
    rng = np.random.default_rng(0)
    counts = rng.poisson(4, (side, side)) * (rng.random((side, side)) < 0.1)
    lines = ["," + ",".join(f"sp{at}" for at in range(side))]
    lines += [f"site {at}," + ",".join(map(str, row)) for at, row in enumerate(counts.tolist())]
    with TemporaryDirectory() as name:
        (path := Path(name, "matrix.csv")).write_text("\n".join(lines))
        ours, theirs = (
            min(repeat(partial(read, path), timer=time.process_time, repeat=3, number=1))
            for read in (ne.read_bipartite, pd.read_csv)
        )
    print(f"{side} × {side} counts: {ours:.2f} s; pandas {theirs:.2f} s; {ours / theirs:.1f} times")


if __name__ == "__main__":
    scale = float(sys.argv[1]) if len(sys.argv) > 1 else 1
    compare(int(1e6 * scale), int(1e7 * scale), text=False)
    compare(int(1e6 * scale), int(2e6 * scale), text=True)
    compare_matrix(int(3000 * scale**0.5))
