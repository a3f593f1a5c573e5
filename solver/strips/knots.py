"""The wave at a pack's strips between sweeps.

Each sweep reads the wave where the strips will be at the next, if they keep their speed. Between sweeps the wave
follows the parabola through that knot and the two before. Over 0.16 s, that errs by 0.03% of a 6 s wave.
"""

from typing import NamedTuple

from leeside.jit import subkernel
from leeside.solver.bodies.rigid import Pose
from leeside.solver.model import Record, Records
from leeside.solver.simd.branches import seldom
from leeside.solver.simd.lane_records import LaneRecord, in_lanes, lane_dtype
from leeside.solver.simd.lanes import WIDTH, Lanes, any_lane, first_lanes, spread, where
from leeside.solver.strips.wetting import height_of
from leeside.solver.waves.kinematics import Waves, flow_at, on_surface, stretched_level, surface_at, under
from leeside.vectors import Vec, add, dot, scale, subtract, to_earth

# A can's `column` has the vertical acceleration at the top of its water, half way down and at its mouth.
KNOT = lane_dtype("elevation", "mouth_speed", vectors=("velocity", "acceleration", "column"))
BEFORE, NOW, AHEAD = 0, 1, 2


class Water(NamedTuple):
    """At a pack's strips, in the middle of a step."""

    elevation: Lanes
    depth: Lanes  # of their centres
    weights: Vec  # of the knots
    elapsed: float  # since the pack's last sample


@subkernel
def depth_below(elevation: Lanes, pose: Pose, strips: LaneRecord) -> Lanes:
    """Of the strips' centres."""
    return elevation - (pose.centre[2] + dot(pose.rotation[2], strips.centre))


@subkernel
def _half_height(pose: Pose, strips: LaneRecord) -> Lanes:
    return height_of(strips, dot(pose.rotation[2], strips.axis)).whole / 2


@subkernel
def _read_surface(waves: Waves, strips: LaneRecord, pose: Pose, knot: Record) -> None:
    x, y, _ = add(pose.centre, to_earth(pose.rotation, strips.centre))
    in_lanes(knot).elevation = surface_at(waves, pose.instant, on_surface(waves.grid, x, y), first_lanes(WIDTH))


@subkernel
def _read_flow(waves: Waves, strips: LaneRecord, pose: Pose, knot: Record, water_depth: float) -> Lanes:
    """Return how far the wet strips lie outside the wave's grid."""
    elevation, (x, y, z) = in_lanes(knot).elevation, add(pose.centre, to_earth(pose.rotation, strips.wave_point))
    places = under(waves.grid, on_surface(waves.grid, x, y), stretched_level(z, elevation, water_depth))
    in_lanes(knot).velocity, in_lanes(knot).acceleration = flow_at(waves, pose.instant, places, first_lanes(WIDTH))
    if not any_lane(places.overrun > 0):
        return places.overrun
    seldom()
    cover = depth_below(elevation, pose, strips) + max(strips.reach, _half_height(pose, strips))
    return where(cover > 0, places.overrun, 0.0)


@subkernel
def advance_surface(waves: Waves, strips: LaneRecord, poses: tuple[Pose, Pose], knots: Records, is_new: bool) -> None:
    """`poses` are those of now and the next sweep. Without earlier knots, the wave follows a straight line."""
    before, now, ahead = in_lanes(knots[BEFORE]), in_lanes(knots[NOW]), in_lanes(knots[AHEAD])
    before.elevation, now.elevation = now.elevation, ahead.elevation
    for knot in range(NOW if is_new else AHEAD, AHEAD + 1):
        _read_surface(waves, strips, poses[knot - NOW], knots[knot])
    if is_new:
        seldom()
        before.elevation = 2 * now.elevation - ahead.elevation


@subkernel
def advance_flow(
    waves: Waves, strips: LaneRecord, poses: tuple[Pose, Pose], knots: Records, is_new: bool, depth: float
) -> Lanes:
    """The same for the flow, in water of that depth. Return how far the wet strips will lie outside the wave's grid."""
    before, now, ahead, overrun = in_lanes(knots[BEFORE]), in_lanes(knots[NOW]), in_lanes(knots[AHEAD]), spread(0.0)
    before.velocity, before.acceleration = now.velocity, now.acceleration
    now.velocity, now.acceleration = ahead.velocity, ahead.acceleration
    for knot in range(NOW if is_new else AHEAD, AHEAD + 1):
        overrun = _read_flow(waves, strips, poses[knot - NOW], knots[knot], depth)
    if is_new:
        seldom()
        before.velocity = subtract(scale(2.0, now.velocity), ahead.velocity)
        before.acceleration = subtract(scale(2.0, now.acceleration), ahead.acceleration)
    return overrun


@subkernel
def knot_weights(share: float) -> Vec:
    """Lagrange's, at a share of the time from the last sweep to the next."""
    return share * (share - 1) / 2, 1 - share * share, share * (share + 1) / 2


@subkernel
def elevation_between(knots: Records, weights: Vec) -> Lanes:
    before, now, ahead = in_lanes(knots[BEFORE]), in_lanes(knots[NOW]), in_lanes(knots[AHEAD])
    return dot(weights, (before.elevation, now.elevation, ahead.elevation))


@subkernel
def _blend(weights: Vec, before: Vec, now: Vec, ahead: Vec) -> Vec:
    return add(add(scale(weights[BEFORE], before), scale(weights[NOW], now)), scale(weights[AHEAD], ahead))


@subkernel
def flow_between(knots: Records, weights: Vec) -> tuple[Vec, Vec]:
    """The water's velocity and acceleration."""
    before, now, ahead = in_lanes(knots[BEFORE]), in_lanes(knots[NOW]), in_lanes(knots[AHEAD])
    velocity = _blend(weights, before.velocity, now.velocity, ahead.velocity)
    return velocity, _blend(weights, before.acceleration, now.acceleration, ahead.acceleration)


@subkernel
def column_between(knots: Records, weights: Vec) -> tuple[Vec, Lanes]:
    before, now, ahead = in_lanes(knots[BEFORE]), in_lanes(knots[NOW]), in_lanes(knots[AHEAD])
    speed = dot(weights, (before.mouth_speed, now.mouth_speed, ahead.mouth_speed))
    return _blend(weights, before.column, now.column, ahead.column), speed
