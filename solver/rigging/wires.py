"""A wire's weight, buoyancy and drag in the current. It feels no wave, and has no added mass."""

import math

import numpy as np

from leeside.conventions import Floats
from leeside.jit import subkernel
from leeside.solver.model import WIRE, Ambient, LiftSystem, Record, Records
from leeside.solver.waves.current import current_at
from leeside.vectors import ZERO, Vec, accumulate, add, dot, norm, put, scale, subtract, take

_SAMPLES = 8  # of the current along a cell
_HANGING_WIRE = np.dtype([*WIRE.descr, ("length", "f8"), ("hook_mass", "f8")])


def start_wires(system: LiftSystem) -> Records:
    wires = np.zeros(len(system.wires), _HANGING_WIRE)
    wires[list(WIRE.names or ())] = system.wires
    wires["length"], wires["hook_mass"] = system.lengths[wires["drive"]], system.nodes["mass"][wires["hook"]]
    return wires


def drag_rate(wires: Records, flow: float) -> float:
    """How fast drag can stop a bead, 1/s."""
    return float(np.max(2 * flow * wires["normal_drag"] / wires["mass"] * (wires["beads"] > 0), initial=0.0))


@subkernel
def _mean_current(layers: Floats, top: float, bottom: float) -> Vec:
    """The even current whose drag, which goes as |u| u, is that of the true one between two heights."""
    total = ZERO
    for sample in range(_SAMPLES):
        current = current_at(layers, top + (bottom - top) * (sample + 0.5) / _SAMPLES)
        total = add(total, scale(norm(current) / _SAMPLES, current))
    return scale(1 / math.sqrt(norm(total) + 1e-30), total)


@subkernel
def _drag(wire: Record, direction: Vec, flow: Vec) -> Vec:
    """Per metre, by the cross-flow principle. The direction may have any length."""
    along = scale(dot(flow, direction) / (dot(direction, direction) + 1e-18), direction)
    across = subtract(flow, along)
    return add(scale(wire.normal_drag * norm(across), across), scale(wire.axial_drag * norm(along), along))


@subkernel
def _wet_share(top: float, bottom: float) -> float:
    if max(top, bottom) < -1e-9:
        return 1.0
    return min(1.0, max(0.0, -min(top, bottom) / (abs(top - bottom) + 1e-9)))


@subkernel
def load_wire(
    wire: Record, nodes: Records, ambient: Ambient, is_sweep: bool, motion: tuple[Floats, Floats], forces: Floats
) -> None:
    """Set the masses of its beads, or of its hook, and add their forces. `motion` is the position and the velocity."""
    position, velocity = motion
    length, hook = wire.length / max(wire.beads, 1), take(position, nodes[wire.hook].dof)
    for index in range(max(wire.beads, 1)):
        node = nodes[wire.first_bead + index if wire.beads else wire.hook]
        place = take(position, node.dof)
        if wire.beads:
            end = hook if index == wire.beads - 1 else scale(0.5, add(place, take(position, node.dof + 3)))
            half = subtract(end, place)
            top, bottom, direction = place[2] - half[2], end[2], half
            wet, lever = _wet_share(top, bottom), 1.0
            node.moving_mass = wire.mass * length
        else:  # the hook takes the drag by the lever rule
            top, bottom, direction = wire.top, place[2], (0.0, 0.0, 1.0)
            wet = _wet_share(top, bottom)
            lever, node.mass = 1 - wet / 2, wire.hook_mass + wire.mass * length
        if is_sweep:
            put(node.wire_current, 0, _mean_current(ambient.current, min(top, 0.0), min(bottom, 0.0)))
        flow = subtract(take(node.wire_current, 0), scale(lever, take(velocity, node.dof)))
        accumulate(forces, node.dof, scale(lever * wet * length, _drag(wire, direction, flow)))
        forces[node.dof + 2] -= (wire.mass - wet * ambient.density * wire.volume) * length * ambient.gravity
