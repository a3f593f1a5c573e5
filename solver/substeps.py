"""The stiff part of a step: lines, compensators and contacts, in Verlet's scheme."""

from leeside.conventions import Floats
from leeside.jit import subkernel
from leeside.solver.bodies.nodes import kick_node, place_node, pull_on_node
from leeside.solver.bodies.points import is_used, load_on
from leeside.solver.bodies.rigid import drift_body, kick_body, place_body_points
from leeside.solver.bodies.vessel import kick_vessel, place_vessel_points
from leeside.solver.contact.feet import Load, stand
from leeside.solver.gauges import POWER, STROKE, STROKE_SPEED, note
from leeside.solver.model import VESSEL, State
from leeside.solver.rigging.compensators import feel, following_speed, limited, yielding_speed
from leeside.solver.rigging.lines import Reach, keep_extremes, line_reach, pull_lines
from leeside.solver.simd.branches import seldom
from leeside.solver.simd.lane_records import in_lanes
from leeside.solver.simd.lanes import WIDTH, in_lane, store
from leeside.solver.tables import Rigging
from leeside.vectors import ZERO, add, scale


@subkernel
def drift(rigging: Rigging, position: Floats, velocity: Floats, duration: float) -> None:
    """Move everything on at constant velocity."""
    for dof in range(6 + 3 * len(rigging.nodes)):
        position[dof] += duration * velocity[dof]
    for index in range(len(rigging.bodies)):
        drift_body(rigging.bodies[index], position, velocity, duration)


@subkernel
def _compensate(
    rigging: Rigging, index: int, reach: Reach, position: Floats, clock: tuple[float, float, float]
) -> None:
    """`clock` is the time, that since the last substep's middle, and the substep, which is 0 for a reading."""
    unit, (time, elapsed, duration) = rigging.compensators[index], clock
    line, lane = rigging.lines[unit.line // WIDTH], unit.line % WIDTH
    stretch, rate = in_lane(reach.excess, lane) - (unit.stroke - unit.start_stroke), in_lane(reach.rate, lane)
    held = line.stiffness[lane] * stretch + line.resistance[lane] * rate
    resistance, speed = line.stiffness[lane] * elapsed + line.resistance[lane], unit.speed
    if unit.follows_tip and duration > 0:
        heave = position[2] + rigging.points[VESSEL, unit.line // WIDTH].arm[2, lane]
        heave -= rigging.points[VESSEL, unit.line // WIDTH].at[2, lane]
        speed = following_speed(unit, rigging.heaves[index], heave, time, duration)
    elif not unit.follows_tip:
        speed = yielding_speed(unit, held, resistance, elapsed) if time >= unit.start_time else 0.0
    speed = limited(unit, speed, elapsed)
    stroke = unit.stroke + speed * elapsed
    line.given[lane], line.giving[lane] = stroke - unit.start_stroke, speed
    if duration > 0:
        unit.stroke, unit.speed = stroke, speed
        feel(unit, line.tension[lane], duration)
    note(rigging.gauges, STROKE, stroke)
    note(rigging.gauges, STROKE_SPEED, speed)
    note(rigging.gauges, POWER, speed * max(held - resistance * speed, 0.0))


@subkernel
def pull(rigging: Rigging, state: State, clock: tuple[float, float, float]) -> None:
    """Place the points, and find the lines' pulls on them."""
    nodes, bodies, points, lines, rings = rigging.nodes, rigging.bodies, rigging.points, rigging.lines, rigging.rings
    position, velocity, duration = state.position, state.velocity, clock[2]
    for pack in range(len(lines)):
        span, parting = place_vessel_points(in_lanes(points[VESSEL, pack]), position, velocity)
        for index in range(len(nodes)):
            if is_used(points[1 + index, pack]):
                share = place_node(nodes[index], in_lanes(points[1 + index, pack]), position, velocity)
                span, parting = add(span, share[0]), add(parting, share[1])
        for index in range(len(bodies)):
            if is_used(points[1 + len(nodes) + index, pack]):
                own = in_lanes(points[1 + len(nodes) + index, pack])
                share = place_body_points(bodies[index], own, position, velocity)
                span, parting = add(span, share[0]), add(parting, share[1])
        reach = line_reach(in_lanes(lines[pack]), span, parting)
        for index in range(len(rigging.compensators) if clock[1] > 0 else 0):
            seldom()
            if rigging.compensators[index].line // WIDTH == pack:
                _compensate(rigging, index, reach, position, clock)
        force, is_slack = pull_lines(in_lanes(lines[pack]), span, reach, duration)
        rings[0] |= is_slack
        if rings[0] or duration == 0:
            keep_extremes(in_lanes(lines[pack]))
        for axis in range(3):
            store(rigging.pulls, WIDTH * (3 * pack + axis), force[axis])


@subkernel
def touch(rigging: Rigging, state: State, duration: float) -> tuple[Load, Load]:
    """The feet's loads on the vessel and on the first body."""
    if len(rigging.feet):
        seldom()
        return stand(rigging.feet, rigging.bodies[0], state, duration, rigging.gauges)
    return (ZERO, ZERO), (ZERO, ZERO)


@subkernel
def kick(
    rigging: Rigging, inverses: tuple[Floats, Floats], loads: tuple[Floats, Load, Load], duration: float, state: State
) -> None:
    """Change the velocities by the impulses of the lines, and of `loads`: the slow forces, and what `touch` gives.

    `inverses` are those of the vessel's mass and of the bodies'.
    """
    nodes, bodies, points, pulls, slow = rigging.nodes, rigging.bodies, rigging.points, rigging.pulls, loads[0]
    force, moment = load_on(points[VESSEL], pulls)
    load = add(force, loads[1][0]), add(moment, loads[1][1])
    kick_vessel(inverses[0], load, slow, duration, state.velocity)
    for index in range(len(nodes)):
        kick_node(nodes[index], pull_on_node(nodes[index], rigging.ends, pulls), slow, duration, state.velocity)
    for index in range(len(bodies)):
        (force, moment), stands = load_on(points[1 + len(nodes) + index], pulls), 1.0 if index == 0 else 0.0
        load = add(force, scale(stands, loads[2][0])), add(moment, scale(stands, loads[2][1]))
        kick_body(bodies[index], inverses[1][index], load, slow, duration, state)
