"""Other causes of a rejection: bursts, synchrony, and time that was not recorded.

The first two are read from the differences within pairs of neighbouring windows, which a slow
change hardly moves. For trials, the pairs are the same window in neighbouring trials, which a
response does not move. Each squared difference has mean 1 where the bins are independent.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from netevalues._utils.arrays import Floats, Ints, density
from netevalues._utils.errors import Option
from netevalues._utils.notes import Note, caution
from netevalues._utils.wording import count_of
from netevalues.spikes.data.raster import Raster, span_words
from netevalues.spikes.data.time_units import T_START, T_STOP
from netevalues.spikes.silences import steps_of, unrecorded

from .counts import Activity, UnitCounts

_MOST_SQUARE = 9.0  # so that the few pairs across a real step cannot pass for bursts
_ERRORS = 4.0  # standard errors by which the mean square must pass 1
_LEAST_EXCESS = 0.1  # and by how much, since a long recording shows even what does not matter
_WINDOWS_IN_TRIAL = 5
_DIP = 0.6  # of the mean rate; a silence as long as a window halves the rate in one
_STRETCH = 10  # windows of firing for each stretch between pauses


def _pairs(activity: Activity, counts: UnitCounts) -> tuple[Ints, Ints]:
    """The active and the observed bins, as units × pairs × 2."""
    both = counts.ones[..., None], counts.sizes[..., None]
    if isinstance(activity, Raster) and activity.trials > 1:
        rows = replace(activity, units=pd.RangeIndex(activity.shape[0]), trials=1)
        edges = counts.axis.edges(max(1, counts.axis.last // _WINDOWS_IN_TRIAL))
        ones, sizes = rows.counts(edges, by_unit=True)
        shape = len(activity.units), activity.trials, -1
        both = ones.reshape(shape), sizes.reshape(shape)
    even = both[0].shape[1] // 2 * 2
    ones, sizes = (x[:, :even].swapaxes(1, 2).reshape(len(x), -1, 2) for x in both)
    return ones, sizes


def _excessive(squares: Floats, variances: Floats) -> Floats:
    """By how many standard errors the rows' mean square passes 1; 0 if by too little."""
    count = np.maximum((variances > 0).sum(axis=-1), 1)
    excess = np.nansum(np.minimum(density(squares, variances), _MOST_SQUARE), axis=-1) / count - 1
    return np.where(excess > _LEAST_EXCESS, excess * np.sqrt(count / 2), 0)


def dependence_cautions(
    activity: Activity, counts: UnitCounts, *, bursts: bool, synchrony: bool
) -> list[Note]:
    """A caution for each of `bursts` and `synchrony` that is asked about and is seen."""
    ones, sizes = _pairs(activity, counts)
    comparable = (sizes[..., 0] == sizes[..., 1]) & (sizes[..., 0] > 0)
    steps = np.where(comparable, ones[..., 1] - ones[..., 0], 0).astype(float)
    total, size = ones.sum(axis=2).astype(float), sizes.sum(axis=2)
    variances = np.where(comparable, total * (size - total) / np.maximum(size - 1, 1), 0)
    wider = Option("null", "shift" if activity.trials > 1 else "exchangeable")
    found = []
    # The largest of many units' errors is larger by chance.
    bursty = int((_excessive(steps**2, variances) > _ERRORS + np.log10(len(ones))).sum())
    if bursts and (bursty or _excessive(steps.ravel() ** 2, variances.ravel()) > _ERRORS):
        who = f" in {bursty:,} of {count_of(len(ones), 'unit')}" if bursty and len(ones) > 1 else ""
        words = (
            "The spikes come in bursts{where}, which rejects this null even at a steady rate; "
            "{option} allows bursts."
        )
        found.append(caution("bursts", words, where=who, option=wider))
    if synchrony and _excessive(steps.sum(axis=0) ** 2, (steps**2).sum(axis=0)) > _ERRORS:
        words = (
            "The units fire together, which this test counts as evidence even at a steady rate; "
            "{option} allows synchrony, unless the units are declared independent."
        )
        found.append(caution("synchrony", words, option=wider))
    return found


def silence_cautions(activity: Activity, counts: UnitCounts) -> list[Note]:
    """Every unit is silent for long at an end that was given, or in mid-recording."""
    axis, ones, sizes = counts.axis, counts.ones.sum(axis=0), counts.sizes.sum(axis=0)
    if activity.trials > 1 or not (ones < _DIP * sizes * density(ones.sum(), sizes.sum())).any():
        return []
    edges, stretch = steps_of(axis.first, axis.last), _STRETCH * int(np.median(sizes[sizes > 0]))
    (fine_ones,), (fine_sizes,), _ = activity.tallies(edges, by_unit=False)
    found, spans = [], []
    for first, last, _ in unrecorded(edges, fine_ones, fine_sizes, stretch):
        since, until = axis.times(np.array([first, last])).tolist()
        when = "{:.13g} s" if axis.bin_size else "bin {:.0f}"
        if first == axis.first:
            words = "No unit fires before {when}. If the recording began there, raise {option}."
            found.append(caution("silent-start", words, when=when.format(until), option=T_START))
        elif last == axis.last:
            words = "No unit fires after {when}. If the recording ended there, lower {option}."
            found.append(caution("silent-end", words, when=when.format(since), option=T_STOP))
        else:
            spans.append([since, until])
    if spans:
        when = ", nor from ".join(span_words(start, stop, axis.bin_size) for start, stop in spans)
        flags = " ".join(f"--exclude {start:.13g} {stop:.13g}" for start, stop in spans)
        words = (
            "No unit fires from {when}, far longer than at any other time. If the recording was "
            "paused, that alone looks like a change: "
        ) + ("give {option}." if axis.bin_size else "set those bins to NaN.")
        found.append(caution("pause", words, when=when, option=Option("exclude", spans, flags)))
    return found
