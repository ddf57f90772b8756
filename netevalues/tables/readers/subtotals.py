"""Rows of a 2×k table that only add up other rows."""

from collections.abc import Hashable, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from netevalues._utils.arrays import Ints
from netevalues._utils.notes import Note, caution
from netevalues.io.columns.cells import word, words_of
from netevalues.io.columns.totals import TOTAL_WORDS, no_totals, says_total

_SUMMING = {*TOTAL_WORDS, "subtotal", "overall", "combined", "pooled", "both"}
_IDENTIFYING = 20  # observations, from which a row is seldom the sum of the others by chance


def without_totals(
    labels: Sequence[Hashable], counts: Ints
) -> tuple[NDArray[np.bool_], list[Note]]:
    """Mark the groups among rows of ones and sizes, and say what the others were.

    A row is dropped if both its name and its counts show a sum: of all the other rows, or of the
    run just above or below it.
    """
    named = [at for at, x in enumerate(labels) if not _SUMMING.isdisjoint(words_of(str(x)))]
    kept, edges = np.ones(len(labels), dtype=bool), [-1, *named, len(labels)]
    runs = [counts[a + 1 : b].sum(axis=0) for a, b in pairwise(edges)]
    unnamed, everything = sum(runs), counts.sum(axis=0)
    for run, at in enumerate(named):
        sums = [(runs[x], edges[x + 1] - edges[x] - 1) for x in (run, run + 1)]
        sums += [(unnamed, len(labels) - len(named)), (everything - counts[at], len(labels) - 1)]
        key = word(str(labels[at]))
        least = 1 if key in TOTAL_WORDS or says_total(key) else 2  # "both" may equal one by chance
        kept[at] = not any(rows >= least and (counts[at] == x).all() for x, rows in sums)
    notes = _doubts(labels, counts, kept)
    if dropped := [str(labels[at]) for at in named if not kept[at]]:
        notes.insert(0, Note("totals-dropped", "Dropped the totals {names:listed}.", names=dropped))
    return kept, notes


def _doubts(labels: Sequence[Hashable], counts: Ints, kept: NDArray[np.bool_]) -> list[Note]:
    """Cautions on a group that has only the name, or only the counts, of a total."""
    whole, notes = counts[kept].sum(axis=0), []
    if len(labels) > 1 and kept[-1] and word(str(labels[-1])) in TOTAL_WORDS:
        notes.append(no_totals(labels[-1], "group", counts[-1], whole - counts[-1]))
    for at in (0, -1) if kept.sum() > 2 else ():
        if kept[at] and counts[at, 1] >= _IDENTIFYING and (2 * counts[at] == whole).all():
            words = "The group {name:quoted} is the sum of the others."
            advice = "If it is their total, call it that or delete it."
            name = str(labels[at] or at % len(labels) + 1)
            notes.append(caution("unnamed-total", words, advice, name=name))
    return notes
