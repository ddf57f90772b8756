"""The rows of the speed table that read CSV files."""

import csv
import os
import subprocess
import sys
from pathlib import Path
from tempfile import mkdtemp

import numpy as np
import pandas as pd
from speed_rows import Calls, Peak, Random, Row, random_groups, random_links

import netevalues as ne

COMMAND = (
    "from netevalues.cli import main; main(['community', 'links.csv', '--partition', 'groups.csv'])"
)
SCRIPT = (
    "import pandas as pd, scipy.sparse, scipy.special; "
    "links, labels = pd.read_csv('links.csv'), pd.read_csv('groups.csv')"
)
# A child's `ru_maxrss` starts at the size of its parent, so the child reports its own peak.
TELL_PEAK = "import atexit; atexit.register(lambda: print(open('/proc/self/status').read())); "


def _python(folder: Path, code: str) -> Peak:
    command = [sys.executable, "-c", TELL_PEAK + code if sys.platform == "linux" else code]
    # An installed package has its bytecode, which a checkout gets in the run that warms up.
    settings = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    said = subprocess.check_output(command, cwd=folder, env=settings, text=True)
    return Peak(1024 * float(said.split("VmHWM:")[1].split()[0]) if "VmHWM:" in said else np.nan)


def _command(nodes: float, links: float, rng: Random, spelling: str = "") -> Calls:
    """Names that are spelled with a space get quotes, as R writes them."""
    labels, names = random_groups(int(nodes), rng), np.arange(int(nodes))
    if spelling:
        names = np.array([spelling.format(name) for name in rng.permutation(names)], dtype=object)
    ends, folder = names[random_links(labels, int(links), rng)], Path(mkdtemp())
    how = {
        "index": False,
        "quoting": csv.QUOTE_NONNUMERIC if " " in spelling else csv.QUOTE_MINIMAL,
    }
    pd.DataFrame(ends, columns=["source", "target"]).to_csv(folder / "links.csv", **how)
    pd.DataFrame({"node": names, "group": labels}).to_csv(folder / "groups.csv", **how)
    return lambda: _python(folder, COMMAND), lambda: _python(folder, SCRIPT)


def named_links(scale: float, rng: Random) -> Calls:
    return _command(1e5 * scale, 1e6 * scale, rng, "user_{:x}")


def quoted_links(scale: float, rng: Random) -> Calls:
    return _command(1e5 * scale, 1e6 * scale, rng, "Jo Müller {}")


def many_names(scale: float, rng: Random) -> Calls:
    return _command(1e6 * scale, 2e6 * scale, rng, "user_{:x}")


def numbered_links(scale: float, rng: Random) -> Calls:
    return _command(1e6 * scale, 1e7 * scale, rng)


def table_of_counts(scale: float, rng: Random) -> Calls:
    """Sites by species, with a count in about a tenth of the cells."""
    side, path = int(3000 * scale**0.5), Path(mkdtemp(), "counts.csv")
    with path.open("w") as file:
        print("", *(f"sp{at}" for at in range(side)), sep=",", file=file)
        for at in range(side):
            counts = rng.poisson(4, side) * (rng.random(side) < 0.1)
            print(f"site {at}," + ",".join(map(str, counts.tolist())), file=file)
    return lambda: ne.read_bipartite(path), lambda: pd.read_csv(path)


READING = "a script that imports scipy and reads the files"
FILE_ROWS = {
    "named-csv": Row("The command, 1e6 links, 1e5 names", named_links, READING, peer_grows=True),
    "quoted-csv": Row("The same, with quotes and accents", quoted_links, READING, peer_grows=True),
    "many-names": Row("The command, 2e6 links, 1e6 names", many_names, READING, peer_grows=True),
    "numbered-csv": Row("The command, 1e7 links, 1e6 numbers", numbered_links, READING),
    "counts-csv": Row("3000 × 3000 counts", table_of_counts, "`read_csv`", peer_grows=True),
}
