import time

import numpy as np
import pytest
from scipy import sparse

import netevalues as ne
from netevalues._utils import arrays, sorting, threads


def test_shared_work_keeps_its_order():
    assert threads.shared(abs, range(0, -500, -1)) == list(range(500))


@pytest.mark.parametrize("error", [ValueError, KeyboardInterrupt])
def test_a_failure_on_either_thread_stops_both(error):
    begun = []

    def work(item):
        begun.append(item)
        time.sleep(0.001)
        if item == 3:
            raise error

    with pytest.raises(error):
        threads.shared(work, range(5000))
    assert len(begun) < 5000


@pytest.mark.parametrize("form", ["edges", "directed", "symmetric"])
def test_two_threads_give_the_result_of_one(form, monkeypatch):
    rng, labels = np.random.default_rng(0), np.arange(300) % 3
    links = np.vstack([rng.integers(300, size=(2000, 2)), 3 * rng.integers(100, size=(500, 2))])
    matrix = sparse.csr_matrix((np.ones(len(links)), links.T), (300, 300))
    graph = {"edges": links, "directed": matrix, "symmetric": matrix + matrix.T}[form]
    one = ne.community_test(graph, labels)
    monkeypatch.setattr(threads, "_WORTHWHILE", 2)
    monkeypatch.setattr(sorting, "_MANY", 2)
    monkeypatch.setattr(arrays, "_CHUNK", 256)
    two = ne.community_test(graph, labels)
    assert (two.to_dict(), two.fingerprint) == (one.to_dict(), one.fingerprint)
