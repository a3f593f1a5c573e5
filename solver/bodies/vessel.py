"""The vessel: Cummins' equation in the first six degrees of freedom. Its rotations are small."""

from typing import Any, NamedTuple

import numpy as np

from leeside.conventions import Floats
from leeside.jit import subkernel
from leeside.solver.bodies.points import Share, share_of
from leeside.solver.model import Vessel
from leeside.solver.simd.lane_records import LaneRecord
from leeside.solver.simd.lanes import WIDTH, Lanes, load, spread, store, with_lane
from leeside.solver.simd.matrices import combine_rows, in_rows, three_lanes
from leeside.vectors import Vec, accumulate, add, cross, put, scale, take

# s. K(t) is smooth, so the trapezoidal rule on these samples errs by 0.3% of the radiation force at 6 s.
_MEMORY_STEP = 0.2
_WHOLE_VECTORS = 32  # lags: with a multiple of so many, the convolution's loop has no slow remainder


class Memory(NamedTuple):
    """The radiation force's convolution, on every `stride`-th step's velocity."""

    stride: int
    weights: Floats  # (force, lag and velocity): K times the sample spacing, the oldest lag first, float32
    inverse_mass: Floats  # transposed, in rows of lanes
    velocities: Floats  # flat, six a sample, float32; zeros stand for the time before the start
    force: Floats  # two rows of lanes: the sum over past lags at the last sample and at the next


class Restoring(NamedTuple):
    """The matrices are transposed, in rows of lanes."""

    stiffness: Floats
    damping: Floats  # with the convolution's half weight at lag 0
    quadratic_roll_damping: float


def _memory_stride(step: float) -> int:
    return max(1, int(_MEMORY_STEP / step + 1e-9))


def start_restoring(vessel: Vessel, step: float) -> Restoring:
    damping = vessel.damping + vessel.retardation[0] * _memory_stride(step) * step / 2
    return Restoring(in_rows(vessel.stiffness.T), in_rows(damping.T), float(vessel.quadratic_roll_damping))


def start_memory(vessel: Vessel, step: float, step_count: int) -> Memory:
    stride = _memory_stride(step)
    spacing = stride * step
    times = vessel.retardation_step * np.arange(len(vessel.retardation))
    lags = spacing * np.arange(_WHOLE_VECTORS * (int(times[-1] / spacing) // _WHOLE_VECTORS + 1), 0, -1)
    series = vessel.retardation.reshape(len(times), 36).T
    samples = np.array([np.interp(lags, times, entry, right=0) for entry in series]).reshape(6, 6, -1)
    # Euler-Maclaurin: the trapezoidal rule adds a false mass of K(0) spacing^2/12.
    mass = vessel.mass - vessel.retardation[0] * spacing**2 / 12
    return Memory(
        stride,
        weights=np.ascontiguousarray(spacing * samples.swapaxes(1, 2).reshape(6, -1), np.float32),
        inverse_mass=in_rows(np.zeros((6, 6)) if vessel.fixed else np.linalg.inv(mass).T),
        velocities=np.zeros(6 * (len(lags) + step_count // stride + 1), np.float32),
        force=in_rows(np.zeros((2, 6))),
    )


@subkernel
def remember(memory: Memory, sample: int, velocity: Floats) -> None:
    """Store the vessel's velocity, and convolve for the next sample."""
    span = memory.weights.shape[1]
    window = memory.velocities[6 * sample : 6 * sample + span]
    for dof in range(6):
        window[span - 6 + dof] = velocity[dof]
    store(memory.force, 0, load(memory.force, WIDTH))
    for first in (0, 3):
        zero: Any = np.float32(0)
        total, weights = (zero, zero, zero), memory.weights[first:]
        for index in range(span):
            total = add(total, scale(window[index], (weights[0, index], weights[1, index], weights[2, index])))
        put(memory.force[1], first, total)


@subkernel
def radiation_force(memory: Memory, since_sample: int) -> Lanes:
    """Minus the convolution over past lags, in the middle of the step that starts so many after the last sample."""
    share = (since_sample + 0.5) / memory.stride
    return (share - 1) * load(memory.force, 0) - share * load(memory.force, WIDTH)


@subkernel
def restoring_force(restoring: Restoring, position: Floats, velocity: Floats) -> Lanes:
    """Hydrostatics, station keeping and damping."""
    spring = combine_rows(restoring.stiffness, take(position, 0), take(position, 3))
    viscous = with_lane(spread(0.0), 3, restoring.quadratic_roll_damping * abs(velocity[3]) * velocity[3])
    return -viscous - spring - combine_rows(restoring.damping, take(velocity, 0), take(velocity, 3))


@subkernel
def place_vessel_points(points: LaneRecord, position: Floats, velocity: Floats) -> Share:
    """The arms turn with the vessel, so a load hung high lowers its metacentric height."""
    turn = take(position, 3)
    halfway = add(points.at, cross(scale(0.5, turn), points.at))  # the second order counts on a heeled vessel
    arm = add(points.at, cross(turn, halfway))
    return share_of(
        points, take(position, 0), arm, add(add(take(velocity, 0), points.speed), cross(take(velocity, 3), arm))
    )


@subkernel
def kick_vessel(inverse: Floats, load: tuple[Vec, Vec], slow: Floats, duration: float, velocity: Floats) -> None:
    force, moment = add(take(slow, 0), load[0]), add(take(slow, 3), load[1])
    change = duration * combine_rows(inverse, force, moment)
    accumulate(velocity, 0, three_lanes(change, 0))
    accumulate(velocity, 3, three_lanes(change, 3))
