"""Rigid bodies with finite rotations: payloads and spreaders."""

from typing import NamedTuple

import numpy as np

from leeside.conventions import Floats
from leeside.jit import subkernel
from leeside.solver.bodies.points import Share, share_of
from leeside.solver.layout import Layout
from leeside.solver.model import LiftSystem, Record, Records, State
from leeside.solver.simd.lane_records import LaneRecord
from leeside.solver.simd.matrices import combine_rows, three_lanes
from leeside.solver.waves.splines import Instant
from leeside.vectors import (
    Quaternion,
    Rotation,
    Vec,
    accumulate,
    add,
    cross,
    dot,
    rotation_of,
    scale,
    take,
    to_body,
    to_earth,
    turned,
)

# Unsigned indices spare the kernels a test for negative ones.
_RIGID = np.dtype([("column", "u4"), ("dof", "u4"), ("inertia", "f8", 9)])


class Pose(NamedTuple):
    instant: Instant
    centre: Vec
    rotation: Rotation


class Motion(NamedTuple):
    """A body in the middle of a step. Velocities are in its own axes."""

    pose: Pose
    velocity: Vec
    spin: Vec
    start_velocity: Vec  # at the start of the step
    start_spin: Vec
    step: float
    current: Vec  # at its centre of gravity, in earth axes


@subkernel
def rising_speed(motion: Motion, point: Vec) -> float:
    """Of a point in the body's axes, at the step's start."""
    return dot(motion.pose.rotation[2], add(motion.start_velocity, cross(motion.start_spin, point)))


def start_bodies(system: LiftSystem) -> Records:
    layout = Layout.of(system)
    rows = [
        (layout.column(mover), layout.dof(mover), body.inertia.ravel())
        for mover, body in zip(layout.bodies, system.bodies, strict=True)
    ]
    return np.array(rows, _RIGID)


@subkernel
def _orientation(body: Record, position: Floats) -> Quaternion:
    return position[body.column + 3], position[body.column + 4], position[body.column + 5], position[body.column + 6]


@subkernel
def rotation_at(body: Record, position: Floats) -> Rotation:
    return rotation_of(_orientation(body, position))


@subkernel
def body_motion(
    body: Record, instant: Instant, step: float, position: Floats, start: Floats, middle: Floats, current: Vec
) -> Motion:
    """From the position in the step's middle, and the velocities at its start and middle."""
    rotation = rotation_of(_orientation(body, position))
    start_velocity, velocity = to_body(rotation, take(start, body.dof)), to_body(rotation, take(middle, body.dof))
    pose = Pose(instant, take(position, body.column), rotation)
    return Motion(pose, velocity, take(middle, body.dof + 3), start_velocity, take(start, body.dof + 3), step, current)


@subkernel
def pose_after(body: Record, instant: Instant, duration: float, position: Floats, velocity: Floats) -> Pose:
    """At constant velocity. `instant` is the end of the duration."""
    rotation = rotation_of(turned(_orientation(body, position), scale(duration, take(velocity, body.dof + 3))))
    return Pose(instant, add(take(position, body.column), scale(duration, take(velocity, body.dof))), rotation)


@subkernel
def gyroscopic_moment(body: Record, spin: Vec) -> Vec:
    """-w x (I w), of Euler's equations."""
    inertia = body.inertia
    return cross((dot(take(inertia, 0), spin), dot(take(inertia, 3), spin), dot(take(inertia, 6), spin)), spin)


@subkernel
def drift_body(body: Record, position: Floats, velocity: Floats, duration: float) -> None:
    quaternion = turned(_orientation(body, position), scale(duration, take(velocity, body.dof + 3)))
    accumulate(position, body.column, scale(duration, take(velocity, body.dof)))
    for index in range(4):
        position[body.column + 3 + index] = quaternion[index]


@subkernel
def place_body_points(body: Record, points: LaneRecord, position: Floats, velocity: Floats) -> Share:
    rotation = rotation_of(_orientation(body, position))
    arm, spin = to_earth(rotation, points.at), to_earth(rotation, take(velocity, body.dof + 3))
    return share_of(points, take(position, body.column), arm, add(take(velocity, body.dof), cross(spin, arm)))


@subkernel
def kick_body(
    body: Record, inverse: Floats, load: tuple[Vec, Vec], slow: Floats, duration: float, state: State
) -> None:
    """`inverse` is that of its mass with the water's, in its own axes. `load` is the lines', in earth axes."""
    rotation, dof, velocity = rotation_of(_orientation(body, state.position)), body.dof, state.velocity
    force, moment = (
        to_body(rotation, add(load[0], take(slow, dof))),
        add(to_body(rotation, load[1]), take(slow, dof + 3)),
    )
    change = duration * combine_rows(inverse, force, moment)
    accumulate(velocity, dof, to_earth(rotation, three_lanes(change, 0)))
    accumulate(velocity, dof + 3, three_lanes(change, 3))
