"""The models that only some strips have, a lane at a time: cans, flat faces, KC tables, slamming coefficients."""

from typing import NamedTuple

from leeside.jit import subkernel
from leeside.solver.bodies.rigid import Motion, Pose
from leeside.solver.model import Record
from leeside.solver.simd.lane_records import in_lanes
from leeside.solver.simd.lanes import WIDTH, Lanes, Mask, any_lane, holds_in, in_lane, spread, with_lane
from leeside.solver.strips.amplitude import amplitude_shares, follow_swing
from leeside.solver.strips.chamber import (
    LEAST_UPRIGHT,
    Inflow,
    Roof,
    advance_chamber,
    height_after,
    keep_pressure,
    leave_open,
)
from leeside.solver.strips.knots import AHEAD, BEFORE, NOW, Water, column_between
from leeside.solver.strips.peaks import after
from leeside.solver.strips.slamming import mass_met
from leeside.solver.strips.trends import NEAR_SURFACE
from leeside.solver.strips.wet_bodies import WetBodies
from leeside.solver.waves.kinematics import Waves, flow_at, on_surface, stretched_level, surface_at, under
from leeside.vectors import Vec, add, cross, dot, scale, subtract, take, to_earth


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
    strips, elevation = in_lanes(wet.packs.lanes[pack]), in_lanes(knot).elevation
    (x, y, z), is_can, height = (
        add(pose.centre, to_earth(pose.rotation, strips.centre)),
        strips.column_length > 0,
        spread(0.0),
    )
    for lane in range(WIDTH):
        if holds_in(is_can, lane):
            index = wet.packs.strips[pack, lane]
            seat = wet.depth_table[wet.strips[index].table_stop - 1].depth
            height = with_lane(height, lane, height_after(wet.chambers[wet.chamber_of[index]], seat, duration))
    top, mouth = min(z + height, elevation), z - strips.column_length * dot(pose.rotation[2], strips.axis)
    above = on_surface(waves.grid, x, y)
    for node in range(3):
        places = under(waves.grid, above, stretched_level(top + node / 2 * (mouth - top), elevation, wet.ambient.depth))
        for lane in range(WIDTH):
            if holds_in(is_can, lane):
                velocity, acceleration = flow_at(waves, pose.instant, places, lane)
                knot.mouth_speed[lane], knot.column[node, lane] = velocity[2], acceleration[2]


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
        before.column = subtract(scale(2.0, now.column), ahead.column)
        before.mouth_speed = 2 * now.mouth_speed - ahead.mouth_speed


@subkernel
def with_chambers(wet: WetBodies, pack: int, motion: Motion, water: Water, surface: Surface) -> tuple[Surface, Air]:
    """Advance the pack's cans. One whose water is off its roof keeps the pack at the surface."""
    (depth, speed, drive), pose, last = surface, motion.pose, wet.states[pack]
    (at_top, at_middle, at_mouth), at_inlet = column_between(wet.knots[pack], water.weights)
    force = share = arm = spread(0.0)
    elapsed = after(water.elapsed)
    for lane in range(WIDTH):
        if wet.packs.lanes[pack].column_length[lane] > 0:
            index = wet.packs.strips[pack, lane]
            strip, state, up = wet.strips[index], wet.chambers[wet.chamber_of[index]], pose.rotation[2]
            centre, seat = take(strip.centre, 0), wet.depth_table[strip.table_stop - 1].depth
            roof = Roof(
                pose.centre[2] + dot(up, centre),
                dot(up, add(motion.start_velocity, cross(motion.start_spin, centre))),
                dot(up, take(strip.axis, 0)),
                seat,
                in_lane(water.elevation, lane),
                last.wet_share[lane],
            )
            if motion.step > 0:
                mass = last.share[lane] * strip.added_mass_along
                keep_pressure(state, strip, roof.speed, mass, last.slam[lane], elapsed)
            if roof.upright < LEAST_UPRIGHT or in_lane(depth, lane) <= -strip.column_length * roof.upright:
                leave_open(state, roof, in_lane(speed, lane), in_lane(drive, lane))
                continue
            wave = Inflow(
                in_lane(at_top, lane), in_lane(at_middle, lane), in_lane(at_mouth, lane), in_lane(at_inlet, lane)
            )
            column = advance_chamber(state, strip, wave, motion.step, roof, wet.ambient)
            depth, speed = with_lane(depth, lane, column.height), with_lane(speed, lane, column.speed)
            drive, force = with_lane(drive, lane, column.drive), with_lane(force, lane, column.air_force)
            share = with_lane(share, lane, column.air_mass / strip.added_mass_along)
            arm = with_lane(arm, lane, -column.air_depth / roof.upright)
            if column.height < seat:
                wet.trends.past[pack].zone = min(wet.trends.past[pack].zone, NEAR_SURFACE)
    return Surface(depth, speed, drive), Air(force, share, arm)


@subkernel
def _depth_across(waves: Waves, pose: Pose, centre: Vec, side: Vec) -> float:
    """By how much the depth below the surface differs between the ends of a side through `centre`."""
    x, y, z = add(pose.centre, to_earth(pose.rotation, add(centre, scale(with_lane(spread(0.5), 0, -0.5), side))))
    ends, difference = on_surface(waves.grid, x, y), 0.0
    for end in range(2):
        difference = surface_at(waves, pose.instant, ends, end) - in_lane(z, end) - difference
    return abs(difference)


@subkernel
def spread_impacts(waves: Waves, wet: WetBodies, pack: int, pose: Pose, depth: Lanes, share: Lanes) -> Lanes:
    """A flat face gains its `share` of added mass no faster than the water, sloping against it, can cross it."""
    strips, state = in_lanes(wet.packs.lanes[pack]), in_lanes(wet.states[pack])
    sunk = max(depth - state.depth, 0.0)
    is_sudden = (strips.flat_jump > 0) & (share - state.wet_share > strips.flat_slope * sunk)
    for lane in range(WIDTH if any_lane(is_sudden) else 0):
        if holds_in(is_sudden, lane):
            strip, height = wet.strips[wet.packs.strips[pack, lane]], 1e-9
            for way in range(2):
                side = strip.flat_size[0] * (1 - way), strip.flat_size[1] * way, 0.0
                height = max(height, _depth_across(waves, pose, take(strip.centre, 0), side))
            most = in_lane(state.wet_share, lane) + (strip.flat_jump / height + strip.flat_slope) * in_lane(sunk, lane)
            if most < in_lane(share, lane):
                share, wet.trends.past[pack].zone = with_lane(share, lane, most), NEAR_SURFACE
    return share


@subkernel
def swing_shares(wet: WetBodies, pack: int, velocity: Vec, elapsed: float) -> tuple[Lanes, Lanes]:
    """Shares of the added mass and the linear drag, by the amplitude of the relative `velocity`."""
    masses = drags = spread(1.0)
    for lane in range(WIDTH):
        if wet.packs.lanes[pack].amplitude_count[lane] > 0:
            index = wet.packs.strips[pack, lane]
            strip = wet.strips[index]
            speed = in_lane(dot(take(strip.swing_axis, 0), velocity), lane)
            amplitude, period = follow_swing(wet.swings[index], speed, elapsed)
            mass, drag = amplitude_shares(strip, wet.amplitude_table, amplitude, period)
            masses, drags = with_lane(masses, lane, mass), with_lane(drags, lane, drag)
    return masses, drags


@subkernel
def meet_water(wet: WetBodies, pack: int, is_entering: Mask, speed: Lanes, step: float) -> Lanes:
    """The mass that each strip with a slamming coefficient meets in this step."""
    state, masses = in_lanes(wet.states[pack]), spread(0.0)
    for lane in range(WIDTH):
        if holds_in(is_entering, lane):
            strip = wet.strips[wet.packs.strips[pack, lane]]
            mass = mass_met(strip, in_lane(state.met, lane), in_lane(speed, lane), step, wet.ambient)
            masses = with_lane(masses, lane, mass)
    state.met = state.met + masses
    return masses
