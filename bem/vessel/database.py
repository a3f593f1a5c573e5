"""A hull's solution and a loading become the dataset of a vessel database. Nothing here needs a solve."""

from typing import Any

import numpy as np

from leeside.bem.geometry.panels import whole_hull
from leeside.bem.vessel.drift import mean_drift_force
from leeside.bem.vessel.loading import LoadedHull
from leeside.bem.vessel.mesh_error import mesh_variables
from leeside.bem.vessel.plan_view import shielding
from leeside.bem.vessel.resonance import with_peaks
from leeside.bem.vessel.roll_damping import with_roll_damping
from leeside.bem.vessel.solution import HullSolution
from leeside.conventions import Floats
from leeside.hydro_db.contents import Contents
from leeside.hydro_db.interpolation import even_headings, heading_weights
from leeside.hydro_db.retardation import FEWEST_FREQUENCIES, NO_LIFT, FrequencyResponse, fit_retardation
from leeside.hydro_db.vessel import VesselDatabase
from leeside.hydro_db.vessel_checks import ROUND_TRIP, check_variables, vessel_checks
from leeside.hydro_db.vessel_schema import vessel_contents


def loaded_contents(
    solution: HullSolution, loaded: LoadedHull, directions: Floats | None, facts: dict[str, Any], *, refine: bool
) -> tuple[Contents, list[str]]:
    """The checked dataset, with `facts` as further variables, and its warnings. `refine` adds the RAOs' peaks."""
    solved, water = solution.coefficients, solution.sources.water
    loaded, notes = with_roll_damping(loaded, *solved[:3], whole_hull(solution.sources.surface))
    body, natural = loaded.body(solved.omega, solved.added_mass), loaded.roll_mode(solved.omega, solved.added_mass)[0]
    stored = solved.at(with_peaks(solved, body)) if refine else solved
    omega, added_mass, damping, incident, force = stored
    headings = even_headings(force.shape[1])
    directions = headings if directions is None else directions
    to_directions, rao = heading_weights(len(headings), directions), stored.rao(body)
    response = FrequencyResponse(omega, added_mass, damping, force, body)
    retardation, warnings = _retardation(response, solution.added_mass_at_infinity)
    sources, dampers = solution.sources_at(omega), None if facts.get("moonpool_damping_ratio") else body.damping
    values = {
        "omega": omega,
        "wave_direction": directions,
        "heading": headings,
        "rho": water.density,
        "g": water.gravity,
        "water_depth": water.depth,
        "added_mass": added_mass,
        "radiation_damping": damping,
        "added_mass_at_infinity": solution.added_mass_at_infinity,
        "Froude_Krylov_force": to_directions @ incident,
        "diffraction_force": to_directions @ (force - incident),
        "excitation_force": to_directions @ force,
        "Froude_Krylov_by_heading": incident,
        "excitation_by_heading": force,
        "rao": to_directions @ rao,
        "mean_drift_force": mean_drift_force(sources, directions, to_directions @ rao, dampers),
        "external_damping": body.damping,
        "roll_period": 2 * np.pi / natural,
        "shielding": shielding(solution.views, rao[np.searchsorted(omega, solution.views["map_omega"])]),
        **loaded.loading.quadratic_variables(natural),
        **_statics(loaded),
        **retardation,
        **solution.field_variables(sources, body),
        **mesh_variables(solved, solution.sources, body),
        **facts,
    }
    checks = vessel_checks(VesselDatabase(vessel_contents(values)))
    told = "panels_per_wavelength", "retardation"  # these have given their own warnings
    warnings += [check.remark for check in checks if check.failed and not check.name.startswith(told)]
    if body.damping[3, 3] == 0 and not notes:
        warnings.append("there is no viscous roll damping, so roll at resonance is too large. Set roll_damping_ratio.")
    return vessel_contents(values | check_variables(checks)), warnings + notes


def _statics(loaded: LoadedHull) -> dict[str, Any]:
    return {
        "inertia_matrix": loaded.inertia,
        "hydrostatic_stiffness": loaded.stiffness,
        "external_stiffness": loaded.loading.stiffness_matrix,
        "centre_of_gravity": loaded.loading.centre_of_gravity,
        "centre_of_buoyancy": loaded.hull.centre_of_buoyancy,
        "displaced_volume": loaded.hull.volume,
        "waterplane_area": loaded.hull.waterplane_area,
        "metacentric_height": loaded.metacentric_height,
    }


def _retardation(response: FrequencyResponse, at_infinity: Floats) -> tuple[dict[str, Any], list[str]]:
    """The variables of the retardation functions, unless they would be poor, and the warnings about them."""
    if len(response.omega) < FEWEST_FREQUENCIES:
        return {}, [f"there are too few periods ({len(response.omega)}), {NO_LIFT}. Leave out waves.periods_s."]
    retardation = fit_retardation(response, at_infinity)
    errors = response.round_trip(retardation)._asdict() | {
        "infinity": response.infinity_error(retardation, at_infinity)
    }
    message = (
        "retardation functions give back the RAOs within {rao:.1%}, the added mass within {added_mass:.1%}, the "
        "damping within {damping:.1%} and the inertia at infinite frequency within {infinity:.1%}"
    ).format(**errors)
    advice = "The usual causes are listed periods, a coarse mesh, faces that lie awash, and an undamped moonpool."
    values: dict[str, Any] = {f"retardation_{name}_error": error for name, error in errors.items()}
    if any(errors[name] > refused for name, (_, refused) in ROUND_TRIP.items()):
        return values, [f"{message}, {NO_LIFT}. {advice}"]
    values |= {"time": retardation.time, "retardation": retardation.kernel}
    values["retardation_added_mass"] = retardation.added_mass
    poor = any(errors[name] > warned for name, (warned, _) in ROUND_TRIP.items())
    return values, [f"{message}. {advice}"] if poor else []
