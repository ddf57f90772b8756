"""Other causes of what looks like a response, each raised only when the data shows it."""

import numpy as np

from netevalues._utils.arrays import Floats
from netevalues._utils.errors import Option
from netevalues._utils.notes import Note, caution, with_code
from netevalues.spikes.data.events import START
from netevalues.spikes.data.raster import Raster
from netevalues.spikes.detect.clock import uneven_raster
from netevalues.spikes.silences import steps_of, unrecorded

from .evidence import TrialOutcome
from .trials import only_unit

_EDGE = 0.05  # of a trial: less than this at either end may be a latency, or chance
_AT_EVENT = 0.002  # seconds; a silence that begins no later is sooner than any response
_STRETCHES = 10  # in a trial; one beside a silence gives the rate that it lacks
_EARLY = 0.25  # of a response's duration
_SURE = 4.0  # standard errors, for an edge that was chosen to fit
_FEWEST_CYCLES = 3  # in a trial; a slower wave cannot be told from a response
_PEAK = 6  # times the mean power at lower frequencies; a single bump has less
_RUNS = 2.5  # standard errors of the correlation between neighbouring trials
_LOCKED = 0.5  # the resultant length of the phases that one event has at the next

_AT_THE_EVENT = (
    "No unit ever fires from {since:g} to {until:g} ms, at the event. If spikes were blanked there "
    "for a stimulus artefact, that alone looks like a response: give {option}."
)
_AT_AN_END = (
    "No unit ever fires {side} {when} in a trial. If spikes were not kept there, that alone looks "
    "like a response: test only the time that was recorded."
)
_BEGINS_LATE = (
    "In some trials {who} begins late. If some trials start later than others, and spikes were not "
    "kept beyond them, that alone looks like a response: raise {option} to the latest."
)
_STOPS_EARLY = (
    "In some trials {who} stops early. If some trials end sooner than others, and spikes were not "
    "kept beyond them, that alone looks like a response: lower {option} to the shortest."
)


def recording_cautions(outcome: TrialOutcome, start: Option, stop: Option) -> list[Note]:
    """Ways of keeping spikes that look like a response. The options set the ends of a trial."""
    raster, unit = outcome.raster, only_unit(outcome.raster, outcome.clearest)
    if clock := list(with_code(raster.notes, "uneven-bins")) or uneven_raster(unit):
        return clock
    found = _silences(outcome, raster, start, stop)
    return found or (_silences(outcome, unit, start, stop) if len(raster.units) > 1 else [])


def _silences(outcome: TrialOutcome, raster: Raster, start: Option, stop: Option) -> list[Note]:
    """Time that was not recorded, for all units or for the one of `raster`."""
    cells, step, everyone = outcome.cells, outcome.step, raster is outcome.raster
    edges, zero = steps_of(0, raster.n_bins), round(-raster.t_start / step)
    (ones,), (sizes,) = raster.counts(edges, by_unit=False)
    sizes[np.diff(np.clip(edges, *cells.blank)) > 0] = 0
    event = zero - 1, zero + 1 + int(_AT_EVENT / step)
    ends = [(0, 1), (raster.n_bins - 1, raster.n_bins)]
    suspects = ends if cells.event is None else [*ends, event]
    found, notes = unrecorded(edges, ones, sizes, sizes.sum() // _STRETCHES, suspects, raster), []
    for first, last, ragged in found:
        since, until = (round(raster.t_start + x * step, 9) + 0 for x in (first, last))
        at_event = event in suspects and first < event[1] and event[0] < last
        if ragged:
            who = "all firing" if everyone else f"the firing of unit {raster.units[0]}"
            words, option = (_STOPS_EARLY, stop) if first else (_BEGINS_LATE, start)
            notes.append(caution("ragged-trials", words, who=who, option=option))
        elif everyone and at_event and (first or zero <= 0) and last < raster.n_bins:
            # The bins beside it may have lost a part.
            span = round(since - step, 9) + 0, round(until + step, 9) + 0
            option = Option("blank", span, "--blank {:g}ms {:g}ms".format(*np.multiply(span, 1000)))
            notes.append(
                caution(
                    "silent-at-event",
                    _AT_THE_EVENT,
                    since=1000 * since,
                    until=1000 * until,
                    option=option,
                )
            )
        elif everyone and (not first or last == raster.n_bins):
            side, edge = ("after", since) if first else ("before", until)
            when = f"{edge:.3g} s" if raster.bin_size else f"bin {edge:.0f}"
            notes.append(caution("silent-trial-end", _AT_AN_END, side=side, when=when))
    return notes


def no_baseline(outcome: TrialOutcome, unit: int) -> list[Note]:
    """One step in the rate is a rise on one side of it just as much as a fall on the other."""
    found, times = outcome.response(unit), outcome.times
    ends_early = found.stop < times[-1] - _EDGE * (times[-1] - times[0])
    if outcome.cells.event or (found.start > times[0] and ends_early):
        return []
    words = (
        "The rate of unit {unit} takes one step, so either side of it may be the response. To tell "
        "a rise from a fall, give a {option} before the event."
    )
    return [caution("no-baseline", words, unit=outcome.units[unit], option=START)]


def _departs_early(outcome: TrialOutcome, unit: int) -> bool:
    """Whether the trials agree that the response's part before the event differs from the rest."""
    raster, found = outcome.raster, outcome.response(unit)
    event = outcome.cells.edges[outcome.cells.event or 0]
    onset = outcome.cells.edges[np.searchsorted(outcome.times, found.start)]
    if onset == outcome.cells.edges[0] or event - onset < _EDGE * raster.n_bins:
        return False
    trials, bins = np.divmod(only_unit(raster, unit).active, raster.n_bins)
    weights = np.where(bins < onset, -1 / onset, (bins < event) / (event - onset))
    changes = np.bincount(trials, weights, raster.trials)
    return bool(abs(changes.mean()) > _SURE * changes.std() / np.sqrt(raster.trials))


def before_event(outcome: TrialOutcome, unit: int) -> list[Note]:
    """A response that begins before its event anticipates it, or the events are timed late."""
    if not outcome.cells.event:
        return []
    found = outcome.response(unit)
    # An edge is uncertain by some share of the span, unless the trials show where it is.
    near = found.start > outcome.times[outcome.cells.event] - _EARLY * (found.stop - found.start)
    if near and not _departs_early(outcome, unit):
        return []
    words = (
        "The rate of unit {unit} departs {milliseconds:.6g} ms before the event. Unless it can "
        "anticipate the event, check how the events were timed."
    )
    return [
        caution("before-event", words, unit=outcome.units[unit], milliseconds=-1000 * found.start)
    ]


def _wanders(raster: Raster, cycles: int) -> bool:
    """Whether a wave of so many `cycles` is early or late in runs of trials, unlike a response."""
    trials, bins = np.divmod(raster.active, raster.n_bins)
    waves = np.exp(2j * np.pi * cycles * bins / raster.n_bins)
    lags = np.bincount(trials, (waves * waves.sum().conjugate()).imag, raster.trials)
    return bool(lags[1:] @ lags[:-1] > _RUNS * (lags @ lags) / np.sqrt(raster.trials))


def locked_rhythm(outcome: TrialOutcome, unit: int, events: Floats) -> list[Note]:
    """A rhythm keeps its phase from trial to trial if the events are evenly spaced."""
    power = np.abs(np.fft.rfft(outcome.ones[unit]))[1:] ** 2
    cycles = int(power.argmax()) + 1
    hertz = cycles / (outcome.times[-1] - outcome.times[0])
    if len(events) < 3 or abs(np.exp(2j * np.pi * hertz * np.diff(events)).mean()) < _LOCKED:
        return []
    oscillates = cycles >= _FEWEST_CYCLES and power.max() > _PEAK * power[: cycles - 2].mean()
    if not oscillates and not _wanders(only_unit(outcome.raster, unit), cycles):
        return []
    words = (
        "Unit {unit} seems to fire rhythmically, and the events are evenly spaced. A rhythm that "
        "keeps its phase between trials looks like a response; events at random intervals tell the "
        "two apart."
    )
    return [caution("locked-rhythm", words, unit=outcome.units[unit])]
