"""Other causes of what looks like a response, each raised only when the data shows it."""

import numpy as np

from netevalues._utils.arrays import Floats, Ints
from netevalues._utils.errors import Option
from netevalues._utils.notes import Note, caution
from netevalues.spikes.data.events import START
from netevalues.spikes.data.raster import Raster
from netevalues.spikes.data.time_units import BIN_SIZE, duration_words

from .kept_spikes import MISSED_SPIKES, ragged_ends
from .shift import ShiftOutcome
from .trials import only_unit

_EDGE = 0.05  # of a trial: less than this at either end may be a latency, or chance
_FADED = 0.25  # of the lowest rate in the first half of a trial
_EARLY = 0.25  # of a response's duration
_SURE = 4.0  # standard errors, for an edge that was chosen to fit
_ON_STEPS = 0.8  # the resultant length of spikes within a tenth of a step or so of their frames
_FINER = 8  # frequencies tried for each cycle in a trial
_MOST_BINS = 1_000_000  # in a trial whose spectrum is taken
_FEWEST_CYCLES = 3  # in a trial; a slower wave cannot be told from a response
_PEAK = 6  # times the mean power at lower frequencies; a single bump has less
_RUNS = 2.5  # standard errors of the correlation between neighbouring trials
_LOCKED = 0.5  # the resultant length of the phases that one event has at the next


def recording_cautions(
    outcome: ShiftOutcome, raster: Raster, start: Option, stop: Option
) -> list[Note]:
    """Ways of keeping spikes that look like a response. The options set the ends of a trial."""
    return (
        _on_steps(outcome, raster)
        or _silent_end(outcome)
        or ragged_ends(raster, start, stop)
        or _fading_end(outcome, stop)
    )


def _on_steps(outcome: ShiftOutcome, raster: Raster) -> list[Note]:
    """A clock that the bins do not follow, since it jitters or the data came binned."""
    unit = int(outcome.log_evalues.argmax())
    bins = only_unit(raster, unit).active % raster.n_bins
    if len(bins) < 2 * MISSED_SPIKES or raster.n_bins > _MOST_BINS:
        return []
    # The resultant length of the spikes' phases, from one cycle in a trial upwards.
    locking = np.abs(np.fft.rfft(np.bincount(bins), _FINER * raster.n_bins))[_FINER:] / len(bins)
    at = int((locking > _ON_STEPS).argmax())
    if at < (_FEWEST_CYCLES - 1) * _FINER:
        return []
    cycles = 1 + (at + int(locking[at : at + _FINER].argmax())) / _FINER
    step = float(f"{raster.n_bins / cycles * (raster.bin_size or 1):.3g}")
    length = duration_words(step) if raster.bin_size else f"{step:g} bins"
    words = (
        "Unit {unit} fires only at steps of about {step} in the trials. If its times are those of "
        "frames, that alone looks like a response: time each spike and event by its frame's number "
        "over the frame rate, and use response_test (netevalues response) without {option}."
    )
    return [
        caution("fires-on-steps", words, unit=outcome.units[unit], step=length, option=BIN_SIZE)
    ]


def _is_missed(ones: Ints, cells: int) -> bool:
    """Whether a silence of so many `cells` is no accident beside cells with these counts."""
    if cells * np.quantile(ones, 0.1) >= MISSED_SPIKES:
        return True
    # Sparse spikes leave many cells empty, but not stretches as long as the silence.
    stretches = np.convolve(ones, np.ones(cells), "valid")
    return 2 * cells <= len(ones) and bool(np.quantile(stretches, 0.1) >= MISSED_SPIKES / 2)


def _silent_end(outcome: ShiftOutcome) -> list[Note]:
    """Files that keep only the spikes within trials look silent beyond them."""
    ones, times = outcome.ones.sum(axis=0), outcome.times
    active = np.flatnonzero(ones)
    if not len(active):
        return []
    silences = (
        (active[0], "before", active[0]),
        (len(ones) - 1 - active[-1], "after", active[-1] + 1),
    )
    when = "{:.3g} s" if outcome.bin_size else "bin {:.0f}"
    words = (
        "No unit ever fires {side} {when} in a trial. If spikes were not kept there, that alone "
        "looks like a response: test only the time that was recorded."
    )
    return [
        caution("silent-trial-end", words, side=side, when=when.format(times[edge]))
        for cells, side, edge in silences
        if cells > _EDGE * len(ones) and _is_missed(ones[active[0] : active[-1] + 1], cells)
    ]


def _fading_end(outcome: ShiftOutcome, stop: Option) -> list[Note]:
    """Trials of unequal length, padded to the longest, make all units fade together."""
    ones = outcome.ones.sum(axis=0)
    last, half = ones[-max(int(_EDGE * len(ones)), 1) :], ones[: len(ones) // 2]
    usual = min(part.mean() for part in np.array_split(half, min(len(half), 5)))
    if usual * len(last) < MISSED_SPIKES or last.mean() > _FADED * usual:
        return []
    words = (
        "Firing fades to almost nothing by the end of the trials. If some trials end sooner than "
        "others, that alone looks like a response: lower {option} to the shortest."
    )
    return [caution("fading-trials", words, option=stop)]


def no_baseline(outcome: ShiftOutcome, unit: int) -> list[Note]:
    """One step in the rate is a rise on one side of it just as much as a fall on the other."""
    found, times = outcome.response(unit), outcome.times
    ends_early = found.stop < times[-1] - _EDGE * (times[-1] - times[0])
    if outcome.event or (found.start > times[0] and ends_early):
        return []
    words = (
        "The rate of unit {unit} takes one step, so either side of it may be the response. To tell "
        "a rise from a fall, give a {option} before the event."
    )
    return [caution("no-baseline", words, unit=outcome.units[unit], option=START)]


def _departs_early(outcome: ShiftOutcome, unit: int, raster: Raster) -> bool:
    """Whether the trials agree that the response's part before the event differs from the rest."""
    found, event = outcome.response(unit), outcome.edges[outcome.event or 0]
    onset = outcome.edges[np.searchsorted(outcome.times, found.start)]
    if onset == outcome.edges[0] or event - onset < _EDGE * raster.n_bins:
        return False
    trials, bins = np.divmod(only_unit(raster, unit).active, raster.n_bins)
    weights = np.where(bins < onset, -1 / onset, (bins < event) / (event - onset))
    changes = np.bincount(trials, weights, raster.trials)
    return bool(abs(changes.mean()) > _SURE * changes.std() / np.sqrt(raster.trials))


def before_event(outcome: ShiftOutcome, unit: int, raster: Raster) -> list[Note]:
    """A response that begins before its event anticipates it, or the events are timed late."""
    if not outcome.event:
        return []
    found = outcome.response(unit)
    # An edge is uncertain by some share of the span, unless the trials show where it is.
    near = found.start > outcome.times[outcome.event] - _EARLY * (found.stop - found.start)
    if near and not _departs_early(outcome, unit, raster):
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


def locked_rhythm(outcome: ShiftOutcome, unit: int, raster: Raster, events: Floats) -> list[Note]:
    """A rhythm keeps its phase from trial to trial if the events are evenly spaced."""
    power = np.abs(np.fft.rfft(outcome.ones[unit]))[1:] ** 2
    cycles = int(power.argmax()) + 1
    hertz = cycles / (outcome.times[-1] - outcome.times[0])
    if len(events) < 3 or abs(np.exp(2j * np.pi * hertz * np.diff(events)).mean()) < _LOCKED:
        return []
    oscillates = cycles >= _FEWEST_CYCLES and power.max() > _PEAK * power[: cycles - 2].mean()
    if not oscillates and not _wanders(only_unit(raster, unit), cycles):
        return []
    words = (
        "Unit {unit} seems to fire rhythmically, and the events are evenly spaced. A rhythm that "
        "keeps its phase between trials looks like a response; events at random intervals tell the "
        "two apart."
    )
    return [caution("locked-rhythm", words, unit=outcome.units[unit])]
