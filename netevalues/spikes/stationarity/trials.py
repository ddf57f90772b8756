"""The null that each trial could have been shifted in time. The bets are those of `responses`."""

import numpy as np

from netevalues._utils.errors import InputError, Option
from netevalues.engine import Member, Table
from netevalues.spikes.data.raster import Raster
from netevalues.spikes.data.time_units import T_START, T_STOP
from netevalues.spikes.responses.cautions import recording_cautions
from netevalues.spikes.responses.shift import WORTH_A_CAUTION, against_shift, as_trials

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
    raster, notes = as_trials(activity)
    return raster.noting(*notes)


def against_shifts(raster: Raster, axis: TimeAxis, independent: bool) -> Outcome:
    """The units' e-values merged, and the time histogram of the one with the most evidence."""
    found, units = against_shift(raster), []
    for row, log_evalue in enumerate(found.log_evalues.tolist()):
        response = found.response(row)
        first, last = np.searchsorted(found.times, [response.start, response.stop]).tolist()
        whole = RateHistogram(found.edges, found.ones[row], found.sizes[row])
        units.append(UnitOutcome(log_evalue, _MEMBER, whole.density, whole.span(first, last)))
    best = int(found.log_evalues.argmax())
    labels = [axis.offset(edge) for edge in found.edges[:-1].tolist()]
    table = Table(found.ones[best], found.sizes[best], labels)
    merged, notes = over_units(found.log_evalues, independent), found.notes
    if merged > WORTH_A_CAUTION:
        notes = (*notes, *recording_cautions(found, raster, T_START, T_STOP))
    return Outcome(
        members=(Member(_MEMBER, merged, 1.0, table),),
        histogram=RateHistogram(found.edges, table.ones, table.sizes),
        learnable={},
        discriminates=found.discriminates,
        method=found.method + merging_words(len(units), independent),
        units=tuple(units),
        subject=f"unit {raster.units[best]}" if len(units) > 1 else None,
        notes=notes,
        stretch=units[best].departure,
    )
