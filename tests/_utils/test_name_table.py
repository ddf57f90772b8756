"""Names told apart an array at a time, against a dictionary."""

import numpy as np
import pandas as pd
import pytest

from netevalues._utils import arrays, name_table, names
from netevalues._utils.packed_text import packed

pytest.importorskip("pyarrow")

KINDS = {
    "short": [f"n{k}" for k in range(600)],
    "every length": ["a" * k for k in range(150)],
    "apart only in the middle": [f"{'a' * 40}{k:02}{'z' * 40}" for k in range(40)],
    "too long for a row": [f"{'a' * 300}{k:02}" for k in range(40)],
    "odd": ["", "\0", "\0\0", "é", "e\u0301", "蜂", "a", "a\0", " a", "\xff", "\xfe", "a" * 16],
    "empty": [""],
}


@pytest.fixture(autouse=True, params=["hashed", "few hashes"])
def small(request, monkeypatch):
    monkeypatch.setattr(arrays, "_CHUNK", 128)
    monkeypatch.setattr(names, "MANY", 1)
    if request.param != "hashed":
        hashes = name_table._hashes
        monkeypatch.setattr(name_table, "_hashes", lambda rows: hashes(rows) | np.uint64(2**61 - 1))


def drawn(kind, seed):
    return np.random.default_rng(seed).choice(np.array(KINDS[kind], dtype=object), (2, 300))


@pytest.mark.parametrize("later", ["short", "every length", "too long for a row"])
@pytest.mark.parametrize("first", KINDS)
def test_names_are_numbered_as_they_are_met(first, later):
    table, seen = name_table.NameTable(), {}
    for ends in (drawn(first, 0), drawn(later, 1), drawn(first, 2)):
        numbers = table.number(*(packed(np.append("x", end))[1:] for end in ends))
        assert numbers.T.ravel().tolist() == [seen.setdefault(x, len(seen)) for x in ends.T.flat]
    assert table.texts().to_pylist() == list(seen)
    asked = [*KINDS[later], "other", "other" * 100]
    assert table.find(packed(asked)).tolist() == [seen.get(name, -1) for name in asked]


@pytest.mark.parametrize("kind", KINDS)
def test_matching_as_an_index_does(kind):
    among = pd.Index(KINDS[kind][::2], dtype=object)
    once = pd.Index([*KINDS[kind][::-1], "other"], dtype=object)
    twice = pd.Index([*once, *once], dtype=object)
    assert names.locate_texts(once, among).tolist() == among.get_indexer(once).tolist()
    assert names.locate(twice, among, text=True).tolist() == among.get_indexer(twice).tolist()
    assert names.are_unique(among) and not names.are_unique(twice)


@pytest.mark.parametrize("among", [["a", "b", "a"], ["z", "b", "z"]])
def test_a_name_that_is_there_twice_has_no_place(among):
    assert names.locate_texts(*map(names.as_index, (["a", "b"], among))) is None
