"""numba's cache saves time, and its state never changes a result."""

import numpy as np
import pytest

from netevalues._utils import compilation

numba = pytest.importorskip("numba")


@pytest.fixture
def start_afresh(tmp_path, monkeypatch):
    """Load a kernel as a new process would. Gives its result, and whether the cache served."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "kernel.py").write_text("def kernel(values):\n    return step(values[0])\n")

    def start(increment=1):
        (tmp_path / "step.py").write_text(f"def step(x):\n    return x + {increment}\n")
        names = {"__name__": "builtins"}  # numba imports the module of a cached function
        for path in (tmp_path / "step.py", tmp_path / "kernel.py"):
            exec(compile(path.read_text(), path, "exec"), names)
        kernel = names["kernel"]
        result = compilation.call(kernel, np.array([41]))
        return result, bool(compilation._compiled.pop(kernel).stats.cache_hits)

    return start


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("content", [b"", b"not a cache"])
def test_a_damaged_cache_is_written_anew(start_afresh, tmp_path, suffix, content):
    assert start_afresh() == (42, False)
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(content)
    assert start_afresh() == (42, False)
    assert start_afresh() == (42, True)


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_cache_that_cannot_be_written_is_done_without(start_afresh, tmp_path, suffix):
    start_afresh()
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.unlink()
    file.mkdir()  # unlike a permission, this also stops the superuser
    assert start_afresh() == start_afresh() == (42, False)


def test_no_folder_for_a_cache(start_afresh, tmp_path, monkeypatch):
    for name in ("cache", "__pycache__"):
        (tmp_path / name).touch()
    for variable in ("XDG_CACHE_HOME", "HOME"):
        monkeypatch.setenv(variable, str(tmp_path / "cache"))
    assert start_afresh() == (42, False)


def test_a_change_in_a_called_file_is_not_hidden_by_the_cache(start_afresh):
    start_afresh()
    assert start_afresh() == (42, True)
    assert start_afresh(increment=2) == (43, False)
