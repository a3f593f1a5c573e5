"""A row of the parts' forces."""

from leeside.conventions import Floats
from leeside.jit import subkernel
from leeside.solver.bodies.rigid import rotation_at
from leeside.solver.simd.lane_records import in_lanes
from leeside.solver.simd.lanes import WIDTH
from leeside.solver.simd.matrices import vector_in_lane
from leeside.solver.strips.part_forces import strip_forces
from leeside.solver.tables import Tables
from leeside.vectors import Rotation, accumulate, scale, subtract, take, to_body, to_earth


@subkernel
def _add_radiation(tables: Tables, body: int, rotation: Rotation, row: Floats) -> None:
    radiators, shares = tables.radiators, tables.wet.part_forces.shares
    for index in range(radiators.first[body], radiators.first[body + 1]):
        force = radiators.parts[index].force
        for part in range(len(row) if radiators.parts[index].is_awake else 0):
            share = shares[index, part]
            accumulate(
                row[part], 0, to_earth(rotation, (share[0] * force[0], share[1] * force[1], share[2] * force[2]))
            )


@subkernel
def write_part_forces(tables: Tables, velocity: Floats, step: float, row: Floats) -> None:
    """Add their means over the step that has just ended to `row` (part, xyz), in earth axes."""
    wet, clock = tables.wet, tables.wet.trends.clock[0]
    share = (clock.since_sweep + clock.hold - 1) % clock.hold / clock.hold
    for index in range(len(tables.rigging.bodies)):
        body = tables.rigging.bodies[index]
        rotation = rotation_at(body, tables.middle_position)
        linear = scale(1 / step, subtract(take(velocity, body.dof), take(tables.last_velocity, body.dof)))
        angular = scale(1 / step, subtract(take(velocity, body.dof + 3), take(tables.last_velocity, body.dof + 3)))
        for pack in range(wet.packs.first[index], wet.packs.first[index + 1]):
            strips, state = in_lanes(wet.packs.lanes[pack]), in_lanes(wet.states[pack])
            sample, past = wet.part_forces.samples[pack], wet.trends.past[pack]
            forces = to_earth(
                rotation, strip_forces(sample, past, strips, state, share, (to_body(rotation, linear), angular))
            )
            for lane in range(WIDTH):
                accumulate(row[wet.packs.parts[pack, lane]], 0, vector_in_lane(forces, lane))
        _add_radiation(tables, index, rotation, row)
