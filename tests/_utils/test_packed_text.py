"""Names told apart by sorting, against a dictionary."""

import numpy as np
import pandas as pd
import pytest

from netevalues._utils import arrays, names, packed_text

pytest.importorskip("pyarrow")

RNG = np.random.default_rng(0)
KINDS = {
    "short": [f"n{k}" for k in range(60)],
    "every length": ["a" * k for k in range(150)],
    "apart only in the middle": [f"{'a' * 80}{k:02}{'z' * 80}" for k in range(40)],
    "apart only at the end": [f"{'a' * 300}{k:02}" for k in range(40)],
    "odd": ["", "\0", "\0\0", "é", "e\u0301", "蜂", "a", "a\0", " a"],
    "empty": [""],
}


@pytest.fixture(autouse=True, params=["hashed", "all hashes collide"])
def small(request, monkeypatch):
    monkeypatch.setattr(arrays, "_CHUNK", 128)
    monkeypatch.setattr(names, "_MANY", 1)
    if request.param != "hashed":
        monkeypatch.setattr(packed_text, "mixed", lambda x: np.zeros(len(x), np.uint64))


@pytest.mark.parametrize("kind", KINDS)
def test_the_first_row_of_each_name(kind):
    texts, seen = [KINDS[kind][k] for k in RNG.integers(len(KINDS[kind]), size=500)], {}
    found = packed_text.first_equal(packed_text.packed(np.array(["x", *texts], dtype=object))[1:])
    assert found.tolist() == [seen.setdefault(text, row) for row, text in enumerate(texts)]


@pytest.mark.parametrize("kind", KINDS)
def test_matching_as_an_index_does(kind):
    among = pd.Index(KINDS[kind][::2], dtype=object)
    wanted = pd.Index(KINDS[kind][::-1] * 2 + ["other"], dtype=object)
    assert names.locate(wanted, among, text=True).tolist() == among.get_indexer(wanted).tolist()
    assert names.are_unique(among) and not names.are_unique(wanted)
