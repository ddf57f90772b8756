"""Spike trains from neo, with their units of time and their own start and stop."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from netevalues._utils.errors import InputError
from netevalues._utils.optional import is_instance
from netevalues.spikes.data.times import as_seconds
from netevalues.spikes.data.trains import Spikes, from_trains


def _is_train(data: object) -> bool:
    return is_instance(data, "neo", "SpikeTrain")


def is_neo(data: Any) -> bool:
    """Whether `data` is a SpikeTrain, a Segment or a collection that holds SpikeTrains."""
    if isinstance(data, Mapping | list | tuple):
        items = data.values() if isinstance(data, Mapping) else data[:1000]
        return any(map(_is_train, items))
    return (
        _is_train(data)
        or is_instance(data, "neo", "Segment")
        or is_instance(data, "neo.core.spiketrainlist", "SpikeTrainList")
    )


def spikes_of_neo(data: Any) -> Spikes:
    """Units take the trains' names if those all differ, and otherwise their positions."""
    if isinstance(data, Mapping):
        trains, names = list(data.values()), list(data)
    else:
        trains = [data] if _is_train(data) else list(getattr(data, "spiketrains", data))
        names = [getattr(train, "name", None) for train in trains]
        if None in names or len(set(names)) < len(names):
            names = list(range(len(trains)))
    for name, train in zip(names, trains, strict=True):
        if not _is_train(train):
            raise InputError(f"unit {name!r} is not a SpikeTrain like the others; make it one")
    spans = [[as_seconds(x.t_start, "t_start"), as_seconds(x.t_stop, "t_stop")] for x in trains]
    return replace(from_trains(trains, names), intervals=tuple(np.array(spans).reshape(-1, 1, 2)))
