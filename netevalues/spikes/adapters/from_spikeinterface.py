"""Sortings from SpikeInterface, observed during their recording if they have one."""

from dataclasses import replace
from typing import Any

import numpy as np

from netevalues._utils.errors import InputError
from netevalues._utils.optional import is_instance
from netevalues.spikes.data.trains import Spikes, from_trains

_SHORTEST_PAUSE = 0.001  # seconds; shorter steps in a recording's own times are jitter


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
    if data is sorting and not sorting.has_recording():
        trains = [sorting.get_unit_spike_train(name, return_times=True) for name in names]
        return replace(from_trains(trains, names), sample_rate=rate)
    # An analyzer's copy of the sorting may lack the recording, but keeps any shift of its start.
    clock = sorting if sorting.has_recording() or not data.has_recording() else data.recording
    start = getattr(sorting, "get_start_time", float)()
    shift = start - clock.sample_index_to_time(0) if start else 0
    trains = [clock.sample_index_to_time(sorting.get_unit_spike_train(x)) + shift for x in names]
    ends = np.array([0, data.get_num_samples() - 1])
    if clock.has_time_vector():
        pauses = np.flatnonzero(np.diff(clock.get_times()) > max(2 / rate, _SHORTEST_PAUSE))
        ends = np.sort(np.concatenate([ends, pauses, pauses + 1]))
    observed = clock.sample_index_to_time(ends).reshape(-1, 2) + shift + np.array([0, 1 / rate])
    return replace(from_trains(trains, names), sample_rate=rate, intervals=(observed,) * len(names))
