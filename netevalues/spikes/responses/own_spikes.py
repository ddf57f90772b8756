"""Events that are a unit's own spike times, to which it cannot fail to respond."""

import numpy as np

from netevalues._utils.arrays import Floats, Ints, spans
from netevalues._utils.errors import InputError
from netevalues._utils.notes import Note, caution
from netevalues._utils.wording import listed
from netevalues.spikes.data.events import Events
from netevalues.spikes.data.raster import Raster
from netevalues.spikes.data.trains import Spikes

_SAME = 5.001e-4  # seconds: rounding to 1 ms, and shorter than any latency
_BY_CHANCE = 0.05  # of the usual gap between events; a time may be no further from its event
_FEWEST = 5  # events
_NEARLY_ALL = 0.95


def _times(data: Spikes | Raster) -> tuple[Floats, Ints, float]:
    """The time and the unit of each spike, and how far off a time may be."""
    if isinstance(data, Spikes):
        return data.times, data.rows.astype(np.int64, copy=False), 0.0
    rows, bins = np.divmod(data.active, data.n_bins)
    width = data.bin_size or 1
    return data.t_start + (bins + 0.5) * width, rows, width / 2


def own_spikes(
    data: Spikes | Raster, events: Events, tested: int | None
) -> tuple[Ints, list[Note]]:
    """The units whose spikes are the events, and cautions on those and on any that share them.

    Raises
    ------
    InputError
        If they are all the units, or the one at position `tested`.
    """
    onsets, units = np.unique(events.times), data.units
    if len(onsets) < _FEWEST or data.trials > 1:
        return np.empty(0, dtype=np.int64), []
    times, rows, blur = _times(data)
    reach = blur + min(_SAME, _BY_CHANCE * float(np.median(np.diff(onsets))))
    padded, pairs = np.append(onsets, np.inf), [np.empty(0, dtype=np.int64)]
    for span in spans(len(times), 4):
        at = np.searchsorted(onsets, times[span] - reach)
        same = padded[at] <= times[span] + reach
        pairs.append(rows[span][same] * len(onsets) + at[same])
    owners, shared = np.divmod(np.concatenate(pairs), len(onsets))
    matched, fired = (np.bincount(x, minlength=len(units)) for x in (owners, rows))
    own = np.flatnonzero((matched >= _NEARLY_ALL * fired) & (fired > 0))
    # A spike may stand for several events within its reach.
    distinct = _NEARLY_ALL * (1 + int((np.diff(onsets) > 2 * reach).sum()))
    if len(np.unique(shared[np.isin(owners, own)])) < distinct:
        own = own[:0]
    cautions = []
    if len(own):
        cause = f"events are the spike times of unit{'s' * (len(own) > 1)} {listed(units[own])}"
        if tested in own.tolist() or len(own) == np.count_nonzero(fired):
            raise InputError(
                f"the {cause}, which cannot fail to respond to them; give the times of the "
                "stimuli, from another variable, column (--events-column) or file"
            )
        words = (
            "The events are the spike times of unit{s} {units:listed}, which cannot fail to "
            "respond, and so is left out."
        )
        cautions.append(
            caution("events-are-spikes", words, s="s" * (len(own) > 1), units=units[own])
        )
    sharing = np.setdiff1d(np.flatnonzero(matched >= max(distinct, _FEWEST)), own)
    if len(sharing := sharing if tested is None else sharing[sharing == tested]):
        words = (
            "At the very time of nearly every event, {count:#unit} ({units:listed}) fired. If the "
            "events were taken from those spikes, or leave an artefact among them, that alone "
            "looks like a response."
        )
        cautions.append(
            caution("spikes-at-events", words, count=len(sharing), units=units[sharing])
        )
    return own, cautions
