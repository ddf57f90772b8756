"""Ctrl-C ends a command wherever it is."""

import os
import signal
import subprocess
import sys

import pytest
from command_line import DAVIS, ROOT, run

STUCK = """
import signal, sys
import netevalues.cli.running
from netevalues.cli import main

def stuck(*_):
    print("begun", flush=True)
    sum(range(10**15))  # one call, within which Python looks for no signal

signal.signal(signal.SIGINT, signal.default_int_handler)
netevalues.cli.running.Run.check = stuck
main(sys.argv[1:])
"""


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
def test_a_call_that_never_returns_to_python_is_ended():
    command = [sys.executable, "-c", STUCK, *DAVIS.split()]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, cwd=ROOT, text=True, **pipes) as process:
        try:
            assert process.stdout.readline() == "begun\n"
            process.send_signal(signal.SIGINT)
            assert process.wait(20) == -signal.SIGINT
            assert not process.stderr.read()
        finally:
            process.kill()


def test_python_has_the_signal_while_files_are_written_and_after_the_command(tmp_path, monkeypatch):
    handlers, before = [], signal.getsignal(signal.SIGINT)
    monkeypatch.setattr(os, "fsync", lambda _: handlers.append(signal.getsignal(signal.SIGINT)))
    run(f"{DAVIS} --csv {tmp_path / 'a.csv'} --ledger {tmp_path / 'l.json'}")
    assert [*handlers, signal.getsignal(signal.SIGINT)] == [before] * 3
