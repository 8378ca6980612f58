"""Ctrl-C, the other signals and stderr, all of which MMG takes for itself while it remeshes."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests import hulls
from tests.helpers import ROOT, read_csv, write_case

# Each runs in a process of its own, since a handler that is lost would end the tests.
REMESHING = """
import os, signal, sys, threading, time
from concurrent.futures import ThreadPoolExecutor
import numpy as np
from panelflow.meshing.remeshed import _evened

signal.signal(signal.SIGINT, signal.default_int_handler)  # A shell's background job ignores it.

def remesh(size=4.0):
    corners = size * np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]])
    return _evened(corners, np.array([[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]]))

def wait_until_mmg_runs(job, usual=os.fstat(2)):
    while os.path.samestat(os.fstat(2), usual):
        assert not job.done()
        time.sleep(0.001)
    time.sleep(0.05)
    assert not job.done()

pool, caught = ThreadPoolExecutor(4), []
"""
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and descriptors")


def python(script):
    command = [sys.executable, "-c", REMESHING + script]
    return subprocess.run(command, capture_output=True, text=True, cwd=ROOT, timeout=120)


@pytest.mark.parametrize("call", ["remesh()", "pool.submit(remesh).result()"])
def test_a_programs_own_handlers_outlast_remeshing(call):
    done = python(f"""
taken = [getattr(signal, "SIG" + name) for name in "ABRT FPE ILL INT SEGV TERM".split()]
for number in taken:
    signal.signal(number, lambda number, _: caught.append(number))
{call}
for number in taken:
    signal.raise_signal(number)
assert caught == taken
""")
    assert done.returncode == 0, done.stderr


@posix_only
def test_signals_are_heeded_while_mmg_runs():
    done = python("""
job = pool.submit(remesh, 70.0)
wait_until_mmg_runs(job)
signal.signal(signal.SIGTERM, lambda *_: print("terminated"))
try:
    signal.raise_signal(signal.SIGINT)
except KeyboardInterrupt:
    print("interrupted")
job.result()
signal.raise_signal(signal.SIGTERM)
""")
    assert done.stdout.split() == ["interrupted", "terminated"], done.stderr


@posix_only
def test_remeshing_in_several_threads_keeps_stderr():
    done = python("""
first = pool.submit(remesh, 60.0)
wait_until_mmg_runs(first)
remesh(70.0)
first.result()
print("still heard", file=sys.stderr)
""")
    assert done.returncode == 0 and "still heard" in done.stderr


@posix_only
def test_ctrl_c_after_a_hull_file_is_solved_says_how_to_resume(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("hull.stl").write_bytes(hulls.binary_stl(hulls.whole()))
    solver = {"method": "dawson", "attitude": "fixed", "resolution": 0.4}
    case = write_case("case.toml", {"file": "hull.stl"}, [n / 100 for n in range(40, 79)], solver)
    with subprocess.Popen(
        [sys.executable, "-m", "panelflow", "run", case, "--out", "out"],
        stderr=subprocess.PIPE,
        text=True,
        # A shell starts its background jobs with Ctrl-C ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert any(line.startswith("Speed 1/") for line in process.stderr)
        process.send_signal(signal.SIGINT)
        said = process.stderr.read()
    assert process.returncode == 130 and "Add --resume" in said
    assert read_csv("out/results.csv")
