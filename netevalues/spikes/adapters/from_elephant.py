"""Elephant's binned spike trains."""

from typing import Any

from netevalues._utils.optional import is_instance
from netevalues.spikes.data.times import as_bin_size, as_seconds


def is_elephant(data: object) -> bool:
    """Whether `data` is a BinnedSpikeTrain, or a view of one."""
    return is_instance(data, "elephant.conversion", "BinnedSpikeTrain")


def parts_of_elephant(binned: Any) -> tuple[Any, float, float]:
    """The sparse counts, the bin size and the start, in seconds."""
    return binned.sparse_matrix, as_bin_size(binned.bin_size), as_seconds(binned.t_start, "t_start")
