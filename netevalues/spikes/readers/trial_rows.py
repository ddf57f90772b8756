"""Trains in a MATLAB or NumPy file that are trials, though they are stored just as units are."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from netevalues._utils.errors import Option
from netevalues._utils.notes import Note, caution, without_code
from netevalues._utils.wording import quoted
from netevalues.io.columns.cells import words_of
from netevalues.spikes.adapters.frames import with_trials
from netevalues.spikes.data.raster import Raster
from netevalues.spikes.data.trains import Spikes

from .candidates import Variables
from .layouts import SpikeLayout

_TRIALS = re.compile(r"trial|sweep|\b(?:repeat|repetition|rep)s?\d*\b")
_UNITS = re.compile(r"unit|neuron|cluster|\bcells?\b|chan")
_MANY = 10  # trains
_LONGEST_TRIAL = 20  # seconds


def as_one_unit(data: Spikes | Raster) -> Spikes | Raster:
    """The rows as the trials of one unit."""
    rows, one = len(data.units), pd.RangeIndex(1)
    if data.trials > 1:
        return data
    kept = without_code(data.notes, "trains-as-units", "tall-raster")
    notes = (*kept, Note("trains-as-trials", "Each train is one trial."))
    if isinstance(data, Raster):
        return replace(data, units=one, trials=rows, notes=notes)
    trials = pd.Series(pd.Categorical.from_codes(data.rows, range(rows)), name="the trains")
    return with_trials(replace(data, rows=0 * data.rows, units=one, notes=notes), trials)


def trials_beside(variables: Variables, name: str, spikes: Spikes) -> Spikes:
    """FieldTrip keeps the trial of each spike in cells beside those of the times."""
    struct, sizes = name.rpartition(".")[0], list(map(np.size, variables[name]))
    other = f"{struct}.trial" if struct else "trial"
    labels: Any = variables.get(other)
    if other == name or not isinstance(labels, list) or list(map(np.size, labels)) != sizes:
        return spikes
    column = pd.Series(np.concatenate([np.ravel(x) for x in labels]), name=other)
    return with_trials(spikes, column) if len(column) == len(spikes) > 0 else spikes


def may_be_trials(data: Spikes | Raster, name: str, layout: SpikeLayout) -> list[Note]:
    """A caution if the `name` of their variable, or their times, suggest that rows are trials.

    `layout` is the one that they were read with.
    """
    if data.trials > 1 or len(data.units) < 2 or not (sign := _sign_of_trials(data, name)):
        return []
    return [
        caution(
            "may-be-trials",
            "The {count:,} trains are taken as units, but {sign}. If they are the trials of "
            "one unit, give {as_trials}; if they are units, {as_units} says so.",
            count=len(data.units),
            sign=sign,
            as_trials=Option("layout", "trials"),
            as_units=Option("layout", layout),
        )
    ]


def _sign_of_trials(data: Spikes | Raster, name: str) -> str | None:
    words = " ".join(words_of(name))
    if _TRIALS.search(words):
        return f"their variable is named {quoted(name)}"
    if _UNITS.search(words) or isinstance(data, Raster) or len(data.units) < _MANY or not len(data):
        return None
    first, last = data.times.min(), data.times.max()
    if max(-first, last) <= _LONGEST_TRIAL:
        return f"all lie within {first:.3g} to {last:.3g} s"
    ordered = (data.times[1:] >= data.times[:-1]).all() and (np.diff(data.rows) >= 0).all()
    if ordered and len(np.unique(data.rows)) >= _MANY:
        return "each begins after the last has ended"
    return None
