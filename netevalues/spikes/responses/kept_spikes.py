"""Files that keep only the spikes within trials, and so look silent between them."""

import math

import numpy as np

from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note, caution
from netevalues.spikes.adapters.observation import narrowed
from netevalues.spikes.data.events import START, STOP, Events
from netevalues.spikes.data.intervals import ALWAYS, complement, union
from netevalues.spikes.data.trains import Spikes
from netevalues.spikes.silences import MISSED_SPIKES

_ROUNDED = 0.001  # seconds by which a spike may lie outside its trial


def within_trials(
    spikes: Spikes, events: Events, start: float, stop: float
) -> tuple[Spikes, list[Note]]:
    """Mark the time between the file's own trials as unobserved, if it holds no spike at all.

    Nothing changes unless some span from `start` to `stop` around an event reaches into it.
    """
    if events.trials is None or spikes.trials > 1:
        return spikes, []
    pairs = events.trials[np.isfinite(events.trials).all(axis=1)]
    kept = union(pairs + np.array([-_ROUNDED, _ROUNDED]))
    if len(kept) < 2:
        return spikes, []
    place = np.searchsorted(kept[:, 0], events.times + _ROUNDED, side="right") - 1
    lags = kept[np.maximum(place, 0)] - events.times[:, None]
    whole = (lags[:, 0] <= start) & (stop <= lags[:, 1])
    if whole.all():
        return spikes, []
    places = np.searchsorted(kept.ravel(), spikes.times)
    counts = np.bincount(places, minlength=kept.size + 1)[1:-1]  # trials and gaps in turn
    unseen = complement(union(np.concatenate(spikes.intervals or [ALWAYS])))
    gaps = complement(union(np.concatenate([kept, unseen])), kept[0, 0], kept[-1, 1])
    missed = counts.sum() * np.diff(gaps).sum() / np.diff(kept).sum()
    if counts[1::2].any() or missed < MISSED_SPIKES:
        return spikes, []
    cause = f"spikes were kept only within the file's {len(kept):,} trials, as none lies between"
    # The kept spans reach a millisecond beyond the trials.
    first = math.ceil(lags[:, 0].max() * 1000 - 1e-6) + 1
    last = math.floor(lags[:, 1].min() * 1000 + 1e-6) - 1
    span = f"{first / 1000:g} to {last / 1000:g} s"
    way: tuple[str | Option, ...] = ("keep ", START, " and ", STOP, f" within {span}")
    if last - first < 3:
        way = ("bring ", START, " nearer to ", STOP)
    if not whole.any():
        raise InputError(f"{cause}, and none spans {start:g} to {stop:g} s from its event; ", *way)
    note = caution(
        "kept-within-trials",
        "The spikes were kept only within the file's {trials:,} trials, as none lies "
        "between. Left out {count:,} of {events:#event}, whose span overruns their "
        "trial; to use more, {way}.",
        trials=len(kept),
        count=int((~whole).sum()),
        events=len(whole),
        way="".join(map(str, way)),
    )
    return narrowed(spikes, kept, None), [note]
