import subprocess
import sys

import numpy as np
import pytest
from scipy.special import h1vp, hankel1, jvp

from leeside import InputError, LeesideWarning
from leeside.bem.engine.driver import make_driver
from leeside.bem.engine.scattering import SourceField
from leeside.bem.field import HullField, disturbed_wave
from leeside.bem.formats.read import read_panels
from leeside.bem.mesh.prepare import wetted_surface
from leeside.bem.vessel.build import solve_vessel
from leeside.bem.vessel.loading import Loading
from leeside.hydro_db.vessel import VesselDatabase
from leeside.waves import Water, incident_wave

BESIDE = np.array([[-20, 15, 0], [-20, 25, -3], [30, -20, 0], [-100, 5, -1], [95, 0, 0], [250, -300, 0.0]])


@pytest.fixture(scope="module")
def ship(small_vessel):
    return VesselDatabase.open(small_vessel)


def database_of(corners, centre, radii, periods):
    loading = Loading(np.array(centre), radii_of_gyration=np.array(radii), roll_damping_ratio=0.05)
    surface, _ = wetted_surface(corners, 0.0, "hull")
    return VesselDatabase(solve_vessel(surface, loading, Water(), omega=2 * np.pi / np.array(periods))[0])


@pytest.fixture(scope="module")
def benchmark_hull(shared):
    return database_of(read_panels(shared("cases/ocv_half.gdf")), [0.48, 0, 2.5], [10, 39.2, 39.2], [6, 8, 10, 12])


@pytest.mark.parametrize("points", [BESIDE, np.vstack([BESIDE, BESIDE * [1, -1, 1]])], ids=["any", "mirrored"])
def test_the_headings_modes_give_the_wave_of_the_headings(ship, points):
    hull, field = HullField(ship), SourceField(HullField(ship).sources.surface, ship.water, points)
    direct = field.potential(float(ship.omega[20]), hull.sources.stored(20))
    assert hull.stored_potential(field, 20) == pytest.approx(direct, abs=1e-5 * np.abs(direct).max())  # float32


@pytest.mark.parametrize("period", [5.0, 7.0])
def test_a_deep_cylinder_follows_maccamy_and_fuchs(period):
    """At 60 m the waves have died out, so the keel does not matter. 0.03 amplitudes is the promised accuracy."""
    radius, k = 8.0, (2 * np.pi / period) ** 2 / 9.81
    profile = np.array([(radius, -60 * s**2.2) for s in np.linspace(0, 1, 21)] + [(radius / 2, -60), (0, -60)])
    ring = profile[:, :1] * np.exp(2j * np.pi * np.arange(65) / 64)
    grid = np.stack(np.broadcast_arrays(ring.real, ring.imag, profile[:, 1:]), axis=-1)
    corners = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=2).reshape(-1, 4, 3)
    r, angle = (values.ravel() for values in np.meshgrid([9.0, 12.0, 30.0], np.radians(np.arange(0, 360, 30))))
    points = np.column_stack([r * np.cos(angle), r * np.sin(angle), np.full(len(r), -2.0)])

    wave = disturbed_wave(database_of(corners, [0, 0, -35], [15, 15, 6], [period]), points, period, 37, fixed=True)

    n, turned = np.arange(25)[:, None], angle - np.radians(37)
    weights = -np.where(n, 2, 1) * 1j**n * jvp(n, k * radius) / h1vp(n, k * radius) * np.cos(n * turned)
    exact = np.exp(1j * k * r * np.cos(turned)) + (weights * hankel1(n, k * r)).sum(axis=0)
    outward = 1j * np.cos(turned) * np.exp(1j * k * r * np.cos(turned)) + (weights * h1vp(n, k * r)).sum(axis=0)
    velocity = wave.velocity.values * 1j * period / (2 * np.pi) / np.exp(-2 * k)
    assert np.abs(wave.elevation - exact).max() < 0.03
    assert np.abs(velocity[:, 2] - exact).max() < 0.03
    assert np.abs(velocity[:, 0] * np.cos(angle) + velocity[:, 1] * np.sin(angle) - outward).max() < 0.03


@pytest.mark.parametrize(
    ("period", "table"),
    [
        (6, [[0.32, 0.36, 0.40], [0.51, 0.53, 0.57], [0.83, 0.89, 0.95]]),
        (8, [[0.43, 0.47, 0.52], [0.62, 0.67, 0.73], [0.86, 0.93, 1.00]]),
        (10, [[0.76, 0.79, 0.81], [0.76, 0.78, 0.81], [0.79, 0.82, 0.85]]),
        (12, [[0.92, 0.93, 0.94], [0.91, 0.92, 0.93], [0.91, 0.92, 0.93]]),
    ],
)
def test_the_lee_side_matches_capytaines_own_field(benchmark_hull, period, table):
    points = [[-20, 13.5 + distance, 0] for distance in (4.5, 8.25, 12)]
    found = [abs(disturbed_wave(benchmark_hull, points, period, heading).elevation) for heading in (150, 165, 180)]
    np.testing.assert_allclose(found, table, atol=0.02)


def test_between_sparse_periods_the_field_is_refused(benchmark_hull):
    with pytest.raises(InputError, match="between the stored periods 6 and 8 s the field errs"):
        disturbed_wave(benchmark_hull, BESIDE[0], 7, 150)


def test_between_stored_periods_and_headings_the_field_matches_direct_solves(ship):
    surface = HullField(ship).sources.surface
    driver, field = make_driver(surface, ship.water), SourceField(surface, ship.water, BESIDE)
    random = np.random.default_rng(2)
    for period in [5.02, 11.4, 50, *random.uniform(5, 10, 8)]:
        omega, heading = 2 * np.pi / period, random.uniform(-7, 7, 1)
        direct = driver.solve(omega, heading)
        force = direct.froude_krylov_force + direct.diffraction_force
        rao = ship.body.rao(omega, direct.added_mass, direct.radiation_damping, force)
        sources = direct.diffraction_sources + rao @ direct.radiation_sources
        head, velocity = incident_wave(BESIDE, omega, heading, ship.water)
        wave = disturbed_wave(ship, BESIDE, period, np.degrees(heading[0]))
        error = np.abs(wave.pressure_head - (head + 1j * omega / 9.81 * field.potential(omega, sources))[0]).max()
        assert error < 1.2 * ship.dataset.field_error.max() < 0.02
        assert np.abs(wave.velocity - (velocity + field.velocity(omega, sources))[0]).max() < 0.02 * omega
        assert (
            np.abs(ship.rao_at(omega, heading) - rao) < 0.005 * np.abs(ship.dataset.rao).values.max(axis=(0, 1))
        ).all()


def test_the_surface_rises_with_the_water_and_long_waves_pass_undisturbed(ship):
    wave = disturbed_wave(ship, BESIDE[[0, 2, 4]], 8.0, 150)
    np.testing.assert_allclose(wave.velocity[:, 2], -2j * np.pi / 8 * wave.elevation, atol=0.005)
    np.testing.assert_allclose(wave.acceleration, -2j * np.pi / 8 * wave.velocity)
    incident, _ = incident_wave(BESIDE, 2 * np.pi / 50, np.radians([120]), ship.water)
    np.testing.assert_allclose(disturbed_wave(ship, BESIDE, 50, 120).pressure_head, incident[0], atol=0.005)


def test_the_tables_for_a_lift_and_the_plan_views_agree_with_the_field(ship):
    hull, view = HullField(ship), ship.dataset.shielding.isel(map_omega=3, map_direction=10)
    spot = view.sel(x=-20, y=25, method="nearest")
    point, omega, heading = np.array([[spot.x, spot.y, 0.0]]), float(view.map_omega), float(view.map_direction)
    diffraction, radiation = (table[list(ship.omega).index(omega)] for table in hull.scattered_head(point))
    incident, _ = incident_wave(point, omega, hull.headings, ship.water)
    total = (incident + diffraction + ship.rao_at(omega, hull.headings) @ radiation)[len(hull.headings) * 10 // 24, 0]
    assert disturbed_wave(ship, point, 2 * np.pi / omega, np.degrees(heading)).elevation.item() == pytest.approx(
        total, abs=1e-4
    )
    assert spot.item() == pytest.approx(abs(total), abs=1e-4)
    assert np.isnan(view.sel(x=0, y=0, method="nearest"))


def test_under_the_keel_there_is_flow_but_no_surface(ship):
    wave = disturbed_wave(ship, [0, 0, -12], 8, 150)
    assert np.isnan(wave.elevation).all()
    assert np.isfinite(wave.velocity).all()


@pytest.mark.parametrize(
    ("point", "period", "message"),
    [
        ([0, 0, -1], 8, r"\(0, 0, -1\) lies inside the hull"),
        ([0, 5, 0], 8, "inside the hull"),
        ([0, 13.7, 0], 8, "0.2. m from the hull"),
        ([0, 30, 1], 8, "above the still water"),
        ([0, np.nan, 0], 8, "not finite"),
        ([0, 30], 8, "three numbers"),
        ([0, 30, 0], 2, "2 s is outside"),
        ([0, 30, 0], 0, "period must be above 0"),
    ],
)
def test_what_has_no_answer_is_refused(ship, point, period, message):
    with pytest.raises(InputError, match=message):
        disturbed_wave(ship, point, period, 150)


def test_a_fair_but_imprecise_interval_warns(ship):
    rough = VesselDatabase(ship.dataset.assign(field_error=ship.dataset.field_error + 0.04))
    with pytest.warns(LeesideWarning, match="errs by up to 0.04"):
        disturbed_wave(rough, BESIDE[0], 8, 150)


def test_the_field_needs_no_capytaine(small_vessel):
    script = (
        "import sys; from leeside.bem.field import disturbed_wave;"
        "disturbed_wave(sys.argv[1], [0, 30, 0], 8, 150); print('capytaine' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script, small_vessel], capture_output=True, text=True, check=True)
    assert done.stdout.strip() == "False"
