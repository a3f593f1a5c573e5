"""The waves that a part makes a little under the surface: the transfer functions of its banks of oscillators."""

from typing import NamedTuple

import numpy as np

from leeside.conventions import Complexes, Floats
from leeside.solver.layout import Layout
from leeside.solver.linear.sites import lever_rows
from leeside.solver.model import GAUSS_CORNERS, LiftSystem

_RADIATION = 16  # the oscillators that the relative velocity drives. The water's own drives the rest


class Bank(NamedTuple):
    points: Floats  # (4, xyz), over which it takes the mean flow
    axes: Floats  # rows: the body's
    motion: Floats  # (axis, dof)
    gains: Floats  # (axis, oscillator)
    omega: Floats
    damping: Floats

    def resistances(self, omega: Floats) -> tuple[Complexes, Complexes]:
        """(omega, axis): the force over the relative velocity, and the further force over the water's velocity."""
        w = omega[:, None]
        speeds = np.asarray(-1j * w / (self.omega**2 - w**2 - 2j * self.damping * self.omega * w), complex)
        own, further = slice(_RADIATION), slice(_RADIATION, None)
        return speeds[:, own] @ self.gains[:, own].T ** 2, speeds[:, further] @ self.gains[:, further].T


def wet_banks(system: LiftSystem, position: Floats) -> list[Bank]:
    layout, banks = Layout.of(system), []
    for mover, body in zip(layout.bodies, system.bodies, strict=True):
        for part in body.radiators:
            rows = body.radiator_rows[part["row_start"] : part["row_stop"]]
            depth = -layout.places(position, mover, part["bottom"][None])[0, 2]
            if not 0 < depth < rows["depth"][-1]:
                continue
            shares = [np.interp(depth, rows["depth"], unit) for unit in np.eye(len(rows))]
            point = part["bottom"] + min(depth / 2, part["height"]) * part["rise"]
            points = layout.places(position, mover, point + GAUSS_CORNERS @ part["spread"])
            axes = layout.orientation(position, mover).as_matrix().T
            motion = axes @ lever_rows(layout, position, mover, point[None])[0]
            banks.append(
                Bank(points, axes, motion, np.tensordot(shares, rows["gain"], 1), part["omega"], part["damping"])
            )
    return banks
