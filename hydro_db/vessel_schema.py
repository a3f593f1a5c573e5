"""The variables of a vessel database. Names, once released, stay."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from leeside.conventions import DOFS
from leeside.errors import InputError
from leeside.hydro_db.contents import Contents
from leeside.hydro_db.netcdf import FileFormat, Variable, check_variable, labelled_contents

VESSEL_FORMAT = FileFormat("vessel", 1)

_MATRIX = ("influenced_dof", "radiating_dof")
_FORCE = ("omega", "wave_direction", "influenced_dof")
_MASS, _DAMPING, _STIFFNESS = "kg, kg m, kg m2", "N s/m, N s, N m s", "N/m, N, N m"

REQUIRED = {
    "omega": Variable(("omega",), "rad/s", "Angular frequency"),
    "wave_direction": Variable(("wave_direction",), "rad", "Heading that the waves travel to"),
    "heading": Variable(("heading",), "rad", "Even headings round the circle, for trigonometric interpolation"),
    "influenced_dof": Variable(("influenced_dof",), "1", "Direction of the force"),
    "radiating_dof": Variable(("radiating_dof",), "1", "Direction of the motion"),
    "rho": Variable((), "kg/m3", "Density of the water"),
    "g": Variable((), "m/s2", "Gravity"),
    "water_depth": Variable((), "m", "Depth of the water"),
    "added_mass": Variable(("omega", *_MATRIX), _MASS, "Added mass"),
    "radiation_damping": Variable(("omega", *_MATRIX), _DAMPING, "Radiation damping"),
    "excitation_force": Variable(_FORCE, "N/m, N m/m", "Wave force per unit amplitude"),
    "excitation_by_heading": Variable(("omega", "heading", "influenced_dof"), "N/m, N m/m", "Wave force all round"),
    "inertia_matrix": Variable(_MATRIX, _MASS, "Mass and inertia about the origin"),
    "hydrostatic_stiffness": Variable(_MATRIX, _STIFFNESS, "Buoyancy and weight, with the GM correction"),
    "external_stiffness": Variable(_MATRIX, _STIFFNESS, "The user's extra stiffness"),
    "external_damping": Variable(_MATRIX, _DAMPING, "Viscous roll damping and the user's extra damping"),
    "added_mass_at_infinity": Variable(_MATRIX, _MASS, "Added mass solved at infinite frequency"),
}
RETARDATION = {
    "time": Variable(("time",), "s", "Time lag"),
    "retardation": Variable(("time", *_MATRIX), _STIFFNESS, "Retardation function K(t)"),
    "retardation_added_mass": Variable(_MATRIX, _MASS, "Added mass at infinity that goes with K(t)"),
}
FIELD = {
    "panel_corners": Variable(("panel", "corner", "xyz"), "m", "Hull and lid panels; the port half if symmetric"),
    "panel_is_lid": Variable(("panel",), "1", "1 for a panel of the lid"),
    "symmetric": Variable((), "1", "1 if the starboard half is the image of the stored panels"),
    "radiation_sources": Variable(("omega", "radiating_dof", "panel"), "1/s, m/s", "Sources per unit motion"),
    "diffraction_modes": Variable(("mode", "panel"), "1/s", "Shapes of the sources per unit wave amplitude"),
    "diffraction_weights": Variable(("mode", "heading"), "1", "Share of each shape in the sources of a heading"),
    "first_mode": Variable(("omega",), "1", "Index of the first mode of a frequency"),
    "mode_count": Variable(("omega",), "1", "Number of modes of a frequency"),
    "field_error": Variable(("omega",), "1", "Error of the interpolated field from here to the next frequency"),
}
_MODES = "diffraction_modes", "diffraction_weights", "first_mode", "mode_count"
_IN_PLACE_OF_MODES = {
    "diffraction_sources": Variable(("omega", "heading", "panel"), "1/s", "Sources per unit wave amplitude")
}
SOLUTION = {  # with the field, this is all that another loading needs
    "solved_omega": Variable(("solved_omega",), "rad/s", "Frequencies that were solved; the others are interpolated"),
    "solved_field_error": Variable(("solved_omega",), "1", "field_error with the loading of the solve"),
    "solved_motion": Variable(("solved_omega", "heading", "radiating_dof"), "m/m, rad/m", "Its RAOs, midway"),
    "solved_radiation_error": Variable(("solved_omega", "radiating_dof"), "1, m/rad", "field_error per unit motion"),
    "Froude_Krylov_by_heading": Variable(("omega", "heading", "influenced_dof"), "N/m, N m/m", "Undisturbed part"),
    "map_fixed_wave": Variable(("map_omega", "map_direction", "y", "x"), "1", "Wave around the fixed hull; 0 in it"),
    "map_radiated_wave": Variable(("map_omega", "radiating_dof", "y", "x"), "1, m/rad", "Wave per unit motion"),
}
PRESCRIBED = {  # in place of all forces and matrices
    "prescribed_omega": Variable(("prescribed_omega",), "rad/s", "Frequencies of the prescribed RAOs"),
    "prescribed_rao": Variable(
        ("prescribed_omega", "prescribed_heading", "radiating_dof"), "m/m, rad/m", "Motion of the centre, all round"
    ),
    "prescribed_centre": Variable(("xyz",), "m", "The point whose motion and wave the prescribed RAOs refer to"),
    "prescribed_pole": Variable(("radiating_dof",), "rad/s", "Resonance that is taken out to interpolate; 0 for none"),
}
CHECKS = {
    "check": Variable(("check",), "1", "Name of the check"),
    "check_value": Variable(("check",), "1", "Its worst value"),
    "check_limit": Variable(("check",), "1", "The largest that passes; for panels_per_wavelength, the least"),
    "check_passed": Variable(("check",), "1", "1 if it passed"),
    "mesh_omega": Variable(("mesh_omega",), "rad/s", "Frequencies at which a second mesh was used"),
    "mesh_dof": Variable(("mesh_dof",), "1", "Motion"),
    "mesh_rao_error": Variable(
        ("mesh_omega", "mesh_dof"), "1", "Error of the RAO from the panels' size, over its peak"
    ),
}
QUADRATIC_DAMPING = {
    "quadratic_roll_damping": Variable((), "N m s2/rad2", "Roll moment over the roll rate squared"),
    "equivalent_roll_damping": Variable((), "N m s/rad", "The part of external_damping that stands for it"),
    "roll_amplitude": Variable((), "rad", "Roll amplitude at which the two take the same energy at resonance"),
}
DESCRIPTIVE = {
    "period": Variable(("omega",), "s", "Wave period"),
    "forward_speed": Variable((), "m/s", "Forward speed"),
    "xyz": Variable(("xyz",), "1", "Axis"),
    "Froude_Krylov_force": Variable(_FORCE, "N/m, N m/m", "Force of the undisturbed wave"),
    "diffraction_force": Variable(_FORCE, "N/m, N m/m", "Force of the diffracted wave"),
    "rao": Variable(("omega", "wave_direction", "radiating_dof"), "m/m, rad/m", "Motion per unit wave amplitude"),
    "mean_drift_force": Variable(_FORCE, "N/m2, N m/m2", "Per amplitude squared; NaN in heave, roll and pitch"),
    "centre_of_gravity": Variable(("xyz",), "m", "Centre of gravity"),
    "centre_of_buoyancy": Variable(("xyz",), "m", "Centre of buoyancy"),
    "displaced_volume": Variable((), "m3", "Displaced volume"),
    "waterplane_area": Variable((), "m2", "Waterplane area"),
    "metacentric_height": Variable((), "m", "Transverse GM, with the correction"),
    "panel_size": Variable((), "m", "Panel diagonal that 95% of the wetted area stays under"),
    "moonpool_damping_ratio": Variable((), "1", "Damping of the moonpools' piston mode, over critical"),
    "roll_period": Variable((), "s", "Undamped natural period of roll"),
    "retardation_added_mass_error": Variable((), "1", "Added mass rebuilt from K(t): error over the largest value"),
    "retardation_damping_error": Variable((), "1", "Damping rebuilt from K(t): error over the largest value"),
    "retardation_rao_error": Variable((), "1", "RAOs rebuilt from K(t): error over the largest over heading"),
    "retardation_infinity_error": Variable((), "1", "Gap between the two added masses at infinity, over the inertia"),
    "x": Variable(("x",), "m", "Forward"),
    "y": Variable(("y",), "m", "To port"),
    "map_omega": Variable(("map_omega",), "rad/s", "Angular frequency of the plan views"),
    "map_direction": Variable(("map_direction",), "rad", "Heading of the plan views"),
    "shielding": Variable(
        ("map_omega", "map_direction", "y", "x"), "1", "Disturbed over incident amplitude; NaN in and at the hull"
    ),
}
_SCALAR_COORDINATES = ("rho", "g", "water_depth", "forward_speed", "period")


def vessel_contents(values: Mapping[str, Any]) -> Contents:
    """Label the plain arrays of a vessel database, and add the coordinates that follow from them."""
    implied = {
        "influenced_dof": DOFS,
        "radiating_dof": DOFS,
        "xyz": ("x", "y", "z"),
        "forward_speed": 0.0,
        "period": 2 * np.pi / values["omega"],
    }
    table = REQUIRED | PRESCRIBED | RETARDATION | FIELD | SOLUTION | CHECKS | QUADRATIC_DAMPING | DESCRIPTIVE
    contents = labelled_contents({**implied, **values}, table)
    return replace(contents, coordinates=contents.coordinates.union(_SCALAR_COORDINATES))


def check_vessel_dataset(contents: Contents, source: str) -> None:
    """Refuse a dataset from which a reader would take wrong numbers."""
    expected = dict(REQUIRED)
    if "prescribed_rao" in contents:
        expected = {name: variable for name, variable in REQUIRED.items() if len(variable.dims) < 2} | PRESCRIBED
    for group in (RETARDATION, FIELD, QUADRATIC_DAMPING):
        if any(name in contents for name in group):
            expected |= group
    if "diffraction_sources" in contents:
        expected = {name: variable for name, variable in expected.items() if name not in _MODES} | _IN_PLACE_OF_MODES
    for name, variable in expected.items():
        check_variable(contents, name, variable.dims, source)
    if "first_mode" in expected:
        first, count = contents["first_mode"], contents["mode_count"]
        if (first < 0).any() or (count < 1).any() or (first + count > len(contents["diffraction_modes"])).any():
            raise InputError(f"{source}: is damaged: 'first_mode' and 'mode_count' point outside 'diffraction_modes'")
    omega, heading = contents["omega"], contents["heading"]
    if not omega.size or omega[0] <= 0 or (np.diff(omega) <= 0).any():
        raise InputError(f"{source}: is damaged: 'omega' should be positive and ascending")
    if not heading.size or not np.allclose(heading, np.linspace(0, 2 * np.pi, heading.size, endpoint=False)):
        raise InputError(f"{source}: is damaged: 'heading' should go evenly round the circle from 0")
    for name in _MATRIX:
        if tuple(contents[name]) != DOFS:
            raise InputError(f"{source}: is damaged: '{name}' should be {', '.join(DOFS)}")
