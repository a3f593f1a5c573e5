"""The variables of a payload database. Names, once released, stay."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from leeside.conventions import DOFS
from leeside.errors import InputError
from leeside.hydro_db.contents import Contents
from leeside.hydro_db.netcdf import FileFormat, Variable, check_variable, labelled

PAYLOAD_FORMAT = FileFormat("payload", 1)

_MATRIX = ("influenced_dof", "radiating_dof")
_DEPTH = ("submergence",)
_FORCE = ("submergence", "omega", "wave_direction", "influenced_dof")
_MASS, _DAMPING = "kg, kg m, kg m2", "N s/m, N s, N m s"

WHOLE = {
    "submergence": Variable(_DEPTH, "m", "Depth of the lowest point; the two sides of a jump are 1e-6 m apart"),
    "influenced_dof": Variable(("influenced_dof",), "1", "Direction of the force"),
    "radiating_dof": Variable(("radiating_dof",), "1", "Direction of the motion"),
    "rho": Variable((), "kg/m3", "Density of the water"),
    "g": Variable((), "m/s2", "Gravity"),
    "added_mass_at_infinity": Variable((*_DEPTH, *_MATRIX), _MASS, "Added mass about the payload's origin"),
    "added_mass_error": Variable((*_DEPTH, "influenced_dof"), "kg, kg m2", "Error of its diagonal, from two meshes"),
    "added_mass_sum_of_parts": Variable((*_DEPTH, *_MATRIX), _MASS, "Added mass at infinity without interaction"),
    "displaced_volume": Variable(_DEPTH, "m3", "Displaced volume"),
    "centre_of_buoyancy": Variable((*_DEPTH, "xyz"), "m", "Centre of that volume, from the payload's origin"),
    "slamming_coefficient": Variable(_DEPTH, "1", "2 (dA33/dh)/(rho Ap), without the jumps"),
    "slamming_coefficient_error": Variable(_DEPTH, "1", "Its error, from two meshes"),
    "projected_area": Variable((), "m2", "Ap, the area seen from below"),
    "curve_submergence": Variable(("curve_row",), "m", "Close depths; a jump is a repeated depth"),
    "curve_added_mass": Variable(("curve_row",), "kg", "A33 at infinity"),
    "curve_added_mass_error": Variable(("curve_row",), "kg", "Its error, from two meshes"),
    "curve_sum_of_parts": Variable(("curve_row",), "kg", "A33 at infinity without interaction"),
    "curve_slope": Variable(("curve_row",), "kg/m", "dA33/dh, without the jumps"),
}
WAVES = {
    "omega": Variable(("omega",), "rad/s", "Angular frequency"),
    "wave_direction": Variable(("wave_direction",), "rad", "Heading that the waves travel to"),
    "added_mass": Variable((*_DEPTH, "omega", *_MATRIX), _MASS, "Added mass"),
    "radiation_damping": Variable((*_DEPTH, "omega", *_MATRIX), _DAMPING, "Radiation damping"),
    "excitation_force": Variable(_FORCE, "N/m, N m/m", "Wave force per unit amplitude"),
    "shallow_cover": Variable(_DEPTH, "1", "1 where a flat top lies so near the surface that linear theory fails"),
}
LOWERING = {
    "lowering_speed": Variable((), "m/s", "Steady speed through still water"),
    "lowering_time": Variable(("curve_row",), "s", "Time from first contact: curve_added_mass against it is A33(t)"),
    "slamming_force": Variable(("curve_row",), "N", "v^2 dA33/dh, without the jumps"),
    "slamming_impulse": Variable(("curve_row",), "N s", "v times the jump in A33 that ends at this row"),
}
PARTS = {
    "part": Variable(("part",), "1", "Table and number in the payload file, as in anchors.1"),
    "part_reference_point": Variable(("part", "xyz"), "m", "In the payload's axes"),
    "part_lowest_z": Variable(("part",), "m", "Height of the lowest point above the reference point"),
    "part_size": Variable(("part", "xyz"), "m", "Sides of the box round the part"),
    "part_projected_area": Variable(("part", "xyz"), "m2", "Gross area seen along each axis"),
    "part_perforation_factor": Variable(("part",), "1", "DNV's factor, which the added mass includes"),
    "row_part": Variable(("row",), "1", "Index of the part to which the row belongs"),
    "part_submergence": Variable(("row",), "m", "Depth of the part's lowest point; a jump is a repeated depth"),
    "part_added_mass": Variable(("row", *_MATRIX), _MASS, "At infinity, about the reference point"),
    "part_added_mass_error": Variable(("row", "influenced_dof"), "kg, kg m2", "Error of its diagonal"),
    "part_slope": Variable(("row",), "kg/m", "dA33/dh, without the jumps"),
    "part_displaced_volume": Variable(("row",), "m3", "Displaced volume"),
    "part_centre_of_buoyancy": Variable(("row", "xyz"), "m", "From the reference point"),
    "part_wave_point": Variable(("row", "force_axis", "xyz"), "m", "Where the added mass feels the wave"),
    "part_wave_misfit": Variable(("row", "force_axis"), "1", "Relative rms misfit to the computed diffraction force"),
}
_AT_DEPTH = "memory_row", "memory_frequency"
MEMORY_ROWS = {
    "memory_part": Variable(("memory_row",), "1", "Index of the part to which the row belongs"),
    "memory_submergence": Variable(("memory_row",), "m", "Depth of the part's lowest point"),
    "memory_cover": Variable(("memory_row",), "m", "Water over its highest flat top that has any, or else 0"),
    "memory_added_mass": Variable((*_AT_DEPTH, "force_axis"), "kg", "Added mass of the part alone"),
    "memory_damping": Variable((*_AT_DEPTH, "force_axis"), "N s/m", "Its radiation damping"),
    "memory_diffraction_force": Variable((*_AT_DEPTH, "wave_axis", "force_axis"), "N/m", "In waves towards x and y"),
    "memory_froude_krylov_force": Variable((*_AT_DEPTH, "wave_axis", "force_axis"), "N/m", "Of the undisturbed wave"),
    "memory_pole_mass": Variable(("memory_row", "pole", "force_axis"), "kg", "Masses of the retardation function"),
    "memory_error": Variable(
        ("memory_row", "force_axis"), "1", "Its round trip's error, over the largest A + i B/omega"
    ),
}
MEMORY = MEMORY_ROWS | {
    "memory_omega": Variable(("part", "memory_frequency"), "rad/s", "Angular frequencies at which the part is solved"),
    "memory_pole_omega": Variable(("part", "pole"), "rad/s", "Natural frequencies of its retardation functions"),
    "memory_pole_damping": Variable(("part", "pole"), "1", "Their damping ratios"),
}
INTERACTION = {
    "part_interaction": Variable(("row", "force_axis"), "kg", "What its neighbours add to its added mass at infinity"),
}
COLUMNS = {
    "column_part": Variable(("column_row",), "1", "Index of the vented can to which the row belongs"),
    "column_submergence": Variable(("column_row",), "m", "Depth of the mouth"),
    "column_area": Variable(("column_row",), "m2", "Area of the inner surface"),
    "column_mass": Variable(("column_row",), "kg", "Effective mass of the water column at resonance"),
    "column_damping": Variable(("column_row",), "N s/m", "Its radiation damping at resonance"),
    "column_period": Variable(("column_row",), "s", "Its natural period"),
    "column_wave_depth": Variable(("column_row",), "m", "Depth at which the wave's pressure equals its excitation"),
}
KC = {
    "kc": Variable(("kc",), "1", "Keulegan-Carpenter number 2 pi Z/D, for the amplitude Z"),
    "kc_period": Variable(("kc_period",), "s", "Period of the oscillation"),
    "kc_added_mass": Variable(("kc", "kc_period"), "kg", "Added mass"),
    "kc_damping": Variable(("kc", "kc_period"), "N s/m", "Equivalent linear damping"),
    "kc_length": Variable((), "m", "D in KC"),
}
PART_KC = {
    "kc_part": Variable(("kc_part",), "1", "The perforated parts"),
    "part_kc_added_mass": Variable(("kc_part", "kc", "kc_period"), "kg", "Deep down, normal to the perforated wall"),
    "part_kc_damping": Variable(("kc_part", "kc", "kc_period"), "N s/m", "Equivalent linear damping of the openings"),
    "part_kc_length": Variable(("kc_part",), "m", "D in KC"),
}
DESCRIPTIVE = {
    "xyz": Variable(("xyz",), "1", "Axis"),
    "force_axis": Variable(("force_axis",), "1", "Direction of the force"),
    "period": Variable(("omega",), "s", "Wave period"),
    "water_depth": Variable((), "m", "Depth of the water"),
    "Froude_Krylov_force": Variable(_FORCE, "N/m, N m/m", "Force of the undisturbed wave"),
    "frequency_error": Variable((*_DEPTH, "omega"), "1", "Error of A + i B/omega along x, y and z, over the largest"),
}
_GROUPS = (WHOLE, WAVES, LOWERING, PARTS, INTERACTION, MEMORY, COLUMNS, KC, PART_KC)
_ALL = {name: variable for group in (*_GROUPS, DESCRIPTIVE) for name, variable in group.items()}
_SHARED = ("influenced_dof", "radiating_dof", "rho", "g", "kc", "kc_period")
_WITH_GAPS = ("kc_added_mass", "kc_damping")  # a tank test need not have every amplitude at every period


def payload_dataset(values: Mapping[str, Any]) -> xr.Dataset:
    """Label the plain arrays of a payload database, and add the coordinates that follow from them."""
    implied: dict[str, Any] = {}
    if "submergence" in values or "part" in values:
        implied = {"influenced_dof": DOFS, "radiating_dof": DOFS, "xyz": list("xyz"), "force_axis": list("xyz")}
    if "omega" in values:
        implied["period"] = 2 * np.pi / np.asarray(values["omega"])
    dataset = labelled({**implied, **values}, _ALL)
    return dataset.set_coords([name for name in ("rho", "g", "water_depth", "period") if name in dataset])


def check_payload_dataset(contents: Contents, source: str) -> None:
    """Refuse a dataset from which a reader would take wrong numbers."""
    groups = [group for group in _GROUPS if any(name in contents and name not in _SHARED for name in group)]
    if not groups:
        raise InputError(f"{source}: is damaged: it holds neither curves against submergence nor tables against KC")
    for name, variable in (entry for group in groups for entry in group.items()):
        check_variable(contents, name, variable.dims, source, has_gaps=name in _WITH_GAPS)
    for name in ("submergence", "omega", "kc", "kc_period"):
        if name in contents and (not contents[name].size or (np.diff(contents[name]) <= 0).any()):
            raise InputError(f"{source}: is damaged: '{name}' should be ascending")
