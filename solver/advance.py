"""The kernel that moves a system in time.

Each step evaluates the slow forces once, at its predicted middle. The stiff lines then advance under them in
substeps of Verlet's scheme, so no rigging is too stiff for the user's step.
"""

from typing import NamedTuple

import numpy as np

from leeside.conventions import Floats
from leeside.jit import lean_kernel, subkernel
from leeside.solver.bodies.rigid import rotation_at
from leeside.solver.bodies.vessel import remember
from leeside.solver.gauges import write_gauges
from leeside.solver.model import VESSEL, Records, State, Track
from leeside.solver.part_log import write_part_forces
from leeside.solver.rigging.drives import add_ballast, follow_track, follow_winches, plan_winches
from leeside.solver.rigging.lines import set_lengths
from leeside.solver.simd.branches import seldom
from leeside.solver.simd.lane_records import in_lanes
from leeside.solver.simd.lanes import WIDTH
from leeside.solver.slow_forces import set_slow_forces
from leeside.solver.stepping import Steps
from leeside.solver.strips.wet_bodies import forget_peaks
from leeside.solver.substeps import drift, kick, pull, touch
from leeside.solver.tables import Tables
from leeside.solver.waves.kinematics import Waves
from leeside.vectors import accumulate, to_body

_RUNAWAY_SPEED = 200.0  # m/s or rad/s


class Log(NamedTuple):
    """A row at the end of the start-up, after every so many steps, and at the run's end."""

    start_up: int
    every: int
    position: Floats  # (row, column)
    tension: Floats  # (3, line, row): at the row's time, and the least and the greatest since the row before
    roof_pressure: Floats = np.zeros((1, 0))  # (row, can)
    part_force: Floats = np.zeros((1, 0, 3))  # (row, part, xyz), with no parts unless the run asks
    gauges: Floats = np.zeros((3, 0, 1))  # (3, gauge, row), as the tensions


class Schedule(NamedTuple):
    """At the start and after every step."""

    lengths: Floats  # (drive, time)
    track: Track = Track()


@subkernel
def _copy(source: Floats, target: Floats) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@subkernel
def _predict_velocity(velocity: Floats, last: Floats, middle: Floats, has_history: bool) -> None:
    for dof in range(len(velocity)):
        middle[dof], last[dof] = 1.5 * velocity[dof] - 0.5 * last[dof] if has_history else velocity[dof], velocity[dof]


@subkernel
def _write_row(lines: Records, position: Floats, log: Log, row: int) -> None:
    _copy(position, log.position[row])
    for index in range(log.tension.shape[1]):
        pack, lane = lines[index // WIDTH], index % WIDTH
        log.tension[0, index, row] = pack.tension[lane]
        log.tension[1, index, row] = pack.least[lane] if row else pack.tension[lane]
        log.tension[2, index, row] = pack.greatest[lane] if row else pack.tension[lane]
    for index in range(len(lines)):
        lanes = in_lanes(lines[index])
        lanes.least = lanes.greatest = lanes.tension


@subkernel
def _has_run_away(velocity: Floats) -> bool:
    total = 0.0
    for dof in range(len(velocity)):
        total += velocity[dof] ** 2
    return not total < _RUNAWAY_SPEED**2


@lean_kernel
def advance(tables: Tables, waves: Waves, state: State, schedule: Schedule, steps: Steps, log: Log) -> int:
    """Run through the schedule, and return the number of steps that were sound.

    Step 0 takes no time: it finds the forces at the start, which is all that statics asks for.
    """
    lengths, track = schedule
    count, substep, row, due = lengths.shape[1] - 1, steps.step / steps.substeps, 0, log.start_up
    sampled_at = 0  # the step at which the vessel's memory last took its velocity
    rigging, inverses = tables.rigging, (tables.memory.inverse_mass, tables.wet.inverse)
    for pack in range(len(rigging.lines)):
        set_lengths(in_lanes(rigging.lines[pack]), in_lanes(rigging.lines[pack]).length)
    for index in range(count + 1):
        step, substeps = (steps.step, steps.substeps) if index else (0.0, 0)
        _copy(state.position, tables.middle_position)
        drift(rigging, tables.middle_position, state.velocity, step / 2)
        _predict_velocity(state.velocity, tables.last_velocity, tables.middle_velocity, index > 0)
        for wire in range(len(rigging.wires)):
            seldom()
            own = lengths[rigging.wires[wire].drive]
            rigging.wires[wire].length = (own[max(index - 1, 0)] + own[index]) / 2
        if index == 1 or index - sampled_at == tables.memory.stride:
            remember(tables.memory, (index - 1) // tables.memory.stride, state.velocity)
            sampled_at = index
        set_slow_forces(tables, waves, index - sampled_at, max(index - 0.5, 0) * step, step, state.velocity)
        add_ballast(track, index, tables.middle_position[5], tables.slow_forces)
        plan_winches(rigging.lines, rigging.shares, lengths, index, steps.step)
        for part in range(substeps + 1):  # the last reads the tensions at the step's end
            is_last = part == substeps
            drift(rigging, state.position, state.velocity, substep / 2 * ((part > 0) + (part < substeps)))
            share, duration = (1.0, 0.0) if is_last else ((part + 0.5) / substeps, substep)
            follow_winches(rigging.lines, share, steps.step)
            follow_track(rigging.points[VESSEL], track, index, share, steps.step)
            pull(rigging, state, ((index - 1 + share) * step, (duration + substep) / 2 * (index > 0), duration))
            on_vessel, on_body = touch(rigging, state, duration)
            if not is_last:
                kick(rigging, inverses, (tables.slow_forces, on_vessel, on_body), substep, state)
            elif index == 0:  # statics reads the feet's loads among the slow forces
                seldom()
                body = rigging.bodies[0]
                accumulate(tables.slow_forces, 0, on_vessel[0])
                accumulate(tables.slow_forces, 3, on_vessel[1])
                accumulate(tables.slow_forces, body.dof, on_body[0])
                accumulate(tables.slow_forces, body.dof + 3, to_body(rotation_at(body, state.position), on_body[1]))
        if _has_run_away(state.velocity):
            return index - 1
        if index == log.start_up:
            seldom()
            forget_peaks(tables.wet)
        if index == due:
            _write_row(rigging.lines, state.position, log, row)
            write_gauges(rigging.gauges, log.gauges, row)
            for can in range(log.roof_pressure.shape[1]):
                log.roof_pressure[row, can] = tables.wet.roof_pressures[can].smoothed
            if log.part_force.shape[1]:
                seldom()
                write_part_forces(tables, state.velocity, steps.step, log.part_force[row])
            row, due = row + 1, min(due + log.every, count)
    return count
