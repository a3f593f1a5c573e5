"""A 600 s realisation on one thread: the example's lift against a simpler run of MoorDyn.

Ours has the vessel, the shielded wave, slamming, a check for strikes and a 60 s start-up, and its time includes
each seed's wave synthesis. MoorDyn's has 80 strips on four slings, a hook and a wire in waves, with no vessel and no
slamming. The work that all seeds of a study share, and compilation, are not timed. The two runs are of different
systems, so their results are not compared here: tests/coupling/test_consistency_with_moordyn.py does that.
"""

import argparse
import os
import runpy
import tempfile
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

from apart import run_apart

PEER = Path(__file__).resolve().parents[2] / "shared" / "cases" / "moordyn_lift.py"
REQUIRED_RATIO = 25.0
PEER_RUNS = 5
ROUNDS = 5  # of both in turn, since a host's speed drifts. The median counts


@cache
def prepared_example(folder: Path) -> Any:
    from leeside.coupling.example import write_example
    from leeside.coupling.lift import load_lift
    from leeside.coupling.operation.prepared import prepare

    return prepare(load_lift(write_example(folder)))


def run_leeside(folder: Path, seeds: int) -> None:
    prepared = prepared_example(folder)
    for seed in range(1, seeds + 1):
        prepared.run(prepared.lift.case.sea, seed)


def run_moordyn(folder: Path, count: int) -> None:
    with Path(os.devnull).open("w") as silence:  # it prints a great deal, from C
        for stream in (1, 2):
            os.dup2(silence.fileno(), stream)
    for _ in range(count):
        runpy.run_path(str(PEER))["run"](folder)


def main(arguments: Sequence[str] | None = None) -> float:
    """Print the times, and return their ratio."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=50)
    seeds = parser.parse_args(arguments).seeds
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        run_apart(run_leeside, (folder, 0))  # builds the databases, whose memory is not a realisation's
        jobs = (run_leeside, seeds), (run_moordyn, PEER_RUNS)
        rounds = [[run_apart(work, (folder, count), (folder, 1)) for work, count in jobs] for _ in range(ROUNDS)]
    us, peer = (sorted(runs, key=lambda run: run.seconds)[ROUNDS // 2] for runs in zip(*rounds, strict=True))
    ours, theirs = us.seconds / seeds, peer.seconds / PEER_RUNS
    print(f"Lift job: 600 s at 0.02 s, mean of {seeds} seeds")
    print(f"  Leeside {us._replace(seconds=ours)}; MoorDyn {peer._replace(seconds=theirs)}")
    print(f"  Ratio {theirs / ours:.1f} (required: {REQUIRED_RATIO:g})")
    return theirs / ours


if __name__ == "__main__":
    raise SystemExit(bool(main() < REQUIRED_RATIO))
