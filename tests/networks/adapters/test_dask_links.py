import numpy as np
import pandas as pd
import pytest
from graph_cases import cells, messy_links, said

import netevalues as ne

da = pytest.importorskip("dask.array")
dd = pytest.importorskip("dask.dataframe")
distributed = pytest.importorskip("distributed")

LINKS, LABELS = messy_links()
FRAME = pd.DataFrame({"weight": np.arange(len(LINKS)) % 3, "from": LINKS[:, 0], "to": LINKS[:, 1]})
MATRIX = np.zeros((60, 60))
MATRIX[tuple(LINKS.T)] = 1


@pytest.fixture(scope="module", autouse=True)
def client(tmp_path_factory):
    cluster = distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        processes=True,
        host="127.0.0.1",
        dashboard_address=None,
        local_directory=str(tmp_path_factory.mktemp("dask")),
    )
    with cluster, distributed.Client(cluster) as connected:
        yield connected


def lazy(data):
    if isinstance(data, pd.DataFrame):
        return dd.from_pandas(data, npartitions=10)
    return da.from_array(data, chunks=(400, 1) if data.shape[1] == 2 else (25, 35))


def assert_same(streamed, whole):
    assert cells(streamed.table) == cells(whole.table)
    assert streamed.log_evalue == pytest.approx(whole.log_evalue, abs=1e-9)


@pytest.mark.parametrize(
    ("data", "directed"),
    [
        (FRAME, None),
        (FRAME, True),
        (LINKS, None),
        (MATRIX, None),
        (MATRIX, False),
        (MATRIX + MATRIX.T, None),
        (MATRIX + MATRIX.T, True),
    ],
)
def test_communities_as_in_memory(data, directed):
    streamed, whole = (
        ne.community_test(form, LABELS, blocks="pairs", directed=directed)
        for form in (lazy(data), data)
    )
    assert_same(streamed, whole)
    assert said(streamed, "self-loops")
    assert streamed.notes == whole.notes or directed is False


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (FRAME, {}),
        (FRAME, {"layer": "columns", "directed": True}),
        (LINKS % [60, 45], {"layer": "columns"}),
        (MATRIX[:, :45], {}),
        (MATRIX, {"directed": True}),
    ],
)
def test_degrees_as_in_memory(data, options):
    streamed, whole = (ne.degree_heterogeneity_test(x, **options) for x in (lazy(data), data))
    assert_same(streamed, whole)
    assert set(streamed.notes) == set(whole.notes)


def test_text_names_empty_partitions_and_unknown_lengths():
    text, labels = FRAME[["from", "to"]].astype(str), {str(n): x for n, x in enumerate(LABELS)}
    late = lazy(text.assign(at=range(len(text)))).query("at >= 700")[["from", "to"]]
    whole = ne.community_test(text[700:], labels)
    assert_same(ne.community_test(late, labels), whole)
    assert_same(ne.community_test(late.to_dask_array(), labels), whole)


def test_both_workers_do_the_work_on_parquet(client, tmp_path):
    for part in range(4):
        FRAME.to_parquet(tmp_path / f"{part}.parquet")
    with distributed.get_task_stream(client) as stream:
        streamed = ne.community_test(dd.read_parquet(tmp_path), da.from_array(LABELS))
    assert_same(streamed, ne.community_test(FRAME, LABELS))
    assert len({task["worker"] for task in stream.data}) == 2


def test_without_a_cluster():
    import dask

    with dask.config.set({"scheduler": "threads", "dataframe.shuffle.method": "disk"}):
        assert_same(ne.community_test(lazy(FRAME), LABELS), ne.community_test(FRAME, LABELS))


def test_errors_come_back_from_the_workers():
    with pytest.raises(ne.InputError, match="missing"):
        ne.community_test(lazy(FRAME.replace(59, np.nan)), LABELS)
    with pytest.raises(ne.InputError, match="node 59 has no label"):
        ne.community_test(lazy(FRAME), dict(enumerate(LABELS[:59])))
