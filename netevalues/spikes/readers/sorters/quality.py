"""The labels of quality that sorters and curators give to units."""

from dataclasses import replace

import numpy as np

from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note
from netevalues.spikes.data.trains import Spikes

_GOOD_ONLY = Option("good_only", True)


def by_quality(spikes: Spikes, quality: list[str] | None, where: str, good_only: bool) -> Spikes:
    """Keep the units whose `quality` is "good", or else say how many are not.

    `where` names the labels' file or column. `quality` is None if that is missing.
    """
    if quality is None:
        if good_only:
            raise InputError(_GOOD_ONLY, f" needs labels of quality in {where}")
        return spikes
    good = np.array([label.strip().lower() == "good" for label in quality], dtype=bool)
    others = int((~good).sum())
    if good.all():
        return spikes
    if not good_only:
        note = Note(
            "poor-units-kept",
            "Kept {count:#unit} that {where} does not label good; {option} leaves those out.",
            count=others,
            where=where,
            option=_GOOD_ONLY,
            caution="noise" in map(str.lower, quality),
        )
        return spikes.noting(note)
    if not good.any():
        raise InputError(f"{where} labels no unit good; leave out ", _GOOD_ONLY)
    kept = good[spikes.rows]
    words = "Left out {count:#unit} that {where} does not label good."
    return replace(
        spikes,
        times=spikes.times[kept],
        rows=(np.cumsum(good) - 1)[spikes.rows[kept]],
        units=spikes.units[good],
        intervals=spikes.intervals and tuple(spikes.intervals[at] for at in np.flatnonzero(good)),
    ).noting(Note("poor-units-left-out", words, count=others, where=where))
