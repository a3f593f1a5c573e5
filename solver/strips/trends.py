"""Every few steps a sweep samples all packs of strips. Between sweeps, only those near the surface are sampled.

The force on a strip well under water is smooth, so the sum over those follows the parabola through three sweeps.
"""

from typing import NamedTuple

import numpy as np

from leeside.conventions import Floats, Integers
from leeside.jit import subkernel
from leeside.solver.model import Record, Records
from leeside.solver.simd.lane_records import LaneRecord
from leeside.solver.simd.lanes import Lanes, any_lane
from leeside.solver.strips.wetting import height_of
from leeside.vectors import Vec, add, dot, scale, take

LONGEST_HOLD = 0.16  # s. The parabola then errs by 0.2% of a 6 s force
MOST_HELD_STEPS = 8
COVER = 0.4  # m: what an acceleration of 3 g adds in one hold to a strip's predicted depth
DRY, NEAR_SURFACE, CALM = 0, 1, 2

_UPRIGHT = 0.9  # the least vertical component of a wall's axis

# In steps. Without `holds_forces`, the sweeps only read the wave, and every step samples every wet pack.
_CLOCK = np.dtype([("hold", "i8"), ("since_sweep", "i8"), ("is_running", "i8"), ("holds_forces", "i8")])
_PAST = np.dtype(
    [
        ("time", "f8"),  # of the last sample
        ("zone", "i8"),  # until the next sweep
        ("has_flow", "i8"),  # whether the last sweep read the flow
        ("is_aloft", "i8"),  # whether it did not even read the surface
        ("calm_sweeps", "i8"),
        ("load", "f8", 6),  # the force and moment at the last sweep
        ("change", "f8", 6),
    ]
)


class Trends(NamedTuple):
    clock: Records  # one record
    active: Integers  # the packs that every step samples. Each body's start at the place of its first pack
    active_stop: Integers  # of each body
    past: Records  # of each pack
    differences: Floats  # (body, order, 6): the held packs' force and moment, and their two backward differences


def start_trends(body_count: int, pack_count: int, held_steps: int, holds_forces: bool) -> Trends:
    return Trends(
        np.array([(held_steps, 0, False, holds_forces)], _CLOCK),
        np.zeros(pack_count, np.int64),
        np.zeros(body_count, np.int64),
        np.zeros(pack_count, _PAST),
        np.zeros((body_count, 3, 6)),
    )


@subkernel
def zone_of(strips: LaneRecord, depths: tuple[Lanes, Lanes], up: Vec) -> int:
    """Where a pack lies between its strips' depths now and at the next sweep, and so how often it must be sampled."""
    if not any_lane(min(depths[0], depths[1]) <= max(strips.span / 2, strips.settled_depth) + COVER):
        return CALM
    axis_up = dot(up, strips.axis)
    half_height = height_of(strips, axis_up).whole / 2
    may_be_wet = max(depths[0], depths[1]) >= -max(strips.reach, half_height) - COVER
    may_be_rough = min(depths[0], depths[1]) <= max(half_height, strips.settled_depth) + COVER
    if any_lane(may_be_wet & may_be_rough & (strips.is_wall * abs(axis_up) < _UPRIGHT)):
        return NEAR_SURFACE
    return CALM if any_lane(may_be_wet) else DRY


@subkernel
def is_held(past: Record) -> bool:
    return past.calm_sweeps >= 3


@subkernel
def start_sweep(trends: Trends, body: int, first_pack: int) -> None:
    trends.active_stop[body] = first_pack
    for order in range(3):
        for column in range(6):
            trends.differences[body, order, column] = 0.0


@subkernel
def sort_pack(trends: Trends, body: int, pack: int, zone: int, force: Vec, moment: Vec) -> None:
    """After a sweep's sample: hold a calm pack, pass over a dry one, and list the others."""
    past, load = trends.past[pack], force + moment
    past.calm_sweeps = past.calm_sweeps + 1 if zone == CALM and trends.clock[0].holds_forces else 0
    for column in range(6):
        change = load[column] - past.load[column]
        if is_held(past):
            trends.differences[body, 0, column] += load[column]
            trends.differences[body, 1, column] += change
            trends.differences[body, 2, column] += change - past.change[column]
        past.load[column], past.change[column] = load[column], change
    if zone != DRY and not is_held(past):
        trends.active[trends.active_stop[body]] = pack
        trends.active_stop[body] += 1


@subkernel
def held_load(differences: Floats, share: float, start: int) -> Vec:
    """The held packs' force (from 0) or moment (from 3) at a share of the hold, by Newton's backward formula."""
    slope = add(take(differences[1], start), scale((share + 1) / 2, take(differences[2], start)))
    return add(take(differences[0], start), scale(share, slope))
