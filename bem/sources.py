"""Stored source strengths, from which the disturbed wave follows with no new solve."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from leeside.bem.geometry.panels import WettedSurface
from leeside.conventions import Complexes, Floats
from leeside.hydro_db.heading_modes import HeadingModes, stored_modes
from leeside.hydro_db.interpolation import heading_weights, lagrange_weights
from leeside.hydro_db.vessel import VesselDatabase
from leeside.waves import Water, wavenumber

MIRROR_SIGN = np.array([1, -1, 1, -1, 1, -1], dtype=np.float32)[:, None]  # sway, roll and yaw are odd in y


def travel(headings: Floats, points: Floats) -> Floats:
    """How far each point lies from the origin along each heading, as (heading, point). Times k it is the phase."""
    return np.outer(np.cos(headings), points[:, 0]) + np.outer(np.sin(headings), points[:, 1])


def phase_turn(angle: Floats) -> Complexes:
    """exp(i angle) in single precision, where numpy's sine and cosine are vectorised."""
    angle = angle.astype(np.float32, copy=False)
    turn = np.empty(angle.shape, dtype=np.complex64)
    turn.real, turn.imag = np.cos(angle), np.sin(angle)
    return turn


@dataclass(frozen=True)
class Sources:
    """For each frequency, diffraction (even heading, panel) and radiation (dof, panel) on the stored panels."""

    surface: WettedSurface
    water: Water
    omega: Floats
    diffraction: Sequence[HeadingModes]
    radiation: Sequence[Complexes] | Complexes

    @classmethod
    def of(cls, database: VesselDatabase) -> Self:
        data = database.contents
        corners, is_lid = data["panel_corners"], data["panel_is_lid"].astype(bool)
        surface = WettedSurface(corners[~is_lid], corners[is_lid], bool(data["symmetric"]))
        strengths = stored_modes(data), data["radiation_sources"]
        return cls(surface, database.water, database.omega, *strengths)

    def stored(self, index: int) -> Complexes:
        """At a stored frequency: a row for each even heading and then for each dof, over all panels."""
        diffraction, radiation = self.diffraction[index].sources(), self.radiation[index]
        given = np.concatenate([diffraction, radiation])
        if not self.surface.symmetric:
            return given
        opposite = -np.arange(len(diffraction))  # starboard meets a heading as port meets its negative
        return np.hstack([given, np.concatenate([diffraction[opposite], radiation * MIRROR_SIGN])])

    def at(self, omega: float, headings: Floats) -> Complexes:
        """At any frequency: a row for each of the headings and then for each dof, over all panels.

        The incident phase at each panel is taken out before the cubic in frequency, and put back after it.
        """
        panels = len(self.radiation[0][0])
        sides = [headings, -headings] if self.surface.symmetric else [headings]
        to_headings = [heading_weights(self.diffraction[0].weights.shape[1], side).astype(np.float32) for side in sides]
        distance = travel(headings, self.surface.corners.mean(axis=1)).astype(np.float32)
        sources = np.zeros((len(headings) + 6, distance.shape[1]), dtype=np.complex64)
        for index, weight in zip(*lagrange_weights(self.omega, omega), strict=True):
            weights, shapes = self.diffraction[index]
            diffraction = np.hstack([(np.float32(weight) * side @ weights.T) @ shapes for side in to_headings])
            shift = wavenumber(omega, self.water) - wavenumber(self.omega[index], self.water)
            sources[:-6] += diffraction * phase_turn(np.float32(shift) * distance)
            sources[-6:, :panels] += np.float32(weight) * self.radiation[index]
        if self.surface.symmetric:
            sources[-6:, panels:] = sources[-6:, :panels] * MIRROR_SIGN
        return sources
