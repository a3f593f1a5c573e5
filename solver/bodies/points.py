"""Points, where movers meet lines. Lines run in packs of eight, and each mover has its point of a line in that lane."""

import numpy as np

from leeside.conventions import Floats
from leeside.jit import subkernel
from leeside.solver.layout import Layout
from leeside.solver.model import LiftSystem, Record, Records
from leeside.solver.simd.lane_records import LaneRecord, in_lanes, lane_dtype
from leeside.solver.simd.lanes import WIDTH, aligned_zeros, load, spread
from leeside.solver.simd.matrices import summed
from leeside.vectors import ZERO, Vec, add, cross, scale

# The sign is -1 at a line's first end, 1 at its second, and 0 where it does not end on this mover. The arm is from the
# mover's origin, in earth axes. The speed is that at which a crane carries a point over the vessel.
_POINTS = lane_dtype("sign", "count", vectors=("at", "arm", "speed"))

Share = tuple[Vec, Vec]  # what one mover gives of the lines' spans, and of their rates of change


def start_points(system: LiftSystem) -> Records:
    """(mover, pack of lines)."""
    points = aligned_zeros((len(Layout.of(system).movers), -(-len(system.lines) // WIDTH)), _POINTS)
    pack, lane = np.divmod(np.arange(len(system.lines)), WIDTH)
    for ends, sign in zip(system.points[system.lines["ends"].T], (-1, 1), strict=True):
        points["sign"][ends["mover"], pack, lane], points["at"][ends["mover"], pack, :, lane] = sign, ends["at"]
    points["count"] = np.abs(points["sign"]).sum(axis=-1, keepdims=True)
    return points


@subkernel
def is_used(points: Record) -> bool:
    """Whether any line of the pack ends on the mover."""
    return bool(points["count"][0] > 0)


@subkernel
def share_of(points: LaneRecord, origin: Vec, arm: Vec, velocity: Vec) -> Share:
    points.arm = arm
    return scale(points.sign, add(origin, arm)), scale(points.sign, velocity)


@subkernel
def _pull_on(points: LaneRecord, pulls: Floats, pack: int) -> Vec:
    first = 3 * WIDTH * pack
    return scale(-points.sign, (load(pulls, first), load(pulls, first + WIDTH), load(pulls, first + 2 * WIDTH)))


@subkernel
def load_on(points: Records, pulls: Floats) -> tuple[Vec, Vec]:
    """The lines' force and moment on a mover, in earth axes. `pulls` (pack, xyz, lane) are on their first ends."""
    force = moment = scale(spread(0.0), ZERO)
    for pack in range(len(points)):
        if is_used(points[pack]):
            own = in_lanes(points[pack])
            pull = _pull_on(own, pulls, pack)
            force, moment = add(force, pull), add(moment, cross(own.arm, pull))
    return summed(force), summed(moment)
