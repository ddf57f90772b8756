import numpy as np
import pytest
from scipy import sparse

import netevalues as ne
from netevalues._utils import arrays, threads


@pytest.mark.parametrize("count", [0, 1, 2, 3, 1001])
def test_two_threads_sort(count, monkeypatch):
    monkeypatch.setattr(threads, "_WORTHWHILE", 2)
    values = np.random.default_rng(count).integers(50, size=count)
    expected = sorted(values.tolist())
    threads.sort(values)
    assert values.tolist() == expected


@pytest.mark.parametrize("form", ["edges", "directed", "symmetric"])
def test_two_threads_give_the_result_of_one(form, monkeypatch):
    rng, labels = np.random.default_rng(0), np.arange(300) % 3
    links = np.vstack([rng.integers(300, size=(2000, 2)), 3 * rng.integers(100, size=(500, 2))])
    matrix = sparse.csr_matrix((np.ones(len(links)), links.T), (300, 300))
    graph = {"edges": links, "directed": matrix, "symmetric": matrix + matrix.T}[form]
    one = ne.community_test(graph, labels)
    monkeypatch.setattr(threads, "_WORTHWHILE", 2)
    monkeypatch.setattr(arrays, "_CHUNK", 256)
    two = ne.community_test(graph, labels)
    assert (two.to_dict(), two.fingerprint) == (one.to_dict(), one.fingerprint)
