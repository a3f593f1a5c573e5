"""The hydrodynamics of a hull, which hold for any loading at its draught."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from leeside.bem.geometry.panels import WettedSurface
from leeside.bem.sources import Sources
from leeside.conventions import Complexes, Floats, Integers
from leeside.hydro_db.heading_modes import HeadingModes, mode_variables
from leeside.hydro_db.interpolation import even_headings, frequency_curve
from leeside.hydro_db.motions import RigidBody
from leeside.hydro_db.vessel import VesselDatabase

_VIEW_VARIABLES = "x", "y", "map_omega", "map_direction", "map_fixed_wave", "map_radiated_wave"


class Coefficients(NamedTuple):
    """Matrices (omega, 6, 6), and forces (omega, heading, 6) at even headings."""

    omega: Floats
    added_mass: Floats
    damping: Floats
    incident_force: Complexes
    force: Complexes

    def at(self, omega: Floats) -> "Coefficients":
        return Coefficients(omega, *(frequency_curve(self.omega, table)(omega) for table in self[1:]))

    def rao(self, body: RigidBody) -> Complexes:
        return body.rao(self.omega, self.added_mass, self.damping, self.force)


class FieldErrors(NamedTuple):
    """The error of the interpolated field from each solved frequency to the next, with a last row of zeros."""

    measured: Floats  # with the loading of the solve
    motion: Complexes  # (omega, heading, dof): that loading's RAOs, midway
    per_motion: Floats  # (omega, dof): the error of each radiated wave

    def with_motion(self, motion: Complexes) -> Floats:
        """A bound for other RAOs midway."""
        change = np.einsum("whd,wd->wh", np.abs(motion - self.motion[:-1]), self.per_motion[:-1]).max(axis=1)
        return self.measured + np.append(change, 0.0)


@dataclass(frozen=True)
class HullSolution:
    """At the frequencies that were solved. `views` are the variables of the plan views."""

    coefficients: Coefficients
    added_mass_at_infinity: Floats
    sources: Sources
    field_errors: FieldErrors
    views: dict[str, Any]

    @classmethod
    def stored_in(cls, database: VesselDatabase) -> Self:
        data, sources = database.contents, Sources.of(database)
        solved = np.searchsorted(database.omega, data["solved_omega"])
        tables = "omega", "added_mass", "radiation_damping", "Froude_Krylov_by_heading", "excitation_by_heading"
        modes, radiation = [sources.diffraction[index] for index in solved], [sources.radiation[i] for i in solved]
        return cls(
            Coefficients(*(data[name][solved] for name in tables)),
            database.added_mass_at_infinity,
            Sources(sources.surface, sources.water, database.omega[solved], modes, radiation),
            FieldErrors(*(data[f"solved_{name}"] for name in ("field_error", "motion", "radiation_error"))),
            {name: data[name] for name in _VIEW_VARIABLES},
        )

    def sources_at(self, omega: Floats) -> Sources:
        """At frequencies that include the solved ones."""
        modes, radiation = zip(*map(self._sources_at, omega, self._solved_below(omega)), strict=True)
        return Sources(self.sources.surface, self.sources.water, omega, modes, radiation)

    def field_variables(self, sources: Sources, body: RigidBody) -> dict[str, Any]:
        """What a database holds of the field, given the result of `sources_at`."""
        surface, solved, errors = sources.surface, self.coefficients.omega, self.field_errors
        motion = self.coefficients.at((solved[:-1] + solved[1:]) / 2).rao(body)
        return {
            "panel_corners": np.concatenate([surface.hull, surface.lid]),
            "panel_is_lid": np.repeat(np.array([0, 1], dtype=np.int8), [len(surface.hull), len(surface.lid)]),
            "symmetric": np.int8(surface.symmetric),
            "radiation_sources": np.array(sources.radiation),
            **mode_variables(sources.diffraction),
            "field_error": errors.with_motion(motion)[self._solved_below(sources.omega)],
            "solved_omega": solved,
            "solved_field_error": errors.measured,
            "solved_motion": errors.motion,
            "solved_radiation_error": errors.per_motion,
            **self.views,
        }

    def _solved_below(self, omega: Floats) -> Integers:
        return np.searchsorted(self.coefficients.omega, omega, side="right") - 1

    def _sources_at(self, omega: float, below: int) -> tuple[HeadingModes, Complexes]:
        sources = self.sources
        if omega == sources.omega[below]:
            return sources.diffraction[below], sources.radiation[below]
        stored_panels = WettedSurface(sources.surface.hull, sources.surface.lid, symmetric=False)
        rows = Sources(stored_panels, sources.water, sources.omega, sources.diffraction, sources.radiation).at(
            omega, even_headings(self.coefficients.force.shape[1])
        )
        return HeadingModes.of(rows[:-6]), rows[-6:]
