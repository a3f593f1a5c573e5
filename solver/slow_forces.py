"""Every force that changes little within a step."""

from leeside.conventions import Floats
from leeside.jit import subkernel
from leeside.solver.bodies.nodes import read_wave, water_on_node
from leeside.solver.bodies.rigid import body_motion, gyroscopic_moment, pose_after
from leeside.solver.bodies.sails import add_wind_force
from leeside.solver.bodies.vessel import radiation_force, restoring_force
from leeside.solver.contact.cushion import cushion_load
from leeside.solver.model import ATMOSPHERE
from leeside.solver.radiation.radiators import radiation_load, read_wave_at
from leeside.solver.rigging.wires import load_wire
from leeside.solver.simd.branches import seldom
from leeside.solver.simd.matrices import three_lanes
from leeside.solver.strips.body_loads import look_ahead, water_load
from leeside.solver.tables import Tables
from leeside.solver.waves.current import current_at
from leeside.solver.waves.kinematics import Waves, turn_to
from leeside.solver.waves.splines import instant_at, spline_value
from leeside.vectors import accumulate, add, to_earth


@subkernel
def set_slow_forces(tables: Tables, waves: Waves, since_sample: int, time: float, step: float, start: Floats) -> None:
    """At the predicted middle of a step, which has that time.

    `start` is the velocity at the step's start, which the vessel's memory last took `since_sample` steps ago.
    """
    position, velocity, forces, wet = tables.middle_position, tables.middle_velocity, tables.slow_forces, tables.wet
    instant, clock, radiators = instant_at(time, waves.history.step), wet.trends.clock[0], tables.radiators
    for dof in range(len(forces)):
        forces[dof] = tables.steady_forces[dof]
    on_vessel = spline_value(waves.vessel_force, instant) + restoring_force(tables.restoring, position, velocity)
    on_vessel += radiation_force(tables.memory, since_sample)
    accumulate(forces, 0, three_lanes(on_vessel, 0))
    accumulate(forces, 3, three_lanes(on_vessel, 3))
    if clock.since_sweep == 0:
        turn_to(waves, instant)
    rigging = tables.rigging
    hooks_and_links = len(rigging.nodes)
    for index in range(len(rigging.wires)):
        load_wire(rigging.wires[index], rigging.nodes, wet.ambient, clock.since_sweep == 0, (position, start), forces)
        hooks_and_links -= rigging.wires[index].beads
    for index in range(len(rigging.compensators)):
        seldom()
        unit = rigging.compensators[index]
        depth = max(-position[rigging.nodes[unit.node].dof + 2], 0.0) if unit.node >= 0 else 0.0
        unit.outside = ATMOSPHERE + wet.ambient.density * wet.ambient.gravity * depth
    for index in range(len(tables.sails) if len(waves.history.wind) else 0):
        seldom()
        add_wind_force(
            tables.sails[index], (rigging.nodes, rigging.bodies), waves.history, time, (position, velocity), forces
        )
    for index in range(hooks_and_links):
        node = rigging.nodes[index]
        if clock.since_sweep == 0:
            read_wave(node, waves, instant, position, wet.ambient.depth)
        accumulate(forces, node.dof, water_on_node(node, wet.ambient, time, step, position, velocity))
    for index in range(len(rigging.bodies)):
        body = rigging.bodies[index]
        current = current_at(wet.ambient.current, position[body.column + 2])
        motion = body_motion(body, instant, step, position, start, velocity, current)
        if clock.since_sweep == 0:
            hold = clock.hold * step
            ahead = pose_after(body, instant_at(time + hold, waves.history.step), hold, position, velocity)
            look_ahead(waves, wet, index, (motion.pose, ahead), not clock.is_running)
        force, moment = water_load(waves, wet, index, motion)
        if clock.since_sweep == 0 and step > 0:
            half = max(clock.hold - 2, 0) * step / 2
            pose = pose_after(body, instant_at(time + half, waves.history.step), half, position, velocity)
            read_wave_at(radiators, index, waves, pose, wet.ambient.depth)
        for part in range(radiators.first[index], radiators.first[index + 1] if step > 0 else 0):
            radiator = radiators.parts[part]
            if radiator.is_awake:
                load = radiation_load(radiator, radiators, motion)
                force, moment = add(force, load[0]), add(moment, load[1])
        for cushion in range(len(tables.cushions) if index == 0 else 0):
            seldom()
            load = cushion_load(tables.cushions[cushion], wet, motion, rigging.gauges)
            force, moment = add(force, load[0]), add(moment, load[1])
        accumulate(forces, body.dof, to_earth(motion.pose.rotation, force))
        accumulate(forces, body.dof + 3, add(moment, gyroscopic_moment(body, motion.spin)))
    if step > 0:
        clock.is_running, clock.since_sweep = True, clock.since_sweep + 1 if clock.since_sweep + 1 < clock.hold else 0
