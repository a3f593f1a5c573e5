"""Ctrl-C, a kill, a full disk and a second run in the same folder, on real processes."""

import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
import xarray as xr

from commands import leeside
from depths import IN_A_SCRIPT, few_depths

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the tests use POSIX signals and limits")
RELEASE = Path(__file__).parents[1] / "released" / "0.1.0"  # for its small job
SIMULATE = "simulate", "lift.toml", "--seeds", "1", "-o", "series.nc"
# The file is open and half of its arrays are written when the signal comes.
IN_MID_WRITE = """
from leeside import datasets
define, calls = datasets._defined, iter(range(1000))
class Interrupting:
    def __setitem__(self, *arguments):
        signal.raise_signal(signal.{})
def defined(*arguments):
    variable, values = define(*arguments)
    return Interrupting() if next(calls) == 5 else variable, values
datasets._defined = defined
"""
FULL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({0}, {0}))"


def start(folder, *arguments, first=""):
    """The command in a process that runs `first` before it. A test runner may have been told to ignore Ctrl-C."""
    script = f"import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n{first}\n"
    command = [sys.executable, "-c", script + "from leeside.cli.main import main; main()", *map(str, arguments)]
    return subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def finish(process):
    try:
        output, errors = process.communicate(timeout=300)
    finally:
        process.kill()
    assert "Traceback" not in errors
    return process.returncode, output, errors


def files(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir() if file.is_file()}


@pytest.fixture(scope="module")
def ready(tmp_path_factory):
    """A small job with its results, and with its kernels compiled."""
    folder = Path(shutil.copytree(RELEASE, tmp_path_factory.mktemp("ready") / "job"))
    with few_depths():
        assert leeside("limits", folder / "lift.toml", "-o", folder / "limits.csv").status == 0
    shutil.rmtree(folder / ".leeside" / "cells")
    return folder


@pytest.fixture
def job(ready, tmp_path):
    return Path(shutil.copytree(ready, tmp_path / "job"))


@pytest.mark.parametrize(
    ("command", "task"),
    [
        (["vessel", "vessel.toml", "-o", "vessel.nc", "--set", "hull.panels=1500"], "Solving"),
        (["payload", "payload.toml", "-o", "payload.nc", "--set", "database.refinement=2"], ""),
        (["run", "lift.toml", "-o", ".", "--set", "simulation.seeds=1000"], "Sea states"),
    ],
    ids=["vessel", "payload", "run"],
)
def test_ctrl_c_in_long_work_ends_it_quietly_and_changes_nothing(job, command, task):
    before, process = files(job), start(job, *command)
    assert any(line.startswith(task) and line.endswith("...\n") for line in process.stderr)
    process.send_signal(signal.SIGINT)
    status, _, errors = finish(process)
    assert (status, errors.splitlines()[-1][:11]) == (130, "Interrupted")
    assert files(job) == before


@pytest.mark.parametrize(
    "mishap",
    [
        "try: signal.raise_signal(signal.SIGINT)\n    except KeyboardInterrupt: raise ImportError('numpy is broken')",
        "type('Lost', (), {'__del__': lambda self: signal.raise_signal(signal.SIGINT)})()\n"
        "    for _ in range(3000): time.sleep(0.01)\n"
        "    os._exit(3)",
    ],
    ids=["turned into an error", "dropped"],
)
def test_ctrl_c_that_a_library_mishandles_still_ends_the_command(tmp_path, mishap):
    first = (
        f"import os, time, leeside.coupling.example as e\ndef work(*arguments):\n    {mishap}\ne.write_example = work"
    )
    assert finish(start(tmp_path, "new", "job", first=first))[0] == 130


def test_ctrl_c_in_mid_write_leaves_the_old_file_and_nothing_else(job):
    before = files(job)
    assert finish(start(job, *SIMULATE, first=IN_MID_WRITE.format("SIGINT")))[0] == 130
    assert files(job) == before


def test_a_kill_in_mid_write_leaves_the_old_file_and_the_next_run_works(job, monkeypatch):
    before = files(job)
    assert finish(start(job, *SIMULATE, first=IN_MID_WRITE.format("SIGKILL")))[0] == -signal.SIGKILL
    (scratch,) = files(job).keys() - before.keys()
    assert scratch.startswith(".series.nc.")
    assert files(job).items() > before.items()
    monkeypatch.chdir(job)
    assert leeside(*SIMULATE, "--first-seed", 5).status == 0
    assert xr.load_dataset("series.nc")["seed"] == [5]


@pytest.mark.parametrize(
    ("command", "room"),
    [
        (["vessel", "vessel.toml", "--set", "loading.roll_damping_ratio=0.2", "-o", "vessel.nc"], 50_000),
        (["limits", "lift.toml", "--set", "limits.tp_s=[11]", "-o", "limits.csv"], 50),
    ],
    ids=["database", "table"],
)
def test_a_full_disk_is_named_and_leaves_the_old_file(job, tmp_path, monkeypatch, command, room):
    """No file may grow past `room` bytes, so writes fail half way, those of the caches too."""
    monkeypatch.chdir(shutil.copytree(job, tmp_path / "compiles the kernels"))
    assert leeside(*command).status == 0
    before = files(job)
    status, _, errors = finish(start(job, *command, first=FULL_DISK.format(room)))
    assert status == 2
    assert f"{command[-1]}: cannot be written" in errors
    assert files(job) == before


def test_two_runs_share_a_folder(job):
    """Both build the same databases, find the same cells and write the same results, at the same time."""
    shutil.rmtree(job / ".leeside")
    command = "limits", "lift.toml", "-o", "results/limits.nc", "--set", "vessel=vessel.toml", "--workers", 1, "--json"
    ends = [finish(process) for process in [start(job, *command, first=IN_A_SCRIPT) for _ in range(2)]]
    assert [status for status, _, _ in ends] == [0, 0], ends
    one, other = (json.loads(output)["limits"] for _, output, _ in ends)
    assert one == other
    stored = {file.name: xr.load_dataset(file, decode_timedelta=False) for file in job.glob("*/*.nc")}
    assert stored.keys() == {"limits.nc", "payload.nc", "vessel.nc"}
    assert stored["limits.nc"]["hs"].values.ravel().tolist() == [cell["hs_m"] for cell in one]
    assert not list(job.rglob("*.part"))
