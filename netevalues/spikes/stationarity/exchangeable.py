"""The null that the windows' counts are exchangeable, for the population and for each unit."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import pandas as pd

from netevalues._utils.arrays import Floats, Ints, spans
from netevalues._utils.errors import Option
from netevalues._utils.notes import Note, caution
from netevalues._utils.progress import progress_bar
from netevalues.engine import Member, Mixture, Prior, Table
from netevalues.engine.monte_carlo import monte_carlo_pvalue
from netevalues.spikes.keys import of_unit

from .across_units import merging_words, over_units
from .changes import sharpened
from .counts import UnitCounts
from .outcome import Outcome, RateHistogram, UnitOutcome, check_draws, coarsest
from .permutations.bets import RANKS, TREND, Bets, Naming, SeriesEvidence
from .permutations.states import longest_memory
from .windows import regroup

_UNITS = "single units"
_TOO_FEW_WINDOWS = 12  # below this, even a perfect step gives an e-value of little use
_TREND_PARTS = 10  # in which a trend is shown
_DRAWS_TOGETHER = 16  # times as many as fit the processor's cache, since they share normalizers


@dataclass(frozen=True)
class _Series:
    """One series of a `SeriesEvidence`, with the tables and histograms that show its bets."""

    bets: Bets
    evidence: SeriesEvidence
    at: int
    ones: Ints
    sizes: Ints
    spikes: Ints

    @property
    def log_evalue(self) -> float:
        return float(self.evidence.log_evalues[0, self.at])

    @property
    def memory(self) -> float:
        """The correlation time of its slow states in windows; 0 if none were seen."""
        return float(self.evidence.states.memory[0, self.at])

    @property
    def varies(self) -> bool:
        return bool(self.bets.used.any() and np.ptp(self.ones[self.bets.used]))

    @cached_property
    def strongest(self) -> str:
        return self.bets.names[self.evidence.logs[0, self.at].argmax()]

    @property
    def gradual(self) -> bool:
        """Whether a trend has more evidence than a step or an interval."""
        logs = dict(zip(self.bets.names, self.evidence.logs[0, self.at].tolist(), strict=True))
        return logs.get(TREND, -math.inf) > logs[RANKS]

    def tables(self, named: Naming = str) -> dict[str, Table]:
        blocks = self.evidence.blocks.items()
        return {named(name): self.bets.table(name, high[0, self.at]) for name, high in blocks}

    def members(self) -> tuple[Member, ...]:
        tables = self.tables()
        for name in {RANKS, TREND}.intersection(self.bets.names):
            cuts, shown = self._cuts(name), self.histogram(name)
            labels = [self.bets.axis.offset(int(cut) * self.bets.width) for cut in cuts]
            tables[name] = Table(shown.ones, shown.sizes, labels)
        logs, weights = (
            x[0, self.at].tolist() for x in (self.evidence.logs, self.evidence.weights)
        )
        names = self.bets.names
        return tuple(map(Member, names, logs, weights, [tables[name] for name in names]))

    def histogram(self, name: str) -> RateHistogram:
        """The activity in a threshold's blocks, in parts of a trend, or around the scan's span."""
        if name not in self.bets.thresholds:
            return self._between(self._cuts(name))
        _, factor = self.bets.thresholds[name]
        edges = self.bets.axis.edges(self.bets.width * factor)
        return RateHistogram(
            edges, *(regroup(x, factor) for x in (self.ones, self.sizes, self.spikes))
        )

    def change(self) -> RateHistogram:
        """The parts of its trend if it is `gradual`, and otherwise its likeliest steps."""
        return self._between(self._cuts(TREND if self.gradual else RANKS, sharp=True))

    def _cuts(self, name: str, sharp: bool = False) -> Ints:
        """The windows at which the parts begin."""
        windows, ends = np.flatnonzero(self.bets.used), self.evidence.ends[0, self.at]
        if name == TREND:
            ends = np.arange(_TREND_PARTS) * len(windows) // _TREND_PARTS
        elif sharp or self.bets.automatic:
            ends = np.array(sharpened(self.ones[windows], ends))
        return np.unique([0, *windows[ends[(ends > 0) & (ends < len(windows))]]])

    def _between(self, cuts: Ints) -> RateHistogram:
        edges = self.bets.axis.edges(self.bets.width)[np.append(cuts, len(self.ones))]
        sums = (np.add.reduceat(x, cuts) for x in (self.ones, self.sizes, self.spikes))
        return RateHistogram(edges, *sums)

    def outcome(self) -> UnitOutcome:
        shown = self.change() if self.bets.automatic else self.histogram(self.strongest)
        return UnitOutcome.of(self.log_evalue, self.strongest, shown)


@dataclass(frozen=True)
class PermutationTest:
    """The mean of two e-values: of the population's counts, and of the units' merged."""

    counts: UnitCounts
    units: pd.Index
    prior: Prior
    independent: bool
    automatic: bool

    def _evidence(
        self, counts: UnitCounts, orders: Ints
    ) -> Iterator[tuple[Ints, Bets, SeriesEvidence]]:
        """For each set of units that were observed alike, the evidence in each of `orders`."""
        width = min(counts.width, counts.axis.last + 1)
        for rows, used in counts.alike():
            bets = Bets(counts.axis, width, used, self.prior, self.automatic)
            namings: list[Naming] = [str]
            if len(counts.ones) > 1:
                namings = [partial(of_unit, unit) for unit in self.units[rows]]
            yield rows, bets, bets(counts.ones[rows][:, orders].swapaxes(0, 1), namings)

    def _series(self, counts: UnitCounts) -> list[_Series]:
        ones, sizes, spikes = (np.where(counts.whole, x, 0) for x in counts.tallies)
        found = {
            row: _Series(bets, evidence, at, ones[row], sizes[row], spikes[row])
            for rows, bets, evidence in self._evidence(counts, np.arange(ones.shape[1])[None])
            for at, row in enumerate(rows)
        }
        return [found[row] for row in sorted(found)]

    def outcome(self) -> Outcome:
        """Test the windows in the order in which they came."""
        count = len(self.units)
        [together] = self._series(self.counts.summed())
        each = self._series(self.counts) if count > 1 else [together]
        members, shown, subject = together.members(), together, None
        learnable = together.tables()
        if count > 1:
            logs = np.array([series.log_evalue for series in each])
            best = each[logs.argmax()]
            table = Mixture(best.members()).strongest.table
            units = Member(_UNITS, over_units(logs, self.independent), 0.5, table)
            members = (*(replace(member, weight=member.weight / 2) for member in members), units)
            if Mixture(members).strongest is units:
                shown, subject = best, f"unit {self.units[logs.argmax()]}"
            for unit, series in zip(self.units, each, strict=True):
                learnable |= coarsest(series.tables(partial(of_unit, unit)), count)
        states = self._states_words(together, each)
        notes = _notes(self.counts)
        if states and not self.automatic and Mixture(members).log_evalue > 0:
            words = (
                "The data shows {states}. This window counts them as change even if the rate is "
                "steady; {option} allows for them."
            )
            auto = Option("window", "auto")
            notes.append(caution("slow-states", words, states=states, option=auto))
        return Outcome(
            members=members,
            histogram=shown.histogram(shown.strongest),
            learnable=learnable,
            discriminates=any(series.varies for series in each),
            method=f"{'ranks, trend' if self.automatic else 'ranks'} and thresholds of the counts "
            f"in {self.counts.axis.words(self.counts.width)} windows, "
            f"{self.prior.name} prior{merging_words(count, self.independent)}",
            units=tuple(series.outcome() for series in each),
            subject=subject,
            notes=tuple(notes),
            change=shown.change(),
            gradual=shown.gradual,
            time_scale=self._time_scale(states),
            exact_pvalue=self.exact_pvalue,
        )

    def _lasting(self, windows: float) -> str:
        return self.counts.axis.duration(windows * self.counts.width)

    def _states_words(self, together: _Series, each: list[_Series]) -> str:
        """Which series have slow states and how long these last, or nothing."""
        memories = [series.memory for series in each if series.memory]
        if not memories and not together.memory:
            return ""
        where = "" if memories else " in the population"
        if 0 < len(memories) < len(each):
            where = f" in {len(memories):,} of {len(each):,} units"
        lasting = self._lasting(float(np.median(memories or [together.memory])))
        return f"slow states{where}, with a correlation time of about {lasting}"

    def _time_scale(self, states: str) -> str:
        words = f"Bursts within the {self.counts.axis.words(self.counts.width)} windows are allowed"
        longest = longest_memory(int(self.counts.whole.sum(axis=1).max()))
        if not self.automatic or not longest:
            return f"{words}; anything slower counts as change."
        seen = f"So are the {states}" if states else "No slow states were seen"
        return f"{words}. {seen}; states that outlast {self._lasting(longest)} count as change."

    def _log_evalues(self, orders: Ints) -> Floats:
        [(_, _, together)] = self._evidence(self.counts.summed(), orders)
        if len(self.units) == 1:
            return together.log_evalues[:, 0]
        each = np.hstack([x.log_evalues for _, _, x in self._evidence(self.counts, orders)])
        merged = [over_units(logs, self.independent) for logs in each]
        return np.logaddexp(together.log_evalues[:, 0], merged) - math.log(2)

    def exact_pvalue(self, resamples: int, rng: np.random.Generator) -> float:
        """Shuffle the windows of all units together, among those whole for the same units."""
        cells = self.counts.ones.size
        check_draws(resamples, cells, "test fewer units")
        kinds = np.unique(self.counts.whole, axis=1, return_inverse=True)[1].ravel()
        places, drawn = np.argsort(kinds, kind="stable"), []
        with progress_bar("Shuffling windows", resamples, "draw") as bar:
            for span in spans(resamples, cells // _DRAWS_TOGETHER):
                keys = kinds + rng.random((span.stop - span.start, len(kinds)))
                drawn.append(self._log_evalues(np.argsort(keys)[:, np.argsort(places)]))
                bar.update(len(keys))
        observed = float(self._log_evalues(np.arange(len(kinds))[None])[0])
        return float(monte_carlo_pvalue(observed, np.concatenate(drawn)))


def _notes(counts: UnitCounts) -> list[Note]:
    notes = []
    rows, shared = counts.population
    if counts.kept < 1:
        words = (
            "Windows that were only partly observed cannot be compared with whole ones and are "
            "left out: {percent:.3g}% of the observed bins."
        )
        notes.append(Note("partial-windows", words, percent=100 * (1 - counts.kept)))
    if len(rows) * shared.sum() < counts.whole.sum():
        words = (
            "The population's counts are those of {units:#unit} in the {windows:#window} where all "
            "were observed; each unit is also tested on all of its own windows."
        )
        notes.append(Note("population-subset", words, units=len(rows), windows=int(shared.sum())))
    if (most := int(counts.whole.sum(axis=1).max())) < _TOO_FEW_WINDOWS:
        words = (
            "With {count:#whole window}, even a large change cannot be shown; lower {option} or "
            "record for longer."
        )
        notes.append(caution("few-windows", words, count=most, option=Option("window")))
    return notes
