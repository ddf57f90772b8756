"""The evidence of each unit in a raster of trials against the shift null."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import softmax

from netevalues._utils.arrays import Floats, Ints
from netevalues._utils.errors import InputError
from netevalues._utils.notes import Note
from netevalues._utils.wording import count_of
from netevalues.engine.merging import log_mean
from netevalues.spikes import keys
from netevalues.spikes.data.intervals import covered_below
from netevalues.spikes.data.raster import Raster
from netevalues.spikes.data.time_units import BIN_SIZE

from .bets.betting import log_wealth
from .bets.templates import templates_for
from .shape import Response, densities, departing_span

NULL = (
    "Whatever came before it, each trial could have been shifted in time: bursts, rhythms and "
    "rates that differ between trials are allowed."
)
ALTERNATIVE = "Some unit fires more, or less, at some time within the trials."

WORTH_A_CAUTION = np.log(10)  # less evidence rejects at no usual level
MOST_CELLS = 256  # in a trial; the work grows with their square
_LEARNED_UNITS = 4  # hand on their bets to later batches, at about 40 kB each in a ledger


@dataclass(frozen=True)
class ShiftOutcome:
    """Each unit's evidence, and its active and observed bins between `edges` over all trials.

    `log_evalue` is that of the mean over units, and `scores` is what later batches learn from.
    Times and rates are in seconds, or in bins if `bin_size` is None.
    """

    units: pd.Index
    log_evalues: Floats
    log_evalue: float
    scores: Mapping[str, Floats]
    trials: int
    observed_trials: Ints
    edges: Ints
    ones: Ints
    sizes: Ints
    best_spans: Ints
    event: int | None
    bin_size: float | None
    t_start: float
    notes: tuple[Note, ...]

    @property
    def times(self) -> Floats:
        """The `edges` as times."""
        return np.round(self.t_start + self.edges * (self.bin_size or 1), 9) + 0.0

    @property
    def discriminates(self) -> bool:
        """Whether there is any spike to bet on."""
        return bool(self.ones.any())

    @property
    def method(self) -> str:
        """How each unit's e-value was made."""
        return f"bets on spans of every length, multiplied over {count_of(self.trials, 'trial')}"

    def response(self, unit: int) -> Response:
        """A description of the unit at this position. It means little without evidence."""
        ones, sizes = self.ones[unit], self.sizes[unit]
        span = departing_span(ones, sizes, tuple(self.best_spans[unit]), self.event)
        rates = (x / (self.bin_size or 1) for x in densities(ones, sizes, span, self.event))
        return Response(*self.times[list(span)].tolist(), *rates)


def as_trials(raster: Raster) -> tuple[Raster, tuple[Note, ...]]:
    """A raster without trials as the trials of one unit, and a note that says so."""
    rows = len(raster.units)
    if raster.trials > 1 or rows == 1:
        return raster, ()
    words = "The {count:,} rows are taken as the trials of one unit, in order of time."
    note = Note("rows-as-trials", words, count=rows)
    return replace(raster, units=pd.RangeIndex(1), trials=rows), (note,)


def _cell_edges(raster: Raster, zero: int | None) -> tuple[Ints, tuple[Note, ...]]:
    """Equal cells, with an edge at bin `zero`, and without a bin that is active by construction."""
    first, last = int(raster.ends_on_spikes[0]), raster.n_bins - int(raster.ends_on_spikes[1])
    if last - first < 3:
        raise InputError("a trial needs at least 3 bins; lower ", BIN_SIZE)
    width = -(-(last - first) // MOST_CELLS)
    offset = (zero - first) % width if zero is not None and first < zero < last else 0
    edges = np.arange(first + offset, last + 1, width)
    spare = last - first - int(edges[-1] - edges[0])
    words = "Left out {count:#bin} at the ends of each trial, to test cells of {width}."
    note = Note("spare-bins", words, count=spare, width=width)
    return edges, (note,) if spare else ()


def _recalled(earlier: Mapping[str, Floats], name: str, size: int) -> Floats:
    """The scores of that `name`, or zeros if there are none that fit."""
    return earlier[name] if len(earlier.get(name, ())) == size else np.zeros(size)


def against_shift(
    raster: Raster, *, event_at_zero: bool = False, earlier: Mapping[str, Floats] = {}
) -> ShiftOutcome:
    """Test each unit of `raster`, whose trials must be in order of time.

    With `event_at_zero`, responses soon after time 0 get most of the prior weight, and the time
    before it is the baseline of the descriptions. `earlier` holds the sums of the `scores` of
    earlier batches. Weighting each unit and bet by what it has won there makes the product over
    batches a mean of products, so that the search is paid for once.
    """
    zero = round(-raster.t_start / (raster.bin_size or 1)) if event_at_zero else None
    edges, notes = _cell_edges(raster, zero)
    event = None if zero is None else int(np.abs(edges - zero).argmin())
    if not event_at_zero:
        raster, taken = as_trials(raster)
        notes = (*taken, *notes)
    templates = templates_for(len(edges) - 1, event)
    layout = keys.response_bets(len(edges) - 1, raster.t_start, raster.t_stop, raster.bin_size)
    units = list(raster.units)
    names = list(map(keys.unit, units))
    past = np.array([_recalled(earlier, name, 1)[0] for name in names])
    trials = raster.trials + max(int(_recalled(earlier, keys.TRIALS, 1)[0]), 0)
    logs, (best, observed) = np.zeros(len(names)), np.zeros((2, len(names)), dtype=np.int64)
    ones, sizes = np.zeros((2, len(names), len(edges) - 1), dtype=np.int64)
    leaders: dict[int, Floats] = {}
    for unit, name in enumerate(units):
        cells = (unit * raster.trials + np.arange(raster.trials))[:, None] * raster.n_bins + edges
        gaps = np.diff(covered_below(raster.unobserved, cells))
        seen = (gaps < np.diff(edges)).any(axis=1)
        counts, gaps = np.diff(np.searchsorted(raster.active, cells[seen])), gaps[seen]
        ones[unit], sizes[unit] = counts.sum(axis=0), (np.diff(edges) - gaps).sum(axis=0)
        observed[unit] = len(counts)
        if counts.any():
            won = log_wealth(counts, gaps, templates, trials - int((~seen).sum()))
            prior = templates.log_weights + _recalled(earlier, keys.of_unit(name, layout), len(won))
            logs[unit], best[unit] = log_mean(won, softmax(prior)), (prior + won).argmax()
            leaders[unit] = won.round(2)
            if len(leaders) > _LEARNED_UNITS:
                del leaders[min(leaders, key=lambda at: past[at] + logs[at])]
    scores = {
        keys.TRIALS: np.array([float(raster.trials)]),
        **dict(zip(names, logs[:, None], strict=True)),
        **{keys.of_unit(units[at], layout): won for at, won in leaders.items()},
    }
    return ShiftOutcome(
        units=raster.units,
        log_evalues=logs,
        log_evalue=log_mean(logs, softmax(past)),
        scores=scores,
        trials=raster.trials,
        observed_trials=observed,
        edges=edges,
        ones=ones,
        sizes=sizes,
        best_spans=templates.spans[best],
        event=event,
        bin_size=raster.bin_size,
        t_start=raster.t_start,
        notes=notes,
    )
