"""Sortings from SpikeInterface, observed during their recording if they have one."""

from dataclasses import replace
from typing import Any

import numpy as np

from netevalues._utils.errors import InputError
from netevalues._utils.optional import is_instance
from netevalues.spikes.data.trains import Spikes, from_trains


def is_sorting(data: object) -> bool:
    """Whether `data` is a sorting, or an analyzer that holds one."""
    kinds = ("BaseSorting", "SortingAnalyzer")
    return any(is_instance(data, "spikeinterface.core", kind) for kind in kinds)


def spikes_of_sorting(data: Any) -> Spikes:
    """The spikes of its one segment, on the recording's clock."""
    sorting = getattr(data, "sorting", data)
    if (count := sorting.get_num_segments()) != 1:
        raise InputError(
            f"the sorting has {count} segments, each with its own clock; give one at a time, as "
            "spikeinterface.select_segment_sorting(sorting, 0)"
        )
    names, rate = sorting.get_unit_ids().tolist(), sorting.get_sampling_frequency()
    # An analyzer's copy of the sorting lacks the recording, whose length it knows even once gone.
    clock = data.recording if data is not sorting and data.has_recording() else sorting
    if clock is sorting:
        trains = [sorting.get_unit_spike_train(name, return_times=True) for name in names]
    else:
        trains = [clock.sample_index_to_time(sorting.get_unit_spike_train(x)) for x in names]
    spikes = replace(from_trains(trains, names), sample_rate=rate)
    if data is sorting and not sorting.has_recording():
        return spikes
    first, last = (clock.sample_index_to_time(at) for at in (0, data.get_num_samples() - 1))
    return replace(spikes, intervals=(np.array([[first, last + 1 / rate]]),) * len(names))
