"""The lift in time."""

from typing import NamedTuple

import numpy as np

from leeside.conventions import Floats
from leeside.errors import SimulationError
from leeside.solver.advance import Log, Schedule, advance
from leeside.solver.blueprint import Blueprint
from leeside.solver.model import LiftSystem, State, Track, WaveGrid, WaveHistory
from leeside.solver.stepping import plan_steps, roughened
from leeside.solver.strips.part_forces import start_part_forces
from leeside.solver.tables import start_tables
from leeside.solver.waves.kinematics import start_waves

_NO_TRACK = Track()


class Trajectory(NamedTuple):
    """A run. Its tensions' extremes are over every step since the row before, and every substep if the lines ring."""

    time: Floats
    position: Floats  # (time, column)
    tension: Floats  # (time, line)
    least_tension: Floats
    greatest_tension: Floats
    overrun: float  # how far a wet strip went outside the wave grid, m
    slamming_force: Floats  # the smoothed peak on each part, upwards
    impact_speed: Floats  # the greatest at which each part met the water
    slamming_impulse: Floats  # the greatest of one impact on each part
    roof_peaks: Floats  # (2, part): the greatest pressure and the greatest suction under a can's roof
    roof_pressure: Floats  # (time, can): under the roof less on it, smoothed
    part_force: Floats = np.zeros((0, 0, 3))  # (time, part, xyz): the water's over the step before, if asked for
    gauges: Floats = np.zeros((0, 3, 0))  # (time, 3, gauge): now, the least and the greatest, if there are any


class Integrator:
    """Runs from `start`, in any sea. Threads may share one.

    `lengths` (time, drive) are the driven lines', at the start and after every step. The first `start_up` steps are
    left out of the results. With a `stride`, so many steps are taken as one, and the run is only rough.
    """

    def __init__(
        self,
        system: LiftSystem,
        start: State,
        lengths: Floats,
        step: float,
        start_up: int = 0,
        track: Track = _NO_TRACK,
        stride: int = 1,
    ) -> None:
        self.steps = plan_steps(system, start.position, lengths, step)
        if stride > 1:
            self.steps, lengths = roughened(system, lengths, self.steps, stride), lengths[::stride]
            track = track._replace(places=track.places[::stride].copy(), ballast=track.ballast[::stride].copy())
        self._start, self._start_up = Blueprint(start), start_up // stride
        self._schedule = Schedule(np.array(lengths.T, float, order="C"), track)
        self._line_count, self._bodies = len(system.lines), system.bodies
        tables = start_tables(system.with_lengths(lengths[0]), start.flooded, self.steps, len(lengths) - 1)
        self._tables = Blueprint(tables)

    def run(self, sea: tuple[WaveGrid, WaveHistory], every: int = 1, part_forces: bool = False) -> Trajectory:
        """With a row for `every` so many steps, and one for the end."""
        steps, count = self.steps, self._schedule.lengths.shape[1] - 1
        if int(count * steps.step / sea[1].step) + 4 > len(sea[1].elevation):
            raise ValueError("the wave history is shorter than the run")
        if steps.hold * steps.step > sea[1].step:
            raise ValueError("the wave history's frames are closer than the solver's sweeps")
        if not (np.isfinite(sea[0].elevation).all() and np.isfinite(sea[1].elevation).all()):
            raise SimulationError("the wave's elevation is not finite")  # every strip would count as dry
        tables, state, kept = self._tables.copy(), self._start.copy(), count - self._start_up
        times = steps.step * np.minimum(np.arange(0, kept + every, every), kept)
        rows = np.empty((len(times), len(state.position))), np.empty((3, self._line_count, len(times)))
        pressure = np.empty((len(times), len(tables.wet.roof_pressures)))
        forces = np.zeros((len(times), len(tables.wet.slams) * part_forces, 3))
        if part_forces:
            kept_forces = start_part_forces(self._bodies, len(tables.wet.states), len(tables.wet.slams))
            tables = tables._replace(wet=tables.wet._replace(part_forces=kept_forces))
        gauges = np.empty((*tables.rigging.gauges.shape, len(times)))
        log, waves = Log(self._start_up, every, *rows, pressure, forces, gauges), start_waves(*sea)
        done = advance(tables, waves, state, self._schedule, steps, log)
        if done < count:
            raise SimulationError(f"the simulation diverged {max(done, 0) * steps.step:.1f} s after its start")
        (now, least, greatest), wet = log.tension.swapaxes(1, 2), tables.wet
        slams = wet.slams.copy()  # a view would keep all the tables alive
        peaks = float(wet.overrun.max()), slams["greatest"], wet.impact_speeds, slams["greatest_impulse"]
        return Trajectory(
            times,
            log.position,
            now,
            least,
            greatest,
            *peaks,
            wet.roof_peaks,
            pressure,
            forces,
            gauges.transpose(2, 0, 1),
        )
