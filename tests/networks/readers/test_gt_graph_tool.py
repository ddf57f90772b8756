import os

import pytest
from file_samples import links

import netevalues as ne

gt = pytest.importorskip("graph_tool")


class Trap:
    def __init__(self, path):
        self.path = str(path)

    def __reduce__(self):
        return os.mkdir, (self.path,)


@pytest.mark.parametrize("size", [3, 255, 256, 257, 65536])
@pytest.mark.parametrize("directed", [False, True])
def test_files_written_by_graph_tool(tmp_path, size, directed):
    made = gt.Graph(directed=directed)
    made.add_vertex(size)
    made.ep["weight"] = made.new_ep("double")
    made.add_edge_list([(1, 2, 0), (size - 1, 0, 1), (0, 1, 2)], eprops=[made.ep["weight"]])
    made.vp["side"] = made.new_vp("int16_t", vals=[v % 2 for v in range(size)])
    made.save(str(tmp_path / "g.gt.gz"))
    graph = ne.read_graph(tmp_path / "g.gt.gz")
    assert links(graph) == {"0-1", f"{size - 1}-0" if directed else f"0-{size - 1}"}
    assert graph.attributes["side"].tolist() == [v % 2 for v in range(size)]


def test_every_property_type_is_stepped_over_and_nothing_is_unpickled(tmp_path):
    made = gt.Graph()
    made.add_edge_list([(0, 1)])
    for kind in gt.value_types():
        made.vp[kind], made.ep[kind] = made.new_vp(kind), made.new_ep(kind)
        made.gp[kind] = made.new_gp(kind)
        if kind.startswith("vector"):
            made.vp[kind][0] = ["ab", "c"] if "string" in kind else [1, 0, 1]
    made.vp["python::object"][0] = Trap(tmp_path / "sprung")
    made.vp["zone"] = made.new_vp("string", vals=["é", "b"])
    made.save(str(tmp_path / "g.gt"))
    assert ne.read_graph(tmp_path / "g.gt").attributes["zone"].tolist() == ["é", "b"]
    assert not (tmp_path / "sprung").exists()
