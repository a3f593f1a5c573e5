"""The water between a flat base and the seabed: its added mass, and the pressure that drives it out."""

import math
from functools import cache

import numpy as np

from leeside.conventions import Floats
from leeside.jit import subkernel
from leeside.solver.bodies.rigid import Motion
from leeside.solver.gauges import SKIRT_PRESSURE, note
from leeside.solver.model import CUSHION, GAP_ROWS, LiftSystem, Record, Records
from leeside.solver.simd.lanes import spread, with_lane
from leeside.solver.simd.matrices import add_masses, invert_mass, sum_masses
from leeside.solver.strips.wet_bodies import WetBodies
from leeside.vectors import Vec, add, cross, dot, scale, take

LEAST_GAP, GREATEST_GAP = 0.02, 5.0  # in radii. No seabed is flatter than the first, and at the second it adds 0.04%
_NODES = 300  # of Gauss's rule, which then resolves the kernel at the least gap

_PRESSED_CUSHION = np.dtype([*CUSHION.descr, ("held_mass", "f8")])


def disc_multiple(gap: float) -> float:
    """A disc's added mass at a gap of so many radii from a wall, over its free one.

    With its image, Love's equation is f(x) - (1/pi) int k f(t)/(k^2 + (x - t)^2) dt = x on (-1, 1), k = 2 gap.
    """
    x, weights = _gauss()
    kernel = 2 * gap / np.pi / (4 * gap**2 + np.subtract.outer(x, x) ** 2) * weights
    return float(1.5 * (weights * x) @ np.linalg.solve(np.eye(_NODES) - kernel, x))


@cache
def _gauss() -> tuple[Floats, Floats]:
    return np.polynomial.legendre.leggauss(_NODES)


@cache
def _log_gains() -> Floats:
    return np.log([disc_multiple(gap) - 1 for gap in np.geomspace(LEAST_GAP, GREATEST_GAP, GAP_ROWS)])


def disc_cushion(
    at: Floats, up: Floats, level: float, area: float, vents: float, discharge: float, density: float
) -> Records:
    """Under a base of this area, with vents of that."""
    radius = math.sqrt(area / math.pi)
    gaps = math.log(LEAST_GAP * radius), math.log(GREATEST_GAP / LEAST_GAP) / (GAP_ROWS - 1)
    masses = _log_gains() + math.log(8 / 3 * density * radius**3)
    return np.array([(at, up, level, radius, vents / (2 * math.pi * radius), discharge, gaps, masses)], CUSHION)


def start_cushions(system: LiftSystem) -> Records:
    cushions = np.zeros(len(system.cushions), _PRESSED_CUSHION)
    cushions[list(CUSHION.names or ())] = system.cushions
    return cushions


@subkernel
def _added_mass(cushion: Record, gap: float) -> tuple[float, float]:
    """What the seabed adds, and its slope against the gap."""
    place = (math.log(gap) - cushion.log_gaps[0]) / cushion.log_gaps[1]
    if place >= GAP_ROWS - 1:
        return 0.0, 0.0
    row = max(int(place), 0)
    rise = cushion.log_added_mass[row + 1] - cushion.log_added_mass[row]
    mass = math.exp(cushion.log_added_mass[row] + rise * max(place - row, 0.0))
    return mass, mass * rise / cushion.log_gaps[1] / gap if place > 1e-9 else 0.0


@subkernel
def cushion_load(cushion: Record, wet: WetBodies, motion: Motion, gauges: Floats) -> tuple[Vec, Vec]:
    """-A(h) h'' - A'(h) h'^2/2 and the jet's loss, dp = (rho/2) (Ab v/(Cd (Ah + pi D h)))^2, in the body's axes.

    A goes into the mass matrix. So does the loss's damping times the step, which makes it implicit. The loss fades out
    by a gap of one radius, where the base's own drag has taken its place.
    """
    at, up, radius = take(cushion.at, 0), take(cushion.up, 0), cushion.radius
    height = max(motion.pose.centre[2] + dot(motion.pose.rotation[2], at) - cushion.level, 0.0)
    gap = max(height + cushion.vent_gap, LEAST_GAP * radius)
    speed = dot(add(motion.start_velocity, cross(motion.start_spin, at)), up)
    mass, slope = _added_mass(cushion, gap)
    loss = wet.ambient.density / 2 * (radius / (2 * cushion.discharge * gap)) ** 2 * abs(speed)  # Pa s/m
    damping = loss * math.pi * radius**2 * max(1 - (height / radius) ** 2, 0.0)
    note(gauges, SKIRT_PRESSURE, -loss * speed if height < radius else 0.0)
    gain = mass + damping * motion.step - cushion.held_mass
    if gain != 0:
        ones = spread(1.0)
        add_masses(wet.masses[0], spread(0.0), with_lane(spread(0.0), 0, gain), scale(ones, at), scale(ones, up))
        sum_masses(wet.masses[0], wet.rows[0])
        invert_mass(wet.rows[0], wet.inverse[0])
        cushion.held_mass += gain
    force = scale(-damping * speed - (slope * speed**2 / 2 if height > 0 else 0.0), up)
    return force, cross(at, force)
