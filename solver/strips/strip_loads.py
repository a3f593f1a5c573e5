"""A pack of strips in the wave: how wet each is, and the sum of the water's forces on it."""

from typing import NamedTuple

from leeside.jit import subkernel
from leeside.solver.bodies.rigid import Motion, rising_speed
from leeside.solver.simd.branches import seldom
from leeside.solver.simd.lane_records import in_lanes
from leeside.solver.simd.lanes import WIDTH, Lanes, any_lane, in_lane, spread, where
from leeside.solver.strips.cans import Air, Surface, with_chambers
from leeside.solver.strips.knots import Water, flow_between
from leeside.solver.strips.morison import added_mass_force, drag_force, exit_force, pressure_force
from leeside.solver.strips.special_strips import meet_water, spread_impacts, swing_shares
from leeside.solver.strips.trends import NEAR_SURFACE, is_held
from leeside.solver.strips.wet_bodies import WetBodies
from leeside.solver.strips.wetting import Height, Wetting, height_of, wetting_at
from leeside.solver.waves.kinematics import Waves
from leeside.vectors import Vec, add, cross, dot, scale, subtract, to_body


class Sample(NamedTuple):
    force: Vec
    moment: Vec  # about the strips' centres
    share: Lanes  # of the added mass
    slammed: bool


@subkernel
def _report_slam(wet: WetBodies, pack: int, motion: Motion) -> bool:
    """Add the last step's force to the parts', now that its mean speed is known. Say whether there was any."""
    state = in_lanes(wet.states[pack])
    if not any_lane(state.slam_rate > 0):
        return False
    seldom()
    rising = rising_speed(motion, in_lanes(wet.packs.lanes[pack]).centre)
    force = state.slam - state.slam_rate / 2 * (rising - state.rising)
    for lane in range(WIDTH):
        wet.slams[wet.packs.parts[pack, lane]].force += in_lane(force, lane)
    return True


@subkernel
def _slamming_force(
    wet: WetBodies,
    pack: int,
    motion: Motion,
    shares: tuple[Lanes, Lanes],
    water_speed: Lanes,
    elapsed: float,
) -> Vec:
    """The impulse (water met) x (vertical velocity), spread over the step. Added mass that is lost gives none.

    With the velocities at the step's start, (M + A) v is conserved exactly, however fast A grows. `shares` are those
    of the added mass by depth and by amplitude.
    """
    strips, state, past = in_lanes(wet.packs.lanes[pack]), in_lanes(wet.states[pack]), wet.trends.past[pack]
    up, is_wet, gained = motion.pose.rotation[2], shares[0] > 0, (shares[0] - state.wet_share) * shares[1]
    state.met = where(is_wet, state.met if motion.step > 0 else strips.vertical_added_mass, 0.0)
    is_entering = (strips.slam_area > 0) & is_wet & (state.met < 0.999 * strips.vertical_added_mass)
    is_gaining = (strips.slam_area == 0) & (gained > 0)
    if motion.step == 0 or not any_lane(is_entering | is_gaining):
        state.slam = state.slam_rate = spread(0.0)
        return scale(spread(0.0), up)
    state.rising = rising_speed(motion, strips.centre)
    speed = water_speed - state.rising
    rate = where(is_gaining, gained * (1 / (elapsed if is_held(past) else motion.step)), 0.0)
    per_speed = added_mass_force(strips, rate, up)
    if any_lane(is_entering):
        seldom()
        mass, past.zone = meet_water(wet, pack, is_entering, speed, motion.step), NEAR_SURFACE
        per_speed = add(per_speed, scale(mass / motion.step, up))
    is_first = (is_entering | is_gaining) & (state.wet_share == 0) & (strips.vertical_added_mass > 0)
    state.peak_speed = where(is_first, max(state.peak_speed, speed), state.peak_speed)
    state.slam = dot(up, per_speed) * speed
    state.slam_rate = spread(0.0) if is_held(past) else dot(up, per_speed)  # a held pack's gain is too gentle to count
    return scale(speed, per_speed)


@subkernel
def sample_pack(waves: Waves, wet: WetBodies, pack: int, motion: Motion, water: Water) -> Sample:
    strips, ambient, rotation = in_lanes(wet.packs.lanes[pack]), wet.ambient, motion.pose.rotation
    flow, up = flow_between(wet.knots[pack], water.weights), rotation[2]
    swing, acceleration = cross(motion.spin, strips.centre), to_body(rotation, flow[1])
    relative = subtract(to_body(rotation, add(flow[0], motion.current)), add(motion.velocity, swing))
    state, nothing = in_lanes(wet.states[pack]), spread(0.0)
    surface = Surface(water.depth, flow[0][2] - motion.step / 2 * flow[1][2], flow[1][2])
    has_cans, air, drive = any_lane(strips.column_length > 0), Air(nothing, nothing, nothing), acceleration
    if has_cans:
        surface, air = with_chambers(wet, pack, motion, water, surface)
        drive = add(acceleration, scale(surface.drive - flow[1][2], up))
    is_near = any_lane(2 * surface.depth < strips.span)  # or else it is all under water, however it lies
    height = height_of(strips, dot(up, strips.axis)) if is_near else Height(strips.span, nothing)
    wetting = wetting_at(strips, wet.depth_table, wet.segments[pack], surface.depth, height)
    if motion.step > 0 and any_lane(strips.flat_jump > 0):
        spread_out = spread_impacts(waves, wet, pack, motion.pose, surface.depth, wetting.added_mass)
        wetting = Wetting(wetting.volume, spread_out, wetting.linear_drag, wetting.quadratic_drag)
    mass_share = drag_share = spread(1.0)
    if any_lane(strips.amplitude_count > 0):
        seldom()
        mass_share, drag_share = swing_shares(wet, pack, relative, water.elapsed)

    share = wetting.added_mass * mass_share
    force = pressure_force(ambient.density * strips.volume * wetting.volume, ambient.gravity, up, acceleration)
    force = add(force, added_mass_force(strips, share, subtract(drive, cross(motion.spin, swing))))
    force = add(force, drag_force(strips, wetting.linear_drag * drag_share, wetting.quadratic_drag, relative))
    if any_lane(water.depth < strips.exit_depth):
        force = add(force, exit_force(strips, wetting, water.depth, up, relative))
    shares = wetting.added_mass, mass_share
    slammed = _report_slam(wet, pack, motion)
    slamming = _slamming_force(wet, pack, motion, shares, surface.speed, water.elapsed)
    state.wet_share, state.depth = wetting.added_mass, surface.depth
    force, moment = add(force, slamming), scale(nothing, up)
    if has_cans:
        share, lift = share + air.share, scale(air.force, up)
        force, moment = add(force, lift), cross(scale(air.arm, strips.axis), lift)
    return Sample(force, moment, share, slammed)
