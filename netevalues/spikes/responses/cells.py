"""The equal cells that a trial is cut into, and one unit's counts in them."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from netevalues._utils.arrays import Ints
from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note
from netevalues.spikes.data.events import START, STOP
from netevalues.spikes.data.intervals import covered_below
from netevalues.spikes.data.raster import Raster, span_words
from netevalues.spikes.data.time_units import BIN_SIZE
from netevalues.spikes.data.times import as_seconds

BLANK = Option("blank")
MOST_CELLS = 256  # in a trial; the work grows with their square
_ON_EDGE = 1e-6  # of a bin

Span = tuple[int, int]
NO_BLANK = (0, 0)


@dataclass(frozen=True)
class TrialCounts:
    """One unit's active bins, spikes and unobserved bins, as trials × cells.

    `gaps` is None where the trials lack nothing but the blank.
    """

    ones: Ints
    spikes: Ints
    gaps: Ints | None = None


@dataclass(frozen=True)
class Cells:
    """The cells between `edges`, in bins. Responses may begin at cell `event`, if that is known.

    The bins of `blank` are unobserved in every trial.
    """

    edges: Ints
    event: int | None
    blank: Span = NO_BLANK
    notes: tuple[Note, ...] = ()

    def __len__(self) -> int:
        return len(self.edges) - 1

    @property
    def width(self) -> int:
        """The bins in a cell."""
        return int(self.edges[1] - self.edges[0])

    @property
    def blanked(self) -> Ints:
        """How many bins of each cell are blank."""
        return np.diff(self.edges.clip(*self.blank)).astype(np.int64)

    @property
    def hole(self) -> Span:
        """The cells that are blank, wholly or in part."""
        cells = np.flatnonzero(self.blanked)
        return (int(cells[0]), int(cells[-1]) + 1) if len(cells) else NO_BLANK

    def counts(self, unit: Raster, whole_only: bool = False) -> TrialCounts:
        """Count the trials of one `unit` that were observed at all, or outside the blank wholly."""
        size = unit.trials * len(self)
        ones = spikes = np.bincount(self._places(unit, unit.active), minlength=size + 1)
        if len(unit.surplus):
            spikes = ones.copy()
            np.add.at(spikes, self._places(unit, unit.surplus[:, 0]), unit.surplus[:, 1])
        ones, spikes = (x[:size].reshape(unit.trials, -1) for x in (ones, spikes))
        if not len(unit.unobserved):
            return TrialCounts(ones, spikes)
        starts = np.arange(unit.trials)[:, None] * unit.n_bins

        def missing(rows: Any, edges: Ints) -> Ints:
            ends = (edges, np.clip(edges, *self.blank))
            lost, blank = (np.diff(covered_below(unit.unobserved, starts[rows] + x)) for x in ends)
            return lost - blank

        lost = missing(slice(None), self.edges[[0, -1]])[:, 0]
        seen = lost < (1 if whole_only else len(self) * self.width - self.blanked.sum())
        gaps = self.blanked + missing(seen, self.edges) if lost[seen].any() else None
        return TrialCounts(ones[seen], spikes[seen], gaps)

    def _places(self, unit: Raster, active: Ints) -> Ints:
        """Where each of these bins lies among trials × cells; just past the end if outside."""
        trials, bins = np.divmod(active, unit.n_bins)
        places = trials * len(self) + (bins - self.edges[0]) // self.width
        inside = (self.edges[0] <= bins) & (bins < self.edges[-1])
        return np.where(inside, places, unit.trials * len(self))


def as_blank(blank: Any) -> tuple[float, float]:
    """The start and the end of a blank, in seconds."""
    try:
        first, last = blank
    except (TypeError, ValueError):
        raise InputError(BLANK, " must be one (from, to) pair of seconds from the event") from None
    first, last = as_seconds(first, BLANK), as_seconds(last, BLANK)
    if first >= last:
        raise InputError(BLANK, f" runs from {first:g} to {last:g} s; give the earlier time first")
    return first, last


def without_blank(raster: Raster, seconds: tuple[float, float]) -> tuple[Raster, Span]:
    """The trials without their spikes in any bin that these `seconds` touch, and those bins."""
    step = raster.bin_size or 1
    begin, end = (min(max((x - raster.t_start) / step, 0), raster.n_bins) for x in seconds)
    first, last = math.floor(begin + _ON_EDGE), math.ceil(end - _ON_EDGE)
    if first >= last:
        words = "The blank, from {span}, lies outside the trials, so it changes nothing."
        return raster.noting(Note("blank-unused", words, span=span_words(*seconds, step))), NO_BLANK
    if max(first, raster.n_bins - last) < 3:
        cause = f" covers {span_words(*seconds, step)}, which leaves too little of a trial; give it"
        raise InputError(BLANK, cause, " in seconds, or move ", START, " and ", STOP, " apart")

    def kept(places: Ints) -> Any:
        bins = places % raster.n_bins
        return (bins < first) | (last <= bins)

    span = span_words(raster.t_start + first * step, raster.t_start + last * step, step)
    note = Note("blanked", "Left out {span} of each trial as unobserved.", span=span)
    active, surplus = raster.active[kept(raster.active)], raster.surplus[kept(raster.surplus[:, 0])]
    return replace(raster, active=active, surplus=surplus).noting(note), (first, last)


def cells_of(raster: Raster, event_at_zero: bool = False, blank: Span = NO_BLANK) -> Cells:
    """Cells with an edge at the event, or where a blank around it ends.

    They leave out a bin that is active by construction, and a blank at either end of the trial.
    """
    first, last = int(raster.ends_on_spikes[0]), raster.n_bins - int(raster.ends_on_spikes[1])
    width = -(-(last - first) // MOST_CELLS)
    if blank[0] < first + 2 * width and blank != NO_BLANK:
        first, ends = blank[1], (first + blank[1] - blank[0], last)
    elif blank[1] > last - 2 * width and blank != NO_BLANK:
        last, ends = blank[0], (first, last - blank[1] + blank[0])
    else:
        ends = first, last
    if last - first < 3:
        raise InputError("a trial needs at least 3 bins; lower ", BIN_SIZE)
    width = -(-(last - first) // MOST_CELLS)
    zero = round(-raster.t_start / (raster.bin_size or 1)) if event_at_zero else None
    if zero is not None and blank[0] - width < zero < blank[1] and blank != NO_BLANK:
        zero = blank[1]
    offset = (zero - first) % width if zero is not None and first < zero < last else 0
    edges = np.arange(first + offset, last + 1, width)
    spare = ends[1] - ends[0] - int(edges[-1] - edges[0])
    words = "Left out {count:#bin} at the ends of each trial, to test cells of {width}."
    note = Note("spare-bins", words, count=spare, width=width)
    event = None if zero is None else int(np.abs(edges - zero).argmin())
    return Cells(edges, event, blank, (note,) if spare else ())
