"""What the trials themselves may hide: gaps, one that is given twice, and conditions in blocks."""

from dataclasses import replace

import numpy as np
import pandas as pd

from netevalues._utils.arrays import Ints
from netevalues._utils.errors import InputError
from netevalues._utils.hashing import as_digest, mixed
from netevalues._utils.names import as_spelled
from netevalues._utils.notes import Note, caution
from netevalues._utils.wording import listed
from netevalues.engine.dealing.comparison import DRAWS
from netevalues.engine.dealing.design import Design
from netevalues.engine.monte_carlo import monte_carlo_pvalue
from netevalues.engine.special import log_choose
from netevalues.provenance.repeats import IDENTIFYING, Fingerprint
from netevalues.spikes.data.events import START, STOP
from netevalues.spikes.data.intervals import covered_below
from netevalues.spikes.data.raster import Raster

_UNLIKELY = 0.008  # for a random dealing, on each of two signs; five trials, then five, is so


def whole_rows(raster: Raster) -> np.ndarray:
    """For each unit and trial in turn, whether all of it was observed."""
    starts = np.arange(raster.shape[0] + 1, dtype=np.int64) * raster.n_bins
    return np.diff(covered_below(raster.unobserved, starts)) == 0


def observed_trials(raster: Raster, labels: np.ndarray) -> tuple[Ints, list[Note]]:
    """The trials that some unit has whole, and a note on the others.

    Those must stay out of the dealing: one condition may lose more trials than another.
    """
    kept = np.flatnonzero(whole_rows(raster).reshape(-1, raster.trials).any(axis=0))
    if len(kept) == raster.trials:
        return kept, []
    if len(kinds := set(map(str, labels[kept]))) < 2:
        cause = f"only trials of {listed(kinds)} were" if kinds else "no trial was"
        raise InputError(f"{cause} observed throughout; bring ", START, " nearer to ", STOP)
    words = "Left out {count:#trial} in which no unit was observed throughout."
    return kept, [Note("trials-unobserved", words, count=raster.trials - len(kept))]


def fingerprint_of(raster: Raster, cut_already: bool) -> Fingerprint:
    """That of the raster, with a digest of each trial whose spikes could not recur by chance.

    Trials that are `cut_already` have no times that would show a repeat, so they are compared.
    """
    rows, bins = np.divmod(raster.active, raster.n_bins)
    units, trials = np.divmod(rows, raster.trials)
    _, cells, sharing = np.unique(
        units * raster.n_bins + bins, return_inverse=True, return_counts=True
    )
    # A spike that many trials have at that very time is the unit's habit, and tells nothing.
    rare = np.bincount(trials[sharing[cells] <= max(2, raster.trials // 4)], None, raster.trials)
    nats, totals = log_choose(len(sharing), rare), np.zeros(raster.trials, dtype=np.uint64)
    names = pd.util.hash_array(as_spelled(raster.units).to_numpy(dtype=object)).view(np.int64)
    np.add.at(totals, trials, mixed(names[units] + bins))
    first: dict[str, int] = {}
    for trial in np.flatnonzero(nats >= IDENTIFYING).tolist():
        twin = first.setdefault(as_digest("trial", totals[trial]), trial)
        if cut_already and twin != trial:
            raise InputError(
                f"trials {twin} and {trial} (counting from 0) have the very same spikes, and a "
                "trial may count only once; leave one out"
            )
    whole = raster.fingerprint()
    return replace(whole, pieces=(*whole.pieces, *first))


def blocked_conditions(design: Design, seed: int) -> list[Note]:
    """A caution if the conditions come in long runs, or some come much earlier than others."""
    items = np.concatenate(design.blocks)
    dealings = design.dealings(DRAWS, np.random.default_rng([seed, 2]))[:, items]
    neighbours = np.diff(design.strata[items]) == 0
    repeats = (np.diff(dealings) == 0)[:, neighbours].sum(axis=1)
    places = np.concatenate([np.linspace(-1, 1, len(block)) for block in design.blocks])
    lateness = sum(((dealings == x) @ places) ** 2 for x in range(len(design.conditions)))
    signs = np.column_stack([repeats, lateness])
    if monte_carlo_pvalue(signs[0], signs[1:]).min() > _UNLIKELY:
        return []
    note = caution(
        "blocked-conditions",
        "The conditions come in blocks of time, not in a random order, so a slow drift in rate "
        "would pass for selectivity.",
        "Interleave them; or give as groups the stretches of time in which they were shuffled. If "
        "the trials were only sorted by condition afterwards, this does not apply.",
    )
    return [note]
