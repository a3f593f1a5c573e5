"""The checks of a vessel database. They need the file alone, so they serve an imported one too."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from leeside.conventions import DOFS, Floats
from leeside.hydro_db.motions import RigidBody, centre_of_mass, haskind_damping, motion_at
from leeside.hydro_db.vessel import VesselDatabase
from leeside.waves import incident_wave, wavenumber

FIELD_TOLERANCE = 0.02  # incident amplitudes: a larger error of interpolation warns
SEA_FREQUENCY = 2 * np.pi / 5  # rad/s: the field's tolerance holds for periods from 5 s
FEWEST_PANELS = 6.0  # diagonals in a wavelength
# The round trip through the retardation functions: the error that warns, and the error that refuses them.
ROUND_TRIP = {"rao": (0.02, 0.1), "added_mass": (0.1, 0.3), "damping": (0.1, 0.3), "infinity": (0.03, 0.15)}

_RECIPROCITY, _NEGATIVE_DAMPING, _HASKIND, _LONG_WAVES = 0.05, 0.01, 0.15, 0.05
_MESH = 0.05  # of the peak of an RAO
_LONGEST_HULL = 0.5  # k times the radius of gyration in yaw: a shorter wave is not long
_QUASI_STATIC = 0.04  # (omega/natural)^2 below which heave and pitch must follow the water
_REFINE = "Results near that period are unsound: refine the mesh."


@dataclass(frozen=True, eq=False)
class Check:
    """`value` is the worst, at `period` in s. One that could not be made has no value, and `remark` says why."""

    name: str
    title: str
    value: float | None = None
    limit: float | None = None
    period: float | None = None
    remark: str = ""  # what is wrong if it fails
    at_least: bool = False  # the limit is a least value, and not a largest
    curve: Floats | None = None  # the value at each stored frequency

    @property
    def failed(self) -> bool:
        if self.value is None or self.limit is None:
            return False
        return not (self.value >= self.limit if self.at_least else self.value <= self.limit)


def vessel_checks(database: VesselDatabase) -> tuple[Check, ...]:
    """Every check, in the order in which they are shown."""
    if database.is_prescribed:  # its RAOs were checked as they were read
        return _resolution(database), _field(database)
    single = _resolution, _mesh, _reciprocity, _negative_damping, _haskind, _long_waves, _field
    return *(check(database) for check in single), *_round_trip(database)


def check_variables(checks: Sequence[Check]) -> dict[str, np.ndarray]:
    """The variables of a database for the checks that were made."""
    made = [check for check in checks if check.value is not None]
    return {
        "check": np.array([check.name for check in made]),
        "check_value": np.array([check.value for check in made]),
        "check_limit": np.array([check.limit for check in made]),
        "check_passed": np.array([not check.failed for check in made], dtype=np.int8),
    }


def _worst_dof(database: VesselDatabase, name: str, title: str, errors: Floats, limit: float, remark: str) -> Check:
    """From errors (omega, dof). The remark may name the worst `dof`, `period` and `error`."""
    index, dof = np.unravel_index(errors.argmax(), errors.shape)
    error, period = float(errors[index, dof]), float(2 * np.pi / database.omega[index])
    remark = remark.format(dof=DOFS[dof].lower(), period=f"{period:.3g} s", error=f"{error:.1%}")
    return Check(name, title, error, limit, period, f"{remark}. {_REFINE}", curve=errors.max(axis=1))


def _diagonal(matrices: Floats) -> Floats:
    return np.diagonal(matrices, axis1=-2, axis2=-1)


def _damping_and_scale(database: VesselDatabase) -> tuple[Floats, Floats]:
    """The diagonal (omega, dof), and its peak with a floor for a dof that radiates next to nothing."""
    damping = _diagonal(database.contents["radiation_damping"])
    return damping, np.abs(damping).max(axis=0) + 0.01 * np.diag(database.inertia) * database.omega[:, None]


def _resolution(database: VesselDatabase) -> Check:
    name, title = "panels_per_wavelength", "Panel diagonals in the shortest wave"
    if "panel_size" not in database.contents:
        return Check(name, title, remark="the size of the panels is not stored")
    counts = 2 * np.pi / wavenumber(database.omega, database.water) / float(database.contents["panel_size"])
    period = float(2 * np.pi / database.omega[-1])
    remark = f"the wave of {period:.3g} s is only {counts[-1]:.1f} panel diagonals long. {_REFINE}"
    return Check(name, title, float(counts[-1]), FEWEST_PANELS, period, remark, at_least=True, curve=counts)


def _mesh(database: VesselDatabase) -> Check:
    name, title = "mesh", "RAOs against a second, finer mesh"
    if "mesh_rao_error" not in database.contents:
        return Check(name, title, remark="no second mesh was used")
    data = database.contents
    errors = data["mesh_rao_error"]
    row, column = np.unravel_index(errors.argmax(), errors.shape)
    error, period = float(errors[row, column]), float(2 * np.pi / data["mesh_omega"][row])
    remark = (
        f"by a second mesh, the size of the panels puts an error of about {error:.1%} of its peak into the "
        f"{data['mesh_dof'][column].lower()} RAO near {period:.3g} s. Raise hull.panels: four times as many halve the "
        "error. A resonance with too little damping also makes it large."
    )
    return Check(name, title, error, _MESH, period, remark)


def _reciprocity(database: VesselDatabase) -> Check:
    data = database.contents
    mass = data["added_mass"] + 1j * data["radiation_damping"] / database.omega[:, None, None]
    scale = np.sqrt(_diagonal(np.abs(mass)).max(axis=0) + 0.01 * np.diag(database.inertia))
    errors = (np.abs(mass - mass.swapaxes(1, 2)) / np.outer(scale, scale)).max(axis=2)
    remark = "added mass and damping should be symmetric matrices, but in {dof} they differ by {error} at {period}"
    return _worst_dof(database, "reciprocity", "Reciprocity of added mass and damping", errors, _RECIPROCITY, remark)


def _negative_damping(database: VesselDatabase) -> Check:
    damping, scale = _damping_and_scale(database)
    errors = np.maximum(-damping / scale, 0) + 0.0
    remark = "the radiation damping in {dof} is negative at {period}"
    return _worst_dof(database, "negative_damping", "Negative damping", errors, _NEGATIVE_DAMPING, remark)


def _haskind(database: VesselDatabase) -> Check:
    """A damping lid takes energy on top of what the waves carry away."""
    squares = (np.abs(database.contents["excitation_by_heading"]) ** 2).mean(axis=1)
    damping, scale = _damping_and_scale(database)
    excess = (haskind_damping(database.omega, squares, database.water) - damping) / scale
    errors = np.maximum(excess, 0) if database.contents.get("moonpool_damping_ratio", 0) > 0 else np.abs(excess)
    remark = "by Haskind's relation the wave forces and the damping in {dof} disagree by {error} at {period}"
    return _worst_dof(database, "haskind", "Haskind's relation of force and damping", errors, _HASKIND, remark)


def _long_waves(database: VesselDatabase) -> Check:
    """A free hull follows the water. Roll, yaw, and any motion near its resonance are held to the water's."""
    name, title = "long_waves", "Long-wave limit of the RAOs"
    data, omega, inertia = database.contents, float(database.omega[0]), database.inertia
    k, period = float(wavenumber(omega, database.water)), 2 * np.pi / omega
    centre = centre_of_mass(inertia)
    to_origin = motion_at(-centre)
    body = RigidBody(inertia, data["hydrostatic_stiffness"], np.zeros((6, 6)))
    span = k * np.sqrt((to_origin.T @ inertia @ to_origin)[5, 5] / inertia[0, 0])
    if not span < _LONGEST_HULL:
        return Check(name, title, remark=f"the longest wave, of {period:.3g} s, is not long beside the hull")
    whole = body.impedance(omega, data["added_mass"][0], data["radiation_damping"][0])
    impedance, stiffness = to_origin.T @ whole @ to_origin, to_origin.T @ body.stiffness @ to_origin
    dynamic = {dof: abs(impedance[dof, dof] / stiffness[dof, dof] - 1) for dof in (2, 4)}  # (omega/natural)^2
    static = {dof: share for dof, share in dynamic.items() if share < _QUASI_STATIC}
    free, headings = [0, 1, *static], np.array([0, np.pi / 2])

    head, velocity = (
        values[:, 0] for values in incident_wave(centre[None] * [1, 1, 0], omega, headings, database.water)
    )
    slopes = 1j * k * head[:, None] * np.array([[0, -1, 0], [1, 0, 0]])
    water = np.hstack([velocity / (-1j * omega), slopes])
    unbalanced = database.excitation_at(omega, headings) @ to_origin - water @ impedance.T
    gaps = np.linalg.solve(impedance[np.ix_(free, free)], unbalanced[:, free].T)
    errors = np.abs(gaps).max(axis=1) / np.abs(water).max(axis=0)[free]
    remark = (
        f"in waves of {period:.3g} s the vessel should follow the water, but its {DOFS[free[errors.argmax()]].lower()} "
        f"differs by {errors.max():.0%}. Check the mass and the draught, or refine the mesh."
    )
    limit = _LONG_WAVES + span**2 + 2 * max(static.values(), default=0)  # the wave is not infinitely long
    return Check(name, title, float(errors.max()), float(limit), period, remark)


def _field(database: VesselDatabase) -> Check:
    name, title = "field", "Wave field between periods, from 5 s"
    if not database.has_field or len(database.omega) < 2:
        return Check(name, title, remark="there is one period only" if database.has_field else "there is no field")
    errors = np.where(database.omega < SEA_FREQUENCY, database.contents["field_error"], 0.0)
    worst, curve = int(errors.argmax()), np.where(errors > 0, errors, np.nan)
    longer, shorter = 2 * np.pi / database.omega[worst : worst + 2]
    remark = (
        f"between the stored periods the wave field errs by up to {errors[worst]:.3f} wave amplitudes, from "
        f"{shorter:.3g} to {longer:.3g} s. The tolerance is {FIELD_TOLERANCE}."
    )
    return Check(name, title, float(errors[worst]), FIELD_TOLERANCE, float(longer), remark, curve=curve)


def _round_trip(database: VesselDatabase) -> list[Check]:
    quantities = "RAOs", "added mass", "damping", "inertia at infinite frequency"
    checks = []
    for (name, (limit, _)), quantity in zip(ROUND_TRIP.items(), quantities, strict=True):
        names = f"retardation_{name}", f"K(t) back to the {quantity}"
        if (error := database.contents.get(f"retardation_{name}_error")) is None:
            absent = "there are no retardation functions" if database.retardation is None else "it is not stored"
            checks.append(Check(*names, remark=absent))
        else:
            remark = f"retardation functions give back the {quantity} within {float(error):.1%} only."
            checks.append(Check(*names, float(error), limit, remark=remark))
    return checks
