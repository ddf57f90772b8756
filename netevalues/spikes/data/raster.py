"""Which bins of which units are active, and which were not observed."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from scipy import sparse

from netevalues._utils.arrays import Ints, ranges, spans
from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note, Noted
from netevalues._utils.wording import count_of
from netevalues.provenance.origin import Origin
from netevalues.provenance.repeats import Fingerprint
from netevalues.provenance.sketch import Sketch, of_runs

from .intervals import NO_CELLS, Intervals, covered_below, union
from .recording import Recording, of_cells
from .time_units import duration_words
from .times import as_seconds
from .trains import rows_words

_MOST_PARTS = 100_000  # more batches than this come from a slip in the unit of time


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Raster(Noted):
    """A sparse 0/1 array of units × time bins, as `bin_spikes` returns it.

    Cell `row * n_bins + bin` is one bin of one row. Each unit has a row for each trial.

    Attributes
    ----------
    active
        The active cells, in rising order.
    surplus
        Rising (cell, count) pairs: the spikes that an active cell holds beyond its first.
    unobserved
        Rising (first, past the last) pairs of cells that are neither active nor silent.
    units
        The names of the units.
    trials
        How many consecutive rows each unit has.
    n_bins
        The length of a row.
    bin_size, t_start
        In seconds. Where `bin_size` is None, time is counted in bins.
    first_bin
        The time in seconds at which a file's first column starts, if the user has stated it. It
        moves `t_start` once the bins have a size.
    ends_on_spikes
        Whether the start, and the stop, were taken from a spike. The bin at such an end is active
        by construction, so the tests leave it out.
    notes, origin
        What was read, merged or left out, and from which file.
    recording
        The spikes that it was binned from, or the raster that it was cut from.

    Examples
    --------
    >>> import netevalues as ne
    >>> raster = ne.bin_spikes([[0.1, 1.5], [2.5]], 1.0, t_stop=4)
    >>> raster.to_sparse().toarray().tolist()
    [[1, 1, 0, 0], [0, 0, 1, 0]]
    >>> [part.t_start for part in raster.split(2)]
    [0.0, 2.0]
    """

    active: Ints
    surplus: Ints = field(default_factory=NO_CELLS.copy)
    unobserved: Intervals = field(default_factory=NO_CELLS.copy)
    units: pd.Index
    trials: int = 1
    n_bins: int
    bin_size: float | None = None
    t_start: float = 0.0
    first_bin: float | None = None
    ends_on_spikes: tuple[bool, bool] = (False, False)
    notes: tuple[str, ...] = ()
    origin: Origin | None = None
    recording: Recording | None = None

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of bins."""
        return len(self.units) * self.trials, self.n_bins

    @property
    def t_stop(self) -> float:
        """The end of the last bin."""
        return self.t_start + self.n_bins * (self.bin_size or 1)

    def __repr__(self) -> str:
        shape = f"{rows_words(len(self.units), self.trials)} × {count_of(self.n_bins, 'bin')}"
        return f"<Raster: {shape}{self._of_width}, {len(self.active):,} active>"

    @property
    def _of_width(self) -> str:
        return f" of {duration_words(self.bin_size)}" if self.bin_size else ""

    def to_sparse(self) -> sparse.csr_array:
        """The active bins as a scipy array. Unobserved bins are 0 in it, like silent ones."""
        offsets = np.searchsorted(self.active, self._row_starts(extra=1))
        ones = np.ones(len(self.active), dtype=np.int8)
        return sparse.csr_array((ones, self.active % self.n_bins, offsets), shape=self.shape)

    def split(self, seconds: float) -> list["Raster"]:
        """Cut the recording into disjoint batches for a `SequentialTest`.

        Parameters
        ----------
        seconds
            The length of each, a whole number of bins (counted in bins if `bin_size` is None).
            The last batch holds what is left, and may be shorter.

        Returns
        -------
        list of Raster
            In order of time. Each knows its recording and its span, so a ledger sees any overlap.

        Raises
        ------
        InputError
            If `seconds` is not a whole number of bins, or makes over 100,000 batches.
        """
        width = self.whole_bins(as_seconds(seconds, "seconds", positive=True), "seconds")
        if self.n_bins > _MOST_PARTS * width:
            raise InputError(f"seconds={seconds!r} makes over {_MOST_PARTS:,} batches; raise it")
        starts = range(0, self.n_bins, width)
        whole = replace(self, recording=self.whole_recording())
        return [whole._part(first, min(first + width, self.n_bins)) for first in starts]

    def whole_recording(self) -> Recording:
        """`recording`, or this raster itself if it was cut from no other."""
        clock = self.t_start, self.bin_size or 1
        return self.recording or replace(of_cells(self.active, *self.shape), clock=clock)

    def fingerprint(self) -> Fingerprint:
        """What a ledger knows this data by."""
        own = of_cells(self.active, *self.shape)
        whole = self.recording or replace(own, clock=(self.t_start, self.bin_size or 1))
        used = whole.spans(self.t_start, self.t_stop)
        bare = (own.digest,) if own.identifying else ()  # which `to_sparse()` would share
        return Fingerprint((whole.digest,), used, bare, whole.identifying).with_sketch(
            self.sketch()
        )

    def sketch(self) -> Sketch:
        """A sample of its runs of spikes, which it shares with any cut of it."""
        return replace(of_runs("spikes", self.active), bin_size=self.bin_size)

    def whole_bins(self, seconds: float, name: str | Option) -> int:
        """A length of time as a number of bins, which must be whole. Errors call it `name`."""
        bins = seconds / (self.bin_size or 1)
        # A millionth of a bin allows for a size typed as 0.0333333, the rest for rounding.
        if abs(bins - round(bins)) > 1e-6 * min(abs(bins), 1) + 1e-13 * abs(bins):
            raise InputError(name, f" spans {bins:.10g} bins{self._of_width}, not a whole number")
        return round(bins)

    def _row_starts(self, extra: int = 0) -> Ints:
        return np.arange(self.shape[0] + extra, dtype=np.int64) * self.n_bins

    def _part(self, first: int, last: int) -> "Raster":
        width, step = last - first, self.bin_size or 1

        def moved(cells: Ints) -> Ints:
            row, column = np.divmod(cells, self.n_bins)
            return row * width + np.clip(column - first, 0, width)

        begin, end = (np.searchsorted(self.active, self._row_starts() + x) for x in (first, last))
        start, stop = self.t_start + first * step, self.t_start + last * step
        words = "This batch is the part from {span}."
        columns = self.surplus[:, 0] % self.n_bins
        cells, surplus = self.surplus[(first <= columns) & (columns < last)].T
        part = replace(
            self,
            active=moved(self.active[ranges(begin, end)]),
            surplus=np.column_stack([moved(cells), surplus]),
            unobserved=union(moved(self.unobserved)),
            n_bins=width,
            t_start=start,
            ends_on_spikes=(
                self.ends_on_spikes[0] and first == 0,
                self.ends_on_spikes[1] and last == self.n_bins,
            ),
        ).noting(Note("batch-span", words, span=span_words(start, stop, self.bin_size)))
        return part.spanning(start, stop) if width < self.n_bins else part

    def noting(self, *notes: str) -> "Raster":
        """The same raster with further notes."""
        return replace(self, notes=(*self.notes, *notes))

    def spanning(self, start: float, stop: float) -> "Raster":
        """The same raster, marked as the part of its file from `start` to `stop`."""
        span = _rounded(start), _rounded(stop), span_words(start, stop, self.bin_size)
        return replace(self, origin=self.origin and self.origin.during(*span))

    def counts(self, edges: Ints, *, by_unit: bool) -> tuple[Ints, Ints]:
        """The active and observed bins between rising `edges`: a row per unit, or one in all."""
        if not by_unit:
            gap_starts, gap_stops = self.unobserved.T
            gaps = self._below(gap_stops, edges) - self._below(gap_starts, edges)
            return self._pooled_ones(edges)[None], np.diff(self.shape[0] * edges - gaps)[None]
        ones = np.zeros((len(self.units), len(edges) - 1), dtype=np.int64)
        sizes = np.zeros_like(ones)
        starts = self._row_starts().reshape(-1, self.trials, 1)
        for units in spans(len(starts), self.trials * len(edges)):
            cells = starts[units] + edges
            ones[units] = np.diff(np.searchsorted(self.active, cells).sum(axis=1))
            sizes[units] = np.diff((cells - covered_below(self.unobserved, cells)).sum(axis=1))
        return ones, sizes

    def tallies(self, edges: Ints, *, by_unit: bool) -> tuple[Ints, Ints, Ints]:
        """The `counts`, and then the spikes, of which an active bin may hold several."""
        ones, sizes = self.counts(edges, by_unit=by_unit)
        rows, columns = np.divmod(self.surplus[:, 0], self.n_bins)
        inside = (edges[0] <= columns) & (columns < edges[-1])
        if not inside.any():
            return ones, sizes, ones
        spikes, windows = ones.copy(), np.searchsorted(edges, columns[inside], side="right") - 1
        units = rows[inside] // self.trials if by_unit else 0
        np.add.at(spikes, (units, windows), self.surplus[inside, 1])
        return ones, sizes, spikes

    def spike_cells(self) -> Ints:
        """The rising cell of every spike: `active`, with a cell repeated for each that it holds."""
        cells = np.repeat(*self.surplus.T)
        return np.insert(self.active, np.searchsorted(self.active, cells), cells)

    def _pooled_ones(self, edges: Ints) -> Ints:
        columns = self.active % self.n_bins
        if self.n_bins > 4 * (len(columns) + len(edges)):  # a counter per bin would be mostly 0
            columns.sort()
            return np.diff(np.searchsorted(columns, edges))
        below = np.append(0, np.cumsum(np.bincount(columns, minlength=self.n_bins)))
        return np.diff(below[edges])

    def _below(self, cells: Ints, edges: Ints) -> Ints:
        """For each edge, the cells that lie left of it and before one of `cells`, summed."""
        rows, columns = np.divmod(cells, self.n_bins)
        columns.sort()
        passed = np.searchsorted(columns, edges)
        whole = rows.sum() + len(columns) - passed
        return np.append(0, np.cumsum(columns))[passed] + whole * edges


def _rounded(edge: float) -> float:
    """To 1 ns and 13 digits, so that an edge reached by different sums is one number."""
    return float(f"{round(edge, 9) + 0:.13g}")


def span_words(start: float, stop: float, bin_size: float | None) -> str:
    """A span of time, in seconds if the bins have a size."""
    first, last = (f"{_rounded(edge):.13g}" for edge in (start, stop))
    return f"{first} to {last} s" if bin_size else f"bin {first} to {last}"


def merged_note(merged: int, spikes: int) -> tuple[Note, ...]:
    """What to say when `merged` of all the `spikes` fell into a bin that was active already."""
    if not merged:
        return ()
    way = "; smaller bins would keep them" if merged > spikes / 10 else ""
    return (
        Note(
            "spikes-merged",
            "{count:,} of {spikes:#spike} ({percent:.3g}%) fell in a bin that was already "
            "active and were merged{way}. Rates still count them.",
            count=merged,
            spikes=spikes,
            percent=100 * merged / spikes,
            way=way,
        ),
    )


def unobserved_note(unobserved: int, cells: int) -> tuple[Note, ...]:
    """What to say when `unobserved` of all the `cells` are."""
    if not unobserved:
        return ()
    words = (
        "{count:,} of {bins:,} bins ({percent:.3g}%) are masked or not wholly observed; they are "
        "left out, not counted as silence."
    )
    return (
        Note(
            "bins-unobserved", words, count=unobserved, bins=cells, percent=100 * unobserved / cells
        ),
    )
