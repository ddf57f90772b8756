"""Which columns of a table of spikes name the units, or are units, and checks on those left."""

import re
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from netevalues._utils.errors import Option
from netevalues._utils.notes import Note, caution
from netevalues.io.columns.cells import as_cell
from netevalues.io.columns.preview import preview_frame
from netevalues.io.columns.profile import Profile
from netevalues.spikes.data.trains import codes_of

from .numbers import evenly_spaced, holds_labels
from .roles import columns_for, series_of

Columns = tuple[Hashable, ...]

_ROWS_COMPARED = 10_000  # drawn from the whole table
_UNSORTED = -1  # the one negative label that sorters use
_BRACKETED = re.compile(r"\([\d.,]+\)|[\d.,]+-")  # a negative number, as spreadsheets write it
_MANY_LEVELS = 10  # so many neighbouring values, far from 0, may be a rounded measure
_SPIKES_PER_UNIT = 5  # fewer show no pattern
_STRETCHES, _SPIKES_IN_STRETCH = 10, 10  # of a unit's spikes, in which its channel is followed
_REFRACTORY = 15  # spikes of independent electrodes leave so wide a gap with chance exp(-15)
_FEWEST_STEPS = 4  # equal steps that spikes do not take by chance


def sampled(frame: Any) -> Any:
    """Enough rows to judge the columns by, in their order."""
    rows = np.random.default_rng(0).choice(len(frame), min(len(frame), _ROWS_COMPARED), False)
    return frame.iloc[np.sort(rows)]


def _profile(column: pd.Series) -> Profile:
    return Profile(map(as_cell, column.tolist()))


def _is_measure(column: Profile) -> bool:
    """Whether it holds fractions or negative numbers that are no train, as amplitudes do."""
    if not column.is_numeric:
        return column.kind == "empty" or all(map(_BRACKETED.fullmatch, column.distinct))
    varied = len(column.distinct) > len(column) / _SPIKES_PER_UNIT  # unlike the names 1.1 and 1.2
    values = np.nan_to_num(column.numbers)
    is_train = column.rises and not column.repeats
    return not is_train and bool(values.min() < _UNSORTED or (varied and (values % 1).any()))


def are_labels(column: pd.Series) -> bool:
    """Whether a column holds words, or numbers that repeat and are no measure."""
    profile = _profile(column)
    return (profile.kind == "text" or profile.repeats > 0) and not _is_measure(profile)


def _is_rounded(column: pd.Series) -> bool:
    """Whether the labels fill a band of numbers far from 0, as rounded amplitudes would."""
    if column.dtype.kind not in "iuf":
        return False
    levels, span = column.nunique(), column.max() - column.min() + 1
    return bool(levels >= _MANY_LEVELS and column.min() >= _MANY_LEVELS and levels > span / 3)


def _takes_turns(labels: pd.Series, times: pd.Series) -> bool:
    """Whether the labels hold for stretches of time, as conditions do and units do not."""
    codes = pd.factorize(labels, use_na_sentinel=False)[0]
    ordered = codes[np.argsort(times.to_numpy(), kind="stable")]
    by_chance = 1 - ((np.bincount(codes) / len(codes)) ** 2).sum()
    return bool((ordered[1:] != ordered[:-1]).sum() < by_chance * (len(codes) - 1) / 2)


def _groups(frame: pd.DataFrame, *names: Hashable) -> int:
    return len(frame[list(dict.fromkeys(names))].drop_duplicates()) if names else 1


def _splits(frame: pd.DataFrame, name: Hashable, *others: Hashable) -> bool:
    """Whether a column tells apart spikes that the `others` take together."""
    return _groups(frame, name, *others) > _groups(frame, *others)


def _option(frame: pd.DataFrame, keyword: str, names: Sequence[Hashable]) -> Option:
    return preview_frame(frame[:1]).option(keyword, *map(list(frame).index, names))


def find_units(frame: pd.DataFrame, time: Hashable, trials: Columns) -> Columns | None:
    """The columns that together name a spike's unit. None if nothing tells.

    A heading decides, with any channel or well that numbers its units afresh. Without one, it is
    the only way in which labels group the spikes, leaving out those that describe the trials.
    """
    sample, others = sampled(frame), [name for name in frame if name not in (time, *trials)]
    units = tuple(columns_for("unit", others)[:1])
    if units:
        for place in (*columns_for("channel", others), *columns_for("well", others)):
            if _splits(sample, place, *units) and _is_place(frame, place, units[-1], time, trials):
                units = (place, *units)
        return units
    if not (labels := [name for name in others if are_labels(sample[name])]):
        return () if trials or all(_is_measure(_profile(sample[x])) for x in others) else None
    varying = [name for name in labels if _splits(sample, name, *trials)]
    if len({_groups(sample, *varying), *(_groups(sample, name) for name in varying)}) > 1:
        return None
    return tuple(varying or [x for x in labels if _groups(sample, x) == 1])[:1]


def _is_place(
    frame: pd.DataFrame, place: Hashable, unit: Hashable, time: Hashable, trials: Columns
) -> bool:
    """Whether units are numbered afresh in each `place`, which is not just their peak channel.

    One neuron drifts from channel to channel, or keeps its refractory period across them.
    """
    if frame[[place, unit]].isna().any(axis=None):
        return False
    if columns_for("well", [place]):
        return True
    ranks, places = codes_of(frame[unit], "unit")[0], pd.factorize(frame[place])[0]
    if pd.Series(ranks).groupby(places).min().max() > 1:  # a channel may lack the unsorted unit 0
        return False
    spread = pd.Series(places).groupby(ranks).transform("nunique").to_numpy() > 1
    spikes = frame[ranks == np.bincount(ranks[spread]).argmax()].sort_values([*trials, time])
    if len(spikes) < _STRETCHES * _SPIKES_IN_STRETCH:
        return True
    codes, steps = pd.factorize(spikes[place])[0], np.diff(spikes[time].to_numpy(float))
    parts = [codes, *np.array_split(codes, _STRETCHES)]
    astray, *in_stretches = (len(part) - np.bincount(part).max() for part in parts)
    gaps = np.abs(steps[np.diff(codes) != 0])
    return sum(in_stretches) >= astray / 2 and len(gaps) * gaps.min() <= _REFRACTORY * gaps.mean()


def doubtful_units(frame: pd.DataFrame, time: Hashable, units: Columns) -> list[Note]:
    """A caution on units that were found by content, and may be amplitudes, conditions or times."""
    if not units or columns_for("unit", units):
        return []
    sample = sampled(frame)
    labels, times = sample[units[0]], sample[time]
    coarse = not columns_for("time", [time]) and holds_labels(times)
    coarse = coarse and times.nunique() < min(len(times) / 1.5, _MANY_LEVELS * labels.nunique())
    if not (coarse or _is_rounded(labels) or _takes_turns(labels, times)):
        return []
    words = "The units are taken from column {name!r}, which may be a measure, a condition or time."
    advice = "If so, give {option}, or name the columns with it and {time}."
    ways = {"option": Option("unit_column", "none"), "time": Option("time_column")}
    return [caution("units-guessed", words, advice, name=units[0], **ways)]


def unused_labels(
    frame: pd.DataFrame, time: Hashable, units: Columns, trials: Columns, unused: list[Hashable]
) -> list[Note]:
    """A caution on a column of labels that tells apart trains which were laid over each other."""
    sample = sampled(frame)
    for name in (each for each in unused if are_labels(sample[each])):
        if (
            _splits(sample, name, *units, *trials)
            and len(sample) >= _SPIKES_PER_UNIT * _groups(sample, name, *units)
            and not _is_rounded(sample[name])
            and not _takes_turns(sample[name], sample[time])
        ):
            words = "Spikes that differ in the unused column {place!r} count as one train."
            advice = "If it tells units apart, give {option}; if trials, {trials}."
            option = _option(frame, "unit_column", (name, *units))
            other = _option(frame, "trial_column", (name, *trials))
            return [caution("units-merged", words, advice, place=name, option=option, trials=other)]
    return []


def find_trains(frame: pd.DataFrame) -> tuple[list[int], list[Note]]:
    """The positions of a wide table's units, without its sweeps, events and measures."""
    names, odd = list(frame), series_of(list(frame))[1]
    if not all(kind.kind in "iuf" for kind in frame.dtypes):
        return list(range(len(names))), []
    unlike = _unlike_trains(frame, odd)
    skipped = [] if all(unlike) else [name for name, x in zip(names, unlike, strict=True) if x]
    notes = []
    if skipped:
        words = "Skipped {names:listed}, unlike the units' columns."
        way, option = "To keep all, give {option}.", Option("skip_columns", "none")
        notes.append(caution("columns-skipped", words, way, names=skipped, option=option))
    if doubtful := [name for name, x in zip(names, odd, strict=True) if x and name not in skipped]:
        words = "Took {names:listed} for spikes, though named unlike the rest."
        way, option = "If not, give {option}.", _option(frame, "skip_columns", skipped + doubtful)
        notes.append(caution("odd-columns", words, way, names=doubtful, option=option))
    return [at for at, name in enumerate(names) if name not in skipped], notes


def _unlike_trains(frame: pd.DataFrame, odd: list[bool]) -> list[bool]:
    """Columns named for sweeps, and `odd` ones that tick like a clock or alone do not rise."""
    trains = [column.dropna().to_numpy() for _, column in frame.items()]
    falls = [bool((np.diff(train) < 0).any()) for train in trains]
    return [
        bool(re.fullmatch(r"(trial|sweep|repeat)\D*", str(name), re.IGNORECASE))
        or (apart and (evenly_spaced(train, _FEWEST_STEPS) or (fell and sum(falls) <= sum(odd))))
        for name, train, apart, fell in zip(frame, trains, odd, falls, strict=True)
    ]
