"""Time netevalues beside the tools that users already have, and print Markdown tables.

    python benchmarks/speed.py                     every row, then ten times the size, then Parquet
    python benchmarks/speed.py csr 2x2 --scales 1  two rows, at the stated size only

Each row runs in a process of its own. A time is the best of `--repeats` runs, each on new data, so
that nothing is remembered from the run before. Memory is the most that a call added to the
resident size of the process, or the peak of the process that it started (Linux only).
"""

import argparse
import gc
import json
import math
import subprocess
import sys
import tempfile
import time
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import speed_rows
from speed_files import FILE_ROWS
from speed_rows import Call, Peak

ROWS = speed_rows.ROWS | FILE_ROWS
PARQUET = "parquet"
FIXED_SIZE = ("groups-auto", "groups-pairs")
WARM_UP_SCALE = 0.01
GROWTH = ("Time grew", "Memory grew")


def _resident(field: str) -> int:
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(1024 * int(line.split()[1]) for line in lines if line.startswith(field))


def _run(call: Call) -> tuple[float, float]:
    """The seconds that `call` takes and the bytes that it adds at its peak."""
    gc.collect()
    on_linux = sys.platform == "linux"
    if on_linux:
        Path("/proc/self/clear_refs").write_text("5")  # resets the high-water mark
        before = _resident("VmRSS")
    start = time.perf_counter()
    returned = call()
    seconds = time.perf_counter() - start
    if isinstance(returned, Peak):
        return seconds, returned
    return seconds, _resident("VmHWM") - before if on_linux else math.nan


def _measure(name: str, scale: float, repeats: int) -> dict[str, Any]:
    """Measure one row in this process."""
    needs = ("pyarrow", "distributed") if name == PARQUET else (ROWS[name].needs,)
    if missing := [module for module in needs if module and not find_spec(module)]:
        return {"failure": f"not run: {' and '.join(missing)} not installed"}
    if name == PARQUET:
        from speed_parquet import measure

        return measure(int(scale))
    runs: dict[str, list[tuple[float, float]]] = {}
    for seed, size in enumerate([WARM_UP_SCALE] + [scale] * repeats):
        ours, peer = ROWS[name].build(size, np.random.default_rng(seed))
        peer = peer if scale <= 1 or ROWS[name].peer_grows else None
        for who, call in (("ours", ours), ("peer", peer)):
            if call is not None:
                runs.setdefault(who, []).append(_run(call))
        del ours, peer, call
    return {
        who: {"seconds": min(run[0] for run in each[1:]), "bytes": max(run[1] for run in each[1:])}
        for who, each in runs.items()
    }


def _in_new_process(python: str, name: str, scale: float, repeats: int) -> dict[str, Any]:
    command = [python, __file__, "--measure", json.dumps([name, scale, repeats])]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        cause = done.stderr.strip().rpartition("\n")[2] or f"exit status {done.returncode}"
        return {"failure": f"failed: {cause}"}
    return json.loads(done.stdout)


def _cost(run: dict[str, float]) -> str:
    seconds = run["seconds"]
    duration = f"{seconds:.3g} s" if seconds >= 0.1 else f"{1000 * seconds:.3g} ms"
    known = math.isfinite(run.get("bytes", math.nan))
    return duration + (f", {run['bytes'] / 1e6:,.0f} MB" if known else "")


def _line(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def _head(*cells: str) -> None:
    print()
    _line(*cells)
    _line(*["---"] * len(cells))


def _peer_cells(name: str, result: dict[str, Any]) -> list[str]:
    row = ROWS[name]
    if "failure" in result:
        return [result["failure"], row.peer, ""]
    ours, peer = result["ours"]["seconds"], result.get("peer", {}).get("seconds", math.nan)
    if math.isnan(peer):
        return [_cost(result["ours"]), "", ""]
    ratio = f"{peer / ours:,.1f}× faster" if ours < peer else f"{ours / peer:.1f}× its time"
    return [_cost(result["ours"]), f"{row.peer}: {_cost(result['peer'])}", ratio]


def _growth_cells(name: str, small: dict[str, Any], large: dict[str, Any]) -> list[str]:
    if failure := small.get("failure") or large.get("failure"):
        return [failure, "", "", "", ""]
    cells = _peer_cells(name, large)
    small, large = small["ours"], large["ours"]
    # Below a few MB the allocator's spare room hides what a call uses.
    memory = f"{large['bytes'] / small['bytes']:.1f}×" if small["bytes"] > 5e6 else ""
    return [*cells, f"{large['seconds'] / small['seconds']:.1f}×", memory]


def _print_parquet(links: float) -> None:
    _head(f"{links:,.0f} links from Parquet, 1 GB cap", "Time, peak of a process", "ln e")
    result = _in_new_process(sys.executable, PARQUET, links, 1)
    if "failure" in result:
        _line(result["failure"], "", "")
        return
    _line("Reading the file with pyarrow", _cost(result["reading"]), "")
    for name, key in (("`netevalues community`", "command"), ("Dask, two workers", "dask")):
        _line(name, _cost(result[key]), f"{result[key]['log_evalue']:.3f}")


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    known = [*ROWS, PARQUET]
    parser.add_argument("rows", nargs="*", default=known, help=f"any of {', '.join(known)}")
    parser.add_argument(
        "--scales",
        nargs="+",
        type=float,
        default=[1, 10],
        help="multiples of the stated sizes; growth is measured from the first (default: 1 10)",
    )
    parser.add_argument("--repeats", type=int, default=3, help="runs at the first scale")
    parser.add_argument("--links", type=float, default=1e8, help="in the Parquet file, from 2e6")
    parser.add_argument(
        "--graph-tool-python",
        default=sys.executable,
        help="a Python that has graph-tool and netevalues, for that row",
    )
    parser.add_argument("--measure", type=json.loads, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if unknown := set(arguments.rows) - set(known):
        parser.error(f"no row is called {min(unknown)}; use {', '.join(known)}")
    return arguments


def main() -> None:
    arguments = _arguments()
    if arguments.measure:
        with tempfile.TemporaryDirectory() as tempfile.tempdir:  # for the rows' files
            print(json.dumps(_measure(*arguments.measure)))
        return

    def measure(name: str, scale: float, repeats: int) -> dict[str, Any]:
        python = arguments.graph_tool_python if ROWS[name].needs else sys.executable
        return _in_new_process(python, name, scale, repeats)

    (first, *larger), results = arguments.scales, {}
    if names := [name for name in arguments.rows if name != PARQUET]:
        work = "Work" if first == 1 else f"Work, at {first:g} times the size"
        _head("Row", work, "netevalues", "Peer", "Ratio")
    for name in names:
        results[name] = measure(name, first, arguments.repeats)
        _line(f"`{name}`", ROWS[name].work, *_peer_cells(name, results[name]))
    growing = [name for name in names if name not in FIXED_SIZE]
    for scale in larger if growing else ():
        _head("Row", f"At {scale / first:g} times that size", "Peer", "Ratio", *GROWTH)
        for name in growing:
            _line(f"`{name}`", *_growth_cells(name, results[name], measure(name, scale, 1)))
    if PARQUET in arguments.rows:
        _print_parquet(arguments.links)


if __name__ == "__main__":
    main()
