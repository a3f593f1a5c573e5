"""Whole commands beside their peers, from the start of Python to its exit, on one thread. It needs Linux or macOS.

`simulate` is a second run of one seed of the example, which builds and compiles nothing, against MoorDyn's run of the
lift job. `vessel` builds and writes the database of the vessel job's hull, periods and headings, against expert
Capytaine on the vessel job. The peers' times leave out their imports.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from apart import run_apart
from leeside.coupling.example import write_example
from leeside.waves import Water
from lift_job import run_moordyn
from vessel_job import HEADINGS, HULL, job_frequencies, load_surface, run_capytaine, warm_up

MOST_MOORDYN_RUNS, REQUIRED_RATIO = 1.2, 16.0
ROUNDS = {"simulate": 9, "vessel": 3}  # of which the median counts
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
VESSEL_FILE = """\
hull = {{mesh = '{mesh}', waterline_z_m = 0}}
loading = {{centre_of_gravity_m = [0.47, 0, 2], radii_of_gyration_m = [10, 39.2, 39.2], roll_damping_ratio = 0.05}}
waves = {{periods_s = {periods}, headings_deg = {headings}}}
"""


def command_seconds(*arguments: str | Path) -> float:
    """The processor time of a `leeside` command and of all that it starts, the system's share included."""
    before = os.times()
    command = [sys.executable, "-m", "leeside.cli", *arguments]
    environment = os.environ | ONE_THREAD | {"PYTHONDONTWRITEBYTECODE": ""}  # a warm command has its bytecode
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(done.stderr)
    after = os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system


def simulate(folder: Path) -> bool:
    """Print the times, and return whether they meet the target."""
    command = "simulate", write_example(folder), "--seeds", "1"
    command_seconds(*command)
    rounds = [
        (command_seconds(*command), run_apart(run_moordyn, (folder, 1), (folder, 1)).seconds)
        for _ in range(ROUNDS["simulate"])
    ]
    ours, theirs = map(statistics.median, zip(*rounds, strict=True))
    print("A whole warm `leeside simulate` of one seed")
    print(f"  Leeside {ours:.3g} s; MoorDyn {theirs:.3g} s")
    print(f"  It costs {ours / theirs:.2f} MoorDyn runs (allowed: {MOST_MOORDYN_RUNS:g})")
    return ours / theirs <= MOST_MOORDYN_RUNS


def vessel(folder: Path) -> bool:
    """The same. Each build has a folder of its own, where it finds no solution to reuse.

    A host's speed drifts, so there are builds both before and after the peer's long run.
    """
    omegas = job_frequencies(40)
    text = VESSEL_FILE.format(mesh=HULL, periods=(2 * np.pi / omegas).tolist(), headings=np.degrees(HEADINGS).tolist())

    def build(name: str, *options: str) -> float:
        (own := folder / name).mkdir()
        (own / "vessel.toml").write_text(text, encoding="utf-8")
        return command_seconds("vessel", own / "vessel.toml", "-o", own / "vessel.nc", *options)

    build("compiling", "--set", "waves.periods_s=[8]")
    job = load_surface(HULL, symmetric=True), Water(), omegas
    before = [build(f"before {number}") for number in range(ROUNDS["vessel"])]
    theirs = run_apart(run_capytaine, job, warm_up(*job)).seconds
    ours = statistics.median([*before, *(build(f"after {number}") for number in range(ROUNDS["vessel"]))])
    print("The whole `leeside vessel` command, with its file")
    print(f"  Leeside {ours:.3g} s; expert Capytaine {theirs:.3g} s")
    print(f"  Ratio {theirs / ours:.1f} (required: {REQUIRED_RATIO:g})")
    return theirs / ours >= REQUIRED_RATIO


def main(arguments: Sequence[str] | None = None) -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", choices=["simulate", "vessel"])
    job = simulate if parser.parse_args(arguments).command == "simulate" else vessel
    if hasattr(os, "sched_setaffinity"):  # a command starts a worker for each core that it may use
        os.sched_setaffinity(0, [max(os.sched_getaffinity(0))])
    with tempfile.TemporaryDirectory() as name:
        return job(Path(name))


if __name__ == "__main__":
    raise SystemExit(not main())
