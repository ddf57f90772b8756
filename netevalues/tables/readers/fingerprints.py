"""Fingerprints of single observations, in the order of their rows."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from netevalues._utils.arrays import Ints
from netevalues.provenance import digests, sketch
from netevalues.provenance.repeats import Fingerprint


def of_observations(labels: NDArray[Any], groups: Ints, ones: NDArray[np.bool_]) -> Fingerprint:
    """That of each row's position among `labels`, and whether its outcome is a 1."""
    changes = sketch.of_runs("rows", np.flatnonzero(ones[1:] != ones[:-1]))
    return Fingerprint((), pieces=digests.of_rows(labels, groups, ones)).with_sketch(changes)
