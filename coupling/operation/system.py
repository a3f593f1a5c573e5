"""A lift's vessel, rigging and payload become the solver's system."""

import math

import numpy as np

from leeside.conventions import Floats
from leeside.coupling.case.weather import CurrentLayer
from leeside.coupling.lift import Lift
from leeside.coupling.rigging.model import Model
from leeside.coupling.rigging.wires import with_wires
from leeside.coupling.seaway.carrier import CARRIER_MASS, CARRIER_OMEGA
from leeside.solver.model import FIXED_VESSEL, Ambient, Vessel

_HORIZONTAL = np.array([1.0, 1.0, 0.0, 0.0, 0.0, 1.0])  # surge, sway and yaw


def station_keeping(lift: Lift) -> tuple[Floats, Floats]:
    """The matrices of the soft springs and the dampers. They follow the mass, wherever the mesh has its origin."""
    setting, vessel = lift.case.station_keeping, lift.vessel
    if vessel.is_prescribed:
        return CARRIER_MASS * CARRIER_OMEGA**2, 2 * CARRIER_MASS * CARRIER_OMEGA
    whole = vessel.inertia + vessel.contents["added_mass"][0]
    mass = np.outer(_HORIZONTAL, _HORIZONTAL) * (whole + whole.T) / 2
    omega = 2 * math.pi / setting.period_s
    return mass * omega**2, 2 * setting.damping_ratio * mass * omega


def _vessel(lift: Lift) -> Vessel:
    database, retardation = lift.vessel, lift.vessel.retardation
    if database.is_prescribed:
        springs, dampers = station_keeping(lift)
        return FIXED_VESSEL._replace(mass=CARRIER_MASS, damping=dampers, stiffness=springs, fixed=False)
    if retardation is None:
        advice = "They need more periods: build it without [waves] periods_s, or import a wider range"
        if "retardation_rao_error" in database.contents and "solved_omega" in database.contents:
            advice = "Their fit failed its checks: see the warnings, and the damping that `leeside inspect` plots"
        raise lift.refusal("vessel", f"{lift.case.vessel} has no retardation functions. {advice}")
    springs, dampers = station_keeping(lift)
    return Vessel(
        mass=np.ascontiguousarray(database.inertia + retardation.added_mass),
        damping=np.ascontiguousarray(database.linear_damping + dampers),
        stiffness=np.ascontiguousarray(database.stiffness + springs),
        preload=np.zeros(6),
        retardation=np.array(retardation.kernel, float, order="C"),
        retardation_step=float(retardation.time[1]),
        fixed=False,
        quadratic_roll_damping=database.quadratic_roll_damping,
    )


def lift_model(lift: Lift) -> Model:
    """Before the vessel is ballasted, and with each wire's mass in its hook."""
    return with_wires(Model.of(lift.rigging, lift.payload, _vessel(lift), _ambient(lift)))


def dry_model(lift: Lift) -> Model:
    """In air without tuggers, which needs nothing of the vessel's motions."""
    model = Model.of(lift.rigging, lift.payload, FIXED_VESSEL, _ambient(lift))
    return model.dry().without(lift.rigging.indices("tugger"))


def footprint(lift: Lift) -> tuple[float, float]:
    """The sides in m, along and across, of the payload's and the spreaders' plan, centred under the first tip."""
    model, position = dry_model(lift), lift.rigging.position
    assert position is not None
    plan = np.concatenate([model.outline_at(name, position) for name in model.bodies])[:, :2] - lift.case.crane.tip[:2]
    along, across = (2 * np.abs(plan).max(axis=0)).round(3).tolist()
    return along, across


def _ambient(lift: Lift) -> Ambient:
    sea, water = lift.case.sea, lift.vessel.water
    rows = []
    for layer in sea.current_profile or [CurrentLayer(depth_m=0, speed_m_s=sea.current_m_s)]:
        heading = math.radians(sea.current_heading_deg if layer.heading_deg is None else layer.heading_deg)
        rows.append([layer.depth_m, layer.speed_m_s * math.cos(heading), layer.speed_m_s * math.sin(heading)])
    return Ambient(float(water.density), float(water.gravity), float(water.depth), np.array(rows, float))
