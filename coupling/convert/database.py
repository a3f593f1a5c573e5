"""Imported coefficients and a loading become the dataset of a vessel database."""

import numpy as np
import xarray as xr

from leeside.bem.mesh.hydrostatics import Hydrostatics
from leeside.bem.vessel.loading import LoadedHull, Loading
from leeside.bem.vessel.roll_damping import with_roll_damping
from leeside.conventions import Complexes
from leeside.coupling.seaway.components import HIGHEST_OMEGA
from leeside.errors import InputError
from leeside.hydro_db.exchange.checks import (
    buoyancy_warnings,
    check_long_waves,
    check_sound,
    damping_warnings,
    rao_gap,
    rao_warnings,
    sampling_warnings,
)
from leeside.hydro_db.exchange.coefficients import Coefficients
from leeside.hydro_db.exchange.headings import all_round
from leeside.hydro_db.exchange.memory import fit_memory, without_memory
from leeside.hydro_db.motions import RigidBody
from leeside.hydro_db.retardation import FrequencyResponse
from leeside.hydro_db.vessel_schema import vessel_contents

_WIDEST_GAP = np.radians(60.01)  # between headings: past it even a small hull's forces are unknown


def imported_dataset(run: Coefficients, loading: Loading, includes_weight: bool | None) -> tuple[xr.Dataset, list[str]]:
    """The dataset and its warnings. `includes_weight` is the user's word on a stiffness whose loading is not stated."""
    check_sound(run)
    omega, added_mass, damping = run.omega, run.added_mass, run.damping
    hull = _hydrostatics(run, loading, includes_weight)
    force = _force_from_motions(run) if run.force is None else run.force
    forces = all_round(run, force)
    warnings = [*run.notes, *check_long_waves(run, forces, hull.volume), *buoyancy_warnings(run, forces, hull.volume)]
    if run.statics.weightless and includes_weight is None:
        warnings.append(
            "the file's mass is zero, so its stiffness is taken as buoyancy alone, and the weight of [loading] is "
            "added. If it holds that weight already, set source.stiffness_includes_weight = true."
        )
    loaded = LoadedHull(hull, loading, run.water, str(run.files[0]))
    natural = loaded.roll_mode(omega, added_mass)[0]
    if not np.isfinite(natural):
        raise InputError(f"{run.files[0]}: the mass and added mass leave roll without inertia")
    loaded, notes = with_roll_damping(loaded, omega, added_mass, damping, None)
    body = loaded.body(omega, added_mass)
    in_lifts = omega <= max(HIGHEST_OMEGA, omega[0])
    warnings += loaded.warnings + notes + damping_warnings(omega[in_lifts], damping[in_lifts], body.inertia)
    attributes: dict[str, str | float] = {"engine": run.program, "mirrored": ", ".join(forces.symmetries)}
    if run.rao is not None and run.force is not None:
        gap = rao_gap(omega, (_own_body(run) or body).rao(omega, added_mass, damping, force), run.rao)
        attributes["imported_rao_error"] = float(gap.max())
        warnings += rao_warnings(gap)

    response = FrequencyResponse(omega, added_mass, damping, forces.force, body)
    if forces.widest_gap > _WIDEST_GAP:
        cause = (
            f"the headings leave a gap of {np.degrees(forces.widest_gap):.0f} degrees that no symmetry fills, of those "
            "that the forces prove or that the files or source.symmetry declare"
        )
        memory = without_memory(response, run.added_mass_at_infinity, cause)
    else:
        memory = fit_memory(response, run.added_mass_at_infinity)
        warnings += sampling_warnings(run, forces, hull.volume)
    if body.damping[3, 3] == 0:
        warnings.append("roll has no viscous damping, and is too large at resonance. Set loading.roll_damping_ratio.")
    values = {
        "omega": omega,
        "wave_direction": forces.directions,
        "heading": forces.headings,
        "rho": run.water.density,
        "g": run.water.gravity,
        "water_depth": run.water.depth,
        "added_mass": added_mass,
        "radiation_damping": damping,
        "excitation_force": forces.force,
        "excitation_by_heading": forces.force_by_heading,
        "rao": body.rao(omega, added_mass, damping, forces.force),
        "inertia_matrix": loaded.inertia,
        "hydrostatic_stiffness": loaded.stiffness,
        "external_stiffness": loading.stiffness_matrix,
        "external_damping": body.damping,
        "centre_of_gravity": loading.centre_of_gravity,
        "displaced_volume": hull.volume,
        "waterplane_area": hull.waterplane_area,
        "metacentric_height": loaded.metacentric_height,
        "roll_period": 2 * np.pi / natural,
        **loaded.loading.quadratic_variables(natural),
        **memory.values,
    }
    if run.statics.centre_of_buoyancy is not None:
        values["centre_of_buoyancy"] = hull.centre_of_buoyancy
    return vessel_contents(values).dataset().assign_attrs(attributes | memory.attributes), warnings + memory.warnings


def _hydrostatics(run: Coefficients, loading: Loading, includes_weight: bool | None) -> Hydrostatics:
    """The hull's part of the stiffness: take the weight of the run's loading out, so that another can go in."""
    statics, water, source = run.statics, run.water, run.files[0]
    mass = loading.mass if loading.mass_matrix is None else float(loading.mass_matrix[0, 0])
    displacement = water.density * statics.volume if statics.volume else statics.mass or mass
    if displacement is None:
        raise InputError(f"{source}: the files give neither the mass nor the displacement. Set loading.mass_t.")
    own_centre = None if statics.weightless else statics.centre_of_gravity
    centre = loading.centre_of_gravity if own_centre is None else own_centre
    if statics.weightless:
        includes_weight = bool(includes_weight)
    if own_centre is None and includes_weight is None:
        raise InputError(
            f"{source}: the files do not say which centre of gravity the stiffness was computed for. Set "
            "source.stiffness_includes_weight = true if it was that of [loading], or false if the stiffness is of "
            "buoyancy alone, as in files made for OpenFAST."
        )
    weighed = 0.0 if includes_weight is False else statics.mass or mass or displacement
    buoyancy = centre * [1, 1, 0] if statics.centre_of_buoyancy is None else statics.centre_of_buoyancy
    # About a pivot at height p, C44 = rho g I + rho g V (zb - p) - m g (zg - p), and so is C55.
    arms = weighed * (centre[2] - statics.pivot_height) - displacement * (buoyancy[2] - statics.pivot_height)
    waterplane = (statics.stiffness[2:5, 2:5] / water.gravity + arms * np.diag([0, 1, 1])) / water.density
    return Hydrostatics(displacement / water.density, buoyancy, waterplane)


def _own_body(run: Coefficients) -> RigidBody | None:
    """The loading for which the run's RAOs were solved."""
    statics = run.statics
    if statics.inertia is None:
        return None
    return RigidBody(statics.inertia, statics.stiffness + statics.external_stiffness, statics.external_damping)


def _force_from_motions(run: Coefficients) -> Complexes:
    body = _own_body(run)
    if body is None or run.rao is None:
        raise InputError(f"{run.files[0]}: there are no wave forces, and no mass matrix to find them from the RAOs")
    return run.rao @ body.impedance(run.omega, run.added_mass, run.damping).swapaxes(1, 2)
