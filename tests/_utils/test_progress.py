"""Progress shows in a terminal and a notebook, after a while, and never in a pipe."""

import io
import sys
import time

import pytest

import netevalues as ne
from netevalues._utils import progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


class Cell(io.StringIO):
    __module__ = "ipykernel.iostream"


def watch(monkeypatch, stream, wait=0.01):
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(progress, "_WAIT", wait)
    monkeypatch.setattr(progress, "_TICK", 0.01)
    return stream


def wait_for(words, stream):
    deadline = time.monotonic() + 20
    while words not in stream.getvalue().rsplit("\r", 1)[-1]:
        assert time.monotonic() < deadline, stream.getvalue()
        time.sleep(0.005)


@pytest.mark.parametrize("kind", [Terminal, Cell])
def test_the_innermost_step_has_the_line_and_leaves_it_blank(kind, monkeypatch):
    stream = watch(monkeypatch, kind())
    with progress.progress_bar("Testing"):
        wait_for("Testing: 00:", stream)
        with progress.progress_bar("Swapping", 10, " swaps") as bar:
            bar.update(5)
            wait_for("Swapping:  50%", stream)
        wait_for("Testing: 00:", stream)
    assert "\n" not in stream.getvalue()
    assert not stream.getvalue().rstrip("\r").rsplit("\r", 1)[-1].strip()


def test_a_public_function_shows_its_step(monkeypatch):
    stream = watch(monkeypatch, Terminal())

    class SlowTimes:
        def __array__(self, *_, **__):
            wait_for("Binning", stream)
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        ne.bin_spikes({"a": SlowTimes()}, 0.01)
    assert not progress._bars


@pytest.mark.parametrize(("kind", "wait"), [(io.StringIO, 0), (Terminal, 60)])
def test_a_pipe_and_quick_work_show_nothing(kind, wait, monkeypatch):
    stream = watch(monkeypatch, kind(), wait)
    with progress.progress_bar("Swapping", 10, " swaps") as bar:
        time.sleep(0.15)
        bar.update(10)
    assert not stream.getvalue()
