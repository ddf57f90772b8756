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
from netevalues.spikes.data import trains
from netevalues.spikes.data.time_units import SAMPLE_RATE, TIME_UNIT, TimeUnit
from netevalues.spikes.data.times import has_unit
from netevalues.spikes.data.trains import (
    Spikes,
    from_labelled,
    from_trains,
    in_seconds,
    may_be_samples,
)
from netevalues.spikes.detect.roles import (
    Role,
    columns_for,
    names_a_role,
    unit_of_header,
    unit_of_headers,
)
from netevalues.spikes.detect.unit_columns import Columns, find_trains, find_units, holds_labels


def from_frame(
    frame: pd.DataFrame,
    sample_rate: float | None,
    time_unit: TimeUnit | None,
    *,
    time_column: Hashable | None = None,
    unit_columns: Columns | None = None,
    long: bool = False,
) -> Spikes:
    """Read a long or wide table. Columns that are not named are found by header, then content."""
    if not frame.columns.is_unique:
        name = frame.columns[frame.columns.duplicated()].tolist()[0]
        raise InputError(f"two columns are named {name!r}; give each its own name")
    if not (long or names_a_role(frame.columns) or any(holds_labels(x) for _, x in frame.items())):
        kept, cautions = find_trains(frame)
        frame = frame.iloc[:, kept]
        trains = [frame[name].dropna() for name in frame.columns]
        spikes = from_trains(trains, frame.columns).noting(
            Note("trains-as-units", "Each column is taken as one unit."), *cautions
        )
        if sample_rate is None and time_unit is None and not has_unit(trains):
            time_unit = unit_of_headers(frame.columns)
        return in_seconds(spikes, sample_rate, time_unit, source=trains)
    if time_column is None:
        time_column = _time_column(frame, unit_columns or ())
    times = frame[time_column]
    if sample_rate is None and time_unit is None and not has_unit(times):
        time_unit = unit_of_header(time_column)
        if "sample" in word(str(time_column)):
            raise InputError(f"column {time_column!r} holds samples; give ", SAMPLE_RATE, " in Hz")
    if len(times) and np.ndim(times.iloc[0]):
        spikes = from_trains(times.tolist(), frame.index)
    else:
        spikes = _long(frame, time_column, unit_columns)
    unstated = sample_rate is None and time_unit is None and not has_unit(times)
    if unstated and word(str(time_column)) == "ts" and may_be_samples(spikes.times):
        words = (
            "The whole numbers in {column!r} are taken as seconds; if not, give {rate} or {unit}."
        )
        note = caution("ts-as-seconds", words, column=time_column, rate=SAMPLE_RATE, unit=TIME_UNIT)
        spikes, time_unit = spikes.noting(note), "s"
    return in_seconds(spikes, sample_rate, time_unit, source=times)


def _unsettled(frame: pd.DataFrame, role: Role) -> InputError:
    return InputError(
        f"cannot tell which of the columns {listed(frame.columns)} holds the {role}s; name it "
        f"{role!r}, or read the file with ",
        Option(f"{role}_column"),
        "; if there is no row per spike, give 'wide', 'rows' or 'raster' for ",
        Option("layout"),
    )


def _time_column(frame: pd.DataFrame, units: Columns) -> Hashable:
    others = [name for name in frame.columns if name not in units]
    if named := columns_for("time", others) or (others if frame.shape[1] == 1 else []):
        return named[0]
    taken = columns_for("unit", others) + columns_for("trial", others)
    left = [name for name in others if name not in taken]
    left = [name for name in left if frame[name].dtype.kind in "iufm"]
    if len(left) > 1:
        unlike_labels = [name for name in left if not holds_labels(frame[name])]
        varied = sorted(left, key=lambda name: frame[name].nunique())
        left = unlike_labels or varied[1:]
    if len(left) != 1:
        raise _unsettled(frame, "time")
    return left[0]


def _long(frame: pd.DataFrame, time_column: Hashable, units: Columns | None) -> Spikes:
    others = [name for name in frame.columns if name != time_column]
    _check_one_segment(frame)
    trial = next(iter(columns_for("trial", (n for n in others if n not in (units or ())))), None)
    cautions: tuple[Note, ...] = ()
    if units is None:
        units, cautions = find_units(frame, time_column, trial)
    if units is None:
        raise _unsettled(frame, "unit")
    for column in (time_column, *units, trial):
        if column is not None and (empty := frame[column].isna().to_numpy()).any():
            place = f"{frame.index.name or 'row'} {frame.index[empty.argmax()]}"
            raise InputError(f"{place} has no value in column {column!r}; fill it in or remove it")
    spikes = from_labelled(frame[time_column], _unit_labels(frame, units))
    words = "Times are from column {time!r}"
    words += " and units from {units}" if units else ", all of one unit"
    unused = [name for name in others if name not in (*units, trial)]
    words += "; not used: {unused:listed}." if unused else "."
    named = " with ".join(map(repr, units))
    note = Note("columns", words, time=time_column, units=named, unused=unused)
    spikes = spikes.noting(note, *cautions)
    return spikes if trial is None else with_trials(spikes, frame[trial])


def _check_one_segment(frame: pd.DataFrame) -> None:
    """SpikeInterface's spike vector starts its clock afresh in each segment."""
    if "segment_index" in frame.columns and (count := frame["segment_index"].nunique()) > 1:
        raise InputError(
            f"the spikes are from {count} segments, each with its own clock; give one at a time, "
            'as spikes[spikes["segment_index"] == 0]'
        )


def _unit_labels(frame: pd.DataFrame, units: Columns) -> Any:
    """A label for each spike. Those of several columns are joined, as "channel/unit"."""
    if len(units) < 2:
        return frame[units[0]] if units else np.zeros(len(frame), dtype=int)
    codes, names = zip(*(trains.codes_of(frame[name], "unit") for name in units), strict=True)
    rows, found = pd.MultiIndex.from_arrays(codes).factorize(sort=True)
    labels = [
        "/".join(str(side[at]) for side, at in zip(names, places, strict=True)) for places in found
    ]
    return pd.Categorical.from_codes(rows, trains.unit_index(labels))


def with_trials(spikes: Spikes, column: pd.Series) -> Spikes:
    """Trials whose times overlap each have their own clock; others are parts of one recording."""
    codes, names = trains.codes_of(column, "trial")
    spans = pd.Series(spikes.times).groupby(codes).agg(["min", "max"]).sort_values("min")
    if (spans["min"].to_numpy()[1:] > spans["max"].to_numpy()[:-1]).all():
        words = (
            "The trials in {column!r} follow one another, so they are taken as one recording; time "
            "between them counts as silence unless it is excluded."
        )
        return spikes.noting(Note("trials-in-sequence", words, column=column.name))
    spikes = replace(spikes, rows=spikes.rows * len(names) + codes, trials=len(names))
    words = "Times are taken as relative to each trial in {column!r}."
    return spikes.noting(Note("trials-aligned", words, column=column.name))
