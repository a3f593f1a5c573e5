"""The sum of the water's forces over a body's strips."""

from leeside.jit import subkernel
from leeside.solver.bodies.rigid import Motion, Pose
from leeside.solver.model import Records
from leeside.solver.simd.branches import seldom
from leeside.solver.simd.lane_records import LaneRecord, in_lanes
from leeside.solver.simd.lanes import Lanes, any_lane, load, spread, store, where
from leeside.solver.simd.matrices import invert_mass, sum_masses, summed
from leeside.solver.strips.cans import advance_columns
from leeside.solver.strips.knots import (
    AHEAD,
    NOW,
    Water,
    advance_flow,
    advance_surface,
    depth_below,
    elevation_between,
    knot_weights,
)
from leeside.solver.strips.part_forces import keep_sample
from leeside.solver.strips.peaks import keep_slams
from leeside.solver.strips.strip_loads import Sample, sample_pack
from leeside.solver.strips.trends import CALM, DRY, held_load, sort_pack, start_sweep, zone_of
from leeside.solver.strips.wet_bodies import WetBodies, take_on_water
from leeside.solver.waves.kinematics import Waves
from leeside.vectors import ZERO, Vec, add, cross, scale

_FASTEST_RISE = 10.0  # m/s, of the surface: twice that of a breaking wave of 15 m


@subkernel
def _floodwater_force(mass: Lanes, gravity: float, centre: Vec, motion: Motion) -> Vec:
    """Its weight and its centrifugal force."""
    return scale(-mass, add(scale(gravity, motion.pose.rotation[2]), cross(motion.spin, cross(motion.spin, centre))))


@subkernel
def _stays_aloft(strips: LaneRecord, knots: Records, poses: tuple[Pose, Pose]) -> bool:
    """Whether no wave can reach a pack by the next sweep. If so, its knots hold the highest that the sea can get."""
    crest = in_lanes(knots[AHEAD]).elevation + _FASTEST_RISE * (poses[1].instant.time - poses[0].instant.time)
    depth = depth_below(crest, poses[1], strips)
    if zone_of(strips, (depth, depth), poses[1].rotation[2]) != DRY:
        return False
    in_lanes(knots[AHEAD]).elevation = crest
    return True


@subkernel
def look_ahead(waves: Waves, wet: WetBodies, body: int, poses: tuple[Pose, Pose], is_new: bool) -> None:
    """Start a sweep: read the wave for each pack, and find its zone. The flow at a dry pack is not read."""
    start_sweep(wet.trends, body, wet.packs.first[body])
    for pack in range(wet.packs.first[body], wet.packs.first[body + 1]):
        strips, knots, past = in_lanes(wet.packs.lanes[pack]), wet.knots[pack], wet.trends.past[pack]
        if not (is_new or past.has_flow) and _stays_aloft(strips, knots, poses):
            past.is_aloft = True
            continue
        advance_surface(waves, strips, poses, knots, is_new or past.is_aloft)
        past.is_aloft = False
        now = depth_below(in_lanes(knots[NOW]).elevation, poses[0], strips)
        ahead = depth_below(in_lanes(knots[AHEAD]).elevation, poses[1], strips)
        past.zone = zone_of(strips, (now, ahead), poses[0].rotation[2])
        had_flow, past.has_flow = past.has_flow, past.zone != DRY or any_lane(strips.amplitude_count > 0)
        if past.has_flow:
            overrun = advance_flow(waves, strips, poses, knots, is_new or not had_flow, wet.ambient.depth)
            store(wet.overrun, 0, max(load(wet.overrun, 0), overrun))
            if any_lane(strips.column_length > 0):
                advance_columns(waves, wet, pack, poses, is_new or not had_flow)


@subkernel
def water_load(waves: Waves, wet: WetBodies, body: int, motion: Motion) -> tuple[Vec, Vec]:
    """The mean force and moment over a step, in the body's axes. A step of 0 has no slamming and no flooding."""
    trends, clock, time = wet.trends, wet.trends.clock[0], motion.pose.instant.time
    is_sweep, share, mass_changed, slammed = clock.since_sweep == 0, clock.since_sweep / clock.hold, False, False
    weights, total = knot_weights(share), scale(spread(0.0), ZERO)
    moment = total
    for slot in range(wet.packs.first[body], wet.packs.first[body + 1] if is_sweep else trends.active_stop[body]):
        pack = slot if is_sweep else trends.active[slot]
        strips, state, past = in_lanes(wet.packs.lanes[pack]), in_lanes(wet.states[pack]), trends.past[pack]
        if past.is_aloft and not any_lane(state.flooded > 0):
            past.time = time
            continue
        elevation = elevation_between(wet.knots[pack], weights)
        water = Water(elevation, depth_below(elevation, motion.pose, strips), weights, time - past.time)
        if past.has_flow:
            sample = sample_pack(waves, wet, pack, motion, water)
        else:
            state.wet_share = state.met = spread(0.0)
            sample = Sample(scale(spread(0.0), ZERO), scale(spread(0.0), ZERO), spread(0.0), False)
        past.time, force, slammed = time, sample.force, slammed | sample.slammed
        inflow = where(water.depth > 0, strips.flood_rate * water.elapsed, 0.0)
        mass_changed |= take_on_water(wet.masses[body], strips, state, sample.share, inflow)
        is_flooded = any_lane(state.flooded > 0)
        if is_flooded:
            force = add(force, _floodwater_force(state.flooded, wet.ambient.gravity, strips.centre, motion))
        if len(wet.part_forces.samples):
            seldom()
            keep_sample(wet.part_forces.samples[pack], force, is_sweep)
        torque = add(cross(strips.centre, force), sample.moment)
        if is_sweep and motion.step > 0:
            zone = CALM if past.zone == DRY and is_flooded else past.zone  # a steady weight can be held too
            sort_pack(trends, body, pack, zone, summed(force), summed(torque))
        total, moment = add(total, force), add(moment, torque)
    if mass_changed:
        sum_masses(wet.masses[body], wet.rows[body])
        invert_mass(wet.rows[body], wet.inverse[body])
    if slammed:
        seldom()
        keep_slams(wet.slams, time, motion.step)
    differences = trends.differences[body]
    held = (ZERO, ZERO) if is_sweep else (held_load(differences, share, 0), held_load(differences, share, 3))
    return add(summed(total), held[0]), add(summed(moment), held[1])
