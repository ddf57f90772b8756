"""Sortings that lie in several files: which kind a path belongs to."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from netevalues.provenance.origin import PathLike
from netevalues.spikes.data.trains import Spikes
from netevalues.spikes.readers.options import SpikeOptions

from .alf import alf_files, read_alf
from .klusters import klusters_files, read_klusters
from .phy import phy_files, read_phy

# A new sorter is an entry here: what finds its files from a path, if they are there, and what
# reads those files with the options.
_SORTERS: dict[str, tuple[Callable[[Path], tuple[object, ...] | None], Callable[..., Spikes]]] = {
    "a Kilosort or Phy folder": (phy_files, read_phy),
    "an ALF folder": (alf_files, read_alf),
    "Klusters files": (klusters_files, read_klusters),
}


def find_sorting(path: PathLike) -> tuple[Callable[[SpikeOptions], Spikes], str] | None:
    """The reader and the kind, if `path` is a folder or a sorter's file beside the others."""
    given = Path(os.path.expanduser(path))
    if not os.fspath(path) or not (os.path.isdir(given) or os.path.isfile(given)):
        return None
    given = given.resolve() if given.is_dir() else given.parent.resolve() / given.name
    for kind, (find, read) in _SORTERS.items():
        if files := find(given):
            return partial(read, *files), kind
    # The reader of Phy says what such a folder lacks.
    return (partial(read_phy, given), "a folder") if given.is_dir() else None
