"""The output folder of Kilosort or Phy. Its params.py is read as text, and never run."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from netevalues._utils.errors import InputError
from netevalues._utils.notes import Note
from netevalues._utils.wording import quoted
from netevalues.io.columns.cells import as_numbers, as_text, find_word
from netevalues.io.source import opened
from netevalues.io.tabular.delimited import TextSheet
from netevalues.io.variables import load_npy
from netevalues.provenance.origin import Origin
from netevalues.spikes.data.time_units import SAMPLE_RATE
from netevalues.spikes.data.trains import Spikes, from_labelled, in_seconds, is_vector
from netevalues.spikes.readers.options import SpikeOptions

from .quality import by_quality

_ENDINGS = ("", ".gz", ".bz2", ".xz")
PACKED = f"(?:{'|'.join(map(re.escape, _ENDINGS))})"  # a pattern for the end of a file's name

Labels = dict[int, str]

_TIMES = "spike_times.npy"
_CLUSTERS = ("spike_clusters.npy", "spike_templates.npy")
_LABELS = ("cluster_group.tsv", "cluster_groups.csv", "cluster_info.tsv", "cluster_KSLabel.tsv")
_UNLABELLED = ("", "unsorted", "nan")
_RATE = re.compile(r"^sample_rate[ \t]*=([^#\n]*)", re.MULTILINE)


def _find(folder: Path, *names: str) -> Path | None:
    paths = (folder / (name + ending) for name in names for ending in _ENDINGS)
    return next((path for path in paths if path.is_file()), None)


def phy_files(path: Path) -> tuple[Path] | None:
    """The folder with Kilosort's times and clusters, if `path` is that or one of its main files."""
    names = (x + end for x in (_TIMES, *_CLUSTERS, "params.py") for end in _ENDINGS)
    folder = path.parent if path.is_file() and path.name in names else path
    return (folder,) if _find(folder, _TIMES) and _find(folder, *_CLUSTERS) else None


def check_same_run(times: Path, spikes: int, clusters: Path, labels: int) -> None:
    """Refuse a file of clusters that has not one label for each spike."""
    if spikes != labels:
        raise InputError(
            f"{times.name} has {spikes:,} spikes but {clusters.name} has {labels:,}; "
            "they must come from the same run"
        )


def read_phy(folder: Path, options: SpikeOptions) -> Spikes:
    """The spikes of every cluster, or of the good ones."""
    options.allow("a Kilosort or Phy folder", "sample_rate", "good_only")
    times_file, clusters_file = _find(folder, _TIMES), _find(folder, *_CLUSTERS)
    if times_file is None or clusters_file is None:
        missing = _CLUSTERS[0] if times_file else _TIMES
        raise InputError(f"there is no {missing} in this folder, nor the files of ALF or Klusters")
    samples, clusters = load_integers(times_file), load_integers(clusters_file)
    check_same_run(times_file, len(samples), clusters_file, len(clusters))
    spikes = from_samples(from_labelled(samples, clusters), options, lambda: _stated_rate(folder))
    spikes = replace(spikes, origin=Origin.of(times_file))
    files = [file for name in _LABELS if (file := _find(folder, name))]
    if not files:
        return by_quality(spikes, None, f"a {_LABELS[0]} or {_LABELS[-1]}", options.good_only)
    sorters: Labels = {}
    curators: Labels = {}
    for of_sorter, of_curator in map(_labels, reversed(files)):
        sorters |= of_sorter
        curators |= of_curator
    quality = [curators.get(unit) or sorters.get(unit, "") for unit in spikes.units]
    spikes = by_quality(spikes, quality, " or else ".join(x.name for x in files), options.good_only)
    if not options.good_only or not (uncurated := sum(x not in curators for x in spikes.units)):
        return spikes
    words = (
        "The label good is Kilosort's, and no curator's, for {count:,} of the {units:#unit} kept."
    )
    note = Note(
        "uncurated", words, caution=bool(curators), count=uncurated, units=len(spikes.units)
    )
    return spikes.noting(note)


def load_integers(path: Path) -> np.ndarray:
    """A .npy file with a whole number for each spike."""
    with opened(path) as source:
        array = load_npy(source)
        if not is_vector(array) or array.dtype.kind not in "iuf" or (array % 1).any():
            raise InputError(f"expected a whole number per spike, not {array.dtype} {array.shape}")
        return array.ravel().astype(np.int64)


def from_samples(
    spikes: Spikes, options: SpikeOptions, stated: Callable[[], tuple[float, str]]
) -> Spikes:
    """Sample indices as seconds, at the user's rate or else at the one `stated` in some file."""
    rate, file = (options.sample_rate, None) if options.sample_rate else stated()
    words = "The sample rate is {rate:g} Hz, " + ("from {file}." if file else "as given.")
    return in_seconds(spikes, rate, None).noting(Note("sample-rate", words, rate=rate, file=file))


def without_rate(cause: str) -> InputError:
    """The error for sample indices whose rate is not known."""
    way = "give the sampling rate in Hz with "
    return InputError(f"the spike times are sample indices, and {cause}; {way}", SAMPLE_RATE)


def _stated_rate(folder: Path) -> tuple[float, str]:
    found = []
    if params := _find(folder, "params.py"):
        with opened(params) as source:
            found = _RATE.findall(source.text())
    try:
        return float(found[-1]), "params.py"
    except (IndexError, ValueError):
        cause = f"params.py has sample_rate = {quoted(found[-1].strip())}" if found else ""
        raise without_rate(cause or "no params.py states their rate") from None


def _labels(path: Path) -> tuple[Labels, Labels]:
    """The sorter's and the curator's. Kilosort's own cluster_group.tsv is headed KSLabel."""
    with opened(path) as source:
        sheet = TextSheet(source)
        ids = find_word(sheet.first, ("clusterid", "id"))
        columns = [find_word(sheet.first, (word,)) for word in ("kslabel", "group")]
        if ids is None or columns == [None, None]:
            raise InputError("expected the columns cluster_id and group, or KSLabel")
        sorters, curators = (
            {
                cluster: label
                for block in (() if at is None else sheet.blocks(header=True))
                for cluster, label in zip(as_numbers(block[ids]), as_text(block[at]), strict=True)
                if label.lower() not in _UNLABELLED
            }
            for at in columns
        )
        return sorters, curators
