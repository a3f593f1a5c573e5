"""One real cell's study, repeated on other seeds. It tells a method that errs from a sample that is unusual.

Whole runs of yet other seeds, at three heights, give the share that breaks the criterion at any of the limits.
"""

import argparse
from collections.abc import Sequence

import numpy as np

from fresh_seeds import ACCEPTED
from leeside.coupling.lift import load_lift
from leeside.planning.limits import checked_rig
from leeside.planning.study.compute import found_cell
from leeside.planning.study.loads import with_loads
from leeside.planning.study.runners import Runner, local_runner
from leeside.planning.study.search import FIRST_TRIAL

APART = 10_000  # between the seeds of one study and those of the next
FIRST_REFERENCE_SEED = 2_000_001


def on_other_seeds(runner: Runner, shift: int) -> Runner:
    def submit(hs: float, tp: float, heading: float, seed: int, *more: object) -> object:
        return runner.submit(hs, tp, heading, seed + shift, *more)

    return Runner(submit, runner.threads)


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lift", help="a lift file without phases or cases of mass")
    parser.add_argument("tp", type=float)
    parser.add_argument("heading", type=float)
    parser.add_argument("--studies", type=int, default=30, help="the first has the usual seeds")
    parser.add_argument("--seeds", type=int, default=6000, help="whole runs at each of the three heights")
    parser.add_argument("--workers", type=int)
    options = parser.parse_args(arguments)
    lift, place = load_lift(options.lift, ["limits.precision_percent=5"]), (options.tp, options.heading)
    rig = checked_rig(lift).in_waves()
    watched, cells = with_loads(rig), []
    with local_runner(watched, options.workers) as runner:
        for study in range(options.studies):
            cells.append(cell := found_cell(rig, watched, on_other_seeds(runner, study * APART), FIRST_TRIAL, *place))
            seeds = cell.samples.shape[1]
            print(f"Hs {cell.hs:.2f} m ({cell.hs_low:.2f} to {cell.hs_high:.2f}) from {seeds} seeds", flush=True)
        limits, lows, highs = np.transpose([(cell.hs, cell.hs_low, cell.hs_high) for cell in cells])
        heights, row = np.linspace(limits.min(), limits.max(), 3), cells[0].governing
        bound, fresh = rig.bounds[row], range(FIRST_REFERENCE_SEED, FIRST_REFERENCE_SEED + options.seeds)
        shares = [np.mean(bound.sign * (runner.responses(*place, hs, fresh)[row] - bound.limit) > 0) for hs in heights]
    broken = np.exp(np.interp(limits, heights, np.log(shares)))
    true = np.interp(np.log(1 - lift.case.limits.probability), np.log(shares), heights)
    for share, hs in zip(shares, heights, strict=True):
        print(f"Whole runs break '{bound.name}' in {share:.1%} at {hs:.2f} m.")
    print(f"The true limit is {true:.3f} m. The studies give {limits.mean():.3f} m, and scatter by {limits.std():.3f}.")
    print(f"Their limits are broken in {broken.mean():.1%} of runs on average, and the first in {broken[0]:.1%}.")
    (least, most), above, below = ACCEPTED, np.sum(lows > true), np.sum(highs < true)
    print(f"Under {least:.0%}: {np.sum(broken < least)}. Over {most:.0%}: {np.sum(broken > most)}.")
    print(f"Intervals above the true limit: {above}. Below it: {below}.")


if __name__ == "__main__":
    main()
