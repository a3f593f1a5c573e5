"""Hooks, links and the beads of a wire: masses that do not turn, with Morison's force in the wave."""

import numpy as np

from leeside.conventions import Floats
from leeside.jit import subkernel
from leeside.solver.bodies.points import Share
from leeside.solver.layout import Layout
from leeside.solver.model import NODE, Ambient, LiftSystem, Record, Records
from leeside.solver.simd.lane_records import LaneRecord
from leeside.solver.simd.lanes import WIDTH, first_lanes, in_lane, spread
from leeside.solver.simd.matrices import vector_in_lane
from leeside.solver.waves.current import current_at
from leeside.solver.waves.kinematics import Waves, flow_at, on_surface, stretched_level, surface_at, under
from leeside.solver.waves.splines import Instant
from leeside.vectors import ZERO, Vec, add, norm, put, scale, subtract, take

NODE_HEIGHT = 1.0  # m, over which a node gets wet
_NEAR = 3.0  # m above the surface, from which it may get wet before the next sweep

_MOVING_NODE = np.dtype(
    [
        *NODE.descr,
        ("read_at", "f8"),  # the time of the last sweep, and the wave then
        ("elevation", "f8"),
        ("flow", "f8", 3),
        ("acceleration", "f8", 3),
        ("moving_mass", "f8"),  # with the water that moves with it now
        ("resistance", "f8"),  # the drag per unit of relative speed in this step
        ("wire_current", "f8", 3),  # the mean along the wire whose mass it has
        ("dof", "u4"),
        ("end_start", "u4"),  # of its own in the table of ends
        ("end_stop", "u4"),
    ],
    align=True,
)
# Where its line's pull stands among the rigging's, and 1 at a line's first end or -1 at its second.
_END = np.dtype([("mover", "u4"), ("place", "u4"), ("sign", "f8")])


def start_ends(system: LiftSystem) -> Records:
    """Of all lines, mover by mover."""
    movers = system.points["mover"][system.lines["ends"]]
    lines, sides = np.divmod(np.argsort(movers, axis=None, kind="stable"), 2)
    ends = np.zeros(len(lines), _END)
    ends["mover"], ends["sign"] = movers[lines, sides], 1 - 2 * sides
    ends["place"] = 3 * WIDTH * (lines // WIDTH) + lines % WIDTH
    return ends


def start_nodes(system: LiftSystem, ends: Records) -> Records:
    layout, nodes = Layout.of(system), np.zeros(len(system.nodes), _MOVING_NODE)
    nodes[list(NODE.names or ())], nodes["dof"] = system.nodes, [layout.dof(node) for node in layout.nodes]
    nodes["end_start"], nodes["end_stop"] = (
        ends["mover"].searchsorted(layout.nodes, side) for side in ("left", "right")
    )
    return nodes


@subkernel
def read_wave(node: Record, waves: Waves, instant: Instant, position: Floats, water_depth: float) -> None:
    """At a sweep. A node with neither added mass nor drag feels still water alone."""
    if node.added_mass + node.quadratic_drag > 0:
        (x, y, z), flow, acceleration = take(position, node.dof), ZERO, ZERO
        above = on_surface(waves.grid, spread(x), spread(y))
        node.read_at, node.elevation = instant.time, in_lane(surface_at(waves, instant, above, first_lanes(1)), 0)
        if z < node.elevation + _NEAR:
            level = stretched_level(spread(z), spread(node.elevation), water_depth)
            found = flow_at(waves, instant, under(waves.grid, above, level), first_lanes(1))
            flow, acceleration = vector_in_lane(found[0], 0), vector_in_lane(found[1], 0)
        put(node.flow, 0, flow)
        put(node.acceleration, 0, acceleration)


@subkernel
def water_on_node(node: Record, ambient: Ambient, time: float, step: float, position: Floats, velocity: Floats) -> Vec:
    """rho V (g + a) + A a + b u. The kick adds -b v at the new velocity, so that drag can only take energy away.

    b holds the quadratic drag, and the rate at which the added mass grows on entry.
    """
    elapsed, acceleration = time - node.read_at, take(node.acceleration, 0)
    depth = node.elevation + node.flow[2] * elapsed - position[node.dof + 2]
    share = min(1.0, max(0.0, 0.5 + depth / NODE_HEIGHT))
    flow = add(
        add(take(node.flow, 0), scale(elapsed, acceleration)), current_at(ambient.current, position[node.dof + 2])
    )
    displaced, added = share * ambient.density * node.volume, share * node.added_mass
    gain = max(node.mass + added - node.moving_mass, 0.0) / step if step > 0 else 0.0
    node.resistance = share * node.quadratic_drag * norm(subtract(flow, take(velocity, node.dof))) + gain
    node.moving_mass = node.mass + added
    x, y, z = add(scale(displaced + added, acceleration), scale(node.resistance, flow))
    return x, y, z + displaced * ambient.gravity


@subkernel
def place_node(node: Record, points: LaneRecord, position: Floats, velocity: Floats) -> Share:
    return scale(points.sign, take(position, node.dof)), scale(points.sign, take(velocity, node.dof))


@subkernel
def pull_on_node(node: Record, ends: Records, pulls: Floats) -> Vec:
    """A bead has two lines, which are quicker to add than all the lanes of their packs."""
    total = ZERO
    for index in range(node.end_start, node.end_stop):
        place = ends[index].place
        total = add(total, scale(ends[index].sign, (pulls[place], pulls[place + WIDTH], pulls[place + 2 * WIDTH])))
    return total


@subkernel
def kick_node(node: Record, pull: Vec, slow: Floats, duration: float, velocity: Floats) -> None:
    impulse = scale(duration, add(take(slow, node.dof), pull))
    momentum = add(scale(node.moving_mass, take(velocity, node.dof)), impulse)
    put(velocity, node.dof, scale(1 / (node.moving_mass + duration * node.resistance), momentum))
