"""Which columns of a table of spikes name the units, or are units, judged by their content."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence

import numpy as np
import pandas as pd

from netevalues._utils.errors import Option
from netevalues._utils.notes import Note, caution
from netevalues.io.columns.cells import words_of
from netevalues.io.columns.readings import Reading, clearly_best
from netevalues.spikes.data.times import all_whole, has_unit

from .order import evenly_spaced
from .roles import columns_for, names_channels

Columns = tuple[Hashable, ...]

_ROWS_COMPARED = 100_000  # evenly spaced through the table
_UNSORTED = -1  # the one negative label that sorters use
_NEGATIVE = r"^(?:−(.+)|\((.+)\)|(.+)-)$"  # as typesetters and spreadsheets write it
_MANY_LEVELS = 10  # so many neighbouring values, far from 0, may be a rounded measure
_SPIKES_PER_UNIT = 5  # fewer show no pattern
_STRETCHES, _SPIKES_IN_STRETCH = 10, 10  # of a unit's spikes, in which its channel is followed
_REFRACTORY = 15  # spikes of independent electrodes leave so wide a gap with chance exp(-15)
_FEWEST_STEPS = 4  # equal steps that spikes do not take by chance


def holds_labels(column: pd.Series) -> bool:
    """Whether a column reads as units and not as times: text, or whole numbers that repeat."""
    values = column.dropna()
    if has_unit(values) or not len(values):
        return False
    if not pd.api.types.is_numeric_dtype(values):
        return pd.api.types.infer_dtype(values) in ("string", "bytes", "categorical")
    return all_whole(values.to_numpy(dtype=float)) and not values.is_unique


def is_measure(column: pd.Series) -> bool:
    """Whether a column holds fractions or negative numbers that are no train, as amplitudes do."""
    top = column.iloc[:_ROWS_COMPARED]
    if top.dtype.kind not in "iufO":
        return False
    if top.dtype.kind == "O":
        top = top.astype(str).str.replace(_NEGATIVE, r"-\1\2\3", regex=True).str.replace(",", ".")
    values = pd.to_numeric(top, errors="coerce").dropna()
    if len(values) < len(top) / 2 or (values.is_monotonic_increasing and values.is_unique):
        return False
    varied = values.nunique() > len(values) / _SPIKES_PER_UNIT  # unlike the names 1.1, 1.2, 2.1
    return bool(
        values.min() < _UNSORTED or (varied and not all_whole(values.to_numpy(dtype=float)))
    )


def find_units(
    frame: pd.DataFrame, time: Hashable, trial: Hashable | None
) -> tuple[Columns | None, tuple[Note, ...]]:
    """The columns that together name a spike's unit, and cautions. None if nothing tells."""
    frame = frame.iloc[:: max(len(frame) // _ROWS_COMPARED, 1)]
    others = [name for name in frame.columns if name not in (time, trial)]
    named = columns_for("unit", others)
    others = [name for name in others if name in named or not is_measure(frame[name])]
    labels = [name for name in others if holds_labels(frame[name])]
    if named:
        return _with_its_place(frame, named[0], [*named[1:], *labels], time, trial)
    if not labels:
        return (None if others and trial is None else ()), ()
    varying = [name for name in labels if frame[name].nunique() > 1] or labels[:1]
    if not all(_same_groups(frame[varying[0]], frame[name]) for name in varying[1:]):
        return None, ()
    readings = [
        _reading(frame, varying[:1], 1),
        _reading(frame, [], 1 if _is_rounded(frame[varying[0]]) else 0),
    ]
    return clearly_best(readings, "the units"), ()


def _option(frame: pd.DataFrame, keyword: str, names: Sequence[Hashable]) -> Option:
    """By heading where that can be typed as it is, and otherwise by number."""
    texts = [
        name
        if isinstance(name, str) and re.fullmatch(r"[^\W\d][\w.]*", name)
        else str(list(frame.columns).index(name) + 1)
        for name in names
    ]
    return Option(keyword, ",".join(texts) or "none")


def _reading(frame: pd.DataFrame, names: Sequence[Hashable], score: float) -> Reading[Columns]:
    words = f"named by {' with '.join(map(repr, names))}" if names else "all one"
    return Reading(tuple(names), score, words, (_option(frame, "unit_column", names),))


def _pairs(first: pd.Series, second: pd.Series) -> pd.DataFrame:
    """The distinct pairs, each value as its rank."""
    codes = [pd.factorize(column, sort=column.dtype != object)[0] for column in (first, second)]
    return pd.DataFrame(dict(enumerate(codes))).drop_duplicates()


def _same_groups(first: pd.Series, second: pd.Series) -> bool:
    return len(_pairs(first, second)) == first.nunique() == second.nunique()


def _is_rounded(column: pd.Series) -> bool:
    """Whether the labels fill a band of numbers far from 0, as rounded amplitudes would."""
    if column.dtype.kind not in "iuf":
        return False
    levels, span = column.nunique(), column.max() - column.min() + 1
    return bool(levels >= _MANY_LEVELS and column.min() >= _MANY_LEVELS and levels > span / 3)


def _with_its_place(
    frame: pd.DataFrame,
    unit: Hashable,
    others: list[Hashable],
    time: Hashable,
    trial: Hashable | None,
) -> tuple[Columns, tuple[Note, ...]]:
    """Add the column, such as a channel, within which the units are numbered afresh."""
    notes: list[Note] = []
    for place in dict.fromkeys(others):
        if frame[place].isna().any() or frame[unit].isna().any():
            continue
        if trial is not None and len(_pairs(frame[trial], frame[place])) == frame[trial].nunique():
            continue  # it describes the trials
        units = (
            frame[unit]
            if frame[unit].dtype != object
            else frame[unit].astype(str).astype("category")
        )
        pairs = _pairs(frame[place], units)
        if len(pairs) == frame[unit].nunique():
            continue  # it describes the units
        spans = pairs.groupby(0)[1].agg(["min", "max", "size"])
        # Unit 0 often holds the unsorted spikes, which a channel may lack.
        afresh = ((spans["min"] <= 1) & (spans["max"] - spans["min"] + 1 == spans["size"])).all()
        both = _reading(frame, [place, unit], 1)
        if afresh and names_channels(place):
            if not _is_peak_channel(frame, place, unit, time, trial):
                return both.value, ()
        elif len(frame) < _SPIKES_PER_UNIT * len(pairs) or _takes_turns(frame[place], frame[time]):
            continue
        elif afresh and spans["size"].nunique() > 1:
            clearly_best([both, _reading(frame, [unit], 1)], "the units")
        words = "Spikes with the same {unit!r} but another {place!r} count as one unit."
        advice, option = "To keep them apart, give {option}.", both.options[0]
        notes.append(caution("units-merged", words, advice, unit=unit, place=place, option=option))
    return (unit,), tuple(notes[:1])


def _is_peak_channel(
    frame: pd.DataFrame, channel: Hashable, unit: Hashable, time: Hashable, trial: Hashable | None
) -> bool:
    """Whether a unit's spikes on several channels are one neuron's, and not separate electrodes'.

    A neuron drifts from one channel to the next, or keeps its refractory period across them.
    """
    spread = frame[frame.groupby(unit, observed=True)[channel].transform("nunique") > 1]
    if len(spread) < _STRETCHES * _SPIKES_IN_STRETCH * max(spread[unit].nunique(), 1):
        return False
    astray = astray_in_stretches = 0
    gaps = []
    for _, spikes in spread.groupby(unit, observed=True):
        spikes = spikes.sort_values([time] if trial is None else [trial, time])
        codes, steps = pd.factorize(spikes[channel])[0], np.diff(spikes[time].to_numpy(float))
        parts = [codes, *np.array_split(codes, _STRETCHES)]
        overall, *each = (len(part) - np.bincount(part).max(initial=0) for part in parts)
        astray, astray_in_stretches = astray + overall, astray_in_stretches + sum(each)
        if (across := np.abs(steps[np.diff(codes) != 0])).any():
            gaps.extend(across / across.mean())
    return astray_in_stretches < astray / 2 or len(gaps) * min(gaps, default=0) > _REFRACTORY


def _takes_turns(labels: pd.Series, times: pd.Series) -> bool:
    """Whether the labels hold for stretches of time, as conditions do and electrodes do not."""
    codes = pd.factorize(labels)[0]
    ordered = codes[np.argsort(times.to_numpy(), kind="stable")]
    by_chance = 1 - ((np.bincount(codes) / len(codes)) ** 2).sum()
    return bool((ordered[1:] != ordered[:-1]).mean() < by_chance / 2)


def find_trains(frame: pd.DataFrame) -> tuple[list[int], tuple[Note, ...]]:
    """The positions of a wide table's units, without its sweeps, events and measures."""
    names = [str(name) for name in frame.columns]
    trains = [column.dropna().to_numpy() for _, column in frame.items()]
    if not all(train.dtype.kind in "iuf" for train in trains):
        return list(range(len(names))), ()
    stems = [re.sub(r"\d.*", "", "".join(words_of(name)[:1])) for name in names]
    sizes = Counter(stems)
    most = max(sizes.values())
    of_trials = [bool(columns_for("trial", [stem])) for stem in stems]
    falls = [bool((np.diff(train) < 0).any()) for train in trains]
    odd = [sizes[stem] == 1 < most and most >= len(names) / 2 for stem in stems]
    skipped = [
        at
        for at, train in enumerate(trains)
        if (of_trials[at] and not all(of_trials) and not re.search(r"\d", names[at]))
        or (
            odd[at]
            and (evenly_spaced(train, _FEWEST_STEPS) or (falls[at] and sum(falls) <= sum(odd)))
        )
    ]
    if len(skipped) == len(names):
        skipped = []
    notes = []
    if skipped:
        words, advice = (
            "Skipped {names:listed}, unlike the units' columns.",
            "To keep all, give {option}.",
        )
        which, option = [names[at] for at in skipped], Option("skip_columns", "none")
        notes.append(caution("columns-skipped", words, advice, names=which, option=option))
    if doubtful := [at for at in range(len(names)) if odd[at] and at not in skipped]:
        option = _option(frame, "skip_columns", list(frame.columns[sorted(skipped + doubtful)]))
        words = "Took {names:listed} for spikes, though named unlike the rest."
        which, advice = [names[at] for at in doubtful], "If not, give {option}."
        notes.append(caution("odd-columns", words, advice, names=which, option=option))
    return [at for at in range(len(names)) if at not in skipped], tuple(notes)
