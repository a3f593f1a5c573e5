"""The models that only some strips have, a lane at a time: flat faces, KC tables, slamming coefficients."""

from leeside.jit import subkernel
from leeside.solver.bodies.rigid import Pose
from leeside.solver.simd.branches import seldom
from leeside.solver.simd.lane_records import in_lanes
from leeside.solver.simd.lanes import WIDTH, Lanes, Mask, any_lane, first_lanes, holds_in, in_lane, spread, with_lane
from leeside.solver.strips.amplitude import amplitude_shares, follow_swing
from leeside.solver.strips.slamming import mass_met
from leeside.solver.strips.trends import NEAR_SURFACE
from leeside.solver.strips.wet_bodies import WetBodies
from leeside.solver.waves.kinematics import Waves, on_surface, surface_at
from leeside.vectors import Vec, add, dot, scale, take, to_earth


@subkernel
def _depth_across(waves: Waves, pose: Pose, centre: Vec, side: Vec) -> float:
    """By how much the depth below the surface differs between the ends of a side through `centre`."""
    x, y, z = add(pose.centre, to_earth(pose.rotation, add(centre, scale(with_lane(spread(0.5), 0, -0.5), side))))
    depth = surface_at(waves, pose.instant, on_surface(waves.grid, x, y), first_lanes(2)) - z
    return abs(in_lane(depth, 1) - in_lane(depth, 0))


@subkernel
def spread_impacts(waves: Waves, wet: WetBodies, pack: int, pose: Pose, depth: Lanes, share: Lanes) -> Lanes:
    """A flat face gains its `share` of added mass no faster than the water, sloping against it, can cross it."""
    strips, state = in_lanes(wet.packs.lanes[pack]), in_lanes(wet.states[pack])
    sunk = max(depth - state.depth, 0.0)
    is_sudden = (strips.flat_jump > 0) & (share - state.wet_share > strips.flat_slope * sunk)
    for lane in range(WIDTH if any_lane(is_sudden) else 0):
        if holds_in(is_sudden, lane):
            seldom()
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
