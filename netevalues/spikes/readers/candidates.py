"""Which variables of a MATLAB or .npz file hold the spikes."""

import math
import re
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from netevalues._utils.errors import InputError, Option
from netevalues.io.columns.readings import which_of
from netevalues.io.variables import is_cells
from netevalues.spikes.data.times import all_whole
from netevalues.spikes.data.trains import is_vector
from netevalues.spikes.detect import numbers
from netevalues.spikes.detect.roles import Role, columns_for, mentions

Variables = dict[str, Any]

_FEWEST = 10  # so many equal steps are a clock, and so many rising ones no accident
_MOSTLY = 0.9  # of the spikes' labels are in a list of the units


def _cells(value: Any) -> list[Any]:
    return value if isinstance(value, list) else list(value.flat)


def _size(value: Any) -> int:
    return sum(map(np.size, _cells(value))) if is_cells(value) else math.prod(value.shape)


def as_vector(value: Any) -> np.ndarray | None:
    """A flat array, also from the single numbers in a field of a struct array."""
    if isinstance(value, list):
        return np.ravel(value) if all(np.ndim(item) == 0 for item in value) else None
    is_flat = isinstance(value, np.ndarray) and value.dtype.kind != "O" and is_vector(value)
    return value.ravel() if is_flat and not value.dtype.names else None


def beside(variables: Variables, name: str, length: int) -> dict[str, np.ndarray]:
    """The other vectors of this length: those in the same struct, or else any."""
    vectors = {x: as_vector(value) for x, value in variables.items() if x != name}
    alike = {x: v for x, v in vectors.items() if v is not None and len(v) == length}
    struct = name.rpartition(".")[0]
    return {x: v for x, v in alike.items() if x.rpartition(".")[0] == struct} or alike


def _is_named(name: str, role: Role) -> bool:
    return bool(columns_for(role, [name.rpartition(".")[2]]))


def labels_beside(variables: Variables, name: str) -> list[str]:
    """The vectors that could give the unit or the trial of each time in `name`."""
    times = as_vector(variables[name])
    if times is None or times.dtype.kind not in "iuf" or numbers.holds_counts(times):
        return []
    return [
        other
        for other, values in beside(variables, name, len(times)).items()
        if (_is_named(name, "time") and _is_named(other, "unit"))
        or (
            numbers.holds_labels(pd.Series(values))
            and len(pd.unique(values)) < len(pd.unique(times))
        )
    ]


def _points(name: str, value: Any, labels: list[str]) -> int:
    """One if it could be spikes, two if it also tells their units, and four if names say so."""
    if _is_named(name, "time") and any(_is_named(other, "unit") for other in labels):
        return 4
    if (vector := as_vector(value)) is not None:
        if vector.dtype.kind not in "biuf" or numbers.evenly_spaced(vector, _FEWEST, rtol=1e-6):
            return 0
        return (
            1 + bool(labels) if numbers.mostly_rises(vector) else int(numbers.holds_counts(vector))
        )
    if is_cells(value):
        trains = [np.asarray(cell) for cell in _cells(value) if np.ndim(cell)]
        rising = (x.size < 2 or (is_vector(x) and numbers.mostly_rises(x.ravel())) for x in trains)
        return 2 if trains and all(rising) else 0
    return int(sparse.issparse(value) or bool(value.dtype.names) or _could_be_spikes(value))


def _could_be_spikes(value: np.ndarray) -> bool:
    if value.dtype.kind not in "biuf":
        return False
    rows = value.reshape(-1, value.shape[-1])
    lines = [x for x in (rows[0], rows[:, 0], rows[-1], rows[:, -1]) if len(x) >= _FEWEST]
    return (
        numbers.holds_counts(rows) or numbers.rises(rows) or any(map(numbers.mostly_rises, lines))
    )


def _candidates(variables: Variables) -> dict[str, int]:
    """The points of each variable, but for labels and for those with a value per train or bin."""
    labels = {x: labels_beside(variables, x) for x, value in variables.items() if _size(value) > 1}
    points = {name: _points(name, variables[name], labels[name]) for name in labels}
    fitting = [name for name in points if points[name]]
    labelling = {x for name in labels for x in labels[name] if points[name] >= points.get(x, 0)}
    spikes = [variables[name] for name in (*fitting, *labelling)]
    return {
        name: each
        for name, each in points.items()
        if name not in labelling and not any(_describes(variables[name], x) for x in spikes)
    }


def _describes(value: Any, spikes: Any) -> bool:
    """Whether a vector has a value for each train or bin of some spikes, or lists their labels."""
    if (vector := as_vector(value)) is None:
        return False
    if (labels := as_vector(spikes)) is not None:
        return len(labels) > 2 * len(vector) and pd.Series(labels).isin(vector).mean() >= _MOSTLY
    if isinstance(spikes, list):
        return len(vector) == len(spikes)
    return len(vector) in spikes.shape and numbers.looks_binned(spikes)


def choose_variable(variables: Variables) -> tuple[str, bool]:
    """The spikes' variable, and whether only its name put it before another.

    A name that speaks of spikes adds a point, and one of events takes one. A tie that the
    name does not settle is a question.
    """
    if not (points := _candidates(variables)):
        raise InputError("it holds no array of numbers, and no cell array of spike trains")
    events = [x for x in points if mentions(x, "events") and not mentions(x, "spikes")]
    events = [
        name for name in events if points[name] < 2 and as_vector(variables[name]) is not None
    ]
    scores = {name: x + mentions(name, "spikes") - (name in events) for name, x in points.items()}
    best = _not_in_samples(variables, [x for x in scores if scores[x] == max(scores.values())])
    if len(named := [name for name in best if mentions(name, "spikes")]) == 1:
        best = named
    if len(best) > 1:
        raise which_of("the spikes", _choices(variables, best))
    rivals = (
        points[x] for x in points if x not in events and not mentions(x, "spikes") and x != best[0]
    )
    return best[0], max(rivals, default=0) >= max(points[best[0]], 1)


def _not_in_samples(variables: Variables, names: list[str]) -> list[str]:
    """Sorters keep the same spikes both in samples and in seconds."""
    trains = {x: variables[x] for x in names if isinstance(variables[x], list)}
    whole = [x for x in trains if all(all_whole(np.ravel(y).astype(float)) for y in trains[x])]
    seconds = [list(map(np.size, trains[x])) for x in trains if x not in whole]
    return [x for x in names if x not in whole or list(map(np.size, trains[x])) not in seconds]


def _choices(variables: Variables, names: list[str]) -> dict[str, list[Option]]:
    """Each of the variables, and all if they are numbered, as are sig001a and sig002a."""
    choices = {
        repr(x): [Option("time_column" if labels_beside(variables, x) else "variable", x)]
        for x in names
    }
    stems = {re.sub(r"\d[^.]*$", "*", name) for name in names}
    if len(stems) == 1 and all(as_vector(variables[name]) is not None for name in names):
        option = Option("variable", stem := stems.pop(), flag=f"--variable '{stem}'")
        return {f"a unit in each of {len(names)} variables": [option]} | choices
    return choices
