"""A part's retardation functions along the body's three axes, on its velocity relative to the water.

Each is a bank of oscillators, y'' + 2 z w y' + w^2 y = g (u - v), whose force is the sum of g y'. The gain g follows
the depth. As the same g drives the bank and reads it, the bank can only store and lose energy, however g changes.
A second bank, driven by the wave alone, adds what the strips and the first bank still lack of the computed wave force.
"""

import math
from typing import NamedTuple

import numpy as np

from leeside.conventions import Floats, Integers
from leeside.jit import subkernel
from leeside.solver.bodies.rigid import Motion, Pose
from leeside.solver.model import RADIATOR, Body, LiftSystem, Record, Records
from leeside.solver.radiation.probes import depth_and_point, read_probes, start_probes
from leeside.solver.simd.branches import seldom
from leeside.solver.simd.lanes import WIDTH, Lanes, aligned_zeros, lane_sum, load, spread, store
from leeside.solver.waves.kinematics import Waves
from leeside.vectors import ZERO, Vec, add, cross, put, scale, subtract, take, to_body

_BANKS = 3  # vectors of lanes: two of radiation, and one of the wave's force
_POLES = _BANKS * WIDTH

_RUNNING = np.dtype(
    [
        # With the share c of y' that a step's damping leaves, and in the units of `_scaled_gains`:
        ("speed", "f8", 3 * _POLES),  # y' in the middle of a step, as (axis, pole)
        ("travel", "f8", 3 * _POLES),  # y at its end, over the step h
        ("stiffness", "f8", _POLES),  # c (w h)^2
        ("decay", "f8", _POLES),  # 2 c - 1
        *((name, RADIATOR[name]) for name in ("bottom", "rise", "height", "row_start", "row_stop")),
        ("row", "i8"),
        ("row_depth", "f8"),
        ("per_depth", "f8"),  # 1 over the gap to the next row
        ("is_awake", "i8"),
        ("read_at", "f8"),  # the time for which the last sweep read the wave, and the wave then in earth axes
        ("elevation", "f8"),
        ("flow", "f8", 3),
        ("acceleration", "f8", 3),
        ("lift", "f8"),  # the last vertical force, had it no bound
        ("force", "f8", 3),  # the last, in the body's axes
        ("upright", "i8"),  # the body's axis that is nearest the vertical
        ("spare", "f8", 6),  # so that every part's vectors start on a cache line
    ]
)


class Radiators(NamedTuple):
    parts: Records  # of one body after another
    first: Integers  # of each body, and then their number
    depths: Floats  # of each row
    per_greatest_forces: Floats
    gains: Floats  # (row, 2, axis and pole): at the row, and the change to the next
    probes: Records  # in packs, of one body after another
    first_probes: Integers  # as `first`


def radiation_rate(body: Body) -> float:
    """A bound on the frequency of the body on its oscillators, rad/s."""
    gains, inverse = body.radiator_rows["gain"][..., : _POLES - WIDTH], np.linalg.inv(body.inertia)
    middles = body.radiators["bottom"] + body.radiators["height"][:, None] / 2 * body.radiators["rise"]
    levers = np.cross(middles[:, None], np.eye(3))
    mobility = 1 / body.mass + np.einsum("pai,ij,paj->pa", levers, inverse, levers).max(axis=1)
    springs = [
        np.sum(gains[start:stop] ** 2, axis=-1).max() for start, stop in body.radiators[["row_start", "row_stop"]]
    ]
    return math.sqrt(body.radiators["omega"].max(initial=0.0) ** 2 + mobility @ springs)


def _scaled_gains(gains: Floats, push: Floats) -> Floats:
    """A step adds `push` times the drive to y'. The gain takes that on, or its root if it both drives and reads."""
    return gains * np.where(np.arange(_POLES) < _POLES - WIDTH, np.sqrt(push), push)


def start_radiators(system: LiftSystem, step: float) -> Radiators:
    given = np.concatenate([body.radiators for body in system.bodies])
    rows = np.concatenate([body.radiator_rows for body in system.bodies])
    running, gains = aligned_zeros(len(given), _RUNNING), aligned_zeros((len(rows), 2, 3 * _POLES))
    offsets = np.cumsum([0, *(len(body.radiator_rows) for body in system.bodies[:-1])])
    counts = [len(body.radiators) for body in system.bodies]
    offsets = np.repeat(offsets, counts)
    for name in ("bottom", "rise", "height"):
        running[name] = given[name]
    running["upright"] = np.abs(given["rise"]).argmax(axis=1)
    running["row"] = running["row_start"] = given["row_start"] + offsets
    running["row_stop"] = given["row_stop"] + offsets
    kept = 1 / (1 + given["damping"] * given["omega"] * step)
    running["stiffness"], running["decay"] = kept * (given["omega"] * step) ** 2, 2 * kept - 1
    for (start, stop), own in zip(running[["row_start", "row_stop"]], kept, strict=True):
        gains[start:stop, 0] = _scaled_gains(rows["gain"][start:stop], own * step).reshape(stop - start, -1)
    gains[:-1, 1] = np.diff(gains[:, 0], axis=0)
    first, depths = np.cumsum([0, *counts]), rows["depth"].copy()
    probes = start_probes(given, depths[running["row_stop"] - 1], first)
    return Radiators(running, first, depths, rows["per_greatest_force"].copy(), gains, *probes)


@subkernel
def read_wave_at(radiators: Radiators, body: int, waves: Waves, pose: Pose, water_depth: float) -> None:
    """At a sweep, for the pose in the middle of the hold: each part's mean over its probes."""
    for index in range(radiators.first[body], radiators.first[body + 1]):
        part = radiators.parts[index]
        part.is_awake, part.read_at, part.elevation = False, pose.instant.time, 0.0
        put(part.flow, 0, ZERO)
        put(part.acceleration, 0, ZERO)
    for pack in range(radiators.first_probes[body], radiators.first_probes[body + 1]):
        read_probes(radiators.probes[pack], radiators.parts, waves, pose, water_depth)


@subkernel
def _share_of_row(radiator: Record, depths: Floats, depth: float) -> float:
    """Find the row above that depth, and how far it is to the next."""
    share = (depth - radiator.row_depth) * radiator.per_depth
    if 0 < share < 1:
        return share
    seldom()
    while radiator.row > radiator.row_start and depth < depths[radiator.row]:
        radiator.row -= 1
    while radiator.row < radiator.row_stop - 2 and depth > depths[radiator.row + 1]:
        radiator.row += 1
    radiator.row_depth, radiator.per_depth = depths[radiator.row], 1 / (depths[radiator.row + 1] - depths[radiator.row])
    return min(max((depth - radiator.row_depth) * radiator.per_depth, 0.0), 1.0)


@subkernel
def _advance_bank(radiator: Record, pole: int, first: int, drive: Lanes) -> Lanes:
    """Leapfrog, on the drive at the step's start, which needs no prediction. Return y' in its middle."""
    speed, travel = load(radiator.speed, first), load(radiator.travel, first)
    speed = load(radiator.decay, pole) * speed - load(radiator.stiffness, pole) * travel + drive
    store(radiator.speed, first, speed)
    store(radiator.travel, first, travel + speed)
    return speed


@subkernel
def _bank_force(radiator: Record, gains: Floats, share: float, axis: int, speeds: tuple[float, float]) -> float:
    """`gains` are its row's. `speeds` are the relative one and the water's own."""
    total = spread(0.0)
    for bank in range(_BANKS):
        first = axis * _POLES + bank * WIDTH
        gain = load(gains, first) + share * load(gains, 3 * _POLES + first)
        drive = gain * speeds[0] if bank < _BANKS - 1 else spread(speeds[1])
        total = total + gain * _advance_bank(radiator, bank * WIDTH, first, drive)
    return lane_sum(total)


@subkernel
def radiation_load(radiator: Record, radiators: Radiators, motion: Motion) -> tuple[Vec, Vec]:
    """The force and the moment over a step, in the body's axes.

    They fade as a trough leaves the part dry. A wave over a flat top can do no more than bare it, so the vertical force
    is held to the weight of the water on that top. Both scale the drive as they do the force, which keeps it passive.
    """
    depth, point = depth_and_point(take(radiator.bottom, 0), take(radiator.rise, 0), radiator.height, motion.pose)
    step, force = motion.step, ZERO
    share, row = _share_of_row(radiator, radiators.depths, depth), radiator.row
    elapsed = motion.pose.instant.time - step / 2 - radiator.read_at
    trough, draught = -(radiator.elevation + radiator.flow[2] * elapsed), max(depth, 1e-9)
    wet = 1.0 if 2 * trough <= draught else max(2 - 2 * trough / draught, 0.0)
    bound = (1 - share) * radiators.per_greatest_forces[row] + share * radiators.per_greatest_forces[row + 1]
    flow = to_body(motion.pose.rotation, add(take(radiator.flow, 0), scale(elapsed, take(radiator.acceleration, 0))))
    relative = subtract(flow, add(motion.start_velocity, cross(motion.start_spin, point)))
    excess = bound * abs(radiator.lift)
    held = wet if excess * wet <= 1 else 1 / excess
    for axis in range(3):
        kept = held if axis == radiator.upright else wet
        free = _bank_force(radiator, radiators.gains[row], share, axis, (kept * relative[axis], flow[axis]))
        radiator.lift = free if axis == radiator.upright else radiator.lift
        force = force[1], force[2], kept * free
    put(radiator.force, 0, force)
    return force, cross(point, force)
