"""64-bit hashes of whole arrays. Ledgers store sums of them, so they must never change."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Hashes = NDArray[np.uint64]

SPLITMIX = np.array([0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB], dtype=np.uint64)


def mixed(values: NDArray[Any]) -> Hashes:
    """A hash of each whole number, after SplitMix64."""
    hashes = values.astype(np.uint64)
    hashes += SPLITMIX[0]
    for factor in SPLITMIX[1:]:
        hashes ^= hashes >> np.uint64(29)
        hashes *= factor
    hashes ^= hashes >> np.uint64(32)
    return hashes


def as_digest(kind: str, total: int) -> str:
    """A sum of hashes as text."""
    return f"{kind}:{int(total) % 2**64:016x}"
