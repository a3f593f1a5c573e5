"""Natural periods of the coupled vessel, rigging and payload."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from scipy.spatial.transform import Rotation

from leeside.conventions import DOFS, Floats
from leeside.coupling.lift import Lift, load_lift
from leeside.coupling.operation.hanging import Hanging, way_of, with_brakes
from leeside.coupling.operation.run import Run
from leeside.coupling.parts.levels import at_amplitude
from leeside.coupling.rigging.compensator import compensator_table, spring_stiffness
from leeside.coupling.rigging.graph import PAYLOAD
from leeside.coupling.rigging.model import Model
from leeside.dict_cases import Case
from leeside.errors import warn
from leeside.hydro_db.interpolation import frequency_curve
from leeside.hydro_db.netcdf import Variable, labelled
from leeside.hydro_db.vessel import VesselDatabase
from leeside.solver.model import LiftSystem
from leeside.solver.modes import natural_modes
from leeside.solver.rigging.lines import stiffness_of
from leeside.solver.statics import Equilibrium

_FREE = (2 * np.pi / 3000) ** 2  # omega^2 below which a motion has no stiffness to speak of
_DOMINANT = 0.15  # share of the kinetic energy

_VARIABLES = {
    "submergence": Variable(("submergence",), "m", "Depth of the payload's lowest point below still water"),
    "motion": Variable(("motion",), "1", "Degree of freedom"),
    "period": Variable(("submergence", "mode"), "s", "Undamped natural period; infinite for a free or unstable motion"),
    "dominant": Variable(("submergence", "mode"), "1", "The motions that hold most of the kinetic energy"),
    "shape": Variable(
        ("submergence", "mode", "motion"), "m or rad", "Mode shape, with unit modal mass; a wire's greatest"
    ),
    "energy_share": Variable(("submergence", "mode", "motion"), "1", "Share of the kinetic energy"),
    "wire_tension": Variable(("submergence",), "N", "Static tension in the wire"),
    "sling_tension": Variable(("submergence", "sling"), "N", "Static tension in each sling"),
    "line": Variable(("line",), "1", "Wire, sling or tugger"),
    "line_tension": Variable(("submergence", "line"), "N", "Static tension in each line"),
    "line_length": Variable(("submergence", "line"), "m", "Unstretched length; NaN under a constant tension"),
    "spreader": Variable(("spreader",), "1", "Spreader bar or frame"),
    "compression": Variable(("submergence", "spreader"), "N", "Static compression in each spreader"),
    "wire_length": Variable(("submergence",), "m", "Unstretched length of the wire"),
    "position": Variable(
        ("submergence", "motion"), "m or rad", "Static position; a body's or a wire's is that of its centre"
    ),
}


def _motions(model: Model) -> tuple[list[str], Floats]:
    """Their names, and which degrees of freedom (dof, motion) each has. A heavy wire's are those of all its beads."""
    pairs = zip(model.layout.dof_movers, model.layout.dof_kinds, strict=True)
    own = [f"{model.mover_name(mover)} {DOFS[kind].lower()}" for mover, kind in pairs]
    wires = [f"{each.wire} {dof.lower()}" for each in model.rigging.hoists if each.rope.mass_kg_m for dof in DOFS[:3]]
    names = [name for name in own if name not in wires] + wires
    return names, np.equal.outer(own, names).astype(float)


def _greatest(values: Floats, members: Floats) -> Floats:
    """Of each motion's degrees of freedom, the value that is furthest from 0."""
    each = values[..., None] * members
    return np.take_along_axis(each, np.abs(each).argmax(axis=-2, keepdims=True), axis=-2)[..., 0, :]


def _with_angles(model: Model, position: Floats) -> Floats:
    """With each body's roll, pitch and yaw in place of its quaternion."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Gimbal lock")  # on end, roll and yaw are one turn, which is given as roll
        bodies = [
            [*model.origin(name, position), *model.orientation(name, position).as_euler("xyz")] for name in model.bodies
        ]
    return np.append(position[: model.layout.dof(model.layout.bodies.start)], bodies)


def _levelled(model: Model, position: Floats) -> Floats:
    """Takes a body's turns about its own axes to those without its tilt, so that yaw is always about the vertical."""
    axes = np.eye(model.layout.dof_count)
    for name in model.bodies:
        up, first = model.orientation(name, position).as_matrix()[2], model.layout.dof(model.mover(name)) + 3
        axes[first : first + 3, first : first + 3] = Rotation.align_vectors([0, 0, 1], up)[0].as_matrix()
    return axes


def _dominant(motions: list[str], shares: Floats, omega_squared: float) -> str:
    order = np.argsort(-shares)
    names = ", ".join(motions[dof] for rank, dof in enumerate(order) if rank == 0 or shares[dof] >= _DOMINANT)
    return f"{names} (unstable)" if omega_squared < -_FREE else names


def _default_submergences(lift: Lift) -> list[float]:
    simulation = lift.case.simulation
    if simulation.mode == "steady" or simulation.phase != "splash zone":
        return [(max if simulation.phase == "lowering" else min)(way_of(lift))]
    hanging = Hanging(lift)
    height = round(float(np.ptp(hanging.short.outline_at(PAYLOAD, hanging.in_air.state.position)[:, 2])), 2)
    deep = min(height + 3, lift.vessel.water.depth - 1)
    return sorted({-1.0, deep} | ({simulation.steady_submergence_m or deep}))


def _vessel_mass(vessel: VesselDatabase) -> Callable[[float], Floats] | None:
    if vessel.is_prescribed:
        return None
    added_mass = frequency_curve(vessel.omega, vessel.contents["added_mass"])

    def at(omega: float) -> Floats:
        if omega > vessel.omega[-1]:  # A - A(inf) falls as 1/omega^2
            last, limit = added_mass(vessel.omega[-1:])[0].real, vessel.added_mass_at_infinity
            return vessel.inertia + limit + (last - limit) * (vessel.omega[-1] / omega) ** 2
        return vessel.inertia + added_mass(np.array([max(omega, vessel.omega[0])]))[0].real

    return at


def _with_spring(lift: Lift, model: Model, rest: Equilibrium) -> LiftSystem:
    """A passive compensator's spring goes in series with its line, whose tension stays."""
    system, keys = model.system.with_lengths(rest.lengths), lift.case.compensator
    if keys is None:
        return system
    if keys.kind != "passive":
        warn("The periods are those with the compensator's winch at a standstill.")
        return system
    if lift.case.hoists:
        raise lift.refusal("compensator", "cannot be modelled with more than one hoist")
    unit = compensator_table(model, keys, (rest, rest), 0.0)
    if (stiffness := spring_stiffness(model, unit, rest)) is None:
        warn("The compensator rests on an end stop, so the periods are those without it.")
        return system
    lines, row = system.lines.copy(), unit["line"][0]
    lines["flexibility"][row] += 1 / stiffness
    lines["pull"][row] = rest.tension[row] * (1 - stiffness_of(lines)[row] / stiffness_of(system.lines)[row])
    return system._replace(lines=lines)


def _at(lift: Lift, hanging: Hanging, depth: float, vessel_mass: Callable[[float], Floats] | None) -> dict[str, Any]:
    sea, rigging = lift.case.sea, lift.rigging
    bodies = tuple(at_amplitude(body, sea.total_hs / 2, sea.tp_s) for body in hanging.model.system.bodies)
    rest = hanging.at_submergence(depth, "submergence")
    model = with_brakes(hanging.model.with_tables(bodies=bodies), rest)
    system, run, (motions, members) = _with_spring(lift, model, rest), Run.at_rest(model, [rest]), _motions(model)
    if vessel_mass is None:  # prescribed motion takes no part in a mode
        system = system._replace(vessel=system.vessel._replace(fixed=True))
    squares, shapes, shares = natural_modes(system, rest, vessel_mass, _levelled(model, rest.state.position))
    lengths = np.where(system.lines["axial_stiffness"] > 0, system.lines["length"], np.nan)[: len(rigging.lines)]
    lengths[system.drives] = rest.lengths
    values = {
        "motion": motions,
        "period": np.where(squares > _FREE, 2 * np.pi / np.sqrt(np.maximum(squares, _FREE)), np.inf),
        "dominant": list(map(partial(_dominant, motions), shares @ members, squares)),
        "shape": _greatest(shapes, members),
        "energy_share": shares @ members,
        "wire_tension": run.tension("wire")[0],
        "sling_tension": run.trajectory.tension[0, rigging.indices("sling")],
        "line_tension": run.trajectory.tension[0],
        "line_length": lengths,
        "wire_length": rest.lengths[0],
        "position": _with_angles(model, rest.state.position) @ _shares_of_mean(members),
    }
    return values | (
        {"compression": [run.compression(bar.name)[0] for bar in rigging.spreaders]} if rigging.spreaders else {}
    )


def _shares_of_mean(members: Floats) -> Floats:
    return members / np.where(members.any(axis=0), members.sum(axis=0), np.nan)


def _padded(rows: list[Any]) -> list[Any]:
    """A longer wire has more modes."""
    most, blank = max(map(len, rows)), "" if isinstance(rows[0][0], str) else np.nan * rows[0][0]
    return [[*row, *[blank] * (most - len(row))] for row in rows]


def natural_periods(
    lift: Lift | Case, submergences: ArrayLike | None = None, *, phase: str | None = None
) -> xr.Dataset:
    """Find the static equilibrium and its natural periods at some depths.

    The vessel's added mass is that at each period. A table against KC is read at the amplitude Hs/2 of the lift's sea.
    The current's drag is in the tensions. A tilted body's roll and pitch are about level axes, and its yaw is about the
    vertical.

    Parameters
    ----------
    lift : Lift, path or dict
        A lift, or what `load_lift` takes.
    submergences : array of float, optional
        Depths of the payload's lowest point in m, negative in air. The default is in air, at `steady_submergence_m` and
        under water.
    phase : str, optional
        The name or the number of a phase. A lift with phases needs one.

    Returns
    -------
    xarray.Dataset
        Over `submergence`: each mode's `period` in s, longest first, with its `dominant` motions, and each line's
        static `line_tension` in N and `line_length` in m.
    """
    lift = load_lift(lift).phase(phase)
    rigging, vessel_mass = lift.rigging, _vessel_mass(lift.vessel)
    depths = _default_submergences(lift) if submergences is None else np.ravel(submergences).astype(float).tolist()
    shared = None if any(hoist.rope.mass_kg_m for hoist in rigging.hoists) else Hanging(lift)
    found = [_at(lift, shared or Hanging(lift.held_at(depth)), depth, vessel_mass) for depth in depths]
    values: dict[str, Any] = {name: [each[name] for each in found] for name in found[0]}
    values |= {name: _padded(values[name]) for name in values if "mode" in _VARIABLES[name].dims}
    values |= {"submergence": depths, "motion": found[0]["motion"], "line": rigging.line_names}
    if rigging.spreaders:
        values["spreader"] = [bar.name for bar in rigging.spreaders]
    return labelled(values, _VARIABLES)
