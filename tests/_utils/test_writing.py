"""Every file is as it was or whole."""

import os

import pytest

from netevalues._utils.writing import write_whole


def test_an_interrupt_leaves_the_old_files_and_no_drafts(tmp_path, monkeypatch):
    (old := tmp_path / "old.csv").write_bytes(b"old")
    calls = []

    def interrupt_the_second(_):
        calls.append(1)
        if len(calls) == 2:
            raise KeyboardInterrupt

    monkeypatch.setattr(os, "fsync", interrupt_the_second)
    with pytest.raises(KeyboardInterrupt):
        write_whole({old: b"new", tmp_path / "new.csv": b"new"})
    assert (list(tmp_path.iterdir()), old.read_bytes()) == ([old], b"old")


def test_a_failure_names_its_file_and_writes_none(tmp_path):
    with pytest.raises(FileNotFoundError) as caught:
        write_whole({tmp_path / "a": b"1", tmp_path / "no" / "b": b"2"})
    assert caught.value.filename == str(tmp_path / "no" / "b")
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(os.name != "posix", reason="needs links, modes and pipes")
def test_links_modes_pipes_and_long_names_stay(tmp_path):
    real, link, pipe, long = (tmp_path / name for name in ("real", "link", "pipe", "x" * 255))
    real.write_bytes(b"old")
    real.chmod(0o640)
    link.symlink_to(real)
    os.mkfifo(pipe)
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_whole({link: b"1", pipe: b"2", long: b"3"})
        assert (real.read_bytes(), reader.read(), long.read_bytes()) == (b"1", b"2", b"3")
    assert link.is_symlink() and pipe.is_fifo() and real.stat().st_mode & 0o777 == 0o640
