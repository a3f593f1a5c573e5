"""The cans of a pack in the wave: what drives their water, and what it and their air do to the roofs."""

from typing import NamedTuple

from leeside.jit import subkernel
from leeside.solver.bodies.rigid import Motion, Pose, rising_speed
from leeside.solver.model import Record
from leeside.solver.simd.branches import seldom
from leeside.solver.simd.lane_records import in_lanes
from leeside.solver.simd.lanes import WIDTH, Lanes, any_lane, in_lane, store, where
from leeside.solver.strips.chamber import (
    LEAST_UPRIGHT,
    Inflow,
    Roof,
    advance_chambers,
    height_after,
    leave_open,
    roof_force,
)
from leeside.solver.strips.knots import AHEAD, BEFORE, NOW, Water, column_between
from leeside.solver.strips.peaks import after, smooth
from leeside.solver.strips.trends import NEAR_SURFACE
from leeside.solver.strips.wet_bodies import WetBodies
from leeside.solver.waves.kinematics import Waves, flow_at, on_surface, stretched_level, under
from leeside.vectors import add, dot, scale, subtract, to_earth


class Surface(NamedTuple):
    """The water that meets each strip: the wave's, or a column's."""

    depth: Lanes
    speed: Lanes  # upwards, at the step's start
    drive: Lanes  # its acceleration upwards


class Air(NamedTuple):
    """What the air in a can does to its roof."""

    force: Lanes  # upwards
    share: Lanes  # of the strip's added mass, which it adds in this step
    arm: Lanes  # along the axis, from the roof to where the force acts


@subkernel
def _read_columns(waves: Waves, wet: WetBodies, pack: int, pose: Pose, knot: Record, duration: float) -> None:
    """For the pose that the pack will have after this duration."""
    strips, cans, elevation = in_lanes(wet.packs.lanes[pack]), in_lanes(wet.chambers[pack]), in_lanes(knot).elevation
    x, y, z = add(pose.centre, to_earth(pose.rotation, strips.centre))
    top, mouth = min(z + height_after(cans, duration), elevation), z - cans.length * dot(pose.rotation[2], strips.axis)
    above = on_surface(waves.grid, x, y)
    for node in range(3):
        places = under(waves.grid, above, stretched_level(top + node / 2 * (mouth - top), elevation, wet.ambient.depth))
        velocity, acceleration = flow_at(waves, pose.instant, places, cans.length > 0)
        in_lanes(knot).mouth_speed = velocity[2]
        store(knot.column, node * WIDTH, acceleration[2])


@subkernel
def advance_columns(waves: Waves, wet: WetBodies, pack: int, poses: tuple[Pose, Pose], is_new: bool) -> None:
    """As `advance_flow`, along the water in the pack's cans."""
    knots = wet.knots[pack]
    before, now, ahead = in_lanes(knots[BEFORE]), in_lanes(knots[NOW]), in_lanes(knots[AHEAD])
    before.column, before.mouth_speed = now.column, now.mouth_speed
    now.column, now.mouth_speed = ahead.column, ahead.mouth_speed
    for knot in range(NOW if is_new else AHEAD, AHEAD + 1):
        pose = poses[knot - NOW]
        _read_columns(waves, wet, pack, pose, knots[knot], pose.instant.time - poses[0].instant.time)
    if is_new:
        seldom()
        before.column = subtract(scale(2.0, now.column), ahead.column)
        before.mouth_speed = 2 * now.mouth_speed - ahead.mouth_speed


@subkernel
def _keep_pressures(wet: WetBodies, pack: int, pressures: Lanes, duration: float) -> None:
    """Those at rest, of no duration, are where the smoothing starts."""
    elapsed = after(duration)
    for lane in range(WIDTH):
        if wet.chambers[pack].length[lane] > 0:
            kept, pressure = wet.roof_pressures[wet.can_of[wet.packs.strips[pack, lane]]], in_lane(pressures, lane)
            if duration > 0:
                smooth(kept, pressure, elapsed)
            else:
                kept.lagged = kept.smoothed = pressure


@subkernel
def with_chambers(wet: WetBodies, pack: int, motion: Motion, water: Water, surface: Surface) -> tuple[Surface, Air]:
    """Advance the pack's cans. One whose water is off its roof keeps the pack at the surface."""
    strips, cans, last = in_lanes(wet.packs.lanes[pack]), in_lanes(wet.chambers[pack]), in_lanes(wet.states[pack])
    up, step, speed = motion.pose.rotation[2], motion.step, surface.speed
    level, upright = motion.pose.centre[2] + dot(up, strips.centre), dot(up, strips.axis)
    roof = Roof(level, rising_speed(motion, strips.centre), upright, water.elevation, last.wet_share)
    if step > 0:
        force = roof_force(cans, roof, last.share * strips.added_mass_along, last.slam, water.elapsed)
        _keep_pressures(wet, pack, force / cans.area, water.elapsed)
    is_open = (cans.length == 0) | (upright < LEAST_UPRIGHT) | (surface.depth <= -cans.length * upright)
    if any_lane(where(is_open, 0.0, 1.0) > 0):
        (at_top, at_middle, at_mouth), at_inlet = column_between(wet.knots[pack], water.weights)
        speed = advance_chambers(cans, Inflow(at_top, at_middle, at_mouth, at_inlet), step, roof, wet.ambient)
    leave_open(cans, is_open, roof, surface.speed, surface.drive)
    if step == 0:
        seldom()
        _keep_pressures(wet, pack, cans.excess, 0.0)
    if any_lane(where(is_open, 0.0, cans.seat - cans.height) > 0):
        wet.trends.past[pack].zone = min(wet.trends.past[pack].zone, NEAR_SURFACE)
    area = cans.dry_share * cans.area
    share = where(is_open, 0.0, area * cans.impedance * step / strips.added_mass_along)
    arm = where(is_open, 0.0, (cans.height + min(water.elevation - level, 0.0)) * 0.5 / upright)
    inside = Surface(where(is_open, surface.depth, cans.height), where(is_open, surface.speed, speed), cans.drive)
    return inside, Air(area * cans.excess, share, arm)
