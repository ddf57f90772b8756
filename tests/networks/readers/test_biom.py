import json

import pytest

import netevalues as ne

TABLE = {
    "format": "Biological Observation Matrix 1.0.0",
    "rows": [{"id": "o1"}, {"id": "o2"}, {"id": "o3"}],
    "columns": [{"id": "s1"}, {"id": "s2"}],
    "matrix_type": "sparse",
    "shape": [3, 2],
    "data": [[0, 0, 3], [1, 1, 5], [1, 0, 1], [2, 1, 0]],
}
DENSE = {"matrix_type": "dense", "data": [[3, 0], [1, 5], [0, 0]]}


def in_json(folder, **changes):
    (folder / "t.biom").write_text(json.dumps(TABLE | changes))
    return folder / "t.biom"


def in_hdf5(folder, indices=(0, 0, 1)):
    with pytest.importorskip("h5py").File(folder / "t.biom", "w") as file:
        file["observation/ids"], file["sample/ids"] = ["o1", "o2", "o3"], ["s1", "s2"]
        for name, part in {"data": [3.0, 1, 5], "indices": indices, "indptr": [0, 1, 3, 3]}.items():
            file[f"observation/matrix/{name}"] = part
    return folder / "t.biom"


@pytest.mark.parametrize("format", [None, "biom"])
@pytest.mark.parametrize(("write", "changes"), [(in_json, {}), (in_json, DENSE), (in_hdf5, {})])
def test_observations_are_rows_and_samples_columns(write, changes, format, tmp_path):
    path = write(tmp_path, **changes)
    table = ne.read_bipartite(path, format=format)
    assert (table.rows.tolist(), table.columns.tolist()) == (["o1", "o2", "o3"], ["s1", "s2"])
    assert sorted(zip(table.row, table.column, strict=True)) == [(0, 0), (1, 0), (1, 1)]
    with pytest.raises(ne.InputError, match="read_bipartite"):
        ne.read_graph(path, format=format)


@pytest.mark.parametrize(
    ("write", "changes"),
    [
        (in_json, {"shape": [10**12, 2]}),
        (in_json, {"data": [[3, 0, 1]]}),
        (in_json, {"data": [[0.5, 0, 1]]}),
        (in_json, {"data": [[0, 0, "many"]]}),
        (in_json, DENSE | {"data": [[3, 0]]}),
        (in_hdf5, {"indices": (0, 0, 2)}),
    ],
)
def test_a_damaged_table_is_refused(write, changes, tmp_path):
    with pytest.raises(ne.InputError, match="not a whole, valid BIOM"):
        ne.read_bipartite(write(tmp_path, **changes))
