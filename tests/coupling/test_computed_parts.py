"""The solver's strips against the panel method from which they were made."""

import numpy as np
import pytest

from bottoms import cone, logvinovich_cone, write_stl
from leeside.casefile import load_case
from leeside.coupling.case.lift import Sea
from leeside.coupling.case.payload import PayloadFile
from leeside.coupling.parts.payload import payload_model
from leeside.coupling.payload_database import build_payload
from leeside.coupling.seaway.basis import open_water_basis
from leeside.coupling.seaway.box import WaveBox
from leeside.coupling.seaway.synthesis import WaveMaker
from leeside.errors import InputError
from leeside.hydro_db.payload import PayloadDatabase
from leeside.hydro_db.vessel import VesselDatabase
from leeside.solver.bodies.inertia import dry_mass
from leeside.solver.slow_forces import set_slow_forces
from leeside.solver.static_loads import StaticLoads
from leeside.solver.stepping import Steps
from leeside.solver.tables import start_tables
from leeside.solver.waves.kinematics import start_waves
from lifts import harmonic
from rigs import RHO, free_flight, rig

pytestmark = pytest.mark.filterwarnings("ignore::leeside.errors.LeesideWarning")

BODY = "mass_t = 1e7\ncentre_of_gravity_m = [0, 0, 0]\nradii_of_gyration_m = [5, 5, 5]\n"
PARTS = {
    "anchor": "[[anchors]]\nmouth_m = [0, 0, 0]\ndiameter_m = 5.5\nheight_m = 8.225\nperforation_percent = 6\n",
    "tube": "[[members]]\nstart_m = [0, -4, 1]\nend_m = [0, 4, 1]\ndiameter_m = 2\ncoefficients = 'computed'\n",
    "plate": "[[plates]]\ncentre_m = [0, 0, 0]\nsize_m = [8, 5]\n",
    "box": "[[boxes]]\ncentre_m = [0, 0, 1.5]\nsize_m = [6, 4, 3]\n",
}
DEEP, PERIOD = 16.0, 9.0


@pytest.fixture(scope="module")
def part(tmp_path_factory):
    """part(kind, *overrides) is the solver's payload and its database, without drag."""
    folder, built = tmp_path_factory.mktemp("parts"), {}

    def make(kind, *overrides):
        path = folder / f"{kind}.toml"
        if kind not in built:
            settings = f"periods_s = [{PERIOD}]\nsubmergences_m = [{DEEP}]\nheadings_deg = [0]\n"
            settings += "refinement = 0.6\n" * (kind in ("tube", "box"))  # both sides of each test have the same panels
            path.write_text(f"{BODY}{PARTS[kind]}[database]\n{settings}")
            built[kind] = PayloadDatabase(build_payload(path, path.with_suffix(".nc")))
        arrays = payload_model(load_case(path, PayloadFile, overrides), RHO, built[kind], path).arrays
        for field in ("quadratic_drag_along", "quadratic_drag_across", "exit_drag"):
            arrays.strips[field] = 0
        return arrays, built[kind]

    return make


@pytest.fixture(scope="module")
def held_still(small_vessel):
    """The times, forces and inner surfaces of a payload that is held in a regular wave of 1 cm."""
    vessel = VesselDatabase.open(small_vessel)
    maker = WaveMaker(
        vessel, open_water_basis(WaveBox(-8, 8, -8, 8, 20), vessel.water), np.zeros(6), np.zeros(6), 90, 200
    )

    def hold(arrays, depth, period):
        sea = Sea(kind="regular", hs_m=0.02, tp_s=period, heading_deg=0)
        system, position, rest = rig()._replace(bodies=(arrays,)), np.zeros(16), np.zeros(15)
        position[8], position[11], position[15] = 50, -depth, 1
        tables = start_tables(system, np.zeros(len(arrays.strips)), Steps(0.05), 0)
        tables.middle_position[:] = position
        waves, times = start_waves(maker.basis.grid, maker.history(sea, 1)), 0.05 * np.arange(5700)
        forces, levels = np.zeros((len(times), 15)), np.zeros(len(times))
        for index, time in enumerate(times):
            set_slow_forces(tables, waves, 0, time, 0.05 * (index > 0), rest)
            forces[index] = tables.slow_forces
            levels[index] = tables.wet.chambers["height"][tables.wet.chambers["length"] > 0].sum()
        omega, last = 2 * np.pi / period, slice(-1500, None)
        level = harmonic(times[last] - 90, levels[last], omega)
        return harmonic(times[last] - 90, forces[last, 9:], omega) / 0.01, level / 0.01

    return hold


@pytest.mark.parametrize("kind", PARTS)
def test_a_body_forced_into_still_water_feels_the_databases_slamming_force(part, kind):
    arrays, database = part(kind, *["anchors.water_column=false"] * (kind == "anchor"))  # the database's has no air
    speed, step = 1.0, 0.004
    _, run = free_flight(
        z=0.1,
        velocity=(0, 0, -speed),
        mass=1e10,
        inertia=[1e12] * 3,
        strips=arrays.strips,
        table=arrays.depth_table,
        duration=12,
        step=step,
    )
    depth, sinking = -(run.position[1:, 11] + run.position[:-1, 11]) / 2, -np.diff(run.position[:, 11]) / step
    lowering = database.lowering(speed)
    at, added_mass = lowering["curve_submergence"].to_numpy(), lowering["curve_added_mass"].to_numpy()
    gained = np.cumsum(np.maximum(np.diff(added_mass, prepend=0), 0))  # the integral of v^2 dA33/dh, over v^2
    away = np.abs(depth[:, None] - at[1:][np.diff(at) < 1e-5]).min(axis=1, initial=1) > 0.11  # from the ramps
    felt = 1e10 * (speed - sinking) / speed
    assert np.abs(felt - np.interp(depth, at, gained))[away & (depth > 0)].max() < 0.01 * gained[-1]


@pytest.mark.parametrize(
    ("kind", "overrides"), [*((kind, []) for kind in PARTS), ("anchor", ["anchors.water_column=false"])]
)
def test_wave_forces_under_water_are_the_computed_ones(part, held_still, kind, overrides):
    arrays, database = part(kind, *overrides)
    force, _ = held_still(arrays, DEEP, PERIOD)
    computed = database.dataset["excitation_force"].sel(submergence=DEEP).to_numpy()[0, 0]
    # Strips take the added mass of unbounded water. The surface, 8 m above the roof, adds up to 2%.
    assert np.abs(force - computed)[:3].max() < 0.03 * np.abs(computed[:3]).max()


@pytest.mark.parametrize("kind", ["plate", "box"])
def test_strips_have_the_computed_added_mass_in_roll_and_pitch(part, kind):
    arrays, database = part(kind)
    system, position = rig()._replace(bodies=(arrays,)), np.zeros(16)
    position[11], position[15] = -100, 1
    added = (StaticLoads(system, np.zeros(len(arrays.strips))).mass(position) - dry_mass(system, position))[9:, 9:]
    computed = database.dataset["added_mass_at_infinity"].to_numpy()[-1]
    assert np.diag(added)[:5] == pytest.approx(np.diag(computed)[:5], rel=0.05, abs=100)  # the slices are coarse


@pytest.mark.parametrize("period", [4.5, 8.0, 12.0])
def test_water_column_moves_as_the_panel_methods_does(part, held_still, period):
    arrays, database = part("anchor", "anchors.water_column=true")
    column, depth, omega = database.part("anchors.1").column, 7.0, 2 * np.pi / period
    mass, damping, wave_depth = (
        np.interp(depth, column.submergence, each) for each in (column.mass, column.damping, column.wave_depth)
    )
    stiffness = RHO * 9.81 * column.area
    computed = (
        stiffness * np.exp(-(omega**2) / 9.81 * wave_depth) / (stiffness - mass * omega**2 - 1j * omega * damping)
    )
    # In wave amplitudes. The panel method's three numbers are those at the resonance, 5.8 s.
    assert abs(held_still(arrays, depth, period)[1] - computed) < 0.05


def test_water_column_strikes_the_roof_with_its_own_momentum(part):
    arrays, database = part("anchor", "anchors.water_column=true")
    mass = 3e5
    arrays.strips["column_vents"] *= 1e3  # the air escapes freely, or it would cushion the column
    _, run = free_flight(
        z=1,
        velocity=(0, 0, -2),
        mass=mass,
        inertia=[1e8] * 3,
        strips=arrays.strips,
        table=arrays.depth_table,
        duration=60,
    )
    added_mass = database.part("anchors.1").added_mass[-1, 2, 2]
    # Without gravity the column stays still until the roof meets it.
    assert run.impact_speed[0] == pytest.approx(2, rel=1e-3)
    assert -np.diff(run.position[-2:, 11])[0] / 0.02 == pytest.approx(2 * mass / (mass + added_mass), rel=0.01)


def test_box_formula_is_near_the_panel_method(part):
    formula, computed = (part("box", f"boxes.coefficients='{way}'")[0].strips for way in ("formula", "computed"))
    assert formula["vertical_added_mass"].sum() == pytest.approx(
        computed["vertical_added_mass"].sum(), rel=0.1
    )  # a hand rule
    assert formula["volume"].sum() == pytest.approx(72)
    assert computed["volume"].sum() == pytest.approx(72)


def test_porous_flow_gives_the_anchor_the_computed_table(part):
    arrays, database = part("anchor", "anchors.porous_flow=true")
    table, strips = database.part("anchors.1").kc_table, arrays.strips
    first, omega = arrays.amplitude_table[0], 2 * np.pi / table.period[0]
    assert strips["added_mass_along"].sum() * first["added_mass"] == pytest.approx(table.added_mass[0, 0])
    assert strips["linear_drag_along"].sum() * first["damping"] * omega == pytest.approx(table.damping[0, 0])
    assert first["amplitude"] == pytest.approx(table.kc[0] * 5.5 / (2 * np.pi), rel=0.01)


def test_slamming_coefficient_acts_on_the_net_area(part):
    arrays, _ = part("anchor", "anchors.slamming='constant'")
    _, run = free_flight(
        z=1, velocity=(0, 0, -2), mass=1e10, strips=arrays.strips, table=arrays.depth_table, duration=8
    )
    assert run.slamming_force[0] == pytest.approx(RHO / 2 * 5 * 0.94 * np.pi * 2.75**2 * 2**2, rel=1e-3)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (["plates.slamming='constant'", "plates.slamming_coefficient=4"], "DNV's floor of 5"),
        (["plates.slamming_coefficient=6"], "goes with slamming"),
        (["plates.porous_flow=true"], "needs perforation_percent"),
        (["plates.kc_file='absent.nc'"], r"plates\.1: .*absent\.nc: there is no such file"),
    ],
)
def test_bad_choices_are_refused(part, overrides, message):
    with pytest.raises(InputError, match=message):
        part("plate", *overrides)


def test_wagners_curve_drives_a_meshed_body(tmp_path):
    write_stl(tmp_path / "cone.stl", cone())
    path = tmp_path / "cone.toml"
    path.write_text(
        f"{BODY}[[bodies]]\nmesh='cone.stl'\ncoefficients='wagner'\n[database]\nperiods_s=[]\nrefinement=0.5\n"
    )
    database = PayloadDatabase(build_payload(path, tmp_path / "cone.nc"))
    arrays = payload_model(load_case(path, PayloadFile), RHO, database).arrays
    for field in ("quadratic_drag_along", "quadratic_drag_across"):
        arrays.strips[field] = 0
    depth = 0.22
    radius = 4 / np.pi * depth / np.tan(np.radians(10))
    exact = RHO * logvinovich_cone(10)[0] * np.pi * radius**2 / 2 * depth / 3  # the impulse at unit speed
    _, run = free_flight(
        z=0.0, velocity=(0, 0, -1), mass=1e9, strips=arrays.strips, table=arrays.depth_table, duration=depth, step=1e-3
    )
    felt = 1e9 * (1 + np.diff(run.position[-2:, 11])[0] / 1e-3)
    # Wagner's solution errs by 0.2%, straight lines between rows by 1%, and the last step is 1.4% short.
    assert felt == pytest.approx(exact, rel=0.025)
    whole = database.dataset
    assert np.interp(depth, whole["curve_submergence"], whole["curve_added_mass"]) == pytest.approx(exact, rel=0.02)
