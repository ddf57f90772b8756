"""The nulls of independent Bernoulli bins: one rate for all units, or one for each.

Time windows are the groups of a 2×k table of active and silent bins. Given the total of active
bins, its counts are multivariate hypergeometric whatever the rate, and the e-value is the
conditional (microcanonical) one of Giuffrida, Garlaschelli and Grünwald, "Testing maximum entropy
models with e-values", arXiv:2509.01064. The widths depend on the shape of the recording and never
on its spikes, so the mean over widths is an e-value as well. The constants below trade power for
time and memory, and have no bearing on validity.
"""

import math
from dataclasses import dataclass

import numpy as np

from netevalues._utils.arrays import Floats, Ints
from netevalues._utils.errors import Option
from netevalues._utils.progress import progress_bar
from netevalues.engine import Member, Mixture, Prior, Table, mixture_of
from netevalues.engine.resampling import table_pvalue
from netevalues.spikes import keys

from .across_units import merging_words, over_units
from .counts import Activity, window_counts
from .outcome import Outcome, RateHistogram, UnitOutcome, check_draws, coarsest
from .windows import TimeAxis, regroup, round_widths

_AUTO_WINDOWS = 1_000_000  # at the finest width, over all the series that are tested
_AUTO_TABLES = 1200  # past this many, units are tested at fewer widths
_FEWEST_WIDTHS = 3  # the finest, the coarsest and one between
_FEWEST_WINDOWS = 50  # that a series may have at its finest width, however many series there are


def _auto_widths(axis: TimeAxis, series: int) -> list[int]:
    """Round widths up to half the recording, as many and as fine as `series` of them afford."""
    widths = round_widths(axis.last / 2)
    most = max(_AUTO_WINDOWS // series, _FEWEST_WINDOWS)
    widths = [width for width in widths if axis.count(width) <= most]
    count = min(len(widths), max(_AUTO_TABLES // series, _FEWEST_WIDTHS))
    return [widths[round(at)] for at in np.linspace(0, len(widths) - 1, count)]


class _MultiscaleCounts:
    """The counts of the population, or of each unit, at each width."""

    def __init__(
        self, activity: Activity, axis: TimeAxis, window: int | None, by_unit: bool
    ) -> None:
        widths = [window] if window else _auto_widths(axis, len(activity.units) if by_unit else 1)
        self._axis, self._grain = axis, math.gcd(*widths)
        self.widths = {keys.windows(width, axis.bin_size): width for width in widths}
        self.ones, self.sizes, self._spikes = window_counts(activity, axis, self._grain, by_unit)

    def tables(self, row: int | None = None) -> dict[str, Table]:
        """The tables of one unit, or of all together."""
        counts = [x.sum(axis=0) if row is None else x[row] for x in (self.ones, self.sizes)]
        tables = {}
        for name, width in self.widths.items():
            ones, sizes = (regroup(x, width // self._grain) for x in counts)
            tables[name] = self._axis.table(ones, sizes, width)
        return tables

    def histogram(self, name: str, table: Table, row: int | None = None) -> RateHistogram:
        width, spikes = (
            self.widths[name],
            self._spikes.sum(axis=0) if row is None else self._spikes[row],
        )
        spikes = regroup(spikes, width // self._grain)
        return RateHistogram(self._axis.edges(width), table.ones, table.sizes, spikes)

    def draws(self, mixture: Mixture, prior: Prior) -> "_PooledDraws":
        finest = self._axis.table(self.ones[0], self.sizes[0], self._grain)
        factors = tuple(width // self._grain for width in self.widths.values())
        return _PooledDraws(finest, factors, mixture.members, prior)

    @property
    def words(self) -> str:
        return f", mean over {len(self.widths)} window widths" if len(self.widths) > 1 else ""


@dataclass(frozen=True)
class _PooledDraws:
    """The pooled null given the total: the finest table is drawn, and the others are its sums."""

    finest: Table
    factors: tuple[int, ...]
    members: tuple[Member, ...]
    prior: Prior

    def _log_evalues(self, rows: Ints) -> Floats:
        terms = [
            math.log(member.weight)
            + self.prior.for_member(member.name).log_evalues(
                regroup(rows, factor), member.table.sizes, member.table.labels
            )
            for member, factor in zip(self.members, self.factors, strict=True)
        ]
        return np.logaddexp.reduce(terms, axis=0)

    def __call__(self, resamples: int, rng: np.random.Generator) -> float:
        check_draws(resamples, len(self.finest), "give a wider ", Option("window"))
        return table_pvalue(self.finest, self._log_evalues, resamples, rng)


def against_pooled(activity: Activity, axis: TimeAxis, window: int | None, prior: Prior) -> Outcome:
    """Each window is a group, holding the bins of all the units."""
    scales = _MultiscaleCounts(activity, axis, window, by_unit=False)
    tables = scales.tables()
    mixture = mixture_of(tables, prior)
    return Outcome(
        members=mixture.members,
        histogram=scales.histogram(mixture.strongest.name, mixture.strongest.table),
        learnable=coarsest(tables),
        discriminates=any(table.discriminates for table in tables.values()),
        method=f"{prior.name} prior{scales.words}",
        exact_pvalue=scales.draws(mixture, prior),
    )


def against_units(
    activity: Activity, axis: TimeAxis, window: int | None, prior: Prior, independent: bool
) -> Outcome:
    """Each unit has tables of its own, and a member merges the units' evidence at one width."""
    scales = _MultiscaleCounts(activity, axis, window, by_unit=True)
    count = len(activity.units)
    logs, found, discriminates = [], [], False
    learnable: dict[str, Table] = {}
    with progress_bar("Testing units", count, "unit") as bar:
        for row, unit in enumerate(activity.units):
            tables = {keys.of_unit(unit, name): table for name, table in scales.tables(row).items()}
            mixture = mixture_of(tables, prior)
            logs.append([member.log_evalue for member in mixture.members])
            name = list(scales.widths)[int(np.argmax(logs[-1]))]
            histogram = scales.histogram(name, mixture.strongest.table, row)
            found.append(UnitOutcome.of(mixture.log_evalue, name, histogram))
            learnable |= coarsest(tables, count)
            discriminates |= any(table.discriminates for table in tables.values())
            bar.update()
    members = tuple(
        Member(name, over_units(column, independent), 1 / len(scales.widths), table)
        for (name, table), column in zip(scales.tables().items(), np.array(logs).T, strict=True)
    )
    strongest = Mixture(members).strongest
    return Outcome(
        members=members,
        histogram=scales.histogram(strongest.name, strongest.table),
        learnable=learnable,
        discriminates=discriminates,
        method=f"{prior.name} prior{scales.words}{merging_words(count, independent)}",
        units=tuple(found),
    )
