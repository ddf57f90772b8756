"""Spike times in a table: long (a row per spike) or wide (a column per unit)."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note, caution
from netevalues._utils.wording import listed
from netevalues.io.columns.cells import word
from netevalues.spikes.data.time_units import SAMPLE_RATE, TIME_UNIT, TimeUnit
from netevalues.spikes.data.times import has_unit
from netevalues.spikes.data.trains import (
    Spikes,
    codes_of,
    from_labelled,
    from_trains,
    in_seconds,
    may_be_samples,
    unit_index,
)
from netevalues.spikes.detect import roles
from netevalues.spikes.detect.numbers import holds_labels
from netevalues.spikes.detect.unit_columns import (
    Columns,
    doubtful_units,
    find_trains,
    find_units,
    unused_labels,
)


def from_wide(
    frame: pd.DataFrame, sample_rate: float | None, time_unit: TimeUnit | None, *, keep_all: bool
) -> Spikes:
    """A column of times for each unit, padded with NaN."""
    kept, cautions = (range(frame.shape[1]), []) if keep_all else find_trains(frame)
    names, trains = frame.columns[kept], [frame.iloc[:, at].dropna() for at in kept]
    if sample_rate is None and time_unit is None and not has_unit(trains):
        time_unit = roles.unit_of_headers(names)
    note = Note("trains-as-units", "Each column is taken as one unit.")
    spikes = from_trains(trains, names).noting(note, *cautions)
    return in_seconds(spikes, sample_rate, time_unit, source=trains)


def from_long(
    frame: pd.DataFrame,
    sample_rate: float | None,
    time_unit: TimeUnit | None,
    time: Hashable | None = None,
    units: Columns | None = None,
    trials: Columns | None = None,
) -> Spikes:
    """A row per spike. The columns that are not given are found by header, then by content."""
    if not frame.columns.is_unique:
        name = frame.columns[frame.columns.duplicated()].tolist()[0]
        raise InputError(f"two columns are named {name!r}; give each its own name")
    if time is None:
        time = _time_column(frame, (*(units or ()), *(trials or ())))
    times = frame[time]
    if len(times) and np.ndim(times.iloc[0]):
        spikes = from_trains(times.tolist(), frame.index)
    else:
        spikes = _labelled(frame, time, units, trials)
    if sample_rate is None and time_unit is None and not has_unit(times):
        time_unit = roles.unit_of_header(time)
        if "sample" in word(str(time)):
            raise InputError(f"column {time!r} holds samples; give ", SAMPLE_RATE, " in Hz")
        if word(str(time)) == "ts" and may_be_samples(spikes.times):
            words = "The numbers in {column!r} are taken as seconds; if not, give {rate} or {unit}."
            note = caution("ts-as-seconds", words, column=time, rate=SAMPLE_RATE, unit=TIME_UNIT)
            spikes, time_unit = spikes.noting(note), "s"
    return in_seconds(spikes, sample_rate, time_unit, source=times)


def _unsettled(frame: pd.DataFrame, role: roles.Role) -> InputError:
    return InputError(
        f"cannot tell which of the columns {listed(frame.columns)} holds the {role}s; name it "
        f"{role!r}, or read the file with ",
        Option(f"{role}_column"),
        "; if there is no row per spike, give 'wide', 'rows' or 'raster' for ",
        Option("layout"),
    )


def _time_column(frame: pd.DataFrame, labels: Columns) -> Hashable:
    others = [name for name in frame.columns if name not in labels]
    if named := roles.columns_for("time", others) or (others if frame.shape[1] == 1 else []):
        return named[0]
    left = [x for x in others if frame[x].dtype.kind in "iufm" and not roles.names_a_role([x])]
    if len(left) > 1:
        varied = sorted(left, key=lambda name: frame[name].nunique())
        left = [name for name in left if not holds_labels(frame[name])] or varied[1:]
    if len(left) != 1:
        raise _unsettled(frame, "time")
    return left[0]


def _labelled(
    frame: pd.DataFrame, time: Hashable, units: Columns | None, trials: Columns | None
) -> Spikes:
    if "segment_index" in frame.columns and (count := frame["segment_index"].nunique()) > 1:
        raise InputError(  # SpikeInterface's spike vector
            f"the spikes are from {count} segments, each with its own clock; give one at a time, "
            'as spikes[spikes["segment_index"] == 0]'
        )
    declined = [*roles.columns_for("unit", frame)] if units is not None else []
    declined += roles.columns_for("trial", frame) if trials is not None else []
    if trials is None:
        trials = tuple(roles.columns_for("trial", frame.columns.drop([time, *(units or ())]))[:1])
    found = find_units(frame, time, trials) if units is None else units
    if found is None:
        raise _unsettled(frame, "unit")
    for column in (time, *found, *trials):
        if (empty := frame[column].isna().to_numpy()).any():
            place = f"{frame.index.name or 'row'} {frame.index[empty.argmax()]}"
            raise InputError(f"{place} has no value in column {column!r}; fill it in or remove it")
    unused = list(frame.columns.drop([time, *found, *trials]))
    words = "Times are from column {time!r}"
    words += " and units from {units}" if found else ", all of one unit"
    words += "; not used: {unused:listed}." if unused else "."
    spikes = from_labelled(frame[time], _joined(frame, found)).noting(
        Note("columns", words, time=time, units=" with ".join(map(repr, found)), unused=unused),
        *(doubtful_units(frame, time, found) if units is None else ()),
        *unused_labels(frame, time, found, trials, [x for x in unused if x not in declined]),
    )
    named = " with ".join(map(repr, trials))
    return with_trials(spikes, _joined(frame, trials), named) if trials else spikes


def _joined(frame: pd.DataFrame, columns: Columns) -> Any:
    """A label for each spike. Those of several columns are joined, as "channel/unit"."""
    if len(columns) < 2:
        return frame[columns[0]] if columns else np.zeros(len(frame), dtype=int)
    codes, names = zip(*(codes_of(frame[name], "label") for name in columns), strict=True)
    rows, found = pd.MultiIndex.from_arrays(codes).factorize(sort=True)
    labels = [
        "/".join(str(side[at]) for side, at in zip(names, places, strict=True)) for places in found
    ]
    return pd.Categorical.from_codes(rows, unit_index(labels))


def with_trials(spikes: Spikes, labels: Any, where: str) -> Spikes:
    """Trials whose times overlap each have their own clock; others are parts of one recording."""
    codes, names = codes_of(labels, "trial")
    spans = pd.Series(spikes.times).groupby(codes).agg(["min", "max"]).sort_values("min")
    if (spans["min"].to_numpy()[1:] > spans["max"].to_numpy()[:-1]).all():
        words = (
            "The trials in {column} follow one another, so they are taken as one recording; time "
            "between them counts as silence unless it is excluded."
        )
        return spikes.noting(Note("trials-in-sequence", words, column=where))
    spikes = replace(spikes, rows=spikes.rows * len(names) + codes, trials=len(names))
    words = "Times are taken as relative to each trial in {column}."
    return spikes.noting(Note("trials-aligned", words, column=where))
