"""The evidence of each unit in a raster of trials."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import softmax

from netevalues._utils.arrays import Floats, Ints
from netevalues._utils.progress import progress_bar
from netevalues._utils.wording import count_of
from netevalues.engine.merging import log_mean
from netevalues.spikes import keys
from netevalues.spikes.data.raster import Raster

from .cells import Cells, Span, TrialCounts
from .nulls import NULLS, ResponseNull
from .shape import Response, densities, departing_span, dispersion, first_departure
from .trials import only_unit

WORTH_A_CAUTION = np.log(10)  # less evidence rejects at no usual level
_LEARNED_UNITS = 4  # hand on their bets to later batches, at about 40 kB each in a ledger
_EARLY_COST = 4.0  # nats: the odds against a response that begins before its event


@dataclass(frozen=True)
class TrialOutcome:
    """Each unit's evidence, and its active bins, spikes and observed bins in each of the `cells`.

    `log_evalue` is that of the mean over units, and `scores` is what later batches learn from.
    Times and rates are in seconds, or in bins if those of `raster` have no size.
    """

    null: ResponseNull
    raster: Raster
    cells: Cells
    log_evalues: Floats
    log_evalue: float
    scores: Mapping[str, Floats]
    observed_trials: Ints
    ones: Ints
    spikes: Ints
    sizes: Ints
    best_spans: Ints

    @property
    def units(self) -> pd.Index:
        """The names of the units."""
        return self.raster.units

    @property
    def clearest(self) -> int:
        """The position of the unit with the most evidence."""
        return int(self.log_evalues.argmax())

    @property
    def step(self) -> float:
        """The length of a bin."""
        return self.raster.bin_size or 1.0

    @property
    def times(self) -> Floats:
        """The edges of the cells as times."""
        return np.round(self.raster.t_start + self.cells.edges * self.step, 9) + 0.0

    @property
    def discriminates(self) -> bool:
        """Whether there is any spike to bet on."""
        return bool(self.ones.any())

    @property
    def method(self) -> str:
        """How each unit's e-value was made."""
        return f"{NULLS[self.null].method}, multiplied over {count_of(self.raster.trials, 'trial')}"

    def counts(self, unit: int, null: ResponseNull | None = None) -> TrialCounts:
        """The trials of the unit at this position that were tested, or that `null` would test."""
        whole_only = NULLS[null or self.null].needs_whole_trials
        return self.cells.counts(only_unit(self.raster, unit), whole_only)

    def span(self, unit: int) -> Span:
        """The cells in which the unit at this position departs most."""
        # Few trials place an edge loosely. The shift null's spans are as they were released.
        return self._fitted(unit, self.counts(unit).spikes if self.null == "rotation" else None)

    def _fitted(self, unit: int, spikes: Ints | None) -> Span:
        """Given its `spikes` in each trial, it begins before the event only if they are clear."""
        cost = 0 if spikes is None else _EARLY_COST * dispersion(spikes, len(self.cells) // 16 + 1)
        near = tuple(self.best_spans[unit])
        first, last = departing_span(
            self.ones[unit], self.sizes[unit], near, self.cells.event, cost
        )
        begin, end = self.cells.hole  # a blank fits either rate, so it is no edge of the span
        first = end if begin <= first < end < last else first
        return first, begin if first < begin < last <= end else last

    def response(self, unit: int) -> Response:
        """A description of the unit at this position. It means little without evidence."""
        span = self.span(unit)
        rates = densities(self.spikes[unit], self.sizes[unit], span, self.cells.event)
        return Response(*self.times[list(span)].tolist(), *(x / self.step for x in rates))

    def onset(self, unit: int) -> float:
        """When the first part of its response begins, which need not be the strongest."""
        spikes = self.counts(unit).spikes
        start = self._fitted(unit, spikes)[0]
        return float(self.times[first_departure(spikes, self.sizes[unit], start, self.cells.event)])


def _recalled(earlier: Mapping[str, Floats], name: str, size: int) -> Floats:
    """The scores of that `name`, or zeros if there are none that fit."""
    return earlier[name] if len(earlier.get(name, ())) == size else np.zeros(size)


def against(
    name: ResponseNull, raster: Raster, cells: Cells, earlier: Mapping[str, Floats] = {}
) -> TrialOutcome:
    """Test each unit of `raster`, whose trials must be in order of time.

    `earlier` holds the sums of the `scores` of earlier batches. Weighting each unit and bet by what
    it has won there makes the product over batches a mean of products, so that the search is paid
    for once.
    """
    null, units = NULLS[name], list(raster.units)
    bets = null.bets(cells, raster.shape[0])
    layout = keys.response_bets(
        len(cells), raster.t_start, raster.t_stop, raster.bin_size, cells.blank
    )
    own_keys = [null.key(keys.unit(unit)) for unit in units]
    bet_keys = [null.key(keys.of_unit(unit, layout)) for unit in units]
    past = np.array([_recalled(earlier, key, 1)[0] for key in own_keys])
    before = max(int(_recalled(earlier, null.key(keys.TRIALS), 1)[0]), 0)
    logs, (best, observed) = np.zeros(len(units)), np.zeros((2, len(units)), dtype=np.int64)
    ones, spikes, sizes = np.zeros((3, len(units), len(cells)), dtype=np.int64)
    leaders: dict[int, Floats] = {}
    with progress_bar("Testing units", len(units), "unit") as bar:
        for unit, key in enumerate(bet_keys):
            counts = cells.counts(only_unit(raster, unit), null.needs_whole_trials)
            observed[unit] = len(counts.ones)
            ones[unit], spikes[unit] = counts.ones.sum(axis=0), counts.spikes.sum(axis=0)
            gaps = (
                observed[unit] * cells.blanked if counts.gaps is None else counts.gaps.sum(axis=0)
            )
            sizes[unit] = observed[unit] * cells.width - gaps
            if ones[unit].any():
                won = bets.log_wealth(counts, before + len(counts.ones))
                prior = bets.log_weights + _recalled(earlier, key, len(won))
                logs[unit] = log_mean(won, softmax(prior))
                best[unit] = (prior + won)[: len(bets.spans)].argmax()
                leaders[unit] = won.round(2)
                if len(leaders) > _LEARNED_UNITS:
                    del leaders[min(leaders, key=lambda at: past[at] + logs[at])]
            bar.update()
    scores = {
        null.key(keys.TRIALS): np.array([float(raster.trials)]),
        **dict(zip(own_keys, logs[:, None], strict=True)),
        **{bet_keys[at]: won for at, won in leaders.items()},
    }
    return TrialOutcome(
        null=name,
        raster=raster,
        cells=cells,
        log_evalues=logs,
        log_evalue=log_mean(logs, softmax(past)),
        scores=scores,
        observed_trials=observed,
        ones=ones,
        spikes=spikes,
        sizes=sizes,
        best_spans=bets.spans[best],
    )
