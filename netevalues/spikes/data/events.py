"""The times of the events that trials are aligned to."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from netevalues._utils.arrays import Floats
from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note, Noted
from netevalues._utils.optional import is_instance
from netevalues._utils.wording import count_of

from .time_units import duration_words
from .times import ROUNDING, as_times
from .trains import is_vector

START, STOP, SKIP_OVERLAPS = Option("start"), Option("stop"), Option("skip_overlaps", True)


@dataclass(frozen=True, eq=False, repr=False)
class Events(Noted):
    """Event times, as `read_events` returns them and `response_test` takes them.

    Attributes
    ----------
    times
        In seconds, on the clock of the spikes. NaN marks a trial without the event.
    notes
        What was read, and what was left out.
    trials
        The (start, stop) pairs of the experiment's trials, if their file gives them.
    conditions
        The condition of each event, in the order of `times`, or None. A missing one is NaN among
        numbers, and None among words.

    Examples
    --------
    >>> import numpy as np, netevalues as ne
    >>> ne.Events(np.array([2.0, 4.5]))
    <Events: 2 times>
    """

    times: Floats
    notes: tuple[str, ...] = ()
    trials: Floats | None = None
    conditions: NDArray[Any] | None = None

    def __post_init__(self) -> None:
        if self.conditions is not None and len(self.conditions) != len(self.times):
            counts = f"{len(self.times):,} events but {count_of(len(self.conditions), 'condition')}"
            raise InputError(f"there are {counts}; give one for each event")

    def __repr__(self) -> str:
        return f"<Events: {count_of(len(self.times), 'time')}>"

    def subset(self, places: Any, *notes: str) -> "Events":
        """The events at these `places`, with their conditions and with further notes."""
        conditions = None if self.conditions is None else np.asarray(self.conditions)[places]
        times = self.times[places]
        return replace(self, times=times, conditions=conditions, notes=(*self.notes, *notes))


def as_events(events: Any) -> Events:
    """Any accepted form of events, as rising finite times."""
    given, notes = events if isinstance(events, Events) else Events(np.empty(0)), list[Note]()
    if isinstance(events, Events):
        events = events.times
    elif is_instance(events, "pynapple", "IntervalSet"):
        words = "The events are the starts of the intervals."
        events, notes = events.start, [Note("events-from-intervals", words)]
    elif is_instance(events, "pynapple", "Ts") or is_instance(events, "pynapple", "Tsd"):
        events = events.t
    elif isinstance(events, str) or hasattr(events, "__fspath__"):
        raise InputError("events must be times; to take them from a file, use read_events")
    times = as_times(events, "events")
    if times.size > 1 and not is_vector(times):
        raise InputError(f"events has shape {times.shape}; give one time per trial")
    missing = np.isnan(times)
    if missing.all() or np.isinf(times).any():
        raise InputError("events must hold at least one time, and no infinite one")
    if missing.any():
        words = "Left out {count:#event} without a time."
        notes.append(Note("events-without-time", words, count=int(missing.sum())))
    rising = np.argsort(times.ravel(), kind="stable")[: times.size - missing.sum()]  # NaN is last
    return replace(given, times=times.ravel()).subset(rising, *notes)


def without_overlaps(events: Events, length: float, skip: bool) -> Events:
    """Refuse trials of `length` that overlap, or `skip` each that begins within one that is kept.

    The choice looks at the events alone, so it cannot bias a test of the spikes.
    """
    times = events.times
    needed = length - ROUNDING * (np.abs(times).max() + length)
    gaps = np.diff(times)
    if not (gaps < needed).any():
        return events
    if not skip:
        first, second = times[gaps.argmin() :][:2]
        room = math.floor((second - first) * 1000 + 1e-6) / 1000  # whole ms, so that it does fit
        shorter = (" or bring ", START, " and ", STOP, f" within {duration_words(room)}")
        raise InputError(
            f"the trials at {first:.10g} and {second:.10g} s overlap, so spikes would count twice; "
            "give ",
            SKIP_OVERLAPS,
            *(shorter if room else (" or list that event once",)),
        )
    following = np.searchsorted(times, times + needed).tolist()
    kept = [0]
    while (after := max(following[kept[-1]], kept[-1] + 1)) < len(times):
        kept.append(after)
    words = "Skipped {count:,} of {events:,} events, whose trials overlap."
    note = Note("overlaps-skipped", words, count=len(times) - len(kept), events=len(times))
    return events.subset(kept, note)
