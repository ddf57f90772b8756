"""Sortings that lie in several files: which kind a path belongs to."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from netevalues.provenance.origin import PathLike
from netevalues.spikes.data.trains import Spikes
from netevalues.spikes.readers.layouts import SpikeOptions

from .alf import alf_files, read_alf
from .klusters import klusters_files, read_klusters
from .phy import has_phy_files, is_phy_file, read_phy

Sorting = tuple[Callable[[SpikeOptions], Spikes], Path, str]  # its reader, place and kind


def find_sorting(path: PathLike) -> Sorting | None:
    """The sorting, if `path` is a folder or one of a sorter's files beside the others."""
    if not os.fspath(path):
        return None
    given = Path(os.path.expanduser(path))
    is_folder = os.path.isdir(given)
    if not is_folder and not os.path.isfile(given):
        return None
    folder = (given if is_folder else given.parent).resolve()
    phy = partial(read_phy, folder), folder, "a Kilosort or Phy folder"
    if (is_folder or is_phy_file(given)) and has_phy_files(folder):
        return phy
    if alf := alf_files(folder if is_folder else folder / given.name):
        return partial(read_alf, *alf), folder, "an ALF folder"
    if files := klusters_files(given):
        return partial(read_klusters, *files), given.resolve(), "Klusters files"
    return phy if is_folder else None
