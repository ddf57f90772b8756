"""Spike trains from pynapple, observed during their time support."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from netevalues._utils.errors import InputError
from netevalues._utils.notes import Note, caution
from netevalues._utils.optional import is_instance
from netevalues.spikes.data.times import all_whole, as_intervals
from netevalues.spikes.data.trains import Spikes, from_trains
from netevalues.spikes.detect.unit_columns import are_labels, sampled


def _is_train(data: object) -> bool:
    return is_instance(data, "pynapple", "Ts") or is_instance(data, "pynapple", "Tsd")


def is_pynapple(data: Any) -> bool:
    """Whether `data` is a Ts, a Tsd, a TsGroup or a collection that holds the first two."""
    if isinstance(data, dict | list | tuple):
        return any(map(_is_train, data.values() if isinstance(data, dict) else data[:1000]))
    return _is_train(data) or is_instance(data, "pynapple", "TsGroup")


def spikes_of_pynapple(data: Any) -> Spikes:
    """A silent unit has an empty support of its own, so the group's is the one that counts."""
    if is_instance(data, "pynapple", "Tsd") and _holds_units(pd.Series(data.d)):
        words = "The Tsd's values are taken as units, as TsGroup.to_tsd() writes them."
        note = caution("values-as-units", words)
        return spikes_of_pynapple(data.to_tsgroup()).noting(note)
    if not isinstance(data, Mapping):
        data = dict(enumerate([data] if _is_train(data) else data))
    trains = list(data.values())
    for name, train in data.items():
        if not hasattr(train, "time_support"):
            raise InputError(f"unit {name!r} is not a Ts like the others; make it one")
    owners = [data] * len(trains) if hasattr(data, "time_support") else trains
    supports = tuple(as_intervals(owner.time_support.values, "time_support") for owner in owners)
    spikes = replace(from_trains([train.t for train in trains], data.keys()), intervals=supports)
    if len(spikes) and spikes.times.max() == np.concatenate(supports).max():
        words = (
            "The time support ends on a spike, as pynapple's default does, so silence at the ends "
            "is not seen; set time_support to when the units were recorded."
        )
        return spikes.noting(Note("support-ends-on-spike", words))
    return spikes


def _holds_units(values: pd.Series) -> bool:
    return (
        all_whole(values.to_numpy(float)) and are_labels(sampled(values)) and values.nunique() > 1
    )
