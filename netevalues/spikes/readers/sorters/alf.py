"""A sorting in the ALF files of the International Brain Laboratory."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note, caution
from netevalues.io.columns.cells import as_numbers, find_word
from netevalues.io.source import opened
from netevalues.io.tabular.sheets import open_sheet
from netevalues.io.variables import load_npy
from netevalues.provenance.origin import Origin
from netevalues.spikes.data.trains import Spikes, from_labelled, in_seconds, is_vector
from netevalues.spikes.readers.options import SpikeOptions

from .phy import PACKED, check_same_run, load_integers
from .quality import by_quality

# Names may have a namespace before them and a UUID after.
_UUID = r"(?:\.[0-9a-f-]{36})?"
_SPIKES = re.compile(rf"(_\w+_)?spikes\.(times|clusters){_UUID}\.npy{PACKED}")
_METRICS = re.compile(rf"(_\w+_)?clusters\.metrics{_UUID}\.(?:pqt|csv){PACKED}")


def alf_files(path: Path) -> tuple[Path, Path] | None:
    """The times and the clusters at `path`, or else in the last revision within that folder."""
    own = None if path.is_dir() else _SPIKES.fullmatch(path.name)
    if not own and not path.is_dir():
        return None
    folder = path.parent if own else path
    found = [name for file in folder.iterdir() if (name := _SPIKES.fullmatch(file.name))]
    found = [name for name in found if not own or name[1] == own[1]]
    times, clusters = (
        [folder / x[0] for x in found if x[2] == kind] for kind in ("times", "clusters")
    )
    if not times or not clusters:
        revisions = sorted(folder.glob("#*#")) if not own else []
        return next(filter(None, map(alf_files, reversed(revisions))), None)
    if len(times) + len(clusters) > 2:
        raise InputError("the folder holds several ALF sortings; keep each in its own folder")
    return times[0], clusters[0]


def read_alf(times_file: Path, clusters_file: Path, options: SpikeOptions) -> Spikes:
    """The spikes of every cluster, or of those that pass all checks of quality."""
    options.refuse("ALF, whose times are in seconds", "sample_rate", "time_unit")
    options.allow("an ALF folder", "good_only")
    with opened(times_file) as source:
        times = load_npy(source)
        if not is_vector(times) or times.dtype.kind not in "iuf":
            raise InputError(f"expected a time per spike, not {times.dtype} {times.shape}")
    clusters = load_integers(clusters_file)
    check_same_run(times_file, times.size, clusters_file, len(clusters))
    spikes = in_seconds(from_labelled(times.ravel(), clusters), None, "s")
    spikes = replace(spikes, origin=Origin.of(times_file))
    folder = times_file.parent
    revised = (x.parent.name for x in folder.glob("#*#/*") if _SPIKES.fullmatch(x.name))
    if latest := max(revised, default=None):  # ALF orders revisions by their names
        words = (
            "The folder {name!r} holds a later revision of this sorting; to read it, give its path."
        )
        spikes = spikes.noting(caution("later-revision", words, name=latest))
    files = [x for x in sorted(folder.iterdir()) if _METRICS.fullmatch(x.name)]
    if not files:
        return by_quality(spikes, None, "a clusters.metrics.pqt or .csv", options.good_only)
    if not options.good_only:  # the table is left unread, since Parquet needs another library
        words = "Kept all the clusters; {option} keeps those with the label 1 in {file}."
        option = Option("good_only", True)
        return spikes.noting(Note("all-clusters-kept", words, option=option, file=files[0].name))
    if len({name.split(".")[0] for name in (x.name for x in files)}) > 1:
        raise InputError("the folder holds the metrics of several sortings; keep only this one's")
    good = _good_clusters(files[-1])
    quality = ["good" if unit in good else "" for unit in spikes.units]
    return by_quality(spikes, quality, files[-1].name, good_only=True)


def _good_clusters(path: Path) -> set[int]:
    """A cluster's label is the share of the checks that it passes."""
    with opened(path) as source:
        sheet = open_sheet(source)
        ids, label = (find_word(sheet.first, (word,)) for word in ("clusterid", "label"))
        if label is None:
            raise InputError("it has no column 'label'; leave out ", Option("good_only", True))
        table = sheet.frame(True)
        clusters = np.arange(len(table)) if ids is None else as_numbers(table[ids])
        return set(clusters[as_numbers(table[label]) >= 1].tolist())
