"""The forces on a system at rest in still water and current, and its stiffness and mass there."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from leeside.conventions import Floats
from leeside.solver.advance import Log, Schedule, advance
from leeside.solver.bodies.inertia import dry_mass, steady_forces, system_mass
from leeside.solver.layout import Layout
from leeside.solver.model import LiftSystem, State, still_water
from leeside.solver.rigging.spans import spans, static_tensions
from leeside.solver.stepping import Steps
from leeside.solver.tables import Tables, start_tables
from leeside.solver.waves.kinematics import Waves, start_waves

_GRIP = 30.0  # a friction that holds: a foot that slips has no stiffness to lead Newton's method. A run lets it slip
_NUDGE = 1e-6  # m or rad, for differences


class StaticLoads:
    """The water's forces come from the kernel that moves the system. On a fixed vessel in air, nothing is compiled."""

    def __init__(self, system: LiftSystem, flooded: Floats) -> None:
        self.system, self.flooded, self.layout = system, flooded, Layout.of(system)
        self._is_dry = system.vessel.fixed and system.ambient.density == 0 and system.strip_count == 0
        self._is_dry &= len(system.wires) + len(system.feet) == 0
        self._steady = steady_forces(system)
        self.free = np.ones(self.layout.dof_count, bool)
        # A vessel's motion that no spring holds has no equilibrium, and stays where it is.
        self.free[:6] = (np.diag(system.vessel.stiffness) > 0) & (not system.vessel.fixed)

    @cached_property
    def _kernel(self) -> tuple[Tables, Waves, Schedule, Steps, Log]:
        feet = self.system.feet.copy()
        feet["friction"] = np.where(np.isnan(feet["anchor"][:, 0]), 0.0, _GRIP)  # without an anchor it slides freely
        feet["anchor"] = np.nan_to_num(feet["anchor"])
        system, steps = self.system._replace(feet=feet), Steps(1.0)
        tables = start_tables(system, self.flooded, steps, 0)
        log = Log(0, 1, np.zeros((1, self.layout.column_count)), np.zeros((3, len(system.lines), 1)))
        return (
            tables,
            start_waves(*still_water()),
            Schedule(system.lengths[:, None].copy()),
            steps,
            log,
        )

    def _without_lines(self, positions: Floats) -> Floats:
        forces = np.tile(self._steady, (len(positions), 1))
        for position, force in () if self._is_dry else zip(positions, forces, strict=True):
            tables, waves, *rest = self._kernel
            advance(tables, waves, State(position.copy(), np.zeros(len(force)), self.flooded), *rest)  # type: ignore[arg-type]
            force[:] = tables.slow_forces
        return forces

    def _of_lines(self, positions: Floats) -> Floats:
        distance, gradient = spans(self.system, positions)
        return -np.einsum("pl,pld->pd", static_tensions(self.system, distance), gradient)

    def forces(self, positions: Floats) -> Floats:
        return self._without_lines(positions) + self._of_lines(positions)

    def tensions(self, position: Floats) -> Floats:
        return static_tensions(self.system, spans(self.system, position).distance)

    def mass(self, position: Floats) -> Floats:
        if self._is_dry:
            return dry_mass(self.system, position)
        self._without_lines(position[None])
        tables = self._kernel[0]
        return system_mass(self.system, position, tables.rigging.nodes["moving_mass"], tables.wet.rows[..., :6])

    def stiffness(self, position: Floats) -> Floats:
        """Minus the change of force with position. Movers that only lines join are nudged at once for the rest."""
        layout, each = self.layout, np.eye(self.layout.dof_count)
        kinds, movers = layout.dof_kinds, layout.dof_movers

        def slope(forces: Callable[[Floats], Floats], changes: Floats) -> Floats:
            before, after = np.split(forces(layout.moved(position, _NUDGE * np.vstack([-changes, changes]))), 2)
            return (before - after).T / (2 * _NUDGE)

        if len(self.system.feet) or self.system.bead_count:
            return slope(self.forces, each)
        return slope(self._of_lines, each) + slope(self._without_lines, np.eye(6)[:, kinds])[:, kinds] * (
            movers[:, None] == movers
        )
