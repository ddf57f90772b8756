"""Klusters and NeuroScope: base.res.N with times in samples, base.clu.N with their clusters."""

import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from netevalues._utils.arrays import Ints
from netevalues._utils.errors import InputError
from netevalues._utils.notes import Note, caution
from netevalues._utils.wording import listed
from netevalues.io.columns.cells import value_of
from netevalues.io.source import opened
from netevalues.provenance.origin import Origin
from netevalues.spikes.data.trains import Spikes, from_labelled
from netevalues.spikes.readers.options import SpikeOptions

from .phy import PACKED, check_same_run, from_samples, without_rate
from .quality import by_quality

_NAME = re.compile(rf"(?P<base>.+?)\.(?:(res|clu)\.(\d{{1,9}})|(\d{{1,9}})\.(res|clu)){PACKED}")
_RATE = re.compile(
    r"<acquisitionSystem>(?:(?!</acq).){0,2000}?<samplingRate>([^<]{1,40})<", re.DOTALL
)
_FIRST_UNIT = 2  # cluster 0 holds artefacts, and cluster 1 noise

Groups = dict[int, tuple[Path, Path]]  # the .res and the .clu of each electrode group


class _Name(NamedTuple):
    base: str
    group: int
    kind: str


def _name(file: Path) -> _Name | None:
    found = _NAME.fullmatch(file.name)
    return _Name(found[1], int(found[3] or found[4]), found[2] or found[5]) if found else None


def klusters_files(path: Path) -> tuple[Groups, list[Note]] | None:
    """The group of `path` or those of a folder, and notes on the files that this leaves out."""
    own = None if path.is_dir() else _name(path)
    files = _named_files(path.parent, own.base) if own else _named_files(path, None)
    paired = sorted(x for x in files if x.kind == "res" and x._replace(kind="clu") in files)
    chosen = [x for x in paired if not own or x.group == own.group]
    lone = [] if own else [files[x][0].name for x in files if x._replace(kind="res") not in paired]
    if not chosen:
        if lone:
            raise InputError(f"each .res needs its .clu, and none is a pair among {listed(lone)}")
        return None
    if len(bases := {name.base for name in chosen}) > 1:
        raise InputError(f"the folder holds the sessions {listed(sorted(bases))}; give a .res file")
    groups = {x.group: (_only(files[x]), _only(files[x._replace(kind="clu")])) for x in chosen}
    return groups, _left_out([name.group for name in paired if name not in chosen], lone)


def _left_out(groups: list[int], lone: list[str]) -> list[Note]:
    if groups:
        words = "Did not read the electrode groups {groups:listed}; the folder gives all."
        return [Note("groups-unread", words, groups=groups)]
    words = "Left out {files:listed}, since a group needs both .res and .clu."
    return [caution("files-unpaired", words, files=lone)] if lone else []


def _named_files(folder: Path, base: str | None) -> dict[_Name, list[Path]]:
    files: dict[_Name, list[Path]] = {}
    for file in sorted(folder.iterdir() if folder.is_dir() else ()):
        if (name := _name(file)) and base in (None, name.base) and file.is_file():
            files.setdefault(name, []).append(file)
    return files


def _only(files: list[Path]) -> Path:
    if len(files) > 1:
        raise InputError(f"{listed(x.name for x in files)} are of the same group; keep one of them")
    return files[0]


def without_partner(file: Path) -> list[Note]:
    """What to say of a file that is read alone, if it is one half of an electrode group."""
    if not (name := _name(file)):
        return []
    if name.kind == "clu":
        raise InputError("it holds only clusters; put the .res file with their times beside it")
    words = "No .clu file beside it gives the clusters, so the spikes are not sorted."
    return [caution("unsorted", words)]


def read_klusters(groups: Groups, notes: list[Note], options: SpikeOptions) -> Spikes:
    """The clusters of every group, named "group/cluster" if there are several groups."""
    options.allow("Klusters files", "sample_rate", "good_only")
    parts = [_read_group(*files) for files in groups.values()]
    samples, clusters = (np.concatenate(each) for each in zip(*parts, strict=True))
    if not len(samples):
        raise InputError("it holds no spikes")
    places = np.repeat(list(groups), [len(times) for times, _ in parts])
    rows, pairs = pd.MultiIndex.from_arrays([places, clusters]).factorize(sort=True)
    names = [f"{group}/{cluster}" if len(groups) > 1 else cluster for group, cluster in pairs]
    first = next(iter(groups.values()))[0]
    spikes = replace(from_labelled(samples, rows), units=pd.Index(names), origin=Origin.of(first))
    spikes = from_samples(spikes, options, lambda: _stated_rate(first)).noting(*notes)
    quality = ["good" if cluster >= _FIRST_UNIT else "noise" for _, cluster in pairs]
    return by_quality(spikes, quality, "Klusters, for which 0 and 1 are noise,", options.good_only)


def _read_group(res: Path, clu: Path) -> tuple[Ints, Ints]:
    """The first line of a .clu file counts the clusters."""
    samples, clusters = _integers(res), _integers(clu)[1:]
    check_same_run(res, len(samples), clu, len(clusters))
    return samples, clusters


def _integers(file: Path) -> Ints:
    if not file.stat().st_size:  # a group without spikes
        return np.zeros(0, dtype=np.int64)
    with opened(file) as source:
        try:
            blocks = [np.array(text.split(), dtype=np.int64) for text in source.text_blocks()]
            return np.concatenate(blocks)
        except InputError:
            raise
        except (ValueError, OverflowError):
            raise InputError("expected one whole number on each line") from None


def _stated_rate(file: Path) -> tuple[float, str]:
    parameters = file.with_name(_NAME.sub(r"\g<base>.xml", file.name))
    if parameters.is_file():
        with opened(parameters) as source:
            found = _RATE.search(source.text())
        if found and (rate := value_of(found[1].strip()) or 0) > 0:
            return rate, parameters.name
    raise without_rate(f"no {parameters.name} states their rate")
