"""Roll damping from the vessel file's hull, bilge keels or decay record, and both against the KVLCC2's tank test."""

import warnings

import numpy as np
import pytest
from scipy.signal import find_peaks

from leeside import InputError, LeesideWarning
from leeside.bem.formats.gdf import write_gdf
from leeside.bem.geometry.panels import WettedSurface
from leeside.bem.vessel.build import solve_vessel
from leeside.coupling.case.loading import LoadingTable
from leeside.coupling.convert import convert_vessel
from leeside.coupling.vessel_file import build_vessel
from leeside.hydro_db.exchange.wamit_write import write_wamit
from leeside.hydro_db.vessel import VesselDatabase
from leeside.planning.inspection import inspect_vessel
from leeside.waves import Water
from prisms import lofted, rounded_rectangle, superellipse

KEELS = "loading.bilge_keels={length_m = 20, height_m = 0.3}"
DECAY = "loading.roll_decay.file=decay.csv"


def builder(folder, corners, keys):
    write_gdf(folder / "hull.gdf", corners, "Hull", port_half=False)
    (folder / "vessel.toml").write_text(f'hull.mesh = "hull.gdf"\n{keys}')

    def build(*overrides):
        with warnings.catch_warnings(action="ignore", category=LeesideWarning):
            return VesselDatabase(build_vessel(folder / "vessel.toml", folder / "vessel.nc", overrides=overrides))

    build.folder = folder
    return build


@pytest.fixture(scope="module")
def ship(tmp_path_factory):
    corners = lofted(np.linspace(-24, 24, 13), [rounded_rectangle(12, 4, 1.2, flat=2, bilge=2)] * 13)
    keys = "waves.periods_s = [5, 6, 7, 8, 9]\n"
    keys += "loading = {centre_of_gravity_m = [0, 0, -0.6], radii_of_gyration_m = [4, 12, 12]}"
    return builder(tmp_path_factory.mktemp("ship"), corners, keys)


def told(database):
    return " ".join(database.warnings)


def whole_damping(database, degrees):
    """Over critical, from the width of the resonance under a moment about x: waves and viscosity together."""
    natural, data = 2 * np.pi / float(database.dataset.roll_period), database.dataset
    body = database.body._replace(damping=database.linear_damping)
    body.damping[3, 3] += 8 / (3 * np.pi) * natural * np.radians(degrees) * database.quadratic_roll_damping
    at = data.interp(omega=natural, method="cubic")
    impedance = 1 / np.linalg.inv(body.impedance(natural, at.added_mass.values, at.radiation_damping.values))[3, 3]
    return -impedance.imag / (2 * database.stiffness[3, 3])


def test_with_no_key_the_bare_hull_is_estimated_and_keels_add_to_it(ship):
    bare, keeled, none = ship(), ship(KEELS), ship("loading.roll_damping_ratio=0")
    assert "Ikeda's method for a bare hull" in told(bare)
    assert "estimated by Ikeda's method, as" in told(keeled)
    assert 0 == none.external_damping[3, 3] < bare.external_damping[3, 3] < keeled.external_damping[3, 3] / 2
    stated = float(told(keeled).partition("method, as ")[2].partition("%")[0]) / 100
    assert whole_damping(keeled, 3) - whole_damping(none, 3) == pytest.approx(stated, rel=0.02)
    assert np.nanmax(np.abs(keeled.dataset.mean_drift_force - none.dataset.mean_drift_force)) > 0


@pytest.mark.parametrize(
    "key",
    [
        "roll_damping_ratio=0.03",
        "quadratic_roll_damping_kN_m_s2=900",
        f"damping_matrix_si={np.diag([0, 0, 0, 1e6, 0, 0]).tolist()}",
    ],
)
def test_typed_damping_is_all_there_is(ship, key):
    alone, keeled = ship(f"loading.{key}"), ship(f"loading.{key}", KEELS)
    assert alone.external_damping[3, 3] == keeled.external_damping[3, 3]
    assert "Ikeda" not in told(alone)
    assert "bilge_keels is not used" in told(keeled)


def test_outside_the_methods_range_less_is_counted_and_that_is_said(ship):
    inside, outside = (ship(KEELS, f"loading.centre_of_gravity_m=[0, 0, {z}]") for z in (-0.79, -0.85))
    assert "KG over draught is 0.787, not 0.8 to 2.5" in told(outside)
    assert 0 < outside.external_damping[3, 3] < 0.6 * inside.external_damping[3, 3]


def test_a_hull_that_is_no_ship_gets_none(tmp_path, box_panels):
    keys = "waves.periods_s = [8]\nloading = {centre_of_gravity_m = [0, 0, -1], radii_of_gyration_m = [3, 3, 4]}"
    box = builder(tmp_path, box_panels(), keys)()
    assert "single hull of a ship" in told(box)
    assert not box.external_damping.any()


def test_keels_beyond_the_hull_are_refused(ship):
    with pytest.raises(InputError, match=r"bilge_keels: reach past the hull, which runs from x = -24 to 24 m"):
        ship(KEELS, "loading.bilge_keels.x_m=24")


def test_a_record_is_met_with_the_waves_counted_once_and_a_new_one_is_read(ship):
    period, time = float(ship().dataset.roll_period), np.arange(0, 100, 0.1)

    def save(ratio, period):
        turned = 2 * np.pi * time / period
        table = np.column_stack([time, 9 * np.exp(-ratio * turned) * np.cos(turned)])
        np.savetxt(ship.folder / "decay.csv", table, delimiter=",", header="time,roll_deg", comments="")

    assert whole_damping(ship("loading.roll_damping_ratio=0"), 3) > 0.001
    for ratio in (0.02, 0.04):
        save(ratio, period)
        assert whole_damping(ship(DECAY), 3) == pytest.approx(ratio, rel=0.02)
    with pytest.raises(InputError, match="is an input of this build"):
        build_vessel(ship.folder / "vessel.toml", ship.folder / "decay.csv", overrides=[DECAY])
    save(0.02, period / 5)
    with pytest.raises(InputError, match=r"Check loading\.roll_decay\.scale"):
        ship(DECAY)


def by_decrements(path, degrees):
    """The damping ratio on a straight line through the logarithmic decrements, from each swing to the next alike."""
    roll = np.degrees(np.loadtxt(path, delimiter=",", skiprows=1)[:, 1])
    swings = np.abs(np.diff(roll[find_peaks(np.abs(roll), height=0.8, distance=45)[0]])) / 2
    swings = swings[swings.argmax() + 1 : -1]
    line = np.polyfit(np.sqrt(swings[2:] * swings[:-2]), np.log(swings[:-2] / swings[2:]) / (2 * np.pi), 1)
    return np.polyval(line, degrees)


def test_the_kvlcc2_rolls_as_in_the_tank(shared):
    """The two runs differ by up to a quarter. A fit of the envelope weighs the swings otherwise than a line does."""
    folder, degrees = shared("data/exp-kvlcc2-roll-decay"), np.array([3, 6, 9])
    measured = {run: by_decrements(folder / f"model_test_{run}.csv", degrees) for run in (21337, 21338)}
    area, x, draught, breadth = np.loadtxt(folder / "kvlcc_areas.csv", delimiter=";", skiprows=1).T[1:5]
    stations = np.linspace(x[0], x[-1], 41)
    sections = (np.interp(stations, x, values) for values in (breadth, draught, area / breadth / draught))
    port = lofted(stations - 160, [superellipse(b, t, full * b * t, 12) for b, t, full in zip(*sections, strict=True)])
    surface = WettedSurface(port[: len(port) // 2], port[:0], symmetric=True)

    def as_a_model(**keys):
        table = LoadingTable(centre_of_gravity_m=[11.27, 0, -2.2], radii_of_gyration_m=[23.2, 80, 80], **keys)
        data, _ = solve_vessel(surface, table.in_si(), Water(density=1000), omega=np.linspace(0.26, 0.35, 4))
        assert data["roll_period"] == pytest.approx(21.0, rel=0.02)
        friction = 0.0014  # Kato's at 1:68, less that of the ship
        found = np.array([whole_damping(VesselDatabase(data), each) for each in degrees])
        return found + friction

    estimated = as_a_model()
    assert (estimated > 0.85 * np.minimum(*measured.values())).all()
    assert (estimated < np.maximum(*measured.values())).all()
    for run, expected in measured.items():
        record = {"file": folder / f"model_test_{run}.csv", "scale": 68, "units": "rad"}
        assert as_a_model(roll_decay=record) == pytest.approx(expected, rel=0.1)


def test_an_import_takes_a_record_in_place_of_the_runs_damping_and_cannot_use_keels(ship, tmp_path):
    run, time = ship("loading.roll_damping_ratio=0.2"), np.arange(0, 100, 0.1)
    write_wamit(run, tmp_path / "run.1")
    turned = 2 * np.pi * time / float(run.dataset.roll_period)
    np.savetxt(tmp_path / "decay.txt", np.column_stack([time, 9 * np.exp(-0.03 * turned) * np.cos(turned)]))
    (tmp_path / "import.toml").write_text('loading.roll_decay = {file = "decay.txt", units = "deg"}')
    with warnings.catch_warnings(action="ignore", category=LeesideWarning):
        fitted = convert_vessel(tmp_path / "run.1", tmp_path / "a.nc", settings=tmp_path / "import.toml").dataset
        keeled = convert_vessel(tmp_path / "run.1", tmp_path / "b.nc", overrides=[KEELS]).dataset
        assert inspect_vessel(run).facts["viscous_roll_damping_ratio"] == pytest.approx(0.2)
    assert whole_damping(VesselDatabase(fitted), 3) == pytest.approx(0.03, rel=0.02)
    assert "bilge_keels is not used" in told(VesselDatabase(keeled))
