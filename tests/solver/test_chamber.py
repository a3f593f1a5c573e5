"""The water and the air in a can, against closed forms."""

import numpy as np
import pytest
from scipy.optimize import brentq

from leeside.coupling.case.payload import PayloadFile
from leeside.coupling.parts.payload import payload_model
from leeside.jit import kernel
from leeside.solver.model import still_water
from leeside.solver.simd.lane_records import in_lanes
from leeside.solver.simd.lanes import load, spread
from leeside.solver.static_loads import StaticLoads
from leeside.solver.strips.chamber import CHAMBER, _press_air
from rigs import RHO, G, at_rest, free_flight, integrate, mean_period, rig

pytestmark = pytest.mark.filterwarnings("ignore::leeside.errors.LeesideWarning")

P0, AIR, DIAMETER, WALL = 101_325.0, 1.225, 5.5, 0.001
AREA, END = np.pi / 4 * (DIAMETER - 2 * WALL) ** 2, 0.6133 * DIAMETER / 2


def can(height, vents):
    """Without drag, and with its mouth at the centre of gravity."""
    anchor = {"mouth_m": [0, 0, 0], "diameter_m": DIAMETER, "height_m": height, "wall_thickness_m": WALL}
    anchor |= {"perforation_percent": vents, "coefficients": "formula"}
    anchor |= dict.fromkeys(("drag_coefficient", "axial_drag_coefficient", "exit_coefficient"), 0)
    file = {"mass_t": 1, "centre_of_gravity_m": [0, 0, 0], "radii_of_gyration_m": [1, 1, 1], "anchors": [anchor]}
    arrays = payload_model(PayloadFile.model_validate(file), RHO).arrays
    return {"strips": arrays.strips, "table": arrays.depth_table}


def winched(parts, depth, payout, duration, *, step=0.02, mass=2e6, stiffness=2e9):
    """From rest with the mouth at this depth. `payout` is a function of time."""
    wire, sling = (1e15, 1 / stiffness, 0.5 * stiffness), ((0, 0, 50), 1, 2 * stiffness, 0.01 * stiffness)
    system = rig(mass=mass, inertia=[1e9] * 3, hook=mass / 10, wire=wire, slings=[sling], **parts)
    length, times = 49 + depth, np.arange(0, duration, step)
    return integrate(system, at_rest(system, length).state, length + payout(times), step, still_water())


def at_speed(speed):
    return lambda times: speed * np.where(times < 4, times**2 / 8, times - 2)


def orifice(speed, vents):
    return AIR / 2 * (speed / (0.6 * vents / 100)) ** 2


@pytest.mark.parametrize(("speed", "vents"), [(0.5, 2), (0.25, 1), (0.5, 3)])
def test_open_limit_is_the_loss_of_an_orifice(speed, vents):
    run = winched(can(50, vents), -1, at_speed(speed), 45 / speed)
    last = slice(-1200, None)  # two swings of the column
    # The closed form leaves out that the air inside is denser, by 0.7%.
    assert run.roof_pressure[last, 0].mean() == pytest.approx(orifice(speed, vents), rel=0.015)
    uplift = run.tension[0, 1] - run.tension[last, 1].mean()
    steel = RHO * G * np.pi * DIAMETER * WALL * -run.position[last, 11].mean()
    assert uplift - steel == pytest.approx(orifice(speed, vents) * AREA, rel=0.015)


@pytest.mark.parametrize(("speed", "vents"), [(0.25, 0.5), (0.25, 1)])
def test_a_can_that_is_recovered_lifts_the_water_that_its_vents_hold_back(speed, vents):
    run = winched(can(30, vents), 32, at_speed(-speed), 150)
    draining = (run.position[:, 11] > -12) & (run.position[:, 11] < -4)
    # The air inside is thinner than that which enters, by up to 3%, and the closed form leaves that out.
    assert run.roof_pressure[draining, 0].mean() == pytest.approx(-orifice(speed, vents), rel=0.03)
    steel = RHO * G * np.pi * DIAMETER * WALL * -run.position[draining, 11].mean()
    lifted = run.tension[draining, 1].mean() + steel - 2e6 * G
    assert lifted == pytest.approx(orifice(speed, vents) * AREA, rel=0.03)
    assert run.roof_pressure[-1, 0] == pytest.approx(0, abs=1)  # the mouth is out of the water


def air_height(height, depth):
    """Of adiabatic air, shut in at the surface, with the mouth at this depth."""
    return brentq(lambda air: P0 * (height / air) ** 1.4 - P0 - RHO * G * (depth - height + air), 1e-3, height)


@pytest.mark.parametrize("depth", [3.0, 8.0, 40.0])
def test_sealed_limit_is_a_column_on_a_spring_of_air(depth):
    run = winched(can(10, 0), depth, lambda times: 0.02 * np.minimum(times, 1), 30)
    depth, pressure = -run.position[-1, 11], run.roof_pressure[100:700, 0]
    air = air_height(10, depth)
    period = 2 * np.pi * np.sqrt((10 - air + END) / (G + 1.4 * P0 * (10 / air) ** 1.4 / (RHO * air)))
    # Damping, and the give of the wire, lengthen it by under 1%.
    assert mean_period(run.time[:600], pressure - run.roof_pressure[-400:, 0].mean()) == pytest.approx(period, rel=0.01)


@pytest.mark.parametrize("depth", [3.0, 40.0, 1000.0])
def test_a_closed_can_at_rest_is_lifted_by_the_water_that_its_air_displaces(depth):
    position, forces = np.zeros(16), []
    position[8], position[11], position[15] = 90, -depth, 1
    for vents in (0, 2):
        system = rig(slings=[((0, 0, 0), 1e6, 1.0, 0.0)], **can(10, vents)).with_lengths([10.0])
        forces.append(StaticLoads(system, np.zeros(system.strip_count)).forces(position[None])[0, 11])
    air = air_height(10, depth)
    assert forces[0] - forces[1] == pytest.approx(RHO * G * AREA * min(air, depth - 10 + air), rel=1e-6)


@pytest.mark.parametrize(("vents", "depth", "speed"), [(0, 2000, 0.5), (0.02, 3, -0.5), (0.3, -1, 0.3)])
def test_the_stiffest_air_is_stable_at_the_longest_step(vents, depth, speed):
    """Under the first, 5 cm of air at 200 bar would ring at 350 rad/s. In the others the air's height passes 0."""
    coarse, fine = (
        winched(can(2, vents), depth, at_speed(speed), 20, step=step, mass=1e5, stiffness=5e6) for step in (0.04, 0.004)
    )
    swing = np.ptp(fine.tension[:, 1])
    assert coarse.tension[:, 1].max() == pytest.approx(fine.tension[:, 1].max(), abs=0.05 * swing)
    assert coarse.tension[:, 1].min() == pytest.approx(fine.tension[:, 1].min(), abs=0.05 * swing)


@pytest.mark.parametrize("vents", [10, 20])
def test_water_that_escapes_by_the_vents_softens_the_slam_and_keeps_its_impulse(vents):
    parts, speed, share = can(8, vents), 0.1, vents / 100
    _, run = free_flight(z=-7.99, velocity=(0, 0, -speed), mass=1e12, inertia=[1e14] * 3, duration=25, **_roof(parts))
    mass, force = parts["strips"]["added_mass_along"].max(), run.slamming_force[0]
    # The column's flow is what fills the roof over 0.1 m, and what the pressure drives through the vents.
    venting = np.sqrt(force / AREA / (RHO / 2 * (1 - share) / (0.5 * share**2)))
    assert force * 0.1 / (mass * speed) + venting == pytest.approx(speed, rel=0.01)  # two end corrections differ
    assert run.slamming_impulse[0] == pytest.approx(mass * speed, rel=0.01)
    assert run.roof_peaks[0, 0] == pytest.approx(force / AREA, rel=0.01)


def _roof(parts):
    return parts | {"strips": parts["strips"][parts["strips"]["column_length"] > 0]}


def test_a_closed_can_floats_on_its_air_and_a_vented_one_sinks():
    """The inner surface lies the air's head below the sea, and has risen in the can as far as the air yields."""
    mass, height = 95e3, 14
    pressure = mass * G / AREA
    draught = pressure / (RHO * G) + height * (1 - (1 + pressure / P0) ** (-1 / 1.4))
    depths = {}
    for vents in (0, 2):
        parts = can(height, vents)
        parts["strips"]["linear_drag_along"][0] = 1e6  # on its wall, so that it settles
        depths[vents] = -free_flight(z=0.01, duration=80, gravity=G, mass=mass, **parts)[1].position[-1, 11]
    assert depths[0] == pytest.approx(draught, rel=0.01)  # its wall displaces 0.1%
    assert depths[2] > 2 * height


@kernel
def draw_away(cans, speed, covered):
    _press_air(in_lanes(cans[0]), spread(0.0), spread(-speed), load(covered, 0), RHO)


def test_vents_turn_from_air_to_water_gradually_as_a_crest_covers_them():
    """A sudden change would let the step decide whether a crest that grazes the roof holds the column up."""
    strip, cans = can(14, 2)["strips"][-2], np.zeros(1, CHAMBER)
    cans["vents"], cans["seat"], cans["height"] = strip["column_vents"], 1, -0.05
    cans["step"], cans["outside"][0, 1:] = 10, 1e-6  # so long that the flow is steady
    draw_away(cans, 0.01, np.resize([0, 0.01, 1], 8))
    assert -cans["excess"][0, :3] == pytest.approx(orifice(0.01, 2) * np.array([1, 1, RHO / AIR]), rel=0.03)
