"""What the test of each null hands to the result."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from netevalues._utils.arrays import Floats, Ints, density
from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note
from netevalues.engine import Member, Table

_MOST_DRAWN = 200_000_000  # windows of all the resamples of an exact p-value
_MOST_LEARNABLE = 20_000  # windows that one batch hands on, which keeps a ledger small


@dataclass(frozen=True)
class RateHistogram:
    """A time histogram: the active bins, the observed bins and the spikes between `edges`."""

    edges: Ints
    ones: Ints
    sizes: Ints
    spikes: Ints

    @property
    def rates(self) -> Floats:
        """The spikes per bin in each window; NaN if it was not observed."""
        return density(self.spikes, self.sizes)

    @property
    def rate(self) -> float:
        """The same over all the windows."""
        return float(density(self.spikes.sum(), self.sizes.sum()))

    @property
    def _share(self) -> float:
        """Of the bins that are active. The tests count those, so they say where a change lies."""
        return float(density(self.ones.sum(), self.sizes.sum()))

    def departure(self) -> "RateHistogram":
        """The one window that is furthest from its expected count, in standard errors."""
        excess = np.abs(density(self.ones, self.sizes) - self._share) * np.sqrt(self.sizes)
        at = int(np.nan_to_num(excess, nan=-1).argmax())
        return self.span(at, at + 1)

    def span(self, first: int, last: int) -> "RateHistogram":
        """The windows from `first` up to `last`, as one."""
        sums = (x[first:last].sum(keepdims=True) for x in (self.ones, self.sizes, self.spikes))
        return RateHistogram(self.edges[[first, last]], *sums)

    def stretch(self) -> "RateHistogram":
        """The `departure` with the neighbours that are nearer to it than to the rest.

        Of two windows, it is the one after the step.
        """
        if len(self.ones) == 2 and self.sizes.all():
            return self.span(1, 2)
        peak = self.departure()
        at = int(np.searchsorted(self.edges, peak.edges[0], side="right")) - 1
        excess = self.ones - self.sizes * (peak._share + self._share) / 2
        gains = np.append(0, np.cumsum(excess * np.sign(peak._share - self._share)))
        first, last = at - gains[at::-1].argmin(), at + 1 + gains[at + 1 :].argmax()
        return self.span(int(first), int(last))


@dataclass(frozen=True)
class UnitOutcome:
    """One unit's own evidence, its strongest member and the window that departs most there."""

    log_evalue: float
    strongest: str
    rate: float
    departure: RateHistogram

    @classmethod
    def of(cls, log_evalue: float, strongest: str, histogram: RateHistogram) -> "UnitOutcome":
        """Keep what `units()` shows of a unit's histogram."""
        return cls(log_evalue, strongest, histogram.rate, histogram.departure())


@dataclass(frozen=True)
class Outcome:
    """The members, and the `histogram` of `subject` at the strongest one's scale.

    Without a `subject`, the histogram is that of all the units together.
    `change` shows the change more sharply than `histogram`, if anything does; it is `gradual` if
    it is a trend. `stretch` is the part that departs, if the test itself points to one.
    """

    members: tuple[Member, ...]
    histogram: RateHistogram
    learnable: Mapping[str, Table]
    discriminates: bool
    method: str
    units: tuple[UnitOutcome, ...] = ()
    subject: str | None = None
    notes: tuple[Note, ...] = ()
    change: RateHistogram | None = None
    gradual: bool = False
    stretch: RateHistogram | None = None
    time_scale: str | None = None
    exact_pvalue: Callable[[int, np.random.Generator], float] | None = None


def check_draws(resamples: int, windows: int, *way: str | Option) -> None:
    """Refuse an exact p-value that would take over some minutes. `way` leads to fewer `windows`."""
    if resamples * windows > _MOST_DRAWN:
        cause = f"{resamples:,} draws of {windows:,} windows are over the limit of {_MOST_DRAWN:,}"
        raise InputError(cause, " windows in all; draw fewer, or ", *way)


def coarsest(tables: Mapping[str, Table], series: int = 1) -> dict[str, Table]:
    """The tables with the fewest windows, up to the limit divided among `series`."""
    kept, left = {}, _MOST_LEARNABLE // series
    for name, table in sorted(tables.items(), key=lambda item: len(item[1])):
        left -= len(table)
        if left >= 0:
            kept[name] = table
    return kept
