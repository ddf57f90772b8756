"""Which variables of a MATLAB or .npz file hold the spikes, judged by their content."""

import math
import re
from fnmatch import fnmatchcase
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from netevalues._utils.errors import InputError, Option
from netevalues.io.columns.cells import words_of
from netevalues.io.columns.readings import Reading, clearly_best
from netevalues.io.variables import is_cells
from netevalues.spikes.data.times import all_whole
from netevalues.spikes.data.trains import is_vector
from netevalues.spikes.detect.order import evenly_spaced, mostly_rises
from netevalues.spikes.detect.roles import columns_for
from netevalues.spikes.detect.unit_columns import holds_labels, is_measure

from .layouts import holds_counts

Variables = dict[str, Any]

_SPIKY = re.compile(r"spk|spike|train|raster", re.IGNORECASE)
_EVENTS = re.compile(r"event|stim|onset|trig|ttl|\b(?:ev|evts?|cues?|tones?|trials?)\b")
# The worth of each sign, where a lead of 1 decides.
_TRAINS, _RASTER, _RISING, _NUMBERS = 3.0, 2.0, 1.5, 0.5
_LABELS_BESIDE, _NAME = 1.5, 1.5
_MOSTLY = 0.9  # of the spikes' labels are in a list of the units
_FEWEST_TICKS = 10  # so many equal steps are a clock


def size_of(value: Any) -> int:
    """How many numbers a variable holds."""
    if is_cells(value):
        return sum(map(np.size, _cells(value)))
    return math.prod(value.shape)


def _cells(value: Any) -> list[Any]:
    return value if isinstance(value, list) else list(value.flat)


def as_vector(value: Any) -> np.ndarray | None:
    """A flat array, also from the single numbers in a field of a struct array."""
    if isinstance(value, list):
        return np.ravel(value) if all(np.ndim(item) == 0 for item in value) else None
    is_flat = isinstance(value, np.ndarray) and value.dtype.kind in "biuf" and is_vector(value)
    return value.ravel() if is_flat else None


def beside(variables: Variables, name: str, length: int) -> dict[str, np.ndarray]:
    """The other vectors of this length in the same struct."""
    struct = name.rpartition(".")[0]
    vectors = {x: as_vector(v) for x, v in variables.items() if x.rpartition(".")[0] == struct}
    return {x: v for x, v in vectors.items() if x != name and v is not None and len(v) == length}


def labels_beside(variables: Variables, name: str) -> dict[str, np.ndarray]:
    """The vectors that could give the unit or the trial of each time in `name`."""
    if (times := as_vector(variables[name])) is None or holds_counts(times):
        return {}
    columns = {x: pd.Series(v) for x, v in beside(variables, name, len(times)).items()}
    fewer = len(pd.unique(times))
    return {
        other: column.to_numpy()
        for other, column in columns.items()
        if holds_labels(column) and not is_measure(column) and column.nunique() < fewer
    }


def unit_names(variables: Variables, name: str) -> list[int] | None:
    """The ids that stand beside a list of trains. Those that only count them come last."""
    count = len(variables[name])
    found = [
        [int(each) for each in ids]
        for other, ids in beside(variables, name, count).items()
        if _heads_ids(other.rpartition(".")[2])
        and all_whole(ids.astype(float))
        and len(set(ids)) == count
    ]
    return min(found, key=lambda ids: ids == list(range(1, count + 1)), default=None)


def _heads_ids(name: str) -> bool:
    return name.endswith("ID") or words_of(name)[-1:] == ["id"] or bool(columns_for("unit", [name]))


def names_events(name: str) -> bool:
    """Whether a variable is named for events."""
    return bool(_EVENTS.search(" ".join(words_of(name))))


def choose_variable(variables: Variables) -> tuple[str, bool]:
    """The name of the spikes' variable, and whether another was nearly as good."""
    names = [name for name, value in variables.items() if size_of(value) > 1]
    names = [name for name in names if not _repeats_in_samples(variables, name)]
    if not names:
        raise InputError("it holds no array of numbers, and no cell array of spike trains")
    readings, content = [], {}
    for name in names:
        labelled, score = bool(labels_beside(variables, name)), _content_score(variables, name)
        content[name] = score + (_LABELS_BESIDE if labelled and score > 0 else 0)
        option = Option("time_column" if labelled else "variable", name)
        score = content[name] + (_NAME if _SPIKY.search(name) else 0)
        readings.append(Reading(name, score, repr(name), (option,)))
    chosen = clearly_best([*_series(variables, readings), *readings], "the spikes")
    if _SPIKY.search(chosen):  # a vector of events beside it is no rival
        for name in filter(names_events, names):
            if not _SPIKY.search(name) and as_vector(variables[name]) is not None:
                content[name] = 0
    scores = sorted(reading.score for reading in readings)
    by_name_alone = sum(score >= max(content[chosen], _RISING) for score in content.values()) > 1
    close = len(scores) > 1 and scores[-2] > max(scores[-1] - _NAME, _RISING)
    return chosen, close or by_name_alone


def _series(variables: Variables, readings: list[Reading[str]]) -> list[Reading[str]]:
    """Numbered trains, such as NeuroExplorer's sig001a and sig002a, which may each be a unit.

    A series ties with its best member, so it is only ever offered.
    """
    stems: dict[str, list[Reading[str]]] = {}
    for reading in readings:
        stem = re.match(r"(.*?)\d[^.]*$", reading.value)
        vector = as_vector(variables[reading.value])
        plain = reading.options[0].keyword == "variable"
        if stem and plain and vector is not None and mostly_rises(vector):
            stems.setdefault(stem[1], []).append(reading)
    return [
        Reading(
            "",
            max(member.score for member in members),
            f"a unit in each of {len(members)} variables",
            (Option("variable", f"{stem}*", flag=f"--variable '{stem}*'"),),
        )
        for stem, members in stems.items()
        if len(members) > 1
    ]


def matching(variables: Variables, pattern: str) -> list[str]:
    """The variable of this name, or the vectors whose names fit it, with * for any text."""
    if pattern in variables:
        return [pattern]
    return [
        name
        for name, value in variables.items()
        if fnmatchcase(name, pattern)
        and isinstance(value, np.ndarray)
        and value.dtype.kind in "iuf"
        and (value.size < 2 or is_vector(value))
    ]


def _repeats_in_samples(variables: Variables, name: str) -> bool:
    """Whether these trains of whole numbers are others, in seconds, times one rate."""
    trains = variables[name]
    if not isinstance(trains, list) or not all(
        all_whole(np.ravel(x).astype(float)) for x in trains
    ):
        return False
    sizes = list(map(np.size, trains))
    for other in variables.values():
        if isinstance(other, list) and other is not trains and list(map(np.size, other)) == sizes:
            samples, seconds = (
                np.concatenate([np.ravel(x) for x in each]) for each in (trains, other)
            )
            if not all_whole(seconds.astype(float)) and seconds.max() > 0:
                return bool(np.allclose(samples, seconds * samples.max() / seconds.max(), 1e-6, 2))
    return False


def _lists_labels(variables: Variables, vector: np.ndarray) -> bool:
    """Whether the vector lists the units that a far longer one gives to the spikes."""
    longer = (
        x for x in map(as_vector, variables.values()) if x is not None and len(x) > 2 * len(vector)
    )
    distinct = all_whole(vector.astype(float)) and len(pd.unique(vector)) == len(vector)
    return distinct and any(np.isin(x, vector).mean() >= _MOSTLY for x in longer)


def _content_score(variables: Variables, name: str) -> float:
    value = variables[name]
    vector = as_vector(value)
    if vector is None and is_cells(value):
        trains = [np.asarray(cell) for cell in _cells(value)]
        are_trains = all(x.size < 2 or (is_vector(x) and mostly_rises(x.ravel())) for x in trains)
        return _TRAINS if are_trains and any(x.ndim for x in trains) else 0
    if vector is not None:
        counts = {
            len(x) for x in variables.values() if isinstance(x, list) and as_vector(x) is None
        }
        is_clock = evenly_spaced(vector, _FEWEST_TICKS, rtol=1e-6)
        if len(vector) in counts or _lists_labels(variables, vector) or is_clock:
            return 0  # a value for each unit, or an axis of time
        if any(name in labels_beside(variables, x) for x in beside(variables, name, len(vector))):
            return -_NAME  # it labels the values of another
        return _RASTER if holds_counts(vector) else _RISING if mostly_rises(vector) else _NUMBERS
    if sparse.issparse(value):
        return _RASTER
    if value.dtype.kind not in "biuf":
        return _NUMBERS
    if holds_counts(value.reshape(-1, value.shape[-1])):
        return _RASTER
    lines = (value[0], value[:, 0], value[-1], value[:, -1]) if value.ndim == 2 else ()
    return _RISING if any(len(x) > 2 and mostly_rises(x) for x in lines) else 0
