"""A system as the kernels take it. Every rigging gives the same types, so there is one compilation."""

from typing import NamedTuple

import numpy as np

from leeside.conventions import Booleans, Floats
from leeside.solver.bodies.inertia import steady_forces
from leeside.solver.bodies.nodes import start_ends, start_nodes
from leeside.solver.bodies.points import start_points
from leeside.solver.bodies.rigid import start_bodies
from leeside.solver.bodies.vessel import Memory, Restoring, start_memory, start_restoring
from leeside.solver.contact.cushion import start_cushions
from leeside.solver.contact.feet import start_feet
from leeside.solver.gauges import start_gauges
from leeside.solver.layout import Layout
from leeside.solver.model import LiftSystem, Records
from leeside.solver.radiation.radiators import Radiators, start_radiators
from leeside.solver.rigging.compensators import start_compensators
from leeside.solver.rigging.drives import start_shares
from leeside.solver.rigging.lines import pack_lines
from leeside.solver.rigging.wires import start_wires
from leeside.solver.simd.lanes import WIDTH, aligned_zeros
from leeside.solver.stepping import Steps
from leeside.solver.strips.wet_bodies import WetBodies, start_wet_bodies


class Rigging(NamedTuple):
    """All that the substeps work on."""

    nodes: Records
    ends: Records
    bodies: Records
    points: Records  # (mover, pack of lines)
    lines: Records  # of each pack
    pulls: Floats  # flat (pack, xyz, lane): on the lines' first ends
    shares: Floats  # (pack, drive, lane) of the drives' lengths
    rings: Booleans  # one: whether a peak can fall between steps. It can from the first slack on
    wires: Records
    compensators: Records
    heaves: Floats  # (compensator, sample): the tip's past
    feet: Records
    gauges: Floats


class Tables(NamedTuple):
    """The elements, with all that a run remembers of them."""

    restoring: Restoring
    memory: Memory
    rigging: Rigging
    wet: WetBodies
    radiators: Radiators
    cushions: Records
    sails: Records
    steady_forces: Floats
    slow_forces: Floats
    middle_position: Floats
    middle_velocity: Floats
    last_velocity: Floats


def start_tables(system: LiftSystem, flooded: Floats, steps: Steps, step_count: int) -> Tables:
    layout, lines = Layout.of(system), pack_lines(system.lines, steps.least_lag, steps.promptness)
    ends = start_ends(system)
    return Tables(
        start_restoring(system.vessel, steps.step),
        start_memory(system.vessel, steps.step, step_count),
        Rigging(
            start_nodes(system, ends),
            ends,
            start_bodies(system),
            start_points(system),
            lines,
            aligned_zeros(len(lines) * 3 * WIDTH),
            start_shares(system),
            np.array([steps.rings or len(system.feet) + len(system.compensators) > 0]),
            start_wires(system),
            *start_compensators(system, steps.step / steps.substeps),
            start_feet(system),
            start_gauges(system),
        ),
        start_wet_bodies(system, flooded, steps.hold, steps.holds_forces),
        start_radiators(system, steps.step),
        start_cushions(system),
        system.sails,
        steady_forces(system),
        np.zeros(layout.dof_count),
        np.zeros(layout.column_count),
        np.zeros(layout.dof_count),
        np.zeros(layout.dof_count),
    )
