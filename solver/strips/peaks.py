"""Peaks of loads that are briefer than a step could resolve.

A load is smoothed by two equal lags in a row. A lasting load passes whole, and a sudden impulse I peaks at I/0.1 s.
"""

import math
from typing import NamedTuple

import numpy as np

from leeside.jit import subkernel
from leeside.solver.model import Record, Records

SMOOTHING = 0.1  # s
LAG = SMOOTHING / math.e
SMOOTHED = [("lagged", "f8"), ("smoothed", "f8"), ("least", "f8"), ("greatest", "f8")]
# Of a part: its upward force in this step, and when it last had one. An impact ends with a pause of SMOOTHING.
# SMOOTHED comes last, since numba warns of a record that starts as another does.
SLAM = np.dtype([("force", "f8"), ("time", "f8"), ("impulse", "f8"), ("greatest_impulse", "f8"), *SMOOTHED])


class Elapsed(NamedTuple):
    time: float
    decay: float  # of one lag in that time


@subkernel
def after(time: float) -> Elapsed:
    return Elapsed(time, math.exp(-time / LAG))


@subkernel
def smooth(load: Record, value: float, elapsed: Elapsed) -> None:
    """Follow a constant `value` exactly."""
    first, second, lags, decay = load.lagged - value, load.smoothed - value, elapsed.time / LAG, elapsed.decay
    load.lagged, load.smoothed = value + first * decay, value + (second + first * lags) * decay
    extreme = load.smoothed
    if (first - second) * (load.lagged - load.smoothed) < 0:  # it turned on the way
        extreme = value + first * math.exp(second / first - 1)
    load.least, load.greatest = min(load.least, extreme, load.smoothed), max(load.greatest, extreme, load.smoothed)


@subkernel
def keep_slams(slams: Records, time: float, step: float) -> None:
    """At the end of a step, in which the strips have added their slamming forces to their parts'."""
    elapsed = after(step)
    for part in range(len(slams)):
        slam = slams[part]
        if slam.force > 0:
            pause = time - slam.time - step
            if pause > step / 2:
                smooth(slam, 0.0, after(pause))
            smooth(slam, slam.force, elapsed)
            if slam.lagged > slam.greatest:  # the peak that follows even if the force ends here
                slam.greatest = max(slam.greatest, slam.lagged * math.exp(slam.smoothed / slam.lagged - 1))
            slam.time, slam.impulse = time, slam.impulse * (pause < SMOOTHING) + slam.force * step
            slam.greatest_impulse = max(slam.greatest_impulse, slam.impulse)
        slam.force = 0.0
