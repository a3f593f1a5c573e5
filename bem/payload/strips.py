"""Parts that follow handbook formulas, as small pieces that neither radiate waves nor feel their neighbours."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from leeside.bem.payload.modes import rigid_modes, wave_head
from leeside.conventions import Complexes, Floats

STRIP = np.dtype(
    [
        ("centre", float, 3),
        ("axis", float, 3),
        ("length", float),
        ("diameter", float),  # 0 for a compact body, which wets evenly over its length
        ("volume", float),
        ("along", float),  # added mass over density, m3
        ("across", float),
    ]
)


@dataclass(frozen=True, eq=False)
class Strips:
    """Each has the share of its added mass that it has of its volume under water."""

    pieces: np.ndarray  # of STRIP

    def transformed(self, matrix: Floats) -> Self:
        pieces = self.pieces.copy()
        pieces["centre"], pieces["axis"] = pieces["centre"] @ matrix.T, pieces["axis"] @ matrix.T
        return replace(self, pieces=pieces)

    @property
    def heights(self) -> Floats:
        """The lowest and the highest z of each."""
        return self.pieces["centre"][:, 2] + np.outer([-0.5, 0.5], sum(self._extents()))

    @property
    def projected_area(self) -> float:
        pieces, upright = self.pieces, np.abs(self.pieces["axis"][:, 2])
        lying = pieces["diameter"] * pieces["length"] * np.sqrt(np.maximum(1 - upright**2, 0))
        return float(lying.sum() + (pieces["volume"] / pieces["length"])[pieces["diameter"] == 0].sum())

    def wet_share(self, levels: Floats) -> Floats:
        """As (level, strip): even along the axis, and a circle's segment across it."""
        along, across = self._extents()
        x = np.clip(2 * (levels[:, None] - self.pieces["centre"][:, 2]) / (along + across), -1, 1)
        segment = (np.arcsin(x) + x * np.sqrt(1 - x**2)) / np.pi
        return 0.5 + (along * x / 2 + across * segment) / (along + across)

    def wetting_rate(self, levels: Floats) -> Floats:
        step = 1e-5  # m
        return (self.wet_share(levels + step) - self.wet_share(levels - step)) / (2 * step)

    def added_mass(self, shares: Floats) -> Floats:
        """(level, force, motion) for the shares (level, strip)."""
        return np.tensordot(shares, self._modes().transpose(0, 2, 1) @ self._tensors() @ self._modes(), 1)

    def displacement(self, levels: Floats) -> Floats:
        """The volume and its three first moments, as (level, 4)."""
        volumes, (bottom, top) = self.wet_share(levels) * self.pieces["volume"], self.heights
        middle = (bottom + np.clip(levels[:, None], bottom, top)) / 2
        return np.column_stack(
            [volumes.sum(axis=1), volumes @ self.pieces["centre"][:, :2], np.vecdot(volumes, middle)]
        )

    def wave_forces(self, level: float, k: float, headings: Floats) -> tuple[Complexes, Complexes]:
        """The whole excitation and that of the undisturbed wave (heading, force), over rho g."""
        points = self.pieces["centre"] - [0, 0, level]
        points[:, 2] = np.minimum(points[:, 2], 0)
        head, gradient = wave_head(points, k, headings)
        share, rate = self.wet_share(np.array([level])).T, self.wetting_rate(np.array([level])).T
        acceleration = -(share * head)[..., None] * gradient.T
        pressure = (acceleration + (rate * head)[..., None] * [0, 0, 1]) * self.pieces["volume"][:, None, None]
        undisturbed = (pressure @ self._modes()).sum(axis=0)
        return undisturbed + (acceleration @ self._tensors() @ self._modes()).sum(axis=0), undisturbed

    def _extents(self) -> tuple[Floats, Floats]:
        upright = np.abs(self.pieces["axis"][:, 2])
        return self.pieces["length"] * upright + 1e-9, self.pieces["diameter"] * np.sqrt(np.maximum(1 - upright**2, 0))

    def _modes(self) -> Floats:
        return rigid_modes(self.pieces["centre"][:, None], np.broadcast_to(np.eye(3), (len(self.pieces), 3, 3)))

    def _tensors(self) -> Floats:
        axis, along, across = self.pieces["axis"], self.pieces["along"], self.pieces["across"]
        return across[:, None, None] * np.eye(3) + (along - across)[:, None, None] * axis[:, :, None] * axis[:, None]
