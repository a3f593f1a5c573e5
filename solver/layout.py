"""Where each mover stands in the vectors of positions, velocities and forces."""

from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from leeside.conventions import Floats, Integers
from leeside.solver.model import VESSEL, LiftSystem


class Layout(NamedTuple):
    """The vessel has six degrees of freedom, a node three and a body six. A body's spin and moment are in its own axes.

    A body has seven columns in a position: its centre of gravity, and its quaternion (x, y, z, w).
    Methods take one position, or an array of them.
    """

    node_count: int
    body_count: int

    @classmethod
    def of(cls, system: LiftSystem) -> "Layout":
        return cls(len(system.nodes), len(system.bodies))

    @property
    def movers(self) -> range:
        return range(self.bodies.stop)

    @property
    def nodes(self) -> range:
        return range(1, 1 + self.node_count)

    @property
    def bodies(self) -> range:
        return range(1 + self.node_count, 1 + self.node_count + self.body_count)

    @property
    def dof_count(self) -> int:
        return 6 + 3 * self.node_count + 6 * self.body_count

    @property
    def column_count(self) -> int:
        return self.dof_count + self.body_count

    def dof(self, mover: int) -> int:
        """Its first."""
        return 6 * mover - 3 * min(max(mover - 1, 0), self.node_count)

    def dofs(self, mover: int) -> slice:
        return slice(self.dof(mover), self.dof(mover + 1))

    def column(self, mover: int) -> int:
        return self.dof(mover) + max(mover - self.bodies.start, 0)

    @property
    def dof_movers(self) -> Integers:
        return np.repeat(self.movers, np.diff([self.dof(mover) for mover in range(self.bodies.stop + 1)]))

    @property
    def dof_kinds(self) -> Integers:
        """From 0 for surge to 5 for yaw."""
        return np.arange(self.dof_count) - np.array([self.dof(mover) for mover in self.dof_movers], int)

    def origin(self, position: Floats, mover: int) -> Floats:
        """A view."""
        return position[..., self.column(mover) :][..., :3]

    def quaternion(self, position: Floats, body: int) -> Floats:
        """A view."""
        return position[..., self.column(body) :][..., 3:7]

    def orientation(self, position: Floats, mover: int) -> Rotation:
        if mover in self.bodies:
            return Rotation.from_quat(self.quaternion(position, mover))
        return Rotation.from_rotvec(position[..., 3:6] * (mover == VESSEL))

    def arms(self, position: Floats, mover: int, points: Floats) -> Floats:
        """From a mover's origin to its points (point, xyz), in earth axes. The vessel's turn to the second order."""
        if mover in self.bodies:
            return points @ self.orientation(position, mover).as_matrix().swapaxes(-1, -2)
        if mover != VESSEL:
            return points + np.zeros_like(position[..., None, :3])
        turn = position[..., None, 3:6]
        first = np.cross(turn, points)
        return points + first + np.cross(turn, first) / 2

    def places(self, position: Floats, mover: int, points: Floats) -> Floats:
        return self.origin(position, mover)[..., None, :] + self.arms(position, mover, points)

    def upright(self) -> Floats:
        """The position with every mover at the origin."""
        position = np.zeros(self.column_count)
        for body in self.bodies:
            self.quaternion(position, body)[3] = 1
        return position

    def moved(self, position: Floats, change: Floats) -> Floats:
        """One position after a change in the degrees of freedom, or after each of several."""
        first = self.dof(self.bodies.start)
        pieces = [position[:first] + change[..., :first]]
        for body in self.bodies:
            own = change[..., self.dofs(body)]
            turned = self.orientation(position, body) * Rotation.from_rotvec(own[..., 3:])
            pieces += [self.origin(position, body) + own[..., :3], turned.as_quat()]
        return np.concatenate(pieces, axis=-1)
