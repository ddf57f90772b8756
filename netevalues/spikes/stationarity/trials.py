"""The null that each trial could have been shifted in time. The bets are those of `responses`."""

from netevalues._utils.errors import InputError, Option
from netevalues.engine import Member, Table
from netevalues.spikes.data.raster import Raster
from netevalues.spikes.data.time_units import T_START, T_STOP
from netevalues.spikes.responses.cautions import recording_cautions
from netevalues.spikes.responses.cells import cells_of
from netevalues.spikes.responses.evidence import WORTH_A_CAUTION, against
from netevalues.spikes.responses.trials import as_trials

from .across_units import merging_words, over_units
from .counts import Activity
from .outcome import Outcome, RateHistogram, UnitOutcome
from .windows import TimeAxis

_MEMBER = "shifted trials"


def trials_of(activity: Activity) -> Raster:
    """`activity` as trials: if it declares none, its rows are those of one unit."""
    if not isinstance(activity, Raster):
        raise InputError(Option("null", "shift"), " needs the trials in memory; call compute()")
    if activity.shape[0] == 1:
        cause = " compares trials, and this is one train; cut it around events, or use "
        raise InputError(Option("null", "shift"), cause, Option("null", "exchangeable"))
    return as_trials(activity)


def against_shifts(raster: Raster, axis: TimeAxis, independent: bool) -> Outcome:
    """The units' e-values merged, and the time histogram of the one with the most evidence."""
    cells = cells_of(raster)
    found = against("shift", raster, cells)
    histograms = [
        RateHistogram(cells.edges, *x)
        for x in zip(found.ones, found.sizes, found.spikes, strict=True)
    ]
    units = [
        UnitOutcome(log_evalue, _MEMBER, whole.rate, whole.span(*found.span(row)))
        for row, (log_evalue, whole) in enumerate(
            zip(found.log_evalues.tolist(), histograms, strict=True)
        )
    ]
    best = found.clearest
    labels = [axis.offset(edge) for edge in cells.edges[:-1].tolist()]
    table = Table(found.ones[best], found.sizes[best], labels)
    merged, notes = over_units(found.log_evalues, independent), cells.notes
    if merged > WORTH_A_CAUTION:
        notes = (*notes, *recording_cautions(found, T_START, T_STOP))
    return Outcome(
        members=(Member(_MEMBER, merged, 1.0, table),),
        histogram=histograms[best],
        learnable={},
        discriminates=found.discriminates,
        method=found.method + merging_words(len(units), independent),
        units=tuple(units),
        subject=f"unit {raster.units[best]}" if len(units) > 1 else None,
        notes=notes,
        stretch=units[best].departure,
    )
