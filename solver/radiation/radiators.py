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
from leeside.solver.simd.lanes import WIDTH, Lanes, aligned_zeros, lane_sum, load, spread, store, with_lane
from leeside.solver.waves.kinematics import Waves, flow_at, on_surface, stretched_level, surface_at, under
from leeside.vectors import ZERO, Vec, add, cross, put, scale, subtract, take, to_body, to_earth

_BANKS = 3  # vectors of lanes: two of radiation, and one of the wave's force
_WAKING = 3.0  # m above still water, from which the banks run, so that they are in step when the part gets wet
_POLES = _BANKS * WIDTH

_RUNNING = np.dtype(
    [
        ("speed", "f8", 3 * _POLES),  # y' in the middle of a step, as (axis, pole)
        ("travel", "f8", 3 * _POLES),  # y at its end
        ("stiffness", "f8", _POLES),  # w^2
        ("kept", "f8", _POLES),  # the share of y' that a step's damping leaves
        ("offsets", "f8", 3 * WIDTH),  # of Gauss's points in plan, as (axis, lane)
        *((name, RADIATOR[name]) for name in ("bottom", "rise", "height", "row_start", "row_stop")),
        ("row", "i8"),
        ("is_awake", "i8"),
        ("read_at", "f8"),  # the time for which the last sweep read the wave, and the wave then in earth axes
        ("elevation", "f8"),
        ("flow", "f8", 3),
        ("acceleration", "f8", 3),
        ("lift", "f8"),  # the last vertical force, had it no bound
        ("force", "f8", 3),  # the last, in the body's axes
        ("count", "i8"),  # of Gauss's points
        ("upright", "i8"),  # the body's axis that is nearest the vertical
        ("spare", "f8", 7),  # so that every part's vectors start on a cache line
    ]
)


class Radiators(NamedTuple):
    parts: Records  # of one body after another
    first: Integers  # of each body, and then their number
    depths: Floats  # of each row
    per_greatest_forces: Floats
    gains: Floats  # (row, axis and pole)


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


def start_radiators(system: LiftSystem, step: float) -> Radiators:
    given = np.concatenate([body.radiators for body in system.bodies])
    rows = np.concatenate([body.radiator_rows for body in system.bodies])
    running, gains = aligned_zeros(len(given), _RUNNING), aligned_zeros((len(rows), 3 * _POLES))
    offsets = np.cumsum([0, *(len(body.radiator_rows) for body in system.bodies[:-1])])
    counts = [len(body.radiators) for body in system.bodies]
    offsets = np.repeat(offsets, counts)
    for name in ("bottom", "rise", "height"):
        running[name] = given[name]
    for own, spreads in zip(running, given["spread"], strict=True):
        points = np.unique([[-1, -1], [-1, 1], [1, -1], [1, 1]] @ spreads, axis=0)
        own["count"], own["offsets"] = len(points), np.resize(points, (WIDTH, 3)).T.ravel()
    running["upright"] = np.abs(given["rise"]).argmax(axis=1)
    running["row"] = running["row_start"] = given["row_start"] + offsets
    running["row_stop"] = given["row_stop"] + offsets
    running["stiffness"], running["kept"] = given["omega"] ** 2, 1 / (1 + given["damping"] * given["omega"] * step)
    gains[:] = rows["gain"].reshape(gains.shape)
    return Radiators(running, np.cumsum([0, *counts]), rows["depth"].copy(), rows["per_greatest_force"].copy(), gains)


@subkernel
def _depth_and_point(radiator: Record, pose: Pose) -> tuple[float, Vec]:
    """Of its bottom below still water, and where it feels the wave: at half that depth, or else at its top."""
    bottom = take(radiator.bottom, 0)
    depth = -pose.centre[2] - to_earth(pose.rotation, bottom)[2]
    return depth, add(bottom, scale(min(max(depth, 0.0) / 2, radiator.height), take(radiator.rise, 0)))


@subkernel
def read_wave_at(radiator: Record, depths: Floats, waves: Waves, pose: Pose, water_depth: float) -> None:
    """At a sweep, for the pose in the middle of the hold: the mean over Gauss's points in plan."""
    (depth, point), flow, acceleration, elevation = _depth_and_point(radiator, pose), ZERO, ZERO, spread(0.0)
    radiator.is_awake = -_WAKING < depth < depths[radiator.row_stop - 1]  # far above and far below, it has no force
    if not radiator.is_awake:
        return
    offsets = load(radiator.offsets, 0), load(radiator.offsets, WIDTH), load(radiator.offsets, 2 * WIDTH)
    x, y, z = add(pose.centre, to_earth(pose.rotation, add(point, offsets)))
    above, count = on_surface(waves.grid, x, y), radiator.count
    for corner in range(count):
        elevation = with_lane(elevation, corner, surface_at(waves, pose.instant, above, corner))
    places = under(waves.grid, above, stretched_level(z, elevation, water_depth))
    for corner in range(count):
        velocity, rate = flow_at(waves, pose.instant, places, corner)
        flow, acceleration = add(flow, velocity), add(acceleration, rate)
    radiator.read_at, radiator.elevation = pose.instant.time, lane_sum(elevation) / count
    put(radiator.flow, 0, scale(1 / count, flow))
    put(radiator.acceleration, 0, scale(1 / count, acceleration))


@subkernel
def _share_of_row(radiator: Record, depths: Floats, depth: float) -> float:
    """Find the row above that depth, and how far it is to the next."""
    while radiator.row > radiator.row_start and depth < depths[radiator.row]:
        radiator.row -= 1
    while radiator.row < radiator.row_stop - 2 and depth > depths[radiator.row + 1]:
        radiator.row += 1
    upper, lower = depths[radiator.row], depths[radiator.row + 1]
    return min(max((depth - upper) / (lower - upper), 0.0), 1.0)


@subkernel
def _advance_bank(radiator: Record, first: int, drive: Lanes, step: float) -> Lanes:
    """Leapfrog, on the drive at the step's start, which needs no prediction. Return y' in its middle."""
    pole, speed, travel = first % _POLES, load(radiator.speed, first), load(radiator.travel, first)
    kept = load(radiator.kept, pole)
    speed = (2 * kept - 1) * speed + kept * step * (drive - load(radiator.stiffness, pole) * travel)
    store(radiator.speed, first, speed)
    store(radiator.travel, first, travel + step * speed)
    return speed


@subkernel
def _bank_force(
    radiator: Record, gains: Floats, share: float, axis: int, speeds: tuple[float, float], step: float
) -> float:
    """`speeds` are the relative one and the water's own."""
    upper, lower, total = gains[radiator.row], gains[radiator.row + 1], spread(0.0)
    for bank in range(_BANKS):
        first = axis * _POLES + bank * WIDTH
        gain = (1 - share) * load(upper, first) + share * load(lower, first)
        drive = gain * speeds[0] if bank < _BANKS - 1 else spread(speeds[1])
        total = total + gain * _advance_bank(radiator, first, drive, step)
    return lane_sum(total)


@subkernel
def radiation_load(radiator: Record, radiators: Radiators, motion: Motion) -> tuple[Vec, Vec]:
    """The force and the moment over a step, in the body's axes.

    They fade as a trough leaves the part dry. A wave over a flat top can do no more than bare it, so the vertical force
    is held to the weight of the water on that top. Both scale the drive as they do the force, which keeps it passive.
    """
    (depth, point), step, force = _depth_and_point(radiator, motion.pose), motion.step, ZERO
    share, row = _share_of_row(radiator, radiators.depths, depth), radiator.row
    elapsed = motion.pose.instant.time - step / 2 - radiator.read_at
    wet = min(max(2 + 2 * (radiator.elevation + radiator.flow[2] * elapsed) / max(depth, 1e-9), 0.0), 1.0)
    bound = (1 - share) * radiators.per_greatest_forces[row] + share * radiators.per_greatest_forces[row + 1]
    flow = to_body(motion.pose.rotation, add(take(radiator.flow, 0), scale(elapsed, take(radiator.acceleration, 0))))
    relative = subtract(flow, add(motion.start_velocity, cross(motion.start_spin, point)))
    held = min(wet, 1 / max(bound * abs(radiator.lift), 1.0))
    for axis in range(3):
        kept = held if axis == radiator.upright else wet
        free = _bank_force(radiator, radiators.gains, share, axis, (kept * relative[axis], flow[axis]), step)
        radiator.lift = free if axis == radiator.upright else radiator.lift
        force = force[1], force[2], kept * free
    put(radiator.force, 0, force)
    return force, cross(point, force)
