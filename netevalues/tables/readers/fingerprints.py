"""Fingerprints of single observations, which a file keeps when rows are added at either end."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import entr

from netevalues._utils.arrays import Ints
from netevalues._utils.hashing import as_digest, mixed
from netevalues.provenance.repeats import IDENTIFYING, Fingerprint

_FEWEST_ROWS, _GROWTH = 32, 1.1  # the lengths that are tried


def _information(groups: Ints, ones: NDArray[np.bool_]) -> float:
    """Nats in the outcomes, given each one's group and the outcome before it in that group.

    So sorted or alternating rows, which new data could well repeat, count for next to nothing.
    """
    order = np.argsort(groups, kind="stable")
    groups, ones = groups[order], ones[order]
    kinds = 4 * groups[1:] + 2 * ones[:-1] + ones[1:]
    counts = np.bincount(kinds, minlength=4 * (groups[-1] + 1)).reshape(-1, 2)
    return float(entr(counts).sum() - entr(counts.sum(axis=1)).sum())


def _opening(names: NDArray[Any], groups: Ints, ones: NDArray[np.bool_]) -> tuple[str, ...]:
    """A digest of the fewest first rows that chance would not repeat, if there are such."""
    rows = _FEWEST_ROWS
    while rows <= len(ones) and _information(groups[:rows], ones[:rows]) < IDENTIFYING:
        rows = int(rows * _GROWTH)
    if rows > len(ones):
        return ()
    total = names[groups[:rows]] @ mixed(2 * np.arange(rows) + ones[:rows])
    return (as_digest("rows", int(total)),)


def of_observations(labels: NDArray[Any], groups: Ints, ones: NDArray[np.bool_]) -> Fingerprint:
    """That of each row's position among `labels`, and whether its outcome is a 1."""
    names = pd.util.hash_array(np.array(list(map(str, labels)), dtype=object))
    ends = (_opening(names, groups[::step], ones[::step]) for step in (1, -1))
    return Fingerprint((), pieces=sum(ends, ()))
