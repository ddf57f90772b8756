"""Both ways of sorting, against Python's own."""

import numpy as np
import pytest

from netevalues._utils import arrays, sorting, threads

KINDS = {
    "links": lambda rng, n: rng.integers(10**6, size=n) << 32 | rng.integers(10**6, size=n),
    "links of a hub": lambda rng, n: (rng.random(n) < 0.01) * 2**50 + rng.integers(2**31, size=n),
    "near links": lambda rng, n: rng.integers(40, size=n) * (2**32 + 1) + rng.integers(9, size=n),
    "all 63 bits": lambda rng, n: rng.integers(2**63, size=n),
    "repeats": lambda rng, n: rng.integers(50, size=n),
    "all equal": lambda rng, n: np.full(n, 2**40),
    "rising": lambda rng, n: np.arange(n),
    "falling": lambda rng, n: np.arange(n)[::-1].copy(),
    "a repeat where two spans meet": lambda rng, n: np.arange(n) - (np.arange(n) >= 256),
    "strays": lambda rng, n: np.append(2**40 + rng.integers(2**20, size=n), [7, 2**62, 0]),
}


@pytest.mark.parametrize("quick", [False, True])
@pytest.mark.parametrize("count", [0, 1, 2, 3, 5000])
@pytest.mark.parametrize("kind", KINDS)
def test_the_distinct_values_in_order(kind, count, quick, monkeypatch):
    monkeypatch.setattr(arrays, "_CHUNK", 256)
    monkeypatch.setattr(threads, "_WORTHWHILE", 2)
    monkeypatch.setattr(sorting, "_MANY", 2)
    monkeypatch.setattr(sorting, "_TRIED", 50)
    monkeypatch.setattr(sorting, "_numpy_is_quick", lambda: quick)
    values = KINDS[kind](np.random.default_rng(count), count)
    expected = sorted(set(values.tolist()))
    assert sorting.sorted_distinct(values).tolist() == expected
